//! Moving an objective upstream through the linear facts, and leaving out what lies downstream of it.
//!
//! If `y = a + b` is the only fact that keeps `y` from growing, the greatest `y` is the greatest `a + b`. The facts
//! about `y` can then go, and with them what tied `a` to `b`. Leaving facts out only ever allows more, so the best of
//! the new objective is a bound on that of the old, whichever steps are taken.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fact::{Fact, Facts, Row};
use super::interval::{End, Interval};
use super::propagate::Network;
use super::ranges::Ranges;
use super::sum::Sum;
use crate::syntax::{Comparison, Expr, Node};
use crate::{Rational, Sort, Var};

/// A variable that more facts than this still mention is not looked at.
const MOST_MENTIONS: usize = 8;

/// A problem whose best is no less than that of the one that it came from.
pub(super) struct Upstream {
    pub(super) facts: Facts,
    pub(super) objective: Sum,
    /// Where these equations hold too, the two objectives are equal.
    pub(super) tight: Facts,
    /// Whether only definitions were taken out, so that the two objectives take the same values.
    pub(super) is_equivalent: bool,
}

impl Upstream {
    /// None if no fact can be left out.
    pub(super) fn of(facts: &[Rc<Fact>], objective: &Sum, ranges: &Ranges) -> Option<Self> {
        let network = Network::new(facts);
        let mut steps = Steps {
            facts,
            ranges,
            is_left: vec![true; facts.len()],
            mentions_left: network.vars.iter().map(|&var| (var, network.mentions(var).len())).collect(),
            implied: FxHashMap::default(),
            // The last to be mentioned, and so the furthest downstream, is looked at first.
            due: network.vars.clone(),
            result: Self { facts: Vec::new(), objective: objective.clone(), tight: Vec::new(), is_equivalent: true },
        };
        while let Some(var) = steps.due.pop() {
            let is_free = var.sort() == Sort::Real && !var.is_finite() && ranges.fixed(var).is_none();
            if is_free && (1..=MOST_MENTIONS).contains(&steps.mentions_left[var]) {
                let positions: Vec<usize> =
                    network.mentions(var).iter().copied().filter(|&at| steps.is_left[at]).collect();
                steps.take_out(var, &positions);
            }
        }
        let left = facts.iter().zip(&steps.is_left).filter(|(_, is_left)| **is_left);
        steps.result.facts = left.map(|(fact, _)| Rc::clone(fact)).collect();
        (steps.result.facts.len() < facts.len()).then_some(steps.result)
    }
}

struct Steps<'a> {
    facts: &'a [Rc<Fact>],
    ranges: &'a Ranges,
    is_left: Vec<bool>,
    mentions_left: FxHashMap<&'a Var, usize>,
    /// For a linear fact, the range that it leaves each of its variables.
    implied: FxHashMap<usize, FxHashMap<&'a Var, Interval>>,
    due: Vec<&'a Var>,
    result: Upstream,
}

impl<'a> Steps<'a> {
    /// Takes out `var` and the facts at `positions`, which are all that still mention it, if that is likely to lose nothing.
    fn take_out(&mut self, var: &Var, positions: &[usize]) {
        let fits = match self.result.objective.coefficients.get(var).cloned() {
            Some(weight) => self.substitute(var, &weight, positions),
            None => self.is_only_output_of(var, positions),
        };
        if !fits {
            return;
        }
        let is_definition = match positions {
            [only] => self.facts[*only].row().is_some_and(|row| row.comparison == Comparison::Equal),
            _ => false,
        };
        self.result.is_equivalent &= is_definition && self.implied(positions[0], var).is_within(&self.ranges.of(var));
        for &position in positions {
            self.is_left[position] = false;
            for other in &self.facts[position].vars {
                self.mentions_left.entry(other).and_modify(|count| *count -= 1);
                self.due.push(other);
            }
        }
    }

    /// Replaces `var` in the objective, if just one linear fact stops it, and does so no later than its range does.
    fn substitute(&mut self, var: &Var, weight: &Rational, positions: &[usize]) -> bool {
        let facts = self.facts;
        let mut limits = positions.iter().filter(|&&at| facts[at].row().is_none_or(|row| row.limits(var, weight)));
        let (Some(&position), None) = (limits.next(), limits.next()) else { return false };
        let Some(row) = facts[position].row() else { return false };
        let range = self.ranges.of(var).scaled(weight);
        if !self.implied(position, var).scaled(weight).is_within(&Interval { low: None, ..range }) {
            return false;
        }
        self.result.objective.add_multiple(&row.sum, &-(weight / &row.sum.coefficients[var]));
        if row.comparison != Comparison::Equal {
            let zero = Node::Number(Rational::ZERO).into();
            Fact::add(Expr::compare(row.sum.to_expr(), Comparison::Equal, zero), &mut self.result.tight);
        }
        true
    }

    /// Whether the facts at `positions` are linear and about the same variables, and are all that gives `var` its range.
    fn is_only_output_of(&mut self, var: &Var, positions: &[usize]) -> bool {
        let facts = self.facts;
        let rows: Option<Vec<&Row>> = positions.iter().map(|&at| facts[at].row()).collect();
        if !rows.is_some_and(|rows| rows.iter().all(|row| row.sum.vars().eq(rows[0].sum.vars()))) {
            return false;
        }
        let implied =
            positions.iter().try_fold(Interval::default(), |so_far, &at| so_far.intersection(&self.implied(at, var)));
        implied.is_some_and(|implied| implied.is_within(&self.ranges.of(var)))
    }

    /// The range that the fact at `position` leaves `var`, given those of its other variables.
    fn implied(&mut self, position: usize, var: &Var) -> Interval {
        let Some(row) = self.facts[position].row() else { return Interval::default() };
        let all = self.implied.entry(position).or_insert_with(|| implied_by(row, self.ranges));
        all.get(var).cloned().unwrap_or_default()
    }
}

fn implied_by<'r>(row: &'r Row, ranges: &Ranges) -> FxHashMap<&'r Var, Interval> {
    let allowed = match row.comparison {
        Comparison::Equal => Interval::point(-&row.sum.constant),
        comparison => Interval::up_to(End { value: -&row.sum.constant, is_open: comparison == Comparison::Less }),
    };
    let summands: Vec<Interval> =
        row.sum.coefficients.iter().map(|(var, factor)| ranges.of(var).scaled(factor)).collect();
    let others = Interval::combine_others(&summands, Rational::ZERO, Interval::plus);
    let implied = |((var, factor), others): ((&'r Var, &Rational), Interval)| {
        (var, allowed.minus(&others).scaled(&factor.recip()))
    };
    row.sum.coefficients.iter().zip(others).map(implied).collect()
}
