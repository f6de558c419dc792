//! By how much a formula is broken, and the worst that it can be.
//!
//! Take `on and y <= 1 or not on and y <= 5`. The literals on `y` are *measured*: each is broken by some amount. The
//! others, as flags, modes and `!=` always do, only say which alternative *applies*. The excess is the distance to the
//! nearest alternative that applies, so it is 6 where `on` holds and `y` is 7.

use std::time::Duration;

use pacti_core::theory::{Breach, Optimize, Optimum, Sense};
use pacti_core::{Behaviour, Budget, Rational, Term, Theory, Undecided, Var, WorstCase};

use crate::Smt;
use crate::constraint::{Constraint, constraints, formula_at, number_at};
use crate::formula::{Connective, Formula, Relation};
use crate::optimize::Objective;
use crate::polynomial::{Function, Polynomial};

/// The time to prove the worst case, and again the time to get near one that is not proved.
const EFFORT: Duration = Duration::from_secs(3);
/// How many levels are tried on the way to a worst case that is not proved.
const MOST_LEVELS: usize = 24;

/// Which comparisons are measured: those that mention one of these outputs, or else all.
#[derive(Clone, Copy)]
struct Measure<'a>(Option<&'a [Var]>);

impl<'a> Measure<'a> {
    /// The ways to measure, best first. The second is for when no alternative applies under the first.
    fn in_order(outputs: &'a [Var]) -> [Self; 2] {
        [Self(Some(outputs)), Self(None)]
    }

    /// By how much `formula` is broken, if it is one literal and is measured.
    fn gap(self, formula: &Formula) -> Option<Polynomial> {
        let Formula::Compare(polynomial, relation) = formula else { return None };
        if formula.is_cut() || self.0.is_some_and(|outputs| !formula.mentions(&mut |var| outputs.contains(var))) {
            return None;
        }
        match relation {
            Relation::AtMost | Relation::Less => Some((**polynomial).clone()),
            Relation::Equal => Some(Polynomial::apply(Function::Abs, vec![(**polynomial).clone()])),
            Relation::Unequal => None,
        }
    }

    /// Where some alternative of `formula` applies.
    fn applies(self, formula: &Formula) -> Formula {
        formula.map(&mut |literal| if self.gap(literal).is_some() { Formula::truth(true) } else { literal.clone() })
    }

    /// Where each alternative of `formula` that applies is at least `level` away.
    fn at_least(self, formula: &Formula, level: &Polynomial) -> Formula {
        let near = formula.map(&mut |literal| match self.gap(literal) {
            Some(gap) => Formula::compare(gap.minus(level), Relation::Less),
            None => literal.clone(),
        });
        near.not()
    }

    /// The distance from `behaviour` to the nearest alternative that applies; none if that is not a known number.
    fn distance(self, formula: &Formula, behaviour: &Behaviour) -> Option<Rational> {
        let Formula::Join(connective, parts) = formula else {
            return number_at(&self.gap(formula)?, behaviour).as_constant();
        };
        let is_met = |formula: &Formula| formula_at(formula, behaviour).as_truth() == Some(true);
        if !is_met(&self.applies(formula)) {
            return None;
        }
        let broken = parts.iter().filter(|part| !is_met(part));
        let distances = broken.filter_map(|part| self.distance(part, behaviour));
        if *connective == Connective::And { distances.max() } else { distances.min() }
    }
}

/// By how much `behaviour` breaks `goal`; none if nothing that is broken can be measured.
pub(crate) fn excess(goal: &Formula, behaviour: &Behaviour, outputs: &[Var]) -> Option<Rational> {
    Measure::in_order(outputs).into_iter().find_map(|measure| measure.distance(goal, behaviour))
}

