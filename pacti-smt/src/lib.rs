//! Contracts over reals, integers and Booleans, nonlinear terms included.
//!
//! Z3 decides, but it does not own the terms. Its terms are tied to a thread, and its eliminations stall on
//! products and come out as one unreadable formula. So [`Constraint`] is a plain value, and Z3 is asked one
//! question at a time: hidden variables go by the cheapest exact method that applies, egg makes the result
//! short, and Z3 confirms it. What cannot be decided in time is [`Undecided`](pacti_core::Undecided).
//!
//! ```
//! use pacti_core::theory::Notation;
//! use pacti_core::{Budget, Contract, Role};
//! use pacti_smt::Smt;
//!
//! let source = Contract::<Smt>::parse(&["v", "i"], &["p"], &[], &["p = v*i"])?;
//! let sink = Contract::<Smt>::parse(&["p"], &["heat"], &["p <= 10"], &["heat <= 2*p"])?;
//! let both = source.compose(&sink, &[], &Budget::default())?.into_contract();
//! assert_eq!(both.write(Role::Assumption, Notation::Exact), ["i*v <= 10"]);
//! assert_eq!(both.write(Role::Guarantee, Notation::Exact), ["heat <= 2*i*v"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Every function is total: `x/0` and `div(n, 0)` are zero, and `mod(n, 0)` is `n`.
//! [`Smt::zero_divisors`] finds where that matters.
//!
//! The crate links Z3 5.3 or later. `Z3_LIBRARY_PATH_OVERRIDE` names its directory if pkg-config does not know
//! it, and the `z3` crate's feature `vendored` builds it from source.

mod breach;
mod constraint;
mod direct;
mod divisors;
mod eliminate;
mod formula;
mod kernel;
mod lower;
mod optimize;
mod polynomial;
mod print;
mod raise;
mod round;
mod search;
mod simplify;
pub mod smtlib;
mod solver;
mod theory;
mod unfold;
mod witness;

pub use constraint::Constraint;
pub use optimize::Objective;
pub use theory::Smt;
