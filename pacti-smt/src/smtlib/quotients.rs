//! Division by zero. SMT-LIB lets `(/ a 0)` be any function of `a`, and `div` and `mod` likewise. Ours have one value.

use std::time::Duration;

use pacti_core::{Budget, Sort, Theory, Var};

use super::operators::{Meaning, apply};
use super::read::Script;
use crate::Smt;
use crate::constraint::constraints;
use crate::formula::Formula;
use crate::polynomial::Polynomial;

/// How many quotients may be left open. Each pair of them takes a term.
pub(super) const MAX_OPEN: usize = 100;
/// How long the solver has for each question about them.
const PATIENCE: Duration = Duration::from_secs(2);

/// A division whose divisor is not plainly other than zero.
pub(super) struct Quotient {
    /// The position of its term.
    pub(super) at: usize,
    pub(super) operator: &'static str,
    pub(super) dividend: Meaning,
    /// The variable that is its value where the divisor is zero, if that is left open.
    pub(super) by_zero: Option<Var>,
}

/// The operator `name`, if it divides.
pub(super) fn operator(name: &str) -> Option<&'static str> {
    ["/", "div", "mod"].into_iter().find(|operator| *operator == name)
}

pub(super) fn sort(operator: &str) -> Sort {
    if operator == "/" { Sort::Real } else { Sort::Int }
}

pub(super) fn may_be_zero(divisor: &Meaning) -> bool {
    let Meaning::Number(cases) = divisor else { return false };
    cases.iter().any(|(_, value)| value.as_constant().is_none_or(|number| number.is_zero()))
}

/// `quotient`, except that it is `by_zero` where `divisor` is zero.
pub(super) fn left_open(quotient: Meaning, divisor: Meaning, by_zero: &Var) -> Result<Meaning, String> {
    let is_zero = apply("=", &[divisor, Polynomial::default().into()])?;
    apply("ite", &[is_zero, Meaning::of(by_zero), quotient])
}

/// The terms which say that equal dividends give equal values. None past a limit.
pub(super) fn congruences(quotients: &[Quotient]) -> Option<Vec<Formula>> {
    let equal = |pair: [Meaning; 2]| apply("=", &pair).and_then(|meaning| meaning.formula()).ok();
    let mut terms = Vec::new();
    for (position, one) in quotients.iter().enumerate() {
        for other in quotients[..position].iter().filter(|other| other.operator == one.operator) {
            let dividends = equal([one.dividend.clone(), other.dividend.clone()])?;
            let values = equal([Meaning::of(one.by_zero.as_ref()?), Meaning::of(other.by_zero.as_ref()?)])?;
            terms.push(Formula::any([dividends.not(), values]));
        }
    }
    Some(terms)
}

/// What it changes to give division by zero our values.
pub(super) enum Effect {
    Nothing,
    /// Some behaviours of the script are lost, or may be.
    LosesSome,
    /// No behaviour is left, where the script has some, or may have.
    LosesAll,
}

/// Compares a script as we read it with the same script read with its quotients `open`, if that could be done.
pub(super) fn effect(ours: &Script, open: Option<&Script>) -> Effect {
    let all = |script: &Script| Formula::all([&script.assumptions[..], &script.guarantees].concat());
    let assumed = |script: &Script| Formula::all(script.assumptions.clone());
    let loses_nothing = open.is_some_and(|open| {
        is_impossible(&[assumed(open), assumed(ours).not()]) && is_impossible(&[all(open), all(ours).not()])
    });
    if loses_nothing {
        Effect::Nothing
    } else if is_impossible(&[all(ours)]) {
        Effect::LosesAll
    } else {
        Effect::LosesSome
    }
}

/// False if it is not found out in time.
fn is_impossible(formulas: &[Formula]) -> bool {
    let budget = Budget::default().with_timeout(PATIENCE);
    matches!(Smt::satisfiable(&constraints(formulas), &budget), Ok(false))
}
