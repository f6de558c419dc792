//! Whether a system meets a specification at all steps.

use pacti_core::syntax::Expr;
use pacti_core::time::TimedContract;
use pacti_core::{Budget, Failure, Violation};

use crate::machine::Machine;
use crate::search::{Knowledge, Outcome, confirm, plain_induction, search, work_limit};
use crate::trace::Failing;
use crate::{Reasoner, System};

/// Why no run fails.
///
/// A step *passes* if the specification's assumptions hold at it and nothing fails. No run fails in its first
/// `from + depth` steps, and the invariant holds at those of them that pass, from step `from` on. And after `depth` steps
/// in a row from step `from` on that pass and meet the invariant, the next does not fail, and meets it if it passes.
#[derive(Debug, Clone)]
pub struct Proof {
    /// Constraints over the wires and the [definitions](System::apart), which may look back.
    pub invariant: Vec<Expr>,
    /// The step from which the invariant is claimed.
    pub from: usize,
    /// How many steps the induction assumes.
    pub depth: usize,
}

/// The result of [`System::verify`].
#[derive(Debug, Clone)]
pub enum Verification {
    /// No run fails.
    Holds(Proof),
    /// A shortest run that fails. It cites a conjunct.
    Fails(Box<Violation>),
}

impl System {
    /// Whether no run of the parts fails under `specification`.
    pub fn verify(
        &self,
        specification: &TimedContract,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Verification, Failure> {
        TimedContract::check_wiring(&self.parts, Some(specification))?;
        let contracts = self.apart(Some(specification));
        if let Some(proof) = crate::groups::prove(&contracts, reasoner, budget)? {
            return Ok(Verification::Holds(proof));
        }
        let mut machine = Machine::new(&contracts.iter().collect::<Vec<_>>(), &[], reasoner, budget)?;
        if let Some(argument) = plain_induction(&machine, reasoner, budget).map_err(|reason| reason.after(0))? {
            return Ok(Verification::Holds(argument.to_proof()));
        }
        let mut known = Knowledge { machine: &mut machine, reasoner, lemmas: Vec::new() };
        match search(&mut known, work_limit(budget), budget)? {
            Outcome::Holds(argument) => {
                confirm(&machine, &argument, &[], reasoner, budget)?;
                Ok(Verification::Holds(argument.to_proof()))
            }
            Outcome::Fails(unrolling) => {
                let failing = Failing { system: self, specification, machine: &machine, unrolling: *unrolling };
                Ok(Verification::Fails(failing.explain(budget)?))
            }
        }
    }
}
