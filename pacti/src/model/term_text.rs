//! A term as text, for a person and exactly.

use std::fmt;
use std::ops::Deref;

use pacti_core::theory::Notation;

/// The text of a term. As a `str` it is for a person, with long numbers cut and marked `≈`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TermText {
    readable: String,
    /// None if no number was cut.
    exact: Option<String>,
}

impl TermText {
    /// `exact` is called only if a number was cut, since numbers in full can be very long.
    pub(crate) fn new(readable: String, exact: impl FnOnce() -> Option<String>) -> Self {
        let exact = if !readable.is_ascii() && readable.contains('≈') { exact() } else { None };
        Self { readable, exact }
    }

    /// What `write` gives in each notation.
    pub(crate) fn written(write: impl Fn(Notation) -> String) -> Self {
        Self::new(write(Notation::Readable), || Some(write(Notation::Exact)))
    }

    /// The text for a person.
    pub fn as_str(&self) -> &str {
        &self.readable
    }

    /// The text with every number in full, which parses back.
    pub fn exact(&self) -> &str {
        self.exact.as_deref().unwrap_or(&self.readable)
    }
}

impl Deref for TermText {
    type Target = str;

    fn deref(&self) -> &str {
        &self.readable
    }
}

impl PartialEq<&str> for TermText {
    fn eq(&self, other: &&str) -> bool {
        self.readable == *other
    }
}

impl fmt::Display for TermText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.readable)
    }
}
