//! Rounding the numbers in text before it is parsed.

use std::borrow::Cow;

use pacti_core::Rational;
use pacti_core::syntax::is_name;

/// A constraint or expression with each written number rounded to `digits` significant digits.
///
/// Digits in names, and the exponents of powers, stay as they are.
///
/// ```
/// let rounded = pacti_system::round_numbers("x1234 <= 0.30000000000000004 * 2^-1234", 3);
/// assert_eq!(rounded, "x1234 <= 0.3 * 2^-1234");
/// ```
pub fn round_numbers(text: &str, digits: u32) -> Cow<'_, str> {
    let (mut rounded, mut copied, mut at) = (String::new(), 0, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = number_length(rest);
        if length == 0 {
            let in_name = |c: char| {
                c.is_ascii_alphanumeric()
                    || matches!(c, '_' | '.' | '[' | ']')
                    || (!c.is_ascii() && is_name(&format!("x{c}")))
            };
            at += rest.find(|c| !in_name(c)).unwrap_or(rest.len()).max(first.len_utf8());
            continue;
        }
        let before = text[..at].trim_end_matches([' ', '(', '-', '+', '−']);
        let is_exponent = before.ends_with('^') || before.ends_with("**");
        if let (Ok(number), false) = (rest[..length].parse::<Rational>(), is_exponent) {
            let short = number.round_nearest(digits.max(1));
            if short != number {
                rounded.push_str(&text[copied..at]);
                short.write_decimal(&mut rounded);
                copied = at + length;
            }
        }
        at += length;
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(rounded + &text[copied..]) }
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
