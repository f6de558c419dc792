//! Which values of one real unknown to try, so as to bracket the edges of its solutions.
//!
//! The values come in rounds, and each round depends only on what the earlier ones found. So a round may be tried on
//! any number of threads. All are short decimals, so that an edge at a round number is hit exactly.

use std::collections::{BTreeMap, BTreeSet};

use pacti_core::Rational;

use super::parameter::Parameter;
use crate::design::Outcome;

/// Into how many stretches the first round divides a range that has two ends.
const STRETCHES: i64 = 16;
/// How far the first round goes from the present value where there is no end, in hundredths of that value.
const RUNGS: [i64; 7] = [1, 10, 50, 100, 1_000, 10_000, 100_000];
/// How many powers of ten the first round tries, in a range that spans several.
const MOST_DECADES: usize = 32;
/// After so many values with no pass, the hunt for one ends.
const MOST_MISSES: usize = 200;
/// An undecided value is the dearest kind, so after this many no gap beside one is narrowed.
const MOST_UNDECIDED: usize = 4;
/// An edge that is within this power of ten of zero, relative to the range, is not told apart from zero.
const NEAR_ZERO: i32 = -9;

/// What was found at one value.
pub(super) struct Sample {
    pub(super) outcome: Outcome,
    /// By how much it fails, if that is known.
    pub(super) excess: Option<Rational>,
    /// The same for all values that fail on the same constraint.
    pub(super) fault: Option<String>,
}

pub(super) struct Line<'a> {
    parameter: &'a Parameter,
    digits: u32,
    /// The value in the range that is nearest to the present one.
    centre: Rational,
    /// The size of the values that are likely to matter. It is not zero.
    scale: Rational,
    samples: BTreeMap<Rational, Sample>,
}

impl<'a> Line<'a> {
    pub(super) fn new(parameter: &'a Parameter, digits: u32) -> Self {
        let raised = parameter.low.iter().fold(&parameter.present, Ord::max);
        let centre = parameter.high.iter().fold(raised, Ord::min).clone();
        let sizes = [&centre].into_iter().chain(&parameter.high).chain(&parameter.low).map(Rational::abs);
        let scale = sizes.into_iter().find(|size| !size.is_zero()).unwrap_or(Rational::ONE);
        Self { parameter, digits, centre, scale, samples: BTreeMap::new() }
    }

    pub(super) fn record(&mut self, value: Rational, sample: Sample) {
        self.samples.insert(value, sample);
    }

    /// The values of the next round. There are none once every edge that was seen is bracketed to the digits.
    pub(super) fn next_round(&self) -> Vec<Rational> {
        let mut values = if self.samples.is_empty() { self.first_round() } else { self.narrowing() };
        if values.is_empty() {
            values = self.filling();
        }
        let is_new = |value: &Rational| self.parameter.is_in_range(value) && !self.samples.contains_key(value);
        values.into_iter().filter(is_new).collect()
    }

    fn first_round(&self) -> BTreeSet<Rational> {
        let Parameter { low, high, .. } = self.parameter;
        let mut values = BTreeSet::from([self.centre.clone(), Rational::ZERO]);
        values.extend(low.iter().chain(high).cloned());
        match (low, high) {
            (Some(low), Some(high)) => values.extend(grid(low, high)),
            _ => {
                for step in RUNGS.map(|hundredths| &self.scale * Rational::new(hundredths, 100)) {
                    values.extend([&self.centre - &step, &self.centre + &step].map(|it| it.round_nearest(self.digits)));
                }
            }
        }
        values
    }

    /// A value in each gap that may hold an edge.
    fn narrowing(&self) -> BTreeSet<Rational> {
        let count = |outcome| self.samples.values().filter(|sample| sample.outcome == outcome).count();
        let is_hunting = count(Outcome::Pass) == 0 && self.samples.len() < MOST_MISSES;
        let is_patient = count(Outcome::Undecided) < MOST_UNDECIDED;
        let with_excess = self.samples.iter().filter_map(|(value, sample)| Some((sample.excess.as_ref()?, value)));
        let nearest_miss = with_excess.min().map(|(_, value)| value);

        let mut values = BTreeSet::new();
        for ((low, below), (high, above)) in self.samples.iter().zip(self.samples.iter().skip(1)) {
            let may_hold_edge = match (below.outcome, above.outcome) {
                // Solutions tend to lie beside the nearest miss, or between two different failures.
                (Outcome::Fail, Outcome::Fail) => {
                    is_hunting && (below.fault != above.fault || [Some(low), Some(high)].contains(&nearest_miss))
                }
                (Outcome::Undecided, other) | (other, Outcome::Undecided) => is_patient && other != Outcome::Undecided,
                (one, other) => one != other,
            };
            values.extend(may_hold_edge.then(|| self.between(low, high)).flatten());
        }
        values
    }

    /// Even steps from the least value that passes to the greatest. So far the values crowd at the edges, which would
    /// miss a hole or a better value between them, and would give a picture no shape.
    fn filling(&self) -> BTreeSet<Rational> {
        let mut passing = self.samples.iter().filter(|(_, sample)| sample.outcome == Outcome::Pass);
        let span = passing.next().zip(passing.next_back());
        let values = span.into_iter().flat_map(|((least, _), (greatest, _))| grid(least, greatest));
        values.map(|value| value.round_nearest(self.digits)).collect()
    }

    /// A short number that divides the gap from `low` to `high`. None if no number of the digits is inside it.
    fn between(&self, low: &Rational, high: &Rational) -> Option<Rational> {
        if !high.is_positive() {
            return self.between(&-high, &-low).map(|value| -value);
        }
        if low.is_zero() {
            // No number of digits brackets zero, so this approaches it in ever longer strides, and then stops.
            let share = (high / &self.scale).min(Rational::new(1, 2));
            return (share > Rational::from_decimal(1, NEAR_ZERO)).then(|| (high * share).round_down(1));
        }
        if low.is_positive() && high.magnitude() - low.magnitude() >= 3 {
            return Some(Rational::from_decimal(1, (low.magnitude() + high.magnitude()).div_euclid(2)));
        }
        let middle = (low + high) * Rational::new(1, 2);
        let leeway = (high - low) * Rational::new(1, 4);
        let mut rounded = (1..self.digits).map(|digits| middle.round_nearest(digits));
        let short = rounded.find(|value| (value - &middle).abs() <= leeway);
        Some(short.unwrap_or_else(|| middle.round_nearest(self.digits))).filter(|value| low < value && value < high)
    }
}

/// Round numbers that are spread over the range from `low` to `high`.
fn grid(low: &Rational, high: &Rational) -> Vec<Rational> {
    let step = (high - low) * Rational::new(1, STRETCHES);
    let quantum = Rational::from_decimal(1, step.magnitude());
    let rounded = |value: Rational| Rational::from((value / &quantum).floor()) * &quantum;
    let mut values: Vec<Rational> = (1..STRETCHES).map(|index| rounded(low + &step * Rational::from(index))).collect();
    // Even steps would pass over nearly all of a range such as 1 pF to 1 µF.
    if low.is_positive() {
        let decades = (low.magnitude() + 1..high.magnitude()).take(MOST_DECADES);
        values.extend(decades.map(|power| Rational::from_decimal(1, power)));
    }
    values
}
