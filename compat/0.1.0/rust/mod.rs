//! Rust programs written against release 0.1.0.

mod api;
mod items;
mod studies;
mod truth_tables;
