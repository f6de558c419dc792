//! What a no shows: the worst case, in a behaviour that every part allows, or else the loop.

use pacti::{Budget, Design, Error, ErrorKind, Options, Rational, Remark, Theory, Violation, WorstCase};
use pacti_core::{Assembly, Behaviour, Contract, Failure, Term, Verdict};
use pacti_poly::{Poly, Union};

use crate::{contract, number};

fn theories(from: Theory) -> impl Iterator<Item = Theory> {
    let all = [Theory::Poly, Theory::Union, Theory::Smt].into_iter();
    all.filter(move |&theory| theory >= from && (theory != Theory::Smt || cfg!(feature = "smt")))
}

/// Why a part with the input `mode` and the output `p` that guarantees `given` does not guarantee `goal`.
fn breach(given: &[&str], goal: &str, theory: Theory) -> Violation {
    let part = contract(&["mode"], &["p"], &[], given);
    let wanted = contract(&["mode"], &["p"], &["0 <= mode <= 2"], &[goal]);
    pacti::refines(&part, &wanted, &Options::default().with_theory(theory)).unwrap().violation.unwrap()
}

fn amount(violation: &Violation) -> (Rational, WorstCase) {
    let excess = violation.excess.clone().unwrap();
    (excess.amount, excess.worst_case.unwrap())
}

#[test]
fn the_amount_is_the_worst_over_all_modes_and_the_behaviour_attains_it() {
    let given = ["p >= 0", "mode < 1 => p <= 7", "mode = 1 => p <= 30", "mode > 1 => p <= 90"];
    for theory in theories(Theory::Union) {
        for (goal, excess, p) in [
            ("p <= 5", "85", 90.0),
            ("mode = 1 => p <= 5", "25", 30.0),
            ("mode <= 1 => p <= 5", "25", 30.0),
            ("mode = 1 => 2 <= p <= 29", "2", 0.0),
            ("p <= 10 or p >= 20", "5", 15.0),
        ] {
            let found = breach(&given, goal, theory);
            assert_eq!(amount(&found), (number(excess), WorstCase::Attained), "{goal} in {theory}");
            assert_eq!(found.behaviour.float("p"), Some(p), "{goal} in {theory}");
        }
    }
}

#[test]
fn an_equation_is_measured_on_its_worse_side() {
    for theory in theories(Theory::Poly) {
        for given in ["-9 <= p <= 2", "-2 <= p <= 9"] {
            assert_eq!(amount(&breach(&[given], "p = 0", theory)), (number("9"), WorstCase::Attained), "{theory}");
        }
    }
}

#[test]
fn a_worst_case_that_no_behaviour_attains_is_said_to_be_so() {
    for theory in theories(Theory::Poly) {
        let open = breach(&["p < 9"], "p <= 5", theory);
        let (excess, worst_case) = amount(&open);
        assert_eq!(worst_case, WorstCase::Approached(number("4")), "{theory}");
        assert_eq!(open.behaviour.number(&"p".into()), Some(&(excess + number("5"))), "{theory}");
        assert!(open.to_string().contains("fails by  at least"), "{open}");

        let endless = breach(&["p >= 0"], "p <= 5", theory);
        assert_eq!(amount(&endless).1, WorstCase::Unbounded, "{theory}");
        assert!(endless.to_string().contains("the worst case has no bound"), "{endless}");
    }
}

#[cfg(feature = "smt")]
#[test]
fn an_irrational_worst_case_is_a_lower_bound() {
    let (excess, worst_case) = amount(&breach(&["p*p <= 200"], "p <= 1", Theory::Smt));
    assert_eq!(worst_case, WorstCase::Unknown);
    assert!(excess.is_positive() && excess < number("13.1422"), "{excess}");
}

