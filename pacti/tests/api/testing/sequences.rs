//! Tests of components over time.

use pacti::testing::{TestReport, Tester};
use pacti::{Behaviour, Contract, Design, Options};

use crate::contract;

fn tester(assumptions: &[&str], guarantees: &[&str]) -> Tester {
    let contract: Contract = contract(&["x"], &["y"], assumptions, guarantees);
    Tester::new(contract, &Options::default()).unwrap().with_cases(24)
}

/// Tests the component that answers with `answer` of all its inputs so far.
fn test(tester: &Tester, answer: impl Fn(&[f64]) -> f64) -> TestReport {
    let answer = &answer;
    let fresh = || {
        let mut seen = Vec::new();
        move |input: &Behaviour| {
            seen.push(input.float("x").unwrap());
            Ok([("y", answer(&seen))])
        }
    };
    tester.run_afresh(fresh).unwrap()
}

fn failing(report: &TestReport) -> Vec<f64> {
    report.failure.as_ref().unwrap().sequence.iter().map(|input| input.float("x").unwrap()).collect()
}

/// Whether the last `count` of `seen` are above 95, as a number.
fn is_high(seen: &[f64], count: usize) -> f64 {
    f64::from(seen.len() >= count && seen.iter().rev().take(count).all(|&x| x > 95.0))
}

#[test]
fn a_window_that_is_one_step_off_is_found_and_shrunk_to_that_window() {
    let tester = tester(&["0 <= x <= 100"], &["y = if(held(x > 95, 12), 1, 0)"]);
    assert_eq!(tester.steps(), Some(26));
    let right = test(&tester, |seen| is_high(seen, 13));
    assert!(right.passed() && right.unexercised.is_empty(), "{right}");
    assert_eq!(failing(&test(&tester, |seen| is_high(seen, 12))), [96.0; 12]);
    let short = test(&tester.with_steps(5).unwrap(), |seen| is_high(seen, 12));
    assert_eq!(short.unexercised[0].premise.as_deref(), Some("held(x > 95, 12)"));
}

#[test]
fn a_threshold_under_a_look_back_is_aimed_at() {
    let tester = tester(&["0 <= x <= 100"], &["y = if(prev(x, 0) >= 61.37, 1, 0)"]);
    let report = test(&tester, |seen| f64::from(seen.iter().rev().nth(1).is_some_and(|&x| x > 61.37)));
    assert_eq!(failing(&report), [61.37, 0.0]);
}

#[test]
fn inputs_keep_assumptions_on_earlier_inputs_and_answers_also_while_shrinking() {
    let tester = tester(&["initially(x = 0)", "|x - prev(x)| <= 1", "prev(y, 0) = 1 => x <= prev(x, 0)"], &["y <= 1"]);
    let report = test(&tester, |seen| {
        assert_eq!(seen[0], 0.0);
        for pair in seen.windows(2) {
            assert!((pair[1] - pair[0]).abs() < 1.000_001 && (pair[0] < 3.0 || pair[1] <= pair[0]), "{seen:?}");
        }
        let last = seen[seen.len() - 1];
        if last <= -6.0 { 2.0 } else { f64::from(last >= 3.0) }
    });
    assert_eq!(failing(&report), [0.0, -1.0, -2.0, -3.0, -4.0, -5.0, -6.0]);
}

#[test]
fn a_sequence_ends_where_the_assumptions_allow_no_input() {
    let report = test(&tester(&["x = prev(x, 0) + 1", "x <= 3"], &["y = 0"]), |_| 0.0);
    assert!(report.passed() && report.notes[0].contains("the longest had 3 of 20 steps"), "{report:?}");
}

#[test]
fn a_sequence_is_replayed_unless_it_breaks_an_assumption() {
    let tester = tester(&["x >= prev(x)"], &["y = prev(x, 0)"]);
    let replaying = |values: [i32; 2]| {
        let sequence = values.map(|x| Behaviour::from_iter([("x", x)]));
        tester.clone().with_replay_of_sequence(&sequence).unwrap().run_afresh(|| |_: &Behaviour| Ok([("y", 0)]))
    };
    assert!(replaying([0, 7]).unwrap().passed());
    assert_eq!(failing(&replaying([5, 7]).unwrap()), [5.0, 7.0]);
    assert!(replaying([5, 4]).unwrap_err().to_string().contains("at step 1, the assumptions ask for `x >= 5`"));
    assert!(tester.run(|_| Ok([("y", 0)])).unwrap_err().to_string().contains("afresh"));
}

#[test]
fn a_system_whose_answers_lack_an_inner_wire_passes_only_by_a_specification() {
    let text = "[contract.lag]\ninputs = ['i']\noutputs = ['o']\nguarantee = ['o = prev(i, 0)']\n\
                [contract.spec]\ninputs = ['x']\noutputs = ['y']\nguarantee = ['y = delay(x, 2, 0)']\n\
                [system.bare.parts]\na = { use = 'lag', wires = { i = 'x', o = 'm' } }\n\
                b = { use = 'lag', wires = { i = 'm', o = 'y' } }\n\
                [system.specified]\nrefines = 'spec'\nparts.p = { use = 'bare' }\n";
    let design = Design::parse(text, "d.toml").unwrap();
    let tester = |name| Tester::new(design.system(name).unwrap(), &Options::default()).unwrap().with_cases(4);
    let late = |steps: usize| move |seen: &[f64]| seen.iter().rev().nth(steps).copied().unwrap_or(0.0);
    assert!(test(&tester("specified"), late(2)).notes[0].contains("the answers lack `p.m`"));
    assert_eq!(failing(&test(&tester("specified"), late(1))), [1.0, 0.0]);
    let refusal = tester("bare").run_afresh(|| |_: &Behaviour| Ok([("y", 0)])).unwrap_err();
    assert!(refusal.to_string().contains("the answers lack `m`"), "{refusal}");
}