/// The behaviour of `premises` that breaks `goal` by the most. `found` is one that breaks it, to start from.
pub(crate) fn worst(
    premises: &[Constraint],
    goal: &Constraint,
    outputs: &[Var],
    found: &Behaviour,
    budget: &Budget,
) -> Result<Option<Breach>, Undecided> {
    let formula = goal.formula();
    for measure in Measure::in_order(outputs) {
        if formula.literals().all(|literal| measure.gap(literal).is_none()) {
            continue;
        }
        let broken = [premises, &constraints(&[formula.not(), measure.applies(formula)])].concat();
        let start = match measure.distance(formula, found) {
            Some(_) => Some(found.clone()),
            None => Smt::satisfy(&broken, &Behaviour::new(), &brief(budget))?,
        };
        if let Some(start) = start {
            let mut breach = Search { broken, goal: formula, measure, budget }.worst(start)?;
            breach.behaviour.fill(goal.vars());
            return Ok(Some(breach));
        }
    }
    Ok(None)
}

/// A small part of `budget`: the verdict is known already, and the worst case only adds detail to it.
fn brief(budget: &Budget) -> Budget {
    budget.clone().with_timeout(budget.remaining().map_or(EFFORT, |left| EFFORT.min(left / 2)))
}

struct Search<'a> {
    /// The behaviours that break the goal where an alternative applies.
    broken: Vec<Constraint>,
    goal: &'a Formula,
    measure: Measure<'a>,
    budget: &'a Budget,
}

impl Search<'_> {
    /// The behaviours that break the goal by `level` or more.
    fn beyond(&self, level: &Polynomial) -> Vec<Constraint> {
        [self.broken.clone(), constraints(&[self.measure.at_least(self.goal, level)])].concat()
    }

    fn breach(&self, behaviour: Behaviour, worst_case: WorstCase) -> Breach {
        let excess = self.measure.distance(self.goal, &behaviour);
        Breach::new(behaviour, excess, worst_case)
    }

    fn worst(&self, start: Behaviour) -> Result<Breach, Undecided> {
        // One comparison is its own objective. With alternatives, maximise a level that all of them are broken by. The
        // space keeps its name apart from any user's.
        let level = Var::new(" excess");
        let (terms, objective) = match self.measure.gap(self.goal) {
            Some(gap) => (self.broken.clone(), gap),
            None => (self.beyond(&level.clone().into()), level.clone().into()),
        };
        let optima = Smt::optimize(&terms, &[(Sense::Maximize, Objective(objective))], &brief(self.budget));
        match optima.map(|mut optima| optima.pop()) {
            Ok(Some(Optimum::Attained(most, mut behaviour))) => {
                behaviour.retain(|var| *var != level);
                Ok(Breach::new(behaviour, Some(most), WorstCase::Attained))
            }
            Ok(Some(Optimum::Approached(bound))) => {
                // No behaviour reaches the bound, so show one that comes close.
                let nearly = &bound * Rational::new(999, 1000);
                let near = Smt::satisfy(&self.beyond(&nearly.into()), &Behaviour::new(), &brief(self.budget))?;
                Ok(self.breach(near.unwrap_or(start), WorstCase::Approached(bound)))
            }
            Ok(Some(Optimum::Unbounded)) => Ok(self.breach(start, WorstCase::Unbounded)),
            Err(Undecided::Cancelled) => Err(Undecided::Cancelled),
            _ => self.climb(start),
        }
    }

    /// A breach near the worst, by steps that grow until one is too long, and then shrink.
    fn climb(&self, start: Behaviour) -> Result<Breach, Undecided> {
        let budget = brief(self.budget);
        let mut best = self.breach(start, WorstCase::Unknown);
        let mut step = Rational::ONE;
        let mut growth = Rational::from(4);
        for _ in 0..MOST_LEVELS {
            let level = best.excess.clone().unwrap_or(Rational::ZERO).round_down(6) + &step;
            match Smt::satisfy(&self.beyond(&level.clone().into()), &Behaviour::new(), &budget) {
                Ok(Some(behaviour)) => {
                    best = self.breach(behaviour, WorstCase::Unknown);
                    best.excess.get_or_insert(level);
                }
                Ok(None) => growth = Rational::new(1, 2),
                Err(Undecided::Cancelled) => return Err(Undecided::Cancelled),
                Err(_) => break,
            }
            step = step * &growth;
        }
        Ok(best)
    }
}
