//! What a user can change to get a better answer.
//!
//! The library knows what to change, and only a front knows how: by a flag, or by a keyword. So advice is data, and a
//! front installs its [`Wording`] once, as a program installs a logger. Passing it as an argument would not do, since
//! messages are made by `Display`, on any thread, and inside JSON, JUnit and HTML.

use std::fmt;
use std::sync::{PoisonError, RwLock};

use crate::model::Theory;

/// A change of settings that may give a better answer. It prints as the clause that ends a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// Allow more time.
    MoreTime,
    /// Raise the limits on rows and choices.
    MoreWork,
    /// Read numbers to 12 significant digits, since a fault is as small as floating-point noise.
    RoundInput,
    /// Allow a tolerance of 1e-9, since a component's fault is as small as floating-point noise.
    AllowTolerance,
    /// Work in [`Theory::Union`], which need not choose between the ways to secure a term.
    UseUnion,
    /// Build with the cargo feature of this theory.
    BuildWith(Theory),
    /// Read the data of an explanation, since its text cuts long lists.
    ReadData,
    /// Say which column of a log holds a variable.
    NameColumn,
    /// Say which mark in a log is the decimal one.
    NameDecimalMark,
}

/// How a front speaks of its own settings. This is for our own crates.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct Wording {
    /// The front's clause for some advice; none where the library's own will do.
    pub advice: fn(Advice) -> Option<String>,
    /// The name of the part to which a citation attributes the values that a user has fixed.
    pub fixed_values: &'static str,
    /// The setting that gives the decimal mark of a log, as the subject of a sentence.
    pub decimal_mark: &'static str,
}

static INSTALLED: RwLock<Wording> = RwLock::new(Wording::PLAIN);

impl Wording {
    /// The library's own words, which name no flag or keyword.
    pub const PLAIN: Self = Self { advice: |_| None, fixed_values: "at", decimal_mark: "the format" };

    /// Has every later message of this process worded so.
    pub fn install(self) {
        *INSTALLED.write().unwrap_or_else(PoisonError::into_inner) = self;
    }

    pub(crate) fn installed() -> Self {
        *INSTALLED.read().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(clause) = (Wording::installed().advice)(*self) {
            return f.write_str(&clause);
        }
        match self {
            Self::MoreTime => f.write_str("allow more time"),
            Self::MoreWork => f.write_str("raise the work limits, on rows and on choices"),
            Self::RoundInput => f.write_str("try reading numbers to 12 significant digits"),
            Self::AllowTolerance => f.write_str("allow for it with a tolerance of 1e-9"),
            Self::UseUnion => f.write_str("the theory `union` keeps every way"),
            Self::BuildWith(theory) => write!(f, "build pacti with the cargo feature `{theory}`"),
            Self::ReadData => f.write_str("which the explanation's fields hold"),
            Self::NameColumn => f.write_str("a variable may be taken from a column of another name"),
            Self::NameDecimalMark => f.write_str("say which mark is the decimal one"),
        }
    }
}
