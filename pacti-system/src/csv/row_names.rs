//! Names of rows that have no heading, as pandas and R print them.

use super::header::Header;
use super::records::{Records, SPACES};
use super::words::looks_numeric;

/// The column at which each word of `line` ends. A unit in brackets is part of the word before it.
fn word_ends(line: &[u8]) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut column = 0;
    for word in String::from_utf8_lossy(line).split(' ') {
        column += word.chars().count();
        if word.starts_with(['(', '[']) {
            ends.pop();
        }
        if !word.is_empty() {
            ends.push(column);
        }
        column += 1;
    }
    ends
}

/// How many words of `row` lie under the blank at the start of `header`.
fn words_in_margin(header: &Header, row: &[u8]) -> usize {
    let margin = header.written.iter().take_while(|&&byte| byte == b' ').count();
    let is_printed = header.delimiter == SPACES;
    word_ends(row).into_iter().take_while(|&end| is_printed && end <= margin).count()
}

/// How many words name `row`, if they lie in the margin and the next one ends where the first heading does.
pub(super) fn aligned_name(header: &Header, row: &[u8]) -> Option<usize> {
    let count = words_in_margin(header, row);
    (count > 0 && word_ends(row).get(count) == word_ends(&header.written).first()).then_some(count)
}

/// Whether each word of `row` after the `count` of its name ends under its heading, so that only last cells are blank.
pub(super) fn lacks_only_last_cells(header: &Header, row: &[u8], count: usize) -> bool {
    aligned_name(header, row) == Some(count) && word_ends(&header.written).starts_with(&word_ends(row)[count..])
}

/// Whether `line` lies wholly in the margin, as the name of an index of pandas does.
pub(super) fn is_index_heading(header: &Header, line: &[u8]) -> bool {
    let count = words_in_margin(header, line);
    count > 0 && count == word_ends(line).len() && !looks_numeric(line.trim_ascii_start())
}

/// How many cells name the present record, which is the first row under `header` and is written as `row`.
/// The wanted columns are at `positions` of the header.
pub(super) fn cells_of_name(header: &Header, records: &Records, row: &[u8], positions: &[usize]) -> usize {
    if let Some(count) = aligned_name(header, row) {
        return count;
    }
    if records.len() != header.headings.len() + 1 {
        return 0;
    }
    let is_indented = records.delimiter() == SPACES
        && header.written.starts_with(b" ")
        && !row.starts_with(b" ")
        && (header.written.len() == row.len() || records.cell(0).iter().all(u8::is_ascii_digit));
    usize::from(is_indented || is_quoted_as_by_r(header, records, row, positions))
}

/// R quotes the headings and the names of rows, but no number.
fn is_quoted_as_by_r(header: &Header, records: &Records, row: &[u8], positions: &[usize]) -> bool {
    if !header.written.starts_with(b"\"") || !row.starts_with(b"\"") {
        return false;
    }
    let name = records.cell(0);
    let after_name = row.get(name.len() + 2..).unwrap_or_default();
    let is_quoted_number =
        |cell: &[u8]| looks_numeric(cell) && memchr::memmem::find(after_name, &[b"\"", cell, b"\""].concat()).is_some();
    let has_quoted_number = positions.iter().any(|position| is_quoted_number(records.cell(position + 1)));
    // A time or a date is as likely to belong to the first heading.
    let is_time = looks_numeric(name) && name.iter().any(|byte| b":-/".contains(byte));
    let ends_in_delimiter = records.cell(records.len() - 1).is_empty() && row.last() == Some(&records.delimiter());
    !(has_quoted_number || is_time || ends_in_delimiter)
}
