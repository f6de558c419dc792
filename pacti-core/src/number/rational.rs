//! Exact fractions and their arithmetic.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Integer, forward_operator};

/// An exact fraction, in lowest terms.
///
/// It prints exactly, as a decimal where that ends and as `p/q` otherwise, and parses from both.
///
/// ```
/// use pacti_core::Rational;
///
/// let sum = "0.1".parse::<Rational>()? + "0.2".parse::<Rational>()?;
/// assert_eq!(sum.to_string(), "0.3");
/// assert_eq!((sum / Rational::from(9)).to_string(), "1/30");
/// # Ok::<(), pacti_core::number::NumberError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational {
    pub(super) numerator: Integer,
    pub(super) denominator: Integer,
}

impl Rational {
    /// Zero.
    pub const ZERO: Self = Self { numerator: Integer::ZERO, denominator: Integer::ONE };
    /// One.
    pub const ONE: Self = Self { numerator: Integer::ONE, denominator: Integer::ONE };

    /// The fraction `numerator / denominator`.
    ///
    /// # Panics
    /// If the denominator is zero, as any division by zero does.
    pub fn new(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Self {
        let numerator = numerator.into();
        let denominator = denominator.into();
        assert!(!denominator.is_zero(), "division by zero");
        let common = numerator.gcd(&denominator);
        let common = if denominator.is_negative() { -common } else { common };
        if common.is_one() {
            return Self { numerator, denominator };
        }
        Self { numerator: numerator / &common, denominator: denominator / &common }
    }

    /// The numerator, which carries the sign.
    #[inline]
    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    /// The denominator, which is positive.
    #[inline]
    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    /// The numerator and the denominator, if both are words.
    #[inline]
    fn to_words(&self) -> Option<(i64, i64)> {
        self.numerator.to_i64().zip(self.denominator.to_i64())
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// Whether this is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.numerator.is_negative()
    }

    /// Whether this is above zero.
    #[inline]
    pub fn is_positive(&self) -> bool {
        self.numerator.is_positive()
    }

    /// Whether this is a whole number.
    #[inline]
    pub fn is_integer(&self) -> bool {
        self.denominator.is_one()
    }

    /// The magnitude.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// One over this.
    ///
    /// # Panics
    /// If this is zero.
    pub fn recip(&self) -> Self {
        assert!(!self.is_zero(), "division by zero");
        let numerator = if self.is_negative() { -&self.denominator } else { self.denominator.clone() };
        Self { numerator, denominator: self.numerator.abs() }
    }

    /// This to the power of `exponent`.
    ///
    /// # Panics
    /// If this is zero and the exponent is negative.
    pub fn pow(&self, exponent: i32) -> Self {
        let size = exponent.unsigned_abs();
        let power = Self { numerator: self.numerator.pow(size), denominator: self.denominator.pow(size) };
        if exponent < 0 { power.recip() } else { power }
    }

    /// The greatest whole number that is not above this.
    pub fn floor(&self) -> Integer {
        let truncated = &self.numerator / &self.denominator;
        if self.is_negative() && !self.is_integer() { truncated - Integer::ONE } else { truncated }
    }

    /// The least whole number that is not below this.
    pub fn ceil(&self) -> Integer {
        -(-self).floor()
    }

    /// The nearest float, or an infinity for a value out of range.
    pub fn to_f64(&self) -> f64 {
        const MANTISSA: usize = f64::MANTISSA_DIGITS as usize;
        if self.is_integer() || self.numerator.bits().max(self.denominator.bits()) <= MANTISSA {
            return self.numerator.to_f64() / self.denominator.to_f64();
        }
        // A quotient of 58 or 59 bits, made odd if inexact, rounds as the fraction does.
        let shift = 58 + self.denominator.bits() as i64 - self.numerator.bits() as i64;
        let quotient = self.shifted_to_odd(shift);
        // The shift is undone in two factors, since one could be out of a float's range where the result is not.
        let half = (-shift / 2).clamp(-1000, 1000);
        let rest = (-shift - half).clamp(-1000, 1000);
        let magnitude = quotient as f64 * 2f64.powi(half as i32) * 2f64.powi(rest as i32);
        if self.is_negative() { -magnitude } else { magnitude }
    }

    /// The whole part of the magnitude times `2^shift`, which must fit a word, with its last bit set if there is a rest.
    fn shifted_to_odd(&self, shift: i64) -> i64 {
        if let Some((above, below)) = self.to_words().filter(|_| shift >= 0) {
            // The quotient and the divisor each fit a word, so the dividend fits two.
            let above = u128::from(above.unsigned_abs()) << shift;
            let truncated = above / below as u128;
            let is_inexact = truncated * below as u128 != above;
            return truncated as i64 | i64::from(is_inexact);
        }
        let power = Integer::from(2).pow(shift.unsigned_abs() as u32);
        let (above, below) = match shift >= 0 {
            true => (self.numerator.abs() * power, self.denominator.clone()),
            false => (self.numerator.abs(), &self.denominator * power),
        };
        let truncated = (&above / &below).to_i64().unwrap_or(i64::MAX);
        let is_inexact = !(above % below).is_zero();
        truncated | i64::from(is_inexact)
    }

    /// `(a*x + b*y) / divisor`, the step of every row operation, brought to lowest terms once.
    ///
    /// # Panics
    /// If the divisor is zero.
    pub fn combine(a: &Integer, x: &Self, b: &Integer, y: &Self, divisor: &Integer) -> Self {
        if divisor.is_one() && x.is_integer() && y.is_integer() {
            return Integer::combine(a, &x.numerator, b, &y.numerator).into();
        }
        if divisor.is_one() && (x.is_integer() || y.is_integer()) {
            // Only the factor of the fraction can cancel against its denominator.
            return x * a + y * b;
        }
        if x.denominator == y.denominator {
            return Self::new(Integer::combine(a, &x.numerator, b, &y.numerator), &x.denominator * divisor);
        }
        let (own, other) = cancel(&x.denominator, &y.denominator);
        let sum = Integer::combine(&(a * &other), &x.numerator, &(b * own), &y.numerator);
        Self::new(sum, &x.denominator * other * divisor)
    }

    /// The sum or the difference, by Knuth's method, whose gcds are of the small factors only.
    fn plus(&self, numerator: &Integer, denominator: &Integer) -> Self {
        if self.is_integer() && denominator.is_one() {
            return (&self.numerator + numerator).into();
        }
        let common = self.denominator.gcd(denominator);
        if common.is_one() {
            return Self {
                numerator: Integer::combine(&self.numerator, denominator, numerator, &self.denominator),
                denominator: &self.denominator * denominator,
            };
        }
        let own = &self.denominator / &common;
        let other = denominator / &common;
        let sum = Integer::combine(&self.numerator, &other, numerator, &own);
        if sum.is_zero() {
            return Self::ZERO;
        }
        // The sum is prime to `own` and to `other`, so only a factor of `common` can cancel.
        let cancelled = sum.gcd(&common);
        if cancelled.is_one() {
            return Self { numerator: sum, denominator: own * denominator };
        }
        Self { numerator: sum / &cancelled, denominator: own * (denominator / &cancelled) }
    }
}

impl Add for &Rational {
    type Output = Rational;
    fn add(self, other: &Rational) -> Rational {
        self.plus(&other.numerator, &other.denominator)
    }
}

impl Sub for &Rational {
    type Output = Rational;
    fn sub(self, other: &Rational) -> Rational {
        if self.is_integer() && other.is_integer() {
            return (&self.numerator - &other.numerator).into();
        }
        self.plus(&-&other.numerator, &other.denominator)
    }
}

/// Both numbers divided by their greatest common divisor.
#[inline]
fn cancel(a: &Integer, b: &Integer) -> (Integer, Integer) {
    let common = a.gcd(b);
    if common.is_one() { (a.clone(), b.clone()) } else { (a / &common, b / &common) }
}

impl Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: &Rational) -> Rational {
        if other.is_integer() {
            return self * &other.numerator;
        }
        // In a/b * c/d both fractions are in lowest terms, so cancelling crosswise leaves the product so too.
        let (a, d) = cancel(&self.numerator, &other.denominator);
        let (c, b) = cancel(&other.numerator, &self.denominator);
        Rational { numerator: a * c, denominator: b * d }
    }
}

