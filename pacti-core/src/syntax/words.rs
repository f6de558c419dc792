//! The numbers and names in text that cannot be parsed yet, since its scope is not known.

use std::borrow::Cow;

use super::lexer::{Token, number_value, token_at, tokens};
use super::{Span, expressions_in};

/// A constraint or expression with each written number rounded to `digits` significant digits, and at least one.
///
/// Numbers that are not measurements stay as they are: digits in names, indices, ranges, exponents, numbers of
/// steps, and the arguments of `div` and `mod`.
///
/// ```
/// let rounded = pacti_core::syntax::round_numbers("x[1234] <= 1.999_9 * 2^(1 + 1234)", 3);
/// assert_eq!(rounded, "x[1234] <= 2 * 2^(1 + 1234)");
/// ```
pub fn round_numbers(text: &str, digits: u32) -> Cow<'_, str> {
    let mut rounded = String::new();
    let mut copied = 0;
    for word in words(text).filter(|word| word.token == Token::Number && !word.counts) {
        let Ok(number) = number_value(&text[word.span.clone()]) else { continue };
        let short = number.round_nearest(digits.max(1));
        if short == number {
            continue;
        }
        rounded.push_str(&text[copied..word.span.start]);
        let start = rounded.len();
        short.write_decimal(&mut rounded);
        if runs_into(&rounded[start..], &text[word.span.end..]) {
            rounded.push(' ');
        }
        copied = word.span.end;
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(rounded + &text[copied..]) }
}

/// Whether `number` would take in the start of `rest`, as `2` takes in the name `e1`.
fn runs_into(number: &str, rest: &str) -> bool {
    let joined: String = number.chars().chain(rest.chars().take(3)).collect();
    token_at(&joined, 0).is_ok_and(|(_, span)| span.end > number.len())
}

/// The names in a constraint or expression, in the order written, each as often as it occurs. `x[k]` has `x` and `k`.
pub fn names_in(text: &str) -> impl Iterator<Item = &str> {
    words(text).filter(|word| word.token == Token::Name).map(|word| &text[word.span])
}

/// Those of [`names_in`] that stand in an index, a range or an exponent, in a number of steps, or in an argument of `div` or `mod`.
pub fn counting_names_in(text: &str) -> impl Iterator<Item = &str> {
    words(text).filter(|word| word.token == Token::Name && word.counts).map(|word| &text[word.span])
}

/// A number, or a name that is not that of a function.
struct Word {
    token: Token,
    span: Span,
    /// Whether it is in an index, a range or an exponent, in a number of steps, or in an argument of `div` or `mod`.
    counts: bool,
}

/// A parenthesis or a bar that is still open.
struct Bracket {
    is_bar: bool,
    counts: bool,
    /// How many commas have been passed, and after how many comes a number of steps.
    commas: usize,
    steps_after: Option<usize>,
}

impl Bracket {
    fn counts(&self) -> bool {
        self.counts || self.steps_after == Some(self.commas)
    }
}

/// The numbers and names of `text`, which may be a list of values.
fn words(text: &str) -> impl Iterator<Item = Word> {
    expressions_in(text).flat_map(|Span { start, end }| {
        let in_text = move |word: Word| Word { span: start + word.span.start..start + word.span.end, ..word };
        words_of_expression(&text[start..end]).map(in_text)
    })
}

/// With no parser to ask, this follows the brackets to tell where each word stands.
fn words_of_expression(text: &str) -> impl Iterator<Item = Word> {
    let mut open: Vec<Bracket> = Vec::new();
    let mut previous = Token::End;
    // Set by `^`, `div` and `mod`, and kept until their operand starts.
    let mut next_counts = false;
    let mut steps_after = None;
    // Whether a `for` has begun outside all brackets. Only ranges follow one.
    let mut in_range = false;
    tokens(text).filter_map(move |(token, span)| {
        if previous == Token::Name && &text[span.clone()] == "in" {
            *open.last_mut().map_or(&mut in_range, |bracket| &mut bracket.counts) = true;
            previous = Token::End;
            return None;
        }
        let counts = next_counts || in_range || open.last().is_some_and(Bracket::counts);
        let follows_operand = matches!(
            previous,
            Token::Number | Token::Name | Token::Bool(_) | Token::Close | Token::IndexEnd | Token::Unit | Token::Symbol
        );
        let closes_bars = token == Token::Bar && follows_operand && open.last().is_some_and(|bracket| bracket.is_bar);
        let token = if closes_bars { Token::Close } else { token };
        previous = token;
        match token {
            // A sign does not start the operand, as in `2^-3`.
            Token::Plus | Token::Minus => return None,
            Token::Name if matches!(token_at(text, span.end), Ok((Token::Open, _))) => {
                next_counts |= matches!(&text[span.clone()], "div" | "mod");
                steps_after = super::temporal::counting_argument(&text[span]);
                return None;
            }
            Token::Open | Token::Bar => {
                open.push(Bracket { is_bar: token == Token::Bar, counts, commas: 0, steps_after: steps_after.take() });
            }
            Token::Comma => open.last_mut().into_iter().for_each(|bracket| bracket.commas += 1),
            Token::Close | Token::IndexEnd => drop(open.pop()),
            Token::Indexed => {
                open.push(Bracket { is_bar: false, counts: true, commas: 0, steps_after: None });
                next_counts = false;
                return Some(Word { token: Token::Name, span: span.start..span.end - 1, counts });
            }
            _ => {}
        }
        next_counts = token == Token::Caret;
        matches!(token, Token::Number | Token::Name).then_some(Word { token, span, counts })
    })
}
