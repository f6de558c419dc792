//! What a test finds: as data, in words and as JSON.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use pacti_core::{Behaviour, Rational, Var};
use serde::Serialize;

use super::process::request;
use crate::formats::json::{UnitsJson, Values, Warned, to_string};
use crate::formats::{ToJson, ToWarnedJson};
use crate::model::{Advice, Remark, counted, trace_table, values};
use crate::tools::monitor::{Breach, BreachJson, Unexercised, UnexercisedJson};

/// How a test came out. It prints as a report; `{:#}` leaves no number short.
#[derive(Debug, Clone)]
#[must_use]
#[non_exhaustive]
pub struct TestReport {
    /// The seed of the inputs.
    pub seed: u64,
    /// How many were tried, up to the first failure. Over time, each is a sequence.
    pub cases: u64,
    /// How many of those have a value that no decimal spells, and that a command gets to 17 digits.
    pub inexact_cases: u64,
    /// The first failure, shrunk.
    pub failure: Option<Failure>,
    /// How many steps each sequence was to have. None for a static contract.
    pub steps: Option<u64>,
    /// If a test over time passed, what no sequence put to the test.
    pub unexercised: Vec<Unexercised>,
    /// If a test over time passed, how it fell short: sequences that ended early, parts that were not judged.
    pub notes: Vec<String>,
}

/// An input on which a component fails.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Failure {
    /// The simplest such input that was found. Over time, the last of the [`sequence`](Self::sequence).
    pub input: Behaviour,
    /// The input on which it first failed.
    pub original: Behaviour,
    /// What went wrong on [`input`](Self::input).
    pub fault: Fault,
    /// The end of what a command wrote to standard error.
    pub stderr: String,
    /// Whether it fails again from a fresh start. If not, it has state or is not deterministic.
    pub is_repeatable: bool,
    /// Over time, the inputs from a fresh start to the fault, shrunk. It is empty for a static contract.
    pub sequence: Vec<Behaviour>,
    /// The same, each with its answer.
    pub trace: Vec<Behaviour>,
    /// How many steps the sequence had before it was shrunk.
    pub original_steps: u64,
}

/// What a component did wrong.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Fault {
    /// Its answer breaks the contract.
    #[non_exhaustive]
    Broke {
        /// The answer.
        output: Behaviour,
        /// The terms that it breaks.
        breaches: Vec<Breach>,
    },
    /// It gave no answer in this time.
    Hung(Duration),
    /// It ended without an answer, in this way.
    Died(String),
    /// Its answer cannot be read, for this reason.
    Rubbish(String),
}

impl Fault {
    /// Its name in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Broke { .. } => "broke",
            Self::Hung(_) => "hung",
            Self::Died(_) => "died",
            Self::Rubbish(_) => "rubbish",
        }
    }
}

