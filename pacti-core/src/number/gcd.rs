//! The greatest common divisor of very long numbers, in steps between which work can be stopped.
//!
//! The leading digits of two numbers decide the first steps of Euclid's algorithm, so those steps are found on the
//! leading digits alone and then applied at once. Every step can be undone in whole numbers, so it keeps the
//! divisor even where the leading digits mislead.

use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign};

use crate::Budget;

/// Up to this many bits, a divisor is found in one call, which takes time quadratic in the length.
const MOST_BITS_AT_ONCE: usize = 1 << 18;
/// With no more leading bits than this, single steps are cheaper than applying several at once.
const FEW_BITS: usize = 64;

pub(super) fn gcd(a: &IBig, b: &IBig) -> IBig {
    in_steps(a, b, MOST_BITS_AT_ONCE)
}

fn in_steps(a: &IBig, b: &IBig, most_bits_at_once: usize) -> IBig {
    if a.bit_len().min(b.bit_len()) <= most_bits_at_once {
        return a.gcd(b).into();
    }
    let mut pair = Pair::new(a.unsigned_abs().into(), b.unsigned_abs().into());
    while pair.small.value.bit_len() > most_bits_at_once {
        // Only the values are needed from here on, so the factors start afresh.
        pair = Pair::new(pair.large.value, pair.small.value);
        pair.divide();
        pair.halve();
    }
    pair.large.value.gcd(pair.small.value).into()
}

/// A sum of multiples of the two numbers that a [`Pair`] began with.
struct Combination {
    value: IBig,
    factors: [IBig; 2],
}

/// Two numbers, neither negative, with the same common divisors as the two that it began with.
struct Pair {
    large: Combination,
    small: Combination,
}

impl Pair {
    fn new(first: IBig, second: IBig) -> Self {
        let first = Combination { value: first, factors: [IBig::ONE, IBig::ZERO] };
        let second = Combination { value: second, factors: [IBig::ZERO, IBig::ONE] };
        Self::ordered(first, second)
    }

    fn ordered(one: Combination, other: Combination) -> Self {
        if one.value >= other.value { Self { large: one, small: other } } else { Self { large: other, small: one } }
    }

    /// One step of Euclid's algorithm. The smaller number must not be zero.
    fn divide(&mut self) {
        let (quotient, remainder) = (&self.large.value).div_rem(&self.small.value);
        self.large.value = remainder;
        for (own, other) in self.large.factors.iter_mut().zip(&self.small.factors) {
            *own -= &quotient * other;
        }
        std::mem::swap(&mut self.large, &mut self.small);
    }

    /// Takes steps until the smaller number is about half as long as the larger one was.
    fn halve(&mut self) {
        let goal = self.large.value.bit_len() / 2 + 1;
        while self.small.value.bit_len() > goal {
            let length = self.large.value.bit_len();
            // Halving heads of this length takes off no more than is still wanted, and they are at most half as long.
            let leading = goal.min(2 * (length - goal));
            if leading > FEW_BITS {
                Budget::stop_if_spent();
                let dropped = length - leading;
                let mut heads = Self::new(&self.large.value >> dropped, &self.small.value >> dropped);
                heads.halve();
                *self = Self::ordered(self.combined(&heads.large.factors), self.combined(&heads.small.factors));
            }
            // A plain step makes sure of progress, whatever the heads gave.
            if self.small.value.bit_len() > goal {
                self.divide();
            }
        }
    }

    /// The magnitude of the sum of these multiples of the two numbers.
    fn combined(&self, [of_large, of_small]: &[IBig; 2]) -> Combination {
        let sum = |large: &IBig, small: &IBig| of_large * large + of_small * small;
        let value = sum(&self.large.value, &self.small.value);
        let factors = [0, 1].map(|at| sum(&self.large.factors[at], &self.small.factors[at]));
        match value.sign() {
            Sign::Positive => Combination { value, factors },
            Sign::Negative => Combination { value: -value, factors: factors.map(|factor| -factor) },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_give_the_divisor_that_one_call_gives() {
        let power = |base: i32, exponent: usize| IBig::from(base).pow(exponent);
        for length in [30, 77, 200, 901] {
            let numbers =
                [power(3, 2 * length), power(-7, length) + 1, power(2, 3 * length) - 1, power(10, 4 * length)];
            for common in [IBig::ONE, power(11, length) + 2] {
                for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
                    let a = a * &common;
                    let b = b * &common;
                    assert_eq!(in_steps(&a, &b, 64), IBig::from((&a).gcd(&b)), "{a}, {b}");
                }
            }
        }
    }
}
