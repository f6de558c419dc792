//! Results as JSON. These types are the format, so that no change elsewhere can alter it by accident.

mod compliance;
mod evidence;
mod over_time;
mod reason;
mod report;
mod requirements;
mod solution;
mod units;
mod warned;

use std::collections::BTreeMap;

use pacti_core::{Behaviour, Rational, Unit, Value, Var};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::backend::Contract;
use crate::design::Report;
use crate::model::{Error, Explanation, Remark, Violation};
use crate::operations::{Bounds, BoundsOverTime, Derived, Invariant, Margin, Optimum, Verdict};
use evidence::ExplanationJson;
use reason::Reason;
use report::ReportJson;
use requirements::{RequirementJson, ServedJson};
use units::SortJson;

pub(crate) use compliance::ObligationJson;
pub(crate) use reason::TermJson;
pub(crate) use units::{UnitJson, UnitsJson};
pub use warned::ToWarnedJson;
pub(crate) use warned::Warned;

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
    BoundsOverTime => Answer::of_bounds_over_time,
    Report => ReportJson::from,
    Explanation => Answer::of_explanation,
}

const INFALLIBLE: &str = "every key is a string, and memory takes every write";

/// The answer with its `explanation`, for one that does not hold its own.
impl<A: ToJson + ?Sized> ToJson for (&A, Option<&Explanation>) {
    fn to_json(&self) -> String {
        let (answer, explanation) = self;
        let mut json = answer.to_json();
        if let Some(explanation) = explanation {
            // Both are objects, so dropping the braces between them makes one.
            json.pop();
            json = format!("{json},{}", &explanation.to_json()[1..]);
        }
        json
    }
}

pub(crate) fn to_string(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect(INFALLIBLE)
}

pub(crate) fn write_line(answer: &impl Serialize, out: &mut Vec<u8>) {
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

use sparse;

sparse!(
    struct Answer {
        pub(crate) id: Option<&'a RawValue>,
        pub(crate) line: u64,
        pub(crate) contract: ContractJson<'a>,
        pub(crate) serves: Vec<ServedJson<'a>>,
        pub(crate) holds: bool,
        pub(crate) counterexample: Values<'a>,
        pub(crate) violation: Box<Reason<'a>>,
        pub(crate) trace: Vec<Values<'a>>,
        pub(crate) units: UnitsJson<'a>,
        pub(crate) margins: Vec<MarginJson<'a>>,
        pub(crate) compliance: Vec<ObligationJson<'a>>,
        pub(crate) invariant: InvariantJson<'a>,
        pub(crate) value: Option<Number<'a>>,
        pub(crate) unit: UnitJson<'a>,
        pub(crate) attained: bool,
        pub(crate) point: Values<'a>,
        pub(crate) proved: bool,
        pub(crate) limit: Number<'a>,
        pub(crate) bounds: Vec<BoundsJson<'a>>,
        pub(crate) ranges: Vec<over_time::RangeJson<'a>>,
        pub(crate) error: Box<Reason<'a>>,
        pub(crate) warnings: Vec<Reason<'a>>,
        pub(crate) notes: Vec<Reason<'a>>,
        pub(crate) explanation: Box<ExplanationJson<'a>>,
    }
);

#[derive(Serialize)]
pub(crate) struct ContractJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
    input_vars: Names<'a>,
    output_vars: Names<'a>,
    assumptions: Vec<String>,
    guarantees: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    requirements: Vec<RequirementJson>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    sorts: BTreeMap<&'a str, SortJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    units: Option<UnitsJson<'a>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    unit_definitions: BTreeMap<&'a str, &'a str>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    define: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    delayed: Vec<&'a str>,
}

#[derive(Serialize)]
pub(crate) struct InvariantJson<'a> {
    message: String,
    terms: Vec<&'a str>,
    from_step: usize,
    induction_steps: usize,
}

impl<'a> From<&'a Invariant> for InvariantJson<'a> {
    fn from(invariant: &'a Invariant) -> Self {
        let terms = invariant.terms.iter().map(|term| term.exact()).collect();
        Self {
            message: invariant.to_string(),
            terms,
            from_step: invariant.from_step,
            induction_steps: invariant.induction_steps,
        }
    }
}

#[derive(Serialize)]
pub(crate) struct MarginJson<'a> {
    #[serde(flatten)]
    term: TermJson<'a>,
    least: Option<Number<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_least: Option<Number<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<UnitJson<'a>>,
}

#[derive(Serialize)]
pub(crate) struct BoundsJson<'a> {
    expression: &'a str,
    min: Answer<'a>,
    max: Answer<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<UnitJson<'a>>,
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
        serializer.collect_map(self.0.iter().map(|(var, value)| (var.name(), ValueJson(var, value))))
    }
}

struct ValueJson<'a>(&'a Var, &'a Value);

impl Serialize for ValueJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(var, value) = *self;
        match (var.mode_at(value), value) {
            (Some(mode), _) => serializer.serialize_str(mode),
            (None, Value::Bool(truth)) => serializer.serialize_bool(*truth),
            (None, number) => serializer.collect_str(number),
        }
    }
}

