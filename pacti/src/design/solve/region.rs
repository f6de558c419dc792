//! From cuts to a short description of their region, and to its best point.

use std::collections::VecDeque;

use pacti_core::syntax::{Expr, write_terms};
use pacti_core::theory::{self, Notation, Sense};
use pacti_core::{Behaviour, Budget, Term, Undecided, Var};

use super::Cause;
use super::cuts::{Cut, lowered};
use crate::backend::Backend;
use crate::model::{Error, TermText};
use crate::operations::Optimum;

/// The values that some cuts leave.
pub(super) struct Region {
    /// The bounds that cannot be spared, each with what sets it. If no value is left, they are some that conflict.
    pub(super) bounds: Vec<(TermText, Cause)>,
    /// None if no value is left.
    pub(super) inside: Option<Inside>,
}

pub(super) struct Inside {
    pub(super) terms: Vec<TermText>,
    pub(super) condition: Expr,
    /// One of its points, which is the best if one is.
    pub(super) point: Behaviour,
    pub(super) optimum: Option<Optimum>,
}

/// What to optimise.
pub(super) struct Goal<'a> {
    pub(super) sense: Sense,
    pub(super) text: &'a str,
    pub(super) tree: Expr,
}

/// The region of `cuts`. Its point keeps to the `preferred` value of each unknown where the `goal` allows.
pub(super) fn region<T: Backend>(
    cuts: &[Cut],
    goal: Option<&Goal>,
    preferred: &Behaviour,
    budget: &Budget,
) -> Result<Region, Error> {
    let mut bounds = Vec::new();
    for cut in cuts {
        bounds.extend(Bound::<T>::each(&lowered::<T>(&cut.condition)?, &cut.cause));
    }
    let terms = terms_of(&bounds);
    let Some(some_point) = T::satisfy(&terms, &Behaviour::new(), budget)? else {
        let conflict = T::conflict(&terms, budget)?.unwrap_or_default();
        return Ok(Region { bounds: conflict.into_iter().map(|index| bounds[index].worded()).collect(), inside: None });
    };
    let bounds = plainest(bounds, budget)?;
    let shortest = T::reduce(&terms_of(&bounds), &[], budget)?.unwrap_or(terms);

    let best = goal.map(|goal| best::<T>(&shortest, goal, budget)).transpose()?;
    let found = if let Some(theory::Optimum::Attained(_, point)) = &best { point } else { &some_point };
    let decisive = goal.map(|goal| goal.tree.vars()).unwrap_or_default();
    let point = nearest_to(preferred, found, |var| decisive.contains(&var), &shortest);
    let optimum = best.and_then(|best| match best {
        theory::Optimum::Attained(value, _) => Some(Optimum::Attained(value, point.clone())),
        theory::Optimum::Approached(value) => Some(Optimum::Approached(value)),
        theory::Optimum::Unbounded => Some(Optimum::Unbounded),
        _ => None,
    });
    let trees = T::raise(&shortest, &[]).ok_or_else(|| Undecided::Unknown("a bound is too large to write".into()))?;
    let inside = Inside { terms: lines::<T>(&shortest), condition: Expr::all(trees), point, optimum };
    Ok(Region { bounds: bounds.iter().map(Bound::worded).collect(), inside: Some(inside) })
}

/// One term of a cut.
struct Bound<'c, T: Backend> {
    term: T::Term,
    cause: &'c Cause,
}

impl<'c, T: Backend> Bound<'c, T> {
    fn each(terms: &[T::Term], cause: &'c Cause) -> Vec<Self> {
        terms.iter().flat_map(T::split).map(|term| Self { term, cause }).collect()
    }

    fn worded(&self) -> (TermText, Cause) {
        (TermText::of_terms::<T>(std::slice::from_ref(&self.term), &[]), self.cause.clone())
    }
}

fn terms_of<T: Backend>(bounds: &[Bound<T>]) -> Vec<T::Term> {
    bounds.iter().map(|bound| bound.term.clone()).collect()
}

/// Bounds with the same region, none of which follows from the others or has a case that they rule out.
fn plainest<'c, T: Backend>(bounds: Vec<Bound<'c, T>>, budget: &Budget) -> Result<Vec<Bound<'c, T>>, Undecided> {
    // The ranges come first, so where one ends just where an obligation does, it is the obligation that stays.
    let mut pending = VecDeque::from(bounds);
    let mut kept = Vec::new();
    while let Some(bound) = pending.pop_front() {
        let others: Vec<T::Term> = kept.iter().chain(&pending).map(|other: &Bound<T>| other.term.clone()).collect();
        let own = std::slice::from_ref(&bound.term);
        if T::follows(&others, own, budget)? {
            continue;
        }
        let shorter = if T::as_linear(&bound.term).is_none() { T::reduce(own, &others, budget)? } else { None };
        kept.extend(Bound::each(shorter.as_deref().unwrap_or(own), bound.cause));
    }
    Ok(kept)
}

fn best<T: Backend>(terms: &[T::Term], goal: &Goal, budget: &Budget) -> Result<theory::Optimum, Error> {
    let objective = T::objective(&goal.tree).map_err(|error| Error::syntax(goal.text, &error))?;
    Ok(T::optimize(terms, &[(goal.sense, objective)], budget)?.swap_remove(0))
}

/// The point `found` of `terms`, moved to its `preferred` value in each variable that is not `decisive`, if it can be.
fn nearest_to(
    preferred: &Behaviour,
    found: &Behaviour,
    is_decisive: impl Fn(&Var) -> bool,
    terms: &[impl Term],
) -> Behaviour {
    let mut point: Behaviour =
        preferred.iter().map(|(var, value)| (var.clone(), found.get(var).unwrap_or(value).clone())).collect();
    for (var, value) in preferred.iter().filter(|(var, _)| !is_decisive(var)) {
        let mut moved = point.clone();
        moved.set(var.clone(), value.clone());
        if terms.iter().all(|term| term.holds(&moved) == Some(true)) {
            point = moved;
        }
    }
    point
}

/// `terms` as lines, in which two bounds on one thing share a line even where the numbers are exact.
fn lines<T: Backend>(terms: &[T::Term]) -> Vec<TermText> {
    let exact = write_terms::<T>(terms, &[], Notation::Uncut);
    let readable = write_terms::<T>(terms, &[], Notation::Readable);
    let line = |(position, exact): (usize, &String)| {
        TermText::written(false, |notation| match notation {
            Notation::Readable if readable.len() > position => readable[position].clone(),
            _ => exact.clone(),
        })
    };
    exact.iter().enumerate().map(line).collect()
}
