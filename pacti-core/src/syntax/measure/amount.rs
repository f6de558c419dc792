//! Arithmetic on numbers with units.

use super::zeros::Zeros;
use super::{Built, Measure};
use crate::syntax::build::{self, Factors};
use crate::syntax::eval::Division;
use crate::syntax::{Expr, Node, Span, SyntaxError, SyntaxErrorKind};
use crate::units::MAX_UNIT_POWER;
use crate::{Rational, Unit};

/// A bare number, and what it measures: `tree + shift`, in `unit`.
pub(super) struct Amount {
    pub(super) tree: Expr,
    /// It has no offset. A reading in `degC` is in `K`, with a `shift`.
    pub(super) unit: Unit,
    /// It is kept out of the tree for as long as it can be, so that it cancels in `t <= 85 degC`.
    pub(super) shift: Rational,
    pub(super) zeros: Zeros,
    /// Whether it is a plain zero or a multiple of one, and so fits any unit.
    pub(super) is_any_zero: bool,
}

type Measured = Result<Amount, SyntaxError>;

impl Amount {
    /// A variable or a constant whose value is in `unit`.
    pub(super) fn of_leaf(tree: Expr, unit: &Unit) -> Self {
        Self {
            zeros: Zeros::of(unit, tree.constant().is_none()),
            is_any_zero: unit.is_one() && tree.constant().is_some_and(Rational::is_zero),
            shift: unit.zero() / unit.factor(),
            unit: unit.difference(),
            tree,
        }
    }

    /// The result of a product or the like, which is no reading.
    fn computed(tree: Expr, unit: Unit) -> Self {
        Self { zeros: Zeros::of(&unit, false), is_any_zero: false, shift: Rational::ZERO, unit, tree }
    }

    /// The number that it is, if it has neither variables nor a unit.
    pub(super) fn as_plain_constant(&self) -> Option<&Rational> {
        self.tree.constant().filter(|_| self.unit.is_one())
    }
}

impl Measure<'_, '_> {
    pub(super) fn amount(&mut self, tree: Expr) -> Measured {
        let span = tree.span;
        let at = |node| Expr { node, span: span.clone() };
        Ok(match tree.node {
            Node::Quantity(quantity) => Amount::of_leaf(at(Node::Number(quantity.number)), &quantity.unit),
            Node::Var(var) if var.modes().is_none() => {
                let unit = var.unit().cloned().unwrap_or_else(Unit::one);
                Amount::of_leaf(at(Node::Var(var)), &unit)
            }
            Node::Number(number) => Amount::of_leaf(at(Node::Number(number)), &Unit::one()),
            Node::Neg(operand) => {
                let Amount { tree, unit, shift, zeros, is_any_zero } = self.amount(*operand)?;
                let zeros = zeros.times(&-Rational::ONE);
                Amount { tree: build::negative(tree, span), unit, shift: -shift, zeros, is_any_zero }
            }
            Node::Sum(addends) => self.sum(addends, span)?,
            Node::Product(factors) => self.product(factors, Vec::new(), span)?,
            Node::Ratio(above, below) => self.product(factors_of(*above), factors_of(*below), span)?,
            Node::Power(base, exponent) => self.power(*base, exponent, span)?,
            Node::Abs(operand) => {
                let operand = self.amount(*operand)?;
                self.require_balance(&operand.zeros, &span)?;
                let unit = operand.unit.clone();
                let is_any_zero = operand.is_any_zero;
                let tree = build::abs(self.absolute(operand)?, span);
                Amount { zeros: Zeros::default(), is_any_zero, ..Amount::computed(tree, unit) }
            }
            Node::Min(operands) => self.one_of(operands, |_, all| Ok(build::extreme(false, all, span)))?,
            Node::Max(operands) => self.one_of(operands, |_, all| Ok(build::extreme(true, all, span)))?,
            Node::If(operands) => {
                let [condition, then, otherwise] = *operands;
                // The units of a condition are not those of the comparison that it stands in.
                let outer_units = self.written_units.take();
                let condition = self.formula(condition)?;
                self.written_units = outer_units;
                self.one_of(vec![then, otherwise], |measure, mut both| {
                    measure.build.choice([condition, both.remove(0), both.remove(0)], span)
                })?
            }
            Node::Time(function, operands) => {
                self.one_of(operands.into(), |_, all| Ok(at(Node::Time(function, all.into()))))?
            }
            Node::Mod(dividend, divisor) => self.divide(Division::Remainder, [*dividend, *divisor], span)?,
            Node::Div(dividend, divisor) => self.divide(Division::Quotient, [*dividend, *divisor], span)?,
            _ => {
                let message = format!("{} is a mode, but a number is needed here", self.build.quote(&span));
                return Err(SyntaxError::invalid(span, message));
            }
        })
    }

