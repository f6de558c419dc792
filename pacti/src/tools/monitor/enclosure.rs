//! Numbers that are known only between two ends.
//!
//! The exact value of a filter such as `0.9*prev(mean, 0) + 0.1*x` gains a digit at every step, and so cannot be kept in
//! constant memory. Rounding it could give a wrong verdict. Rounding two ends outwards can only leave one open.

use std::cmp::Ordering;

use pacti_core::Rational;

use super::reading::{Cell, Reading};

/// The most bits in the numerator or the denominator of a value that is kept exactly.
const MOST_BITS: usize = 8192;
/// How many digits each end keeps.
const DIGITS: u32 = 40;
/// An end that is nearer to zero than this power of ten is moved out, and one beyond its reciprocal is given up.
const SMALLEST: i32 = -400;

/// The numbers from `low` to `high`.
#[derive(Debug, Clone)]
pub(super) struct Enclosure {
    low: Rational,
    high: Rational,
}

impl From<Rational> for Enclosure {
    fn from(number: Rational) -> Self {
        Self { low: number.clone(), high: number }
    }
}

impl Enclosure {
    /// The signs of its two ends.
    pub(super) fn signs(&self) -> [Ordering; 2] {
        [&self.low, &self.high].map(|end| end.cmp(&Rational::ZERO))
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }

    pub(super) fn times(self, other: Self) -> Self {
        let mut corners =
            [&self.low * &other.low, &self.low * &other.high, &self.high * &other.low, &self.high * &other.high];
        corners.sort();
        let [low, _, _, high] = corners;
        Self { low, high }
    }

    pub(super) fn greater(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    /// This as a cell of bounded size.
    pub(super) fn into_reading(self) -> Reading {
        let Self { low, high } = self;
        if low == high && low.numerator().bits().max(low.denominator().bits()) <= MOST_BITS {
            return low.into();
        }
        match (raised(&-low), raised(&high)) {
            (Some(below), Some(high)) => Reading(Cell::Between(Box::new(Self { low: -below, high }))),
            _ => Reading::unknown(),
        }
    }
}

/// A short number that is at least `end`. None if that is too large.
fn raised(end: &Rational) -> Option<Rational> {
    if end.is_zero() {
        return Some(Rational::ZERO);
    }
    match end.magnitude() {
        ..SMALLEST if end.is_negative() => Some(Rational::ZERO),
        ..SMALLEST => Some(Rational::from_decimal(1, SMALLEST)),
        magnitude => (magnitude <= -SMALLEST).then(|| end.round_up(DIGITS)),
    }
}
