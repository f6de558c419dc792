"""Advice names keywords, and the text of users is left as it is."""

import pytest

import pacti
from pacti import _native


def conflict_with_a_fixed_value() -> pacti.ConflictError:
    contract = pacti.IoContract.from_strings(["x <= 1"], [], ["x"], [])
    with pytest.raises(pacti.ConflictError) as raised:
        contract.bounds(at={"x": 2})
    return raised.value


def test_fixed_values_are_cited_by_their_keyword():
    conflict = conflict_with_a_fixed_value()
    assert "`at=` guarantees" in str(conflict)
    assert conflict.terms[-1].part == "at="


def test_the_command_leaves_no_flags_behind():
    assert _native.command(["pacti", "--version"]) == 0
    assert "`at=` guarantees" in str(conflict_with_a_fixed_value())


def test_a_name_that_looks_like_a_flag_is_quoted_as_it_is():
    with pytest.raises(pacti.IncompatibleArgsError, match="no variable `--timeout`"):
        pacti.IoContract.from_strings([], [], ["x"], []).bounds(at={"--timeout": 1})
