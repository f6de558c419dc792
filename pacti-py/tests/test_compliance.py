"""Every obligation of a system, with its margin as written."""

from fractions import Fraction

import pacti

BOARD = """
[contract.load]
outputs = ["i"]
units = { i = "mA" }
guarantee = ["0 <= i <= 1999 mA"]

[contract.regulator]
inputs = ["i"]
outputs = ["v"]
units = { i = "A", v = "V" }
params = { rating = "2 A" }
assume = [{ id = "RATING", term = "i <= rating", rationale = "From the datasheet" }]
guarantee = ["v = 3.3 V ± 2 %"]

[contract.spec]
outputs = ["i", "v"]
units = { i = "A", v = "V" }
params = { most = "24 W" }
guarantee = ["12 V*i <= most", "v >= 3 V"]

[system.board]
refines = "spec"
outputs = ["i", "v"]
parts = { load = "load", regulator = "regulator" }
"""


def board(tmp_path, **params):
    (tmp_path / "board.toml").write_text(BOARD, encoding="utf-8")
    return pacti.Design.open(tmp_path / "board.toml", params)


def test_a_rating_has_its_margin_and_a_limit_its_unit(tmp_path):
    power, _, rating = board(tmp_path).check("board").checks[0].compliance
    assert (power.written, power.exact_margin, power.unit) == ("12 V*i <= most", Fraction("0.012"), "W")
    assert (rating.part, rating.role, rating.id, rating.margin, rating.unit) == (
        "regulator",
        "assumption",
        "RATING",
        0.001,
        "A",
    )
    assert (rating.rationale, rating.relative, rating.place.line) == ("From the datasheet", 0.0005, 12)


def test_every_failure_is_shown_and_what_rests_on_one_is_conditional(tmp_path):
    report = board(tmp_path, rating="1 A", most="16 W").check("board")
    found = [(one.outcome, one.margin, one.is_conditional) for one in report.checks[0].compliance]
    assert found == [("fail", -7.988, False), ("pass", 0.234, True), ("fail", -0.999, False)]
    assert "margin -7.988 W" in repr(report)


def test_a_specification_from_strings_is_judged_as_written():
    load = pacti.IoContract.from_strings([], ["0 <= i <= 1"], [], ["i"])
    system = pacti.System()
    system.add("load", load)
    [power] = system.verify(pacti.IoContract.from_strings([], ["12*i <= 15"], [], ["i"])).compliance
    assert (power.written, power.margin) == ("12*i <= 15", 3)


def test_a_part_from_strings_is_judged_as_written():
    system = pacti.System()
    system.add("load", pacti.IoContract.from_strings([], ["0 <= i <= 1"], [], ["i"]))
    system.add("supply", pacti.IoContract.from_strings(["12*i <= 15"], [], ["i"], []))
    [power] = system.verify(pacti.IoContract.from_strings([], [], [], [])).compliance
    assert (power.part, power.written, power.margin) == ("supply", "12*i <= 15", 3)