/// A pump and a valve that each rely on the other, with `pipes` parts that assume nothing after each.
fn ring(pipes: usize, most_flow: &str) -> Design {
    let mut text = format!(
        r#"contract.pump = {{ inputs = ["f"], outputs = ["p"], assume = ["f <= 4"], guarantee = ["1 <= p <= 2"] }}
contract.valve = {{ inputs = ["p"], outputs = ["f"], assume = ["p <= 3"], guarantee = ["f <= {most_flow}"] }}
contract.pipe = {{ inputs = ["i"], outputs = ["o"], guarantee = ["o = i"] }}
contract.spec = {{ outputs = ["p0"], guarantee = ["p0 >= 0"] }}
[system.ring]
outputs = ["p0"]
parts.pump = {{ use = "pump", wires = {{ f = "f{pipes}", p = "p0" }} }}
parts.valve = {{ use = "valve", wires = {{ p = "p{pipes}", f = "f0" }} }}
"#
    );
    for (wire, at) in (0..pipes).flat_map(|at| [("p", at), ("f", at)]) {
        let wires = format!(r#"{{ i = "{wire}{at}", o = "{wire}{}" }}"#, at + 1);
        text += &format!("parts.pipe_{wire}{at} = {{ use = \"pipe\", wires = {wires} }}\n");
    }
    Design::parse(&text, "ring.toml").unwrap()
}

#[test]
fn a_loop_through_parts_that_assume_nothing_is_named() {
    for (theory, pipes) in theories(Theory::Poly).flat_map(|theory| [(theory, 1), (theory, 6)]) {
        let options = Options::default().with_theory(theory);
        let design = ring(pipes, "3");
        let (system, spec) = (design.system("ring").unwrap(), design.contract("spec", &options).unwrap());
        for error in [
            system.verify(&spec, &options).unwrap_err(),
            system.compose(&[], &options).unwrap_err(),
            system.quotient(&spec, &[], &options).unwrap_err(),
        ] {
            let Error::Circular(steps) = error else { panic!("{theory}, {pipes} pipes: {error}") };
            let mut parts: Vec<&str> = steps.iter().map(|(term, _)| term.part.as_str()).collect();
            parts.sort_unstable();
            assert_eq!(parts, ["pump", "valve"]);
        }

        // A valve that passes too much even within its contract is a fault of its own.
        let found = ring(pipes, "10").system("ring").unwrap().verify(&spec, &options).unwrap().violation.unwrap();
        assert_eq!((found.term.part.as_str(), amount(&found)), ("pump", (number("6"), WorstCase::Attained)));
    }
}

#[test]
fn a_waiting_part_that_bounds_a_shared_input_bounds_the_worst_case() {
    let parts = [
        Contract::<Poly>::parse(&["x"], &[], &["x <= 1"], &[]).unwrap(),
        Contract::parse(&["x"], &[], &["x >= 0"], &["x <= 4"]).unwrap(),
    ];
    let top = Contract::parse(&["x"], &[], &["-9 <= x <= 9"], &[]).unwrap();
    let verdict = Assembly::new(&parts).verify(&top, &Budget::default()).unwrap().verdict;
    let found = verdict.violation().unwrap();
    assert_eq!((found.excess.clone(), &found.worst_case), (Some(number("3")), &WorstCase::Attained));
}

/// Replays the counterexamples of `count` seeded systems, with loops, against the contract of every part.
fn replay_counterexamples<T: pacti_core::Theory>(count: usize, has_modes: bool) {
    let mut state = 11_u64;
    let mut below = |end: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % end
    };
    let meets =
        |terms: &[T::Term], at: &Behaviour| terms.iter().all(|term| term.holds(at).expect("a value is missing"));
    let budget = Budget::default();
    let top = Contract::<T>::parse(&["x"], &["w0"], &["0 <= x <= 6"], &["w0 <= 4"]).unwrap();
    let (mut replayed, mut loops) = (0, 0);
    for _ in 0..count {
        let size = [2, 3, 4, 5, 10][below(5)];
        let part = |at: usize| {
            let (i, o) = (format!("w{}", (at + 1 + below(size - 1)) % size), format!("w{at}"));
            let assumed = [format!("{i} <= {}", below(9)), format!("x <= {}", 3 + below(6)), "true".to_owned()];
            let mode = if has_modes { format!("x <= {} => ", below(6)) } else { String::new() };
            let guaranteed = [
                format!("0 <= {o} <= {}", below(9)),
                format!("{o} = {i}"),
                format!("{mode}{o} <= x + {}", below(3)),
                format!("{o} = x and x <= {}", 2 + below(5)),
            ];
            Contract::<T>::parse(&["x", &i], &[&o], &[&assumed[below(3)]], &[&guaranteed[below(4)]]).unwrap()
        };
        let parts: Vec<_> = (0..size).map(part).collect();
        let assembly = Assembly::new(&parts);
        let verified = assembly.verify(&top, &budget).and_then(|found| match found.verdict {
            Verdict::Holds => Ok(()),
            Verdict::Fails(violation) => Err(Failure::Unmet(violation)),
        });
        assert!(!matches!(verified, Err(Failure::Undecided(_))), "{parts:?}");
        for failure in
            [verified.err(), assembly.compose(&[], &budget).err(), assembly.quotient(&top, &[], &budget).err()]
        {
            loops += usize::from(matches!(failure, Some(Failure::Circular(_))));
            let Some(Failure::Unmet(found)) = failure else { continue };
            let behaviour = &found.behaviour;
            for part in &parts {
                let is_allowed = !meets(part.assumptions(), behaviour) || meets(part.guarantees(), behaviour);
                assert!(is_allowed, "{part:?} does not allow {behaviour}, among {parts:?}");
            }
            let blamed = if let pacti_core::Operand::Part(at) = found.term.operand { &parts[at] } else { &top };
            assert_eq!(blamed.terms(found.term.role)[found.term.index].holds(behaviour), Some(false), "{parts:?}");
            replayed += 1;
        }
    }
    assert!(replayed > count / 2 && loops > 0, "{replayed} counterexamples and {loops} loops");
}

