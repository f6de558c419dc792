//! One cell of a log.

use pacti_core::{Rational, Sort, Value};

use super::decimal::Decimal;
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
    /// What is wrong, as words that follow a variable's name.
    Gap(Box<str>),
}

/// How many characters of a cell a message quotes.
const QUOTED: usize = 40;

impl Reading {
    /// A decimal, a fraction, `true` or `false`. Any other text is a gap that quotes it.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        if let Some(short) = Decimal::parse(text.as_bytes(), b'.') {
            return Self(Cell::Short(short));
        }
        if text.eq_ignore_ascii_case("true") {
            return true.into();
        }
        if text.eq_ignore_ascii_case("false") {
            return false.into();
        }
        text.parse::<Rational>().map_or_else(|_| Self::gap(text), Self::from)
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

    /// The text that this [gap](Self::gap) quotes.
    fn word(&self) -> Option<&str> {
        self.problem()?.strip_prefix("is `")?.strip_suffix('`')
    }

    /// This as a value of `sort`, or a gap if it is none. Zero, one and words such as `on` are truth values too.
    #[inline]
    pub(super) fn of_sort(self, sort: Sort) -> Self {
        if matches!((&self.0, sort), (Cell::Short(_) | Cell::Long(_), Sort::Real) | (Cell::Truth(_), Sort::Bool)) {
            return self;
        }
        if sort == Sort::Bool
            && let Some(truth) = self.word().and_then(super::csv::truth)
        {
            return truth.into();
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
            Cell::Between(_) | Cell::Truth(_) | Cell::Gap(_) => None,
        }
    }

    pub(crate) fn value(&self) -> Option<Value> {
        if let Cell::Truth(truth) = self.0 { Some(truth.into()) } else { self.number().map(Value::from) }
    }
}

/// The start of `text`, safe to print.
pub(crate) fn quoted(text: &str) -> String {
    let start = text.chars().take(QUOTED).map(|c| if pacti_system::is_steering(c) { ' ' } else { c });
    start.chain(text.chars().nth(QUOTED).map(|_| '…')).collect()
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
