"""Linear terms to and from NumPy's arrays. Python's share of the work is for the entries that are not zero."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..._types import Name
from ...iocontract._terms import Var
from ._term import PolyhedralTerm

if TYPE_CHECKING:
    from numpy.typing import NDArray

#: Every integer up to this is a float, which prints as that integer.
_LARGEST_WHOLE_FLOAT = 2**53


def arrays_of(terms: list[PolyhedralTerm], variables: list[Var]) -> tuple[NDArray[Any], NDArray[Any]]:
    """`A` and `b` of `A x <= b`, where `x` is `variables`, which has all those of the terms."""
    import numpy as np  # noqa: PLC0415 (slow to import, and most programs never need it)

    columns = {var.name: column for column, var in enumerate(variables)}
    matrix = np.zeros((len(terms), len(variables)))
    for row, term in zip(matrix, terms, strict=True):
        row[[columns[str(var)] for var in term.variables]] = list(term.variables.values())
    return matrix, np.array([term.constant for term in terms], dtype=float)


def terms_of_arrays(matrix: Any, vector: Any, names: Sequence[Name]) -> list[PolyhedralTerm]:
    """The terms that say `matrix @ names <= vector`."""
    if not len(vector):
        return []
    variables = [Var(name) for name in names]
    if not _holds_plain_floats(matrix, len(variables)):
        rows = zip(matrix, vector, strict=True)
        return [PolyhedralTerm.polytope_to_term(row, constant, variables) for row, constant in rows]
    terms = []
    for row, constant in zip(matrix.astype(float, copy=False), vector, strict=True):
        [columns] = row.nonzero()
        coefficients = zip(map(variables.__getitem__, columns.tolist()), row[columns].tolist(), strict=True)
        terms.append(PolyhedralTerm._of_floats(dict(coefficients), constant))
    return terms


def _holds_plain_floats(matrix: Any, width: int) -> bool:
    """Whether it is an array of this width, whose entries mean the same as Python's floats."""
    import numpy as np  # noqa: PLC0415 (slow to import, and most programs never need it)

    if type(matrix) is not np.ndarray or matrix.shape[1:] != (width,):
        return False
    if matrix.dtype.kind in "iu":
        return bool((abs(matrix.astype(float)) < _LARGEST_WHOLE_FLOAT).all())
    return bool(matrix.dtype == float and np.isfinite(matrix).all())
