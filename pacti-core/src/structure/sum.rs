//! Linear sums, which are the objectives of the search and the sides of its linear facts.

use std::collections::BTreeMap;

use super::interval::Interval;
use super::ranges::Ranges;
use crate::syntax::{Expr, Node};
use crate::{Rational, Var};

/// Multiples of variables, none of them zero, and a constant.
#[derive(Debug, Clone, Default)]
pub(super) struct Sum {
    pub(super) coefficients: BTreeMap<Var, Rational>,
    pub(super) constant: Rational,
}

impl Sum {
    /// `number`, if it is linear by its form.
    pub(super) fn of(number: &Expr) -> Option<Self> {
        let mut sum = Self::default();
        sum.add_number(number, &Rational::ONE)?;
        Some(sum)
    }

    /// `left - right`, if both are linear by their form.
    pub(super) fn difference(left: &Expr, right: &Expr) -> Option<Self> {
        let mut sum = Self::of(left)?;
        sum.add_number(right, &-Rational::ONE)?;
        Some(sum)
    }

    fn add_number(&mut self, number: &Expr, weight: &Rational) -> Option<()> {
        match &number.node {
            Node::Number(value) => self.constant = &self.constant + value * weight,
            Node::Var(var) => self.add_var(var, weight.clone()),
            Node::Neg(operand) => self.add_number(operand, &-weight)?,
            Node::Sum(summands) => summands.iter().try_for_each(|summand| self.add_number(summand, weight))?,
            Node::Product(factors) => {
                let [coefficient, rest] = &factors[..] else { return None };
                self.add_number(rest, &(coefficient.constant()? * weight))?;
            }
            _ => return None,
        }
        Some(())
    }

    pub(super) fn add_var(&mut self, var: &Var, coefficient: Rational) {
        let total = match self.coefficients.remove(var) {
            Some(old) => old + coefficient,
            None => coefficient,
        };
        if !total.is_zero() {
            self.coefficients.insert(var.clone(), total);
        }
    }

    pub(super) fn add_multiple(&mut self, other: &Self, weight: &Rational) {
        other.coefficients.iter().for_each(|(var, coefficient)| self.add_var(var, coefficient * weight));
        self.constant = &self.constant + &other.constant * weight;
    }

    pub(super) fn negated(&self) -> Self {
        let coefficients = self.coefficients.iter().map(|(var, coefficient)| (var.clone(), -coefficient)).collect();
        Self { coefficients, constant: -&self.constant }
    }

    pub(super) fn vars(&self) -> impl Iterator<Item = &Var> + Clone {
        self.coefficients.keys()
    }

    /// This with the value of each variable that has only one put in.
    pub(super) fn without_fixed(&self, ranges: &Ranges) -> Self {
        let mut sum = self.clone();
        sum.coefficients.retain(|var, coefficient| {
            let Some(value) = ranges.fixed(var) else { return true };
            sum.constant = &sum.constant + value * &*coefficient;
            false
        });
        sum
    }

    pub(super) fn range(&self, ranges: &Ranges) -> Interval {
        let summands = self.coefficients.iter().map(|(var, coefficient)| ranges.of(var).scaled(coefficient));
        summands.fold(Interval::point(self.constant.clone()), |total, summand| total.plus(&summand))
    }

    pub(super) fn to_expr(&self) -> Expr {
        let summand = |(var, coefficient): (&Var, &Rational)| (coefficient.clone(), Node::Var(var.clone()).into());
        Expr::weighted_sum(self.coefficients.iter().map(summand), self.constant.clone())
    }
}
