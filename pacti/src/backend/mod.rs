//! The dispatch to a theory, and the contract held in one.

mod attribution;
mod contract;
mod from_design;
mod theory;

pub(crate) use attribution::{Attribution, Operands};
pub use contract::Contract;
pub(crate) use contract::{Label, Provenance, Source, Typed, richest, suspects_in};
pub(crate) use theory::{Backend, escalate, escalate_each, simplest, theories, within};
