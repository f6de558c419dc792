"""A result that rests on a convex choice says so."""

import warnings

import pytest

import pacti

make = pacti.IoContract.from_strings


def least():
    return make([], ["m <= x", "m <= y"], ["x", "y"], ["m"])


def reader(bound=5):
    return make([f"m <= {bound}"], [], ["m"], [])


@pytest.mark.parametrize(
    "operation",
    [
        lambda: least().compose(reader()),
        lambda: least().compose(reader(), digits=3),
        lambda: least().compose_tactics(reader()),
        lambda: pacti.compose([least(), reader()]),
        lambda: pacti.System().add("least", least()).add("reader", reader()).compose(),
        lambda: make([], ["m <= 5"], [], ["m"]).quotient(least()),
        lambda: reader().a.elim_vars_by_refining(least().g, ["m"]),
    ],
)
def test_a_choice_warns_its_caller(operation):
    with pytest.warns(pacti.NotTightestWarning, match='theory="union"') as caught:
        operation()
    assert [(warning.category, warning.filename) for warning in caught] == [(pacti.ChoiceWarning, __file__)]


def test_there_is_no_warning_without_a_choice():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert least().compose(reader(), theory="union").assumptions == ["x <= 5 or y <= 5"]
        assert make([], ["m <= x"], ["x"], ["m"]).compose(reader()).assumptions == ["x <= 5"]


def test_a_sweep_is_warned_once():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for bound in range(20):
            least().compose(reader(bound))
    assert len(caught) == 1


def test_a_system_with_a_part_that_may_be_loose_warns(tmp_path):
    (tmp_path / "d.toml").write_text(
        """
        contract.least = { inputs = ["x", "y"], outputs = ["m"], guarantee = ["m <= x", "m <= y"] }
        contract.top = { outputs = ["m"], guarantee = ["m <= 5"] }
        contract.rest.quotient = ["top", "least"]
        system.whole.parts = { a = "least", b = "rest" }
        """
    )
    with pytest.warns(pacti.NotTightestWarning):
        pacti.Design.open(tmp_path / "d.toml").system("whole").compose()
