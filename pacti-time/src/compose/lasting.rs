//! Whether assumptions can be kept for ever. A derived one may only put a failure off, and no run of a fixed length
//! tells the two apart.

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::time::TimedContract;
use pacti_core::{Behaviour, Role, Undecided, Value, Var};

use super::Composer;
use crate::System;
use crate::circuit::{Allowance, Bit, Prover, Signal};
use crate::groups::attempt;
use crate::machine::{Machine, Run, Start};
use crate::search::{Knowledge, Outcome, confirm, search, within_share};
use crate::window::{at, from_step};

/// The lengths of the runs that are tried, after the first steps.
const LENGTHS: [usize; 8] = [4, 16, 32, 64, 128, 256, 512, 1024];
/// The longest of them in which a cycle is looked for.
const LONGEST_CYCLE: usize = 128;
/// Those from which steady inputs are guessed.
const GUESSED_FROM: [usize; 2] = [16, 64];
/// The work that may go into one attempt to show that a run goes on.
const WORK_FOR_A_WITNESS: u64 = 300_000;
/// The work that may go into finding a run of one length.
const WORK_FOR_A_RUN: u64 = 20_000_000;

/// How long some inputs can keep the assumptions.
pub(super) enum Lasting {
    ForEver,
    /// No run has so many steps.
    EndsWithin(usize),
    Unknown,
}

/// How an input goes on after its first values.
#[derive(Clone, Copy)]
enum Course {
    Constant,
    /// A number changes by the same amount at each step.
    Ramp,
}

