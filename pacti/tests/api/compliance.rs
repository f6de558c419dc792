//! Every obligation of a system, with its margin as written.

use std::fmt::Write;

use pacti::{Check, Design, Obligation, Options, Outcome, Rational, Remark, Theory};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::{contract, number};

fn check_in(text: &str, theory: Option<Theory>) -> Check {
    let design = Design::parse(text, "d.toml").unwrap_or_else(|error| panic!("{error}\n{text}"));
    design.check_one("s", &Options::default().with_theory(theory)).unwrap().checks.remove(0)
}

/// Each obligation in short, as `fail* -2 A`, where the star marks a conditional one.
fn table(compliance: &[Obligation]) -> Vec<String> {
    let row = |it: &Obligation| {
        let marks =
            format!("{}{}", if it.is_conditional { "*" } else { "" }, if it.is_vacuous { " vacuous" } else { "" });
        format!("{}{marks} {}", it.outcome.name(), it.amount(false).unwrap_or_default()).trim_end().to_owned()
    };
    compliance.iter().map(row).collect()
}

fn judged(text: &str) -> Vec<String> {
    table(&check_in(text, None).compliance)
}

/// One part that gives `promised`, against a specification that asks for `wanted`. Both have the ports `header`.
fn alone(header: &str, promised: &str, wanted: &str) -> String {
    format!(
        "[contract.p]\n{header}\nguarantee = [{promised}]\n[contract.spec]\n{header}\nguarantee = [{wanted}]\n\
         [system.s]\nrefines = 'spec'\nparts.p = 'p'"
    )
}

/// `text` with one more guarantee, which always holds and has it checked over time.
fn over_time(text: &str) -> String {
    let spec = text.find("[contract.spec]").unwrap();
    let (head, tail) = text.split_at(spec);
    format!("{head}{}", tail.replacen("guarantee = [", "guarantee = ['prev(true, true)', ", 1))
}

#[test]
fn a_margin_has_the_scale_and_the_unit_of_its_text() {
    let header = "outputs = ['i', 't']\nunits = { i = 'mA', t = 'degC' }";
    let wanted = "'12 V*i <= 15 W', 'i <= 1.5 A', '2*i >= -6 mA', 't <= 85 degC', 'i = 0.5 A ± 120 %', 'i < 1 A'";
    let text = alone(header, "'0 <= i <= 1 A', 't <= 60 degC'", wanted);
    let expected = ["pass 3 W", "pass 0.5 A", "pass 6 mA", "pass 25 K", "pass 0.1 A", "fail 0 A"];
    assert_eq!(judged(&text), expected);
    assert_eq!(judged(&over_time(&text))[1..], expected);
    for theory in [Theory::Union].into_iter().chain(cfg!(feature = "smt").then_some(Theory::Smt)) {
        assert_eq!(table(&check_in(&text, Some(theory)).compliance), expected, "{theory}");
    }
}

#[test]
fn a_premise_narrows_the_worst_case_and_one_that_never_holds_is_warned_of() {
    let header = "inputs = ['m']\noutputs = ['i']\nsorts = { m = ['off', 'on'] }";
    let wanted =
        "'m = off => 2*i <= 3', 'i > 9 => m = off', 'i <= 2 or i >= 4', 'm = on => i >= 6', 'i >= 1 => m = on'";
    let text = alone(header, "'m = off => 0 <= i <= 1', 'm = on => 5 <= i <= 7'", wanted);
    let expected = ["pass 1", "pass vacuous", "pass 1", "fail -1", "fail"];
    for (text, skipped) in [(text.clone(), 0), (over_time(&text), 1)] {
        let check = check_in(&text, None);
        assert_eq!(table(&check.compliance)[skipped..], expected);
        let dead = check.remarks.iter().filter(|remark| matches!(remark, Remark::DeadPremise { .. }));
        assert_eq!(
            dead.map(Remark::to_string).collect::<Vec<_>>(),
            ["the guarantee `i > 9 => m = off` of `spec` asks for nothing: its premise can never hold"]
        );
    }
}

/// Holds `text` to `expected`, as it is and over time.
#[track_caller]
fn assert_judged(text: &str, expected: &[&str]) {
    assert_eq!(judged(text), expected);
    assert_eq!(judged(&over_time(text))[1..], *expected, "over time");
}

