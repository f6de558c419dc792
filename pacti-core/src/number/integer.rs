//! Whole numbers of any size, with no allocation while they fit a machine word.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};
use std::sync::Arc;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use super::forward_operator;
use crate::Budget;

/// From this many bits on, an operation is slow enough to look at the clock first.
const LONG_BITS: usize = 1 << 13;
/// A power of more bits than this is made in steps, between which work can be stopped.
const MOST_BITS_OF_POWER: usize = 1 << 18;
/// More digits than this are read in halves, for the same reason.
const MOST_DIGITS_AT_ONCE: usize = 50_000;

/// An integer of any size. Division truncates, as it does for machine integers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(Repr);

/// A value has one representation, so that equality and hashing can be derived: `Word` whenever its negation fits a
/// word too. Leaving out `i64::MIN` means that negating or dividing words cannot overflow.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Word(i64),
    /// Shared, so that cloning and dropping a number are short enough to be inlined wherever it is a word.
    Big(Arc<IBig>),
}
use Repr::{Big, Word};

impl Integer {
    /// Zero.
    pub const ZERO: Self = Self(Word(0));
    /// One.
    pub const ONE: Self = Self(Word(1));

    fn from_big(big: IBig) -> Self {
        match i64::try_from(&big) {
            Ok(word) if word != i64::MIN => Self(Word(word)),
            _ => Self(Big(Arc::new(big))),
        }
    }

    #[cold]
    fn from_wide(value: i128) -> Self {
        Self(Big(Arc::new(value.into())))
    }

    fn is_long(&self) -> bool {
        matches!(&self.0, Big(big) if big.as_sign_words().1.len() * dashu_int::Word::BITS as usize >= LONG_BITS)
    }

    /// Applies `operation` to both operands as big integers.
    #[inline(never)]
    fn widened(&self, other: &Self, operation: impl FnOnce(&IBig, &IBig) -> IBig) -> Self {
        if self.is_long() || other.is_long() {
            Budget::stop_if_spent();
        }
        Self::from_big(match (&self.0, &other.0) {
            (Big(a), Big(b)) => operation(a, b),
            (Big(a), Word(b)) => operation(a, &IBig::from(*b)),
            (Word(a), Big(b)) => operation(&IBig::from(*a), b),
            (Word(a), Word(b)) => operation(&IBig::from(*a), &IBig::from(*b)),
        })
    }

    /// Reads ASCII digits, of which there must be at least one.
    pub(super) fn from_digits(digits: &str) -> Option<Self> {
        if digits.len() > MOST_DIGITS_AT_ONCE {
            let (high, low) = digits.split_at(digits.len() / 2);
            return Some(Self::from_digits(high)? * Self::power_of_ten(low.len() as u32) + Self::from_digits(low)?);
        }
        IBig::from_str_radix(digits, 10).ok().map(Self::from_big)
    }

