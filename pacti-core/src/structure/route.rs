//! A theory's methods, each sent by way of a [`Query`] if the terms have a structure, and else to its own solver.

use super::direct::Direct;
use super::query::Query;
use super::stuck::stuck_input;
use crate::theory::{Entailment, Hidden, Optimum};
use crate::{Behaviour, Budget, Rational, Theory, Undecided};

/// As [`Theory::satisfy`].
pub fn satisfy<T: Direct>(
    terms: &[T::Term],
    given: &Behaviour,
    budget: &Budget,
) -> Result<Option<Behaviour>, Undecided> {
    if T::has_structure(terms) {
        Query::<T>::new(terms, budget).satisfy(given)
    } else {
        T::satisfy_directly(terms, given, budget)
    }
}

/// As [`Theory::satisfiable`].
pub fn satisfiable<T: Direct>(terms: &[T::Term], budget: &Budget) -> Result<bool, Undecided> {
    if T::has_structure(terms) || T::is_slow_to_decide(terms) {
        return Query::<T>::new(terms, budget).satisfiable();
    }
    T::satisfiable_directly(terms, budget)
}

/// As [`Theory::follows`].
pub fn follows<T: Direct>(premises: &[T::Term], goals: &[T::Term], budget: &Budget) -> Result<bool, Undecided> {
    if T::has_structure(premises) || T::is_slow_to_decide(premises) {
        return Query::<T>::new(premises, budget).follows(goals);
    }
    T::follows_directly(premises, goals, budget)
}

/// As [`Theory::entails`], or none if the theory's own solver is to answer.
pub fn entails<T: Direct>(
    premises: &[T::Term],
    goals: &[T::Term],
    budget: &Budget,
) -> Result<Option<Entailment>, Undecided> {
    if T::has_structure(premises) { Query::<T>::new(premises, budget).entails_by_structure(goals) } else { Ok(None) }
}

/// The optimum of each of `objectives`: those that were `found` by structure, and the others by `solve`.
pub fn complete_optima<O: Clone>(
    found: Vec<Option<Optimum>>,
    objectives: &[O],
    solve: impl FnOnce(&[O]) -> Result<Vec<Optimum>, Undecided>,
) -> Result<Vec<Optimum>, Undecided> {
    let unsolved = objectives.iter().zip(&found).filter(|(_, optimum)| optimum.is_none());
    let left: Vec<O> = unsolved.map(|(objective, _)| objective.clone()).collect();
    let mut solved = if left.is_empty() { Vec::new() } else { solve(&left)? }.into_iter();
    Ok(found.into_iter().filter_map(|optimum| optimum.or_else(|| solved.next())).collect())
}

/// A question about some terms and some others.
type Question<T, Answer> = fn(&[<T as Theory>::Term], &[<T as Theory>::Term], &Budget) -> Result<Answer, Undecided>;
type FindStuck<T> =
    fn(&[<T as Theory>::Term], &[<T as Theory>::Term], Hidden, &Budget) -> Result<Option<Behaviour>, Undecided>;

/// What the algebra may ask by structure of a theory that it knows only as a [`Theory`].
pub struct Shortcuts<T: Theory> {
    /// As [`Direct::has_structure`].
    pub(crate) has_structure: fn(&[T::Term]) -> bool,
    /// Whether premises entail goals; none if they are many, and their structure does not tell.
    pub(crate) follows: Question<T, Option<bool>>,
    /// As [`Query::margins_at_corners`].
    pub(crate) margins: Question<T, Vec<Option<Rational>>>,
    /// An input that meets the assumptions, and for which the guarantees leave no output.
    pub(crate) stuck_input: FindStuck<T>,
}

impl<T: Direct> Shortcuts<T> {
    /// Those of `T`.
    pub const OFFERED: Option<Self> = Some(Self {
        has_structure: T::has_structure,
        follows: |premises, goals, budget| match T::has_structure(premises) {
            true => Query::<T>::new(premises, budget).follows_by_structure(goals),
            false => T::follows(premises, goals, budget).map(Some),
        },
        margins: |premises, goals, budget| Query::<T>::new(premises, budget).margins_at_corners(goals),
        stuck_input: stuck_input::<T>,
    });
}
