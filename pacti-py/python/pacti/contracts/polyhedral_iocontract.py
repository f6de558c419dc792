"""Contracts over polyhedra, and over their unions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .. import _native
from .._constraint import ConstraintList
from .._types import Names
from ..iocontract import IoContract, IoContractCompound, NestedTermList, TermList, Var
from ..iocontract._dicts import constraints_of
from ..iocontract._terms import Ports
from ..terms.polyhedra import PolyhedralTerm, PolyhedralTermList
from ..terms.polyhedra._read import terms_of
from ..terms.polyhedra.polyhedra import TACTICS_ORDER, numeric
from ..utils.errors import IncompatibleArgsError

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = [
    "TACTICS_ORDER",
    "NestedPolyhedra",
    "PolyhedralIoContract",
    "PolyhedralIoContractCompound",
    "PolyhedralTerm",
    "PolyhedralTermList",
    "Var",
    "numeric",
]


class PolyhedralIoContract(IoContract):
    """A contract whose constraints are linear and convex, over the reals.

    >>> amp = PolyhedralIoContract.from_strings(["|i| <= 2"], ["o = 2*i + 1"], ["i"], ["o"])
    >>> amp.get_variable_bounds("o")
    (-3.0, 5.0)
    """

    _THEORY = "poly"

    @classmethod
    def _parse(
        cls, inputs: Names, outputs: Names, assumptions: Any, guarantees: Any, *declarations: Any
    ) -> _native.Contract:
        try:
            core = _native.Contract(inputs, outputs, assumptions, guarantees, *declarations)
        except IncompatibleArgsError as error:
            refusal = error
        else:
            # The caller refuses a contract over time, for every class that is static.
            if core.family in ("poly", "time"):
                return core
            refusal = IncompatibleArgsError("a polyhedral contract is linear, convex and real; use `IoContract`")
        # Python Pacti has exceptions of its own for text that is malformed or not convex, which this raises first.
        # It has none for units and modes, whose text would be misread there.
        sorts, _, _, units, _ = declarations
        if not units and all(isinstance(sort, str) for sort in (sorts or {}).values()):
            _native.rows([*assumptions, *guarantees])
        raise refusal


class NestedPolyhedra(NestedTermList):
    """A union of polyhedra."""

    _THEORY = "union"

    @classmethod
    def _read(cls, lines: list[str], ports: Ports) -> list[TermList[Any]]:
        return [PolyhedralTermList(terms_of(rows)) for rows in _native.cases(lines)]


class PolyhedralIoContractCompound(IoContractCompound):
    """A contract whose constraints are linear, with `or`, `not`, `=>` and `!=`."""

    _THEORY = "union"

    @classmethod
    def _parse(
        cls, inputs: Names, outputs: Names, assumptions: Any, guarantees: Any, *declarations: Any
    ) -> _native.Contract:
        core = _native.Contract(inputs, outputs, assumptions, guarantees, *declarations)
        if core.family == "time":
            return core
        if core.sorts():
            raise IncompatibleArgsError("a compound contract is over the reals; use `IoContract`")
        # This refuses a constraint that is not linear.
        return core if core.theory == "union" else core.in_theory("union")

    @classmethod
    def from_strings(
        cls,
        assumptions: ConstraintList | Iterable[Iterable[str]],
        guarantees: ConstraintList | Iterable[Iterable[str]],
        input_vars: Names,
        output_vars: Names,
        simplify: bool = False,
        **keywords: Any,
    ) -> Self:
        """As `IoContract.from_strings`, but a list of lists is a union of cases, and nothing is simplified unasked."""
        lists = constraints_of(assumptions), constraints_of(guarantees)
        return super().from_strings(*lists, input_vars, output_vars, simplify, **keywords)
