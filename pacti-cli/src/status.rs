//! How a command ends.

use pacti::{Error, ErrorKind, Outcome, Report};

/// The exit statuses, in order of precedence: of several outcomes, the greatest is reported.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    /// Yes, or done.
    Done,
    /// A limit came before the answer.
    Undecided,
    /// The answer is no, or the design is at fault.
    No,
    /// Bad input or usage.
    Invalid,
}

impl From<&Error> for Status {
    fn from(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Invalid => Self::Invalid,
            ErrorKind::Undecided => Self::Undecided,
            _ => Self::No,
        }
    }
}

impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Pass => Self::Done,
            Outcome::Undecided => Self::Undecided,
            Outcome::Fail => Self::No,
        }
    }
}

impl From<&Report> for Status {
    fn from(report: &Report) -> Self {
        report.checks.iter().map(|check| check.outcome().into()).max().unwrap_or(Self::Done)
    }
}

impl From<Status> for u8 {
    fn from(status: Status) -> Self {
        match status {
            Status::Done => 0,
            Status::No => 1,
            Status::Invalid => 2,
            Status::Undecided => 3,
        }
    }
}
