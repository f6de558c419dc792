//! A diff as JSON. These types are the format.

use serde::Serialize;

use super::{Change, Diff, ObligationChange, Relation};
use crate::formats::ToJson;
use crate::formats::json::{Answer, ObligationJson, to_string};
use crate::model::Outcome;

#[derive(Serialize)]
struct DiffJson<'a> {
    passed: bool,
    outcome: &'static str,
    changes: Vec<ChangeJson<'a>>,
    unchanged_definitions: usize,
    unchanged_obligations: usize,
    still_failing: &'a [String],
    caveats: &'a [String],
}

#[derive(Serialize)]
struct ChangeJson<'a> {
    name: &'a str,
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    system: Option<&'a str>,
    impact: &'static str,
    relation: Option<&'static str>,
    before: Option<&'static str>,
    after: Option<&'static str>,
    summary: &'a str,
    details: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    lost: Option<Answer<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gained: Option<Answer<'a>>,
    obligations: Vec<ObligationChangeJson<'a>>,
    /// The violation with its counterexample, and the warnings, as a check has them.
    #[serde(flatten)]
    found: Answer<'a>,
}

#[derive(Serialize)]
struct ObligationChangeJson<'a> {
    change: &'static str,
    impact: &'static str,
    before: Option<ObligationJson<'a>>,
    after: Option<ObligationJson<'a>>,
}

impl ToJson for Diff {
    fn to_json(&self) -> String {
        to_string(&DiffJson {
            passed: self.passed(),
            outcome: self.outcome().name(),
            changes: self.changes.iter().map(Into::into).collect(),
            unchanged_definitions: self.unchanged_definitions,
            unchanged_obligations: self.unchanged_obligations,
            still_failing: &self.still_failing,
            caveats: &self.caveats,
        })
    }
}

impl<'a> From<&'a Change> for ChangeJson<'a> {
    fn from(change: &'a Change) -> Self {
        let witness = |found: &'a Option<_>| found.is_some().then(|| Answer::of_findings(found, &[], &[]));
        Self {
            name: &change.name,
            kind: change.kind.name(),
            system: change.system.as_deref(),
            impact: change.impact.name(),
            relation: change.relation.map(Relation::name),
            before: change.before.map(Outcome::name),
            after: change.after.map(Outcome::name),
            summary: &change.summary,
            details: &change.details,
            lost: witness(&change.lost),
            gained: witness(&change.gained),
            obligations: change.obligations.iter().map(Into::into).collect(),
            found: Answer::of_findings(&change.violation, &[], &change.warnings),
        }
    }
}

impl<'a> From<&'a ObligationChange> for ObligationChangeJson<'a> {
    fn from(change: &'a ObligationChange) -> Self {
        Self {
            change: change.name(),
            impact: change.impact.name(),
            before: change.before.as_ref().map(Into::into),
            after: change.after.as_ref().map(Into::into),
        }
    }
}
