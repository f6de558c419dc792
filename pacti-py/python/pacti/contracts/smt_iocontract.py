"""Contracts over reals, integers and Booleans."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .._types import Names
from ..iocontract import IoContract
from ..iocontract._terms import or_empty
from ..terms.smt import SmtTerm, SmtTermList

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["SmtIoContract"]


class SmtIoContract(IoContract):
    """A contract over reals, integers and Booleans, nonlinear constraints included."""

    _THEORY = "smt"

    @classmethod
    def from_z3_terms(
        cls,
        assumptions: Iterable[Any],
        guarantees: Iterable[Any],
        input_vars: Names,
        output_vars: Names,
        simplify: bool = True,
    ) -> Self:
        """A contract from Z3's Boolean expressions, which have no quantifiers. The rest is as for `from_strings`."""
        lists = [SmtTermList(map(SmtTerm, or_empty(expressions))) for expressions in (assumptions, guarantees)]
        return cls(lists[0], lists[1], input_vars, output_vars, simplify)
