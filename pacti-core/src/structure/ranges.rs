//! A range for each variable, and what those ranges say of a number or a formula.

use rustc_hash::FxHashMap;

use super::interval::{End, Interval};
use crate::syntax::{Comparison, Expr, Node};
use crate::{Behaviour, Rational, Sort, Var};

/// A box: an interval for each variable. False is 0 and true is 1, and a mode is its whole number. Every change can be undone.
#[derive(Default)]
pub(super) struct Ranges {
    known: FxHashMap<Var, Interval>,
    /// Each variable that was narrowed, in order, with the range that it had before.
    trail: Vec<(Var, Interval)>,
}

/// Some ranges and formulas have no behaviour in common.
pub(super) struct Contradiction;

/// A moment to which [`Ranges`] can be taken back.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

impl Ranges {
    pub(super) fn of(&self, var: &Var) -> Interval {
        match self.known.get(var) {
            Some(range) => range.clone(),
            None if var.sort() == Sort::Bool => Interval::between(Rational::ZERO, Rational::ONE),
            None => match var.modes() {
                Some(modes) => Interval::between(Rational::ZERO, modes.last_number()),
                None => Interval::default(),
            },
        }
    }

    /// The value of `var`, if only one is left.
    pub(super) fn fixed(&self, var: &Var) -> Option<&Rational> {
        self.known.get(var)?.as_point()
    }

    /// Keeps only those values of `var` that are in `allowed`.
    pub(super) fn restrict(&mut self, var: &Var, allowed: &Interval) -> Result<(), Contradiction> {
        let old = self.of(var);
        if old.is_within(allowed) {
            return Ok(());
        }
        let mut new = old.intersection(allowed).ok_or(Contradiction)?;
        if var.sort() != Sort::Real || var.modes().is_some() {
            new = new.whole().ok_or(Contradiction)?;
        }
        self.known.insert(var.clone(), new);
        self.trail.push((var.clone(), old));
        Ok(())
    }

