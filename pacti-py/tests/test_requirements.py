"""Ids, rationales and descriptions."""

import pickle
from pathlib import Path
from typing import Any

import pytest

import pacti
from pacti import Component, Constraint, Design, IoContract, PolyhedralIoContract, System

LATE = Constraint("2*latency <= 200", id="REQ-1", rationale="Hazard H-7")


def spec(**keywords: Any) -> IoContract:
    return IoContract.from_strings([], ["latency >= 0", LATE], [], ["latency"], description="The link", **keywords)


def modem() -> IoContract:
    assumptions = [{"id": "ICD-4", "term": "wait >= 5"}]
    return IoContract.from_strings(assumptions, ["latency = wait + 30"], ["wait"], ["latency"])


def broken(verdict: pacti.Verdict) -> pacti.Citation:
    assert verdict.violation is not None
    return verdict.violation.term


def test_a_violation_cites_the_requirement() -> None:
    slow = IoContract.from_strings([], ["t = 150"], [], ["t"])
    term = broken(pacti.refines(slow, spec().rename({"latency": "t"})))
    assert (term.id, term.rationale) == ("REQ-1", "Hazard H-7")
    assert "REQ-1" in str(term)


def test_a_requirement_that_follows_from_another_stays_until_it_is_simplified_away() -> None:
    loose = Constraint("y <= 2", id="loose")
    tight = Constraint("y <= 1", id="tight")
    both = PolyhedralIoContract.from_strings([], [loose, tight], [], ["y"])
    assert both.requirements == [loose, tight]
    both.simplify()
    assert both.requirements == [tight]


@pytest.mark.parametrize(
    ("guarantee", "keywords"),
    [
        ("|y| <= 1", {}),
        ("x > 0 => y <= 1", {}),
        ("y <= 1 V", {"units": {"y": "mV"}}),
        ("0 <= y - prev(x, 0) <= 1", {}),
    ],
)
def test_pickles_dictionaries_and_files_keep_them(guarantee: str, keywords: dict[str, Any], tmp_path: Path) -> None:
    lists = [Constraint("x <= 3", rationale="Measured")], ["y != 7", Constraint(guarantee, id="R")]
    if keywords:
        lists = lists[0], lists[1][1:]
    contract = IoContract.from_strings(*lists, ["x"], ["y"], description="What it is", **keywords)
    assert [(one.id, one.rationale) for one in contract.requirements] == [(None, "Measured"), ("R", None)]
    pacti.write_contracts_to_file([contract], ["c"], tmp_path / "c.toml")
    saved = Design.open(tmp_path / "c.toml")
    for copy in (
        pickle.loads(pickle.dumps(contract)),
        IoContract.from_dict(contract.to_dict()),
        pickle.loads(pickle.dumps(saved)).contract("c"),
    ):
        assert (copy.requirements, copy.description) == (contract.requirements, "What it is")
        assert copy.refines(contract)
        assert contract.refines(copy)


def test_a_system_keeps_the_ids_of_its_parts_and_its_own() -> None:
    queue = Component(outputs=["wait"], guarantee=[{"id": "DS-2", "term": "0 <= wait <= 9"}], description="A queue")
    link = System("link", description="Both").add("queue", queue).add("modem", modem())
    link = pickle.loads(pickle.dumps(link))
    verdict = link.verify(spec())
    assert (link.description, broken(verdict).part, broken(verdict).id) == ("Both", "modem", "ICD-4")
    assert {one.id for one in verdict.compliance} == {None, "REQ-1", "ICD-4"}
    assert pickle.loads(pickle.dumps(queue)).contract().description == "A queue"

    alone = System(assume=[Constraint("wait >= 6", id="ENV")]).add("modem", modem())
    unaided = IoContract.from_strings(["wait >= 5"], [], ["wait"], ["latency"])
    assert broken(pickle.loads(pickle.dumps(alone)).verify(unaided)).id == "ENV"


def test_a_quotient_names_what_it_serves() -> None:
    serves = {"wait <= 70": ["REQ-1"], "wait >= 5": ["ICD-4"]}
    assert spec().quotient(modem()).serves == serves
    assert System().add("modem", modem()).quotient(spec()).serves == serves
    assert spec().serves == {}


def test_faults_are_refused() -> None:
    with pytest.raises(ValueError, match="two constraints have the id `R`"):
        IoContract.from_strings([], [Constraint("y <= 1", id="R"), Constraint("y >= 0", id="R")], [], ["y"])
    with pytest.raises(ValueError, match="has the key `term`"):
        Component(guarantee=[{"id": "R", "text": "y <= 1"}])
    with pytest.raises(TypeError, match="expected a list"):
        IoContract.from_strings([], {"term": "y <= 1"}, [], ["y"])
    with pytest.raises(TypeError, match="`id` of a constraint"):
        Constraint("y <= 1", id=7)  # type: ignore[arg-type]
