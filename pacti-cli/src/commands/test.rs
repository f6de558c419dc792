use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use pacti::testing::{TestReport, Tester};
use pacti::{Behaviour, Error, ToJson, Value, Var};
#[cfg(unix)]
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use super::Command;
use crate::flags::{Solving, Tolerance, assignment, behaviour, duration, number};
use crate::layout::Look;
use crate::operands::{ReadFlags, split};
use crate::output::{self, STRONG, emit};
use crate::results::has_extension;
use crate::status::Status;

const DEFAULT_CASES: u64 = 200;

/// Test a real program against a contract, on inputs that meet its assumptions
///
/// The program reads a JSON object on each line, such as {"i":0.5}, and answers each with one line, such as
/// {"o":1.0}, which it must flush. The inputs are corners, faces and inner points of the assumptions,
/// and points on and beside each threshold. A failure is shrunk, and printed with the flag that replays it.
///
/// For a contract over time, a case is a sequence of inputs, and the program is started afresh for each.
#[derive(clap::Args)]
pub(super) struct Test {
    /// FILE:NAME of a contract or a system, or a FILE with one
    contract: String,

    /// The program and its arguments. No shell reads them
    #[arg(last = true, required = true)]
    command: Vec<OsString>,

    /// How many inputs to try, or over time how many sequences
    #[arg(long, value_name = "N", default_value_t = DEFAULT_CASES, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,

    /// Over time, the length of a sequence [default: 20, or over twice the longest look-back]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    steps: Option<u64>,

    /// The same seed gives the same inputs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    tolerance: Tolerance,

    /// Try this input alone. Over time, give it once for each step
    #[arg(long, value_name = "V=N,...", value_delimiter = ',', value_parser = assignment, conflicts_with_all = ["cases", "seed", "steps"])]
    replay: Vec<(String, String)>,

    /// How long the program may take over one answer, its start included
    #[arg(long, value_name = "TIME", default_value = "5", value_parser = duration)]
    patience: Duration,

    /// The form of the answer [default: json for -o FILE.json, junit for -o FILE.xml, and otherwise text]
    #[arg(long, help_heading = "Output")]
    format: Option<Format>,

    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,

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
}

/// Says whether this process has been asked to end. The program is in a process group of its own, which
/// Ctrl-C does not reach, so this process must live long enough to kill it.
fn interruption() -> impl Fn() -> bool + Send + Sync {
    let asked = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT] {
        // Without a handler, the signal still ends this process.
        let _ = signal_hook::flag::register(signal, Arc::clone(&asked));
    }
    move || asked.load(Ordering::Relaxed)
}

/// `word` as a POSIX shell would need it.
fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "=,.-_/".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// The one of `inputs` that is called `name`, and the value that `text` gives it.
fn replayed(name: &str, text: &str, inputs: &[Var]) -> Result<(Var, Value), Error> {
    let var = inputs.iter().find(|input| input.name() == name).cloned().unwrap_or_else(|| Var::new(name));
    let value = match text.parse::<bool>() {
        _ if !var.is_plain() => var.read(text).map_err(|error| error.to_string()),
        Ok(truth) => Ok(truth.into()),
        Err(_) => number(text).map(Value::from),
    };
    Ok((var, value.map_err(|cause| Error::invalid(format!("in `--replay {name}={text}`: {cause}")))?))
}

/// The input at each step. A variable that is given again starts the next.
fn sequence(given: &[(Var, Value)]) -> Vec<Behaviour> {
    let mut steps = vec![Behaviour::new()];
    for (var, value) in given {
        match steps.last_mut().filter(|step| step.get(var).is_none()) {
            Some(step) => step.set(var.clone(), value.clone()),
            None => steps.push(Behaviour::from_iter([(var.clone(), value.clone())])),
        }
    }
    steps
}

/// The flag that replays `input`.
fn replay_flag(input: &Behaviour) -> String {
    let spelt = |var: &Var, value: &Value| if var.modes().is_some() { var.show(value) } else { value.to_string() };
    let values: Vec<String> = input.iter().map(|(var, value)| format!("{var}={}", spelt(var, value))).collect();
    format!("--replay {}", quoted(&values.join(",")))
}

