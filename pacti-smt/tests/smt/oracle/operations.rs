//! A theory's own operations. `a` and `b` are the hidden variables.

use pacti_core::syntax::{Scope, parse_expression};
use pacti_core::theory::{Entailment, Optimize, Optimum, Sense};
use pacti_core::{Behaviour, Budget, Term, Theory, Var};
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;
use z3::ast::{Bool, Real};

use super::claims::*;
use super::{Texts, claim};
use crate::{read, vars};

fn is_hidden(var: &Var) -> bool {
    vars("a b").contains(var)
}

pub(super) fn decisions<T: Theory>((premises, goals): (Texts, Texts)) -> TestCaseResult {
    let terms = read::<T>(&premises);
    let wanted = read::<T>(&goals);
    let known = claim(&premises);
    let budget = Budget::default();
    prop_assert_eq!(T::satisfiable(&terms, &budget)?, possible(&[&known]));
    match T::satisfy(&terms, &Behaviour::new(), &budget)? {
        Some(point) => prop_assert!(implies(&[&at(&point)], &known), "{point} is no witness"),
        None => prop_assert!(!possible(&[&known])),
    }
    prop_assert_eq!(T::follows(&terms, &wanted, &budget)?, implies(&[&known], &claim(&goals)));
    match T::entails(&terms, &wanted, &budget)? {
        Entailment::Holds => prop_assert!(implies(&[&known], &claim(&goals))),
        Entailment::Broken(first, point) => {
            prop_assert!(implies(&[&known], &all(&wanted[..first])), "an earlier goal fails");
            prop_assert!(implies(&[&at(&point)], &(known & !all(&wanted[first..=first]))), "{point} breaks nothing");
        }
    }
    Ok(())
}

pub(super) fn reduce<T: Theory>((terms, context): (Texts, Texts)) -> TestCaseResult {
    let source = claim(&terms);
    let given = claim(&context);
    let reduced = T::reduce(&read::<T>(&terms), &read::<T>(&context), &Budget::default())?;
    prop_assert_eq!(reduced.is_some(), possible(&[&source, &given]));
    if let Some(reduced) = reduced {
        prop_assert!(implies(&[&given], &source.iff(all(&reduced))), "{reduced:?} is not the same");
        prop_assert!(is_minimal(&reduced, &given), "{reduced:?} is not minimal");
    }
    Ok(())
}

pub(super) fn relax<T: Theory>((terms, context): (Texts, Texts)) -> TestCaseResult {
    let source = claim(&terms);
    let given = claim(&context);
    let relaxed = T::relax(&read::<T>(&terms), &read::<T>(&context), &is_hidden, &Budget::default())?;
    prop_assert_eq!(relaxed.is_some(), possible(&[&source, &given]));
    if let Some(relaxed) = relaxed {
        let shadow = all(&relaxed.terms);
        prop_assert!(relaxed.exact && !relaxed.terms.iter().flat_map(Term::vars).any(is_hidden), "{relaxed:?}");
        prop_assert!(implies(&[&source, &given], &shadow), "{relaxed:?} is unsound");
        prop_assert!(within_shadow(&[&shadow, &given], &source, &vars("a b")), "{relaxed:?} is loose");
        prop_assert!(is_minimal(&relaxed.terms, &given), "{relaxed:?} is not minimal");
    }
    Ok(())
}

pub(super) fn refine<T: Theory>((context, goals): (Texts, Texts)) -> TestCaseResult {
    let given = claim(&context);
    let goals = read::<T>(&goals).iter().flat_map(T::split).collect::<Vec<_>>();
    let refined = T::refine(&goals, &read::<T>(&context), &is_hidden, &Budget::default())?;
    prop_assert_eq!(refined.len(), goals.len());
    for (goal, refined) in goals.iter().zip(refined) {
        let secured = Bool::or(&refined.candidates.iter().map(|candidate| all(candidate)).collect::<Vec<_>>());
        let safe = forall(&vars("a b"), &given.implies(all(&[goal])));
        prop_assert!(refined.complete && !refined.candidates.iter().flatten().flat_map(Term::vars).any(is_hidden));
        prop_assert!(implies(&[&secured, &given], &all(&[goal])), "{refined:?} does not secure {goal}");
        prop_assert!(implies(&[&safe, &given], &secured), "{refined:?} misses a way to secure {goal}");
    }
    Ok(())
}

pub(super) fn optimum<T: Optimize>((terms, objective): (Texts, String)) -> TestCaseResult {
    let region = claim(&terms);
    let parsed = T::objective(&parse_expression(&objective, &Scope::open())?)?;
    let wanted = [(Sense::Maximize, parsed.clone()), (Sense::Minimize, parsed)];
    for (optimum, sign) in T::optimize(&read::<T>(&terms), &wanted, &Budget::default())?.into_iter().zip([1, -1]) {
        let signed = |number: Real| number * constant(&sign.into());
        let gain = signed(value(&objective));
        let level = value("level");
        let is_loose = forall(&vars("x y z"), &region.implies(gain.le(&level)));
        let right = match &optimum {
            Optimum::Infeasible => !possible(&[&region]),
            Optimum::Unbounded => !possible(&[&is_loose]),
            Optimum::Attained(best, point) => {
                let best = signed(constant(best));
                implies(&[&region], &gain.le(&best)) && possible(&[&at(point), &region, &gain.eq(&best)])
            }
            Optimum::Approached(best) => {
                let best = signed(constant(best));
                implies(&[&region], &gain.lt(&best)) && !possible(&[&is_loose, &level.lt(&best)])
            }
            _ => false,
        };
        prop_assert!(right, "{optimum:?} is wrong for the sign {sign}");
    }
    Ok(())
}
