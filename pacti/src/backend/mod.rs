//! The dispatch to a theory, and the contract held in one.

mod cast;
mod contract;
mod from_design;
mod theory;

pub(crate) use cast::{Cast, Operands};
pub use contract::Contract;
pub(crate) use contract::{Label, Origin, Source, Typed, richest, suspects_in};
pub use theory::Theory;
pub(crate) use theory::{Backend, escalate, escalate_each, simplest, theories, within};
