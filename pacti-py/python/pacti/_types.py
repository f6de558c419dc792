"""The types of arguments."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, SupportsFloat, TypeAlias, TypedDict

if TYPE_CHECKING:
    from .iocontract import Var

Number: TypeAlias = SupportsFloat
Name: TypeAlias = "str | Var"
Names: TypeAlias = "Iterable[str | Var]"
# The keys are names. `Mapping` is invariant in them, so a union would refuse a plain `dict[str, float]`.
# A value is a number, a quantity, a truth value or the name of a mode.
Values: TypeAlias = Mapping[Any, Any]
#: For each name, `int`, `bool` or `real`, or a list of modes.
Sorts: TypeAlias = Mapping[str, str | Iterable[str]]
#: For each name, a unit: text such as `mA`, or one of `pint`'s.
Units: TypeAlias = Mapping[str, Any]


class Options(TypedDict, total=False):
    """The keyword arguments that every operation takes."""

    theory: Literal["poly", "union", "smt"] | None
    digits: int | None
    window: int | None
    timeout: float | None
    max_rows: int | None
    max_choices: int | None
    implementability: bool
    explain: bool
    certificate: bool
