//! The way back from the search to a theory's own solver.

use std::marker::PhantomData;

use super::search::{Halt, Solver};
use super::sum::Sum;
use crate::syntax::Expr;
use crate::theory::{Optimum, Sense};
use crate::{Behaviour, Budget, Term, Theory, Undecided};

/// A theory's own ways to answer, which make no use of a [`Query`](super::Query).
pub trait Direct: Theory {
    /// Whether `terms` are all linear over the reals, with no cases.
    fn are_linear(terms: &[Self::Term]) -> bool;

    /// Whether a question about `terms` is likely to be answered sooner by their structure.
    fn has_structure(terms: &[Self::Term]) -> bool;

    /// Whether the solver takes so long over `terms`, however few, that their ranges are tried first for a yes or no.
    fn is_slow_to_decide(_terms: &[Self::Term]) -> bool {
        false
    }

    /// As [`Theory::satisfy`].
    fn satisfy_directly(
        terms: &[Self::Term],
        given: &Behaviour,
        budget: &Budget,
    ) -> Result<Option<Behaviour>, Undecided>;

    /// As [`Theory::satisfiable`].
    fn satisfiable_directly(terms: &[Self::Term], budget: &Budget) -> Result<bool, Undecided>;

    /// As [`Theory::follows`].
    fn follows_directly(premises: &[Self::Term], goals: &[Self::Term], budget: &Budget) -> Result<bool, Undecided>;

    /// One end of the range of `objective`, which the theory can hold.
    fn optimize_directly(
        terms: &[Self::Term],
        sense: Sense,
        objective: &Expr,
        budget: &Budget,
    ) -> Result<Optimum, Undecided>;

    /// A tree that means `term`, with its cases in the open where the theory can bring them out.
    fn to_cases(term: &Self::Term) -> Option<Expr> {
        term.to_expr()
    }
}

/// What a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Only yes or no.
    Verdict,
    Witness,
    Optimum(Sense),
}

/// Takes what is left of a question to the theory `T`.
pub(super) struct Lowering<'a, T> {
    purpose: Purpose,
    budget: &'a Budget,
    theory: PhantomData<T>,
}

impl<'a, T: Direct> Lowering<'a, T> {
    pub(super) fn new(purpose: Purpose, budget: &'a Budget) -> Self {
        Self { purpose, budget, theory: PhantomData }
    }
}

/// The terms of `T` that mean `formulas`.
pub(super) fn lower<T: Theory>(formulas: &[Expr]) -> Result<Vec<T::Term>, Halt> {
    let mut terms = Vec::with_capacity(formulas.len());
    for formula in formulas {
        terms.extend(T::lower(formula).map_err(|_| Halt::Abandoned)?);
    }
    Ok(terms)
}

impl<T: Direct> Solver for Lowering<'_, T> {
    fn gives_values(&self) -> bool {
        self.purpose != Purpose::Verdict
    }

    fn satisfy(&self, formulas: &[Expr]) -> Result<Option<Behaviour>, Halt> {
        let terms = lower::<T>(formulas)?;
        let found = if self.gives_values() {
            T::satisfy_directly(&terms, &Behaviour::new(), self.budget)
        } else {
            T::satisfiable_directly(&terms, self.budget).map(|found| found.then(Behaviour::new))
        };
        found.map_err(Halt::Undecided)
    }

    fn maximize(&self, formulas: &[Expr], objective: &Sum) -> Result<Optimum, Halt> {
        let terms = lower::<T>(formulas)?;
        if self.purpose != Purpose::Optimum(Sense::Minimize) {
            let greatest = T::optimize_directly(&terms, Sense::Maximize, &objective.to_expr(), self.budget);
            return greatest.map_err(Halt::Undecided);
        }
        // The theory is asked what the user asked, so that what it says if it gives up has the right sign.
        let least = T::optimize_directly(&terms, Sense::Minimize, &objective.negated().to_expr(), self.budget);
        Ok(match least.map_err(Halt::Undecided)? {
            Optimum::Attained(value, behaviour) => Optimum::Attained(-value, behaviour),
            Optimum::Approached(value) => Optimum::Approached(-value),
            other => other,
        })
    }
}
