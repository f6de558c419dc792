//! Whether a system meets a specification at all steps.

use pacti_core::syntax::Expr;
use pacti_core::time::TimedContract;
use pacti_core::{Budget, Failure, Undecided, Violation};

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
        budget.check()?;
        let _ = (reasoner.new_solver, reasoner.satisfy, reasoner.entails, reasoner.has_integers, self.operand(0));
        Err(Undecided::Unknown("no method over time applies".to_owned()).into())
    }
}
