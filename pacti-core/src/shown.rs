//! Variables and their values with their units and modes, for messages and tables.

use crate::units::Quantity;
use crate::{Rational, Unit, Value, Var};

/// `number` in `unit`, if there is one: `336.6 mA` for a person, or else `336.6 [mA]` with every digit.
pub fn show_amount(number: &Rational, unit: Option<&Unit>, exact: bool) -> String {
    match unit.map(|unit| Quantity { number: number.clone(), unit: unit.clone() }) {
        Some(quantity) if exact => quantity.to_string(),
        Some(quantity) => quantity.readable(),
        None if exact => number.to_string(),
        None => number.readable(),
    }
}

/// `name`, with any unit as a column or an axis has it: `v [mV]`.
pub fn show_heading(name: &str, unit: Option<&Unit>) -> String {
    unit.map_or_else(|| name.to_owned(), |unit| format!("{name} [{unit}]"))
}

/// For Pacti's own crates. These are not part of the stable interface.
#[doc(hidden)]
impl Var {
    /// Its name with any unit, to stand over a column of values: `v [mV]`.
    pub fn heading(&self) -> String {
        show_heading(self.name(), self.unit())
    }

    /// Its name with any unit or modes, for a list of ports: `v [mV]`, `mode {sleep, run}`.
    pub fn declaration(&self) -> String {
        match self.modes() {
            Some(modes) => format!("{self} {{{}}}", modes.names().collect::<Vec<_>>().join(", ")),
            None => self.heading(),
        }
    }

    /// The name of the mode that `value` stands for, if this has modes.
    pub fn mode_at(&self, value: &Value) -> Option<&str> {
        Some(self.modes()?.name_at(value.number()?))
    }

    /// `value` as it stands under the [heading](Self::heading): with no unit, and by name if it is a mode.
    pub fn cell(&self, value: &Value, exact: bool) -> String {
        match self.mode_at(value) {
            Some(name) => name.to_owned(),
            None if exact => value.to_string(),
            None => value.readable(),
        }
    }

    /// As [`show`](Self::show), or else with every digit.
    pub fn show_as(&self, value: &Value, exact: bool) -> String {
        match (self.unit(), value) {
            _ if !exact => self.show(value),
            (Some(unit), Value::Number(number)) => show_amount(number, Some(unit), true),
            (unit, _) => show_heading(&self.cell(value, true), unit),
        }
    }
}

/// Ports as a contract lists them.
pub(crate) fn ports(vars: &[Var]) -> String {
    if vars.is_empty() { "none".to_owned() } else { vars.iter().map(Var::declaration).collect::<Vec<_>>().join(", ") }
}
