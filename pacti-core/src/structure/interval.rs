//! Exact intervals whose ends may be open or missing, and arithmetic that encloses every result.

use std::cmp::Ordering;

use crate::Rational;

/// An end with more bits than this is rounded outwards, so that a long chain of gains costs the same at each step.
const SHORT_BITS: usize = 256;
/// The digits to which it is rounded. They take well under [`SHORT_BITS`].
const SHORT_DIGITS: u32 = 24;
/// An end with more bits than this is given up. Rounding cannot shorten a huge exponent.
const MOST_BITS: usize = 20_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct End {
    pub(super) value: Rational,
    /// Whether the value itself is left out.
    pub(super) is_open: bool,
}

impl End {
    pub(super) fn closed(value: Rational) -> Self {
        Self { value, is_open: false }
    }

    pub(super) fn open(value: Rational) -> Self {
        Self { value, is_open: true }
    }

    fn negated(&self) -> Self {
        Self { value: -&self.value, is_open: self.is_open }
    }

    fn bits(&self) -> usize {
        self.value.numerator().bits() + self.value.denominator().bits()
    }

    /// The order of two lower ends, from left to right.
    fn cmp_as_low(&self, other: &Self) -> Ordering {
        self.value.cmp(&other.value).then(self.is_open.cmp(&other.is_open))
    }

    /// The order of two upper ends, from left to right.
    fn cmp_as_high(&self, other: &Self) -> Ordering {
        self.value.cmp(&other.value).then(other.is_open.cmp(&self.is_open))
    }
}

/// A set of numbers that is not empty and has no gap. The default is all of them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Interval {
    pub(super) low: Option<End>,
    pub(super) high: Option<End>,
}

/// Whether every number up to the end `high` is less than every number from the end `low` on.
fn leaves_gap(high: &Option<End>, low: &Option<End>) -> bool {
    let (Some(high), Some(low)) = (high, low) else { return false };
    match high.value.cmp(&low.value) {
        Ordering::Less => true,
        Ordering::Equal => high.is_open || low.is_open,
        Ordering::Greater => false,
    }
}

/// The end that `choose` picks of two, where a missing one counts for nothing.
fn tighter<'a>(a: &'a Option<End>, b: &'a Option<End>, choose: fn(&'a End, &'a End) -> &'a End) -> Option<End> {
    match (a, b) {
        (Some(a), Some(b)) => Some(choose(a, b).clone()),
        _ => a.as_ref().or(b.as_ref()).cloned(),
    }
}

fn leftmost_low<'a>(a: &'a End, b: &'a End) -> &'a End {
    std::cmp::min_by(a, b, |a, b| a.cmp_as_low(b))
}

fn rightmost_low<'a>(a: &'a End, b: &'a End) -> &'a End {
    std::cmp::max_by(a, b, |a, b| a.cmp_as_low(b))
}

fn leftmost_high<'a>(a: &'a End, b: &'a End) -> &'a End {
    std::cmp::min_by(a, b, |a, b| a.cmp_as_high(b))
}

fn rightmost_high<'a>(a: &'a End, b: &'a End) -> &'a End {
    std::cmp::max_by(a, b, |a, b| a.cmp_as_high(b))
}

impl Interval {
    pub(super) fn point(value: Rational) -> Self {
        Self::between(value.clone(), value)
    }

    pub(super) fn between(low: Rational, high: Rational) -> Self {
        Self { low: Some(End::closed(low)), high: Some(End::closed(high)) }
    }

    pub(super) fn starting_at(low: End) -> Self {
        Self { low: Some(low), high: None }
    }

    pub(super) fn up_to(high: End) -> Self {
        Self { low: None, high: Some(high) }
    }

    /// The only number in it, if there is just one.
    pub(super) fn as_point(&self) -> Option<&Rational> {
        let (low, high) = self.low.as_ref().zip(self.high.as_ref())?;
        (low.value == high.value).then_some(&low.value)
    }

    pub(super) fn contains(&self, value: &Rational) -> bool {
        let is_beyond = |end: &Option<End>, side: Ordering| {
            end.as_ref().is_some_and(|end| match value.cmp(&end.value) {
                Ordering::Equal => end.is_open,
                order => order == side,
            })
        };
        !is_beyond(&self.low, Ordering::Less) && !is_beyond(&self.high, Ordering::Greater)
    }

    pub(super) fn is_within(&self, other: &Self) -> bool {
        let low_fits =
            other.low.as_ref().is_none_or(|outer| self.low.as_ref().is_some_and(|own| own.cmp_as_low(outer).is_ge()));
        low_fits
            && other
                .high
                .as_ref()
                .is_none_or(|outer| self.high.as_ref().is_some_and(|own| own.cmp_as_high(outer).is_le()))
    }

