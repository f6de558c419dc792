//! Reading, writing and rounding fractions in base ten.

use std::fmt;
use std::str::FromStr;

use super::integer::powers;
use super::{Integer, Rational};

/// The powers of five that fit a word.
const FIVES: [i64; 28] = powers(5);

/// The most digits that one written number may have.
pub const MAX_DIGITS: usize = 1_000_000;
/// The largest exponent, of either sign, that a written number may have.
pub const MAX_EXPONENT: u32 = 10_000;

/// Why text is not a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It is neither a decimal nor a fraction.
    #[error("this is not a number; write one such as 1.5, 2e-3 or 1/3")]
    Malformed,
    /// It is a fraction over zero.
    #[error("division by zero")]
    DivisionByZero,
    /// It has more than [`MAX_DIGITS`] digits.
    #[error("a number may have at most {MAX_DIGITS} digits")]
    TooManyDigits,
    /// Its exponent is beyond [`MAX_EXPONENT`].
    #[error("a number's exponent may be at most {MAX_EXPONENT} either way")]
    ExponentTooLarge,
}

impl Rational {
    /// `digits * 10^exponent`.
    #[inline]
    pub fn from_decimal(digits: impl Into<Integer>, exponent: i32) -> Self {
        if exponent == 0 { digits.into().into() } else { Self::from_scaled(digits.into(), exponent) }
    }

    fn from_scaled(digits: Integer, exponent: i32) -> Self {
        let places = exponent.unsigned_abs();
        if exponent > 0 {
            return (digits * Integer::power_of_ten(places)).into();
        }
        let Some(mut word) = digits.to_i64().filter(|word| *word != 0 && (places as usize) < FIVES.len()) else {
            return Self::new(digits, Integer::power_of_ten(places));
        };
        // Only twos and fives can cancel, which needs no gcd.
        let twos_cancelled = word.trailing_zeros().min(places);
        word >>= twos_cancelled;
        let mut fives_left = places;
        while fives_left > 0 && word % 5 == 0 {
            word /= 5;
            fives_left -= 1;
        }
        let denominator = i128::from(FIVES[fives_left as usize]) << (places - twos_cancelled);
        Self { numerator: word.into(), denominator: denominator.into() }
    }

    /// The value of a float's shortest decimal spelling, so that `0.1` is one tenth. None if not finite.
    pub fn from_f64(value: f64) -> Option<Self> {
        format!("{value:e}").parse().ok()
    }

    /// How many digits follow the point when this is written as a decimal. None if they never end.
    pub fn decimal_places(&self) -> Option<u32> {
        if self.is_integer() {
            return Some(0);
        }
        // The digits end just when the denominator is 2^m * 5^n.
        let twos = self.denominator.twos()?;
        // 5^n has floor(n * log2(5)) + 1 bits, which leaves one candidate for n. The factor is 1 / log2(5).
        let odd_bits = self.denominator.bits() - twos as usize;
        let fives = (odd_bits as u64 * 430_676_558 / 1_000_000_000) as u32;
        let ends = match self.denominator.to_i64() {
            Some(word) => FIVES.get(fives as usize) == Some(&(word >> twos)),
            // Most long denominators have some other factor, which one short division shows.
            None if !(&self.denominator % Integer::from(FIVES[(fives as usize).min(FIVES.len() - 1)])).is_zero() => {
                false
            }
            None => Integer::from(5).pow(fives) * Integer::from(2).pow(twos) == self.denominator,
        };
        ends.then_some(twos.max(fives))
    }

    /// The digits of this as a decimal, and how many of them follow the point. None if they never end.
    pub fn to_decimal(&self) -> Option<(Integer, u32)> {
        if self.is_integer() {
            return Some((self.numerator.clone(), 0));
        }
        let places = self.decimal_places()?;
        Some((&self.numerator * (Integer::power_of_ten(places) / &self.denominator), places))
    }

    /// The power of ten of the leading digit; zero for zero.
    pub fn magnitude(&self) -> i32 {
        if self.is_zero() {
            return 0;
        }
        // The lengths in bits give a guess that is never too low, and exact comparisons bring it down.
        let bits = self.numerator.bits() as f64 - self.denominator.bits() as f64;
        let size = self.abs();
        let mut power = (bits * std::f64::consts::LOG10_2).floor() as i32 + 1;
        while size < Self::from_decimal(1, power) {
            power -= 1;
        }
        power
    }

