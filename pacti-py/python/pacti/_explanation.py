"""Where terms came from, and why an answer holds."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

Json = dict[str, Any]


@dataclass(frozen=True)
class Place:
    """A place in a file. Lines and columns count from one."""

    file: str
    line: int
    column: int

    @classmethod
    def _read(cls, place: Json | None) -> Place | None:
        return None if place is None else cls(place["file"], place["line"], place["column"])

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Citation:
    """A term, and where it came from."""

    #: The contract's name, or a part's path in its system. One without a name is `contracts[0]` and so on.
    part: str
    #: `assumption` or `guarantee`.
    role: str
    #: The term for a person, over the wires that its part is joined to.
    term: str
    #: The constraint that it came from, as that was written.
    written: str | None
    place: Place | None
    #: If the part is a merge or a conjunction, the operand that the term came from, by its path through any others.
    source: str | None = None
    #: The id of that constraint, if it has one.
    id: str | None = None
    #: Why that constraint is required, if that was said.
    rationale: str | None = None

    @classmethod
    def _read(cls, term: Json) -> Citation:
        place = Place._read(term.get("place"))
        optional = {key: term.get(key) for key in ("source", "id", "rationale")}
        return cls(term["part"], term["role"], term["term"], term.get("written"), place, **optional)

    @classmethod
    def _read_all(cls, answer: Json, key: str) -> list[Citation]:
        return [cls._read(term) for term in answer.get(key, ())]

    def __str__(self) -> str:
        owner = f"{self.part}.{self.source}" if self.source else self.part
        term = f"`{self.term}`" if self.id is None else f"{self.id} `{self.term}`"
        return f"`{owner}` {'assumes' if self.role == 'assumption' else 'guarantees'} {term}"


@dataclass(frozen=True)
class Fact:
    """A term in an explanation."""

    #: `source` for a term of an operand, `result`, `unrounded`, `bound`, `invariant` or `definition`.
    kind: str
    term: str
    #: The part, the file and the line, if it is a term of an operand.
    source: Citation | None
    #: For a premise that is taken at earlier steps than its conclusion, how many steps earlier.
    steps_ago: tuple[int, ...] = ()

    @classmethod
    def _read(cls, fact: Json) -> Fact:
        source = Citation._read(fact) if fact["kind"] == "source" else None
        return cls(fact["kind"], fact["term"], source, tuple(fact.get("steps_ago", ())))


@dataclass(frozen=True)
class Reason:
    """Why one term holds, or why the result asks for it."""

    conclusion: Fact
    #: For a term that the result asks for, the goal that it is for. That follows from the term and the premises.
    secures: Fact | None
    #: What the term follows from, or leans on to secure its goal.
    premises: list[Fact]
    #: Whether the premises contradict each other, so that anything would follow.
    is_vacuous: bool
    #: Whether some of the premises may not be needed, since there were too many to try without each.
    is_unpruned: bool = False
    #: Over time, the step that it is for, if it is for one of the first steps and not for all the later ones.
    step: int | None = None

    @classmethod
    def _read(cls, reason: Json) -> Reason:
        secures = Fact._read(reason["secures"]) if "secures" in reason else None
        premises = [Fact._read(fact) for fact in reason["premises"]]
        conclusion = Fact._read(reason["conclusion"])
        is_vacuous = reason.get("vacuous", False)
        return cls(conclusion, secures, premises, is_vacuous, reason.get("unpruned", False), reason.get("step"))


@dataclass(frozen=True)
class Choice:
    """A goal that could have been secured in more than one way."""

    goal: Citation
    #: What the result asks for its sake.
    taken: str
    #: What it could have asked instead.
    passed_over: list[str]


@dataclass(frozen=True, repr=False)
class Explanation:
    """Why an answer holds. It prints in words."""

    #: The terms of the answer in order, then each other term that had to be shown.
    reasons: list[Reason]
    choices: list[Choice]
    #: The terms that no reason cites. The answer holds without them.
    unused: list[Fact]
    #: For each operand that is the composition of a system, how it was composed.
    systems: dict[str, Explanation]
    _wording: str = "<Explanation>"

    @classmethod
    def _read(cls, answer: Json) -> Explanation | None:
        if "explanation" not in answer:
            return None
        return replace(cls._of(answer["explanation"]), _wording=answer["wording"])

    @classmethod
    def _of(cls, found: Json) -> Explanation:
        return cls(
            [Reason._read(reason) for reason in found["reasons"]],
            [Choice(Citation._read(one["goal"]), one["taken"], one["passed_over"]) for one in found["choices"]],
            [Fact._read(fact) for fact in found["unused"]],
            {one["name"]: cls._of(one["explanation"]) for one in found.get("systems", ())},
        )

    def __repr__(self) -> str:
        return self._wording
