//! Assume-guarantee contracts and their algebra, over any theory of constraints.
//!
//! The algebra never looks inside a term. It asks a [`Theory`] whether terms entail others, and what they say
//! or need once some variables are hidden. Written for polyhedra alone it could take shortcuts, but then each
//! new kind of constraint would need its own composition, quotient and proof of soundness.
//!
//! ```
//! use pacti_core::{Budget, Contract, Failure, Theory};
//!
//! /// Whether two parts together can stand in for a specification, in any theory.
//! fn meets<T: Theory>([first, second]: &[Contract<T>; 2], wanted: &Contract<T>) -> Result<bool, Failure> {
//!     let budget = Budget::default();
//!     Ok(first.compose(second, &[], &budget)?.contract().refines(wanted, &budget)?.holds())
//! }
//!
//! let parse = Contract::<pacti_poly::Poly>::parse;
//! let parts = [parse(&["i"], &["o"], &[], &["o <= i"])?, parse(&["o"], &["p"], &["o <= 1"], &["p <= o"])?];
//! assert!(meets(&parts, &parse(&["i"], &["p"], &["i <= 1"], &["p <= 1"])?)?);
//! assert!(!meets(&parts, &parse(&["i"], &["p"], &["i <= 2"], &["p <= 2"])?)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod behaviour;
mod budget;
mod cited_tree;
mod contract;
mod contract_text;
mod cuts;
mod failure;
#[cfg(feature = "proptest")]
pub mod laws;
mod modes;
pub mod number;
mod partition;
mod portable;
mod shown;
#[doc(hidden)]
pub mod structure;
#[doc(hidden)]
pub mod subset;
mod substitution;
pub mod syntax;
pub mod theory;
#[doc(hidden)]
pub mod time;
#[doc(hidden)]
pub mod units;
mod var;
mod written;

pub use algebra::{Approximation, Assembly, Choice, Derived, Rounded, Verdict, Verification};
pub use behaviour::{Behaviour, Value};
pub use budget::{Budget, Undecided};
pub use contract::{Contract, ParseError};
pub use failure::{Circularity, Cited, Conflict, Failure, InterfaceError, Operand, Role, Violation};
pub use modes::{Modes, ModesError};
pub use number::Rational;
pub use theory::{Term, Theory};
#[doc(inline)]
pub use units::{Unit, UnitError};
pub use var::{Sort, ValueError, Var};

// For Pacti's own crates. These are not part of the stable interface.
#[doc(hidden)]
pub use algebra::compliance;
#[doc(hidden)]
pub use failure::WorstCase;
#[doc(hidden)]
pub use partition::Partition;
#[doc(hidden)]
pub use portable::{Portable, Positions, Refusal};
#[doc(hidden)]
pub use shown::{show_amount, show_heading};
#[doc(hidden)]
pub use substitution::{Substitution, misfit};
#[doc(hidden)]
pub use written::Written;
