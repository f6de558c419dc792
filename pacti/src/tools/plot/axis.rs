//! Choosing what stretch of a variable to show, and where to mark it.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::theory::{Optimum, Sense};
use pacti_core::{Behaviour, Budget, Modes, Rational, Sort, Unit, Var, show_heading};

use crate::backend::Backend;
use crate::model::Error;

/// One axis of a [`Figure`](super::Figure).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The variable.
    pub name: String,
    /// The unit of its values, if they have one.
    pub unit: Option<Unit>,
    /// Its least value in the picture.
    pub min: f64,
    /// Its greatest.
    pub max: f64,
    /// Round values between those, each with its label. Each mode has a band of width one, named at its middle.
    pub ticks: Vec<(f64, String)>,
}

/// The least of 1, 2 and 5 times a power of ten that covers `width` in `count` steps.
fn step(width: &Rational, count: i32) -> Rational {
    let least = width / Rational::from(count);
    let steps = [1, 2, 5, 10].map(|digit| Rational::from_decimal(digit, least.magnitude()));
    steps.into_iter().find(|step| *step >= least).unwrap_or(least)
}

/// A stretch with round ends that shows all of `marks`, and room on both sides to see what goes on beyond them.
pub(super) fn fit(marks: &[Rational]) -> [Rational; 2] {
    let [low, high] = [marks.iter().min(), marks.iter().max()].map(|end| end.cloned().unwrap_or_default());
    let room = match (&high - &low, low.abs()) {
        (width, _) if width.is_positive() => width / Rational::from(10),
        (_, size) if size.is_zero() => Rational::ONE,
        (_, size) => size,
    };
    let low = low - &room;
    let high = high + room;
    let unit = step(&(&high - &low), 40);
    [Rational::from((low / &unit).floor()) * &unit, Rational::from((high / &unit).ceil()) * &unit]
}

/// Values of `var` that a picture of `terms` should show: that of a `witness`, and each end that it has.
pub(super) fn marks<T: Backend>(terms: &[T::Term], var: &Var, witness: &Behaviour, budget: &Budget) -> Vec<Rational> {
    let inside = witness.number(var).cloned();
    let end = |sense| match T::optimize(terms, &[(sense, T::variable(var)?)], budget).map(|mut found| found.pop()) {
        Ok(Some(Optimum::Attained(value, _) | Optimum::Approached(value))) => Some(value),
        // A few whole values show no pattern, so an endless integer axis gets ten.
        Ok(_) if var.sort() == Sort::Int => {
            Some(inside.as_ref()? + Rational::from(if sense == Sense::Maximize { 10 } else { -10 }))
        }
        Ok(_) => None,
        Err(_) => near_end::<T>(terms, var, sense, inside.as_ref()?, budget),
    };
    [end(Sense::Minimize), end(Sense::Maximize), inside.clone()].into_iter().flatten().collect()
}

/// A value a little beyond an end that cannot be proved, such as an irrational one.
fn near_end<T: Backend>(
    terms: &[T::Term],
    var: &Var,
    sense: Sense,
    inside: &Rational,
    budget: &Budget,
) -> Option<Rational> {
    let (comparison, sign) = match sense {
        Sense::Maximize => (Comparison::Greater, 1),
        Sense::Minimize => (Comparison::Less, -1),
    };
    let at = |distance: &Rational| inside + distance * Rational::from(sign);
    let goes_past = |distance: &Rational| {
        let past = Expr::compare(Node::Var(var.clone()).into(), comparison, Node::Number(at(distance)).into());
        T::satisfiable(&[terms, &T::lower(&past).ok()?].concat(), budget).ok()
    };
    // Nothing is known of the scale, so the end is first bracketed between two powers of ten, and then halved in on.
    let mut near = Rational::ZERO;
    let mut far = None;
    for distance in (-12..=24).map(|power| Rational::from_decimal(1, power)) {
        if !goes_past(&distance)? {
            far = Some(distance);
            break;
        }
        near = distance;
    }
    let mut far = far?;
    for _ in 0..8 {
        let middle = (&near + &far) / Rational::from(2);
        if goes_past(&middle)? {
            near = middle;
        } else {
            far = middle;
        }
    }
    Some(at(&far))
}

/// The stretch of an axis that has a band for each of `modes`.
pub(super) fn bands(modes: &Modes) -> [Rational; 2] {
    [Rational::ZERO, Rational::from(modes.len() as i64)]
}

impl Axis {
    /// The variable with any unit, as in `v [mV]`.
    pub fn label(&self) -> String {
        show_heading(&self.name, self.unit.as_ref())
    }

    pub(super) fn new(var: &Var, [low, high]: &[Rational; 2]) -> Result<Self, Error> {
        let min = low.to_f64();
        let max = high.to_f64();
        if !(min < max && (max - min).is_normal()) {
            let why = if low < high { "is beyond what floating point can draw" } else { "is empty" };
            return Err(Error::invalid(format!(
                "the range of `{var}` from {} to {} {why}",
                low.readable(),
                high.readable()
            )));
        }
        let least_step = if var.sort() == Sort::Int { Rational::ONE } else { Rational::ZERO };
        let step = step(&(high - low), 9).max(least_step);
        let first = Rational::from((low / &step).ceil()) * &step;
        let ticks = std::iter::successors(Some(first), |tick| Some(tick + &step)).take_while(|tick| tick <= high);
        let power = low.abs().max(high.abs()).magnitude();
        let label = |tick: &Rational| match power {
            _ if tick.is_zero() => "0".to_owned(),
            -4..=6 => tick.to_string(),
            _ => format!("{}e{power}", tick * Rational::from_decimal(1, -power)),
        };
        let ticks = match var.modes() {
            Some(modes) => {
                (0..modes.len() as i64).map(|at| (at as f64 + 0.5, modes.name_at(&at.into()).to_owned())).collect()
            }
            None => ticks.map(|tick| (tick.to_f64(), label(&tick))).collect(),
        };
        Ok(Self { name: var.to_string(), unit: var.unit().cloned(), min, max, ticks })
    }
}
