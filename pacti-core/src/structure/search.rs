//! The state that the searches for a point and for an optimum share.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fact::{Fact, Facts, settled};
use super::propagate::{Extent, Network};
use super::ranges::Ranges;
use super::sum::Sum;
use crate::syntax::Expr;
use crate::theory::Optimum;
use crate::{Behaviour, Budget, Rational, Sort, Undecided, Value, Var};

/// How often one question may look at each mention of a variable before the theory is asked it whole.
pub(super) const WORK_PER_MENTION: usize = 600;
/// How deep cases and relaxations may nest. It bounds the stack.
const MOST_NESTING: usize = 120;
/// What handing a problem to the theory counts as, for each mention of a variable in it.
const COST_OF_SOLVING: usize = 16;

/// A part with more cases than this may be as hard for the theory as the whole, which is then better asked just once.
const MOST_CASES_HANDED_OVER: usize = 32;

/// A value for some variables. Unlike a [`Behaviour`], it is in no order, which makes it quicker to build.
pub(super) type Point = FxHashMap<Var, Value>;

/// Why a search has no answer.
pub(super) enum Halt {
    /// The structure does not help, so the theory should be asked the whole question.
    Abandoned,
    Undecided(Undecided),
}

/// The theory's own solver, for what is left when the structure has been used up.
pub(super) trait Solver {
    /// False if only a verdict is wanted. A point then only shows that there is one, and its values may be wrong. That
    /// is safe, since the search checks any values that it goes on to fix.
    fn gives_values(&self) -> bool;

    fn satisfy(&self, formulas: &[Expr]) -> Result<Option<Behaviour>, Halt>;

    fn maximize(&self, formulas: &[Expr], objective: &Sum) -> Result<Optimum, Halt>;
}

/// The problem at any moment is some facts *within the box* of the ranges. A fact that holds throughout the box is
/// dropped, so the box is part of the problem, and not only something known about it.
pub(super) struct Search<'a> {
    pub(super) ranges: &'a mut Ranges,
    pub(super) solver: &'a dyn Solver,
    pub(super) budget: &'a Budget,
    /// How many more mentions of variables may be looked at. It is counted, so no answer depends on the clock.
    pub(super) work_left: usize,
    /// How many cases, groups and relaxations the present problem lies within. At zero it is the whole question.
    pub(super) nesting: usize,
    /// How many facts with cases the question had before any was settled.
    pub(super) given_cases: usize,
    /// Whether the theory may be asked about parts of the question. A small one it answers as quickly whole.
    pub(super) may_hand_over: bool,
    /// Whether the theory may be asked for an optimum that might be irrational, and so take long to give up on.
    pub(super) may_optimize_products: bool,
}

