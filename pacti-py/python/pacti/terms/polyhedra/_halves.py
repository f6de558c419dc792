"""Equations that Python Pacti's arithmetic has pulled apart.

It holds an equation as two opposite inequalities, and computes each in floats. They can then differ in a last digit,
which its solver overlooks. Read exactly, they would leave a sliver, or nothing.
"""

from __future__ import annotations

import math

from ...iocontract._terms import Var
from ._term import PolyhedralTerm

#: The relative error of a float after a few operations. Bounds that differ by more may be meant to.
_NOISE = 4 * math.ulp(1.0)


def with_halves_matched(terms: list[PolyhedralTerm]) -> list[PolyhedralTerm]:
    """The terms, with each that is opposite to an earlier one but for noise made exactly so."""
    matched = []
    earlier: dict[frozenset[Var], list[PolyhedralTerm]] = {}
    for term in terms:
        rivals = earlier.setdefault(frozenset(term.variables), [])
        half = next((rival for rival in rivals if _are_nearly_opposite(term, rival)), None)
        if half is None:
            rivals.append(term)
        matched.append(term if half is None else _opposite(half, like=term))
    return matched


def _are_nearly_opposite(term: PolyhedralTerm, other: PolyhedralTerm) -> bool:
    """Whether one is about a negative multiple of the other, which has the same variables."""
    if not term.variables:
        return False
    first = next(iter(term.variables))
    factor = term.variables[first] / other.variables[first]
    return (
        factor < 0
        and math.isclose(term.constant, factor * other.constant, rel_tol=_NOISE)
        and all(math.isclose(own, factor * other.variables[var], rel_tol=_NOISE) for var, own in term.variables.items())
    )


def _opposite(half: PolyhedralTerm, like: PolyhedralTerm) -> PolyhedralTerm:
    """The other half of an equation, in the scale of `like`."""
    if like.constant == -half.constant and like.variables == {var: -value for var, value in half.variables.items()}:
        return like
    first = next(iter(like.variables))
    factor = like.exact_variables[first] / half.exact_variables[first]
    # Halves of one scale print as an equation.
    return half.multiply(-1 if math.isclose(factor, -1, rel_tol=_NOISE) else factor)