#[test]
fn limits_in_different_units_are_compared_in_one() {
    let header = "outputs = ['v', 'i']\nunits = { v = 'V', i = 'A' }";
    let wanted = "'0 <= v <= 3300 mV', '50 mA <= i <= 1 A', '60 mA <= i <= 0.9 A'";
    let text = alone(header, "'1 mV <= v <= 3 V', '51 mA <= i <= 0.99 A'", wanted);
    assert_judged(&text, &["pass 1 mV", "pass 0.001 A", "fail -0.09 A"]);
}

#[test]
fn alternatives_are_no_premises() {
    let header = "inputs = ['p']\noutputs = ['y', 'ok']\nsorts = { p = 'bool', ok = 'bool' }";
    let text =
        alone(header, "'0 <= y <= 2', 'ok'", "'y >= 9 or y <= if(p, 3, 4)', 'ok or y <= 1', 'p or y <= 5 or y >= 7'");
    assert_judged(&text, &["pass 1", "pass", "pass 3"]);
    if cfg!(feature = "smt") {
        let text = alone("outputs = ['n']\nsorts = { n = 'int' }", "'0 <= n <= 2'", "'n <= 4 or n >= 9'");
        assert_eq!(judged(&text), ["pass 2"]);
    }
    let first = alone("outputs = ['y']", "'y = prev(y, 0) + 1'", "'initially(y <= 1.5)', 'at(2, y <= 1)'");
    assert_eq!(judged(&first), ["pass 0.5", "fail -2"]);
}

#[test]
fn a_comparison_of_parameters_has_its_row_and_its_margin() {
    let text = "
        [params]
        load = 1.99
        rating = '2 W'
        [contract.p]
        outputs = ['y']
        assume = ['load*1 [W] <= rating']
        guarantee = ['y = 2']
        [contract.spec]
        outputs = ['y']
        guarantee = ['y <= 3 and load <= 2', 'load > 5 => y <= 0', 'y <= if(load < 1, 0, 6)']
        [system.s]
        refines = 'spec'
        parts.p = 'p'";
    assert_judged(text, &["pass 0.01", "pass", "pass 4", "pass 0.01 W"]);
    let overloaded = text.replace("'2 W'", "'1 W'").replace("'load > 5 => y <= 0', ", "");
    assert_judged(&overloaded, &["pass* 0.01", "pass* 4", "fail -0.99 W"]);
}

#[test]
fn an_assumption_that_can_never_hold_leaves_the_others_supposed() {
    let text = "
        [contract.a]
        inputs = ['x']
        outputs = ['y']
        assume = ['x <= 1']
        guarantee = ['y = x']
        [contract.b]
        inputs = ['z']
        assume = ['z >= 9']
        [contract.spec]
        inputs = ['x', 'z']
        outputs = ['y']
        assume = ['0 <= x <= 2', '0 <= z <= 1']
        guarantee = ['y <= 1.5']
        [system.s]
        refines = 'spec'
        parts = { a = 'a', b = 'b' }";
    assert_judged(text, &["pass* 0.5", "fail -1", "fail -9"]);
}

#[test]
fn a_limit_that_is_a_wire_is_the_scale_of_its_margin() {
    let text = alone("outputs = ['i', 'most']", "'0 <= i <= 1.999', '2 <= most <= 3'", "'i <= most'");
    assert_eq!(check_in(&text, None).compliance[0].relative, Some(number("0.0005")));
}

#[test]
fn a_contract_is_warned_of_a_premise_that_it_assumes_away() {
    let text = "[contract.s]\ninputs = ['x']\noutputs = ['y']\nassume = ['x <= 5']\nguarantee = ['x > 5 => y = 1', 'x > 4 => y = 1']";
    let remarks = check_in(text, None).remarks;
    assert!(matches!(&remarks[..], [Remark::DeadPremise { guarantee, .. }] if guarantee.written == "x > 5 => y = 1"));
}

#[test]
fn a_failure_with_no_worst_case_is_unbounded() {
    assert_eq!(judged(&alone("outputs = ['y']", "'y >= 0'", "'y <= 1', 'y >= -1'")), ["fail unbounded", "pass 1"]);
    let rising = alone("outputs = ['y']", "'y = prev(y, 0) + 1'", "'y <= 5', 'y >= -1'");
    assert_eq!(judged(&rising), ["fail unbounded", "pass 2"]);
}

