use pacti_core::laws::{self, Generator};
use pacti_core::{Sort, Theory, Value, Var};
use proptest::prelude::*;
use proptest::sample::select;

use crate::v0_1_0::truth_tables::theory::Tables;

struct Formulas<T>(T);

impl<T: Theory> Generator for Formulas<T> {
    type Theory = T;

    const SORT: Sort = Sort::Bool;

    fn constraint(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
        let literals = |var: &Var| [format!("{var}"), format!("(not {var})")];
        let other = select(others.iter().flat_map(literals).chain(["false".into()]).collect::<Vec<_>>());
        (
            select(literals(subject).to_vec()),
            select(&["or", "=", "=>"][..]),
            other.clone(),
            select(&["and", "or"][..]),
            other,
        )
            .prop_map(|(subject, outer, a, inner, b)| format!("{subject} {outer} ({a} {inner} {b})"))
            .boxed()
    }

    fn value() -> BoxedStrategy<Value> {
        any::<bool>().prop_map(Value::from).boxed()
    }
}

#[test]
fn the_theory_is_lawful() {
    laws::check_theory::<Formulas<Tables>>(64);
    laws::check_logic::<Formulas<Tables>>(64);
}

#[test]
fn the_algebra_is_lawful() {
    laws::check_algebra::<Formulas<Tables>>(12);
}

#[test]
fn the_heater_must_not_be_switched_on_dry() {
    let expected = crate::v0_1_0::truth_tables::contract(&["pressed", "dry"], "hot", "dry => not pressed", "hot = pressed");
    let heater = crate::v0_1_0::truth_tables::heater().unwrap();
    assert_eq!(heater, expected.unwrap());
}
