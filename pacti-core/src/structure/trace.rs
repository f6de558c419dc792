//! Ranges that remember which terms narrowed them.
//!
//! Each end of a range was set by one fact, from the ends that its other variables had at the time. Walking that record
//! back from a goal gives the terms that it rests on, at a cost that follows their number and not the netlist's size.

use std::collections::VecDeque;
use std::rc::Rc;
use std::slice;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fact::{Fact, Row, facts_of};
use super::interval::Interval;
use super::ranges::Ranges;
use crate::syntax::Comparison;
use crate::{Rational, Term, Var};

/// How often a fact is visited in all. Round a loop, ranges can go on shrinking for ever.
const MOST_VISITS: u8 = 8;
/// How often, on average, one walk may look at each mention of a variable.
const MOST_PASSES: usize = 16;

/// One of the two ends of a range.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Low,
    High,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Low, Self::High];

    pub(super) fn opposite(self) -> Self {
        if self == Self::Low { Self::High } else { Self::Low }
    }

    /// The end of a variable at which its multiple by `coefficient` is at this end.
    pub(super) fn through(self, coefficient: &Rational) -> Self {
        if coefficient.is_positive() { self } else { self.opposite() }
    }

    /// `range` without its other end.
    fn of(self, range: &Interval) -> Interval {
        match self {
            Self::Low => Interval { low: range.low.clone(), high: None },
            Self::High => Interval { low: None, high: range.high.clone() },
        }
    }
}

/// The terms from which the ranges prove a goal.
pub struct Traced {
    /// Their positions in the order in which they were added, ascending.
    pub terms: Vec<usize>,
    /// The room that the ranges leave the goal's [tree](Term::to_expr), if that is one linear inequality.
    pub margin: Option<Rational>,
}

/// The ranges that some terms give, and how each end came about.
#[derive(Default)]
pub struct Trace {
    ranges: Ranges,
    facts: Vec<Entry>,
    mentions: FxHashMap<Var, Vec<usize>>,
    /// How many terms, and how many mentions of variables, have been added.
    terms: usize,
    size: usize,
    narrowings: Vec<Narrowing>,
    /// The positions of the narrowings of each end, ascending.
    history: FxHashMap<(Var, Side), Vec<usize>>,
    is_contradictory: bool,
}

struct Entry {
    fact: Rc<Fact>,
    term: usize,
    visits: u8,
    is_due: bool,
}

/// One visit to a fact moved one end of a range.
struct Narrowing {
    fact: usize,
    var: Var,
    side: Side,
    bound: Interval,
    /// How many narrowings there were before the visit. It can rest only on those.
    moment: usize,
}

impl Trace {
    /// How many terms have been added.
    pub fn terms(&self) -> usize {
        self.terms
    }

    /// Narrows the ranges by one more term.
    pub fn add(&mut self, term: &impl Term) {
        let first = self.facts.len();
        for fact in facts_of(slice::from_ref(term), Term::to_expr).unwrap_or_default() {
            for var in &fact.vars {
                self.mentions.entry(var.clone()).or_default().push(self.facts.len());
            }
            self.size += fact.vars.len();
            self.facts.push(Entry { fact, term: self.terms, visits: 0, is_due: true });
        }
        self.terms += 1;
        let mut due: VecDeque<usize> = (first..self.facts.len()).collect();
        while let Some(position) = due.pop_front().filter(|_| !self.is_contradictory) {
            for var in self.visit(position) {
                for &reader in &self.mentions[&var] {
                    let entry = &mut self.facts[reader];
                    if !entry.is_due && entry.visits < MOST_VISITS {
                        entry.is_due = true;
                        due.push_back(reader);
                    }
                }
            }
            self.facts[position].is_due = false;
        }
    }

    /// Narrows the ranges by the fact at `position`, and gives the variables that it narrowed.
    fn visit(&mut self, position: usize) -> Vec<Var> {
        let entry = &mut self.facts[position];
        let is_first_visit = entry.visits == 0;
        entry.visits += 1;
        let fact = Rc::clone(&entry.fact);
        let before: Vec<Interval> = fact.vars.iter().map(|var| self.ranges.of(var)).collect();
        self.is_contradictory |= self.ranges.assume(&fact.formula).is_err();
        self.ranges.commit();

        // A bound that only restates an end takes it over, so that a walk stops at a lemma and does not go behind it.
        let mut stated = Ranges::default();
        if is_first_visit && fact.vars.len() == 1 {
            self.is_contradictory |= stated.assume(&fact.formula).is_err();
        }
        let moment = self.narrowings.len();
        let mut narrowed = Vec::new();
        for (var, before) in fact.vars.iter().zip(before) {
            let after = self.ranges.of(var);
            for side in Side::BOTH {
                let bound = side.of(&after);
                let is_restated = bound == side.of(&stated.of(var)) && self.history.contains_key(&(var.clone(), side));
                if is_restated || bound != side.of(&before) {
                    self.history.entry((var.clone(), side)).or_default().push(self.narrowings.len());
                    self.narrowings.push(Narrowing { fact: position, var: var.clone(), side, bound, moment });
                }
            }
            if after != before {
                narrowed.push(var.clone());
            }
        }
        narrowed
    }