#[test]
fn viewpoints_modes_and_repeats_keep_their_ids_and_their_text() {
    let text = "
        [contract.p]
        inputs = ['x']
        outputs = ['y[1..2]']
        guarantee = ['y[k] = k*x for k in 1..2']
        [contract.low]
        inputs = ['x']
        outputs = ['y[1..2]']
        assume = ['0 <= x <= 1']
        define = { twice = '2*y[1]' }
        guarantee = [{ id = 'A', term = '3*y[k] <= 9 for k in 1..2' }, { id = 'B', term = 'twice <= 9' }]
        [contract.high]
        inputs = ['x']
        outputs = ['y[1..2]']
        assume = ['1 <= x <= 2']
        define = { twice = '2*y[2]' }
        guarantee = [{ id = 'C', term = 'twice <= 7' }]
        [contract.spec]
        JOIN = ['low', 'high']
        [system.s]
        refines = 'spec'
        parts.p = 'p'";
    let timed = text.replace("'y[k] = k*x for", "'prev(true, true)', 'y[k] = k*x for");
    for text in [text, &timed] {
        assert_eq!(judged(&text.replace("JOIN", "merge")), ["pass 6", "pass 3", "pass 7", "pass 3"]);
        let modes = check_in(&text.replace("JOIN", "conjoin"), None).compliance;
        assert_eq!(table(&modes), ["pass 6", "pass 3", "pass 7", "fail -1"]);
        let names = modes.iter().map(|it| format!("{} {} {}", it.id.as_deref().unwrap(), it.label(), it.text()));
        assert_eq!(
            names.collect::<Vec<_>>(),
            [
                "A spec.low 3*y[k] <= 9 for k in 1..2 (at k = 1)",
                "A spec.low 3*y[k] <= 9 for k in 1..2 (at k = 2)",
                "B spec.low twice <= 9",
                "C spec.high twice <= 7"
            ]
        );
    }
}

#[test]
fn what_rests_on_a_delayed_output_of_a_failing_part_is_conditional() {
    let text = "
        [contract.supply]
        inputs = ['i']
        outputs = ['v']
        delayed = ['v']
        assume = ['i <= 1']
        guarantee = ['4 <= v <= 5']
        [contract.load]
        inputs = ['v']
        outputs = ['i']
        assume = ['v <= 6']
        guarantee = ['0 <= i <= 3']
        [contract.spec]
        outputs = ['v', 'i']
        guarantee = ['v >= 1', 'i <= 2']
        [system.s]
        refines = 'spec'
        outputs = ['v', 'i']
        parts = { supply = 'supply', load = 'load' }";
    assert_judged(text, &["pass* 3", "pass* 1", "pass* 1", "fail -2"]);
}

#[test]
fn a_margin_over_time_is_that_of_all_steps() {
    let text = alone("outputs = ['y']", "'0 <= y - 0.5*prev(y, 0) <= 1'", "'3*y <= 7', 'y <= 1.5', 'y - prev(y) <= 4'");
    assert_eq!(judged(&text), ["pass 1", "fail -0.5", "pass 3"]);
}

#[test]
fn a_specification_from_outside_a_system_over_time_is_judged_as_written() {
    let text = alone(
        "outputs = ['i']\nunits = { i = 'mA' }",
        "'0 <= i <= prev(i, 1 A)'",
        "'-1 W <= 12 V*i <= 15 W', '1 <= 3'",
    );
    let design = Design::parse(&text, "d.toml").unwrap();
    let system = design.system("s").unwrap();
    let judged = |wanted| {
        let compliance = system.verify(&wanted, &Options::default()).unwrap().compliance;
        compliance.iter().map(|it| format!("{}: {}", it.written, it.amount(false).unwrap())).collect::<Vec<_>>()
    };
    let expected = ["-1 W <= 12 V*i <= 15 W: 1 W", "1 <= 3: 2"];
    assert_eq!(judged(design.contract("spec", &Options::default()).unwrap()), expected);
    assert_eq!(judged(contract(&[], &["i"], &[], &["2*i - 2*prev(i)<=8"])), ["2*i - 2*prev(i)<=8: 8"]);
}

