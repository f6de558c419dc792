//! The core's laws, for reals, integers and Booleans.

use pacti_core::laws::{Generator, check_algebra, check_logic, check_optimize, check_round, check_theory};
use pacti_core::{Sort, Value, Var};
use pacti_smt::Smt;
use proptest::prelude::*;
use proptest::sample::select;

/// A name among `others`, or `none` if there are no others.
fn other(others: &[Var], none: &str) -> impl Strategy<Value = String> + use<> {
    select(if others.is_empty() { vec![none.to_owned()] } else { others.iter().map(Var::to_string).collect() })
}

/// Fills in one of `forms`: `S` is the subject, `O` another variable, `A` a small factor and `B` a bound.
fn arithmetic(forms: &'static [&str], subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
    let subject = subject.to_string();
    let parts = (select(forms), other(others, "0"), select(&["-2", "-1", "1", "2"][..]), 1..7);
    let fill = move |(form, other, factor, bound): (&str, String, &str, i32)| {
        form.replace('S', &subject).replace('O', &other).replace('A', factor).replace('B', &bound.to_string())
    };
    parts.prop_map(fill).boxed()
}

struct Reals;

impl Generator for Reals {
    type Theory = Smt;

    fn constraint(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
        const FORMS: &[&str] = &[
            "S + A*O <= B",
            "S + A*O > -B/7",
            "|S + A*O| <= B",
            "S = A*O + 1",
            "S <= B or O >= 1",
            "O >= B => S != A",
            "S <= max(O, B)",
            "S*S <= B",
            "A*S >= B",
        ];
        arithmetic(FORMS, subject, others)
    }

    fn value() -> BoxedStrategy<Value> {
        (-4..5).prop_map(Value::from).boxed()
    }
}

struct Integers;

impl Generator for Integers {
    type Theory = Smt;
    const SORT: Sort = Sort::Int;

    fn constraint(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
        const FORMS: &[&str] =
            &["2*S + A*O <= B", "S + A*O > -B", "|S - O| <= B", "S = A*O + 1", "mod(S + O, 2) = 0", "S <= B or O >= 1"];
        arithmetic(FORMS, subject, others)
    }

    fn value() -> BoxedStrategy<Value> {
        Reals::value()
    }
}

struct Booleans;

impl Generator for Booleans {
    type Theory = Smt;
    const SORT: Sort = Sort::Bool;

    fn constraint(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
        let subject = subject.to_string();
        let forms = select(&["S or O", "O => S", "S => O or T", "S = O", "S != (O and T)", "not S or not O", "S"][..]);
        let fill = move |(form, one, two): (&str, String, String)| {
            form.replace('S', &subject).replace('O', &one).replace('T', &two)
        };
        (forms, other(others, "true"), other(others, "false")).prop_map(fill).boxed()
    }

    fn value() -> BoxedStrategy<Value> {
        any::<bool>().prop_map(Value::from).boxed()
    }
}

macro_rules! laws {
    ($($name:ident: $check:ident::<$generator:ty>($cases:expr);)*) => {
        $(#[test] fn $name() { $check::<$generator>($cases); })*
    };
}

laws! {
    real_theory: check_theory::<Reals>(8);
    real_algebra: check_algebra::<Reals>(4);
    real_logic: check_logic::<Reals>(8);
    real_optima: check_optimize::<Reals>(8);
    real_rounding: check_round::<Reals>(8);
    integer_theory: check_theory::<Integers>(4);
    integer_algebra: check_algebra::<Integers>(2);
    integer_optima: check_optimize::<Integers>(8);
    boolean_theory: check_theory::<Booleans>(4);
    boolean_algebra: check_algebra::<Booleans>(2);
}
