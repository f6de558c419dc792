//! Cutting a byte stream into lines, without reading further than is needed.

use std::io::{self, Read};

/// The most bytes that one line may have.
pub(crate) const MAX_LINE: usize = 64 << 20;
/// How much one read asks for at first, so that a short input touches few pages of memory.
const FIRST_READ: usize = 8 << 10;
/// How much it asks for once the input has proved long, which is what a pipe holds.
const READ: usize = 64 << 10;
/// How many reads prove that.
const SHORT_READS: u64 = 16;

/// Lines that follow each other in the input.
#[derive(Default)]
pub(super) struct Chunk {
    /// The number of the first, counted from one.
    pub(super) first: u64,
    /// The lines, each ended by a line feed.
    pub(super) text: Vec<u8>,
    /// Whether `text` is only the start of one line that is too long.
    pub(super) overlong: bool,
}

/// A reader of whole lines.
pub(super) struct Lines<R> {
    input: R,
    buffer: Vec<u8>,
    /// The bytes of `buffer` that have been read and not handed out.
    start: usize,
    end: usize,
    count: u64,
    reads: u64,
    finished: bool,
    max_line: usize,
}

impl<R: Read> Lines<R> {
    pub(super) fn new(input: R, max_line: usize) -> Self {
        Self { input, buffer: vec![0; FIRST_READ], start: 0, end: 0, count: 0, reads: 0, finished: false, max_line }
    }

    /// Puts up to `most` lines in `chunk` and returns how many: none only at the end of the input.
    /// It waits for the first line alone, so that a program can ask one question at a time.
    pub(super) fn take(&mut self, most: usize, chunk: &mut Chunk) -> io::Result<usize> {
        chunk.text.clear();
        chunk.first = self.count + 1;
        chunk.overlong = false;
        loop {
            let ready = &self.buffer[self.start..self.end];
            let ends = memchr::memchr_iter(b'\n', ready).take(if chunk.overlong { 1 } else { most });
            let mut lines = 0;
            // With no line feed in sight, all that is ready belongs to one unfinished line.
            let mut length = ready.len();
            for end in ends {
                lines += 1;
                length = end + 1;
            }
            if !chunk.overlong {
                let rest_of_line = memchr::memchr(b'\n', ready).unwrap_or(ready.len());
                if chunk.text.len() + rest_of_line > self.max_line {
                    // From here on the line is skipped up to its end, and its start stands for it.
                    chunk.overlong = true;
                    continue;
                }
                chunk.text.extend_from_slice(&ready[..length]);
            }
            self.start += length;
            if lines == 0 && self.refill()? {
                continue;
            }
            // The last line of the input may lack its line feed.
            let unended = lines == 0 && (chunk.overlong || !chunk.text.is_empty());
            if unended || chunk.overlong {
                chunk.text.push(b'\n');
            }
            let lines = lines + usize::from(unended);
            self.count += lines as u64;
            return Ok(lines);
        }
    }

    /// Reads once into the emptied buffer, and says whether anything came.
    fn refill(&mut self) -> io::Result<bool> {
        self.start = 0;
        self.end = 0;
        self.reads += 1;
        if self.reads > SHORT_READS {
            self.buffer.resize(READ, 0);
        }
        while self.end == 0 && !self.finished {
            match self.input.read(&mut self.buffer) {
                Ok(count) => {
                    self.end = count;
                    self.finished = count == 0;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self.end > 0)
    }
}
