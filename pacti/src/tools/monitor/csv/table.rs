//! Reading a table of cells: which lines are rows, and what the cells of the wanted columns hold.

use std::fmt::Display;
use std::io::{self, Read};

use pacti_core::Budget;

use super::CsvFormat;
use super::header::{Header, Names};
use super::numbers::{DecimalMark, Notation, Spelling};
use super::records::{Bookmark, MOST_BYTES, Records, SPACES};
use super::row_names::{cells_of_name, is_index_heading, lacks_only_last_cells};
use super::words::{is_failed_reading, is_rule, is_total, is_unit, looks_numeric, split_unit, truth, unbracketed};
use crate::model::{Advice, Error};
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
                continue;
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
        match Decimal::parse(self.records.cell(self.columns[column].position), self.notation.quick) {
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

    fn skip(&mut self, reason: SkipReason) -> Result<(), Error> {
        match self.skipped.iter_mut().find(|skipped| skipped.reason == reason) {
            Some(skipped) => skipped.count += 1,
            None => self.skipped.push(Skipped { reason, row: self.records.line, count: 1 }),
        }
        Ok(self.budget.check()?)
    }

    /// A quick test that nearly every row passes.
    fn is_plainly_a_row(&self) -> bool {
        let [first, ..] = &self.columns[..] else { return false };
        !self.is_under_header
            && looks_numeric(self.records.cell(first.position))
            && (first.position == 0 || !matches!(self.records.cell(0), [b'#', ..]))
    }

    /// Why the present record is not a row, if it is not. Units or a header take effect.
    fn reason_to_skip(&mut self) -> Result<Option<SkipReason>, Error> {
        let is_index = self.is_under_header && is_index_heading(&self.header, self.records.written_since(self.start));
        let is_units = self.is_under_header && !is_index && self.take_units()?;
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return Ok(Some(SkipReason::Requested));
        }
        let is_blank = |cell: &String| cell.is_empty() || is_rule(cell);
        let has_number = || (0..self.records.len()).any(|at| looks_numeric(self.records.cell(at)));
        Ok(if is_units {
            Some(SkipReason::Units)
        } else if !has_number() && self.records.texts().iter().all(is_blank) {
            Some(SkipReason::Empty)
        } else if is_index || self.take_header()? {
            Some(SkipReason::Header)
        } else {
            self.is_comment().then_some(SkipReason::Comment)
        })
    }

    fn has_wanted_number(&self) -> bool {
        self.columns.iter().any(|column| looks_numeric(self.records.cell(column.position)))
    }

    fn is_comment(&self) -> bool {
        let first = self.records.cell(0);
        if !first.starts_with(b"#") {
            return false;
        }
        if self.records.delimiter() == SPACES && first == b"#" {
            return true;
        }
        let is_spaced = first.starts_with(b"# ");
        if is_spaced && self.columns.iter().any(|column| column.position == 0) {
            return true;
        }
        // In a column that is not read, `# 2` may be a label; and `#N/A` or `#DIV/0!` is a spreadsheet's missing value.
        let is_missing_value = !is_spaced && (first == b"#N/A" || first.ends_with(b"!") || first.ends_with(b"?"));
        !(is_missing_value || self.records.len() == self.width || self.is_labelled_row())
    }

    /// Whether the present record, which starts with `#` and has the wrong number of cells, is data and not prose.
    fn is_labelled_row(&self) -> bool {
        let label = self.records.cell(0)[1..].trim_ascii();
        if !label.is_empty() && label.iter().all(u8::is_ascii_digit) {
            return self.has_wanted_number();
        }
        let is_value = |column: &Column| {
            let cell = self.records.cell(column.position);
            looks_numeric(cell) || (column.is_boolean && truth(&String::from_utf8_lossy(cell)).is_some())
        };
        let punctuation = [self.records.delimiter(), b' '];
        let is_prose = self.records.written_since(self.start).windows(2).any(|pair| pair == punctuation);
        !is_prose && self.has_wanted_number() && self.columns.iter().all(is_value)
    }

    /// Takes the present record for the units of the columns, if it has a known unit and no value.
    fn take_units(&mut self) -> Result<bool, Error> {
        let mut cells = self.records.texts();
        if self.header.is_comment && cells.first().is_some_and(|first| first.starts_with('#')) {
            cells[0] = cells[0][1..].trim().to_owned();
            if cells[0].is_empty() && self.records.delimiter() == SPACES {
                cells.remove(0);
            }
        }
        let cell = |column: &Column| cells.get(column.position).map_or("", String::as_str);
        let is_value = |column: &Column| {
            (looks_numeric(cell(column).as_bytes()) && !is_unit(cell(column)))
                || is_failed_reading(cell(column))
                || (column.is_boolean && truth(cell(column)).is_some())
        };
        // A variable may be called `s` or `V`, and the header may be there twice.
        let has_unit = |column: &Column| cell(column) != column.heading && is_unit(unbracketed(cell(column)));
        if self.columns.iter().any(is_value) || !self.columns.iter().any(has_unit) {
            return Ok(false);
        }
        if self.names.is_complete(&self.names.header(&self.records, self.start)) {
            return Ok(false);
        }
        if self.records.delimiter() == SPACES && cells.len() != self.width {
            self.note_once("the row of units lacks a cell, so it is not known which column has which unit");
            return Ok(true);
        }
        let units: Vec<String> = self.columns.iter().map(|column| unbracketed(cell(column)).to_owned()).collect();
        for (column, unit) in units.iter().enumerate() {
            self.set_unit(column, unit)?;
        }
        Ok(true)
    }

    fn set_unit(&mut self, column: usize, unit: &str) -> Result<(), Error> {
        let Column { name, unit: known, .. } = &self.columns[column];
        match known {
            _ if matches!(unit, "" | "-") => {}
            None => self.columns[column].unit = Some(unit.to_owned()),
            Some(known) if known == unit => {}
            Some(known) => {
                let (unit, known) = (quoted(unit), quoted(known));
                return Err(self.fault(format_args!("`{name}` is in {unit} here, but in {known} above")));
            }
        }
        Ok(())
    }

    /// Takes the present record for the header of the rows under it, if it is one, as where two logs were joined.
    fn take_header(&mut self) -> Result<bool, Error> {
        if self.has_wanted_number() && !self.records.cell(0).starts_with(b"#") {
            return Ok(false);
        }
        let header = self.record_as_header().map_err(|error| self.unreadable(&error))?;
        if header.headings == self.header.headings {
            self.follow(header);
            return Ok(true);
        }
        let named = columns_of(&header, &self.names);
        let count = |column: &Column| named.iter().filter(|new| new.name == column.name).count();
        let found = self.columns.iter().filter(|column| count(column) > 0).count();
        // A remark may mention a variable, and a comment all of them.
        let is_remark = 2 * found <= self.columns.len()
            || (self.is_comment() && !(self.header.is_comment && header.headings.len() == self.header.headings.len()))
            || header.headings.iter().any(|heading| heading.parse::<f64>().is_ok());
        if is_remark {
            return Ok(false);
        }
        if let Some(unclear) = self.columns.iter().find(|column| count(column) != 1) {
            return Err(self.fault(format_args!("this header does not have one column for `{}`", unclear.name)));
        }
        for new in named {
            let Some(column) = self.columns.iter().position(|column| column.name == new.name) else {
                return Err(self.fault(format_args!("this header has `{}`, which the first one lacks", new.name)));
            };
            self.set_unit(column, new.unit.as_deref().unwrap_or_default())?;
            self.columns[column].heading = new.heading;
        }
        self.note_once("the header changes within the log, and each row is read by the one above it");
        self.follow(header);
        Ok(true)
    }

    /// The present record, split as the header was.
    fn record_as_header(&mut self) -> io::Result<Header> {
        let of_rows = self.records.delimiter();
        if of_rows == self.header.delimiter || !self.records.cell(0).starts_with(b"#") {
            return Ok(self.names.header(&self.records, self.start));
        }
        self.read_again(self.header.delimiter)?;
        let header = self.names.header(&self.records, self.start);
        self.read_again(of_rows)?;
        Ok(header)
    }

    fn read_again(&mut self, delimiter: u8) -> io::Result<()> {
        self.records.return_to(self.start);
        self.records.split_at(delimiter);
        self.records.next().map(drop)
    }

    /// Reads the rows that follow by `header`, which has every column.
    fn follow(&mut self, header: Header) {
        for column in &mut self.columns {
            column.position = header.names.iter().position(|name| *name == column.name).unwrap_or(column.position);
        }
        self.width = header.headings.len();
        self.header = header;
        self.is_under_header = true;
    }

    /// Shifts the columns if the first row starts with a name that has no heading, and is written as such rows are.
    fn look_for_row_names(&mut self) {
        let positions: Vec<usize> = self.columns.iter().map(|column| column.position).collect();
        let count = cells_of_name(&self.header, &self.records, self.records.written_since(self.start), &positions);
        self.columns.iter_mut().for_each(|column| column.position += count);
        self.width += count;
        match count {
            0 => {}
            1 => self.note_once(
                "the rows have one cell more than the header, so the first is taken for the name of the row",
            ),
            _ => self
                .note_once(&format!("the first {count} cells have no heading, and are taken for the name of the row")),
        }
    }

    /// Deals with a row that has more or fewer cells than it should.
    fn check_width(&mut self) -> Result<(), Error> {
        let name_cells = self.width - self.header.headings.len();
        self.is_misaligned = self.records.len() < self.width
            && (name_cells > 0 || self.records.delimiter() == SPACES)
            && !lacks_only_last_cells(&self.header, self.records.written_since(self.start), name_cells);
        let Some(extra) = (self.width..self.records.len()).find(|&at| !self.records.cell(at).is_empty()) else {
            return Ok(());
        };
        let error = self.fault(format_args!("cell {} is beyond the {} columns of the header", extra + 1, self.width));
        let delimiter = match self.records.delimiter() {
            b',' => "a comma".to_owned(),
            b'\t' => "a tab".to_owned(),
            SPACES => "a space".to_owned(),
            other => format!("`{}`", char::from(other)),
        };
        Err(error.with_help(format!(
            "a number or a text with {delimiter} in it needs quotes, and a column of row names needs a heading"
        )))
    }

    /// Refuses the present record if a quote in it has swallowed what would be another row.
    fn check_quotes(&self) -> Result<(), Error> {
        let Some(lines) = self.records.lines_since(self.start) else { return Ok(()) };
        let is_row = |cells: &Vec<&[u8]>| {
            let is_value = |column: &Column| {
                let cell = cells.get(column.position).map_or(&[][..], |cell| cell.trim_ascii());
                looks_numeric(cell) || (column.is_boolean && truth(&String::from_utf8_lossy(cell)).is_some())
            };
            self.columns.iter().all(is_value)
        };
        if self.columns.is_empty() || lines.filter(is_row).nth(1).is_none() {
            return Ok(());
        }
        let error = self.fault("a quote is opened here, and what it encloses reads like further rows");
        Err(error.with_help("a cell that is a quotation mark is written `\"\"\"\"`".into()))
    }

    /// A cell that is not a short number with the known mark.
    fn read_with_care(&mut self, column: usize) -> Result<Reading, Error> {
        if self.is_misaligned {
            let problem = format!("is not known: the row has {} of {} cells", self.records.len(), self.width);
            return Ok(Reading(Cell::Gap(problem.into())));
        }
        let text = self.records.text(self.columns[column].position);
        if self.columns[column].is_boolean
            && let Some(value) = truth(&text)
        {
            let Column { heading, has_words, .. } = &mut self.columns[column];
            if !*has_words && !text.eq_ignore_ascii_case(&value.to_string()) {
                *has_words = true;
                let heading = quoted(heading);
                self.notes.push(format!("the column `{heading}` has words for truth values: `{text}` is {value}"));
            }
            return Ok(value.into());
        }
        match Spelling::of(&text) {
            Spelling::Plain(reading) => Ok(reading),
            Spelling::Only(mark, reading, is_grouped) => {
                self.notation.learn(mark, is_grouped, &text, self.records.line);
                match &self.notation.mark {
                    Some((known, how)) if *known != mark => {
                        let cell = self.cited(column, &text);
                        Err(self.fault(format_args!("{cell} needs a decimal {mark}, but {how} a decimal {known}")))
                    }
                    _ => Ok(reading),
                }
            }
            Spelling::Either(seen, fraction, thousands) => {
                Ok(if self.is_decimal_mark(seen, column, &text)? { fraction } else { thousands })
            }
        }
    }

    fn cited(&self, column: usize, text: &str) -> String {
        format!("`{}` in the column `{}`", quoted(text), quoted(&self.columns[column].heading))
    }

    /// Whether the mark that is `seen` in `text` is the decimal one, where it could also group thousands.
    fn is_decimal_mark(&mut self, seen: DecimalMark, column: usize, text: &str) -> Result<bool, Error> {
        if !self.notation.is_proved {
            // What writes a decimal comma does not part cells with commas, and what aligns them does not group digits.
            if seen == DecimalMark::Point && matches!(self.records.delimiter(), b',' | SPACES) {
                self.notation.presume_point(text, self.records.line);
                return Ok(true);
            }
            self.look_ahead()?;
        }
        let Some((known, how)) = self.notation.mark.as_ref().filter(|_| self.notation.is_proved) else {
            let cell = self.cited(column, text);
            let error = self
                .fault(format_args!("{cell} is ambiguous: the {seen} may be a decimal mark, or may group thousands"));
            return Err(error.with_help(Advice::NameDecimalMark.to_string()).advising(Advice::NameDecimalMark));
        };
        if seen != *known && !self.notation.is_grouped {
            let cell = self.cited(column, text);
            self.notes.push(format!("the {seen} of {cell} is taken to group thousands, since {how} a decimal {known}"));
            self.notation.is_grouped = true;
        }
        Ok(seen == *known)
    }

    /// Searches on, as far as memory allows, for a number that settles the decimal mark, and comes back.
    fn look_ahead(&mut self) -> Result<(), Error> {
        self.records.return_to(self.start);
        while !self.notation.is_proved && self.records.held() < MOST_BYTES / 16 && self.advance()? {
            if self.records.cell(0).starts_with(b"#") {
                continue;
            }
            for position in 0..self.records.len() {
                // In another column `1.2` may be a version or a date, but `0.200` is a number.
                let counts = matches!(self.records.cell(position), [b'0', b'.' | b',', _, _, _])
                    || self.columns.iter().any(|column| column.position == position);
                let text = self.records.text(position);
                if counts && let Spelling::Only(mark, _, is_grouped) = Spelling::of(&text) {
                    self.notation.learn(mark, is_grouped, &text, self.records.line);
                }
            }
        }
        self.records.return_to(self.start);
        self.advance().map(drop)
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
