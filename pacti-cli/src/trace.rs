//! `--trace`: the run that fails, as a log.

use std::path::{Path, PathBuf};

use pacti::{Error, Violation};

use crate::output::{STRONG, emit, is_same_file, say};

/// Where a failing run goes.
#[derive(clap::Args)]
#[command(next_help_heading = "Evidence")]
pub(crate) struct TraceFile {
    /// Write the run that fails to this file, as a log for `pacti monitor`
    #[arg(long, value_name = "FILE.csv")]
    trace: Option<PathBuf>,
}

impl TraceFile {
    /// Refuses a file that the answer or a certificate goes to.
    pub(crate) fn keep_apart(&self, output: Option<&Path>, certificate: Option<&Path>) -> Result<(), Error> {
        let Some(file) = &self.trace else { return Ok(()) };
        let output = output.or(Some(Path::new("-")));
        for (flag, other) in [("output", output), ("certificate", certificate)] {
            if other.is_some_and(|other| is_same_file(file, other)) {
                return Err(Error::invalid(format!("`--trace` and `--{flag}` name the same file")));
            }
        }
        Ok(())
    }

    /// Writes the first of `failures`, each of which comes with the name of what failed. With none the file is
    /// emptied, so that it never holds an earlier run beside a later yes.
    pub(crate) fn write(&self, failures: &[(&str, &Violation)]) -> Result<(), Error> {
        let Some(file) = self.trace.as_deref() else { return Ok(()) };
        let shown = file.display();
        let Some(&(name, violation)) = failures.first() else {
            say(STRONG, "note", format_args!("no failing run was found, so {shown} is empty"));
            return emit(Some(file), "");
        };
        if failures.len() > 1 {
            let note = format!("{shown} has the run of `{name}`, the first to fail; for another, check FILE:NAME");
            say(STRONG, "note", note);
        }
        let mut violation = violation.clone();
        // A static design fails in a run of one step.
        if violation.trace.is_empty() {
            violation.trace.push(violation.behaviour.clone());
        }
        emit(Some(file), &violation.trace_to_csv().unwrap_or_default())
    }
}
