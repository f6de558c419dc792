//! Verdicts and blame.

mod naive;
mod over_time;

use pacti::monitor::{Blame, Monitor, Reading, Summary};
use pacti::{Behaviour, Design, Item, Options, Outcome, Rational, System};

use crate::{contract, number};

const CHAIN: &str = r#"
[contract.amp]
inputs = ["i"]
outputs = ["o"]
assume = ["0 <= i <= 10"]
guarantee = ["o = 2*i"]
[contract.spec]
inputs = ["x"]
outputs = ["y"]
assume = ["0 <= x <= 3"]
guarantee = ["y <= 8*x"]
[system.open.parts]
a = { use = "amp", wires = { i = "x", o = "m" } }
b = { use = "amp", wires = { i = "m", o = "n" } }
c = { use = "amp", wires = { i = "n", o = "y" } }
[system.specified]
refines = "spec"
parts.in = { use = "open" }
[system.ring.parts]
a = { use = "amp", wires = { i = "p", o = "q" } }
b = { use = "amp", wires = { i = "q", o = "p" } }
"#;

fn judge(system: &str, columns: &[&str], row: &[f64]) -> Summary {
    let system = Design::parse(CHAIN, "chain.toml").unwrap().system(system).unwrap();
    let mut watch = Monitor::new(system, &Options::default()).unwrap().watch(columns).unwrap();
    watch.push(row.iter().copied()).unwrap();
    watch.finish().unwrap()
}

fn blamed(summary: &Summary) -> Vec<(Blame, &str)> {
    summary.findings.iter().map(|finding| (finding.worst.blame, finding.worst.term.part.as_str())).collect()
}

#[test]
fn a_part_is_blamed_for_its_own_fault_and_for_no_other() {
    use Blame::*;
    let cases: [([f64; 4], &[_]); 6] = [
        ([1.0, 2.0, 4.0, 8.0], &[]),
        ([1.0, 3.0, 6.0, 12.0], &[(Component, "a")]),
        ([1.0, 20.0, 30.0, 0.0], &[(Component, "a"), (Upstream, "b"), (Upstream, "c")]),
        ([1.0, 3.0, 6.0, 13.0], &[(Component, "a"), (Component, "c")]),
        ([4.0, 8.0, 16.0, 0.0], &[(Environment, "c")]),
        ([1.0, f64::NAN, 16.0, 0.0], &[(Unknown, "c")]),
    ];
    for (row, expected) in cases {
        assert_eq!(blamed(&judge("open", &["x", "m", "n", "y"], &row)), expected, "{row:?}");
    }
}

#[test]
fn a_specification_tells_the_environment_from_the_design() {
    let wires = ["x", "in.m", "in.n", "y"];
    assert_eq!(blamed(&judge("specified", &wires, &[3.0, 6.0, 12.0, 0.0])), [(Blame::Design, "in.c")]);
    let outside = judge("specified", &wires, &[4.0, 8.0, 16.0, 99.0]);
    assert_eq!(blamed(&outside), [(Blame::Environment, "spec"), (Blame::Upstream, "in.c")]);
}

#[test]
fn a_loop_cannot_excuse_itself() {
    let summary = judge("ring", &["p", "q"], &[11.0, 12.0]);
    assert_eq!(blamed(&summary).iter().map(|found| found.0).collect::<Vec<_>>(), [Blame::Environment, Blame::Upstream]);
}

#[test]
fn parts_that_the_log_cannot_tell_apart_are_judged_together() {
    let wires = ["x", "m", "y"];
    let summary = judge("open", &wires, &[1.0, 2.0, 9.0]);
    assert_eq!(blamed(&summary), [(Blame::Group, "b + c")]);
    assert_eq!(summary.notes, ["the log lacks `n`, so `b`, `c` are judged together"]);
    assert_eq!(blamed(&judge("open", &wires, &[1.0, 1.5, 6.0])), [(Blame::Component, "a")]);
    assert!(judge("open", &["x", "y"], &[1.0, 8.0]).passed());
}

