//! From formulas back to the parser's tree: the inverse of [`lower`](crate::lower).

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::theory::Notation;
use pacti_core::{Rational, Term, Var};

use crate::constraint::Constraint;
use crate::formula::{Connective, Formula, Relation};
use crate::polynomial::{Factor, Function, Monomial, Polynomial};

/// The tree of the exact text of `term`, solved for `subjects`.
pub(crate) fn as_printed(term: &Constraint, subjects: &[Var]) -> Expr {
    let shown = term.as_shown(subjects);
    match shown.printer(subjects, Notation::Exact).as_implication(shown.formula()) {
        Some((condition, consequence)) => {
            Node::Implies(formula(&condition).into(), formula(&consequence).into()).into()
        }
        None => formula(shown.formula()),
    }
}

pub(crate) fn formula(lowered: &Formula) -> Expr {
    match lowered {
        Formula::Flag(var, true) => Node::Var(var.clone()).into(),
        Formula::Flag(var, false) => Node::Not(Box::new(Node::Var(var.clone()).into())).into(),
        Formula::Compare(difference, relation) => {
            let comparison = match relation {
                Relation::AtMost => Comparison::AtMost,
                Relation::Less => Comparison::Less,
                Relation::Equal => Comparison::Equal,
                Relation::Unequal => Comparison::Unequal,
            };
            let right = Node::Number(-difference.constant());
            Expr::compare(sum(difference, Rational::ZERO), comparison, right.into())
        }
        Formula::Join(Connective::And, parts) => Expr::all(parts.iter().map(formula)),
        Formula::Join(Connective::Or, parts) => Expr::any(parts.iter().map(formula)),
    }
}

pub(crate) fn number(polynomial: &Polynomial) -> Expr {
    sum(polynomial, polynomial.constant())
}

/// `polynomial`, with `constant` in place of its own.
fn sum(polynomial: &Polynomial, constant: Rational) -> Expr {
    let summands = polynomial.varying().map(|(monomial, coefficient)| (coefficient.clone(), product(monomial)));
    Expr::weighted_sum(summands, constant)
}

fn product(monomial: &Monomial) -> Expr {
    let power = |(base, exponent): &(Factor, u32)| match exponent {
        1 => factor(base),
        _ => Node::Power(factor(base).into(), exponent.cast_signed()).into(),
    };
    let mut factors: Vec<Expr> = monomial.iter().map(power).collect();
    if factors.len() == 1 { factors.swap_remove(0) } else { Node::Product(factors).into() }
}

fn factor(factor: &Factor) -> Expr {
    let (function, arguments) = match factor {
        Factor::Var(var) => return Node::Var(var.clone()).into(),
        Factor::Apply(function, arguments) => (function, arguments),
    };
    let argument = |position: usize| Box::new(number(&arguments[position]));
    let one = || Box::new(Node::Number(Rational::ONE).into());
    let node = match function {
        Function::Group => return *argument(0),
        Function::Abs => Node::Abs(argument(0)),
        Function::Min => Node::Min(arguments.iter().map(number).collect()),
        Function::Max => Node::Max(arguments.iter().map(number).collect()),
        Function::Floor => Node::Div(argument(0), one()),
        Function::Div => Node::Div(argument(0), argument(1)),
        Function::Mod => Node::Mod(argument(0), argument(1)),
        Function::Recip => Node::Ratio(one(), argument(0)),
    };
    node.into()
}
