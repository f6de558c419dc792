//! A program that uses what release 0.2.0 added. It has what a listing cannot: the meaning of the results.

use pacti::diff::{Diff, Impact, Relation};
use pacti::solve::{Coverage, Problem, Unknown};
use pacti::{Component, Constraint, Contract, Design, Modes, Options, Outcome, Part, Rational, System, Var};

fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

/// Two loads, which draw 470 mA in all when they run.
fn board(ceiling: &str) -> Design {
    let moded = || Component::new().inputs(["mode"]).modes("mode", ["sleep", "run"]);
    let load = moded().outputs(["i"]).unit("i", "mA").param("most", "0 mA");
    let node = Component::new().inputs(["i[1..2]"]).outputs(["total"]).unit("i", "mA").unit("total", "A");
    let fuse = Constraint::new("total <= ceiling").with_id("PWR-1").with_rationale("The fuse");
    let loads = Part::of("load").for_each("k in 1..count(loads)").wire("i", "i[k]").param("most", "loads.peak[k]");

    let mut design = Design::new();
    design.define_unit("share", "100 mA").param("ceiling", ceiling);
    design.set_table("loads", [("name", ["processor", "radio"]), ("peak [mA]", ["120", "350"])]).unwrap();
    design.define("load", load.guarantee("0 <= i <= most").guarantee("mode = sleep => i = 0")).unwrap();
    design.define("node", node.guarantee("total = sum(i[k] for k in 1..2)")).unwrap();
    design.define("budget", moded().outputs(["total"]).unit("total", "A").guarantee(fuse)).unwrap();
    design.define("board", System::new().part("load", loads).part("node", Part::of("node")).refines("budget")).unwrap();
    design
}

#[test]
fn compliance_has_each_requirement_with_its_margin() {
    let report = board("400 mA").check(&Options::default()).unwrap();
    let check = report.checks.iter().find(|check| check.name == "board").unwrap();
    let [fuse] = &check.compliance[..] else { panic!("{:?}", check.compliance) };
    assert_eq!((fuse.id.as_deref(), fuse.rationale.as_deref()), (Some("PWR-1"), Some("The fuse")));
    assert_eq!((fuse.outcome, &fuse.margin), (Outcome::Fail, &Some(number("-70"))));
    assert_eq!(fuse.unit, Some("mA".parse().unwrap()));
}

#[test]
fn solve_finds_the_least_ceiling() {
    let problem = Problem::new([Unknown::new("ceiling").at_most("1 A")]).minimize("ceiling");
    let solution = board("6 [share]").system("board").unwrap().solve(&problem, &Options::default()).unwrap();
    assert_eq!((solution.outcome, solution.coverage), (Outcome::Pass, Coverage::Exact));
    assert_eq!(solution.optimum.unwrap().value(), Some(&number("4.7")));
}

#[test]
fn a_weaker_specification_is_a_regression_and_another_unit_is_none() {
    let compare = |new| Diff::between(&board("600 mA"), &board(new), &Options::default()).unwrap();
    assert!(compare("0.6 A").passed());
    let diff = compare("700 mA");
    let budget = diff.changes.iter().find(|change| change.name == "budget").unwrap();
    assert_eq!((budget.relation, budget.impact), (Some(Relation::Weaker), Impact::Regression));
}

#[test]
fn a_claim_over_time_has_a_shortest_trace_or_an_invariant() {
    let options = Options::default();
    let sum = Contract::parse(&["x"], &["y"], &["0 <= x <= 1"], &["y = x + prev(x, 0)"]).unwrap();
    let below = |limit| Contract::parse(&["x"], &["y"], &["0 <= x <= 1"], &[limit]).unwrap();
    assert!(sum.is_over_time());
    assert!(pacti::refines(&sum, &below("y <= 2"), &options).unwrap().invariant.is_some());
    assert_eq!(pacti::refines(&sum, &below("y <= 1"), &options).unwrap().violation.unwrap().trace.len(), 2);

    let range = sum.bounds_over_time(&["y"], 1, &options).unwrap().ranges.remove(0);
    assert_eq!(range.max.value, Some(number("2")));
    assert_eq!(range.steps[0].as_ref().unwrap()[1].value, Some(number("1")));
}

#[test]
fn a_variable_reads_quantities_and_modes() {
    let v = Var::new("v").with_unit("V".parse().unwrap());
    assert_eq!(v.read("3300 mV").unwrap().number(), Some(&number("3.3")));
    assert!(v.read("1 A").is_err());
    let mode = Var::new("mode").with_modes(Modes::new(["sleep", "run"]).unwrap());
    assert_eq!(mode.show(&mode.read("run").unwrap()), "run");
}
