"""Loads the native module, and has it told of forks.

It looks for Z3 in the directory beside this package, which is not always where Z3 is.
"""

import importlib
import os

try:
    _module = importlib.import_module("pacti._native")
except ImportError:
    # Only this fallback pays for importing these.
    import ctypes
    from importlib.util import find_spec
    from pathlib import Path

    _z3 = find_spec("z3")
    if _z3 is None or _z3.origin is None:
        raise
    for _library in Path(_z3.origin).parent.glob("lib/libz3.*"):
        ctypes.CDLL(str(_library))
        break
    _module = importlib.import_module("pacti._native")

if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_module.before_fork, after_in_parent=_module.after_fork)
