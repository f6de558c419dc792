"""Data frames, displays, saved systems and the review page."""

import copy
import hashlib
import math
import pickle
import sys

import pytest
from IPython.core.formatters import DisplayFormatter

import pacti

make = pacti.IoContract.from_strings


def budget(most):
    return make([], [f"total <= {most} A"], [], ["total"], units={"total": "A"}, name="budget")


def board(rating="1 A"):
    draw = pacti.Component(outputs=["i"], units={"i": "mA"}, params={"most": "0 mA"}, guarantee=["0 <= i <= most"])
    fuse = pacti.Component(
        inputs=["i[1..n]"],
        outputs=["total"],
        units={"i": "mA", "total": "A"},
        assume=["sum(i[k] for k in 1..n) <= rating"],
        guarantee=["total = sum(i[k] for k in 1..n)"],
    )
    loads = {"name": ["<cpu>", "radio"], "peak [mA]": [120, 350]}
    system = pacti.System("board", shared_params={"n": "count(loads)", "rating": rating}, tables={"loads": loads})
    return system.add("fuse", fuse).add("load", draw, {"i": "i[k]"}, {"most": "loads.peak[k]"}, for_each="k in 1..n")


def shown(result):
    formats, _ = DisplayFormatter().format(result)
    return formats["text/html"]


def test_compliance_as_a_frame():
    frame = board("0.4 A").verify(budget(0.5)).compliance.to_frame()
    assert frame[["part", "outcome", "is_conditional"]].values.tolist() == [
        ["budget", "pass", True],
        ["fuse", "fail", False],
    ]
    assert frame["margin"].dtype == float and frame["relative"][1] == -0.175


def test_an_unbounded_failure_sorts_first():
    source = pacti.System().add("source", make([], ["o >= 0"], [], ["o"]))
    assert source.verify(make([], ["o <= 1"], [], ["o"])).compliance.to_frame()["margin"].tolist() == [-math.inf]


def test_margins_and_findings_are_lists_that_give_frames():
    margins = board().verify(budget(0.5)).margins
    assert isinstance(margins, list) and margins == [margins[0]] and repr(margins) == repr([*margins])
    assert margins.to_frame()[["written", "least", "unit"]].values.tolist() == [["total <= 0.5 A", 0.03, "A"]]

    findings = budget(0.5).monitor({"total": [0.1, 0.6, 0.9, 0.7, 0.2]}).findings
    assert isinstance(findings, list) and pickle.loads(pickle.dumps(findings)) == findings
    columns = ["blame", "count", "first_row", "worst_row", "last_row", "excess", "unit"]
    assert findings.to_frame()[columns].values.tolist() == [["component", 3, 2, 3, 4, 0.4, "A"]]


def test_an_empty_frame_has_its_columns():
    findings = budget(1).monitor({"total": [0]}).findings
    assert findings == [] and findings.to_frame()["excess"].dtype == float
    assert pacti.refines(budget(1), budget(2)).compliance.to_frame()["margin"].empty


def test_without_pandas_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        board().verify(budget(1)).margins.to_frame()


