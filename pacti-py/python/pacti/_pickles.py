"""The versions of pickles. A state is a tuple that starts with its version."""

from __future__ import annotations

from typing import Any


def fields_of(state: object, latest: int, what: str) -> tuple[Any, ...]:
    """What follows the version in a state. A `ValueError` refuses a state that this release cannot read."""
    if not isinstance(state, tuple) or state[0] not in range(1, latest + 1):
        raise ValueError(f"this {what} was not pickled by pacti-rs, or was by a later version of it")
    return state[1:]
