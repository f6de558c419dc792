//! A short cut past the parser for the form in which programs write terms: `-2.5*x + y <= 3`.
//!
//! It accepts only text whose meaning is beyond doubt, and leaves all else, errors included, to the parser.
//!
//! It is a second reader, and is kept for its speed alone. On the 32,654 constraints of 1,318 operations recorded from
//! Python Pacti's case studies, reading takes 10 ms of CPU with it and 66 ms without (optimised, best of 30 runs).
//! The property tests in `tests/naive/text.rs` hold it to the parser's answers.

use pacti_core::number::Integer;
use pacti_core::syntax::{KEYWORDS, Meaning, Scope};
use pacti_core::{Rational, Sort, Var};
use smallvec::SmallVec;

use crate::kernel::make_primitive;
use crate::linear::Coefficients;
use crate::{Linear, Relation};

/// The number `digits * 10^exponent`.
#[derive(Clone, Copy)]
struct Decimal {
    digits: i64,
    exponent: i32,
}

/// A comparison as it is written: all its addends, moved to the left side.
struct Written<'s> {
    addends: SmallVec<[(&'s Var, Decimal); 8]>,
    constant: Option<Decimal>,
    relation: Relation,
    /// Whether the sign is `>` or `>=`.
    mirrored: bool,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

/// Which bytes can be part of a name. One with other letters is left to the parser.
const IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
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

    fn number(&mut self) -> Option<Decimal> {
        let mut digits = 0;
        let mut exponent = 0;
        self.digits(&mut digits)?;
        let places = if self.take(b'.') { self.digits(&mut digits)? } else { 0 };
        if self.take(b'e') {
            let negative = self.take(b'-');
            if !negative {
                self.take(b'+');
            }
            // A longer exponent may pass the parser's limit on the size of a number.
            self.digits(&mut exponent).filter(|count| *count <= 2)?;
            exponent = if negative { -exponent } else { exponent };
        }
        Some(Decimal { digits, exponent: exponent as i32 - places })
    }

    fn variable<'s>(&mut self, scope: &Scope<'s>) -> Option<&'s Var> {
        let start = self.at;
        let first = self.peek();
        while IN_NAME[usize::from(self.peek())] {
            self.at += 1;
        }
        let name = self.text.get(start..self.at)?;
        // The first letter and the length spare most names a search of the keywords.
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
    read(text, scope)?.into_term()
}

fn read<'s>(text: &str, scope: &Scope<'s>) -> Option<Written<'s>> {
    let mut scanner = Scanner { text, at: 0 };
    let mut addends = SmallVec::new();
    let mut constant = None;
    let mut comparison = None;
    loop {
        scanner.skip_spaces();
        // An addend after the comparison changes sign as it moves to the left.
        let sign = if scanner.take(b'-') != comparison.is_some() { -1 } else { 1 };
        scanner.skip_spaces();
        if scanner.peek().is_ascii_digit() {
            let mut number = scanner.number()?;
            number.digits *= sign;
            let is_factor = scanner.take(b'*') || (scanner.take(b' ') && scanner.peek().is_ascii_alphabetic());
            if is_factor {
                // A term holds no zero coefficient.
                let var = scanner.variable(scope).filter(|_| number.digits != 0)?;
                addends.push((var, number));
            } else if constant.replace(number).is_some() {
                return None;
            }
        } else {
            addends.push((scanner.variable(scope)?, Decimal { digits: sign, exponent: 0 }));
        }
        scanner.skip_spaces();
        // A plus is taken here. A minus is left, to be the sign of the next addend.
        let is_at_comparison = scanner.at < text.len() && !scanner.take(b'+') && scanner.peek() != b'-';
        if is_at_comparison && comparison.replace(scanner.comparison()?).is_some() {
            return None;
        }
        // After an operator at the very end, the next turn finds no addend and gives up.
        if scanner.at == text.len() && !text.ends_with(['+', '=', '<', '>']) {
            break;
        }
    }
    let (relation, mirrored) = comparison?;
    Some(Written { addends, constant, relation, mirrored })
}

impl Written<'_> {
    /// None if there is no variable, or one recurs.
    fn into_term(mut self) -> Option<Linear> {
        let sign = if self.mirrored { -1 } else { 1 };
        self.addends.sort_unstable_by_key(|&(var, _)| var);
        if self.addends.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return None;
        }
        // In units of the least power of ten, every coefficient is whole, and no fraction need be formed.
        let least = self.addends.iter().map(|(_, factor)| factor.exponent).min()?;
        let mut coefficients = Coefficients::with_capacity(self.addends.len());
        for &(var, factor) in &self.addends {
            let whole = Integer::from(sign * factor.digits) * Integer::power_of_ten(factor.exponent.abs_diff(least));
            coefficients.push((var.clone(), whole));
        }
        let common = make_primitive(&mut coefficients);
        let constant = self.constant.unwrap_or(Decimal { digits: 0, exponent: least });
        let bound = Rational::from_decimal(-sign * constant.digits, constant.exponent - least);
        let bound = if common.is_one() { bound } else { &bound / &common };
        Some(Linear::normal(coefficients, self.relation, bound, Some(Rational::from_decimal(common, least))))
    }
}
