//! Finding the line that names the columns, and how cells are parted.

use std::cmp::Reverse;
use std::io;

use rustc_hash::FxHashSet;

use super::names::{Names, Wanted};
use super::records::{Bookmark, MOST_BYTES, Records, SPACES};
use super::row_names::aligned_name;
use super::words::{is_unit, looks_numeric};

/// How many lines are searched for the header.
const PREAMBLE: usize = 200;
/// How many lines under a header are searched for a row that shows how cells are parted.
const SAMPLE: usize = 20;
/// Of two that name as many variables, the earlier is taken.
const DELIMITERS: [u8; 5] = [b',', b';', b'\t', b'|', SPACES];
/// What NumPy, Octave and others put before a header.
const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];

/// A line that could be the header, split in one way.
#[derive(Default)]
pub(super) struct Header {
    pub(super) headings: Vec<String>,
    /// The name that each heading stands for, or else the heading.
    pub(super) names: Vec<String>,
    /// The line, as it was written.
    pub(super) written: Vec<u8>,
    pub(super) is_comment: bool,
    /// What parts the headings. NumPy writes them as it is given them, so the rows may have another.
    pub(super) delimiter: u8,
}

impl Header {
    fn count_words(&self) -> usize {
        self.headings.iter().filter(|heading| !heading.is_empty() && !looks_numeric(heading.as_bytes())).count()
    }

    fn folded_names(&self) -> FxHashSet<String> {
        self.names.iter().map(|name| name.to_lowercase()).collect()
    }
}

/// A header, and its place.
struct Candidate {
    start: Bookmark,
    /// What parts the cells of the rows under it.
    of_rows: u8,
    header: Header,
}

/// Orders lines that name every variable: any line beats a comment, and then the fewer loose matches the better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Closeness {
    is_uncommented: bool,
    loose_matches: Reverse<usize>,
}

const CLOSEST: Closeness = Closeness { is_uncommented: true, loose_matches: Reverse(0) };

/// How many of the wanted names a header has. The required ones count first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Named {
    required: usize,
    optional: usize,
}

/// Orders lines as headers: by what they name, and then by how many cells they have.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    named: Named,
    width: usize,
}

impl Names {
    /// The present record of `records`, which started at `start`, as a header.
    pub(super) fn header(&self, records: &Records, start: Bookmark) -> Header {
        let delimiter = records.delimiter();
        let mut headings = records.texts();
        let first = headings.first().filter(|first| !self.is_chosen(first));
        let uncommented = first.and_then(|first| COMMENT_MARKS.iter().find_map(|mark| first.strip_prefix(mark)));
        let is_comment = uncommented.is_some();
        match uncommented.map(|rest| rest.trim_start().to_owned()) {
            Some(rest) if !rest.is_empty() => headings[0] = rest,
            Some(_) if delimiter == SPACES => drop(headings.remove(0)),
            _ => {}
        }
        if delimiter == SPACES {
            headings = with_units_joined(headings);
        }
        let written = records.written_since(start).to_vec();
        Header { names: self.resolve(&headings), headings, written, is_comment, delimiter }
    }

    fn count(&self, header: &Header) -> Named {
        let distinct: FxHashSet<&String> = header.names.iter().collect();
        let found: Vec<&Wanted> = distinct.into_iter().filter_map(|name| self.wanted(name)).collect();
        let required = found.iter().filter(|wanted| wanted.is_required).count();
        Named { required, optional: found.len() - required }
    }

