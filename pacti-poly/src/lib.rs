//! Exact polyhedra as a theory for assume-guarantee contracts.
//!
//! The linear programming is our own. A general solver spends far longer setting up than these small
//! programs take to solve, and accepts `x <= 0 and x >= 1e-8` within its tolerance. Here floating-point
//! arithmetic only proposes answers; each is proved before it counts.
//!
//! ```
//! use pacti_core::{Budget, Contract, Role, theory::Notation};
//! use pacti_poly::Poly;
//!
//! let source = Contract::<Poly>::parse(&["i"], &["o"], &["i <= 2"], &["o <= i"])?;
//! let load = Contract::<Poly>::parse(&["o"], &["p"], &["o <= 1"], &["3*p <= o"])?;
//! let system = source.compose(&load, &[], &Budget::default())?.into_contract();
//! assert_eq!(system.write(Role::Assumption, Notation::Exact), ["i <= 1"]);
//! assert_eq!(system.write(Role::Guarantee, Notation::Exact), ["3*p <= i"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod farkas;
mod flag;
mod incremental;
mod integer;
mod kernel;
mod linear;
mod lower;
mod optimize;
mod poly;
mod refine;
mod round;
mod scan;
mod space;
mod union;
mod write;

#[doc(hidden)]
pub use incremental::incremental_solver;
pub use integer::{IntegerError, IntegerOptimum, branch_and_bound};
pub use linear::{Linear, LinearExpr, Relation};
pub use lower::MAX_EXPANSION;
pub use poly::Poly;
/// For our own crates.
#[doc(hidden)]
pub use scan::scan;
pub use union::{Disjunction, PiecewiseExpr, Union};
