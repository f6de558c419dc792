//! Rust programs written against release 0.2.0.

mod items;
mod program;