    /// Whether each of its numbers is less than each of `other`.
    pub(super) fn is_below(&self, other: &Self) -> bool {
        leaves_gap(&self.high, &other.low)
    }

    /// Whether none of its numbers is greater than one of `other`.
    pub(super) fn is_at_most(&self, other: &Self) -> bool {
        self.high.as_ref().zip(other.low.as_ref()).is_some_and(|(high, low)| high.value <= low.value)
    }

    pub(super) fn meets(&self, other: &Self) -> bool {
        !self.is_below(other) && !other.is_below(self)
    }

    pub(super) fn intersection(&self, other: &Self) -> Option<Self> {
        self.meets(other).then(|| Self {
            low: tighter(&self.low, &other.low, rightmost_low),
            high: tighter(&self.high, &other.high, leftmost_high),
        })
    }

    /// The least interval that holds both.
    pub(super) fn hull(&self, other: &Self) -> Self {
        Self {
            low: self.low.as_ref().zip(other.low.as_ref()).map(|(a, b)| leftmost_low(a, b).clone()),
            high: self.high.as_ref().zip(other.high.as_ref()).map(|(a, b)| rightmost_high(a, b).clone()),
        }
    }

    /// The least interval that holds its whole numbers, if it has any.
    pub(super) fn whole(&self) -> Option<Self> {
        let up = |end: &End| {
            End::closed(if end.is_open {
                Rational::from(end.value.floor()) + Rational::ONE
            } else {
                end.value.ceil().into()
            })
        };
        let low = self.low.as_ref().map(up);
        let high = self.high.as_ref().map(|end| up(&end.negated()).negated());
        (!leaves_gap(&high, &low)).then_some(Self { low, high })
    }

    /// This, or a slightly wider interval with short ends. A point stays exact, since a witness is made of points.
    pub(super) fn shortened(mut self) -> Self {
        let is_point = self.as_point().is_some();
        let shorten = |side: &mut Option<End>, round: fn(&Rational, u32) -> Rational| {
            side.take_if(|end| end.bits() > MOST_BITS);
            if let Some(end) = side.as_mut().filter(|end| !is_point && end.bits() > SHORT_BITS) {
                end.value = round(&end.value, SHORT_DIGITS);
            }
        };
        shorten(&mut self.low, Rational::round_down);
        shorten(&mut self.high, Rational::round_up);
        self
    }

    /// One of its numbers that reads well: zero, or else one at or near the end that is closest to zero.
    pub(super) fn plainest(&self) -> Rational {
        match &self.low {
            _ if self.contains(&Rational::ZERO) => Rational::ZERO,
            Some(low) if !low.value.is_negative() => self.near_low_end(low),
            _ => -self.negated().plainest(),
        }
    }

    /// Its least number, or if it has none but has a lower end, a short one near that end.
    pub(super) fn lowest(&self) -> Option<Rational> {
        self.low.as_ref().map(|low| self.near_low_end(low))
    }

    /// The mirror image of [`lowest`](Self::lowest).
    pub(super) fn highest(&self) -> Option<Rational> {
        self.negated().lowest().map(|value| -value)
    }

    fn near_low_end(&self, low: &End) -> Rational {
        if !low.is_open {
            return low.value.clone();
        }
        let room = self.high.as_ref().map_or(Rational::ONE, |high| (&high.value - &low.value) / Rational::from(2));
        &low.value + Rational::from_decimal(1, room.magnitude().min(0))
    }

    pub(super) fn middle(&self) -> Option<Rational> {
        let (low, high) = self.low.as_ref().zip(self.high.as_ref())?;
        Some((&low.value + &high.value) / Rational::from(2))
    }

