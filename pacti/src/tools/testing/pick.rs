//! Choosing a short decimal from a range.

use pacti_core::theory::Optimum;
use pacti_core::{Rational, Sort};

/// SplitMix64. It is spelt out here because a seed must give the same samples in every release.
pub(super) struct Dice(u64);

impl Dice {
    pub(super) fn new(seed: u64, index: u64) -> Self {
        Self(Self(seed).next() ^ Self(!index).next())
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// One of `0..count`.
    pub(super) fn roll(&mut self, count: usize) -> usize {
        (self.next() % count as u64) as usize
    }

    pub(super) fn one_in(&mut self, count: usize) -> bool {
        self.roll(count) == 0
    }

    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.roll(last + 1));
        }
    }
}

/// The values between two ends. A side with no end is unbounded.
#[derive(Clone, Default)]
pub(super) struct Range {
    low: Option<End>,
    high: Option<End>,
}

#[derive(Clone)]
struct End {
    value: Rational,
    is_included: bool,
}

/// The digits that a float holds for certain.
const SHORT: u32 = 15;
/// How many powers of ten out an unbounded side is tried.
const FAR: i32 = 6;

impl Range {
    pub(super) fn new(optima: &[Optimum]) -> Self {
        let end = |at: usize| match optima.get(at)? {
            Optimum::Attained(value, _) => Some(End { value: value.clone(), is_included: true }),
            Optimum::Approached(value) => Some(End { value: value.clone(), is_included: false }),
            _ => None,
        };
        Self { low: end(0), high: end(1) }
    }

    /// A value at or just inside an end if `extreme`, and otherwise well inside.
    pub(super) fn pick(&self, extreme: bool, sort: Sort, dice: &mut Dice) -> Rational {
        let power = if extreme { FAR } else { dice.roll(4) as i32 };
        let low = self.low.clone().unwrap_or_else(|| End::beyond(self.high.as_ref(), -1, power));
        let high = self.high.clone().unwrap_or_else(|| End::beyond(self.low.as_ref(), 1, power));
        let width = &high.value - &low.value;
        if !width.is_positive() {
            return low.value;
        }
        if extreme {
            return if dice.one_in(2) {
                low.nearest_inside(Rational::ONE, &width, sort)
            } else {
                high.nearest_inside(-Rational::ONE, &width, sort)
            };
        }
        // Programs often treat zero apart, and chance alone would seldom meet it.
        if low.value.is_negative() && high.value.is_positive() && dice.one_in(12) {
            return Rational::ZERO;
        }
        let unit = unit(&width, 1 + dice.roll(3) as i32, sort);
        let first = multiple_above(&low.value, &unit);
        let last = -multiple_above(&-high.value, &unit);
        let steps = ((last - &first) / &unit).floor().to_i64().unwrap_or(0).max(0);
        first + unit * Rational::from(dice.roll(steps as usize + 1) as i64)
    }
}

impl End {
    /// A stand-in for an end that is missing: `power` powers of ten beyond the `other`, in the direction of `sign`.
    fn beyond(other: Option<&Self>, sign: i32, power: i32) -> Self {
        let from = other.map_or(Rational::ZERO, |end| end.value.round_nearest(1));
        Self { value: Rational::from_decimal(sign, power + from.magnitude().max(-1) + 1) + from, is_included: true }
    }

    /// The end itself if it is included and a float can hold it; or else a decimal a little way `inward`, which is 1 or -1.
    fn nearest_inside(self, inward: Rational, width: &Rational, sort: Sort) -> Rational {
        if self.is_included && self.value.round_nearest(SHORT) == self.value {
            return self.value;
        }
        let unit = unit(width, if self.is_included { 9 } else { FAR }, sort);
        // The upper end is the lower one of the range mirrored.
        multiple_above(&(self.value * &inward), &unit) * inward
    }
}

/// The power of ten that is so many `places` below the first digit of `width`; for an integer, at least one.
fn unit(width: &Rational, places: i32, sort: Sort) -> Rational {
    let exponent = width.magnitude() - places;
    Rational::from_decimal(1, if sort == Sort::Int { exponent.max(0) } else { exponent })
}

/// The least multiple of `unit` that is greater than `value`.
fn multiple_above(value: &Rational, unit: &Rational) -> Rational {
    (Rational::from((value / unit).floor()) + Rational::ONE) * unit
}

/// A short number near the middle of two that differ.
pub(super) fn between(one: &Rational, other: &Rational, sort: Sort) -> Rational {
    let unit = unit(&(one - other), 1, sort);
    Rational::from(((one + other) / (&unit + &unit)).floor()) * unit
}
