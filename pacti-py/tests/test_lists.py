"""What the lists of a contract keep when they are edited, copied, and put into another."""

import copy

import pytest
import z3

from pacti import IoContract, SmtIoContract, System, Var
from pacti.terms.polyhedra import PolyhedralTerm, PolyhedralTermList
from pacti.terms.smt import SmtTerm, SmtTermList

make = IoContract.from_strings
REAL, WHOLE = z3.Real("n"), z3.Int("n")


@pytest.mark.parametrize("taken", [lambda terms: terms, copy.copy, copy.deepcopy, lambda terms: terms | terms])
@pytest.mark.parametrize("is_exposed", [False, True])
def test_the_constructor_keeps_the_sort_of_a_port_that_no_term_mentions(taken, is_exposed):
    contract = make([], [], [], ["n"], sorts={"n": "int"})
    if is_exposed:
        assert contract.a.terms == contract.g.terms == []
    rebuilt = IoContract(taken(contract.a), taken(contract.g), contract.inputvars, contract.outputvars)
    assert rebuilt == contract
    rebuilt.g.terms.append(PolyhedralTerm({"n": 2}, 3))
    assert rebuilt.optimize("n") == IoContract(rebuilt.a, taken(rebuilt.g), [], ["n"]).optimize("n") == 1


def test_the_sort_of_a_variable_that_a_list_does_not_mention_is_no_obstacle():
    whole, real = (make(["i >= 0"], ["2*o <= 3"], ["i"], ["o"], sorts=sorts) for sorts in ({"o": "int"}, {}))
    assert whole.a <= real.a <= whole.a and whole.contains_environment(real.a)
    assert IoContract(whole.a, real.g, ["i"], ["o"]).optimize("o") == 1.5
    assert IoContract(real.a, whole.g, ["i"], ["o"]).optimize("o") == 1
    silent = make(["i >= 0"], [], ["i"], ["o"], sorts={"o": "int"})
    assert silent.a <= real.a and IoContract(silent.a, real.g, ["i"], ["o"]) == real
    real.a, whole.a = whole.a, real.a
    assert (real.optimize("o"), whole.optimize("o")) == (1.5, 1)
    with pytest.raises(ValueError, match="`o` is int in one"):
        whole.g.refines(real.g)


@pytest.mark.parametrize(("position", "constant", "highest"), [(0, 5, 2), (1, 0, 0)])
def test_a_term_that_was_taken_outlives_simplify(position, constant, highest):
    contract = make(["i <= 1", "i <= 2"], ["o <= i", "o <= i + 1"], ["i"], ["o"], simplify=False)
    term = contract.a.terms[position]
    contract.simplify()
    assert contract.guarantees == ["o <= i"]
    term.constant = constant
    assert contract.optimize("o") == highest


def test_simplify_changes_only_assumptions_that_are_the_contracts_own():
    loose = make(["i <= 1", "i <= 2"], [], ["i"], [], simplify=False)
    for given in (PolyhedralTermList(loose.copy().a.terms), loose.a):
        contract = make([], ["o <= i"], ["i"], ["o"])
        contract.a = given
        contract.simplify()
        assert contract.a is given and given.to_str_list() == ["i <= 1", "i <= 2"]
    loose.simplify()
    assert loose.a is given and loose.assumptions == given.to_str_list() == ["i <= 1"]


def test_the_same_text_over_another_sort_is_an_edit():
    terms = SmtTermList([SmtTerm(REAL * REAL == 2)])
    assert not terms.is_empty()
    terms.terms[0] = SmtTerm(WHOLE * WHOLE == 2)
    assert terms.is_empty()
    contract = SmtIoContract.from_z3_terms([], [2 * REAL <= 3], [], ["n"])
    for variable, highest in [(WHOLE, 1), (REAL, 1.5), (WHOLE, 1)]:
        contract.g.terms[0] = SmtTerm(2 * variable <= 3)
        assert contract.optimize("n") == highest


@pytest.mark.parametrize("look", [id, repr])
def test_looking_between_two_edits_changes_nothing(look):
    contract = SmtIoContract.from_z3_terms([], [], ["n"], [])
    contract.a = SmtTermList([SmtTerm(WHOLE >= 1)])
    look(contract)
    contract.a = PolyhedralTermList([PolyhedralTerm({"n": 2}, 3)])
    assert contract.optimize("n") == 1.5

    contract = make([], [], [], ["n"], sorts={"n": "int"})
    contract.outputvars.pop()
    look(contract)
    contract.outputvars.append(Var("n"))
    contract.g = PolyhedralTermList([PolyhedralTerm({"n": 2}, 3)])
    assert contract.optimize("n") == 1


def test_a_port_with_no_sort_is_real_in_a_system_and_when_renamed():
    source, sink = (
        SmtIoContract.from_z3_terms([], [WHOLE >= 0], [], ["n"]),
        SmtIoContract.from_z3_terms([], [], ["n"], []),
    )
    with pytest.raises(ValueError, match="real"):
        System().add("source", source).add("sink", sink).compose()
    with pytest.raises(ValueError, match="real"):
        SmtIoContract.from_z3_terms([WHOLE >= 0], [], ["p", "n"], []).rename_variable("p", "n")


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize(
    "rows",
    [
        [({"x": 1}, 1), ({"y": 1}, 2), ({"x": -1}, 1)],
        [({"x": -2}, -2), ({"y": 1}, 2), ({"x": 2}, 2)],
        [({"x": -2, "y": -1}, 1), ({"x": 2, "y": 1}, 1)],
        [({"x": -2, "y": -1}, 1), ({"x": 2, "y": 1}, -1)],
    ],
)
def test_opposite_terms_keep_their_places(rows, simplify):
    terms = [PolyhedralTerm(*row) for row in rows]
    built = IoContract(PolyhedralTermList(), PolyhedralTermList(terms), [], ["x", "y"], simplify)
    edited = make([], [], [], ["x", "y"])
    edited.g.terms.extend(terms)
    for contract in (built, IoContract.from_dict(built.to_machine_dict(), simplify), edited.copy()):
        assert contract.g.terms == terms