    /// Whether `goal` holds throughout the ranges. If not, it may still follow from the terms.
    pub fn proves(&self, goal: &impl Term) -> bool {
        facts_of(slice::from_ref(goal), Term::to_expr).is_some_and(|wanted| self.hold_throughout(&wanted))
    }

    fn hold_throughout(&self, facts: &[Rc<Fact>]) -> bool {
        !self.is_contradictory && facts.iter().all(|fact| self.ranges.truth(&fact.formula) == Some(true))
    }

    /// The terms whose ranges prove `goal`, if the ranges do. Some of them may not be needed.
    pub fn support(&self, goal: &impl Term) -> Option<Traced> {
        let wanted = facts_of(slice::from_ref(goal), Term::to_expr).filter(|wanted| self.hold_throughout(wanted))?;
        let mut due: Vec<usize> = wanted.iter().flat_map(|fact| self.behind_goal(fact)).collect();
        let mut seen: FxHashSet<usize> = FxHashSet::default();
        let mut terms = Vec::new();
        let mut work_left = MOST_PASSES * self.size;
        while let Some(position) = due.pop() {
            if seen.insert(position) {
                let narrowing = &self.narrowings[position];
                let entry = &self.facts[narrowing.fact];
                work_left = work_left.checked_sub(entry.fact.vars.len())?;
                terms.push(entry.term);
                due.extend(self.behind(narrowing));
            }
        }
        terms.sort_unstable();
        terms.dedup();
        let margin = match &wanted[..] {
            [only] if !only.vars.iter().any(Var::is_finite) => {
                inequality(only).and_then(|row| row.sum.range(&self.ranges).high).map(|end| -end.value)
            }
            _ => None,
        };
        Some(Traced { terms, margin })
    }

    /// The narrowings that make `goal` hold throughout the ranges.
    fn behind_goal(&self, goal: &Fact) -> Vec<usize> {
        let now = self.narrowings.len();
        let Some(row) = inequality(goal) else {
            return self.needed(goal, now, |ranges| ranges.truth(&goal.formula) == Some(true));
        };
        let ends = row.sum.coefficients.iter();
        ends.filter_map(|(var, coefficient)| self.latest(var, Side::High.through(coefficient), now)).collect()
    }

    /// The earlier narrowings that `narrowing` rests on.
    fn behind(&self, narrowing: &Narrowing) -> Vec<usize> {
        let Narrowing { fact, var, side, bound, moment } = narrowing;
        let fact = &self.facts[*fact].fact;
        let Some((row, own)) = fact.row().and_then(|row| Some((row, row.sum.coefficients.get(var)?))) else {
            let gives_bound =
                |ranges: &mut Ranges| ranges.assume(&fact.formula).is_err() || ranges.of(var).is_within(bound);
            return self.needed(fact, *moment, gives_bound);
        };
        // One summand of a row is highest where all the others are lowest.
        let side_of_others = side.through(own).opposite();
        let others = row.sum.coefficients.iter().filter(|(other, _)| *other != var);
        others.filter_map(|(other, factor)| self.latest(other, side_of_others.through(factor), *moment)).collect()
    }

    /// Of the ends that the variables of `fact` had at `moment`, those without which ranges are not `enough`.
    fn needed(&self, fact: &Fact, moment: usize, enough: impl Fn(&mut Ranges) -> bool) -> Vec<usize> {
        let ends = fact.vars.iter().flat_map(|var| Side::BOTH.map(|side| self.latest(var, side, moment)));
        let mut kept: Vec<usize> = ends.flatten().collect();
        // Trying each end of a wide fact would cost the square of its width.
        if fact.is_wide() {
            return kept;
        }
        for spared in (0..kept.len()).rev() {
            let mut ranges = Ranges::default();
            let mut others = kept.iter().filter(|&&other| other != kept[spared]).map(|&other| &self.narrowings[other]);
            if others.all(|other| ranges.restrict(&other.var, &other.bound).is_ok()) && enough(&mut ranges) {
                kept.remove(spared);
            }
        }
        kept
    }

    /// The narrowing that had last moved an end of `var` at `moment`.
    fn latest(&self, var: &Var, side: Side, moment: usize) -> Option<usize> {
        let history = self.history.get(&(var.clone(), side))?;
        history[..history.partition_point(|&position| position < moment)].last().copied()
    }
}

fn inequality(fact: &Fact) -> Option<&Row> {
    fact.row().filter(|row| row.comparison != Comparison::Equal)
}