/// Rows on a bound and a last digit to either side of it, at sizes that each kind of arithmetic has to decide.
#[test]
fn verdicts_are_those_of_fractions() {
    for (gain, offset) in [("0.1", "0.2"), ("1/3", "0"), ("0.9876543210987654", "1e-30"), ("1e150", "1e-150")] {
        for (relation, expected) in [
            ("<=", [true, true, false]),
            ("<", [true, false, false]),
            ("=", [false, true, false]),
            ("!=", [true, false, true]),
        ] {
            let term = format!("y {relation} ({gain})*x + {offset}");
            let monitor = Monitor::new(contract(&["x"], &["y"], &[], &[&term]), &Options::default()).unwrap();
            let mut watch = monitor.watch(&["x", "y"]).unwrap();
            for x in ["0", "3", "-0.3", "123456789.123456789", "3e-40", "3e200", "9007199254740993"].map(number) {
                for step in ["1", "1e-9", "1e-17", "1e-60"].map(number) {
                    let on = number(gain) * &x + number(offset);
                    let found = [&on - &step, on.clone(), &on + &step].map(|y| watch.push([x.clone(), y]).unwrap());
                    assert_eq!(found, expected, "{term} at {x}, {step} away");
                }
            }
        }
    }
}

fn tolerant(subject: impl Into<Item>, tolerance: &str, row: &[(&str, &str)]) -> Summary {
    let monitor = Monitor::new(subject, &Options::default()).unwrap().with_tolerance(number(tolerance)).unwrap();
    monitor.check(&row.iter().map(|&(name, value)| (name, number(value))).collect::<Behaviour>()).unwrap()
}

#[test]
fn a_tolerance_eases_each_comparison_and_is_not_taken_off_the_excess() {
    let modes = contract(&["x"], &["y"], &[], &["x <= 1 => y = 0", "x > 1 => y = 5"]);
    let check = |x, y| tolerant(modes.clone(), "0.1", &[("x", x), ("y", y)]);
    assert!(check("0", "0.1").passed() && check("0.95", "5").passed() && check("3", "4.9").passed());
    assert_eq!(check("0", "0.12").findings[0].worst.excess, Some(number("0.12")));
    assert_eq!(check("0.5", "70").findings[0].worst.excess, Some(number("70")));
    assert!(Monitor::new(modes, &Options::default()).unwrap().with_tolerance(-Rational::ONE).is_err());
}

#[test]
fn a_tolerance_switches_off_no_mode() {
    for term in ["x = 1 => y = 0", "x < 1 or x > 1 or y = 0", "x = 1 or z = 2 => y = 0", "x != 1 and z != 2 or y = 0"] {
        let check =
            |y| tolerant(contract(&["x", "z"], &["y"], &[], &[term]), "0.1", &[("x", "1"), ("z", "0"), ("y", y)]);
        assert!(check("0.1").passed(), "{term}");
        assert_eq!(check("500").findings[0].worst.excess, Some(number("500")), "{term}");
    }
    let away = tolerant(contract(&["x"], &["y"], &["x != 0"], &["y = 1"]), "0.1", &[("x", "0"), ("y", "5")]);
    assert_eq!(away.findings[0].worst.blame, Blame::Environment);
}

#[cfg(feature = "smt")]
#[test]
fn integers_get_no_tolerance() {
    let n = pacti::Var::with_sort("n", pacti::Sort::Int);
    let y = pacti::Var::new("y");
    let valve = pacti::Contract::parse_over(&[n], &[y], &[], &["n = 0 => y = 0", "n >= 2 => y = 5"]).unwrap();
    let passed = |n, y| tolerant(valve.clone(), "1.5", &[("n", n), ("y", y)]).passed();
    assert_eq!([passed("0", "9"), passed("1", "9"), passed("2", "9"), passed("2", "6.5")], [false, true, false, true]);
}

