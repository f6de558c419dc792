"""Ranges over time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ._explanation import Json
from ._results import Remark, _float, _fraction, _suffix


@dataclass(frozen=True, kw_only=True)
class RangeEnd:
    """One end of a range over time."""

    #: A value that no run passes. None if there is none, or none was found.
    exact_value: Fraction | None
    #: Whether runs are shown to attain or approach the value. With no value, whether they pass every bound.
    is_tightest: bool
    #: A step at which some run attains the value, if one was found.
    attained_at: int | None

    @property
    def value(self) -> float | None:
        """`exact_value` as a float."""
        return _float(self.exact_value)


def _ends(found: Json) -> tuple[RangeEnd, RangeEnd]:
    low, high = (
        RangeEnd(exact_value=_fraction(end["value"]), is_tightest=end["tightest"], attained_at=end["attained_at"])
        for end in (found["min"], found["max"])
    )
    return low, high


@dataclass(frozen=True, repr=False, kw_only=True)
class RangeOverTime:
    """The values of an expression at all steps. It unpacks into two floats, with None for a side with no bound."""

    min: RangeEnd
    max: RangeEnd
    #: The two ends at each of the first steps that were asked for; None at a step where there is no value.
    steps: Sequence[tuple[RangeEnd, RangeEnd] | None]
    #: Warnings, such as that the parts can break an assumption, where a run then ends.
    remarks: Sequence[Remark] = field(default=(), compare=False)
    #: The unit of every end, if they have one.
    unit: str | None = None

    @classmethod
    def _read_each(cls, answer: Json) -> dict[str, RangeOverTime]:
        """Each range in the answer, by its expression."""
        remarks = Remark._read_all(answer)
        ranges = {}
        for found in answer["ranges"]:
            steps = [step and _ends(step) for step in found.get("steps", ())]
            low, high = _ends(found)
            ranges[found["expression"]] = cls(min=low, max=high, steps=steps, remarks=remarks, unit=found.get("unit"))
        return ranges

    def __iter__(self) -> Iterator[float | None]:
        return iter((self.min.value, self.max.value))

    def __repr__(self) -> str:
        low = "(-inf" if self.min.value is None else f"[{self.min.value}"
        high = "inf)" if self.max.value is None else f"{self.max.value}]"
        doubt = "" if self.min.is_tightest and self.max.is_tightest else " (may not be the tightest)"
        return f"{low}, {high}{_suffix(self.unit)}{doubt}"
