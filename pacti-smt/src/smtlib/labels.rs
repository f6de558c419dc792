//! Units and modes, which a script gives in notes that solvers pass over. Its assertions are in bare numbers.

use std::collections::BTreeSet;

use pacti_core::syntax::{Constant, Scope, evaluate_constant};
use pacti_core::units::{Quantity, Units};
use pacti_core::{Modes, Sort, Unit, Var};
use rustc_hash::FxHashMap;

use super::sexpr::{Fault, Kind, Tree};

/// A symbol that is not built in, and then its value.
const DEFINITION: &str = ":pacti-define-unit";
/// A variable, and then its unit.
const UNIT: &str = ":pacti-unit";
/// A variable, and then the names of its modes.
const MODES: &str = ":pacti-modes";

/// The command that sets `key` to `text`.
pub(super) fn note(key: &str, text: &str) -> String {
    // cvc5 takes only ASCII in a string, and any letter between bars.
    let quote = if text.is_ascii() { '"' } else { '|' };
    format!("(set-info {key} {quote}{text}{quote})\n")
}

pub(super) fn write<'a>(vars: impl Iterator<Item = &'a Var> + Clone) -> String {
    let definitions: BTreeSet<_> = vars.clone().filter_map(Var::unit).flat_map(Unit::definitions).collect();
    let definitions = definitions.into_iter().map(|(symbol, value)| note(DEFINITION, &format!("{symbol} {value}")));
    let label = |var: &Var| match var.modes() {
        Some(modes) => Some(note(MODES, &format!("{var} {}", modes.names().collect::<Vec<_>>().join(" ")))),
        None => Some(note(UNIT, &format!("{var} {}", var.unit()?))),
    };
    definitions.chain(vars.filter_map(label)).collect()
}

/// Each of `vars` that a note gives a unit or modes, with those.
pub(super) fn read(tree: &Tree, vars: &[Var]) -> Result<FxHashMap<Var, Var>, Fault> {
    let declared: FxHashMap<&str, &Var> = vars.iter().map(|var| (var.name(), var)).collect();
    let mut units = Units::default();
    let mut labelled = FxHashMap::default();
    for &command in tree.roots() {
        let Some(("set-info", &[key, value])) = tree.call(command) else { continue };
        let Some(key @ (DEFINITION | UNIT | MODES)) = tree[key].symbol() else { continue };
        let fault = |cause: String| tree[value].fault(cause);
        let words =
            if let Kind::Text(text) | Kind::Quoted(text) = &tree[value].kind { text.split_once(' ') } else { None };
        let (name, rest) = words.ok_or_else(|| fault(format!("`{key}` takes one string, which starts with a name")))?;
        if key == DEFINITION {
            define(&mut units, name, rest).map_err(fault)?;
            continue;
        }
        let var = *declared.get(name).ok_or_else(|| fault(format!("`{name}` is not declared")))?;
        labelled.insert(var.clone(), with_label(var, key, rest, &units).map_err(fault)?);
    }
    Ok(labelled)
}

fn define(units: &mut Units, symbol: &str, value: &str) -> Result<(), String> {
    let quantity = match evaluate_constant(value, &Scope::default()).map_err(|error| error.to_string())? {
        Constant::Quantity(quantity) => quantity,
        Constant::Number(number) => Quantity { number, unit: Unit::one() },
        _ => return Err(format!("`{value}` is not a quantity")),
    };
    units.define(symbol, &quantity).map_err(|error| error.to_string())
}

fn with_label(var: &Var, key: &str, text: &str, units: &Units) -> Result<Var, String> {
    match (key, var.sort()) {
        (MODES, Sort::Real) => {
            Ok(var.with_modes(Modes::new(text.split_whitespace()).map_err(|error| error.to_string())?))
        }
        (MODES, _) => Err(format!("`{var}` has modes, so it must be declared `Real`")),
        (_, Sort::Bool) => Err(format!("`{var}` is a Boolean, and cannot have a unit")),
        _ => Ok(var.with_unit(Unit::parse(text, units).map_err(|error| error.to_string())?)),
    }
}
