//! Who is to blame for the terms that one row breaks.
//!
//! A part is at fault when its assumptions hold and a guarantee does not, whatever others did. Any other broken term
//! is a consequence if it reads a wire downstream of a fault. Of those that remain, each is a cause, and taints what
//! is downstream of it in turn; so a loop cannot excuse itself.

use std::ops::Range;

use super::plan::Plan;
use super::summary::Blame;

/// What has happened upstream of a wire on one row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Taint {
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
struct Truths<'a>(&'a [Option<bool>]);

impl Truths<'_> {
    fn all(self, checks: &Range<usize>) -> Option<bool> {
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
    environment: Environment,
    /// For each slot.
    taints: Vec<Taint>,
    broken: Vec<(usize, Blame)>,
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(plan: &'a Plan, truths: &'a [Option<bool>]) -> Self {
        let truths = Truths(truths);
        let environment = match plan.specification.as_ref().map(|top| truths.all(&top.assumptions)) {
            None => Environment::Unspecified,
            Some(Some(true)) => Environment::Kept,
            Some(Some(false)) => Environment::Broken,
            Some(None) => Environment::Unknown,
        };
        Self { plan, truths, environment, taints: vec![Taint::Clean; plan.vars.len()], broken: Vec::new() }
    }

    /// The checks that have no value, but for guarantees that a broken assumption has lifted.
    pub(super) fn undefined(&self) -> Vec<usize> {
        let mut undefined = Vec::new();
        for unit in self.plan.units.iter().chain(&self.plan.specification) {
            let is_lifted = self.truths.all(&unit.assumptions) == Some(false);
            let binding = if is_lifted { 0..0 } else { unit.guarantees.clone() };
            undefined.extend(unit.assumptions.clone().chain(binding).filter(|&check| self.truths.0[check].is_none()));
        }
        undefined
    }

    /// Each broken check that is worth telling, and who is to blame for it.
    pub(super) fn broken(mut self) -> Vec<(usize, Blame)> {
        let specification = self.plan.specification.as_ref();
        self.blame_guarantees();
        if let Some(top) = specification {
            self.charge(&top.assumptions, Blame::Environment);
        }
        self.blame_assumptions();
        if let Some(top) = specification.filter(|_| self.environment == Environment::Kept) {
            self.trace(&top.guarantees);
        }
        self.broken
    }

    fn blame_guarantees(&mut self) {
        let mut faulty = vec![false; self.plan.units.len()];
        for (position, unit) in self.plan.units.iter().enumerate() {
            let assumed = self.truths.all(&unit.assumptions);
            let kept = self.truths.all(&unit.guarantees);
            // A part that has been caught alone spares the others of its group.
            let is_spared = unit.members.iter().any(|&member| faulty[member]);
            faulty[position] = assumed == Some(true) && kept == Some(false);
            if faulty[position] && !is_spared {
                self.charge(&unit.guarantees, if unit.members.len() > 1 { Blame::Group } else { Blame::Component });
            }
            if faulty[position] || is_spared {
                self.spread(position, Taint::Fault);
            } else if assumed.is_none() || (assumed == Some(true) && kept.is_none()) {
                self.spread(position, Taint::Doubt);
            }
        }
    }

    fn blame_assumptions(&mut self) {
        let units = &self.plan.units;
        let truths = self.truths;
        let is_unmet = |unit: usize| truths.all(&units[unit].assumptions) == Some(false);
        for (position, unit) in units.iter().enumerate() {
            // A group's assumptions would only repeat what has been said of its member.
            let is_told = unit.members.iter().any(|&member| is_unmet(member));
            if !is_told {
                self.trace(&unit.assumptions);
            }
            if is_told || is_unmet(position) {
                self.spread(position, Taint::Fault);
            }
        }
    }

    /// Lays `blame` for each of `checks` that fails.
    fn charge(&mut self, checks: &Range<usize>, blame: Blame) {
        self.broken.extend(self.truths.failing(checks).map(|check| (check, blame)));
    }

    /// Lays the blame for each of `checks` that fails by what happened upstream of it.
    fn trace(&mut self, checks: &Range<usize>) {
        for check in self.truths.failing(checks) {
            let upstream = self.plan.checks[check].slots.iter().map(|&slot| self.taints[slot]).max();
            let blame = match (upstream, self.environment) {
                (Some(Taint::Fault), _) | (_, Environment::Broken) => Blame::Upstream,
                (Some(Taint::Doubt), _) | (_, Environment::Unknown) => Blame::Unknown,
                (_, Environment::Kept) if self.plan.is_proved => Blame::Tolerance,
                (_, Environment::Kept) => Blame::Design,
                (_, Environment::Unspecified) => Blame::Environment,
            };
            self.broken.push((check, blame));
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
