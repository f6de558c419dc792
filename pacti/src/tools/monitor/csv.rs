//! Judging the rows of a log in CSV.

use std::io::Read;

use pacti_core::{Sort, Undecided, Var};
use pacti_system::csv::{Column, DecimalMark, Fault, Holds, Layout, Names, Rows, Wanted, quoted};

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
        Ok(Self { watch: monitor.watch(&shown)?, rows })
    }

    /// Judges the next row, and says whether it passes; none at the end of the log.
    pub fn next_row(&mut self) -> Result<Option<bool>, Error> {
        if !self.rows.next_row().map_err(refusal)? {
            return Ok(None);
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
        let summary = self.watch.finish().map_err(|error| error.within(self.rows.name()))?;
        Ok(with_account_of(self.rows, summary))
    }

    /// What was found in the rows so far, when `reason` keeps the rest from being read. It is never a pass.
    pub fn stop(self, reason: Undecided) -> Summary {
        Summary { stopped: Some(reason), ..with_account_of(self.rows, self.watch.into_summary()) }
    }
}

/// The columns that `monitor` wants.
fn names_wanted(monitor: &Monitor, format: &CsvFormat) -> Result<Names, Error> {
    let all = || monitor.required().iter().chain(monitor.optional()).map(Var::name);
    if let Some((unknown, _)) = format.columns.iter().find(|(name, _)| !all().any(|known| known == name)) {
        return Err(Error::unknown("monitored variable", unknown, all()));
    }
    let wanted = |var: &Var, is_required| {
        let holds = if var.sort() == Sort::Bool { Holds::Truths } else { Holds::Numbers };
        (var.name().to_owned(), Wanted { is_required, holds })
    };
    let required = monitor.required().iter().map(|var| wanted(var, true));
    let optional = monitor.optional().iter().map(|var| wanted(var, false));
    Ok(Names::of_log(required.chain(optional).collect(), &format.columns, None))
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
fn with_account_of(rows: Rows, mut summary: Summary) -> Summary {
    let with_unit = |column: &Column| Some(format!("`{}` in {}", column.name, quoted(column.unit.as_ref()?)));
    let units: Vec<String> = rows.columns().iter().filter_map(with_unit).collect();
    summary.notes.extend_from_slice(rows.notes());
    if !units.is_empty() {
        let units = units.join(", ");
        summary.notes.push(format!("units are not converted, so the numbers are taken as they are: {units}"));
    }
    summary.skipped = rows.skipped().to_vec();
    summary.skipped_rows = summary.skipped.iter().map(|skipped| skipped.count).sum();
    summary
}

impl std::fmt::Debug for CsvLog<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CsvLog").field("name", &self.rows.name()).field("watch", &self.watch).finish_non_exhaustive()
    }
}
