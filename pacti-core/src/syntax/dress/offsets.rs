//! Sums in which some addends are *points*: readings on a scale whose zero is arbitrary, as in `degC` or `dBm`.
//!
//! The parser refuses a comparison whose meaning depends on where that zero is. So the points of a comparison must
//! balance: their weights, less those on the other side, must add up to nothing. The constant can supply a weight of
//! one, by being a point itself, and so can a variable in kelvin. Where neither helps, each point `t` is written
//! `(t - 0 degC)`, which is always legal.

use super::numbers::{Addend, Signed, dressed_body, quantity};
use crate::syntax::{Expr, Node};
use crate::{Rational, Unit};

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// What two sides are dressed for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Comparison,
    /// The left side is empty, and stands for a value in the given unit, which the right side is to give.
    Value,
}

/// The constant of two sides, once their points are written as they are.
enum Constant {
    /// An amount that is added on the left.
    Difference(Rational),
    /// A reading on the reference scale that is added on the left, or else subtracted.
    Point { reading: Rational, is_added: bool },
}

/// The left side less the right, with all points measured from the zero of one scale.
struct Balance {
    /// The weights of the points, added up.
    weight: Rational,
    constant: Rational,
}

/// `point - 0 unit`, which is the bare value of `point` as a difference.
pub(super) fn above_zero(point: Expr, unit: &Unit) -> Expr {
    Node::Sum(vec![point, Node::Neg(Box::new(quantity(Rational::ZERO, unit))).into()]).into()
}

/// The factor of `addend` when it is written in `step` with a plain coefficient; none for another dimension.
fn weight(addend: &Addend, step: &Unit) -> Option<Rational> {
    Some(&addend.coefficient / addend.unit.as_ref()?.difference().conversion_to(step)?.scale)
}

/// The scale of `addend`, if it is a point whose differences can be given in `step`.
fn scale<'a>(addend: &'a Addend, step: &Unit) -> Option<&'a Unit> {
    addend.unit.as_ref().filter(|unit| unit.has_offset() && weight(addend, step).is_some())
}

/// Whether the sum of `addends` is a point on the scale `unit`.
pub(super) fn is_point(addends: &[Addend], unit: &Unit) -> bool {
    let step = unit.difference();
    let weights = addends.iter().filter(|addend| scale(addend, &step).is_some()).filter_map(|it| weight(it, &step));
    unit.has_offset() && weights.fold(Rational::ZERO, |total, weight| total + weight) == Rational::ONE
}

/// Each addend, with one for the left side and minus one for the right.
fn signed(sides: &[Vec<Addend>; 2]) -> impl Iterator<Item = (Rational, &Addend)> {
    let with_sign = |(side, sign): (usize, i32)| sides[side].iter().map(move |addend| (Rational::from(sign), addend));
    [(LEFT, 1), (RIGHT, -1)].into_iter().flat_map(with_sign)
}

/// Both sides dressed in `unit`.
pub(super) fn sides(mut sides: [Vec<Addend>; 2], unit: &Unit, purpose: Purpose) -> [Vec<Signed>; 2] {
    // In `t <= if(p, 85, 60)` the numbers are temperatures.
    for side in &mut sides {
        if let [only @ Addend { body: Some(_), unit: None, .. }] = &mut side[..]
            && only.coefficient == Rational::ONE
        {
            only.unit = Some(unit.clone());
        }
    }
    if let Some(dressed) = with_points(&sides, unit, purpose) {
        return dressed;
    }
    let step = unit.difference();
    let mut dressed = sides.map(|side| side.iter().map(|addend| addend.dressed(&step)).collect::<Vec<_>>());
    if purpose == Purpose::Value && unit.has_offset() {
        dressed[RIGHT].push(Signed::Fixed(quantity(Rational::ZERO, unit)));
    }
    dressed
}

