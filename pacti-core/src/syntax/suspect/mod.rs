//! Legal text that is almost surely not what was meant, as when it is pasted from a data sheet.

mod sieve;
#[cfg(test)]
mod tests;

use std::fmt;

use super::lexer::{Token, number_value, tokens};
use super::{Meaning, Scope, Span};
use crate::Rational;

/// A stretch of legal text that is almost surely not what was meant. It prints as how it is read, and what to write.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Suspect {
    span: Span,
    message: String,
}

impl Suspect {
    /// The bytes in doubt.
    pub fn span(&self) -> Span {
        self.span.clone()
    }
}

impl fmt::Display for Suspect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// What is suspect in a constraint or expression. A name that is not among `parameters` is taken for a variable.
///
/// ```
/// use pacti_core::syntax::{Scope, suspects};
///
/// assert_eq!(suspects("v = 3.3 +- 0.1", &Scope::default())[0].span(), 8..10);
/// assert!(suspects("v = x + -1", &Scope::default()).is_empty());
/// ```
pub fn suspects(text: &str, parameters: &Scope) -> Vec<Suspect> {
    // The sieve does not know which names are parameters.
    if !sieve::may_be_suspect(text) && parameters.has_no_names() {
        return Vec::new();
    }
    Line::new(text, parameters).suspects()
}

/// The prefixes of units, each with its power of ten.
const PREFIXES: [(char, i32); 10] =
    [('p', -12), ('n', -9), ('u', -6), ('µ', -6), ('μ', -6), ('m', -3), ('k', 3), ('K', 3), ('M', 6), ('G', 9)];
/// Those that are seldom the name of a variable.
const RARE_AS_VARIABLES: [&str; 4] = ["k", "M", "µ", "μ"];
/// How many tokens the rules look at on either side.
const MARGIN: usize = 6;

/// The tokens of a text, with a margin of `End` on both sides.
struct Line<'a> {
    text: &'a str,
    parameters: &'a Scope<'a>,
    tokens: Vec<(Token, Span)>,
}

/// An open parenthesis, and the commas directly inside it.
struct Call {
    is_extreme: bool,
    commas: Vec<usize>,
}

impl<'a> Line<'a> {
    fn new(text: &'a str, parameters: &'a Scope<'a>) -> Self {
        let margin = |at: usize| std::iter::repeat_n((Token::End, at..at), MARGIN);
        Self { text, parameters, tokens: margin(0).chain(tokens(text)).chain(margin(text.len())).collect() }
    }

    fn suspects(&self) -> Vec<Suspect> {
        // Each rule says what is suspect at one token. Its doc comment shows the text that it catches.
        let rules = [
            Self::plus_minus,
            Self::two_tolerances,
            Self::listed_tolerances,
            Self::uncertain_digits,
            Self::flattened_power,
            Self::split_exponent,
            Self::range,
            Self::prefix,
        ];
        let positions = MARGIN..self.tokens.len() - MARGIN;
        let mut found: Vec<_> = positions.filter_map(|at| rules.iter().find_map(|rule| rule(self, at))).collect();
        found.extend(self.commas_in_numbers());
        found.sort_by_key(|suspect| suspect.span.start);
        found.dedup_by(|later, earlier| later.span.start < earlier.span.end);
        found
    }

    fn token(&self, at: usize) -> Token {
        self.tokens[at].0
    }

    fn word(&self, at: usize) -> &str {
        &self.text[self.tokens[at].1.clone()]
    }

    fn has(&self, at: usize, wanted: &[Token]) -> bool {
        wanted.iter().zip(at..).all(|(token, at)| self.token(at) == *token)
    }

    fn is_sign(&self, at: usize) -> bool {
        matches!(self.token(at), Token::Plus | Token::Minus)
    }

    fn is_digits(&self, at: usize) -> bool {
        self.token(at) == Token::Number && self.word(at).bytes().all(|byte| byte.is_ascii_digit())
    }

