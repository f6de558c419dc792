//! The symbols that units are made of: the built-in ones, their prefixes, and a file's own.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::{Quantity, Unit, UnitError};
use crate::Rational;
use crate::syntax::{is_name, nearest};

/// The base units, each of which is a dimension of its own.
///
/// `rev` and `rad` are two, and neither is a plain number: π has no exact value, so `rpm` must not convert to `rad/s`
/// or to `Hz`. A gain in `dB` is a logarithm, and converts to nothing.
const BASES: [&str; 11] = ["K", "dB", "m", "g", "s", "A", "mol", "cd", "bit", "rev", "rad"];

/// The power of each of [`BASES`].
pub(super) type Dimension = [i32; BASES.len()];

pub(super) const TEMPERATURE: Dimension = base(0);
pub(super) const DECIBELS: Dimension = base(1);

const fn base(position: usize) -> Dimension {
    let mut dimension = [0; BASES.len()];
    dimension[position] = 1;
    dimension
}

/// Each symbol's spellings, and its size in those before it.
const DERIVED: &[(&str, &str, &str)] = &[
    ("%", "0.01", "1"),
    ("ppm", "1e-6", "1"),
    ("ppb", "1e-9", "1"),
    ("min", "60", "s"),
    ("h", "60", "min"),
    ("day", "24", "h"),
    ("year", "365.25", "day"),
    ("Hz", "1", "1/s"),
    ("N", "1", "kg*m/s^2"),
    ("Pa", "1", "N/m^2"),
    ("J", "1", "N*m"),
    ("W", "1", "J/s"),
    ("C", "1", "A*s"),
    ("V", "1", "W/A"),
    ("F", "1", "C/V"),
    // The second is the Greek letter, and the third the ohm sign.
    ("ohm \u{3a9} \u{2126} Ohm", "1", "V/A"),
    ("S", "1", "A/V"),
    ("Wb", "1", "V*s"),
    ("T", "1", "Wb/m^2"),
    ("H", "1", "Wb/A"),
    ("sr", "1", "rad^2"),
    ("lm", "1", "cd*sr"),
    ("lx", "1", "lm/m^2"),
    ("Bq", "1", "1/s"),
    ("Gy", "1", "J/kg"),
    ("Sv", "1", "J/kg"),
    ("kat", "1", "mol/s"),
    ("Ah", "1", "A*h"),
    ("Wh", "1", "W*h"),
    ("VA", "1", "V*A"),
    ("eV", "1.602176634e-19", "J"),
    ("bar", "100000", "Pa"),
    ("atm", "101325", "Pa"),
    ("L", "0.001", "m^3"),
    ("M", "1", "mol/L"),
    ("B", "8", "bit"),
    ("bps", "1", "bit/s"),
    ("in", "0.0254", "m"),
    ("ft", "12", "in"),
    ("mi", "5280", "ft"),
    ("lb", "0.45359237", "kg"),
    ("lbf", "9.80665", "lb*m/s^2"),
    ("psi", "1", "lbf/in^2"),
    ("deg °", "1/360", "rev"),
    ("rpm", "1", "rev/min"),
    ("degR", "5/9", "K"),
];

/// The scales whose zero is a convention: their spellings, the unit of their steps, and how many steps their zero is
/// above that of the base unit.
const WITH_OFFSET: [(&str, &str, &str); 4] =
    [("degC °C ℃", "K", "273.15"), ("degF °F ℉", "degR", "459.67"), ("dBm", "dB", "0"), ("dBW", "dB", "30")];

/// The symbols that take the prefixes of the SI.
const PREFIXED: &str = "K m g s A mol cd rad Hz N Pa J W C V F ohm \u{3a9} \u{2126} Ohm S Wb T H sr lm lx Bq Gy Sv kat \
                        Ah Wh VA eV bar L M";
/// Those that take only the multiples, so that `mB` is no slip for `MB` that passes. They take `Ki` and the like too.
const OF_DATA: [&str; 3] = ["bit", "B", "bps"];

