//! Contracts over time: proofs for all steps, shortest traces, and the algebra.
//!
//! A system becomes one `machine`: a step as a `circuit`, with registers. The methods of the `search` put their
//! questions about it to an incremental solver, and the theory is asked only to confirm the proof that they end with.
//! They could ask the theory throughout, but it starts afresh for each question, and a proof takes thousands.
//!
//! ```
//! use pacti_core::syntax::Scope;
//! use pacti_core::time::ContractText;
//! use pacti_core::Budget;
//! use pacti_poly::{Union, incremental_solver};
//! use pacti_time::{Reasoner, System, Verification};
//!
//! let contract = |assumption, guarantee| {
//!     let ports = [vec!["x".into()], vec!["y".into()]];
//!     let constraints = [vec![(assumption, None)], vec![(guarantee, None)]];
//!     ContractText { ports, constraints, ..ContractText::default() }.parse(&Scope::default()).unwrap()
//! };
//! let mut system = System::default();
//! system.push("filter", contract("|x| <= 5", "y = 0.5*prev(y, 0) + x"));
//!
//! let reasoner = Reasoner::new::<Union>(incremental_solver);
//! let verify = |goal| system.verify(&contract("|x| <= 1", goal), &reasoner, &Budget::default());
//! assert!(matches!(verify("y <= 2")?, Verification::Holds(_)));
//! assert!(matches!(verify("y <= 1.9")?, Verification::Fails(violation) if violation.trace.len() == 5));
//! # Ok::<(), pacti_core::Failure>(())
//! ```
//!
//! Use it through the crate `pacti`. The items here are for that crate, and are no part of the stable interface.

mod circuit;
mod compliance;
mod compose;
mod dead_ends;
mod groups;
mod machine;
mod observe;
mod quotient;
mod ranges;
mod reasoner;
mod search;
mod system;
mod timeless;
mod trace;
mod verify;
pub mod window;

pub use compliance::{Duty, Findings};
pub use compose::{Composition, Rounded, round};
pub use dead_ends::{Division, ZeroDivisor, forced_dead_end};
pub use quotient::{Hole, Quotient};
pub use ranges::clauses::Effort;
pub use ranges::{End, Margin, Range};
pub use reasoner::Reasoner;
pub use system::System;
pub use verify::{Proof, Verification};
