//! Judging the rows of a log in CSV.

use std::io::Read;

use pacti_core::{Sort, Undecided, Var};
use pacti_system::csv::{Column, DecimalMark, Fault, Holds, Layout, Names, Rows, Wanted, quoted, split_brackets};

use super::{Event, Monitor, Reading, Summary, Watch};
use crate::model::{Advice, Error, Wording};

/// What need not be inferred about a CSV file.
#[derive(Debug, Clone, Default)]
pub struct CsvFormat {
    decimal: Option<DecimalMark>,
    columns: Vec<(String, String)>,
    skip_rows: usize,
}

impl CsvFormat {
    /// Reads numbers with this decimal mark. The other may group thousands.
    #[must_use]
    pub fn with_decimal(self, decimal: impl Into<Option<DecimalMark>>) -> Self {
        Self { decimal: decimal.into(), ..self }
    }

    /// Passes over this many rows under the header.
    #[must_use]
    pub fn with_skip_rows(self, skip_rows: usize) -> Self {
        Self { skip_rows, ..self }
    }

    /// Takes `variable` from the column that is headed `header`.
    #[must_use]
    pub fn with_column(mut self, variable: &str, header: &str) -> Self {
        self.columns.push((variable.to_owned(), header.to_owned()));
        self
    }
}

/// A log in CSV that is being judged.
pub struct CsvLog<'a> {
    /// Its columns are in the order of the slots of `watch`.
    rows: Rows<'a>,
    watch: Watch,
    /// For each column, whether its unit is known. A row of units or a later header may still give one.
    has_unit: Vec<bool>,
    /// How many lines had been skipped when units were last looked for.
    lines_skipped: u64,
}

impl<'a> CsvLog<'a> {
    pub(super) fn open(
        monitor: &Monitor,
        input: impl Read + Send + 'a,
        name: &str,
        format: &CsvFormat,
    ) -> Result<Self, Error> {
        let layout = Layout {
            decimal: format.decimal.map(|mark| (mark, Wording::installed().decimal_mark)),
            skip_rows: format.skip_rows,
            rows_are_steps: monitor.is_over_time(),
        };
        let names = names_wanted(monitor, format)?;
        let rows = Rows::open(input, name, names, layout, monitor.options.budget().clone()).map_err(refusal)?;
        if let Some((_, absent)) = format.columns.iter().find(|(_, heading)| !rows.headings().contains(heading)) {
            return Err(Error::unknown("column", absent, rows.headings().iter().map(String::as_str)).within(name));
        }

        let shown = |name: &String| if pacti_core::syntax::is_name(name) { name.clone() } else { quoted(name) };
        let shown: Vec<String> = rows.names().iter().map(shown).collect();
        if let Err(error) = monitor.wires.bind(&shown.iter().map(String::as_str).collect::<Vec<_>>()) {
            let help = format!("a line at the top must name the columns; {}", Advice::NameColumn);
            return Err(error
                .within(format_args!("{name}:{}", rows.line()))
                .with_help(help)
                .advising(Advice::NameColumn));
        }
        // The reader has found the units, so a heading that it did not match is kept from being matched for its own.
        let is_read = |name: &String| rows.columns().iter().any(|column| column.name == *name);
        let names: Vec<&str> = rows.names().iter().map(|name| if is_read(name) { name } else { "" }).collect();
        let watch = monitor.watch(&names)?;
        let mut log = Self { has_unit: vec![false; rows.columns().len()], lines_skipped: 0, watch, rows };
        log.take_units()?;
        Ok(log)
    }

    /// Has each column converted whose unit has been read since the last call.
    fn take_units(&mut self) -> Result<(), Error> {
        for (slot, column) in self.rows.columns().iter().enumerate() {
            let Some(unit) = unit_of(column).filter(|_| !self.has_unit[slot]) else { continue };
            let place = format!("the column `{}` of {}", quoted(&column.heading), self.rows.name());
            self.watch.set_unit(slot, unit).map_err(|error| error.within(place))?;
            self.has_unit[slot] = true;
        }
        Ok(())
    }

    /// Judges the next row, and says whether it passes; none at the end of the log.
    pub fn next_row(&mut self) -> Result<Option<bool>, Error> {
        if !self.rows.next_row().map_err(refusal)? {
            return Ok(None);
        }
        // Units come only in lines that are not rows.
        let lines_skipped = self.rows.skipped().iter().map(|skipped| skipped.count).sum();
        if std::mem::replace(&mut self.lines_skipped, lines_skipped) != lines_skipped {
            self.take_units()?;
        }
        for slot in 0..self.rows.columns().len() {
            self.watch.set(slot, Reading::of_datum(self.rows.datum(slot).map_err(refusal)?));
        }
        self.watch.judge(self.rows.line()).map(Some)
    }

