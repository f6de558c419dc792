//! What registers hold, in the user's names.

use pacti_core::Rational;
use pacti_core::syntax::{Comparison, Expr, Node, Temporal};

use super::{Machine, Register};
use crate::circuit::{Atom, Row, comparison};

impl Register {
    /// What it is about to hold, as an expression at the present step.
    pub(crate) fn incoming(&self) -> Expr {
        let source = (*self.source).clone();
        if self.age == 1 {
            return source;
        }
        let first = if source.is_formula() { Node::Bool(false) } else { Node::Number(Rational::ZERO) };
        Node::Time(Temporal::Delay(self.age - 1), [source, first.into()].into()).into()
    }
}

impl Machine {
    /// That `atom`, which is about registers, has this `truth` at the next step, as a condition at the present one.
    pub(crate) fn describe(&self, atom: &Atom, truth: bool) -> Expr {
        let incoming = |gate: u32| self.register(gate).map_or_else(|| Node::Bool(false).into(), Register::incoming);
        match atom {
            Atom::Flag(bit) if bit.is_negated() != truth => incoming(bit.index() as u32),
            Atom::Flag(bit) => match incoming(bit.index() as u32) {
                Expr { node: Node::Not(operand), .. } => *operand,
                Expr { node: Node::Bool(truth), .. } => Node::Bool(!truth).into(),
                other => Node::Not(other.into()).into(),
            },
            Atom::Row(Row { form, is_strict }) => {
                let how = match (truth, is_strict) {
                    (true, false) => Comparison::AtMost,
                    (true, true) => Comparison::Less,
                    (false, false) => Comparison::Greater,
                    (false, true) => Comparison::AtLeast,
                };
                comparison(form, how, incoming)
            }
        }
    }
}
