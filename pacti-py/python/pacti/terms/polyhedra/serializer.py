"""Linear terms to and from text and dictionaries."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ... import _native
from ..._numbers import spell
from ...iocontract._terms import name_list
from ...iocontract.compundiocontract import any_of
from ...utils.errors import ContractFormatError, IncompatibleArgsError
from ._term import PolyhedralTerm
from ._text import constraints
from .polyhedra import PolyhedralTermList, terms_of

__all__ = ["polyhedral_term_list_to_strings", "polyhedral_termlist_from_string", "validate_contract_dict"]


def polyhedral_termlist_from_string(str_rep: str) -> list[PolyhedralTerm]:
    """The inequalities that mean one linear, convex constraint."""
    return terms_of(_native.rows([str_rep]))


def polyhedral_term_list_to_strings(terms: list[PolyhedralTerm]) -> tuple[str, list[PolyhedralTerm]]:
    """The first constraint of the terms as exact text, and the terms that it leaves."""
    text, used = next(iter(constraints(terms, spell)), ("", [0]))
    return text, [term for position, term in enumerate(terms) if position not in used]


def validate_contract_dict(contract: Mapping[str, Any], contract_name: str, machine_representation: bool) -> None:
    """Raise `ContractFormatError` unless this has the form that `to_dict` gives, or that `to_machine_dict` does."""
    for key in ("assumptions", "guarantees", "input_vars", "output_vars"):
        items = contract.get(key) if isinstance(contract, Mapping) else None
        is_terms = machine_representation and not key.endswith("_vars")
        if not isinstance(items, list) or not all(_is_term(one) if is_terms else isinstance(one, str) for one in items):
            wanted = "dictionaries with `constant` and `coefficients`" if is_terms else "strings"
            raise ContractFormatError(f"`{key}` of the contract `{contract_name}` must be a list of {wanted}")


def _is_term(item: object) -> bool:
    return isinstance(item, Mapping) and "constant" in item and isinstance(item.get("coefficients"), Mapping)


def constraints_of(listed: Iterable[Any]) -> list[str]:
    """The constraints in a dictionary's list, which holds text, terms as dictionaries, or cases as lists of text."""
    items = name_list(listed) if isinstance(listed, str) else list(listed)
    if all(isinstance(item, str) for item in items):
        return items
    if all(isinstance(item, list | tuple) for item in items):
        return any_of(items)
    terms: list[Any] = items
    if all(map(_is_term, terms)):
        read = [PolyhedralTerm(one["coefficients"], one["constant"], one.get("strict", False)) for one in terms]
        return PolyhedralTermList(read).to_str_list()
    raise IncompatibleArgsError(
        "constraints must be all strings, all lists of strings, or all dictionaries with `constant` and `coefficients`"
    )
