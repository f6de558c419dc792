use super::{Expr, Scope, SyntaxError, SyntaxErrorKind};

/// Parses a constraint: something that is true or false.
pub fn parse_constraint(text: &str, _scope: &Scope) -> Result<Expr, SyntaxError> {
    Err(SyntaxError::new(SyntaxErrorKind::Invalid, 0..text.len(), "the parser is not built yet"))
}

/// Parses an arithmetic expression.
pub fn parse_expression(text: &str, scope: &Scope) -> Result<Expr, SyntaxError> {
    parse_constraint(text, scope)
}
