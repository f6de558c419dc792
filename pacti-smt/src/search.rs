//! Bounds on a number, from questions of yes or no alone.

use pacti_core::{Rational, Undecided};

use crate::formula::{Formula, Relation};
use crate::polynomial::Polynomial;
use crate::solver::Prover;

/// The most questions that one search asks.
const MAX_PROBES: usize = 600;

/// How far a bound is narrowed, when no behaviour is found that reaches it.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// To about four digits.
    Rough,
    /// Until a bound with a denominator of about ten digits would have been hit.
    Fine,
}

/// A number that is proved never to be passed.
pub(crate) struct Bound {
    pub(crate) value: Rational,
    /// Whether it is proved to be reached, or else not to be; none if Z3 could not tell.
    pub(crate) reached: Option<bool>,
    /// The greatest number that is known to be passed.
    pub(crate) passed: Option<Rational>,
}

impl Bound {
    /// The formula that says that `number` keeps to this.
    pub(crate) fn of(&self, number: &Polynomial) -> Formula {
        let relation = if self.reached == Some(false) { Relation::Less } else { Relation::AtMost };
        Formula::normal(&number.plus_constant(&-&self.value), relation)
    }
}

/// The fraction with the least denominator strictly between two numbers.
fn simplest(low: &Rational, high: &Rational) -> Rational {
    // By continued fractions: with no whole number between the two, invert their fractional parts and go on.
    let floor = Rational::from(low.floor());
    let next = &floor + Rational::ONE;
    if low.is_negative() && high.is_positive() {
        Rational::ZERO
    } else if low.is_negative() {
        -simplest(&-high, &-low)
    } else if next < *high {
        next
    } else if floor == *low {
        (Rational::from((high - &floor).recip().floor()) + Rational::ONE).recip() + floor
    } else {
        simplest(&(high - &floor).recip(), &(low - &floor).recip()).recip() + floor
    }
}

/// An upper bound on `number` under the prover's facts; none if none is found up to 2^256.
///
/// It gallops outwards and then narrows, by turns at the middle and at the simplest fraction, so that it lands on
/// a least upper bound that is rational and short.
pub(crate) fn upper_bound(
    prover: &mut Prover,
    number: &Polynomial,
    effort: Effort,
) -> Result<Option<Bound>, Undecided> {
    // A discrete number moves in whole steps of `unit` from `offset`, so the search counts those.
    let constant = number.constant();
    let unit = if number.is_discrete() { number.content() } else { Rational::ONE };
    let offset = if number.is_discrete() { constant } else { Rational::ZERO };
    let steps = number.plus_constant(&-&offset).scaled(&unit.recip());
    let precision = Rational::from_decimal(1, if matches!(effort, Effort::Rough) { -4 } else { -22 });
    let far = Rational::from(2).pow(256);
    let outwards = |from: &Rational| (from * from).max(from.abs() + Rational::ONE);
    // Some behaviour passes `low`, and none passes `high`.
    let mut low: Option<Rational> = None;
    let mut high: Option<Rational> = None;
    let mut reached = None;
    for turn in 0..MAX_PROBES {
        let probe = match (&low, &high) {
            (None, None) => Rational::ZERO,
            (Some(end), None) | (None, Some(end)) if end.abs() >= far => break,
            (Some(low), None) => outwards(low),
            (None, Some(high)) => -outwards(high),
            (Some(low), Some(high)) if number.is_discrete() => ((low + high) / Rational::from(2)).ceil().into(),
            (Some(low), Some(high)) if high - low <= &precision * high.abs().max(precision.clone()) => break,
            (Some(low), Some(high)) if turn % 2 == 0 => simplest(low, high),
            (Some(low), Some(high)) => {
                let third = (high - low) / Rational::from(3);
                short_between(&(low + &third), &(high - &third))
            }
        };
        let mut probe_can_be = |relation| {
            let beyond = Formula::compare(steps.negated().plus_constant(&probe), relation);
            prover.assuming(&[beyond], Prover::try_decide)
        };
        match probe_can_be(Relation::Less)? {
            None => break,
            Some(true) => low = Some(probe),
            Some(false) => {
                reached = probe_can_be(Relation::AtMost)?;
                let is_repeat = high.replace(probe.clone()) == Some(probe);
                if is_repeat || reached != Some(false) {
                    break;
                }
            }
        }
    }
    let value = |steps: Rational| steps * &unit + &offset;
    Ok(high.map(|high| Bound { value: value(high), reached, passed: low.map(value) }))
}

/// A decimal of few digits between two numbers.
fn short_between(low: &Rational, high: &Rational) -> Rational {
    (1..).map(|digits| high.round_down(digits)).find(|short| short >= low).expect("more digits come closer")
}
