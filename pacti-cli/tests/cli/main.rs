//! Runs the real binary in a scratch directory: text in, snapshot out.
//!
//! After changing a message, run `INSTA_UPDATE=always cargo test -p pacti-cli` and read the diff.

mod batch;
mod check;
mod compliance;
mod diff;
#[cfg(unix)]
mod docs;
mod evidence;
mod examples;
mod files;
mod limits;
mod observing;
mod observing_units;
mod operations;
mod pictures;
mod questions_of_arrays;
mod ranges;
mod repetition;
mod requirements;
mod review;
mod scratch;
mod shown_units;
#[cfg(feature = "smt")]
mod smt;
mod solve;
mod sources;
#[cfg(unix)]
mod test_junit;
mod theories;
mod time;
mod time_quotient;
mod time_ranges;
mod usage;
mod warnings;