/// A row passes without its inner wire exactly when it does with the best value there, whatever the gains.
#[test]
fn a_group_has_the_tolerance_of_its_parts_and_its_amount_is_in_the_units_shown() {
    let series = |first: &str, second: &str| {
        let part = |input, output, gain| contract(&[input], &[output], &[], &[&format!("{output} = {gain}*{input}")]);
        let top = contract(&["x"], &["y"], &[], &[&format!("y = {first}*{second}*x")]);
        let mut design = Design::new();
        design.define("a", part("x", "m", first)).unwrap().define("b", part("m", "y", second)).unwrap();
        design
            .define("top", top)
            .unwrap()
            .define("s", System::new().part("a", "a").part("b", "b").refines("top"))
            .unwrap();
        design.system("s").unwrap()
    };
    let blames = |system, tolerance, y| {
        let summary = tolerant(system, tolerance, &[("x", "1"), ("y", y)]);
        summary.findings.into_iter().map(|found| (found.worst.blame, found.worst.excess.unwrap())).collect::<Vec<_>>()
    };
    assert_eq!(blames(series("1", "100"), "0", "100.5")[0], (Blame::Group, number("0.5")));
    assert_eq!(blames(series("1000", "1"), "0.01", "1009")[0], (Blame::Group, number("8.98")));
    assert_eq!(blames(series("1", "100"), "0.01", "101.01"), [(Blame::Tolerance, number("1.01"))]);
    assert_eq!(blames(series("1", "100"), "0.01", "101.02")[0], (Blame::Group, number("0.01")));
}

#[test]
fn a_tolerance_opens_no_gap_between_modes_on_a_hidden_wire() {
    let mut design = Design::new();
    design.define("sensor", contract(&["x"], &["m"], &[], &["|m - x| <= 0.5"])).unwrap();
    design.define("clip", contract(&["m"], &["y"], &[], &["m <= 1 => y = m", "m > 1 => y = 1"])).unwrap();
    design.define("s", System::new().part("a", "sensor").part("b", "clip")).unwrap();
    let passed = |y| tolerant(design.system("s").unwrap(), "0.01", &[("x", "0.7"), ("y", y)]).passed();
    assert_eq!(["1.01", "1.02", "1000"].map(passed), [true, false, false]);
}

#[test]
fn a_gap_never_passes_even_where_no_term_needs_it() {
    let monitor = Monitor::new(contract(&["x"], &["y"], &[], &["x <= 1 or y <= 1"]), &Options::default()).unwrap();
    for gap in [f64::NAN.into(), f64::INFINITY.into(), None::<f64>.into(), Reading::parse("n/a"), true.into()] {
        let mut watch = monitor.watch(&["x", "y"]).unwrap();
        assert!(!watch.push([0.into(), gap]).unwrap());
        let summary = watch.finish().unwrap();
        assert_eq!((summary.outcome(), summary.gaps[0].0.name.as_str()), (Outcome::Undecided, "y"));
    }
    assert!(monitor.watch(&["x", "y"]).unwrap().finish().is_err());
    assert!(monitor.watch(&["x", "y"]).unwrap().push([1]).is_err());
}

#[cfg(feature = "smt")]
#[test]
fn integers_booleans_and_products() {
    use pacti::{Contract, Sort, Var};
    let inputs = [Var::with_sort("on", Sort::Bool), Var::with_sort("n", Sort::Int), Var::new("v")];
    let load =
        Contract::parse_over(&inputs, &[Var::new("p")], &["mod(n, 2) = 0"], &["on => p = n*v^2", "not on => p != 1"]);
    let mut watch = Monitor::new(load.unwrap(), &Options::default()).unwrap().watch(&["on", "n", "v", "p"]).unwrap();
    let rows = ["TRUE 2 0.1 0.02", "1 2 0.1 0.021", "0 2 0 0", "false 2 0 1", "0 3 0 1", "0 2.5 0 0", "2 2 0 0"];
    let passed = rows.map(|row| watch.push(row.split(' ').map(Reading::parse)).unwrap());
    assert_eq!(passed, [true, false, true, false, false, false, false]);
    let summary = watch.finish().unwrap();
    assert_eq!((summary.failed_rows, summary.incomplete_rows), (3, 2));
    assert_eq!(summary.findings[0].worst.excess, Some(number("0.001")));
}
