"""Contracts over time."""

import copy
import pickle
import signal
import threading

import pytest

import pacti

make = pacti.IoContract.from_strings


def store():
    define = {"kept": "0.5*prev(kept, 0) + prev(x, 0)", "isFull": "kept > 5"}
    return make(["x >= 0"], ["y = kept", "not isFull"], ["x"], ["y"], define=define, delayed=["y"], name="store")


def at_most(limit):
    return make(["x = 1"], [f"y <= {limit}"], ["x"], ["y"])


def test_a_no_has_a_trace_and_a_yes_an_invariant():
    no = pacti.refines(store(), at_most(1.2))
    assert not no and no.invariant is None
    assert [step["y"] for step in no.trace] == [0, 1, 1.5]
    assert no.trace[-1] == no.counterexample
    yes = pacti.refines(store(), at_most(2))
    assert yes and yes.trace == [] and "proved for all steps" in repr(yes)
    assert all(isinstance(term, str) for term in yes.invariant.terms)


def test_a_system_of_components():
    lag = pacti.Component(
        inputs=["i"], outputs=["o"], params={"n": 1}, define={"old": "delay(i, n, 0)"}, guarantee=["o = old"]
    )
    line = pacti.System().add("a", lag, {"i": "x", "o": "m"}, {"n": 2}).add("b", lag, {"i": "m", "o": "y"})
    for system in line, pickle.loads(pickle.dumps(line)):
        assert [step["y"] for step in system.verify(at_most(0)).trace] == [0, 0, 0, 1]
        assert system.verify(at_most(1)).invariant is not None
    assert lag.contract(n=3).definitions == {"old": "delay(i, 3, 0)"}


def test_a_design(examples):
    design = pickle.loads(pickle.dumps(pacti.Design.open(examples / "over-time" / "watchdog.toml")))
    assert design.check("guard").checks[0].invariant is not None
    [late] = design.with_params({"lag": 3}).check("guard").checks
    assert len(late.trace) == 7 and late.trace[-1]["safe"] is False


def test_it_survives_every_way_of_saving(tmp_path):
    original = make([], ["y = n"], [], ["y"], define={"n": "prev(n, 0) + 1"}, sorts={"n": "int"}, delayed=["y"])
    assert original.to_dict()["sorts"] == {"n": "int"}
    pacti.write_contracts_to_file([original], ["c"], tmp_path / "c.toml")
    [[from_file], _] = pacti.read_contracts_from_file(tmp_path / "c.toml")
    from_dict = pacti.IoContract.from_dict(original.to_dict())
    for again in from_file, from_dict, pickle.loads(pickle.dumps(original)), copy.deepcopy(original):
        assert type(again) is pacti.ContractOverTime and again == original and hash(again) == hash(original)
    assert original != store() and original != at_most(1) and at_most(1) != original
    assert pickle.loads(pickle.dumps(store())).name == "store"


def test_only_a_component_that_an_older_reader_would_misread_has_the_later_version():
    assert pacti.Component(inputs=["i"]).__getstate__()[0] == 1
    assert pickle.loads(pickle.dumps(pacti.Component(inputs=["i"]))).contract().inputvars == [pacti.Var("i")]
    assert pacti.Component(outputs=["o"], delayed=["o"]).__getstate__()[0] == 2


def test_joining_and_renaming():
    other = make([], ["z = kept"], ["x"], ["z"], define={"kept": "prev(x, 0)"})
    assert store().merge(other).definitions["kept_2"] == "prev(x, 0)"
    modes = [
        make([sign], [f"y = prev({value}, 0)"], ["x"], ["y"]) for sign, value in [("x < 0", "-x"), ("x >= 0", "x")]
    ]
    assert pacti.conjoin(modes).refines(at_most(1))
    renamed = store().rename({"y": "kept"})
    assert renamed.delayed == ["kept"] and "kept = kept_2" in renamed.guarantees
    assert store().rename_variable("x", "u").inputvars == [pacti.Var("u")]


def test_it_is_shown_with_its_definitions():
    assert "delayed    y" in repr(store()) and str(store()) == repr(store())
    latex = store()._repr_latex_()
    assert r"\mathrm{prev}" in latex and r"\mathit{isFull}" in latex


def test_a_static_definition_is_written_out():
    amp = pacti.PolyhedralIoContract.from_strings([], ["y = twice"], ["x"], ["y"], define={"twice": "2*x"})
    assert not amp.is_over_time and amp.guarantees == ["y = 2*x"]
    assert {str(var) for var in amp.g.vars} == {"x", "y"}
    assert pickle.loads(pickle.dumps(amp)) == amp


@pytest.mark.parametrize("kind", [pacti.PolyhedralIoContract, pacti.PolyhedralIoContractCompound, pacti.SmtIoContract])
def test_the_classes_of_one_theory_are_static(kind):
    for guarantee, delayed in [("y = prev(x, 0)", []), ("once(y > x)", []), ("y = 0", ["y"])]:
        with pytest.raises(pacti.IncompatibleArgsError, match="is static"):
            kind.from_strings([], [guarantee], ["x"], ["y"], delayed=delayed)


def test_what_is_about_one_step_is_refused(tmp_path):
    for use in [
        lambda: store().a,
        lambda: store().simplify(),
        lambda: store().check_behaviour({"x": 0, "y": 0}),
        lambda: pacti.write_contracts_to_file([store()], ["c"], tmp_path / "c.json"),
    ]:
        with pytest.raises(pacti.IncompatibleArgsError, match="over time"):
            use()


def test_suspect_text_in_a_definition_is_warned_of():
    with pytest.warns(pacti.InputWarning):
        make([], ["y = prev(v, 0)"], [], ["y"], define={"v": "5 +- 0.1"})


def endless_search(**options):
    """The first failure is a trillion steps away."""
    count = make([], ["y = prev(y, 0) + x"], ["x"], ["y"])
    return pacti.refines(count, at_most(10**12), max_rows=10**9, max_choices=10**9, **options)


def test_a_limit_says_how_far_no_run_fails():
    with pytest.raises(pacti.UndecidedError) as caught:
        endless_search(timeout=1)
    assert caught.value.safe_steps is not None


def test_ctrl_c_stops_the_search():
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            endless_search(timeout=60)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


def test_a_composition_hides_state_and_takes_a_window():
    def means(noise):
        return [make([], [f"|2*{o} - {i} - prev({i}, 0)| <= {noise}"], [i], [o]) for i, o in ("xm", "my")]

    with pytest.warns(pacti.NotTightestWarning):
        narrow, wide = (pacti.compose(means(1), window=window) for window in (1, 2))
    assert pacti.refines(wide, narrow) and not pacti.refines(narrow, wide)
