//! A unit: a product of powers of symbols.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use super::symbols::{self, Dimension, Symbol};
use super::{Conversion, MAX_UNIT_POWER, UnitError, Units};
use crate::Rational;

/// A unit of measure, such as `mA` or `K/W`. Two are equal when they are spelt alike.
///
/// ```
/// use pacti_core::{Rational, Unit, Var};
///
/// let current = Var::new("i").with_unit("mA".parse::<Unit>()?);
/// assert_eq!(current.show(&Rational::from(120).into()), "120 mA");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Unit(Arc<Product>);

pub(super) type Powers = Vec<(Arc<Symbol>, i32)>;

#[derive(Clone)]
struct Product {
    /// Each symbol once, and none to the power of zero.
    powers: Powers,
    /// Its size in the base units.
    factor: Rational,
    dimension: Dimension,
    /// Whether a value in it is known to be a difference. One in `K` may otherwise be a temperature too.
    is_difference: bool,
}

/// Multiplies `powers` by `symbol` to the power `exponent`.
pub(super) fn multiply(powers: &mut Powers, symbol: &Arc<Symbol>, exponent: i32) {
    match powers.iter_mut().find(|(own, _)| own == symbol) {
        Some((_, own)) => *own = own.saturating_add(exponent),
        None => powers.push((Arc::clone(symbol), exponent)),
    }
    powers.retain(|(_, exponent)| *exponent != 0);
}

/// For Pacti's own crates. These are not part of the stable interface.
#[doc(hidden)]
impl Unit {
    pub(super) fn of(powers: Powers) -> Self {
        let mut factor = Rational::ONE;
        let mut dimension = Dimension::default();
        for (symbol, exponent) in &powers {
            factor = factor * symbol.factor.pow(*exponent);
            for (total, own) in dimension.iter_mut().zip(symbol.dimension) {
                *total = total.saturating_add(own.saturating_mul(*exponent));
            }
        }
        Self(Arc::new(Product { powers, factor, dimension, is_difference: false }))
    }

    /// Reads a unit, which may use the symbols of `own` as well as the built-in ones.
    pub fn parse(text: &str, own: &Units) -> Result<Self, UnitError> {
        super::parse::powers(text, &|name| own.find(name)).map(Self::of)
    }

    /// The unit of a plain number.
    pub fn one() -> Self {
        Self::of(Vec::new())
    }

    pub fn is_one(&self) -> bool {
        self.0.powers.is_empty()
    }

    /// Whether it is one symbol, and so needs no brackets.
    pub fn is_symbol(&self) -> bool {
        self.symbol().is_some()
    }

    fn symbol(&self) -> Option<&Symbol> {
        if let [(symbol, 1)] = &self.0.powers[..] { Some(symbol) } else { None }
    }

    /// The unit of a product. A scale with an offset counts by the size of its steps, so `degC/W` times `W` is `K`.
    #[must_use]
    pub fn times(&self, other: &Self) -> Self {
        Self::product(self.0.powers.iter().chain(&other.0.powers).cloned())
    }

    /// The unit of a ratio.
    #[must_use]
    pub fn over(&self, other: &Self) -> Self {
        let inverse = other.0.powers.iter().map(|(symbol, exponent)| (Arc::clone(symbol), -exponent));
        Self::product(self.0.powers.iter().cloned().chain(inverse))
    }

    /// The unit of a power.
    #[must_use]
    pub fn pow(&self, exponent: i32) -> Self {
        Self::product(self.0.powers.iter().map(|(symbol, own)| (Arc::clone(symbol), own.saturating_mul(exponent))))
    }

    fn product(factors: impl Iterator<Item = (Arc<Symbol>, i32)>) -> Self {
        let mut powers = Powers::new();
        let mut per_degree = Vec::new();
        for (symbol, exponent) in factors {
            match symbol.step() {
                Some(step) if exponent < 0 && !symbol.is_level() => per_degree.push((symbol, step, exponent)),
                step => multiply(&mut powers, &step.unwrap_or(symbol), exponent),
            }
        }
        // A divisor such as that of `mV/degC` keeps its spelling unless it cancels, for `is_per_degree` to find.
        for (symbol, step, exponent) in per_degree {
            let cancels = powers.iter().any(|(other, power)| *other == step && *power > 0);
            multiply(&mut powers, if cancels { &step } else { &symbol }, exponent);
        }
        Self::of(powers)
    }

    /// What takes a value in this unit to `other`. None if they measure different things.
    pub fn conversion_to(&self, other: &Self) -> Option<Conversion> {
        // A gain in `dB` is no level in `dBm`, although a difference in `K` may be a temperature.
        let mixes_level_and_gain = self.0.dimension == symbols::DECIBELS && self.has_offset() != other.has_offset();
        (self.has_dimension_of(other) && !mixes_level_and_gain).then(|| Conversion {
            scale: self.factor() / other.factor(),
            offset: (self.zero() - other.zero()) / other.factor(),
        })
    }

