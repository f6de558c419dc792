//! From what holds at each of the first steps, and at all later ones, to as few conjuncts as will say it.

use std::ops::RangeInclusive;

use pacti_core::syntax::{Expr, Node};
use pacti_core::{Budget, Theory, Undecided, Var};

use super::functions::with_first_values;
use crate::window::{Clock, at, from_step, joined, lower, raise, settled};

/// Conjuncts are compared with each other only if there are at most so many, and so many first steps.
const MOST_COMPARED: usize = 64;

/// The terms that say that each of `formulas` holds at each of `steps`.
pub(super) fn written<T: Theory>(
    formulas: &[Expr],
    clock: Clock,
    steps: RangeInclusive<i64>,
) -> Result<Vec<T::Term>, Undecided> {
    let each = steps.flat_map(|step| formulas.iter().map(move |formula| clock.formula(formula, step)));
    lower::<T>(&each.collect::<Result<Vec<_>, _>>()?)
}

/// Terms that no behaviour meets.
pub(super) fn contradiction<T: Theory>() -> Result<Vec<T::Term>, Undecided> {
    lower::<T>(&[Node::Bool(false).into()])
}

/// Terms over stamped variables, for every step of a run.
pub(super) struct Stepwise<T: Theory> {
    /// Those for step 0, step 1 and so on.
    pub(super) first: Vec<Vec<T::Term>>,
    /// Those for each step after these, which they call step 0.
    pub(super) later: Vec<T::Term>,
    /// How many steps before its own a list may have terms about.
    pub(super) depth: u32,
    /// Whether the later terms may bind at the first steps too. That reads better, and is sound for an assumption.
    pub(super) may_be_stricter: bool,
}

impl<T: Theory> Stepwise<T> {
    /// Conjuncts that mean the same where the conjuncts `known` hold, solved for `subjects`.
    pub(super) fn conjuncts(&self, known: &[Expr], subjects: &[Var], budget: &Budget) -> Result<Vec<Expr>, Undecided> {
        let mut conjuncts = Vec::new();
        // The two bounds of a band are placed together, so that they stay one line.
        for formula in joined(raise::<T>(&self.later, subjects, 0)?) {
            let folded = with_first_values(&formula);
            if self.holds_at_first(&folded, &[], budget)? {
                conjuncts.push(folded);
            } else if self.may_be_stricter || self.holds_at_first(&formula, known, budget)? {
                conjuncts.push(formula);
            } else {
                let links = if let Node::And(links) = formula.node { links } else { vec![formula] };
                conjuncts.extend(links.into_iter().map(|link| from_step(self.first.len() as u32, link)));
            }
        }
        let mut initial = Vec::new();
        for (step, terms) in (0..).zip(&self.first) {
            let now = i64::from(step);
            let window = now - i64::from(self.depth)..=now;
            let mut said = written::<T>(&conjuncts, Clock::FromStart, window.clone())?;
            said.extend(written::<T>(&initial, Clock::FromStart, window)?);
            let unsaid = T::reduce(terms, &said, budget)?.map_or_else(contradiction::<T>, Ok)?;
            initial.extend(joined(raise::<T>(&unsaid, subjects, now)?).into_iter().map(|formula| at(step, formula)));
        }
        initial.append(&mut conjuncts);
        Ok(initial)
    }

    fn holds_at_first(&self, formula: &Expr, known: &[Expr], budget: &Budget) -> Result<bool, Undecided> {
        for (step, terms) in (0..).zip(&self.first) {
            let goals = written::<T>(std::slice::from_ref(formula), Clock::FromStart, step..=step)?;
            let mut premises = written::<T>(known, Clock::FromStart, step..=step)?;
            premises.extend_from_slice(terms);
            if !T::follows(&premises, &goals, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// `conjuncts` without those that follow, within each step, from the others and `given`.
pub(super) fn without_repeats<T: Theory>(
    mut conjuncts: Vec<Expr>,
    given: &[Expr],
    budget: &Budget,
) -> Result<Vec<Expr>, Undecided> {
    let first_steps = conjuncts.iter().chain(given).map(settled).max().unwrap_or(0);
    if conjuncts.len() + given.len() > MOST_COMPARED || first_steps as usize > MOST_COMPARED {
        return Ok(conjuncts);
    }
    let moments = || [(Clock::Late, 0)].into_iter().chain((0..first_steps).map(|step| (Clock::FromStart, step.into())));
    // A conjunct that cannot be written out stays, and is no premise.
    let lowered = |formula: &Expr| -> Option<Vec<Vec<T::Term>>> {
        moments().map(|(clock, step)| written::<T>(std::slice::from_ref(formula), clock, step..=step).ok()).collect()
    };
    let mut terms: Vec<_> = conjuncts.iter().chain(given).map(lowered).collect();
    for position in (0..conjuncts.len()).rev() {
        let Some(own) = terms[position].take() else { continue };
        let mut follows = true;
        for (moment, goals) in own.iter().enumerate() {
            let premises: Vec<T::Term> = terms.iter().flatten().flat_map(|other| &other[moment]).cloned().collect();
            follows = follows && unless_limited(T::follows(&premises, goals, budget))?.unwrap_or(false);
        }
        if follows {
            conjuncts.remove(position);
        } else {
            terms[position] = Some(own);
        }
    }
    Ok(conjuncts)
}

/// `answer`, or none if a work limit or a solver stopped it. Running out of time ends everything.
pub(super) fn unless_limited<R>(answer: Result<R, Undecided>) -> Result<Option<R>, Undecided> {
    match answer {
        Ok(answer) => Ok(Some(answer)),
        Err(Undecided::Limit { .. } | Undecided::Unknown(_)) => Ok(None),
        Err(reason) => Err(reason),
    }
}