    pub(super) fn negated(&self) -> Self {
        Self { low: self.high.as_ref().map(End::negated), high: self.low.as_ref().map(End::negated) }
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let add = |a: &Option<End>, b: &Option<End>| {
            let (a, b) = a.as_ref().zip(b.as_ref())?;
            Some(End { value: &a.value + &b.value, is_open: a.is_open || b.is_open })
        };
        Self { low: add(&self.low, &other.low), high: add(&self.high, &other.high) }
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub(super) fn scaled(&self, factor: &Rational) -> Self {
        let scale =
            |end: &Option<End>| end.as_ref().map(|end| End { value: &end.value * factor, is_open: end.is_open });
        match factor.cmp(&Rational::ZERO) {
            Ordering::Less => Self { low: scale(&self.high), high: scale(&self.low) },
            Ordering::Equal => Self::point(Rational::ZERO),
            Ordering::Greater => Self { low: scale(&self.low), high: scale(&self.high) },
        }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        if let Some(factor) = self.as_point() {
            return other.scaled(factor);
        }
        if let Some(factor) = other.as_point() {
            return self.scaled(factor);
        }
        // Each pair of signs gives a product that is monotone in both factors.
        let mut products = Vec::new();
        for (own, own_is_negated) in self.magnitudes() {
            for (theirs, theirs_is_negated) in other.magnitudes() {
                let product = own.times_without_signs(&theirs);
                products.push(if own_is_negated == theirs_is_negated { product } else { product.negated() });
            }
        }
        products.into_iter().reduce(|a, b| a.hull(&b)).unwrap_or_default().shortened()
    }

    /// Its numbers from zero up, and the negations of those from zero down, each with whether it was negated.
    fn magnitudes(&self) -> impl Iterator<Item = (Self, bool)> + use<> {
        let upwards = Self::starting_at(End::closed(Rational::ZERO));
        let above = self.intersection(&upwards).map(|part| (part, false));
        let below = self.negated().intersection(&upwards).map(|part| (part, true));
        above.into_iter().chain(below)
    }

    /// The product of two intervals that have no negative number.
    fn times_without_signs(&self, other: &Self) -> Self {
        let is_zero = |end: &Option<End>| end.as_ref().is_some_and(|end| !end.is_open && end.value.is_zero());
        let multiply = |a: &Option<End>, b: &Option<End>| {
            if is_zero(a) || is_zero(b) {
                return Some(End::closed(Rational::ZERO));
            }
            let (a, b) = a.as_ref().zip(b.as_ref())?;
            Some(End { value: &a.value * &b.value, is_open: a.is_open || b.is_open })
        };
        Self { low: multiply(&self.low, &other.low), high: multiply(&self.high, &other.high) }
    }

    /// The reciprocals of its numbers other than zero. None if it has only zero.
    pub(super) fn reciprocal(&self) -> Option<Self> {
        let invert = |(part, is_negated): (Self, bool)| {
            let part = part.intersection(&Self::starting_at(End::open(Rational::ZERO)))?;
            let flip = |end: End| End { value: end.value.recip(), is_open: end.is_open };
            let inverse = Self {
                low: Some(part.high.map_or(End::open(Rational::ZERO), flip)),
                high: part.low.filter(|end| !end.value.is_zero()).map(flip),
            };
            Some(if is_negated { inverse.negated() } else { inverse })
        };
        self.magnitudes().filter_map(invert).reduce(|a, b| a.hull(&b))
    }

    /// The numbers that give one of these when multiplied by one of `factor`. None if there are none.
    pub(super) fn divided_by(&self, factor: &Self) -> Option<Self> {
        if self.contains(&Rational::ZERO) && factor.contains(&Rational::ZERO) {
            return Some(Self::default());
        }
        Some(self.times(&factor.reciprocal()?))
    }

    /// For each of `all`, the sum or the product of the others, in three passes however many there are.
    pub(super) fn combine_others(all: &[Self], neutral: Rational, combine: fn(&Self, &Self) -> Self) -> Vec<Self> {
        if let [first, second] = all {
            return vec![second.clone(), first.clone()];
        }
        let mut others = vec![Self::point(neutral.clone()); all.len()];
        for position in 1..all.len() {
            others[position] = combine(&others[position - 1], &all[position - 1]);
        }
        let mut later = Self::point(neutral);
        for (own, earlier) in all.iter().zip(&mut others).rev() {
            *earlier = combine(earlier, &later);
            later = combine(&later, own);
        }
        others
    }

    pub(super) fn abs(&self) -> Self {
        self.magnitudes().map(|(part, _)| part).reduce(|a, b| a.hull(&b)).unwrap_or_default()
    }

    pub(super) fn power(&self, exponent: u32) -> Self {
        if exponent == 0 {
            return Self::point(Rational::ONE);
        }
        let raise = |end: Option<End>| {
            let end = end.filter(|end| end.bits().saturating_mul(exponent as usize) <= MOST_BITS)?;
            Some(End { value: end.value.pow(exponent.try_into().ok()?), is_open: end.is_open })
        };
        // An odd power keeps the order of all numbers, and an even one that of their sizes.
        let base = if exponent.is_multiple_of(2) { self.abs() } else { self.clone() };
        Self { low: raise(base.low), high: raise(base.high) }
    }

    /// The range of the greater of one of its numbers and one of `other`.
    pub(super) fn max(&self, other: &Self) -> Self {
        Self { low: tighter(&self.low, &other.low, rightmost_low), high: self.hull(other).high }
    }

    /// The range of the lesser of one of its numbers and one of `other`.
    pub(super) fn min(&self, other: &Self) -> Self {
        Self { low: self.hull(other).low, high: tighter(&self.high, &other.high, leftmost_high) }
    }
}
