use std::path::PathBuf;

use pacti::{Check, Error, OneLine, Outcome, Report, ToJson, Violation};

use super::Command;
use crate::compliance;
use crate::evidence::Evidence;
use crate::flags::Solving;
use crate::layout::{Look, table};
use crate::operands::{ReadFlags, reports_unused};
use crate::output::{BAD, DOUBTFUL, GOOD, STRONG, emit};
use crate::results::has_extension;
use crate::status::Status;
use crate::trace::TraceFile;

/// Check a design: every contract is consistent, and every system meets its specification
///
/// A system with no `refines` is composed. A failure names the part, the term, the values on the wires
/// and by how much it fails. Each guarantee of the specification and each assumption of a part gets its
/// worst-case margin.
/// Over time, a pass is a proof for all steps, and a failure has a shortest run.
#[derive(clap::Args)]
pub(super) struct CheckCommand {
    /// FILE for all that it defines, or FILE:NAME for one contract or system
    #[arg(required = true, value_name = "FILE")]
    files: Vec<String>,

    /// Fail on a warning, such as suspect text, a contract that cannot be implemented, a vacuous proof, interfaces that differ
    #[arg(long)]
    strict: bool,

    /// Show every obligation, not only the failures and the tightest few. For JSON and JUnit, work harder on margins over time
    #[arg(long, help_heading = "Output")]
    all: bool,

    /// The form of the report [default: by the extension of -o (json, xml, csv or md), and otherwise text]
    #[arg(long, help_heading = "Output")]
    format: Option<Format>,

    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,