    /// Whether no space parts any of the tokens from `first` to `last`.
    fn is_unspaced(&self, first: usize, last: usize) -> bool {
        self.tokens[first..=last].windows(2).all(|pair| pair[0].1.end == pair[1].1.start)
    }

    /// Whether these tokens, but for a sign and parentheses, are a whole expression or side of a comparison.
    fn stands_alone(&self, first: usize, last: usize) -> bool {
        let is_edge = |at: usize| {
            matches!(self.token(at), Token::End | Token::Compare(_) | Token::And | Token::Or | Token::Implies)
        };
        let before = first - 1 - usize::from(self.is_sign(first - 1));
        let brackets = usize::from(self.token(before) == Token::Open && self.token(last + 1) == Token::Close);
        is_edge(before - brackets) && is_edge(last + 1 + brackets)
    }

    /// Whether the number at `at` is a whole summand, and not a coefficient or a base.
    fn ends_summand(&self, at: usize) -> bool {
        !matches!(self.token(at + 1), Token::Name | Token::Open | Token::Times | Token::Over | Token::Caret)
    }

    fn suspect(&self, first: usize, last: usize, reading: impl fmt::Display) -> Suspect {
        let span = self.tokens[first].1.start..self.tokens[last].1.end;
        let written: Vec<&str> = self.text[span.clone()].split_whitespace().collect();
        Suspect { span, message: format!("`{}` {reading}", written.join(" ")) }
    }

    /// `3.3 +- 0.1` and `3.3 + - 0.1`
    fn plus_minus(&self, at: usize) -> Option<Suspect> {
        let is_pair = self.has(at, &[Token::Plus, Token::Minus]) || self.has(at, &[Token::Minus, Token::Plus]);
        let reading = "is read as a minus, and not as ±; for a tolerance, write `x = 5 ± 0.1` or `x = 5 +/- 0.1`";
        let is_between_numbers = self.token(at - 1) == Token::Number && self.token(at + 2) == Token::Number;
        let is_whole_side = is_between_numbers && self.stands_alone(at - 1, at + 2);
        (is_pair && (self.is_unspaced(at, at + 1) || is_whole_side)).then(|| self.suspect(at, at + 1, reading))
    }

    /// `3.3 +0.1/-0.2`
    fn two_tolerances(&self, at: usize) -> Option<Suspect> {
        let is_pair = self.is_sign(at)
            && self.has(at + 1, &[Token::Number, Token::Over])
            && self.is_sign(at + 3)
            && self.token(at) != self.token(at + 3)
            && self.token(at + 4) == Token::Number;
        let reading = "is read as a division; for a tolerance, write both bounds, as in `4.8 <= x <= 5.1`";
        (is_pair && self.is_unspaced(at, at + 1) && self.is_unspaced(at + 3, at + 4) && self.ends_summand(at + 4))
            .then(|| self.suspect(at, at + 4, reading))
    }

    /// `5 +0.1 -0.2`
    fn listed_tolerances(&self, at: usize) -> Option<Suspect> {
        let is_signed = |at| self.is_sign(at) && self.token(at + 1) == Token::Number && self.is_unspaced(at, at + 1);
        let is_pair = is_signed(at) && is_signed(at + 2) && self.token(at) != self.token(at + 2);
        let has_nominal = self.token(at - 1) == Token::Number;
        let reading = "is read as a sum; for a tolerance, write both bounds, as in `4.8 <= x <= 5.1`";
        (is_pair && has_nominal && !self.is_unspaced(at - 1, at + 3) && self.stands_alone(at - 1, at + 3))
            .then(|| self.suspect(at, at + 3, reading))
    }

    /// `1.234(5)`
    fn uncertain_digits(&self, at: usize) -> Option<Suspect> {
        let is_bracketed = self.has(at, &[Token::Number, Token::Open, Token::Number, Token::Close]);
        let reading = "is read as a product; for an uncertainty, write both bounds, as in `4.9 <= x <= 5.1`";
        (is_bracketed && self.word(at).contains('.') && self.is_digits(at + 2) && self.is_unspaced(at, at + 3))
            .then(|| self.suspect(at, at + 3, reading))
    }

