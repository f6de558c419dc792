"""How the amount of a violation stands to the worst there is."""

import pytest

import pacti
from pacti.contracts import PolyhedralIoContract
from pacti.utils.errors import UnmetError


@pytest.mark.parametrize(
    ("given", "worst_case", "bound"),
    [("p <= 9", "attained", None), ("p < 9", "approached", 4), ("p >= 0", "unbounded", None)],
)
def test_a_no_and_a_refusal_say_whether_the_worst_is_attained(given: str, worst_case: str, bound: int | None) -> None:
    source = PolyhedralIoContract.from_strings([], [given], [], ["p"])
    violation = pacti.refines(source, PolyhedralIoContract.from_strings([], ["p <= 5"], [], ["p"])).violation
    assert violation is not None
    assert (violation.worst_case, violation.exact_excess_bound) == (worst_case, bound)

    with pytest.raises(UnmetError) as refusal:
        source.compose(PolyhedralIoContract.from_strings(["p <= 5"], [], ["p"], []))
    assert (refusal.value.worst_case, refusal.value.exact_excess_bound) == (worst_case, bound)