impl Search<'_> {
    pub(super) fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.budget.check().map_err(Halt::Undecided)?;
        self.work_left = self.work_left.checked_sub(work).ok_or(Halt::Abandoned)?;
        Ok(())
    }

    /// Runs `work` on a part or a case of the problem, and then takes back all that it has narrowed.
    pub(super) fn aside<R>(&mut self, work: impl FnOnce(&mut Self) -> Result<R, Halt>) -> Result<R, Halt> {
        if self.nesting >= MOST_NESTING {
            return Err(Halt::Abandoned);
        }
        let before = self.ranges.mark();
        self.nesting += 1;
        let outcome = work(self);
        self.nesting -= 1;
        self.ranges.undo(before);
        outcome
    }

    /// Narrows the ranges by `facts`, and gives what is left of those. None if they have no behaviour in the box.
    pub(super) fn tighten(&mut self, facts: &[Rc<Fact>]) -> Result<Option<Facts>, Halt> {
        let (left, work) = tighten(facts, self.ranges);
        self.spend(work)?;
        Ok(left)
    }

    /// A value in the range of `var`.
    pub(super) fn value(&self, var: &Var) -> Value {
        value_in(self.ranges, var)
    }

    /// Gives a value to each variable of `facts` that has none, since only facts that were settled mention it.
    pub(super) fn complete(&self, point: &mut Point, facts: &[Rc<Fact>]) {
        self.complete_vars(point, facts.iter().flat_map(|fact| &fact.vars));
    }

    pub(super) fn complete_vars<'v>(&self, point: &mut Point, vars: impl IntoIterator<Item = &'v Var>) {
        for var in vars {
            if !point.contains_key(var) {
                point.insert(var.clone(), self.value(var));
            }
        }
    }

    /// The answer that `ask` gets from the theory's solver for `facts`, with the ranges of their variables and `others`.
    pub(super) fn hand_over<'v, R>(
        &mut self,
        facts: &'v [Rc<Fact>],
        others: impl Iterator<Item = &'v Var>,
        ask: impl FnOnce(&dyn Solver, &[Expr]) -> Result<R, Halt>,
    ) -> Result<R, Halt> {
        let is_whole_question = self.nesting == 0;
        let cases = count_cases(facts);
        if !self.may_hand_over || cases > MOST_CASES_HANDED_OVER {
            return Err(Halt::Abandoned);
        }
        if is_whole_question && cases == self.given_cases {
            // No case is settled, and the terms as they were given are fewer than these with their ranges.
            return Err(Halt::Abandoned);
        }
        self.spend(if is_whole_question { 0 } else { COST_OF_SOLVING * size(facts) })?;
        match ask(self.solver, &with_bounds(facts, others, self.ranges)) {
            // What a solver says when it gives up on one part, such as a range for its optimum, is not so of the whole.
            Err(Halt::Undecided(Undecided::Limit { .. } | Undecided::Unknown(_))) if !is_whole_question => {
                Err(Halt::Abandoned)
            }
            answer => answer,
        }
    }
}

/// As [`Search::tighten`], with the work that it took.
pub(super) fn tighten(facts: &[Rc<Fact>], ranges: &mut Ranges) -> (Option<Facts>, usize) {
    let mut network = Network::new(facts);
    let left = network.propagate(0..facts.len(), ranges, Extent::FULL).and_then(|()| settled(facts, ranges));
    (left.ok(), network.work + size(facts))
}

/// `facts` as formulas, after those that keep their variables and `others` in the box.
pub(super) fn with_bounds<'v>(
    facts: &'v [Rc<Fact>],
    others: impl Iterator<Item = &'v Var>,
    ranges: &Ranges,
) -> Vec<Expr> {
    let mut seen = FxHashSet::default();
    let vars = facts.iter().flat_map(|fact| &fact.vars).chain(others).filter(|&var| seen.insert(var));
    let mut formulas: Vec<Expr> = vars.flat_map(|var| ranges.bounds(var)).collect();
    formulas.extend(facts.iter().map(|fact| fact.formula.clone()));
    formulas
}

pub(super) fn value_in(ranges: &Ranges, var: &Var) -> Value {
    let number = ranges.of(var).plainest();
    if var.sort() == Sort::Bool { Value::Bool(!number.is_zero()) } else { number.into() }
}

/// `value` as ranges hold it; none if it is not exact.
pub(super) fn exact_number(value: &Value) -> Option<Rational> {
    match value {
        Value::Number(number) => Some(number.clone()),
        Value::Bool(truth) => Some(i32::from(*truth).into()),
        Value::Approximate(_) => None,
    }
}

pub(super) fn point_of(behaviour: &Behaviour) -> Point {
    behaviour.iter().map(|(var, value)| (var.clone(), value.clone())).collect()
}

/// How many mentions of variables `facts` have.
pub(super) fn size(facts: &[Rc<Fact>]) -> usize {
    facts.iter().map(|fact| fact.vars.len()).sum()
}

pub(super) fn count_cases(facts: &[Rc<Fact>]) -> usize {
    facts.iter().filter(|fact| fact.has_cases()).count()
}
