//! Optimisation in which some variables must be whole.
//!
//! A floating-point solver finds good points quickly, but its tolerances let it accept a point that
//! breaks a bound, and miss a better one. So its point is only a guess: the search checks it exactly,
//! and proves or betters it by exact branch and bound.

#[cfg(any(feature = "microlp", feature = "cbc"))]
mod guess;
mod search;
#[cfg(test)]
mod tests;

use pacti_core::syntax::{Expr, SyntaxError};
use pacti_core::theory::{Optimize, Optimum, Sense};
use pacti_core::{Behaviour, Budget, Rational, Term, Undecided, Var};
use rustc_hash::FxHashSet;

use crate::{Disjunction, Linear, Poly, Relation, Union};
use search::{Hints, Search};

/// The result of optimising with some variables whole.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum IntegerOptimum {
    /// The exact optimum.
    Proved(Optimum),
    /// The best point that was found before the budget ran out.
    Unproved {
        /// The objective at the point.
        value: Rational,
        /// A behaviour that meets the terms exactly, and is whole where it must be.
        point: Behaviour,
        /// A value that the optimum is proved not to pass, if one is known.
        limit: Option<Rational>,
        /// Why the search stopped.
        reason: Undecided,
    },
}

/// Why there is no [`IntegerOptimum`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum IntegerError {
    /// The theory cannot hold the objective.
    #[error(transparent)]
    Objective(#[from] SyntaxError),
    /// The budget ran out before any point was found.
    #[error(transparent)]
    Undecided(#[from] Undecided),
}

/// The optimum of `objective` over the behaviours that meet `terms` and are whole in `integers`, in any
/// theory that can optimise. Each region that is searched counts against [`Budget::max_choices`].
pub fn branch_and_bound<T: Optimize>(
    terms: &[T::Term],
    sense: Sense,
    objective: &Expr,
    integers: &[Var],
    budget: &Budget,
) -> Result<IntegerOptimum, IntegerError> {
    Search::<T>::new(terms, sense, objective, integers, budget)?.run(Hints::default())
}

impl Poly {
    /// As [`branch_and_bound`], and faster: it starts from the point that the solver chosen by cargo feature
    /// proposes, and knows which values a sum of integer variables can have.
    pub fn optimize_integer(
        terms: &[Linear],
        sense: Sense,
        objective: &Expr,
        integers: &[Var],
        budget: &Budget,
    ) -> Result<IntegerOptimum, IntegerError> {
        let whole: FxHashSet<&Var> = integers.iter().collect();
        let terms: Vec<Linear> = terms.iter().map(|term| tightened(term, &whole)).collect();
        let search = Search::<Self>::new(&terms, sense, objective, integers, budget)?;
        let gain = search.gain();
        let is_discrete = gain.coefficients().len() > 0 && gain.coefficients().all(|(var, _)| whole.contains(var));
        let lattice = is_discrete.then(|| (gain.constant().clone(), gain.clone().into_primitive().1));
        #[cfg(any(feature = "microlp", feature = "cbc"))]
        let guess = guess::point(&terms, gain, &whole, budget);
        #[cfg(not(any(feature = "microlp", feature = "cbc")))]
        let guess = None;
        search.run(Hints { is_endless_from: Some(&|_| Ok(true)), lattice, guess })
    }
}

impl Union {
    /// As [`branch_and_bound`], but it also proves that an objective has no bound.
    pub fn optimize_integer(
        terms: &[Disjunction],
        sense: Sense,
        objective: &Expr,
        integers: &[Var],
        budget: &Budget,
    ) -> Result<IntegerOptimum, IntegerError> {
        let search = Search::<Self>::new(terms, sense, objective, integers, budget)?;
        let gain = search.gain().clone();
        let is_endless_from = |point: &Behaviour| gain.is_unbounded_around(point, terms, budget);
        search.run(Hints { is_endless_from: Some(&is_endless_from), ..Hints::default() })
    }
}

/// `term`, or if all its variables are whole, the closed term that has the same whole points and a whole bound.
fn tightened(term: &Linear, whole: &FxHashSet<&Var>) -> Linear {
    if !term.vars().all(|var| whole.contains(var)) {
        return term.clone();
    }
    match term.relation() {
        Relation::Equal if term.bound().is_integer() => term.clone(),
        Relation::Equal => Linear::truth(false),
        Relation::AtMost => term.with_bound(Relation::AtMost, term.bound().floor().into()),
        Relation::Less => term.with_bound(Relation::AtMost, Rational::from(term.bound().ceil()) - Rational::ONE),
    }
}