impl Mul<&Integer> for &Rational {
    type Output = Rational;
    #[inline]
    fn mul(self, factor: &Integer) -> Rational {
        if self.is_integer() {
            return (&self.numerator * factor).into();
        }
        let (factor, denominator) = cancel(factor, &self.denominator);
        Rational { numerator: &self.numerator * factor, denominator }
    }
}

impl Div for &Rational {
    type Output = Rational;
    fn div(self, other: &Rational) -> Rational {
        Mul::mul(self, &other.recip())
    }
}

impl Div<&Integer> for &Rational {
    type Output = Rational;
    fn div(self, divisor: &Integer) -> Rational {
        assert!(!divisor.is_zero(), "division by zero");
        let (numerator, divisor) = cancel(&self.numerator, divisor);
        let numerator = if divisor.is_negative() { -numerator } else { numerator };
        Rational { numerator, denominator: &self.denominator * divisor.abs() }
    }
}

forward_operator!(Rational, Add, add);
forward_operator!(Rational, Sub, sub);
forward_operator!(Rational, Mul, mul);
forward_operator!(Rational, Div, div);

impl Neg for Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        Self { numerator: -self.numerator, denominator: self.denominator }
    }
}

impl Neg for &Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        -self.clone()
    }
}

impl std::iter::Sum for Rational {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term)
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // Denominators are positive, so a/b and c/d compare as a*d and c*b do.
        if let (Some((a, b)), Some((c, d))) = (self.to_words(), other.to_words()) {
            return (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)));
        }
        compare_big(self, other)
    }
}

#[inline(never)]
fn compare_big(left: &Rational, right: &Rational) -> Ordering {
    if left.denominator == right.denominator {
        return left.numerator.cmp(&right.numerator);
    }
    (&left.numerator * &right.denominator).cmp(&(&right.numerator * &left.denominator))
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_whole {
    ($($type:ty),*) => {$(
        impl From<$type> for Rational {
            #[inline]
            fn from(value: $type) -> Self {
                Self { numerator: value.into(), denominator: Integer::ONE }
            }
        }
    )*};
}
from_whole!(i32, i64, i128, u32, u64, Integer);
