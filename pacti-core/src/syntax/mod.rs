//! The one grammar of constraints, shared by all theories.

mod error;
mod expr;
mod parser;
mod scope;

pub use error::{SyntaxError, SyntaxErrorKind};
pub use expr::{Comparison, Expr, Node, Span};
pub use parser::{parse_constraint, parse_expression};
pub use scope::{Meaning, Scope};
