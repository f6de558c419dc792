//! Who is to blame for the terms that one row breaks.
//!
//! A part is at fault when its assumptions hold and a guarantee does not, whatever others did. Any other broken term
//! is a consequence if it reads a wire downstream of a fault. Of those that remain, each is a cause, and taints what
//! is downstream of it in turn; so a loop cannot excuse itself.
//!
//! Terms that need a missing wire come as a [`Diagnosis`]. A fault taints missing wires as it does logged ones.
//! Over time, a [`History`] adds what went wrong in earlier rows.

use std::ops::Range;

use super::diagnosis::{ClaimId, Diagnosis};
use super::plan::Plan;
use super::summary::Blame;
use super::time::History;

/// What a row can break.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Broken {
    /// The check at this position.
    Check(usize),
    Claim(ClaimId),
}

/// What has happened upstream of a wire on one row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Taint {
    Clean,
    /// A part could not be judged.
    Doubt,
    Fault,
}

/// How the row stands to the assumptions of the specification.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Environment {
    Unspecified,
    Kept,
    Broken,
    Unknown,
}

/// For each check, whether the row meets it; none if it has no value.
#[derive(Clone, Copy)]
pub(super) struct Truths<'a>(pub(super) &'a [Option<bool>]);

impl Truths<'_> {
    pub(super) fn all(self, checks: &Range<usize>) -> Option<bool> {
        let truths = &self.0[checks.clone()];
        if truths.contains(&Some(false)) { Some(false) } else { (!truths.contains(&None)).then_some(true) }
    }

    fn failing(self, checks: &Range<usize>) -> impl Iterator<Item = usize> {
        checks.clone().filter(move |&check| self.0[check] == Some(false))
    }
}

/// The search for blame on one row.
pub(super) struct Inquiry<'a> {
    plan: &'a Plan,
    truths: Truths<'a>,
    diagnosis: &'a Diagnosis,
    history: Option<&'a History>,
    environment: Environment,
    /// For each slot.
    taints: Vec<Taint>,
    broken: Vec<(Broken, Blame)>,
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        truths: &'a [Option<bool>],
        diagnosis: &'a Diagnosis,
        history: Option<&'a History>,
    ) -> Self {
        let truths = Truths(truths);
        let environment = match plan.specification.as_ref().map(|top| truths.all(&top.assumptions)) {
            None => Environment::Unspecified,
            Some(Some(true)) => Environment::Kept,
            Some(Some(false)) => Environment::Broken,
            Some(None) => Environment::Unknown,
        };
        let taints = vec![Taint::Clean; plan.readers.len()];
        Self {
            plan,
            truths,
            diagnosis,
            history,
            environment,
            taints,
            broken: diagnosis.charges.iter().map(|&(claim, blame)| (Broken::Claim(claim), blame)).collect(),
        }
    }

    /// The checks that have no value, but for guarantees that a broken assumption has lifted.
    pub(super) fn undefined(&self) -> Vec<usize> {
        let mut undefined = Vec::new();
        for unit in self.plan.all_units() {
            let is_lifted = self.truths.all(&unit.assumptions) == Some(false);
            let binding = if is_lifted { 0..0 } else { unit.guarantees.clone() };
            undefined.extend(unit.assumptions.clone().chain(binding).filter(|&check| self.truths.0[check].is_none()));
        }
        undefined
    }

    /// Each broken check that is worth telling, and who is to blame for it; and the taint of each slot.
    pub(super) fn conclude(mut self) -> (Vec<(Broken, Blame)>, Vec<Taint>) {
        let specification = self.plan.specification.as_ref();
        self.blame_guarantees();
        if let Some(top) = specification {
            self.charge(&top.assumptions, Blame::Environment);
        }
        self.blame_assumptions();
        if let Some(top) = specification.filter(|_| self.environment == Environment::Kept) {
            self.trace(&top.guarantees);
        }
        if let Some(early) = &self.plan.early_specification {
            // These are owed whatever the environment does in this row.
            self.environment = Environment::Kept;
            self.trace(&early.guarantees);
        }
        (self.broken, self.taints)
    }

    fn blame_guarantees(&mut self) {
        for (position, unit) in self.plan.units.iter().enumerate() {
            match (self.truths.all(&unit.assumptions), self.truths.all(&unit.guarantees)) {
                (Some(true), Some(false)) => {
                    self.charge(&unit.guarantees, Blame::Component);
                    self.spread(position, Taint::Fault);
                }
                (None, _) | (Some(true), None) => self.spread(position, Taint::Doubt),
                _ => {}
            }
        }
        let diagnosis = self.diagnosis;
        diagnosis.suspects.iter().for_each(|&unit| self.spread(unit, Taint::Fault));
        diagnosis.unjudged.iter().for_each(|&unit| self.spread(unit, Taint::Doubt));
        // A part that is excused is not at fault, but what it puts out is as wrong as if it were.
        let part_count = self.plan.units.len();
        let lapses = self.history.into_iter().flat_map(|history| &history.lapses);
        lapses.filter(|(unit, _)| *unit < part_count).for_each(|&(unit, taint)| self.spread(unit, taint));
    }

    fn blame_assumptions(&mut self) {
        for (position, unit) in self.plan.units.iter().enumerate() {
            if self.truths.all(&unit.assumptions) == Some(false) {
                self.trace(&unit.assumptions);
                self.spread(position, Taint::Fault);
            } else if let Some(unmet) = self.diagnosis.unmet.iter().find(|unmet| unmet.unit == position) {
                let traced = self.by_upstream(&unmet.slots, Taint::Clean);
                let blame = if unmet.is_certain || traced == Blame::Upstream { traced } else { Blame::Unknown };
                self.broken.push((Broken::Claim(unmet.claim), blame));
                self.spread(position, Taint::Fault);
            }
        }
    }

    /// Lays `blame` for each of `checks` that fails.
    fn charge(&mut self, checks: &Range<usize>, blame: Blame) {
        self.broken.extend(self.truths.failing(checks).map(|check| (Broken::Check(check), blame)));
    }

    /// Lays the blame for each of `checks` that fails by what happened upstream of it.
    fn trace(&mut self, checks: &Range<usize>) {
        for check in self.truths.failing(checks) {
            let term = &self.plan.checks[check];
            let earlier = self.history.map_or(Taint::Clean, |history| history.taint_on(self.plan, term));
            self.broken.push((Broken::Check(check), self.by_upstream(&term.slots, earlier)));
        }
    }

    /// Who is to blame for a broken term that reads `slots`, and that is no part's guarantee. `earlier` is the
    /// taint that earlier rows leave on it.
    fn by_upstream(&self, slots: &[usize], earlier: Taint) -> Blame {
        match (slots.iter().map(|&slot| self.taints[slot]).fold(earlier, Taint::max), self.environment) {
            (Taint::Fault, _) | (_, Environment::Broken) => Blame::Upstream,
            (Taint::Doubt, _) | (_, Environment::Unknown) => Blame::Unknown,
            (_, Environment::Kept) if self.plan.is_proved => Blame::Tolerance,
            (_, Environment::Kept) => Blame::Design,
            (_, Environment::Unspecified) => Blame::Environment,
        }
    }

    /// Marks every wire downstream of `unit`.
    fn spread(&mut self, unit: usize, taint: Taint) {
        let mut pending = vec![unit];
        while let Some(unit) = pending.pop() {
            for &slot in &self.plan.units[unit].outputs {
                if self.taints[slot] < taint {
                    self.taints[slot] = taint;
                    pending.extend(&self.plan.readers[slot]);
                }
            }
        }
    }
}
