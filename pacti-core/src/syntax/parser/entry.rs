//! The ways into the parser, one for each kind of text.

use super::{Parsed, Parser};
use crate::syntax::choices::first_condition;
use crate::syntax::lexer::Token;
use crate::syntax::unknown::{Symbolic, is_of_unknowns};
use crate::syntax::{Constant, Expr, Node, Scope, SyntaxError};
use crate::{Rational, Unit, Var};

/// Parses a constraint: something that is true or false. One that ends in a `for` gives the `and` of all its turns.
pub fn parse_constraint(text: &str, scope: &Scope) -> Result<Expr, SyntaxError> {
    let mut parser = Parser::new(text, scope)?;
    if parser.clauses_ahead().is_none() {
        let tree = parser.whole()?;
        return parser.bare_formula(tree);
    }
    let mut turns = Vec::new();
    parser.each_constraint(&mut |parser, tree| parser.bare_formula(tree).map(|tree| turns.push(tree)))?;
    Ok(parser.build.connect(true, turns, 0..text.len()))
}

/// Parses an arithmetic expression. If it has a unit, the tree gives its value in that of its first variable's addend.
pub fn parse_expression(text: &str, scope: &Scope) -> Result<Expr, SyntaxError> {
    Ok(parse_measured(text, scope)?.0)
}

/// An arithmetic expression, and the unit that its value is in. This is for Pacti's own crates.
pub fn parse_measured(text: &str, scope: &Scope) -> Result<(Expr, Option<Unit>), SyntaxError> {
    let mut parser = Parser::new(text, scope)?;
    let tree = parser.whole()?;
    parser.measured(tree)
}

/// Parses a number or a condition.
pub(crate) fn parse_any(text: &str, scope: &Scope) -> Parsed {
    let mut parser = Parser::new(text, scope)?;
    let tree = parser.whole()?;
    match tree.is_formula() {
        _ if !parser.must_measure() => Ok(tree),
        true => parser.measure().formula(tree),
        false => Ok(parser.measure().number(tree)?.0),
    }
}

/// A number or a condition with its quantities and modes as they are written, for finding what it is.
pub(crate) fn parse_unchecked(text: &str, scope: &Scope) -> Parsed {
    Parser::new(text, scope)?.whole()
}

/// Parses the definition of the variable `defined`, which is over time.
pub(crate) fn parse_definition(text: &str, scope: &Scope, defined: &Var) -> Parsed {
    let mut parser = Parser::new(text, scope)?;
    let tree = parser.whole()?;
    let is_labelled = parser.is_labelled || !(defined.is_plain() || scope.is_bare());
    if is_labelled { parser.measure().definition(tree, defined) } else { Ok(tree) }
}

/// Parses a static definition, which has the unit or the modes of `like` if that is given. Its tree is checked, and
/// keeps its quantities and modes, since it is measured again as a part of each constraint that uses it.
pub(crate) fn parse_to_write_out(text: &str, scope: &Scope, like: Option<&Var>) -> Parsed {
    let mut parser = Parser::new(text, scope)?;
    let tree = parser.whole()?;
    match like.filter(|like| !like.is_plain()) {
        Some(like) => drop(parser.measure().definition(tree.clone(), like)?),
        None if parser.is_labelled => parser.measure().check(tree.clone())?,
        None => {}
    }
    Ok(tree)
}

/// The value of an arithmetic expression in numbers and the parameters of `scope`. It may have no unit but `%` or the
/// like, which is worked out.
///
/// ```
/// use pacti_core::syntax::{Scope, evaluate};
///
/// assert_eq!(evaluate("2^-3", &Scope::default())?.to_string(), "0.125");
/// # Ok::<(), pacti_core::syntax::SyntaxError>(())
/// ```
pub fn evaluate(text: &str, scope: &Scope) -> Result<Rational, SyntaxError> {
    let (tree, unit) = parse_measured(text, scope)?;
    let span = tree.span.clone();
    let number = value_of(tree)?;
    match unit {
        None => Ok(number),
        Some(unit) if unit.is_dimensionless() => Ok(number * unit.factor()),
        Some(unit) => Err(SyntaxError::invalid(span, format!("a plain number is needed here, but this is in {unit}"))),
    }
}

/// The value of a parameter that is not written as a list, although it may name one.
pub(in crate::syntax) fn constant(text: &str, scope: &Scope) -> Result<Constant, SyntaxError> {
    let mut parser = Parser::new(text, scope)?;
    if let Some(name) = parser.any_name()?
        && parser.token == Token::End
        && let Ok(Some(list @ Constant::List(_))) = scope.constant(&name)
    {
        return Ok(list.clone());
    }
    parser.seek(0)?;
    parser.takes_symbols = true;
    let written = parser.whole()?;
    if is_of_unknowns(&written, scope.unknowns()) {
        let (bare, unit) = parser.measured(written.clone())?;
        return Ok(Constant::Symbolic(Symbolic { written, bare, unit }.into()));
    }
    let (tree, unit) = parser.measured(written)?;
    Ok(Constant::new(value_of(tree)?, unit))
}

fn value_of(tree: Expr) -> Result<Rational, SyntaxError> {
    if let Node::Number(number) = tree.node {
        return Ok(number);
    }
    let names: Vec<_> = tree.vars().into_iter().map(Var::name).collect();
    let message = format!("a constant is needed here, but this depends on `{}`", names.join("`, `"));
    Err(SyntaxError::invalid(tree.span.clone(), message))
}

impl Parser<'_> {
    /// `tree` as a bare number, and the unit that its value is in.
    fn measured(&mut self, tree: Expr) -> Result<(Expr, Option<Unit>), SyntaxError> {
        let number = self.build.numeric(tree)?;
        let (number, unit) = if self.must_measure() { self.measure().number(number)? } else { (number, None) };
        match first_condition(&number).filter(|_| self.build.has_choice && self.build.is_static()) {
            Some(condition) => {
                let message = "an `if` that depends on a variable can stand only in a constraint";
                Err(SyntaxError::invalid(condition.span.clone(), message))
            }
            None => Ok((number, unit)),
        }
    }
}
