"""Logs as NumPy and pandas write them."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pacti

FRAME = pd.DataFrame({"x": [1.5, 2.25, 3.0], "y": [0.5, 4.125, 1.0]})


def summary_of(path: Path) -> pacti.Summary:
    return pacti.IoContract.from_strings([], ["y <= x"], ["x"], ["y"]).monitor(path)


@pytest.mark.parametrize(
    "write",
    [
        lambda path: FRAME.to_csv(path, compression="gzip"),
        lambda path: FRAME.to_csv(path, sep=" "),
        lambda path: FRAME.to_csv(path, sep=";", decimal=","),
        lambda path: path.write_text(FRAME.to_string()),
        lambda path: np.savetxt(path, FRAME, header="x y"),
        lambda path: np.savetxt(path, FRAME, header="x,y"),
        lambda path: np.savetxt(path, FRAME, header="x y", delimiter=","),
    ],
)
def test_a_written_log_gives_its_values(write: Callable[[Path], object], tmp_path: Path) -> None:
    write(tmp_path / "log")
    summary = summary_of(tmp_path / "log")
    assert (summary.rows, summary.failed_rows, summary.skipped_rows) == (3, 1, 0)
    assert (summary.findings[0].worst.row, summary.findings[0].worst.excess) == (3, 1.875)


def test_skipped_rows_are_counted(tmp_path: Path) -> None:
    np.savetxt(tmp_path / "log", FRAME, header="bench 4\nx y\nV V", footer="end")
    summary = summary_of(tmp_path / "log")
    assert [(one.reason, one.row) for one in summary.skipped] == [("preamble", 1), ("units", 3), ("comment", 7)]
    assert (summary.rows, summary.skipped_rows) == (3, 3)


@pytest.mark.parametrize(
    ("true", "false"), [("on", "off"), ("ON", " Off"), ("true", "false"), ("True", "FALSE"), ("yes", "no"), ("H", "L")]
)
def test_words_for_truth_in_a_column_are_read_as_in_a_file(true: str, false: str, tmp_path: Path) -> None:
    switch = pacti.IoContract.from_strings([], ["ok => y <= 1"], [], ["ok", "y"], sorts={"ok": "bool"})
    columns = {"ok": [true, false, true, "maybe"], "y": [0, 5, 5, 5]}
    frame = pd.DataFrame(columns)
    frame.to_csv(tmp_path / "log.csv", index=False)
    arrays = {name: np.array(column) for name, column in columns.items()}
    for log in (tmp_path / "log.csv", columns, frame, arrays, frame.to_dict("records")):
        summary = switch.monitor(log)
        assert (summary.rows, summary.failed_rows, summary.incomplete_rows) == (4, 1, 1)
        assert summary.findings[0].worst.values == {"ok": True, "y": 5}
