"""What all the definitions of a design can use: its parameters, its own units and its tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from . import _native
from ._columns import table_columns
from .iocontract._terms import items_of, value_pairs
from .utils.errors import IncompatibleArgsError

#: Each table by name: a data frame, a dictionary of columns or a list of rows.
Tables = Mapping[str, Any]


class Shared(NamedTuple):
    """`[params]`, `[units]` and `[table]`, as text."""

    params: dict[str, str]
    units: dict[str, str]
    tables: dict[str, _native._Table]

    @classmethod
    def of(
        cls,
        params: Mapping[str, object] | None = None,
        units: Mapping[str, object] | None = None,
        tables: Tables | None = None,
    ) -> Shared:
        """A copy of these values, so that a later edit of a data frame changes nothing."""
        columns = {} if tables is None else {str(name): table_columns(table) for name, table in items_of(tables)}
        return cls(dict(value_pairs(params)), dict(value_pairs(units)), columns)

    @classmethod
    def joined(cls, several: Iterable[Shared]) -> Shared:
        """All of them, which must agree on each name that they have in common."""
        whole = cls.of()
        for one in several:
            _join(whole.params, one.params, "shared parameter")
            _join(whole.units, one.units, "unit")
            _join(whole.tables, one.tables, "table")
        return whole

    def add_to(self, design: _native.Design) -> None:
        """Give these to `design`, in place of any of the same names."""
        for name, value in self.params.items():
            design.define_param(name, value)
        for symbol, quantity in self.units.items():
            design.define_unit(symbol, quantity)
        for name, columns in self.tables.items():
            design.set_table(name, columns)


def _join(whole: dict[str, Any], more: dict[str, Any], what: str) -> None:
    for name, value in more.items():
        if whole.setdefault(name, value) != value:
            raise IncompatibleArgsError(f"the {what} `{name}` is given twice, and not the same")
