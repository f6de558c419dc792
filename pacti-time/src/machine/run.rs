//! A machine written out over some steps.

use pacti_core::time::Form;
use rustc_hash::FxHashMap;

use super::Machine;
use crate::circuit::{Bit, Circuit, Gate, Signal};

/// What the registers hold at the first step of a [`Run`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    /// It is step 0.
    First,
    /// It is any step from the horizon on, so they may hold anything, but for those that have settled.
    Late,
}

/// How many signals a run may have. With the solver's share of each, that is some hundreds of megabytes.
const MOST_SIGNALS: usize = 1_500_000;

/// The signals of a machine at each step, as gates of one circuit. Each is made when it is first asked for, so what
/// no question depends on costs nothing.
pub(crate) struct Run {
    pub(crate) circuit: Circuit,
    start: Start,
    /// For each step and each gate of the machine, the position of its signal.
    positions: FxHashMap<(usize, u32), u32>,
    signals: Vec<Signal>,
}

impl Run {
    pub(crate) fn new(start: Start) -> Self {
        Self { circuit: Circuit::new(), start, positions: FxHashMap::default(), signals: Vec::new() }
    }

    /// How many signals have been made.
    pub(crate) fn len(&self) -> usize {
        self.signals.len()
    }

    /// Whether it is too large to be given more steps.
    pub(crate) fn is_full(&self) -> bool {
        self.len() + self.circuit.len() > MOST_SIGNALS
    }

    pub(crate) fn bit(&mut self, machine: &Machine, step: usize, bit: Bit) -> Bit {
        self.make(machine, step, bit.index() as u32);
        self.made_bit(step, bit)
    }

    pub(crate) fn form(&mut self, machine: &Machine, step: usize, form: &Form) -> Form {
        form.unknowns().for_each(|gate| self.make(machine, step, gate));
        self.made_form(step, form)
    }

    pub(crate) fn signal(&mut self, machine: &Machine, step: usize, gate: u32) -> Signal {
        self.make(machine, step, gate);
        self.made(step, &machine.circuit.signal(gate))
    }

    /// The signal of `gate` at `step`, if anything has asked for it.
    pub(crate) fn get(&self, step: usize, gate: u32) -> Option<&Signal> {
        self.signals.get(*self.positions.get(&(step, gate))? as usize)
    }

    fn made_bit(&self, step: usize, bit: Bit) -> Bit {
        self.get(step, bit.index() as u32).map_or(Bit::FALSE, Signal::bit).is(!bit.is_negated())
    }

    fn made_form(&self, step: usize, form: &Form) -> Form {
        let zero = Form::default();
        form.substitute(|gate| self.get(step, gate).and_then(Signal::number).unwrap_or(&zero))
    }

    fn made(&self, step: usize, signal: &Signal) -> Signal {
        match signal {
            Signal::Bit(bit) => Signal::Bit(self.made_bit(step, *bit)),
            Signal::Number(form) => Signal::Number(self.made_form(step, form)),
        }
    }

    fn make(&mut self, machine: &Machine, step: usize, root: u32) {
        if self.get(step, root).is_some() {
            return;
        }
        let mut due = vec![(step, root)];
        while let Some(&(step, position)) = due.last() {
            if self.get(step, position).is_some() {
                due.pop();
            } else if let Some(signal) = self.try_to_make(machine, step, position, &mut due) {
                self.positions.insert((step, position), self.signals.len() as u32);
                self.signals.push(signal);
            }
        }
    }

    /// The signal of the gate at `position`, unless it has to wait for some that this adds to those `due`.
    fn try_to_make(
        &mut self,
        machine: &Machine,
        step: usize,
        position: u32,
        due: &mut Vec<(usize, u32)>,
    ) -> Option<Signal> {
        let before = due.len();
        let mut wait_for = |step, gate| due.extend(self.get(step, gate).is_none().then_some((step, gate)));
        let gate = &**machine.circuit.gate(position);

        // A gate that is just another signal: a register, or a choice whose condition is constant at this step.
        let same_as = match gate {
            Gate::Flag | Gate::Unknown => match machine.register(position).and_then(|it| machine.source_of(it, step)) {
                None => return Some(self.leaf(machine, position)),
                source => source,
            },
            Gate::If(condition, _) | Gate::Select([condition, ..]) => {
                wait_for(step, condition.index() as u32);
                let truth = self.get(step, condition.index() as u32).map(Signal::bit)?;
                let taken = usize::from(truth == Bit::FALSE);
                match gate {
                    Gate::If(_, branches) if truth.index() == 0 => {
                        Some((step, Signal::Number(branches[taken].clone())))
                    }
                    Gate::Select(bits) if truth.index() == 0 => Some((step, Signal::Bit(bits[1 + taken]))),
                    _ => None,
                }
            }
            _ => None,
        };
        match &same_as {
            Some((step, signal)) => signal.gates().for_each(|gate| wait_for(*step, gate)),
            None => gate.operands(|operand| wait_for(step, operand)),
        }
        if due.len() > before {
            return None;
        }
        if let Some((step, signal)) = same_as {
            return Some(self.made(step, &signal));
        }
        let Self { circuit, positions, signals, .. } = self;
        let operand = |gate: u32| &signals[positions[&(step, gate)] as usize];
        let zero = Form::default();
        Some(circuit.copy(
            gate,
            |bit| operand(bit.index() as u32).bit().is(!bit.is_negated()),
            |form| form.substitute(|gate| operand(gate).number().unwrap_or(&zero)),
        ))
    }

    /// A wire at any step, or a register at the first.
    fn leaf(&mut self, machine: &Machine, position: u32) -> Signal {
        let is_number = machine.circuit.gate(position).is_number();
        match (machine.register(position), self.start) {
            (Some(_), Start::First) if is_number => Signal::Number(Form::default()),
            (Some(_), Start::First) => Signal::Bit(Bit::FALSE),
            (Some(super::Register { settled: Some(value), .. }), Start::Late) => value.clone(),
            _ if is_number => Signal::Number(Form::unknown(self.circuit.unknown(machine.circuit.is_whole(position)))),
            _ => Signal::Bit(self.circuit.flag()),
        }
    }
}
