//! The exact value of an [`Expr`] in a behaviour.

use super::{Expr, Node};
use crate::{Behaviour, Rational, Value};

impl Expr {
    /// The value of this number in `behaviour`. None if this is a formula, if it divides by zero, or
    /// if one of its variables has no exact value.
    pub fn value(&self, behaviour: &Behaviour) -> Option<Rational> {
        let value = |operand: &Expr| operand.value(behaviour);
        let divisor = |operand: &Expr| value(operand).filter(|number| !number.is_zero());
        let fold = |step: fn(Rational, Rational) -> Rational| {
            self.operands().map(value).reduce(|so_far, next| Some(step(so_far?, next?)))?
        };
        match &self.node {
            Node::Number(number) => Some(number.clone()),
            Node::Var(var) => match behaviour.get(var)? {
                Value::Number(number) => Some(number.clone()),
                _ => None,
            },
            Node::Neg(operand) => Some(-value(operand)?),
            Node::Sum(_) => fold(|a, b| a + b),
            Node::Product(_) => fold(|a, b| a * b),
            Node::Ratio(above, below) => Some(value(above)? / divisor(below)?),
            Node::Power(base, times @ ..0) => Some(divisor(base)?.pow(*times)),
            Node::Power(base, times) => Some(value(base)?.pow(*times)),
            Node::Abs(operand) => Some(value(operand)?.abs()),
            Node::Min(_) => fold(Ord::min),
            Node::Max(_) => fold(Ord::max),
            Node::Mod(a, b) => Some(Division::Remainder.of(&value(a)?, &divisor(b)?)),
            Node::Div(a, b) => Some(Division::Quotient.of(&value(a)?, &divisor(b)?)),
            Node::If(operands) => value(&operands[if operands[0].holds(behaviour)? { 1 } else { 2 }]),
            Node::Bool(_) | Node::Compare(..) | Node::Not(_) | Node::And(_) | Node::Or(_) | Node::Implies(..) => None,
            Node::Iff(..) | Node::Time(..) | Node::Quantity(_) | Node::Mode(_) => None,
        }
    }

    /// Whether this formula is true in `behaviour`. None if this is a number, or if the answer needs
    /// a number that has no [`value`](Self::value).
    pub fn holds(&self, behaviour: &Behaviour) -> Option<bool> {
        let holds = |operand: &Expr| operand.holds(behaviour);
        let fails = |operand: &Expr| holds(operand).map(|truth| !truth);
        match &self.node {
            Node::Bool(truth) => Some(*truth),
            Node::Var(var) => match behaviour.get(var)? {
                Value::Bool(truth) => Some(*truth),
                _ => None,
            },
            Node::Compare(left, comparison, right) => {
                Some(comparison.accepts(left.value(behaviour)?.cmp(&right.value(behaviour)?)))
            }
            Node::Not(operand) => fails(operand),
            Node::And(operands) => any(operands.iter().map(fails)).map(|broken| !broken),
            Node::Or(operands) => any(operands.iter().map(holds)),
            Node::Implies(premise, conclusion) => any([fails(premise), holds(conclusion)]),
            Node::Iff(left, right) => Some(holds(left)? == holds(right)?),
            Node::If(operands) => holds(&operands[if holds(&operands[0])? { 1 } else { 2 }]),
            _ => None,
        }
    }
}

/// Disjunction in which none stands for unknown.
fn any(truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut so_far = Some(false);
    for truth in truths {
        match truth {
            Some(true) => return Some(true),
            Some(false) => {}
            None => so_far = None,
        }
    }
    so_far
}

/// Which result of a Euclidean division is wanted. In such a division the remainder is never negative.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Division {
    /// `div`
    Quotient,
    /// `mod`
    Remainder,
}

impl Division {
    pub(super) fn of(self, dividend: &Rational, divisor: &Rational) -> Rational {
        let ratio = dividend / divisor;
        let quotient = Rational::from(if divisor.is_negative() { ratio.ceil() } else { ratio.floor() });
        match self {
            Self::Quotient => quotient,
            Self::Remainder => dividend - divisor * quotient,
        }
    }
}
