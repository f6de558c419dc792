//! Linear constraints in Z3, straight from the parser's tree, so that no theory's code has a part in the verdict.

use std::fmt::Display;

use pacti_core::syntax::{Comparison, Expr, Node, Scope, parse_constraint, parse_expression};
use pacti_core::{Behaviour, Rational, Var};
use z3::ast::{Ast, Bool, Real};
use z3::{SatResult, Solver};

pub(super) fn constant(number: &Rational) -> Real {
    Real::from_rational_str(&number.numerator().to_string(), &number.denominator().to_string()).unwrap()
}

fn number(expr: &Expr) -> Real {
    let operands: Vec<Real> = expr.operands().map(number).collect();
    match &expr.node {
        Node::Number(value) => constant(value),
        Node::Var(var) => Real::new_const(var.name()),
        Node::Neg(_) => -&operands[0],
        Node::Sum(_) => Real::add(&operands),
        Node::Product(_) => Real::mul(&operands),
        Node::Abs(_) => operands[0].lt(constant(&Rational::ZERO)).ite(&-&operands[0], &operands[0]),
        Node::Min(_) => operands.into_iter().reduce(|a, b| a.lt(&b).ite(&a, &b)).unwrap(),
        Node::Max(_) => operands.into_iter().reduce(|a, b| a.lt(&b).ite(&b, &a)).unwrap(),
        other => panic!("{other:?} is not linear"),
    }
}

fn formula(expr: &Expr) -> Bool {
    let operands = || expr.operands().map(formula).collect::<Vec<_>>();
    match &expr.node {
        Node::Bool(truth) => Bool::from_bool(*truth),
        Node::Not(inner) => !formula(inner),
        Node::And(_) => Bool::and(&operands()),
        Node::Or(_) => Bool::or(&operands()),
        Node::Implies(condition, consequence) => formula(condition).implies(formula(consequence)),
        Node::Compare(left, comparison, right) => match (number(left), comparison, number(right)) {
            (left, Comparison::Less, right) | (right, Comparison::Greater, left) => left.lt(right),
            (left, Comparison::AtMost, right) | (right, Comparison::AtLeast, left) => left.le(right),
            (left, Comparison::Equal, right) => left.eq(right),
            (left, Comparison::Unequal, right) => !left.eq(right),
        },
        other => panic!("{other:?} is not a linear constraint"),
    }
}

pub(super) fn value(text: &str) -> Real {
    number(&parse_expression(text, &Scope::open()).unwrap())
}

/// The conjunction of constraints, or of terms as they print.
pub(super) fn all(texts: &[impl Display]) -> Bool {
    let read = |text: String| formula(&parse_constraint(&text, &Scope::open()).unwrap());
    Bool::and(&texts.iter().map(|text| read(text.to_string())).collect::<Vec<_>>())
}

pub(super) fn at(point: &Behaviour) -> Bool {
    all(&point.iter().map(|(var, value)| format!("{var} = {value}")).collect::<Vec<_>>())
}

pub(super) fn forall(vars: &[Var], body: &Bool) -> Bool {
    let bound: Vec<Real> = vars.iter().map(|var| Real::new_const(var.name())).collect();
    z3::ast::forall_const(&bound.iter().map(|var| var as &dyn Ast).collect::<Vec<_>>(), &[], body)
}

pub(super) fn possible(claims: &[&Bool]) -> bool {
    let solver = Solver::new();
    claims.iter().for_each(|claim| solver.assert(*claim));
    let verdict = solver.check();
    assert_ne!(verdict, SatResult::Unknown, "{solver}");
    verdict == SatResult::Sat
}

pub(super) fn implies(premises: &[&Bool], goal: &Bool) -> bool {
    !possible(&[premises, &[&!goal]].concat())
}

/// Whether each point of `region` is one of `source`, for some values of `hidden`.
pub(super) fn within_shadow(region: &[&Bool], source: &Bool, hidden: &[Var]) -> bool {
    !possible(&[region, &[&forall(hidden, &!source)]].concat())
}

pub(super) fn is_minimal(terms: &[impl Display], context: &Bool) -> bool {
    (0..terms.len()).all(|at| !implies(&[context, &all(&terms[..at]), &all(&terms[at + 1..])], &all(&terms[at..=at])))
}
