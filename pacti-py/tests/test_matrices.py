"""Lists of terms to and from arrays."""

from fractions import Fraction

import numpy as np
import pytest

from pacti.iocontract import Var
from pacti.terms.polyhedra import PolyhedralTerm, PolyhedralTermList

to_terms = PolyhedralTermList.polytope_to_termlist
x, y = Var("x"), Var("y")


@pytest.mark.parametrize(
    ("matrix", "coefficient"),
    [
        (np.array([[0.1, -0.0]]), Fraction(1, 10)),
        (np.array([[0.1, 0]], dtype=np.float32), Fraction(1, 10)),
        (np.array([[-3, 0]]), -3),
        (np.array([[2**53 + 1, 0]]), 2**53 + 1),
        (np.array([[Fraction(1, 3), 0]]), Fraction(1, 3)),
        ([[0.1, 0]], Fraction(1, 10)),
    ],
)
def test_an_entry_means_what_it_prints_as(matrix, coefficient):
    [term] = to_terms(matrix, np.array([0.7]), [x, y])
    assert (term.exact_variables, term.exact_constant) == ({x: coefficient}, Fraction(7, 10))
    assert term.variables == {x: float(coefficient)} and type(term.variables[x]) is float


@pytest.mark.parametrize(
    ("matrix", "vector"),
    [([[np.nan, 1]], [1]), ([[np.inf, 1]], [1]), ([[1, 1]], [np.inf]), ([[1, 0, 0]], [1]), ([[1, 0]], [1, 2])],
)
def test_a_number_that_is_not_finite_or_a_wrong_shape_is_refused(matrix, vector):
    with pytest.raises(ValueError, match="finite|longer|shorter"):
        to_terms(np.array(matrix), np.array(vector), [x, y])


def test_there_and_back():
    dice = np.random.default_rng(0)
    matrix = dice.normal(size=(30, 20)) * (dice.random((30, 20)) < 0.3)
    matrix[0] = 0
    vector, names = dice.normal(size=30), [Var(f"v{column}") for column in range(20)]
    terms = to_terms(matrix, vector, names)
    variables, back, bounds, _, _ = terms.termlist_to_polytope(PolyhedralTermList())
    assert (back == matrix[:, [names.index(var) for var in variables]]).all() and (bounds == vector).all()
    assert [term.term_to_polytope(names)[0] for term in terms] == matrix.tolist()


def test_a_term_from_a_matrix_can_be_edited():
    [term] = to_terms(np.array([[0.1, 2]]), [1], [x, y])
    original = term.copy()
    term.variables[y] = 5
    assert (term, original) == (PolyhedralTerm({x: 0.1, y: 5}, 1), PolyhedralTerm({x: Fraction(1, 10), y: 2}, 1))


def test_a_negative_zero_is_shown_as_zero():
    assert str(to_terms(np.eye(1), -np.zeros(1), [x]).terms[0]) == "1.0*x <= 0.0"
