//! A short cut past the parser for the form in which programs write terms: `-2.5*x + y <= 3`.
//!
//! It accepts only text whose meaning is beyond doubt, and leaves all else, errors included, to the parser.

use pacti_core::syntax::{Meaning, Scope};
use pacti_core::{Rational, Sort, Var};
use smallvec::SmallVec;

use crate::{Linear, LinearExpr, Relation};

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl Scanner<'_> {
    fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    fn skip_spaces(&mut self) {
        while self.take(b' ') {}
    }

    /// Adds a run of digits to `value`, and returns how many there were.
    fn digits(&mut self, value: &mut i64) -> Option<i32> {
        let start = self.at;
        while self.peek().is_ascii_digit() {
            *value = value.checked_mul(10)?.checked_add(i64::from(self.peek() - b'0'))?;
            self.at += 1;
        }
        i32::try_from(self.at - start).ok().filter(|count| (1..100).contains(count))
    }

    fn number(&mut self, negative: bool) -> Option<Rational> {
        let (mut digits, mut exponent) = (0, 0);
        self.digits(&mut digits)?;
        let places = if self.take(b'.') { self.digits(&mut digits)? } else { 0 };
        if self.take(b'e') {
            let sign = if self.take(b'-') { -1 } else { 1 };
            if sign > 0 {
                self.take(b'+');
            }
            self.digits(&mut exponent).filter(|count| *count <= 2)?;
            exponent *= sign;
        }
        Some(Rational::from_decimal(if negative { -digits } else { digits }, exponent as i32 - places))
    }

    fn variable(&mut self, scope: &Scope) -> Option<Var> {
        let start = self.at;
        self.at += self.text.as_bytes()[start..].iter().take_while(|&&byte| is_in_name(byte)).count();
        let name =
            self.text.get(start..self.at).filter(|name| !name.starts_with(|first: char| first.is_ascii_digit()))?;
        match scope.get(name)? {
            Meaning::Var(var) if var.sort() == Sort::Real && !pacti_core::syntax::KEYWORDS.contains(&name) => {
                Some(var.clone())
            }
            _ => None,
        }
    }

    /// The relation, and whether it points the other way.
    fn comparison(&mut self) -> Option<(Relation, bool)> {
        let first = self.peek();
        self.at += 1;
        match (first, self.take(b'=')) {
            (b'=', _) => Some((Relation::Equal, false)),
            (b'<' | b'>', or_equal) => Some((if or_equal { Relation::AtMost } else { Relation::Less }, first == b'>')),
            _ => None,
        }
    }
}

/// The term that `text` means, if it is one comparison of two sums of `2*x`, `x` and `2`.
pub(crate) fn scan(text: &str, scope: &Scope) -> Option<Linear> {
    let mut scanner = Scanner { text, at: 0 };
    let (mut coefficients, mut constant) = (SmallVec::<[(Var, Rational); 3]>::new(), Rational::ZERO);
    let mut comparison = None;
    loop {
        scanner.skip_spaces();
        let negative = scanner.take(b'-') != comparison.is_some();
        scanner.skip_spaces();
        if scanner.peek().is_ascii_digit() {
            let number = scanner.number(negative)?;
            if scanner.take(b'*') || (scanner.take(b' ') && scanner.peek().is_ascii_alphabetic()) {
                coefficients.push((scanner.variable(scope)?, number));
            } else {
                constant = if constant.is_zero() { number } else { constant + number };
            }
        } else {
            coefficients.push((scanner.variable(scope)?, if negative { -1 } else { 1 }.into()));
        }
        scanner.skip_spaces();
        if scanner.at == text.len() {
            break;
        } else if !scanner.take(b'+') && scanner.peek() != b'-' && comparison.replace(scanner.comparison()?).is_some() {
            return None;
        }
    }
    let (relation, mirrored) = comparison?;
    if mirrored {
        coefficients.iter_mut().for_each(|(_, value)| *value = -std::mem::take(value));
        constant = -constant;
    }
    Some(Linear::new(LinearExpr::gathered(coefficients, constant), relation))
}
