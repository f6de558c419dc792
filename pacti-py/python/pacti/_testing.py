"""Testing a Python function against a contract or a system."""

from __future__ import annotations

import json
import os
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._columns import row_cells
from ._explanation import Citation, Json
from ._monitor import Breach, Unexercised
from ._results import Behaviour
from ._types import Number, Options, Values

#: It takes the inputs by name, and gives the outputs by name.
Function = Callable[[Behaviour], Values | None]
#: How many cases are tried unless the user says.
CASES = 200


class _Inputs(Behaviour):
    """A behaviour in which a variable of the sort `int` is an `int`, as a function expects."""

    def __init__(self, texts: Mapping[str, str | bool], units: Mapping[str, str], whole: frozenset[str]) -> None:
        super().__init__(texts, units)
        self._whole = whole

    def __getitem__(self, var: object) -> Any:
        return int(self._exact[str(var)]) if str(var) in self._whole else super().__getitem__(var)


@dataclass(frozen=True, kw_only=True)
class Failure:
    """An input on which a function fails."""

    #: `broke` if it broke a guarantee, `died` if it raised, or `rubbish` if an output is missing or is no value.
    kind: str
    message: str = field(repr=False)
    #: The simplest such input that was found. Over time, the last of `sequence`.
    input: Behaviour
    #: The input on which it first failed.
    original: Behaviour = field(repr=False)
    #: Its answer, if it broke a guarantee.
    output: Behaviour | None
    #: The terms that it broke, and for each by how much.
    terms: list[Citation] = field(repr=False)
    breaches: list[Breach] = field(repr=False)
    #: What it raised, with its traceback.
    exception: Exception | None = field(compare=False)
    #: Whether it fails again from a fresh start. If not, it has state or is not deterministic.
    is_repeatable: bool
    #: Over time, the inputs from a fresh start to the fault, and the same with the answers. Otherwise they are empty.
    sequence: list[Behaviour] = field(repr=False)
    trace: list[Behaviour] = field(repr=False)

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, repr=False, kw_only=True)
class TestReport:
    """How a test came out. It prints in words, and is true when every answer was right."""

    # This keeps pytest from taking the class for a group of tests.
    __test__ = False

    seed: int
    #: How many were tried, up to the first failure. Over time, each is a sequence.
    cases: int
    #: How many steps each sequence was to have; None for a static contract.
    steps: int | None
    #: The first failure, shrunk.
    failure: Failure | None
    #: If a test over time passed, what no sequence put to the test.
    unexercised: tuple[Unexercised, ...]
    #: How a test that passed fell short.
    notes: list[str]
    _wording: str

    @property
    def passed(self) -> bool:
        """Whether every answer was right."""
        return self.failure is None

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return "\n".join([self._wording, *(f"note: {note}" for note in self.notes)])


def _in_words(raised: Exception) -> str:
    """What was raised, and where."""
    # The first frame is our own call.
    frames = traceback.extract_tb(raised.__traceback__)[1:]
    place = f" at {os.path.basename(frames[-1].filename)}:{frames[-1].lineno}" if frames else ""
    cause = f": {raised}" if str(raised) else ""
    return f"it raised {type(raised).__name__}{place}{cause}"


class Harness:
    """Holds the function under test. The native module calls this, on the thread that started the test."""

    def __init__(self, make: Callable[[], Function]) -> None:
        self._make = make
        self._running: Function | None = None
        self._units: Mapping[str, str] = {}
        self._whole: frozenset[str] = frozenset()
        #: Each exception so far, after its input and its words.
        self._raised: list[tuple[Behaviour, str, Exception]] = []

    def declare(self, units: Mapping[str, str], whole: Iterable[str]) -> None:
        """Take note of the inputs' units, and of those that are whole numbers."""
        self._units = units
        self._whole = frozenset(whole)

    def call(self, texts: Mapping[str, str], is_first: bool) -> list[tuple[str, str]] | str:
        """The outputs as text, or the words for an exception. One that is no `Exception`, as Ctrl-C, ends the test."""
        given = self._inputs(texts)
        try:
            if is_first or self._running is None:
                self._running = None
                self._running = self._make()
            answer = self._running(given)
        except Exception as raised:
            words = _in_words(raised)
            self._raised.append((given, words, raised))
            return words
        # A branch that lacks its `return` is a fault of the function, and shows as an answer that lacks its outputs.
        if answer is None:
            return []
        if not isinstance(answer, Mapping):
            raise TypeError(
                f"the function must return a dictionary from the names of outputs to values, not {answer!r}"
            )
        return row_cells(answer)

    def _inputs(self, texts: Mapping[str, str | bool]) -> Behaviour:
        return _Inputs(texts, self._units, self._whole)

    def failure(self, found: Json) -> Failure:
        """The failure in a report."""
        given = self._inputs(found["input"])
        units = found.get("units")
        exceptions = [
            raised
            for inputs, words, raised in self._raised
            if inputs.exact == given.exact and found["message"].endswith(words)
        ]
        return Failure(
            kind=found["kind"],
            message=found["message"],
            input=given,
            original=self._inputs(found["original"]),
            output=None if found["output"] is None else Behaviour(found["output"], units),
            terms=[Citation._read(breach["term"]) for breach in found["breaches"]],
            breaches=[Breach._read(breach) for breach in found["breaches"]],
            exception=exceptions[-1] if exceptions else None,
            is_repeatable=found["repeatable"],
            sequence=[self._inputs(step) for step in found.get("sequence", ())],
            trace=[Behaviour(step, units) for step in found.get("trace", ())],
        )


def _harness(function: Function | None, make: Callable[[], Function] | None) -> Harness:
    if make is None and callable(function):
        return Harness(lambda: function)
    if function is None and callable(make):
        return Harness(make)
    raise TypeError("give either a function to test, or `make=` with a class or a function that makes one")


def run_test(
    subject: _native.Contract | tuple[_native.Design, str],
    function: Function | None,
    make: Callable[[], Function] | None,
    *,
    cases: int,
    seed: int,
    steps: int | None,
    tolerance: Number | str,
    replay: Values | Sequence[Values] | None,
    options: Options,
) -> TestReport:
    """The report of a test."""
    harness = _harness(function, make)
    for name, count in (("cases", cases), ("steps", steps)):
        if count is not None and count < 1:
            raise ValueError(f"`{name}` must be at least 1, not {count}")
    plan = cases, seed, steps, tolerance, replay
    answer, wording, cases_for_thresholds = _native.test(subject, harness, make is not None, plan, options)
    found = json.loads(answer)
    notes = found.get("notes", [])
    if found["passed"] and "steps" not in found and replay is None and cases_for_thresholds > max(cases, CASES):
        notes.append(f"not every threshold was tried; `cases={cases_for_thresholds}` tries them all")
    failure = None if found["passed"] else harness.failure(found["failure"])
    unexercised = Unexercised._read_all(found)
    return TestReport(
        seed=found["seed"],
        cases=found["cases"],
        steps=found.get("steps"),
        failure=failure,
        unexercised=unexercised,
        notes=notes,
        _wording=wording,
    )
