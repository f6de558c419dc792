"""Between Python's numbers and exact ones."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction

from ._types import Number


def exact(number: Number) -> Fraction:
    """What `number` prints as, which for a float of any width is its shortest decimal spelling."""
    if isinstance(number, int | Fraction):
        return Fraction(number)
    if isinstance(number, float) and math.isfinite(number):
        # The general case below gives the same, but takes several times as long.
        return Fraction(*Decimal(float.__repr__(number)).as_integer_ratio())
    try:
        return Fraction(str(number))
    except ValueError:
        raise ValueError(f"{number!r} is not a finite number") from None


def read(text: str) -> Fraction:
    """A decimal or a fraction that the native module wrote. `Decimal` has no limit on digits, as `int` does."""
    numerator, _, denominator = text.partition("/")
    return Fraction(Decimal(numerator)) / Fraction(Decimal(denominator)) if denominator else Fraction(Decimal(text))


def nearest(number: Fraction) -> float:
    """The nearest float, or an infinity for a number out of range."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def spell(number: Fraction) -> str:
    """Exact text that can stand as a factor in a constraint."""
    short = nearest(number)
    if math.isfinite(short) and exact(short) == number:
        return repr(short).removesuffix(".0")
    sign = "-" if number < 0 else ""
    numerator = Decimal(abs(number.numerator))
    return f"{sign}{numerator}" if number.denominator == 1 else f"{sign}({numerator}/{Decimal(number.denominator)})"
