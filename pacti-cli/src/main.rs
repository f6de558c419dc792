//! The `pacti` command: arguments in, text out.
//!
//! Nothing is decided here. The `pacti` crate computes and words every result; this one reads
//! flags, lays out tables, and chooses streams and exit statuses.

mod commands;
mod evidence;
mod flags;
mod operands;
mod output;
mod results;
mod status;
mod stream;

fn main() -> std::process::ExitCode {
    commands::run(std::env::args_os().collect()).into()
}
