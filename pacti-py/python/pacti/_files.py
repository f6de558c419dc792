"""Writing a file whole or not at all."""

from __future__ import annotations

import errno
import os
import shutil
import tempfile
from pathlib import Path


def save_text(file_name: str | os.PathLike[str], text: str) -> None:
    """Write `text` in UTF-8. Its line endings stay, so that the file has one hash on every system."""
    content = text.encode()
    path = os.path.realpath(file_name)
    if os.path.exists(path) and not os.path.isfile(path):
        # A device or a pipe cannot be replaced.
        Path(path).write_bytes(content)
        return
    if not os.path.isdir(os.path.dirname(path)):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(file_name))
    with tempfile.TemporaryDirectory(dir=os.path.dirname(path)) as beside:
        staged = Path(beside, "staged")
        staged.write_bytes(content)
        if os.path.exists(path):
            shutil.copymode(path, staged)
        staged.replace(path)
