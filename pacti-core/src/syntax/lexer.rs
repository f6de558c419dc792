//! Cuts text into tokens, one at a time and without allocating.

use super::names::{name_end, name_length};
use super::{Comparison, Span, SyntaxError};
use crate::Rational;
use crate::number::NumberError;

pub(super) const GROUPING: &str = "; group with `(` and `)`, and write an index as in `x[0]`";
const TOLERANCE: &str = "; write a tolerance as in `x = 5 ± 0.1`, or with `+/-`";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Number,
    Name,
    /// A name up to the `[` of an index that is no plain number: `x[` of `x[k]`.
    Indexed,
    /// From the `]` of such an index to the `[` of another: `].v[` of `cell[k].v[j]`.
    IndexNext,
    /// From the `]` of the last one to the end of the name.
    IndexEnd,
    /// `..`
    Range,
    /// A unit with its brackets.
    Unit,
    /// A unit's symbol that cannot be a name, such as `%` or `°C`.
    Symbol,
    PlusMinus,
    Bool(bool),
    Plus,
    Minus,
    Times,
    Over,
    Caret,
    Open,
    Close,
    Bar,
    Comma,
    Compare(Comparison),
    Not,
    And,
    Or,
    Implies,
    End,
}

/// The first token of `text` at or after the byte `from`.
pub(super) fn token_at(text: &str, from: usize) -> Result<(Token, Span), SyntaxError> {
    let start = from + text.as_bytes()[from..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
    let rest = &text[start..];
    // Other languages' operators are refused by name, since some would otherwise be read as two of ours.
    let misspelt = |length: usize, right: &str| {
        Err(SyntaxError::invalid(start..start + length, format!("write `{right}` instead of `{}`", &rest[..length])))
    };
    let (token, length) = match rest.as_bytes() {
        [] => (Token::End, 0),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Token::Number, number_length(rest.as_bytes())),
        [b'<', b'=', b'>', ..] | [b'<', b'-', b'>', ..] => return misspelt(3, "(…) = (…)"),
        [b'=', b'=', b'>', ..] => return misspelt(3, "=>"),
        [b'-', b'>', ..] => return misspelt(2, "=>"),
        [b'=', b'<', ..] => return misspelt(2, "<="),
        [b'<', b'>', ..] | [b'/' | b'~', b'=', ..] => return misspelt(2, "!="),
        [b'+', b'/', b'-', ..] => (Token::PlusMinus, 3),
        [b'.', b'.', ..] => (Token::Range, 2),
        [b'[', ..] => match rest.find(']') {
            Some(close) => (Token::Unit, close + 1),
            None => return Err(SyntaxError::invalid(start..start + 1, "unclosed `[`")),
        },
        [b']', next @ ..] => {
            // Only an inner dot, an index or a prime goes on with the name, so that `x[k]and` is two words.
            let end = if matches!(next, [b'.' | b'[' | b'\'' | b'_', ..]) { name_end(rest, 1) } else { 1 };
            if rest[end..].starts_with('[') { (Token::IndexNext, end + 1) } else { (Token::IndexEnd, end) }
        }
        [0xc2, 0xb0, letters @ ..] => {
            (Token::Symbol, '°'.len_utf8() + letters.iter().take_while(|byte| byte.is_ascii_alphabetic()).count())
        }
        [b'-', b'/', b'+', ..] => {
            return Err(SyntaxError::invalid(start..start + 3, format!("`{}` is not read{TOLERANCE}", &rest[..3])));
        }
        [b'&', b'&', ..] => return misspelt(2, "and"),
        [b'<', b'=', ..] => (Token::Compare(Comparison::AtMost), 2),
        [b'>', b'=', ..] => (Token::Compare(Comparison::AtLeast), 2),
        [b'=', b'=', ..] => (Token::Compare(Comparison::Equal), 2),
        [b'!', b'=', ..] => (Token::Compare(Comparison::Unequal), 2),
        [b'=', b'>', ..] => (Token::Implies, 2),
        [b'*', b'*', ..] => (Token::Caret, 2),
        [b'&', ..] => return misspelt(1, "and"),
        [b'!' | b'~', ..] => return misspelt(1, "not"),
        _ => {
            let first = rest.chars().next().unwrap_or_default();
            match symbol(first) {
                Some(token) => (token, first.len_utf8()),
                None if is_blank(first) => return token_at(text, text.len() - rest.trim_start_matches(is_blank).len()),
                None => match name_length(rest) {
                    0 => return Err(stray(first, start)),
                    length if rest.as_bytes().get(length) == Some(&b'[') => (Token::Indexed, length + 1),
                    length => (word(&rest[..length]), length),
                },
            }
        }
    };
    Ok((token, start..start + length))
}

