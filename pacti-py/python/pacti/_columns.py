"""The columns of logs and tables that are held in memory, whatever their shape."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Set
from typing import TYPE_CHECKING, Any

from ._quantities import as_quantity, is_quantity, unit_text
from ._results import Behaviour
from .utils.errors import IncompatibleArgsError

if TYPE_CHECKING:
    from . import _native


def _cell(value: Any, unit: str = "") -> str:
    """A value as a file would have it. `unit` is that of its column."""
    if value is None:
        return ""
    if is_quantity(value):
        return _cell(value.magnitude, unit_text(value.units))
    return f"{value} [{unit}]" if unit and not isinstance(value, bool) else str(value)


def _row(row: object) -> Mapping[Any, Any]:
    if isinstance(row, Behaviour):
        return {name: _cell(value, row.units.get(name, "")) for name, value in row.exact.items()}
    if not isinstance(row, Mapping):
        raise TypeError("each row is a dictionary from names to values")
    return row


def row_cells(row: Mapping[Any, Any]) -> list[tuple[str, str]]:
    """The name and the text of each value in one row."""
    return [(str(name), _cell(value)) for name, value in _row(row).items()]


def _columns(data: Any, expected: str) -> Iterator[tuple[str, str, Any]]:
    """The name of each column, its unit if it has one, and its values."""
    if isinstance(data, list | tuple):
        rows = [_row(row) for row in data]
        names = dict.fromkeys(name for row in rows for name in row)
        data = {name: [row.get(name) for row in rows] for name in names}
    if not isinstance(data, Mapping) and not hasattr(data, "columns"):
        raise TypeError(f"{expected}, not {type(data)}")
    if isinstance(data, Mapping) and data and all(isinstance(column, Mapping) for column in data.values()):
        # As `DataFrame.to_dict` gives it, each column maps the labels of the rows to its values.
        labels = dict.fromkeys(label for column in data.values() for label in column)
        data = {name: [column.get(label) for label in labels] for name, column in data.items()}
    for name in getattr(data, "columns", data):
        values = as_quantity(data[name])
        unit = ""
        if is_quantity(values):
            unit = unit_text(values.units)
            values = values.magnitude
        yield str(name), unit, _one_column(name, values)


def _one_column(name: object, values: Any) -> Any:
    import numpy as np  # noqa: PLC0415 (slow to import, and most programs never need it)

    if hasattr(values, "__array__"):
        values = np.asanyarray(values)
    if (
        isinstance(values, str | bytes | Set | Mapping)
        or getattr(values, "ndim", 1) != 1
        or not hasattr(values, "__iter__")
    ):
        raise IncompatibleArgsError(f"`{name}` must be one column, with a value for each row")
    return values


def _packed(values: Any) -> bytes | list[str]:
    """The memory of an array of doubles, which saves printing each, or else the text of each cell."""
    import numpy as np  # noqa: PLC0415 (slow to import, and most programs never need it)

    if isinstance(values, np.ndarray) and values.dtype == np.float64 and not np.ma.is_masked(values):
        return bytes(values.tobytes())
    return [_cell(value) for value in values]


def log_columns(log: Any) -> list[tuple[str, str, bytes | list[str]]]:
    """The name, the unit and the cells of each column of a log."""
    columns = _columns(log, "a log is a dictionary of columns, a data frame, a list of rows or a path")
    return [(name, unit, _packed(values)) for name, unit, values in columns]


def table_columns(table: Any) -> _native._Table:
    """The heading and the cells of each column of a table."""
    columns = _columns(table, "a table is a dictionary of columns, a data frame or a list of rows")
    return [(name, [_cell(value, unit) for value in values]) for name, unit, values in columns]
