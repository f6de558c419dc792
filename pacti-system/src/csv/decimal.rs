//! Exact arithmetic on decimals that fit machine integers. Whatever would overflow is none.

use pacti_core::Rational;

/// `digits * 10^exponent`.
#[derive(Debug, Clone, Copy)]
pub struct Decimal {
    digits: i128,
    exponent: i32,
}

/// The powers of ten that a float holds exactly.
const POWERS: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10.0;
        at += 1;
    }
    powers
};

/// Two factors of 64 bits need no test for overflow, which is slow at 128.
#[inline]
fn product(one: i128, other: i128) -> Option<i128> {
    match (i64::try_from(one), i64::try_from(other)) {
        (Ok(one), Ok(other)) => Some(i128::from(one) * i128::from(other)),
        _ => one.checked_mul(other),
    }
}

impl Decimal {
    /// Zero.
    pub const ZERO: Self = Self::whole(0);

    /// A whole number.
    pub const fn whole(number: i64) -> Self {
        Self { digits: number as i128, exponent: 0 }
    }

    /// Reads `-12.5e3`, with `mark` as the point. None if that is not the form, or the number is long.
    #[inline]
    pub fn parse(text: &[u8], mark: u8) -> Option<Self> {
        let (negative, text) = match text {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] => (false, rest),
            _ => (false, text),
        };
        let mut digits = 0u64;
        let mut point = None;
        let mut end = text.len();
        let mut exponent = 0;
        for (at, &byte) in text.iter().enumerate() {
            match byte {
                b'0'..=b'9' => digits = digits.checked_mul(10)?.checked_add(u64::from(byte - b'0'))?,
                b'e' | b'E' => {
                    end = at;
                    exponent = str::from_utf8(&text[at + 1..]).ok()?.parse::<i8>().ok()?;
                    break;
                }
                _ if byte == mark && point.is_none() => point = Some(at),
                _ => return None,
            }
        }
        let places = i8::try_from(point.map_or(0, |point| end - point - 1)).ok()?;
        let digits = if negative { -i128::from(digits) } else { digits.into() };
        let has_digit = end > usize::from(point.is_some());
        has_digit.then_some(Self { digits, exponent: i32::from(exponent) - i32::from(places) })
    }

    /// `number`, if it is a short decimal.
    pub fn of(number: &Rational) -> Option<Self> {
        let places = i8::try_from(number.decimal_places()?).ok()?;
        let digits = (number * Rational::from_decimal(1, places.into())).numerator().to_i64()?;
        Some(Self { digits: digits.into(), exponent: -i32::from(places) })
    }

    /// This as a fraction.
    pub fn exact(self) -> Rational {
        Rational::from_decimal(self.digits, self.exponent)
    }

    /// This after at most three roundings, and zero or between 1e-44 and 1e63 in size; or else NaN.
    #[inline]
    pub fn estimate(self) -> f64 {
        let size = self.exponent.unsigned_abs() as usize;
        let Ok(digits) = i64::try_from(self.digits) else { return f64::NAN };
        if size > 44 {
            return f64::NAN;
        }
        // Both halves of the power are exact, so their product rounds only once.
        let power = POWERS[size / 2] * POWERS[size - size / 2];
        if self.exponent < 0 { digits as f64 / power } else { digits as f64 * power }
    }

    /// How this compares with zero.
    #[inline]
    pub fn sign(self) -> std::cmp::Ordering {
        self.digits.cmp(&0)
    }

    /// The sum.
    #[inline]
    pub fn plus(self, other: Self) -> Option<Self> {
        let (fine, coarse) = if self.exponent <= other.exponent { (self, other) } else { (other, self) };
        // Powers up to 10^18 fit in 64 bits.
        let scale = *POWERS[..=18].get(coarse.exponent.abs_diff(fine.exponent) as usize)? as i64;
        Some(Self { digits: product(coarse.digits, scale.into())?.checked_add(fine.digits)?, ..fine })
    }

    /// The greater of the two.
    pub fn greater(self, other: Self) -> Option<Self> {
        let difference = self.plus(Self { digits: other.digits.checked_neg()?, ..other })?;
        Some(if difference.digits < 0 { other } else { self })
    }

    /// The product.
    #[inline]
    pub fn times(self, other: Self) -> Option<Self> {
        Some(Self { digits: product(self.digits, other.digits)?, exponent: self.exponent.checked_add(other.exponent)? })
    }
}
