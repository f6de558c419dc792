"""The values of parameters for which a system meets its specification."""

import pickle
from fractions import Fraction

import pytest

import pacti
from pacti import Component, System


def rig() -> System:
    sensor = Component(inputs=["x"], outputs=["y"], params={"noise": 0.01}, guarantee=["|y - x| <= 2*noise"])
    return System("rig").add("probe", sensor)


def test_an_exact_region_against_a_contract():
    wanted = pacti.IoContract.from_strings([], ["|y - x| <= 0.1"], ["x"], ["y"])
    solution = rig().solve("noise", wanted, maximize="noise")
    assert (solution.outcome, solution.coverage, solution.region) == ("pass", "exact", ["0 <= noise <= 0.05"])
    assert [edge.cause.kind for edge in solution.edges] == ["vacuous", "obligation"]
    assert solution.optimum.exact_value == Fraction(1, 20)
    assert solution.optimum.point == {"noise": 0.05}
    assert "exactly when\n  0 <= noise <= 0.05" in repr(solution)
    assert pickle.loads(pickle.dumps(solution)) == solution


def test_a_parameter_of_the_specification_can_be_unknown():
    wanted = Component(inputs=["x"], outputs=["y"], params={"error": 1}, guarantee=["|y - x| <= error"])
    assert rig().solve({"error": (None, 1)}, wanted).region == ["0.02 <= error <= 1"]


def test_a_catalogue_from_a_table():
    parts = {"name": ["large", "small", "medium"], "rating [A]": [1, 0.1, 0.5], "price": [9, 2, 4]}
    regulator = Component(inputs=["i"], units={"i": "A"}, assume=["i <= parts.rating[pick]"])
    board = System("board", shared_params={"pick": 1}, tables={"parts": parts}).add("regulator", regulator)
    wanted = Component(inputs=["i"], units={"i": "mA"}, assume=["i <= 300 mA"])

    cheapest = board.solve(["pick"], wanted, minimize="parts.price[pick]", jobs=2)
    assert (cheapest.optimum.value, cheapest.rows, cheapest.region) == (4, {"pick": "medium"}, None)
    assert [(trial.rows["pick"], trial.outcome) for trial in cheapest.trials] == [("small", "fail"), ("medium", "pass")]
    assert cheapest.trials[0].cause.term.written == "i <= parts.rating[pick]"
    assert board.solve({"pick": (2, 2)}, wanted).outcome == "fail"


def test_samples_bracket_an_edge_to_the_digits():
    amp = Component(inputs=["x"], outputs=["y"], params={"gain": 0.1}, guarantee=["y = gain*x"])
    wanted = Component(inputs=["x"], outputs=["y"], assume=["0 <= x <= 3"], guarantee=["y <= 1"])
    solution = System().add("amp", amp).solve({"gain": (0, 1)}, wanted, digits=2, theory="union")
    [edge] = solution.edges
    assert (solution.coverage, edge.at, edge.beyond) == ("sampled", {"gain": 0.33}, {"gain": 0.34})


def test_bad_questions():
    wanted = Component(inputs=["x"], outputs=["y"])
    with pytest.raises(pacti.PactiError, match="no specification"):
        rig().solve("noise")
    with pytest.raises(pacti.PactiError, match="did you mean `noise`"):
        rig().solve("nosie", wanted)
    with pytest.raises(pacti.PactiError, match="not both"):
        rig().solve("noise", wanted, maximize="noise", minimize="noise")
    with pytest.raises(pacti.PactiError, match="not solved for"):
        rig().solve("noise", wanted, integers=["gain"])
    with pytest.raises(TypeError, match="pair of ends"):
        rig().solve({"noise": range(3)}, wanted)


def test_a_solution_is_true_only_if_some_value_passes():
    wanted = Component(inputs=["x"], outputs=["y"], guarantee=["|y - x| <= 0.1"])
    assert rig().solve("noise", wanted)
    assert not rig().solve({"noise": (1, 2)}, wanted)
