//! From a run that fails to a violation: which goal is to blame, by how much, and the value of each wire.

use pacti_core::time::TimedContract;
use pacti_core::{Behaviour, Budget, Circularity, Cited, Failure, Role, Undecided, Value, Var, Violation, WorstCase};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::System;
use crate::circuit::{Allowance, Bit, Model, Stop, Supremum};
use crate::machine::{Goal, Machine};
use crate::search::{Unrolling, within_share};

/// The work that may go into finding the run that breaks a goal by most.
const WORK_FOR_THE_WORST: u64 = 2_000_000;

/// An unrolling whose last step fails, and the contracts of its machine.
pub(crate) struct Failing<'a> {
    pub(crate) system: &'a System,
    pub(crate) specification: &'a TimedContract,
    pub(crate) machine: &'a Machine,
    pub(crate) unrolling: Unrolling,
}

/// What a broken assumption rests on.
enum Cause {
    /// Only on parts that keep their guarantees.
    Real,
    /// On this wire of the part at this position, which is excused by a broken assumption of its own.
    Excused(Var, usize),
}

impl Failing<'_> {
    /// The violation, or the circle if the run fails only because parts excuse each other.
    pub(crate) fn explain(mut self, budget: &Budget) -> Result<Box<Violation>, Failure> {
        let machine = self.machine;
        let step = self.unrolling.safe_steps();
        let fails = self.unrolling.fails(machine);
        let holds: Vec<Bit> =
            machine.goals.iter().map(|goal| self.unrolling.run.bit(machine, step, goal.holds)).collect();
        let assumed = self.unrolling.run.bit(machine, step, machine.assumed);
        let mut model = self.model();
        let mut culprit = self.culprit(&model, &holds, true);
        // What the worst case must keep to, so that it fails for the same reason.
        let mut conditions = vec![fails];
        if let Err(circle) = &culprit {
            // Another run of the same length may fail for a real reason: although every part keeps its guarantees, or
            // with the assumptions of just one part broken, or of none.
            let gives = machine.parts().iter().map(|part| self.unrolling.run.bit(machine, step, part.gives));
            let mut tries = vec![(gives.collect::<Vec<Bit>>(), false)];
            for alone in circle.iter().map(|(goal, _)| Some(machine.goals[*goal].contract)).chain([None]) {
                let is_kept = |goal: &Goal| goal.role == Role::Assumption && Some(goal.contract) != alone;
                let kept = machine.goals.iter().zip(&holds).filter(|(goal, _)| is_kept(goal)).map(|(_, holds)| *holds);
                tries.push((kept.collect(), true));
            }
            let share = Allowance::new(u64::MAX, budget);
            for (mut kept, may_be_excused) in tries {
                kept.push(fails);
                if within_share(self.solve(&kept, &share))? != Some(true) {
                    continue;
                }
                let other = self.model();
                if let found @ Ok(_) = self.culprit(&other, &holds, may_be_excused) {
                    culprit = found;
                    model = other;
                    conditions = kept;
                    break;
                }
            }
        }
        let position = match culprit {
            Ok(position) => position,
            Err(circle) if circle.is_empty() => {
                let reason =
                    format!("a run fails at step {step}, but only with irrational numbers, which cannot be shown");
                return Err(Undecided::Unknown(reason).into());
            }
            Err(circle) => {
                let steps = circle.into_iter().map(|(goal, wire)| (self.cite(&machine.goals[goal]), wire));
                return Err(Failure::Circular(Circularity::new(steps.collect())));
            }
        };

        let goal = &machine.goals[position];
        // The parts that keep their contracts in this run must go on doing so, or one of them could be the real cause.
        let kept = machine.goals.iter().zip(&holds).filter(|(other, holds)| {
            other.role == Role::Assumption && other.contract != goal.contract && model.holds(**holds)
        });
        conditions.extend(kept.map(|(_, holds)| *holds).chain([!holds[position]]));
        conditions.extend((!goal.is_early).then_some(assumed));
        let share = Allowance::new(WORK_FOR_THE_WORST, budget);
        let worst = within_share(self.worst(goal, &conditions, &share))?;
        let (worst_case, worst_model) = worst.unwrap_or((WorstCase::Unknown, None));
        let mut violation = self.violation(goal, worst_model.as_ref().unwrap_or(&model));
        violation.worst_case = worst_case;
        Ok(violation.into())
    }

    fn solve(&mut self, assumptions: &[Bit], share: &Allowance) -> Result<bool, Stop> {
        self.unrolling.prover.solve(&self.unrolling.run.circuit, assumptions, share)
    }

    fn model(&self) -> Model {
        let circuit = &self.unrolling.run.circuit;
        self.unrolling.prover.model(circuit, circuit.len())
    }

    fn contract(&self, goal: &Goal) -> &TimedContract {
        self.system.parts.get(goal.contract).unwrap_or(self.specification)
    }

    fn cite(&self, goal: &Goal) -> Cited {
        self.contract(goal).cite(self.system.operand(goal.contract), goal.role, goal.index)
    }

    /// The position of a goal that is broken in `model` and is no consequence of another. If each broken assumption
    /// rests on another, a circle of them, each with the wire by which it does. Unless parts `may_be_excused`, all of them
    /// keep their guarantees in the model.
    fn culprit(&self, model: &Model, holds: &[Bit], may_be_excused: bool) -> Result<usize, Vec<(usize, Var)>> {
        let goals = &self.machine.goals;
        let broken: Vec<usize> = (0..goals.len()).filter(|&position| !model.holds(holds[position])).collect();
        if model.is_approximate {
            return Err(Vec::new());
        }
        // The first broken assumption of each part.
        let assumptions = broken.iter().rev().filter(|&&position| goals[position].role == Role::Assumption);
        let excused: FxHashMap<usize, usize> =
            assumptions.map(|&position| (goals[position].contract, position)).collect();
        let early = broken.iter().find(|&&position| goals[position].is_early);
        let step = self.unrolling.safe_steps();
        let assumed = self.unrolling.run.get(step, self.machine.assumed.index() as u32);
        let is_assumed = assumed.is_none_or(|signal| model.holds(signal.bit()) != self.machine.assumed.is_negated());
        let first = if is_assumed { broken.first() } else { early };
        let Some(mut position) = first.copied() else { return Err(Vec::new()) };

        let parts = self.system.parts.iter().enumerate();
        let drivers: FxHashMap<&Var, usize> =
            parts.flat_map(|(at, part)| part.outputs().iter().map(move |wire| (wire, at))).collect();
        let mut path: Vec<(usize, Var)> = Vec::new();
        while may_be_excused && goals[position].role == Role::Assumption {
            let Cause::Excused(wire, part) = self.cause(&goals[position], &drivers, &excused) else { break };
            path.push((position, wire));
            position = excused[&part];
            if let Some(start) = path.iter().position(|(earlier, _)| *earlier == position) {
                return Err(path.split_off(start));
            }
        }
        Ok(position)
    }

    /// Follows the wires that `goal` reads upstream within the step, as far as a part that is `excused`.
    fn cause(&self, goal: &Goal, drivers: &FxHashMap<&Var, usize>, excused: &FxHashMap<usize, usize>) -> Cause {
        let contract = self.contract(goal);
        let mut due = contract.ports_read(&contract.conjuncts(goal.role)[goal.index].tree, true);
        let mut seen: FxHashSet<&Var> = due.iter().copied().collect();
        while let Some(wire) = due.pop() {
            let Some(&position) = drivers.get(wire) else { continue };
            let driver = &self.system.parts[position];
            for guarantee in driver.conjuncts(Role::Guarantee).iter().filter(|guarantee| !guarantee.is_early) {
                let ports = driver.ports_read(&guarantee.tree, true);
                // A late guarantee that reads a delayed wire is there to settle the part's other outputs.
                let is_other_output = |port: &&Var| driver.outputs().contains(port) && !driver.delayed().contains(port);
                if !ports.contains(&wire) || (driver.delayed().contains(wire) && ports.iter().any(is_other_output)) {
                    continue;
                }
                if excused.contains_key(&position) {
                    return Cause::Excused(wire.clone(), position);
                }
                due.extend(ports.into_iter().filter(|port| seen.insert(port)));
            }
        }
        Cause::Real
    }

    /// How the most by which `goal` can be broken under the `conditions` stands to a run, and that run if one attains it.
    fn worst(
        &mut self,
        goal: &Goal,
        conditions: &[Bit],
        share: &Allowance,
    ) -> Result<(WorstCase, Option<Model>), Stop> {
        let Some(margin) = goal.margin.as_ref().filter(|_| self.machine.circuit.is_linear()) else {
            return Ok((WorstCase::Unknown, None));
        };
        let step = self.unrolling.safe_steps();
        let Unrolling { run, prover, .. } = &mut self.unrolling;
        let excess = run.form(self.machine, step, &-margin);
        let most = match prover.supremum(&mut run.circuit, &excess, conditions, Supremum::Empty, share)? {
            Supremum::AtMost(most) => most,
            // With integers the bound is that of the reals round them, which no run need come near.
            Supremum::Unbounded if !run.circuit.has_integers() => return Ok((WorstCase::Unbounded, None)),
            _ => return Ok((WorstCase::Unknown, None)),
        };
        let is_attained = run.circuit.at_most(&-&excess, &-&most);
        Ok(match self.solve(&[conditions, &[is_attained]].concat(), share)? {
            true => (WorstCase::Attained, Some(self.model())),
            false if self.unrolling.run.circuit.has_integers() => (WorstCase::Unknown, None),
            false => (WorstCase::Approached(most), None),
        })
    }

    fn violation(&mut self, goal: &Goal, model: &Model) -> Violation {
        let machine = self.machine;
        let last = self.unrolling.safe_steps();
        let run = &mut self.unrolling.run;
        let value = |step: usize, (wire, gate): &(Var, u32)| {
            let value: Option<Value> = run.get(step, *gate).filter(|signal| model.has(signal)).map(|it| model.of(it));
            Some((wire.clone(), value?))
        };
        let row = |step: usize| {
            let mut values: Behaviour = machine.wires.iter().filter_map(|wire| value(step, wire)).collect();
            // A wire that nothing constrains at this step may have any value.
            values.fill(machine.wires.iter().map(|(wire, _)| wire));
            values
        };
        let trace = (0..=last).map(row).collect();
        let margin = goal.margin.as_ref().map(|margin| run.form(machine, last, margin));
        let excess = margin.map(|margin| -model.extended(&run.circuit).value(&margin));

        let contract = self.contract(goal);
        let involved = contract.ports_read(&contract.conjuncts(goal.role)[goal.index].tree, false);
        let mut violation = Violation::over_time(self.cite(goal), trace, involved.into_iter().cloned().collect());
        violation.excess = excess;
        violation
    }
}