    /// The value as a machine word, if it and its negation fit one.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Word(word) => Some(word),
            Big(_) => None,
        }
    }

    /// The nearest float, which is infinite for a value out of range.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        #[inline(never)]
        fn of_big(big: &IBig) -> f64 {
            big.to_f64().value()
        }
        match &self.0 {
            Word(word) => *word as f64,
            Big(big) => of_big(big),
        }
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Word(0))
    }

    /// Whether this is one.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Word(1))
    }

    /// Whether this is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Word(word) => *word < 0,
            Big(big) => big.sign() == dashu_int::Sign::Negative,
        }
    }

    /// Whether this is above zero.
    #[inline]
    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    /// The magnitude.
    #[inline]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The number of binary digits of the magnitude.
    #[inline]
    pub fn bits(&self) -> usize {
        match &self.0 {
            Word(word) => (64 - word.unsigned_abs().leading_zeros()) as usize,
            Big(big) => {
                let words = big.as_sign_words().1;
                let unused = words.last().map_or(0, |top| top.leading_zeros());
                words.len() * dashu_int::Word::BITS as usize - unused as usize
            }
        }
    }

    /// The greatest common divisor, which is never negative.
    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Word(1 | -1), _) | (_, Word(1 | -1)) => Self::ONE,
            _ => self.gcd_of_non_units(other),
        }
    }

    #[inline(never)]
    fn gcd_of_non_units(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Word(a), Word(b)) => Self(Word(word_gcd(a.unsigned_abs(), b.unsigned_abs()) as i64)),
            (Big(big), Word(word)) | (Word(word), Big(big)) if *word != 0 => {
                // One step of Euclid's algorithm brings both numbers down to words.
                let rest: i64 = &**big % *word;
                Self(Word(word_gcd(rest.unsigned_abs(), word.unsigned_abs()) as i64))
            }
            (Big(a), Big(b)) => match (i128::try_from(&**a), i128::try_from(&**b)) {
                (Ok(a), Ok(b)) if a != i128::MIN => Self::from(wide_gcd(a.unsigned_abs(), b.unsigned_abs()) as i128),
                _ => self.widened(other, super::gcd::gcd),
            },
            _ => self.widened(other, super::gcd::gcd),
        }
    }

    /// Ten to the power of `exponent`.
    #[inline]
    pub fn power_of_ten(exponent: u32) -> Self {
        const POWERS: [i64; 19] = powers(10);
        POWERS.get(exponent as usize).map_or_else(|| Self::from(10).pow(exponent), |&power| Self(Word(power)))
    }

    /// Appends `self / 10^places` as a decimal, with no zeros at its end.
    pub fn write_decimal(&self, places: u32, out: &mut String) {
        // The digits borrow from one of these. A number of up to 128 bits needs no allocation.
        let mut buffer;
        let long;
        let digits = match &self.0 {
            Word(0) => return out.push('0'),
            Word(word) => {
                buffer = itoa::Buffer::new();
                buffer.format(word.unsigned_abs())
            }
            Big(big) => match u128::try_from((&**big).unsigned_abs()) {
                Ok(wide) => {
                    buffer = itoa::Buffer::new();
                    buffer.format(wide)
                }
                Err(_) => {
                    if self.is_long() {
                        Budget::stop_if_spent();
                    }
                    long = big.to_string();
                    long.trim_start_matches('-')
                }
            },
        };
        if self.is_negative() {
            out.push('-');
        }
        if places == 0 {
            return out.push_str(digits);
        }
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places as usize));
        out.push_str(if whole.is_empty() { "0" } else { whole });
        let zeros = fraction.bytes().rev().take_while(|&digit| digit == b'0').count();
        if zeros < fraction.len() {
            out.push('.');
            out.extend(std::iter::repeat_n('0', places as usize - fraction.len()));
            out.push_str(&fraction[..fraction.len() - zeros]);
        }
    }

    /// This to the power of `exponent`.
    pub fn pow(&self, exponent: u32) -> Self {
        if exponent > 1 && self.bits().saturating_mul(exponent as usize) > MOST_BITS_OF_POWER {
            let root = self.pow(exponent / 2);
            let square = &root * &root;
            return if exponent.is_multiple_of(2) { square } else { square * self };
        }
        match &self.0 {
            Word(word) => match word.checked_pow(exponent) {
                Some(power) => power.into(),
                None => Self::from_big(IBig::from(*word).pow(exponent as usize)),
            },
            Big(big) => Self::from_big(big.pow(exponent as usize)),
        }
    }

    /// `a*x + b*y`, the step of every row operation, without an intermediate that could overflow.
    #[inline]
    pub fn combine(a: &Self, x: &Self, b: &Self, y: &Self) -> Self {
        match (&a.0, &x.0, &b.0, &y.0) {
            (Word(a), Word(x), Word(b), Word(y)) => {
                (i128::from(*a) * i128::from(*x) + i128::from(*b) * i128::from(*y)).into()
            }
            _ => Self::combine_big(a, x, b, y),
        }
    }

    #[inline(never)]
    fn combine_big(a: &Self, x: &Self, b: &Self, y: &Self) -> Self {
        if [a, x, b, y].into_iter().any(Self::is_long) {
            return a * x + b * y;
        }
        // The two products are never wrapped, which spares an allocation for each.
        Self::from_big(a.big_product(x) + b.big_product(y))
    }

    fn big_product(&self, other: &Self) -> IBig {
        match (&self.0, &other.0) {
            (Word(a), Word(b)) => (i128::from(*a) * i128::from(*b)).into(),
            (Big(big), Word(word)) | (Word(word), Big(big)) => &**big * *word,
            (Big(a), Big(b)) => &**a * &**b,
        }
    }

    /// How many times two divides this; none for zero.
    pub(super) fn twos(&self) -> Option<u32> {
        match &self.0 {
            Word(0) => None,
            Word(word) => Some(word.trailing_zeros()),
            Big(big) => big.trailing_zeros().map(|count| count as u32),
        }
    }
}

