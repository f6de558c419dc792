"""Threads, signals and panics."""

import random
import signal
import threading
import time

import pytest

import pacti
from pacti import _native

make = pacti.IoContract.from_strings


def endless_projection(**options):
    dice, names = random.Random(0), [f"x{n}" for n in range(40)]
    rows = [" + ".join(f"({dice.randint(-99, 99)})*{x}" for x in names) + " <= 100" for _ in range(150)]
    parts = [make([], rows, [], names, simplify=False), make([], [], names[:25], [])]
    return pacti.compose(parts, max_rows=10**9, **options)


def endless_search(**options):
    sorts = dict.fromkeys("xyz", "int")
    make([], ["x^3 + y^3 + z^3 = 114"], [], [*sorts], simplify=False, sorts=sorts).check_consistent(**options)


@pytest.mark.parametrize("work", [endless_projection, endless_search])
def test_another_thread_runs_and_ctrl_c_stops_the_work(work):
    # The timer's thread can fire only if the GIL is free. If either half fails, the work ends as undecided.
    timer = threading.Timer(1, signal.raise_signal, [signal.SIGINT])
    previous, start = signal.signal(signal.SIGINT, signal.default_int_handler), time.monotonic()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            timer.start()
            work(timeout=60)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert caught.value.__context__ is None and time.monotonic() - start < 60
    assert square() == 4


def square():
    return make(["|x| <= 2"], ["y = x*x"], ["x"], ["y"]).optimize("y")


@pytest.mark.skipif(not hasattr(_native, "panic"), reason="only a debug build can be made to panic")
@pytest.mark.parametrize("apart", [False, True])
def test_a_panic_is_an_ordinary_exception(apart):
    with pytest.raises(pacti.utils.errors.InternalError, match="as asked"):
        _native.panic(apart)
    assert square() == 4
