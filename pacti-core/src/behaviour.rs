//! Values of variables: witnesses, counterexamples and rows of a log.

use std::collections::BTreeMap;
use std::fmt;

use crate::{Rational, Sort, Var};

/// The value of one variable.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// An exact number.
    Number(Rational),
    /// A truth value.
    Bool(bool),
    /// A number close to an irrational one, which a nonlinear theory found.
    Approximate(Rational),
}

impl Value {
    /// The number, exact or approximate, unless this is a truth value.
    pub fn number(&self) -> Option<&Rational> {
        match self {
            Self::Number(number) | Self::Approximate(number) => Some(number),
            Self::Bool(_) => None,
        }
    }

    /// This for a person, as [`Rational::readable`] shows a number.
    pub fn readable(&self) -> String {
        match self {
            Self::Number(number) => number.readable(),
            Self::Bool(truth) => truth.to_string(),
            Self::Approximate(number) => format!("≈{}", number.round_nearest(6).readable()),
        }
    }
}

impl From<Rational> for Value {
    fn from(number: Rational) -> Self {
        Self::Number(number)
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Self {
        Self::Number(number.into())
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Bool(truth)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Bool(truth) => truth.fmt(f),
            Self::Approximate(number) => write!(f, "≈{number}"),
        }
    }
}

/// A value for each of some variables. It prints for a person: `x = 1/3, y = ≈0.123457`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Behaviour(BTreeMap<Var, Value>);

impl Behaviour {
    /// The behaviour with no values.
    pub const fn new() -> Self {
        Self(BTreeMap::new())
    }

    /// The value of `var`, if it has one.
    pub fn get(&self, var: &Var) -> Option<&Value> {
        self.0.get(var)
    }

    /// The value of `var`, if it has one and that is a number.
    pub fn number(&self, var: &Var) -> Option<&Rational> {
        self.get(var)?.number()
    }

    /// The float nearest to the value of the variable called `name`, if it has one and that is a number.
    pub fn float(&self, name: &str) -> Option<f64> {
        self.number(&Var::new(name)).map(Rational::to_f64)
    }

    /// Gives `var` a value, in place of any that it had.
    pub fn set(&mut self, var: Var, value: impl Into<Value>) {
        let value = plainest(&var, value.into());
        self.0.insert(var, value);
    }

    /// The variables and their values, in order of name.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Var, &Value)> {
        self.0.iter()
    }

    /// Whether no variable has a value.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Keeps only the variables that `wanted` accepts.
    pub fn retain(&mut self, wanted: impl Fn(&Var) -> bool) {
        self.0.retain(|var, _| wanted(var));
    }

    /// Gives zero or false to each of `vars` that has no value.
    pub fn fill<'a>(&mut self, vars: impl IntoIterator<Item = &'a Var>) {
        for var in vars {
            let plain = || if var.sort() == Sort::Bool { false.into() } else { 0.into() };
            self.0.entry(var.clone()).or_insert_with(plain);
        }
    }
}

impl<K: Into<Var>, V: Into<Value>> FromIterator<(K, V)> for Behaviour {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(values: I) -> Self {
        let entry = |(var, value): (K, V)| {
            let var = var.into();
            let value = plainest(&var, value.into());
            (var, value)
        };
        Self(values.into_iter().map(entry).collect())
    }
}

/// `value`, or if `var` has modes, the whole number of the one that it lies in. A solver may find any number there.
#[inline]
fn plainest(var: &Var, value: Value) -> Value {
    var.modes().zip(value.number()).map(|(modes, number)| modes.whole(number).into()).unwrap_or(value)
}

impl fmt::Display for Behaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, (var, value)) in self.iter().enumerate() {
            write!(f, "{}{var} = {}", if position == 0 { "" } else { ", " }, var.show(value))?;
        }
        Ok(())
    }
}
