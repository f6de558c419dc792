//! Gives numbers their units.
//!
//! A sum is printed in one unit, that of its leading addend. Each other addend gets the coefficient that brings its own
//! unit to that one: a plain number within one dimension, and a quantity across two. So nothing is multiplied through,
//! and a margin keeps its size.

use super::{Lead, connected, formula, modes, offsets};
use crate::syntax::{Comparison, Expr, Node, Temporal};
use crate::units::Quantity;
use crate::{Rational, Unit};

/// One addend of a bare sum: a constant, or a constant times something else.
pub(super) struct Addend {
    pub(super) coefficient: Rational,
    /// None for a constant.
    pub(super) body: Option<Expr>,
    /// The unit of the body's bare value. None if any would do, as for `if(p, 1, 2)`.
    pub(super) unit: Option<Unit>,
}

impl Addend {
    /// Whether it is just a variable, now or at an earlier step.
    pub(super) fn is_variable(&self) -> bool {
        matches!(self.body.as_ref().map(|body| &body.node), Some(Node::Var(_) | Node::Time(Temporal::Delay(_), _)))
    }

    /// This in `step`, a unit with no offset, with the body measured from the zero of its own scale.
    pub(super) fn dressed(&self, step: &Unit) -> Signed {
        let Some(body) = &self.body else { return Signed::constant(self.coefficient.clone(), step) };
        let unit = self.unit.as_ref().unwrap_or(step);
        let body = dressed_body(body, unit);
        let body = if unit.has_offset() { offsets::above_zero(body, unit) } else { body };
        self.times(body, &unit.difference(), step)
    }

    /// The coefficient times `body`, which is in `unit`, as an amount in `step`.
    pub(super) fn times(&self, body: Expr, unit: &Unit, step: &Unit) -> Signed {
        match unit.conversion_to(step) {
            Some(conversion) => Signed::product(&self.coefficient / conversion.scale, Unit::one(), body),
            None => Signed::product(self.coefficient.clone(), step.over(unit).difference(), body),
        }
    }
}

/// A dressed addend, whose sign is written as its place in the sum asks.
pub(super) enum Signed {
    /// `number`, in `unit`, times any `body`.
    Multiple { number: Rational, unit: Unit, body: Option<Expr> },
    /// An addend that stays as it is, such as `-20 degC`, which is not minus `20 degC`.
    Fixed(Expr),
}

impl Signed {
    pub(super) fn constant(number: Rational, unit: &Unit) -> Self {
        let unit = if number.is_zero() { Unit::one() } else { unit.clone() };
        Self::Multiple { number, unit, body: None }
    }

    fn product(number: Rational, unit: Unit, body: Expr) -> Self {
        Self::Multiple { number, unit, body: Some(body) }
    }

    fn into_expr(self, is_first: bool) -> Expr {
        match self {
            Self::Fixed(addend) => addend,
            Self::Multiple { number, unit, body } if number.is_negative() && !is_first => {
                Node::Neg(Box::new(Self::Multiple { number: -number, unit, body }.into_expr(true))).into()
            }
            Self::Multiple { number, unit, body: None } => quantity(number, &unit),
            Self::Multiple { number, unit, body: Some(body) } if unit.is_one() && number == Rational::ONE => body,
            Self::Multiple { number, unit, body: Some(body) } => multiplied(quantity(number, &unit), body),
        }
    }
}

pub(super) fn quantity(number: Rational, unit: &Unit) -> Expr {
    if unit.is_one() { Node::Number(number) } else { Node::Quantity(Quantity { number, unit: unit.clone() }.into()) }
        .into()
}

fn multiplied(coefficient: Expr, body: Expr) -> Expr {
    match body.node {
        Node::Number(one) if one == Rational::ONE => coefficient,
        Node::Ratio(above, below) => Node::Ratio(Box::new(multiplied(coefficient, *above)), below).into(),
        Node::Product(mut factors) if coefficient.constant() == Some(&-Rational::ONE) => {
            factors[0] = Node::Neg(Box::new(factors[0].clone())).into();
            Node::Product(factors).into()
        }
        Node::Product(factors) => Node::Product([vec![coefficient], factors].concat()).into(),
        node => Node::Product(vec![coefficient, node.into()]).into(),
    }
}

