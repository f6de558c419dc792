//! Witnesses, optima and rounding.

use pacti_core::syntax::{Scope, parse_expression};
use pacti_core::theory::{Entailment, Optimize, Optimum, Round, Rounding, Sense};
use pacti_core::{Behaviour, Budget, Rational, Term, Theory, Value};
use pacti_smt::Smt;

use crate::{letters, table, terms, text, var, vars};

fn witness(texts: &str, given: &Behaviour) -> Option<Behaviour> {
    Smt::satisfy(&terms(texts), given, &Budget::default()).unwrap()
}

#[test]
fn an_irrational_value_is_marked_and_can_be_built_on() {
    let root = witness("x^2 = 2; x < 0", &Behaviour::new()).unwrap();
    assert_eq!(root.to_string(), "x = ≈-1.41421");
    assert!(matches!(root.get(&var("x")), Some(Value::Approximate(_))));
    assert_eq!(terms("x^2 = 2")[0].holds(&root), None);
    assert_eq!(witness("x^2 = 2; y = x^4", &root).unwrap().to_string(), "x = ≈-1.41421, y = 4");
}

#[test]
fn values_are_exact_beyond_a_machine_word() {
    let found = witness("n = 10^30 + 1; 7*x = -n", &Behaviour::new()).unwrap();
    assert_eq!(found.number(&var("x")), Some(&(-(Rational::from_decimal(1, 30) + Rational::ONE) / Rational::from(7))));
}

#[test]
fn a_counterexample_names_the_first_goal_that_fails() {
    let found = Smt::entails(&terms("0 <= n <= 3; p"), &terms("n^2 <= 9; n^2 < 9; q"), &Budget::default()).unwrap();
    let Entailment::Broken(1, behaviour) = found else { panic!("{found:?}") };
    assert_eq!(behaviour.to_string(), "n = 3, p = true, q = false");
}

#[test]
fn optima_are_proved_or_undecided() {
    let rows = [
        (("x + y", "x <= 1 or x = 2.0000000000000001; y <= 1/3"), "70000000000000003/30000000000000000"),
        (("x", "x != 1; x <= 1"), "nearly 1"),
        (("x", "|x| >= 1"), "unbounded"),
        (("5*n + 4*m", "6*n + 4*m <= 24; n + 2*m <= 6; n >= 0; m >= 0"), "20"),
        (("n/2", "mod(n, 7) = 3; n <= 10^12"), "499999999997.5"),
        (("n", "mod(n, 7) = 3"), "unbounded"),
        (("x + n", "x < 1; 2*n <= 5"), "nearly 3"),
        (("x*y", "x + y <= 1; x >= 0; y >= 0"), "0.25"),
        (("-x^2 - 1/7", ""), "-1/7"),
        (("-1/x", "x > 0"), "nearly 0"),
        (("x*y", "x > 0"), "unbounded"),
        (("x", "x^2 < 0"), "infeasible"),
        (
            ("x", "x^2 <= 2"),
            "the optimum is between 1.41421356237 and 1.41421356238, but no exact value is proved: it may be irrational",
        ),
    ];
    table(&rows, |(objective, texts)| {
        let objective = parse_expression(objective, &Scope::new(&letters())).unwrap();
        let wanted = [(Sense::Maximize, Smt::objective(&objective).unwrap())];
        match Smt::optimize(&terms(texts), &wanted, &Budget::default()).map(|mut optima| optima.remove(0)) {
            Ok(Optimum::Attained(value, point)) => {
                assert_eq!(objective.value(&point).as_ref(), Some(&value));
                assert!(terms(texts).iter().all(|term| term.holds(&point) == Some(true)));
                value.to_string()
            }
            Ok(Optimum::Approached(value)) => format!("nearly {value}"),
            Ok(other) => format!("{other:?}").to_lowercase(),
            Err(undecided) => undecided.to_string(),
        }
    });
}

#[test]
fn margins_are_in_the_units_written() {
    let margin = Smt::least_margin(&terms("0 <= v <= 3; 0 <= i <= 2"), &terms("2*v*i <= 20")[0], &Budget::default());
    assert_eq!(margin, Ok(Some(8.into())));
}

#[test]
fn rounding_errs_one_way_or_not_at_all() {
    use Rounding::{Inward, Outward};
    let rows = [
        ((Inward, "p or y <= x^2 + 0.12345", ""), "p or y <= x^2 + 0.12"),
        ((Outward, "p or y <= x^2 + 0.12345", ""), "p or y <= x^2 + 0.13"),
        ((Outward, "y <= 0.987654*x^2", "|x| <= 2"), "y <= 0.99*x^2"),
        ((Inward, "y <= 0.987654*x^2", "|x| <= 2"), "y <= 0.99*x^2 - 0.0094"),
        ((Inward, "y <= 0.987654*x^2", ""), "none"),
        ((Outward, "y = 1/3", ""), "y >= 0.33; y <= 0.34"),
        ((Inward, "y = 1/3", ""), "none"),
    ];
    table(&rows, |(rounding, term, context)| {
        let rounded = Smt::round(&terms(term)[0], &vars("y"), 2, rounding, &terms(context), &Budget::default());
        rounded.unwrap().map_or("none".into(), |terms| text(&terms))
    });
}
