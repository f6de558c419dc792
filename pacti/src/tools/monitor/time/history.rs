//! What earlier rows mean for the verdict on this one.
//!
//! A log goes on after a fault, so a broken assumption cannot excuse a part for ever. It excuses a guarantee for as
//! long as that looks back to it. An early guarantee is not excused in the row itself, and so it is in the next at least.

use super::premises::Premise;
use super::reach::ENDLESS;
use super::streams::Sightings;
use crate::tools::monitor::blame::{Taint, Truths};
use crate::tools::monitor::formula::Row;
use crate::tools::monitor::plan::{Check, Plan, Unit};
use crate::tools::monitor::summary::Unexercised;

/// What is kept of the rows so far, besides the streams. Units are known by their places in [`Plan::all_units`].
pub(in crate::tools::monitor) struct History {
    /// For each unit, when an assumption of it was broken.
    breaks: Vec<Sightings>,
    /// For each logged wire, the last step at which it had a gap.
    gaps: Vec<Option<u64>>,
    /// For each wire, the worst that has happened upstream of it.
    taints: Vec<Taint>,
    /// The units that on this row are excused from a guarantee that they break, or that they may break.
    pub(in crate::tools::monitor) lapses: Vec<(usize, Taint)>,
    /// The positions of the premises that have not been exercised, in order.
    untried: Vec<usize>,
}

impl History {
    pub(in crate::tools::monitor) fn new(plan: &Plan) -> Self {
        Self {
            breaks: vec![Sightings::default(); plan.all_units().count()],
            gaps: vec![None; plan.vars.len()],
            taints: vec![Taint::Clean; plan.readers.len()],
            lapses: Vec::new(),
            untried: (0..plan.premises.len()).collect(),
        }
    }

    /// Forgets the rows so far, but not which premises they exercised.
    pub(in crate::tools::monitor) fn restart(&mut self, plan: &Plan) {
        *self = Self { untried: std::mem::take(&mut self.untried), ..Self::new(plan) };
    }

    /// Whether an earlier row excuses the unit at `position` from a guarantee that looks back `reach` steps.
    pub(in crate::tools::monitor) fn excuses(&self, plan: &Plan, position: usize, reach: u64) -> Option<bool> {
        let (assumer, steps) = match plan.unit(position).excused_by {
            Some(other) => (other, reach.max(1)),
            None => (position, reach),
        };
        self.breaks[assumer].within(steps, plan.streams.step())
    }

    /// Makes true each of `truths` whose term is not in force or is excused, and open each that is false and may be.
    pub(in crate::tools::monitor) fn excuse(&mut self, plan: &Plan, truths: &mut [Option<bool>]) {
        for (position, unit) in plan.all_units().enumerate() {
            for check in unit.assumptions.clone().chain(unit.guarantees.clone()) {
                let truth = &mut truths[check];
                if *truth == Some(true) || !plan.checks[check].is_in_force(plan) {
                    *truth = Some(true);
                } else if unit.guarantees.contains(&check) {
                    match self.excuses(plan, position, plan.checks[check].reach()) {
                        Some(true) => {
                            self.lapses.push((position, if truth.is_some() { Taint::Fault } else { Taint::Doubt }));
                            *truth = Some(true);
                        }
                        Some(false) => {}
                        None => *truth = None,
                    }
                }
            }
        }
    }

    /// Strikes off the premises that hold on `row` while their guarantee binds.
    #[inline]
    pub(in crate::tools::monitor) fn exercise(&mut self, plan: &Plan, row: &Row, truths: Truths) {
        let mut untried = std::mem::take(&mut self.untried);
        untried.retain(|&position| {
            let Premise { check, unit, formula, .. } = &plan.premises[position];
            let is_exercised = formula.holds(row) == Some(true)
                && truths.0[*check].is_some()
                && plan.checks[*check].is_in_force(plan)
                && truths.all(&plan.unit(*unit).assumptions) == Some(true)
                && self.excuses(plan, *unit, plan.checks[*check].reach()) == Some(false);
            !is_exercised
        });
        self.untried = untried;
    }