    /// Whether its zero is a matter of convention, as that of `degC` and `dBm` is.
    pub fn has_offset(&self) -> bool {
        self.symbol().is_some_and(|symbol| symbol.zero.is_some())
    }

    /// The unit of a difference of two values in this one.
    #[must_use]
    pub fn difference(&self) -> Self {
        if self.has_offset() { self.pow(1) } else { self.clone() }
    }

    /// The symbols in it that a file has added, each with its meaning in built-in ones.
    pub fn definitions(&self) -> Vec<(&str, &str)> {
        self.symbols().filter_map(|symbol| Some((&*symbol.name, symbol.definition.as_deref()?))).collect()
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = &Arc<Symbol>> {
        self.0.powers.iter().map(|(symbol, _)| symbol)
    }

    pub(super) fn dimension(&self) -> Dimension {
        self.0.dimension
    }

    /// Its size in the base units.
    pub fn factor(&self) -> &Rational {
        &self.0.factor
    }

    /// Where its zero is, in the base units.
    pub fn zero(&self) -> Rational {
        self.symbol().and_then(|symbol| symbol.zero.clone()).unwrap_or_default()
    }

    pub fn has_dimension_of(&self, other: &Self) -> bool {
        self.0.dimension == other.0.dimension
    }

    /// Whether a value in it is a plain number but for a factor, as one in `%` or `mV/V` is.
    pub fn is_dimensionless(&self) -> bool {
        self.0.dimension == Dimension::default()
    }

    /// Whether it is `%` or the like, in which a tolerance is relative.
    pub fn is_fraction(&self) -> bool {
        self.symbol().is_some_and(Symbol::is_fraction)
    }

    /// Whether a value in it may be a temperature as well as a difference of two.
    pub(crate) fn may_be_temperature(&self) -> bool {
        self.0.dimension == symbols::TEMPERATURE && !self.has_offset() && !self.0.is_difference
    }

    /// The same unit, for a value that is known to be a difference.
    pub(crate) fn only_of_differences(&self) -> Self {
        Self(Arc::new(Product { is_difference: true, ..Product::clone(&self.0) }))
    }

    /// Whether it is so much for each degree of a scale with an offset, as `mV/degC` is.
    pub(crate) fn is_per_degree(&self) -> bool {
        self.0.powers.iter().any(|(symbol, exponent)| symbol.zero.is_some() && *exponent < 0)
    }

    /// Whether its power `exponent` keeps to [`MAX_UNIT_POWER`].
    pub(crate) fn allows_power(&self, exponent: i32) -> bool {
        self.0.powers.iter().all(|(_, own)| own.saturating_mul(exponent).saturating_abs() <= MAX_UNIT_POWER)
    }

    /// A unit of the same dimension that reads better, for the result of a product: `mW` for `V*mA`, `V` for `V*%`.
    #[must_use]
    pub fn simplified(&self) -> Self {
        if self.0.powers.len() < 2 {
            return self.clone();
        }
        if self.is_dimensionless() {
            return Self::one();
        }
        let whole = Self::of(self.0.powers.iter().filter(|(symbol, _)| !symbol.is_fraction()).cloned().collect());
        let named = symbols::named(whole.dimension(), whole.factor()).filter(|_| !whole.is_symbol());
        named.map_or(whole, |symbol| Self::of(vec![(symbol, 1)]))
    }
}

impl FromStr for Unit {
    type Err = UnitError;

    fn from_str(text: &str) -> Result<Self, UnitError> {
        Self::parse(text, &Units::default())
    }
}

impl PartialEq for Unit {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.powers == other.0.powers
    }
}

impl Eq for Unit {}

impl Hash for Unit {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.powers.iter().for_each(|(symbol, exponent)| (&symbol.name, exponent).hash(state));
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |sign: i32| -> Vec<String> {
            let powers = self.0.powers.iter().filter(|(_, exponent)| exponent.signum() == sign);
            let spelt = powers.map(|(symbol, exponent)| match exponent.abs() {
                1 => symbol.name.to_string(),
                exponent => format!("{}^{exponent}", symbol.name),
            });
            spelt.collect()
        };
        let above = side(1).join("*");
        let above = if above.is_empty() { "1" } else { &above };
        f.pad(&match &side(-1)[..] {
            [] => above.to_owned(),
            [below] => format!("{above}/{below}"),
            below => format!("{above}/({})", below.join("*")),
        })
    }
}

impl fmt::Debug for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
