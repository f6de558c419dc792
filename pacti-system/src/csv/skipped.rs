//! The lines of a file that are not rows.

use std::fmt::{self, Display, Formatter};

/// Why a line of a file was not judged.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SkipReason {
    /// It is above the header.
    Preamble,
    /// It gives the units of the columns.
    Units,
    /// The format asks for that.
    Requested,
    /// It has no value in any cell.
    Empty,
    /// It is a comment.
    Comment,
    /// It names the columns again.
    Header,
}

impl SkipReason {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Preamble => "preamble",
            Self::Units => "units",
            Self::Requested => "requested",
            Self::Empty => "empty",
            Self::Comment => "comment",
            Self::Header => "header",
        }
    }
}

/// The rows of a file that were not judged, for one reason.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// Why.
    pub reason: SkipReason,
    /// The line of the first.
    pub row: u64,
    /// How many there are.
    pub count: u64,
}

impl Display for Skipped {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let why = match self.reason {
            SkipReason::Preamble => "above the header",
            SkipReason::Units => "units",
            SkipReason::Requested => "as asked",
            SkipReason::Empty => "empty",
            SkipReason::Comment => "comment",
            SkipReason::Header => "the header again",
        };
        match self.count {
            1 => write!(f, "skipped row {}: {why}", self.row),
            count => write!(f, "skipped row {} and {} more: {why}", self.row, count - 1),
        }
    }
}
