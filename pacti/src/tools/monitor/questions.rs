//! Answering the same questions of row after row.
//!
//! The solver answers each question at first. One that keeps coming is projected onto the logged wires, and is from
//! then on evaluated like any term. Only an exact projection is kept, so this decides how long an answer takes, and
//! never what it is.

use std::time::{Duration, Instant};

use pacti_core::{Budget, Undecided};
use rustc_hash::FxHashMap;

use super::flat::{Solver, Stance, at_most};
use super::formula::{Formula, Row};

/// How often a question is solved before it is projected.
const FIRST_ATTEMPT: u64 = 8;
/// A projection may take as long as the solver has spent on its question, or this long if that is more.
const LEAST_TIME: Duration = Duration::from_millis(50);
/// How many stances the questions that are remembered may have in all, so that memory does not grow with the log.
const MOST_STANCES: usize = 1 << 18;

pub(super) struct Questions {
    pub(super) solver: Box<dyn Solver>,
    /// Whether every assumption and guarantee can hold. Most rows are asked nothing else, so it is not looked up.
    whole: (Vec<Stance>, Method),
    others: FxHashMap<Vec<Stance>, Method>,
}

/// How one question is answered.
#[derive(Default)]
struct Method {
    projection: Option<Formula>,
    times_solved: u64,
    time_spent: Duration,
    has_no_small_projection: bool,
}

impl Questions {
    pub(super) fn new(solver: Box<dyn Solver>, whole: Vec<Stance>) -> Self {
        Self { solver, whole: (whole, Method::default()), others: FxHashMap::default() }
    }

    /// Whether some values of the missing wires meet every term on `row`.
    #[inline]
    pub(super) fn is_explained(&mut self, row: &Row, budget: &Budget) -> Result<bool, Undecided> {
        let (question, method) = &mut self.whole;
        method.answer(&*self.solver, question, row, budget)
    }

    /// As [`Solver::is_possible`].
    pub(super) fn is_possible(&mut self, question: &[Stance], row: &Row, budget: &Budget) -> Result<bool, Undecided> {
        if let Some(method) = self.others.get_mut(question) {
            return method.answer(&*self.solver, question, row, budget);
        }
        if self.others.len() * question.len() < MOST_STANCES {
            self.others.insert(question.to_vec(), Method::default());
        }
        self.solver.is_possible(question, row, budget)
    }
}

impl Method {
    #[inline]
    fn answer(
        &mut self,
        solver: &dyn Solver,
        question: &[Stance],
        row: &Row,
        budget: &Budget,
    ) -> Result<bool, Undecided> {
        match self.projection.as_ref().and_then(|projection| projection.holds(row)) {
            Some(answer) => Ok(answer),
            None => self.solve(solver, question, row, budget),
        }
    }

    fn solve(
        &mut self,
        solver: &dyn Solver,
        question: &[Stance],
        row: &Row,
        budget: &Budget,
    ) -> Result<bool, Undecided> {
        budget.check()?;
        let start = Instant::now();
        let answer = budget.enforce(|| solver.is_possible(question, row, budget))?;
        self.time_spent += start.elapsed();
        self.times_solved += 1;

        // The attempts come at doubling distances, so all those that run out of time cost twice the solving at most.
        let is_due = self.times_solved >= FIRST_ATTEMPT && self.times_solved.is_power_of_two();
        if is_due && self.projection.is_none() && !self.has_no_small_projection {
            let share = at_most(self.time_spent.max(LEAST_TIME), budget);
            match share.enforce(|| solver.project(question, &share)).and_then(|projection| projection) {
                Ok(Some(projection)) => self.projection = Some(projection),
                Err(Undecided::Timeout) => {}
                Ok(None) | Err(_) => self.has_no_small_projection = true,
            }
        }
        answer
    }
}