    /// This cut to `digits` significant digits.
    ///
    /// `to_whole` rounds a fraction, given as a numerator and a positive denominator, to a whole number. They are not
    /// in lowest terms, since that costs far more than the rest for long numbers.
    fn to_digits(&self, digits: u32, to_whole: impl FnOnce(Integer, Integer) -> Integer) -> Self {
        // The power of ten of the last digit that is kept.
        let last = self.magnitude() + 1 - digits.clamp(1, MAX_EXPONENT) as i32;
        let power = Integer::power_of_ten(last.unsigned_abs());
        let kept = match last < 0 {
            true => to_whole(&self.numerator * power, self.denominator.clone()),
            false => to_whole(self.numerator.clone(), &self.denominator * power),
        };
        Self::from_decimal(kept, last)
    }

    /// The nearest number with at most `digits` significant digits; a tie goes away from zero.
    pub fn round_nearest(&self, digits: u32) -> Self {
        // The nearest whole number to a/b is the floor of a/b + 1/2.
        let size = self.abs().to_digits(digits, |above, below| (&above + &above + &below) / (&below + &below));
        if self.is_negative() { -size } else { size }
    }

    /// The greatest number with at most `digits` significant digits that is not above this.
    pub fn round_down(&self, digits: u32) -> Self {
        self.to_digits(digits, floor)
    }

    /// The least number with at most `digits` significant digits that is not below this.
    pub fn round_up(&self, digits: u32) -> Self {
        self.to_digits(digits, |above, below| -floor(-above, below))
    }

    /// Appends this as a decimal, if its digits end; otherwise appends nothing and returns false.
    pub fn write_decimal(&self, out: &mut String) -> bool {
        self.to_decimal().map(|(digits, places)| digits.write_decimal(places, out)).is_some()
    }

    /// This for a person: exact if that is short, or else six digits behind `≈`.
    pub fn readable(&self) -> String {
        const SHORT: usize = 13;
        const SHOWN: u32 = 6;
        let exact = (self.numerator.bits().max(self.denominator.bits()) <= 64).then(|| self.to_string());
        if let Some(exact) = exact.filter(|text| text.trim_start_matches('-').len() <= SHORT) {
            return exact;
        }
        let rounded = self.round_nearest(SHOWN);
        let mark = if rounded == *self { "" } else { "≈" };
        let power = rounded.magnitude();
        match power {
            -5..=8 => format!("{mark}{rounded}"),
            _ => format!("{mark}{}e{power}", rounded * Self::from_decimal(1, -power)),
        }
    }
}

/// The greatest whole number that is not above a fraction whose denominator is positive.
fn floor(above: Integer, below: Integer) -> Integer {
    if above.is_negative() { (above - &below + Integer::ONE) / below } else { above / below }
}

fn parse_decimal(text: &str) -> Result<Rational, NumberError> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = match unsigned.bytes().position(|byte| matches!(byte, b'e' | b'E')) {
        Some(at) => (&unsigned[..at], parse_exponent(&unsigned[at + 1..])?),
        None => (unsigned, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = || whole.bytes().chain(fraction.bytes());
    let count = whole.len() + fraction.len();
    if count == 0 || !digits().all(|byte| byte.is_ascii_digit()) {
        return Err(NumberError::Malformed);
    }
    let value = match count {
        // So many digits always fit an `i128`.
        ..=38 => digits().fold(0i128, |value, digit| value * 10 + i128::from(digit - b'0')).into(),
        39..=MAX_DIGITS => Integer::from_digits(&[whole, fraction].concat()).ok_or(NumberError::Malformed)?,
        _ => return Err(NumberError::TooManyDigits),
    };
    let value = if text.starts_with('-') { -value } else { value };
    Ok(Rational::from_decimal(value, exponent - fraction.len() as i32))
}

fn parse_exponent(text: &str) -> Result<i32, NumberError> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NumberError::Malformed);
    }
    let exponent = text.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() <= MAX_EXPONENT);
    exponent.ok_or(NumberError::ExponentTooLarge)
}

impl FromStr for Rational {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        let Some((above, below)) = text.split_once('/') else { return parse_decimal(text) };
        let above = parse_decimal(above)?;
        let below = parse_decimal(below)?;
        if below.is_zero() { Err(NumberError::DivisionByZero) } else { Ok(above / below) }
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(word) = self.numerator.to_i64().filter(|_| self.is_integer()) {
            return f.pad(itoa::Buffer::new().format(word));
        }
        let mut text = String::with_capacity(48);
        if !self.write_decimal(&mut text) {
            self.numerator.write_decimal(0, &mut text);
            text.push('/');
            self.denominator.write_decimal(0, &mut text);
        }
        f.pad(&text)
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
