"""Contracts whose assumptions and guarantees are unions. The module is spelt as Python Pacti spells it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .. import _native
from .._pickles import restore_attributes
from .._types import Names
from ..utils.errors import IncompatibleArgsError, UndecidedError
from ._terms import Constraints, Ports, TermList, guaranteeing, term_list
from .iocontract import IoContract

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["IoContractCompound", "NestedTermList"]


class NestedTermList(Constraints[TermList[Any]]):
    """Lists of terms, of which at least one holds. Two are equal when they mean the same.

    With no list at all, no behaviour meets it.
    """

    def __init__(self, nested_termlist: Iterable[TermList[Any]], force_empty_intersection: bool = False) -> None:
        self._items = [term_list(case).copy() for case in nested_termlist]
        if not force_empty_intersection:
            return
        for position, case in enumerate(self._items):
            for earlier in self._items[:position]:
                if not (earlier | case).is_empty():
                    raise IncompatibleArgsError(f"the cases {earlier} and {case} overlap")

    @classmethod
    def _write(cls, items: list[TermList[Any]]) -> list[str]:
        if not items:
            return ["false"]
        return _native.constraints_of_cases([term_list(case)._lines() for case in items])

    def _ports(self) -> Ports:
        if self._items is not None:
            return super()._ports()
        # One term at a time, since together they may have too many cases.
        assert self._source is not None
        core, assumed = self._source
        lines = core.assumptions() if assumed else core.guarantees()
        cases = [case for line in lines for case in self._read([line], {})]
        return {name: sort for case in cases for name, sort in case._ports().items()}

    @property
    def nested_termlist(self) -> list[TermList[Any]]:
        """The cases. Edits to them change this, and the contract that it belongs to."""
        return self._expose()

    @nested_termlist.setter
    def nested_termlist(self, cases: list[TermList[Any]]) -> None:
        self._items = cases

    def to_str_list(self) -> list[list[str]]:
        """The constraints of each case, as exact text that parses back."""
        # To `from_strings`, an empty list of cases is no constraint.
        return [case.to_str_list() for case in self._peek()] or [["0 <= -1"]]

    def copy(self, force_empty_intersection: bool = False) -> Self:
        """An equal union that shares nothing with this one."""
        return type(self)(self._peek(), force_empty_intersection)

    def intersect(self, other: NestedTermList, force_empty_intersection: bool = False) -> Self:
        """The union that holds where both do."""
        return self._view(guaranteeing([self, other]), assumed=False).copy(force_empty_intersection)

    def simplify(self, context: NestedTermList, force_empty_intersection: bool = False) -> Self:
        """An equivalent union under `context`, with nothing in it that is not needed there."""
        return self._view(guaranteeing([self], context).simplify(), assumed=False).copy(force_empty_intersection)

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        """Read Python Pacti's pickle. Ours call the constructor."""
        restore_attributes(self, attributes, ["nested_termlist"])

    def __eq__(self, other: object) -> bool:
        return self <= other <= self if isinstance(other, NestedTermList) else NotImplemented

    def __hash__(self) -> int:
        # Unions that mean the same need have nothing in common that is cheap to find.
        return 0

    def __str__(self) -> str:
        try:
            return "\nor \n".join(map(str, self._peek())) or "false"
        except UndecidedError:
            # It has too many cases, and is shown factored, as it is held.
            return "[\n  " + "\n  ".join(self._lines()) + "\n]"


class IoContractCompound(IoContract):
    """A contract whose assumptions and guarantees are each a union of cases. It has every operation."""

    def __init__(
        self, assumptions: NestedTermList, guarantees: NestedTermList, input_vars: Names, output_vars: Names
    ) -> None:
        super().__init__(assumptions, guarantees, input_vars, output_vars, simplify=False)