    pub(super) fn fix(&mut self, var: &Var, value: Rational) -> Result<(), Contradiction> {
        self.restrict(var, &Interval::point(value))
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub(super) fn undo(&mut self, Mark(length): Mark) {
        for (var, range) in self.trail.drain(length..).rev() {
            self.known.insert(var, range);
        }
    }

    /// Forgets how to undo what has been narrowed so far, and with that every mark.
    pub(super) fn commit(&mut self) {
        self.trail.clear();
    }

    /// The variables that were narrowed since `mark`. One may come several times.
    pub(super) fn narrowed_since(&self, Mark(length): Mark) -> impl Iterator<Item = &Var> {
        self.trail[length..].iter().map(|(var, _)| var)
    }

    /// An interval that holds every value of `number` in the box.
    pub(super) fn range(&self, number: &Expr) -> Interval {
        let fold = |step: fn(&Interval, &Interval) -> Interval| {
            let each = number.operands().map(|operand| self.range(operand));
            each.reduce(|so_far, next| step(&so_far, &next)).unwrap_or_default()
        };
        // A theory may give any value to a division by zero.
        let reciprocal = |divisor: Interval| divisor.reciprocal().filter(|_| !divisor.contains(&Rational::ZERO));
        match &number.node {
            Node::Number(value) => Interval::point(value.clone()),
            Node::Var(var) => self.of(var),
            Node::Neg(operand) => self.range(operand).negated(),
            Node::Sum(_) => fold(Interval::plus),
            Node::Product(_) => fold(Interval::times),
            Node::Min(_) => fold(Interval::min),
            Node::Max(_) => fold(Interval::max),
            Node::Abs(operand) => self.range(operand).abs(),
            Node::Ratio(above, below) => {
                reciprocal(self.range(below)).map(|factor| self.range(above).times(&factor)).unwrap_or_default()
            }
            Node::Power(base, exponent @ ..0) => {
                reciprocal(self.range(base)).map(|base| base.power(exponent.unsigned_abs())).unwrap_or_default()
            }
            Node::Power(base, exponent) => self.range(base).power(exponent.unsigned_abs()),
            Node::Mod(dividend, divisor) | Node::Div(dividend, divisor) => {
                self.range_of_division(number, dividend, divisor)
            }
            _ => Interval::default(),
        }
    }

    /// The range of `division`, which is `mod` or `div` of the other two.
    fn range_of_division(&self, division: &Expr, dividend: &Expr, divisor: &Expr) -> Interval {
        let values = division.vars().into_iter().map(|var| Some((var.clone(), self.fixed(var)?.clone())));
        if let Some(value) = values.collect::<Option<Behaviour>>().and_then(|values| division.value(&values)) {
            return Interval::point(value);
        }
        let Some(divisor) = divisor.constant().filter(|divisor| divisor.is_positive()) else {
            return Interval::default();
        };
        let unrounded = match division.node {
            Node::Mod(..) => {
                return Interval { low: Some(End::closed(Rational::ZERO)), high: Some(End::open(divisor.clone())) };
            }
            _ => self.range(dividend).scaled(&divisor.recip()),
        };
        let floor = |end: End| End::closed(end.value.floor().into());
        Interval { low: unrounded.low.map(floor), high: unrounded.high.map(floor) }
    }

    /// Whether `formula` holds throughout the box, or nowhere in it. None if the ranges cannot tell.
    pub(super) fn truth(&self, formula: &Expr) -> Option<bool> {
        match &formula.node {
            Node::Bool(truth) => Some(*truth),
            Node::Var(var) => self.fixed(var).map(|value| !value.is_zero()),
            Node::Not(operand) => self.truth(operand).map(|truth| !truth),
            Node::Compare(left, comparison, right) => compare(&self.range(left), *comparison, &self.range(right)),
            Node::And(operands) => self.truth_of_each(operands, false),
            Node::Or(operands) => self.truth_of_each(operands, true),
            _ => None,
        }
    }

    /// `decisive` if one of `formulas` is that, and its opposite if all of them are.
    fn truth_of_each(&self, formulas: &[Expr], decisive: bool) -> Option<bool> {
        let mut so_far = Some(!decisive);
        for formula in formulas {
            match self.truth(formula) {
                Some(truth) if truth == decisive => return Some(decisive),
                Some(_) => {}
                None => so_far = None,
            }
        }
        so_far
    }

    /// `formula` without the parts that the ranges decide, which is the same within the box. None if they decide none.
    pub(super) fn settle(&self, formula: &Expr) -> Option<Expr> {
        let (Node::And(operands) | Node::Or(operands)) = &formula.node else {
            return self.truth(formula).map(|truth| Node::Bool(truth).into());
        };
        let settled: Vec<Option<Expr>> = operands.iter().map(|operand| self.settle(operand)).collect();
        if settled.iter().all(Option::is_none) {
            return None;
        }
        let operands = settled.into_iter().zip(operands).map(|(new, old)| new.unwrap_or_else(|| old.clone()));
        Some(if matches!(formula.node, Node::And(_)) { Expr::all(operands) } else { Expr::any(operands) })
    }

    /// Formulas that keep `var` in its range.
    pub(super) fn bounds(&self, var: &Var) -> Vec<Expr> {
        if var.modes().is_some() {
            let range = self.of(var);
            return range
                .lowest()
                .zip(range.highest())
                .map_or_else(Vec::new, |(low, high)| var.cuts_around(low..=high));
        }
        let itself = || Expr::from(Node::Var(var.clone()));
        let against = |comparison, value: Rational| Expr::compare(itself(), comparison, Node::Number(value).into());
        match (self.fixed(var), var.sort()) {
            (None, Sort::Bool) => Vec::new(),
            (Some(value), Sort::Bool) if value.is_zero() => vec![Node::Not(itself().into()).into()],
            (Some(_), Sort::Bool) => vec![itself()],
            (Some(value), _) => vec![against(Comparison::Equal, value.clone())],
            (None, _) => {
                let Interval { low, high } = self.of(var);
                let low = low
                    .map(|end| against(if end.is_open { Comparison::Greater } else { Comparison::AtLeast }, end.value));
                let high =
                    high.map(|end| against(if end.is_open { Comparison::Less } else { Comparison::AtMost }, end.value));
                low.into_iter().chain(high).collect()
            }
        }
    }
}

/// Whether all pairs of numbers from the two intervals compare so, or no pair does.
pub(super) fn compare(left: &Interval, comparison: Comparison, right: &Interval) -> Option<bool> {
    match comparison {
        Comparison::Less if left.is_below(right) => Some(true),
        Comparison::Less => right.is_at_most(left).then_some(false),
        Comparison::Greater => compare(right, Comparison::Less, left),
        Comparison::AtLeast => compare(left, Comparison::Less, right).map(|truth| !truth),
        Comparison::AtMost => compare(right, Comparison::Less, left).map(|truth| !truth),
        Comparison::Equal if !left.meets(right) => Some(false),
        Comparison::Equal => (left.as_point().is_some() && right.as_point().is_some()).then_some(true),
        Comparison::Unequal => compare(left, Comparison::Equal, right).map(|truth| !truth),
    }
}
