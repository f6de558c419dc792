"""Comparing two designs."""

from fractions import Fraction
from pathlib import Path

import pacti

DESIGN = """
[contract.source]
outputs = ["y"]
units = { y = "mA" }
params = { most = "100 mA" }
guarantee = ["0 <= y <= most"]

[contract.spec]
outputs = ["y"]
units = { y = "A" }
guarantee = [{ id = "REQ-1", term = "y <= 0.25 A" }]

[system.whole]
refines = "spec"
parts.source = "source"
"""


def test_a_weaker_part_is_a_regression_only_once_an_obligation_fails(tmp_path: Path) -> None:
    path = tmp_path / "design.toml"
    path.write_text(DESIGN)
    old = pacti.Design.open(path)
    same = pacti.diff(path, old)
    assert same
    assert (same.changes, same.unchanged_definitions, same.unchanged_obligations) == ([], 3, 1)
    assert pacti.diff(old, old.with_params({"most": "200 mA"}))

    found = pacti.diff(old, old.with_params({"most": "300 mA"}))
    assert not found
    whole, source = found.changes
    assert (whole.impact, whole.before, whole.after, source.relation) == ("regression", "pass", "fail", "weaker")
    assert source.lost is not None
    assert source.lost.behaviour["y"] > 100
    assert source.gained is None
    [limit] = whole.obligations
    assert limit.before is not None
    assert limit.after is not None
    assert (limit.change, limit.after.id, limit.after.unit) == ("newly_fails", "REQ-1", "A")
    assert (limit.before.exact_margin, limit.after.exact_margin) == (Fraction("0.15"), Fraction("-0.05"))
    assert repr(found).startswith("REGRESSED  system whole")
    assert "| newly fails |" in found.to_markdown()
    assert [one.name for one in pacti.diff(old, old.with_params({"most": "300 mA"}), "source").changes] == ["source"]
