//! Users' text within a line of ours.

use std::fmt::{self, Display, Formatter, Write};

/// Whether `character` can steer a terminal, start a line or reorder one.
pub fn is_steering(character: char) -> bool {
    let is_bidirectional = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || is_bidirectional || matches!(character, '\u{2028}' | '\u{2029}')
}

/// Shows a value with each [steering](is_steering) character spelt out, as it is in a string of JSON or TOML.
#[derive(Debug, Clone, Copy)]
pub struct OneLine<T>(pub T);

impl<T: Display> Display for OneLine<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if f.alternate() { write!(Escaping(f), "{:#}", self.0) } else { write!(Escaping(f), "{}", self.0) }
    }
}

/// Passes text on with its steering characters spelt out.
struct Escaping<'a, 'f>(&'a mut Formatter<'f>);

impl Write for Escaping<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let f = &mut *self.0;
        // Nearly all text is printable ASCII, and is written in one piece.
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            return f.write_str(text);
        }
        text.chars().try_for_each(|character| match character {
            '\n' => f.write_str("\\n"),
            '\r' => f.write_str("\\r"),
            '\t' => f.write_str("\\t"),
            _ if is_steering(character) => write!(f, "\\u{:04x}", u32::from(character)),
            _ => f.write_char(character),
        })
    }
}
