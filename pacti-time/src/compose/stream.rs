//! Linear expressions over time as polynomials in the delay, on which substitution is plain arithmetic.

use std::collections::BTreeMap;

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::{Rational, Var};

use crate::window::{Sum, at, from_step, laid_out};

/// Up to so many first steps of a comparison get a line each.
const SPELT_OUT: usize = 4;

/// A sum of multiples of earlier values, each of which is zero before step 0, plus a known number at each step.
#[derive(Clone, Default)]
pub(super) struct Stream {
    /// The coefficient of each variable at each lag. None is zero.
    taps: BTreeMap<(Var, u32), Rational>,
    constant: Rational,
    /// What is added to the constant at each of the first steps. The last is not zero.
    transient: Vec<Rational>,
}

impl Stream {
    /// `number`, if it is linear and its first values are constants. One that is not given counts as zero.
    pub(super) fn of(number: &Expr) -> Option<Self> {
        let mut stream = Self::default();
        match &number.node {
            Node::Number(constant) => stream.constant = constant.clone(),
            Node::Var(var) if !var.is_finite() => drop(stream.taps.insert((var.clone(), 0), Rational::ONE)),
            Node::Neg(operand) => stream.add(&-Rational::ONE, 0, &Self::of(operand)?),
            Node::Sum(addends) => {
                for addend in addends {
                    stream.add(&Rational::ONE, 0, &Self::of(addend)?);
                }
            }
            Node::Product(factors) if factors.len() == 2 => {
                stream.add(factors[0].constant()?, 0, &Self::of(&factors[1])?);
            }
            Node::Time(Temporal::Delay(steps), operands) => {
                if let Some(first) = operands.get(1) {
                    stream.transient = vec![first.constant()?.clone(); *steps as usize];
                }
                stream.add(&Rational::ONE, *steps, &Self::of(&operands[0])?);
            }
            _ => return None,
        }
        Some(stream)
    }

    fn of_difference(left: &Expr, right: &Expr) -> Option<Self> {
        let mut stream = Self::of(left)?;
        stream.add(&-Rational::ONE, 0, &Self::of(right)?);
        Some(stream)
    }

    /// Adds `factor` times what `other` was `lag` steps ago.
    fn add(&mut self, factor: &Rational, lag: u32, other: &Self) {
        for ((var, own_lag), coefficient) in &other.taps {
            let tap = (var.clone(), own_lag.saturating_add(lag));
            let total = self.taps.remove(&tap).unwrap_or_default() + factor * coefficient;
            if !total.is_zero() {
                self.taps.insert(tap, total);
            }
        }
        let constant = factor * &other.constant;
        self.constant = &self.constant + &constant;
        if !constant.is_zero() || !other.transient.is_empty() {
            // A delayed constant is missing from the first steps.
            let missing = std::iter::repeat_n(-constant, lag as usize);
            let added = missing.chain(other.transient.iter().map(|number| factor * number));
            let length = self.transient.len().max(lag as usize + other.transient.len());
            self.transient.resize(length, Rational::ZERO);
            self.transient.iter_mut().zip(added).for_each(|(own, added)| *own = &*own + added);
        }
        while self.transient.pop_if(|last| last.is_zero()).is_some() {}
    }

    /// Each lag at which it reads `var`, with the coefficient.
    pub(super) fn taps_of(&self, var: &Var) -> impl Iterator<Item = (u32, &Rational)> {
        let taps = self.taps.range((var.clone(), 0)..=(var.clone(), u32::MAX));
        taps.map(|((_, lag), coefficient)| (*lag, coefficient))
    }

    /// This without `var`, given that `zero` is zero at all steps and reads the present value of `var`.
    ///
    /// If `zero` reads no other value of `var`, the result equals this. Otherwise it is this passed through a filter
    /// that can be undone: so it is zero up to a step exactly if this is, and that is all that it keeps.
    pub(super) fn eliminate(&self, var: &Var, zero: &Self) -> Self {
        let unit = zero.taps[&(var.clone(), 0)].recip();
        let mut result = Self::default();
        zero.taps_of(var).for_each(|(lag, coefficient)| result.add(&(coefficient * &unit), lag, self));
        self.taps_of(var).for_each(|(lag, coefficient)| result.add(&-(coefficient * &unit), lag, zero));
        result
    }

    /// The value of `var`, given that this is zero and reads its present value.
    pub(super) fn solved_for(&self, var: &Var) -> Expr {
        let present = (var.clone(), 0);
        let mut value = Self::default();
        value.add(&-self.taps[&present].recip(), 0, self);
        value.taps.remove(&present);
        match &value.transient[..] {
            [first] if value.taps.keys().all(|(_, lag)| *lag > 0) => {
                let first = Node::Number(first + &value.constant).into();
                let taps = value.taps.into_iter().map(|((var, lag), coefficient)| ((var, lag - 1), coefficient));
                let before = Self { taps: taps.collect(), constant: value.constant, transient: Vec::new() };
                Node::Time(Temporal::Delay(1), [before.with_transient(0).to_expr(), first].into()).into()
            }
            _ => value.with_transient(0).to_expr(),
        }
    }

