//! The range of a number over all steps of all runs, and at each of the first.
//!
//! A run goes on while every assumption and guarantee holds. A [survey] closes in on each end from both sides, and where
//! no finite run closes the gap, [limits] may show that longer and longer ones do.

pub(crate) mod clauses;
mod limits;
mod margins;
mod nearby;
mod survey;
#[cfg(test)]
mod tests;

pub use margins::Margin;
use pacti_core::syntax::{Expr, Node};
use pacti_core::time::TimedContract;
use pacti_core::{Budget, Cited, Rational, Role, Undecided, Var};
use rustc_hash::FxHashSet;

use crate::circuit::{Allowance, Bit, Stop, Supremum};
use crate::groups::attempt;
use crate::machine::Machine;
use crate::search::{within_share, work_limit};
use crate::{Proof, Reasoner, System};
use limits::Laps;
use nearby::{FEW_PARTS, Nearby};
use survey::{Ceiling, FirstSteps, Quantity, Survey};

/// The work of each stage of a survey, for each choice that the budget allows.
const WORK_PER_CHOICE: u64 = 1_000;
/// The lengths of induction that are tried, in turn. An oscillating filter needs a long one.
const WINDOWS: [usize; 5] = [1, 2, 4, 8, 16];
/// The lengths of the cycles in which runs are tried for a limit.
const PERIODS: [usize; 6] = [1, 2, 3, 4, 6, 8];
/// How far past the horizon a run is sought that attains a bound.
const MOST_STEPS: usize = 512;

/// One end of a [`Range`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct End {
    /// A value that no run passes. None if there is none, or none was found.
    pub value: Option<Rational>,
    /// Whether runs attain the value, or come as near to it as one likes. With no value, whether they pass every bound.
    pub is_tightest: bool,
    /// The first step at which a run attains it, if one was found.
    pub attained_at: Option<usize>,
}

/// The values of one expression. Each pair is the lower end and the upper, or none where it has no value in any run.
#[derive(Debug, Clone)]
pub struct Range {
    /// Over all steps.
    pub always: Option<[End; 2]>,
    /// At each of the first steps.
    pub steps: Vec<Option<[End; 2]>>,
}

fn negated(number: &Expr) -> Expr {
    Node::Neg(number.clone().into()).into()
}

/// The ends of a range, from the ceilings of minus a number and of that number.
fn ends(ceilings: &[Ceiling]) -> Option<[End; 2]> {
    let end = |ceiling: &Ceiling, sign: i32| {
        let value = match &ceiling.bound {
            Supremum::Empty => return None,
            Supremum::AtMost(limit) => Some(limit * Rational::from(sign)),
            Supremum::Unbounded => None,
        };
        Some(End { value, is_tightest: ceiling.is_tightest, attained_at: ceiling.attained_at })
    };
    Some([end(&ceilings[0], -1)?, end(&ceilings[1], 1)?])
}

fn stage_work(budget: &Budget) -> u64 {
    WORK_PER_CHOICE.saturating_mul(budget.max_choices() as u64)
}

/// Runs one stage of a survey until it is done, has done the `most` work, or meets what its solver cannot do.
fn stage<R>(
    most: u64,
    budget: &Budget,
    work: impl FnOnce(&Allowance) -> Result<R, Stop>,
) -> Result<Option<R>, Undecided> {
    Ok(attempt(within_share(work(&Allowance::new(most, budget))))?.flatten())
}

/// A proof whose invariant has a range for each wire, if one is found a group of parts at a time. The last of
/// `contracts` is the environment.
fn prove_by_groups(
    contracts: &[TimedContract],
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<Option<Proof>, Undecided> {
    let Some((environment, parts)) = contracts.split_last() else { return Ok(None) };
    let driven: FxHashSet<&Var> = parts.iter().flat_map(TimedContract::outputs).collect();
    let mut inputs: FxHashSet<&Var> = parts.iter().flat_map(TimedContract::inputs).collect();
    inputs.retain(|wire| !driven.contains(wire));
    // What the parts assume of the inputs alone is for the environment to keep, and could never be proved.
    let conjuncts = parts.iter().flat_map(|part| part.conjuncts(Role::Assumption));
    let granted = conjuncts.filter(|conjunct| conjunct.tree.vars().iter().all(|var| inputs.contains(var)));
    let mut assumptions = environment.constraints(Role::Assumption);
    assumptions.extend(granted.map(|conjunct| conjunct.tree.clone().into()));
    inputs.extend(environment.inputs());
    let ports = [inputs.into_iter().cloned().collect(), environment.outputs().to_vec()];
    let granting = TimedContract::new(ports, Vec::new(), environment.definitions().to_vec(), [assumptions, Vec::new()]);
    let modest = budget.clone().with_max_choices(budget.max_choices() / 20);
    crate::groups::prove(&[parts, &[granting]].concat(), reasoner, &modest)
}

impl Survey<'_> {
    /// Makes a record of each open bound that runs with one of these `periods` are shown to approach.
    fn approach(&mut self, periods: &[usize], share: &Allowance) -> Result<(), Stop> {
        for &period in periods {
            for position in self.open() {
                let objective = &self.objectives[position];
                let mut laps = Laps { machine: &mut self.machine, reasoner: self.reasoner, objective, period, share };
                let bound = self.bounds[position].clone();
                if if let Supremum::AtMost(limit) = &bound { laps.converge(limit)? } else { laps.diverge()? } {
                    self.records[position] = Ceiling { bound, is_tightest: true, attained_at: None };
                }
            }
        }
        Ok(())
    }

    /// The open objectives, but for those whose record has ever more digits. Those creep towards a limit, so that each
    /// further step costs more and settles nothing.
    fn worth_closing(&self) -> Vec<usize> {
        let creeps = |&position: &usize| match &self.records[position].bound {
            Supremum::AtMost(record) => record.denominator().bits() > 128,
            _ => false,
        };
        self.open().into_iter().filter(|position| !creeps(position)).collect()
    }

    /// The best bounds that the methods find, cheapest first, with so much `work` for each.
    fn close_in(&mut self, work: u64, budget: &Budget) -> Result<Vec<Ceiling>, Undecided> {
        for window in WINDOWS {
            let before = self.bounds.clone();
            if stage(work, budget, |share| self.induce(window, true, share))?.is_none() {
                // With many registers, the objectives alone may still have bounds.
                stage(work, budget, |share| self.induce(window, false, share))?;
                break;
            }
            if window == 1 || self.bounds != before {
                stage(work, budget, |share| self.approach(&PERIODS[..2], share))?;
            }
        }
        stage(work, budget, |share| self.approach(&PERIODS[2..], share))?;
        stage(work, budget, |share| {
            let mut lengths = self.machine.horizon..=self.machine.horizon + MOST_STEPS;
            while let Some(steps) = lengths.next().filter(|_| !self.worth_closing().is_empty()) {
                self.unroll(steps, share)?;
            }
            Ok(())
        })?;
        for position in self.worth_closing() {
            self.prove_record(position, work, budget)?;
        }
        Ok(self.ceilings())
    }
}

