"""A program written against release 0.2.0. It has what a listing cannot: `**options`, results and exceptions."""

from fractions import Fraction
from pathlib import Path

import pytest

import pacti

FILES = Path(__file__).parent / "files"
contract = pacti.IoContract.from_strings


def board(**params):
    return pacti.Design.open(FILES / "board.toml", params)


def test_compliance_as_objects_and_as_tables():
    verdict = board(pick=2).system("board").verify()
    by_id = {one.id: one for one in verdict.compliance}
    rating = by_id["RATING"]
    assert (rating.part, rating.role, rating.outcome) == ("regulator", "assumption", "fail")
    assert (rating.margin, rating.unit, rating.exact_relative) == (-0.17, "A", Fraction(-17, 30))
    assert by_id["PWR-1"].is_conditional and not rating.is_conditional
    assert (verdict.violation.term.id, verdict.counterexample["mode"]) == ("RATING", "run")

    columns = {"part", "source", "row", "role", "id", "written", "indices", "outcome", "margin", "unit", "relative"}
    assert columns | {"is_loose", "is_unbounded", "is_conditional", "is_vacuous"} <= set(verdict.compliance.to_frame())
    assert "RATING" in verdict.compliance.to_csv() and "RATING" in verdict.compliance.to_markdown()
    report = board().check()
    assert columns | {"check"} <= set(report.to_frame())
    margins = board().system("board").verify().margins.to_frame()
    assert {"part", "id", "term", "written", "least", "at_least", "unit"} <= set(margins)


def test_solving_for_a_quantity_and_for_a_row():
    system = board().system("board")
    exact = system.solve({"ceiling": (None, "1 A")}, minimize="ceiling", timeout=60)
    assert exact and (exact.coverage, exact.optimum.value, exact.optimum.unit) == ("exact", 470, "mA")
    assert {edge.cause.kind for edge in exact.edges} == {"obligation", "range"}
    smallest = system.solve("pick", minimize="regulators.rating[pick]", jobs=1)
    assert (smallest.optimum.point["pick"], smallest.rows) == (3, {"pick": "medium"})


def test_a_sampled_edge_is_bracketed():
    plant = pacti.Design.open(FILES / "time.toml").system("plant")
    sampled = plant.solve({"target": (9, 12)}, digits=2)
    [edge] = sampled.edges
    assert (sampled.coverage, sampled.region, edge.cause.term.id) == ("sampled", None, "LVL")
    assert edge.at["target"] <= 11 < edge.beyond["target"]


def test_a_diff_finds_the_requirement_that_newly_fails():
    assert pacti.diff(board(), board(ceiling="0.6 A"), timeout=60)
    [change] = pacti.diff(board(), board(pick=2), "board").changes
    [broken] = [one for one in change.obligations if one.impact == "regression"]
    assert (broken.change, broken.before.margin, broken.after.margin) == ("newly_fails", 0.53, -0.17)


def test_time_has_proofs_traces_and_ranges():
    store = contract(["0 <= x <= 1"], ["y = kept"], ["x"], ["y"], define={"kept": "0.5*prev(kept, 0) + x"})
    assert isinstance(store, pacti.ContractOverTime) and store.is_over_time
    proved = pacti.refines(store, contract(["0 <= x <= 1"], ["y <= 2"], ["x"], ["y"]), explain=True, certificate=True)
    assert isinstance(proved.invariant, pacti.Invariant) and proved.explanation.reasons and proved.certificate
    refuted = pacti.refines(store, contract(["x = 1"], ["y <= 1.6"], ["x"], ["y"]))
    assert [step["y"] for step in refuted.trace] == [1, 1.5, 1.75]
    found = store.bounds_over_time(["y"], steps=2)["y"]
    assert found.min.value == 0 and found.max.value >= 2
    assert [high.value for _, high in found.steps] == [1, 1.5]
    double = contract([], ["z = 2*y"], ["y"], ["z"])
    assert pacti.compose([store, double], window=2).monitor({"x": [1, 0], "z": [2, 1]}).passed


def test_a_refusal_over_time_has_its_trace():
    clock = contract([], ["n = prev(n, 0) + 1"], [], ["n"])
    with pytest.raises(pacti.UnmetError) as refusal:
        pacti.compose([clock, contract(["n <= 2"], ["m = n"], ["n"], ["m"])])
    assert [step["n"] for step in refusal.value.trace] == [1, 2, 3]


def test_a_function_and_a_log_are_held_to_a_contract():
    doubler = contract(["0 <= i <= 9"], ["o = 2*i"], ["i"], ["o"])
    assert doubler.test(lambda given: {"o": 2 * given.exact["i"]}, cases=10, seed=1, timeout=60)
    late = contract(["0 <= i <= 9"], ["o = prev(i, 0)"], ["i"], ["o"])
    failure = late.test(make=lambda: lambda given: {"o": 0}, replay=[{"i": 1}, {"i": 0}]).failure
    assert (failure.kind, len(failure.sequence)) == ("broke", 2)
    findings = late.monitor({"i": [1, 0], "o": [0, 0]}).findings.to_frame()
    assert findings[["blame", "first_row", "excess"]].values.tolist() == [["component", 2, 1]]


def test_a_built_system_is_saved_with_its_specification(tmp_path):
    draw = pacti.Component(outputs=["i"], units={"i": "mA"}, params={"most": "0 mA"}, guarantee=["0 <= i <= most"])
    system = pacti.System("pair", tables={"loads": {"name": ["a", "b"], "peak [A]": [0.1, 0.2]}})
    system.add("load", draw, {"i": "i[k]"}, {"most": "loads.peak[k]"}, for_each="k in 1..count(loads)")
    limit = pacti.Constraint("i[1] + i[2] <= 0.3 A", id="SUM")
    system.save(tmp_path / "pair.toml", pacti.Component(outputs=["i[1..2]"], units={"i": "mA"}, guarantee=[limit]))
    page = pacti.Design.open(tmp_path / "pair.toml").html_report(title="Pair")
    assert page and page.report.passed and "SUM" in page.html
