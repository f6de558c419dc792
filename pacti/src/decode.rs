//! Reading a stream as UTF-8, whichever byte-order mark it starts with.

use std::io::{self, BufRead, BufReader, Cursor, Read};

/// `input` without its byte-order mark, and as UTF-8 if it is UTF-16. Jobs and logs are read through this.
pub fn decode_stream<'a>(mut input: impl Read + Send + 'a) -> io::Result<Box<dyn Read + Send + 'a>> {
    let mut head = Vec::with_capacity(3);
    input.by_ref().take(3).read_to_end(&mut head)?;
    let (mark, unit): (usize, Option<Unit>) = match head[..] {
        [0xEF, 0xBB, 0xBF] => (3, None),
        [0xFF, 0xFE, ..] => (2, Some(u16::from_le_bytes)),
        [0xFE, 0xFF, ..] => (2, Some(u16::from_be_bytes)),
        [1..0x80, 0, ..] => (0, Some(u16::from_le_bytes)),
        [0, 1..0x80, ..] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    let input = Cursor::new(head.split_off(mark)).chain(input);
    Ok(match unit {
        None => Box::new(input),
        Some(unit) => {
            Box::new(Utf16 { input: BufReader::new(input), unit, held: Vec::new(), ready: Cursor::default() })
        }
    })
}

type Unit = fn([u8; 2]) -> u16;

struct Utf16<R> {
    input: R,
    unit: Unit,
    /// The bytes of a character that has not all arrived.
    held: Vec<u8>,
    ready: Cursor<Vec<u8>>,
}

/// Stands for what is not UTF-16. It is never valid in UTF-8, so the line that has it is refused.
const BROKEN: u8 = 0xFF;

impl<R: BufRead> Read for Utf16<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() {
            let arrived = self.input.fill_buf()?;
            let count = arrived.len();
            if count == 0 && self.held.is_empty() {
                break;
            }
            self.held.extend_from_slice(arrived);
            self.input.consume(count);
            let mut units: Vec<u16> = self.held.chunks_exact(2).map(|pair| (self.unit)([pair[0], pair[1]])).collect();
            units.pop_if(|last| (0xD800..0xDC00).contains(last));
            self.held.drain(..2 * units.len());
            let mut text = Vec::with_capacity(units.len());
            for decoded in char::decode_utf16(units) {
                match decoded {
                    Ok(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                    Err(_) => text.push(BROKEN),
                }
            }
            if count == 0 {
                self.held.clear();
                text.push(BROKEN);
            }
            self.ready = Cursor::new(text);
        }
        self.ready.read(out)
    }
}
