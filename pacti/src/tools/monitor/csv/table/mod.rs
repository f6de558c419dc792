//! Reading a table of cells: which lines are rows, and what the cells of the wanted columns hold.

mod cells;
mod headings;
mod other_lines;
mod widths;

use std::fmt::Display;
use std::io::{self, Read};

use pacti_core::Budget;

use super::CsvFormat;
use super::header::{Header, Names};
use super::numbers::Notation;
use super::records::{Bookmark, Records};
use super::words::{is_total, looks_numeric, split_unit, truth};
use crate::model::Error;
use crate::tools::monitor::decimal::Decimal;
use crate::tools::monitor::reading::{Cell, quoted};
use crate::tools::monitor::{Reading, SkipReason, Skipped};

/// A column that is wanted.
pub(super) struct Column {
    pub(super) name: String,
    /// The unit in its heading or in the row of units, as it was written. Nothing is converted.
    pub(super) unit: Option<String>,
    heading: String,
    /// Which cell of a row it is.
    position: usize,
    is_boolean: bool,
    /// Whether a note says that its words are read as truth values.
    has_words: bool,
}

impl Column {
    /// Whether `cell` looks like a value of this column.
    fn takes(&self, cell: &[u8]) -> bool {
        looks_numeric(cell) || (self.is_boolean && truth(&String::from_utf8_lossy(cell)).is_some())
    }
}

/// The rows of a file, one at a time.
pub(super) struct Table<'a> {
    records: Records<'a>,
    name: String,
    names: Names,
    budget: Budget,
    header: Header,
    columns: Vec<Column>,
    /// How many cells a row has: more than the header if rows have names.
    width: usize,
    /// Whether no row has come since the header.
    is_under_header: bool,
    /// How many more rows the format says to skip.
    to_skip: usize,
    /// Where the present row starts.
    start: Bookmark,
    /// Whether the present row lacks a cell and nothing shows which, since spaces part them.
    is_misaligned: bool,
    notation: Notation,
    notes: Vec<String>,
    skipped: Vec<Skipped>,
    /// Whether it is a log over time, in which a line that is skipped might have been a step.
    pub(super) rows_are_steps: bool,
    /// The reasons for which a note has said that a line is no step.
    told_of_steps: Vec<SkipReason>,
    /// Whether a note has said that fractions are read.
    has_fractions: bool,
}

impl<'a> Table<'a> {
    /// Reads as far as the header. Messages call the file `name`.
    pub(super) fn open(
        input: impl Read + Send + 'a,
        name: &str,
        names: Names,
        format: &CsvFormat,
        budget: Budget,
    ) -> Result<Self, Error> {
        let unreadable = |error| unless_stopped(&budget, Error::invalid(format!("cannot read {name}: {error}")));
        let mut records = Records::new(crate::formats::decode_stream(input).map_err(unreadable)?);
        let header = names.find_header(&mut records).map_err(unreadable)?;
        let header = header.ok_or_else(|| Error::invalid(format!("{name} is empty")))?;
        if let Some((_, absent)) = format.columns.iter().find(|(_, heading)| !header.headings.contains(heading)) {
            return Err(Error::unknown("column", absent, header.headings.iter().map(String::as_str)).within(name));
        }
        let columns = columns_of(&header, &names);
        let loose = columns.iter().filter(|column| column.heading != column.name && !names.is_chosen(&column.heading));
        let notes =
            loose.map(|column| format!("the column `{}` is read as `{}`", quoted(&column.heading), column.name));
        let preamble = Skipped { reason: SkipReason::Preamble, row: 1, count: records.line - 1 };
        Ok(Self {
            name: name.to_owned(),
            width: header.headings.len(),
            is_under_header: true,
            to_skip: format.skip_rows,
            start: records.bookmark(),
            is_misaligned: false,
            notation: Notation::new(format.decimal),
            notes: notes.collect(),
            skipped: if preamble.count > 0 { vec![preamble] } else { Vec::new() },
            rows_are_steps: false,
            told_of_steps: Vec::new(),
            has_fractions: false,
            records,
            names,
            budget,
            header,
            columns,
        })
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// For each heading, the name that it stands for, or else the heading.
    pub(super) fn names(&self) -> &[String] {
        &self.header.names
    }

    /// The wanted columns, in the order of the first header. A row of units is known once the first row is read.
    pub(super) fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The line on which the present row starts, or the header before any is read.
    pub(super) fn line(&self) -> u64 {
        self.records.line
    }

    /// How the file was read, where that is not plain.
    pub(super) fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(super) fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }

    /// Goes to the next row, and says whether there is one. The lines before it that are not rows are counted.
    pub(super) fn next_row(&mut self) -> Result<bool, Error> {
        let mut passed_over = None;
        loop {
            self.records.forget();
            self.start = self.records.bookmark();
            if !self.advance()? {
                return Ok(false);
            }
            self.check_quotes()?;
            if !self.is_plainly_a_row()
                && let Some(reason) = self.reason_to_skip()?
            {
                self.skip(reason)?;
                if self.rows_are_steps && reason != SkipReason::Units && !self.told_of_steps.contains(&reason) {
                    passed_over.get_or_insert((reason, self.records.line));
                }
                continue;
            }
            // Lines after the last row move no step, so the note waits for a row.
            if let Some((reason, line)) = passed_over {
                self.note_no_step(reason, line);
            }
            if self.is_under_header {
                self.is_under_header = false;
                self.look_for_row_names();
            }
            if is_total(self.records.cell(0)) {
                let label = self.records.text(0);
                self.note_once(&format!("a row that starts with `{label}` is taken as a row like any other"));
            }
            self.is_misaligned = false;
            if self.records.len() != self.width {
                self.check_width()?;
            }
            return Ok(true);
        }
    }

    /// What the present row has in one of the [columns](Self::columns).
    #[inline]
    pub(super) fn reading(&mut self, column: usize) -> Result<Reading, Error> {
        match Decimal::parse(self.records.cell(self.columns[column].position), self.notation.quick_mark) {
            Some(short) if !self.is_misaligned => Ok(Reading(Cell::Short(short))),
            _ => self.read_with_care(column),
        }
    }

    fn advance(&mut self) -> Result<bool, Error> {
        self.records.next().map_err(|error| self.unreadable(&error))
    }

    fn unreadable(&self, error: &io::Error) -> Error {
        unless_stopped(&self.budget, self.fault(error))
    }

    fn fault(&self, message: impl Display) -> Error {
        Error::invalid(format!("in {}:{}: {message}", self.name, self.records.line))
    }

    fn note_once(&mut self, note: &str) {
        if !self.notes.iter().any(|known| known == note) {
            self.notes.push(note.to_owned());
        }
    }
}

/// The columns of `header` that are wanted.
fn columns_of(header: &Header, names: &Names) -> Vec<Column> {
    let column = |(position, (name, heading)): (usize, (&String, &String))| {
        let is_boolean = names.wanted(name)?.is_boolean;
        let unit = split_unit(heading).map(|(_, unit)| unit.to_owned()).filter(|unit| !matches!(&**unit, "" | "-"));
        Some(Column { name: name.clone(), unit, heading: heading.clone(), position, is_boolean, has_words: false })
    };
    header.names.iter().zip(&header.headings).enumerate().filter_map(column).collect()
}

/// `error`, unless the budget is spent: a reader that gives up at the deadline has met no fault in the file.
fn unless_stopped(budget: &Budget, error: Error) -> Error {
    budget.check().map_or_else(Error::from, |()| error)
}