    fn amounts(&mut self, trees: Vec<Expr>) -> Result<Vec<Amount>, SyntaxError> {
        trees.into_iter().map(|tree| self.amount(tree)).collect()
    }

    fn sum(&mut self, addends: Vec<Expr>, span: Span) -> Measured {
        let mut addends = self.amounts(addends)?;
        let leader = self.share_unit(&mut addends)?;
        let unit = addends[leader].unit.clone();
        let is_any_zero = addends[leader].is_any_zero;
        let mut trees = Vec::with_capacity(addends.len());
        let mut shift = Rational::ZERO;
        let mut zeros = Zeros::default();
        for addend in addends {
            trees.push(addend.tree);
            shift = shift + addend.shift;
            zeros.add(addend.zeros);
        }
        Ok(Amount { tree: self.build.sum(trees, span)?, unit, shift, zeros, is_any_zero })
    }

    /// A value that is always that of one of `operands`. `join` makes its tree of theirs.
    fn one_of(&mut self, operands: Vec<Expr>, join: impl FnOnce(&mut Self, Vec<Expr>) -> Built) -> Measured {
        let mut operands = self.amounts(operands)?;
        let leader = self.align(&mut operands)?;
        // In `max(t, 20 degC)` it is the constant that shows the whole to be a temperature, if `t` is in `K`.
        let telling = operands.iter().find(|operand| operand.zeros.has_variable_reading());
        let telling = telling.or_else(|| operands.iter().find(|operand| !operand.zeros.weight().is_zero()));
        let zeros = telling.unwrap_or(&operands[leader]).zeros.clone();
        let unit = operands[leader].unit.clone();
        let shift = operands[leader].shift.clone();
        let is_any_zero = operands[leader].is_any_zero;
        let tree = join(self, operands.into_iter().map(|operand| operand.tree).collect())?;
        Ok(Amount { tree, unit, shift, zeros, is_any_zero })
    }

    fn product(&mut self, above: Vec<Expr>, below: Vec<Expr>, span: Span) -> Measured {
        let mut factors: Vec<(Amount, bool)> = self.amounts(above)?.into_iter().map(|factor| (factor, false)).collect();
        factors.extend(self.amounts(below)?.into_iter().map(|factor| (factor, true)));
        let is_any_zero = factors.iter().any(|(factor, is_divisor)| factor.is_any_zero && !is_divisor);
        let mut others = factors.iter().filter(|(factor, _)| factor.as_plain_constant().is_none());
        let amount = match (others.next(), others.next()) {
            (None | Some((_, false)), None) => self.multiple(factors, span)?,
            _ => self.product_of_several(factors, span)?,
        };
        Ok(Amount { is_any_zero: is_any_zero || amount.is_any_zero, ..amount })
    }

    /// A product of plain constants and at most one other factor, whose weight as a temperature it scales.
    fn multiple(&mut self, factors: Vec<(Amount, bool)>, span: Span) -> Measured {
        let mut product = Factors::new();
        let mut result = Amount::of_leaf(Node::Number(Rational::ONE).into(), &Unit::one());
        let mut weight = Rational::ONE;
        for (factor, is_divisor) in factors {
            self.build.factor(&mut product, factor.tree.clone(), is_divisor)?;
            match factor.as_plain_constant() {
                Some(number) if is_divisor => weight = weight / number,
                Some(number) => weight = weight * number,
                None => result = factor,
            }
        }
        let Amount { unit, shift, zeros, is_any_zero, .. } = result;
        Ok(Amount {
            tree: product.finish(span),
            unit,
            shift: shift * &weight,
            zeros: zeros.times(&weight),
            is_any_zero,
        })
    }

