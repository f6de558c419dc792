//! Judging rows, and keeping the tallies.

use std::collections::BTreeMap;

use pacti_core::{Behaviour, Budget, Rational, Undecided};

use super::blame::{Broken, Inquiry, Truths};
use super::claims::Claim;
use super::diagnosis::{ClaimId, Diagnosis, Examination};
use super::formula::Row;
use super::group::Group;
use super::plan::Plan;
use super::reading::{Cell, Reading};
use super::summary::{Blame, Breach, Event, Finding, Gap, Summary};
use crate::model::{Citation, Error};

/// How many breaches of one term are kept, besides the worst.
const KEPT: usize = 5;
/// How many rows pass between looks at the clock.
const POLL: u64 = 1024;

/// A [`Monitor`](super::Monitor) at work on one log. Its memory does not grow with the rows.
pub struct Watch {
    plan: Plan,
    groups: Vec<Group>,
    /// The slot of each column.
    slots: Vec<Option<usize>>,
    budget: Budget,
    row: Row,
    /// What the present row is called in messages.
    number: u64,
    /// For each check, on this row.
    truths: Vec<Option<bool>>,
    /// What the groups make of this row.
    diagnosis: Diagnosis,
    broken: Vec<(Broken, Blame)>,
    /// What has no value on this row.
    holes: Vec<Hole>,
    findings: BTreeMap<(Blame, Broken), Finding>,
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
    /// A term of the group at this position, which does.
    Undefined(usize),
    /// The question whether the group at this position explains the row.
    Undecided(usize),
}

