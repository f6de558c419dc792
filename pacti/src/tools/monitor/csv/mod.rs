//! Logs in CSV, as instruments, programs and spreadsheets save them.
//!
//! A [`Table`] reads cells, and knows nothing of contracts. A [`CsvLog`] judges its rows. What could be read in two
//! ways is refused or noted, and every line that is not a row is counted.

mod header;
mod numbers;
mod records;
mod row_names;
mod table;
mod words;

use std::io::Read;

use pacti_core::{Sort, Undecided, Var};

pub use numbers::DecimalMark;
pub(super) use words::truth;

use super::reading::quoted;
use super::{Event, Monitor, Summary, Watch};
use crate::model::{Advice, Error};
use header::{Names, Wanted};
use table::Table;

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
    table: Table<'a>,
    watch: Watch,
}

impl<'a> CsvLog<'a> {
    pub(super) fn open(
        monitor: &Monitor,
        input: impl Read + Send + 'a,
        name: &str,
        format: &CsvFormat,
    ) -> Result<Self, Error> {
        let wanted = |var: &Var, is_required| {
            (var.name().to_owned(), Wanted { is_required, is_boolean: var.sort() == Sort::Bool })
        };
        let required = monitor.required().iter().map(|var| wanted(var, true));
        let optional = monitor.optional().iter().map(|var| wanted(var, false));
        let names = Names::new(required.chain(optional).collect(), &format.columns)?;
        let mut table = Table::open(input, name, names, format, monitor.options.budget().clone())?;
        table.rows_are_steps = monitor.is_over_time();

        let shown = |name: &String| if pacti_core::syntax::is_name(name) { name.clone() } else { quoted(name) };
        let shown: Vec<String> = table.names().iter().map(shown).collect();
        if let Err(error) = monitor.wires.bind(&shown.iter().map(String::as_str).collect::<Vec<_>>()) {
            let help = format!("a line at the top must name the columns; {}", Advice::NameColumn);
            return Err(error
                .within(format_args!("{name}:{}", table.line()))
                .with_help(help)
                .advising(Advice::NameColumn));
        }
        Ok(Self { watch: monitor.watch(&shown)?, table })
    }

    /// Judges the next row, and says whether it passes; none at the end of the log.
    pub fn next_row(&mut self) -> Result<Option<bool>, Error> {
        if !self.table.next_row()? {
            return Ok(None);
        }
        for slot in 0..self.table.columns().len() {
            self.watch.set(slot, self.table.reading(slot)?);
        }
        self.watch.judge(self.table.line()).map(Some)
    }

    /// What is wrong with the last row.
    pub fn events(&self) -> impl Iterator<Item = Event> {
        self.watch.events()
    }

    /// Judges the rows that are left, and gives all that was found.
    pub fn finish(mut self) -> Result<Summary, Error> {
        while self.next_row()?.is_some() {}
        let summary = self.watch.finish().map_err(|error| error.within(self.table.name()))?;
        Ok(with_account_of(self.table, summary))
    }

    /// What was found in the rows so far, when `reason` keeps the rest from being read. It is never a pass.
    pub fn stop(self, reason: Undecided) -> Summary {
        Summary { stopped: Some(reason), ..with_account_of(self.table, self.watch.into_summary()) }
    }
}

/// `summary`, with how `table` was read and which of its lines were skipped.
fn with_account_of(table: Table, mut summary: Summary) -> Summary {
    let with_unit = |column: &table::Column| Some(format!("`{}` in {}", column.name, quoted(column.unit.as_ref()?)));
    let units: Vec<String> = table.columns().iter().filter_map(with_unit).collect();
    summary.notes.extend_from_slice(table.notes());
    if !units.is_empty() {
        let units = units.join(", ");
        summary.notes.push(format!("units are not converted, so the numbers are taken as they are: {units}"));
    }
    summary.skipped = table.skipped().to_vec();
    summary.skipped_rows = summary.skipped.iter().map(|skipped| skipped.count).sum();
    summary
}

impl std::fmt::Debug for CsvLog<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CsvLog").field("name", &self.table.name()).field("watch", &self.watch).finish_non_exhaustive()
    }
}
