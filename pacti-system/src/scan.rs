//! Finding the numbers and names in an expression that cannot be parsed yet.

use pacti_core::syntax::is_name;

/// A number or a name, as it is written.
#[derive(Clone, Copy)]
pub(crate) enum Word<'a> {
    Number(&'a str),
    Name(&'a str),
}

/// The numbers and names in `text`, each with its offset.
pub(crate) fn words(text: &str) -> impl Iterator<Item = (usize, Word<'_>)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let (start, rest) = (at, &text[at..]);
            let (length, word) = match number_length(rest) {
                0 => match rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()) {
                    0 => (rest.chars().next()?.len_utf8(), None),
                    length => (length, Some(Word::Name(&rest[..length]))),
                },
                length => (length, Some(Word::Number(&rest[..length]))),
            };
            at += length;
            if let Some(word) = word {
                return Some((start, word));
            }
        }
    })
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_.[]'".contains(c) || (!c.is_ascii() && is_name(&format!("x{c}")))
}

/// The length of the decimal number that `text` starts with; zero if there is none.
fn number_length(text: &str) -> usize {
    let digits_end = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits_end(0);
    let end = if text[whole..].starts_with('.') { digits_end(whole + 1) } else { whole };
    if whole == 0 && end <= 1 {
        return 0;
    }
    let Some(exponent) = text[end..].strip_prefix(['e', 'E']) else { return end };
    let start = text.len() - exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent).len();
    if digits_end(start) > start { digits_end(start) } else { end }
}
