//! Results as JSON. These types are the format, so that no change elsewhere can alter it by accident.

mod evidence;

use std::collections::BTreeMap;

use pacti_core::{Behaviour, Rational, Sort, Value, Var, WorstCase};
use pacti_system::Place;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::backend::Contract;
use crate::design::{Check, Report};
use crate::model::{Citation, Error, Excess, Explanation, Remark, Violation};
use crate::operations::{Bounds, Derived, Margin, Optimum, Verdict};
use evidence::ExplanationJson;

/// A result that has a form in JSON: the answer that a job for it would get, without an `id`.
pub trait ToJson {
    /// The answer, on one line that is not ended.
    fn to_json(&self) -> String;
}

macro_rules! to_json {
    ($($type:ty => $answer:path),* $(,)?) => {$(
        impl ToJson for $type {
            fn to_json(&self) -> String {
                to_string(&$answer(self))
            }
        }
    )*};
}

to_json! {
    Error => Answer::of_error,
    Derived => Answer::of_derived,
    Verdict => Answer::of_verdict,
    Optimum => Answer::of_optimum,
    [Bounds] => Answer::of_bounds,
    Report => ReportJson::from,
    Explanation => Answer::of_explanation,
}

const INFALLIBLE: &str = "every key is a string, and memory takes every write";

/// The answer with its `explanation`, for one that does not hold its own.
impl<A: ToJson + ?Sized> ToJson for (&A, Option<&Explanation>) {
    fn to_json(&self) -> String {
        let mut json = self.0.to_json();
        if let Some(explanation) = self.1 {
            json.pop();
            json = format!("{json},{}", &explanation.to_json()[1..]);
        }
        json
    }
}

pub(crate) fn to_string(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect(INFALLIBLE)
}

pub(crate) fn write_line(answer: &Answer, out: &mut Vec<u8>) {
    serde_json::to_writer(&mut *out, answer).expect(INFALLIBLE);
    out.push(b'\n');
}

/// Declares a JSON object that leaves out the keys that have nothing to say.
macro_rules! sparse {
    (struct $name:ident { $($visibility:vis $key:ident: $type:ty),* $(,)? }) => {
        #[derive(Default, Serialize)]
        pub(crate) struct $name<'a> {
            $(#[serde(skip_serializing_if = "Option::is_none")] $visibility $key: Option<$type>,)*
        }
    };
}

sparse!(
    struct Answer {
        pub(crate) id: Option<&'a RawValue>,
        pub(crate) line: u64,
        pub(crate) contract: ContractJson<'a>,
        pub(crate) holds: bool,
        pub(crate) counterexample: Values<'a>,
        pub(crate) violation: Box<Reason<'a>>,
        pub(crate) margins: Vec<MarginJson<'a>>,
        pub(crate) value: Option<Number<'a>>,
        pub(crate) attained: bool,
        pub(crate) point: Values<'a>,
        pub(crate) proved: bool,
        pub(crate) limit: Number<'a>,
        pub(crate) bounds: Vec<BoundsJson<'a>>,
        pub(crate) error: Box<Reason<'a>>,
        pub(crate) warnings: Vec<Reason<'a>>,
        pub(crate) notes: Vec<Reason<'a>>,
        pub(crate) explanation: Box<ExplanationJson<'a>>,
    }
);

sparse!(
    struct Reason {
        kind: &'static str,
        message: String,
        place: PlaceJson,
        variable: &'a str,
        parts: Vec<&'a str>,
        term: TermJson<'a>,
        closest: Vec<TermJson<'a>>,
        terms: Vec<TermJson<'a>>,
        behaviour: Values<'a>,
        excess: Number<'a>,
        worst_case: &'static str,
        excess_bound: Number<'a>,
    }
);

sparse!(
    struct TermJson {
        part: &'a str,
        source: &'a str,
        role: String,
        term: &'a str,
        written: &'a str,
        place: PlaceJson,
    }
);

#[derive(Serialize)]
pub(crate) struct PlaceJson {
    file: String,
    line: usize,
    column: usize,
}

#[derive(Serialize)]
pub(crate) struct ContractJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    input_vars: Names<'a>,
    output_vars: Names<'a>,
    assumptions: Vec<String>,
    guarantees: Vec<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    sorts: BTreeMap<&'a str, String>,
}

#[derive(Serialize)]
pub(crate) struct MarginJson<'a> {
    #[serde(flatten)]
    term: TermJson<'a>,
    least: Option<Number<'a>>,
}

