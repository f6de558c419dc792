//! Hidden variables go, and what is left is exact and short.

use pacti_core::theory::Relaxed;
use pacti_core::{Behaviour, Budget, Rational, Term, Theory};
use pacti_smt::{Constraint, Smt};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{seeded, table, terms, text, var, vars};

fn relax(hidden: &str, texts: &str) -> Option<Relaxed<Constraint>> {
    Smt::relax(&terms(texts), &[], &|var| vars(hidden).contains(var), &Budget::default()).unwrap()
}

fn projection((hidden, texts): (&str, &str)) -> String {
    relax(hidden, texts).map_or("none".into(), |it| text(&it.terms) + if it.exact { "" } else { " (inexact)" })
}

#[test]
fn products_and_quotients() {
    let rows = [
        (("w", "w = v*i; w <= 10"), "i*v <= 10"),
        (("w", "y <= w; w <= v*i; z <= w"), "y <= i*v; z <= i*v"),
        (("v i", "w = v*i; 0 <= v <= 5; 1 <= i <= 2"), "w >= 0; w <= 10"),
        (("v", "w = v*i; 0 <= v <= 5; i >= 0"), "5*i >= w; w >= 0"),
        (("v", "w = v*i"), "i != 0 or w = 0"),
        (("v", "w = v^2; -1 <= v < 3"), "w >= 0; w < 9"),
        (("x", "x^2 + b*x + c = 0"), "b^2 >= 4*c"),
        (("x", "x^2 + y^2 <= 1"), "y >= -1; y <= 1"),
        (("x", "y = 1/x; 2 <= x <= 4"), "y >= 0.25; y <= 0.5"),
        (("x", "y = 1/x; x >= 0"), "y >= 0"),
        (("x", "x^2 = 2; x^3 > 3"), "none"),
        (("x", "y = x^3 + x; z <= y + x; 0 <= x <= 2"), "y >= 0; y <= 10; 2*y >= z; y >= z - 2 (inexact)"),
    ];
    table(&rows, projection);
}

#[test]
fn integers_and_booleans() {
    let rows = [
        (("n", "m = 3*n + 1; n >= 0"), "mod(m, 3) = 1; m >= 1"),
        (("n", "2*n <= m; 3*n >= k"), "k <= 3*div(m, 2)"),
        (("n k", "m = 6*n + 4*k"), "mod(m, 2) = 0"),
        (("n", "m = div(n, 3); 0 <= n <= k"), "k >= 3*m; m >= 0"),
        (("n", "x <= n; n <= y"), "x <= div(y, 1)"),
        (("n", "x = n/4"), "4*x = div(4*x, 1)"),
        (("x", "n = div(x, 1); 0.5 <= x < 3"), "n >= 0; n <= 2"),
        (("x", "n < x; x < m"), "m >= n + 1"),
        (("n", "m = n^2; -2 <= n <= 2"), "m = 0 or m = 1 or m = 4"),
        (("n", "2*n = 1"), "none"),
        (("n", "n = k or n = k + 1; m = n or m = n + 1"), "k >= m - 2; k <= m"),
        (("n", "n <= x or n <= y; n >= z"), "z <= max(div(x, 1), div(y, 1))"),
        (("q", "q = (p and x > 0); q => r"), "p => r or x <= 0"),
        (("q", "q => y = 1; not q => y = -1"), "y = -1 or y = 1"),
    ];
    table(&rows, projection);
}

#[test]
fn results_are_short() {
    let rows = [
        ("x <= y or p; x >= y or p", "p or x = y"),
        ("x > 1 or x < -1", "|x| > 1"),
        ("x < y or x > y", "x != y"),
        ("y <= a or y <= b", "y <= max(a, b)"),
        ("(p and x > 0) or (p and q)", "p; q or x > 0"),
        ("x >= 1; x <= 0 or p; p or q", "x >= 1; p"),
        ("y <= a*c + a*d + b*c + b*d", "y <= (a + b)*(c + d)"),
        ("x*x >= 0; x*y <= 1", "x*y <= 1"),
    ];
    let rows = if cfg!(feature = "egg") { &rows[..] } else { &rows[7..] };
    table(rows, |texts| text(&Smt::reduce(&terms(texts), &[], &Budget::default()).unwrap().unwrap()));
}

#[test]
fn refining_gives_the_weakest_condition() {
    let rows = [
        (("w <= 10", "w = v*i"), "i*v <= 10"),
        (("w <= 5", "w <= x; w <= y"), "x <= 5 or y <= 5"),
        (("w^2 <= 4", "|w - x| <= 1"), "x >= -1; x <= 1"),
        (("w*y <= 10", "0 <= w <= 5"), "y <= 2"),
        (("mod(n, 2) = 0", "n = m + 1"), "mod(m, 2) = 1"),
        (("w <= 1", "w^2 <= 1"), ""),
        (("w <= 1", "w^2 >= x"), "refused"),
    ];
    table(&rows, |(goal, context)| {
        let refined = Smt::refine(&terms(goal), &terms(context), &|var| vars("w n").contains(var), &Budget::default());
        let refined = refined.unwrap().remove(0);
        assert!(refined.complete, "{goal}");
        refined.candidates.first().map_or("refused".into(), |candidate| text(candidate))
    });
}

/// A constraint with `hidden` times, over or rounded with other things.
fn constraint(forms: &'static [&str]) -> impl Strategy<Value = String> {
    let parts = (select(forms), select(&["<=", "<", "=", "!=", ">=", ">"][..]), -2..3);
    parts.prop_map(|(form, relation, bound)| format!("{form} {relation} {bound}"))
}

/// At each point of a grid, the projection must hold just if Z3 can complete the point.
fn check_projection(hidden: &str, shown: [&str; 2], step: Rational, texts: &str) -> Result<(), TestCaseError> {
    let projection = relax(hidden, texts);
    for at in 0..25 {
        let values = [at / 5 - 2, at % 5 - 2].map(|steps: i32| Rational::from(steps) * &step);
        let point: Behaviour = shown.map(var).into_iter().zip(values).collect();
        let pins: String = point.iter().map(|(var, value)| format!("; {var} = {value}")).collect();
        let possible = Smt::satisfiable(&terms(&format!("{texts}{pins}")), &Budget::default()).unwrap();
        let admitted = projection.as_ref().is_some_and(|it| it.terms.iter().all(|term| term.holds(&point).unwrap()));
        let exact = projection.as_ref().is_none_or(|it| it.exact);
        prop_assert!(admitted == possible || (admitted && !exact), "{projection:?} at {point}");
    }
    Ok(())
}

fn system(forms: &'static [&str]) -> impl Strategy<Value = String> {
    let part = || constraint(forms);
    (part(), select(&[";", ";", " or"][..]), part(), part()).prop_map(|(a, joint, b, c)| format!("{a}{joint} {b}; {c}"))
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn real_projections_are_exact(texts in system(&["h*x", "h*x - y", "h^2 - y", "h^2 + h*x", "h", "h + x", "y/h", "|h| - x"])) {
        check_projection("h", ["x", "y"], Rational::new(1, 2), &texts)?;
    }

    #[test]
    fn integer_projections_are_exact(texts in system(&["2*n - m", "3*n + k", "mod(n + m, 3)", "div(n, 2) - k", "n", "|n| - m"])) {
        check_projection("n", ["m", "k"], Rational::ONE, &texts)?;
    }

    #[test]
    fn mixed_projections_are_exact(texts in system(&["2*n - x", "n + y", "n - h", "h + x", "div(h, 1) - y", "n"])) {
        check_projection("n h", ["x", "y"], Rational::new(3, 4), &texts)?;
    }
}
