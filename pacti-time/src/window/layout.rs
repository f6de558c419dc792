//! Comparisons as an engineer writes them: `level = 0.95*prev(level) - prev(drain) + 4.5`.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::{Rational, Var};

use super::reach;

/// How many characters whole coefficients must save, to be preferred to a leading coefficient of one.
const WORTH_A_FACTOR: usize = 6;

/// A number as a constant plus multiples of trees that are no sums: variables, look-backs and the like.
#[derive(Debug, Clone, Default)]
pub struct Sum {
    /// Each tree once, with its coefficient, which is not zero.
    pub addends: Vec<(Rational, Expr)>,
    /// The constant.
    pub constant: Rational,
}

impl Sum {
    /// `left - right`.
    pub fn of_difference(left: &Expr, right: &Expr) -> Self {
        let mut sum = Self::default();
        sum.add(&Rational::ONE, left);
        sum.add(&-Rational::ONE, right);
        sum
    }

    /// Adds `factor` times `number`.
    pub fn add(&mut self, factor: &Rational, number: &Expr) {
        match &number.node {
            Node::Number(constant) => self.constant = &self.constant + factor * constant,
            Node::Neg(operand) => self.add(&-factor, operand),
            Node::Sum(addends) => addends.iter().for_each(|addend| self.add(factor, addend)),
            Node::Product(factors) => match (factors[0].constant(), &factors[1..]) {
                (Some(coefficient), [operand]) => self.add(&(factor * coefficient), operand),
                _ => self.add_whole(factor, number),
            },
            _ => self.add_whole(factor, number),
        }
    }

    fn add_whole(&mut self, factor: &Rational, tree: &Expr) {
        let position = self.addends.iter().position(|(_, known)| known.is_same(tree)).unwrap_or_else(|| {
            self.addends.push((Rational::ZERO, tree.clone()));
            self.addends.len() - 1
        });
        self.addends[position].0 = &self.addends[position].0 + factor;
        if self.addends[position].0.is_zero() {
            self.addends.remove(position);
        }
    }

    /// This times `factor`, which is not zero.
    #[must_use]
    pub fn times(&self, factor: &Rational) -> Self {
        let addends = self.addends.iter().map(|(coefficient, tree)| (coefficient * factor, tree.clone()));
        Self { addends: addends.collect(), constant: &self.constant * factor }
    }

    /// This as a tree. It starts with something that is added, as `5 - x` reads better than `-x + 5`.
    pub fn to_expr(&self) -> Expr {
        let mut addends = self.addends.clone();
        match addends.iter().position(|(coefficient, _)| coefficient.is_positive()) {
            Some(added) => addends[..=added].rotate_right(1),
            None if self.constant.is_positive() && !addends.is_empty() => {
                addends.insert(0, (Rational::ONE, Node::Number(self.constant.clone()).into()));
                return Expr::weighted_sum(addends, Rational::ZERO);
            }
            None => {}
        }
        Expr::weighted_sum(addends, self.constant.clone())
    }

    /// The factor that gives the shortest coefficients, the first of them positive.
    fn scale(&self) -> Rational {
        let unit = self.addends[0].0.recip();
        let coefficients = || self.addends.iter().map(|(coefficient, _)| coefficient);
        let whole = coefficients().fold(unit.clone(), |factor, coefficient| {
            let denominator = Rational::from((coefficient * &factor).denominator().clone());
            factor * denominator
        });
        let are_decimals = coefficients().all(|coefficient| (coefficient * &unit).decimal_places().is_some());
        let length = |factor: &Rational| -> usize {
            let sizes = coefficients().map(|coefficient| (coefficient * factor).abs());
            sizes.filter(|size| *size != Rational::ONE).map(|size| size.to_string().len() + 1).sum()
        };
        if are_decimals && length(&unit) < length(&whole) + WORTH_A_FACTOR { unit } else { whole }
    }
}

/// `formula` with each comparison led by the present value of one of `subjects`, and then by the latest values.
/// An equation is solved for what leads it, and an inequality has only a constant on its right.
pub fn laid_out(formula: &Expr, subjects: &[Var]) -> Expr {
    let Node::Compare(left, comparison, right) = &formula.node else {
        return formula.map_operands(|operand| laid_out(operand, subjects));
    };
    let mut sum = Sum::of_difference(left, right);
    if sum.addends.is_empty() {
        return Expr::compare(sum.to_expr(), *comparison, Node::Number(Rational::ZERO).into());
    }
    sum.addends.sort_by_cached_key(|(_, tree)| {
        let vars = tree.vars();
        let rank = subjects.iter().position(|subject| vars.first() == Some(&subject));
        (reach(tree), std::cmp::Reverse(rank), vars.first().copied().cloned())
    });
    let scale = sum.scale();
    let comparison = if scale.is_negative() { mirrored(*comparison) } else { *comparison };
    let mut sum = sum.times(&scale);
    let is_solved = matches!(comparison, Comparison::Equal | Comparison::Unequal);
    let moved = sum.addends.split_off(if is_solved { 1 } else { sum.addends.len() });
    let right = Sum { addends: moved, constant: std::mem::take(&mut sum.constant) }.times(&-Rational::ONE);
    Expr::compare(sum.to_expr(), comparison, right.to_expr())
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::AtLeast => Comparison::AtMost,
        Comparison::Greater => Comparison::Less,
        Comparison::Equal | Comparison::Unequal => comparison,
    }
}
