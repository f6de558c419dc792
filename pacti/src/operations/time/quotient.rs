//! The contract of the part that a system over time lacks.

use pacti_core::time::TimedContract;
use pacti_core::{Budget, Undecided, Var};
use pacti_system::{Netlist, TimedResult};

use crate::backend::{PortsOnly, TimedSystem};
use crate::model::{Error, Options};
use crate::operations::Derived;

fn no_method() -> Undecided {
    Undecided::Unknown("a system over time can be checked against a specification, and has no quotient".to_owned())
}

/// The contract of what the parts of `system` need beside them to meet its specification.
pub(crate) fn quotient(_system: &TimedSystem, _added: &[&str], _options: &Options) -> Result<Derived, Error> {
    Err(no_method().into())
}

/// A contract that a design defines by `quotient`.
pub(super) fn defined(_known: &Netlist<PortsOnly>, _top: &TimedContract, _added: &[Var], _: &Budget) -> TimedResult {
    Err(no_method().into())
}