impl Composer<'_> {
    /// How long the assumptions of `whole`, which guarantees nothing, can be kept.
    pub(super) fn lasting(&self, whole: &TimedContract) -> Result<Lasting, Undecided> {
        // The parts are left out where they can be, as a state of theirs that drifts would hide a cycle.
        let mut read = whole.trees().flat_map(Expr::vars);
        let reads_outputs = read.any(|var| self.outputs.contains(var));
        let contracts = if reads_outputs { self.system.apart(Some(whole)) } else { vec![whole.clone()] };
        let machine = Machine::new(&contracts.iter().collect::<Vec<_>>(), &[], self.reasoner, self.budget)?;
        let mut kept =
            Kept { machine: &machine, run: Run::new(Start::First), prover: Prover::new(self.reasoner), steps: 0 };
        for length in LENGTHS {
            if !kept.extend_to(machine.horizon + length) {
                break;
            }
            match self.allows(&mut kept, Bit::TRUE, WORK_FOR_A_RUN)? {
                Some(true) => {}
                Some(false) => return Ok(Lasting::EndsWithin(kept.steps)),
                None => break,
            }
            if length <= LONGEST_CYCLE && self.has_cycle(&mut kept, length)? {
                return Ok(Lasting::ForEver);
            }
            if GUESSED_FROM.contains(&length) && self.has_steady_inputs(&mut kept, whole)? {
                return Ok(Lasting::ForEver);
            }
        }
        Ok(Lasting::Unknown)
    }

    /// Whether one of the runs meets `condition`, if that can be found with so much `work`.
    fn allows(&self, kept: &mut Kept, condition: Bit, work: u64) -> Result<Option<bool>, Undecided> {
        self.budget.check()?;
        let share = Allowance::new(work, self.budget);
        Ok(attempt(within_share(kept.prover.solve(&kept.run.circuit, &[condition], &share)))?.flatten())
    }

    /// Whether a run ends in a state that it had at most `longest` steps before, and so can repeat those for ever.
    fn has_cycle(&self, kept: &mut Kept, longest: usize) -> Result<bool, Undecided> {
        // A state that stands still is the common case, and needs no choice between periods.
        for periods in [1..=1, 2..=longest] {
            let cycles: Vec<Bit> = periods.map(|period| kept.returns_after(period)).collect();
            let has_cycle = kept.run.circuit.any(cycles);
            if self.allows(kept, has_cycle, WORK_FOR_A_WITNESS)? == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether steady inputs, guessed from a run, provably keep the assumptions of `whole`. That covers a state which
    /// never repeats, as it drifts or only approaches a limit.
    fn has_steady_inputs(&self, kept: &mut Kept, whole: &TimedContract) -> Result<bool, Undecided> {
        let first_steps = kept.machine.horizon + 2;
        for course in [Course::Constant, Course::Ramp] {
            let is_steady = kept.follows(course, &self.inputs, first_steps);
            if self.allows(kept, is_steady, WORK_FOR_A_WITNESS)? != Some(true) {
                continue;
            }
            let model = kept.prover.model(&kept.run.circuit, kept.run.circuit.len());
            let first = kept.machine.trace(&kept.run, &model, first_steps - 1);
            if attempt(self.keeps(source(&self.inputs, &first, course), whole))? == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the inputs that `source` gives keep the assumptions of `whole` at all steps, whatever the outputs are.
    fn keeps(&self, source: TimedContract, whole: &TimedContract) -> Result<bool, Undecided> {
        let ports = [self.outputs.clone(), self.inputs.clone()];
        let constraints = [Vec::new(), whole.constraints(Role::Assumption)];
        let goal = TimedContract::new(ports, Vec::new(), whole.definitions().to_vec(), constraints);
        let mut system = System::default();
        system.push("source", source);
        let contracts = system.apart(Some(&goal));
        let mut machine = Machine::new(&contracts.iter().collect::<Vec<_>>(), &[], self.reasoner, self.budget)?;
        let mut known = Knowledge { machine: &mut machine, reasoner: self.reasoner, lemmas: Vec::new() };
        match search(&mut known, WORK_FOR_A_WITNESS, self.budget)? {
            Outcome::Holds(argument) => confirm(&machine, &argument, &[], self.reasoner, self.budget).map(|()| true),
            Outcome::Fails(_) => Ok(false),
        }
    }
}

/// The runs of a machine whose first `steps` steps pass.
struct Kept<'m> {
    machine: &'m Machine,
    run: Run,
    prover: Prover,
    steps: usize,
}

impl Kept<'_> {
    /// False if so many `steps` would take too much memory.
    fn extend_to(&mut self, steps: usize) -> bool {
        while self.steps < steps && !self.run.is_full() {
            let passes = self.run.bit(self.machine, self.steps, self.machine.passes);
            self.prover.require(&self.run.circuit, passes);
            self.steps += 1;
        }
        self.steps == steps
    }

    /// That the state after the last step is the one of `period` steps before.
    fn returns_after(&mut self, period: usize) -> Bit {
        let registers = self.machine.live_registers();
        let same: Vec<Bit> = registers.iter().map(|register| self.repeats(register.gate, self.steps, period)).collect();
        self.run.circuit.all(same)
    }

    /// That each of `inputs` takes `course` from the step `from` on.
    fn follows(&mut self, course: Course, inputs: &[Var], from: usize) -> Bit {
        let machine = self.machine;
        let mut conditions = Vec::new();
        for &(_, gate) in machine.wires.iter().filter(|(wire, _)| inputs.contains(wire)) {
            for step in from..self.steps {
                conditions.push(match (course, [0, 1, 2].map(|ago| self.run.signal(machine, step - ago, gate))) {
                    (Course::Ramp, [Signal::Number(now), Signal::Number(last), Signal::Number(before)]) => {
                        self.run.circuit.is_zero(&(&now - &last) - &(&last - &before))
                    }
                    _ => self.repeats(gate, step, 1),
                });
            }
        }
        self.run.circuit.all(conditions)
    }

    /// That `gate` has at `step` its value of `period` steps before.
    fn repeats(&mut self, gate: u32, step: usize, period: usize) -> Bit {
        match [step, step - period].map(|step| self.run.signal(self.machine, step, gate)) {
            [Signal::Number(now), Signal::Number(before)] => self.run.circuit.is_zero(&now - &before),
            [now, before] => self.run.circuit.iff(now.bit(), before.bit()),
        }
    }
}

/// The part that gives `wires` their `first` values, of which there are at least two, and then takes `course`.
fn source(wires: &[Var], first: &[Behaviour], course: Course) -> TimedContract {
    let mut guarantees = Vec::new();
    for wire in wires {
        let now = Expr::from(Node::Var(wire.clone()));
        let ago = |steps: u32| Expr::from(Node::Time(Temporal::Delay(steps), [now.clone()].into()));
        let is = |value: Expr| match now.is_formula() {
            true => Node::Iff(now.clone().into(), value.into()).into(),
            false => Expr::compare(now.clone(), Comparison::Equal, value),
        };
        for (step, values) in (0..).zip(first) {
            let value = values.get(wire).and_then(|value| match value {
                Value::Bool(truth) => Some(Node::Bool(*truth)),
                _ => value.number().cloned().map(Node::Number),
            });
            guarantees.extend(value.map(|value| at(step, is(value.into()))));
        }
        let later = match course {
            Course::Ramp if !now.is_formula() => {
                Node::Sum(vec![ago(1), ago(1), Node::Neg(ago(2).into()).into()]).into()
            }
            _ => ago(1),
        };
        guarantees.push(from_step(first.len() as u32, is(later)));
    }
    let constraints = [Vec::new(), guarantees.into_iter().map(Into::into).collect()];
    TimedContract::new([Vec::new(), wires.to_vec()], Vec::new(), Vec::new(), constraints)
}
