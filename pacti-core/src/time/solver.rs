//! What the methods over time ask of a solver: thousands of questions about clauses that grow and are never taken back.

use std::ops::{Add, Mul, Neg, Not, Sub};

use smallvec::SmallVec;

use crate::number::Integer;
use crate::{Budget, Rational, Undecided};

/// A numbered truth value, or its negation. Number 0 is always true.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

impl Literal {
    /// Always true.
    pub const TRUE: Self = Self(0);
    /// Never true.
    pub const FALSE: Self = Self(1);

    /// The literal that says that truth value number `index` is true.
    #[inline]
    pub fn positive(index: usize) -> Self {
        Self(2 * index as u32)
    }

    /// The number of its truth value.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    /// Whether it says that the truth value is false.
    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// A number of its own, beside that of its negation, by which to index a table.
    #[inline]
    pub fn code(self) -> usize {
        self.0 as usize
    }

    /// This if `truth`, and else its negation.
    #[inline]
    pub fn is(self, truth: bool) -> Self {
        Self(self.0 ^ u32::from(!truth))
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self.is(false)
    }
}

/// A constant plus multiples of numbered unknowns.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Form {
    /// In order of unknown, and with no coefficient zero.
    terms: SmallVec<[(u32, Rational); 1]>,
    /// The constant.
    pub constant: Rational,
}

impl Form {
    /// One unknown.
    pub fn unknown(index: u32) -> Self {
        Self { terms: SmallVec::from_buf([(index, Rational::ONE)]), constant: Rational::ZERO }
    }

    /// The sum of `constant` and of `terms`, which may repeat unknowns and be in any order.
    pub fn new(terms: impl IntoIterator<Item = (u32, Rational)>, constant: Rational) -> Self {
        let mut terms: SmallVec<[(u32, Rational); 1]> = terms.into_iter().collect();
        terms.sort_by_key(|(unknown, _)| *unknown);
        terms.dedup_by(|(unknown, more), (kept, total)| {
            if unknown == kept {
                *total = &*total + &*more;
            }
            unknown == kept
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms, constant }
    }

    /// Each unknown and its coefficient, in order of unknown.
    pub fn terms(&self) -> &[(u32, Rational)] {
        &self.terms
    }

    /// The unknowns, in order.
    pub fn unknowns(&self) -> impl Iterator<Item = u32> {
        self.terms.iter().map(|(unknown, _)| *unknown)
    }

    /// The coefficient of `unknown`, unless it is zero.
    pub fn coefficient(&self, unknown: u32) -> Option<&Rational> {
        self.terms.iter().find(|(own, _)| *own == unknown).map(|(_, coefficient)| coefficient)
    }

    /// Its value, if it has no unknowns.
    pub fn as_constant(&self) -> Option<&Rational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// The unknown that it is, if it is just one.
    pub fn as_unknown(&self) -> Option<u32> {
        match &self.terms[..] {
            [(unknown, coefficient)] if *coefficient == Rational::ONE && self.constant.is_zero() => Some(*unknown),
            _ => None,
        }
    }

    /// This with `constant` in place of its own.
    #[must_use]
    pub fn with_constant(&self, constant: Rational) -> Self {
        Self { terms: self.terms.clone(), constant }
    }

    /// This with a form in place of each unknown.
    #[must_use]
    pub fn substitute<F: std::borrow::Borrow<Self>>(&self, mut replacement: impl FnMut(u32) -> F) -> Self {
        let mut terms = SmallVec::<[(u32, Rational); 4]>::new();
        let mut constant = self.constant.clone();
        for (unknown, weight) in &self.terms {
            let inner = replacement(*unknown);
            let inner = inner.borrow();
            terms.extend(inner.terms.iter().map(|(unknown, coefficient)| (*unknown, coefficient * weight)));
            if !inner.constant.is_zero() {
                constant = constant + &inner.constant * weight;
            }
        }
        Self::new(terms, constant)
    }

    /// Its value, given that of each unknown.
    pub fn value<'v>(&self, value: impl Fn(u32) -> &'v Rational) -> Rational {
        let add = |sum, (unknown, coefficient): &(u32, Rational)| sum + coefficient * value(*unknown);
        self.terms.iter().fold(self.constant.clone(), add)
    }

