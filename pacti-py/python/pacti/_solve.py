"""The values of parameters for which a system meets its specification."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._explanation import Citation, Json
from ._quantities import value_text
from ._results import Behaviour, Optimum, Remark
from .utils.errors import IncompatibleArgsError

#: One parameter, several, or each with its range: a pair of ends, either of which may be None.
Unknowns = str | Iterable[str] | Mapping[str, tuple[Any, Any] | None]


@dataclass(frozen=True, kw_only=True)
class Cause:
    """Why some values are no solutions, or are not known to be."""

    #: `obligation`, `vacuous`, `range`, or the kind of an error, such as `undecided`.
    kind: str
    message: str
    #: The constraint that is at fault, if one is.
    term: Citation | None = field(repr=False)

    @classmethod
    def _read(cls, cause: Json) -> Cause:
        term = Citation._read(cause["term"]) if "term" in cause else None
        return cls(kind=cause["kind"], message=cause["message"], term=term)

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, kw_only=True)
class Edge:
    """A place at which the solutions end."""

    #: The bound on the unknowns that `at` leaves free. None for an edge between two values that were tried.
    term: str | None
    #: The values that were tried. Where there is no `term`, they pass.
    at: Behaviour
    #: The nearest values across the edge that are proved to fail, if there is no `term`.
    beyond: Behaviour | None
    #: What goes wrong across the edge.
    cause: Cause

    @classmethod
    def _read(cls, edge: Json, units: Mapping[str, str] | None) -> Edge:
        beyond = Behaviour(edge["beyond"], units) if "beyond" in edge else None
        at = Behaviour(edge["at"], units)
        return cls(term=edge.get("term"), at=at, beyond=beyond, cause=Cause._read(edge["cause"]))


@dataclass(frozen=True, kw_only=True)
class Trial:
    """What was found with some of the unknowns at single values."""

    at: Behaviour
    #: For each unknown that picks a row of a table, what the column `name` calls that row.
    rows: Mapping[str, str]
    #: `pass`, `fail` or `undecided`.
    outcome: str
    #: After a pass, the exact region of the unknowns that `at` leaves free. None if it leaves none.
    region: Sequence[str] | None
    #: Why they do not pass.
    cause: Cause | None

    @classmethod
    def _read(cls, trial: Json, units: Mapping[str, str] | None) -> Trial:
        cause = Cause._read(trial["cause"]) if "cause" in trial else None
        at = Behaviour(trial["at"], units)
        return cls(at=at, rows=trial.get("rows", {}), outcome=trial["outcome"], region=trial.get("region"), cause=cause)


@dataclass(frozen=True, repr=False, kw_only=True)
class Solution:
    """The values of some parameters for which a system meets its specification, in the parameters' own units."""

    #: `pass` if a solution was found and the search ran to its end, `fail` if there is none, or `undecided`.
    outcome: str
    #: `exact`; `partial` if some whole values are undecided or were not tried; or `sampled` if single values of a real
    #: parameter were tried, so that nothing is known of those between them.
    coverage: str
    #: Terms that the solutions meet, and no other values do. None unless the coverage is exact.
    region: Sequence[str] | None
    edges: Sequence[Edge]
    #: The values that were tried one by one, in ascending order.
    trials: Sequence[Trial]
    #: The best value of the objective and its point, if there is an objective and a solution.
    optimum: Optimum | None
    #: For each unknown that picks a row of a table, what the column `name` calls the row of that point.
    rows: Mapping[str, str]
    remarks: Sequence[Remark] = field(compare=False)
    _text: str = field(compare=False)

    @classmethod
    def _read(cls, text_of_json: str, text: str) -> Solution:
        answer = json.loads(text_of_json)
        units = answer.get("units")
        return cls(
            outcome=answer["outcome"],
            coverage=answer["coverage"],
            region=answer["region"],
            edges=[Edge._read(edge, units) for edge in answer["edges"]],
            trials=[Trial._read(trial, units) for trial in answer["trials"]],
            optimum=Optimum._read(answer) if "value" in answer else None,
            rows=answer.get("rows", {}),
            remarks=Remark._read_all(answer),
            _text=text,
        )

    def __bool__(self) -> bool:
        """Whether the outcome is `pass`."""
        return self.outcome == "pass"

    def __repr__(self) -> str:
        return self._text


def ranges_of(unknowns: Unknowns, integers: Sequence[str]) -> list[tuple[str, str | None, str | None, bool]]:
    """The name of each unknown, the text of each end of its range, and whether it is declared whole."""
    listed = [unknowns] if isinstance(unknowns, str) else unknowns
    ranges: Mapping[str, Any] = listed if isinstance(listed, Mapping) else dict.fromkeys(listed)
    for name in integers:
        if name not in ranges:
            raise IncompatibleArgsError(f"`integers` names `{name}`, which is not solved for")
    found = []
    for name, ends in ranges.items():
        if ends is not None and not (isinstance(ends, tuple | list) and len(ends) == 2):
            raise TypeError(f"the range of `{name}` is a pair of ends such as (1, 3), or None, not {ends!r}")
        low, high = (None if end is None else value_text(end) for end in ends or (None, None))
        found.append((name, low, high, name in integers))
    return found
