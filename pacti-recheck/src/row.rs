//! Linear terms, and the one rule of inference: a sum of true terms is true.

use std::collections::BTreeMap;

use pacti_core::syntax::{Comparison, Expr, Node, Scope, parse_constraint};
use pacti_core::{Rational, Var};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Relation {
    #[default]
    AtMost,
    Less,
    Equal,
}

/// The sum of `coefficients` and `constant` stands in `relation` to zero. The default is `0 <= 0`.
#[derive(Clone, Default)]
pub(crate) struct Row {
    /// No entry is zero, so that equal sums have equal maps.
    coefficients: BTreeMap<Var, Rational>,
    constant: Rational,
    pub(crate) relation: Relation,
}

impl Row {
    /// The left side of `text` less its right. `true` is `0 <= 0`, and `false` is `1 <= 0`.
    pub(crate) fn parse(text: &str, scope: &Scope) -> Result<Self, String> {
        let mut row = Self::default();
        match parse_constraint(text, scope).map_err(|error| error.to_string())?.node {
            Node::Bool(truth) => row.constant = if truth { Rational::ZERO } else { Rational::ONE },
            Node::Compare(left, comparison, right) => {
                row.relation = match comparison {
                    Comparison::AtMost => Relation::AtMost,
                    Comparison::Less => Relation::Less,
                    Comparison::Equal => Relation::Equal,
                    _ => return Err("it must compare with `<=`, `<` or `=`".into()),
                };
                row.add_expression(&Rational::ONE, &left)?;
                row.add_expression(&-Rational::ONE, &right)?;
            }
            _ => return Err("it is not one comparison".into()),
        }
        Ok(row)
    }

    pub(crate) fn of_constant(constant: Rational) -> Self {
        Self { constant, ..Self::default() }
    }

    pub(crate) fn of_multiple(multiple: Rational, var: &Var) -> Self {
        let mut row = Self::default();
        row.add_multiple(multiple, var);
        row
    }

    fn add_expression(&mut self, factor: &Rational, expression: &Expr) -> Result<(), String> {
        match &expression.node {
            Node::Number(number) => self.constant = &self.constant + factor * number,
            Node::Var(var) => self.add_multiple(factor.clone(), var),
            Node::Neg(operand) => self.add_expression(&-factor, operand)?,
            Node::Sum(addends) => addends.iter().try_for_each(|addend| self.add_expression(factor, addend))?,
            Node::Product(factors) => {
                let others: Vec<&Expr> = factors.iter().filter(|factor| factor.constant().is_none()).collect();
                let [other] = others[..] else { return Err("it is not linear".into()) };
                let factor =
                    factors.iter().filter_map(Expr::constant).fold(factor.clone(), |product, next| product * next);
                self.add_expression(&factor, other)?;
            }
            _ => return Err("it is not linear".into()),
        }
        Ok(())
    }

    fn add_multiple(&mut self, multiple: Rational, var: &Var) {
        let sum = self.coefficients.remove(var).unwrap_or_default() + multiple;
        if !sum.is_zero() {
            self.coefficients.insert(var.clone(), sum);
        }
    }

    /// Adds `multiplier` times `premise` to this inequality, which stays true if both were.
    pub(crate) fn add(&mut self, multiplier: &Rational, premise: &Self) -> Result<(), &'static str> {
        if premise.relation != Relation::Equal && !multiplier.is_positive() {
            return Err("the multiplier of an inequality must be positive");
        }
        premise.coefficients.iter().for_each(|(var, value)| self.add_multiple(multiplier * value, var));
        self.constant = &self.constant + multiplier * &premise.constant;
        if premise.relation == Relation::Less {
            self.relation = Relation::Less;
        }
        Ok(())
    }

    /// The inequalities that together mean this: itself, or an equation's `<=` and then its `>=`.
    pub(crate) fn halves(&self) -> Vec<Self> {
        if self.relation != Relation::Equal {
            return vec![self.clone()];
        }
        let coefficients = self.coefficients.iter().map(|(var, value)| (var.clone(), -value)).collect();
        let reversed = Self { coefficients, constant: -&self.constant, relation: Relation::AtMost };
        vec![Self { relation: Relation::AtMost, ..self.clone() }, reversed]
    }

    /// Whether this inequality is the inequality `goal`, with a constant that is at least as tight.
    pub(crate) fn implies(&self, goal: &Self) -> bool {
        // In `sum + constant <= 0`, a greater constant says more.
        let strict_enough = self.relation == Relation::Less || goal.relation == Relation::AtMost;
        self.coefficients == goal.coefficients
            && (self.constant > goal.constant || (self.constant == goal.constant && strict_enough))
    }

    /// Whether this inequality implies `0 < 0`.
    pub(crate) fn is_false(&self) -> bool {
        self.implies(&Self { relation: Relation::Less, ..Self::default() })
    }
}
