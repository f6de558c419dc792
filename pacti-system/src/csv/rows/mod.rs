//! Reading a table of cells: which lines are rows, and what the cells of the wanted columns hold.

mod cells;
mod headings;
mod other_lines;
mod widths;

use std::fmt::Display;
use std::io::{self, Read};

use pacti_core::Budget;

use super::header::Header;
use super::numbers::Notation;
use super::records::{Bookmark, Records};
use super::words::is_total;
use super::{Datum, Decimal, DecimalMark, Fault, Holds, Names, SkipReason, Skipped, decode_stream, quoted};

/// What need not be inferred about a file.
#[derive(Debug, Clone, Copy, Default)]
pub struct Layout {
    /// The decimal mark, and the setting that gives it, as the subject of a sentence.
    pub decimal: Option<(DecimalMark, &'static str)>,
    /// How many rows under the header are passed over.
    pub skip_rows: usize,
    /// Whether it is a log over time, in which a line that is skipped might have been a step.
    pub rows_are_steps: bool,
}

/// A column that is wanted.
#[derive(Debug)]
pub struct Column {
    /// The name that it was wanted by.
    pub name: String,
    /// The unit in its heading or in the row of units, as it was written.
    pub unit: Option<String>,
    /// Whether the unit is in its first heading.
    pub(crate) is_unit_in_heading: bool,
    /// Its heading, as it was written.
    pub heading: String,
    /// Which cell of a row it is.
    position: usize,
    holds: Holds,
    /// Whether a note says that its words are read as truth values.
    has_words: bool,
}

/// The rows of a file, one at a time.
pub struct Rows<'a> {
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
    /// How many more rows the layout says to skip.
    to_skip: usize,
    /// Where the present row starts.
    start: Bookmark,
    /// Whether the present row lacks a cell and nothing shows which, since spaces part them.
    is_misaligned: bool,
    notation: Notation,
    notes: Vec<String>,
    skipped: Vec<Skipped>,
    /// Whether it is a log over time, in which a line that is skipped might have been a step.
    rows_are_steps: bool,
    /// The reasons for which a note has said that a line is no step.
    told_of_steps: Vec<SkipReason>,
    /// Whether a note has said that fractions are read.
    has_fractions: bool,
}

impl<'a> Rows<'a> {
    /// Reads as far as the header. Messages call the file `name`.
    pub fn open(
        input: impl Read + Send + 'a,
        name: &str,
        mut names: Names,
        layout: Layout,
        budget: Budget,
    ) -> Result<Self, Fault> {
        let unreadable = |error| unless_stopped(&budget, Fault::invalid(format!("cannot read {name}: {error}")));
        let mut records = Records::new(decode_stream(input).map_err(unreadable)?);
        let header = names.find_header(&mut records).map_err(unreadable)?;
        let mut header = header.ok_or_else(|| Fault::invalid(format!("{name} is empty")))?;
        // The names of a table serve only to find its header. All its columns are read.
        if let Some(all) = names.widened_to(&header.headings) {
            names = all;
            header.names.clone_from(&header.headings);
        }
        let columns = columns_of(&header, &names);
        let is_exact = |column: &Column| {
            let without_unit = names.split_unit(&column.heading).filter(|_| matches!(column.holds, Holds::Quantities));
            column.heading == column.name || without_unit.is_some_and(|(name, _)| name == column.name)
        };
        let loose = columns.iter().filter(|column| !is_exact(column) && !names.is_chosen(&column.heading));
        let notes =
            loose.map(|column| format!("the column `{}` is read as `{}`", quoted(&column.heading), column.name));
        let preamble = Skipped { reason: SkipReason::Preamble, row: 1, count: records.line - 1 };
        Ok(Self {
            name: name.to_owned(),
            width: header.headings.len(),
            is_under_header: true,
            to_skip: layout.skip_rows,
            start: records.bookmark(),
            is_misaligned: false,
            notation: Notation::new(layout.decimal),
            notes: notes.chain(columns.iter().filter_map(note_on_capitals)).collect(),
            skipped: if preamble.count > 0 { vec![preamble] } else { Vec::new() },
            rows_are_steps: layout.rows_are_steps,
            told_of_steps: Vec::new(),
            has_fractions: false,
            records,
            names,
            budget,
            header,
            columns,
        })
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// For each heading, the name that it stands for, or else the heading.
    pub fn names(&self) -> &[String] {
        &self.header.names
    }

    /// The headings, as they were written.
    pub fn headings(&self) -> &[String] {
        &self.header.headings
    }

    /// The wanted columns, in the order of the first header. A row of units is known once the first row is read.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The line on which the present row starts, or the header before any is read.
    pub fn line(&self) -> u64 {
        self.records.line
    }

    /// How the file was read, where that is not plain.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The lines so far that were not rows.
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }

    /// Goes to the next row, and says whether there is one. The lines before it that are not rows are counted.
    pub fn next_row(&mut self) -> Result<bool, Fault> {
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
    pub fn datum(&mut self, column: usize) -> Result<Datum, Fault> {
        match Decimal::parse(self.records.cell(self.columns[column].position), self.notation.quick_mark) {
            Some(short) if !self.is_misaligned => Ok(Datum::Short(short)),
            _ => self.read_with_care(column),
        }
    }

    /// The text of that cell, as it was written.
    pub fn text(&self, column: usize) -> String {
        self.records.text(self.columns[column].position)
    }

    fn advance(&mut self) -> Result<bool, Fault> {
        self.records.next().map_err(|error| self.unreadable(&error))
    }

    fn unreadable(&self, error: &io::Error) -> Fault {
        unless_stopped(&self.budget, self.fault(error))
    }

    fn fault(&self, message: impl Display) -> Fault {
        Fault::invalid(self.placed(message))
    }

    fn placed(&self, message: impl Display) -> String {
        format!("in {}:{}: {message}", self.name, self.records.line)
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
        let holds = names.wanted(name)?.holds.clone();
        let unit = names.split_unit(heading).map(|(_, unit)| unit).filter(|unit| !matches!(*unit, "" | "-"));
        let unit = unit.map(str::to_owned);
        Some(Column {
            name: name.clone(),
            is_unit_in_heading: unit.is_some(),
            unit,
            heading: heading.clone(),
            position,
            holds,
            has_words: false,
        })
    };
    header.names.iter().zip(&header.headings).enumerate().filter_map(column).collect()
}

/// The note for a heading such as `CURRENT [MA]`, whose capitals may have turned milli into mega, or pico into peta.
fn note_on_capitals(column: &Column) -> Option<String> {
    let unit = column.unit.as_deref().filter(|_| matches!(column.holds, Holds::Quantities | Holds::Anything))?;
    let prefix = match unit.as_bytes() {
        [b'M', b'A'..=b'Z', ..] => "mega",
        [b'P', b'A'..=b'Z', ..] => "peta",
        _ => return None,
    };
    let heading = quoted(&column.heading);
    let is_in_capitals = !column.heading.contains(char::is_lowercase);
    is_in_capitals
        .then(|| format!("the heading `{heading}` is all in capitals, and its `{}` is read as {prefix}", &unit[..1]))
}

/// `error`, unless the budget is spent: a reader that gives up at the deadline has met no fault in the file.
fn unless_stopped(budget: &Budget, error: Fault) -> Fault {
    budget.check().map_or_else(Fault::Stopped, |()| error)
}
