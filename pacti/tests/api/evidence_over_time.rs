//! Explanations and certificates of answers over time.

use pacti::{Check, Contract, Design, Explanation, Fact, Options, Outcome, Role, ToJson, Verdict};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

fn both() -> Options {
    Options::default().with_explain(true).with_certificate(true)
}

/// The check of the system `top` in `design`, which must pass.
fn checked(design: &str) -> Check {
    let report = Design::parse(design, "d.toml").unwrap().check(&both()).unwrap();
    let check = report.checks.into_iter().find(|check| check.name == "top").unwrap();
    assert_eq!(check.outcome(), Outcome::Pass);
    check
}

fn summary(certificate: &impl ToJson) -> String {
    pacti::recheck(&certificate.to_json()).next().unwrap().unwrap().summary()
}

fn unused(why: &Explanation) -> Vec<&str> {
    why.unused.iter().map(|fact| fact.term().as_str()).collect()
}

fn refines(part: &[&str], assumptions: &[&str], guarantees: &[&str], options: &Options) -> Verdict {
    let part = Contract::parse(&["x"], &["y", "m"], &[], part).unwrap().named("part");
    let wanted = Contract::parse(&["x"], &["y", "m"], assumptions, guarantees).unwrap().named("spec");
    pacti::refines(&part, &wanted, options).unwrap()
}

#[test]
fn a_reason_says_at_which_step_it_takes_each_premise() {
    let part = ["initially(y = 0)", "y = 0.5*prev(y) + prev(x)", "m = 7"];
    let why = refines(&part, &["x <= 1", "x >= 0"], &["y <= 2"], &both()).explanation.unwrap();
    let expected = "\
`spec` guarantees `y <= 2`
  follows from  `part` guarantees `y = 0.5*prev(y) + prev(x)`
                1 step earlier, `spec` assumes `x <= 1`
                1 step earlier, `spec` guarantees `y <= 2`
at step 0, `spec` guarantees `y <= 2`
  follows from  `part` guarantees `initially(y = 0)`
these played no role
  `spec` assumes `x >= 0`
  `part` guarantees `m = 7`";
    assert_eq!(why.to_string(), expected);
}

#[test]
fn every_convex_yes_is_certified_and_needs_only_what_it_cites() {
    let stage = |input: &'static str, output: &'static str| {
        let shapes = [
            "O = 0.5*prev(O, 0) + 0.5*I",
            "|O - prev(I, 1)| <= 0.25",
            "2*O = I + delay(I, 2, -1)",
            "max(O - I, prev(I, 0) - O - 3) <= 0",
            "|O - 0.25*prev(O, 2)| + |I| <= 2",
            "initially(O = 0) and O = prev(I) - 0.5*prev(O)",
        ];
        select(shapes.to_vec()).prop_map(move |shape| shape.replace('O', output).replace('I', input))
    };
    let goals = select(vec!["|y| <= B", "y - prev(y) < B", "at(3, y >= -B)", "min(y, m) >= -B"]);
    let cases = (stage("x", "m"), stage("m", "y"), goals, 1..6u32);
    // The look-back keeps the specification one over time, whose text a certificate has as it was written.
    let assumed = ["|x| <= 1", "prev(x) <= 50"];
    let mut runner = TestRunner::deterministic();
    let mut certified = 0;
    let mut forged = 0;
    for _ in 0..40 {
        let (first, second, goal, bound) = cases.new_tree(&mut runner).unwrap().current();
        let part = [first.as_str(), &second, "y <= 1000"];
        let at = |bound: &str| goal.replace('B', bound);
        let wanted = at(&bound.to_string());
        let verdict = refines(&part, &assumed, &[&wanted], &both());
        if !verdict.holds() {
            continue;
        }
        certified += 1;
        let certificate = verdict.certificate.unwrap_or_else(|| panic!("{part:?} {wanted}: {:?}", verdict.remarks));
        assert_eq!(summary(&certificate), "`part` refines `spec` at all steps");

        let why = verdict.explanation.unwrap();
        let facts = || why.reasons.iter().flat_map(|reason| &reason.premises).filter_map(Fact::source);
        let cited = |owner: &str, role| -> Vec<&str> {
            facts().filter(|it| it.part == owner && it.role == role).map(|it| it.term.exact()).collect()
        };
        let kept = [cited("part", Role::Guarantee), cited("spec", Role::Assumption)];
        assert!(refines(&kept[0], &kept[1], &[&wanted], &Options::default()).holds(), "{part:?} {wanted}");

        // The same sums must not pass for a claim that is false.
        let tighter = at("0.125");
        if !refines(&part, &assumed, &[&tighter], &Options::default()).holds() {
            forged += 1;
            let json = certificate.to_json().replace(&format!("[\"{wanted}\"]"), &format!("[\"{tighter}\"]"));
            assert!(json.contains(&tighter), "{json}");
            assert!(pacti::recheck(&json).next().unwrap().is_err(), "{part:?} {tighter}");
        }
    }
    assert!(certified >= 15 && forged >= 10, "{certified}, {forged}");
}

