"""Testing a Python function against a contract."""

import math
import os
import pickle
import signal
import threading
import time

import pytest
from pint import Quantity

import pacti

make = pacti.IoContract.from_strings
DOUBLER = make(["0 <= i <= 9"], ["|o - 2*i| <= 0.01"], ["i"], ["o"], name="doubler")
PEAK = make(["0 <= i <= 9"], ["o = max(i, prev(i, 0))"], ["i"], ["o"])


def double(given):
    return {"o": 2 * given["i"]}


def clipped(given):
    return {"o": min(2 * given["i"], 7)}


def inputs_of(**keywords):
    seen = []
    assert DOUBLER.test(lambda given: seen.append(given["i"]) or double(given), **keywords)
    return seen


def test_the_seed_decides_the_inputs():
    assert len(inputs_of()) == 200 and {0, 9} <= set(inputs_of())
    assert inputs_of(seed=3, cases=30) == inputs_of(seed=3, cases=30) != inputs_of(seed=4, cases=30)


def test_a_failure_is_shrunk_and_can_be_replayed():
    report = DOUBLER.test(clipped)
    failure = report.failure
    assert not report and (failure.kind, failure.input, failure.output) == ("broke", {"i": 4}, {"o": 7})
    assert (failure.terms[0].written, failure.breaches[0].excess) == ("|o - 2*i| <= 0.01", 0.99)
    assert failure.is_repeatable and failure.exception is None and "`doubler` broke its guarantee" in repr(report)
    assert not DOUBLER.test(clipped, replay=failure.input) and DOUBLER.test(clipped, replay={"i": 1}).cases == 1
    assert pickle.loads(pickle.dumps(report)) == report
    with pytest.raises(ValueError, match="nothing is owed"):
        DOUBLER.test(clipped, replay={"i": 10})


def test_an_exception_is_a_failure():
    failure = DOUBLER.test(lambda given: {"o": 2 * given["i"] + 0 * math.sqrt(5 - given["i"])}).failure
    assert (failure.kind, failure.input) == ("died", {"i": 6})
    assert isinstance(failure.exception, ValueError) and "it raised ValueError at test_testing.py:" in failure.message


@pytest.mark.parametrize("answer", [None, {}, {"o": math.nan}, {"o": None}, {"o": "high"}])
def test_an_answer_with_no_value_never_passes(answer):
    assert DOUBLER.test(lambda given: answer).failure.kind == "rubbish"


def test_a_misuse_is_refused():
    with pytest.raises(TypeError, match="must return a dictionary"):
        DOUBLER.test(lambda given: 2 * given["i"])
    for arguments in [{}, {"function": 3}, {"function": double, "make": lambda: double}]:
        with pytest.raises(TypeError, match="either a function"):
            DOUBLER.test(**arguments)
    with pytest.raises(ValueError, match="at least 1"):
        DOUBLER.test(double, cases=0)
    with pytest.raises(ValueError, match="expected a whole number"):
        DOUBLER.test(double, seed=-1)
    with pytest.raises(ValueError, match="not over time"):
        DOUBLER.test(double, steps=3)
    with pytest.raises(ValueError, match="`make=`"):
        PEAK.test(double)


def test_floats_need_a_tolerance_and_fractions_do_not():
    third = make(["1 <= i <= 2"], ["3*o = i"], ["i"], ["o"])
    assert "`tolerance=1e-9`" in repr(third.test(lambda given: {"o": given["i"] / 3}))
    assert third.test(lambda given: {"o": given["i"] / 3}, tolerance=1e-9)
    assert third.test(lambda given: {"o": given.exact["i"] / 3})


def test_units_modes_and_sorts():
    radio = make(
        ["3 V <= v <= 3.6 V", "1 <= n <= 4"],
        ["mode = sleep => i <= 1 mA", "i <= 100 mA", "echo = on"],
        ["v", "mode", "n", "on"],
        ["i", "echo"],
        units={"v": "V", "i": "mA"},
        sorts={"mode": ["sleep", "send"], "n": "int", "on": "bool", "echo": "bool"},
    )

    def drawing(asleep):
        def function(given):
            assert [type(given[name]) for name in ("v", "mode", "n", "on")] == [float, str, int, bool]
            assert given.units == {"v": "V"}
            return {"i": asleep if given["mode"] == "sleep" else Quantity(0.1, "A"), "echo": given["on"]}

        return function

    assert radio.test(drawing("900 uA"), cases=20)
    failure = radio.test(drawing(Quantity(0.002, "A")), cases=20).failure
    assert (failure.input["mode"], failure.output["i"], failure.breaches[0].unit) == ("sleep", 2, "mA")
    assert not radio.test(drawing(2), replay=failure.input)


class Peak:
    last = 0

    def __call__(self, given):
        highest = max(self.last, given["i"])
        self.last = given["i"]
        return {"o": highest}


class NeverForgets(Peak):
    def __call__(self, given):
        self.last = max(self.last, given["i"])
        return {"o": self.last}


def test_over_time_each_sequence_has_a_fresh_component():
    report = PEAK.test(make=Peak, cases=10, steps=5)
    assert (report.passed, report.cases, report.steps) == (True, 10, 5)
    failure = PEAK.test(make=NeverForgets).failure
    assert failure.sequence == [{"i": 1}, {"i": 0}, {"i": 0}] and failure.trace[-1] == {"i": 0, "o": 1}
    assert not PEAK.test(make=NeverForgets, replay=failure.sequence)
    assert isinstance(PEAK.test(make=lambda: 1 / 0).failure.exception, ZeroDivisionError)


def test_a_system_blames_the_part():
    amp = pacti.Component(inputs=["i"], outputs=["o"], assume=["|i| <= 8"], guarantee=["o = 2*i"])
    chain = pacti.System().add("first", amp, {"o": "m"}).add("second", amp, {"i": "m"})
    assert chain.test(lambda given: {"o": 4 * given["i"]}, tolerance=1e-9)
    failure = chain.test(lambda given: {"m": 2 * given["i"], "o": 5 * given["i"]}, tolerance=1e-9).failure
    assert {term.part for term in failure.terms} == {"second"}


@pytest.mark.parametrize("function", [double, lambda given: time.sleep(60)])
def test_ctrl_c_stops_a_long_test_and_a_function_that_hangs(function):
    timer = threading.Timer(0.3, signal.pthread_kill, [threading.get_ident(), signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            DOUBLER.test(function, cases=10**12, timeout=60)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert DOUBLER.test(double, cases=3)


def test_a_time_limit_is_undecided():
    with pytest.raises(pacti.UndecidedError):
        DOUBLER.test(double, cases=10**12, timeout=0.1)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_the_function_may_use_pacti_and_fork():
    thread = threading.current_thread()

    def function(given):
        assert threading.current_thread() is thread and DOUBLER.test(double, cases=2)
        child = os.fork()
        if child == 0:
            os._exit(0)
        os.waitpid(child, 0)
        return double(given)

    assert DOUBLER.test(function, cases=2)
