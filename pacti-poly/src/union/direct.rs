//! Questions as the search among unions answers them, with no use of a netlist's structure.

use pacti_core::structure::{self, Direct};
use pacti_core::syntax::Expr;
use pacti_core::theory::{Optimize, Optimum, Sense};
use pacti_core::{Behaviour, Budget, Term, Theory, Undecided};

use super::Union;
use super::blocks::blocks;
use super::disjunction::{Disjunction, convex};
use super::optimize::{maximize_directly, optimum_by};
use super::region::Region;
use crate::flag::pin;
use crate::{Linear, Poly};

/// The search goes through fewer unions than this sooner than their ranges could be found.
const MANY_UNIONS: usize = 16;

impl Direct for Union {
    fn are_linear(terms: &[Disjunction]) -> bool {
        terms.iter().all(|term| term.as_linear().is_some_and(|atom| !atom.is_condition()))
    }

    fn has_structure(terms: &[Disjunction]) -> bool {
        let mut unions = terms.iter().filter(|term| term.as_linear().is_none());
        unions.nth(MANY_UNIONS - 1).is_some() || structure::meet_in_a_hub(terms)
    }

    fn satisfy_directly(
        terms: &[Disjunction],
        given: &Behaviour,
        budget: &Budget,
    ) -> Result<Option<Behaviour>, Undecided> {
        let Some(polyhedron) = polyhedron(terms, given, budget)? else { return Ok(None) };
        let mut witness = Poly::satisfy(&polyhedron, given, budget)?;
        witness.iter_mut().for_each(|witness| witness.fill(terms.iter().flat_map(Term::vars)));
        Ok(witness)
    }

    fn satisfiable_directly(terms: &[Disjunction], budget: &Budget) -> Result<bool, Undecided> {
        for block in blocks(terms, &[]) {
            let found = match convex(&block.terms) {
                Some(atoms) => Poly::satisfiable(&atoms, budget)?,
                None => Region::new(&block.terms, budget).has(&[], [])?,
            };
            if !found {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn follows_directly(premises: &[Disjunction], goals: &[Disjunction], budget: &Budget) -> Result<bool, Undecided> {
        if let (Some(premises), Some(goals)) = (convex(premises), convex(goals)) {
            return Poly::follows(&premises, &goals, budget);
        }
        // A contradiction among premises that are not connected to the goal makes it follow too.
        Ok(first_broken(premises, goals, budget)?.is_none() || !Self::satisfiable(premises, budget)?)
    }

    fn optimize_directly(
        terms: &[Disjunction],
        sense: Sense,
        objective: &Expr,
        budget: &Budget,
    ) -> Result<Optimum, Undecided> {
        let objective = Self::objective(objective).map_err(|error| Undecided::Unknown(error.to_string()))?;
        optimum_by(maximize_directly, terms, sense, &objective, budget)
    }
}

/// The polyhedron of `terms` in which a search ends, if they have a behaviour that extends `given`.
fn polyhedron(terms: &[Disjunction], given: &Behaviour, budget: &Budget) -> Result<Option<Vec<Linear>>, Undecided> {
    let mut found = Vec::new();
    for block in blocks(terms, &[]) {
        let vars = block.terms.iter().flat_map(Term::vars);
        let pins = vars.filter_map(|var| pin(var, given.get(var)?));
        if let Some(atoms) = convex(&block.terms) {
            // `Poly` fixes the numbers that are given, and knows of no other values.
            found.extend(pins.filter(Linear::is_flag));
            found.extend(atoms);
            continue;
        }
        let mut region = Region::new(&block.terms, budget);
        if !region.has(&pins.collect::<Vec<_>>(), [])? {
            return Ok(None);
        }
        found.extend(region.polyhedron(&block.terms));
    }
    Ok(Some(found))
}

/// The first goal that does not follow from the premises that are connected to it.
pub(super) fn first_broken(
    premises: &[Disjunction],
    goals: &[Disjunction],
    budget: &Budget,
) -> Result<Option<usize>, Undecided> {
    let mut first = None;
    for block in blocks(goals, premises).iter().filter(|block| !block.terms.is_empty()) {
        let mut region = Region::new(&block.context, budget);
        for goal in &block.terms {
            if !block.context.contains(goal) && region.has(&[], goal.pieces())? {
                first = first.into_iter().chain(goals.iter().position(|other| other == goal)).min();
                break;
            }
        }
    }
    Ok(first)
}
