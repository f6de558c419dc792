//! Unions of polyhedra: linear constraints and Booleans, with `or`, `not`, `=>` and `!=`.
//!
//! A term is a union of *pieces*. A piece is a polyhedron, and its linear constraints are its *atoms*.
//! A Boolean or its negation is an atom too, a [flag](crate::flag), and so is a cut between two modes.

mod blocks;
mod breach;
mod clauses;
mod direct;
mod disjunction;
mod logic;
mod lower;
mod optimize;
mod project;
mod reduce;
mod region;
#[cfg(test)]
mod tests;
mod write;

use pacti_core::structure::{self, Shortcuts};
use pacti_core::syntax::{self, Expr, Scope, SyntaxError};
use pacti_core::theory::{Breach, Entailment, Hidden, Logic, Notation, Refined, Relaxed, Round, Rounding, Sense};
use pacti_core::{Behaviour, Budget, Rational, Substitution, Term, Theory, Undecided, Var};

pub use disjunction::Disjunction;
pub use optimize::PiecewiseExpr;

use crate::{Linear, Poly};
use direct::first_broken;
use disjunction::{atoms, convex, lifted};

/// The theory of linear constraints and Booleans, with logic. Each term is a union of polyhedra, a [`Disjunction`].
///
/// A list of terms is never multiplied out into one union, which would be exponentially longer.
/// Questions are answered by a search that picks a piece only from the terms that its current point
/// breaks, and whatever is convex goes to [`Poly`]. Where that theory has to choose one assumption of
/// several, this one keeps them all:
///
/// ```
/// use pacti_core::{Budget, Contract};
/// use pacti_poly::Union;
///
/// let least = Contract::<Union>::parse(&["x", "y"], &["m"], &[], &["m <= x", "m <= y"])?;
/// let load = Contract::<Union>::parse(&["m"], &[], &["m <= 5"], &[])?;
/// let both = least.compose(&load, &[], &Budget::default())?.into_contract();
/// assert_eq!(both.assumptions()[0].to_string(), "x <= 5 or y <= 5");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Union;

impl Union {
    /// The disjunctive normal form of `terms`: polyhedra whose union is their conjunction. None is
    /// empty, and each is a minimal list of constraints. They may overlap.
    pub fn pieces(terms: &[Disjunction], budget: &Budget) -> Result<Vec<Vec<Linear>>, Undecided> {
        logic::expand(terms, budget)?.iter().filter_map(|piece| Poly::reduce(piece, &[], budget).transpose()).collect()
    }
}

impl Theory for Union {
    type Term = Disjunction;

    const NAME: &'static str = "union";
    const SHORTCUTS: Option<Shortcuts<Self>> = Shortcuts::OFFERED;

    fn lower(constraint: &Expr) -> Result<Vec<Disjunction>, SyntaxError> {
        lower::lower(constraint, true)
    }

    fn parse(text: &str, scope: &Scope, terms: &mut Vec<Disjunction>) -> Result<(), SyntaxError> {
        terms.extend(match crate::scan::scan(text, scope) {
            Some(atom) => Disjunction::of([vec![atom]]),
            None => Self::lower(&syntax::parse_constraint(text, scope)?)?,
        });
        Ok(())
    }

    fn satisfy(terms: &[Disjunction], given: &Behaviour, budget: &Budget) -> Result<Option<Behaviour>, Undecided> {
        structure::satisfy::<Self>(terms, given, budget)
    }

    fn satisfiable(terms: &[Disjunction], budget: &Budget) -> Result<bool, Undecided> {
        structure::satisfiable::<Self>(terms, budget)
    }

    fn entails(premises: &[Disjunction], goals: &[Disjunction], budget: &Budget) -> Result<Entailment, Undecided> {
        if let (Some(premises), Some(goals)) = (convex(premises), convex(goals)) {
            return Poly::entails(&premises, &goals, budget);
        }
        if let Some(answer) = structure::entails::<Self>(premises, goals, budget)? {
            return Ok(answer);
        }
        let Some(at) = first_broken(premises, goals, budget)? else { return Ok(Entailment::Holds) };
        let broken: Vec<_> = premises.iter().cloned().chain(goals[at].pieces().flat_map(logic::outside)).collect();
        let Some(mut behaviour) = Self::satisfy(&broken, &Behaviour::new(), budget)? else {
            // Premises that are not connected to the goal contradict each other.
            return Ok(Entailment::Holds);
        };
        behaviour.fill(goals.iter().flat_map(Term::vars));
        Ok(Entailment::Broken(at, behaviour))
    }

