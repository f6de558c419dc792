//! Exact linear arithmetic on numbered columns.
//!
//! Three questions are answered here: which rows follow from the others ([`sift`]), what a system says
//! of some of its columns ([`Eliminator`]), and where a point or an optimum is ([`Program`]).
//!
//! Floating-point numbers only guess. A guess that a row is needed is a point, and a guess that it is
//! not is a few other rows; each is checked before it counts, and [`simplex`] decides the rest.
//!
//! Words that the kernel uses throughout:
//!
//! | Word | Meaning |
//! |---|---|
//! | slack | A row's bound less its left side, at some point. The row is *tight* there if that is zero |
//! | strictly, with room to spare | With a positive slack at every point of the system |
//! | flat | Tight at every point of the system, though written as an inequality |
//! | support | The few rows whose sum, with positive multipliers, gives another row or a contradiction |
//! | block | Rows that share no column with the rest, and so can be judged alone |

mod combination;
mod eliminate;
mod enclose;
mod equations;
mod floats;
mod foothold;
mod guide;
mod handover;
mod history;
mod parallel;
mod peel;
mod program;
mod proof;
mod ranges;
mod row;
mod screen;
mod sift;
mod simplex;
mod tableau;
mod within;

pub(crate) use combination::combination;
pub(crate) use eliminate::Eliminator;
pub(crate) use program::{Peak, Program, conflict};
pub(crate) use row::{Column, Entries, Row, make_primitive};
pub(crate) use sift::{Status, sift};
pub(crate) use simplex::trail::{Bound, Trail};

/// Why work on a system ended early.
#[derive(Debug)]
pub(crate) enum Stop {
    /// The rows have no point in common.
    Empty,
    Undecided(pacti_core::Undecided),
}

impl From<pacti_core::Undecided> for Stop {
    fn from(undecided: pacti_core::Undecided) -> Self {
        Self::Undecided(undecided)
    }
}

/// The result, or none if the rows have no point in common.
pub(crate) fn unless_empty<T>(result: Result<T, Stop>) -> Result<Option<T>, pacti_core::Undecided> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Stop::Empty) => Ok(None),
        Err(Stop::Undecided(undecided)) => Err(undecided),
    }
}
