//! The step of an induction: after some late steps in a row that pass, the next cannot fail.

use super::Knowledge;
use crate::Reasoner;
use crate::circuit::{Allowance, Prover, Stop};
use crate::machine::{Run, Start};

pub(super) struct Induction {
    run: Run,
    /// It requires that the first `depth` steps pass, and that they meet the first `lemmas` lemmas.
    prover: Prover,
    depth: usize,
    lemmas: usize,
    is_proved: bool,
}

impl Induction {
    pub(super) fn new(reasoner: &Reasoner) -> Self {
        Self { run: Run::new(Start::Late), prover: Prover::new(reasoner), depth: 0, lemmas: 0, is_proved: false }
    }

    /// How many steps it takes, if it holds.
    pub(super) fn proved_at(&self) -> Option<usize> {
        self.is_proved.then_some(self.depth)
    }

    /// Tries longer and longer inductions, of up to `deepest` steps.
    pub(super) fn advance(&mut self, known: &Knowledge, deepest: usize, share: &Allowance) -> Result<(), Stop> {
        if self.is_proved {
            return Ok(());
        }
        if known.lemmas.len() > self.lemmas {
            // New lemmas may allow a short induction, whose base is quicker to check.
            *self = Self { lemmas: known.lemmas.len(), ..Self::new(known.reasoner) };
        }
        while self.depth <= deepest {
            if self.depth > 0 || known.machine.registers.len() <= 1 {
                let fails = self.run.bit(known.machine, self.depth, known.machine.fails);
                self.is_proved = !self.prover.solve(&self.run.circuit, &[fails], share)?;
            }
            if self.is_proved {
                break;
            }
            // If it holds at one depth it holds at all greater ones, so deep inductions can skip some.
            for _ in 0..=self.depth / 8 {
                for holds in known.lemmas.iter().map(|lemma| lemma.holds).chain([known.machine.passes]) {
                    let holds = self.run.bit(known.machine, self.depth, holds);
                    self.prover.require(&self.run.circuit, holds);
                }
                self.depth += 1;
            }
        }
        Ok(())
    }
}
