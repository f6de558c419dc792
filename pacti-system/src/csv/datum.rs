//! What one cell holds.

use pacti_core::Rational;

use super::Decimal;

/// How many characters of a cell a message quotes.
const QUOTED: usize = 40;

/// What one cell holds.
#[derive(Debug, Clone)]
pub enum Datum {
    /// A number that fits machine integers.
    Short(Decimal),
    /// Any other number.
    Long(Rational),
    /// A number and the words after it, which may be its unit.
    Measured(Box<(Rational, String)>),
    /// True or false.
    Truth(bool),
    /// Anything else, an empty cell included.
    Text(String),
    /// The row lacks a cell, and nothing shows which. These words follow the column's name in a message.
    Misaligned(String),
}

impl Datum {
    /// A decimal, a fraction, `true` or `false`; or else text.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        if let Some(short) = Decimal::parse(text.as_bytes(), b'.') {
            return Self::Short(short);
        }
        if text.eq_ignore_ascii_case("true") {
            return Self::Truth(true);
        }
        if text.eq_ignore_ascii_case("false") {
            return Self::Truth(false);
        }
        match text.parse::<Rational>() {
            Ok(number) => Decimal::of(&number).map_or(Self::Long(number), Self::Short),
            Err(_) => Self::Text(text.to_owned()),
        }
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self, Self::Short(_) | Self::Long(_))
    }

    /// Its value, if it is a number and no more.
    pub fn number(&self) -> Option<Rational> {
        match self {
            Self::Short(short) => Some(short.exact()),
            Self::Long(long) => Some(long.clone()),
            _ => None,
        }
    }
}

/// The start of `text`, safe to print.
pub fn quoted(text: &str) -> String {
    let start = text.chars().take(QUOTED).map(|c| if crate::is_steering(c) { ' ' } else { c });
    start.chain(text.chars().nth(QUOTED).map(|_| '…')).collect()
}
