//! Records of a stream, in bounded memory, with their line numbers and a way to go back.

use std::io::{self, Read};

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

use super::words::looks_numeric;

/// The most bytes in one record, and between a [`Bookmark`] and the present.
pub(super) const MOST_BYTES: usize = 16 << 20;
const CHUNK: usize = 64 << 10;
/// As a delimiter, this stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';

/// A point to which [`Records`] can go back.
#[derive(Clone, Copy)]
pub(super) struct Bookmark {
    offset: usize,
    lines: u64,
}

pub(super) struct Records<'a> {
    input: Box<dyn Read + Send + 'a>,
    /// What has arrived, from the start of the present record or from the bookmark.
    buffer: Vec<u8>,
    offset: usize,
    /// How many lines have been passed.
    lines: u64,
    delimiter: u8,
    parser: Reader,
    /// The line on which the present record starts.
    pub(super) line: u64,
    /// The cells of the present record, without their quotes, end to end.
    text: Vec<u8>,
    /// Where each of them ends. Only the first `count` are in use.
    ends: Vec<usize>,
    count: usize,
    /// The present line with one space between its cells, where [`SPACES`] part them.
    squeezed: Vec<u8>,
}

/// Copies `line` without the blanks at its ends, and with one space for each run of them outside quotes.
fn squeeze(line: &[u8], mut is_quoted: bool, squeezed: &mut Vec<u8>) {
    squeezed.clear();
    for &byte in line.trim_ascii() {
        is_quoted ^= byte == b'"';
        if is_quoted || !byte.is_ascii_whitespace() {
            squeezed.push(byte);
        } else if squeezed.last() != Some(&SPACES) {
            squeezed.push(SPACES);
        }
    }
}

