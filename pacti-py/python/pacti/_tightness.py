"""The warning for a result that may not be the tightest, since programs for Python Pacti never read `remarks`."""

from __future__ import annotations

import inspect
import warnings

from .utils.errors import NotTightestWarning


def warn_not_tightest() -> None:
    """Warn at the line of the nearest caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "pacti":
        frame, level = frame.f_back, level + 1
    message = "the result is sound, but may not be the tightest there is, so bounds on it may be loose"
    warnings.warn(message, NotTightestWarning, stacklevel=level)
