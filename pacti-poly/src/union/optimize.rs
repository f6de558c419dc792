//! Ranges over unions: find a piece with a better point, take its optimum, and repeat.
//!
//! A piece that has given its optimum has no better point left, so none is visited twice, and the search ends.

use pacti_core::structure::{self, Direct, Query};
use pacti_core::syntax::{Expr, SyntaxError};
use pacti_core::theory::{Optimize, Optimum, Sense};
use pacti_core::{Behaviour, Budget, Rational, Term, Theory, Undecided, Var};
use rustc_hash::FxHashMap;

use super::Union;
use super::blocks::blocks;
use super::disjunction::{Disjunction, convex};
use super::lower::{Branch, branches};
use super::region::Region;
use crate::{Linear, LinearExpr, Poly, Relation};

/// An objective of [`Union`]: a linear expression that may also use `|…|`, `min` and `max`.
#[derive(Debug, Clone)]
pub struct PiecewiseExpr(Vec<Branch>);

impl From<LinearExpr> for PiecewiseExpr {
    fn from(expression: LinearExpr) -> Self {
        Self(vec![(Vec::new(), expression)])
    }
}

impl PiecewiseExpr {
    /// Whether this has no upper bound in the polyhedron that takes from each of `terms` a piece that holds `point`.
    pub(crate) fn is_unbounded_around(
        &self,
        point: &Behaviour,
        terms: &[Disjunction],
        budget: &Budget,
    ) -> Result<bool, Undecided> {
        for (guard, value) in &self.0 {
            let mut point = point.clone();
            point.fill(terms.iter().chain(guard).flat_map(Term::vars));
            let holds = |piece: &&[Linear]| piece.iter().all(|atom| atom.holds(&point) == Some(true));
            let pieces: Option<Vec<_>> = terms.iter().chain(guard).map(|term| term.pieces().find(holds)).collect();
            if let Some(pieces) = pieces
                && Poly::optimize(&pieces.concat(), &[(Sense::Maximize, value.clone())], budget)?
                    == [Optimum::Unbounded]
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Optimize for Union {
    type Objective = PiecewiseExpr;

    fn objective(expression: &Expr) -> Result<PiecewiseExpr, SyntaxError> {
        branches(expression).map(PiecewiseExpr)
    }

    fn optimize(
        terms: &[Disjunction],
        objectives: &[(Sense, PiecewiseExpr)],
        budget: &Budget,
    ) -> Result<Vec<Optimum>, Undecided> {
        let linear = |(sense, objective): &(Sense, PiecewiseExpr)| match &objective.0[..] {
            [(guard, value)] if guard.is_empty() => Some((*sense, value.into())),
            _ => None,
        };
        let trees =
            Self::has_structure(terms).then(|| objectives.iter().map(linear).collect::<Option<Vec<_>>>()).flatten();
        let each_by = |method: Maximize, objectives: &[(Sense, PiecewiseExpr)]| {
            objectives.iter().map(|(sense, objective)| optimum_by(method, terms, *sense, objective, budget)).collect()
        };
        let Some(trees) = trees else { return each_by(maximize, objectives) };
        let found = Query::<Self>::new(terms, budget).optimize_each(&trees)?;
        structure::complete_optima(found, objectives, |left| each_by(maximize_directly, left))
    }
}

/// A way to find the greatest value of a linear objective.
type Maximize = fn(&[Disjunction], &LinearExpr, &Budget) -> Result<Optimum, Undecided>;

/// The best of the optima of the linear branches of `objective`.
pub(super) fn optimum_by(
    maximize: Maximize,
    terms: &[Disjunction],
    sense: Sense,
    PiecewiseExpr(branches): &PiecewiseExpr,
    budget: &Budget,
) -> Result<Optimum, Undecided> {
    let sign = Rational::from(if sense == Sense::Maximize { 1 } else { -1 });
    let mut best = Optimum::Infeasible;
    for (guard, value) in branches {
        let found = maximize(&[terms, guard].concat(), &(value.clone() * &sign), budget)?;
        best = std::cmp::max_by(found, best, |a, b| height(a).cmp(&height(b)));
    }
    Ok(match best {
        Optimum::Attained(value, mut at) => {
            at.fill(branches.iter().flat_map(|(_, value)| value.coefficients()).map(|(var, _)| var));
            Optimum::Attained(value * sign, at)
        }
        Optimum::Approached(value) => Optimum::Approached(value * sign),
        other => other,
    })
}

/// A maximum without its point, ordered from low to high.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Height<'a> {
    Infeasible,
    Finite { value: &'a Rational, attained: bool },
    Unbounded,
}

fn height(maximum: &Optimum) -> Height<'_> {
    match maximum {
        Optimum::Attained(value, _) => Height::Finite { value, attained: true },
        Optimum::Approached(value) => Height::Finite { value, attained: false },
        Optimum::Infeasible => Height::Infeasible,
        _ => Height::Unbounded,
    }
}

/// The least upper bound of `objective`.
pub(super) fn maximize(terms: &[Disjunction], objective: &LinearExpr, budget: &Budget) -> Result<Optimum, Undecided> {
    if Union::has_structure(terms)
        && let Some(optimum) =
            Query::<Union>::new(terms, budget).optimize_by_structure(Sense::Maximize, &objective.into())?
    {
        return Ok(optimum);
    }
    maximize_directly(terms, objective, budget)
}

/// The maximum is the sum of those of the independent blocks.
pub(super) fn maximize_directly(
    terms: &[Disjunction],
    objective: &LinearExpr,
    budget: &Budget,
) -> Result<Optimum, Undecided> {
    let blocks = blocks(terms, &[]);
    let mut block_of = FxHashMap::default();
    for (at, block) in blocks.iter().enumerate() {
        block_of.extend(block.terms.iter().flat_map(Term::vars).map(|var| (var, at)));
    }
    let mut shares = vec![Vec::new(); blocks.len()];
    for (var, value) in objective.coefficients() {
        shares[block_of.get(var).copied().unwrap_or(0)].push((var.clone(), value.clone()));
    }
    let mut total = objective.constant().clone();
    let mut point = Behaviour::new();
    let mut bounded = true;
    let mut attained = true;
    for (block, share) in blocks.iter().zip(shares) {
        match maximize_block(&block.terms, LinearExpr::new(share, Rational::ZERO), budget)? {
            Optimum::Attained(value, at) => {
                total = total + value;
                at.iter().for_each(|(var, value)| point.set(var.clone(), value.clone()));
            }
            Optimum::Approached(value) => {
                total = total + value;
                attained = false;
            }
            // A later block may still have no behaviour.
            Optimum::Unbounded => bounded = false,
            other => return Ok(other),
        }
    }
    point.fill(terms.iter().flat_map(Term::vars));
    Ok(match (bounded, attained) {
        (false, _) => Optimum::Unbounded,
        (true, false) => Optimum::Approached(total),
        (true, true) => Optimum::Attained(total, point),
    })
}

fn maximize_block(terms: &[Disjunction], objective: LinearExpr, budget: &Budget) -> Result<Optimum, Undecided> {
    let wanted = [(Sense::Maximize, objective.clone())];
    let over = |piece: &[Linear]| Poly::optimize(piece, &wanted, budget).map(|mut optima| optima.swap_remove(0));
    if let Some(atoms) = convex(terms) {
        return over(&atoms);
    }
    let mut region = Region::new(terms, budget);
    let mut best = Optimum::Infeasible;
    let mut better = None;
    for _ in 0..budget.max_choices() {
        if !region.has(better.as_slice(), [])? {
            return Ok(best);
        }
        best = over(&region.polyhedron(terms))?;
        let Height::Finite { value, attained } = height(&best) else { return Ok(best) };
        // To reach a value that was only approached is to do better.
        let relation = if attained { Relation::Less } else { Relation::AtMost };
        better = Some(Linear::new(LinearExpr::from(value.clone()) - objective.clone(), relation));
    }
    Err(Undecided::Limit { unit: "choices tried", limit: budget.max_choices() })
}

/// The least or the greatest margin of `goal` under `premises`, if there is one.
///
/// A level is at least the margin when each piece has an inequality whose margin is at most the level,
/// and it is at most the margin when in one piece all have at least that.
pub(super) fn extreme_margin(
    sense: Sense,
    premises: &[Disjunction],
    goal: &Disjunction,
    budget: &Budget,
) -> Result<Option<Rational>, Undecided> {
    if goal.has_condition() {
        return Ok(None);
    }
    let least = sense == Sense::Minimize;
    // No variable of a contract can be named so.
    let level = LinearExpr::from(Var::new("(margin)"));
    let sign = Rational::from(if least { -1 } else { 1 });
    let against_level = |half: Linear| Linear::new((half.expression() + level.clone()) * &sign, Relation::AtMost);
    let pieces = goal.pieces().map(|piece| piece.iter().flat_map(Poly::split).map(against_level));
    let mut terms = premises.to_vec();
    if least {
        terms.extend(pieces.flat_map(|piece| Disjunction::of(piece.map(|atom| vec![atom]))));
    } else {
        terms.extend(Disjunction::of(pieces.map(Iterator::collect)));
    }
    match maximize(&terms, &(level.clone() * &sign), budget) {
        Ok(Optimum::Attained(value, _) | Optimum::Approached(value)) => Ok(Some(value * &sign)),
        Ok(_) => Ok(None),
        // A margin only adds to a verdict, and must not cost it.
        Err(Undecided::Limit { .. }) => Ok(None),
        Err(stop) => Err(stop),
    }
}
