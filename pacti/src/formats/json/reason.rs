//! Errors, violations and remarks as JSON, with the terms and places that they cite. These types are the format.

use std::fmt::{Display, Write};

use pacti_core::{Undecided, WorstCase};
use pacti_system::Place;
use serde::Serialize;

use super::{Number, UnitJson, UnitsJson, Values, non_empty, sparse};
use crate::model::{Citation, Error, Excess, Remark, Violation};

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
        trace: Vec<Values<'a>>,
        units: UnitsJson<'a>,
        safe_steps: usize,
        excess: Number<'a>,
        unit: UnitJson<'a>,
        worst_case: &'static str,
        excess_bound: Number<'a>,
        errors: Vec<Reason<'a>>,
    }
);

sparse!(
    struct TermJson {
        part: &'a str,
        source: &'a str,
        row: &'a str,
        role: String,
        id: &'a str,
        rationale: &'a str,
        term: &'a str,
        written: &'a str,
        indices: &'a str,
        place: PlaceJson,
    }
);

#[derive(Serialize)]
pub(crate) struct PlaceJson {
    file: String,
    line: usize,
    column: usize,
}

impl<'a> Reason<'a> {
    pub(super) fn of_error(error: &'a Error) -> Self {
        let data = match error {
            Error::Invalid(invalid) | Error::Wiring(invalid) => {
                let errors = non_empty(invalid.all.iter().map(Self::of_error));
                Self { place: invalid.place.as_ref().map(Into::into), errors, ..Self::default() }
            }
            Error::Interface(mismatch) => Self {
                variable: Some(mismatch.variable.name()),
                parts: non_empty(mismatch.parts.iter().map(|(part, _)| part.as_str())),
                ..Self::default()
            },
            Error::Unmet(violation) => Self {
                behaviour: Some(Values(&violation.behaviour)),
                trace: non_empty(violation.trace.iter().map(Values)),
                ..Self::of_violation(violation)
            },
            Error::Undecided(Undecided::Unproved { safe_steps, .. }) => {
                Self { safe_steps: Some(*safe_steps), ..Self::default() }
            }
            Error::Conflict(conflict) => Self {
                terms: non_empty(conflict.terms.iter().map(Into::into)),
                behaviour: Some(Values(&conflict.behaviour)),
                excess: amount(&conflict.excess),
                unit: unit(&conflict.excess),
                ..Self::default()
            },
            Error::Circular(steps) => {
                Self { terms: non_empty(steps.iter().map(|(term, _)| term.into())), ..Self::default() }
            }
            Error::NoWholePoint(_) | Error::Undecided(_) => Self::default(),
        };
        Self { kind: Some(error.kind().name()), message: Some(worded(error)), ..data }.with_units()
    }

    fn with_units(self) -> Self {
        let values = self.behaviour.iter().chain(self.trace.iter().flatten());
        Self { units: UnitsJson::of_values(values.map(|values| values.0)), ..self }
    }

    /// The reason why a verdict is no. Its behaviour goes beside it, as the counterexample.
    pub(super) fn of_refutation(violation: &'a Violation) -> Self {
        Self { message: Some(worded(violation)), ..Self::of_violation(violation) }
    }

    fn of_violation(violation: &'a Violation) -> Self {
        let closest = non_empty(violation.closest.iter().map(Into::into));
        let worst_case = violation.excess.as_ref().and_then(|excess| excess.worst_case.as_ref());
        Self {
            term: Some((&violation.term).into()),
            closest,
            excess: amount(&violation.excess),
            unit: unit(&violation.excess),
            worst_case: worst_case.map(WorstCase::name),
            excess_bound: if let Some(WorstCase::Approached(bound)) = worst_case { Some(Number(bound)) } else { None },
            ..Self::default()
        }
    }

    pub(super) fn of_remark(remark: &'a Remark) -> Self {
        let data = match remark {
            Remark::Unimplementable { behaviour, .. } | Remark::Vacuous { behaviour, .. } => {
                Self { behaviour: Some(Values(behaviour)), ..Self::default() }
            }
            Remark::Suspect { place, .. } => Self { place: place.as_ref().map(Into::into), ..Self::default() },
            Remark::ZeroDivisor { term, behaviour, .. } => {
                Self { term: Some((&**term).into()), behaviour: Some(Values(behaviour)), ..Self::default() }
            }
            Remark::ZeroDivisorInExpression { behaviour, .. } => {
                Self { behaviour: Some(Values(behaviour)), ..Self::default() }
            }
            Remark::DeadPremise { guarantee } => {
                Self { place: guarantee.place.as_ref().map(Into::into), ..Self::default() }
            }
            Remark::RunsCutShort { term, .. } => Self { term: Some((&**term).into()), ..Self::default() },
            Remark::Choice(choice) => Self { term: Some((&choice.goal).into()), ..Self::default() },
            _ => Self::default(),
        };
        let trace = non_empty(remark.trace().iter().map(Values));
        Self { kind: Some(remark.kind()), message: Some(remark.to_string()), trace, ..data }.with_units()
    }
}

/// As `to_string`, but with room for some lines from the start, since a message comes in many short pieces.
fn worded(reason: &impl Display) -> String {
    let mut message = String::with_capacity(512);
    write!(message, "{reason}").expect("memory takes every write");
    message
}

fn amount(excess: &Option<Excess>) -> Option<Number<'_>> {
    excess.as_ref().map(|excess| Number(&excess.amount))
}

fn unit(excess: &Option<Excess>) -> Option<UnitJson<'_>> {
    excess.as_ref()?.unit.as_ref().map(UnitJson)
}

impl<'a> From<&'a Citation> for TermJson<'a> {
    fn from(cited: &'a Citation) -> Self {
        Self {
            part: Some(&cited.part),
            source: cited.source.as_deref(),
            row: cited.row.as_deref(),
            role: Some(cited.role.to_string()),
            id: cited.id.as_deref(),
            rationale: cited.rationale.as_deref(),
            term: Some(cited.term.exact()),
            written: cited.written.as_deref(),
            indices: cited.indices.as_deref(),
            place: cited.place.as_ref().map(Into::into),
        }
    }
}

impl From<&Place> for PlaceJson {
    fn from(place: &Place) -> Self {
        Self { file: place.file().to_string_lossy().into_owned(), line: place.line(), column: place.column() }
    }
}
