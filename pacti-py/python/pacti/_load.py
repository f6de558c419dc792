"""Loads the native module. It looks for Z3 in the directory beside this package, which is not always where Z3 is."""

import importlib

try:
    importlib.import_module("pacti._native")
except ImportError:
    import ctypes
    from importlib.util import find_spec
    from pathlib import Path

    _z3 = find_spec("z3")
    if _z3 is None or _z3.origin is None:
        raise
    for _library in Path(_z3.origin).parent.glob("lib/libz3.*"):
        ctypes.CDLL(str(_library))
        break
    importlib.import_module("pacti._native")
