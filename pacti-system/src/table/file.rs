//! A table from a file in CSV, which is read as a log is.

use std::io::Read;
use std::path::Path;

use pacti_core::Budget;
use pacti_core::units::Units;
use rustc_hash::FxHashSet;

use super::{Cell, Column, Table, check_size};
use crate::csv::{self, Datum, Fault, Layout, Names, Rows, SkipReason, decode_stream, quoted};
use crate::limits::FILE_BYTES;
use crate::place::Text;
use crate::{Design, Error, ErrorKind, Note};

impl Design {
    /// The table `name` in `bytes`, which are the file at `path` that the text `written` asks for.
    /// How the file was read goes to the notes, where that is not plain.
    pub(crate) fn read_table(
        &mut self,
        name: Text,
        written: &Text,
        path: &Path,
        bytes: &[u8],
        units: &Units,
    ) -> Result<Table, Error> {
        let shown = path.display().to_string();
        let refusal = |fault| Error::invalid(written, in_words(fault));
        let text = unpacked(bytes, &shown, written)?;
        let used = self.columns_used(&name, path);
        let names = Names::of_table(used.iter().copied(), units);
        let is_by_shape = used.is_empty();
        let mut rows = Rows::open(&text[..], &shown, names, Layout::default(), Budget::default()).map_err(refusal)?;

        let mut cells = vec![Vec::new(); rows.columns().len()];
        let mut lines = Vec::new();
        let mut notes = Vec::new();
        while rows.next_row().map_err(refusal)? {
            lines.push(rows.line());
            check_size(&name, lines.len(), lines.len() * cells.len())?;
            for (column, cells) in cells.iter_mut().enumerate() {
                cells.push(cell(&mut rows, column));
            }
            let first = cells.first().and_then(|cells| cells.last());
            if notes.is_empty() && first.is_some_and(|first| is_like_comment(&first.text)) {
                notes.push(format!("line {} starts with `#` but has every cell, so it is a row", rows.line()));
            }
        }
        if lines.is_empty() {
            return Err(Error::invalid(written, format!("{shown} has no rows under its header")));
        }

        notes.extend_from_slice(rows.notes());
        // With no column to look for, the header is a guess, and a wrong one would change the count.
        let guessed = rows.skipped().iter().filter(|skipped| is_by_shape && skipped.reason == SkipReason::Preamble);
        notes.extend(guessed.map(ToString::to_string));
        self.notes.extend(notes.iter().map(|note| Note::new(format!("in {shown}: {note}"), written.place.clone())));

        let headings = headings_of(rows.columns());
        let columns = headings.into_iter().zip(cells).map(|(heading, cells)| Column { heading, cells }).collect();
        Ok(Table { source: Some((path.to_owned(), lines)), ..Table::new(name, columns)? })
    }

    /// The words that follow `table` and a dot in the design's files. The header is the line that has most of them.
    fn columns_used(&self, table: &Text, path: &Path) -> FxHashSet<&str> {
        let is_in_word = |c: char| c == '_' || c.is_alphanumeric();
        let prefix = format!("{table}.");
        // A table's file is often named after it, as `loads.csv` is.
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let mut used = FxHashSet::default();
        let lines = self.files.iter().flat_map(|file| file.text.lines());
        for line in lines.filter(|line| !line.trim_start().starts_with('#')) {
            for (start, _) in line.match_indices(&prefix) {
                if !line[..start].ends_with(is_in_word) && !line[start..].starts_with(&*file_name) {
                    used.extend(line[start + prefix.len()..].split(|c| !is_in_word(c)).next());
                }
            }
        }
        used.remove("");
        used
    }
}

/// The text in `bytes`, which gzip could make far larger than a file may be.
fn unpacked(bytes: &[u8], shown: &str, written: &Text) -> Result<Vec<u8>, Error> {
    let mut text = Vec::new();
    let read = decode_stream(bytes).and_then(|input| input.take(FILE_BYTES as u64 + 1).read_to_end(&mut text));
    if read.map_err(|error| Error::invalid(written, format!("cannot read {shown}: {error}")))? > FILE_BYTES {
        let message = format!("{shown} is too large: a table may have at most {} MiB of text", FILE_BYTES >> 20);
        return Err(Error::at(ErrorKind::Limit, written, message));
    }
    Ok(text)
}

/// Whether `cell` may be the start of a row that was meant to be left out. `#2` is a label, and `#N/A` a missing value.
fn is_like_comment(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphabetic) && rest != "N/A")
}

/// What the present row has in `column`.
fn cell(rows: &mut Rows, column: usize) -> Cell {
    let text = rows.text(column);
    // A label such as `1.10` is no number, and says nothing of the file's decimal mark.
    if rows.columns()[column].heading.eq_ignore_ascii_case(super::LABELS) {
        return Cell::new(&text);
    }
    let place = |rows: &Rows| format!("in {}:{}", rows.name(), rows.line());
    let doubt = match rows.datum(column) {
        Ok(Datum::Short(number)) => return Cell::new(&number.exact().to_string()),
        Ok(Datum::Long(number)) => return Cell::new(&number.to_string()),
        Ok(Datum::Measured(measured)) => return Cell::new(&format!("{}{}", measured.0, measured.1)),
        Ok(Datum::Truth(_) | Datum::Text(_)) if Cell::new(&text).split().is_none() => return Cell::new(&text),
        Ok(Datum::Truth(_) | Datum::Text(_)) => {
            format!("{}: `{}` may be a date, so write it as a decimal", place(rows), quoted(&text))
        }
        Ok(Datum::Misaligned(problem)) => format!("{}: the cell {problem}", place(rows)),
        Err(fault) => in_words(fault),
    };
    // The mark keeps it from being taken for a number when the table is saved and read back.
    Cell { text: format!("? {text}").into(), doubt: Some(doubt.into()) }
}

/// The heading of each column, with the unit from the row of units, and with a count after one that comes again.
fn headings_of(columns: &[csv::Column]) -> Vec<Text> {
    let mut seen = FxHashSet::default();
    let heading = |(position, column): (usize, &csv::Column)| {
        let mut heading = match &column.unit {
            Some(unit) if !column.is_unit_in_heading => format!("{} [{unit}]", column.heading),
            _ => column.heading.clone(),
        };
        // Both then have one name before the brackets, so that name is refused where it is used.
        if !seen.insert(heading.clone()) {
            heading += &format!(" (column {})", position + 1);
        }
        Text::new(heading)
    };
    columns.iter().enumerate().map(heading).collect()
}

fn in_words(fault: Fault) -> String {
    match fault {
        Fault::Invalid { message, help: None } => message,
        Fault::Invalid { message, help: Some(help) } => format!("{message}; {help}"),
        Fault::Ambiguous(message) => format!("{message}; write it with a fourth decimal, or with no mark"),
        Fault::Stopped(reason) => reason.to_string(),
    }
}
