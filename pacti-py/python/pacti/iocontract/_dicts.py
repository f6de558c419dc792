"""Hands the lists in a contract's dictionary to the native reader, which says what they mean."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from .. import _native
from .._constraint import Constraint
from .._types import Number
from ..utils.errors import IncompatibleArgsError
from ._terms import name_list, or_empty

#: The keys that every contract's dictionary has.
KEYS = ("assumptions", "guarantees", "input_vars", "output_vars")
#: The others, each of which is a keyword of `from_strings`.
OPTIONAL_KEYS = ("sorts", "units", "unit_definitions", "define", "delayed", "description")


def is_term(item: object) -> bool:
    """Whether it is a term as `to_machine_dict` writes one."""
    return (
        isinstance(item, Mapping)
        and "constant" in item
        and isinstance(item.get("coefficients"), Mapping)
        and item.get("strict", False) in (True, False)
    )


def _row(term: Mapping[str, Any]) -> tuple[list[tuple[str, Number]], Number, bool]:
    coefficients = [(str(var), value) for var, value in term["coefficients"].items()]
    return coefficients, term["constant"], bool(term.get("strict", False))


def _is_constraint(item: object) -> bool:
    return isinstance(item, str | Constraint) or (isinstance(item, Mapping) and "term" in item)


def constraints_of(listed: Iterable[Any]) -> list[Any]:
    """The constraints in a dictionary's list, which holds text, terms as dictionaries, or cases as lists of text.

    Those that have ids stay as they are.
    """
    # `name_list` refuses a lone string, whose letters would be taken one by one.
    items: list[Any] = name_list(listed) if isinstance(listed, str) else list(or_empty(listed))
    if all(map(_is_constraint, items)):
        return items
    if all(isinstance(item, list | tuple) for item in items):
        return _native.constraints_of_cases([name_list(case) for case in items])
    if all(map(is_term, items)):
        return _native.constraints_of_rows([_row(term) for term in items])
    raise IncompatibleArgsError(
        "constraints must be all strings, all lists of strings, or all dictionaries with `constant` and `coefficients`"
        " and, if they have `strict`, True or False there"
    )
