//! Lines under the first header that say more about the columns: a row of units, or another header.

use std::io;

use super::{Column, Rows, columns_of};
use crate::csv::header::Header;
use crate::csv::records::SPACES;
use crate::csv::words::{is_failed_reading, looks_numeric, unbracketed};
use crate::csv::{Fault, Holds, quoted};

impl Rows<'_> {
    /// Takes the present record for the units of the columns, if it has a known unit and no value.
    pub(super) fn take_units(&mut self) -> Result<bool, Fault> {
        let mut cells = self.records.texts();
        if self.header.is_comment && cells.first().is_some_and(|first| first.starts_with('#')) {
            cells[0] = cells[0][1..].trim().to_owned();
            if cells[0].is_empty() && self.records.delimiter() == SPACES {
                cells.remove(0);
            }
        }
        let cell = |column: &Column| cells.get(column.position).map_or("", String::as_str);
        let is_value = |column: &Column| {
            (looks_numeric(cell(column).as_bytes()) && !self.names.is_unit(cell(column)))
                || is_failed_reading(cell(column))
                || column.holds.has_word(cell(column))
        };
        // A variable may be called `s` or `V`, and the header may be there twice.
        let has_unit = |column: &Column| {
            let is_label = self.names.is_of_table() && column.heading.eq_ignore_ascii_case("name");
            !is_label && cell(column) != column.heading && self.names.is_unit(unbracketed(cell(column)))
        };
        // Dashes say that no column has a unit. In a log they could as well be a row of missing values.
        let is_of_dashes = self.names.is_of_table()
            && cells.iter().any(|cell| unbracketed(cell) == "-")
            && cells.iter().all(|cell| matches!(unbracketed(cell), "" | "-"));
        if self.columns.iter().any(is_value) || !(is_of_dashes || self.columns.iter().any(has_unit)) {
            return Ok(false);
        }
        // A line that names every variable is a header, however much it looks like units.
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

    fn set_unit(&mut self, column: usize, unit: &str) -> Result<(), Fault> {
        let Column { name, unit: known, .. } = &self.columns[column];
        match known {
            _ if matches!(unit, "" | "-") => {}
            None => self.columns[column].unit = Some(unit.to_owned()),
            Some(known) if known == unit => {}
            Some(known) => {
                let unit = quoted(unit);
                let known = quoted(known);
                return Err(self.fault(format_args!("`{name}` is in {unit} here, but in {known} above")));
            }
        }
        Ok(())
    }

    /// Takes the present record for the header of the rows under it, if it is one, as where two logs were joined.
    pub(super) fn take_header(&mut self) -> Result<bool, Fault> {
        if self.has_wanted_number() && !self.records.cell(0).starts_with(b"#") {
            return Ok(false);
        }
        let header = self.record_as_header().map_err(|error| self.unreadable(&error))?;
        if header.headings == self.header.headings {
            self.follow(header);
            return Ok(true);
        }
        // A mode may be called as a variable is.
        let has_word = |column: &Column| column.holds.has_word(&self.records.text(column.position));
        if self.columns.iter().any(|column| matches!(column.holds, Holds::Modes(_)) && has_word(column)) {
            return Ok(false);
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
}