/// The tokens of `text`, up to its end or to the first character that starts none.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (Token, Span)> {
    let after = |from: usize| token_at(text, from).ok().filter(|(token, _)| *token != Token::End);
    std::iter::successors(after(0), move |(_, span)| after(span.end))
}

/// The value of a [`Token::Number`].
#[inline]
pub(super) fn number_value(written: &str) -> Result<Rational, NumberError> {
    let is_plain = written.bytes().all(|byte| byte != b'_' && byte.is_ascii());
    if is_plain { written.parse() } else { written.replace('_', "").replace('−', "-").parse() }
}

/// White space, and the invisible characters that come along when text is pasted.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

fn symbol(character: char) -> Option<Token> {
    Some(match character {
        '+' => Token::Plus,
        '-' | '−' => Token::Minus,
        '*' | '×' | '·' | '⋅' | '∗' => Token::Times,
        '/' | '÷' => Token::Over,
        '±' => Token::PlusMinus,
        '%' | '℃' | '℉' => Token::Symbol,
        '^' => Token::Caret,
        '(' => Token::Open,
        ')' => Token::Close,
        '|' | '∣' => Token::Bar,
        ',' => Token::Comma,
        '<' => Token::Compare(Comparison::Less),
        '≤' | '⩽' => Token::Compare(Comparison::AtMost),
        '=' => Token::Compare(Comparison::Equal),
        '≠' => Token::Compare(Comparison::Unequal),
        '≥' | '⩾' => Token::Compare(Comparison::AtLeast),
        '>' => Token::Compare(Comparison::Greater),
        '¬' => Token::Not,
        '∧' => Token::And,
        '∨' => Token::Or,
        '⇒' | '→' | '⟹' => Token::Implies,
        _ => return None,
    })
}

fn word(text: &str) -> Token {
    match text {
        "and" => Token::And,
        "or" => Token::Or,
        "not" => Token::Not,
        "true" => Token::Bool(true),
        "false" => Token::Bool(false),
        _ => Token::Name,
    }
}

/// The length of the number that `bytes` start with. An `e` that no digits follow is not part of it.
fn number_length(bytes: &[u8]) -> usize {
    let digit_at = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let digits_from = |from: usize| {
        let mut end = from;
        while digit_at(end) || (end > from && bytes.get(end) == Some(&b'_') && digit_at(end + 1)) {
            end += 1;
        }
        end
    };
    let mut end = digits_from(0);
    // In `1..n` the dots are a range.
    if bytes.get(end) == Some(&b'.') && bytes.get(end + 1) != Some(&b'.') {
        end = digits_from(end + 1);
    }
    let exponent = match bytes[end..] {
        [b'e' | b'E', b'+' | b'-', ..] => end + 2,
        // The minus sign of typeset text.
        [b'e' | b'E', 0xe2, 0x88, 0x92, ..] => end + 4,
        [b'e' | b'E', ..] => end + 1,
        _ => return end,
    };
    if digit_at(exponent) { digits_from(exponent) } else { end }
}

/// The error for a character that starts no token.
fn stray(character: char, at: usize) -> SyntaxError {
    let advice = match character {
        '{' | '}' => GROUPING,
        '¹' | '²' | '³' | '⁰' | '⁴'..='⁻' => "; write a power as in `x^2`",
        '‐'..='―' => "; write `-` to subtract, and a range as in `3 <= x <= 5`",
        '∞' => "; leave an infinite bound out",
        '∓' => TOLERANCE,
        '≈' => "; it marks a number that was cut short for reading, so write the exact one",
        ';' => "; join constraints with `and`, or list them one by one",
        _ => "",
    };
    let message = format!("unexpected character `{}`{advice}", character.escape_debug());
    SyntaxError::invalid(at..at + character.len_utf8(), message)
}
