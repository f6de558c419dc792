"""Constraints that have the id and the rationale of a requirement."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .utils.errors import IncompatibleArgsError

if TYPE_CHECKING:
    from . import _native

_KEYS = ("id", "term", "rationale")


@dataclass(frozen=True)
class Constraint:
    """A constraint with an id, a rationale or both. A dictionary with the same keys does as well.

    >>> import pacti
    >>> latency = pacti.Constraint("t <= 100", id="REQ-123", rationale="Hazard H-7")
    >>> spec = pacti.IoContract.from_strings([], ["t >= 0", latency], [], ["t"])
    >>> spec.requirements == [latency]
    True
    """

    term: str
    #: No other constraint of its contract may have it.
    id: str | None = None
    #: Why it is required.
    rationale: str | None = None

    def __post_init__(self) -> None:
        for key in _KEYS:
            value = getattr(self, key)
            if not isinstance(value, str) and (value is not None or key == "term"):
                raise TypeError(f"the `{key}` of a constraint is a string, not {value!r}")

    def __str__(self) -> str:
        return self.term


#: Each item is text, a `Constraint`, or a dictionary with the keys of one.
ConstraintList = Iterable[str | Constraint | Mapping[str, str]]


def is_table(item: object) -> bool:
    """Whether it is a constraint that is more than its text."""
    return isinstance(item, Constraint | Mapping)


def _read(item: object) -> str | Constraint:
    if isinstance(item, Constraint):
        return item
    if not isinstance(item, Mapping):
        return str(item)
    if "term" not in item or not item.keys() <= set(_KEYS):
        raise IncompatibleArgsError(
            f"a constraint has the key `term`, and may have `id` and `rationale`, unlike {item!r}"
        )
    return Constraint(**item)


def constraint_list(items: ConstraintList) -> list[str | Constraint]:
    """The items, with each dictionary as a `Constraint`."""
    if isinstance(items, str):
        raise TypeError(f"expected a list, not the string {items!r}")
    if is_table(items):
        raise TypeError(f"expected a list, not the one constraint {items!r}")
    return [_read(item) for item in items]


def native_list(items: ConstraintList) -> list[_native._Constraint]:
    """The items as the native module takes them."""
    each = constraint_list(items)
    return [(one, None, None) if isinstance(one, str) else (one.term, one.id, one.rationale) for one in each]


def requirements_of(core: _native.Contract) -> list[Constraint]:
    """The assumptions, and then the guarantees, that have an id or a rationale."""
    lists = core.constraints() if core.has_ids else []
    return [Constraint(*fields) for listed in lists for fields in listed if fields[1:] != (None, None)]


def plain_data(listed: list[_native._Constraint]) -> list[Any]:
    """The constraints as a design file has them: strings, and dictionaries for those that are more."""
    tables = [dict(zip(("term", "id", "rationale"), fields, strict=True)) for fields in listed]
    sparse = [{key: table[key] for key in _KEYS if table[key] is not None} for table in tables]
    return [table if len(table) > 1 else table["term"] for table in sparse]


def text_lists(core: _native.Contract) -> tuple[list[str], list[str]]:
    """The assumptions and the guarantees as text, each id in one string."""
    if not core.has_ids:
        return core.assumptions(), core.guarantees()
    assumptions, guarantees = ([term for term, _, _ in listed] for listed in core.constraints())
    return assumptions, guarantees
