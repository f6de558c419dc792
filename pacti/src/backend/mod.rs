//! The dispatch to a theory, and the contract held in one.

mod attribution;
mod choice;
mod contract;
mod from_design;
mod least;
mod theory;
mod timed;
mod units;

pub(crate) use attribution::{Attribution, Operands};
pub(crate) use choice::{each_in_simplest, in_simplest, in_simplest_for_design, simplest, simplest_for_design, within};
pub use contract::{Contract, Declarations};
pub(crate) use contract::{Draft, Label, Provenance, Requirement, Source, Typed, expanded, is_range, suspects_in};
pub(crate) use least::{needs, richest};
pub(crate) use theory::{Backend, Richest, theories};
pub(crate) use timed::{PortsOnly, Timed, TimedSystem};
pub(crate) use units::{Converted, Wires};
