//! Assume-guarantee contracts and their algebra, over any theory of constraints.

mod algebra;
mod behaviour;
mod budget;
mod contract;
mod failure;
#[cfg(feature = "proptest")]
pub mod laws;
pub mod number;
mod subset;
pub mod syntax;
pub mod theory;
mod var;

pub use algebra::{Approximation, Assembly, Choice, Derived, Rounded, Verdict, Verification};
pub use behaviour::{Behaviour, Value};
pub use budget::{Budget, Undecided};
pub use contract::{Contract, ParseError};
pub use failure::{Circularity, Cited, Conflict, Failure, InterfaceError, Operand, Role, Violation};
pub use number::Rational;
pub use theory::{Term, Theory};
pub use var::{Sort, Var};
