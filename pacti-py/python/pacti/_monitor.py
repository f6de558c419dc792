"""Judging logs against contracts and systems."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _native
from ._columns import log_columns
from ._explanation import Citation, Json
from ._results import Behaviour, _float, _fraction
from ._tables import frame
from ._types import Number, Options

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Breach:
    """One row in which a term is broken."""

    #: Counted from one. In a file it is the line.
    row: int
    #: By how much, with no tolerance taken off; None for truth values, and for a term with a wire that is not logged.
    exact_excess: Fraction | None
    #: The values of the term's variables; over time also of its look-backs, under names such as ``prev(x)``.
    values: Behaviour
    #: The unit of the excess, if it has one.
    unit: str | None = None

    @property
    def excess(self) -> float | None:
        """`exact_excess` as a float."""
        return _float(self.exact_excess)

    @classmethod
    def _read(cls, breach: Json) -> Breach:
        values = Behaviour(breach["values"], breach.get("units"))
        return cls(breach["row"], _fraction(breach["excess"]), values, breach.get("unit"))


@dataclass(frozen=True)
class Finding:
    """All the breaches of one term that have the same blame."""

    #: `component`, `group`, `environment`, `design`, `tolerance`, `unknown`, or `upstream` for a consequence.
    blame: str
    term: Citation
    #: In how many rows.
    count: int
    #: The first few.
    first: list[Breach]
    #: The first with the greatest excess.
    worst: Breach
    last_row: int
    #: The parts that the log cannot tell apart, if the blame is on several.
    suspects: tuple[str, ...] = ()
    #: The missing wire that would best tell who is at fault, if that is in doubt for lack of one.
    wire_to_log: str | None = None

    @classmethod
    def _read(cls, found: Json) -> Finding:
        first = [Breach._read(one) for one in found["first"]]
        worst = Breach._read(found["worst"])
        term = Citation._read(found["term"])
        suspects = tuple(found.get("suspects", ()))
        wire_to_log = found.get("wire_to_log")
        return cls(found["blame"], term, found["count"], first, worst, found["last_row"], suspects, wire_to_log)


class Findings(list[Finding]):
    """The broken terms of a log."""

    def to_frame(self) -> DataFrame:
        """A data frame of pandas, with a row for each. `excess` is that of the worst row, in `unit`."""
        columns: dict[str, type] = {"blame": str, "part": str, "role": str, "id": str, "term": str, "count": int}
        columns |= {"first_row": int, "last_row": int, "worst_row": int, "excess": float, "unit": str}
        columns |= {"suspects": str, "wire_to_log": str}

        def row(one: Finding) -> tuple[Any, ...]:
            what = one.blame, one.term.part, one.term.role, one.term.id, one.term.term, one.count
            where = one.first[0].row, one.last_row, one.worst.row
            return *what, *where, one.worst.excess, one.worst.unit, ", ".join(one.suspects) or None, one.wire_to_log

        return frame(columns, map(row, self))


@dataclass(frozen=True)
class Gap:
    """The cells of one variable that have no usable value, such as NaN. Their rows do not pass."""

    name: str
    #: What is wrong with the first.
    problem: str
    #: The row of the first.
    row: int
    count: int
    #: Over time `name` can be a term. This is then the wire that it needs and the log lacks, if there is one.
    wire_to_log: str | None = None


@dataclass(frozen=True, kw_only=True)
class Unexercised:
    """A guarantee over time that the log did not put to the test, in whole or in part."""

    term: Citation
    #: The condition that never held while it was owed. None if the guarantee itself never bound.
    premise: str | None

    @classmethod
    def _read_all(cls, found: Json) -> tuple[Unexercised, ...]:
        listed = found.get("unexercised", ())
        return tuple(cls(term=Citation._read(one["term"]), premise=one["premise"]) for one in listed)


@dataclass(frozen=True, kw_only=True)
class Skipped:
    """The rows of a file that were not judged, for one reason."""

    #: ``preamble``, ``units``, ``requested``, ``empty``, ``comment`` or ``header``.
    reason: str
    #: The line of the first.
    row: int
    count: int


@dataclass(frozen=True, repr=False)
class Summary:
    """What a monitor found. It prints in words, and is true when every row is complete and breaks nothing."""

    rows: int
    #: How many rows break a term.
    failed_rows: int
    #: How many others have a gap.
    incomplete_rows: int
    #: The broken terms, causes first.
    findings: Findings
    gaps: list[Gap]
    #: How the log was read, where that is not plain.
    notes: list[str]
    _wording: str
    #: The rows of a file that were not judged, besides its header.
    skipped: tuple[Skipped, ...] = ()
    #: How many of the incomplete rows a solver gave up on, as it sought values for the wires that the log lacks.
    undecided_rows: int = 0
    #: Over time, what the log did not test. That does not keep it from passing.
    unexercised: tuple[Unexercised, ...] = ()

    @property
    def skipped_rows(self) -> int:
        """How many rows of a file were not judged. They are not among `rows`."""
        return sum(one.count for one in self.skipped)

    @property
    def passed(self) -> bool:
        """Whether every row is complete and breaks nothing."""
        return not (self.failed_rows or self.incomplete_rows)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self._wording


def judge(
    subject: _native.Contract | tuple[_native.Design, str], log: Any, tolerance: Number | str, options: Options
) -> Summary:
    """The summary of a log."""
    answer, wording = _native.monitor(
        subject, log if isinstance(log, str | os.PathLike) else log_columns(log), tolerance, options
    )
    found = json.loads(answer)
    findings = Findings(map(Finding._read, found["findings"]))
    gaps = [Gap(one["name"], one["problem"], one["row"], one["count"], one.get("wire_to_log")) for one in found["gaps"]]
    skipped = tuple(Skipped(reason=one["reason"], row=one["row"], count=one["count"]) for one in found["skipped"])
    counts = found["rows"], found["failed_rows"], found["incomplete_rows"]
    unexercised = Unexercised._read_all(found)
    return Summary(*counts, findings, gaps, found["notes"], wording, skipped, found["undecided_rows"], unexercised)