#[derive(Serialize)]
pub(crate) struct BoundsJson<'a> {
    expression: &'a str,
    min: Answer<'a>,
    max: Answer<'a>,
}

#[derive(Serialize)]
struct ReportJson<'a> {
    passed: bool,
    checks: Vec<CheckJson<'a>>,
}

#[derive(Serialize)]
struct CheckJson<'a> {
    name: &'a str,
    kind: &'static str,
    outcome: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<PlaceJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    refines: Option<&'a str>,
    #[serde(flatten)]
    found: Answer<'a>,
}

struct Names<'a>(&'a [Var]);

impl Serialize for Names<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(Var::name))
    }
}

/// A number is a string, since JSON's own would be read as floats.
pub(crate) struct Number<'a>(pub(crate) &'a Rational);

impl Serialize for Number<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self.0)
    }
}

pub(crate) struct Values<'a>(pub(crate) &'a Behaviour);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(var, value)| (var.name(), ValueJson(value))))
    }
}

struct ValueJson<'a>(&'a Value);

impl Serialize for ValueJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Bool(truth) => serializer.serialize_bool(*truth),
            number => serializer.collect_str(number),
        }
    }
}

fn filled<T>(items: impl Iterator<Item = T>) -> Option<Vec<T>> {
    Some(items.collect::<Vec<_>>()).filter(|items| !items.is_empty())
}

impl<'a> Answer<'a> {
    pub(crate) fn of_error(error: &'a Error) -> Self {
        Self { error: Some(Reason::of_error(error).into()), ..Self::default() }
    }

    pub(crate) fn of_derived(derived: &'a Derived) -> Self {
        let explanation = explained(&derived.explanation);
        Self { contract: Some((&derived.contract).into()), explanation, ..Self::of_remarks(&derived.remarks) }
    }

    pub(crate) fn of_verdict(verdict: &'a Verdict) -> Self {
        Self {
            holds: Some(verdict.holds()),
            explanation: explained(&verdict.explanation),
            ..Self::of_findings(&verdict.violation, &verdict.margins, &verdict.remarks)
        }
    }

    fn of_explanation(explanation: &'a Explanation) -> Self {
        Self { explanation: Some(Box::new(explanation.into())), ..Self::default() }
    }

    fn of_findings(violation: &'a Option<Violation>, margins: &'a [Margin], remarks: &'a [Remark]) -> Self {
        let margin =
            |margin: &'a Margin| MarginJson { term: (&margin.term).into(), least: margin.least.as_ref().map(Number) };
        let reason = |violation: &'a Violation| Reason {
            message: Some(violation.to_string()),
            ..Reason::of_violation(violation)
        };
        Self {
            counterexample: violation.as_ref().map(|violation| Values(&violation.behaviour)),
            violation: violation.as_ref().map(|violation| reason(violation).into()),
            margins: filled(margins.iter().map(margin)),
            ..Self::of_remarks(remarks)
        }
    }

    pub(crate) fn of_optimum(optimum: &'a Optimum) -> Self {
        let point = optimum.point().map(Values);
        let answer = Self {
            value: Some(optimum.value().map(Number)),
            attained: Some(point.is_some()),
            point,
            ..Self::default()
        };
        match optimum {
            Optimum::Unproved { limit, .. } => {
                Self { proved: Some(false), limit: limit.as_ref().map(Number), ..answer }
            }
            _ => answer,
        }
    }

    fn of_bounds(all: &'a [Bounds]) -> Self {
        let end = |optimum| Self { point: None, ..Self::of_optimum(optimum) };
        let each = |bounds: &'a Bounds| BoundsJson {
            expression: &bounds.expression,
            min: end(&bounds.min),
            max: end(&bounds.max),
        };
        Self { bounds: Some(all.iter().map(each).collect()), ..Self::default() }
    }

    pub(crate) fn of_remarks(remarks: &'a [Remark]) -> Self {
        let those =
            |warnings| filled(remarks.iter().filter(|remark| remark.is_warning() == warnings).map(Reason::of_remark));
        Self { warnings: those(true), notes: those(false), ..Self::default() }
    }
}

