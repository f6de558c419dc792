//! Booleans and modes as atoms of a union, which the kernel takes as it does any other bound.
//!
//! The kernel sees a Boolean as a number, cut in two at zero: `on` is `on > 0`, and `not on` is `on <= 0`. These two
//! *flags* are the only atoms that mention it. Every number is on just one side of the cut, and all on one side meet
//! the same atoms, so to any question the variable has exactly two values. Negating a flag gives the other, and
//! projecting makes no new one. Values of 0 and 1 would need a term to rule out all the rest, in every question.
//!
//! A variable with modes is a number that is cut in more places, and each mode is the interval between two *cuts*:
//! `m < 1`, `1 <= m < 2` and `m >= 2`. Unlike flags, two cuts on one variable bear on each other, so the simplex must
//! hear of them. Flags and cuts are *conditions*: they say which case applies, and nothing is measured to them.

use pacti_core::syntax::{Expr, Node};
use pacti_core::{Rational, Sort, Value, Var};

use crate::{Linear, LinearExpr, Relation};

/// What an atom says of a Boolean variable.
#[derive(Clone, Copy)]
pub(crate) struct Flag<'a> {
    pub(crate) var: &'a Var,
    pub(crate) truth: bool,
}

impl Flag<'_> {
    pub(crate) fn to_atom(self) -> Linear {
        let number = LinearExpr::from(self.var.clone());
        if self.truth { Linear::new(-number, Relation::Less) } else { Linear::new(number, Relation::AtMost) }
    }

    pub(crate) fn to_expr(self) -> Expr {
        let itself = Expr::from(Node::Var(self.var.clone()));
        if self.truth { itself } else { Node::Not(itself.into()).into() }
    }

    pub(crate) fn to_text(self) -> String {
        if self.truth { self.var.to_string() } else { format!("not {}", self.var) }
    }
}

impl Linear {
    /// The flag that this is, if it is one.
    #[inline]
    pub(crate) fn as_flag(&self) -> Option<Flag<'_>> {
        let [(var, coefficient)] = self.whole_coefficients() else { return None };
        if var.sort() != Sort::Bool || !self.bound().is_zero() {
            return None;
        }
        match (self.relation(), coefficient.is_negative()) {
            (Relation::Less, true) => Some(Flag { var, truth: true }),
            (Relation::AtMost, false) => Some(Flag { var, truth: false }),
            _ => None,
        }
    }

    pub(crate) fn is_flag(&self) -> bool {
        self.as_flag().is_some()
    }

    /// The variable with modes on which this is a cut, if it is one.
    #[inline]
    pub(crate) fn cut_var(&self) -> Option<&Var> {
        let [(var, _)] = self.whole_coefficients() else { return None };
        var.modes().map(|_| var)
    }

    /// Whether this is a flag or a cut.
    #[inline]
    pub(crate) fn is_condition(&self) -> bool {
        self.is_flag() || self.cut_var().is_some()
    }
}

/// The value of `var` at a point of the kernel where it is `number`.
pub(crate) fn value_at(var: &Var, number: Rational) -> Value {
    if var.sort() == Sort::Bool { Value::Bool(number.is_positive()) } else { number.into() }
}

/// The atom that holds `var` at `value`; none if that is a truth value and the variable is a number.
pub(crate) fn pin(var: &Var, value: &Value) -> Option<Linear> {
    if var.sort() == Sort::Bool {
        let truth = value.number().map_or(*value == Value::Bool(true), Rational::is_positive);
        return Some(Flag { var, truth }.to_atom());
    }
    Some(Linear::new(LinearExpr::from(var.clone()) - value.number()?.clone().into(), Relation::Equal))
}
