//! Explanations, certificates and what a recheck found, as JSON. These types are the format.

use pacti_recheck::{Proved, Rejection};
use serde::Serialize;

use crate::formats::ToJson;
use crate::formats::json::{TermJson, to_string};
use crate::model::{Choice, Explanation, Fact, Reason, TermText};
use crate::operations::Certificate;

#[derive(Serialize)]
pub(crate) struct ExplanationJson<'a> {
    reasons: Vec<ReasonJson<'a>>,
    choices: Vec<ChoiceJson<'a>>,
    unused: Vec<FactJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    systems: Vec<SystemJson<'a>>,
}

#[derive(Serialize)]
struct ReasonJson<'a> {
    conclusion: FactJson<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    secures: Option<FactJson<'a>>,
    premises: Vec<FactJson<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    vacuous: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unpruned: bool,
}

#[derive(Serialize)]
struct FactJson<'a> {
    #[serde(flatten)]
    kind: KindJson<'a>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    steps_ago: &'a [usize],
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum KindJson<'a> {
    Source(TermJson<'a>),
    Result { role: String, index: usize, term: &'a str },
    Unrounded { role: String, term: &'a str },
    Bound { term: &'a str },
    Invariant { term: &'a str },
    Definition { part: Option<&'a str>, term: &'a str },
}

#[derive(Serialize)]
struct ChoiceJson<'a> {
    goal: TermJson<'a>,
    taken: &'a str,
    passed_over: Vec<&'a str>,
}

#[derive(Serialize)]
struct SystemJson<'a> {
    name: &'a str,
    explanation: ExplanationJson<'a>,
}

impl<'a> From<&'a Explanation> for ExplanationJson<'a> {
    fn from(explanation: &'a Explanation) -> Self {
        let reason = |reason: &'a Reason| ReasonJson {
            conclusion: (&reason.conclusion).into(),
            step: reason.step,
            secures: reason.secures.as_ref().map(Into::into),
            premises: reason.premises.iter().map(Into::into).collect(),
            vacuous: reason.is_vacuous,
            unpruned: reason.is_unpruned,
        };
        let choice = |Choice { goal, taken, passed_over }: &'a Choice| ChoiceJson {
            goal: goal.into(),
            taken: taken.exact(),
            passed_over: passed_over.iter().map(TermText::exact).collect(),
        };
        let systems = explanation.systems.iter().map(|(name, why)| SystemJson { name, explanation: (&**why).into() });
        Self {
            reasons: explanation.reasons.iter().map(reason).collect(),
            choices: explanation.choices.iter().map(choice).collect(),
            unused: explanation.unused.iter().map(Into::into).collect(),
            systems: systems.collect(),
        }
    }
}

impl<'a> From<&'a Fact> for FactJson<'a> {
    fn from(fact: &'a Fact) -> Self {
        let term = fact.term().exact();
        let kind = match fact {
            Fact::Source(cited) => KindJson::Source((&**cited).into()),
            Fact::Result { role, index, .. } => KindJson::Result { role: role.to_string(), index: *index, term },
            Fact::Unrounded { role, .. } => KindJson::Unrounded { role: role.to_string(), term },
            Fact::Bound(_) => KindJson::Bound { term },
            Fact::Invariant(_) => KindJson::Invariant { term },
            Fact::Definition { part, .. } => KindJson::Definition { part: part.as_deref(), term },
            Fact::Earlier { fact, steps_ago } => return Self { steps_ago, ..(&**fact).into() },
        };
        Self { kind, steps_ago: &[] }
    }
}

#[derive(Serialize)]
struct RecheckJson<'a> {
    passed: bool,
    certificates: Vec<RecheckedJson<'a>>,
}

#[derive(Serialize)]
struct RecheckedJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    proved: bool,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vacuous_steps: Option<usize>,
}

impl ToJson for [Result<Proved, Rejection>] {
    fn to_json(&self) -> String {
        let certificates = self.iter().map(Result::as_ref).map(|found| RecheckedJson {
            name: found.map_or_else(Rejection::name, Proved::name),
            proved: found.is_ok(),
            message: found.map_or_else(Rejection::to_string, Proved::summary),
            steps: found.ok().map(Proved::steps),
            vacuous_steps: found.ok().map(Proved::vacuous_steps),
        });
        let passed = !self.is_empty() && self.iter().all(Result::is_ok);
        to_string(&RecheckJson { passed, certificates: certificates.collect() })
    }
}

impl ToJson for Certificate {
    fn to_json(&self) -> String {
        to_string(self.document())
    }
}
