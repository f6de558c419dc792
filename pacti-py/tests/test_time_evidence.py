"""Explanations and certificates of answers over time."""

import json

import pacti

make = pacti.IoContract.from_strings


def store():
    return make([], ["initially(y = 0)", "y = kept + prev(x)"], ["x"], ["y"], define={"kept": "0.5*prev(y, 0)"})


def at_most(limit):
    return make(["x <= 1"], [f"y <= {limit}"], ["x"], ["y"])


def test_a_reason_has_its_step_and_a_premise_its_look_back():
    late, first = pacti.refines(store(), at_most(2), explain=True).explanation.reasons
    assert (late.step, first.step) == (None, 0)
    assert {(fact.kind, fact.term, fact.steps_ago) for fact in late.premises} == {
        ("source", "y = kept + prev(x)", ()),
        ("definition", "kept = 0.5*prev(y, 0)", ()),
        ("source", "x <= 1", (1,)),
        ("source", "y <= 2", (1,)),
    }


def test_the_command_rechecks_a_certificate_over_time(python, tmp_path):
    certificate = pacti.System().add("store", store()).verify(at_most(2), certificate=True).certificate
    assert json.loads(certificate)["version"] == 2
    proof = tmp_path / "proof.json"
    proof.write_text(certificate)
    python("-m", "pacti", "recheck", proof)
    proof.write_text(certificate.replace("y <= 2", "y <= 1.9"))
    python("-m", "pacti", "recheck", proof, status=1)
