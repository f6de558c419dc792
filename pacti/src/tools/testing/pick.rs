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

/// The values between two ends. An end that is there says whether it is included.
#[derive(Clone, Default)]
pub(super) struct Range {
    low: Option<(Rational, bool)>,
    high: Option<(Rational, bool)>,
}

/// The digits that a float holds for certain.
const SHORT: u32 = 15;
/// How many powers of ten out an unbounded side is tried.
const FAR: i32 = 6;

impl Range {
    pub(super) fn new(optima: &[Optimum]) -> Self {
        let end = |at: usize| match optima.get(at)? {
            Optimum::Attained(value, _) => Some((value.clone(), true)),
            Optimum::Approached(value) => Some((value.clone(), false)),
            _ => None,
        };
        Self { low: end(0), high: end(1) }
    }

    /// A value at or just inside an end if `extreme`, and otherwise well inside.
    pub(super) fn pick(&self, extreme: bool, sort: Sort, dice: &mut Dice) -> Rational {
        let power = if extreme { FAR } else { dice.roll(4) as i32 };
        let beyond = |from: Option<&(Rational, bool)>, sign: i32| {
            let from = from.map_or(Rational::ZERO, |(end, _)| end.round_nearest(1));
            (Rational::from_decimal(sign, power + from.magnitude().max(-1) + 1) + from, true)
        };
        let low = self.low.clone().unwrap_or_else(|| beyond(self.high.as_ref(), -1));
        let high = self.high.clone().unwrap_or_else(|| beyond(self.low.as_ref(), 1));
        let width = &high.0 - &low.0;
        if !width.is_positive() {
            return low.0;
        }
        let unit = |places: i32| {
            let exponent = width.magnitude() - places;
            Rational::from_decimal(1, if sort == Sort::Int { exponent.max(0) } else { exponent })
        };
        let after = |value: &Rational, unit: &Rational| (Rational::from((value / unit).floor()) + Rational::ONE) * unit;
        if extreme {
            // The upper end is the lower one of the range mirrored.
            let (sign, (end, included)) = if dice.one_in(2) { (Rational::ONE, low) } else { (-Rational::ONE, high) };
            let is_short = included && end.round_nearest(SHORT) == end;
            return if is_short { end } else { after(&(end * &sign), &unit(if included { 9 } else { FAR })) * sign };
        }
        if low.0.is_negative() && high.0.is_positive() && dice.one_in(12) {
            return Rational::ZERO;
        }
        let unit = unit(1 + dice.roll(3) as i32);
        let (first, last) = (after(&low.0, &unit), -after(&-high.0, &unit));
        let steps = ((last - &first) / &unit).floor().to_i64().unwrap_or(0).max(0);
        first + unit * Rational::from(dice.roll(steps as usize + 1) as i64)
    }
}

/// A short number near the middle of two that differ.
pub(super) fn between(one: &Rational, other: &Rational, sort: Sort) -> Rational {
    let exponent = (one - other).magnitude() - 1;
    let unit = Rational::from_decimal(1, if sort == Sort::Int { exponent.max(0) } else { exponent });
    Rational::from(((one + other) / (&unit + &unit)).floor()) * unit
}