impl Watch {
    pub(super) fn new(plan: Plan, groups: Vec<Group>, slots: Vec<Option<usize>>, budget: Budget) -> Self {
        Self {
            row: Row::new(plan.vars.len()),
            number: 0,
            truths: vec![None; plan.checks.len()],
            diagnosis: Diagnosis::default(),
            broken: Vec::new(),
            holes: Vec::new(),
            findings: BTreeMap::new(),
            gaps: BTreeMap::new(),
            summary: Summary::default(),
            plan,
            groups,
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
        let breaches = self.broken.iter().map(|&(broken, blame)| self.breach(broken, blame, self.excess(broken)));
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

    /// Why the last row could not be decided, if it could not, and breaks nothing that could.
    pub(crate) fn undecided(&self) -> Option<&Undecided> {
        self.diagnosis.undecided.first().filter(|_| self.broken.is_empty()).map(|(_, reason)| reason)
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
        if !self.groups.is_empty() {
            self.examine_groups(all_hold && self.holes.is_empty())?;
        }
        // A row counts only from here, so one that the time limit cuts short is not among those that passed.
        self.summary.rows += 1;
        if !all_hold || !self.diagnosis.is_empty() {
            self.blame();
        }
        let passes = self.broken.is_empty() && self.holes.is_empty();
        if !passes {
            self.tally();
        }
        Ok(passes)
    }

    /// Makes the diagnosis. `is_clean` says that the row has no gap, and meets every check.
    fn examine_groups(&mut self, is_clean: bool) -> Result<(), Undecided> {
        let Self { plan, groups, row, budget, diagnosis, .. } = self;
        let truths = Truths(&self.truths);
        diagnosis.clear();
        let mut left_out = Vec::new();
        for (position, group) in groups.iter_mut().enumerate() {
            left_out.clear();
            for (index, member) in group.members.iter().enumerate().filter(|_| !is_clean) {
                let unit = &plan.units[member.unit];
                let has_gap = member.logged.iter().any(|&slot| row.cells[slot].problem().is_some());
                if has_gap {
                    diagnosis.unjudged.push(member.unit);
                }
                // A part that owes nothing, or that has been caught on its own, tells nothing of the missing wires.
                let is_owing = truths.all(&unit.assumptions) == Some(true);
                if has_gap || !is_owing || truths.all(&unit.guarantees) == Some(false) {
                    left_out.push(index);
                }
            }
            Examination { group, position, row, budget, diagnosis }.run(&left_out)?;
        }
        Ok(())
    }

    fn blame(&mut self) {
        self.holes.extend(self.diagnosis.undefined.iter().map(|&(group, _)| Hole::Undefined(group)));
        self.holes.extend(self.diagnosis.undecided.iter().map(|&(group, _)| Hole::Undecided(group)));
        self.holes.dedup();
        let inquiry = Inquiry::new(&self.plan, &self.truths, &self.diagnosis);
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
            self.summary.undecided_rows += u64::from(self.undecided().is_some());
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
        for &(broken, blame) in &self.broken {
            let excess = self.excess(broken);
            let breach = || self.breach(broken, blame, excess.clone());
            let new = || Finding { count: 0, first: Vec::new(), worst: breach(), last_row: 0 };
            let finding = findings.entry((blame, broken)).or_insert_with(new);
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

    fn claim(&self, id: ClaimId) -> &Claim {
        &self.groups[id.group].claims.all[id.claim]
    }

    fn excess(&self, broken: Broken) -> Option<Rational> {
        let formula = match broken {
            Broken::Check(check) => {
                let check = &self.plan.checks[check];
                check.exact.as_ref().unwrap_or(&check.formula)
            }
            Broken::Claim(id) => self.claim(id).formula.as_ref()?,
        };
        formula.excess(&self.row)
    }

    fn values(&self, slots: &[usize]) -> Behaviour {
        slots.iter().filter_map(|&slot| Some((self.plan.vars[slot].clone(), self.row.cells[slot].value()?))).collect()
    }

    fn breach(&self, broken: Broken, blame: Blame, excess: Option<Rational>) -> Breach {
        let of_term = |term: &Citation, slots| Breach {
            row: self.number,
            blame,
            term: term.clone(),
            excess,
            values: self.values(slots),
            suspects: Vec::new(),
            wire_to_log: None,
            is_inferred: false,
        };
        match broken {
            Broken::Check(check) => of_term(&self.plan.checks[check].citation, &self.plan.checks[check].slots),
            Broken::Claim(id) => {
                let claim = self.claim(id);
                let is_in_doubt = matches!(blame, Blame::Group | Blame::Unknown);
                Breach {
                    suspects: if is_in_doubt { claim.suspects.clone() } else { Vec::new() },
                    wire_to_log: claim.wire_to_log.clone().filter(|_| is_in_doubt),
                    is_inferred: claim.formula.is_none(),
                    ..of_term(&claim.citation, &claim.slots)
                }
            }
        }
    }

    fn gap(&self, hole: Hole) -> Gap {
        let gap = |name: String, problem: &str| Gap {
            row: self.number,
            name,
            problem: problem.to_owned(),
            is_undecided: matches!(hole, Hole::Undecided(_)),
        };
        match hole {
            Hole::Cell(slot) => {
                gap(self.plan.vars[slot].to_string(), self.row.cells[slot].problem().unwrap_or_default())
            }
            Hole::Check(check) => gap(self.plan.checks[check].citation.term.to_string(), "divides by zero"),
            Hole::Undefined(group) => gap(told_of(group, &self.diagnosis.undefined), "divides by zero"),
            Hole::Undecided(group) => {
                let reason = told_of(group, &self.diagnosis.undecided);
                gap(self.groups[group].name(), &format!("cannot be judged: {reason}"))
            }
        }
    }
}

/// The first of `remarks` that is about `group`, in words.
fn told_of(group: usize, remarks: &[(usize, impl ToString)]) -> String {
    remarks.iter().find(|(about, _)| *about == group).map(|(_, remark)| remark.to_string()).unwrap_or_default()
}

impl std::fmt::Debug for Watch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Watch")
            .field("columns", &self.plan.vars)
            .field("rows", &self.summary.rows)
            .finish_non_exhaustive()
    }
}
