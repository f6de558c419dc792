"""Our table of units, against pint's."""

import re
from fractions import Fraction
from pathlib import Path

import pint
import pytest

import pacti

#: With fractions, pint's factors are exact too.
UNITS = pint.UnitRegistry(non_int_type=Fraction)
SOURCE = (Path(__file__).parents[2] / "pacti-core/src/units/symbols.rs").read_text(encoding="utf-8")


def strings_of(constant: str) -> list[str]:
    """The strings in a constant of the source, so that a symbol which is added there is tested here."""
    [body] = re.findall(rf"^const {constant}:[^=]*=(.*?);$", SOURCE, re.MULTILINE | re.DOTALL)
    body = re.sub(r"\\u\{(\w+)\}", lambda code: chr(int(code[1], 16)), body).replace("\\\n", "")
    return re.findall('"([^"]*)"', body)


def spellings(entries: list[str]) -> list[str]:
    return " ".join(entries).split()


PREFIXES = strings_of("PREFIXES")
MULTIPLES = PREFIXES[: PREFIXES.index("k") + 1] + strings_of("BINARY_PREFIXES")
WHOLE = spellings(strings_of("BASES") + strings_of("DERIVED")[::3] + strings_of("WITH_OFFSET")[::3])
#: Each prefix, with each symbol that takes it.
PREFIXED = [(prefix, symbol) for symbol in spellings(strings_of("PREFIXED")) for prefix in PREFIXES]
PREFIXED += [(prefix, symbol) for symbol in strings_of("OF_DATA") for prefix in MULTIPLES]

#: What pint calls the symbols that it spells in another way, or lacks.
IN_PINT = {"Ohm": "ohm", "\u2126": "ohm", "rev": "turn", "°": "degree", "℃": "degC", "℉": "degF", "ppb": "nanocount"}
#: Pint makes plain numbers of angles, bits and gains, with a float for π. Here each of these is a dimension of its own.
APART = {
    "rev": ["rev", "deg", "°"],
    "rev/s": ["rpm"],
    "rad": ["rad"],
    "rad^2": ["sr"],
    "cd*rad^2": ["lm"],
    "cd*rad^2/m^2": ["lx"],
    "bit": ["bit", "B"],
    "bit/s": ["bps"],
    "dB": ["dB"],
    "dBm": ["dBm", "dBW"],
}
BASE_OF = {symbol: base for base, symbols in APART.items() for symbol in symbols}


def converted(value: object, unit: str) -> Fraction:
    """A quantity as a number of `unit`, by our table."""
    free = pacti.IoContract.from_strings([], [], [], ["x"], simplify=False, units={"x": unit})
    return free.maximize("x", at={"x": value}).exact_value


def base_of(symbol: str) -> str:
    """A unit of the symbol's dimension that is made of base units alone."""
    if symbol in BASE_OF:
        return BASE_OF[symbol]
    bases = {"length": "m", "mass": "g", "time": "s", "current": "A", "temperature": "K"}
    bases |= {"substance": "mol", "luminosity": "cd"}
    powers = UNITS.Unit(IN_PINT.get(symbol, symbol)).dimensionality.items()
    return "*".join(f"{bases[name.strip('[]')]}^{power}" for name, power in powers) or "1"


def by_pint(number: int, unit: str, base: str) -> Fraction:
    return UNITS.Quantity(Fraction(number), unit).m_as(base.replace("rev", "turn") if base != "1" else "")


def test_the_source_is_read():
    assert {"m", "Ω", "psi", "°C", "dBW"} <= set(WHOLE) and {("µ", "A"), ("Q", "g"), ("Ki", "B")} <= set(PREFIXED)


@pytest.mark.parametrize("symbol", [symbol for symbol in WHOLE if not symbol.startswith("dB")])
def test_a_symbol_has_the_size_and_dimension_that_pint_gives_it(symbol):
    base = base_of(symbol)
    # Two points, since a scale may have an offset.
    for number in (0, 7):
        assert converted(f"{number} [{symbol}]", base) == by_pint(number, IN_PINT.get(symbol, symbol), base)


def test_so_does_each_with_a_prefix():
    for prefix, symbol in PREFIXED:
        # The prefix is asked of pint apart, since it has units such as `hbar` that only look prefixed.
        size = by_pint(1, f"{prefix}meter", "m") * by_pint(1, IN_PINT.get(symbol, symbol), base_of(symbol))
        assert converted(f"1 [{prefix}{symbol}]", base_of(symbol)) == size, prefix + symbol


def test_levels_are_those_of_pint():
    assert converted("7 dBW", "dBm") == 37 == pytest.approx(pint.Quantity(7, "dBW").m_as("dBm"))


@pytest.mark.parametrize(
    ("symbol", "other"),
    [("deg", "rad"), ("rad", "1"), ("rpm", "Hz"), ("sr", "1"), ("lm", "cd"), ("B", "1"), ("dB", "1"), ("dBm", "mW")],
)
def test_angles_bits_and_logarithms_convert_to_less_than_in_pint(symbol, other):
    assert pint.Quantity(1, symbol).is_compatible_with(other.replace("1", "dimensionless"))
    with pytest.raises(ValueError, match=f"is in {symbol}, but"):
        converted(f"1 [{symbol}]", other)


def test_no_unit_of_pint_is_taken_for_another():
    """Pint's symbols are read by our table, which must refuse those that it does not know."""
    floats = pint.UnitRegistry()
    taken = set()
    for name in floats:
        for prefix in ("", "femto", "milli", "centi", "kilo", "peta"):
            try:
                unit = floats.Unit(prefix + name)
                [ours] = pacti.IoContract.from_strings([], [], [], ["x"], units={"x": unit}).units.values()
            except (pint.PintError, pacti.PactiError):
                continue
            if ours.startswith("dB"):
                continue
            symbol = next(
                (one for one in BASE_OF if ours.endswith(one) and unit.is_compatible_with(one.replace("rev", "turn"))),
                None,
            )
            base = BASE_OF[symbol] if symbol else base_of(prefix + name)
            theirs = floats.Quantity(7, unit).m_as(base.replace("rev", "turn") if base != "1" else "")
            assert float(converted(floats.Quantity(7, unit), base)) == pytest.approx(theirs, rel=1e-12), (unit, ours)
            taken.add(ours)
    assert {"mL", "kW", "degF", "day", "year", "rev", "%"} <= taken