    /// `1.5×10−3`, `1.5×103` and `10-3`, whose exponents were raised in print; and `1.5*10e3`.
    fn flattened_power(&self, at: usize) -> Option<Suspect> {
        let rest = self.word(at).strip_prefix("10").filter(|_| self.token(at) == Token::Number)?;
        let has_mantissa = self.has(at - 2, &[Token::Number, Token::Times]);
        let is_typeset = has_mantissa && !self.word(at - 1).is_ascii();
        let first = if has_mantissa { at - 2 } else { at };
        let mantissa = if has_mantissa { self.word(first) } else { "1" };
        let advice = |exponent: &str| format!("for a power of ten, write `{mantissa}e{}`", exponent.replace('−', "-"));
        if let Some(exponent) = rest.strip_prefix(['e', 'E']).filter(|_| has_mantissa) {
            return Some(self.suspect(first, at, format_args!("has a factor of ten too many; {}", advice(exponent))));
        }
        if is_typeset && self.is_digits(at) && matches!(rest.as_bytes(), [b'1'..=b'9'] | [b'1'..=b'3', _]) {
            return Some(self.suspect(first, at, format_args!("is read as a plain product; {}", advice(rest))));
        }
        let has_exponent = rest.is_empty() && self.is_sign(at + 1) && self.is_digits(at + 2);
        let is_alone = self.token(at + 1) == Token::Minus && self.stands_alone(at, at + 2);
        let looks_raised = is_typeset || (self.is_unspaced(at, at + 2) && (has_mantissa || is_alone));
        // `10-30` is more likely a range.
        let is_small = self.word(at + 2).len() <= if has_mantissa { 2 } else { 1 };
        (has_exponent && looks_raised && is_small).then(|| {
            let exponent = format!("{}{}", self.word(at + 1), self.word(at + 2));
            self.suspect(first, at + 2, format_args!("is read as a sum, with no power; {}", advice(&exponent)))
        })
    }

    /// `2e - 3` and `2 e-3`, where `e` is declared; and `2e`, where it is a parameter.
    fn split_exponent(&self, at: usize) -> Option<Suspect> {
        if !self.has(at, &[Token::Number, Token::Name]) || !matches!(self.word(at + 1), "e" | "E") {
            return None;
        }
        let has_exponent = self.is_sign(at + 2) && self.is_digits(at + 3) && self.ends_summand(at + 3);
        let touches_number = self.is_unspaced(at, at + 1);
        let is_split = has_exponent && (touches_number || self.is_unspaced(at + 1, at + 3));
        let is_cut_short = touches_number && self.parameter(self.word(at + 1)).is_some();
        (is_split || is_cut_short).then(|| {
            let product = format!("{}*{}", self.word(at), self.word(at + 1));
            let reading = format!("is read with the product `{product}`; write that, or an exponent as in `2e-3`");
            self.suspect(at, if is_split { at + 3 } else { at + 1 }, reading)
        })
    }

    /// `3.0-3.6`, `3.0--3.6` and `3 - 3.6`
    fn range(&self, at: usize) -> Option<Suspect> {
        let last = at + 2 + usize::from(self.token(at + 2) == Token::Minus);
        if !self.has(at, &[Token::Number, Token::Minus]) || self.token(last) != Token::Number {
            return None;
        }
        let has_decimals = |at: usize| {
            let decimals = self.word(at).split_once('.').map_or("", |(_, decimals)| decimals);
            (1..=3).contains(&decimals.len()) && decimals.bytes().all(|byte| byte.is_ascii_digit())
        };
        let is_dashed = self.is_unspaced(at, last) || (last == at + 2 && (has_decimals(at) || has_decimals(last)));
        if !is_dashed || !self.stands_alone(at, last) {
            return None;
        }
        let is_negative = self.token(at - 1) == Token::Minus;
        let rises = is_negative || number_value(self.word(at)).ok()? < number_value(self.word(last)).ok()?;
        rises.then(|| {
            let bounds = format!("{}{} <= x <= {}", if is_negative { "-" } else { "" }, self.word(at), self.word(last));
            let reading = format!("is read as a subtraction; for a range, write both bounds, as in `{bounds}`");
            self.suspect(at - usize::from(is_negative), last, reading)
        })
    }

