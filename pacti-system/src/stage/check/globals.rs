//! What a whole design shares: its `[units]`, its tables and its `[params]`, each of which may use those before.

use std::sync::Arc;

use pacti_core::Unit;
use pacti_core::syntax::{Constant, Scope, Shared, names_in};
use pacti_core::units::Quantity;
use rustc_hash::{FxHashMap, FxHashSet};

use super::check_name;
use super::params::{blame_circle, evaluate, evaluation_order};
use crate::faults::Faults;
use crate::place::Text;
use crate::{Design, Error};

/// The values that every definition of a design can see, less those that are at fault.
#[derive(Debug, Clone)]
pub(crate) struct Globals {
    pub(crate) shared: Arc<Shared>,
    pub(crate) errors: Vec<Error>,
}

impl Design {
    /// They are worked out once, however many parts ask.
    pub(crate) fn globals(&self) -> &Globals {
        self.globals.get_or_init(|| {
            let base = self.units_and_tables();
            let mut faults = Faults::default();
            base.errors.iter().for_each(|error| faults.report(error.clone()));
            let mut shared = Shared { unknowns: self.unknowns.clone(), ..Shared::clone(&base.shared) };
            shared.constants.extend(self.unknowns.iter().map(|var| (var.name().into(), Constant::unknown(var))));
            add_params(&self.params, &mut shared, &mut faults);
            Globals { shared: Arc::new(shared), errors: faults.into_errors() }
        })
    }

    fn units_and_tables(&self) -> &Globals {
        self.units_and_tables.get_or_init(|| {
            let mut faults = Faults::default();
            let mut shared = with_units(&self.units, &mut faults);
            for table in &self.tables {
                table.add_constants(&mut shared);
            }
            Globals { shared: Arc::new(shared), errors: faults.into_errors() }
        })
    }

    /// Has all that the design shares worked out again, after a change to its units or its tables.
    pub(crate) fn forget_globals(&mut self) {
        self.units_and_tables.take();
        self.globals.take();
    }

    /// Fails if anything that the design shares is at fault.
    pub(crate) fn check_globals(&self) -> Result<(), Error> {
        self.globals().errors.first().cloned().map_or(Ok(()), Err)
    }
}

/// What is shared by a design that has only these `units`.
pub(crate) fn with_units(units: &[(Text, Text)], faults: &mut Faults) -> Shared {
    let mut shared = Shared::default();
    let mut defined: FxHashMap<&str, (&Text, Quantity)> = FxHashMap::default();
    for position in evaluation_order(units, symbols_in, faults) {
        let (symbol, text) = &units[position];
        let quantity = match faults.take(evaluate(text, &Scope::default().within(&shared))) {
            Some(Constant::Quantity(quantity)) => quantity,
            Some(Constant::Number(number)) => Quantity { number, unit: Unit::one() },
            Some(_) => {
                faults.report(Error::invalid(text, "a unit is defined by one quantity, as in `9.80665 [m/s^2]`"));
                continue;
            }
            None => continue,
        };
        match defined.get(symbol.as_str()) {
            // A saved result repeats the units of its design, and the two may be included together.
            Some((_, first)) if is_same_amount(first, &quantity) => {}
            Some((first, _)) => {
                let error = Error::invalid(symbol, format!("the unit `{symbol}` is defined twice, and differently"));
                faults.report(error.with_note("it is also defined here", first.place.as_ref()));
            }
            None => {
                let result = shared.units.define(symbol.as_str(), &quantity);
                faults.take(result.map_err(|error| Error::invalid(symbol, error.to_string())));
                defined.insert(symbol.as_str(), (symbol, quantity));
            }
        }
    }
    shared
}

/// All that could be the symbol of a unit in `text`.
fn symbols_in(text: &str) -> Vec<&str> {
    let words = text.split(|character: char| !character.is_alphanumeric() && character != '_');
    words.map(|word| word.trim_start_matches(|character: char| character.is_ascii_digit())).collect()
}

fn is_same_amount(one: &Quantity, other: &Quantity) -> bool {
    one.unit.conversion_to(&other.unit).is_some_and(|conversion| conversion.apply(&one.number) == other.number)
}

fn add_params(params: &[(Text, Text)], shared: &mut Shared, faults: &mut Faults) {
    // These have no value yet. All that a value uses has its turn first, so by then they are lost to a fault.
    let mut lost: FxHashSet<&str> = params.iter().map(|(name, _)| name.as_str()).collect();
    for position in evaluation_order(params, |text| names_in(text).collect(), faults) {
        let (name, text) = &params[position];
        faults.take(check_name(name));
        lost.remove(name.as_str());
        if shared.constants.contains_key(name.as_str()) {
            faults.report(Error::invalid(name, format!("`{name}` is both a parameter and a table or its column")));
            continue;
        }
        // One fault is one error, however many values are computed from it.
        let value = match super::mentions_any(text, &lost) {
            true => None,
            false => {
                let value = evaluate(text, &Scope::default().within(shared));
                faults.take(value.map_err(|error| blame_circle(name, text, error)))
            }
        };
        match value {
            Some(value) => drop(shared.constants.insert(name.as_str().into(), value)),
            None => drop(lost.insert(name.as_str())),
        }
    }
}