impl TestReport {
    /// The report before any case.
    pub(super) fn new(seed: u64) -> Self {
        Self {
            seed,
            cases: 0,
            inexact_cases: 0,
            failure: None,
            steps: None,
            unexercised: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Whether every answer was right.
    pub fn passed(&self) -> bool {
        self.failure.is_none()
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Broke { breaches, .. } => breaches.iter().enumerate().try_for_each(|(position, breach)| {
                f.write_str(if position == 0 { "" } else { "\n" })?;
                breach.describe(f)
            }),
            Self::Hung(time) => write!(
                f,
                "the component hung: it gave no answer in {time:?}\n  help: it must write one line for each that it reads, and flush it"
            ),
            Self::Died(how) => write!(f, "the component died: {how}"),
            Self::Rubbish(why) => write!(f, "the component's answer is rubbish: {why}"),
        }
    }
}

impl std::error::Error for Fault {}

/// Whether `breach` is as small as the rounding of a program in floats.
fn could_be_noise(breach: &Breach) -> bool {
    breach.excess.as_ref().is_some_and(|excess| excess.is_positive() && *excess < Rational::from_decimal(1, -9))
}

impl Failure {
    /// The lines that say what it was given and what it answered.
    fn write_values(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.trace.is_empty() {
            write!(f, "\n  input     {}", request(&self.input))?;
            if let Fault::Broke { output, .. } = &self.fault {
                write!(f, "\n  output    {}", values(output, &[], true))?;
            }
            return Ok(());
        }
        let inputs: Vec<Var> = self.input.iter().map(|(var, _)| var.clone()).collect();
        let table = trace_table(&self.trace, &inputs, f.alternate()).replace('\n', "\n            ");
        write!(f, "\n  at step   {}\n  trace     {table}", self.trace.len() - 1)
    }
}

impl Display for TestReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { seed, cases, .. } = *self;
        let Some(failure) = &self.failure else {
            self.unexercised.iter().try_for_each(|unexercised| writeln!(f, "{unexercised}"))?;
            let tried = match self.steps {
                Some(steps) if self.notes.is_empty() => {
                    format!("{} of {}", counted(cases, "sequence"), counted(steps, "step"))
                }
                Some(steps) => format!("{} of up to {}", counted(cases, "sequence"), counted(steps, "step")),
                None => counted(cases, "case"),
            };
            return write!(f, "{tried} passed (seed {seed})");
        };
        failure.fault.fmt(f)?;
        let is_over_time = self.steps.is_some();
        write!(f, "\n\n{} {cases} failed (seed {seed})", if is_over_time { "sequence" } else { "case" })?;
        failure.write_values(f)?;
        if matches!(&failure.fault, Fault::Broke { breaches, .. } if breaches.iter().all(could_be_noise)) {
            write!(f, "\n  help      if that is floating-point noise, {}", Advice::AllowTolerance)?;
        }
        if failure.original_steps > failure.sequence.len() as u64 {
            write!(f, "\n  first was {} long", counted(failure.original_steps, "step"))?;
        } else if !is_over_time && failure.original != failure.input {
            write!(f, "\n  first was {}", request(&failure.original))?;
        }
        if !failure.stderr.is_empty() {
            write!(f, "\n  stderr    {}", failure.stderr.replace('\n', "\n            "))?;
        }
        f.write_str(match (failure.is_repeatable, is_over_time) {
            (true, _) => "",
            (false, false) => {
                "\n  note      this input alone does not fail: the component has state, or is not deterministic"
            }
            (false, true) => {
                "\n  note      this sequence does not fail again: the component is not deterministic, or keeps state \
                 from one start to the next"
            }
        })
    }
}

#[derive(Serialize)]
struct ReportJson<'a> {
    passed: bool,
    seed: u64,
    cases: u64,
    inexact_cases: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<FailureJson<'a>>,
    #[serde(flatten)]
    over_time: Option<SequencesJson<'a>>,
}

/// The keys that only a test over time has.
#[derive(Serialize)]
struct SequencesJson<'a> {
    steps: u64,
    unexercised: Vec<UnexercisedJson<'a>>,
    notes: &'a [String],
}

#[derive(Serialize)]
struct FailureJson<'a> {
    kind: &'static str,
    message: String,
    input: Values<'a>,
    original: Values<'a>,
    output: Option<Values<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    units: Option<UnitsJson<'a>>,
    breaches: Vec<BreachJson<'a>>,
    stderr: &'a str,
    repeatable: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sequence: Vec<Values<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    trace: Vec<Values<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    original_steps: Option<u64>,
}

impl<'a> From<&'a Failure> for FailureJson<'a> {
    fn from(failure: &'a Failure) -> Self {
        let output = if let Fault::Broke { output, .. } = &failure.fault { Some(output) } else { None };
        let mut json = Self {
            kind: failure.fault.kind(),
            message: failure.fault.to_string(),
            input: Values(&failure.input),
            original: Values(&failure.original),
            output: output.map(Values),
            units: UnitsJson::of_values(failure.trace.iter().chain([&failure.input]).chain(output)),
            breaches: Vec::new(),
            stderr: &failure.stderr,
            repeatable: failure.is_repeatable,
            sequence: failure.sequence.iter().map(Values).collect(),
            trace: failure.trace.iter().map(Values).collect(),
            original_steps: Some(failure.original_steps).filter(|&steps| steps > 0),
        };
        if let Fault::Broke { breaches, .. } = &failure.fault {
            json.breaches = breaches.iter().map(Into::into).collect();
        }
        json
    }
}

impl ToJson for TestReport {
    fn to_json(&self) -> String {
        self.to_warned_json(&[])
    }
}

impl ToWarnedJson for TestReport {
    fn to_warned_json(&self, remarks: &[Remark]) -> String {
        let Self { seed, cases, inexact_cases, .. } = *self;
        let failure = self.failure.as_ref().map(Into::into);
        let unexercised = self.unexercised.iter().map(Into::into).collect();
        let over_time = self.steps.map(|steps| SequencesJson { steps, unexercised, notes: &self.notes });
        let report = ReportJson { passed: self.passed(), seed, cases, inexact_cases, failure, over_time };
        to_string(&Warned::new(report, remarks))
    }
}
