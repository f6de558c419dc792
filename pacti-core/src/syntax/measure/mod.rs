//! Checks the units and modes of a parsed tree, and makes it *bare*: plain numbers, over each variable's value in its
//! own unit. It runs only on text that has a unit or a mode.
//!
//! The parser leaves a quantity as a leaf that it does not fold. This stage builds the tree again from the bottom up,
//! with the same [`Builder`], and knows the unit of each number as it goes.

mod amount;
mod convert;
mod infer;
mod modes;
#[cfg(test)]
mod tests;
mod zeros;

pub(crate) use infer::infer_label;

use super::build::Builder;
use super::{Clause, Comparison, Expr, Node, Span, SyntaxError};
use crate::{Modes, Rational, Unit, Var};
use amount::Amount;

type Built = Result<Expr, SyntaxError>;

impl Expr {
    /// Whether it has a quantity, the name of a mode, or a variable with a unit or with modes.
    pub(crate) fn is_labelled(&self) -> bool {
        match &self.node {
            Node::Quantity(_) | Node::Mode(_) => true,
            Node::Var(var) => !var.is_plain(),
            _ => self.operands().any(Self::is_labelled),
        }
    }
}

/// The stage, at work on the trees of one text.
pub(super) struct Measure<'b, 't> {
    build: &'b mut Builder<'t>,
    /// The sets of modes that a name may be from, where no variable tells.
    known_modes: &'b [Modes],
    /// Whether to let pass a meaning that depends on the zero of a scale, since only a unit is wanted.
    is_guessing: bool,
    /// If comparisons are to be in the units in which they were written, those units so far.
    written_units: Option<Vec<Unit>>,
}

impl<'b, 't> Measure<'b, 't> {
    pub(super) fn new(build: &'b mut Builder<'t>, known_modes: &'b [Modes]) -> Self {
        Self { build, known_modes, is_guessing: false, written_units: None }
    }

    /// The bare form of a condition.
    pub(super) fn formula(&mut self, tree: Expr) -> Built {
        let span = tree.span;
        Ok(match tree.node {
            Node::Compare(left, comparison, right) => {
                let is_of_modes = left.is_mode() || right.is_mode();
                let compare = if is_of_modes { Self::compare_modes } else { Self::compare_amounts };
                Expr { span, ..compare(self, *left, comparison, *right)? }
            }
            Node::Not(operand) => {
                let operand = self.formula(*operand)?;
                self.build.not(operand, span)
            }
            Node::And(operands) => self.connective(true, operands, span)?,
            Node::Or(operands) => self.connective(false, operands, span)?,
            Node::Implies(premise, conclusion) => {
                let premise = self.formula(*premise)?;
                let conclusion = self.formula(*conclusion)?;
                self.build.implies(premise, conclusion, span)
            }
            node => Expr { node, span }.try_map_operands(|operand| self.formula(operand.clone()))?,
        })
    }

    fn connective(&mut self, is_conjunction: bool, operands: Vec<Expr>, span: Span) -> Built {
        let operands = operands.into_iter().map(|operand| self.formula(operand)).collect::<Result<_, _>>()?;
        Ok(self.build.connect(is_conjunction, operands, span))
    }

    fn compare_amounts(&mut self, left: Expr, comparison: Comparison, right: Expr) -> Built {
        let mut sides = [self.amount(left)?, self.amount(right)?];
        self.refuse_plain_bound(&sides)?;
        // A limit is written in the unit of its number: `12 V*i <= 15 W` has a margin in watts.
        let limit = sides.iter().rev().find(|side| side.tree.constant().is_some() && !side.is_any_zero);
        let limit_unit = limit.map(|limit| limit.unit.clone());
        let leader = self.align(&mut sides)?;
        let mut scale = Rational::ONE;
        if let Some(units) = &mut self.written_units {
            let unit = limit_unit.unwrap_or_else(|| sides[leader].unit.clone());
            scale = sides[leader].unit.factor() / unit.factor();
            units.push(unit);
        }
        let [left, right] = sides.map(|side| self.times(side.tree, scale.clone()));
        self.build.compare(left?, comparison, right?)
    }

    /// The bare form of `clause`, with its goal in the unit in which it was written.
    pub(super) fn clause(&mut self, clause: Clause) -> Result<Clause, SyntaxError> {
        let conditions =
            clause.conditions.into_iter().map(|condition| self.formula(condition)).collect::<Result<_, _>>()?;
        self.written_units = Some(Vec::new());
        let goal = self.formula(clause.goal)?;
        let mut units = self.written_units.take().unwrap_or_default();
        units.dedup();
        let is_measured = clause.is_measured && units.len() <= 1;
        let unit = units.pop().filter(|unit| is_measured && !unit.is_one());
        Ok(Clause { conditions, goal, is_measured, unit, has_premise: clause.has_premise, start: clause.start })
    }

    /// Refuses `charge <= 80` of a variable in `%`. It would mean 8000 %.
    fn refuse_plain_bound(&self, [left, right]: &[Amount; 2]) -> Result<(), SyntaxError> {
        for (variable, bound) in [(left, right), (right, left)] {
            if matches!(variable.tree.node, Node::Var(_))
                && variable.unit.is_fraction()
                && bound.unit.is_one()
                && !bound.is_any_zero
                && bound.tree.constant().is_some()
            {
                return Err(self.mismatch(variable, bound));
            }
        }
        Ok(())
    }

    /// The bare form of a number, and the unit that its value is in.
    pub(super) fn number(&mut self, tree: Expr) -> Result<(Expr, Option<Unit>), SyntaxError> {
        let amount = self.amount(tree)?;
        let unit = self.natural_unit(&amount)?;
        let tree = self.in_unit(amount, &unit)?;
        Ok((tree, Some(unit).filter(|unit| !unit.is_one())))
    }

    /// The bare form of the definition of `defined`, with its value in the unit of that variable.
    pub(super) fn definition(&mut self, tree: Expr, defined: &Var) -> Built {
        if tree.is_formula() {
            return self.formula(tree);
        }
        if let Some(modes) = defined.modes() {
            return self.position(tree, modes);
        }
        let amount = self.amount(tree)?;
        let unit = defined.unit().cloned().unwrap_or_else(Unit::one);
        if !amount.is_any_zero && !amount.unit.has_dimension_of(&unit) {
            let message = format!("`{defined}` is {}, but {}", defined.kind(), self.described(&amount));
            return Err(SyntaxError::invalid(amount.tree.span, message));
        }
        let itself = Amount::of_leaf(Expr { node: Node::Var(defined.clone()), span: amount.tree.span.clone() }, &unit);
        self.require_balance(&itself.zeros.minus(amount.zeros.clone()), &amount.tree.span)?;
        self.in_unit(amount, &unit)
    }

    /// Checks a definition that is written out where it is used, and whose unit or modes are not given.
    pub(super) fn check(&mut self, tree: Expr) -> Result<(), SyntaxError> {
        match tree.is_formula() {
            true => self.formula(tree).map(drop),
            false if tree.is_mode() => Ok(()),
            false => self.amount(tree).map(drop),
        }
    }

    /// The value of a number that counts, such as an index or an exponent. None if it has a unit or a variable.
    pub(super) fn plain_constant(&mut self, tree: Expr) -> Result<Option<Rational>, SyntaxError> {
        let amount = self.amount(tree)?;
        Ok(amount.tree.constant().filter(|_| amount.unit.is_dimensionless()).map(|count| count * amount.unit.factor()))
    }
}
