"""The missing part of a system over time."""

import pacti


def test_the_first_stages_get_what_is_left_of_a_delay():
    latency = pacti.IoContract.from_strings([], ["y = delay(x, 3, 0)"], ["x"], ["y"])
    register = pacti.IoContract.from_strings([], ["y = prev(m, 0)"], ["m"], ["y"])
    assert "m = delay(x, 2, 0)" in str(pacti.quotient(latency, register))
