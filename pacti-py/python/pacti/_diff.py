"""What a change to a design does."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ._compliance import Obligation
from ._design import Design
from ._explanation import Json
from ._results import Remark, Violation
from ._types import Options

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, kw_only=True)
class ObligationChange:
    """What became of one obligation of a system. Each side is in its own unit."""

    #: `newly_fails`, `gone`, `vacuous`, `undecided`, `conditional`, `fixed`, `added`, `reworded` or `changed`.
    change: str
    #: `regression`, `undecided` or `none`.
    impact: str
    before: Obligation | None
    after: Obligation | None

    @classmethod
    def _read(cls, found: Json) -> ObligationChange:
        before, after = (None if found[side] is None else Obligation._read(found[side]) for side in ("before", "after"))
        return cls(change=found["change"], impact=found["impact"], before=before, after=after)


@dataclass(frozen=True, kw_only=True)
class Change:
    """What became of one contract or system."""

    name: str
    #: `contract`, `specification` or `system`.
    kind: str
    #: For a specification as one system uses it, with wires or parameters or in place of another, that system.
    system: str | None
    #: `regression`, `undecided` or `none`.
    impact: str
    #: `same`, `stronger`, `weaker`, `neither`, `added`, `removed`, `ports_changed` or `undecided`. None for a system
    #: that names a specification.
    relation: str | None
    #: The outcome of its check in the old design, and in the new.
    before: str | None
    after: str | None
    #: What happened to it, in a few words.
    summary: str
    #: Each port that differs, and why a check or the comparison has no answer.
    details: list[str] = field(repr=False)
    #: Why the new one cannot stand in for the old, and why the old cannot for the new.
    lost: Violation | None = field(repr=False)
    gained: Violation | None = field(repr=False)
    #: For a system that has begun to fail, a behaviour that shows it.
    violation: Violation | None = field(repr=False)
    #: The obligations that differ or are undecided, the regressions first.
    obligations: list[ObligationChange] = field(repr=False)
    #: The warnings of each kind that it has more of than before.
    warnings: list[Remark] = field(repr=False)

    @classmethod
    def _read(cls, found: Json) -> Change:
        plain = ("name", "kind", "impact", "relation", "before", "after", "summary", "details")
        return cls(
            **{key: found[key] for key in plain},
            system=found.get("system"),
            lost=_violation_in(found.get("lost", {})),
            gained=_violation_in(found.get("gained", {})),
            violation=_violation_in(found),
            obligations=[ObligationChange._read(one) for one in found["obligations"]],
            warnings=Remark._read_all(found),
        )


def _violation_in(answer: Json) -> Violation | None:
    return Violation._read(answer) if "violation" in answer else None


@dataclass(frozen=True, repr=False, kw_only=True)
class Diff:
    """How two designs differ. It is true exactly when nothing has regressed, and prints as `pacti diff` does."""

    #: `fail` if anything has regressed, `undecided` if something may have, and otherwise `pass`.
    outcome: str
    #: What differs or is not known, the regressions first.
    changes: list[Change]
    unchanged_definitions: int
    unchanged_obligations: int
    #: The contracts and systems that fail their check on both sides, which is no regression.
    still_failing: list[str]
    #: What the comparison could not see.
    caveats: list[str]
    _text: str
    _markdown: str

    @property
    def passed(self) -> bool:
        """Whether it is proved that nothing has regressed."""
        return self.outcome == "pass"

    def to_markdown(self) -> str:
        """A comment for a pull request."""
        return self._markdown

    def _repr_markdown_(self) -> str:
        return self._markdown

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self._text


def diff(
    old: Design | str | os.PathLike[str],
    new: Design | str | os.PathLike[str],
    name: str | None = None,
    **options: Unpack[Options],
) -> Diff:
    """Compare two designs or design files, as `pacti diff` does. With a `name`, only that contract or system."""
    before, after = (design if isinstance(design, Design) else Design.open(design) for design in (old, new))
    answer, text, markdown = before._core.diff(after._core, name, options)
    found = json.loads(answer)
    plain = ("outcome", "unchanged_definitions", "unchanged_obligations", "still_failing", "caveats")
    changes = [Change._read(one) for one in found["changes"]]
    return Diff(**{key: found[key] for key in plain}, changes=changes, _text=text, _markdown=markdown)
