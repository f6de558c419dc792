//! Rust programs written against each release, built and run on today's crates.

// Frozen code is not reformatted, and neither a new lint nor a deprecation may ask for an edit to it.
#[rustfmt::skip]
#[allow(warnings, unused, deprecated, unreachable_pub, clippy::all)]
#[path = "0.1.0/rust/mod.rs"]
mod v0_1_0;

#[rustfmt::skip]
#[allow(warnings, unused, deprecated, unreachable_pub, clippy::all)]
#[path = "0.2.0/rust/mod.rs"]
mod v0_2_0;
