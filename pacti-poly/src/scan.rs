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

/// The multiples of variables in a comparison, all moved to its left side.
type Addends<'s> = SmallVec<[(&'s Var, Decimal); 8]>;

/// The rest of a comparison as it is written, with its constant on the left too.
struct Written {
    constant: Option<Decimal>,
    relation: Relation,
    /// Whether the sign is `>` or `>=`.
    mirrored: bool,
}

struct Scanner<'a> {
    text: &'a str,
    /// The bytes of `text` that are still to be read.
    rest: &'a [u8],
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
        self.rest.first().copied().unwrap_or(0)
    }

    fn take(&mut self, byte: u8) -> bool {
        match self.rest {
            [first, rest @ ..] if *first == byte => self.rest = rest,
            _ => return false,
        }
        true
    }

    fn skip_spaces(&mut self) {
        while self.take(b' ') {}
    }

    /// Adds a run of digits to `value`, and returns how many there were.
    fn digits(&mut self, value: &mut i64) -> Option<i32> {
        let before = self.rest.len();
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            *value = value.checked_mul(10)?.checked_add(i64::from(digit - b'0'))?;
            self.rest = rest;
        }
        i32::try_from(before - self.rest.len()).ok().filter(|count| (1..100).contains(count))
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
        let start = self.text.len() - self.rest.len();
        let first = self.peek();
        let length = self.rest.iter().position(|&byte| !IN_NAME[usize::from(byte)]).unwrap_or(self.rest.len());
        self.rest = &self.rest[length..];
        let name = self.text.get(start..start + length)?;
        // The first letter and the length spare most names a search of the keywords.
        let may_be_reserved = matches!(first, b'a' | b'o' | b'n' | b't' | b'f') && name.len() <= 5;
        if first.is_ascii_digit() || (may_be_reserved && KEYWORDS.contains(&name)) {
            return None;
        }
        match scope.get(name)? {
            Meaning::Var(var) if var.sort() == Sort::Real && (var.is_plain() || scope.is_bare()) => Some(var),
            _ => None,
        }
    }

    /// The relation, and whether it points the other way.
    fn comparison(&mut self) -> Option<(Relation, bool)> {
        let first = *self.rest.split_off_first()?;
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
    // The list is lent, and not returned, because it is too large to move cheaply.
    let mut addends = Addends::new();
    read(text, scope, &mut addends)?.into_term(&mut addends)
}

fn read<'s>(text: &str, scope: &Scope<'s>, addends: &mut Addends<'s>) -> Option<Written> {
    let mut scanner = Scanner { text, rest: text.as_bytes() };
    let mut constant = None;
    let mut comparison = None;
    loop {
        scanner.skip_spaces();
        // An addend after the comparison changes sign as it moves to the left.
        let sign = if scanner.take(b'-') != comparison.is_some() { -1 } else { 1 };
        scanner.skip_spaces();
        let has_number = scanner.peek().is_ascii_digit();
        let mut number = if has_number { scanner.number()? } else { Decimal { digits: 1, exponent: 0 } };
        number.digits *= sign;
        let has_variable =
            !has_number || scanner.take(b'*') || (scanner.take(b' ') && scanner.peek().is_ascii_alphabetic());
        if has_variable {
            // A term holds no zero coefficient.
            let var = scanner.variable(scope).filter(|_| number.digits != 0)?;
            addends.push((var, number));
        } else if constant.replace(number).is_some() {
            return None;
        }
        scanner.skip_spaces();
        // A plus is taken here. A minus is left, to be the sign of the next addend.
        let is_at_comparison = !scanner.rest.is_empty() && !scanner.take(b'+') && scanner.peek() != b'-';
        if is_at_comparison && comparison.replace(scanner.comparison()?).is_some() {
            return None;
        }
        // After an operator at the very end, the next turn finds no addend and gives up.
        if scanner.rest.is_empty() && !matches!(text.as_bytes(), [.., b'+' | b'=' | b'<' | b'>']) {
            break;
        }
    }
    let (relation, mirrored) = comparison?;
    Some(Written { constant, relation, mirrored })
}

impl Written {
    /// None if there is no variable, or one recurs.
    fn into_term(self, addends: &mut [(&Var, Decimal)]) -> Option<Linear> {
        let sign = if self.mirrored { -1 } else { 1 };
        addends.sort_unstable_by_key(|&(var, _)| var);
        if addends.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return None;
        }
        // In units of the least power of ten, every coefficient is whole, and no fraction need be formed.
        let least = addends.iter().map(|(_, factor)| factor.exponent).min()?;
        let mut coefficients = Coefficients::with_capacity(addends.len());
        for &(var, factor) in &*addends {
            let digits = Integer::from(sign * factor.digits);
            let whole = match factor.exponent.abs_diff(least) {
                0 => digits,
                zeros => digits * Integer::power_of_ten(zeros),
            };
            coefficients.push((var.clone(), whole));
        }
        let common = make_primitive(&mut coefficients);
        let constant = self.constant.unwrap_or(Decimal { digits: 0, exponent: least });
        let bound = Rational::from_decimal(-sign * constant.digits, constant.exponent - least);
        let bound = if common.is_one() { bound } else { &bound / &common };
        Some(Linear::normal(coefficients, self.relation, bound, Some(Rational::from_decimal(common, least))))
    }
}
