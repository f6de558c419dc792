//! From what a log says of a wire with a unit or with modes, to the bare number that terms are about.

use pacti_core::units::{Conversion, Units};
use pacti_core::{Modes, Rational, Unit, Value, Var};
use pacti_system::csv::{Datum, Decimal, quoted, split_quantity, unit_spelt};

use super::reading::{Cell, Reading};
use crate::model::{Error, list};

/// A conversion, ready for many rows.
pub(super) struct Scaling {
    conversion: Conversion,
    /// Its scale and its offset, if both are short decimals.
    short: Option<(Decimal, Decimal)>,
}

impl Scaling {
    /// From a column that is said to be in `written` to the unit of `wire`. None if the numbers stay as they are.
    pub(super) fn of_column(written: &str, wire: &Var, units: &Units) -> Result<Option<Self>, Error> {
        let Some(wanted) = wire.unit() else { return Ok(None) };
        let shown = quoted(written);
        let Some(unit) = unit_spelt(written, units) else {
            let error = Error::invalid(format!("`{shown}` is no known unit, and `{wire}` is in {wanted}"));
            return Err(
                error.with_help(format!("head the column `{wire} [{wanted}]` if that is what its numbers are in"))
            );
        };
        let Some(conversion) = unit.conversion_to(wanted) else {
            let error = Error::invalid(format!("{shown} cannot be converted to {wanted}, which `{wire}` is in"));
            let is_degrees = matches!(written, "C" | "F");
            return Err(if is_degrees { error.with_help(format!("for degrees, write `deg{written}`")) } else { error });
        };
        let short = Decimal::of(&conversion.scale).zip(Decimal::of(&conversion.offset));
        Ok((!conversion.is_identity()).then_some(Self { conversion, short }))
    }

    /// `reading` converted, if it is a plain number.
    #[inline]
    pub(super) fn apply(&self, reading: Reading) -> Reading {
        if let (Cell::Short(number), Some((scale, offset))) = (&reading.0, self.short)
            && let Some(converted) = number.times(scale).and_then(|scaled| scaled.plus(offset))
        {
            return Reading(Cell::Short(converted));
        }
        reading.number().map_or(reading, |number| self.conversion.apply(&number).into())
    }
}

/// The units that a log of `wires` may use: the built-in ones, and the design's own that the wires are in.
/// None if no wire has a unit.
pub(super) fn units_of<'v>(wires: impl Iterator<Item = &'v Var>) -> Option<Units> {
    let mut known: Option<Units> = None;
    wires.filter_map(Var::unit).for_each(|unit| known.get_or_insert_default().adopt(unit));
    known
}

impl Reading {
    /// `value` as a log has it, given the variable that it is of.
    pub(crate) fn of_value(var: &Var, value: &Value) -> Self {
        match (var.modes(), value) {
            (Some(modes), Value::Number(number)) => Self(Cell::Text(modes.name_at(number).into())),
            _ => value.clone().into(),
        }
    }

    /// This as a value of `wire`, or a gap if it is none. A plain number is in the unit of `wire`.
    #[inline]
    pub(super) fn of_wire(self, wire: &Var, units: &Units) -> Self {
        if let Some(modes) = wire.modes() {
            return self.of_modes(modes);
        }
        match (&self.0, wire.unit()) {
            (Cell::Text(text), Some(unit)) => quantity(text, unit, units).of_sort(wire.sort()),
            _ => self.of_sort(wire.sort()),
        }
    }

    /// The number of the mode that this names. A number is no mode, since nothing says how a log counts them.
    fn of_modes(self, modes: &Modes) -> Self {
        let text = match &self.0 {
            Cell::Text(text) => match modes.number_of(text) {
                Some(number) => return number.into(),
                None => text.to_string(),
            },
            _ => match self.value() {
                Some(value) => value.readable(),
                None => return self,
            },
        };
        let mut in_another_case = modes.names().filter(|name| name.eq_ignore_ascii_case(&text));
        match (in_another_case.next(), in_another_case.next()) {
            (Some(name), None) => modes.number_of(name).into(),
            _ => Self(Cell::Gap(format!("is `{}`, but its modes are {}", quoted(&text), list(modes.names())).into())),
        }
    }
}

/// The number of `unit` in a cell such as `120 mA`, or a gap.
fn quantity(text: &str, unit: &Unit, units: &Units) -> Reading {
    let parts = || -> Option<(Rational, Unit)> {
        let (number, written) = split_quantity(text)?;
        Some((Datum::parse(number).number()?, unit_spelt(written, units)?))
    };
    let Some((number, own)) = parts() else { return Reading::gap(text) };
    match own.conversion_to(unit) {
        Some(conversion) => conversion.apply(&number).into(),
        None => Reading(Cell::Gap(format!("is `{}`, which cannot be converted to {unit}", quoted(text)).into())),
    }
}

/// `value`, which is of `given`, as a value of `wire`. The two have one name, but may differ in unit.
pub(crate) fn converted(given: &Var, value: &Value, wire: &Var) -> Result<Value, Error> {
    let (Some((own, wanted)), Value::Number(number)) = (given.unit().zip(wire.unit()), value) else {
        return Ok(value.clone());
    };
    let refusal = || Error::invalid(format!("`{wire}` is given in {own}, which cannot be converted to {wanted}"));
    Ok(own.conversion_to(wanted).ok_or_else(refusal)?.apply(number).into())
}
