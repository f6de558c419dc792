"""Samples, monitors and plots."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import pacti
from pacti.utils.plots import plot_assumptions, plot_guarantees

make = pacti.IoContract.from_strings
AMP = make(["|i| <= 2"], ["o = 3*i"], ["i"], ["o"], name="amp")
LOG = {"time": ["a", "b", "c", "d"], "i": [0.1, 5, 1, float("nan")], "o": [0.3, 0, 3.25, 0]}


def test_samples_meet_the_contract_exactly():
    third = make(["0 < i <= 1"], ["3*o = i"], ["i"], ["o"])
    samples = third.samples(50)
    assert third.monitor(samples) and len({sample["i"] for sample in samples}) > 10
    assert samples == third.samples(50) != third.samples(50, seed=1)
    assert list(third.samples(1, inputs_only=True)[0]) == ["i"]
    frame = pd.DataFrame(samples)
    assert frame.shape == (50, 2) and third.bounds(at=frame.loc[0, ["i"]])["i"].max.value == samples[0]["i"]


@pytest.mark.parametrize(
    "form",
    [
        dict,
        pd.DataFrame,
        lambda log: {name: np.array(column) for name, column in log.items()},
        lambda log: pd.DataFrame(log).astype({"i": "float32", "o": "float32"}),
        lambda log: pd.DataFrame(log).convert_dtypes(),
        lambda log: pd.DataFrame(log).to_dict("records"),
        lambda log: {**log, "i": np.ma.masked_equal([0.1, 5, 1, 0], 0)},
        lambda log: {**log, "i": np.array([log["i"], log["o"]]).T[:, 0]},
    ],
)
def test_a_log_reads_the_same_in_any_form(form):
    summary = AMP.monitor(form(LOG))
    assert not summary and (summary.rows, summary.failed_rows, summary.incomplete_rows) == (4, 2, 1)
    found = {finding.blame: (finding.worst.row, finding.worst.exact_excess) for finding in summary.findings}
    assert found == {"environment": (2, 3), "component": (3, Fraction(1, 4))}
    assert [(gap.name, gap.row) for gap in summary.gaps] == [("i", 4)]


def test_tolerance_files_and_systems(tmp_path):
    assert AMP.monitor({"i": [1], "o": [3.25]}, tolerance=0.25)
    chain = pacti.System().add("first", AMP, {"o": "m"}).add("second", AMP, {"i": "m"})
    path = tmp_path / "log.csv"
    path.write_text("i;m;o\n0,5;1,5;4,5\n0,5;1;3\n")
    [finding] = chain.monitor(path).findings
    assert (finding.term.part, finding.blame, finding.worst.values["m"]) == ("first", "component", 1)


@pytest.mark.parametrize(
    ("log", "words"),
    [
        ({"i": [1]}, "`o`"),
        ({"i": [1, 2], "o": [3]}, "`i` has 2 values, but `o` has 1"),
        ({"i": [], "o": []}, "no rows"),
        ({"i": 1, "o": 3}, "`i` must be one column"),
        ({"i": np.ones((2, 2)), "o": [3, 3]}, "`i` must be one column"),
        ("absent.csv", "cannot read `absent.csv`"),
    ],
)
def test_a_bad_log_is_refused(log, words):
    with pytest.raises(ValueError, match=words):
        AMP.monitor(log)


def test_unions_strict_edges_and_lines_are_drawn():
    apart = make(["0 <= y <= 1", "0 <= x < 1 or 2 <= x <= 3"], [], ["x", "y"], [])
    [axes] = plot_assumptions(apart, "x", "y", show=False).axes
    _, dashed = axes.collections
    assert len(axes.patches) == 2 and [edge[:, 0].tolist() for edge in dashed.get_segments()] == [[1, 1]]
    [axes] = plot_guarantees(AMP, "i", "o", y_transform=lambda i, o: o * o, number_of_points=3, show=False).axes
    assert sorted(axes.collections[0].get_segments()[0].tolist()) == [[-2, 36], [0, 0], [2, 36]]


def test_a_row_of_a_log_over_time_is_a_step():
    lag = make([], ["o = prev(i, 0)", "i > 9 => o = 1"], ["i"], ["o"], simplify=False)
    summary = lag.monitor({"i": [1, None, 3, 4, 5], "o": [0, 1, 7, 3, 6]})
    (finding,) = summary.findings
    assert (finding.worst.row, finding.worst.excess, finding.worst.values["prev(i, 0)"]) == (5, 2, 4)
    assert [(gap.row, gap.problem) for gap in summary.gaps] == [(2, "is empty"), (3, "looks back to a gap")]
    assert [one.premise for one in summary.unexercised] == ["i > 9"]
