//! Contracts over time: proofs for all steps, shortest traces, and the algebra.
//!
//! Use it through the crate `pacti`. The items here are for that crate, and are no part of the stable interface.

mod circuit;
mod compose;
mod groups;
mod machine;
mod quotient;
mod reasoner;
mod search;
mod system;
mod trace;
mod verify;
pub mod window;

pub use compose::{Composition, Rounded, round};
pub use quotient::{Hole, Quotient};
pub use reasoner::Reasoner;
pub use system::System;
pub use verify::{Proof, Verification};
