//! A term of any theory, compiled to be evaluated on many rows.
//!
//! The sign of a quantity is sought in three kinds of number, the cheapest first: floats with an error bound,
//! decimals in machine integers, and fractions. Each gives the exact answer or none. Over time, a value that has
//! grown too long to keep is known only between two ends, and those are tried last.

use std::cmp::Ordering;

use pacti_core::syntax::{Comparison, Expr, MarginUnit, Node};
use pacti_core::{Behaviour, Rational, Var};
use pacti_poly::LinearExpr;
use pacti_system::csv::Decimal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::enclosure::Enclosure;
use super::reading::{Cell, Reading};
use super::tolerance::{is_cut, normal};
use crate::model::Citation;

/// The values of one row, each variable in its slot.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) cells: Vec<Reading>,
    /// The [estimate](Decimal::estimate) of each, or NaN.
    estimates: Vec<f64>,
}

impl Row {
    pub(super) fn new(slots: usize) -> Self {
        Self { cells: vec![Reading::gap(""); slots], estimates: vec![f64::NAN; slots] }
    }

    #[inline]
    pub(super) fn set(&mut self, slot: usize, reading: Reading) {
        self.estimates[slot] = match &reading.0 {
            Cell::Short(short) => short.estimate(),
            Cell::Long(long) => estimate(long),
            _ => f64::NAN,
        };
        self.cells[slot] = reading;
    }
}

/// The nearest float, if products of two such can neither overflow nor underflow; or else NaN.
fn estimate(number: &Rational) -> f64 {
    let near = number.to_f64();
    if number.is_zero() || (1e-100..1e100).contains(&near.abs()) { near } else { f64::NAN }
}

#[derive(Clone)]
pub(super) enum Formula {
    All(Vec<Self>),
    Any(Vec<Self>),
    Flag(usize, bool),
    Below(Bound),
}

/// `quantity <= 0`, or `quantity < 0`.
#[derive(Clone)]
pub(super) struct Bound {
    quantity: Quantity,
    strict: bool,
    filter: Option<Filter>,
    /// Whether it mentions no output, and so only says which case applies.
    is_premise: bool,
    /// What a distance to it may be in: the unit of either side, as a normal form has lost which came first.
    /// There is none to a cut between modes.
    units: Box<[MarginUnit]>,
}

/// A linear quantity in floats.
#[derive(Clone)]
struct Filter {
    coefficients: Vec<(usize, f64)>,
    constant: f64,
}

#[derive(Clone)]
pub(super) enum Quantity {
    Linear(Vec<Summand>),
    Sum(Vec<Self>),
    Product(Vec<Self>),
    /// The greatest of these.
    Max(Vec<Self>),
    /// The first if the formula holds, and else the second.
    Choice(Box<(Formula, [Self; 2])>),
    /// What only fractions can evaluate, and the slots of its variables.
    Other(Expr, Vec<(Var, usize)>),
}

/// A multiple of a variable, or a constant.
#[derive(Clone)]
pub(super) struct Summand {
    /// The slot of the variable.
    slot: Option<usize>,
    factor: Rational,
    /// The same factor, if it fits.
    short_factor: Option<Decimal>,
}

impl Summand {
    fn new(slot: Option<usize>, factor: Rational) -> Self {
        Self { slot, short_factor: Decimal::of(&factor), factor }
    }

    #[inline]
    fn short(&self, row: &Row) -> Option<Decimal> {
        let Some(slot) = self.slot else { return self.short_factor };
        match &row.cells[slot].0 {
            Cell::Short(value) => value.times(self.short_factor?),
            _ => None,
        }
    }

    fn exact(&self, row: &Row) -> Option<Rational> {
        match self.slot {
            Some(slot) => Some(row.cells[slot].number()? * &self.factor),
            None => Some(self.factor.clone()),
        }
    }
}

impl Bound {
    #[inline]
    fn holds(&self, row: &Row) -> Option<bool> {
        let sign = self.filter.as_ref().and_then(|filter| filter.sign(row));
        let sign = sign.or_else(|| self.quantity.short(row).map(Decimal::sign));
        let sign = sign.or_else(|| Some(self.quantity.exact(row)?.cmp(&Rational::ZERO)));
        sign.map(|sign| self.accepts(sign)).or_else(|| self.holds_at_both_ends(row))
    }

