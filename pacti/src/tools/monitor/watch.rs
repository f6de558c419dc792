//! Judging rows, and keeping the tallies.

use std::collections::BTreeMap;

use pacti_core::{Budget, Rational};

use super::blame::Inquiry;
use super::formula::Row;
use super::plan::Plan;
use super::reading::{Cell, Reading};
use super::summary::{Blame, Breach, Event, Finding, Gap, Summary};
use crate::model::Error;

/// How many breaches of one term are kept, besides the worst.
const KEPT: usize = 5;
/// How many rows pass between looks at the clock.
const POLL: u64 = 1024;

/// A [`Monitor`](super::Monitor) at work on one log. Its memory does not grow with the rows.
pub struct Watch {
    plan: Plan,
    /// The slot of each column.
    slots: Vec<Option<usize>>,
    budget: Budget,
    row: Row,
    /// What the present row is called in messages.
    number: u64,
    /// For each check, on this row.
    truths: Vec<Option<bool>>,
    /// The checks that this row breaks.
    broken: Vec<(usize, Blame)>,
    /// What has no value on this row.
    holes: Vec<Hole>,
    findings: BTreeMap<(Blame, usize), Finding>,
    gaps: BTreeMap<Hole, (Gap, u64)>,
    summary: Summary,
}

/// Something that has no value on a row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hole {
    /// The cell in this slot.
    Cell(usize),
    /// The check at this position, which divides by zero.
    Check(usize),
}

impl Watch {
    pub(super) fn new(plan: Plan, slots: Vec<Option<usize>>, budget: Budget) -> Self {
        Self {
            row: Row::new(plan.vars.len()),
            number: 0,
            truths: vec![None; plan.checks.len()],
            broken: Vec::new(),
            holes: Vec::new(),
            findings: BTreeMap::new(),
            gaps: BTreeMap::new(),
            summary: Summary::default(),
            plan,
            slots,
            budget,
        }
    }

    /// Judges the next row, which has a value for each column, and says whether it passes. Rows count from one.
    pub fn push(&mut self, row: impl IntoIterator<Item = impl Into<Reading>>) -> Result<bool, Error> {
        let number = self.summary.rows + 1;
        let mut count = 0;
        for reading in row {
            if let Some(&Some(slot)) = self.slots.get(count) {
                self.set(slot, reading.into());
            }
            count += 1;
        }
        if count != self.slots.len() {
            return Err(Error::invalid(format!("row {number} has {count} values for {} columns", self.slots.len())));
        }
        self.judge(number)
    }

    /// What is wrong with the last row.
    pub fn events(&self) -> impl Iterator<Item = Event> {
        let breaches = self.broken.iter().map(|&(check, blame)| self.breach(check, blame, self.excess(check)));
        self.holes
            .iter()
            .map(|&hole| Event::Gap(self.gap(hole)))
            .chain(breaches.map(|breach| Event::Breach(breach.into())))
    }

    /// All that was found. A log with no rows shows nothing, and is an error.
    pub fn finish(self) -> Result<Summary, Error> {
        if self.summary.rows == 0 {
            return Err(Error::invalid("the log has no rows, so nothing was checked"));
        }
        Ok(self.into_summary())
    }

    pub(super) fn into_summary(self) -> Summary {
        let findings = self.findings.into_values().collect();
        let gaps = self.gaps.into_values().collect();
        Summary { findings, gaps, notes: self.plan.notes, ..self.summary }
    }

    #[inline]
    pub(super) fn set(&mut self, slot: usize, reading: Reading) {
        self.row.set(slot, reading.of_sort(self.plan.vars[slot].sort()));
    }

    /// Judges the values that have been [set](Self::set), as the row called `number`.
    pub(super) fn judge(&mut self, number: u64) -> Result<bool, Error> {
        if self.summary.rows.is_multiple_of(POLL) {
            self.budget.check()?;
        }
        self.number = number;
        self.summary.rows += 1;
        self.broken.clear();
        self.holes.clear();
        for (slot, reading) in self.row.cells.iter().enumerate() {
            if matches!(reading.0, Cell::Gap(_)) {
                self.holes.push(Hole::Cell(slot));
            }
        }
        let mut all_hold = true;
        for (truth, check) in self.truths.iter_mut().zip(&self.plan.checks) {
            *truth = check.formula.holds(&self.row);
            all_hold &= *truth == Some(true);
        }
        if !all_hold {
            self.blame();
        }
        let passes = self.broken.is_empty() && self.holes.is_empty();
        if !passes {
            self.tally();
        }
        Ok(passes)
    }

    fn blame(&mut self) {
        let inquiry = Inquiry::new(&self.plan, &self.truths);
        for check in inquiry.undefined() {
            // A gap in a cell is reason enough for a term to have no value, and is reported already.
            if !self.plan.checks[check].slots.iter().any(|&slot| self.holes.contains(&Hole::Cell(slot))) {
                self.holes.push(Hole::Check(check));
            }
        }
        self.broken = inquiry.broken();
    }

    fn tally(&mut self) {
        if self.broken.is_empty() {
            self.summary.incomplete_rows += 1;
        } else {
            self.summary.failed_rows += 1;
        }
        for &hole in &self.holes {
            match self.gaps.get_mut(&hole) {
                Some((_, count)) => *count += 1,
                None => drop(self.gaps.insert(hole, (self.gap(hole), 1))),
            }
        }
        // The findings are taken out, so that a breach can be made from `self` while one is changed.
        let mut findings = std::mem::take(&mut self.findings);
        for &(check, blame) in &self.broken {
            let excess = self.excess(check);
            let breach = || self.breach(check, blame, excess.clone());
            let new = || Finding { count: 0, first: Vec::new(), worst: breach(), last_row: 0 };
            let finding = findings.entry((blame, check)).or_insert_with(new);
            finding.count += 1;
            finding.last_row = self.number;
            if finding.first.len() < KEPT {
                finding.first.push(breach());
            }
            if excess > finding.worst.excess {
                finding.worst = breach();
            }
        }
        self.findings = findings;
    }

    fn excess(&self, check: usize) -> Option<Rational> {
        let check = &self.plan.checks[check];
        check.exact.as_ref().unwrap_or(&check.formula).excess(&self.row)
    }

    fn breach(&self, check: usize, blame: Blame, excess: Option<Rational>) -> Breach {
        let check = &self.plan.checks[check];
        let value = |&slot: &usize| Some((self.plan.vars[slot].clone(), self.row.cells[slot].value()?));
        let values = check.slots.iter().filter_map(value).collect();
        Breach { row: self.number, blame, term: check.citation.clone(), excess, values }
    }

    fn gap(&self, hole: Hole) -> Gap {
        let row = self.number;
        match hole {
            Hole::Cell(slot) => {
                let problem = self.row.cells[slot].problem().unwrap_or_default().to_owned();
                Gap { row, name: self.plan.vars[slot].to_string(), problem }
            }
            Hole::Check(check) => Gap {
                row,
                name: self.plan.checks[check].citation.term.to_string(),
                problem: "divides by zero".to_owned(),
            },
        }
    }
}

impl std::fmt::Debug for Watch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Watch")
            .field("columns", &self.plan.vars)
            .field("rows", &self.summary.rows)
            .finish_non_exhaustive()
    }
}
