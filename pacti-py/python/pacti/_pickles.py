"""The states in pickles. Ours is a tuple that starts with its version, and Python Pacti's a dictionary."""

from __future__ import annotations

from typing import Any


def fields_of(state: object, latest: int, what: str) -> tuple[Any, ...]:
    """What follows the version in a state. A `ValueError` refuses a state that this release cannot read."""
    if not isinstance(state, tuple) or state[0] not in range(1, latest + 1):
        raise ValueError(f"this {what} was not pickled by pacti-rs, or was by a later version of it")
    return state[1:]


def split_attributes(subject: object, state: object, names: list[str]) -> tuple[list[Any], dict[str, Any]]:
    """From a state of Python Pacti's: the attributes with these names, and any others, which its user has set."""
    if not isinstance(state, dict) or not state.keys() >= set(names):
        wanted = ", ".join(f"`{name}`" for name in names)
        raise ValueError(f"this pickle of a `{type(subject).__name__}` is not Python Pacti's, which has {wanted}")
    return [state[name] for name in names], {name: value for name, value in state.items() if name not in names}


def restore_attributes(subject: object, state: object, names: list[str]) -> None:
    """Give `subject` a state of Python Pacti's, in which the attributes with these names are properties here."""
    values, others = split_attributes(subject, state, names)
    vars(subject).update(others)
    for name, value in zip(names, values, strict=True):
        setattr(subject, name, value)
