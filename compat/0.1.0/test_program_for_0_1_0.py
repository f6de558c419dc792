"""A program written against release 0.1.0. It has what a listing cannot: `**options`, results and exceptions."""

from fractions import Fraction

import pytest
import z3

import pacti
from pacti.contracts import PolyhedralIoContract, SmtIoContract
from pacti.iocontract import Var
from pacti.terms.polyhedra import PolyhedralTerm
from pacti.utils import errors

contract = pacti.IoContract.from_strings


def source():
    return contract(["0 <= i <= 2"], ["0 <= o <= i"], ["i"], ["o"], name="source")


def load():
    return contract(["o <= 1"], ["3*p = o"], ["o"], ["p"], name="load")


def test_composition_with_every_option():
    limits = {"timeout": 60, "max_rows": 1000, "max_choices": 1000}
    extras = {"implementability": True, "explain": True, "certificate": True}
    whole = pacti.compose([source(), load()], keep=["o"], theory="poly", digits=6, **limits, **extras)
    assert set(map(str, whole.outputvars)) == {"o", "p"}
    assert whole.maximize("p").exact_value == Fraction(1, 3)
    assert tuple(whole.bounds(["3*p"], at={"i": 0.5})["3*p"]) == (0, 0.5)
    assert "pacti-certificate" in whole.certificate
    cited = {fact.source.part for reason in whole.explanation.reasons for fact in reason.premises if fact.source}
    assert cited == {"source", "load"}
    assert pacti.compose([source(), load()], vars_to_keep=["o"]).refines(whole)


def test_a_no_has_its_counterexample():
    verdict = pacti.refines(source(), contract(["i = 2"], ["o <= 1"], ["i"], ["o"], name="wish"))
    assert not verdict and not verdict.holds
    assert verdict.counterexample["i"] == 2 and 1 < verdict.counterexample.exact["o"] <= 2
    assert (verdict.violation.term.part, verdict.violation.term.role) == ("wish", "guarantee")


def test_exceptions_and_their_attributes():
    with pytest.raises(pacti.ConflictError) as conflict:
        source().merge(contract([], ["o >= 3"], [], ["o"], name="wish"))
    assert {cited.part for cited in conflict.value.terms} == {"source", "wish"}
    assert conflict.value.excess == 1 and conflict.value.behaviour is not None
    with pytest.raises(pacti.UnmetError) as unmet:
        contract([], ["o = 5"], [], ["o"]).compose(load())
    assert (unmet.value.term.part, unmet.value.counterexample["o"], unmet.value.excess) == ("load", 5, 4)
    with pytest.raises(pacti.CircularError):
        load().compose(contract(["p <= 1"], ["o = p"], ["p"], ["o"]))
    with pytest.raises(pacti.IncompatibleArgsError):
        source().compose(source())
    with pytest.raises(errors.PolyhedralSyntaxException):
        contract([], ["o <= <= 1"], [], ["o"])
    with pytest.raises(errors.PolyhedralSyntaxConvexException):
        PolyhedralIoContract.from_strings([], ["|o| >= 1"], [], ["o"])


def test_a_system_with_a_missing_part():
    amp = pacti.Component(inputs=["i"], outputs=["o"], params={"k": 2}, assume=["|i| <= 2"], guarantee=["o = k*i"])
    chain = pacti.System().add("first", amp, {"i": "x", "o": "a"}).add("last", amp, {"i": "b", "o": "y"}, {"k": 4})
    wanted = contract(["|x| <= 1"], ["y = 2*x"], ["x"], ["y"])
    missing = chain.quotient(wanted)
    assert tuple(missing.bounds(["b"], at={"a": 2})["b"]) == (0.5, 0.5)
    assert chain.add("middle", missing).verify(wanted).holds
    assert chain.to_dot().startswith("digraph")


def test_a_log_is_monitored():
    assert load().monitor(load().samples(20, seed=1)).passed
    summary = load().monitor({"o": [0.3, 0.6, 2], "p": [0.1, 0.3, 0]}, tolerance=0.01)
    findings = {(finding.blame, finding.worst.row, finding.worst.excess) for finding in summary.findings}
    assert findings == {("component", 2, 0.3), ("environment", 3, 1)}


def test_python_pactis_classes():
    band = PolyhedralIoContract.from_strings(["|i| <= 2"], ["o = 2i"], ["i"], ["o"])
    band.a.terms.append(PolyhedralTerm({Var("i"): 1}, 1))
    assert band.get_variable_bounds("o") == (-4, 2)
    assert PolyhedralIoContract.from_dict(band.to_machine_dict()).optimize("o", maximize=False) == -4
    i, o = z3.Reals("i o")
    square = SmtIoContract.from_z3_terms([], [o == i * i], ["i"], ["o"])
    assert square.refines(SmtIoContract.from_z3_terms([], [o >= 0], ["i"], ["o"]))
