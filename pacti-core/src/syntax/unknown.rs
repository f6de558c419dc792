//! Parameters whose values are being solved for. This is for Pacti's own crates.
//!
//! A variable stands for each *unknown*. A parameter that depends on one is kept as a tree, and is written out where it
//! is used, as a definition is.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Comparison, Constant, Expr, Node};
use crate::{Rational, Unit, Var};

/// A value in terms of unknowns.
#[derive(Debug)]
pub struct Symbolic {
    /// With its quantities as they were written, since it is measured again in each constraint that uses it.
    pub(super) written: Expr,
    /// Its value as a plain number.
    pub bare: Expr,
    /// The unit of that number.
    pub unit: Option<Unit>,
}

impl Constant {
    /// The value that is the unknown `var`.
    pub fn unknown(var: &Var) -> Self {
        let itself = || Expr::from(Node::Var(var.clone()));
        Self::Symbolic(Arc::new(Symbolic { written: itself(), bare: itself(), unit: var.unit().cloned() }))
    }
}

impl PartialEq for Symbolic {
    fn eq(&self, other: &Self) -> bool {
        self.written.is_same(&other.written)
    }
}

impl Eq for Symbolic {}

impl Hash for Symbolic {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.written.to_bare_text().hash(state);
    }
}

impl fmt::Display for Symbolic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written.to_bare_text())
    }
}

/// Whether `number` has variables, and all of them are `unknowns`. With values for those it would be a constant.
pub(super) fn is_of_unknowns(number: &Expr, unknowns: &[Var]) -> bool {
    if unknowns.is_empty() {
        return false;
    }
    let vars = number.vars();
    !vars.is_empty() && vars.iter().all(|var| unknowns.contains(var))
}

/// The condition that `number` compares so with zero.
pub(super) fn against_zero(number: &Expr, comparison: Comparison) -> Expr {
    let zero = Expr { node: Node::Number(Rational::ZERO), span: number.span.clone() };
    Expr { span: number.span.clone(), ..Expr::compare(number.clone(), comparison, zero) }
}

/// Adds to `conditions` that no divisor in `tree` is zero, of those that would be constants.
pub(super) fn add_nonzero_divisors(tree: &Expr, unknowns: &[Var], conditions: &mut Vec<Expr>) {
    if let Node::Ratio(_, divisor) | Node::Power(divisor, ..0) = &tree.node {
        let factors =
            if let Node::Product(factors) = &divisor.node { factors } else { std::slice::from_ref(&**divisor) };
        let constant = factors.iter().filter(|factor| is_of_unknowns(factor, unknowns));
        conditions.extend(constant.map(|factor| against_zero(factor, Comparison::Unequal)));
    }
    for operand in tree.operands() {
        add_nonzero_divisors(operand, unknowns, conditions);
    }
}