/// Each prefix, with its power of ten. The second of the three for micro is the micro sign, and the third the letter.
const PREFIXES: [(&str, i32); 26] = [
    ("Q", 30),
    ("R", 27),
    ("Y", 24),
    ("Z", 21),
    ("E", 18),
    ("P", 15),
    ("T", 12),
    ("G", 9),
    ("M", 6),
    ("k", 3),
    ("h", 2),
    ("da", 1),
    ("d", -1),
    ("c", -2),
    ("m", -3),
    ("u", -6),
    ("\u{b5}", -6),
    ("\u{3bc}", -6),
    ("n", -9),
    ("p", -12),
    ("f", -15),
    ("a", -18),
    ("z", -21),
    ("y", -24),
    ("r", -27),
    ("q", -30),
];
/// Each is 1024 times the one before.
const BINARY_PREFIXES: [&str; 6] = ["Ki", "Mi", "Gi", "Ti", "Pi", "Ei"];

/// The symbols by which a product is named, if one of them is exactly its size.
const NAMING: [&str; 14] = ["W", "V", "A", "ohm", "J", "Wh", "Ah", "C", "F", "N", "Pa", "K", "s", "m"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Symbol {
    pub(super) name: Box<str>,
    /// Its size in the base units.
    pub(super) factor: Rational,
    pub(super) dimension: Dimension,
    /// For a scale with an offset, where its zero is in the base unit.
    pub(super) zero: Option<Rational>,
    /// For a file's own, what it is in built-in symbols.
    pub(super) definition: Option<Box<str>>,
}

impl Symbol {
    fn new(name: &str, factor: Rational, dimension: Dimension) -> Self {
        Self { name: name.into(), factor, dimension, zero: None, definition: None }
    }

    /// For a scale with an offset, the symbol of its steps.
    pub(super) fn step(&self) -> Option<Arc<Self>> {
        self.zero.as_ref()?;
        let (_, step, _) = WITH_OFFSET.iter().find(|(names, ..)| names.split(' ').any(|name| *name == *self.name))?;
        BUILT_IN.get(step).cloned()
    }

    pub(super) fn is_fraction(&self) -> bool {
        matches!(&*self.name, "%" | "ppm" | "ppb")
    }

    /// Whether it is a level such as `dBm`, which is a logarithm and can be no factor of another unit.
    pub(super) fn is_level(&self) -> bool {
        self.zero.is_some() && self.dimension == DECIBELS
    }
}

type Table = FxHashMap<&'static str, Arc<Symbol>>;

static BUILT_IN: LazyLock<Table> = LazyLock::new(|| {
    let number = |text: &str| text.parse::<Rational>().expect("the table has only numbers there");
    let mut table = Table::default();
    for (position, name) in BASES.into_iter().enumerate() {
        table.insert(name, Arc::new(Symbol::new(name, Rational::ONE, base(position))));
    }
    for (names, size, unit) in DERIVED {
        let powers = super::parse::powers(unit, &|name| find_in(&table, name));
        let unit = Unit::of(powers.expect("each symbol is defined by those before it"));
        for name in names.split(' ') {
            table.insert(name, Arc::new(Symbol::new(name, number(size) * unit.factor(), unit.dimension())));
        }
    }
    for (names, step, zero) in WITH_OFFSET {
        let step = Symbol::clone(&table[step]);
        for name in names.split(' ') {
            let zero = Some(number(zero) * &step.factor);
            table.insert(name, Arc::new(Symbol { name: name.into(), zero, ..step.clone() }));
        }
    }
    table
});

/// The symbol `name` of `table`, with or without a prefix. A whole symbol wins, so `min` is no thousandth of an inch.
fn find_in(table: &Table, name: &str) -> Option<Arc<Symbol>> {
    if let Some(symbol) = table.get(name) {
        return Some(Arc::clone(symbol));
    }
    let decimal = PREFIXES.iter().filter_map(|&(prefix, power)| {
        let rest = name.strip_prefix(prefix)?;
        let takes_it = PREFIXED.split(' ').any(|known| known == rest) || (power >= 3 && OF_DATA.contains(&rest));
        takes_it.then(|| (rest, Rational::from_decimal(1, power)))
    });
    let binary = BINARY_PREFIXES.iter().zip(1..).filter_map(|(prefix, power)| {
        let rest = name.strip_prefix(prefix).filter(|rest| OF_DATA.contains(rest))?;
        Some((rest, Rational::from(1024).pow(power)))
    });
    let (rest, size) = decimal.chain(binary).next()?;
    let plain = table.get(rest)?;
    Some(Arc::new(Symbol::new(name, size * &plain.factor, plain.dimension)))
}

/// A common symbol of exactly this dimension and size, if there is one.
pub(super) fn named(dimension: Dimension, factor: &Rational) -> Option<Arc<Symbol>> {
    let fitting = NAMING.iter().filter(|name| BUILT_IN[**name].dimension == dimension);
    let spellings = fitting.flat_map(|name| ["", "m", "k", "u", "M", "n", "p"].map(|prefix| format!("{prefix}{name}")));
    spellings.filter_map(|name| find_in(&BUILT_IN, &name)).find(|symbol| symbol.factor == *factor)
}

/// Why no symbol is called `name`, with the one that was likely meant.
pub(super) fn unknown(name: &str) -> UnitError {
    let is_known = |name: &String| find_in(&BUILT_IN, name).is_some();
    // The commonest slip is in the case of a letter, as in `KB`, `Mhz` and `v`.
    let (first, rest) = name.split_at(name.chars().next().map_or(0, char::len_utf8));
    let by_case = BUILT_IN.keys().filter(|known| known.eq_ignore_ascii_case(name)).map(|known| known.to_string());
    let after_prefix = BUILT_IN.keys().filter(|known| known.eq_ignore_ascii_case(rest));
    let after_prefix = after_prefix.map(|known| format!("{}{known}", if first == "K" { "k" } else { first }));
    let near = by_case.min().or_else(|| after_prefix.filter(is_known).min());
    let near = near.or_else(|| nearest(name, BUILT_IN.keys().copied()).filter(|_| name.len() > 2).map(str::to_owned));
    UnitError(match near {
        Some(near) => format!("no unit is named `{name}`; did you mean `{near}`?"),
        None => format!("no unit is named `{name}`; a file can add its own under `[units]`"),
    })
}

/// The symbols that a design adds to the built-in ones.
#[derive(Debug, Clone, Default)]
pub struct Units(FxHashMap<Box<str>, Arc<Symbol>>);

impl Units {
    /// Adds the symbol `name` for so much of a unit that is known. It wins over a prefixed one of the same spelling.
    pub fn define(&mut self, name: &str, size: &Quantity) -> Result<(), UnitError> {
        let refusal = |cause: &str| Err(UnitError(format!("`{name}` cannot be defined as a unit: {cause}")));
        if !is_name(name) || !name.chars().all(super::parse::is_in_symbol) {
            return refusal("a symbol is a letter, and then letters, digits or `_`");
        }
        if BUILT_IN.contains_key(name) {
            return refusal("it is built in");
        }
        if size.unit.has_offset() {
            return refusal(&format!("`{}` has an offset; use `{}`", size.unit, size.unit.difference()));
        }
        if !size.number.is_positive() {
            return refusal("its size must be positive");
        }
        let factor = &size.number * size.unit.factor();
        if factor.numerator().bits() + factor.denominator().bits() > MAX_FACTOR_BITS {
            return refusal(&format!("its exact size may have at most {MAX_FACTOR_BITS} bits"));
        }
        let dimension = size.unit.dimension();
        if dimension.iter().any(|power| power.abs() > super::MAX_UNIT_POWER) {
            return refusal(&format!("a unit may have a power of at most {}", super::MAX_UNIT_POWER));
        }
        // It is kept in base units, so that it means the same wherever it is saved.
        let powers = BASES.iter().zip(dimension).filter(|(_, power)| *power != 0);
        let unit = Unit::of(powers.map(|(base, power)| (Arc::clone(&BUILT_IN[base]), power)).collect());
        let definition = Some(Quantity { number: factor.clone(), unit }.to_string().into());
        let symbol = Symbol { definition, ..Symbol::new(name, factor, dimension) };
        match self.0.get(name) {
            Some(known) if **known != symbol => refusal("it already has another meaning"),
            _ => {
                self.0.insert(name.into(), Arc::new(symbol));
                Ok(())
            }
        }
    }

    /// The symbols of a file that `unit` is made of.
    pub fn of(unit: &Unit) -> Self {
        let mut units = Self::default();
        units.adopt(unit);
        units
    }

    /// Adds the symbols of a file that `unit` is made of.
    pub fn adopt(&mut self, unit: &Unit) {
        let own = unit.symbols().filter(|symbol| symbol.definition.is_some());
        self.0.extend(own.map(|symbol| (symbol.name.clone(), Arc::clone(symbol))));
    }

    pub(super) fn find(&self, name: &str) -> Option<Arc<Symbol>> {
        self.0.get(name).cloned().or_else(|| find_in(&BUILT_IN, name))
    }
}

/// How large the numerator and the denominator of a symbol's size may be. Units multiply, so this keeps them cheap.
const MAX_FACTOR_BITS: usize = 1024;
