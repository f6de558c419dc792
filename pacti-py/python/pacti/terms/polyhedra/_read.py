"""Linear terms from the native module's rows."""

from __future__ import annotations

from collections.abc import Iterable

from ... import _native
from ..._numbers import read
from ._term import PolyhedralTerm


def terms_of(rows: Iterable[_native._Row]) -> list[PolyhedralTerm]:
    """The terms for the native module's rows. An equation becomes two."""
    terms = []
    for coefficients, comparison, constant in rows:
        values = {name: read(value) for name, value in coefficients}
        terms.append(PolyhedralTerm(values, read(constant), strict=comparison == "<"))
        if comparison == "=":
            terms.append(terms[-1].multiply(-1))
    return terms
