"""Linear terms from the native module's rows, and constraints from dictionaries."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import Any

from ... import _native
from ..._numbers import read
from ...iocontract._terms import any_of, name_list, or_empty
from ...utils.errors import IncompatibleArgsError
from ._term import PolyhedralTerm
from ._text import exact_constraints


def terms_of(rows: Iterable[_native._Row]) -> list[PolyhedralTerm]:
    """The terms for the native module's rows. An equation becomes two."""
    terms = []
    for coefficients, comparison, constant in rows:
        values = {name: read(value) for name, value in coefficients}
        terms.append(PolyhedralTerm(values, read(constant), strict=comparison == "<"))
        if comparison == "=":
            terms.append(terms[-1].multiply(-1))
    return terms


def is_term(item: object) -> bool:
    """Whether it is a term as `to_machine_dict` writes one."""
    return (
        isinstance(item, Mapping)
        and "constant" in item
        and isinstance(item.get("coefficients"), Mapping)
        and item.get("strict", False) in (True, False)
    )


def _is_balanced(text: str) -> bool:
    depths = [0, *accumulate(1 if letter == "(" else -1 for letter in text if letter in "()")]
    return min(depths) == depths[-1] == 0


def constraints_of(listed: Iterable[Any]) -> list[str]:
    """The constraints in a dictionary's list, which holds text, terms as dictionaries, or cases as lists of text."""
    items = name_list(listed) if isinstance(listed, str) else list(or_empty(listed))
    if all(isinstance(item, str) for item in items):
        return items
    if all(isinstance(item, list | tuple) for item in items):
        # Joined to others, a constraint with a stray bracket could parse. Alone, it raises its syntax error.
        _native.rows([line for case in items for line in name_list(case) if not _is_balanced(line)])
        return any_of(items)
    terms: list[Any] = items
    if all(map(is_term, terms)):
        found = [PolyhedralTerm(one["coefficients"], one["constant"], one.get("strict", False)) for one in terms]
        return exact_constraints(found, in_order=True)
    raise IncompatibleArgsError(
        "constraints must be all strings, all lists of strings, or all dictionaries with `constant` and `coefficients`"
        " and, if they have `strict`, True or False there"
    )