    fn accepts(&self, sign: Ordering) -> bool {
        if self.strict { sign.is_lt() } else { sign.is_le() }
    }

    #[cold]
    fn holds_at_both_ends(&self, row: &Row) -> Option<bool> {
        let [at_least, at_most] = self.quantity.enclosure(row)?.signs().map(|sign| self.accepts(sign));
        (at_least == at_most).then_some(at_most)
    }
}

impl Filter {
    /// The sign of the quantity, if rounding cannot have changed it.
    ///
    /// A summand has been rounded at most five times (its value three, its coefficient once, their product
    /// once), and each of the n additions rounds once more. Nothing under- or overflows. So the error is
    /// below (n + 5) * 2^-53 of the sum of the summands' sizes, up to terms of second order, and twice
    /// that is allowed. NaN decides nothing.
    #[inline]
    fn sign(&self, row: &Row) -> Option<Ordering> {
        let mut sum = self.constant;
        let mut size = self.constant.abs();
        for &(slot, coefficient) in &self.coefficients {
            let summand = coefficient * row.estimates[slot];
            sum += summand;
            size += summand.abs();
        }
        let error = size * (self.coefficients.len() + 5) as f64 * f64::EPSILON;
        (sum.abs() > error).then_some(if sum < 0.0 { Ordering::Less } else { Ordering::Greater })
    }
}

impl Quantity {
    fn constant(number: Rational) -> Self {
        Self::Linear(vec![Summand::new(None, number)])
    }

    fn negated(self) -> Self {
        Self::Product(vec![Self::constant(-Rational::ONE), self])
    }

    /// Its value on `row`, in bounded room.
    #[inline]
    pub(super) fn reading(&self, row: &Row) -> Reading {
        if let Some(short) = self.short(row) {
            return Reading(Cell::Short(short));
        }
        let found = self.exact(row).map(Enclosure::from).or_else(|| self.enclosure(row));
        found.map_or_else(Reading::unknown, Enclosure::into_reading)
    }

    fn chosen<'q>((condition, options): &'q (Formula, [Self; 2]), row: &Row) -> Option<&'q Self> {
        Some(&options[usize::from(!condition.holds(row)?)])
    }

    fn short(&self, row: &Row) -> Option<Decimal> {
        match self {
            Self::Linear(summands) => summands.iter().try_fold(Decimal::ZERO, |sum, next| sum.plus(next.short(row)?)),
            Self::Sum(all) => all.iter().try_fold(Decimal::ZERO, |sum, next| sum.plus(next.short(row)?)),
            Self::Product(all) => all.iter().try_fold(Decimal::whole(1), |so_far, next| so_far.times(next.short(row)?)),
            Self::Max(all) => all.iter().map(|next| next.short(row)).reduce(|one, other| one?.greater(other?))?,
            Self::Choice(choice) => Self::chosen(choice, row)?.short(row),
            Self::Other(..) => None,
        }
    }

    fn exact(&self, row: &Row) -> Option<Rational> {
        match self {
            Self::Linear(summands) => summands.iter().map(|next| next.exact(row)).sum(),
            Self::Sum(all) => all.iter().map(|next| next.exact(row)).sum(),
            Self::Product(all) => all.iter().try_fold(Rational::ONE, |so_far, next| Some(so_far * next.exact(row)?)),
            Self::Max(all) => all.iter().map(|next| next.exact(row)).reduce(|one, other| Some(one?.max(other?)))?,
            Self::Choice(choice) => Self::chosen(choice, row)?.exact(row),
            Self::Other(expr, slots) => {
                let values = slots.iter().filter_map(|(var, slot)| Some((var.clone(), row.cells[*slot].value()?)));
                expr.value(&values.collect::<Behaviour>())
            }
        }
    }

    fn enclosure(&self, row: &Row) -> Option<Enclosure> {
        let joined = |all: &[Self], join: fn(Enclosure, Enclosure) -> Enclosure| {
            all.iter().map(|next| next.enclosure(row)).reduce(|one, other| Some(join(one?, other?)))?
        };
        match self {
            Self::Linear(summands) => summands.iter().try_fold(Enclosure::from(Rational::ZERO), |sum, next| {
                let value = next.slot.map_or(Some(Rational::ONE.into()), |slot| row.cells[slot].enclosure())?;
                Some(sum.plus(value.times(next.factor.clone().into())))
            }),
            Self::Sum(all) => joined(all, Enclosure::plus),
            Self::Product(all) => joined(all, Enclosure::times),
            Self::Max(all) => joined(all, Enclosure::greater),
            Self::Choice(choice) => Self::chosen(choice, row)?.enclosure(row),
            Self::Other(..) => self.exact(row).map(Enclosure::from),
        }
    }
}

