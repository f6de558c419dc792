//! Easing a term by a tolerance.
//!
//! Negations are first pushed down to the comparisons, so that moving each bound out can only make the term easier
//! to meet. Two kinds of comparison stay exact. Integers count or name a mode, and have no error of measurement.
//! And `!=` would hold everywhere once eased, which would switch off the conclusion of `mode = 1 => …`.

use std::cmp::Ordering;

use pacti_core::syntax::{Comparison, Expr, Node, Scope, parse_constraint};
use pacti_core::{Rational, Sort, Term, Var};
use pacti_poly::{Linear, LinearExpr, Relation};
use rustc_hash::FxHashSet;

use crate::model::Error;

fn made(node: Node) -> Expr {
    Expr { node, span: 0..0 }
}

fn joined(all: bool, mut parts: Vec<Expr>) -> Expr {
    if parts.len() == 1 { parts.swap_remove(0) } else { made(if all { Node::And(parts) } else { Node::Or(parts) }) }
}

fn compared(left: &Expr, comparison: Comparison, right: &Expr) -> Expr {
    made(Node::Compare(left.clone().into(), comparison, right.clone().into()))
}

/// `term` in the units in which it is cited, as `and` and `or` of `<`, `<=`, `!=`, Booleans and their negations.
pub(super) fn normal_form(term: &impl Term, outputs: &[Var]) -> Result<Expr, Error> {
    let text = term.as_shown(outputs).to_string();
    let parsed = parse_constraint(&text, &Scope::new(term.vars())).map_err(|error| Error::syntax(&text, &error))?;
    Ok(normal(&parsed, true))
}

/// The formula that holds when `expr` is `wanted`.
fn normal(expr: &Expr, wanted: bool) -> Expr {
    let each = || expr.operands().map(|part| normal(part, wanted)).collect();
    match &expr.node {
        Node::Bool(truth) => made(Node::Bool(*truth == wanted)),
        Node::Not(operand) => normal(operand, !wanted),
        Node::And(_) => joined(wanted, each()),
        Node::Or(_) => joined(!wanted, each()),
        Node::Implies(premise, conclusion) => {
            joined(!wanted, vec![normal(premise, !wanted), normal(conclusion, wanted)])
        }
        Node::Compare(left, comparison, right) => {
            let accepted = [Ordering::Less, Ordering::Equal, Ordering::Greater];
            let [below, on, above] = accepted.map(|ordering| comparison.accepts(ordering) == wanted);
            let bound = if on { Comparison::AtMost } else { Comparison::Less };
            match (below, above) {
                (true, true) => compared(left, Comparison::Unequal, right),
                (true, false) => compared(left, bound, right),
                (false, true) => compared(right, bound, left),
                (false, false) => joined(true, vec![compared(left, bound, right), compared(right, bound, left)]),
            }
        }
        _ if wanted => expr.clone(),
        _ => made(Node::Not(expr.clone().into())),
    }
}

/// A [normal form](normal_form) with each bound moved out by `tolerance`, but for those over variables that `stays` accepts.
pub(super) fn eased(normal: &Expr, tolerance: &Rational, stays: &dyn Fn(&[&Var]) -> bool) -> Expr {
    let (mut strict, mut pending) = (FxHashSet::default(), vec![normal]);
    while let Some(expr) = pending.pop() {
        match &expr.node {
            Node::Compare(low, Comparison::Less, high) => strict.extend(below(low, high)),
            _ => pending.extend(expr.operands().filter(|operand| operand.is_formula())),
        }
    }
    moved(normal, tolerance, &strict, stays)
}

fn below(low: &Expr, high: &Expr) -> Option<Linear> {
    Some(Linear::new(LinearExpr::try_from(low).ok()? - LinearExpr::try_from(high).ok()?, Relation::Less))
}

/// `strict` has the term's strict linear bounds. Two that face each other are a `!=` that was multiplied out.
fn moved(expr: &Expr, tolerance: &Rational, strict: &FxHashSet<Linear>, stays: &dyn Fn(&[&Var]) -> bool) -> Expr {
    let each = || expr.operands().map(|part| moved(part, tolerance, strict, stays)).collect();
    match &expr.node {
        Node::And(_) => joined(true, each()),
        Node::Or(_) => joined(false, each()),
        Node::Compare(_, comparison, _) if *comparison == Comparison::Unequal || stays(&expr.vars()) => expr.clone(),
        Node::Compare(low, Comparison::Less, high) if below(high, low).is_some_and(|far| strict.contains(&far)) => {
            expr.clone()
        }
        Node::Compare(low, comparison, high) if expr.vars().iter().any(|var| var.sort() == Sort::Real) => {
            let high = match high.constant() {
                Some(bound) => Node::Number(bound + tolerance),
                None => Node::Sum(vec![(**high).clone(), made(Node::Number(tolerance.clone()))]),
            };
            compared(low, *comparison, &made(high))
        }
        _ => expr.clone(),
    }
}
