//! Which outputs of the whole are `delayed`. The wiring suggests them, and a proof decides.

use pacti_core::syntax::Expr;
use pacti_core::{Role, Theory, Undecided, Var};
use rustc_hash::FxHashSet;

use super::body::Body;
use super::steps::without_repeats;
use super::{Composer, Composition};
use crate::Verification;

impl Composer<'_> {
    /// The verified whole with as many `delayed` outputs as can be proved, if any can. Clears `is_tightest` if one
    /// may have been lost.
    pub(super) fn with_delayed<T: Theory>(
        &self,
        assumed: &Body,
        guarantees: &[Expr],
        lemmas: &[Expr],
        is_tightest: &mut bool,
    ) -> Result<Option<Composition>, Undecided> {
        let candidates: Vec<Var> = self.outputs.iter().filter(|wire| self.may_be_delayed(wire)).cloned().collect();
        if candidates.is_empty() {
            return Ok(None);
        }
        // A delayed guarantee is owed where the present assumptions fail, so it cannot lean on them.
        let guarantees = without_repeats::<T>(guarantees.to_vec(), &[], self.budget)?;
        let verified = |delayed: Vec<Var>| {
            let contract = self.contract(assumed, guarantees.clone(), delayed);
            match self.verify(&contract, lemmas) {
                Ok(Verification::Holds(proof)) => Ok(Some((contract, proof))),
                Ok(Verification::Fails(_)) => Ok(None),
                Err(failure) => Err(failure),
            }
        };

        // `delayed` is for all guarantees about an output, and one of them may rest on a part that reacts at once.
        let mut best = None;
        if candidates.len() > 1 {
            best = verified(candidates.clone()).ok().flatten();
            self.budget.check()?;
        }
        if best.is_none() {
            let mut proved = Vec::new();
            for wire in candidates {
                match verified([&proved[..], std::slice::from_ref(&wire)].concat()) {
                    Ok(Some(found)) => {
                        best = Some(found);
                        proved.push(wire);
                    }
                    Ok(None) => *is_tightest &= !self.is_marked(&wire),
                    Err(_) => *is_tightest = false,
                }
                self.budget.check()?;
            }
        }
        Ok(best.map(|(contract, proof)| Composition { contract, is_tightest: *is_tightest, proof }))
    }

    fn is_marked(&self, wire: &Var) -> bool {
        self.drivers.get(wire).is_some_and(|&driver| self.parts[driver].delayed().contains(wire))
    }

    /// Whether `output` is delayed in its part, or is fed by a delayed wire and within a step by no input.
    fn may_be_delayed(&self, output: &Var) -> bool {
        let is_input = |wire: &&Var| !self.drivers.contains_key(*wire);
        !self.sources(output, true).iter().any(is_input)
            && self.sources(output, false).iter().any(|wire| self.is_marked(wire))
    }

    /// `output` and the wires that guarantees tie it to upstream, as far as an input or a delayed wire.
    fn sources<'w>(&'w self, output: &'w Var, present_only: bool) -> FxHashSet<&'w Var> {
        let mut found = FxHashSet::from_iter([output]);
        let mut pending = vec![output];
        while let Some(wire) = pending.pop() {
            let Some(&driver) = self.drivers.get(wire).filter(|_| !self.is_marked(wire)) else { continue };
            let part = &self.parts[driver];
            for guarantee in part.conjuncts(Role::Guarantee) {
                let read = part.ports_read(&guarantee.tree, present_only);
                if read.contains(&wire) {
                    pending.extend(read.into_iter().filter(|port| found.insert(port)));
                }
            }
        }
        found
    }
}
