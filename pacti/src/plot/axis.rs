//! Choosing what stretch of a variable to show, and where to mark it.

use pacti_core::{Rational, Sort, Var};

use crate::Error;

/// One axis of a [`Figure`](super::Figure).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The variable.
    pub name: String,
    /// Its least value in the picture.
    pub min: f64,
    /// Its greatest.
    pub max: f64,
    /// Round values between those, each with its label.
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
    let (low, high) = (low - &room, high + room);
    let unit = step(&(&high - &low), 40);
    [Rational::from((low / &unit).floor()) * &unit, Rational::from((high / &unit).ceil()) * &unit]
}

impl Axis {
    pub(super) fn new(var: &Var, [low, high]: &[Rational; 2]) -> Result<Self, Error> {
        let (min, max) = (low.to_f64(), high.to_f64());
        if !(min < max && (max - min).is_normal()) {
            let why = if low < high { "is beyond what floating point can draw" } else { "is empty" };
            return Err(Error::invalid(format!(
                "the range of `{var}` from {} to {} {why}",
                low.readable(),
                high.readable()
            )));
        }
        let step = step(&(high - low), 9).max(Rational::from(i32::from(var.sort() == Sort::Int)));
        let first = Rational::from((low / &step).ceil()) * &step;
        let ticks = std::iter::successors(Some(first), |tick| Some(tick + &step)).take_while(|tick| tick <= high);
        let power = low.abs().max(high.abs()).magnitude();
        let label = |tick: &Rational| match power {
            _ if tick.is_zero() => "0".to_owned(),
            -4..=6 => tick.to_string(),
            _ => format!("{}e{power}", tick * Rational::from_decimal(1, -power)),
        };
        Ok(Self { name: var.to_string(), min, max, ticks: ticks.map(|tick| (tick.to_f64(), label(&tick))).collect() })
    }
}
