"""Linear terms to and from text and dictionaries."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ... import _native
from ..._numbers import spell
from ...iocontract._dicts import KEYS, is_term
from ...utils.errors import ContractFormatError
from ._read import terms_of
from ._term import PolyhedralTerm
from ._text import constraints

__all__ = ["polyhedral_term_list_to_strings", "polyhedral_termlist_from_string", "validate_contract_dict"]


def polyhedral_termlist_from_string(str_rep: str) -> list[PolyhedralTerm]:
    """The inequalities that mean one linear, convex constraint."""
    return terms_of(_native.rows([str_rep]))


def polyhedral_term_list_to_strings(terms: list[PolyhedralTerm]) -> tuple[str, list[PolyhedralTerm]]:
    """The first constraint of the terms as exact text, and the terms that it leaves."""
    found = constraints(terms, spell)
    if not found:
        return "", []
    text, used = found[0]
    return text, [term for position, term in enumerate(terms) if position not in used]


def validate_contract_dict(contract: Mapping[str, Any], contract_name: str, machine_representation: bool) -> None:
    """Raise `ContractFormatError` unless this has the form that `to_dict` gives, or that `to_machine_dict` does."""
    for key in KEYS:
        items = contract.get(key) if isinstance(contract, Mapping) else None
        is_terms = machine_representation and not key.endswith("_vars")
        if not isinstance(items, list) or not all(is_term(one) if is_terms else isinstance(one, str) for one in items):
            wanted = "dictionaries with `constant` and `coefficients`" if is_terms else "strings"
            raise ContractFormatError(f"`{key}` of the contract `{contract_name}` must be a list of {wanted}")
