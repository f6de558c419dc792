//! Z3 as an oracle for the linear theories, and for this one on linear input.
//!
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a longer search.

mod algebra;
mod claims;
mod operations;

use pacti_poly::{Poly, Union};
use pacti_smt::Smt;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{TestCaseResult, TestRunner};

/// Constraints with `;` between them.
type Texts = String;

fn claim(texts: &str) -> z3::ast::Bool {
    claims::all(&texts.split(';').filter(|text| !text.is_empty()).collect::<Vec<_>>())
}

/// Mostly small, so that rows are often parallel or meet in a corner; at times too long for a word or a float.
fn coefficient() -> impl Strategy<Value = &'static str> {
    const AWKWARD: &[&str] =
        &["0.1", "-(1/3)", "1.0000000000000001", "-0.9999999999999999", "1e-12", "-9223372036854775807"];
    prop_oneof![8 => select(&["1", "-1", "1", "-1", "2", "-2", "3"][..]), 1 => select(AWKWARD)]
}

/// A multiple of one of `subjects`, and of up to two of `others`. Each letter is a variable.
fn sum(subjects: &str, others: &str) -> impl Strategy<Value = String> + use<> {
    let term = |names: &str| {
        (coefficient(), select(Vec::from_iter(names.chars()))).prop_map(|(by, name)| format!("{by}*{name}"))
    };
    (term(subjects), prop::collection::vec(term(others), 0..3))
        .prop_map(|(first, rest)| [vec![first], rest].concat().join(" + "))
}

/// Up to `most` constraints, each on one of `subjects`; with `logic`, not all convex.
fn list(logic: bool, subjects: &str, others: &str, most: usize) -> BoxedStrategy<Texts> {
    const FORMS: &[&str] = &[
        "S <= B",
        "S <= B",
        "S <= -B",
        "S < B",
        "S >= -B",
        "S = B",
        "|S| <= B",
        "|S| <= B",
        "max(S, T) < B",
        "S <= B or T >= 1",
        "T > 0 => S = B",
        "|S| >= B",
        "S != B",
        "min(S, T) <= B",
    ];
    let parts =
        (select(&FORMS[..if logic { FORMS.len() } else { 9 }]), sum(subjects, others), sum(others, others), 0..6);
    let fill = |(form, s, t, bound): (&str, String, String, i32)| {
        form.replace('B', &bound.to_string()).replace('S', &s).replace('T', &t)
    };
    prop::collection::vec(parts.prop_map(fill), most / 2..=most).prop_map(|texts| texts.join(";")).boxed()
}

fn check<S: Strategy>(cases: u32, inputs: S, law: impl Fn(S::Value) -> TestCaseResult) {
    TestRunner::new(crate::seeded(cases)).run(&inputs, law).unwrap_or_else(|error| panic!("{error}"));
}

macro_rules! judged {
    ($module:ident, $theory:ty, logic: $logic:expr, cases: $cases:expr) => {
        mod $module {
            use super::*;

            fn lists() -> impl Strategy<Value = (Texts, Texts)> {
                (list($logic, "xyzab", "xyzab", if $logic { 5 } else { 8 }), list($logic, "xyz", "xyz", 2))
            }

            #[test]
            fn decisions() {
                check($cases, lists(), operations::decisions::<$theory>);
            }

            #[test]
            fn reduce() {
                check($cases, lists(), operations::reduce::<$theory>);
            }

            #[test]
            fn relax() {
                check($cases, lists(), operations::relax::<$theory>);
            }

            #[test]
            fn refine() {
                check(
                    $cases,
                    (list($logic, "ab", "xyab", 5), list($logic, "ab", "abx", 2)),
                    operations::refine::<$theory>,
                );
            }

            #[test]
            fn optima() {
                check($cases, (list($logic, "xyz", "xyz", 6), sum("xyz", "xyz")), operations::optimum::<$theory>);
            }

            #[test]
            fn compose() {
                let first = [list($logic, "xu", "xu", 1), list($logic, "ab", "xua", 4)];
                let second = [list($logic, "ab", "abu", 2), list($logic, "y", "abu", 2)];
                check($cases, (first, second), |parts| algebra::compose::<$theory>(parts, $logic));
            }

            #[test]
            fn quotient() {
                let top = [list($logic, "xu", "xu", 2), list($logic, "y", "xu", 2)];
                let part = [list($logic, "a", "ax", 1), list($logic, "yb", "axb", 3)];
                let upstream = [list($logic, "x", "x", 1), list($logic, "ab", "xa", 4)];
                check($cases / 2, (top.clone(), part), |parts| {
                    algebra::quotient::<$theory>(parts, ["a x", "y b"], $logic)
                });
                check($cases / 2, (top, upstream), |parts| algebra::quotient::<$theory>(parts, ["x", "a b"], $logic));
            }
        }
    };
}

judged!(poly, Poly, logic: false, cases: 24);
judged!(union, Union, logic: true, cases: 16);
judged!(smt, Smt, logic: true, cases: 4);
