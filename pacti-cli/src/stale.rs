//! After a run that gives no verdict, the report or the trace of an earlier run must not stand in its place.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use pacti::{Error, ErrorKind, ToJson};

use crate::operands::split;
use crate::output::emit;
use crate::results::has_extension;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Text,
    Json,
    Junit,
    Html,
}

/// How a page of `report` starts.
const PAGE_START: &str = "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n\
    <meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'\">\n";

/// Where a command that gives a verdict was told to put it.
#[derive(Clone, Default)]
pub(crate) struct ReportTarget {
    command: &'static str,
    /// None for standard output.
    file: Option<PathBuf>,
    /// The format, unless it is plain text.
    format: Option<Format>,
    /// The file of `--trace`.
    trace: Option<PathBuf>,
}

/// What a command line says of its output, found without clap, which gives nothing for a line that it refuses.
#[derive(Default)]
struct Mentioned {
    /// The value of `--output`.
    file: Option<PathBuf>,
    /// The value of `--format`.
    format: Option<String>,
    /// The value of `--trace`.
    trace: Option<PathBuf>,
    /// The existing files that the other words name.
    others: Vec<PathBuf>,
}

impl Mentioned {
    fn among(words: &[OsString]) -> Self {
        let mut found = Self::default();
        let mut words = words.iter().take_while(|word| *word != "--");
        while let Some(word) = words.next() {
            let text = word.to_string_lossy();
            if text == "-o" || text == "--output" {
                found.file = words.next().map(PathBuf::from);
            } else if let Some(path) = ["--output=", "-o=", "-o"].iter().find_map(|flag| text.strip_prefix(flag)) {
                found.file = Some(PathBuf::from(path));
            } else if text == "--format" {
                found.format = words.next().map(|name| name.to_string_lossy().into_owned());
            } else if let Some(name) = text.strip_prefix("--format=") {
                found.format = Some(name.to_owned());
            } else if text == "--trace" {
                found.trace = words.next().map(PathBuf::from);
            } else if let Some(path) = text.strip_prefix("--trace=") {
                found.trace = Some(PathBuf::from(path));
            } else {
                found.others.extend(Path::new(split(&text).0).canonicalize());
            }
        }
        found
    }
}

impl ReportTarget {
    /// Finds it in the words after `pacti`, which need not be a valid command line. It is never a file that
    /// another of the words names.
    pub(crate) fn of(words: &[OsString]) -> Self {
        let Some((command, words)) = words.split_first() else { return Self::default() };
        let Some(command) =
            ["check", "diff", "monitor", "refines", "report", "test"].into_iter().find(|name| command == name)
        else {
            return Self::default();
        };
        let Mentioned { file, format, trace, others } = Mentioned::among(words);
        let is_other = |file: &PathBuf| file.canonicalize().is_ok_and(|file| others.contains(&file));
        let writes_trace = command == "check" || command == "refines";
        let trace = trace.filter(|trace| writes_trace && trace != Path::new("-") && !is_other(trace));
        let trace = trace.filter(|trace| !may_be_table(trace, &others));
        let file = file.filter(|file| file != Path::new("-"));
        if command == "refines" || file.as_ref().is_some_and(is_other) {
            return Self { trace, ..Self::default() };
        }
        let is_asked = |name, extension| {
            format.as_ref().map_or_else(|| has_extension(file.as_deref(), extension), |format| format == name)
        };
        let format = if matches!(command, "check" | "test") && is_asked("junit", "xml") {
            Some(Format::Junit)
        } else if command == "report" {
            Some(Format::Html)
        } else {
            is_asked("json", "json").then_some(Format::Json)
        };
        Self { command, file, format, trace }
    }

    /// Replaces an earlier report in JUnit or HTML at the start of a run, since one that is killed cannot do so at
    /// its end. An earlier trace is emptied.
    pub(crate) fn withdraw(&self) {
        self.withdraw_trace();
        let is_withdrawn = matches!(self.format, Some(Format::Junit | Format::Html));
        if is_withdrawn && self.file.as_deref().and_then(earlier_report).is_some() {
            self.record(&Error::invalid(format!("this run of `pacti {}` has not finished", self.command)));
        }
    }

    fn withdraw_trace(&self) {
        // Only a trace is emptied. Any other file might be included by a design that cannot be read.
        if let Some(file) = self.trace.as_deref().filter(|file| is_trace(file)) {
            // If the file cannot be written, writing this run's trace will say so.
            let _ = emit(Some(file), "");
        }
    }

