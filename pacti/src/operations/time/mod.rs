//! The operations on contracts and systems over time.

mod clauses;
mod compliance;
mod compose;
mod dead_ends;
mod evidence;
mod join;
mod margins;
mod quotient;
mod ranges;
mod verify;

use pacti_core::Budget;
use pacti_system::{Design, Library, TimedAlgebra};

pub(crate) use compose::{compose, keeping_delayed, round};
pub(crate) use dead_ends::{check_contract, implementability, require_first_step};
pub(crate) use join::{conjoin, merge};
pub(crate) use quotient::quotient;
pub(crate) use ranges::bounds;
pub use ranges::{BoundsOverTime, RangeEnd, RangeOverTime};
pub use verify::Invariant;
pub(crate) use verify::verify;

use crate::backend::PortsOnly;

/// What lowers the definitions of `design` over time.
pub(crate) fn library<'d>(design: &'d Design, budget: &Budget) -> Library<'d, PortsOnly> {
    Library::new(design, budget).over_time(TimedAlgebra { compose: compose::defined, quotient: quotient::defined })
}
