//! Narrowing ranges by one formula.
//!
//! The range that a formula allows for a number is handed down its tree: each operand must give a value in that range
//! together with some values of the others. No behaviour that meets the formula is ever lost. Formulas are in
//! [negation normal form](super::fact::normal).

use super::interval::{End, Interval};
use super::ranges::{Contradiction, Ranges, compare};
use crate::syntax::{Comparison, Expr, Node};
use crate::{Rational, Var};

type Narrowed = Result<(), Contradiction>;

impl Ranges {
    /// Drops values with which `formula` cannot hold.
    pub(super) fn assume(&mut self, formula: &Expr) -> Narrowed {
        match &formula.node {
            Node::Bool(false) => Err(Contradiction),
            Node::Var(flag) => self.fix(flag, Rational::ONE),
            Node::Not(operand) => match &operand.node {
                Node::Var(flag) => self.fix(flag, Rational::ZERO),
                _ => Ok(()),
            },
            Node::Compare(left, comparison, right) => self.assume_comparison(left, *comparison, right),
            Node::And(operands) => {
                // The second pass lets a later operand, such as the range of a mode, inform an earlier one.
                let before = self.mark();
                operands.iter().try_for_each(|operand| self.assume(operand))?;
                if self.narrowed_since(before).next().is_some() {
                    operands.iter().try_for_each(|operand| self.assume(operand))?;
                }
                Ok(())
            }
            Node::Or(cases) => self.assume_one_of(cases),
            _ => Ok(()),
        }
    }

    /// A variable is narrowed only if every case that can hold narrows it, and then to the hull of what they leave.
    fn assume_one_of(&mut self, cases: &[Expr]) -> Narrowed {
        let mut hulls: Option<Vec<(Var, Interval)>> = None;
        for case in cases {
            let before = self.mark();
            if self.assume(case).is_ok() {
                let mut narrowed = match hulls {
                    Some(so_far) => so_far,
                    None => self.narrowed_since(before).map(|var| (var.clone(), self.of(var))).collect(),
                };
                narrowed.iter_mut().for_each(|(var, hull)| *hull = hull.hull(&self.of(var)));
                hulls = Some(narrowed);
            }
            self.undo(before);
            if let Some(hulls) = &mut hulls {
                hulls.retain(|(var, hull)| !self.of(var).is_within(hull));
                if hulls.is_empty() {
                    return Ok(());
                }
            }
        }
        hulls.ok_or(Contradiction)?.iter().try_for_each(|(var, hull)| self.restrict(var, hull))
    }

    fn assume_comparison(&mut self, left: &Expr, comparison: Comparison, right: &Expr) -> Narrowed {
        let left_range = self.range(left);
        let right_range = self.range(right);
        if let Some(truth) = compare(&left_range, comparison, &right_range) {
            return if truth { Ok(()) } else { Err(Contradiction) };
        }
        // What the left side less the right may be.
        let difference = match comparison {
            Comparison::Less => Interval::up_to(End::open(Rational::ZERO)),
            Comparison::AtMost => Interval::up_to(End::closed(Rational::ZERO)),
            Comparison::Equal => Interval::point(Rational::ZERO),
            Comparison::AtLeast => Interval::starting_at(End::closed(Rational::ZERO)),
            Comparison::Greater => Interval::starting_at(End::open(Rational::ZERO)),
            Comparison::Unequal if left_range.is_at_most(&right_range) => Interval::up_to(End::open(Rational::ZERO)),
            Comparison::Unequal if right_range.is_at_most(&left_range) => {
                Interval::starting_at(End::open(Rational::ZERO))
            }
            Comparison::Unequal => return Ok(()),
        };
        self.confine(left, &right_range.plus(&difference))?;
        self.confine(right, &left_range.minus(&difference))
    }

    /// Drops values with which `number` cannot be in `allowed`.
    pub(super) fn confine(&mut self, number: &Expr, allowed: &Interval) -> Narrowed {
        match &number.node {
            Node::Number(value) => allowed.contains(value).then_some(()).ok_or(Contradiction),
            Node::Var(var) => {
                if self.of(var).is_within(allowed) {
                    return Ok(());
                }
                self.restrict(var, &allowed.clone().shortened())
            }
            Node::Neg(operand) => self.confine(operand, &allowed.negated()),
            Node::Sum(summands) => {
                self.confine_operands(summands, Rational::ZERO, Interval::plus, |others| Some(allowed.minus(others)))
            }
            Node::Product(factors) => match &factors[..] {
                [Expr { node: Node::Number(coefficient), .. }, rest] if !coefficient.is_zero() => {
                    self.confine(rest, &allowed.scaled(&coefficient.recip()))
                }
                _ => {
                    self.confine_operands(factors, Rational::ONE, Interval::times, |others| allowed.divided_by(others))
                }
            },
            Node::Abs(operand) => {
                let sizes =
                    allowed.intersection(&Interval::starting_at(End::closed(Rational::ZERO))).ok_or(Contradiction)?;
                let range = self.range(operand);
                let sides = [sizes.negated(), sizes].into_iter().filter_map(|side| side.intersection(&range));
                self.confine(operand, &sides.reduce(|a, b| a.hull(&b)).ok_or(Contradiction)?)
            }
            Node::Max(operands) => self.confine_extreme(operands, allowed, &Interval { low: None, ..allowed.clone() }),
            Node::Min(operands) => self.confine_extreme(operands, allowed, &Interval { high: None, ..allowed.clone() }),
            Node::Ratio(above, below) if !self.range(below).contains(&Rational::ZERO) => {
                self.confine(above, &allowed.times(&self.range(below)))?;
                self.confine(below, &self.range(above).divided_by(allowed).ok_or(Contradiction)?)
            }
            _ => self.range(number).meets(allowed).then_some(()).ok_or(Contradiction),
        }
    }

    /// Confines each operand of a sum or a product to what `allowed_beside` gives for the range of all the others.
    fn confine_operands(
        &mut self,
        operands: &[Expr],
        neutral: Rational,
        combine: fn(&Interval, &Interval) -> Interval,
        allowed_beside: impl Fn(&Interval) -> Option<Interval>,
    ) -> Narrowed {
        let ranges: Vec<Interval> = operands.iter().map(|operand| self.range(operand)).collect();
        let others = Interval::combine_others(&ranges, neutral, combine);
        for ((operand, range), others) in operands.iter().zip(&ranges).zip(&others) {
            let allowed = allowed_beside(others).ok_or(Contradiction)?;
            if !range.is_within(&allowed) {
                self.confine(operand, &allowed)?;
            }
        }
        Ok(())
    }

    /// Every operand of a `min` or a `max` is in `each_allowed`, and the one that gives its value is in `allowed`.
    fn confine_extreme(&mut self, operands: &[Expr], allowed: &Interval, each_allowed: &Interval) -> Narrowed {
        operands.iter().try_for_each(|operand| self.confine(operand, each_allowed))?;
        let able: Vec<&Expr> = operands.iter().filter(|operand| self.range(operand).meets(allowed)).collect();
        match able[..] {
            [] => Err(Contradiction),
            [only] => self.confine(only, allowed),
            _ => Ok(()),
        }
    }
}
