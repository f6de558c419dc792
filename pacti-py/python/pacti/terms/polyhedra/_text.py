"""Linear terms as text, in Python Pacti's layout."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction

from ... import _native, _numbers
from ._term import PolyhedralTerm

_Side = tuple[tuple[str, Fraction], ...]


def constraints(
    terms: Iterable[PolyhedralTerm], spell: Callable[[Fraction], str], in_order: bool = False
) -> list[tuple[str, list[int]]]:
    """Each constraint, and the positions of its terms: two opposite ones make an equation or an absolute value.

    With `in_order` the text parses back in the order of the terms, since only neighbours join, and only as an equation.
    """
    found: list[tuple[str, list[int]]] = []
    # For each side and constant that would complete an earlier term: where that is, and the two as one constraint.
    awaited: dict[tuple[_Side, Fraction], tuple[int, str]] = {}
    for position, term in enumerate(terms):
        if not isinstance(term, PolyhedralTerm):
            raise TypeError(f"expected a `PolyhedralTerm`, not {term!r}")
        side = tuple(sorted((var.name, value) for var, value in term.exact_variables.items()))
        constant = term.exact_constant
        completed = None if term.strict else awaited.pop((side, constant), None)
        if completed is not None:
            at, joined = completed
            earlier = found[at][1]
            # The earlier term may have found another partner meanwhile.
            if len(earlier) == 1 and (not in_order or earlier == [position - 1]):
                found[at] = (joined, [*earlier, position])
                continue
        left = _sum(side, spell)
        right = spell(constant)
        if side and not term.strict:
            opposite = tuple((name, -value) for name, value in side)
            if not in_order:
                awaited[opposite, constant] = (len(found), f"|{left}| <= {right}")
            awaited[opposite, -constant] = (len(found), f"{left} = {right}")
        found.append((f"{left} {'<' if term.strict else '<='} {right}", [position]))
    return found


def exact_constraints(terms: list[PolyhedralTerm], in_order: bool = False) -> list[str]:
    """Text that parses back to the terms."""
    found = constraints(terms, _numbers.spell, in_order)
    # A name such as `x-y` would read as something else. Making a contract with these ports refuses it.
    _native.Contract(dict.fromkeys(str(var) for term in terms for var in term.variables), (), (), ())
    return [text for text, _ in found]


def _sum(side: _Side, spell: Callable[[Fraction], str]) -> str:
    text = ""
    for name, value in side:
        if text:
            text += " - " if value < 0 else " + "
        elif value < 0:
            text += "-"
        text += name if abs(value) == 1 else f"{spell(abs(value))} {name}"
    return text or "0"
