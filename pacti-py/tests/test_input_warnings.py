"""Warnings of suspect text, and of values that reach no part."""

from pathlib import Path

import pytest

import pacti

DESIGN = """
[contract.cell]
outputs = ["v"]
params = { top = 4.2 }
guarantee = ["v <= top"]
[system.pack]
parts.a = { use = "cell", params = { top = 4.1 } }
"""


def test_a_design_warns_of_its_text_and_fails_a_strict_check(tmp_path: Path) -> None:
    path = tmp_path / "d.toml"
    path.write_text(DESIGN.replace("v <= top", "v = top +- 0.1"))
    with pytest.warns(pacti.InputWarning, match="d.toml:5:23") as caught:
        design = pacti.Design.open(path)
    assert [warning.filename for warning in caught] == [__file__]
    assert [(remark.kind, remark.is_warning) for remark in design.remarks] == [("suspect", True)]
    assert design.check("pack", strict=True).checks[0].outcome == "fail"


def test_a_value_that_reaches_no_part_warns(tmp_path: Path) -> None:
    path = tmp_path / "d.toml"
    path.write_text(DESIGN)
    with pytest.warns(pacti.InputWarning, match="pack.a.top"):
        pacti.Design.open(path, {"top": 4})
    assert pacti.Design.open(path, {"pack.a.top": 4}).remarks == []


def test_a_component_warns_and_keeps_its_meaning() -> None:
    cell = pacti.Component(outputs=["v"], guarantee=["v = 3.0-4.2"])
    with pytest.warns(pacti.InputWarning, match="range"):
        assert cell.contract().guarantees == ["v = -1.2"]
    with pytest.warns(pacti.InputWarning, match="range"):
        pacti.System().add("a", cell).compose()


def test_a_merged_term_is_cited_by_its_source() -> None:
    def bound(name: str, guarantee: str) -> pacti.IoContract:
        return pacti.IoContract.from_strings([], [guarantee], [], ["t"], name=name)

    wanted = pacti.merge([pacti.merge([bound("warm", "t >= 5"), bound("cool", "t <= 70")]), bound("any", "t >= 0")])
    verdict = pacti.refines(bound("board", "t = 80"), wanted)
    assert "`t <= 70` of `contracts[1].cool`" in str(verdict)
    assert verdict.violation.term.source == "cool"


def test_a_contract_from_strings_warns() -> None:
    with pytest.warns(pacti.InputWarning, match="±"):
        pacti.IoContract.from_strings([], ["v = 5 +- 0.25"], [], ["v"])
