//! What a contract that is in no design says of its names: their sorts, modes and units.

use pacti_core::syntax::{Constant, Scope, Shared, evaluate_constant, expand_name, stem};
use pacti_core::time::DefinitionText;
use pacti_core::units::Quantity;
use pacti_core::{Modes, Sort, Unit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Contract;
use crate::model::Error;

/// The `sorts`, `units` and `unit_definitions` of a contract. What is given for a name twice counts as given last.
///
/// This is for our own crates. A [`Component`](crate::Component) has the same.
#[doc(hidden)]
#[derive(Default)]
pub struct Declarations {
    shared: Shared,
    /// A variable with the sort or the modes of each name that has those.
    sorts: FxHashMap<String, Var>,
    units: FxHashMap<String, Unit>,
}

impl Declarations {
    /// Makes `symbol` the unit that `text` gives, as in `9.80665 [m/s^2]`.
    pub fn define_unit(&mut self, symbol: &str, text: &str) -> Result<(), Error> {
        let value = evaluate_constant(text, &Scope::default().within(&self.shared));
        let quantity = match value.map_err(|error| Error::syntax(text, &error))? {
            Constant::Quantity(quantity) => quantity,
            Constant::Number(number) => Quantity { number, unit: Unit::one() },
            _ => return Err(Error::invalid(format!("the unit `{symbol}` must be one quantity, unlike `{text}`"))),
        };
        self.shared.units.define(symbol, &quantity).map_err(|error| Error::invalid(error.to_string()))
    }

    /// Gives a sort to the port, the array or the definition `name`.
    pub fn set_sort(&mut self, name: &str, sort: Sort) {
        self.sorts.insert(name.to_owned(), Var::with_sort(name, sort));
    }

    /// Gives it modes.
    pub fn set_modes(&mut self, name: &str, modes: &[&str]) -> Result<(), Error> {
        let modes = Modes::new(modes).map_err(|cause| Error::invalid(format!("the modes of `{name}`: {cause}")))?;
        self.sorts.insert(name.to_owned(), Var::new(name).with_modes(modes));
        Ok(())
    }

    /// Gives it the unit that `text` spells.
    pub fn set_unit(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let unit = Unit::parse(text, &self.shared.units);
        let unit = unit.map_err(|error| Error::invalid(format!("the unit of `{name}`: {error}")))?;
        self.units.insert(name.to_owned(), unit);
        Ok(())
    }

    /// The contract with these inputs and outputs, assumptions and guarantees. A port may be a range, as `v[1..4]` is.
    pub fn contract<S: AsRef<str>>(
        &self,
        [inputs, outputs]: [&[S]; 2],
        constraints: [&[impl AsRef<str>]; 2],
        definitions: &[(&str, &str)],
        delayed: &[S],
    ) -> Result<Contract, Error> {
        let inputs = expanded(inputs)?;
        let outputs = expanded(outputs)?;
        let ports = inputs.iter().chain(&outputs).map(String::as_str);
        let names: FxHashSet<&str> = ports.chain(definitions.iter().map(|(name, _)| *name)).collect();
        let vars = |ports: &[String]| -> Result<Vec<Var>, Error> {
            ports.iter().map(|name| Ok(self.var(name, &names)?.unwrap_or_else(|| Var::new(name)))).collect()
        };
        let declared = definitions.iter().map(|(name, _)| self.var(name, &names)).collect::<Result<Vec<_>, _>>()?;
        let definitions = definitions.iter().zip(&declared).map(|(&(name, text), var)| DefinitionText {
            name,
            text,
            sort: var.as_ref().map(Var::sort),
            like: var.as_ref().filter(|var| !var.is_plain()),
        });
        let definitions: Vec<DefinitionText> = definitions.collect();
        let delayed = expanded(delayed)?;
        let delayed: Vec<&str> = delayed.iter().map(String::as_str).collect();
        Contract::parse_within(&self.shared, [vars(&inputs)?, vars(&outputs)?], constraints, &definitions, &delayed)
    }

    /// The variable `name`, if anything is declared of it. It is one of `names`.
    fn var(&self, name: &str, names: &FxHashSet<&str>) -> Result<Option<Var>, Error> {
        // An array goes by its stem, unless that is a name of its own.
        let keys = || [name].into_iter().chain(Some(stem(name)).filter(|stem| !names.contains(stem)));
        let sorted = keys().find_map(|key| self.sorts.get(key)).map(|var| var.renamed(name));
        match (sorted, keys().find_map(|key| self.units.get(key))) {
            (sorted, None) => Ok(sorted),
            (Some(var), Some(_)) if var.is_finite() => {
                Err(Error::invalid(format!("`{name}` is not a number, so it can have no unit")))
            }
            (sorted, Some(unit)) => Ok(Some(sorted.unwrap_or_else(|| Var::new(name)).with_unit(unit.clone()))),
        }
    }
}

/// The symbols of a file's own that the units of `vars` are made of, so that text about them may use those.
pub(super) fn shared_of<'a>(vars: impl Iterator<Item = &'a Var>) -> Result<Shared, Error> {
    let mut declared = Declarations::default();
    let mut seen = FxHashSet::default();
    for (symbol, text) in vars.filter_map(Var::unit).flat_map(Unit::definitions).filter(|it| seen.insert(*it)) {
        declared.define_unit(symbol, text)?;
    }
    Ok(declared.shared)
}

/// Whether the port `name` stands for several.
pub(crate) fn is_range(name: &str) -> bool {
    name.ends_with(']') && name.contains("..")
}

/// `names`, with each range as the names that it stands for.
pub(crate) fn expanded<S: AsRef<str>>(names: &[S]) -> Result<Vec<String>, Error> {
    let mut all = Vec::with_capacity(names.len());
    for name in names.iter().map(S::as_ref) {
        match is_range(name) {
            true => all.extend(expand_name(name, &Scope::default()).map_err(|error| Error::syntax(name, &error))?),
            false => all.push(name.to_owned()),
        }
        // Each range has a limit of its own, which a long list of them would get round.
        if all.len() > names.len().max(pacti_core::syntax::MAX_REPEATS) {
            return Err(Error::invalid(format!(
                "ranges may stand for at most {} names",
                pacti_core::syntax::MAX_REPEATS
            )));
        }
    }
    Ok(all)
}
