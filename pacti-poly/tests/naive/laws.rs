//! The laws of `pacti_core::laws`, for both theories, with numbers on both sides of the machine word's limit.

use pacti_core::laws::{self, Generator};
use pacti_core::{Rational, Sort, Value, Var};
use pacti_poly::{Poly, Union};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

/// Mostly small whole numbers, which make ties and degenerate corners; otherwise ones close to those
/// whose digits just fit a word, or just do not.
fn number(range: std::ops::RangeInclusive<i32>) -> impl Strategy<Value = String> {
    let long = select(&["2^-31", "1/3037000499", "1/9223372036854775807", "2^-63", "2^-64", "0.2718281828459045"][..]);
    (range, prop::option::weighted(0.12, long)).prop_map(|(whole, part)| match part {
        Some(part) => format!("({whole} + {part})"),
        None => format!("({whole})"),
    })
}

/// A multiple of `subject`, plus multiples of up to two of the `others`.
fn sum(subject: &Var, others: &[Var]) -> impl Strategy<Value = String> + use<> {
    let subject = subject.clone();
    let addends = subsequence(others.to_vec(), 0..=others.len().min(2));
    (select(&[1, -1, 2, -3][..]), addends, [number(-2..=2), number(-2..=2)]).prop_map(move |(lead, others, factors)| {
        others
            .iter()
            .zip(factors)
            .fold(format!("{lead}*{subject}"), |sum, (var, factor)| format!("{sum} + {factor}*{var}"))
    })
}

fn convex(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
    let forms = select(&["S <= N", "S <= N", "S < N", "S = N", "|S| <= N + 3", "-4 < S <= N"][..]);
    (forms, sum(subject, others), number(-2..=4))
        .prop_map(|(form, sum, n)| form.replace('S', &sum).replace('N', &n))
        .boxed()
}

fn value() -> BoxedStrategy<Value> {
    (-6..=6).prop_map(|halves| Rational::new(halves, 2).into()).boxed()
}

struct Convex;

impl Generator for Convex {
    type Theory = Poly;

    fn constraint(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
        convex(subject, others)
    }

    fn value() -> BoxedStrategy<Value> {
        value()
    }
}

struct Logical;

impl Generator for Logical {
    type Theory = Union;

    fn constraint(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
        let logic = ["A", "A", "A", "A or B", "B => A", "not (A)", "A and B or S > 2"];
        let arithmetic = ["S != 1", "|S| >= 2", "max(S, T) = 1", "min(S, |T|) < 1"];
        let (other, rest) = others.split_first().unwrap_or((subject, &[]));
        let parts = (convex(subject, others), convex(other, rest), sum(subject, others), sum(other, &[]));
        (select([&logic[..], &arithmetic].concat()), parts)
            .prop_map(|(form, (a, b, s, t))| form.replace('A', &a).replace('B', &b).replace('S', &s).replace('T', &t))
            .boxed()
    }

    fn value() -> BoxedStrategy<Value> {
        value()
    }
}

/// A Boolean or its negation, or a convex constraint on a number and the numbers among `others`.
fn literal(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
    if subject.sort() == Sort::Bool {
        return select(vec![subject.to_string(), format!("not {subject}")]).boxed();
    }
    let numbers: Vec<Var> = others.iter().filter(|var| var.sort() == Sort::Real).cloned().collect();
    convex(subject, &numbers)
}

/// Logic over a literal on `subject`, and two on any of the variables.
fn switched(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
    let forms = ["A", "A or B", "B => A", "(A) = (B)", "(A) != (B)", "B and C => A", "(A) = (B or C)", "A and B or C"];
    let any = proptest::strategy::Union::new(others.iter().chain([subject]).map(|var| literal(var, &[]))).boxed();
    (select(forms.to_vec()), literal(subject, others), any.clone(), any)
        .prop_map(|(form, a, b, c)| form.replace('A', &a).replace('B', &b).replace('C', &c))
        .boxed()
}

/// Generators in which these variables are Booleans, and the others are real.
macro_rules! with_booleans {
    ($($name:ident: $booleans:expr;)*) => {$(
        struct $name;

        impl Generator for $name {
            type Theory = Union;

            const BOOLEANS: &'static [&'static str] = &$booleans;

            fn constraint(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
                switched(subject, others)
            }

            fn value() -> BoxedStrategy<Value> {
                value()
            }
        }
    )*};
}

with_booleans! {
    OnlyBooleans: ["x", "u", "m", "n", "y"];
    HiddenBooleans: ["x", "m", "n"];
    HiddenNumbers: ["u", "y"];
    BooleanEnds: ["x", "y"];
    BooleanWires: ["u", "m"];
}

#[test]
fn unions_with_booleans_are_a_lawful_theory() {
    laws::check_theory::<OnlyBooleans>(32);
    laws::check_theory::<HiddenBooleans>(32);
    laws::check_theory::<HiddenNumbers>(32);
    laws::check_logic::<OnlyBooleans>(32);
    laws::check_logic::<HiddenBooleans>(32);
    laws::check_optimize::<HiddenNumbers>(32);
    laws::check_round::<HiddenNumbers>(32);
}

#[test]
fn the_algebra_of_unions_with_booleans_is_lawful() {
    laws::check_algebra::<OnlyBooleans>(32);
    laws::check_algebra::<BooleanEnds>(32);
    laws::check_algebra::<BooleanWires>(32);
}

#[test]
fn polyhedra_are_a_lawful_theory() {
    laws::check_theory::<Convex>(64);
    laws::check_optimize::<Convex>(64);
    laws::check_round::<Convex>(64);
}

#[test]
fn the_algebra_of_polyhedra_is_lawful() {
    laws::check_algebra::<Convex>(64);
}

#[test]
fn unions_are_a_lawful_theory() {
    laws::check_theory::<Logical>(32);
    laws::check_logic::<Logical>(32);
    laws::check_optimize::<Logical>(32);
    laws::check_round::<Logical>(32);
}

#[test]
fn the_algebra_of_unions_is_lawful() {
    laws::check_algebra::<Logical>(32);
}