/// The line that gives the flags which replay the failure. It is empty if there is none that they would repeat.
fn replay_line(report: &TestReport) -> String {
    let Some(failure) = report.failure.as_ref().filter(|failure| failure.is_repeatable && !failure.input.is_empty())
    else {
        return String::new();
    };
    let inputs = if report.steps.is_some() { &failure.sequence[..] } else { std::slice::from_ref(&failure.input) };
    format!("\n  replay    {}", inputs.iter().map(replay_flag).collect::<Vec<_>>().join(" "))
}

impl Test {
    fn format(&self) -> Format {
        let file = self.output.as_deref();
        match self.format {
            Some(format) => format,
            None if has_extension(file, "json") => Format::Json,
            None if has_extension(file, "xml") => Format::Junit,
            None => Format::Text,
        }
    }

    /// How the test fell short.
    fn notes(&self, tester: &Tester, report: &TestReport) -> Vec<String> {
        let mut notes = Vec::new();
        if report.inexact_cases > 0 {
            let count = report.inexact_cases;
            notes.push(format!("inputs that no decimal spells were sent to 17 digits, in {count} of the cases"));
        }
        notes.extend_from_slice(&report.notes);
        let needed = tester.sampler().cases_for_thresholds();
        if report.passed() && report.steps.is_none() && self.replay.is_empty() && needed > self.cases.max(DEFAULT_CASES)
        {
            notes.push(format!("not every threshold was tried; `--cases {needed}` tries them all"));
        }
        notes
    }

    /// A CI service shows no standard error beside a test case, so the case has the warnings and the notes too.
    fn junit(&self, subject: &str, report: &TestReport, notes: &[String]) -> String {
        let mut details = vec![format!("{report:#}{}", replay_line(report))];
        details.extend(self.reading.warnings().iter().map(|warning| format!("warning: {warning:#}")));
        details.extend(notes.iter().map(|note| format!("note: {note}")));
        let (file, _) = split(&self.contract);
        report.to_junit(subject, Path::new(file), &details.join("\n"))
    }
}

impl Command for Test {
    const NAME: &str = "test";
    const EXAMPLES: &str = "  pacti test design.toml:amp -- python3 amp.py
  pacti test design.toml:amp --cases 5000 --seed 7 --tolerance 1e-9 -- ./amp
  pacti test design.toml:amp --replay i=1.5 -- ./amp
  pacti test design.toml:amp -o amp.xml -- ./amp";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?.with_budget(self.solving.timed().with_cancel(interruption()));
        let subject = self.reading.subject(&self.contract, &options)?;
        let name = subject.name().to_owned();
        let tester = Tester::new(subject, &options)?;
        let mut tester =
            tester.with_seed(self.seed).with_cases(self.cases).with_written_tolerance(self.tolerance.text())?;
        if let Some(steps) = self.steps {
            tester = tester.with_steps(steps)?;
        }
        if !self.replay.is_empty() {
            let given = self.replay.iter().map(|(name, text)| replayed(name, text, tester.inputs()));
            let given = given.collect::<Result<Vec<_>, _>>()?;
            tester = match tester.steps() {
                Some(_) => tester.with_replay_of_sequence(&sequence(&given))?,
                None => tester.with_replay(behaviour(&given, "--replay")?)?,
            };
        }
        let report = tester.run_command(&self.command, self.patience)?;
        let notes = self.notes(&tester, &report);
        notes.iter().for_each(|note| output::say(STRONG, "note", note));
        let file = self.output.as_deref();
        let written = match self.format() {
            Format::Text => format!("{}{}\n", Look::of(file).show(&report), replay_line(&report)),
            Format::Json => self.reading.warned(&report).to_json() + "\n",
            Format::Junit => self.junit(&name, &report, &notes),
        };
        emit(file, &written)?;
        Ok(if report.passed() { Status::Done } else { Status::No })
    }

    fn answers_in_json(&self) -> bool {
        self.format == Some(Format::Json) && self.output.is_none()
    }
}
