//! A variable's unit or modes, and its values as people write them.

use super::{Label, Sort, Var};
use crate::syntax::{Constant, Scope, Shared, evaluate_constant};
use crate::units::{Conversion, Quantity, Units};
use crate::{Modes, Unit, Value};

/// Why text is no value of a [`Var`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ValueError(String);

impl Var {
    /// The unit that its values are in, if it has one.
    #[inline]
    pub fn unit(&self) -> Option<&Unit> {
        if let Some(Label::Unit(unit)) = self.0.label.as_deref() { Some(unit) } else { None }
    }

    /// The modes that it ranges over, if it has any. Its sort is then [`Real`](Sort::Real), and its values are numbers
    /// that stand for them: [`show`](Self::show) and [`read`](Self::read) go between the two.
    #[inline]
    pub fn modes(&self) -> Option<&Modes> {
        if let Some(Label::Modes(modes)) = self.0.label.as_deref() { Some(modes) } else { None }
    }

    /// The variable of this name and sort whose values are in `unit`.
    #[must_use]
    pub fn with_unit(&self, unit: Unit) -> Self {
        Self::labelled(self.name(), self.sort(), (!unit.is_one()).then(|| Label::Unit(unit).into()))
    }

    /// The variable of this name that ranges over `modes`.
    #[must_use]
    pub fn with_modes(&self, modes: Modes) -> Self {
        Self::labelled(self.name(), Sort::Real, Some(Label::Modes(modes).into()))
    }

    /// `value` for a person: with its unit, as in `336.6 mA`, or as the name of a mode.
    pub fn show(&self, value: &Value) -> String {
        match (self.0.label.as_deref(), value) {
            (Some(Label::Modes(modes)), Value::Number(number) | Value::Approximate(number)) => {
                modes.name_at(number).to_owned()
            }
            (Some(Label::Unit(unit)), Value::Number(number)) => {
                Quantity { number: number.clone(), unit: unit.clone() }.readable()
            }
            (Some(Label::Unit(unit)), _) if unit.is_symbol() => format!("{} {unit}", value.readable()),
            (Some(Label::Unit(unit)), _) => format!("{} [{unit}]", value.readable()),
            _ => value.readable(),
        }
    }

    /// The value that `text` gives it: the name of a mode, `true` or `false`, or a constant expression. A quantity is
    /// converted, and a plain number is taken to be in the variable's unit.
    pub fn read(&self, text: &str) -> Result<Value, ValueError> {
        let text = text.trim();
        if let Some(modes) = self.modes() {
            let unknown = || ValueError(format!("`{text}` is no mode of `{self}`, which has {modes}"));
            return modes.number_of(text).map(Value::Number).ok_or_else(unknown);
        }
        if let Ok(truth) = text.parse::<bool>() {
            return Ok(truth.into());
        }
        let shared = Shared { units: self.unit().map(Units::of).unwrap_or_default(), ..Shared::default() };
        let constant = evaluate_constant(text, &Scope::default().within(&shared));
        match constant.map_err(|error| ValueError(error.to_string()))? {
            Constant::Number(number) => Ok(number.into()),
            Constant::Quantity(Quantity { number, unit }) => {
                match unit.conversion_to(&self.unit().cloned().unwrap_or_else(Unit::one)) {
                    Some(conversion) => Ok(conversion.apply(&number).into()),
                    None => Err(ValueError(format!("`{text}` is in {unit}, but `{self}` is {}", self.kind()))),
                }
            }
            _ => Err(ValueError(format!("`{self}` takes one value, and `{text}` is a list"))),
        }
    }
}

/// For Pacti's own crates. These are not part of the stable interface.
#[doc(hidden)]
impl Var {
    /// Whether it has neither a unit nor modes.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.0.label.is_none()
    }

    /// The variable `name` of the same sort, and with the same unit or modes.
    #[must_use]
    pub fn renamed(&self, name: &str) -> Self {
        Self::labelled(name, self.sort(), self.0.label.clone())
    }

    /// What it ranges over, to follow "is": `in mA`, `one of [sleep, run]`, `a plain number`.
    pub fn kind(&self) -> String {
        match self.0.label.as_deref() {
            Some(Label::Unit(unit)) => format!("in {unit}"),
            Some(Label::Modes(modes)) => format!("one of {modes}"),
            None if self.sort() == Sort::Bool => "true or false".to_owned(),
            None => "a plain number".to_owned(),
        }
    }

    /// What takes a value of this to one of `other`, where the two are on one wire. None if the numbers are the same,
    /// as they are if only one has a unit. The error says why they cannot be joined, in words that follow their name.
    pub fn conversion_to(&self, other: &Self) -> Result<Option<Conversion>, String> {
        let refusal =
            |cause: &str| Err(format!("is {} on one side and {} on the other{cause}", self.kind(), other.kind()));
        if self.modes() != other.modes() {
            return refusal("");
        }
        let (Some(own), Some(theirs)) = (self.unit(), other.unit()) else { return Ok(None) };
        if own == theirs {
            return Ok(None);
        }
        match own.conversion_to(theirs) {
            None => refusal(""),
            Some(conversion) if conversion.is_identity() => Ok(None),
            Some(_) if self.sort() == Sort::Int => refusal(", and a number that is whole in one need not be in both"),
            Some(conversion) => Ok(Some(conversion)),
        }
    }
}
