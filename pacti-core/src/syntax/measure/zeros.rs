//! Whether a sum of temperatures means the same wherever their scale has its zero.
//!
//! Every temperature is worked out in kelvin, so every comparison has a meaning. But that of `a - b <= 5 degC` is
//! `a - b <= 278.15 K`, which nobody intends. Such text is found by adding up the weights of its *readings*, the values
//! on a scale with an offset: they must cancel. A value in `K` may be a temperature or a difference, so it may make up
//! the balance. Levels in `dBm` follow the same rule, but a value in `dB` is always a difference.

use crate::{Rational, Unit};

/// The weights with which the temperatures in a sum are added.
#[derive(Clone, Default)]
pub(super) struct Zeros {
    /// The unit of the first reading.
    pub(super) scale: Option<Unit>,
    /// Of the variables that are readings, if there are any.
    readings: Option<Rational>,
    /// Of the constants that are readings.
    constants: Rational,
    /// Of the variables in `K`, if there are any.
    absolutes: Option<Rational>,
    /// Of each value in `K`, be it a variable, a constant or a product.
    undecided: Vec<Rational>,
}

impl Zeros {
    /// Those of one value in `unit`.
    pub(super) fn of(unit: &Unit, is_variable: bool) -> Self {
        let one = Rational::ONE;
        if unit.has_offset() {
            let scale = Some(unit.clone());
            if is_variable {
                Self { scale, readings: Some(one), ..Self::default() }
            } else {
                Self { scale, constants: one, ..Self::default() }
            }
        } else if unit.may_be_temperature() {
            Self { absolutes: is_variable.then_some(Rational::ONE), undecided: vec![one], ..Self::default() }
        } else {
            Self::default()
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        let sum = |own: Option<Rational>, theirs: Option<Rational>| own.into_iter().chain(theirs).reduce(|a, b| a + b);
        self.scale = self.scale.take().or(other.scale);
        self.readings = sum(self.readings.take(), other.readings);
        self.constants = &self.constants + &other.constants;
        self.absolutes = sum(self.absolutes.take(), other.absolutes);
        self.undecided.extend(other.undecided);
    }

    pub(super) fn times(mut self, factor: &Rational) -> Self {
        let weights = self.readings.iter_mut().chain(&mut self.absolutes).chain(&mut self.undecided);
        weights.chain([&mut self.constants]).for_each(|weight| *weight = &*weight * factor);
        self
    }

    pub(super) fn minus(mut self, other: Self) -> Self {
        self.add(other.times(&-Rational::ONE));
        self
    }

    /// The weight of all the readings: one in a temperature, and zero in a difference.
    pub(super) fn weight(&self) -> Rational {
        self.readings.clone().unwrap_or_default() + &self.constants
    }

    pub(super) fn has_variable_reading(&self) -> bool {
        self.readings.is_some()
    }

    /// Whether it is surely a difference of temperatures.
    pub(super) fn is_difference(&self) -> bool {
        let is_zero = |weight: &Option<Rational>| weight.as_ref().is_some_and(Rational::is_zero);
        let has_cancelled = self.undecided.is_empty() || (self.undecided.len() == 2 && is_zero(&self.absolutes));
        self.weight().is_zero() && has_cancelled
    }

    /// Whether it is safe to compare the sum with zero.
    pub(super) fn is_balanced(&self) -> bool {
        let lacking = -self.weight();
        if lacking.is_zero() {
            return true;
        }
        // With no constant such as `5 degC` to misread, a value in `K` settles that absolute temperatures are meant.
        if self.constants.is_zero() {
            return !self.undecided.is_empty();
        }
        let is_of_difference = self.readings.as_ref().or(self.absolutes.as_ref()).is_some_and(Rational::is_zero);
        !is_of_difference
            && (self.undecided.contains(&lacking)
                || self.absolutes.as_ref() == Some(&lacking)
                || self.undecided.iter().cloned().sum::<Rational>() == lacking)
    }
}
