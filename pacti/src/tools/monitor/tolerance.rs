//! Easing a term by a tolerance.
//!
//! Negations are first pushed down to the comparisons, so that moving each bound out can only make the term easier
//! to meet. Two kinds of comparison stay exact. Integers and modes have no error of measurement.
//! And `!=` would hold everywhere once eased, which would switch off the conclusion of `mode = 1 => …`.

use std::cmp::Ordering;

use pacti_core::syntax::{Comparison, Constant, Expr, Node, Scope, Temporal, evaluate_constant};
use pacti_core::{Modes, Rational, Sort, Term, Unit, Var};
use pacti_poly::{Linear, Relation};
use rustc_hash::FxHashSet;

use super::formula::linear_difference;
use crate::model::Error;

/// The tolerance that `text` gives. That is in the unit of each term, so a quantity needs all `wires` to have one unit.
pub(super) fn read<'a>(text: &str, wires: impl Iterator<Item = &'a Var>) -> Result<Rational, Error> {
    let refusal = |cause: &str| Error::invalid(format!("the tolerance cannot be `{text}`, since {cause}"));
    let measured = wires.filter(|wire| wire.sort() == Sort::Real && wire.modes().is_none());
    let mut units = measured.map(|wire| wire.unit().map(Unit::difference));
    let unit = units.next().flatten();
    let has_one_unit = units.all(|other| other == unit);
    match evaluate_constant(text, &Scope::default()) {
        Ok(Constant::Number(number)) => return Ok(number),
        Ok(Constant::Quantity(quantity)) if quantity.unit.has_offset() => {
            return Err(refusal("that is a point on a scale; give a difference, as in `K` or `dB`"));
        }
        _ if !has_one_unit => {
            return Err(refusal("the variables are in several units; give a plain number, in the unit of each term"));
        }
        // `5 %` would be taken for 0.05, where a share of each value is likely meant.
        Ok(Constant::Quantity(_)) if unit.is_none() => {
            return Err(refusal("the variables have no unit, and a tolerance is not relative; give a plain number"));
        }
        _ => {}
    }
    let tolerance = Var::new("tolerance").with_unit(unit.unwrap_or_else(Unit::one));
    let value = tolerance.read(text).map_err(|cause| Error::invalid(cause.to_string()))?;
    value.number().cloned().ok_or_else(|| refusal("that is no number"))
}

fn joined(all: bool, parts: Vec<Expr>) -> Expr {
    if all { Expr::all(parts) } else { Expr::any(parts) }
}

fn compared(left: &Expr, comparison: Comparison, right: &Expr) -> Expr {
    Expr::compare(left.clone(), comparison, right.clone())
}

/// `term` in the units in which it is cited, as `and` and `or` of `<`, `<=`, `!=`, Booleans and their negations.
pub(super) fn normal_form(term: &impl Term, outputs: &[Var]) -> Result<Expr, Error> {
    let shown = term.as_shown(outputs).to_expr().ok_or_else(|| unmonitorable(term))?;
    Ok(normal(&shown, true))
}

pub(super) fn unmonitorable(term: &impl Term) -> Error {
    Error::invalid(format!("`{term}` cannot be monitored"))
}

/// The formula that holds when `expr` is `wanted`.
pub(super) fn normal(expr: &Expr, wanted: bool) -> Expr {
    let each = || expr.operands().map(|part| normal(part, wanted)).collect();
    match &expr.node {
        Node::Bool(truth) => Node::Bool(*truth == wanted).into(),
        Node::Not(operand) => normal(operand, !wanted),
        Node::And(_) => joined(wanted, each()),
        Node::Or(_) => joined(!wanted, each()),
        Node::Implies(premise, conclusion) => {
            joined(!wanted, vec![normal(premise, !wanted), normal(conclusion, wanted)])
        }
        Node::Compare(left, comparison, right) => {
            // Each of the six comparisons, negated or not, is told by which of the three orderings it accepts.
            let accepted = [Ordering::Less, Ordering::Equal, Ordering::Greater];
            let [below, on, above] = accepted.map(|ordering| comparison.accepts(ordering) == wanted);
            let bound = if on { Comparison::AtMost } else { Comparison::Less };
            match (below, above) {
                (true, true) => compared(left, Comparison::Unequal, right),
                (true, false) => compared(left, bound, right),
                (false, true) => compared(right, bound, left),
                (false, false) => Expr::all([compared(left, bound, right), compared(right, bound, left)]),
            }
        }
        _ if wanted => expr.clone(),
        _ => Node::Not(expr.clone().into()).into(),
    }
}

