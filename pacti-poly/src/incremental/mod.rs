//! An incremental solver for clauses over linear comparisons: a search that learns from conflicts, on the exact simplex.
//!
//! Proofs over time ask thousands of questions of one formula that only grows. [`Union`](crate::Union) starts afresh for
//! each, and Z3 takes longer to start than most such proofs take in all. Whatever this solver finds is confirmed by a
//! theory, or is a run that can be checked by arithmetic.

mod clauses;
mod numbers;
mod order;
#[cfg(test)]
mod tests;

use pacti_core::time::{Form, Literal, Peak, Solver};
use pacti_core::{Budget, Rational, Undecided};

use clauses::Clauses;
use numbers::Numbers;

/// How many conflicts pass before the first restart.
const FIRST_RESTART: u64 = 100;
/// How many turns of the search pass between looks at the budget.
const TURNS_PER_CHECK: u64 = 128;
/// What one split of an integer's range counts for, since it restarts the search.
const WORK_OF_A_SPLIT: u64 = 2_000;

/// A new solver with no clauses. It is for our own crates.
pub fn incremental_solver() -> Box<dyn Solver> {
    let mut search = Search::default();
    let always = search.flag();
    search.require(&[always]);
    Box::new(search)
}

#[derive(Default)]
struct Search {
    clauses: Clauses,
    numbers: Numbers,
    /// How many of the assigned literals have had their bounds imposed.
    imposed: usize,
    /// Where the simplex's trail stood at each decision.
    marks: Vec<usize>,
    is_contradictory: bool,
    blamed: Vec<Literal>,
    splits: u64,
}

impl Search {
    fn backtrack(&mut self, level: usize) {
        if let Some(&mark) = self.marks.get(level) {
            self.numbers.undo(mark);
            self.marks.truncate(level);
            self.clauses.backtrack(level);
            self.imposed = self.imposed.min(self.clauses.assigned().len());
        }
    }

    fn decide(&mut self, literal: Literal) {
        self.marks.push(self.numbers.mark());
        self.clauses.decide(literal);
    }

    /// Draws the consequences of what is assigned. Returns a clause that must hold and is false, if it comes on one.
    /// The simplex is run only if the search is to be `thorough`.
    fn propagate(&mut self, thorough: bool, budget: &Budget) -> Result<Option<Vec<Literal>>, Undecided> {
        if let Some(conflict) = self.clauses.propagate() {
            return Ok(Some(conflict));
        }
        while let Some(&literal) = self.clauses.assigned().get(self.imposed) {
            if let Some(conflict) = self.numbers.impose(literal, self.marks.is_empty()) {
                return Ok(Some(conflict));
            }
            self.imposed += 1;
        }
        if thorough { self.numbers.check(budget) } else { Ok(None) }
    }

    /// Learns from a clause that is false, and goes back to where the lesson applies.
    fn resolve(&mut self, conflict: &[Literal]) {
        // The simplex is not run at every level, so a conflict may be older than the last decision.
        let level = conflict.iter().map(|&literal| self.clauses.level(literal)).max().unwrap_or(0);
        if level == 0 {
            self.is_contradictory = true;
            return;
        }
        self.backtrack(level);
        let (lesson, level) = self.clauses.analyse(conflict);
        self.backtrack(level);
        self.clauses.learn(lesson);
    }

    /// Splits the range of a whole unknown that has a fractional value. False if none has.
    fn split(&mut self) -> bool {
        let Some(below) = self.numbers.fractional(self.splits) else { return false };
        self.splits += 1;
        self.at_most(&below, false);
        true
    }
}

impl Solver for Search {
    fn flag(&mut self) -> Literal {
        self.clauses.flag()
    }

    fn unknown(&mut self, is_whole: bool) -> u32 {
        self.numbers.unknown(is_whole)
    }

    fn at_most(&mut self, form: &Form, is_strict: bool) -> Literal {
        self.backtrack(0);
        let (literal, neighbours) = self.numbers.atom(form, is_strict, || self.clauses.flag());
        for implication in neighbours {
            self.require(&implication);
        }
        literal
    }

    fn require_zero(&mut self, condition: Literal, form: &Form) {
        self.backtrack(0);
        if !self.numbers.attach_zero(condition, form) {
            return self.require(&[!condition]);
        }
        // If the condition is known already, its turn to impose its bounds may be past.
        if self.clauses.value(condition) == Some(true) {
            self.is_contradictory |= self.numbers.impose(condition, true).is_some();
        }
    }

    fn require(&mut self, literals: &[Literal]) {
        self.backtrack(0);
        self.is_contradictory |= !self.clauses.add(literals);
    }

    fn solve(&mut self, assumptions: &[Literal], effort: u64, budget: &Budget) -> Result<Option<bool>, Undecided> {
        self.backtrack(0);
        self.blamed.clear();
        let limit = self.work().saturating_add(effort);
        let mut restart_after = FIRST_RESTART;
        let mut conflicts = 0;
        for turn in 0.. {
            if self.is_contradictory {
                break;
            }
            if turn % TURNS_PER_CHECK == 0 {
                budget.check()?;
            }
            let level = self.marks.len();
            if let Some(conflict) = self.propagate(level >= assumptions.len(), budget)? {
                self.resolve(&conflict);
                conflicts += 1;
                if self.work() > limit && !self.is_contradictory {
                    return Ok(None);
                }
                if conflicts >= restart_after {
                    restart_after += FIRST_RESTART + restart_after / 4;
                    self.backtrack(0);
                    self.clauses.forget();
                }
            } else if let Some(&assumption) = assumptions.get(level) {
                if self.clauses.value(assumption) == Some(false) {
                    self.blamed = self.clauses.assumptions_against(assumption);
                    break;
                }
                self.decide(assumption);
            } else if let Some(literal) = self.clauses.undecided() {
                // A comparison that is decided as it stands costs the simplex nothing.
                self.decide(self.numbers.as_it_stands(literal));
            } else if !self.split() {
                return Ok(Some(true));
            } else if self.work() > limit {
                return Ok(None);
            }
        }
        Ok(Some(false))
    }

    fn blamed(&self) -> &[Literal] {
        &self.blamed
    }

    fn truth(&self, literal: Literal) -> bool {
        self.clauses.value(literal) == Some(true)
    }

    fn values(&self) -> Vec<Rational> {
        self.numbers.values()
    }

    fn maximize(&mut self, form: &Form, budget: &Budget) -> Result<Option<Peak>, Undecided> {
        self.numbers.maximize(form, budget)
    }

    fn work(&self) -> u64 {
        self.clauses.work + self.numbers.work() + self.splits * WORK_OF_A_SPLIT
    }
}