fn invalid(message: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

impl<'a> Records<'a> {
    pub(super) fn new(input: Box<dyn Read + Send + 'a>) -> Self {
        Self {
            input,
            buffer: Vec::new(),
            offset: 0,
            lines: 0,
            delimiter: b',',
            parser: Reader::new(),
            line: 0,
            text: vec![0; 256],
            ends: vec![0; 16],
            count: 0,
            squeezed: Vec::new(),
        }
    }

    pub(super) fn delimiter(&self) -> u8 {
        self.delimiter
    }

    pub(super) fn split_at(&mut self, delimiter: u8) {
        if self.delimiter != delimiter {
            self.delimiter = delimiter;
            self.parser = ReaderBuilder::new().delimiter(delimiter).build();
        }
    }

    /// The present point. It is valid until [`forget`](Self::forget).
    pub(super) fn bookmark(&self) -> Bookmark {
        Bookmark { offset: self.offset, lines: self.lines }
    }

    pub(super) fn return_to(&mut self, bookmark: Bookmark) {
        self.offset = bookmark.offset;
        self.lines = bookmark.lines;
    }

    /// How many bytes are kept for going back.
    pub(super) fn held(&self) -> usize {
        self.offset
    }

    /// Reads more, and says whether there was any.
    fn fill(&mut self) -> io::Result<bool> {
        let had = self.buffer.len();
        self.buffer.resize(had + CHUNK, 0);
        let count = loop {
            match self.input.read(&mut self.buffer[had..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                other => break other,
            }
        };
        self.buffer.truncate(had + count.as_ref().map_or(0, |count| *count));
        Ok(count? > 0)
    }

    /// Passes one line, which LF, CRLF or CR ends, and gives its bytes in the buffer.
    pub(super) fn next_line(&mut self) -> io::Result<Option<std::ops::Range<usize>>> {
        let mut from = self.offset;
        let (end, ending) = loop {
            let found = memchr::memchr2(b'\n', b'\r', &self.buffer[from..]).map(|at| from + at);
            match found.map(|at| (at, self.buffer[at], self.buffer.get(at + 1))) {
                Some((at, b'\r', Some(b'\n'))) => break (at, 2),
                Some((at, b'\n', _) | (at, _, Some(_))) => break (at, 1),
                // A CR at the end of the buffer may be half of a CRLF, so it is looked at again.
                _ => from = found.unwrap_or(self.buffer.len()),
            }
            if from - self.offset > MOST_BYTES {
                return Err(invalid("a row may have at most 16 MiB"));
            }
            if !self.fill()? {
                break (from, usize::from(found.is_some()));
            }
        };
        let start = std::mem::replace(&mut self.offset, end + ending);
        self.lines += u64::from(self.offset > start);
        Ok((self.offset > start).then_some(start..end))
    }

    /// Forgets what is behind.
    pub(super) fn forget(&mut self) {
        if self.offset >= CHUNK {
            self.buffer.drain(..std::mem::take(&mut self.offset));
        }
    }

    /// Reads the next record, and says whether there was one. A blank line is a record with no cells.
    pub(super) fn next(&mut self) -> io::Result<bool> {
        self.line = self.lines + 1;
        self.count = 0;
        let Some(mut line) = self.next_line()? else { return Ok(false) };
        if line.is_empty() {
            return Ok(true);
        }
        self.parser.reset();
        let mut written = 0;
        loop {
            // With room for the worst that a line can hold, the parser never stops within one.
            let most = line.len() + 2;
            if self.text.len() < written + most || self.ends.len() < self.count + most {
                self.text.resize(self.text.len().max(written + most), 0);
                self.ends.resize(self.ends.len().max(self.count + most), 0);
            }
            let mut content = &self.buffer[line];
            if self.delimiter == SPACES {
                let continues_a_quote = self.lines > self.line;
                squeeze(content, continues_a_quote, &mut self.squeezed);
                content = &self.squeezed;
                if content.is_empty() && !continues_a_quote {
                    return Ok(true);
                }
            }
            // To the parser, no bytes at all are the end of the input.
            for bytes in [content, b"\n"].into_iter().filter(|bytes| !bytes.is_empty()) {
                let (result, _, wrote, ended) =
                    self.parser.read_record(bytes, &mut self.text[written..], &mut self.ends[self.count..]);
                written += wrote;
                self.count += ended;
                if result == ReadRecordResult::Record {
                    return Ok(true);
                }
            }
            let more = self.next_line()?.filter(|_| written <= MOST_BYTES);
            line = more.ok_or_else(|| invalid("a quote is opened here and not closed"))?;
        }
    }

    /// The lines since `start`, each cut at every delimiter whatever the quotes say; none if there is only one.
    pub(super) fn lines_since(&self, start: Bookmark) -> Option<impl Iterator<Item = Vec<&[u8]>>> {
        (self.lines > start.lines + 1).then(|| {
            let lines = self.buffer[start.offset..self.offset].split(|byte| matches!(byte, b'\n' | b'\r'));
            let is_cell = |cell: &&[u8]| self.delimiter != SPACES || !cell.is_empty();
            lines.map(move |line| line.split(|&byte| byte == self.delimiter).filter(is_cell).collect())
        })
    }

    /// The bytes since `start`, as they were written, without the blanks at their end.
    pub(super) fn written_since(&self, start: Bookmark) -> &[u8] {
        self.buffer[start.offset..self.offset].trim_ascii_end()
    }

    /// Every cell as [text](Self::text).
    pub(super) fn texts(&self) -> Vec<String> {
        (0..self.count).map(|column| self.text(column)).collect()
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// Whether any cell starts as a number does.
    pub(super) fn has_number(&self) -> bool {
        (0..self.count).any(|at| looks_numeric(self.cell(at)))
    }

    /// A cell without its padding. One past the end of the record is empty.
    #[inline]
    pub(super) fn cell(&self, column: usize) -> &[u8] {
        if column >= self.count {
            return &[];
        }
        self.text[column.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[column]].trim_ascii()
    }

    /// A cell as text, without padding of any kind. What is not UTF-8 is taken for Latin-1.
    pub(super) fn text(&self, column: usize) -> String {
        let bytes = self.cell(column);
        let text =
            str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned);
        text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\u{feff}' | '\u{200b}')).to_owned()
    }
}
