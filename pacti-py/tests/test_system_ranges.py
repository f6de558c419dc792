"""Ranges and optima of a system, inner wires included."""

from fractions import Fraction

import pytest

import pacti

AMP = pacti.Component(inputs=["i"], outputs=["o"], assume=["|i| <= 3"], guarantee=["o = 2*i"])


def nested() -> pacti.System:
    pair = pacti.System("pair").add("a", AMP, {"o": "m"}).add("b", AMP, {"i": "m"})
    return pacti.System().add("front", pair, {"i": "x", "o": "w"}).add("last", AMP, {"i": "w", "o": "y"})


def test_the_ports_have_the_ranges_of_the_composition():
    assert nested().bounds() == nested().compose().bounds()
    assert list(nested().bounds()) == ["x", "y"]


def test_inner_wires_can_be_asked_for_and_fixed():
    system = nested()
    assert tuple(system.bounds(["front.m"])["front.m"]) == (-1.5, 1.5)
    assert tuple(system.bounds(["y"], at={"front.m": 1})["y"]) == (4, 4)
    assert system.optimize("w", maximize=False) == -3
    best = system.maximize("y", integers=["front.m"])
    assert best.point.exact == {"front.m": 1, "x": Fraction(1, 2), "y": 4}


def test_an_explanation_and_a_conflict_cite_the_parts():
    assert "front.a" in str(nested().minimize("front.m", explain=True).explanation)
    with pytest.raises(pacti.ConflictError) as raised:
        nested().bounds(at={"w": 1, "y": 3})
    assert "last" in [cited.part for cited in raised.value.terms]