    /// The positive multiple of this whose coefficients are whole and have no common factor.
    #[must_use]
    pub fn primitive(self) -> Self {
        let mut above = Integer::ZERO;
        let mut below = Integer::ONE;
        for (_, coefficient) in &self.terms {
            above = above.gcd(coefficient.numerator());
            if !coefficient.is_integer() {
                below = &below / &below.gcd(coefficient.denominator()) * coefficient.denominator();
            }
        }
        if above.is_zero() || (above.is_one() && below.is_one()) { self } else { &self * &Rational::new(below, above) }
    }
}

impl From<Rational> for Form {
    fn from(constant: Rational) -> Self {
        Self { terms: SmallVec::new(), constant }
    }
}

impl Add for &Form {
    type Output = Form;

    fn add(self, other: &Form) -> Form {
        Form::new(self.terms.iter().chain(&other.terms).cloned(), &self.constant + &other.constant)
    }
}

impl Sub for &Form {
    type Output = Form;

    fn sub(self, other: &Form) -> Form {
        let subtracted = other.terms.iter().map(|(unknown, coefficient)| (*unknown, -coefficient));
        Form::new(self.terms.iter().cloned().chain(subtracted), &self.constant - &other.constant)
    }
}

impl Neg for &Form {
    type Output = Form;

    fn neg(self) -> Form {
        let terms = self.terms.iter().map(|(unknown, coefficient)| (*unknown, -coefficient)).collect();
        Form { terms, constant: -&self.constant }
    }
}

impl Mul<&Rational> for &Form {
    type Output = Form;

    fn mul(self, factor: &Rational) -> Form {
        let kept = self.terms.iter().filter(|_| !factor.is_zero());
        let terms = kept.map(|(unknown, coefficient)| (*unknown, coefficient * factor)).collect();
        Form { terms, constant: &self.constant * factor }
    }
}

/// The least upper bound of a form.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Peak {
    /// The bound.
    pub value: Rational,
    /// Whether some point reaches it.
    pub is_attained: bool,
}

/// An incremental solver for clauses over truth values and linear comparisons. It is deterministic.
pub trait Solver {
    /// A new truth value.
    fn flag(&mut self) -> Literal;

    /// A new unknown number.
    fn unknown(&mut self, is_whole: bool) -> u32;

    /// The literal that means `form <= 0`, or if `is_strict`, `form < 0`.
    fn at_most(&mut self, form: &Form, is_strict: bool) -> Literal;

    /// Demands that `form` be zero where `condition` holds. That is cheaper than a clause of comparisons.
    fn require_zero(&mut self, condition: Literal, form: &Form);

    /// Demands that one of `literals` hold.
    fn require(&mut self, literals: &[Literal]);

    /// Whether all that is demanded can hold with the `assumptions`. None if that takes more than `effort`, in the
    /// units of [`work`](Self::work). What was learnt is kept, so asking again goes on from there.
    fn solve(&mut self, assumptions: &[Literal], effort: u64, budget: &Budget) -> Result<Option<bool>, Undecided>;

    /// After a no, assumptions that cannot hold together.
    fn blamed(&self) -> &[Literal];

    /// After a yes, and until anything is added, the truth of `literal`.
    fn truth(&self, literal: Literal) -> bool;

    /// After a yes, and until anything is added, the value of each unknown.
    fn values(&self) -> Vec<Rational>;

    /// After a yes, how large `form` can be while every literal keeps its truth, with whole unknowns taken as real.
    /// None if it has no bound. The values move to where it is greatest.
    fn maximize(&mut self, form: &Form, budget: &Budget) -> Result<Option<Peak>, Undecided>;

    /// A count of the steps taken so far, which is the same on any machine. A million are some tens of milliseconds.
    fn work(&self) -> u64;
}
