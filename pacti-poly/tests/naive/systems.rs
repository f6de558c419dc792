//! Random systems that are built to be awkward: flat, barely empty, and across the machine-word boundary.

use pacti_core::number::Integer;
use pacti_core::{Rational, Var};
use pacti_poly::{Linear, LinearExpr, Relation};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub(crate) fn var(index: usize) -> Var {
    Var::new(&format!("x{index}"))
}

/// Runs `property` on seeded cases. `PROPTEST_CASES` multiplies their number by itself over 256.
pub(crate) fn check<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let usual = Config::default();
    let rng_seed = if usual.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { usual.rng_seed };
    let config = Config { cases: cases * usual.cases / 256, rng_seed, failure_persistence: None, ..usual };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// A number near a power of two at which words or floats run out, or one over such a number.
fn extreme() -> impl Strategy<Value = Rational> + Clone {
    (prop::sample::select(vec![31, 52, 53, 62, 63, 64, 127, 128, 400, 1100]), -1..=1, any::<bool>()).prop_map(
        |(bits, offset, invert)| {
            let size = Rational::from(Integer::from(2).pow(bits) + Integer::from(offset));
            if invert { size.recip() } else { size }
        },
    )
}

/// Systems of rows that pass through or near one point, so that most have a behaviour and many are flat.
pub(crate) fn system(vars: usize, rows: std::ops::Range<usize>, width: usize) -> impl Strategy<Value = Vec<Linear>> {
    let whole = (-3..=3).prop_map(Rational::from);
    let decimal =
        (-20_000_000_000_000_000i64..20_000_000_000_000_000).prop_map(|digits| Rational::from_decimal(digits, -16));
    let tiny = (-1..=1).prop_map(|sign| Rational::from_decimal(sign, -17));
    // Each system has a character of its own: its kind of number, and how common equations and tight rows are.
    (0..4u32, 0..3u32, 0..3u32).prop_flat_map(move |(numbers, equations, tight)| {
        let coefficient = match numbers {
            0 => (-1..=1).prop_map(Rational::from).boxed(),
            1 => whole.clone().boxed(),
            2 => prop_oneof![whole.clone(), decimal.clone()].boxed(),
            _ => prop_oneof![5 => whole.clone(), 1 => extreme()].boxed(),
        };
        let slack = prop_oneof![
            1 + 12 * tight => Just(Rational::ZERO),
            12 => (1..6).prop_map(Rational::from),
            1 => tiny.clone(),
            1 => (-2..0).prop_map(Rational::from),
        ];
        let relation = prop_oneof![
            12 => Just(Relation::AtMost),
            1 => Just(Relation::Less),
            1 + equations => Just(Relation::Equal),
        ];
        let row = (prop::collection::vec((0..vars, coefficient.clone()), 1..=width), slack, relation);
        (prop::collection::vec(coefficient, vars), prop::collection::vec(row, rows.clone())).prop_map(
            move |(point, rows)| {
                let term = |(entries, slack, relation): (Vec<(usize, Rational)>, Rational, Relation)| {
                    let relation =
                        if equations == 0 && relation == Relation::Equal { Relation::AtMost } else { relation };
                    let level: Rational = entries.iter().map(|(at, value)| value * &point[*at]).sum();
                    let bound = if relation == Relation::Equal { level } else { level + slack };
                    Linear::new(
                        LinearExpr::new(entries.into_iter().map(|(at, value)| (var(at), value)), -bound),
                        relation,
                    )
                };
                rows.into_iter().map(term).collect()
            },
        )
    })
}