impl System {
    /// The range of each of `expressions` over the runs that keep the assumptions of `environment`, and at each of the
    /// first `steps` steps. An expression has no value until its look-backs fall inside the run.
    pub fn ranges(
        &self,
        environment: &TimedContract,
        expressions: &[Expr],
        steps: usize,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Vec<Range>, Undecided> {
        let both =
            |tree: &Expr| [negated(tree), tree.clone()].map(|signed| Quantity { tree: signed, start: tree.start() });
        let quantities: Vec<Quantity> = expressions.iter().flat_map(both).collect();
        let contracts = self.apart(Some(environment));
        let mut whole = Survey::new(&contracts.iter().collect::<Vec<_>>(), [], &quantities, reasoner, budget)?;

        let mut at_steps = Vec::new();
        let mut first_steps = FirstSteps::new(reasoner);
        let share = Allowance::new(work_limit(budget), budget);
        let spent = || Undecided::Limit { unit: "choices in a search over time", limit: budget.max_choices() };
        for _ in 0..steps {
            at_steps.push(within_share(first_steps.next(&whole, &share))?.ok_or_else(spent)?);
        }

        let work = stage_work(budget);
        let by_groups =
            if self.parts.len() > FEW_PARTS { prove_by_groups(&contracts, reasoner, budget)? } else { None };
        let always = match &by_groups {
            Some(proof) => {
                let nearby = Nearby::new(&contracts, proof);
                for (bounds, quantities) in whole.bounds.chunks_mut(2).zip(quantities.chunks(2)) {
                    let mut survey = nearby.survey(quantities, reasoner, budget)?;
                    for &window in &WINDOWS[..2] {
                        stage(work, budget, |share| survey.induce(window, true, share))?;
                    }
                    bounds.clone_from_slice(&survey.bounds);
                }
                stage(work, budget, |share| whole.unroll(whole.machine.horizon + 2, share))?;
                whole.ceilings()
            }
            None => whole.close_in(work, budget)?,
        };
        let range = |(position, always): (usize, &[Ceiling])| Range {
            always: ends(always),
            steps: at_steps.iter().map(|ceilings| ends(&ceilings[2 * position..])).collect(),
        };
        Ok(always.chunks(2).enumerate().map(range).collect())
    }

    /// An assumption of a part that the parts themselves can break, and the first step at which they can. The runs
    /// keep the assumptions of `environment`, and those of the parts that read only inputs.
    pub fn broken_assumption(
        &self,
        environment: &TimedContract,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Option<(Cited, usize)>, Undecided> {
        let driven: FxHashSet<&Var> = self.parts.iter().flat_map(TimedContract::outputs).collect();
        let contracts = self.apart(Some(environment));
        let mut machine = Machine::new(&contracts.iter().collect::<Vec<_>>(), &[], reasoner, budget)?;
        let (inner, outer): (Vec<usize>, Vec<usize>) = (0..machine.goals.len()).partition(|&position| {
            let goal = &machine.goals[position];
            let part = &self.parts[goal.contract];
            let read = part.ports_read(&part.conjuncts(Role::Assumption)[goal.index].tree, false);
            read.into_iter().any(|wire| driven.contains(wire) && !part.outputs().contains(wire))
        });
        if inner.is_empty() {
            return Ok(None);
        }
        let kept: Vec<Bit> = outer.iter().map(|&position| machine.goals[position].holds).collect();
        let breaks = machine.circuit.all(kept.into_iter().chain([machine.fails]));
        let Some(mut found) = machine.reach(breaks, stage_work(budget), reasoner, budget)? else { return Ok(None) };
        let step = found.safe_steps();
        let model = found.prover.model(&found.run.circuit, found.run.circuit.len());
        let holds: Vec<Bit> = inner.iter().map(|&at| found.run.bit(&machine, step, machine.goals[at].holds)).collect();
        let model = model.extended(&found.run.circuit);
        let broken = inner.iter().zip(holds).find(|(_, holds)| !model.holds(*holds));
        Ok(broken.map(|(&position, _)| {
            let goal = &machine.goals[position];
            (self.parts[goal.contract].cite(self.operand(goal.contract), goal.role, goal.index), step)
        }))
    }
}
