//! The checks of a design as JSON. These types are the format.

use serde::Serialize;

use super::reason::{PlaceJson, Reason};
use super::{Answer, Values, explained};
use crate::design::{Check, Report};

#[derive(Serialize)]
pub(super) struct ReportJson<'a> {
    passed: bool,
    checks: Vec<CheckJson<'a>>,
}

#[derive(Serialize)]
struct CheckJson<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
    kind: &'static str,
    outcome: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<PlaceJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    refines: Option<&'a str>,
    #[serde(flatten)]
    found: Answer<'a>,
}

impl<'a> From<&'a Report> for ReportJson<'a> {
    fn from(report: &'a Report) -> Self {
        let check = |check: &'a Check| {
            // Only a system that was held against a specification has a yes or a no.
            let holds = (check.refines.is_some() && check.error.is_none()).then_some(check.violation.is_none());
            let error = check.error.as_ref().map(|error| Reason::of_error(error).into());
            let findings = Answer::of_findings(&check.violation, &check.margins, &check.remarks);
            // A design may mix static systems with ones over time, and a reader of the report need not tell them apart.
            let one_step = || check.violation.as_ref().map(|violation| vec![Values(&violation.behaviour)]);
            CheckJson {
                name: &check.name,
                description: check.description.as_deref(),
                kind: check.kind(),
                outcome: check.outcome().name(),
                place: check.place.as_ref().map(Into::into),
                refines: check.refines.as_deref(),
                found: Answer {
                    holds,
                    error,
                    compliance: holds.map(|_| check.compliance.iter().map(Into::into).collect()),
                    invariant: check.invariant.as_ref().map(Into::into),
                    explanation: explained(&check.explanation),
                    trace: findings.trace.or_else(one_step),
                    ..findings
                },
            }
        };
        Self { passed: report.passed(), checks: report.checks.iter().map(check).collect() }
    }
}