/// The items; none if there are none, so that their key is left out.
fn non_empty<T>(items: impl Iterator<Item = T>) -> Option<Vec<T>> {
    Some(items.collect::<Vec<_>>()).filter(|items| !items.is_empty())
}

impl<'a> Answer<'a> {
    pub(crate) fn of_error(error: &'a Error) -> Self {
        Self { error: Some(Reason::of_error(error).into()), ..Self::default() }
    }

    pub(crate) fn of_derived(derived: &'a Derived) -> Self {
        let explanation = explained(&derived.explanation);
        let serves = non_empty(derived.serves.iter().map(Into::into));
        Self { contract: Some((&derived.contract).into()), serves, explanation, ..Self::of_remarks(&derived.remarks) }
    }

    pub(crate) fn of_verdict(verdict: &'a Verdict) -> Self {
        Self {
            holds: Some(verdict.holds()),
            compliance: non_empty(verdict.compliance.iter().map(Into::into)),
            invariant: verdict.invariant.as_ref().map(Into::into),
            explanation: explained(&verdict.explanation),
            ..Self::of_findings(&verdict.violation, &verdict.margins, &verdict.remarks)
        }
    }

    fn of_explanation(explanation: &'a Explanation) -> Self {
        Self { explanation: Some(Box::new(explanation.into())), ..Self::default() }
    }

    pub(crate) fn of_findings(violation: &'a Option<Violation>, margins: &'a [Margin], remarks: &'a [Remark]) -> Self {
        let margin = |margin: &'a Margin| MarginJson {
            term: (&margin.term).into(),
            least: margin.least.as_ref().map(Number),
            at_least: margin.at_least.as_ref().map(Number),
            unit: margin.unit().map(UnitJson),
        };
        Self {
            counterexample: violation.as_ref().map(|violation| Values(&violation.behaviour)),
            violation: violation.as_ref().map(|violation| Reason::of_refutation(violation).into()),
            trace: violation.as_ref().and_then(|violation| non_empty(violation.trace.iter().map(Values))),
            units: violation.as_ref().and_then(|it| UnitsJson::of_values(it.trace.iter().chain([&it.behaviour]))),
            margins: non_empty(margins.iter().map(margin)),
            ..Self::of_remarks(remarks)
        }
    }

    pub(crate) fn of_optimum(optimum: &'a Optimum) -> Self {
        let point = optimum.point().map(Values);
        let answer = Self {
            value: Some(optimum.value().map(Number)),
            attained: Some(point.is_some()),
            point,
            units: UnitsJson::of_values(optimum.point()),
            ..Self::default()
        };
        match optimum {
            Optimum::Unproved { limit, .. } => {
                Self { proved: Some(false), limit: limit.as_ref().map(Number), ..answer }
            }
            _ => answer,
        }
    }

    /// This with the unit of its `value`, which an optimum does not know.
    pub(crate) fn in_unit(self, unit: Option<&'a Unit>) -> Self {
        Self { unit: unit.map(UnitJson), ..self }
    }

    pub(crate) fn of_bounds(all: &'a [Bounds]) -> Self {
        let end = |optimum| Self { point: None, units: None, ..Self::of_optimum(optimum) };
        let each = |bounds: &'a Bounds| BoundsJson {
            expression: &bounds.expression,
            min: end(&bounds.min),
            max: end(&bounds.max),
            unit: bounds.unit.as_ref().map(UnitJson),
        };
        Self { bounds: Some(all.iter().map(each).collect()), ..Self::default() }
    }

    pub(crate) fn of_remarks(remarks: &'a [Remark]) -> Self {
        let warnings = remarks.iter().filter(|remark| remark.is_warning()).map(Reason::of_remark);
        let notes = remarks.iter().filter(|remark| !remark.is_warning()).map(Reason::of_remark);
        Self { warnings: non_empty(warnings), notes: non_empty(notes), ..Self::default() }
    }
}

pub(crate) fn explained(explanation: &Option<Explanation>) -> Option<Box<ExplanationJson<'_>>> {
    explanation.as_ref().map(|explanation| Box::new(explanation.into()))
}

impl<'a> From<&'a Contract> for ContractJson<'a> {
    fn from(contract: &'a Contract) -> Self {
        let defined = contract.as_timed().into_iter().flat_map(|timed| timed.definitions());
        let vars = contract.vars().chain(defined.map(|definition| &definition.var));
        let with_modes = vars.clone().filter(|var| var.modes().is_some());
        let ([assumptions, guarantees], requirements) = requirements::of(contract);
        Self {
            name: contract.name(),
            description: contract.description(),
            input_vars: Names(contract.inputs()),
            output_vars: Names(contract.outputs()),
            assumptions,
            guarantees,
            requirements,
            sorts: contract.stated_sorts().into_iter().chain(with_modes).map(|var| (var.name(), var.into())).collect(),
            units: UnitsJson::of(vars.clone()),
            unit_definitions: vars.filter_map(Var::unit).flat_map(Unit::definitions).collect(),
            define: contract.definitions().into_iter().map(|(name, text)| (name.to_string(), text)).collect(),
            delayed: contract.delayed().iter().map(Var::name).collect(),
        }
    }
}
