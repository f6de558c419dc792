//! One cell of a log.

use pacti_core::{Rational, Sort, Value};
use pacti_system::csv::{Datum, Decimal, quoted, truth};

use super::enclosure::Enclosure;

/// One value in a row of a log, or the lack of one.
///
/// A float means its shortest decimal spelling, so `0.1` is one tenth. NaN, an infinity and `None` are
/// [gaps](super::Gap).
#[derive(Debug, Clone)]
pub struct Reading(pub(super) Cell);

#[derive(Debug, Clone)]
pub(super) enum Cell {
    Short(Decimal),
    Long(Rational),
    /// A stream's value that is too long to keep.
    Between(Box<Enclosure>),
    Truth(bool),
    /// Words, which may be a truth value, a mode or a quantity. The wire that they are given to settles which.
    Text(Box<str>),
    /// What is wrong, as words that follow a variable's name.
    Gap(Box<str>),
}

impl Reading {
    /// A decimal, a fraction, `true` or `false`; the name of a mode; or a quantity such as `120 mA`, for a variable
    /// that has a unit. Any other text is a gap that quotes it.
    pub fn parse(text: &str) -> Self {
        Self::of_datum(Datum::parse(text))
    }

    #[inline]
    pub(super) fn of_datum(datum: Datum) -> Self {
        match datum {
            Datum::Short(short) => Self(Cell::Short(short)),
            Datum::Long(long) => Self(Cell::Long(long)),
            Datum::Measured(measured) => Self(Cell::Text(format!("{}{}", measured.0, measured.1).into())),
            Datum::Truth(truth) => truth.into(),
            Datum::Text(text) if text.is_empty() => Self::gap(""),
            Datum::Text(text) => Self(Cell::Text(text.into())),
            Datum::Misaligned(problem) => Self(Cell::Gap(problem.into())),
        }
    }

    /// The gap that a cell with this text is.
    pub(super) fn gap(text: &str) -> Self {
        Self(Cell::Gap(if text.is_empty() { "is empty".into() } else { format!("is `{}`", quoted(text)).into() }))
    }

    /// The gap of a stream that has no value. It is never reported, so it needs no words.
    pub(super) fn unknown() -> Self {
        Self(Cell::Gap(Box::default()))
    }

    #[inline]
    pub(super) fn of_truth(truth: Option<bool>) -> Self {
        truth.map_or_else(Self::unknown, Self::from)
    }

    pub(super) fn enclosure(&self) -> Option<Enclosure> {
        if let Cell::Between(ends) = &self.0 { Some((**ends).clone()) } else { self.number().map(Enclosure::from) }
    }

    /// What is wrong, if this is a gap.
    pub(super) fn problem(&self) -> Option<&str> {
        if let Cell::Gap(problem) = &self.0 { Some(problem) } else { None }
    }

    /// This as a value of `sort`, or a gap if it is none. Zero, one and words such as `on` are truth values too.
    #[inline]
    pub(super) fn of_sort(self, sort: Sort) -> Self {
        if matches!((&self.0, sort), (Cell::Short(_) | Cell::Long(_), Sort::Real) | (Cell::Truth(_), Sort::Bool)) {
            return self;
        }
        if let Cell::Text(text) = &self.0 {
            return truth(text).filter(|_| sort == Sort::Bool).map_or_else(|| Self::gap(text), Self::from);
        }
        let wanted = match (self.number(), sort) {
            (Some(number), Sort::Int) if number.is_integer() => return self,
            (Some(number), Sort::Bool) if number.is_zero() || number == Rational::ONE => {
                return (!number.is_zero()).into();
            }
            (_, Sort::Bool) => "true or false",
            (_, Sort::Int) => "a whole number",
            _ => "a number",
        };
        match self.value() {
            Some(value) => Self(Cell::Gap(format!("is {}, not {wanted}", value.readable()).into())),
            None => self,
        }
    }

    pub(super) fn number(&self) -> Option<Rational> {
        match &self.0 {
            Cell::Short(short) => Some(short.exact()),
            Cell::Long(long) => Some(long.clone()),
            Cell::Between(_) | Cell::Truth(_) | Cell::Text(_) | Cell::Gap(_) => None,
        }
    }

    pub(crate) fn value(&self) -> Option<Value> {
        if let Cell::Truth(truth) = self.0 { Some(truth.into()) } else { self.number().map(Value::from) }
    }
}

impl From<f64> for Reading {
    fn from(number: f64) -> Self {
        Self::parse(zmij::Buffer::new().format(number))
    }
}

impl From<f32> for Reading {
    fn from(number: f32) -> Self {
        Self::parse(zmij::Buffer::new().format(number))
    }
}

impl From<i64> for Reading {
    fn from(number: i64) -> Self {
        Self(Cell::Short(Decimal::whole(number)))
    }
}

impl From<i32> for Reading {
    fn from(number: i32) -> Self {
        i64::from(number).into()
    }
}

impl From<bool> for Reading {
    fn from(truth: bool) -> Self {
        Self(Cell::Truth(truth))
    }
}

impl From<Rational> for Reading {
    fn from(number: Rational) -> Self {
        Self(Decimal::of(&number).map_or(Cell::Long(number), Cell::Short))
    }
}

impl From<Value> for Reading {
    fn from(value: Value) -> Self {
        match value {
            Value::Number(number) => number.into(),
            Value::Bool(truth) => truth.into(),
            inexact => Self::gap(&inexact.readable()),
        }
    }
}

impl<T: Into<Self>> From<Option<T>> for Reading {
    fn from(value: Option<T>) -> Self {
        value.map_or_else(|| Self::gap(""), Into::into)
    }
}