#[test]
fn every_part_allows_a_counterexample() {
    replay_counterexamples::<Poly>(200, false);
    replay_counterexamples::<Union>(80, true);
    #[cfg(feature = "smt")]
    replay_counterexamples::<pacti_smt::Smt>(20, true);
}

#[test]
fn rounding_on_the_way_hides_no_conflict() {
    // The last part either bounds its input or assumes the bound. Only rounding lets the source meet it.
    for (assumed, guaranteed) in [("true", "w80 >= 0.142857142858"), ("w80 >= 0.142857142858", "true")] {
        let mut parts = vec![contract(&[], &["w0"], &[], &["7*w0 = 1"])];
        for (from, to) in (0..80).map(|at| (format!("w{at}"), format!("w{}", at + 1))) {
            parts.push(contract(&[&from], &[&to], &[], &[&format!("{to} = {from}")]));
        }
        parts.push(contract(&["w80"], &["y"], &[assumed], &[guaranteed, "y = w80"]));
        let refusal = pacti::compose(&parts, &[], &Options::default().with_digits(2)).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::Conflict, "{refusal}");
    }
}

#[test]
fn a_quotient_warns_of_a_wire_that_the_system_does_not_expose() {
    let text = r#"contract.half = { inputs = ["a"], outputs = ["b"], guarantee = ["b = a/2"] }
contract.spec = { inputs = ["a"], outputs = ["tap"], guarantee = ["tap = a/2"] }
contract.rest = { quotient = ["spec", "divider"] }
[system.divider]
parts = { one = { use = "half", wires = { b = "tap" } }, two = { use = "half", wires = { a = "tap" } } }
"#;
    let options = Options::default();
    for (outputs, is_warned) in [("", true), (r#"outputs = ["tap", "b"]"#, false)] {
        let design = Design::parse(&format!("{text}{outputs}"), "divider.toml").unwrap();
        let spec = design.contract("spec", &options).unwrap();
        let missing = design.system("divider").unwrap().quotient(&spec, &[], &options).unwrap();
        let defined = design.check_one("rest", &options).unwrap().checks.remove(0);
        for remarks in [missing.remarks, defined.remarks] {
            assert_eq!(remarks.iter().any(|remark| matches!(remark, Remark::Unexposed { .. })), is_warned);
        }
    }
}

#[test]
fn a_constraint_of_several_terms_is_measured_by_its_worst() {
    for theory in theories(Theory::Poly) {
        for (goal, excess) in [("|p| <= 2", "28"), ("-2 <= p <= 2", "28"), ("max(p, -p) <= 2", "28")] {
            let found = breach(&["-30 <= p <= 3"], goal, theory);
            assert_eq!(amount(&found), (number(excess), WorstCase::Attained), "{goal} in {theory}");
            let found = breach(&["-3 <= p <= 30"], goal, theory);
            assert_eq!(amount(&found), (number("28"), WorstCase::Attained), "{goal} in {theory}");
        }
    }
}

#[test]
fn the_worst_of_a_wired_part_is_found_in_a_verification_and_in_a_refusal() {
    let text = r#"
contract.source = { outputs = ["a", "b"], guarantee = ["0 <= a <= 3", "0 <= b <= 40"] }
contract.sink = { inputs = ["u", "v"], assume = ["max(u, v) <= 2"] }
contract.spec = {}
system.pair.parts = { source = "source", sink = { use = "sink", wires = { u = "a", v = "b" } } }
"#;
    let design = Design::parse(text, "pair.toml").unwrap();
    let system = design.system("pair").unwrap();
    for theory in theories(Theory::Poly) {
        let options = Options::default().with_theory(theory);
        let spec = design.contract("spec", &options).unwrap();
        let verified = system.verify(&spec, &options).unwrap().violation.unwrap();
        assert_eq!(amount(&verified), (number("38"), WorstCase::Attained), "{theory}");
        let Err(Error::Unmet(refused)) = system.compose(&[], &options) else { panic!("{theory}") };
        assert_eq!(amount(&refused), (number("38"), WorstCase::Attained), "{theory}");
    }
}

#[test]
fn an_implication_is_measured_by_its_consequence() {
    let part = contract(&[], &["heat", "load"], &[], &["0 <= heat <= 70.01", "0 <= load <= 40"]);
    let wanted = contract(&[], &["heat", "load"], &[], &["heat >= 70 => load <= 3"]);
    for theory in theories(Theory::Union) {
        let verdict = pacti::refines(&part, &wanted, &Options::default().with_theory(theory)).unwrap();
        assert_eq!(amount(&verdict.violation.unwrap()), (number("37"), WorstCase::Attained), "{theory}");
    }
}

#[test]
fn a_loop_does_not_hide_a_mismatch() {
    let first = Contract::<Poly>::parse(&["r"], &["p"], &["r <= 6"], &["p = 9"]).unwrap();
    let second = Contract::parse(&["p"], &["q"], &["p <= 2"], &["q <= 1"]).unwrap();
    let pipe = Contract::parse(&["q"], &["r"], &[], &["r = q"]).unwrap();
    let direct = Contract::parse(&["p"], &["r"], &["p <= 2"], &["r <= 1"]).unwrap();
    let top = Contract::parse(&[], &[], &[], &[]).unwrap();
    for parts in [vec![first.clone(), second, pipe], vec![first, direct]] {
        let verdict = Assembly::new(&parts).verify(&top, &Budget::default()).unwrap().verdict;
        let found = verdict.violation().unwrap();
        assert_eq!((found.term.text.as_str(), found.excess.clone()), ("p <= 2", Some(number("7"))));
    }
}