    fn product_of_several(&mut self, factors: Vec<(Amount, bool)>, span: Span) -> Measured {
        let is_per_degree = factors.iter().any(|(factor, _)| factor.unit.is_per_degree());
        let mut product = Factors::new();
        let mut unit = Unit::one();
        for (factor, is_divisor) in factors {
            self.check_factor(&factor, is_per_degree)?;
            unit = if is_divisor { unit.over(&factor.unit) } else { unit.times(&factor.unit) };
            if !unit.allows_power(1) {
                return Err(power_too_high(span));
            }
            let tree = self.absolute(factor)?;
            self.build.factor(&mut product, tree, is_divisor)?;
        }
        let shown = unit.simplified();
        let rescaling = Expr { node: Node::Number(unit.factor() / shown.factor()), span: span.clone() };
        self.build.factor(&mut product, rescaling, false)?;
        Ok(Amount::computed(product.finish(span), shown))
    }

    /// Refuses a reading as a factor, where its absolute value is likely not what is meant.
    fn check_factor(&self, factor: &Amount, is_per_degree: bool) -> Result<(), SyntaxError> {
        let Some(scale) = factor.zeros.scale.as_ref().filter(|_| !self.is_guessing) else { return Ok(()) };
        let is_temperature = scale.difference().may_be_temperature();
        if factor.zeros.is_balanced() || (is_temperature && !is_per_degree && factor.zeros.weight() == Rational::ONE) {
            return Ok(());
        }
        let written = self.build.quote(&factor.tree.span);
        let absolute = if is_temperature { ", or use `K` for the absolute temperature" } else { "" };
        let message = format!(
            "this product depends on where the scale `{scale}` has its zero; \
             subtract a reference such as `0 {scale}` from {written}{absolute}"
        );
        Err(SyntaxError::invalid(factor.tree.span.clone(), message))
    }

    fn power(&mut self, base: Expr, exponent: i32, span: Span) -> Measured {
        let base = self.amount(base)?;
        self.check_factor(&base, false)?;
        if !base.unit.allows_power(exponent) {
            return Err(power_too_high(span));
        }
        let unit = base.unit.pow(exponent);
        let is_any_zero = base.is_any_zero && exponent > 0;
        let base = self.absolute(base)?;
        let power = self.build.power(base, Expr { node: Node::Number(exponent.into()), span: span.clone() })?;
        Ok(Amount { is_any_zero, ..Amount::computed(Expr { span, ..power }, unit) })
    }

    fn divide(&mut self, wanted: Division, operands: [Expr; 2], span: Span) -> Measured {
        let mut operands = self.amounts(operands.into())?;
        // Which numbers are whole depends on the unit, so the two must share one: `div(t, 1 s)`, and not `div(t, 1)`.
        let leader = self.share_unit(&mut operands)?;
        let unit = if wanted == Division::Remainder { operands[leader].unit.clone() } else { Unit::one() };
        operands.iter().try_for_each(|operand| self.require_balance(&operand.zeros, &span))?;
        let dividend = self.absolute(operands.remove(0))?;
        let divisor = self.absolute(operands.remove(0))?;
        Ok(Amount::computed(self.build.divide(wanted, dividend, divisor, span)?, unit))
    }
}

pub(super) fn factors_of(tree: Expr) -> Vec<Expr> {
    if let Node::Product(factors) = tree.node { factors } else { vec![tree] }
}

fn power_too_high(span: Span) -> SyntaxError {
    SyntaxError::new(SyntaxErrorKind::Limit, span, format!("a unit may have a power of at most {MAX_UNIT_POWER}"))
}
