//! Testing a component over time. A case is a sequence of inputs, given to a component that has just been started.
//!
//! What an input must meet can depend on the answers so far, so a sequence is made as it is run. At each step the
//! assumptions come down to static ones, and the sampler of static tests draws from those.

mod course;
mod run;
mod shrink;

pub(super) use course::Course;
pub(super) use run::Runner;