fn sum(addends: Vec<Signed>) -> Expr {
    if addends.is_empty() {
        return Node::Number(Rational::ZERO).into();
    }
    connected(Node::Sum, (0..).zip(addends).map(|(position, addend)| addend.into_expr(position == 0)).collect())
}

/// `number` as a constant times the rest, if there is any.
fn split(number: &Expr) -> (Rational, Option<Expr>) {
    match &number.node {
        Node::Number(constant) => (constant.clone(), None),
        Node::Neg(operand) => {
            let (coefficient, body) = split(operand);
            (-coefficient, body)
        }
        Node::Product(factors) => {
            let mut coefficient = Rational::ONE;
            let mut bodies = Vec::new();
            for (constant, body) in factors.iter().map(split) {
                coefficient = coefficient * constant;
                bodies.extend(body);
            }
            (coefficient, (!bodies.is_empty()).then(|| connected(Node::Product, bodies)))
        }
        Node::Ratio(above, below) => {
            let (coefficient, above) = split(above);
            let above = above.unwrap_or_else(|| Node::Number(Rational::ONE).into());
            (coefficient, Some(Node::Ratio(Box::new(above), below.clone()).into()))
        }
        _ => (Rational::ONE, Some(number.clone())),
    }
}

fn addends(number: &Expr) -> Vec<Addend> {
    let mut addends = Vec::new();
    let written = if let Node::Sum(written) = &number.node { written } else { std::slice::from_ref(number) };
    written.iter().for_each(|addend| push_addends(addend, &Rational::ONE, &mut addends));
    // The parser leaves a zero for the `0 degC` of `(t - 0 degC)`.
    if addends.iter().any(|addend| addend.body.is_some()) {
        addends.retain(|addend| addend.body.is_some() || !addend.coefficient.is_zero());
    }
    addends
}

fn push_addends(number: &Expr, factor: &Rational, addends: &mut Vec<Addend>) {
    let (coefficient, body) = split(number);
    let coefficient = coefficient * factor;
    match body.as_ref().map(|body| &body.node) {
        // `(a + b)/2` is a temperature though `a + b` is none, so such a sum is multiplied out.
        Some(Node::Sum(inner)) if inner.iter().any(mentions_offset) => {
            inner.iter().for_each(|addend| push_addends(addend, &coefficient, addends));
        }
        _ => addends.push(Addend { coefficient, unit: body.as_ref().and_then(unit_of_body), body }),
    }
}

fn mentions_offset(number: &Expr) -> bool {
    match &number.node {
        Node::Var(var) => var.unit().is_some_and(Unit::has_offset),
        _ => number.operands().any(mentions_offset),
    }
}

/// The unit of the first addend whose coefficient is one, and of a variable if there is a choice.
fn leading_unit<'a>(addends: impl Iterator<Item = &'a Addend>) -> Option<Unit> {
    let rank = |addend: &&Addend| (addend.coefficient.abs() != Rational::ONE, !addend.is_variable());
    addends.filter(|addend| addend.unit.is_some()).min_by_key(rank)?.unit.clone()
}

/// The unit that suits the bare value of `number`. None if any would do.
pub(super) fn unit_of(number: &Expr) -> Option<Unit> {
    let addends = addends(number);
    let unit = leading_unit(addends.iter())?;
    Some(if offsets::is_point(&addends, &unit) { unit } else { unit.difference() })
}

/// The unit of `number` as a factor, which has no offset.
fn unit_of_factor(number: &Expr) -> Unit {
    unit_of(number).map_or_else(Unit::one, |unit| unit.difference())
}

