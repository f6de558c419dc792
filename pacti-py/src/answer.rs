//! Results on their way to Python.

use pacti::{BoundsOverTime, Certificate, Check, Derived, Explanation, Remark, ToJson, ToWarnedJson, Verdict};
use pyo3::prelude::*;

/// A result as JSON, and beside it what the JSON leaves out: its explanation in words, and its certificate.
#[derive(IntoPyObject)]
pub(crate) struct Answer(String, Option<String>, Option<String>);

impl Answer {
    fn new(json: String, explanation: Option<&Explanation>, certificate: Option<&Certificate>) -> Self {
        Self(json, explanation.map(ToString::to_string), certificate.map(ToJson::to_json))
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
    }
}
