"""Quantities and lists as the text that the native module reads.

A quantity is known by its attributes, so `pint` is never imported. Only the number and the spelling of the unit cross
over: converting is left to the native module, whose factors are exact.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from ._numbers import exact

#: What `pint` spells in another way.
_RESPELT = {"Δ°C": "K", "Δ°F": "degR", "°C": "degC", "°F": "degF", "°R": "degR", "turn": "rev", "d": "day", "a": "year"}
#: One symbol of a unit, and one that stands for litres.
_SYMBOL = re.compile(r"[^*/()]+")
_LITRES = re.compile(r"([a-zµμ]|da)?l")
#: With a prefix, these can have the symbol of another unit: a milliinch is `min`. In words they are refused.
_MISLEADING = re.compile(r"[a-z](inch|day|year|metric_ton|technical_atmosphere)")


def is_quantity(value: object) -> bool:
    """Whether it is a number, or an array of them, with a unit."""
    # The type is asked, since a row of a data frame has an attribute for each of its labels.
    return hasattr(type(value), "magnitude") and hasattr(type(value), "units")


def _symbol(found: re.Match[str]) -> str:
    symbol = found[0]
    return f"{symbol[:-1]}L" if _LITRES.fullmatch(symbol) else _RESPELT.get(symbol, symbol)


def unit_text(unit: object) -> str:
    """A unit that is given as text or as one of `pint`'s. It is empty for a plain number."""
    if isinstance(unit, str):
        return unit
    if not hasattr(unit, "dimensionality") or is_quantity(unit):
        raise TypeError(f"expected a unit such as 'mA', not {unit!r}")
    in_words = format(unit, "C")
    if _MISLEADING.search(in_words):
        return in_words
    return _SYMBOL.sub(_symbol, format(unit, "~C")).replace("**", "^")


def with_unit(number: object, unit: str) -> str:
    """A number and its unit, as they stand in an expression."""
    text = str(number)
    if not unit:
        return text
    # In `1/3 [V]` the unit would belong to the 3.
    return f"({text}) [{unit}]" if "/" in text else f"{text} [{unit}]"


def quantity_text(quantity: Any) -> str:
    """One quantity, whose magnitude means what it prints as. The native module calls this too."""
    # This refuses NaN, infinities and arrays.
    exact(quantity.magnitude)
    return with_unit(quantity.magnitude, unit_text(quantity.units))


def as_quantity(values: Any) -> Any:
    """The quantity that a column of `pint-pandas` holds. Anything else stays as it is."""
    array = getattr(values, "array", None)
    return array.quantity if array is not None and hasattr(type(array), "quantity") else values


def is_list(value: object) -> bool:
    """Whether it is a list, an array or a column, with or without a unit."""
    held = getattr(value, "magnitude") if is_quantity(value) else value  # noqa: B009 (its type is unknown)
    is_sized = hasattr(held, "__len__") and getattr(held, "ndim", 1) > 0
    return is_sized and not isinstance(held, str | bytes | Mapping | set | frozenset)


def value_text(value: Any) -> str:
    """The value of a parameter: a number, a quantity, an expression, or a list of those."""
    if is_list(value):
        return f"[{', '.join(map(value_text, as_quantity(value)))}]"
    return quantity_text(value) if is_quantity(value) else str(value)
