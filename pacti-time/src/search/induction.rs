//! The step of an induction: after some late steps in a row that pass, the next cannot fail.

use super::Knowledge;
use crate::Reasoner;
use crate::circuit::{Allowance, Atom, Bit, Prover, Stop};
use crate::machine::{Run, Start};

pub(super) struct Induction {
    run: Run,
    /// It requires that the first `depth` steps pass, and that they meet the first `lemmas` lemmas.
    prover: Prover,
    depth: usize,
    lemmas: usize,
    is_proved: bool,
    /// How many of the lemmas have been tried at the step that fails.
    recalled: usize,
}

impl Induction {
    pub(super) fn new(reasoner: &Reasoner) -> Self {
        Self {
            run: Run::new(Start::Late),
            prover: Prover::new(reasoner),
            depth: 0,
            lemmas: 0,
            is_proved: false,
            recalled: 0,
        }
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
        while self.depth <= deepest && !self.run.is_full() {
            if self.depth > 0 || known.machine.registers.len() <= 1 {
                let fails = self.run.bit(known.machine, self.depth, known.machine.fails);
                self.recall(known, fails, share)?;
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

    /// Notes each simple lemma that still holds at a step that `fails` after one that passes. Most do, and with them the
    /// simplex can bound a sum, where the search would go through the cases of all its terms together.
    fn recall(&mut self, known: &Knowledge, fails: Bit, share: &Allowance) -> Result<(), Stop> {
        while let Some(lemma) = known.lemmas.get(self.recalled).filter(|_| self.depth == 1) {
            if lemma.state.as_ref().is_some_and(|atoms| matches!(atoms[..], [Atom::Row(_)])) {
                let holds = self.run.bit(known.machine, self.depth, lemma.holds);
                if !self.prover.solve(&self.run.circuit, &[!holds, fails], share)? {
                    self.prover.require_any(&self.run.circuit, [!fails, holds]);
                }
            }
            self.recalled += 1;
        }
        Ok(())
    }
}
