//! An answer in JSON, with warnings about the input that it answers.

use pacti_core::Unit;
use serde::Serialize;

use super::{Answer, Reason, ToJson, to_string};
use crate::model::{Explanation, Remark};
use crate::operations::{Bounds, BoundsOverTime, Derived, Optimum, Verdict};

/// A result whose JSON can carry warnings about its input. For Pacti's own crates.
#[doc(hidden)]
pub trait ToWarnedJson {
    /// As [`ToJson::to_json`], with the warnings among `remarks` before its own.
    fn to_warned_json(&self, remarks: &[Remark]) -> String;
}

/// The answer with these warnings before its own. For Pacti's own crates.
#[doc(hidden)]
impl<A: ToWarnedJson + ?Sized> ToJson for (&A, &[Remark]) {
    fn to_json(&self) -> String {
        self.0.to_warned_json(self.1)
    }
}

/// An object with no `warnings` of its own, and that key after all its others.
#[derive(Serialize)]
pub(crate) struct Warned<'a, Body> {
    #[serde(flatten)]
    body: Body,
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<Reason<'a>>>,
}

impl<'a, Body> Warned<'a, Body> {
    pub(crate) fn new(body: Body, remarks: &'a [Remark]) -> Self {
        Self { body, warnings: Answer::of_remarks(remarks).warnings }
    }
}

impl<'a> Answer<'a> {
    /// This with the warnings among `remarks` before its own.
    pub(crate) fn warned(self, remarks: &'a [Remark]) -> Warned<'a, Self> {
        let mut warned = Warned::new(self, remarks);
        if let Some(own) = &mut warned.body.warnings {
            own.splice(..0, warned.warnings.take().unwrap_or_default());
        }
        warned
    }

    fn with_explanation(self, explanation: Option<&'a Explanation>) -> Self {
        Self { explanation: explanation.map(|explanation| Box::new(explanation.into())), ..self }
    }
}

impl ToWarnedJson for Derived {
    fn to_warned_json(&self, remarks: &[Remark]) -> String {
        to_string(&Answer::of_derived(self).warned(remarks))
    }
}

impl ToWarnedJson for BoundsOverTime {
    fn to_warned_json(&self, remarks: &[Remark]) -> String {
        to_string(&Answer::of_bounds_over_time(self).warned(remarks))
    }
}

impl ToWarnedJson for Verdict {
    fn to_warned_json(&self, remarks: &[Remark]) -> String {
        to_string(&Answer::of_verdict(self).warned(remarks))
    }
}

impl ToWarnedJson for (&(&Optimum, Option<&Unit>), Option<&Explanation>) {
    fn to_warned_json(&self, remarks: &[Remark]) -> String {
        let (&(optimum, unit), explanation) = *self;
        to_string(&Answer::of_optimum(optimum).in_unit(unit).with_explanation(explanation).warned(remarks))
    }
}

impl ToWarnedJson for (&[Bounds], Option<&Explanation>) {
    fn to_warned_json(&self, remarks: &[Remark]) -> String {
        to_string(&Answer::of_bounds(self.0).with_explanation(self.1).warned(remarks))
    }
}