/// Both sides with their points as they are. None if there are no points, or if they cannot be made to balance.
fn with_points(sides: &[Vec<Addend>; 2], unit: &Unit, purpose: Purpose) -> Option<[Vec<Signed>; 2]> {
    let step = unit.difference();
    let reference = if unit.has_offset() { unit } else { signed(sides).find_map(|(_, it)| scale(it, &step))? };
    let constant = constant(sides, unit, reference, purpose)?;

    let dress = |addend: &Addend| {
        let body = addend.body.as_ref()?;
        Some(match scale(addend, &step) {
            Some(scale) => addend.times(dressed_body(body, scale), &scale.difference(), &step),
            None => addend.dressed(&step),
        })
    };
    let mut dressed = sides.each_ref().map(|side| side.iter().filter_map(dress).collect::<Vec<_>>());

    let has_constant = |side: usize| sides[side].iter().any(|addend| addend.body.is_none());
    let is_on_left = has_constant(LEFT) && (dressed[LEFT].is_empty() || !has_constant(RIGHT));
    let side = &mut dressed[if is_on_left { LEFT } else { RIGHT }];
    match constant {
        Constant::Difference(amount) if amount.is_zero() && !side.is_empty() => {}
        Constant::Difference(amount) => side.push(Signed::constant(if is_on_left { amount } else { -amount }, &step)),
        Constant::Point { reading, is_added } if is_added == is_on_left => {
            // `-50 degC + x` needs no parentheses, and `60 degC - x` no leading sign.
            let starts_negative = matches!(side.first(), Some(Signed::Multiple { number, .. }) if number.is_negative());
            let position = if reading.is_negative() || starts_negative { 0 } else { side.len() };
            side.insert(position, Signed::Fixed(quantity(reading, reference)));
        }
        // With nothing before it, the minus sign would be read as part of the number.
        Constant::Point { .. } if side.is_empty() => return None,
        Constant::Point { reading, .. } => {
            side.push(Signed::Fixed(Node::Neg(Box::new(quantity(reading, reference))).into()));
        }
    }
    Some(dressed)
}

/// The constant that makes the points of `sides` balance, if there is one.
fn constant(sides: &[Vec<Addend>; 2], unit: &Unit, reference: &Unit, purpose: Purpose) -> Option<Constant> {
    let step = unit.difference();
    let degree = reference.difference().conversion_to(&step)?.scale;
    let stands_for_point = purpose == Purpose::Value && unit.has_offset();
    let mut balance = Balance { weight: i32::from(stands_for_point).into(), constant: Rational::ZERO };
    for (sign, addend) in signed(sides) {
        if addend.body.is_none() {
            balance.constant = balance.constant + sign * &addend.coefficient;
        } else if let Some(scale) = scale(addend, &step) {
            let weight = sign * weight(addend, &step)?;
            let own_zero = scale.conversion_to(reference)?.offset * &degree;
            balance.constant = balance.constant - &weight * own_zero;
            balance.weight = balance.weight + weight;
        }
    }

    if balance.weight.is_zero() {
        return Some(Constant::Difference(balance.constant));
    }
    if balance.weight.abs() != Rational::ONE {
        return None;
    }
    // A variable in kelvin may be a temperature or a rise. Both readings are exact, and the one that leaves the smaller
    // constant is likely the one that was meant.
    let absolute = absolute_constant(sides, &balance, reference, &step).filter(|_| purpose == Purpose::Comparison);
    Some(match absolute.filter(|constant| constant.abs() < balance.constant.abs()) {
        Some(constant) => Constant::Difference(constant),
        None => Constant::Point {
            reading: -balance.constant / (&balance.weight * degree),
            is_added: balance.weight.is_negative(),
        },
    })
}

/// The constant if the points are measured from absolute zero, which needs a variable on such a scale to balance them.
fn absolute_constant(sides: &[Vec<Addend>; 2], balance: &Balance, reference: &Unit, step: &Unit) -> Option<Rational> {
    let balances = |(sign, addend): (Rational, &Addend)| {
        let is_absolute = addend.is_variable() && scale(addend, step).is_none();
        is_absolute && weight(addend, step).is_some_and(|weight| (sign * weight + &balance.weight).is_zero())
    };
    let zero = reference.conversion_to(step)?.offset;
    signed(sides).any(balances).then(|| &balance.constant - &balance.weight * zero)
}