impl Formula {
    /// Whether the row meets it; none if that depends on a gap, or on a division by zero.
    pub(super) fn holds(&self, row: &Row) -> Option<bool> {
        match self {
            Self::Below(bound) => bound.holds(row),
            Self::Flag(slot, wanted) => match row.cells[*slot].0 {
                Cell::Truth(truth) => Some(truth == *wanted),
                _ => None,
            },
            Self::All(parts) | Self::Any(parts) => {
                // One part can settle the whole, even if another has no value.
                let decisive = matches!(self, Self::Any(_));
                let mut so_far = Some(!decisive);
                for part in parts {
                    match part.holds(row) {
                        Some(truth) if truth == decisive => return Some(decisive),
                        Some(_) => {}
                        None => so_far = None,
                    }
                }
                so_far
            }
        }
    }

    /// How far outside a row is that breaks this: for alternatives, from the nearest that its inputs allow, or
    /// else from the nearest of all. None if no number is to blame. It is in the unit in which `cited` fails.
    pub(super) fn excess(&self, row: &Row, cited: &Citation) -> Option<Rational> {
        // Of `v > 3 V => i <= 5 mA` only the conclusion is measured, since volts and milliamperes have no order.
        let has_one_unit = cited.margin_in == cited.excess_in;
        let counts = |bound: &Bound| bound.units.iter().any(|unit| has_one_unit || *unit == cited.excess_in);
        let of_outputs = self.distance(row, &counts, false);
        cited.excess_in.keep(of_outputs.or_else(|| self.distance(row, &counts, true)))
    }

    fn distance(&self, row: &Row, counts: &impl Fn(&Bound) -> bool, inputs_may_move: bool) -> Option<Rational> {
        match self {
            Self::Below(bound) if (inputs_may_move || !bound.is_premise) && counts(bound) => {
                bound.quantity.short(row).map(Decimal::exact).or_else(|| bound.quantity.exact(row))
            }
            Self::Below(_) | Self::Flag(..) => None,
            Self::All(parts) => {
                let broken = parts.iter().filter(|part| part.holds(row) == Some(false));
                let distances: Vec<_> = broken.map(|part| part.distance(row, counts, inputs_may_move)).collect();
                // A broken part that no output can mend rules out the whole alternative.
                if !inputs_may_move && distances.contains(&None) {
                    return None;
                }
                distances.into_iter().flatten().max()
            }
            Self::Any(parts) => parts.iter().filter_map(|part| part.distance(row, counts, inputs_may_move)).min(),
        }
    }
}

/// Compiles terms whose variables all have slots.
pub(super) struct Compiler<'a> {
    pub(super) slots: &'a FxHashMap<Var, usize>,
    pub(super) outputs: FxHashSet<&'a Var>,
}

/// The highest power that is multiplied out.
const SMALL_POWER: i32 = 4;

