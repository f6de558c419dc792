//! Judging rows, and keeping the tallies.

use std::collections::BTreeMap;

use pacti_core::units::Units;
use pacti_core::{Behaviour, Budget, Rational, Undecided, Var};

use super::blame::{Broken, Inquiry, Truths};
use super::claims::Claim;
use super::diagnosis::{ClaimId, Diagnosis, Examination};
use super::formula::Row;
use super::group::Group;
use super::intake::Scaling;
use super::plan::Plan;
use super::reading::{Cell, Reading};
use super::summary::{Blame, Breach, Event, Finding, Gap, Summary, Unexercised};
use super::time::History;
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
    /// For each logged slot whose column is in another unit than its wire, the conversion.
    scalings: Vec<Option<Scaling>>,
    /// The units that a cell may name.
    units: Units,
    budget: Budget,
    row: Row,
    /// What the present row is called in messages.
    number: u64,
    /// For each check, on this row.
    truths: Vec<Option<bool>>,
    /// What the groups make of this row.
    diagnosis: Diagnosis,
    /// What earlier rows mean for this one, if a row is a step.
    history: Option<History>,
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
    /// The check at this position, which looks back to a gap.
    Open(usize),
    /// The check at this position, which needs a wire that is not logged.
    Unlogged(usize),
    /// The group at this position, a member of which a gap in the row before may excuse.
    OpenGroup(usize),
    /// A term of the group at this position, which divides by zero.
    Undefined(usize),
    /// The question whether the group at this position explains the row.
    Undecided(usize),
}