@pytest.mark.parametrize("form", ["csv", "markdown"])
def test_a_table_is_that_of_the_command(form, python, tmp_path):
    path = tmp_path / "board.toml"
    board().save(path, budget(0.5))
    report = pacti.Design.open(path).check("board")
    expected = python("-m", "pacti", "check", f"{path}:board", "--format", form)
    assert "0.53" in expected
    for result in (report, report.checks[0].compliance, report.checks[0].verdict.compliance):
        for one in (result, pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
            assert getattr(one, f"to_{form}")() == expected
    assert report.to_frame()["check"].tolist() == ["board", "board"]


def test_a_verdict_on_a_system_in_memory_has_a_table():
    assert "board,budget,guarantee,,total <= 0.4 A,,fail,-0.07,A" in board().verify(budget(0.4)).compliance.to_csv()


def test_jupyter_shows_a_system_even_if_it_is_unfinished():
    html = shown(board())
    assert "<svg" in html and "most = 350 mA" in html and "&lt;cpu&gt;" in html and "<cpu>" not in html
    assert "<svg" in shown(pacti.System(outputs=["o", "missing"]).add("p", make([], ["o = prev(o, 0)"], [], ["o"])))
    twice = pacti.System().add("<a>", budget(1)).add("b", budget(2))
    assert "cannot be drawn" in shown(twice) and "<a>" not in shown(twice)


def test_jupyter_shows_green_only_for_a_system_that_meets_its_specification(examples):
    assert "badge meets" in shown(board().verify(budget(0.5))) and "0.03 A" in shown(board().verify(budget(0.5)))
    failed = board().verify(budget(0.4))
    assert "badge meets" not in shown(failed) and "-0.07 A" in shown(failed)
    assert shown(pickle.loads(pickle.dumps(failed))) == shown(failed)
    assert "<strong>no: " in shown(pacti.refines(budget(2), budget(1)))
    assert "<strong>yes" in shown(pacti.refines(budget(1), budget(2)))
    report = pacti.Design.open(examples / "amplifier-chain.toml", {"first_gain": 5}).check()
    assert "not met" in shown(report) and "badge meets" not in shown(report)


@pytest.mark.parametrize("name", ["board.toml", "board.json"])
def test_a_saved_system_reads_back_the_same(name, tmp_path):
    system = pacti.System("rack").add("board", board("0.4 A"))
    system.save(tmp_path / name, budget(0.5))
    loaded = pacti.System.open(tmp_path / name, "rack")

    def judged(verdict):
        return [(one.part, one.role, one.outcome, one.exact_margin) for one in verdict.compliance]

    assert judged(loaded.verify()) == judged(system.verify(budget(0.5))) != []
    assert loaded.to_dot() == system.to_dot()
    loaded.save(tmp_path / f"again-{name}")
    assert (tmp_path / f"again-{name}").read_text() == (tmp_path / name).read_text()


def test_a_loaded_system_is_saved_with_its_values_and_can_get_another_specification(examples, tmp_path):
    loaded = pacti.System.open(examples / "amplifier-chain.toml", params={"first_gain": 5})
    loaded.save(tmp_path / "d.toml")
    assert pacti.System.open(tmp_path / "d.toml").verify().violation.term.part == "second"
    modest = pacti.Component(inputs=["x"], outputs=["y"], assume=["x = 0"])
    assert loaded.html_report(modest) and not loaded.html_report()


def test_the_page_is_that_of_the_command(examples, python, tmp_path):
    path = examples / "amplifier-chain.toml"
    page = pacti.Design.open(path, {"first_gain": 5}).html_report(title="T")
    assert page.html == python("-m", "pacti", "report", path, "--set", "first_gain=5", "--title", "T", status=1)
    assert not page and not page.report.passed and shown(page).startswith("<iframe sandbox")
    page.save(tmp_path / "page.html")
    assert (tmp_path / "page.html").read_bytes() == page.html.encode()


def test_the_hash_is_of_what_was_checked(tmp_path):
    path = tmp_path / "board.toml"
    board().save(path, budget(0.5))
    saved = hashlib.sha256(path.read_bytes()).hexdigest()
    in_memory = board().html_report(budget(0.5)).html
    assert "was made in memory" in in_memory and saved in in_memory

    design = pacti.Design.open(path)
    path.write_text("# changed since it was read")
    assert f"{saved}  board.toml" in design.html_report().html and "In memory" not in design.html_report().html
    assert "differs from these files" in design.with_tables({"loads": {"peak [mA]": [1]}}).html_report().html


def test_ids_and_descriptions_reach_the_file_the_page_and_the_frames(tmp_path):
    power = pacti.Constraint("12*total <= 6 A", id="REQ-1", rationale="The <connector> melts")
    wanted = pacti.Component(outputs=["total"], units={"total": "A"}, guarantee=[power], description="A budget")
    board().save(tmp_path / "d.toml", wanted)
    verdict = pacti.System.open(tmp_path / "d.toml").verify()
    first = verdict.compliance.to_frame().loc[0, ["id", "written", "margin"]]
    assert first.tolist() == ["REQ-1", "12*total <= 6 A", 0.36] and verdict.margins.to_frame()["id"][0] == "REQ-1"
    html = board().html_report(wanted).html
    assert "The &lt;connector&gt; melts" in html and "A budget" in html