    /// Records a row that did not meet every term, with the `taints` of its wires.
    pub(in crate::tools::monitor) fn record_trouble(&mut self, plan: &Plan, truths: Truths, taints: &[Taint]) {
        for (breaks, unit) in self.breaks.iter_mut().zip(plan.all_units()) {
            breaks.record(plan.streams.step(), truths.all(&unit.assumptions).map(|holds| !holds));
        }
        self.taints.iter_mut().zip(taints).for_each(|(worst, &taint)| *worst = taint.max(*worst));
    }

    pub(in crate::tools::monitor) fn record_gap(&mut self, slot: usize, step: u64) {
        self.gaps[slot] = Some(step);
    }

    /// Whether the check at `position` needs a value that had a gap in an earlier row, or an assumption that had none.
    pub(in crate::tools::monitor) fn looks_back_to_gap(&self, plan: &Plan, position: usize) -> bool {
        let check = &plan.checks[position];
        let is_within_reach = |&step: &u64| plan.streams.step() - step <= check.reach();
        let wires = check.over_time.iter().flat_map(|term| &term.wires);
        let owner = plan.all_units().position(|unit| unit.guarantees.contains(&position));
        wires.filter_map(|&slot| *self.gaps.get(slot)?).any(|step| is_within_reach(&step))
            || owner.is_some_and(|unit| self.excuses(plan, unit, check.reach()).is_none())
    }

    /// The worst that has happened in earlier rows and can still show in `check`.
    pub(in crate::tools::monitor) fn taint_on(&self, plan: &Plan, check: &Check) -> Taint {
        let Some(term) = &check.over_time else { return Taint::Clean };
        let upstream = term.lasting.iter().map(|&slot| self.taints[slot]).max().unwrap_or(Taint::Clean);
        let Some(top) = &plan.specification else { return upstream };
        let assumed = top.assumptions.clone().map(|assumption| plan.checks[assumption].reach());
        if term.lasting.is_empty() && assumed.max().unwrap_or(0) == 0 {
            return upstream;
        }
        match self.breaks[plan.units.len()].within(ENDLESS, plan.streams.step()) {
            Some(true) => Taint::Fault,
            Some(false) => upstream,
            None => upstream.max(Taint::Doubt),
        }
    }

    /// The premises that no row exercised, but for those inside another such, and those that need a missing wire.
    pub(in crate::tools::monitor) fn unexercised(&self, plan: &Plan) -> Vec<Unexercised> {
        let is_outermost =
            |premise: &&Premise| premise.outer.is_none_or(|outer| self.untried.binary_search(&outer).is_err());
        let untried = self.untried.iter().map(|&position| &plan.premises[position]).filter(is_outermost);
        let told = |premise: &Premise| {
            let check = &plan.checks[premise.check];
            let is_logged = check.over_time.as_ref().is_some_and(|term| term.unlogged.is_none());
            is_logged.then(|| Unexercised { term: check.citation.clone(), premise: premise.text.clone() })
        };
        untried.filter_map(told).collect()
    }

    /// A note for each guarantee that a broken assumption has excused for good.
    pub(in crate::tools::monitor) fn notes(&self, plan: &Plan) -> Vec<String> {
        let is_excused = |(position, _): &(usize, &Unit)| self.excuses(plan, *position, ENDLESS) == Some(true);
        let guarantees = plan.all_units().enumerate().filter(is_excused).flat_map(|(_, unit)| unit.guarantees.clone());
        let endless = guarantees.map(|check| &plan.checks[check]).filter(|check| check.reach() == ENDLESS);
        let note = |Check { citation, .. }: &Check| {
            let part = citation.quoted_owner();
            format!(
                "the guarantee {} of {part} looks back to every step, so it is not owed once an assumption has \
                 been broken",
                citation.after_id(&citation.term)
            )
        };
        endless.map(note).collect()
    }
}

impl Check {
    fn reach(&self) -> u64 {
        self.over_time.as_ref().map_or(0, |term| term.reach)
    }

    fn is_in_force(&self, plan: &Plan) -> bool {
        self.over_time.as_ref().is_none_or(|term| term.start <= plan.streams.step())
    }
}