/// A [normal form](normal_form) with each bound moved out by `tolerance`, but for those over variables that `stays` accepts.
pub(super) fn eased(normal: &Expr, tolerance: &Rational, stays: &dyn Fn(&[&Var]) -> bool) -> Expr {
    Easing { tolerance, stays, strict: strict_bounds(normal) }.formula(normal)
}

/// The modes that `number` is one of, if a variable among its possible values has any.
pub(super) fn modes_of(number: &Expr) -> Option<&Modes> {
    match &number.node {
        Node::Var(var) => var.modes(),
        Node::If(operands) => operands[1..].iter().find_map(modes_of),
        Node::Time(Temporal::Delay(_), operands) => operands.iter().find_map(modes_of),
        _ => None,
    }
}

/// Whether a comparison of these two only parts one mode from the next.
pub(crate) fn is_cut(low: &Expr, high: &Expr) -> bool {
    has_mode(low) || has_mode(high)
}

fn has_mode(side: &Expr) -> bool {
    // A theory may move a mode to the other side, or into a sum with the constant.
    let is_arithmetic = matches!(side.node, Node::Sum(_) | Node::Neg(_) | Node::Product(_));
    if is_arithmetic { side.operands().any(has_mode) } else { modes_of(side).is_some() }
}

/// `low < high`, if both are linear.
fn below(low: &Expr, high: &Expr) -> Option<Linear> {
    Some(Linear::new(linear_difference(low, high)?, Relation::Less))
}

fn strict_bounds(normal: &Expr) -> FxHashSet<Linear> {
    let mut strict = FxHashSet::default();
    let mut pending = vec![normal];
    while let Some(expr) = pending.pop() {
        match &expr.node {
            Node::Compare(low, Comparison::Less, high) => strict.extend(below(low, high)),
            _ => pending.extend(expr.operands().filter(|operand| operand.is_formula())),
        }
    }
    strict
}

struct Easing<'a> {
    tolerance: &'a Rational,
    stays: &'a dyn Fn(&[&Var]) -> bool,
    /// The strict linear bounds of the whole term.
    strict: FxHashSet<Linear>,
}

impl Easing<'_> {
    fn formula(&self, expr: &Expr) -> Expr {
        let parts = || expr.operands().map(|part| self.formula(part));
        match &expr.node {
            Node::And(_) => Expr::all(parts()),
            Node::Or(_) => Expr::any(parts()),
            Node::Compare(low, comparison, high)
                if self.may_move(&expr.vars()) && !is_cut(low, high) && !self.is_unequal(low, *comparison, high) =>
            {
                compared(low, *comparison, &self.raised(high))
            }
            _ => expr.clone(),
        }
    }

    fn may_move(&self, vars: &[&Var]) -> bool {
        vars.iter().any(|var| var.sort() == Sort::Real) && !(self.stays)(vars)
    }

    /// Whether a comparison is a `!=`, or half of one: a union holds that as two strict bounds that face each other.
    fn is_unequal(&self, low: &Expr, comparison: Comparison, high: &Expr) -> bool {
        match comparison {
            Comparison::Unequal => true,
            Comparison::Less => below(high, low).is_some_and(|facing| self.strict.contains(&facing)),
            _ => false,
        }
    }

    fn raised(&self, number: &Expr) -> Expr {
        match number.constant() {
            Some(constant) => Node::Number(constant + self.tolerance).into(),
            None => Node::Sum(vec![number.clone(), Node::Number(self.tolerance.clone()).into()]).into(),
        }
    }
}
