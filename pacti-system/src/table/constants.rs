//! What the headings and the cells of a table mean to a constraint.

use std::sync::Arc;

use pacti_core::Unit;
use pacti_core::syntax::{Constant, Shared};
use pacti_core::units::{Quantity, Units};
use rustc_hash::FxHashMap;

use super::{Cell, Column, Table};
use crate::csv::{as_name, quoted, split_brackets, split_unit, unit_spelt};

/// A column's heading, taken apart.
struct Heading<'t> {
    text: &'t str,
    /// The words before any unit or brackets, as a name.
    stem: String,
    unit: Option<Unit>,
    /// What is in its last brackets, if that is no known unit.
    remark: Option<&'t str>,
}

impl<'t> Heading<'t> {
    fn of(column: &'t Column, units: &Units) -> Self {
        let text = column.heading.as_str().trim();
        let without_unit = |text| split_unit(text, |unit| unit_spelt(unit, units).is_some());
        if let Some((words, unit)) = without_unit(text) {
            return Self { text, stem: as_name(words), unit: unit_spelt(unit, units), remark: None };
        }
        let Some((words, remark)) = split_brackets(text) else {
            return Self { text, stem: as_name(text), unit: None, remark: None };
        };
        let words = without_unit(words).map_or(words, |(words, _)| words);
        Self { text, stem: as_name(words), unit: None, remark: Some(remark) }
    }
}

impl Table {
    /// Adds the table, as `loads`, and each of its columns, as `loads.running`, to what a whole design shares.
    /// `shared` has the design's units already.
    pub(crate) fn add_constants(&self, shared: &mut Shared) {
        let arrays = self.arrays(&shared.units);
        shared.constants.insert(self.name.as_str().into(), Constant::Table { rows: self.rows() });
        for (name, array) in arrays {
            shared.constants.insert(format!("{}.{name}", self.name).into(), array);
        }
    }

    /// Each name that a column goes by, with its cells. A name that is in doubt has cells that say why.
    fn arrays(&self, units: &Units) -> Vec<(String, Constant)> {
        let headings: Vec<Heading> = self.columns.iter().map(|column| Heading::of(column, units)).collect();
        let mut sharing: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        headings.iter().for_each(|heading| sharing.entry(&heading.stem).or_default().push(heading.text));

        let mut arrays = FxHashMap::default();
        let mut refusals = Vec::new();
        for (column, heading) in self.columns.iter().zip(&headings) {
            let namesakes = &sharing[&*heading.stem];
            // Beside `v (max)`, `v (min)` is hardly in minutes. So both go by their whole headings, with no unit.
            let is_whole = heading.remark.is_some() || namesakes.len() > 1;
            let name = if is_whole { as_name(heading.text) } else { heading.stem.clone() };
            let unit = heading.unit.as_ref().filter(|_| !is_whole);
            let cells = column.cells.iter().enumerate().map(|(row, cell)| {
                value(cell, unit, units).unwrap_or_else(|problem| self.unusable(row, column, &problem))
            });
            let is_repeat = heading.remark.is_some_and(|remark| remark.starts_with("column "));
            if arrays.insert(name.clone(), Constant::List(cells.collect())).is_some() {
                refusals.push((name.clone(), format!("two columns of {} go by `{name}`; rename one", self.called())));
            }
            if is_whole && (is_repeat || !namesakes.iter().any(|text| as_name(text) == heading.stem)) {
                refusals.push((heading.stem.clone(), self.why_not_by_stem(heading, namesakes)));
            }
        }
        for (name, why) in refusals {
            arrays.insert(name, Constant::List(vec![Constant::Unusable(why.into()); self.rows()].into()));
        }
        arrays.remove("");

        // A heading is often in capitals where a constraint is not.
        let mut lowered: FxHashMap<String, Option<Constant>> = FxHashMap::default();
        for (name, array) in arrays.iter().filter(|(name, _)| !arrays.contains_key(&name.to_lowercase())) {
            lowered.entry(name.to_lowercase()).and_modify(|known| *known = None).or_insert(Some(array.clone()));
        }
        arrays.into_iter().chain(lowered.into_iter().filter_map(|(name, array)| Some((name, array?)))).collect()
    }

    /// Why the column with `heading` does not go by its stem, which the headings `namesakes` have.
    fn why_not_by_stem(&self, heading: &Heading, namesakes: &[&str]) -> String {
        let whole = |text: &str| format!("`{}.{}`", self.name, as_name(text));
        match (namesakes, heading.remark) {
            ([one, other, ..], _) => format!(
                "{} has the columns `{}` and `{}`; rename one, or take plain numbers, as from {}",
                self.called(),
                quoted(one),
                quoted(other),
                whole(other)
            ),
            (_, remark) => format!(
                "the column `{}` of {} is in `{}`, which is no known unit; define that in `[units]`, or take plain numbers from {}",
                quoted(heading.text),
                self.called(),
                quoted(remark.unwrap_or_default()),
                whole(heading.text)
            ),
        }
    }

    /// The table as a message names it.
    fn called(&self) -> String {
        self.source
            .as_ref()
            .map_or_else(|| format!("the table `{}`", self.name), |(path, _)| path.display().to_string())
    }

    /// The constant for a cell of `column` that has `problem`. `row` is counted from zero.
    fn unusable(&self, row: usize, column: &Column, problem: &str) -> Constant {
        if let Some(doubt) = &column.cells[row].doubt {
            return Constant::Unusable(Arc::from(&**doubt));
        }
        let place = match &self.source {
            Some((path, lines)) => format!("{}:{}", path.display(), lines[row]),
            None => self.called(),
        };
        let label = self.label(row + 1).map(|label| format!(" (`{}`)", quoted(label))).unwrap_or_default();
        let heading = quoted(column.heading.as_str());
        Constant::Unusable(format!("in {place}: row {}{label} of the column `{heading}` {problem}", row + 1).into())
    }
}

/// What `cell` is worth in a column that is in `unit`; or else what is wrong, as words that follow its name.
fn value(cell: &Cell, unit: Option<&Unit>, units: &Units) -> Result<Constant, String> {
    let shown = || quoted(&cell.text);
    let (number, written) = match cell.split() {
        Some(parts) => parts,
        None if cell.text.trim().is_empty() => return Err("is empty".to_owned()),
        None => return Err(format!("is `{}`, not a number", shown())),
    };
    if written.is_empty() {
        return Ok(match unit {
            Some(unit) => Constant::Quantity(Quantity { number, unit: unit.clone() }),
            None => Constant::Number(number),
        });
    }
    let own = unit_spelt(written, units);
    let own = own.ok_or_else(|| format!("is `{}`, and `{}` is no known unit", shown(), quoted(written.trim())))?;
    let Some(unit) = unit else { return Ok(Constant::Quantity(Quantity { number, unit: own })) };
    let conversion = own.conversion_to(unit).ok_or_else(|| format!("is `{}`, which cannot be in {unit}", shown()))?;
    Ok(Constant::Quantity(Quantity { number: conversion.apply(&number), unit: unit.clone() }))
}
