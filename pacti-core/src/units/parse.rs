//! Reading a unit: `mA`, `m/s^2`, `W/(m*K)`, `N m`, `1/K`, `m²`.

use std::sync::Arc;

use super::symbols::{self, Symbol};
use super::unit::{Powers, multiply};
use super::{MAX_UNIT_POWER, UnitError};

/// How long a unit's text may be, in bytes. That also bounds how deep its parentheses nest.
const LONGEST: usize = 200;
const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

type Find<'a> = &'a dyn Fn(&str) -> Option<Arc<Symbol>>;

pub(super) fn is_in_symbol(character: char) -> bool {
    character.is_alphabetic() || character.is_ascii_digit() || matches!(character, '_' | '%' | '°' | '℃' | '℉')
}

/// The symbols of `text` with their powers. `find` knows the symbols.
pub(super) fn powers(text: &str, find: Find) -> Result<Powers, UnitError> {
    if text.len() > LONGEST {
        return Err(UnitError(format!("a unit may be at most {LONGEST} bytes long")));
    }
    let mut reader = Reader { text, rest: text, find };
    let powers = reader.product()?;
    if !reader.rest.is_empty() {
        return Err(reader.malformed());
    }
    match powers.iter().find(|(symbol, _)| symbol.is_level()) {
        Some((level, exponent)) if powers.len() > 1 || *exponent != 1 => {
            Err(UnitError(format!("`{}` is a logarithm, and cannot be part of another unit", level.name)))
        }
        _ => Ok(powers),
    }
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    find: Find<'a>,
}

impl Reader<'_> {
    /// Takes one of `spellings` if it comes next, and the blanks before it in any case.
    fn take(&mut self, spellings: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        let rest = spellings.iter().find_map(|spelling| self.rest.strip_prefix(spelling));
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn malformed(&self) -> UnitError {
        UnitError(format!("`{}` is no unit; write one as in `mA`, `m/s^2` or `W/(m*K)`", self.text.trim()))
    }

    fn product(&mut self) -> Result<Powers, UnitError> {
        let mut product = self.power()?;
        let mut has_divided = false;
        loop {
            let is_divisor = self.take(&["/"]);
            if !is_divisor && !self.take(&["*", "·", "⋅"]) && !self.rest.starts_with(char::is_alphabetic) {
                return within_limit(product);
            }
            // People read `W/m*K` both as `W*K/m` and as `W/(m*K)`.
            if has_divided && !is_divisor {
                let text = self.text.trim();
                return Err(UnitError(format!("`{text}` is ambiguous; put the whole divisor last, in parentheses")));
            }
            has_divided |= is_divisor;
            for (symbol, exponent) in self.power()? {
                multiply(&mut product, &symbol, if is_divisor { -exponent } else { exponent });
            }
        }
    }

    fn power(&mut self) -> Result<Powers, UnitError> {
        let mut powers = self.factor()?;
        let exponent = self.exponent()?;
        powers.iter_mut().for_each(|(_, own)| *own = own.saturating_mul(exponent));
        powers.retain(|(_, own)| *own != 0);
        within_limit(powers)
    }

    fn factor(&mut self) -> Result<Powers, UnitError> {
        if self.take(&["("]) {
            let inner = self.product()?;
            return if self.take(&[")"]) { Ok(inner) } else { Err(self.malformed()) };
        }
        let (name, rest) = self.rest.split_at(self.rest.find(|next| !is_in_symbol(next)).unwrap_or(self.rest.len()));
        self.rest = rest;
        match name {
            "1" => Ok(Vec::new()),
            _ if name.is_empty() || name.starts_with(|first: char| first.is_ascii_digit()) => Err(self.malformed()),
            _ => Ok(vec![((self.find)(name).ok_or_else(|| symbols::unknown(name))?, 1)]),
        }
    }

    /// The exponent that comes next, or else one.
    fn exponent(&mut self) -> Result<i32, UnitError> {
        let is_raised = self.rest.starts_with('⁻') || self.rest.starts_with(SUPERSCRIPTS);
        if !is_raised && !self.take(&["^", "**"]) {
            return Ok(1);
        }
        let is_negative = self.take(&["-", "−", "⁻"]);
        let digit = |character: char| match SUPERSCRIPTS.iter().position(|raised| *raised == character) {
            Some(digit) => Some(digit as i32),
            None => character.to_digit(10).map(|digit| digit as i32),
        };
        let digits = self.rest.chars().map_while(digit);
        let size = digits.reduce(|size, digit| size.saturating_mul(10).saturating_add(digit));
        self.rest = self.rest.trim_start_matches(|character| digit(character).is_some());
        size.map(|size| if is_negative { -size } else { size }).ok_or_else(|| self.malformed())
    }
}

fn within_limit(powers: Powers) -> Result<Powers, UnitError> {
    if powers.iter().any(|(_, exponent)| exponent.saturating_abs() > MAX_UNIT_POWER) {
        return Err(UnitError(format!("a unit may have a power of at most {MAX_UNIT_POWER}")));
    }
    Ok(powers)
}
