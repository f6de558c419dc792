//! The `pacti` command: arguments in, text out.
//!
//! Nothing is decided here. The `pacti` crate computes and words every result; this one reads
//! flags, lays out tables, and chooses streams and exit statuses. It is a library so that the
//! Python package can bring the command with it.
//!
//! ```
//! assert_eq!(pacti_cli::run(["pacti", "--version"]), 0);
//! ```

mod commands;
mod compliance;
mod evidence;
mod flags;
mod input;
mod layout;
mod operands;
mod output;
mod results;
mod signals;
mod staged;
mod stale;
mod status;
mod stream;
mod trace;
mod unknowns;
mod watchdog;
mod wording;

use std::ffi::OsString;

/// Runs the command with `args`, of which the first is the program's name, and returns its exit status.
///
/// If a step outlasts `--timeout`, this returns and leaves that step running on a thread that writes nothing.
pub fn run(args: impl IntoIterator<Item: Into<OsString>>) -> u8 {
    wording::FLAGS.install();
    commands::run(args.into_iter().map(Into::into).collect()).into()
}
