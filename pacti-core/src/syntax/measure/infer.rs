//! The unit or the modes of a definition over time, which may read itself and others that are not known yet.

use super::Measure;
use crate::syntax::build::Builder;
use crate::syntax::{Expr, Node, Reading, Scope, SyntaxError, Temporal};
use crate::{Rational, Sort, Var};

/// `defined` with the unit or the modes of `tree`, its definition as parsed from `text`. None if that is not known yet.
///
/// `known` gives each variable with its own unit or modes, or none while those are unknown.
pub(crate) fn infer_label(
    defined: &Var,
    (text, tree): (&str, &Expr),
    scope: &Scope,
    known: &dyn Fn(&Var) -> Option<Var>,
) -> Result<Option<Var>, SyntaxError> {
    let tree = as_far_as_known(tree, known);
    let mut build = Builder::new(text, Reading::Unsorted);
    let mut measure = Measure { is_guessing: true, ..Measure::new(&mut build, scope.known_modes()) };
    if tree.is_mode() {
        return Ok(Some(defined.with_modes(measure.modes_of(&[&tree])?)));
    }
    let amount = measure.amount(tree)?;
    if amount.is_any_zero {
        return Ok(None);
    }
    Ok(Some(defined.with_unit(measure.natural_unit(&amount)?)))
}

/// `tree` with a zero, which fits any unit, for each variable that is not known.
fn as_far_as_known(tree: &Expr, known: &dyn Fn(&Var) -> Option<Var>) -> Expr {
    let at = |node| Expr { node, span: tree.span.clone() };
    let inner = |operand| as_far_as_known(operand, known);
    match &tree.node {
        Node::Var(var) => at(known(var).map_or(Node::Number(Rational::ZERO), Node::Var)),
        // A condition has no say in the unit, and may compare what is not known.
        Node::If(operands) => {
            let any_condition = at(Node::Var(Var::with_sort("condition", Sort::Bool)));
            at(Node::If(Box::new([any_condition, inner(&operands[1]), inner(&operands[2])])))
        }
        // The first value tells a temperature from a difference, which a zero in the other operand would not.
        Node::Time(Temporal::Delay(_), operands)
            if operands.len() == 2
                && operands[1].constant().is_none()
                && operands[0].vars().into_iter().any(|var| known(var).is_none()) =>
        {
            inner(&operands[1])
        }
        _ => tree.map_operands(|operand| as_far_as_known(operand, known)),
    }
}
