//! By how much a union is broken, and the worst that alternative can be.
//!
//! Some atoms only say which piece applies, as `gear = 1` and every Boolean and mode do, and the others are measured. The excess is the distance
//! to the nearest piece that applies.

use pacti_core::theory::{Breach, Optimum};
use pacti_core::{Behaviour, Budget, Rational, Term, Theory, Undecided, Var, WorstCase};

use super::Union;
use super::disjunction::Disjunction;
use super::logic::outside;
use super::optimize::maximize;
use crate::{Linear, LinearExpr, Poly, Relation};

/// A piece, as the atoms that say whether alternative applies and those that are measured.
struct Alternative {
    conditions: Vec<Linear>,
    measured: Vec<Linear>,
}

/// Three ways to measure `goal`. The first under which some piece applies is the one that counts:
///
/// 1. by the atoms that mention `outputs`, so that those on the inputs only select a piece;
/// 2. by all atoms but the sides of a `!=`;
/// 3. by those sides too, which are never broken by more than zero.
fn measures(goal: &Disjunction, outputs: &[Var]) -> Vec<Vec<Alternative>> {
    let is_side = |atom: &Linear| {
        atom.relation() == Relation::Less && goal.pieces().flatten().any(|other| *other == atom.flipped(Relation::Less))
    };
    let by = |is_measured: &dyn Fn(&Linear) -> bool| -> Vec<Alternative> {
        let alternative = |piece: &[Linear]| {
            let (measured, conditions) =
                piece.iter().cloned().partition(|atom| !atom.is_condition() && is_measured(atom));
            Alternative { conditions, measured }
        };
        goal.pieces().map(alternative).filter(|alternative| !alternative.measured.is_empty()).collect()
    };
    vec![
        by(&|atom| !is_side(atom) && atom.vars().any(|var| outputs.contains(var))),
        by(&|atom| !is_side(atom)),
        by(&|_| true),
    ]
}

/// The distance to the nearest of `alternatives` that applies.
fn distance(alternatives: &[Alternative], behaviour: &Behaviour) -> Option<Rational> {
    let applies =
        |alternative: &&Alternative| alternative.conditions.iter().all(|atom| atom.holds(behaviour) == Some(true));
    let furthest =
        |alternative: &Alternative| alternative.measured.iter().filter_map(|atom| Some(-atom.margin(behaviour)?)).max();
    alternatives.iter().filter(applies).filter_map(furthest).min()
}

pub(super) fn excess(goal: &Disjunction, behaviour: &Behaviour, outputs: &[Var]) -> Option<Rational> {
    measures(goal, outputs).iter().find_map(|alternatives| distance(alternatives, behaviour))
}

/// Terms that hold where each of `alternatives` that applies is at least `level` away.
fn at_least(alternatives: &[Alternative], level: &LinearExpr) -> Vec<Disjunction> {
    let far = |half: Linear| Linear::new(level.clone() - half.expression(), Relation::AtMost);
    let each = alternatives.iter().flat_map(|Alternative { conditions, measured }| {
        let ways = conditions.iter().flat_map(Linear::negation).chain(measured.iter().flat_map(Poly::split).map(far));
        Disjunction::of(ways.map(|atom| vec![atom]))
    });
    each.collect()
}

/// The behaviour of `premises` that breaks `goal` by most. `found` is one that breaks it, and is kept if none is worse.
///
/// The excess is a minimum of maxima, and no linear objective. So a new variable is held at or below it, and maximised.
pub(super) fn worst(
    premises: &[Disjunction],
    goal: &Disjunction,
    outputs: &[Var],
    found: &Behaviour,
    budget: &Budget,
) -> Result<Option<Breach>, Undecided> {
    // No variable of a contract can be named so.
    let level = Var::new("(excess)");
    let objective = LinearExpr::from(level.clone());
    for alternatives in measures(goal, outputs).iter().filter(|alternatives| !alternatives.is_empty()) {
        let mut broken = premises.to_vec();
        broken.extend(goal.pieces().flat_map(outside));
        broken.extend(Disjunction::of(alternatives.iter().map(|alternative| alternative.conditions.clone())));
        let beyond = |level: &LinearExpr| [broken.clone(), at_least(alternatives, level)].concat();
        let witness = |terms: &[Disjunction]| Union::satisfy(terms, &Behaviour::new(), budget);
        let so_far = distance(alternatives, found);
        let (behaviour, worst_case) = match maximize(&beyond(&objective), &objective, budget)? {
            Optimum::Attained(most, _) if so_far.as_ref() == Some(&most) => (Some(found.clone()), WorstCase::Attained),
            Optimum::Attained(_, behaviour) => (Some(behaviour), WorstCase::Attained),
            Optimum::Approached(bound) => {
                let nearly = &bound * Rational::new(999, 1000);
                (witness(&beyond(&nearly.into()))?, WorstCase::Approached(bound))
            }
            Optimum::Unbounded if so_far.is_some() => (Some(found.clone()), WorstCase::Unbounded),
            Optimum::Unbounded => (witness(&broken)?, WorstCase::Unbounded),
            _ => continue,
        };
        return Ok(behaviour.map(|mut behaviour| {
            behaviour.retain(|var| *var != level);
            behaviour.fill(goal.vars());
            let excess = distance(alternatives, &behaviour);
            Breach::new(behaviour, excess, worst_case)
        }));
    }
    Ok(None)
}
