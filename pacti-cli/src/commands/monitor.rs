use std::path::PathBuf;

use pacti::monitor::{CsvFormat, DecimalMark, Monitor};
use pacti::{Error, ToJson};

use super::Command;
use crate::flags::{Solving, Tolerance, assignment};
use crate::input;
use crate::operands::ReadFlags;
use crate::output::{self, BAD, STRONG};
use crate::results::AnswerOutput;
use crate::status::Status;

/// Hold a log against a contract or a system, and say who is at fault
///
/// For each broken term: whether the environment or a component broke it, in which rows, and by how much.
/// In a system the part at fault is blamed, and not those downstream of it. A row with an empty or NaN cell
/// never passes; if nothing worse is found, the exit status is 3. For a contract over time, a row is a step.
#[derive(clap::Args)]
pub(super) struct MonitorCommand {
    /// FILE:NAME of a contract or a system, or a FILE with one
    contract: String,

    /// A CSV file with a column for each variable, or - for standard input
    log: PathBuf,

    #[command(flatten)]
    tolerance: Tolerance,

    /// Take a variable from a column with another header: v="Voltage (V)"
    #[arg(long, value_name = "VARIABLE=HEADER", value_parser = assignment)]
    column: Vec<(String, String)>,

    /// The decimal mark, where the file leaves that in doubt
    #[arg(long)]
    decimal: Option<Mark>,

    /// Pass over this many rows under the header, such as one of units
    #[arg(long, value_name = "N", default_value_t = 0)]
    skip_rows: usize,

    /// Print every violation and gap as it is found, a line each, before the summary
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    output: AnswerOutput,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Mark {
    Point,
    Comma,
}

impl MonitorCommand {
    fn csv_format(&self) -> CsvFormat {
        let decimal = self.decimal.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        let mut format = CsvFormat::default().with_skip_rows(self.skip_rows).with_decimal(decimal);
        for (variable, header) in &self.column {
            format = format.with_column(variable, header);
        }
        format
    }
}

impl Command for MonitorCommand {
    const NAME: &str = "monitor";
    const EXAMPLES: &str = "  pacti monitor design.toml:amp bench.csv --tolerance 0.005
  pacti monitor design.toml:chain flight.csv --column x='Input (V)' --format json
  logger | pacti monitor design.toml:chain - --all";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?;
        let monitor = Monitor::new(self.reading.subject(&self.contract, &options)?, &options)?;
        let monitor = monitor.with_written_tolerance(self.tolerance.text())?;
        let name = if input::is_stdin(&self.log) { "standard input".into() } else { self.log.to_string_lossy() };
        let input = input::open_within(&self.log, options.budget())
            .map_err(|error| Error::invalid(format!("cannot read {name}: {error}")))?;
        let mut log = monitor.read_csv(input, &name, &self.csv_format())?;

        let mut sink = self.output.open()?;
        let look = self.output.look();
        let json = self.output.is_json();
        let mut written = Ok(());
        let mut stopped = None;
        while written.is_ok() {
            match log.next_row() {
                Ok(Some(passed)) if self.all && !passed => {}
                Ok(Some(_)) => continue,
                Ok(None) => break,
                Err(Error::Undecided(reason)) => {
                    stopped = Some(reason);
                    break;
                }
                Err(error) => return Err(error),
            }
            let lines = log.events().map(|event| if json { event.to_json() } else { look.show(&event) } + "\n");
            written = sink.write_all(lines.collect::<String>().as_bytes());
        }
        // Only rows that did not pass have been written, so the answer is no. With the reader gone, there is no point
        // in reading on, and the log may never end.
        if written.is_err() {
            return sink.finish(written).map(|()| Status::No);
        }
        let summary = match stopped {
            Some(reason) => {
                output::say_lines(BAD, "error", Error::Undecided(reason.clone()));
                log.stop(reason)
            }
            None => log.finish()?,
        };
        summary.notes.iter().for_each(|note| output::say(STRONG, "note", note));
        let blank_line = if self.all && !json && !summary.passed() { "\n" } else { "" };
        let text = if json { self.reading.warned(&summary).to_json() } else { look.show(&summary) };
        let written = sink.write_all(format!("{blank_line}{text}\n").as_bytes());
        sink.finish(written).map(|()| summary.outcome().into())
    }

    fn answers_in_json(&self) -> bool {
        self.output.answers_in_json()
    }
}
