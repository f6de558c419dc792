//! The parser's errors that need the tokens on either side to name their cause.

use super::{FUNCTIONS, Parser};
use crate::syntax::lexer::{GROUPING, Token};
use crate::syntax::{Constant, KEYWORDS, Span, SyntaxError, SyntaxErrorKind, nearest, stem, temporal};

pub(super) const FOR: &str =
    "a `for` stands only at the end of a constraint, or in `sum`, `min`, `max`, `any` or `all`";
const BAND: &str = "a tolerance stands only at the end of an equation, as in `x = 5 ± 0.1`";
const PERCENT: &str = "`%` is a unit, and follows a number; write a remainder as `mod(a, b)`";

impl Parser<'_> {
    #[cold]
    pub(super) fn undeclared(&self, name: &str, span: Span) -> SyntaxError {
        let quoted = if name == &self.text[span.clone()] { self.build.quote(&span) } else { format!("`{name}`") };
        let hint = if let Some(keyword) = keyword_like(name) {
            format!("; did you mean `{keyword}`?")
        } else if self.token == Token::Open {
            return SyntaxError::invalid(
                span,
                temporal::instead_of(name).unwrap_or_else(|| no_function(name, &quoted)),
            );
        } else if name.eq_ignore_ascii_case("inf") || name.eq_ignore_ascii_case("infinity") {
            return SyntaxError::invalid(span, format!("{quoted} is not a number; leave an infinite bound out"));
        } else if FUNCTIONS.contains(&name) || temporal::is_function(name) {
            format!("; for the function, write `{name}(…)`")
        } else if let Some(modes) = &self.compared_modes {
            let hint = did_you_mean(nearest(name, modes.names().chain(self.scope.names())));
            return SyntaxError::new(
                SyntaxErrorKind::Undeclared,
                span,
                format!("{quoted} is not one of {modes}{hint}"),
            );
        } else {
            let modes = self.scope.known_modes().iter().flat_map(|modes| modes.names());
            let near = nearest(name, modes.chain(self.scope.names()));
            let as_unit = || self.as_unit(name, &span).filter(|_| near.is_none());
            self.as_array(name).or_else(|| self.as_column(name)).or_else(as_unit).unwrap_or_else(|| did_you_mean(near))
        };
        SyntaxError::new(SyntaxErrorKind::Undeclared, span, format!("{quoted} is not declared{hint}"))
    }

    /// The hint for a name that is that of an array, or of an element past its ends.
    fn as_array(&self, name: &str) -> Option<String> {
        let array = stem(name);
        let index = |known: &str| known.strip_prefix(array)?.strip_prefix('[')?.strip_suffix(']')?.parse::<u64>().ok();
        let first = self.scope.names().filter_map(index).min()?;
        let last = self.scope.names().filter_map(index).max()?;
        (first < last).then(|| format!("; there are `{array}[{first}]` to `{array}[{last}]`"))
    }

    /// The hint for a column that its table lacks. Headings are respelt as names, so the user may not know them.
    fn as_column(&self, name: &str) -> Option<String> {
        const LISTED: usize = 12;
        let (table, column) = stem(name).rsplit_once('.')?;
        let Ok(Some(Constant::Table { .. })) = self.scope.constant(table) else { return None };
        let mut columns: Vec<&str> =
            self.scope.names().filter_map(|known| known.strip_prefix(table)?.strip_prefix('.')).collect();
        columns.sort_unstable();
        if let Some(near) = nearest(column, columns.iter().copied()) {
            return Some(format!("; did you mean `{table}.{near}`?"));
        }
        let rest = if columns.len() > LISTED { ", …" } else { "" };
        columns.truncate(LISTED);
        Some(format!("; the columns of `{table}` are `{}`{rest}", columns.join("`, `")))
    }

    /// The hint for a name that may be meant as a unit.
    fn as_unit(&self, name: &str, span: &Span) -> Option<String> {
        let before = self.text[..span.start].trim_end();
        let follows_number = before.ends_with(|last: char| last.is_ascii_digit());
        match self.scope.unit(name) {
            Ok(_) if follows_number => Some(format!("; for the unit, write `[{name}]`, or give the ports `units`")),
            Ok(_) if self.is_labelled && before.ends_with(['/', '*', '·']) => {
                Some("; a unit of several symbols needs brackets, as in `9.81 [m/s^2]`".to_owned())
            }
            Err(error) if follows_number && self.takes_symbols => Some(format!(", and {error}")),
            _ => None,
        }
    }

    /// The error for a factor that follows a divisor or an exponent with no operator between.
    #[cold]
    pub(super) fn ambiguous(&self, start: usize, place: &str) -> SyntaxError {
        let next = &self.text[self.span.clone()];
        if let Some(keyword) = keyword_like(next) {
            return SyntaxError::invalid(self.span.clone(), format!("write `{keyword}` instead of `{next}`"));
        }
        let so_far = &self.text[self.since(start)];
        let next = if self.token == Token::Name { next } else { "…" };
        let message = format!("this is ambiguous; write `({so_far})*{next}`, or put the whole {place} in parentheses");
        SyntaxError::invalid(start..self.span.end, message)
    }

    #[cold]
    pub(super) fn missing_operand(&self) -> SyntaxError {
        let message = match (self.previous, self.token) {
            (Token::End, Token::End) => "this is empty".to_owned(),
            (_, Token::End) => format!("something must follow {}", self.build.quote(&self.previous_span)),
            (_, Token::PlusMinus) => BAND.to_owned(),
            (_, Token::Unit | Token::IndexEnd | Token::IndexNext) => format!("unexpected bracket{GROUPING}"),
            _ => format!("expected a number, a name or `(`, but found {}", self.build.quote(&self.span)),
        };
        let span = if self.token == Token::End { &self.previous_span } else { &self.span };
        SyntaxError::invalid(span.clone(), message)
    }

    /// The error for a token that follows a whole operand, and is no operator.
    #[cold]
    pub(super) fn unexpected(&self) -> SyntaxError {
        let before = &self.text[self.previous_span.clone()];
        let found = &self.text[self.span.clone()];
        let after = &self.text[self.span.end..];
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let message = match (self.previous, self.token) {
            (Token::Number, Token::Comma) if digits > 0 && self.previous_span.end == self.span.start => {
                let fraction = &after[..digits];
                let thousands =
                    if digits == 3 { format!(", or {before}{fraction} for thousands") } else { String::new() };
                let message = format!("a decimal comma is not read; write {before}.{fraction}{thousands}");
                return SyntaxError::invalid(self.previous_span.start..self.span.end + digits, message);
            }
            (_, Token::Comma) => "unexpected `,`; join constraints with `and`, or list them one by one".to_owned(),
            (Token::Number, Token::Number) => {
                "two numbers in a row; put an operator between them, or group digits as in 1_000".to_owned()
            }
            (_, Token::PlusMinus) => BAND.to_owned(),
            (Token::Symbol, _) if before == "%" => PERCENT.to_owned(),
            (_, Token::Symbol) if found == "%" => PERCENT.to_owned(),
            (_, Token::Unit | Token::Symbol) => {
                format!("a unit can follow only a number, as in `x*1 {found}`; an index follows its name with no space")
            }
            (_, Token::IndexEnd | Token::IndexNext) => "this `]` closes no index".to_owned(),
            (_, Token::Range) => {
                "a range stands only in a `for` or among the ports; write bounds as in `3 <= x <= 5`".to_owned()
            }
            (_, Token::Name) if self.at_clause() => FOR.to_owned(),
            (_, Token::Close) => "this `)` closes no parenthesis".to_owned(),
            (_, Token::Bar) if self.at_double_bar() => "write `or` instead of `||`".to_owned(),
            _ => match keyword_like(found).filter(|keyword| *keyword != found) {
                Some(keyword) => format!("write `{keyword}` instead of `{found}`"),
                None => temporal::instead_of(found).filter(|_| found == "until").unwrap_or_else(|| {
                    format!("an operator, such as `*`, is missing before {}", self.build.quote(&self.span))
                }),
            },
        };
        SyntaxError::invalid(self.span.clone(), message)
    }
}

/// The message for a call of `name`, which is no function.
fn no_function(name: &str, quoted: &str) -> String {
    match nearest(name, temporal::names()).filter(|_| name.len() > 3) {
        Some(near) => format!("{quoted} is not a function; did you mean `{near}`?"),
        None => {
            format!("{quoted} is not a function; the functions are `{}`, and those over time", FUNCTIONS.join("`, `"))
        }
    }
}

/// The keyword that `word` is, but for case.
fn keyword_like(word: &str) -> Option<&'static str> {
    KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word))
}

fn did_you_mean(near: Option<&str>) -> String {
    near.map(|known| format!("; did you mean `{known}`?")).unwrap_or_default()
}
