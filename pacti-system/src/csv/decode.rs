//! Reading a stream as UTF-8, whichever byte-order mark it starts with, and whether or not it is in gzip.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::read::MultiGzDecoder;

use crate::{ByteOrder, Encoding};

/// `input` unpacked if it is in gzip, without its byte-order mark, and as UTF-8 if it is UTF-16. Jobs, logs and
/// tables are read through this.
pub fn decode_stream<'a>(mut input: impl Read + Send + 'a) -> io::Result<Box<dyn Read + Send + 'a>> {
    let head = head_of(&mut input)?;
    if !head.starts_with(&[0x1F, 0x8B]) {
        return decode_text(head, input);
    }
    decode_gzip(head, input)
}

/// Kept apart because the decoder takes some 40 KiB of stack, which plain text would pay for in page faults.
#[inline(never)]
fn decode_gzip<'a>(head: Vec<u8>, input: impl Read + Send + 'a) -> io::Result<Box<dyn Read + Send + 'a>> {
    let mut unpacked = Gzip(MultiGzDecoder::new(Cursor::new(head).chain(input)));
    decode_text(head_of(&mut unpacked)?, unpacked)
}

/// Takes the first bytes, which tell the format.
fn head_of(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(3);
    input.take(3).read_to_end(&mut head)?;
    Ok(head)
}

/// What a file that starts with `head` is, if it is of a kind that is often given in place of text.
fn binary_format(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [0x1F, 0x8B, ..] => "packed with gzip twice",
        b"PK\x03" => "a zip archive or a workbook",
        b"\xD0\xCF\x11" => "an Excel workbook",
        b"BZh" => "packed with bzip2",
        b"\xFD7z" => "packed with xz",
        b"\x28\xB5\x2F" => "packed with zstd",
        b"\x93NU" => "a binary NumPy array",
        _ => return None,
    })
}

/// Unpacks gzip, with errors that blame the packing and not the text.
struct Gzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                io::Error::other(format!("the gzip data is damaged or cut short: {error}"))
            }
            _ => error,
        })
    }
}

/// The text that is `head` and then `input`.
fn decode_text<'a>(mut head: Vec<u8>, input: impl Read + Send + 'a) -> io::Result<Box<dyn Read + Send + 'a>> {
    if let Some(format) = binary_format(&head) {
        let message = format!("it is {format}; only text is read, plain or in gzip");
        return Err(io::Error::new(io::ErrorKind::InvalidData, message));
    }
    let Encoding { mark_length, utf16 } = Encoding::detect(&head);
    let input = Cursor::new(head.split_off(mark_length)).chain(input);
    Ok(match utf16 {
        None => Box::new(input),
        Some(unit) => {
            Box::new(Utf16 { input: BufReader::new(input), unit, held: Vec::new(), ready: Cursor::default() })
        }
    })
}

struct Utf16<R> {
    input: R,
    unit: ByteOrder,
    /// The bytes of a character that has not all arrived.
    held: Vec<u8>,
    /// UTF-8 that has been decoded and not yet read.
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
            // The first half of a surrogate pair waits for its second.
            units.pop_if(|last| (0xD800..0xDC00).contains(last));
            self.held.drain(..2 * units.len());
            let mut text = Vec::with_capacity(units.len());
            for decoded in char::decode_utf16(units) {
                match decoded {
                    Ok(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                    Err(_) => text.push(BROKEN),
                }
            }
            // The input ended in the middle of a character.
            if count == 0 {
                self.held.clear();
                text.push(BROKEN);
            }
            self.ready = Cursor::new(text);
        }
        self.ready.read(out)
    }
}