#[test]
fn an_early_guarantee_may_lean_on_a_part_that_needs_no_present_assumption() {
    let check = checked(
        r#"
        [contract]
        spec = { inputs = ["u"], outputs = ["y"], delayed = ["y"], assume = ["|u| <= 1"], guarantee = ["|y| <= 4"] }
        gain = { inputs = ["x"], outputs = ["y"], define = { e = "2*x" }, assume = ["|x| <= 3"], guarantee = ["y = e"] }
        [contract.plant]
        inputs = ["u"]
        outputs = ["x"]
        delayed = ["x"]
        define = { e = "0.5*prev(e, 0) + prev(u, 0)" }
        assume = ["|u| <= 1"]
        guarantee = ["x = e"]
        [system]
        top = { refines = "spec", outputs = ["y"], parts = { gain = "gain", plant = "plant" } }"#,
    );
    assert!(summary(&check.certificate.unwrap()).ends_with("meets `spec` at all steps"));
    assert!(check.explanation.unwrap().to_string().contains("`gain` defines `gain.e = 2*x`"));
}

#[test]
fn the_certificate_of_a_chain_grows_with_its_length() {
    let size = |stages: usize| {
        let part = |at: usize| format!("p{at} = {{ use = 'lag', wires = {{ i = 'x{at}', o = 'x{}' }} }}\n", at + 1);
        let parts: String = (0..stages).map(part).collect();
        let check = checked(&format!(
            "[contract]
            lag = {{ inputs = ['i'], outputs = ['o'], assume = ['|i| <= 1'], guarantee = ['2*o = i + prev(o, 0)'] }}
            spec = {{ inputs = ['x0'], outputs = ['x{stages}'], assume = ['|x0| <= 0.5'], guarantee = ['x{stages} < 1'] }}
            [system.top]\nrefines = 'spec'\n[system.top.parts]\n{parts}"
        ));
        let certificate = check.certificate.unwrap();
        assert!(summary(&certificate).ends_with("at all steps"));
        certificate.to_json().len()
    };
    assert!(size(60) < 4 * size(20));
}

#[test]
fn a_design_with_cases_is_explained_and_not_certified() {
    let part = ["y = if(once(x > 1), 1, 0)", "m = 0"];
    let verdict = refines(&part, &[], &["once(x > 1) => y >= 1", "y >= prev(y)"], &both());
    assert!(verdict.certificate.is_none() && verdict.remarks.iter().any(|remark| remark.kind() == "uncertified"));
    assert_eq!(unused(&verdict.explanation.unwrap()), ["m = 0"]);
}

#[test]
fn a_window_that_the_search_counts_is_explained_step_by_step() {
    let part = ["y = if(x > 0, prev(y, 0) + 1, 0)", "m = 0"];
    let why = refines(&part, &[], &["held(x > 0, 13) => y >= 14"], &both()).explanation.unwrap();
    assert_eq!(unused(&why), ["m = 0"]);
}

#[test]
fn a_run_that_ends_proves_the_rest_vacuously() {
    let verdict = refines(&["y = prev(y, 0) + 1", "y <= 3"], &[], &["at(7, m <= 1)"], &both());
    let json = verdict.certificate.unwrap().to_json();
    assert!(pacti::recheck(&json).next().unwrap().unwrap().vacuous_steps() > 0);
    assert!(verdict.explanation.unwrap().reasons[0].is_vacuous);
}

#[test]
fn the_halves_of_a_delayed_part_are_told_apart() {
    let check = checked(
        r#"
        [contract]
        supply = { inputs = ["i"], outputs = ["v"], delayed = ["v"], assume = ["i <= 2"], guarantee = ["v <= 3"] }
        load = { inputs = ["v"], outputs = ["i"], assume = ["v <= 4"], guarantee = ["2*i <= v"] }
        spec = { outputs = ["v"], guarantee = ["v <= 3"] }
        [system]
        top = { refines = "spec", outputs = ["v"], parts = { supply = "supply", load = "load" } }"#,
    );
    let expected = "the system of `supply (delayed outputs)`, `load`, `supply` meets `spec`";
    assert_eq!(summary(&check.certificate.unwrap()), expected);
}
