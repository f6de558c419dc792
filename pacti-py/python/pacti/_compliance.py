"""What a system must meet, and how that came out."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ._explanation import Json, Place
from ._numbers import nearest, read
from ._tables import Displayed, frame

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, kw_only=True)
class Obligation:
    """A guarantee of a system's specification or an assumption of one of its parts, with its worst case."""

    #: The specification's name, or the part's path in its system.
    part: str
    #: `guarantee` or `assumption`.
    role: str
    id: str | None
    #: The constraint as it was written. One that an operation derived is given as it is printed.
    written: str
    place: Place | None
    #: `pass`, `fail` or `undecided`.
    outcome: str
    #: The least by which a behaviour is inside it, in the scale in which it is written, and negative where it fails.
    #: None if it compares no numbers, if it fails by more than any amount, or if a limit stopped the search.
    exact_margin: Fraction | None
    #: The unit of the margin, if it has one.
    unit: str | None
    #: The margin as a share of the number that the constraint compares with.
    exact_relative: Fraction | None = None
    rationale: str | None = None
    #: If the constraint ends in `for`, the values of its indices, as in `k = 3`.
    indices: str | None = None
    #: If the part is a merge or a conjunction, the operand that has the constraint.
    source: str | None = None
    #: If the part stands for a row of a table, what the column `name` calls the row.
    row: str | None = None
    #: Whether the worst case may be further from zero than the margin: it holds, or fails, by at least that much.
    is_loose: bool = False
    #: Whether it fails by more than any amount.
    is_unbounded: bool = False
    #: Whether it depends on a part whose assumption fails, and was judged as if that held.
    is_conditional: bool = False
    #: Whether it holds only because its premise never does.
    is_vacuous: bool = False

    @property
    def margin(self) -> float | None:
        """`exact_margin` as a float."""
        return None if self.exact_margin is None else nearest(self.exact_margin)

    @property
    def relative(self) -> float | None:
        """`exact_relative` as a float."""
        return None if self.exact_relative is None else nearest(self.exact_relative)

    @classmethod
    def _read(cls, found: Json) -> Obligation:
        texts: Json = {key: found.get(key) for key in ("id", "unit", "rationale", "indices", "source", "row")}
        marks = {f"is_{key}": found.get(key, False) for key in ("loose", "unbounded", "conditional", "vacuous")}
        return cls(
            part=found["part"],
            role=found["role"],
            written=found["written"],
            place=Place._read(found["place"]),
            outcome=found["outcome"],
            exact_margin=None if found["margin"] is None else read(found["margin"]),
            exact_relative=read(found["relative"]) if "relative" in found else None,
            **texts,
            **marks,
        )

    def _amount(self) -> str:
        """The margin in words; empty if there is none."""
        if self.margin is None:
            return "unbounded" if self.is_unbounded else ""
        amount = f"{self.margin:g}" if self.unit is None else f"{self.margin:g} {self.unit}"
        if not self.is_loose:
            return amount
        return f"{amount} or worse" if self.outcome == "fail" else f"at least {amount}"

    def __str__(self) -> str:
        owner = f"{self.part}.{self.source}" if self.source else self.part
        words = [f"{self.outcome}: the {self.role}", self.id, f"`{self.written}`"]
        words += [self.indices and f"(at {self.indices})", f"of `{owner}`", self.row and f"({self.row})"]
        notes = [" ".join(filter(None, words)), self._amount() and f"margin {self._amount()}"]
        notes += ["its premise never holds"] * self.is_vacuous
        notes += ["judged as if the assumptions that fail held"] * self.is_conditional
        return "; ".join(filter(None, notes))


class Compliance(Displayed, tuple[Obligation, ...]):
    """The obligations of one system."""

    def to_frame(self) -> DataFrame:
        """A data frame of pandas, with a row for each. Its numbers are floats, and an unbounded margin is `-inf`."""
        return compliance_frame(self)

    def to_csv(self) -> str:
        """The table, as `pacti check --format csv` gives it."""
        return self._text("csv")

    def to_markdown(self) -> str:
        """The table, as `pacti check --format markdown` gives it."""
        return self._text("markdown")


_COLUMNS: dict[str, type] = {
    **dict.fromkeys(["part", "source", "row", "role", "id", "written", "indices", "outcome"], str),
    **{"margin": float, "unit": str, "relative": float},
    **dict.fromkeys(["is_loose", "is_unbounded", "is_conditional", "is_vacuous"], bool),
    **dict.fromkeys(["rationale", "place"], str),
}


def _row(one: Obligation) -> list[Any]:
    cells = {name: getattr(one, name) for name in _COLUMNS}
    cells["place"] = None if one.place is None else str(one.place)
    # As NaN the worst failure would sort last, and pass a test such as `margin < 0` unseen.
    if one.is_unbounded:
        cells["margin"] = cells["relative"] = -math.inf
    return list(cells.values())


def compliance_frame(obligations: Iterable[Obligation]) -> DataFrame:
    """A data frame with a row for each."""
    return frame(_COLUMNS, map(_row, obligations))
