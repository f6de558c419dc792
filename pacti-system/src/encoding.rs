//! Telling UTF-16 from UTF-8, for design files, jobs and logs alike.

/// Makes a code unit of UTF-16 from two bytes, in one of the two byte orders.
pub type ByteOrder = fn([u8; 2]) -> u16;

/// How a text is encoded.
#[derive(Debug, Clone, Copy)]
pub struct Encoding {
    /// The length in bytes of its byte-order mark; zero if it has none.
    pub mark_length: usize,
    /// Its byte order if it is UTF-16, and none if it is UTF-8.
    pub utf16: Option<ByteOrder>,
}

impl Encoding {
    /// The encoding of the text that starts with `head`. Three bytes are enough.
    pub fn detect(head: &[u8]) -> Self {
        match head {
            [0xEF, 0xBB, 0xBF, ..] => Self { mark_length: 3, utf16: None },
            [0xFF, 0xFE, ..] => Self { mark_length: 2, utf16: Some(u16::from_le_bytes) },
            [0xFE, 0xFF, ..] => Self { mark_length: 2, utf16: Some(u16::from_be_bytes) },
            // With no mark, UTF-16 shows by the zero half of its first character, if that is in ASCII.
            [1..=0x7F, 0, ..] => Self { mark_length: 0, utf16: Some(u16::from_le_bytes) },
            [0, 1..=0x7F, ..] => Self { mark_length: 0, utf16: Some(u16::from_be_bytes) },
            _ => Self { mark_length: 0, utf16: None },
        }
    }
}
