//! Judging rows, and finding who is to blame.

use std::collections::BTreeMap;
use std::ops::Range;

use pacti_core::{Budget, Rational};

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
    number: u64,
    /// For each check, on this row.
    truths: Vec<Option<bool>>,
    /// The checks that this row breaks.
    broken: Vec<(usize, Blame)>,
    /// The slots with a gap on this row, and after them, offset by the number of slots, the checks with no value.
    holes: Vec<usize>,
    findings: BTreeMap<(Blame, usize), Finding>,
    gaps: BTreeMap<usize, (Gap, u64)>,
    summary: Summary,
}

/// What has happened upstream of a wire on one row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Taint {
    Clean,
    /// A part could not be judged.
    Doubt,
    Fault,
}

impl Watch {
    pub(super) fn new(plan: Plan, slots: Vec<Option<usize>>, budget: Budget) -> Self {
        let (row, truths) = (Row::new(plan.vars.len()), vec![None; plan.checks.len()]);
        let (broken, holes, findings, gaps, summary) = Default::default();
        Self { plan, slots, budget, row, number: 0, truths, broken, holes, findings, gaps, summary }
    }

    /// Judges the next row, which has a value for each column, and says whether it passes. Rows count from one.
    pub fn push(&mut self, row: impl IntoIterator<Item = impl Into<Reading>>) -> Result<bool, Error> {
        let (number, mut count) = (self.summary.rows + 1, 0);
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
        self.holes.extend((0..self.row.cells.len()).filter(|&slot| matches!(self.row.cells[slot].0, Cell::Gap(_))));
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

    fn all(&self, checks: &Range<usize>) -> Option<bool> {
        let truths = &self.truths[checks.clone()];
        if truths.contains(&Some(false)) { Some(false) } else { (!truths.contains(&None)).then_some(true) }
    }

    fn failing(&self, checks: &Range<usize>) -> Vec<usize> {
        checks.clone().filter(|&check| self.truths[check] == Some(false)).collect()
    }

    /// A part is at fault when its assumptions hold and a guarantee does not, whatever others did. Any
    /// other broken term is a consequence if it reads a wire downstream of a fault. Of those that remain,
    /// each is a cause, and taints what is downstream of it in turn; so a loop cannot excuse itself.
    fn blame(&mut self) {
        let (plan, mut broken) = (&self.plan, Vec::new());
        let mut taints = vec![Taint::Clean; plan.vars.len()];
        let mut undefined = Vec::new();
        let mut faulty = vec![false; plan.units.len()];
        for (position, unit) in plan.units.iter().enumerate() {
            let (assumed, kept) = (self.all(&unit.assumptions), self.all(&unit.guarantees));
            // A part that has been caught alone spares the others of its group.
            let spared = unit.members.iter().any(|&member| faulty[member]);
            faulty[position] = assumed == Some(true) && kept == Some(false);
            if faulty[position] && !spared {
                let blame = if unit.members.len() > 1 { Blame::Group } else { Blame::Component };
                broken.extend(self.failing(&unit.guarantees).into_iter().map(|check| (check, blame)));
            }
            if faulty[position] || spared {
                spread(plan, position, Taint::Fault, &mut taints);
            } else if assumed.is_none() || (assumed == Some(true) && kept.is_none()) {
                spread(plan, position, Taint::Doubt, &mut taints);
            }
        }
        for unit in plan.units.iter().chain(&plan.specification) {
            let binding = if self.all(&unit.assumptions) == Some(false) { 0..0 } else { unit.guarantees.clone() };
            undefined.extend(unit.assumptions.clone().chain(binding).filter(|&check| self.truths[check].is_none()));
        }

        let top = plan.specification.as_ref();
        broken
            .extend(top.iter().flat_map(|top| self.failing(&top.assumptions)).map(|check| (check, Blame::Environment)));
        let expected = top.map(|top| self.all(&top.assumptions));
        let cause = |check: usize, taints: &[Taint]| match (
            plan.checks[check].slots.iter().map(|&slot| taints[slot]).max(),
            expected,
        ) {
            (Some(Taint::Fault), _) | (_, Some(Some(false))) => Blame::Upstream,
            (Some(Taint::Doubt), _) | (_, Some(None)) => Blame::Unknown,
            (_, Some(Some(true))) if plan.is_proved => Blame::Tolerance,
            (_, Some(Some(true))) => Blame::Design,
            (_, None) => Blame::Environment,
        };
        for (position, unit) in plan.units.iter().enumerate() {
            let failing = self.failing(&unit.assumptions);
            let is_told = unit.members.iter().any(|&member| self.all(&plan.units[member].assumptions) == Some(false));
            if !is_told {
                broken.extend(failing.iter().map(|&check| (check, cause(check, &taints))));
            }
            if is_told || !failing.is_empty() {
                spread(plan, position, Taint::Fault, &mut taints);
            }
        }
        if let (Some(top), Some(Some(true))) = (top, expected) {
            broken.extend(self.failing(&top.guarantees).into_iter().map(|check| (check, cause(check, &taints))));
        }

        undefined.retain(|&check| !plan.checks[check].slots.iter().any(|slot| self.holes.contains(slot)));
        self.holes.extend(undefined.into_iter().map(|check| plan.vars.len() + check));
        self.broken = broken;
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

    fn gap(&self, hole: usize) -> Gap {
        let (name, problem) = match self.row.cells.get(hole) {
            Some(Reading(Cell::Gap(problem))) => (self.plan.vars[hole].to_string(), problem.to_string()),
            _ => {
                (self.plan.checks[hole - self.plan.vars.len()].citation.term.to_string(), "divides by zero".to_owned())
            }
        };
        Gap { row: self.number, name, problem }
    }
}

/// Marks every wire downstream of `unit`.
fn spread(plan: &Plan, unit: usize, taint: Taint, taints: &mut [Taint]) {
    let mut pending = vec![unit];
    while let Some(unit) = pending.pop() {
        for &slot in &plan.units[unit].outputs {
            if taints[slot] < taint {
                taints[slot] = taint;
                pending.extend(&plan.readers[slot]);
            }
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