/// The first powers of `base`.
pub(super) const fn powers<const COUNT: usize>(base: i64) -> [i64; COUNT] {
    let mut table = [1; COUNT];
    let mut at = 1;
    while at < COUNT {
        table[at] = table[at - 1] * base;
        at += 1;
    }
    table
}

/// One Euclidean step evens out the sizes, and Stein's algorithm does the rest.
#[inline]
fn word_gcd(a: u64, b: u64) -> u64 {
    let mut small = a.min(b);
    let large = a.max(b);
    if small <= 1 {
        return if small == 0 { large } else { 1 };
    }
    let mut rest = large % small;
    if rest == 0 {
        return small;
    }
    // The twos that both share are set aside. The difference of two odd numbers is even, so each turn halves one.
    let shift = (small | rest).trailing_zeros();
    small >>= small.trailing_zeros();
    rest >>= rest.trailing_zeros();
    while small != rest {
        let difference = small.abs_diff(rest);
        small = small.min(rest);
        rest = difference >> difference.trailing_zeros();
    }
    small << shift
}

/// Products of two decimals of sixteen digits have this length. A few divisions bring them down to words.
fn wide_gcd(mut large: u128, mut small: u128) -> u128 {
    while u64::try_from(small).is_err() {
        large %= small;
        std::mem::swap(&mut large, &mut small);
    }
    if small == 0 { large } else { word_gcd((large % small) as u64, small as u64).into() }
}

impl From<i128> for Integer {
    #[inline]
    fn from(value: i128) -> Self {
        match i64::try_from(value) {
            Ok(word) if word != i64::MIN => Self(Word(word)),
            _ => Self::from_wide(value),
        }
    }
}

macro_rules! from_primitive {
    ($($type:ty),*) => {$(
        impl From<$type> for Integer {
            #[inline]
            fn from(value: $type) -> Self {
                i128::from(value).into()
            }
        }
    )*};
}
from_primitive!(i32, i64, u32, u64);

/// Implements an operator. On two words it works in `$wide`, a type in which the result cannot overflow.
macro_rules! operator {
    ($trait:ident, $method:ident, $wide:ty) => {
        impl $trait for &Integer {
            type Output = Integer;
            #[inline(always)]
            fn $method(self, other: &Integer) -> Integer {
                match (&self.0, &other.0) {
                    (Word(a), Word(b)) => <$wide>::from(*a).$method(<$wide>::from(*b)).into(),
                    _ => self.widened(other, |a, b| a.$method(b)),
                }
            }
        }
        forward_operator!(Integer, $trait, $method);
    };
}
operator!(Add, add, i128);
operator!(Sub, sub, i128);
operator!(Mul, mul, i128);
operator!(Div, div, i64);
operator!(Rem, rem, i64);

impl Neg for &Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        -self.clone()
    }
}

impl Neg for Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        Self(match self.0 {
            Word(word) => Word(-word),
            Big(big) => Big(negated(big)),
        })
    }
}

#[inline(never)]
fn negated(mut big: Arc<IBig>) -> Arc<IBig> {
    let own = Arc::make_mut(&mut big);
    *own = -std::mem::take(own);
    big
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Word(a), Word(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            // A big number is further from zero than any word, so its sign decides.
            (Big(_), Word(_)) if self.is_negative() => Ordering::Less,
            (Word(_), Big(_)) if !other.is_negative() => Ordering::Less,
            _ => Ordering::Greater,
        }
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Integer {
    fn default() -> Self {
        Self::ZERO
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Word(word) => word.fmt(f),
            Big(big) => big.fmt(f),
        }
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
