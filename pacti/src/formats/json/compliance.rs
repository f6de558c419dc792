//! The obligations of a system as JSON. This type is the format.

use std::ops::Not;

use serde::Serialize;

use super::reason::PlaceJson;
use super::{Number, UnitJson};
use crate::model::Obligation;

/// The columns of a compliance table are always there, as `null` if need be. The other keys only where they apply.
#[derive(Serialize)]
pub(crate) struct ObligationJson<'a> {
    part: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<&'a str>,
    role: String,
    id: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rationale: Option<&'a str>,
    written: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    indices: Option<&'a str>,
    place: Option<PlaceJson>,
    outcome: &'static str,
    margin: Option<Number<'a>>,
    unit: Option<UnitJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    relative: Option<Number<'a>>,
    #[serde(skip_serializing_if = "Not::not")]
    loose: bool,
    #[serde(skip_serializing_if = "Not::not")]
    unbounded: bool,
    #[serde(skip_serializing_if = "Not::not")]
    conditional: bool,
    #[serde(skip_serializing_if = "Not::not")]
    vacuous: bool,
}

impl<'a> From<&'a Obligation> for ObligationJson<'a> {
    fn from(obligation: &'a Obligation) -> Self {
        Self {
            part: &obligation.part,
            source: obligation.source.as_deref(),
            row: obligation.row.as_deref(),
            role: obligation.role.to_string(),
            id: obligation.id.as_deref(),
            rationale: obligation.rationale.as_deref(),
            written: &obligation.written,
            indices: obligation.indices.as_deref(),
            place: obligation.place.as_ref().map(Into::into),
            outcome: obligation.outcome.name(),
            margin: obligation.margin.as_ref().map(Number),
            unit: obligation.unit.as_ref().map(UnitJson),
            relative: obligation.relative.as_ref().map(Number),
            loose: obligation.is_loose,
            unbounded: obligation.is_unbounded,
            conditional: obligation.is_conditional,
            vacuous: obligation.is_vacuous,
        }
    }
}
