//! The contract of a whole system over time.

use pacti_core::{Budget, Undecided};
use pacti_system::{Netlist, TimedResult};

use crate::backend::{PortsOnly, TimedSystem};
use crate::model::{Error, Options};
use crate::operations::Derived;

fn no_method() -> Undecided {
    Undecided::Unknown("a system over time can be checked against a specification, and cannot be composed".to_owned())
}

/// The contract of the whole, whose outputs are the system's own and `keep`.
pub(crate) fn compose(_system: &TimedSystem, _keep: &[&str], _options: &Options) -> Result<Derived, Error> {
    Err(no_method().into())
}

/// The contract that a system stands for in a design.
pub(super) fn defined(_netlist: &Netlist<PortsOnly>, _budget: &Budget) -> TimedResult {
    Err(no_method().into())
}
