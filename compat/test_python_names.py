"""Today's package has every public name of each release."""

import json
from pathlib import Path

import pytest

from python_names import breaks, parameter_breaks, parameters_of


@pytest.mark.parametrize("listing", sorted(Path(__file__).parent.glob("*/python.json")), ids=lambda at: at.parent.name)
def test_every_name_is_kept(listing):
    entries = json.loads(listing.read_text())
    assert [f"{path}: {problem}" for path, entry in entries.items() for problem in breaks(path, entry)] == []


@pytest.mark.parametrize(
    ("changed", "is_break"),
    [
        (lambda a, b=0, *, c=0, d=0: None, False),
        (lambda a=0, b=0, c=0: None, False),
        (lambda b, a=0, *, c=0: None, True),
        (lambda a, b, *, c=0: None, True),
        (lambda a, *, b=0, c=0: None, True),
        (lambda a, /, b=0, *, c=0: None, True),
        (lambda a, b=0: None, True),
        (lambda a, b=0, *, c=0, d: None, True),
    ],
)
def test_a_change_of_parameters_is_a_break_only_if_a_call_can_fail(changed, is_break):
    released = parameters_of(lambda a, b=0, *, c=0: None)
    assert any(parameter_breaks(released, parameters_of(changed))) == is_break


@pytest.mark.parametrize(
    ("path", "entry"),
    [
        ("pacti", {"kind": "module", "all": ["absent"]}),
        ("pacti.System.absent", {"kind": "value", "settable": False}),
        ("pacti.System.compose", {"kind": "value", "settable": False}),
        ("pacti.UndecidedError", {"kind": "class", "bases": ["builtins.ValueError"]}),
        ("pacti.System", {"kind": "alias", "of": "pacti.Design"}),
    ],
)
def test_a_lost_name_or_base_is_a_break(path, entry):
    assert any(breaks(path, entry))