    /// For each wanted column of `header`, its heading and whether that is the very name, or the one chosen for it.
    fn matches<'h>(&self, header: &'h Header) -> impl Iterator<Item = (&'h str, bool)> {
        let wanted = header.headings.iter().zip(&header.names).filter(|(_, name)| self.wanted(name).is_some());
        wanted.map(|(heading, name)| (heading.as_str(), heading == name || self.is_chosen(heading)))
    }

    /// Whether `header` names every required variable, and not just as the unit `V` spells `v`.
    pub(super) fn is_complete(&self, header: &Header) -> bool {
        self.required().all(|name| header.names.contains(name))
            && self.matches(header).any(|(heading, is_exact)| is_exact || !is_unit(heading))
    }

    fn closeness(&self, header: &Header) -> Closeness {
        let loose = self.matches(header).filter(|(_, is_exact)| !is_exact);
        Closeness { is_uncommented: !header.is_comment, loose_matches: Reverse(loose.count()) }
    }

    /// `found`, or a closer header between it and the data. Remarks and an instrument's settings name variables too.
    fn closest(&self, records: &mut Records, mut found: Candidate) -> io::Result<Candidate> {
        let mut lines_with_numbers = 0;
        read_at(records, found.start, found.header.delimiter)?;
        for _ in 0..PREAMBLE {
            let start = records.bookmark();
            let is_settled = self.closeness(&found.header) == CLOSEST || lines_with_numbers == SAMPLE;
            if is_settled || records.held() > MOST_BYTES || !read_at(records, start, found.of_rows)? {
                break;
            }
            if looks_numeric(records.cell(0)) {
                break;
            }
            let is_comment = records.cell(0).starts_with(b"#");
            lines_with_numbers += usize::from(records.has_number() && !is_comment);
            let is_closer =
                |header: &Header| self.is_complete(header) && self.closeness(header) > self.closeness(&found.header);
            if let Some(header) = self.best_split(records, start)?.filter(is_closer) {
                // The same columns again, under rows with labels, are those of a second log.
                if lines_with_numbers > 0 && header.folded_names() == found.header.folded_names() {
                    break;
                }
                let of_rows = self.delimiter_of_rows(records, start, &header)?;
                if of_rows.is_some() || header.delimiter != SPACES {
                    found = Candidate { start, of_rows: of_rows.unwrap_or(header.delimiter), header };
                }
            }
            records.return_to(start);
            records.next_line()?;
        }
        Ok(found)
    }

    /// The line at `start` as a header, split in the way that names the most.
    fn best_split(&self, records: &mut Records, start: Bookmark) -> io::Result<Option<Header>> {
        let mut best = None;
        let mut best_score = Score::default();
        for delimiter in DELIMITERS {
            if !read_at(records, start, delimiter)? {
                continue;
            }
            let header = self.header(records, start);
            // Any sentence has many spaces, so the number of cells does not speak for them.
            let width = if delimiter == SPACES { 0 } else { header.headings.len() };
            let score = Score { named: self.count(&header), width };
            if score > best_score {
                best_score = score;
                best = Some(header);
            }
        }
        Ok(best)
    }

    /// Finds the header. It leaves `records` on that line, and set to split the rows under it.
    pub(super) fn find_header(&self, records: &mut Records) -> io::Result<Option<Header>> {
        let all_required = self.required().count();
        let mut best = None;
        let mut best_score = Score::default();
        for _ in 0..PREAMBLE {
            let start = records.bookmark();
            if let Some(header) = self.best_split(records, start)? {
                let named = self.count(&header);
                let of_rows = self.delimiter_of_rows(records, start, &header)?;
                let score = match of_rows {
                    // With no rows to match, words between spaces are more likely a title.
                    None if header.delimiter == SPACES => {
                        Score { named: Named { required: 0, optional: named.required + named.optional }, width: 0 }
                    }
                    None if self.is_of_table() && header.is_comment => Score { named, width: 0 },
                    // A title may be padded with empty cells, and a row is as wide as the header, but has numbers.
                    _ if self.is_of_table() => Score { named, width: header.count_words() },
                    _ => Score { named, width: header.headings.len() },
                };
                if score > best_score {
                    best_score = score;
                    best = Some(Candidate { start, of_rows: of_rows.unwrap_or(header.delimiter), header });
                }
            }
            records.return_to(start);
            let is_by_shape = self.is_of_table() && all_required == 0;
            let is_found = best.is_some() && best_score.named.required == all_required && !is_by_shape;
            if is_found || records.next_line()?.is_none() || records.held() > MOST_BYTES {
                break;
            }
        }
        let Some(best) = best else { return Ok(None) };
        let Candidate { start, of_rows, header } = self.closest(records, best)?;
        read_at(records, start, header.delimiter)?;
        // With one column, a comma can only be part of a number.
        records.split_at(if header.headings.len() == 1 { b'\t' } else { of_rows });
        Ok(Some(header))
    }

    /// What parts the cells of the first row under `header`, where the header leaves that in doubt and the row fits it.
    fn delimiter_of_rows(&self, records: &mut Records, start: Bookmark, header: &Header) -> io::Result<Option<u8>> {
        let named = self.count(header);
        if named == Named::default() || !(header.is_comment || header.delimiter == SPACES) {
            return Ok(None);
        }
        let width = header.headings.len();
        read_at(records, start, header.delimiter)?;
        for _ in 0..SAMPLE {
            let row = records.bookmark();
            // A line that names as much is a rival header, and not a row.
            if self.best_split(records, row)?.is_some_and(|other| self.count(&other) >= named)
                || !read_at(records, row, header.delimiter)?
            {
                break;
            }
            if records.cell(0).starts_with(b"#") || !records.has_number() {
                continue;
            }
            if aligned_name(header, records.written_since(row)).is_some() {
                return Ok(Some(SPACES));
            }
            // One cell more may be the name of the row.
            if (width..=width + 1).contains(&records.len()) && !records.cell(0).ends_with(b",") {
                return Ok(Some(header.delimiter));
            }
            // Where semicolons part the headings, a comma is a decimal mark.
            let others = DELIMITERS.into_iter().filter(|&other| (header.delimiter, other) != (b';', b','));
            for other in others.filter(|_| header.is_comment) {
                if read_at(records, row, other)? && records.len() == width {
                    return Ok(Some(other));
                }
            }
            break;
        }
        Ok(None)
    }
}

/// Reads the record at `start`, and says whether there is one. A title may have a quote that is never closed.
fn read_at(records: &mut Records, start: Bookmark, delimiter: u8) -> io::Result<bool> {
    records.return_to(start);
    records.split_at(delimiter);
    match records.next() {
        Err(error) if error.kind() == io::ErrorKind::InvalidData => Ok(false),
        other => other,
    }
}

/// Makes one heading of `Vin` and `(V)`.
fn with_units_joined(words: Vec<String>) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    for word in words {
        match headings.last_mut() {
            Some(last) if word.starts_with(['(', '[']) => last.extend([" ", &word]),
            _ => headings.push(word),
        }
    }
    headings
}
