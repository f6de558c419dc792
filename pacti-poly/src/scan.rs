//! A short cut past the parser for the form in which programs write terms: `-2.5*x + y <= 3`.
//!
//! It accepts only text whose meaning is beyond doubt, and leaves all else, errors included, to the parser.

use pacti_core::number::Integer;
use pacti_core::syntax::{KEYWORDS, Meaning, Scope};
use pacti_core::{Rational, Sort, Var};
use smallvec::SmallVec;

use crate::kernel::make_primitive;
use crate::linear::Coefficients;
use crate::{Linear, Relation};

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

const IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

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
        while let digit @ b'0'..=b'9' = self.peek() {
            *value = value.checked_mul(10)?.checked_add(i64::from(digit - b'0'))?;
            self.at += 1;
        }
        i32::try_from(self.at - start).ok().filter(|count| (1..100).contains(count))
    }

    /// The digits of a number, and the power of ten that they are multiplied by.
    fn number(&mut self) -> Option<(i64, i32)> {
        let (mut digits, mut exponent) = (0, 0);
        self.digits(&mut digits)?;
        let places = if self.take(b'.') { self.digits(&mut digits)? } else { 0 };
        if self.take(b'e') {
            let negative = self.take(b'-');
            if !negative {
                self.take(b'+');
            }
            self.digits(&mut exponent).filter(|count| *count <= 2)?;
            exponent = if negative { -exponent } else { exponent };
        }
        Some((digits, exponent as i32 - places))
    }

    fn variable<'s>(&mut self, scope: &Scope<'s>) -> Option<&'s Var> {
        let (start, first) = (self.at, self.peek());
        while IN_NAME[usize::from(self.peek())] {
            self.at += 1;
        }
        let name = self.text.get(start..self.at)?;
        let may_be_reserved = matches!(first, b'a' | b'o' | b'n' | b't' | b'f') && name.len() <= 5;
        if first.is_ascii_digit() || (may_be_reserved && KEYWORDS.contains(&name)) {
            return None;
        }
        match scope.get(name)? {
            Meaning::Var(var) if var.sort() == Sort::Real => Some(var),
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

/// The term that `text` means, if it is one comparison of two sums of `2*x`, `x` and `2`, in which no
/// variable recurs and there is at most one constant.
pub fn scan(text: &str, scope: &Scope) -> Option<Linear> {
    let mut scanner = Scanner { text, at: 0 };
    let mut addends = SmallVec::<[(&Var, i64, i32); 8]>::new();
    let (mut constant, mut comparison) = (None, None);
    loop {
        scanner.skip_spaces();
        let sign = if scanner.take(b'-') != comparison.is_some() { -1 } else { 1 };
        scanner.skip_spaces();
        if scanner.peek().is_ascii_digit() {
            let (digits, exponent) = scanner.number()?;
            if scanner.take(b'*') || (scanner.take(b' ') && scanner.peek().is_ascii_alphabetic()) {
                addends.push((scanner.variable(scope).filter(|_| digits != 0)?, sign * digits, exponent));
            } else if constant.replace((sign * digits, exponent)).is_some() {
                return None;
            }
        } else {
            addends.push((scanner.variable(scope)?, sign, 0));
        }
        scanner.skip_spaces();
        let is_at_comparison = scanner.at < text.len() && !scanner.take(b'+') && scanner.peek() != b'-';
        if is_at_comparison && comparison.replace(scanner.comparison()?).is_some() {
            return None;
        }
        if scanner.at == text.len() && !text.ends_with(['+', '=', '<', '>']) {
            break;
        }
    }
    let (relation, mirrored) = comparison?;
    let sign = if mirrored { -1 } else { 1 };
    addends.sort_unstable_by_key(|&(var, ..)| var);
    if addends.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return None;
    }
    let least = addends.iter().map(|&(.., exponent)| exponent).min()?;
    let mut coefficients = Coefficients::with_capacity(addends.len());
    for &(var, digits, exponent) in &addends {
        coefficients
            .push((var.clone(), Integer::from(sign * digits) * Integer::power_of_ten(exponent.abs_diff(least))));
    }
    let common = make_primitive(&mut coefficients);
    let (digits, exponent) = constant.unwrap_or((0, least));
    let bound = Rational::from_decimal(-sign * digits, exponent - least);
    let bound = if common.is_one() { bound } else { &bound / &common };
    Some(Linear::normal(coefficients, relation, bound, Some(Rational::from_decimal(common, least))))
}
