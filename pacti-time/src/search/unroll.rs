//! Looking for a failure at each step in turn, on one solver. The first that is found is therefore a shortest.

use crate::Reasoner;
use crate::circuit::{Allowance, Bit, Prover, Stop};
use crate::machine::{Machine, Run, Start};

/// What making a signal counts for. A step whose signals are all constant costs the solver nothing.
const WORK_OF_A_SIGNAL: u64 = 5;

pub(crate) struct Unrolling {
    pub(crate) run: Run,
    /// It requires that each of the safe steps passes.
    pub(crate) prover: Prover,
    safe_steps: usize,
    has_ended: bool,
}

impl Unrolling {
    pub(crate) fn new(reasoner: &Reasoner) -> Self {
        Self { run: Run::new(Start::First), prover: Prover::new(reasoner), safe_steps: 0, has_ended: false }
    }

    /// How many steps no run fails in.
    pub(crate) fn safe_steps(&self) -> usize {
        self.safe_steps
    }

    /// A number of steps that no run passes all of, if one has been found.
    pub(crate) fn end(&self) -> Option<usize> {
        self.has_ended.then_some(self.safe_steps)
    }

    /// Whether a run fails in its first `steps` steps. If so, the prover has a model of it.
    pub(crate) fn advance(&mut self, machine: &Machine, steps: usize, share: &Allowance) -> Result<bool, Stop> {
        while self.safe_steps < steps && !self.has_ended {
            if self.run.is_full() {
                return Err(Stop::Spent);
            }
            let signals = self.run.len();
            let fails = self.fails(machine);
            share.spend(WORK_OF_A_SIGNAL * (self.run.len() - signals) as u64);
            if self.prover.solve(&self.run.circuit, &[fails], share)? {
                return Ok(true);
            }
            // With nothing to blame, it is the earlier steps that cannot all pass.
            self.has_ended = self.prover.blamed().is_empty();
            if !self.has_ended {
                let passes = self.run.bit(machine, self.safe_steps, machine.passes);
                self.prover.require(&self.run.circuit, passes);
                self.safe_steps += 1;
            }
        }
        Ok(false)
    }

    /// That the step after the safe ones fails.
    pub(crate) fn fails(&mut self, machine: &Machine) -> Bit {
        self.run.bit(machine, self.safe_steps, machine.fails)
    }
}