impl<'a> Reason<'a> {
    fn of_error(error: &'a Error) -> Self {
        let data = match error {
            Error::Invalid(invalid) | Error::Wiring(invalid) => {
                Self { place: invalid.place.as_ref().map(Into::into), ..Self::default() }
            }
            Error::Interface(mismatch) => Self {
                variable: Some(mismatch.variable.name()),
                parts: filled(mismatch.parts.iter().map(|(part, _)| part.as_str())),
                ..Self::default()
            },
            Error::Unmet(violation) => {
                Self { behaviour: Some(Values(&violation.behaviour)), ..Self::of_violation(violation) }
            }
            Error::Conflict(conflict) => Self {
                terms: filled(conflict.terms.iter().map(Into::into)),
                behaviour: Some(Values(&conflict.behaviour)),
                excess: amount(&conflict.excess),
                ..Self::default()
            },
            Error::Circular(steps) => {
                Self { terms: filled(steps.iter().map(|(term, _)| term.into())), ..Self::default() }
            }
            Error::NoWholePoint(_) | Error::Undecided(_) => Self::default(),
        };
        Self { kind: Some(error.kind().name()), message: Some(error.to_string()), ..data }
    }

    fn of_violation(violation: &'a Violation) -> Self {
        let closest = filled(violation.closest.iter().map(Into::into));
        let worst_case = violation.excess.as_ref().and_then(|excess| excess.worst_case.as_ref());
        Self {
            term: Some((&violation.term).into()),
            closest,
            excess: amount(&violation.excess),
            worst_case: worst_case.map(WorstCase::name),
            excess_bound: if let Some(WorstCase::Approached(bound)) = worst_case { Some(Number(bound)) } else { None },
            ..Self::default()
        }
    }

    fn of_remark(remark: &'a Remark) -> Self {
        let data = match remark {
            Remark::Unimplementable { behaviour, .. } | Remark::Vacuous { behaviour } => {
                Self { behaviour: Some(Values(behaviour)), ..Self::default() }
            }
            Remark::Suspect { place, .. } => Self { place: place.as_ref().map(Into::into), ..Self::default() },
            Remark::ZeroDivisor { term, behaviour } => {
                Self { term: Some((&**term).into()), behaviour: Some(Values(behaviour)), ..Self::default() }
            }
            Remark::ZeroDivisorInExpression { behaviour, .. } => {
                Self { behaviour: Some(Values(behaviour)), ..Self::default() }
            }
            Remark::Choice(choice) => Self { term: Some((&choice.goal).into()), ..Self::default() },
            _ => Self::default(),
        };
        Self { kind: Some(remark.kind()), message: Some(remark.to_string()), ..data }
    }
}

pub(crate) fn explained(explanation: &Option<Explanation>) -> Option<Box<ExplanationJson<'_>>> {
    explanation.as_ref().map(|explanation| Box::new(explanation.into()))
}

fn amount(excess: &Option<Excess>) -> Option<Number<'_>> {
    excess.as_ref().map(|excess| Number(&excess.amount))
}

impl<'a> From<&'a Contract> for ContractJson<'a> {
    fn from(contract: &'a Contract) -> Self {
        let sorted = contract.vars().filter(|var| var.sort() != Sort::Real);
        Self {
            name: contract.name(),
            input_vars: Names(contract.inputs()),
            output_vars: Names(contract.outputs()),
            assumptions: contract.assumptions(),
            guarantees: contract.guarantees(),
            sorts: sorted.map(|var| (var.name(), var.sort().to_string())).collect(),
        }
    }
}

impl<'a> From<&'a Citation> for TermJson<'a> {
    fn from(cited: &'a Citation) -> Self {
        Self {
            part: Some(&cited.part),
            source: cited.source.as_deref(),
            role: Some(cited.role.to_string()),
            term: Some(cited.term.exact()),
            written: cited.written.as_deref(),
            place: cited.place.as_ref().map(Into::into),
        }
    }
}

impl<'a> From<&'a Report> for ReportJson<'a> {
    fn from(report: &'a Report) -> Self {
        let check = |check: &'a Check| {
            let holds = (check.refines.is_some() && check.error.is_none()).then_some(check.violation.is_none());
            let error = check.error.as_ref().map(|error| Reason::of_error(error).into());
            CheckJson {
                name: &check.name,
                kind: check.kind(),
                outcome: check.outcome().name(),
                place: check.place.as_ref().map(Into::into),
                refines: check.refines.as_deref(),
                found: Answer {
                    holds,
                    error,
                    explanation: explained(&check.explanation),
                    ..Answer::of_findings(&check.violation, &check.margins, &check.remarks)
                },
            }
        };
        Self { passed: report.passed(), checks: report.checks.iter().map(check).collect() }
    }
}

impl From<&Place> for PlaceJson {
    fn from(place: &Place) -> Self {
        Self { file: place.file().to_string_lossy().into_owned(), line: place.line(), column: place.column() }
    }
}
