"""Lists of linear inequalities."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

from ... import _native
from ..._numbers import exact, nearest, spell
from ..._types import Name, Values
from ...iocontract._terms import Ports, TermList, Var, _Meaning, follows, items_of, term_list
from ...utils.errors import IncompatibleArgsError
from ._arrays import arrays_of, terms_of_arrays
from ._halves import with_halves_matched
from ._read import terms_of
from ._term import PolyhedralTerm
from ._text import constraints, exact_constraints

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from typing_extensions import Self

__all__ = ["TACTICS_ORDER", "PolyhedralTerm", "PolyhedralTermList", "Var", "numeric"]

#: Python Pacti's default for `tactics_order`, which has no effect here.
TACTICS_ORDER = [1, 2, 3, 4, 5, 6, 7]
numeric = int | float


class PolyhedralTermList(TermList[PolyhedralTerm]):
    """Linear inequalities that hold together. An equation is two of them."""

    _THEORY = "poly"
    #: The keys of the terms when they were last written, and their text.
    _last_text: tuple[list[Hashable], list[str]] | None = None

    @classmethod
    def _read(cls, lines: list[str], ports: Ports) -> list[PolyhedralTerm]:
        return terms_of(_native.rows(lines))

    @classmethod
    def _write(cls, items: list[PolyhedralTerm]) -> list[str]:
        return exact_constraints(items)

    def _meaning(self, items: list[PolyhedralTerm]) -> _Meaning:
        # This is asked at each use of the list, and comparing keys is far cheaper than writing the text again.
        keys = [term._key() if isinstance(term, PolyhedralTerm) else None for term in items]
        last = self._last_text
        if last is None or last[0] != keys:
            last = self._last_text = keys, exact_constraints(items, in_order=True)
        return last[1], []

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        super().__setstate__(attributes)
        self.terms = with_halves_matched(self.terms)

    def _shown(self) -> list[str]:
        return [text for text, _ in constraints(self._peek(), lambda number: f"{nearest(number):.4g}")]

    def _key(self) -> Hashable:
        return frozenset(term._normal() for term in self._peek())

    def simplify(self, context: TermList[Any] | None = None) -> Self:
        """An equivalent list under `context`, in which no term follows from the others and `context`.

        Raises `ConflictError` if the two have no behaviour in common.
        """
        short = super().simplify(context)
        if short._THEORY != "poly":
            return short
        # The native module keeps an equation whole. Here each half of it is a term, and may be redundant alone.
        terms = short._peek()
        ports = short._scope()
        known = [] if context is None else context._lines()
        normal = {term._normal() for term in terms}
        halves = [position for position, term in enumerate(terms) if term._normal().multiply(-1) in normal]
        if not halves:
            return short
        lines = {position: constraints([term], spell)[0][0] for position, term in enumerate(terms)}
        for half in halves:
            if follows(ports, known + [line for position, line in lines.items() if position != half], [lines[half]]):
                del lines[half]
        return short._of(terms[position] for position in lines)

    def evaluate(self, var_values: Values) -> Self:
        """The terms that are left when these variables have these values. A `ValueError` names one that they break."""
        values = {
            Var(var): PolyhedralTerm({}, -exact(value))
            for var, value in items_of(getattr(var_values, "exact", var_values))
        }
        left = []
        for term in self._peek():
            rest = term.copy()
            for var in values.keys() & term.vars:
                rest = rest.substitute_variable(var, values[var])
            if rest.variables:
                left.append(rest)
            elif rest.exact_constant < 0 or (rest.strict and not rest.exact_constant):
                raise IncompatibleArgsError(f"these values break the term `{term}`")
        return type(self)(left)

    def optimize(self, objective: Values, maximize: bool = True) -> float | None:
        """The optimum of a sum with these coefficients, or None if it is unbounded. `ConflictError` if empty."""
        expression = " + ".join(f"({spell(exact(value))})*{var}" for var, value in items_of(objective)) or "0"
        ports = self._scope() | dict.fromkeys(map(str, objective), "real")
        return _native.Contract(ports, (), (), self._lines()).named("terms").extreme(expression, bool(maximize), None)

    def termlist_to_polytope(
        terms, context: PolyhedralTermList
    ) -> tuple[list[Var], NDArray[Any], NDArray[Any], NDArray[Any], NDArray[Any]]:
        """The variables, then `A` and `b` of `A x <= b` for this list and for `context`. Strictness is lost."""
        variables = [Var(name) for name in terms._ports() | term_list(context)._ports()]
        return variables, *arrays_of(terms._peek(), variables), *arrays_of(context._peek(), variables)

    @staticmethod
    def polytope_to_termlist(matrix: Any, vector: Any, variables: Sequence[Name]) -> PolyhedralTermList:
        """The list that says `matrix @ variables <= vector`."""
        return PolyhedralTermList(terms_of_arrays(matrix, vector, variables))

    @staticmethod
    def reduce_polytope(a: Any, b: Any, a_help: Any = None, b_help: Any = None) -> tuple[NDArray[Any], NDArray[Any]]:
        """The rows of `a x <= b` that do not follow from the others and `a_help x <= b_help`."""
        import numpy as np  # noqa: PLC0415 (slow to import, and most programs never need it)

        rows = _of_arrays(a, b)
        if not rows.terms:
            return np.asarray([] if a is None else a), np.asarray([] if b is None else b)
        needed = {term._normal() for term in rows.simplify(_of_arrays(a_help, b_help))._peek()}
        kept = []
        for position, term in enumerate(rows):
            normal = term._normal()
            if normal in needed:
                needed.remove(normal)
                kept.append(position)
        return np.asarray(a)[kept], np.asarray(b)[kept]

    @staticmethod
    def verify_polytope_containment(a_l: Any = None, b_l: Any = None, a_r: Any = None, b_r: Any = None) -> bool:
        """Whether every point of `a_l x <= b_l` meets `a_r x <= b_r`."""
        return _of_arrays(a_l, b_l).refines(_of_arrays(a_r, b_r))

    @staticmethod
    def is_polytope_empty(a: Any, b: Any) -> bool:
        """Whether no point meets `a x <= b`."""
        return _of_arrays(a, b).is_empty()


def _of_arrays(matrix: Any, vector: Any) -> PolyhedralTermList:
    if vector is None or not len(vector):
        return PolyhedralTermList()
    return PolyhedralTermList.polytope_to_termlist(matrix, vector, [f"x{column}" for column in range(len(matrix[0]))])
