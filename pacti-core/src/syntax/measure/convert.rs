//! Bringing numbers to one unit, and saying why that cannot be done.

use super::amount::{Amount, factors_of};
use super::zeros::Zeros;
use super::{Built, Measure};
use crate::syntax::build::{Factors, covering};
use crate::syntax::{Expr, Node, Span, SyntaxError};
use crate::{Rational, Unit};

impl Measure<'_, '_> {
    /// Brings `amounts` to one unit and one shift, so that their trees can be compared. Returns whose those are.
    pub(super) fn align(&mut self, amounts: &mut [Amount]) -> Result<usize, SyntaxError> {
        let leader = self.share_unit(amounts)?;
        let shift = amounts[leader].shift.clone();
        let zeros = amounts[leader].zeros.clone();
        let span = covering(&amounts[0].tree.span, &amounts[amounts.len() - 1].tree.span);
        for (position, amount) in amounts.iter_mut().enumerate() {
            if position != leader {
                self.require_balance(&zeros.clone().minus(amount.zeros.clone()), &span)?;
                let excess = std::mem::replace(&mut amount.shift, shift.clone()) - &shift;
                amount.tree = self.plus(take(&mut amount.tree), excess)?;
            }
        }
        Ok(leader)
    }

    /// Converts `amounts` to the unit of one of them, and returns its position. That is the first with a variable, so
    /// that `i <= 0.35 A` stays a bound on `i` itself. Among constants a plain one leads: `1 + 2 %` is `1.02`.
    pub(super) fn share_unit(&mut self, amounts: &mut [Amount]) -> Result<usize, SyntaxError> {
        let rank = |amount: &Amount| {
            (amount.is_any_zero, amount.tree.constant().is_some(), amount.as_plain_constant().is_none())
        };
        let leader = (0..amounts.len()).min_by_key(|&position| rank(&amounts[position])).unwrap_or_default();
        let unit = amounts[leader].unit.clone();
        for position in 0..amounts.len() {
            let amount = &amounts[position];
            if amount.is_any_zero || amount.unit == unit {
                continue;
            }
            if !amount.unit.has_dimension_of(&unit) {
                return Err(self.mismatch(&amounts[position.min(leader)], &amounts[position.max(leader)]));
            }
            let scale = amount.unit.factor() / unit.factor();
            let amount = &mut amounts[position];
            amount.shift = &amount.shift * &scale;
            amount.tree = self.times(take(&mut amount.tree), scale)?;
            amount.unit = unit.clone();
        }
        Ok(leader)
    }

    /// The unit in which the value of `amount` is best given.
    pub(super) fn natural_unit(&self, amount: &Amount) -> Result<Unit, SyntaxError> {
        let Some(scale) = &amount.zeros.scale else {
            let is_difference = amount.zeros.is_difference() && amount.unit.may_be_temperature();
            return Ok(if is_difference { amount.unit.only_of_differences() } else { amount.unit.clone() });
        };
        if amount.zeros.weight() == Rational::ONE && !amount.zeros.is_difference() {
            return Ok(scale.clone());
        }
        self.require_balance(&amount.zeros, &amount.tree.span)?;
        Ok(if amount.zeros.is_difference() { amount.unit.only_of_differences() } else { amount.unit.clone() })
    }

    /// The tree of the value of `amount` in `unit`, which has its dimension.
    pub(super) fn in_unit(&mut self, amount: Amount, unit: &Unit) -> Built {
        if amount.is_any_zero {
            return self.plus(amount.tree, -(unit.zero() / unit.factor()));
        }
        let scale = amount.unit.factor() / unit.factor();
        let shift = amount.shift * &scale - unit.zero() / unit.factor();
        let scaled = self.times(amount.tree, scale)?;
        self.plus(scaled, shift)
    }

    /// The tree of the whole value of `amount`, in its own unit.
    pub(super) fn absolute(&mut self, amount: Amount) -> Built {
        self.plus(amount.tree, amount.shift)
    }

    pub(super) fn times(&mut self, tree: Expr, scale: Rational) -> Built {
        if scale == Rational::ONE {
            return Ok(tree);
        }
        let span = tree.span.clone();
        if let Node::Neg(operand) = tree.node {
            return self.times(Expr { span, ..*operand }, -scale);
        }
        let mut product = Factors::new();
        for factor in [Expr { node: Node::Number(scale), span: span.clone() }].into_iter().chain(factors_of(tree)) {
            self.build.factor(&mut product, factor, false)?;
        }
        Ok(product.finish(span))
    }

    fn plus(&mut self, tree: Expr, addend: Rational) -> Built {
        if addend.is_zero() {
            return Ok(tree);
        }
        let span = tree.span.clone();
        let mut addends = if let Node::Sum(addends) = tree.node { addends } else { vec![tree] };
        let constant = addends.iter().filter_map(Expr::constant).fold(addend, |total, number| total + number);
        addends.retain(|addend| addend.constant().is_none());
        if addends.is_empty() || !constant.is_zero() {
            addends.push(Expr { node: Node::Number(constant), span: span.clone() });
        }
        if addends.len() == 1 { Ok(Expr { span, ..addends.remove(0) }) } else { self.build.sum(addends, span) }
    }

    pub(super) fn require_balance(&self, zeros: &Zeros, span: &Span) -> Result<(), SyntaxError> {
        let Some(scale) = zeros.scale.as_ref().filter(|_| !self.is_guessing && !zeros.is_balanced()) else {
            return Ok(());
        };
        let step = scale.difference();
        let message = format!(
            "{} depends on where the scale `{scale}` has its zero; write a difference in `{step}`, as in \
             `a - b <= 5 {step}`, and a single value in `{scale}`, as in `a >= 0 {scale}`",
            self.build.quote(span)
        );
        Err(SyntaxError::invalid(span.clone(), message))
    }

    /// As in "`i` is in mA".
    pub(super) fn described(&self, amount: &Amount) -> String {
        let written = self.build.quote(&amount.tree.span);
        match amount.zeros.scale.as_ref().filter(|_| !amount.zeros.weight().is_zero()).unwrap_or(&amount.unit) {
            unit if unit.is_one() => format!("{written} has no unit"),
            unit => format!("{written} is in {unit}"),
        }
    }

    pub(super) fn mismatch(&self, first: &Amount, second: &Amount) -> SyntaxError {
        let plain = [(first, second), (second, first)].into_iter().find(|(one, _)| one.as_plain_constant().is_some());
        let advice = match plain {
            Some((_, other)) => {
                let unit =
                    other.zeros.scale.as_ref().filter(|_| !other.zeros.weight().is_zero()).unwrap_or(&other.unit);
                format!("; a plain number does not stand for a quantity, so give it a unit such as `[{unit}]`")
            }
            None => String::new(),
        };
        let message =
            format!("the units do not agree: {}, but {}{advice}", self.described(first), self.described(second));
        SyntaxError::invalid(covering(&first.tree.span, &second.tree.span), message)
    }
}

fn take(tree: &mut Expr) -> Expr {
    std::mem::replace(tree, Node::Bool(false).into())
}