impl Watch {
    pub(super) fn new(plan: Plan, groups: Vec<Group>, slots: Vec<Option<usize>>, units: Units, budget: Budget) -> Self {
        Self {
            row: Row::new(plan.vars.len().max(plan.streams.width())),
            history: plan.is_over_time.then(|| History::new(&plan)),
            number: 0,
            truths: vec![None; plan.checks.len()],
            diagnosis: Diagnosis::default(),
            broken: Vec::new(),
            holes: Vec::new(),
            findings: BTreeMap::new(),
            gaps: BTreeMap::new(),
            summary: Summary::default(),
            scalings: plan.vars.iter().map(|_| None).collect(),
            units,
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

    /// Takes the next row as step 0 of another run.
    pub(crate) fn restart(&mut self) {
        self.plan.streams.restart();
        self.history.iter_mut().for_each(|history| history.restart(&self.plan));
        self.summary.rows = 0;
    }

    /// The premises that no row has exercised, in any run. None unless a row is a step.
    pub(crate) fn unexercised(&self) -> Option<Vec<Unexercised>> {
        Some(self.history.as_ref()?.unexercised(&self.plan))
    }

    pub(super) fn into_summary(mut self) -> Summary {
        self.summary.is_over_time = self.plan.is_over_time;
        self.summary.unexercised = self.unexercised().unwrap_or_default();
        let excuses = self.history.as_ref().map(|history| history.notes(&self.plan));
        self.plan.notes.extend(excuses.into_iter().flatten());
        let findings = self.findings.into_values().collect();
        let gaps = self.gaps.into_values().collect();
        Summary { findings, gaps, notes: self.plan.notes, ..self.summary }
    }

    /// The wire in each slot that is logged.
    pub(super) fn wires(&self) -> &[Var] {
        &self.plan.vars
    }

    /// Whether the numbers of `slot` are converted.
    pub(super) fn is_scaled(&self, slot: usize) -> bool {
        self.scalings[slot].is_some()
    }

    /// Takes the plain numbers of `slot` to be in the unit `written`. It is an error if its wire cannot be.
    pub(super) fn set_unit(&mut self, slot: usize, written: &str) -> Result<(), Error> {
        self.scalings[slot] = Scaling::of_column(written, &self.plan.vars[slot], &self.units)?;
        Ok(())
    }

    #[inline]
    pub(super) fn set(&mut self, slot: usize, mut reading: Reading) {
        let wire = &self.plan.vars[slot];
        if wire.is_plain() {
            return self.row.set(slot, reading.of_sort(wire.sort()));
        }
        if let Some(scaling) = &self.scalings[slot] {
            reading = scaling.apply(reading);
        }
        self.row.set(slot, reading.of_wire(wire, &self.units));
    }

    /// Judges the values that have been [set](Self::set), as the row called `number`.
    pub(super) fn judge(&mut self, number: u64) -> Result<bool, Error> {
        if self.summary.rows.is_multiple_of(POLL) {
            self.budget.check()?;
        }
        self.number = number;
        self.broken.clear();
        self.holes.clear();
        for (slot, reading) in self.row.cells[..self.plan.vars.len()].iter().enumerate() {
            if matches!(reading.0, Cell::Gap(_)) {
                self.holes.push(Hole::Cell(slot));
            }
        }
        self.plan.streams.recall(&mut self.row);
        self.plan.streams.evaluate(&mut self.row);
        let mut all_hold = true;
        for (truth, check) in self.truths.iter_mut().zip(&self.plan.checks) {
            *truth = check.formula.holds(&self.row);
            all_hold &= *truth == Some(true);
        }
        if let Some(history) = &mut self.history {
            history.lapses.clear();
            if !all_hold {
                history.excuse(&self.plan, &mut self.truths);
            }
            history.exercise(&self.plan, &self.row, Truths(&self.truths));
        }
        if !self.groups.is_empty() {
            self.examine_groups(all_hold && self.holes.is_empty() && self.history.is_none())?;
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
        self.plan.streams.advance(&self.row);
        Ok(passes)
    }

    /// Makes the diagnosis. `is_clean` says that the row has no gap, meets every check, and has no past.
    fn examine_groups(&mut self, is_clean: bool) -> Result<(), Undecided> {
        let Self { plan, groups, row, budget, diagnosis, history, holes, .. } = self;
        let truths = Truths(&self.truths);
        diagnosis.clear();
        let mut left_out = Vec::new();
        for (position, group) in groups.iter_mut().enumerate() {
            left_out.clear();
            for (index, member) in group.members.iter().enumerate().filter(|_| !is_clean) {
                let unit = &plan.units[member.unit];
                let has_gap = member.logged.iter().any(|&slot| row.cells[slot].problem().is_some());
                let is_excused = history.as_ref().map_or(Some(false), |past| past.excuses(plan, member.unit, 0));
                if has_gap || is_excused != Some(false) {
                    diagnosis.unjudged.push(member.unit);
                }
                if is_excused.is_none() {
                    holes.push(Hole::OpenGroup(position));
                }
                // A part that owes nothing, or that has been caught on its own, tells nothing of the missing wires.
                let is_owing = truths.all(&unit.assumptions) == Some(true) && is_excused == Some(false);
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
        let inquiry = Inquiry::new(&self.plan, &self.truths, &self.diagnosis, self.history.as_ref());
        for check in inquiry.undefined() {
            let hole = self.hole_of(check);
            self.holes.extend(hole);
        }
        let (broken, taints) = inquiry.conclude();
        self.broken = broken;
        if let Some(history) = &mut self.history {
            history.record_trouble(&self.plan, Truths(&self.truths), &taints);
        }
    }

    /// Why the check at `position` has no value. None if a gap in a cell is reason enough, as that is reported already.
    fn hole_of(&self, position: usize) -> Option<Hole> {
        let check = &self.plan.checks[position];
        if self.unlogged(position).is_some() {
            Some(Hole::Unlogged(position))
        } else if check.slots.iter().any(|&slot| self.holes.contains(&Hole::Cell(slot))) {
            None
        } else if self.history.as_ref().is_some_and(|history| history.looks_back_to_gap(&self.plan, position)) {
            Some(Hole::Open(position))
        } else {
            Some(Hole::Check(position))
        }
    }

    fn unlogged(&self, check: usize) -> Option<&Var> {
        self.plan.checks[check].over_time.as_ref()?.unlogged.as_ref()
    }

    fn tally(&mut self) {
        if self.broken.is_empty() {
            self.summary.incomplete_rows += 1;
            self.summary.undecided_rows += u64::from(self.undecided().is_some());
        } else {
            self.summary.failed_rows += 1;
        }
        for &hole in &self.holes {
            if let (Hole::Cell(slot), Some(history)) = (hole, &mut self.history) {
                history.record_gap(slot, self.plan.streams.step());
            }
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
        match broken {
            Broken::Check(check) => {
                let check = &self.plan.checks[check];
                check.exact.as_ref().unwrap_or(&check.formula).excess(&self.row, &check.citation)
            }
            Broken::Claim(id) => {
                let claim = self.claim(id);
                claim.formula.as_ref()?.excess(&self.row, &claim.citation)
            }
        }
    }

    fn values(&self, slots: &[usize]) -> Behaviour {
        slots.iter().filter_map(|&slot| Some((self.plan.vars[slot].clone(), self.row.cells[slot].value()?))).collect()
    }

    fn breach(&self, broken: Broken, blame: Blame, excess: Option<Rational>) -> Breach {
        let of_term = |term: &Citation, values| Breach {
            row: self.number,
            blame,
            term: term.clone(),
            unit: term.excess_in.unit().filter(|_| excess.is_some()).cloned(),
            excess,
            values,
            suspects: Vec::new(),
            wire_to_log: None,
            is_inferred: false,
            is_over_time: self.plan.is_over_time,
        };
        match broken {
            Broken::Check(check) => {
                let check = &self.plan.checks[check];
                let Some(term) = &check.over_time else { return of_term(&check.citation, self.values(&check.slots)) };
                let value = |(name, slot): &(Var, usize)| Some((name.clone(), self.row.cells[*slot].value()?));
                Breach {
                    wire_to_log: term.unlogged_upstream.clone().filter(|_| blame == Blame::Unknown),
                    ..of_term(&check.citation, term.shown.iter().filter_map(value).collect())
                }
            }
            Broken::Claim(id) => {
                let claim = self.claim(id);
                let is_in_doubt = matches!(blame, Blame::Group | Blame::Unknown);
                Breach {
                    suspects: if is_in_doubt { claim.suspects.clone() } else { Vec::new() },
                    wire_to_log: claim.wire_to_log.clone().filter(|_| is_in_doubt),
                    is_inferred: claim.formula.is_none(),
                    ..of_term(&claim.citation, self.values(&claim.slots))
                }
            }
        }
    }

    fn gap(&self, hole: Hole) -> Gap {
        let gap = |name: String, problem: &str| Gap {
            row: self.number,
            name,
            problem: problem.to_owned(),
            wire_to_log: None,
            is_undecided: matches!(hole, Hole::Undecided(_)),
            is_open: matches!(hole, Hole::Open(_) | Hole::OpenGroup(_) | Hole::Unlogged(_)),
        };
        let term = |check: usize| self.plan.checks[check].citation.term.to_string();
        match hole {
            Hole::Cell(slot) => {
                gap(self.plan.vars[slot].to_string(), self.row.cells[slot].problem().unwrap_or_default())
            }
            Hole::Check(check) if self.plan.checks[check].over_time.is_some() => {
                gap(term(check), "divides by zero, or needs more digits than are kept")
            }
            Hole::Check(check) => gap(term(check), "divides by zero"),
            Hole::Open(check) => gap(term(check), "looks back to a gap"),
            Hole::OpenGroup(group) => gap(self.groups[group].name(), "looks back to a gap"),
            Hole::Unlogged(check) => {
                let wire = self.unlogged(check);
                let problem = format!("cannot be judged unless `{}` is logged", wire.map_or("", Var::name));
                Gap { wire_to_log: wire.cloned(), ..gap(term(check), &problem) }
            }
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
