"""The warnings for a result that may not be the tightest, since programs for Python Pacti never read `remarks`.

Their words never vary, so that Python shows each once for a line of the caller, however often a sweep runs it.
"""

from __future__ import annotations

import inspect
import warnings

from . import _native
from .utils.errors import ChoiceWarning, NotTightestWarning

_LOOSE = "the result is sound, but may not be the tightest there is, so bounds on it may be loose"
_CHOSEN = (
    "the result is sound, but may ask more than it must: to stay convex, it has one of several ways to secure a"
    ' term. A contract lists such choices in `.remarks`, and `theory="union"` keeps every way'
)


def warn_unless_tightest(result: _native.Contract, is_rounded: bool = False) -> None:
    """Warn of each reason that a result may not be the tightest. Whoever had it rounded expects some slack."""
    if result.rests_on_choice:
        warn_caller(_CHOSEN, ChoiceWarning)
    if not result.is_tightest and not is_rounded:
        warn_caller(_LOOSE, NotTightestWarning)


def warn_caller(message: str, category: type[Warning]) -> None:
    """Warn at the line of the nearest caller outside this package."""
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "pacti":
        frame = frame.f_back
        level = level + 1
    warnings.warn(message, category, stacklevel=level)
