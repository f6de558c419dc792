//! Samples, and shrinking.

mod sequences;
mod thresholds;

use std::collections::BTreeSet;

use pacti::testing::{Fault, Sampler, Tester};
use pacti::{Behaviour, Contract, ErrorKind, Options};
use pacti_core::syntax::{Scope, parse_constraint};

use crate::contract;

/// Samples of the inputs, each seen to meet the assumptions as they were written.
fn samples(contract: &Contract, assumptions: &[&str], count: u64) -> Vec<Behaviour> {
    let sampler = Sampler::of_inputs(contract, &Options::default()).unwrap();
    let samples: Vec<_> = (0..count).map(|index| sampler.sample(index).unwrap()).collect();
    for text in assumptions {
        let assumption = parse_constraint(text, &Scope::new(contract.vars())).unwrap();
        samples.iter().for_each(|sample| assert_eq!(assumption.holds(sample), Some(true), "{text} at {sample}"));
    }
    samples
}

fn points(assumptions: &[&str]) -> Vec<[f64; 2]> {
    let samples = samples(&contract(&["x", "y"], &[], assumptions, &[]), assumptions, 120);
    samples.iter().map(|sample| ["x", "y"].map(|name| sample.float(name).unwrap())).collect()
}

#[test]
fn every_corner_every_face_and_the_inside_are_met() {
    let touched = |[x, y]: &[f64; 2]| [*x == 0.0, *y == 0.0, (x + y - 4.0).abs() < 1e-12];
    let kinds: BTreeSet<_> = points(&["x >= 0", "y >= 0", "x + y <= 4"]).iter().map(touched).collect();
    assert_eq!(kinds.len(), 7);
}

#[test]
fn strict_unbounded_and_thin_parts_are_reached() {
    let open = points(&["0 < x < 1", "y > 5"]);
    assert!(open.iter().any(|[x, _]| *x < 1e-5) && open.iter().any(|[x, _]| *x > 1.0 - 1e-5));
    assert!(open.iter().any(|[_, y]| *y > 1e6) && open.iter().any(|[_, y]| *y < 100.0));
    let apart = points(&["x = 7 or |x - y| >= 100", "|y| <= 1"]);
    assert!(apart.iter().any(|[x, _]| *x == 7.0) && apart.iter().any(|[x, _]| *x < 0.0));
}

#[test]
fn decimals_are_short_wherever_the_terms_allow() {
    for assumptions in [&["3*x = y", "0 <= y <= 1"][..], &["0 <= 3*x <= 1", "|7*y| <= 1"], &["x = 0.1*y + 3"]] {
        for sample in samples(&contract(&["x", "y"], &[], assumptions, &[]), assumptions, 40) {
            let is_short =
                |value: &pacti::Value| value.number().is_some_and(|number| number.round_nearest(15) == *number);
            assert!(sample.iter().all(|(_, value)| is_short(value)), "{sample:?}");
        }
    }
    assert_eq!(samples(&contract(&["x"], &[], &["3*x = 1"], &[]), &[], 1)[0].to_string(), "x = 1/3");
}

#[test]
fn samples_follow_the_seed_and_a_conflict_has_none() {
    let amp = contract(&["i"], &["o"], &["0 <= i <= 9"], &["o = 2*i"]);
    let sampler = Sampler::of_behaviours(&amp, &Options::default()).unwrap();
    let run = |seed| (0..8).map(|index| sampler.clone().with_seed(seed).sample(index).unwrap()).collect::<Vec<_>>();
    assert!(run(1) == run(1) && run(1) != run(2));
    assert!(run(1).iter().all(|sample| sample.float("o") == sample.float("i").map(|i| 2.0 * i)));
    let none = Sampler::of_inputs(&contract(&["i"], &[], &["i < 0", "i > 0"], &[]), &Options::default());
    assert_eq!(none.unwrap_err().kind(), ErrorKind::Conflict);
}

fn mixer() -> Tester {
    let mixer = contract(&["a", "b", "c"], &["o"], &["a + b = 100", "a >= 0", "b >= 0", "|c| <= 50"], &["o <= 0"]);
    Tester::new(mixer, &Options::default()).unwrap()
}

fn faulty(input: &Behaviour) -> [(&'static str, i32); 1] {
    [("o", i32::from((37.5..43.0).contains(&input.float("a").unwrap())))]
}

#[test]
fn shrinking_keeps_to_an_equation() {
    for seed in 0..4 {
        let failure = mixer().with_seed(seed).run(|input| Ok(faulty(input))).unwrap().failure.unwrap();
        let [a, b, c] = ["a", "b", "c"].map(|name| failure.input.float(name).unwrap());
        assert!(a + b == 100.0 && a.fract() == 0.0 && c == 0.0 && failure.is_repeatable, "{}", failure.input);
    }
}

#[test]
fn a_missing_or_nan_output_is_no_pass() {
    for answer in [("o", f64::NAN), ("O", 0.0)] {
        assert!(matches!(mixer().run(|_| Ok([answer])).unwrap().failure.unwrap().fault, Fault::Rubbish(_)));
    }
    assert!(mixer().with_cases(10).run(|_| Ok([("o", 0), ("debug", 1)])).unwrap().passed());
}

#[cfg(feature = "proptest")]
#[test]
fn proptest_finds_and_shrinks_a_fault() {
    use proptest::test_runner::{TestError, TestRunner};
    let tester = mixer();
    let outcome = TestRunner::deterministic().run(&tester.sampler(), |input| Ok(tester.check(&input, faulty(&input))?));
    let Err(TestError::Fail(why, input)) = outcome else { panic!("the fault was missed") };
    assert!(why.message().contains("broke its guarantee `o <= 0`"), "{why}");
    assert_eq!((faulty(&input)[0].1, input.float("a").unwrap().fract(), input.float("c")), (1, 0.0, Some(0.0)));
}

#[cfg(feature = "smt")]
#[test]
fn integers_booleans_and_curves_are_sampled_exactly() {
    use pacti::{Sort, Var};
    let inputs = [Var::with_sort("on", Sort::Bool), Var::with_sort("n", Sort::Int), Var::new("x"), Var::new("y")];
    let assumptions = ["0 <= n <= 30", "on => mod(n, 3) = 1", "x^2 + y^2 <= 4"];
    let samples = samples(&Contract::parse_over(&inputs, &[], &assumptions, &[]).unwrap(), &assumptions, 16);
    let distinct =
        |var| samples.iter().map(|sample| sample.get(var).unwrap().to_string()).collect::<BTreeSet<_>>().len();
    assert!(distinct(&inputs[0]) == 2 && inputs[1..].iter().all(|var| distinct(var) > 4));
    assert!(samples.iter().all(|sample| sample.number(&inputs[1]).unwrap().is_integer()));
}

#[cfg(feature = "smt")]
#[test]
fn a_division_by_zero_is_not_laid_to_the_component() {
    let run = |assumption, guarantee| {
        let ratio = contract(&["v", "r"], &["y"], &["0 <= v <= 5", "0 <= r <= 100", assumption], &[guarantee]);
        Tester::new(ratio, &Options::default()).unwrap().with_cases(16).run(|_| Ok([("y", 0)]))
    };
    assert!(run("v/r <= 2", "y = 0").unwrap().passed());
    assert!(run("r = 0", "y <= v/r").unwrap_err().to_string().contains("divides by zero when r = 0"));
}