    /// This without its transient, for use from the step `from` on. Look-backs that need it get the value `first`.
    fn steady(&self, from: u32, first: &Rational) -> Sum {
        let addend = |((var, lag), coefficient): (&(Var, u32), &Rational)| {
            let var = Expr::from(Node::Var(var.clone()));
            let tree = match *lag {
                0 => var,
                lag if lag <= from => Node::Time(Temporal::Delay(lag), [var].into()).into(),
                lag => Node::Time(Temporal::Delay(lag), [var, Node::Number(first.clone()).into()].into()).into(),
            };
            (coefficient.clone(), tree)
        };
        Sum { addends: self.taps.iter().map(addend).collect(), constant: self.constant.clone() }
    }

    /// All of this, for use from the step `from` on. `delay(0, n, 1)` is one for the first `n` steps, and then zero.
    fn with_transient(&self, from: u32) -> Sum {
        let mut sum = self.steady(from, &Rational::ZERO);
        for step in from..self.transient.len() as u32 {
            let fall = self.transient_at(step) - self.transient_at(step + 1);
            if !fall.is_zero() {
                let operands = [Rational::ZERO, Rational::ONE].map(|number| Node::Number(number).into());
                sum.addends.push((fall, Node::Time(Temporal::Delay(step + 1), operands.into()).into()));
            }
        }
        sum
    }

    fn transient_at(&self, step: u32) -> Rational {
        self.transient.get(step as usize).cloned().unwrap_or_default()
    }

    /// This at one step.
    fn at(&self, step: u32) -> Sum {
        let mut present = Self { constant: &self.constant + self.transient_at(step), ..self.clone() };
        present.taps.retain(|(_, lag), _| *lag <= step);
        present.steady(step, &Rational::ZERO)
    }

    /// The first value that accounts for the transient, if all look-backs are to one variable that is none of `subjects`.
    fn common_first_value(&self, subjects: &[Var]) -> Option<Rational> {
        let past = || self.taps.iter().filter(|((_, lag), _)| *lag > 0);
        let ((var, longest), last) = past().next_back()?;
        if subjects.contains(var) || past().any(|((other, _), _)| other != var) {
            return None;
        }
        let first = self.transient_at(longest - 1) / last;
        let fits = |step: u32| {
            let outside = past().filter(|((_, lag), _)| *lag > step);
            outside.fold(Rational::ZERO, |sum, (_, coefficient)| sum + coefficient * &first) == self.transient_at(step)
        };
        (self.transient.len() == *longest as usize && (0..*longest).all(fits)).then_some(first)
    }
}

/// The steps at which a comparison is in force.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Steps {
    From(u32),
    Only(u32),
}

/// A stream that is compared with zero.
pub(super) struct Row {
    pub(super) stream: Stream,
    pub(super) comparison: Comparison,
    pub(super) steps: Steps,
}

impl Row {
    /// The rows that together mean `conjunct`, if it is linear.
    pub(super) fn all_of(conjunct: &Expr) -> Option<Vec<Self>> {
        match &conjunct.node {
            Node::Time(Temporal::At(step), operands) => Self::all_at(&operands[0], Steps::Only(*step)),
            _ => Self::all_at(conjunct, Steps::From(conjunct.start())),
        }
    }

    fn all_at(formula: &Expr, steps: Steps) -> Option<Vec<Self>> {
        let row =
            |left, comparison, right| Some(Self { stream: Stream::of_difference(left, right)?, comparison, steps });
        match &formula.node {
            Node::And(operands) => {
                let rows = operands.iter().map(|operand| Self::all_at(operand, steps)).collect::<Option<Vec<_>>>()?;
                Some(rows.into_iter().flatten().collect())
            }
            Node::Compare(left, comparison, right) => match (&left.node, *comparison) {
                (Node::Abs(inner), below @ (Comparison::AtMost | Comparison::Less)) => {
                    let opposite = Expr::from(Node::Neg(inner.clone()));
                    Some(vec![row(&opposite, below, right)?, row(inner, below, right)?])
                }
                (_, comparison) => Some(vec![row(left, comparison, right)?]),
            },
            _ => None,
        }
    }

    /// Conjuncts that mean this, with first values folded in where that reads well.
    pub(super) fn conjuncts(&self, subjects: &[Var]) -> Vec<Expr> {
        let stream = &self.stream;
        let compared = |sum: Sum| {
            laid_out(&Expr::compare(sum.to_expr(), self.comparison, Node::Number(Rational::ZERO).into()), subjects)
        };
        let only = |step: u32| Some(compared(stream.at(step))).filter(is_needed).map(|formula| at(step, formula));
        let onward =
            |from: u32, sum: Sum| Some(compared(sum)).filter(is_needed).map(|formula| from_step(from, formula));
        let from = match self.steps {
            Steps::Only(step) => return only(step).into_iter().collect(),
            Steps::From(from) => from,
        };
        let steady = from.max(stream.transient.len() as u32);
        if let Some(first) = stream.common_first_value(subjects) {
            onward(from, stream.steady(from, &first)).into_iter().collect()
        } else if (from..steady).len() <= SPELT_OUT {
            (from..steady).filter_map(only).chain(onward(steady, stream.steady(steady, &Rational::ZERO))).collect()
        } else {
            onward(from, stream.with_transient(from)).into_iter().collect()
        }
    }
}

fn is_needed(formula: &Expr) -> bool {
    !matches!(formula.node, Node::Bool(true))
}
