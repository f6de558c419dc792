//! What terms mean, and how they are written.

use pacti_core::syntax::{Scope, SyntaxErrorKind};
use pacti_core::theory::Notation;
use pacti_core::{Behaviour, Budget, Rational, Term, Theory, Value};
use pacti_smt::Smt;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{letters, seeded, table, terms, text, var, vars};

/// Constraints that use the whole grammar.
pub(crate) fn any_constraint() -> impl Strategy<Value = String> {
    fn combine(leaves: BoxedStrategy<String>, forms: &'static [&str]) -> BoxedStrategy<String> {
        let node = move |inner: BoxedStrategy<String>| {
            (select(forms), inner.clone(), inner).prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
        };
        leaves.prop_recursive(3, 8, 2, node).boxed()
    }
    let words = |words: &'static [&'static str]| select(words).prop_map(String::from).boxed();
    let whole = combine(
        words(&["n", "m", "2", "(-3)"]),
        &["(A + B)", "A*B", "mod(A, m)", "div(A, n + 1)", "mod(A, 3)", "abs(A)"],
    );
    let number = combine(
        prop_oneof![words(&["x", "y", "0.5", "(1/3)"]), whole].boxed(),
        &["(A - B)", "A*B", "(A/(x + B))", "(A/y)", "(A)^2", "abs(A)", "min(A, B)", "max(A, B, 1)", "div(A, 1)"],
    );
    let comparison = (number.clone(), words(&["<=", "<", "=", "!=", ">"]), number)
        .prop_map(|(a, how, b)| format!("({a} {how} {b})"));
    combine(
        prop_oneof![3 => comparison, 1 => words(&["p", "q"])].boxed(),
        &["(A and B)", "(A or B)", "(A => B)", "(not A)", "(A = B)"],
    )
}

/// A value for each variable of [`any_constraint`], with zeros to divide by.
pub(crate) fn any_behaviour() -> impl Strategy<Value = Behaviour> {
    ([-1..3, -1..3, -1..3, -1..3], any::<[bool; 2]>()).prop_map(|([n, m, x, y], [p, q]): ([i32; 4], _)| {
        let values: [Value; 6] = [n.into(), m.into(), Rational::new(x, 2).into(), y.into(), p.into(), q.into()];
        vars("n m x y p q").into_iter().zip(values).collect()
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_parser_evaluation_printing_and_z3_agree(constraint in any_constraint(), behaviour in any_behaviour()) {
        let holds = |texts: &str| terms(texts).iter().all(|term| term.holds(&behaviour).unwrap());
        let read = terms(&constraint);
        let truth = holds(&constraint);
        let parsed = pacti_core::syntax::parse_constraint(&constraint, &Scope::new(&letters())).unwrap();
        prop_assert_ne!(parsed.holds(&behaviour), Some(!truth));
        prop_assert_eq!(&terms(&Smt::write(&read, &[], Notation::Exact).join(";")), &read);
        prop_assert_eq!(holds(&Smt::write(&read, &vars("y q n"), Notation::Exact).join(";")), truth);
        let pins: String = behaviour.iter().map(|(var, value)| format!("; {var} = {value}")).collect();
        prop_assert_eq!(Smt::satisfiable(&terms(&(constraint + &pins)), &Budget::default()), Ok(truth));
    }
}

#[test]
fn division_by_zero_has_one_meaning() {
    let by_zero = terms("y = 0; m = 0");
    assert_eq!(
        Smt::follows(&by_zero, &terms("x/y = 0; y^-2 = 0; div(n, m) = 0; mod(n, m) = n"), &Budget::default()),
        Ok(true)
    );
    assert_eq!(Smt::follows(&[], &terms("x/x = 1"), &Budget::default()), Ok(false));
}

#[test]
fn terms_are_written_as_an_engineer_would() {
    let rows = [
        ("2*y - 4*x <= 1", "2*y <= 4*x + 1"),
        ("3*y <= x", "3*y <= x"),
        ("0 <= y; y < 5", "0 <= y < 5"),
        ("x - y <= 1; y - x <= 2", "-1 <= y - x <= 2"),
        ("x < 1 or y >= 2", "x >= 1 => y >= 2"),
        ("(x + 1)*(1 - a) >= y", "y <= (1 - a)*(x + 1)"),
        ("|x - y| <= 0.1", "|y - x| <= 0.1"),
        ("y = x/3/a^2", "y = (1/3)*x/a^2"),
        ("y <= min(a, b, c)", "y <= min(a, min(b, c))"),
    ];
    table(&rows, |texts| Smt::write(&terms(texts), &vars("y"), Notation::Readable).join("; "));
}

#[test]
fn two_variables_may_become_one() {
    let renamed =
        terms("x*y - y^2 + a <= 1 or p")[0].rename(&|old| if old.name() == "x" { var("y") } else { old.clone() });
    assert_eq!(text(&[renamed]), "p or a <= 1");
}

#[test]
fn a_value_outside_its_sort_meets_nothing() {
    let bound = terms("n <= 1");
    let half = Behaviour::from_iter([(var("n"), Rational::new(1, 2))]);
    assert_eq!(bound[0].holds(&half), Some(false));
    assert_eq!(Smt::satisfy(&bound, &half, &Budget::default()), Ok(None));
}

#[test]
fn a_degree_past_the_limit_is_refused() {
    for text in ["x^65 <= 1", "(x^8 + 1)^8*y <= 1"] {
        let error = Smt::parse(text, &Scope::open(), &mut Vec::new()).unwrap_err();
        assert_eq!((error.kind(), error.to_string().contains("limit of 64")), (SyntaxErrorKind::Limit, true));
    }
}
