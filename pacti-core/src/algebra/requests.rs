//! What a fold asks of the outside, which is the environment of a composition or the missing part of a quotient.
//!
//! A *goal* is a term that must hold, such as an assumption of a part. A *candidate* is a list of terms, free of
//! hidden variables, that *secures* the goal: together with what is known, it entails the goal. If `o <= i` is known
//! and `o` is hidden, the candidate `i <= 1` secures the goal `o <= 1`.

use std::sync::Arc;

use super::context::Context;
use super::operands::TermRef;
use crate::theory::Hidden;
use crate::{Budget, Contract, Term, Theory, Undecided};

/// A term that must hold, what may be used to show it, and the ways to secure it.
pub(super) struct Goal<T: Theory> {
    /// The term of the operands that `term` is, or is a piece of.
    pub(super) source: TermRef,
    pub(super) term: T::Term,
    /// How many parts had been admitted when it came up.
    pub(super) step: usize,
    /// What was known and asked by then, as far as it bears on `term`.
    pub(super) context: Arc<[T::Term]>,
    pub(super) candidates: Vec<Vec<T::Term>>,
    /// False if the theory may have missed a candidate.
    pub(super) is_complete: bool,
}

impl<T: Theory> Goal<T> {
    pub(super) fn needs_nothing(&self) -> bool {
        self.candidates.iter().any(Vec::is_empty)
    }

    /// Whether it is certain that nothing can secure it.
    pub(super) fn is_hopeless(&self) -> bool {
        self.is_complete && self.candidates.is_empty()
    }

    /// Whether its context and `asked` entail it.
    pub(super) fn is_secured_by(&self, asked: &[T::Term], budget: &Budget) -> Result<bool, Undecided> {
        T::follows(&[&self.context, asked].concat(), std::slice::from_ref(&self.term), budget)
    }

    /// Finds its candidates anew, after its context has changed.
    pub(super) fn refine_again(&mut self, hidden: Hidden, budget: &Budget) -> Result<(), Undecided> {
        if let Some(refined) = T::refine(std::slice::from_ref(&self.term), &self.context, hidden, budget)?.pop() {
            self.candidates = refined.candidates;
            self.is_complete = refined.complete;
        }
        Ok(())
    }
}

/// The goals of the parts admitted so far, and what they force a result to ask.
pub(super) struct Requests<T: Theory> {
    /// What every result must ask: the hoisted assumptions, and the candidates that have no rival.
    pub(super) forced: Context<T>,
    /// The goals that were not hoisted, in the order in which they came up.
    pub(super) goals: Vec<Goal<T>>,
    /// Whether a goal that may have lost a candidate ends the fold, as undecided.
    pub(super) must_be_complete: bool,
    has_hoisted: bool,
    /// How long `forced` was when it was last rid of needless terms.
    len_when_reduced: usize,
    is_large: bool,
}

impl<T: Theory> Requests<T> {
    pub(super) fn new(is_large: bool) -> Self {
        Self {
            forced: Context::new(is_large),
            goals: Vec::new(),
            must_be_complete: false,
            has_hoisted: false,
            len_when_reduced: 0,
            is_large,
        }
    }

    /// Asks outright for every assumption that mentions no hidden variable, so that none of those becomes a goal.
    pub(super) fn hoist(&mut self, parts: &[Contract<T>], hidden: Hidden) {
        let assumptions = parts.iter().flat_map(Contract::assumptions);
        self.forced.extend(assumptions.filter(|term| !term.vars().any(hidden)).cloned());
        self.len_when_reduced = self.forced.len();
        self.has_hoisted = true;
    }

    /// Whether [`hoist`](Self::hoist) has asked for `assumption` already.
    pub(super) fn is_hoisted(&self, assumption: &T::Term, hidden: Hidden) -> bool {
        self.has_hoisted && !assumption.vars().any(hidden)
    }

    /// Fails if one of `goals` may have lost a candidate, and that is not allowed.
    pub(super) fn check_complete(&self, goals: &[Goal<T>], budget: &Budget) -> Result<(), Undecided> {
        if self.must_be_complete && goals.iter().any(|goal| !goal.is_complete && !goal.needs_nothing()) {
            return Err(Undecided::Limit { unit: "rows", limit: budget.max_rows() });
        }
        Ok(())
    }

    /// Records `goal`, which has at least one candidate.
    pub(super) fn record(&mut self, mut goal: Goal<T>) {
        if goal.needs_nothing() {
            // No other candidate, found or missed, can ask less.
            goal.candidates = vec![Vec::new()];
            goal.is_complete = true;
        }
        if let [only] = goal.candidates.as_slice() {
            self.forced.extend(only.iter().cloned());
            // A settled goal is read again only to compare orders, which only a small system does, or to place blame.
            if self.is_large {
                if only.is_empty() {
                    return;
                }
                goal.context = Arc::default();
            }
        }
        self.goals.push(goal);
    }

    /// Drops needless terms from what a large system must ask. False if that shows it to have no behaviour.
    pub(super) fn reduce_if_grown(&mut self, budget: &Budget) -> Result<bool, Undecided> {
        // Waiting until the list has doubled keeps the number of reductions logarithmic, where nothing can be dropped.
        if !self.is_large || self.forced.len() <= 2 * self.len_when_reduced + 8 {
            return Ok(true);
        }
        let has_behaviour = self.forced.reduce(budget)?;
        self.len_when_reduced = self.forced.len();
        Ok(has_behaviour)
    }
}
