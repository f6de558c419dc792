//! Logs in which a row is a step.
//!
//! A term over time is [lowered](lower) to a static one over the wires and some [streams], which are further slots of
//! the row. So the formulas that judge static logs judge these too, and a stream is all that is kept of the past.
//! What the past means for blame is the [history]'s.

mod history;
mod lower;
mod outlook;
mod plan;
mod premises;
mod reach;
mod streams;

pub(super) use history::History;
pub(crate) use outlook::Outlook;
pub(crate) use plan::timed_system;
pub(super) use plan::{TimedTerm, wires};
pub(super) use premises::Premise;
pub(super) use streams::Streams;
