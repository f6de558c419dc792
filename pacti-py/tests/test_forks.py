"""A forked process can do all that its parent can, whatever the parent's threads were doing."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import pacti

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork"),
    pytest.mark.filterwarnings("ignore:.*fork"),
]
make = pacti.IoContract.from_strings
#: Enough parts that share no wire to be composed on several threads.
LANES = 200


def lanes():
    stage, system = make(["i <= 1"], ["o <= 2*i"], ["i"], ["o"]), pacti.System()
    for lane in range(LANES):
        system = system.add(f"p{lane}", stage, {"i": f"x{lane}", "o": f"y{lane}"})
    return len(system.compose().guarantees)


def square():
    return make(["|x| <= 2"], ["y = x*x"], ["x"], ["y"]).optimize("y")


def area():
    """The contract is polyhedral, and only the objective needs Z3."""
    return make([], ["0 <= x <= 2", "0 <= y <= 3"], [], ["x", "y"]).optimize("x*y")


def times_out(seconds=0.1):
    sorts = dict.fromkeys("xyz", "int")
    hard = make([], ["x^3 + y^3 + z^3 = 114"], [], [*sorts], simplify=False, sorts=sorts)
    with pytest.raises(pacti.UndecidedError):
        hard.check_consistent(timeout=seconds)
    return True


def everything():
    return [lanes(), square(), area(), times_out()] == [LANES, 4, 6, True]


def holds_in_a_child(check):
    child = os.fork()
    if child:
        return os.waitpid(child, 0)[1] == 0
    try:
        # A child that hangs is ended.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(120)
        os._exit(0 if check() else 1)
    finally:
        os._exit(2)


def test_a_child_and_a_grandchild():
    assert everything()
    assert holds_in_a_child(lambda: everything() and holds_in_a_child(everything))
    assert everything()


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
def test_a_pool_of_processes(method):
    assert lanes() == LANES
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(lanes).get(timeout=120) == LANES


def test_a_fork_while_other_threads_use_z3():
    stop = threading.Event()

    def keep_working(work):
        results = {work()}
        while not stop.is_set():
            results.add(work())
        return results

    with ThreadPoolExecutor() as threads:
        running = [threads.submit(keep_working, work) for work in (square, area, times_out)]
        try:
            assert all(holds_in_a_child(lambda: square() == 4) for _ in range(8))
        finally:
            stop.set()
    assert [one.result() for one in running] == [{4}, {6}, {True}]


def test_a_fork_from_another_thread():
    with ThreadPoolExecutor(1) as threads:
        assert threads.submit(square).result() == 4
        assert threads.submit(holds_in_a_child, everything).result()


def test_a_fork_from_a_signal_handler_during_an_operation():
    results = []
    previous = signal.signal(signal.SIGUSR1, lambda *_: results.append(holds_in_a_child(lambda: square() == 4)))
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGUSR1])
    try:
        timer.start()
        assert times_out(seconds=1)
        timer.join()
    finally:
        signal.signal(signal.SIGUSR1, previous)
    assert results == [True]