impl Compiler<'_> {
    /// The formula of a [normal form](super::tolerance::normal_form).
    pub(super) fn formula(&self, expr: &Expr) -> Option<Formula> {
        let each = || expr.operands().map(|part| self.formula(part)).collect::<Option<Vec<_>>>();
        Some(match &expr.node {
            Node::Bool(true) | Node::And(_) => Formula::All(each()?),
            Node::Bool(false) | Node::Or(_) => Formula::Any(each()?),
            Node::Var(var) => Formula::Flag(self.slots[var], true),
            Node::Not(flag) => Formula::Flag(self.slots[*flag.vars().first()?], false),
            Node::Compare(left, Comparison::Unequal, right) => {
                Formula::Any(vec![self.below(left, right, true), self.below(right, left, true)])
            }
            Node::Compare(low, comparison, high) => self.below(low, high, *comparison == Comparison::Less),
            _ => return None,
        })
    }

    /// The formula of a static condition in any form.
    pub(super) fn condition(&self, expr: &Expr) -> Formula {
        self.formula(&normal(expr, true)).expect("every static condition has a normal form")
    }

    /// The quantity of a static number.
    pub(super) fn number(&self, expr: &Expr) -> Quantity {
        LinearExpr::try_from(expr).map_or_else(|_| self.quantity(expr), |linear| self.linear(&linear))
    }

    fn linear(&self, sum: &LinearExpr) -> Quantity {
        let multiples = sum.coefficients().map(|(var, factor)| Summand::new(Some(self.slots[var]), factor.clone()));
        Quantity::Linear(multiples.chain([Summand::new(None, sum.constant().clone())]).collect())
    }

    fn below(&self, low: &Expr, high: &Expr, strict: bool) -> Formula {
        let is_premise = !low.vars().into_iter().chain(high.vars()).any(|var| self.outputs.contains(var));
        let units = units_of_distance(low, high);
        let Some(difference) = linear_difference(low, high) else {
            let quantity = Quantity::Sum(vec![self.quantity(low), self.quantity(high).negated()]);
            return Formula::Below(Bound { quantity, strict, filter: None, is_premise, units });
        };
        let coefficients = difference.coefficients().map(|(var, factor)| (self.slots[var], estimate(factor))).collect();
        let filter = Filter { coefficients, constant: estimate(difference.constant()) };
        Formula::Below(Bound { quantity: self.linear(&difference), strict, filter: Some(filter), is_premise, units })
    }

    fn quantity(&self, expr: &Expr) -> Quantity {
        let each = || expr.operands().map(|operand| self.quantity(operand)).collect();
        match &expr.node {
            Node::Number(number) => Quantity::constant(number.clone()),
            Node::Var(var) => Quantity::Linear(vec![Summand::new(Some(self.slots[var]), Rational::ONE)]),
            Node::Neg(operand) => self.quantity(operand).negated(),
            Node::Sum(_) => Quantity::Sum(each()),
            Node::Product(_) => Quantity::Product(each()),
            Node::Power(base, times @ 1..=SMALL_POWER) => Quantity::Product(vec![self.quantity(base); *times as usize]),
            Node::Max(_) => Quantity::Max(each()),
            Node::Min(all) => Quantity::Max(all.iter().map(|one| self.quantity(one).negated()).collect()).negated(),
            // Nested, its two copies of the operand would double at each level.
            Node::Abs(operand) if !has_abs(operand) => {
                let inner = self.quantity(operand);
                Quantity::Max(vec![inner.clone(), inner.negated()])
            }
            Node::If(operands) => {
                let options = [self.number(&operands[1]), self.number(&operands[2])];
                Quantity::Choice(Box::new((self.condition(&operands[0]), options)))
            }
            _ => Quantity::Other(
                expr.clone(),
                expr.vars().into_iter().map(|var| (var.clone(), self.slots[var])).collect(),
            ),
        }
    }
}

fn units_of_distance(low: &Expr, high: &Expr) -> Box<[MarginUnit]> {
    if low.is_plain() && high.is_plain() {
        return Box::new([MarginUnit::Plain]);
    }
    if is_cut(low, high) {
        return Box::default();
    }
    let led_by =
        |left: &Expr, right: &Expr| Expr::compare(left.clone(), Comparison::AtMost, right.clone()).margin_unit();
    Box::new([led_by(low, high), led_by(high, low)])
}

fn has_abs(number: &Expr) -> bool {
    matches!(number.node, Node::Abs(_)) || number.operands().any(has_abs)
}

/// `low - high`, if both are linear.
pub(super) fn linear_difference(low: &Expr, high: &Expr) -> Option<LinearExpr> {
    Some(LinearExpr::try_from(low).ok()? - LinearExpr::try_from(high).ok()?)
}
