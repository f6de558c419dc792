//! Systems with so many variables that the kernel takes its shortcuts for wide blocks.

use std::cell::Cell;

use pacti_core::{Assembly, Budget, Contract, Rational, Theory};
use pacti_poly::{Linear, LinearExpr, Poly, Relation};
use proptest::prelude::*;

use crate::systems::{check, var};

fn term(entries: &[(usize, i32)], relation: Relation, bound: impl Into<Rational>) -> Linear {
    let coefficients = entries.iter().map(|&(at, value)| (var(at), Rational::from(value)));
    Linear::new(LinearExpr::new(coefficients, -bound.into()), relation)
}

fn at_most(entries: &[(usize, i32)], bound: impl Into<Rational>) -> Linear {
    term(entries, Relation::AtMost, bound)
}

fn reduce(terms: &[Linear], context: &[Linear]) -> Option<Vec<Linear>> {
    Poly::reduce(terms, context, &Budget::default()).unwrap()
}

/// The same shape in a unit so small that floats cannot guide, and the exact simplex does all the work.
fn beyond_floats(terms: &[Linear]) -> Vec<Linear> {
    let magnified = |term: &Linear| {
        let expression = term.expression();
        let coefficients = expression.coefficients().map(|(var, value)| (var.clone(), value.clone()));
        let constant = expression.constant() * &Rational::from_decimal(1, 120);
        Linear::new(LinearExpr::new(coefficients, constant), term.relation())
    };
    terms.iter().map(magnified).collect()
}

/// A store is filled or drained at each step, between floors and ceilings that differ a little, of which some are
/// strict. The last level is made to be high, at times so high that no room is left, or no behaviour.
#[test]
fn a_wide_block_is_reduced_as_by_the_exact_simplex() {
    const STEPS: usize = 34;
    let limit = || (prop::sample::select(vec![0, 0, 0, 1]), prop::bool::weighted(0.15));
    let step = (any::<bool>(), 1..3i32, 3..5i32, limit(), limit(), 0..6i32);
    let demand = prop::sample::select(vec![50, 50, 50, 50, 99, 100, 101]);
    let dropped = Cell::new(0);
    check(12, (prop::collection::vec(step, STEPS), demand), |(steps, demand)| {
        let relation = |is_strict| if is_strict { Relation::Less } else { Relation::AtMost };
        let mut terms = vec![at_most(&[(0, -1)], 0), at_most(&[(0, 1)], 100), at_most(&[(STEPS, -1)], -demand)];
        for (before, &(fills, slow, fast, floor, ceiling, longest)) in steps.iter().enumerate() {
            let after = before + 1;
            let time = STEPS + after;
            let sign = if fills { 1 } else { -1 };
            terms.push(at_most(&[(time, slow), (after, -sign), (before, sign)], 0));
            terms.push(at_most(&[(time, -fast), (after, sign), (before, -sign)], 0));
            terms.push(at_most(&[(time, -1)], 0));
            terms.extend((longest > 2).then(|| at_most(&[(time, 1)], 10 * longest)));
            terms.push(term(&[(after, -1)], relation(floor.1), floor.0));
            terms.push(term(&[(after, 1)], relation(ceiling.1), 100 - ceiling.0));
        }
        let Some(reduced) = reduce(&terms, &[]) else {
            return assert_eq!(reduce(&beyond_floats(&terms), &[]), None);
        };
        dropped.set(dropped.get() + terms.len() - reduced.len());
        let reduced = beyond_floats(&reduced);
        assert_eq!(reduce(&beyond_floats(&terms), &reduced), Some(Vec::new()), "a needed term was dropped");
        assert_eq!(reduce(&reduced, &[]).as_ref(), Some(&reduced), "a needless term was kept");
    });
    assert!(dropped.get() > 200, "{}", dropped.get());
}

/// What keeps a store between 0 and 100 that is drained and filled in turn, at rates between these. The start is
/// variable 0, and the times follow.
fn within_limits(rates: &[(i32, i32)]) -> Vec<Linear> {
    let mut minus_lowest = vec![(0, -1)];
    let mut highest = vec![(0, 1)];
    let mut terms = vec![at_most(&minus_lowest, 0), at_most(&highest, 100)];
    for (time, &(slow, fast)) in (1..).zip(rates) {
        let drains = time % 2 == 1;
        minus_lowest.push((time, if drains { fast } else { -slow }));
        highest.push((time, if drains { -slow } else { fast }));
        terms.push(at_most(&[(time, -1)], 0));
        terms.push(if drains { at_most(&minus_lowest, 0) } else { at_most(&highest, 100) });
    }
    terms
}

/// Row by row, the ranges of the times grow without measure, and the multipliers that bound their total fade.
#[test]
fn a_bound_on_a_total_time_needs_nothing_exactly_when_it_is_past_the_optimum() {
    const STEPS: usize = 110;
    check(3, prop::collection::vec((7..9i32, 10..12i32), STEPS), |rates| {
        let context = within_limits(&rates);
        let total: Vec<(usize, i32)> = (1..=STEPS).step_by(2).map(|time| (time, 1)).collect();
        let most = -Poly::least_margin(&context, &at_most(&total, 0), &Budget::default()).unwrap().unwrap();
        for (shift, places) in [(5, 0), (-5, 0), (1, 3), (-1, 3), (-1, 9), (0, 0)] {
            let goal = [at_most(&total, &most + &Rational::from_decimal(shift, -places))];
            // As a term to be reduced, the goal would bound the times itself.
            let refined = Poly::refine(&goal, &context, &|_| false, &Budget::default()).unwrap();
            assert_eq!(refined[0].candidates == [Vec::new()], shift >= 0, "{shift}e-{places}");
        }
    });
}

/// So much is asked that a goal with several candidates is first shown only the latest requests.
#[test]
fn a_long_horizon_assumes_just_what_keeps_its_store_within_limits() {
    const STEPS: usize = 80;
    check(2, prop::collection::vec((7..9i32, 10..12i32), STEPS), |rates| {
        let level = |step: usize| if step == 0 { var(0).name().to_owned() } else { format!("level{step}") };
        let part = |(step, &(slow, fast)): (usize, &(i32, i32))| {
            let before = level(step - 1);
            let after = level(step);
            let time = var(step).name().to_owned();
            let (needs, change) = match step % 2 {
                1 => (format!("{before} >= {fast}*{time}"), format!("{before} - {after}")),
                _ => (format!("{before} + {fast}*{time} <= 100"), format!("{after} - {before}")),
            };
            let assumptions = [format!("{time} >= 0"), format!("0 <= {before} <= 100"), needs];
            let guarantees = [format!("{slow}*{time} <= {change} <= {fast}*{time}"), format!("0 <= {after} <= 100")];
            let [assumptions, guarantees] =
                [&assumptions[..], &guarantees].map(|lines| lines.iter().map(String::as_str).collect::<Vec<_>>());
            Contract::<Poly>::parse(&[&before[..], &time], &[&after[..]], &assumptions, &guarantees).unwrap()
        };
        let parts: Vec<_> = (1..).zip(&rates).map(part).collect();
        let whole = Assembly::new(&parts).compose(&[], &Budget::default()).unwrap();
        assert!(whole.is_tightest());
        let expected = reduce(&within_limits(&rates), &[]).unwrap();
        let assumed = whole.contract().assumptions();
        assert_eq!(assumed.len(), expected.len());
        assert_eq!(reduce(assumed, &expected), Some(Vec::new()));
        assert_eq!(reduce(&expected, assumed), Some(Vec::new()));
    });
}