#[test]
fn a_renamed_specification_is_not_judged_by_its_old_text() {
    let text = alone("outputs = ['a', 'b']", "'a = 1', 'b = 5'", "");
    let system = Design::parse(&text, "d.toml").unwrap().system("s").unwrap();
    let wanted = contract(&[], &["a", "b"], &[], &["2*a <= 12"]);
    let margin = |wanted| table(&system.verify(wanted, &Options::default()).unwrap().compliance);
    assert_eq!(margin(&wanted), ["pass 10"]);
    assert_eq!(margin(&wanted.rename(&[("a", "b"), ("b", "a")]).unwrap()), ["pass 1"]);
}

/// A random chain, and what its obligations come to: the assumption of each stage, and last the specification.
/// Intervals are exact along a chain, so they are an oracle that shares nothing with the product.
fn chain(rng: &mut TestRng, stages: usize) -> (String, Vec<(Rational, bool)>) {
    let mut text = String::new();
    let mut system = format!("[system.s]\nrefines = 'spec'\noutputs = ['w{stages}']\n");
    let mut expected = Vec::new();
    let mut high = Rational::ONE;
    let mut is_conditional = false;
    for stage in 0..stages {
        // The limit is about the highest input, and now and then below it.
        let room = Rational::from(if rng.random_range(0..stages) == 0 {
            -1 - rng.random_range(0..8_i64)
        } else {
            rng.random_range(0..5_i64)
        });
        let limit = &high + &(room * number("0.25"));
        let scale = Rational::from(1 + rng.random_range(0..3_i64));
        let noise = Rational::from(rng.random_range(0..3_i64));
        let [input, output] = [(); 2].map(|()| ["V", "mV"][rng.random_range(0..2)]);
        let bound = &scale * &limit;
        let _ = write!(
            text,
            "[contract.c{stage}]\ninputs = ['i']\noutputs = ['o']\nunits = {{ i = '{input}', o = '{output}' }}\n\
             assume = ['{scale}*i <= {bound} V']\nguarantee = ['i <= o <= i + {noise} V']\n"
        );
        let _ = writeln!(
            system,
            "parts.p{stage} = {{ use = 'c{stage}', wires = {{ i = 'w{stage}', o = 'w{}' }} }}",
            stage + 1
        );
        expected.push((&scale * &(&limit - &high), is_conditional));
        if limit < high {
            is_conditional = true;
            // What can never hold is not supposed.
            high = if limit.is_negative() { high } else { limit };
        }
        high = high + noise;
    }
    let limit = Rational::from(rng.random_range(0..2 * stages as i64 + 2));
    let _ = write!(
        text,
        "[contract.spec]\ninputs = ['w0']\noutputs = ['w{stages}']\nunits = {{ w0 = 'V', w{stages} = 'mV' }}\n\
         assume = ['0 <= w0 <= 1 V']\nguarantee = ['w{stages} <= {limit} V']\n"
    );
    expected.insert(0, (limit - high, is_conditional));
    (text + &system, expected)
}

#[test]
fn random_chains_have_the_margins_that_intervals_give() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[17; 32]);
    let mut conditional_failures = 0;
    for round in 0..60 {
        let stages = if round % 6 == 0 { rng.random_range(40..80) } else { rng.random_range(1..6) };
        let (text, expected) = chain(&mut rng, stages);
        let mut tables = vec![check_in(&text, None).compliance];
        if stages < 10 {
            tables.push(check_in(&over_time(&text), None).compliance.split_off(1));
        }
        for compliance in tables {
            assert_eq!(compliance.len(), expected.len(), "{text}");
            for (found, (margin, is_conditional)) in compliance.iter().zip(&expected) {
                let outcome = if margin.is_negative() { Outcome::Fail } else { Outcome::Pass };
                assert_eq!((found.outcome, found.is_conditional), (outcome, *is_conditional), "{found}\n{text}");
                assert_eq!((found.margin.as_ref(), found.is_loose), (Some(margin), false), "{found}\n{text}");
                conditional_failures += usize::from(found.is_conditional && outcome == Outcome::Fail);
            }
        }
    }
    assert!(conditional_failures > 10, "{conditional_failures}");
}
