"""The warning that a divisor can be zero."""

import pacti


def test_ranges_and_verdicts_warn_of_a_zero_divisor():
    pump = pacti.IoContract.from_strings([], ["flow = volume/time"], ["volume", "time"], ["flow"])
    for answer in (pump.bounds(["flow"])["flow"], pump.maximize("flow")):
        [warning] = answer.remarks
        assert (warning.kind, warning.is_warning, warning.behaviour["time"]) == ("zero_divisor", True, 0)
    assert not pump.maximize("flow", at={"time": 2}).remarks
    assert {remark.kind for remark in pacti.refines(pump, pump).remarks} == {"zero_divisor"}