    /// Puts `error` in the place of the report, and leaves no trace beside it.
    pub(crate) fn record(&self, error: &Error) {
        self.withdraw_trace();
        let format = match self.file.as_deref() {
            // The command itself puts errors in text and JSON on the standard streams.
            None => self.format.filter(|format| *format == Format::Junit),
            // With no report to replace, a file is made only for JUnit, which CI looks for, or for "undecided".
            Some(file) if file.metadata().map_or(true, |old| old.is_file() && old.len() == 0) => {
                self.format.filter(|format| *format == Format::Junit || error.kind() == ErrorKind::Undecided)
            }
            // Only a report is replaced. Any other file might be included by a design that could not be read.
            Some(file) => earlier_report(file).map(|earlier| self.format.unwrap_or(earlier)),
        };
        let text = match format {
            None => return,
            Some(Format::Text) => format!("error: {error:#}\n"),
            Some(Format::Json) => error.to_json() + "\n",
            Some(Format::Junit) => error.to_junit(self.command),
            Some(Format::Html) => error_page(error),
        };
        // The error is told anyway, and decides the status whether or not this gets through.
        let _ = emit(self.file.as_deref(), &text);
    }
}

fn error_page(error: &Error) -> String {
    let message = format!("{error:#}").replace('&', "&amp;").replace('<', "&lt;");
    format!(
        "{PAGE_START}<title>No report</title>\n</head>\n<body>\n<h1>No report</h1>\n\
         <pre>error: {message}</pre>\n</body>\n</html>\n"
    )
}

/// The first bytes of `file`, if it is a regular one.
fn start_of(file: &Path) -> Option<String> {
    if !file.is_file() {
        return None;
    }
    let mut start = Vec::new();
    File::open(file).ok()?.take(200).read_to_end(&mut start).ok()?;
    Some(String::from_utf8_lossy(&start).into_owned())
}

/// Whether `file` starts with a row of names, as a trace does and no design can.
fn is_trace(file: &Path) -> bool {
    let start = start_of(file).unwrap_or_default();
    let header = start.lines().next().unwrap_or_default();
    // A unit follows its name after a space.
    header.trim_start_matches('"').starts_with(|first: char| first.is_alphabetic() || first == '_')
        && !header.replace(" [", "").contains([' ', '='])
}

/// Whether one of `designs`, or a design that they name, has the name of `file` in quotes. A table looks like a trace,
/// and must not be emptied even if its design cannot be read, so this goes by the text alone.
fn may_be_table(file: &Path, designs: &[PathBuf]) -> bool {
    let Some(name) = file.file_name().filter(|_| file.is_file()) else { return false };
    let mut found = designs.to_vec();
    let mut next = 0;
    while let Some(design) = found.get(next).cloned() {
        next += 1;
        let bytes = if design.is_file() { std::fs::read(&design).unwrap_or_default() } else { Vec::new() };
        // Without its zero bytes, UTF-16 reads as ASCII does.
        let text = String::from_utf8_lossy(&bytes).replace('\0', "");
        for quoted in text.split(['"', '\'']).map(Path::new) {
            if quoted.file_name() == Some(name) {
                return true;
            }
            if ["toml", "json"].iter().any(|extension| has_extension(Some(quoted), extension))
                && let Ok(included) = design.with_file_name("").join(quoted).canonicalize()
                && !found.contains(&included)
            {
                found.push(included);
            }
        }
    }
    false
}

/// The format of the report in `file`, if it starts as one of ours does.
fn earlier_report(file: &Path) -> Option<Format> {
    let start = start_of(file)?;
    let words: Vec<&str> = start.split_whitespace().collect();
    match words[..] {
        _ if start.starts_with(PAGE_START) => Some(Format::Html),
        [xml, ..] if xml.starts_with('<') && start.contains("<testsuite") => Some(Format::Junit),
        [json, ..] if json.starts_with(r#"{"passed":"#) || json.starts_with(r#"{"error":"#) => Some(Format::Json),
        ["ok" | "warn" | "FAIL" | "undecided", "contract" | "system", ..] | ["error:", ..] => Some(Format::Text),
        [count, "row:" | "rows:" | "case" | "cases", ..] if count.parse::<u64>().is_ok() => Some(Format::Text),
        [header, ..] if header.trim_start_matches('\u{feff}').starts_with("check,part,role,id,") => Some(Format::Text),
        ["###", "pass:" | "**FAIL**:" | "undecided:", ..] | ["Every", "contract", "is", "consistent.", ..] => {
            Some(Format::Text)
        }
        ["REGRESSED" | "changed" | "undecided", "contract" | "specification" | "system", ..]
        | ["no", "regression;", ..]
        | ["##", "Pacti:", ..] => Some(Format::Text),
        ["skipped", "row", ..] => Some(Format::Text),
        _ => None,
    }
}