    #[command(flatten)]
    evidence: Evidence,
    #[command(flatten)]
    trace: TraceFile,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Format {
    Text,
    Json,
    Junit,
    Csv,
    Markdown,
}

impl Command for CheckCommand {
    const NAME: &str = "check";
    const EXAMPLES: &str = "  pacti check design.toml
  pacti check design.toml:chain --set gain=2.1
  pacti check design.toml -o compliance.csv
  pacti check design.toml:loop --trace run.csv
  pacti check designs/*.toml --strict --format junit -o report.xml";

    fn run(&self) -> Result<Status, Error> {
        // A person does not notice a thorough search for margins, and a program that checks many designs does.
        let is_for_a_program = matches!(self.format(), Format::Json | Format::Junit);
        let options = self.solving.options()?.with_quick_margins(is_for_a_program && !self.all);
        let file = self.output.as_deref();
        let options = self.evidence.add_to(options, file)?;
        self.trace.keep_apart(file, self.evidence.file())?;
        let mut report = Report::default();
        let operands = self.reading.read(&self.files)?;
        let mut remarks = Vec::new();
        for operand in &operands {
            let found = match operand.name {
                Some(name) => operand.design.check_one(name, &options)?,
                None => operand.design.check(&options)?,
            };
            if found.checks.is_empty() {
                return Err(Error::invalid(format!("{} defines nothing to check", operand.file)));
            }
            remarks.push(found.checks.iter().flat_map(|check| check.remarks.clone()).collect());
            report.checks.extend(found.checks);
        }
        // An override need not reach every operand.
        let effective = self.reading.effective_overrides(&operands, &remarks);
        for check in &mut report.checks {
            check.remarks.retain(|remark| !reports_unused(remark, &effective));
        }
        if self.strict {
            report = report.strict();
        }
        let written = match self.format() {
            Format::Text => text(&report, self.files.len() > 1, self.all, Look::of(file)),
            Format::Json => report.to_json() + "\n",
            Format::Junit => report.to_junit(),
            Format::Csv => for_spreadsheet(report.to_csv(), file.is_some()),
            Format::Markdown => report.to_markdown(),
        };
        let certified = |check: &Check| Some(check.certificate.clone()?.named(&check.name).to_json());
        self.evidence.write(report.checks.iter().filter_map(certified))?;
        self.trace.write(&report.checks.iter().filter_map(failure).collect::<Vec<_>>())?;
        emit(file, &written)?;
        Ok(Status::from(&report))
    }

    fn answers_in_json(&self) -> bool {
        self.format == Some(Format::Json) && self.output.is_none()
    }
}

impl CheckCommand {
    fn format(&self) -> Format {
        let file = self.output.as_deref();
        match self.format {
            Some(format) => format,
            None if has_extension(file, "json") => Format::Json,
            None if has_extension(file, "xml") => Format::Junit,
            None if has_extension(file, "csv") => Format::Csv,
            None if has_extension(file, "md") => Format::Markdown,
            None => Format::Text,
        }
    }
}

/// Excel takes a file for UTF-8 only if it starts with a byte order mark, and would otherwise garble `±` and `Ω`.
fn for_spreadsheet(csv: String, is_file: bool) -> String {
    if is_file && !csv.is_ascii() { format!("\u{feff}{csv}") } else { csv }
}

/// The name of `check` and what it breaks, if it has a behaviour that shows it.
fn failure(check: &Check) -> Option<(&str, &Violation)> {
    match &check.error {
        Some(Error::Unmet(violation)) => Some((&check.name, violation)),
        _ => Some((&check.name, check.violation.as_ref()?)),
    }
}

/// A row for each check, then the details of those that have any, then the counts.
fn text(report: &Report, several_files: bool, shows_all: bool, look: Look) -> String {
    let name = |check: &Check| match check.place.as_ref().filter(|_| several_files) {
        Some(place) => format!("{}:{}", OneLine(place.file().display()), OneLine(&check.name)),
        None => OneLine(&check.name).to_string(),
    };
    let row = |check: &Check| {
        let (style, word) = match check.outcome() {
            Outcome::Pass if check.remarks.iter().any(|remark| remark.is_warning()) => (DOUBTFUL, "warn"),
            Outcome::Pass => (GOOD, "ok"),
            Outcome::Fail => (BAD, "FAIL"),
            Outcome::Undecided => (DOUBTFUL, "undecided"),
        };
        [look.palette.paint(style, word), check.kind().to_owned(), name(check), OneLine(check.summary()).to_string()]
    };
    let mut lines = table(&report.checks.iter().map(row).collect::<Vec<_>>());
    for check in &report.checks {
        let details = details(check, shows_all, look);
        if !details.is_empty() {
            lines.extend([String::new(), look.palette.paint(STRONG, name(check))]);
            lines.extend(details);
        }
    }
    format!("{}\n\n{}\n", lines.join("\n"), counts(report))
}

/// Such as `3 passed, 1 warning`.
fn counts(report: &Report) -> String {
    let warnings = report.checks.iter().flat_map(|check| &check.remarks).filter(|remark| remark.is_warning()).count();
    let counts = [
        (report.count(Outcome::Pass), "passed"),
        (report.count(Outcome::Fail), "failed"),
        (report.count(Outcome::Undecided), "undecided"),
        (warnings, if warnings == 1 { "warning" } else { "warnings" }),
    ];
    let counts: Vec<String> =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}")).collect();
    counts.join(", ")
}

fn details(check: &Check, shows_all: bool, look: Look) -> Vec<String> {
    let indented = |text: String| format!("  {}", text.replace('\n', "\n  "));
    let mut lines: Vec<String> = check.violation.iter().map(|violation| indented(look.show(violation))).collect();
    lines.extend(check.error.iter().map(|error| indented(look.show(error))));
    if !lines.is_empty() && !check.compliance.is_empty() {
        lines.push(String::new());
    }
    lines.extend(compliance::lines(&check.compliance, shows_all, look));
    lines.extend(check.invariant.iter().map(|invariant| indented(look.show(invariant))));
    let style = |warning| if warning { DOUBTFUL } else { STRONG };
    for remark in &check.remarks {
        lines.push(format!(
            "  {}: {}",
            look.palette.paint(style(remark.is_warning()), remark.label()),
            OneLine(remark)
        ));
        lines.extend(look.trace(remark));
    }
    lines.extend(check.explanation.iter().map(|explanation| indented(look.show(explanation))));
    lines
}
