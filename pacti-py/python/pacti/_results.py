"""What operations return, read from the JSON that the command line also prints."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from ._compliance import Compliance, Obligation, compliance_frame
from ._explanation import Citation, Explanation, Json
from ._numbers import nearest, read
from ._tables import Displayed, frame

if TYPE_CHECKING:
    from pandas import DataFrame

    from . import _native
    from .utils.errors import PactiError


def read_answer(answer: _native._Answer) -> Json:
    """The JSON of an answer, with what the native module sends beside it."""
    return with_evidence(json.loads(answer[0]), answer)


def with_evidence(found: Json, answer: _native._Answer) -> Json:
    """`found`, with the wording of the answer's explanation, its certificate and its texts."""
    return {**found, "wording": answer[1], "certificate": answer[2], "texts": answer[3]}


def _fraction(text: str | None) -> Fraction | None:
    return None if text is None else read(text)


def _float(number: Fraction | None) -> float | None:
    return None if number is None else nearest(number)


def _suffix(unit: str | None) -> str:
    """What follows a number that is in `unit`."""
    return "" if unit is None else f" {unit}"


class Behaviour(Mapping[str, Any]):
    """A value for each of some variables, by name or by `Var`.

    Its values are floats, truth values and the names of modes. Given back to Pacti, it counts with its exact values
    and its units.
    """

    _units: Mapping[str, str] = MappingProxyType({})

    def __init__(self, texts: Mapping[str, str | bool], units: Mapping[str, str] | None = None) -> None:
        self._exact = {name: self._read(text) for name, text in texts.items()}
        #: The variables whose values are irrational, so that even `exact` is only close.
        self.approximate = frozenset(name for name, text in texts.items() if str(text).startswith("≈"))
        if units:
            self._units = {name: unit for name, unit in units.items() if name in texts}

    @staticmethod
    def _read(text: str | bool) -> Fraction | bool | str:
        if text in (True, "true"):
            return True
        if text in (False, "false"):
            return False
        spelt = str(text).lstrip("≈")
        is_mode = spelt[:1].isidentifier()
        return spelt if is_mode else read(spelt)

    @property
    def exact(self) -> Mapping[str, Any]:
        """The values, with fractions in place of floats."""
        return MappingProxyType(self._exact)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each value that has one."""
        return dict(self._units)

    def __getitem__(self, var: object) -> Any:
        value = self._exact[str(var)]
        return nearest(value) if isinstance(value, Fraction) else value

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def __len__(self) -> int:
        return len(self._exact)

    def __repr__(self) -> str:
        entries = (f"{name!r}: {value!r}{_suffix(self._units.get(name))}" for name, value in self.items())
        return f"{{{', '.join(entries)}}}"


def _behaviour(holder: Json, key: str) -> Behaviour | None:
    """The values under `key`, in the units that stand beside them."""
    return None if holder.get(key) is None else Behaviour(holder[key], holder.get("units"))


def _trace(holder: Json) -> list[Behaviour]:
    return [Behaviour(step, holder.get("units")) for step in holder.get("trace", ())]


@dataclass(frozen=True)
class Remark:
    """A warning or a note about a result."""

    #: Such as `unimplementable`, `vacuous`, `interfaces`, `choice` or `not_tightest`.
    kind: str
    message: str
    #: Whether it casts doubt on the design, and is not just information.
    is_warning: bool
    #: The input that a warning is about.
    behaviour: Behaviour | None = field(repr=False)
    #: Over time, the run that a warning is about: the wires at each step from 0. At a dead end there are only inputs.
    trace: Sequence[Behaviour] = field(default=(), repr=False)

    @classmethod
    def _read_all(cls, answer: Json) -> list[Remark]:
        return [
            cls(one["kind"], one["message"], key == "warnings", _behaviour(one, "behaviour"), _trace(one) or ())
            for key in ("warnings", "notes")
            for one in answer.get(key, ())
        ]

    def __str__(self) -> str:
        return f"{'warning' if self.is_warning else 'note'}: {self.message}"


@dataclass(frozen=True)
class Violation:
    """A term that does not follow from what is known, and a behaviour that shows it."""

    message: str = field(repr=False)
    term: Citation
    #: The known terms that come closest to securing it.
    closest: list[Citation]
    behaviour: Behaviour
    #: By how much the behaviour breaks the term, in a theory that measures that.
    exact_excess: Fraction | None
    #: `"attained"` if no behaviour breaks it by more, or else `"approached"`, `"unbounded"` or `"unknown"`.
    worst_case: str | None = None
    #: The amount that is approached, if one is.
    exact_excess_bound: Fraction | None = None
    #: Over time, a shortest run that fails: the wires at each step from 0. It is empty for a static design.
    trace: Sequence[Behaviour] = field(default=(), repr=False)
    #: The unit of the excess, if it has one.
    unit: str | None = None

    @property
    def excess(self) -> float | None:
        """`exact_excess` as a float."""
        return _float(self.exact_excess)

    @classmethod
    def _read(cls, answer: Json) -> Violation:
        reason = answer["violation"]
        term = Citation._read(reason["term"])
        closest = Citation._read_all(reason, "closest")
        return cls(
            reason["message"],
            term,
            closest,
            Behaviour(answer["counterexample"], answer.get("units")),
            _fraction(reason.get("excess")),
            reason.get("worst_case"),
            _fraction(reason.get("excess_bound")),
            _trace(answer) or (),
            reason.get("unit"),
        )

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Margin:
    """The room that is left on a guarantee."""

    term: Citation
    #: The least by which a behaviour is inside it; None where the theory does not measure that.
    exact_least: Fraction | None
    #: Over time, where the least is not known: a margin that is proved for all steps. The least may be greater.
    exact_at_least: Fraction | None = None
    #: The unit of the margin, if it has one.
    unit: str | None = None

    @property
    def at_least(self) -> float | None:
        """`exact_at_least` as a float."""
        return _float(self.exact_at_least)

    @classmethod
    def _read(cls, found: Json) -> Margin:
        return cls(
            Citation._read(found), _fraction(found["least"]), _fraction(found.get("at_least")), found.get("unit")
        )

    @property
    def least(self) -> float | None:
        """`exact_least` as a float."""
        return _float(self.exact_least)


class Margins(list[Margin]):
    """The room that is left on each guarantee."""

    def to_frame(self) -> DataFrame:
        """A data frame of pandas, with a row for each. Its numbers are floats, in `unit`."""
        columns: dict[str, type] = {"part": str, "id": str, "term": str, "written": str}
        columns |= {"least": float, "at_least": float, "unit": str}

        def row(one: Margin) -> tuple[Any, ...]:
            return one.term.part, one.term.id, one.term.term, one.term.written, one.least, one.at_least, one.unit

        return frame(columns, map(row, self))


@dataclass(frozen=True, kw_only=True)
class Invariant:
    """What was found to hold for ever, so that a system over time meets its specification."""

    message: str = field(repr=False)
    #: Constraints on the wires and the parts' definitions, as exact text. There are none if none were needed.
    terms: list[str]
    #: The step from which they hold.
    from_step: int
    #: How many steps in a row the induction assumes, to prove the next.
    induction_steps: int

    @classmethod
    def _read(cls, found: Json | None) -> Invariant | None:
        if found is None:
            return None
        return cls(**{key: found[key] for key in ("message", "terms", "from_step", "induction_steps")})

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, repr=False)
class Verdict(Displayed):
    """Yes, or no with the reason. It is true exactly when the answer is yes."""

    violation: Violation | None
    #: After a system has passed, the room that is left on each guarantee of the specification.
    margins: Margins
    remarks: list[Remark]
    #: Why the answer is yes, if `explain=True` asked for that.
    explanation: Explanation | None
    #: The proof of a yes for `pacti recheck`, if `certificate=True` asked for it.
    certificate: str | None
    #: After a yes over time, what was found to hold for ever.
    invariant: Invariant | None = None
    #: For a system, each guarantee of the specification and then each assumption of each part, whatever the answer.
    compliance: Compliance = field(default=Compliance())

    @property
    def trace(self) -> list[Behaviour]:
        """After a no over time, a shortest run that fails: the wires at each step from 0. Otherwise it is empty."""
        return [] if self.violation is None else [*self.violation.trace]

    @property
    def holds(self) -> bool:
        """Whether the answer is yes."""
        return self.violation is None

    @property
    def counterexample(self) -> Behaviour | None:
        """A behaviour that shows why the answer is no."""
        return None if self.violation is None else self.violation.behaviour

    @classmethod
    def _read(cls, answer: Json) -> Verdict:
        violation = Violation._read(answer) if "violation" in answer else None
        margins = Margins(map(Margin._read, answer.get("margins", ())))
        remarks = Remark._read_all(answer)
        invariant = Invariant._read(answer.get("invariant"))
        compliance = Compliance(map(Obligation._read, answer.get("compliance", ())))._with_texts(answer["texts"])
        explanation = Explanation._read(answer)
        verdict = cls(violation, margins, remarks, explanation, answer["certificate"], invariant, compliance)
        return verdict._with_texts(answer["texts"])

    def _other_failures(self) -> list[Obligation]:
        """All that does not hold, unless that is just what the violation says."""
        unmet = [one for one in self.compliance if one.outcome != "pass"]
        return unmet if len(unmet) > 1 else []

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        lines = ["yes" if self.holds else f"no: {self.violation}"]
        for one in self.margins:
            if one.least is not None:
                lines.append(f"  margin {one.least:g}{_suffix(one.unit)} on `{one.term.term}`")
            elif one.at_least is not None:
                lines.append(f"  margin at least {one.at_least:g}{_suffix(one.unit)} on `{one.term.term}`")
        lines += [f"  {one}" for one in self._other_failures()]
        if self.invariant is not None:
            lines.append(f"  {self.invariant}".replace("\n", "\n  "))
        return "\n".join([*lines, *map(str, self.remarks)])


@dataclass(frozen=True, repr=False)
class Optimum:
    """One end of the range of an expression."""

    #: None if the expression is unbounded.
    exact_value: Fraction | None
    #: Whether a behaviour reaches the value, which may otherwise only be approached.
    attained: bool
    #: Such a behaviour. `maximize` and `minimize` give it; `bounds` does not.
    point: Behaviour | None
    #: False if a search over integers stopped before it could prove its best point optimal.
    proved: bool
    #: Why no behaviour does better, if `explain=True` asked for that.
    explanation: Explanation | None
    #: Warnings, such as that a divisor can be zero. For the ends of a range, they are in its `Bounds`.
    remarks: Sequence[Remark] = field(default=(), compare=False)
    #: The unit of the value, if it has one.
    unit: str | None = None

    @property
    def value(self) -> float | None:
        """`exact_value` as a float."""
        return _float(self.exact_value)

    @classmethod
    def _read(cls, answer: Json) -> Optimum:
        point = _behaviour(answer, "point")
        proved = answer.get("proved", True)
        remarks = Remark._read_all(answer)
        value = _fraction(answer["value"])
        return cls(value, answer["attained"], point, proved, Explanation._read(answer), remarks, answer.get("unit"))

    def __repr__(self) -> str:
        if self.exact_value is None:
            return "unbounded"
        where = "" if self.point is None else f" at {self.point}"
        value = f"{self.value}{_suffix(self.unit)}"
        return f"{value}{where}{'' if self.attained else ' (approached)'}{'' if self.proved else ' (not proved)'}"


@dataclass(frozen=True, repr=False)
class Bounds:
    """The range of an expression. It unpacks into two floats, with None for an unbounded side."""

    min: Optimum
    max: Optimum
    #: Why the expression stays within them, if `explain=True` asked for that.
    explanation: Explanation | None
    #: Warnings, such as that a divisor can be zero.
    remarks: Sequence[Remark] = field(default=(), compare=False)

    @property
    def unit(self) -> str | None:
        """The unit of both ends, if they have one."""
        return self.min.unit

    @classmethod
    def _read_each(cls, answers: Iterable[Json]) -> dict[str, Bounds]:
        """The one range in each answer, by its expression."""
        ranges = {}
        for answer in answers:
            [found] = answer["bounds"]
            low, high = (Optimum._read(found[end] | {"unit": found.get("unit")}) for end in ("min", "max"))
            ranges[found["expression"]] = cls(low, high, Explanation._read(answer), Remark._read_all(answer))
        return ranges

    def __iter__(self) -> Iterator[float | None]:
        return iter((self.min.value, self.max.value))

    def __getitem__(self, end: int) -> float | None:
        return (self.min.value, self.max.value)[end]

    def __repr__(self) -> str:
        low = "-inf" if self.min.value is None else self.min.value
        high = "inf" if self.max.value is None else self.max.value
        opening = "[" if self.min.attained else "("
        closing = "]" if self.max.attained else ")"
        return f"{opening}{low}, {high}{closing}{_suffix(self.unit)}"


@dataclass(frozen=True)
class Check(Displayed):
    """What was found of one contract or system of a design."""

    name: str
    #: `pass`, `fail` or `undecided`.
    outcome: str
    #: What was found, in a few words.
    summary: str
    #: Why there is no verdict or composition, or why a contract is inconsistent.
    error: PactiError | None
    #: For a system that was verified against a specification.
    verdict: Verdict | None
    remarks: list[Remark]
    #: Why a system meets its specification, or composes as it does, if `explain=True` asked for that.
    explanation: Explanation | None
    #: The proof of that for `pacti recheck`, if `certificate=True` asked for it.
    certificate: str | None = field(repr=False)

    @property
    def trace(self) -> list[Behaviour]:
        """That of its verdict; empty if it has none."""
        return [] if self.verdict is None else self.verdict.trace

    @property
    def invariant(self) -> Invariant | None:
        """That of its verdict."""
        return None if self.verdict is None else self.verdict.invariant

    @property
    def compliance(self) -> Compliance:
        """That of its verdict; empty if it has none."""
        return Compliance()._with_texts(self._texts) if self.verdict is None else self.verdict.compliance

    def __str__(self) -> str:
        violation = None if self.verdict is None else self.verdict.violation
        others = [] if self.verdict is None else self.verdict._other_failures()
        details = [str(one) for one in (violation, *others, self.error, *self.remarks) if one is not None]
        return "\n".join([f"{self.outcome:<9} `{self.name}` {self.summary}", *details]).replace("\n", "\n    ")


@dataclass(frozen=True, repr=False)
class Report(Displayed):
    """The checks of a design, in the order in which it is written. It is true when all of them passed."""

    checks: list[Check]

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(check.outcome == "pass" for check in self.checks)

    def to_frame(self) -> DataFrame:
        """The obligations of all its systems, as `compliance.to_frame()` gives them, after a column `check`.

        A check can fail with no obligation to blame, as by a wiring error, so it is `passed` that gives the verdict.
        """
        obligations = compliance_frame(one for check in self.checks for one in check.compliance)
        obligations.insert(0, "check", [check.name for check in self.checks for _ in check.compliance])
        return obligations

    def to_csv(self) -> str:
        """The compliance table, as `pacti check --format csv` gives it."""
        return self._text("csv")

    def to_markdown(self) -> str:
        """The compliance table of each system, as `pacti check --format markdown` gives it."""
        return self._text("markdown")

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return "\n".join(map(str, self.checks))
