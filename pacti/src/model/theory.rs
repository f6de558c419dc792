//! The names of the theories.

use std::fmt;
use std::str::FromStr;

use pacti_core::syntax::SyntaxErrorKind;

use crate::model::{Advice, Error};

/// A language of constraints. Each can hold whatever those before it can.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Theory {
    /// Convex and linear, over the reals.
    Poly,
    /// Linear, with Booleans, `or`, `not`, `=>` and `!=`.
    Union,
    /// Nonlinear, and with integers. It needs the cargo feature `smt`.
    Smt,
}

impl Theory {
    /// Every theory, simplest first, whether or not it is in this build.
    pub const ALL: &[Self] = &[Self::Poly, Self::Union, Self::Smt];

    /// The name by which users choose it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Poly => "poly",
            Self::Union => "union",
            Self::Smt => "smt",
        }
    }

    /// The simplest theory that may hold text which another refused in this way.
    pub(crate) fn needed_for(refusal: SyntaxErrorKind) -> Option<Self> {
        match refusal {
            SyntaxErrorKind::NotConvex => Some(Self::Union),
            SyntaxErrorKind::NotLinear => Some(Self::Smt),
            _ => None,
        }
    }

    /// The error for asking a build that lacks this theory to work in it.
    pub(crate) fn absence(self) -> Error {
        Error::invalid(self.missing()).advising(Advice::BuildWith(self))
    }

    /// Says that this build lacks the theory, and how to get it.
    pub(crate) fn missing(self) -> String {
        format!("this build lacks the theory `{self}`; {}", Advice::BuildWith(self))
    }
}

impl fmt::Display for Theory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Theory {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().copied().find(|theory| theory.name() == name);
        known.ok_or_else(|| Error::unknown("theory", name, Self::ALL.iter().map(|theory| theory.name())))
    }
}
