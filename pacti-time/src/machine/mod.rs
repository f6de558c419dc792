//! One step of a system as a circuit, with a register for each value that a later step reads.

mod build;
mod memory;
mod run;
mod words;

use std::rc::Rc;

use pacti_core::syntax::Expr;
use pacti_core::time::Form;
use pacti_core::{Role, Var};
pub(crate) use run::{Run, Start};
use rustc_hash::FxHashMap;

use crate::circuit::{Bit, Circuit, Signal};
use crate::reasoner::Admission;

/// A value that is carried from one step to the next. At step 0 it is zero, or false.
pub(crate) struct Register {
    pub(crate) gate: u32,
    /// What it holds at the next step.
    pub(crate) next: Signal,
    /// It holds this expression as it was `age` steps ago.
    source: Rc<Expr>,
    age: u32,
    /// If it is one of a line that hand a value on, the positions of them all, from the youngest.
    line: Option<Rc<[usize]>>,
    /// If it only counts the first steps, its value from the [horizon](Machine::horizon) on.
    pub(crate) settled: Option<Signal>,
}

/// A conjunct that no run may break: an assumption of a part, or a guarantee of the specification.
pub(crate) struct Goal {
    /// The position of its contract among the parts and then the specification.
    pub(crate) contract: usize,
    pub(crate) role: Role,
    pub(crate) index: usize,
    pub(crate) is_early: bool,
    /// Whether it holds, or is not in force.
    pub(crate) holds: Bit,
    /// For a comparison, how far inside it a step is.
    pub(crate) margin: Option<Form>,
}

pub(crate) struct Machine {
    pub(crate) circuit: Circuit,
    pub(crate) registers: Vec<Register>,
    /// The position among the registers of each one's gate.
    register_at: FxHashMap<u32, usize>,
    /// Each wire, and its gate.
    pub(crate) wires: Vec<(Var, u32)>,
    pub(crate) goals: Vec<Goal>,
    /// Every assumption and every guarantee holds, so the run goes on.
    pub(crate) passes: Bit,
    /// The parts keep their contracts, and a goal that is owed is broken.
    pub(crate) fails: Bit,
    /// A step does not fail if in each stage, one after another, every party can be admitted in some order.
    pub(crate) stages: [Vec<Admission<Bit>>; 4],
    /// The assumptions of the specification hold.
    pub(crate) assumed: Bit,
    /// This is not step 0.
    pub(crate) has_started: Bit,
    /// The first step from which every step is like the next: no first value is used, and every conjunct is in force.
    pub(crate) horizon: usize,
    /// The signal of each extra expression that it was built with.
    pub(crate) watched: Vec<Signal>,
}

impl Machine {
    /// For each part, that its assumptions hold, and that those of its guarantees do which are not early.
    pub(crate) fn parts(&self) -> &[Admission<Bit>] {
        &self.stages[2]
    }

    pub(crate) fn register(&self, gate: u32) -> Option<&Register> {
        self.register_at.get(&gate).map(|&position| &self.registers[position])
    }

    /// The earlier step, and the signal at it, that `register` holds at `step`. None if `step` is the first.
    ///
    /// It passes over a whole line at once, so that a long look-back costs a run no more than a short one.
    fn source_of(&self, register: &Register, step: usize) -> Option<(usize, Signal)> {
        let earlier = step.checked_sub(1)?;
        let age = register.age as usize;
        Some(match &register.line {
            Some(line) if step >= age => (step - age, self.registers[line[0]].next.clone()),
            Some(line) => (0, self.circuit.signal(self.registers[line[age - step - 1]].gate)),
            None => (earlier, register.next.clone()),
        })
    }

    /// The registers on which it depends whether some step passes or fails.
    pub(crate) fn live_registers(&self) -> Vec<&Register> {
        let mut is_live = vec![false; self.circuit.len()];
        let mut due = vec![self.passes.index() as u32, self.fails.index() as u32];
        due.extend(self.watched.iter().flat_map(Signal::gates));
        while let Some(gate) = due.pop() {
            if !std::mem::replace(&mut is_live[gate as usize], true) {
                self.circuit.gate(gate).operands(|operand| due.push(operand));
                due.extend(self.register(gate).into_iter().flat_map(|register| register.next.gates()));
            }
        }
        self.registers.iter().filter(|register| is_live[register.gate as usize]).collect()
    }
}
