//! Results on their way to Python.

use std::sync::Arc;

use pacti::{
    BoundsOverTime, Certificate, Check, Derived, Design, Explanation, Remark, Report, ToJson, ToWarnedJson, Verdict,
};
use pyo3::prelude::*;

use crate::shown::Shown;

/// A result as JSON, and beside it what the JSON leaves out: its explanation in words, its certificate, and for a
/// verdict its tables.
#[derive(IntoPyObject)]
pub(crate) struct Answer(String, Option<String>, Option<String>, Option<Shown>);

impl Answer {
    fn new(json: String, explanation: Option<&Explanation>, certificate: Option<&Certificate>) -> Self {
        Self(json, explanation.map(ToString::to_string), certificate.map(ToJson::to_json), None)
    }

    fn shown_as(self, shown: Shown) -> Self {
        Self(self.0, self.1, self.2, Some(shown))
    }

    /// The verdict on the system `system` of `design`, against a specification that is called `specification`.
    pub(crate) fn of_system(
        design: &Design,
        system: &str,
        specification: &str,
        verdict: Verdict,
    ) -> Result<Self, pacti::Error> {
        let answer = Self::new(verdict.to_json(), verdict.explanation.as_ref(), verdict.certificate.as_ref());
        let report = design.report_of(system, specification, verdict)?;
        Ok(answer.shown_as(Shown::of_checks(design, &Arc::new(report), None)))
    }

    /// A range or an optimum, which holds neither its warnings nor its explanation.
    pub(crate) fn explained<'a, R: ?Sized>(
        result: &'a R,
        warnings: &[Remark],
        explanation: Option<&'a Explanation>,
    ) -> Self
    where
        (&'a R, Option<&'a Explanation>): ToWarnedJson,
    {
        Self::new((&(result, explanation), warnings).to_json(), explanation, None)
    }
}

impl From<&Derived> for Answer {
    fn from(derived: &Derived) -> Self {
        Self::new(derived.to_json(), derived.explanation.as_ref(), derived.certificate.as_ref())
    }
}

/// The JSON of a check is already in that of its report, so the first field carries its summary instead.
impl From<&Check> for Answer {
    fn from(check: &Check) -> Self {
        Self::new(check.summary(), check.explanation.as_ref(), check.certificate.as_ref())
    }
}

impl From<BoundsOverTime> for Answer {
    fn from(found: BoundsOverTime) -> Self {
        Self::new(found.to_json(), None, None)
    }
}

impl From<Verdict> for Answer {
    fn from(verdict: Verdict) -> Self {
        Self::new(verdict.to_json(), verdict.explanation.as_ref(), verdict.certificate.as_ref())
            .shown_as(Shown::of_verdict(verdict))
    }
}

/// A report as JSON, what that leaves out of each check, and its tables.
#[derive(IntoPyObject)]
pub(crate) struct Checked(String, Vec<Answer>, Shown);

impl Checked {
    pub(crate) fn new(design: &Design, report: Report) -> Self {
        let report = Arc::new(report);
        let answer =
            |(position, check)| Answer::from(check).shown_as(Shown::of_checks(design, &report, Some(position)));
        let answers = report.checks.iter().enumerate().map(answer).collect();
        Self(report.to_json(), answers, Shown::of_checks(design, &report, None))
    }
}
