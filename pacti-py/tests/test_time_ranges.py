"""Ranges and dead ends over time."""

from fractions import Fraction
from pathlib import Path

import pytest

import pacti
from pacti.iocontract import IoContract


def over_time(*guarantees: str) -> IoContract:
    return IoContract.from_strings(["0 <= x <= 1"], list(guarantees), ["x"], ["y"])


def test_a_range_says_how_each_end_is_reached() -> None:
    found = over_time("y = 0.5*prev(y, 0) + x").bounds_over_time(["y", "y - prev(y)"], steps=2)
    assert tuple(found["y"]) == (0, 2)
    assert found["y"].min.attained_at == 0
    assert found["y"].max == pacti.RangeEnd(exact_value=Fraction(2), is_tightest=True, attained_at=None)
    assert [step and step[1].value for step in found["y - prev(y)"].steps] == [None, 1]


def test_an_optimum_is_refused() -> None:
    with pytest.raises(ValueError, match="bounds over time"):
        over_time("y = prev(x, 0)").maximize("y")


def test_a_dead_end_comes_with_its_trace(tmp_path: Path) -> None:
    file = tmp_path / "total.toml"
    file.write_text(
        "[contract.total]\ninputs = ['x']\noutputs = ['y']\nassume = ['x = 1']\n"
        "guarantee = ['y = prev(y, 0) + x', 'y <= 2']\n"
    )
    [warning] = pacti.Design.open(file).check().checks[0].remarks
    assert warning.kind == "unimplementable"
    assert [dict(step) for step in warning.trace] == [{"x": 1, "y": 1}, {"x": 1, "y": 2}, {"x": 1}]
