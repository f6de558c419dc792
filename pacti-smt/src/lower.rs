//! From the parser's tree to formulas.

use pacti_core::syntax::{Comparison, Expr, Node, SyntaxError, SyntaxErrorKind};

use crate::constraint::{Constraint, as_written, with_readings};
use crate::divisors::Readings;
use crate::formula::{Formula, Relation};
use crate::polynomial::{Function, MAX_DEGREE, Polynomial};

/// The formula that says that `difference` compares so with zero.
pub(crate) fn comparison(difference: Polynomial, comparison: Comparison) -> Formula {
    match comparison {
        Comparison::Less => Formula::compare(difference, Relation::Less),
        Comparison::AtMost => Formula::compare(difference, Relation::AtMost),
        Comparison::Equal => Formula::compare(difference, Relation::Equal),
        Comparison::Unequal => Formula::compare(difference, Relation::Unequal),
        Comparison::AtLeast => Formula::compare(difference.negated(), Relation::AtMost),
        Comparison::Greater => Formula::compare(difference.negated(), Relation::Less),
    }
}

/// `base` to a power of either sign. None past the limit on degree.
pub(crate) fn power(base: Polynomial, exponent: i32) -> Option<Polynomial> {
    let allowed = base.degree().max(1).saturating_mul(exponent.unsigned_abs()) <= MAX_DEGREE;
    let base = if exponent < 0 { Polynomial::apply(Function::Recip, vec![base]) } else { base };
    allowed.then(|| Polynomial::product([(base, exponent.unsigned_abs())]))
}

pub(crate) fn degree_limit() -> String {
    format!("the degree of this passes the limit of {MAX_DEGREE}")
}

/// The conjuncts of `constraint`, in the order written.
pub(crate) fn conjuncts(constraint: &Expr) -> Result<Vec<Constraint>, SyntaxError> {
    match &constraint.node {
        Node::And(parts) => Ok(parts.iter().map(conjuncts).collect::<Result<Vec<_>, _>>()?.concat()),
        _ => {
            let formula = formula(constraint)?;
            Ok(match Readings::as_written(constraint)? {
                Some(readings) => with_readings(formula, readings),
                None => as_written(&[formula]),
            })
        }
    }
}

pub(crate) fn formula(expr: &Expr) -> Result<Formula, SyntaxError> {
    let each = |parts: &[Expr]| parts.iter().map(formula).collect::<Result<Vec<_>, _>>();
    Ok(match &expr.node {
        Node::Bool(value) => Formula::truth(*value),
        Node::Var(var) => Formula::Flag(var.clone(), true),
        Node::Compare(left, how, right) => comparison(number(left)?.minus(&number(right)?), *how),
        Node::Not(inner) => formula(inner)?.not(),
        Node::And(parts) => Formula::all(each(parts)?),
        Node::Or(parts) => Formula::any(each(parts)?),
        Node::Implies(condition, consequence) => Formula::any([formula(condition)?.not(), formula(consequence)?]),
        _ => return Err(SyntaxError::new(SyntaxErrorKind::Invalid, expr.span.clone(), "expected a constraint")),
    })
}

pub(crate) fn number(expr: &Expr) -> Result<Polynomial, SyntaxError> {
    let each = |parts: &[Expr]| parts.iter().map(number).collect::<Result<Vec<_>, _>>();
    let too_high = || SyntaxError::new(SyntaxErrorKind::Limit, expr.span.clone(), degree_limit());
    let value = match &expr.node {
        Node::Number(number) => number.clone().into(),
        Node::Var(var) => var.clone().into(),
        Node::Neg(inner) => number(inner)?.negated(),
        Node::Sum(parts) => Polynomial::sum(each(parts)?),
        Node::Product(parts) => Polynomial::product(each(parts)?.into_iter().map(|part| (part, 1))),
        Node::Ratio(above, below) => {
            Polynomial::product([(number(above)?, 1), (Polynomial::apply(Function::Recip, vec![number(below)?]), 1)])
        }
        Node::Power(base, exponent) => power(number(base)?, *exponent).ok_or_else(too_high)?,
        Node::Abs(inner) => Polynomial::apply(Function::Abs, vec![number(inner)?]),
        Node::Min(parts) => Polynomial::apply(Function::Min, each(parts)?),
        Node::Max(parts) => Polynomial::apply(Function::Max, each(parts)?),
        Node::Mod(dividend, divisor) => Polynomial::apply(Function::Mod, vec![number(dividend)?, number(divisor)?]),
        Node::Div(dividend, divisor) => Polynomial::apply(Function::Div, vec![number(dividend)?, number(divisor)?]),
        _ => return Err(SyntaxError::new(SyntaxErrorKind::Invalid, expr.span.clone(), "expected a number")),
    };
    if value.degree() > MAX_DEGREE { Err(too_high()) } else { Ok(value) }
}
