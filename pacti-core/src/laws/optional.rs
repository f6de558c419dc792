//! The laws of the traits that a theory may implement beside [`Theory`].

use super::cases::*;
use super::theory::{Lists, lists};
use super::{Generator, Tested, check, ensure};
use crate::syntax::{Scope, parse_expression};
use crate::theory::{Logic, Optimize, Optimum, Round, Rounding, Sense};
use crate::{Budget, Failure, Rational};

/// Checks the laws of [`Logic`] and of conjoining, each on `cases` random inputs.
///
/// # Panics
/// If a law is broken, or too few cases put it to the test.
pub fn check_logic<G: Generator<Theory: Logic>>(cases: u32) {
    check("not and any mean what they say", cases, lists::<G>(3, &["x", "y", "m"]), connectives::<G>);
    let modes = (Draft::any::<G>(&["x"], 1, &["y"]), Draft::any::<G>(&["x", "u"], 2, &["y"]));
    check("conjoin equals its definition", cases, modes, conjoin::<G>);
}

fn connectives<G: Generator<Theory: Logic>>(case: &Lists) -> Tested {
    let a = read::<G>(&case.terms);
    let b = read::<G>(&case.others);
    let budget = Budget::default();
    let not = G::Theory::not(&a, &budget)?;
    let any = G::Theory::any(&[a.clone(), b.clone()], &budget)?;
    ensure!(!satisfiable::<G::Theory>(&[&a, &not])?, "the negation {not:?} overlaps the terms");
    ensure!(follows::<G::Theory>(&[&any, &not], &b)?, "the disjunction {any:?} is too wide");
    ensure!(follows::<G::Theory>(&[], &G::Theory::any(&[a.clone(), not.clone()], &budget)?)?, "{not:?} leaves a gap");
    ensure!(!satisfiable::<G::Theory>(&[&G::Theory::any(&[], &budget)?])?, "a disjunction of no cases can hold");
    for point in probes::<G::Theory>(&[&a[..], &b].concat(), &case.points)? {
        ensure!(meets(&point, &not) != meets(&point, &a), "the negation {not:?} is wrong at {point}");
        ensure!(meets(&point, &any) == (meets(&point, &a) || meets(&point, &b)), "{any:?} is wrong at {point}");
    }
    Ok(true)
}

fn conjoin<G: Generator<Theory: Logic>>((a, b): &(Draft, Draft)) -> Tested {
    let modes = [a.contract::<G>(), b.contract::<G>()];
    let budget = Budget::default();
    let assumed = G::Theory::any(&modes.each_ref().map(|mode| mode.assumptions().to_vec()), &budget)?;
    let mut promised = Vec::new();
    for mode in &modes {
        let outside = G::Theory::not(mode.assumptions(), &budget)?;
        promised.extend(G::Theory::any(&[outside, mode.guarantees().to_vec()], &budget)?);
    }
    let result = match modes[0].conjoin(&modes[1], &budget) {
        Err(Failure::Conflict(_)) if !satisfiable::<G::Theory>(&[&assumed, &promised])? => return Ok(false),
        result => result?,
    };
    super::algebra::defined_by::<G>(&result, &assumed, &promised)?;
    for mode in &modes {
        ensure!(result.refines(mode, &budget)?.holds(), "{result:?} does not refine one of its modes");
    }
    Ok(true)
}

/// Checks on `cases` random inputs that an optimum is a bound, and the best one.
///
/// # Panics
/// If the law is broken, or too few cases put it to the test.
pub fn check_optimize<G: Generator<Theory: Optimize>>(cases: u32) {
    check("an optimum is the best bound", cases, lists::<G>(6, &["x", "m"]), optimum::<G>);
}

fn optimum<G: Generator<Theory: Optimize>>(case: &Lists) -> Tested {
    let terms = [read::<G>(&case.terms), read::<G>(&case.others)].concat();
    let mut bounded = false;
    for text in ["x", "m/3 - 2*x + 1"] {
        let expr = parse_expression(text, &Scope::new(&vars::<G>(&["x", "m"]))).expect("the objective is well formed");
        let objective = G::Theory::objective(&expr).unwrap_or_else(|error| panic!("in `{text}`: {error}"));
        let wanted = [Sense::Maximize, Sense::Minimize].map(|sense| (sense, objective.clone()));
        let optima = G::Theory::optimize(&terms, &wanted, &Budget::default())?;
        ensure!(optima.len() == wanted.len(), "two objectives have {} optima", optima.len());
        for (optimum, sign) in optima.into_iter().zip([1, -1]) {
            let passes = |relation: &str, value: &Rational, offset: &str| {
                let bound = read::<G>(&[format!("{sign}*({text}) {relation} {sign}*({value}) + {offset}")]);
                satisfiable::<G::Theory>(&[&terms, &bound])
            };
            let right = match &optimum {
                Optimum::Infeasible => !satisfiable::<G::Theory>(&[&terms])?,
                Optimum::Unbounded => passes(">", &Rational::ZERO, "1e300")?,
                Optimum::Attained(value, at) => {
                    meets(at, &terms) && expr.value(at).as_ref() == Some(value) && !passes(">", value, "0")?
                }
                Optimum::Approached(value) => !passes(">=", value, "0")? && passes(">", value, "-1e-300")?,
            };
            ensure!(right, "the greatest `{sign}*({text})` is not given by {optimum:?}");
            bounded |= matches!(optimum, Optimum::Attained(..) | Optimum::Approached(_));
        }
    }
    Ok(bounded)
}

/// Checks on `cases` random inputs that rounding errs only in the direction that it is asked to.
///
/// # Panics
/// If the law is broken, or too few cases put it to the test.
pub fn check_round<G: Generator<Theory: Round>>(cases: u32) {
    check("rounding errs on the safe side", cases, lists::<G>(2, &["x", "m"]), rounding::<G>);
}

fn rounding<G: Generator<Theory: Round>>(case: &Lists) -> Tested {
    let mut ranges = read::<G>(&["-9 <= x <= 7".into()]);
    if !G::BOOLEANS.contains(&"y") {
        ranges.extend(read::<G>(&["0 <= y <= 5".into()]));
    }
    let context = [read::<G>(&case.others), ranges].concat();
    let subjects = vars::<G>(&["m"]);
    let mut changed = false;
    for exact in read::<G>(&case.terms).chunks(1) {
        for way in [Rounding::Inward, Rounding::Outward] {
            let Some(rounded) = G::Theory::round(&exact[0], &subjects, 1, way, &context, &Budget::default())? else {
                continue;
            };
            let (inner, outer) = if way == Rounding::Inward { (&rounded[..], exact) } else { (exact, &rounded[..]) };
            ensure!(follows::<G::Theory>(&[inner, &context], outer)?, "{exact:?} rounded {way:?} is not {rounded:?}");
            changed |= rounded != exact;
        }
    }
    Ok(changed)
}