    fn follows(premises: &[Disjunction], goals: &[Disjunction], budget: &Budget) -> Result<bool, Undecided> {
        structure::follows::<Self>(premises, goals, budget)
    }

    fn reduce(
        terms: &[Disjunction],
        context: &[Disjunction],
        budget: &Budget,
    ) -> Result<Option<Vec<Disjunction>>, Undecided> {
        reduce::reduce(terms, context, budget)
    }

    fn relax(
        terms: &[Disjunction],
        context: &[Disjunction],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Option<Relaxed<Disjunction>>, Undecided> {
        project::relax(terms, context, hidden, budget)
    }

    fn refine(
        goals: &[Disjunction],
        context: &[Disjunction],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Vec<Refined<Disjunction>>, Undecided> {
        if !Self::satisfiable(context, budget)? {
            return Ok(vec![Refined::new(vec![Vec::new()], true); goals.len()]);
        }
        goals.iter().map(|goal| project::refine(goal, context, hidden, budget)).collect()
    }

    fn write(terms: &[Disjunction], subjects: &[Var], notation: Notation) -> Vec<String> {
        write::lines(terms, subjects, notation)
    }

    fn raise(terms: &[Disjunction], subjects: &[Var]) -> Option<Vec<Expr>> {
        Some(write::trees(terms, subjects))
    }

    fn converted(term: &Disjunction, substitution: &Substitution) -> Option<Disjunction> {
        term.converted(substitution)
    }

    fn split(goal: &Disjunction) -> Vec<Disjunction> {
        goal.as_linear().map_or_else(|| vec![goal.clone()], |atom| lifted(Poly::split(atom)))
    }

    fn least_margin(
        premises: &[Disjunction],
        goal: &Disjunction,
        budget: &Budget,
    ) -> Result<Option<Rational>, Undecided> {
        optimize::extreme_margin(Sense::Minimize, premises, goal, budget)
    }

    fn worst_breach(
        premises: &[Disjunction],
        goal: &Disjunction,
        outputs: &[Var],
        found: &Behaviour,
        budget: &Budget,
    ) -> Result<Option<Breach>, Undecided> {
        breach::worst(premises, goal, outputs, found, budget)
    }

    fn negation(term: &Disjunction, _: &Budget) -> Result<Option<Vec<Vec<Disjunction>>>, Undecided> {
        Ok(Some(vec![term.pieces().flat_map(logic::outside).collect()]))
    }

    fn least_excess(
        premises: &[Disjunction],
        goal: &Disjunction,
        budget: &Budget,
    ) -> Result<Option<Rational>, Undecided> {
        Ok(optimize::extreme_margin(Sense::Maximize, premises, goal, budget)?.map(|margin| -margin))
    }
}

impl Logic for Union {
    fn not(terms: &[Disjunction], budget: &Budget) -> Result<Vec<Disjunction>, Undecided> {
        logic::not(terms, budget)
    }

    fn any(cases: &[Vec<Disjunction>], budget: &Budget) -> Result<Vec<Disjunction>, Undecided> {
        logic::any(cases, budget)
    }
}

impl Round for Union {
    /// Rounds one atom at a time. An atom matters only where the rest of its piece holds and no other
    /// piece does, so a mode's own range can pay for rounding its coefficients.
    fn round(
        term: &Disjunction,
        subjects: &[Var],
        digits: u32,
        rounding: Rounding,
        context: &[Disjunction],
        budget: &Budget,
    ) -> Result<Option<Vec<Disjunction>>, Undecided> {
        let known = atoms(context);
        let mut pieces = term.to_pieces();
        for at in 0..pieces.len() {
            for position in (0..pieces[at].len()).rev() {
                let exact = pieces[at].remove(position);
                let others = pieces[..at].iter().chain(&pieces[at + 1..]);
                let mut range = [&known[..], &pieces[at]].concat();
                range.extend(others.filter_map(|piece| logic::complement(piece)));
                let Some(short) = Poly::round(&exact, subjects, digits, rounding, &range, budget)? else {
                    return Ok(None);
                };
                pieces[at].splice(position..position, short);
            }
        }
        Ok(Some(Disjunction::of(pieces)))
    }
}
