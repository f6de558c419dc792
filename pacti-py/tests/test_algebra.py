import pickle
import warnings
from pathlib import Path

import pytest

import pacti
from pacti import Component, Design, System

make = pacti.IoContract.from_strings
AMP = Component(inputs=["i"], outputs=["o"], params={"k": 2}, assume=["|i| <= 2"], guarantee=["o = k*i"])


def source():
    return make(["i <= 2"], ["o <= i"], ["i"], ["o"], name="source")


def load():
    return make(["o <= 1"], ["p <= o"], ["o"], ["p"], name="load")


def chain():
    return System("chain").add("first", AMP, {"i": "x", "o": "m"}).add("second", AMP, {"i": "m", "o": "y"}, {"k": 0.5})


def test_many_way_operations():
    sink = make([], ["q = p + o"], ["o", "p"], ["q"])
    whole = pacti.compose([sink, load(), source()], keep=["p"])
    assert whole == pacti.compose(iter([source(), load(), sink]), keep=["p"])
    assert (whole.assumptions, whole.optimize("q"), sorted(map(str, whole.outputvars))) == (["i <= 1"], 2, ["p", "q"])
    assert pacti.merge(make([f"x >= {n}"], [], ["x"], []) for n in range(5)).assumptions == ["x >= 4"]
    top = make(["i <= 1"], ["p <= 2*i"], ["i"], ["p"])
    assert pacti.refines(source().compose(pacti.quotient(top, source())), top)


def test_conjoin():
    off, on = make(["x <= 0"], ["y = 0"], ["x"], ["y"]), make(["1 <= x <= 2"], ["y = x"], ["x"], ["y"])
    sensor = pacti.conjoin([off, on])
    assert sensor == off.conjoin(on) and sensor <= off and sensor <= on
    assert sensor.get_variable_bounds("y") == (0, 2) and not sensor.a.contains_behavior({"x": 0.5})


def test_a_no_has_a_counterexample():
    verdict = pacti.refines(source(), make(["i <= 2"], ["o <= 1.5"], ["i"], ["o"], name="wanted"))
    assert not verdict and verdict.counterexample == {"i": 2, "o": 2}
    assert (verdict.violation.term.part, verdict.violation.excess) == ("wanted", 0.5)
    with pytest.warns(UserWarning, match="interfaces differ"):
        assert source() <= make(["i <= 1"], [], ["i", "extra"], ["o"])


def refusal(kind, action):
    with pytest.raises(kind) as caught:
        action()
    copied = pickle.loads(pickle.dumps(caught.value))
    assert str(copied) == str(caught.value)
    return copied


def test_refusals_are_data():
    unmet = refusal(pacti.UnmetError, lambda: make([], ["0 <= o <= 3"], [], ["o"]).compose(load()))
    assert (unmet.term.part, unmet.term.term, unmet.counterexample["o"], unmet.excess) == ("load", "o <= 1", 3, 2)
    assert [cited.term for cited in unmet.closest] == ["o >= 0", "o <= 3"]

    wish = make([], ["o >= 5", "z <= 1"], [], ["o", "z"], name="wish")
    conflict = refusal(pacti.ConflictError, lambda: pacti.merge([source(), wish]))
    assert [(cited.part, cited.written) for cited in conflict.terms] == [
        ("source", "i <= 2"),
        ("source", "o <= i"),
        ("wish", "o >= 5"),
    ]
    assert conflict.excess == 3 and conflict.behaviour["o"] <= conflict.behaviour["i"] <= 2

    circular = refusal(pacti.CircularError, lambda: load().compose(load().rename({"o": "p", "p": "o"})))
    assert {cited.term for cited in circular.terms} == {"o <= 1", "p <= 1"}


def test_a_limit_is_not_a_no():
    stopped = refusal(pacti.UndecidedError, lambda: chain().compose(timeout=0))
    assert not isinstance(stopped, ValueError) and "`timeout=`" in str(stopped)


def test_remarks():
    least = make([], ["m <= x", "m <= y"], ["x", "y"], ["m"])
    reader = make(["m <= 5"], [], ["m"], [])
    with pytest.warns(pacti.ChoiceWarning):
        [choice] = least.compose(reader).remarks
    assert (choice.kind, choice.is_warning) == ("choice", False) and 'theory="union"' in choice.message
    assert len(least.compose(reader, theory="union").a.nested_termlist) == 2
    stuck = make([], ["x <= 1"], ["x"], [])
    assert pacti.merge([stuck], implementability=True).remarks[0].behaviour["x"] > 1


