//! What a monitor finds, as JSON. These types are the format.

use pacti_core::Var;
use serde::Serialize;

use super::{Breach, Event, Gap, Summary, Unexercised};
use crate::formats::json::{Number, TermJson, UnitJson, UnitsJson, Values, Warned, to_string};
use crate::formats::{ToJson, ToWarnedJson};
use crate::model::{Error, Remark};

#[derive(Serialize)]
struct SummaryJson<'a> {
    passed: bool,
    outcome: &'static str,
    rows: u64,
    failed_rows: u64,
    incomplete_rows: u64,
    undecided_rows: u64,
    skipped_rows: u64,
    findings: Vec<FindingJson<'a>>,
    gaps: Vec<GapJson<'a>>,
    skipped: Vec<SkippedJson>,
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    unexercised: Option<Vec<UnexercisedJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<StoppedJson>,
}

#[derive(Serialize)]
pub(crate) struct UnexercisedJson<'a> {
    term: TermJson<'a>,
    premise: Option<&'a str>,
}

impl<'a> From<&'a Unexercised> for UnexercisedJson<'a> {
    fn from(unexercised: &'a Unexercised) -> Self {
        Self { term: (&unexercised.term).into(), premise: unexercised.premise.as_deref() }
    }
}

#[derive(Serialize)]
struct SkippedJson {
    reason: &'static str,
    row: u64,
    count: u64,
}

/// The same keys as any undecided answer has.
#[derive(Serialize)]
struct StoppedJson {
    kind: &'static str,
    message: String,
}

#[derive(Serialize)]
struct FindingJson<'a> {
    blame: &'static str,
    term: TermJson<'a>,
    #[serde(flatten)]
    doubt: DoubtJson<'a>,
    count: u64,
    last_row: u64,
    first: Vec<RowJson<'a>>,
    worst: RowJson<'a>,
}

#[derive(Serialize)]
struct RowJson<'a> {
    row: u64,
    excess: Option<Number<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<UnitJson<'a>>,
    values: Values<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    units: Option<UnitsJson<'a>>,
}

#[derive(Serialize)]
pub(crate) struct BreachJson<'a> {
    blame: &'static str,
    term: TermJson<'a>,
    #[serde(flatten)]
    doubt: DoubtJson<'a>,
    #[serde(flatten)]
    row: RowJson<'a>,
}

/// The keys that a breach has if a missing wire leaves its blame in doubt.
#[derive(Serialize)]
struct DoubtJson<'a> {
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    suspects: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    wire_to_log: Option<&'a str>,
}

impl<'a> From<&'a Breach> for DoubtJson<'a> {
    fn from(breach: &'a Breach) -> Self {
        Self { suspects: &breach.suspects, wire_to_log: breach.wire_to_log.as_ref().map(Var::name) }
    }
}

#[derive(Serialize)]
struct GapJson<'a> {
    name: &'a str,
    problem: &'a str,
    row: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wire_to_log: Option<&'a str>,
}

impl<'a> From<&'a Breach> for RowJson<'a> {
    fn from(breach: &'a Breach) -> Self {
        Self {
            row: breach.row,
            excess: breach.excess.as_ref().map(Number),
            unit: breach.unit.as_ref().map(UnitJson),
            values: Values(&breach.values),
            units: UnitsJson::of_values([&breach.values]),
        }
    }
}

impl<'a> From<&'a Breach> for BreachJson<'a> {
    fn from(breach: &'a Breach) -> Self {
        Self { blame: breach.blame.name(), term: (&breach.term).into(), doubt: breach.into(), row: breach.into() }
    }
}

impl<'a> GapJson<'a> {
    fn new(gap: &'a Gap, count: Option<u64>) -> Self {
        let wire_to_log = gap.wire_to_log.as_ref().map(Var::name);
        Self { name: &gap.name, problem: &gap.problem, row: gap.row, count, wire_to_log }
    }
}

impl ToJson for Event {
    fn to_json(&self) -> String {
        match self {
            Self::Breach(breach) => to_string(&BreachJson::from(&**breach)),
            Self::Gap(gap) => to_string(&GapJson::new(gap, None)),
        }
    }
}

impl ToJson for Summary {
    fn to_json(&self) -> String {
        self.to_warned_json(&[])
    }
}

impl ToWarnedJson for Summary {
    fn to_warned_json(&self, remarks: &[Remark]) -> String {
        let findings = self.findings.iter().map(|finding| FindingJson {
            blame: finding.worst.blame.name(),
            term: (&finding.worst.term).into(),
            doubt: (&finding.worst).into(),
            count: finding.count,
            last_row: finding.last_row,
            first: finding.first.iter().map(Into::into).collect(),
            worst: (&finding.worst).into(),
        });
        let skipped =
            self.skipped.iter().map(|one| SkippedJson { reason: one.reason.name(), row: one.row, count: one.count });
        let stopped = self.stopped.clone().map(Error::from);
        let summary = SummaryJson {
            passed: self.passed(),
            outcome: self.outcome().name(),
            rows: self.rows,
            failed_rows: self.failed_rows,
            incomplete_rows: self.incomplete_rows,
            undecided_rows: self.undecided_rows,
            findings: findings.collect(),
            gaps: self.gaps.iter().map(|(gap, count)| GapJson::new(gap, Some(*count))).collect(),
            skipped_rows: self.skipped_rows,
            skipped: skipped.collect(),
            notes: &self.notes,
            unexercised: self.is_over_time.then(|| self.unexercised.iter().map(Into::into).collect()),
            error: stopped.map(|error| StoppedJson { kind: error.kind().name(), message: error.to_string() }),
        };
        to_string(&Warned::new(summary, remarks))
    }
}
