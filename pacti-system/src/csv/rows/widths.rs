//! Rows whose cells do not line up with the header. A cell that is read under the wrong heading gives a wrong verdict.

use super::Rows;
use crate::csv::Fault;
use crate::csv::records::SPACES;
use crate::csv::row_names::{cells_of_name, lacks_only_last_cells};

impl Rows<'_> {
    /// Shifts the columns if the first row starts with a name that has no heading, and is written as such rows are.
    pub(super) fn look_for_row_names(&mut self) {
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
    pub(super) fn check_width(&mut self) -> Result<(), Fault> {
        let name_cells = self.width - self.header.headings.len();
        self.is_misaligned = self.records.len() < self.width
            && (name_cells > 0 || self.records.delimiter() == SPACES)
            && !lacks_only_last_cells(&self.header, self.records.written_since(self.start), name_cells);
        let Some(extra) = (self.width..self.records.len()).find(|&at| !self.records.cell(at).is_empty()) else {
            return Ok(());
        };
        let message =
            self.placed(format_args!("cell {} is beyond the {} columns of the header", extra + 1, self.width));
        let delimiter = match self.records.delimiter() {
            b',' => "a comma".to_owned(),
            b'\t' => "a tab".to_owned(),
            SPACES => "a space".to_owned(),
            other => format!("`{}`", char::from(other)),
        };
        let help = format!(
            "a number or a text with {delimiter} in it needs quotes, and a column of row names needs a heading"
        );
        Err(Fault::Invalid { message, help: Some(help) })
    }

    /// Refuses the present record if a quote in it has swallowed what would be another row.
    pub(super) fn check_quotes(&self) -> Result<(), Fault> {
        let Some(lines) = self.records.lines_since(self.start) else { return Ok(()) };
        let is_row = |cells: &Vec<&[u8]>| {
            self.columns
                .iter()
                .all(|column| cells.get(column.position).is_some_and(|cell| column.holds.takes(cell.trim_ascii())))
        };
        if self.columns.is_empty() || lines.filter(is_row).nth(1).is_none() {
            return Ok(());
        }
        let message = self.placed("a quote is opened here, and what it encloses reads like further rows");
        Err(Fault::Invalid { message, help: Some("a cell that is a quotation mark is written `\"\"\"\"`".into()) })
    }
}
