//! Exact numbers: machine words while they fit, and big integers from there on.

mod decimal;
mod gcd;
mod integer;
mod rational;
#[cfg(test)]
mod tests;

pub use decimal::{MAX_DIGITS, MAX_EXPONENT, NumberError};
pub use integer::Integer;
pub use rational::Rational;

/// Derives the by-value and assigning forms of an operator from the one on two references.
macro_rules! forward_operator {
    ($type:ty, $trait:ident, $method:ident) => {
        impl std::ops::$trait<$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$trait::$method(&self, &other)
            }
        }
        impl std::ops::$trait<&$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: &$type) -> $type {
                std::ops::$trait::$method(&self, other)
            }
        }
        impl std::ops::$trait<$type> for &$type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$trait::$method(self, &other)
            }
        }
    };
}
use forward_operator;