def test_a_result_that_may_be_loose_warns_its_caller():
    curve = make(["0 <= x <= 1"], ["0 <= m <= 1", "m^5 + m^3*x + m = x"], ["x"], ["m"])
    reader = make([], ["y = m^3 + m*x"], ["m", "x"], ["y"])
    for compose in (
        lambda: curve.compose(reader),
        lambda: curve.compose_tactics(reader)[0],
        lambda: pacti.compose([curve, reader]),
        System().add("curve", curve).add("reader", reader).compose,
    ):
        with pytest.warns(pacti.NotTightestWarning) as caught:
            assert "not_tightest" in [remark.kind for remark in compose().remarks]
        assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(pacti.NotTightestWarning):
        reader.g.elim_vars_by_relaxing(curve.g, ["m"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rounded = pacti.merge([make([], ["y <= 1/3"], [], ["y"])], digits=2)
    assert [remark.kind for remark in rounded.remarks] == ["not_tightest"]


def test_either_keyword_keeps_wires():
    system = System().add("source", source()).add("load", load())
    for keyword in ({"keep": ["o"]}, {"vars_to_keep": ["o"]}):
        wholes = (
            source().compose(load(), **keyword),
            pacti.compose([source(), load()], **keyword),
            system.compose(**keyword),
        )
        assert all(pacti.Var("o") in whole.outputvars for whole in wholes)


def test_explanations():
    assert source().compose(load()).explanation is None
    why = source().compose(load(), explain=True).explanation
    asked, promised = why.reasons[:2]
    assert (asked.conclusion.term, asked.secures.source.part) == ("i <= 1", "load")
    assert {fact.source.part for fact in promised.premises} == {"source", "load"}
    assert "p <= i" in str(why)
    for found in (source().maximize("o", explain=True), source().bounds(explain=True)["o"]):
        assert {fact.term for fact in found.explanation.reasons[0].premises} == {"i <= 2", "o <= i"}
    assert pacti.refines(source(), source(), explain=True).explanation.reasons


def test_the_command_rechecks_a_certificate(python, tmp_path):
    proof = tmp_path / "proof.json"
    proof.write_text(chain().compose(certificate=True).certificate)
    python("-m", "pacti", "recheck", proof)
    python("-m", "pacti", "recheck", tmp_path / "absent.json", status=2)


def test_a_check_has_the_certificate_of_a_system_with_no_specification(tmp_path):
    path = tmp_path / "design.toml"
    path.write_text('[contract.one]\noutputs = ["o"]\nguarantee = ["o = 1"]\n[system.whole.parts]\nonly = "one"\n')
    one, whole = Design.open(path).check(certificate=True).checks
    assert one.certificate is None and '"claim":"composition"' in whole.certificate


def test_a_system_is_composed_verified_and_completed():
    assert chain().compose().guarantees == ["y = x"]
    passed = chain().verify(make(["|x| <= 1"], ["y <= 3"], ["x"], ["y"]))
    assert passed and [margin.least for margin in passed.margins] == [2]
    failed = chain().verify(make(["|x| <= 2"], [], ["x"], ["y"]))
    assert failed.violation.term.part == "second" and abs(failed.counterexample["m"]) == 4

    wanted = make(["|x| <= 0.5"], ["y = 2*x"], ["x"], ["y"])
    holed = System().add("first", AMP, {"i": "x", "o": "a"}).add("last", AMP, {"i": "b", "o": "y"})
    missing = holed.quotient(wanted)
    assert missing.bounds(["b"], at={"a": 1})["b"].max.value == 0.5
    assert holed.add("middle", missing).verify(wanted)
    assert "middle" in holed.to_dot() and "middle" in holed.to_mermaid()


def test_systems_nest_and_pass_parameters_down():
    stage = System(params={"g": 1}).add("amp", AMP, params={"k": "g/4"})
    outer = System(outputs=["m", "o"], assume=["i >= 0"])
    outer.add("amp", stage, {"o": "m"}, {"g": 2}).add("system", stage, {"i": "m"})
    for system in (outer, pickle.loads(pickle.dumps(outer))):
        assert {name: tuple(ends) for name, ends in system.compose().bounds().items()} == {
            "i": (0, 2),
            "m": (0, 1),
            "o": (0, 0.25),
        }
    assert AMP.contract(k=3).guarantees == ["o = 3*i"]


def test_pickled_systems_of_version_1_still_load():
    # Written with protocol 0. Add a file for a new version; never replace this one.
    outer, counter = pickle.loads((Path(__file__).parent / "fixtures" / "systems-v1.pickle").read_bytes())
    assert (outer.name, outer.note) == ("outer", "mine")
    assert {name: tuple(ends) for name, ends in outer.compose().bounds().items()} == {
        "x": (0, 1),
        "m": (0, 0.5),
        "p": (None, 1),
    }
    assert counter.contract().optimize("n") == 2 and counter.contract(most=4).optimize("n") == 4
    for one, unknown_version in [(outer, 5), (counter, 5)]:
        with pytest.raises(ValueError, match="later version"):
            one.__setstate__((unknown_version,))


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda: chain().add("first", AMP), "already has a part `first`"),
        (lambda: chain().add("third", AMP, {"o": "y"}).compose(), "`y`"),
        (lambda: chain().add("third", AMP, {"out": "z"}).compose(), "`out`"),
        (lambda: chain().add("third", AMP, params={"gain": 1}).compose(), "`gain`"),
        (lambda: (loop := System("loop")).add("inner", loop).compose(), "`loop`"),
        (lambda: chain().verify(), "names no specification"),
        (lambda: AMP.contract(gain=1), "`gain`"),
    ],
)
def test_wiring_faults_are_named(action, words):
    with pytest.raises(ValueError, match=words):
        action()


def test_design_files(examples):
    path = examples / "amplifier-chain.toml"
    design = Design.open(path)
    assert design.check() and System.open(path).verify()
    loud = design.with_params({"first_gain": 5})
    for copied in (loud, pickle.loads(pickle.dumps(loud))):
        [failed] = [check for check in copied.check().checks if check.outcome == "fail"]
        assert failed.name == "chain" and not failed.verdict and "does not meet" in str(failed)
    assert loud.system("chain").verify().violation.term.place.file == str(path)

    longer = System("chain").add("front", design.system("chain")).add("amp", AMP, {"i": "y"})
    assert longer.compose().outputvars == [pacti.Var("o")]
    with pytest.raises(ValueError, match="cannot be changed"):
        design.system("chain").add("more", AMP)
