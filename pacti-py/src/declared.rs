//! The sorts, modes and units that Python declares for a contract's names.

use std::collections::{BTreeMap, HashSet};

use pacti::{Declarations, Error, Sort, Var};
use pacti_core::syntax::{Scope, expand_name, stem};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arguments::{Pairs, Text, Texts, extract, items};

/// What the variables that are not real range over.
#[derive(Default)]
pub(crate) struct Sorts {
    pub(crate) named: BTreeMap<String, Sort>,
    pub(crate) modes: Vec<(String, Texts)>,
}

extract!(Sorts, |object| {
    let mut sorts = Self::default();
    for item in items(&object)? {
        let (name, given): (Text, Bound<PyAny>) = item?.extract()?;
        let name = name.as_ref().to_owned();
        let Ok(typed) = given.extract::<String>() else {
            sorts.modes.push((name, given.extract()?));
            continue;
        };
        let known = [Sort::Real, Sort::Int, Sort::Bool].into_iter().find(|sort| sort.to_string() == typed);
        let refusal = format!("there is no sort `{typed}`; the choices are real, int and bool, or a list of modes");
        sorts.named.insert(name, known.ok_or_else(|| PyValueError::new_err(refusal))?);
    }
    Ok(sorts)
});

impl Sorts {
    /// The variables of these names, none of which has modes.
    pub(crate) fn vars(&self, names: &Texts) -> Vec<Var> {
        let var = |name: &str| Var::with_sort(name, self.named.get(name).copied().unwrap_or_default());
        names.0.iter().map(Text::as_ref).map(var).collect()
    }
}

/// All that is said of a contract besides its ports and constraints.
pub(crate) struct Declared {
    pub(crate) sorts: Sorts,
    pub(crate) define: Pairs,
    pub(crate) delayed: Texts,
    pub(crate) units: Pairs,
    pub(crate) unit_definitions: Pairs,
}

impl Declared {
    /// The contract with these inputs and outputs, assumptions and guarantees.
    pub(crate) fn contract(&self, ports: [&Texts; 2], constraints: [&Texts; 2]) -> Result<pacti::Contract, Error> {
        let [inputs, outputs] = ports;
        let [assumptions, guarantees] = constraints;
        let names = || inputs.0.iter().chain(&outputs.0).map(Text::as_ref);
        self.check_names(names())?;
        // Term lists make a great many small contracts, which are spared the general way.
        if self.has_only_sorts() && !names().any(|name| name.contains('[')) {
            let [inputs, outputs] = ports.map(|names| self.sorts.vars(names));
            return pacti::Contract::parse_over(&inputs, &outputs, &assumptions.0, &guarantees.0);
        }
        let mut declarations = Declarations::default();
        for (symbol, quantity) in &self.unit_definitions {
            declarations.define_unit(symbol, quantity)?;
        }
        for (name, sort) in &self.sorts.named {
            declarations.set_sort(name, *sort);
        }
        for (name, modes) in &self.sorts.modes {
            declarations.set_modes(name, &modes.strs())?;
        }
        for (name, unit) in &self.units {
            declarations.set_unit(name, unit)?;
        }
        let definitions: Vec<_> = self.define.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
        declarations.contract([&inputs.0, &outputs.0], [&assumptions.0, &guarantees.0], &definitions, &self.delayed.0)
    }

    fn has_only_sorts(&self) -> bool {
        let has_units = !self.units.is_empty() || !self.unit_definitions.is_empty();
        !has_units && self.sorts.modes.is_empty() && self.define.is_empty() && self.delayed.0.is_empty()
    }

    /// Refuses a sort or a unit for a name that is none of `ports`, no array of them, and no definition.
    fn check_names<'a>(&'a self, ports: impl Iterator<Item = &'a str> + Clone) -> Result<(), Error> {
        let sorted = self.sorts.named.keys().chain(self.sorts.modes.iter().map(|(name, _)| name));
        let measured = self.units.iter().map(|(name, _)| (name, "a unit"));
        let mut declared = sorted.map(|name| (name, "a sort")).chain(measured).peekable();
        if declared.peek().is_none() {
            return Ok(());
        }
        let defined = self.define.iter().map(|(name, _)| name.as_str());
        let known: HashSet<&str> = ports.clone().flat_map(|port| [port, stem(port)]).chain(defined).collect();
        let is_in_range = |name: &String| {
            let mut ranges = ports.clone().filter(|port| stem(port) == stem(name));
            ranges.any(|range| expand_name(range, &Scope::default()).is_ok_and(|names| names.contains(name)))
        };
        match declared.find(|(name, _)| !known.contains(name.as_str()) && !is_in_range(name)) {
            Some((name, what)) => {
                Err(Error::invalid(format!("`{name}` has {what}, but is neither an input nor an output")))
            }
            None => Ok(()),
        }
    }
}
