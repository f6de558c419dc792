//! The one grammar of constraints, shared by all theories.
//!
//! The parser resolves names, checks sorts and folds constants, and leaves it to each theory to say
//! which of the resulting [`Expr`]s it can hold.
//!
//! ```
//! use pacti_core::syntax::{Scope, parse_constraint};
//! use pacti_core::{Behaviour, Var};
//!
//! let vars = [Var::new("x"), Var::new("y")];
//! let constraint = parse_constraint("0 <= x < 1 => |y - 2x| ≤ 0.1", &Scope::new(&vars))?;
//! assert_eq!(constraint.holds(&Behaviour::from_iter([("x", 0), ("y", 1)])), Some(false));
//!
//! let error = parse_constraint("X <= 1", &Scope::new(&vars)).unwrap_err();
//! assert_eq!(error.to_string(), "`X` is not declared; did you mean `x`?");
//! # Ok::<(), pacti_core::syntax::SyntaxError>(())
//! ```

mod build;
mod choices;
mod clause;
mod constant;
mod dress;
mod error;
mod eval;
mod expr;
mod lexer;
mod measure;
mod names;
mod parser;
mod print;
mod scope;
mod suspect;
mod temporal;
#[cfg(test)]
mod tests;
mod unknown;
mod words;

pub use error::{SyntaxError, SyntaxErrorKind};
pub use expr::{Comparison, Expr, Node, Span};
pub use names::{KEYWORDS, is_name, nearest, why_not_a_name};
pub use parser::{evaluate, parse_constraint, parse_expression};
pub use scope::{Meaning, Scope};

pub(crate) use build::is_whole_given;
pub(crate) use dress::{Lines, margin_unit_of_terms};
pub(crate) use measure::infer_label;
pub(crate) use parser::{parse_any, parse_definition, parse_to_write_out, parse_unchecked};
pub(crate) use scope::Reading;

// For Pacti's own crates. These are not part of the stable interface.
#[doc(hidden)]
pub use clause::Clause;
#[doc(hidden)]
pub use constant::{Constant, Shared, evaluate_constant, expressions_in, list_items};
#[doc(hidden)]
pub use dress::{MarginUnit, dress_term, write_terms};
#[doc(hidden)]
pub use names::stem;
#[doc(hidden)]
pub use parser::{Repeat, expand_name, has_index, parse_clauses, parse_each, parse_measured, repeats};
#[doc(hidden)]
pub use suspect::{Suspect, suspects};
#[doc(hidden)]
pub use temporal::{Temporal, looks_back};
#[doc(hidden)]
pub use unknown::Symbolic;
#[doc(hidden)]
pub use words::{counting_names_in, names_in, round_numbers};

/// How deep brackets, signs, exponents, `not` and `=>` may nest.
pub const MAX_NESTING: usize = 100;
/// How many bits the large constants that one constraint computes, such as `9^9999`, may have in all.
pub const MAX_CONSTANT_BITS: usize = 1 << 20;
/// The highest power, of either sign, to which a variable may be raised. Nested powers multiply.
pub const MAX_POWER: usize = 1000;
/// How many operations `=` and `!=` between conditions, `if` and definitions may expand to in one static constraint.
pub const MAX_COPIES: usize = 100_000;
/// How many steps one function over time may span.
pub const MAX_LOOK_BACK: u32 = 100_000;
/// How many names, constraints or operands the ranges of one text may stand for.
pub const MAX_REPEATS: usize = 1_000_000;
