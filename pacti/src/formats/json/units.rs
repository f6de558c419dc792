//! Units and modes in JSON. These types are the format.

use std::collections::BTreeMap;

use pacti_core::{Behaviour, Unit, Var};
use serde::{Serialize, Serializer};

/// A unit, as it is written between brackets.
pub(crate) struct UnitJson<'a>(pub(crate) &'a Unit);

impl Serialize for UnitJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self.0)
    }
}

/// The units of variables, by name.
#[derive(Serialize)]
pub(crate) struct UnitsJson<'a>(BTreeMap<&'a str, UnitJson<'a>>);

impl<'a> UnitsJson<'a> {
    /// None if no variable has a unit, so that the key is left out.
    pub(crate) fn of(vars: impl IntoIterator<Item = &'a Var>) -> Option<Self> {
        let units = vars.into_iter().filter_map(|var| Some((var.name(), UnitJson(var.unit()?))));
        Some(Self(units.collect())).filter(|units| !units.0.is_empty())
    }

    pub(crate) fn of_values(behaviours: impl IntoIterator<Item = &'a Behaviour>) -> Option<Self> {
        Self::of(behaviours.into_iter().flat_map(|behaviour| behaviour.iter().map(|(var, _)| var)))
    }
}

/// The name of a sort, or a list of modes.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum SortJson<'a> {
    Named(String),
    Modes(Vec<&'a str>),
}

impl<'a> From<&'a Var> for SortJson<'a> {
    fn from(var: &'a Var) -> Self {
        match var.modes() {
            Some(modes) => Self::Modes(modes.names().collect()),
            None => Self::Named(var.sort().to_string()),
        }
    }
}
