//! From a bare tree to one with units and the names of modes, for the printer.
//!
//! The parser leaves plain numbers over each variable's value in its own unit, and cuts of the real line in place of
//! modes. This goes the other way: whatever the bare tree is, the parser reads its dressed text as the same condition.

mod lines;
mod modes;
mod numbers;
mod offsets;

pub(crate) use lines::{Lines, margin_unit_of_terms};
pub use lines::{dress_term, write_terms};

use super::print::are_chained;
use super::{Expr, Node};
use crate::{Unit, Var};

/// What the margin of a term is in, and the amount by which it fails.
///
/// For Pacti's own crates. It is not part of the stable interface.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub enum MarginUnit {
    /// A plain number.
    #[default]
    Plain,
    /// This unit, which is one of differences: `K` for a term in `degC`.
    In(Unit),
    /// No amount means anything. The term is about modes alone, or its comparisons are in different units.
    Nothing,
}

impl MarginUnit {
    /// The unit, if there is one.
    pub fn unit(&self) -> Option<&Unit> {
        if let Self::In(unit) = self { Some(unit) } else { None }
    }

    /// `amount`, unless it means nothing.
    pub fn keep<T>(&self, amount: Option<T>) -> Option<T> {
        amount.filter(|_| *self != Self::Nothing)
    }

    /// The unit that all comparisons of numbers in `formulas` share; none if they have no such comparison.
    fn shared_by<'e>(formulas: impl IntoIterator<Item = &'e Expr>) -> Option<Self> {
        let of_one = |formula: &Expr| match &formula.node {
            Node::Compare(..) if modes::is_about_modes(formula) => None,
            Node::Implies(..) if formula.as_same_mode().is_some() => None,
            Node::Compare(left, _, right) => {
                let unit = numbers::unit_of_comparison(left, right).difference();
                Some(if unit.is_one() { Self::Plain } else { Self::In(unit) })
            }
            _ => Self::shared_by(formula.operands()),
        };
        formulas.into_iter().filter_map(of_one).reduce(|one, other| if one == other { one } else { Self::Nothing })
    }
}

/// For Pacti's own crates. These are not part of the stable interface.
#[doc(hidden)]
impl Expr {
    /// Whether none of its variables has a unit or modes.
    pub fn is_plain(&self) -> bool {
        !self.is_labelled()
    }

    /// What the margin of this bare formula is in, as it is printed.
    pub fn margin_unit(&self) -> MarginUnit {
        if self.is_plain() { MarginUnit::Plain } else { MarginUnit::shared_by([self]).unwrap_or(MarginUnit::Nothing) }
    }

    /// A variable that is called as this bare tree prints, with the unit or the modes that its value is in.
    pub fn as_variable(&self, sort: crate::Sort) -> Var {
        let var = Var::with_sort(&self.to_text(), sort);
        if self.is_formula() {
            return var;
        }
        match (modes::of_value(self), numbers::unit_of(self).filter(|unit| !unit.is_one())) {
            (Some(modes), _) => var.with_modes(modes.clone()),
            (None, Some(unit)) => var.with_unit(unit),
            (None, None) => var,
        }
    }
}

/// `tree` dressed. A number is given in the unit or the modes of `like`, or else in those that suit it.
pub(super) fn any(tree: &Expr, like: Option<&Var>) -> Expr {
    if tree.is_formula() {
        return formula(tree);
    }
    let Some(like) = like else {
        return match modes::of_value(tree) {
            Some(modes) => modes::value(tree, modes),
            None => numbers::in_unit(tree, &numbers::unit_of(tree).unwrap_or_else(Unit::one)),
        };
    };
    match like.modes() {
        Some(modes) => modes::value(tree, modes),
        None => numbers::in_unit(tree, like.unit().unwrap_or(&Unit::one())),
    }
}

fn formula(tree: &Expr) -> Expr {
    if tree.is_plain() {
        return tree.clone();
    }
    if let Some(condition) = modes::condition(tree).or_else(|| modes::case_of_names(tree)) {
        return condition;
    }
    match &tree.node {
        Node::Compare(left, comparison, right) => numbers::comparison(left, *comparison, right, Lead::Left),
        Node::And(_) => conjunction(&modes::gathered(tree)),
        Node::Or(_) => connected(Node::Or, modes::gathered(tree).iter().map(formula).collect()),
        _ => tree.map_operands(formula),
    }
}

/// The side of a comparison that is looked at first for its unit.
#[derive(Clone, Copy, PartialEq)]
enum Lead {
    Left,
    Right,
}

fn conjunction(operands: &[Expr]) -> Expr {
    let mut dressed = Vec::with_capacity(operands.len());
    let mut rest = operands;
    while let [first, others @ ..] = rest {
        if let Some((equation, length)) = modes::equation(rest) {
            dressed.push(equation);
            rest = &rest[length..];
            continue;
        }
        // Both links of a chain take the unit of its middle, which then prints once.
        let opens_chain = others.first().is_some_and(|next| are_chained(first, next));
        dressed.push(match &first.node {
            Node::Compare(left, comparison, right) if opens_chain && !modes::is_about_modes(first) => {
                numbers::comparison(left, *comparison, right, Lead::Right)
            }
            _ => formula(first),
        });
        rest = others;
    }
    connected(Node::And, dressed)
}

/// The only operand, or else the node of them all. Nothing is folded, as over time each operand counts.
fn connected(node: fn(Vec<Expr>) -> Node, mut operands: Vec<Expr>) -> Expr {
    if operands.len() == 1 { operands.swap_remove(0) } else { node(operands).into() }
}
