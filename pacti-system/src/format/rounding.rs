//! Rounding the numbers in text before it is parsed.

use std::borrow::Cow;

use pacti_core::Rational;

use crate::scan::{Word, words};

/// A constraint or expression with each written number rounded to `digits` significant digits.
///
/// Digits in names, and the exponents of powers, stay as they are.
///
/// ```
/// let rounded = pacti_system::round_numbers("x1234 <= 0.30000000000000004 * 2^-1234", 3);
/// assert_eq!(rounded, "x1234 <= 0.3 * 2^-1234");
/// ```
pub fn round_numbers(text: &str, digits: u32) -> Cow<'_, str> {
    let (mut rounded, mut copied) = (String::new(), 0);
    for (at, word) in words(text) {
        let Word::Number(written) = word else { continue };
        let before = text[..at].trim_end_matches([' ', '(', '-', '+', '−']);
        let is_exponent = before.ends_with('^') || before.ends_with("**");
        if let (Ok(number), false) = (written.parse::<Rational>(), is_exponent) {
            let short = number.round_nearest(digits.max(1));
            if short != number {
                rounded.push_str(&text[copied..at]);
                short.write_decimal(&mut rounded);
                copied = at + written.len();
            }
        }
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(rounded + &text[copied..]) }
}