    /// What is wrong with the last row.
    pub fn events(&self) -> impl Iterator<Item = Event> {
        self.watch.events()
    }

    /// Judges the rows that are left, and gives all that was found.
    pub fn finish(mut self) -> Result<Summary, Error> {
        while self.next_row()?.is_some() {}
        let notes = self.notes_on_units();
        let summary = self.watch.finish().map_err(|error| error.within(self.rows.name()))?;
        Ok(with_account_of(self.rows, notes, summary))
    }

    /// What was found in the rows so far, when `reason` keeps the rest from being read. It is never a pass.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    pub fn stop(self, reason: Undecided) -> Summary {
        let notes = self.notes_on_units();
        Summary { stopped: Some(reason), ..with_account_of(self.rows, notes, self.watch.into_summary()) }
    }

    /// What was done about the units that the log gives, where that is anything.
    fn notes_on_units(&self) -> Vec<String> {
        let mut converted = Vec::new();
        let mut presumed = Vec::new();
        let mut ignored = Vec::new();
        for (slot, column) in self.rows.columns().iter().enumerate() {
            let name = &column.name;
            match (column.unit.as_deref().map(quoted), self.watch.wires()[slot].unit()) {
                (Some(given), Some(wanted)) if self.watch.is_scaled(slot) => {
                    converted.push(format!("`{name}` from {given} to {wanted}"));
                }
                // A heading such as `v_mV` may mean a unit that was not seen.
                (None, Some(wanted)) if !column.heading.eq_ignore_ascii_case(name) => {
                    presumed.push(format!("`{}` in {wanted}", quoted(&column.heading)));
                }
                (Some(given), None) => ignored.push(format!("`{name}` in {given}")),
                _ => {}
            }
        }
        let ignoring = if self.watch.wires().iter().all(|wire| wire.unit().is_none()) {
            "units are not converted, so the numbers are taken as they are"
        } else {
            "the design gives no unit for these, so their numbers are taken as they are"
        };
        let kinds =
            [("converted", converted), ("these columns give no unit, and are taken as", presumed), (ignoring, ignored)];
        let kinds = kinds.into_iter().filter(|(_, columns)| !columns.is_empty());
        kinds.map(|(what, columns)| format!("{what}: {}", columns.join(", "))).collect()
    }
}

/// The unit that is given for `column`. Square brackets give one even if it is unknown, unless they are an index.
fn unit_of(column: &Column) -> Option<&str> {
    let is_unit = |inside: &&str| column.heading.ends_with(']') && inside.contains(char::is_alphabetic);
    column.unit.as_deref().or_else(|| split_brackets(&column.heading).map(|(_, inside)| inside).filter(is_unit))
}

/// The columns that `monitor` wants.
fn names_wanted(monitor: &Monitor, format: &CsvFormat) -> Result<Names, Error> {
    let all = || monitor.required().iter().chain(monitor.optional()).map(Var::name);
    if let Some((unknown, _)) = format.columns.iter().find(|(name, _)| !all().any(|known| known == name)) {
        return Err(Error::unknown("monitored variable", unknown, all()));
    }
    let wanted = |var: &Var, is_required| {
        let holds = match var.modes() {
            Some(modes) => Holds::Modes(modes.clone()),
            None if var.unit().is_some() => Holds::Quantities,
            None if var.sort() == Sort::Bool => Holds::Truths,
            None => Holds::Numbers,
        };
        (var.name().to_owned(), Wanted { is_required, holds })
    };
    let required = monitor.required().iter().map(|var| wanted(var, true));
    let optional = monitor.optional().iter().map(|var| wanted(var, false));
    Ok(Names::of_log(required.chain(optional).collect(), &format.columns, monitor.units.clone()))
}

fn refusal(fault: Fault) -> Error {
    match fault {
        Fault::Invalid { message, help: None } => Error::invalid(message),
        Fault::Invalid { message, help: Some(help) } => Error::invalid(message).with_help(help),
        Fault::Ambiguous(message) => {
            Error::invalid(message).with_help(Advice::NameDecimalMark.to_string()).advising(Advice::NameDecimalMark)
        }
        Fault::Stopped(reason) => reason.into(),
    }
}

/// `summary`, with how `rows` was read and which of its lines were skipped.
fn with_account_of(rows: Rows, notes_on_units: Vec<String>, mut summary: Summary) -> Summary {
    summary.notes.extend_from_slice(rows.notes());
    summary.notes.extend(notes_on_units);
    summary.skipped = rows.skipped().to_vec();
    summary.skipped_rows = summary.skipped.iter().map(|skipped| skipped.count).sum();
    summary
}

impl std::fmt::Debug for CsvLog<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CsvLog").field("name", &self.rows.name()).field("watch", &self.watch).finish_non_exhaustive()
    }
}
