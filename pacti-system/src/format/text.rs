//! Bytes as people save them, to clean text.

use crate::{ByteOrder, Encoding, Error, ErrorKind};

/// The text of a file in UTF-8 or UTF-16, with or without a byte-order mark, its lines ended by `\n`.
///
/// Bytes that are neither are refused with their line, since a guess could change a name.
pub(crate) fn decode_text(bytes: &[u8]) -> Result<String, Error> {
    if matches!(bytes, [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..]) {
        return Err(refusal("this is UTF-32"));
    }
    let text = match Encoding::detect(bytes).utf16 {
        Some(order) => utf16(bytes, order)?,
        None => utf8(bytes)?,
    };
    Ok(clean(text))
}

/// `text` without a byte-order mark or the end-of-file mark of DOS, and with one kind of line ending.
pub(crate) fn clean(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    text.truncate(text.trim_end_matches('\u{1A}').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn utf8(bytes: &[u8]) -> Result<String, Error> {
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
        refusal(&format!("the byte {:#04X} in line {line} is not UTF-8", rest[0]))
    })
}

fn utf16(bytes: &[u8], order: ByteOrder) -> Result<String, Error> {
    let (pairs, odd) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(order)).collect();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| refusal("this starts as UTF-16, but is cut short or damaged"))
}

fn refusal(cause: &str) -> Error {
    Error::new(ErrorKind::Invalid, format!("{cause}; save the file as UTF-8"), None)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::sample::select;
    use proptest::test_runner::TestRunner;

    use super::decode_text;

    #[test]
    fn bytes_that_are_no_text_are_refused() {
        assert!(decode_text(b"a\n\xB5m").unwrap_err().message().contains("0xB5 in line 2"));
        assert!(decode_text(b"\xFF\xFEa\0b").unwrap_err().message().contains("UTF-16"));
        assert!(decode_text(b"\xFF\xFE\0\0a\0\0\0").unwrap_err().message().contains("UTF-32"));
    }

    #[test]
    fn decoded_bytes_are_clean() {
        let bytes = vec(select(&[0u8, b'a', b'\r', b'\n', 0xFF, 0xFE, 0xEF, 0xBB, 0xBF, 0xD8, 0xDC][..]), 0..8);
        let is_clean = |bytes: Vec<u8>| {
            assert!(!decode_text(&bytes).is_ok_and(|text| text.contains('\r') || text.starts_with('\u{FEFF}')));
            Ok(())
        };
        TestRunner::deterministic().run(&bytes, is_clean).unwrap();
    }
}
