//! Ranges over time as JSON. These types are the format.

use serde::Serialize;

use super::{Answer, Number, UnitJson};
use crate::operations::{BoundsOverTime, RangeEnd, RangeOverTime};

#[derive(Serialize)]
pub(crate) struct RangeJson<'a> {
    expression: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<UnitJson<'a>>,
    #[serde(flatten)]
    always: EndsJson<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    steps: Vec<Option<EndsJson<'a>>>,
}

#[derive(Serialize)]
struct EndsJson<'a> {
    min: EndJson<'a>,
    max: EndJson<'a>,
}

#[derive(Serialize)]
struct EndJson<'a> {
    value: Option<Number<'a>>,
    tightest: bool,
    attained_at: Option<usize>,
}

impl<'a> From<&'a RangeEnd> for EndJson<'a> {
    fn from(end: &'a RangeEnd) -> Self {
        Self { value: end.value.as_ref().map(Number), tightest: end.is_tightest, attained_at: end.attained_at }
    }
}

impl<'a> From<&'a RangeOverTime> for RangeJson<'a> {
    fn from(range: &'a RangeOverTime) -> Self {
        let ends = |min: &'a RangeEnd, max: &'a RangeEnd| EndsJson { min: min.into(), max: max.into() };
        let steps = range.steps.iter().map(|step| step.as_ref().map(|[min, max]| ends(min, max))).collect();
        let unit = range.unit.as_ref().map(UnitJson);
        Self { expression: &range.expression, unit, always: ends(&range.min, &range.max), steps }
    }
}

impl<'a> Answer<'a> {
    /// They have a key of their own, since a reader of `bounds` takes each end to be exact.
    pub(crate) fn of_bounds_over_time(found: &'a BoundsOverTime) -> Self {
        Self { ranges: Some(found.ranges.iter().map(Into::into).collect()), ..Self::of_remarks(&found.remarks) }
    }
}
