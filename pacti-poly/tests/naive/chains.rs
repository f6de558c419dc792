//! Long proofs, which floats may settle alone: a fault there is a term that is wrongly taken to follow.

use pacti_core::{Budget, Rational, Theory};
use pacti_poly::{Linear, LinearExpr, Poly, Relation};
use proptest::prelude::*;

use crate::reference::follows;
use crate::systems::{check, var};

fn at_most(entries: &[(usize, Rational)], bound: Rational) -> Linear {
    Linear::new(LinearExpr::new(entries.iter().map(|(at, value)| (var(*at), value.clone())), -bound), Relation::AtMost)
}

/// A goal is the sum of the links of a chain, moved a little and tilted a little. The chain's gains make the
/// multipliers fade, and its variables have two ends, one or none.
#[test]
fn a_goal_at_the_end_of_a_chain_follows_exactly_when_it_should() {
    let link = (prop::sample::select(vec![(1, 1), (1, 1), (1, 30), (9, 10), (11, 10)]), 1..20i32, 0..4u32);
    let small = || (-1..=1i32, 0..25i32).prop_map(|(sign, places)| Rational::from_decimal(sign, -places));
    let verdicts = std::cell::Cell::new([0; 2]);
    let cases = (prop::collection::vec(link, 9..20), any::<[bool; 2]>(), small(), small(), 0..9usize);
    check(400, cases, |(links, [has_gains, has_ends], shift, tilt, tilted)| {
        let mut premises = Vec::new();
        let mut sum = LinearExpr::from(Rational::ZERO);
        for (at, &((numerator, denominator), bound, ends)) in links.iter().enumerate() {
            let gain = if has_gains { Rational::new(numerator, denominator) } else { Rational::ONE };
            let entries = [(at + 1, Rational::ONE), (at, -&gain)];
            sum = sum * &gain + LinearExpr::new(entries.clone().map(|(at, value)| (var(at), value)), (-bound).into());
            premises.push(at_most(&entries, bound.into()));
            premises.push(at_most(&entries.map(|(at, value)| (at, -value)), (3 * bound).into()));
            for sign in [1, -1].into_iter().take(if has_ends { ends as usize } else { 0 }) {
                premises.push(at_most(&[(at, sign.into())], 1000.into()));
            }
        }
        let goal = [Linear::new(sum + LinearExpr::new([(var(tilted), tilt)], -shift), Relation::AtMost)];
        let expected = follows(&premises, &goal);
        assert_eq!(Poly::follows(&premises, &goal, &Budget::default()).unwrap(), expected);
        let reduced = Poly::reduce(&[&premises[..], &goal].concat(), &[], &Budget::default()).unwrap().unwrap();
        assert!(follows(&reduced, &goal), "the goal was dropped");
        let mut counts = verdicts.get();
        counts[usize::from(expected)] += 1;
        verdicts.set(counts);
    });
    assert!(verdicts.get().iter().all(|&count| count > 50), "{:?}", verdicts.get());
}

/// A store is drained at each of many steps, so the tableau is tall. If the start covers the fastest drain, every floor
/// follows with no room to spare. If it falls short by a hair, the last floor is needed, and the others follow from it.
#[test]
fn a_long_horizon_keeps_its_rates_and_only_the_floor_that_it_needs() {
    const STEPS: usize = 70;
    let rates = prop::collection::vec((1..50i64, 51..99i64), STEPS);
    check(4, (rates, 3..14i32), |(rates, places)| {
        let one = || Rational::ONE;
        let floor = |level: usize| at_most(&[(level, -one())], Rational::ZERO);
        let mut context = vec![at_most(&[(0, one())], 100.into())];
        let mut bands = Vec::new();
        let mut fastest_drain = vec![(0, -one())];
        for (step, &(low, high)) in rates.iter().enumerate() {
            let time = STEPS + 1 + step;
            let [low, high] = [low, high].map(|rate| Rational::from_decimal(rate, -1));
            context.push(floor(time));
            bands.push(at_most(&[(time, low), (step, -one()), (step + 1, one())], Rational::ZERO));
            bands.push(at_most(&[(time, -&high), (step, one()), (step + 1, -one())], Rational::ZERO));
            fastest_drain.push((time, high));
        }
        let terms: Vec<Linear> = bands.iter().cloned().chain((1..=STEPS).map(floor)).collect();
        let reduced = |shortfall: Rational| {
            let context = [&context[..], &[at_most(&fastest_drain, shortfall)]].concat();
            Poly::reduce(&terms, &context, &Budget::default()).unwrap().unwrap()
        };
        assert_eq!(reduced(Rational::ZERO), bands);
        assert_eq!(reduced(Rational::from_decimal(1, -places)), [&bands[..], &[floor(STEPS)]].concat());
    });
}