    /// `1.5k` and `4k7`, where the letters happen to be declared.
    fn prefix(&self, at: usize) -> Option<Suspect> {
        if !self.has(at, &[Token::Number, Token::Name]) {
            return None;
        }
        let number = self.word(at);
        let name = self.word(at + 1);
        let (decimals, power) =
            PREFIXES.iter().find_map(|&(letter, power)| Some((name.strip_prefix(letter)?, power)))?;
        let is_code =
            self.is_digits(at) && self.is_unspaced(at, at + 1) && decimals.bytes().all(|b| b.is_ascii_digit());
        if !decimals.is_empty() && !is_code {
            return None;
        }
        // Algebra is full of `2n + 1` and `0.5m`, so a variable needs more against it than a parameter does.
        let is_alone = self.stands_alone(at, at + 1);
        let is_suspect = match self.parameter(name) {
            Some(value) => *value != Rational::from_decimal(1, power) && (is_alone || number.len() > 1),
            None => is_alone && number.len() > 1 && self.is_unspaced(at, at + 1) && RARE_AS_VARIABLES.contains(&name),
        };
        is_suspect.then(|| {
            let point = if decimals.is_empty() { "" } else { "." };
            let plain = format!("{number}{point}{decimals}e{power}");
            let reading = format!("is read as `{number}*{name}`; write that, or `{plain}` for the prefix of a unit");
            self.suspect(at, at + 1, reading)
        })
    }

    fn parameter(&self, name: &str) -> Option<&Rational> {
        match self.parameters.get(name)? {
            Meaning::Constant(value) => Some(value),
            Meaning::Var(_) => None,
        }
    }

    /// `min(x, 1,500)` and `max(x, 0,5)`. The other functions take a fixed number of arguments.
    fn commas_in_numbers(&self) -> Vec<Suspect> {
        let mut found = Vec::new();
        let mut open: Vec<Call> = Vec::new();
        for at in 0..self.tokens.len() {
            match self.token(at) {
                Token::Open => {
                    open.push(Call { is_extreme: matches!(self.word(at - 1), "min" | "max"), commas: Vec::new() });
                }
                Token::Comma => open.last_mut().into_iter().for_each(|call| call.commas.push(at)),
                Token::Close => {
                    let Some(call) = open.pop().filter(|call| call.is_extreme) else { continue };
                    let is_spaced = call.commas.iter().any(|&comma| !self.is_unspaced(comma, comma + 1));
                    found.extend(call.commas.iter().filter_map(|&comma| self.comma_in_number(comma, is_spaced)));
                }
                _ => {}
            }
        }
        found
    }

    /// The comma at `at`, in a call whose writer puts a space after other commas, or does not.
    fn comma_in_number(&self, at: usize, others_are_spaced: bool) -> Option<Suspect> {
        if !self.is_digits(at - 1) || self.token(at + 1) != Token::Number || !self.is_unspaced(at - 1, at + 1) {
            return None;
        }
        let before = self.word(at - 1);
        let after = self.word(at + 1);
        let is_grouped = before.len() <= 3 && after.bytes().take_while(u8::is_ascii_digit).count() == 3;
        let opener = at - 2 - usize::from(self.is_sign(at - 2));
        let are_whole_arguments = matches!(self.token(opener), Token::Open | Token::Comma)
            && matches!(self.token(at + 2), Token::Close | Token::Comma);
        (others_are_spaced || (is_grouped && are_whole_arguments)).then(|| {
            let joined = if is_grouped && before != "0" { "" } else { "." };
            let advice = format!("write `{before}{joined}{after}` for one, or put a space after the comma");
            self.suspect(at - 1, at + 1, format_args!("is read as two arguments; {advice}"))
        })
    }
}
