//! Units of measure, with exact factors.
//!
//! A unit is a label on a [`Var`](crate::Var). The parser checks dimensions and converts, so a theory sees only plain
//! numbers: each variable's value in its own unit.
//!
//! The table of symbols is our own. Of the libraries that check units at run time, those with a permissive licence
//! keep their factors as floats, and a verdict must not hang on how 0.001 is rounded.
//!
//! But for [`Unit`], this is for Pacti's own crates, and is not part of the stable interface.

mod common;
mod parse;
mod symbols;
#[cfg(test)]
mod tests;
mod unit;

use std::fmt;

pub use common::{Common, common};
pub use symbols::Units;
pub use unit::Unit;

use crate::Rational;

/// The highest power, of either sign, that a symbol may have in a unit.
pub const MAX_UNIT_POWER: i32 = 99;

/// Why text is no [`Unit`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnitError(String);

/// What takes a value from one unit to another: `scale*value + offset`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Conversion {
    /// It is positive.
    pub scale: Rational,
    /// It is zero, except between scales such as `degC` and `K`.
    pub offset: Rational,
}

impl Conversion {
    /// `value` in the other unit.
    pub fn apply(&self, value: &Rational) -> Rational {
        &self.scale * value + &self.offset
    }

    /// The conversion back.
    #[must_use]
    pub fn inverse(&self) -> Self {
        Self { scale: self.scale.recip(), offset: -(&self.offset / &self.scale) }
    }

    /// Whether it changes no value.
    pub fn is_identity(&self) -> bool {
        self.scale == Rational::ONE && self.offset.is_zero()
    }
}

/// A number with a unit. It prints as exact text that reads back in any contract.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Quantity {
    /// The value, in `unit`.
    pub number: Rational,
    /// The unit.
    pub unit: Unit,
}

impl Quantity {
    /// This for a person, as in `120 mA` and `40 [K/W]`.
    pub fn readable(&self) -> String {
        self.written(&self.number.readable(), !self.unit.is_symbol())
    }

    fn written(&self, number: &str, has_brackets: bool) -> String {
        if self.unit.is_one() {
            return number.to_owned();
        }
        // In `1/3 V` the unit would belong to the 3.
        let number = if number.contains('/') { format!("({number})") } else { number.to_owned() };
        if has_brackets { format!("{number} [{}]", self.unit) } else { format!("{number} {}", self.unit) }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.written(&self.number.to_string(), true))
    }
}
