//! Samples on the thresholds in a contract's terms, and beside them.

use pacti::testing::{Sampler, Tester};
use pacti::{Behaviour, Contract, Design, Options};
use pacti_core::syntax::{Scope, parse_constraint};

use crate::contract;

/// Fails unless the first 200 samples all meet the assumptions, and each of `places` has one.
fn assert_visits(sampler: &Sampler, contract: &Contract, places: &[&str]) {
    let samples: Vec<Behaviour> = (0..200).map(|index| sampler.sample(index).unwrap()).collect();
    let count = |text: &str| {
        let place = parse_constraint(text, &Scope::new(contract.vars())).unwrap();
        samples.iter().filter(|sample| place.holds(sample) == Some(true)).count()
    };
    contract.assumptions().iter().for_each(|assumption| assert_eq!(count(assumption), 200, "{assumption}"));
    places.iter().for_each(|place| assert!(count(place) > 0, "no sample has {place}"));
}

fn assert_inputs_visit(contract: &Contract, places: &[&str]) {
    assert_visits(&Sampler::of_inputs(contract, &Options::default()).unwrap(), contract, places);
}

fn over_xy(assumptions: &[&str], guarantees: &[&str]) -> Contract {
    contract(&["x", "y"], &["o"], &[&["|x| <= 900", "|y| <= 900"], assumptions].concat(), guarantees)
}

#[test]
fn a_threshold_is_met_and_passed_on_both_sides() {
    let places = ["x = 412.7", "x = 412.6999", "x = 412.7001"];
    let switch = over_xy(&[], &["x >= 412.7 => o = 1"]);
    assert_inputs_visit(&switch, &places);
    assert_visits(&Sampler::of_behaviours(&switch, &Options::default()).unwrap(), &switch, &places);
    assert_inputs_visit(&over_xy(&[], &["3*x >= 100 => o = 1"]), &["x = 33.33332", "x = 33.33335"]);
    assert_inputs_visit(&over_xy(&["x + y = 10"], &["x > 1.7 => o = 1"]), &["x = 1.7", "x = 1.699999", "x = 1.700001"]);
    assert_inputs_visit(&over_xy(&["x <= 17.3 or y >= 41.9"], &[]), &["x = 17.3 and y < 41.9", "y = 41.90001"]);
}

#[test]
fn the_other_conditions_let_a_threshold_decide() {
    let narrow = over_xy(&[], &["x >= 12.3 and 7.71 <= y <= 7.72 => o = 1"]);
    assert_inputs_visit(&narrow, &["x = 12.3 and 7.71 <= y <= 7.72", "x >= 12.3 and y = 7.720001"]);
}

#[test]
fn bends_are_thresholds() {
    assert_inputs_visit(&over_xy(&[], &["o >= |x - 31.7|"]), &["x = 31.7", "x = 31.70001"]);
    assert_inputs_visit(&over_xy(&[], &["o = min(2*x, 77.4)"]), &["x = 38.7"]);
    assert_inputs_visit(&over_xy(&[], &["|x - 50| <= 2.3 => o = 1"]), &["x = 47.7", "x = 52.3"]);
}

#[test]
fn fifty_thresholds_fit_in_the_usual_cases() {
    let steps: Vec<String> = (0..46).map(|step| format!("x >= {step}.37 => o >= {step}")).collect();
    let table = over_xy(&[], &steps.iter().map(String::as_str).collect::<Vec<_>>());
    let places: Vec<String> = (0..46).map(|step| format!("x = {step}.37")).collect();
    assert_inputs_visit(&table, &places.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(Sampler::of_inputs(&table, &Options::default()).unwrap().cases_for_thresholds(), 200);
}

#[test]
fn a_program_in_floats_fails_only_if_it_has_the_wrong_comparison() {
    let alarm = over_xy(&[], &["x + 2*y >= 10.3 => o = 1", "x + 2*y < 10.3 => o = 0"]);
    for seed in 0..4 {
        let passes = |compare: fn(&f64, &f64) -> bool| {
            let sum = |input: &Behaviour| input.float("x").unwrap() + 2.0 * input.float("y").unwrap();
            let tester = Tester::new(alarm.clone(), &Options::default()).unwrap().with_seed(seed);
            tester.run(|input| Ok([("o", i32::from(compare(&sum(input), &10.3)))])).unwrap().passed()
        };
        assert!(passes(f64::ge) && !passes(f64::gt), "seed {seed}");
    }
}

#[test]
fn a_system_has_the_thresholds_of_its_specification_and_its_parts() {
    let text = r#"
        contract.amp = { inputs = ["x"], outputs = ["m"], guarantee = ["m = 2*x"] }
        contract.switch = { inputs = ["m"], outputs = ["o"], guarantee = ["m >= 61.4 => o = 1", "m < 61.4 => o = 0"] }
        contract.top = { inputs = ["x"], outputs = ["o"], assume = ["|x| <= 900"], guarantee = ["x > 88.1 => o = 1"] }
        system.s = { parts = { amp = { use = "amp" }, switch = { use = "switch" } }, refines = "top" }
    "#;
    let design = Design::parse(text, "d.toml").unwrap();
    let tester = Tester::new(design.system("s").unwrap(), &Options::default()).unwrap();
    assert_visits(&tester.sampler(), &design.contract("top", &Options::default()).unwrap(), &["x = 88.1", "x = 30.7"]);
}

#[cfg(feature = "smt")]
#[test]
fn integers_and_curves_have_thresholds() {
    use pacti::{Sort, Var};
    let inputs = [Var::with_sort("n", Sort::Int), Var::new("x")];
    let visits = |guarantee: &str, places: &[&str]| {
        let assumptions = ["0 <= n <= 100000", "|x| <= 900"];
        assert_inputs_visit(
            &Contract::parse_over(&inputs, &[Var::new("o")], &assumptions, &[guarantee]).unwrap(),
            places,
        );
    };
    visits("n > 4137 or 2*n >= 14001 => o = 1", &["n = 4136", "n = 4137", "n = 4138", "n = 7000", "n = 7001"]);
    visits("x^2 >= 2 => o = 1", &["1.9999 < x^2 < 2 and x < 0", "2 < x^2 < 2.0001 and x > 0"]);
    visits("n*x >= 13.7 => o = max(x, 55.3)", &["n*x = 13.7", "13.69 < n*x < 13.7", "x = 55.3"]);
}
