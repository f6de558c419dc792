//! Answering questions about the flat terms of a netlist by their structure, in any theory.
//!
//! A general solver sees a thousand loads on a rail as one problem with a thousand case splits. Seen as a netlist, it
//! is a sum of a thousand small problems. A [`Query`] finds that out from the terms alone:
//!
//! 1. Ranges are handed on from term to term, and the cases that they settle are fixed (`propagate`).
//! 2. A behaviour is guessed at the bound that the ranges give. If there is one, the bound is exact (`witness`).
//! 3. Otherwise the objective is moved upstream through sums and gains (`upstream`), groups that share nothing or
//!    little are solved apart, and a mode or the argument of a table is split into its cases (`groups`).
//! 4. What is left goes to the theory's own solver: a small part of the question, or after a counted amount of work
//!    all of it.
//!
//! All of it is exact, so the structure decides only how long an answer takes.
//!
//! This module is for the theories of this project, and is no part of the crate's stable interface.

mod cone;
mod corners;
mod direct;
mod fact;
mod groups;
mod interval;
mod known;
mod maximize;
mod mix;
mod narrow;
mod nearby;
mod propagate;
mod query;
mod ranges;
mod route;
mod satisfy;
mod search;
mod shape;
mod stuck;
mod sum;
mod trace;
mod upstream;
mod witness;

pub use crate::subset::{Pruned, prune};
pub use cone::Cone;
pub use direct::Direct;
pub(crate) use known::KnownRanges;
pub use query::Query;
pub use route::{Shortcuts, complete_optima, entails, follows, satisfiable, satisfy};
pub use shape::{are_many, meet_in_a_hub};
pub use stuck::{stuck_input, stuck_input_by_projection};
pub use trace::{Trace, Traced};
