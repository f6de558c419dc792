//! Contracts over time, as data. The crate `pacti-time` reasons about them.
//!
//! They are here because the readers of designs, the checker of certificates and the theories all need them, and none
//! of those may know the others. This module is for Pacti's own crates, and is no part of the stable interface.

mod contract;
mod definitions;
mod join;
mod need;
mod read;
mod solver;
#[cfg(test)]
mod tests;

pub use contract::{Conjunct, Constraint, Definition, Tag, TimedContract, is_whole, present_vars, written_out};
pub use definitions::{DefinitionText, write_out};
pub use need::Need;
pub use read::{ContractText, Fault, Spot, parse_over_time, unit_over_time};
pub use solver::{Form, Literal, Peak, Solver};

/// How many past values a contract or a system may have to remember.
pub const MAX_STATE: usize = 1_000_000;