fn unit_of_body(body: &Expr) -> Option<Unit> {
    let compound = match &body.node {
        Node::Var(var) => return Some(var.unit().cloned().unwrap_or_else(Unit::one)),
        Node::Sum(_) => return unit_of(body),
        Node::If(operands) => return operands[1..].iter().find_map(unit_of),
        Node::Min(_) | Node::Max(_) | Node::Time(..) => return body.operands().find_map(unit_of),
        Node::Abs(operand) => unit_of(operand)?,
        Node::Product(factors) => factors.iter().fold(Unit::one(), |unit, factor| unit.times(&unit_of_factor(factor))),
        Node::Ratio(above, below) => unit_of_factor(above).over(&unit_of_factor(below)),
        Node::Power(base, exponent) => unit_of_factor(base).pow(*exponent),
        Node::Mod(dividend, divisor) => shared_unit(dividend, divisor).cloned().unwrap_or_else(Unit::one),
        _ => Unit::one(),
    };
    Some(compound.difference())
}

/// `body` dressed, so that its value is its bare one in `unit`, which is that of [`unit_of_body`].
pub(super) fn dressed_body(body: &Expr, unit: &Unit) -> Expr {
    match &body.node {
        Node::Var(var) => var.modes().map_or_else(|| body.clone(), |modes| modes::position(body, modes)),
        Node::Sum(_) => in_unit(body, unit),
        Node::Product(_) | Node::Ratio(..) | Node::Power(..) => {
            body.map_operands(|factor| in_unit(factor, &unit_of_factor(factor)))
        }
        Node::Mod(dividend, divisor) | Node::Div(dividend, divisor) => match shared_unit(dividend, divisor) {
            Some(shared) => body.map_operands(|operand| in_unit(operand, shared)),
            None => body.map_operands(without_units),
        },
        _ => body.map_operands(|operand| if operand.is_formula() { formula(operand) } else { in_unit(operand, unit) }),
    }
}

/// The unit of both operands of a `mod` or a `div`, if it divides a variable by a constant: `mod(t, 60 s)`.
fn shared_unit<'a>(dividend: &'a Expr, divisor: &Expr) -> Option<&'a Unit> {
    let Node::Var(var) = &dividend.node else { return None };
    var.unit().filter(|unit| divisor.constant().is_some() && !unit.has_offset())
}

/// `number` with each variable divided by its unit. Which numbers are whole depends on the unit, so nothing within a
/// `mod` or a `div` may be converted.
fn without_units(number: &Expr) -> Expr {
    match &number.node {
        _ if number.is_formula() => formula(number),
        Node::Var(var) => match var.unit() {
            Some(unit) => {
                let amount = if unit.has_offset() { offsets::above_zero(number.clone(), unit) } else { number.clone() };
                multiplied(quantity(Rational::ONE, &unit.difference().pow(-1).difference()), amount)
            }
            None => dressed_body(number, &Unit::one()),
        },
        _ => number.map_operands(without_units),
    }
}

/// `number` dressed, so that its value is its bare one in `unit`.
pub(super) fn in_unit(number: &Expr, unit: &Unit) -> Expr {
    if unit.is_one() && number.is_plain() {
        return number.clone();
    }
    let [_, dressed] = offsets::sides([Vec::new(), addends(number)], unit, offsets::Purpose::Value);
    sum(dressed)
}

/// The unit in which a comparison is printed, unless it opens a chain.
pub(super) fn unit_of_comparison(left: &Expr, right: &Expr) -> Unit {
    leading_unit(addends(left).iter().chain(&addends(right))).unwrap_or_else(Unit::one)
}

pub(super) fn comparison(left: &Expr, comparison: Comparison, right: &Expr, lead: Lead) -> Expr {
    let left = addends(left);
    let right = addends(right);
    let (first, second) = if lead == Lead::Left { (&left, &right) } else { (&right, &left) };
    let unit = leading_unit(first.iter().chain(second)).unwrap_or_else(Unit::one);
    let [left, right] = offsets::sides([left, right], &unit, offsets::Purpose::Comparison).map(sum);
    Node::Compare(Box::new(left), comparison, Box::new(right)).into()
}
