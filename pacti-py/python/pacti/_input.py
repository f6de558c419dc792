"""The warning for input that is legal, and almost surely not what was meant."""

from __future__ import annotations

from collections.abc import Iterable

from ._tightness import warn_caller


class InputWarning(UserWarning):
    """Text such as `3.3 +- 0.1` does not mean what it seems to, or a value in `params` reaches no part."""

    __module__ = "pacti"


def warn_of_input(messages: Iterable[str]) -> None:
    """Issue each warning. The native module calls this too."""
    for message in messages:
        warn_caller(message, InputWarning)
