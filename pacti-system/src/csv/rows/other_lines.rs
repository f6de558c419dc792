//! Telling rows from the other lines of a file, and counting those.

use super::{Column, Rows};
use crate::csv::Fault;
use crate::csv::records::SPACES;
use crate::csv::row_names::is_index_heading;
use crate::csv::words::{is_rule, looks_numeric};
use crate::csv::{SkipReason, Skipped};

impl Rows<'_> {
    pub(super) fn skip(&mut self, reason: SkipReason) -> Result<(), Fault> {
        match self.skipped.iter_mut().find(|skipped| skipped.reason == reason) {
            Some(skipped) => skipped.count += 1,
            None => self.skipped.push(Skipped { reason, row: self.records.line, count: 1 }),
        }
        self.budget.check().map_err(Fault::Stopped)
    }

    /// Notes what it does to time that `line`, which is before the present row, was skipped.
    pub(super) fn note_no_step(&mut self, reason: SkipReason, line: u64) {
        self.told_of_steps.push(reason);
        let row = self.records.line;
        self.notes.push(match reason {
            _ if self.is_under_header => format!("line {line} is skipped and is no step, so step 0 is row {row}"),
            SkipReason::Header => format!("the header on line {line} starts no new run: row {row} is the next step"),
            _ => format!("line {line} is skipped and is no step, nor is any other like it: row {row} is the next step"),
        });
    }

    /// Whether the present record is a step at which nothing was measured: it has its cells, and all are empty.
    fn is_empty_step(&self) -> bool {
        let has_cells = self.records.len() > 1 || self.width == 1;
        self.rows_are_steps && has_cells && self.records.texts().iter().all(String::is_empty)
    }

    /// A quick test that nearly every row passes.
    #[inline]
    pub(super) fn is_plainly_a_row(&self) -> bool {
        let [first, ..] = &self.columns[..] else { return false };
        !self.is_under_header
            && looks_numeric(self.records.cell(first.position))
            && (first.position == 0 || !matches!(self.records.cell(0), [b'#', ..]))
    }

    /// Why the present record is not a row, if it is not. Units or a header take effect.
    pub(super) fn reason_to_skip(&mut self) -> Result<Option<SkipReason>, Fault> {
        let is_index = self.is_under_header && is_index_heading(&self.header, self.records.written_since(self.start));
        let is_units = self.is_under_header && !is_index && self.take_units()?;
        // The units are taken first, since the layout may ask to skip just their row.
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return Ok(Some(SkipReason::Requested));
        }
        Ok(if is_units {
            Some(SkipReason::Units)
        } else if self.is_blank() {
            (!self.is_empty_step()).then_some(SkipReason::Empty)
        } else if is_index || self.take_header()? {
            Some(SkipReason::Header)
        } else {
            self.is_comment().then_some(SkipReason::Comment)
        })
    }

    /// Whether the present record has nothing but empty cells and drawn lines.
    fn is_blank(&self) -> bool {
        !self.records.has_number() && self.records.texts().iter().all(|cell| cell.is_empty() || is_rule(cell))
    }

    pub(super) fn has_wanted_number(&self) -> bool {
        self.columns.iter().any(|column| looks_numeric(self.records.cell(column.position)))
    }

    pub(super) fn is_comment(&self) -> bool {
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
        let is_value = |column: &Column| column.holds.takes(self.records.cell(column.position));
        let punctuation = [self.records.delimiter(), b' '];
        let is_prose = self.records.written_since(self.start).windows(2).any(|pair| pair == punctuation);
        !is_prose && self.has_wanted_number() && self.columns.iter().all(is_value)
    }
}
