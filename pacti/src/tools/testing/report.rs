//! What a test finds: as data, in words and as JSON.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use pacti_core::{Behaviour, Rational};
use serde::Serialize;

use super::process::request;
use crate::formats::json::{Values, Warned, to_string};
use crate::formats::{ToJson, ToWarnedJson};
use crate::model::{Advice, Remark, values};
use crate::tools::monitor::{Breach, BreachJson};

/// How a test came out. It prints as a report; `{:#}` leaves no number short.
#[derive(Debug, Clone)]
#[must_use]
#[non_exhaustive]
pub struct TestReport {
    /// The seed of the inputs.
    pub seed: u64,
    /// How many were tried, up to the first failure.
    pub cases: u64,
    /// How many of those have a value that no decimal spells, and that a command gets to 17 digits.
    pub inexact_cases: u64,
    /// The first failure, shrunk.
    pub failure: Option<Failure>,
}

/// An input on which a component fails.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Failure {
    /// The simplest such input that was found.
    pub input: Behaviour,
    /// The input on which it first failed.
    pub original: Behaviour,
    /// What went wrong on [`input`](Self::input).
    pub fault: Fault,
    /// The end of what a command wrote to standard error.
    pub stderr: String,
    /// Whether it fails again from a fresh start. If not, it has state or is not deterministic.
    pub is_repeatable: bool,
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

impl Display for TestReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { seed, cases, .. } = self;
        let Some(failure) = &self.failure else {
            return write!(f, "{cases} case{} passed (seed {seed})", if *cases == 1 { "" } else { "s" });
        };
        failure.fault.fmt(f)?;
        write!(f, "\n\ncase {cases} failed (seed {seed})\n  input     {}", request(&failure.input))?;
        if let Fault::Broke { output, breaches } = &failure.fault {
            write!(f, "\n  output    {}", values(output, &[], true))?;
            if breaches.iter().all(could_be_noise) {
                write!(f, "\n  help      if that is floating-point noise, {}", Advice::AllowTolerance)?;
            }
        }
        if failure.original != failure.input {
            write!(f, "\n  first was {}", request(&failure.original))?;
        }
        if !failure.stderr.is_empty() {
            write!(f, "\n  stderr    {}", failure.stderr.replace('\n', "\n            "))?;
        }
        if !failure.is_repeatable {
            f.write_str(
                "\n  note      this input alone does not fail: the component has state, or is not deterministic",
            )?;
        }
        Ok(())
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
}

#[derive(Serialize)]
struct FailureJson<'a> {
    kind: &'static str,
    message: String,
    input: Values<'a>,
    original: Values<'a>,
    output: Option<Values<'a>>,
    breaches: Vec<BreachJson<'a>>,
    stderr: &'a str,
    repeatable: bool,
}

impl<'a> From<&'a Failure> for FailureJson<'a> {
    fn from(failure: &'a Failure) -> Self {
        let mut json = Self {
            kind: failure.fault.kind(),
            message: failure.fault.to_string(),
            input: Values(&failure.input),
            original: Values(&failure.original),
            output: None,
            breaches: Vec::new(),
            stderr: &failure.stderr,
            repeatable: failure.is_repeatable,
        };
        if let Fault::Broke { output, breaches } = &failure.fault {
            json.output = Some(Values(output));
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
        to_string(&Warned::new(ReportJson { passed: self.passed(), seed, cases, inexact_cases, failure }, remarks))
    }
}
