//! The answer of a search for parameter values as JSON. These types are the format.

use std::collections::BTreeMap;

use pacti_core::{Behaviour, Var};
use serde::Serialize;

use super::{Answer, TermJson, ToJson, ToWarnedJson, UnitJson, UnitsJson, Values, to_string};
use crate::design::solve::{Cause, Edge, Solution, Trial};
use crate::model::{Remark, TermText};

#[derive(Serialize)]
struct SolutionJson<'a> {
    outcome: &'static str,
    coverage: &'static str,
    unknowns: Vec<&'a str>,
    integers: Vec<&'a str>,
    /// It is null, and not left out, where it is not known.
    region: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    why_sampled: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<String>,
    #[serde(flatten)]
    best: Answer<'a>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    rows: Rows<'a>,
    edges: Vec<EdgeJson<'a>>,
    trials: Vec<TrialJson<'a>>,
    untried: usize,
}

#[derive(Serialize)]
struct EdgeJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<&'a str>,
    at: Values<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    beyond: Option<Values<'a>>,
    cause: CauseJson<'a>,
}

#[derive(Serialize)]
struct TrialJson<'a> {
    at: Values<'a>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    rows: Rows<'a>,
    outcome: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    region: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<CauseJson<'a>>,
}

#[derive(Serialize)]
struct CauseJson<'a> {
    kind: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<TermJson<'a>>,
}

/// For each unknown that picks a row of a table, what that row is called.
type Rows<'a> = BTreeMap<&'a str, &'a str>;

impl ToJson for Solution {
    fn to_json(&self) -> String {
        self.to_warned_json(&[])
    }
}

impl ToWarnedJson for Solution {
    fn to_warned_json(&self, remarks: &[Remark]) -> String {
        let remarks = [remarks, &self.remarks].concat();
        let Answer { warnings, notes, .. } = Answer::of_remarks(&remarks);
        let optimum = self.optimum.as_ref();
        let best = Answer {
            unit: optimum.and(self.unit.as_ref()).map(UnitJson),
            units: UnitsJson::of(self.unknowns()),
            warnings,
            notes,
            ..optimum.map(Answer::of_optimum).unwrap_or_default()
        };
        to_string(&SolutionJson {
            outcome: self.outcome.name(),
            coverage: self.coverage.name(),
            unknowns: self.unknowns().map(Var::name).collect(),
            integers: self.integers().map(Var::name).collect(),
            region: self.region.as_deref().map(exact),
            why_sampled: self.why_sampled.as_deref(),
            stopped: self.stopped.as_ref().map(ToString::to_string),
            best,
            rows: optimum.and_then(|optimum| optimum.point()).map(|point| rows(self, point)).unwrap_or_default(),
            edges: self.edges.iter().map(EdgeJson::from).collect(),
            trials: self.trials.iter().map(|trial| TrialJson::new(self, trial)).collect(),
            untried: self.untried,
        })
    }
}

fn exact(terms: &[TermText]) -> Vec<&str> {
    terms.iter().map(TermText::exact).collect()
}

fn rows<'a>(solution: &'a Solution, values: &'a Behaviour) -> Rows<'a> {
    values.iter().filter_map(|(var, value)| Some((var.name(), solution.row(var.name(), value.number()?)?))).collect()
}

impl<'a> From<&'a Edge> for EdgeJson<'a> {
    fn from(edge: &'a Edge) -> Self {
        Self {
            term: edge.term.as_ref().map(TermText::exact),
            at: Values(&edge.at),
            beyond: edge.beyond.as_ref().map(Values),
            cause: (&edge.cause).into(),
        }
    }
}

impl<'a> TrialJson<'a> {
    fn new(solution: &'a Solution, trial: &'a Trial) -> Self {
        Self {
            at: Values(&trial.at),
            rows: rows(solution, &trial.at),
            outcome: trial.outcome.name(),
            region: trial.region.as_deref().map(exact),
            cause: trial.cause.as_ref().map(Into::into),
        }
    }
}

impl<'a> From<&'a Cause> for CauseJson<'a> {
    fn from(cause: &'a Cause) -> Self {
        let kind = match cause {
            Cause::Obligation(_) => "obligation",
            Cause::Vacuous(_) => "vacuous",
            Cause::Range => "range",
            Cause::Error(error) => error.kind().name(),
        };
        Self { kind, message: cause.to_string(), term: cause.citation().map(Into::into) }
    }
}
