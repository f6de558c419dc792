//! Logs in which a row is a step.

use pacti::monitor::{Blame, CsvFormat, Monitor, Summary};
use pacti::{Contract, Design, Item, Options, Outcome};

use crate::{contract, number};

const DESIGN: &str = r#"
[contract.supply]
inputs = ["i"]
outputs = ["v"]
delayed = ["v"]
assume = ["i <= 2"]
guarantee = ["3.2 <= v <= 3.4"]
[contract.load]
inputs = ["v"]
outputs = ["i"]
assume = ["3 <= v <= 3.6"]
guarantee = ["0 <= i <= 0.5*v"]
[system.board]
outputs = ["i"]
parts = { supply = "supply", load = "load" }
[system.rail]
outputs = ["v"]
parts = { supply = "supply", load = "load" }

[contract.gain]
inputs = ["x"]
outputs = ["m"]
guarantee = ["m = 2*x"]
[contract.lag]
inputs = ["m"]
outputs = ["y"]
guarantee = ["y = prev(m, 0)"]
[contract.spec]
inputs = ["x"]
outputs = ["y"]
assume = ["x <= 5"]
guarantee = ["y <= 10"]
[system.line]
refines = "spec"
parts = { gain = "gain", lag = "lag" }

[contract.mean]
inputs = ["x"]
outputs = ["y"]
define = { mean = "0.9*prev(mean, 0) + 0.1*x" }
guarantee = ["|y - mean| <= 0.001"]
"#;

fn item(name: &str) -> Item {
    let design = Design::parse(DESIGN, "d.toml").unwrap();
    design.system(name).map_or_else(|_| design.contract(name, &Options::default()).unwrap().into(), Item::from)
}

/// The summary of `rows`, which are parted by spaces. The header is line 1, so step 0 is row 2.
fn judge_within(subject: impl Into<Item>, rows: &str, tolerance: &str) -> Summary {
    let monitor = Monitor::new(subject, &Options::default()).unwrap().with_tolerance(number(tolerance)).unwrap();
    let csv = rows.replace(' ', "\n");
    monitor.read_csv(csv.as_bytes(), "log", &CsvFormat::default()).unwrap().finish().unwrap()
}

fn judge(subject: impl Into<Item>, rows: &str) -> Summary {
    judge_within(subject, rows, "0")
}

/// The blame, the part and the row of each breach.
fn breaches(summary: &Summary) -> Vec<(Blame, &str, u64)> {
    let all = summary.findings.iter().flat_map(|finding| &finding.first);
    all.map(|breach| (breach.blame, breach.term.part.as_str(), breach.row)).collect()
}

fn guaranteeing(guarantees: &[&str]) -> Contract {
    contract(&["x"], &["y"], &["x <= 5"], guarantees).named("c")
}

#[test]
fn a_broken_assumption_excuses_a_guarantee_while_that_looks_back_to_it() {
    use Blame::*;
    let rows = "x,y 9,7 0,7 0,7 0,7";
    let found = judge(guaranteeing(&["y = delay(x, 2, 0)"]), rows);
    assert_eq!(breaches(&found), [(Component, "c", 5), (Environment, "c", 2)]);
    assert_eq!(found.findings[0].worst.values.to_string(), "delay(x, 2, 0) = 0, y = 7");
    let forever = judge(guaranteeing(&["y > 1 => once(x = 1)"]), rows);
    assert_eq!(breaches(&forever), [(Environment, "c", 2)]);
    assert!(forever.notes[0].contains("looks back to every step"));
}

#[test]
fn a_delayed_guarantee_is_excused_by_the_row_before_and_not_by_its_own() {
    use Blame::*;
    let found = judge(item("supply"), "i,v 9,3 1,3 1,3");
    assert_eq!(breaches(&found), [(Component, "supply", 2), (Component, "supply", 4), (Environment, "supply", 2)]);
    let found = judge(item("board"), "i,v 9,3.3 1,2 1,3.1");
    let expected = [(Component, "supply", 4), (Component, "load", 2), (Upstream, "load", 3), (Upstream, "supply", 2)];
    assert_eq!(breaches(&found), expected);
}

#[test]
fn a_system_that_is_only_delayed_solves_for_a_missing_wire_and_names_each_part_once() {
    let found = judge(item("board"), "i 1.7 1.8");
    assert_eq!(found.notes, ["the log lacks `v`, so `supply`, `load` are judged together"]);
    assert_eq!((found.failed_rows, found.findings[0].worst.suspects.join(" ")), (1, "supply load".into()));
    // Whether the supply was overloaded a row ago cannot be told, so its sag is nobody's fault yet.
    let found = judge(item("rail"), "v 3.3 3.1");
    assert_eq!(found.outcome(), Outcome::Undecided);
    assert_eq!(found.gaps.iter().find_map(|(gap, _)| gap.wire_to_log.clone()), Some("i".into()));
}

#[test]
fn what_follows_from_an_earlier_fault_is_not_blamed_on_the_design() {
    use Blame::*;
    assert_eq!(breaches(&judge(item("line"), "x,m,y 1,20,0 1,2,20")), [(Component, "gain", 2), (Upstream, "spec", 3)]);
    assert_eq!(
        breaches(&judge(item("line"), "x,m,y 9,18,0 1,2,18")),
        [(Environment, "spec", 2), (Upstream, "spec", 3)]
    );
}

#[test]
fn a_wire_that_is_not_logged_leaves_its_terms_open_and_is_named() {
    let found = judge(item("line"), "x,y 1,0 1,2");
    assert_eq!((found.outcome(), found.incomplete_rows), (Outcome::Undecided, 2));
    assert_eq!(found.gaps[0].0.to_string(), "row 2: `m = 2*x` cannot be judged unless `m` is logged");
    let breach = judge(item("line"), "x,y 1,0 1,11").findings.swap_remove(0).worst;
    assert_eq!((breach.blame, breach.wire_to_log), (Blame::Unknown, Some("m".into())));
}

#[test]
fn an_empty_row_is_a_step_and_a_line_that_is_none_is_noted() {
    let lag = || guaranteeing(&["y = prev(x)"]);
    let found = judge(lag(), "x,y 1,0 , 3,2 4,3");
    assert_eq!((found.rows, found.failed_rows, found.incomplete_rows), (4, 0, 2));
    assert_eq!(found.gaps.last().unwrap().0.to_string(), "row 4: `y = prev(x)` looks back to a gap");
    let found = judge(lag(), "x,y 1,0 #pause 2,1 #end");
    assert!(found.passed() && matches!(&found.notes[..], [note] if note.contains("line 3 is skipped and is no step")));
}

#[test]
fn fractions_are_read_exactly() {
    let third = || guaranteeing(&["3*y = prev(x)"]);
    assert!(judge(third(), "x,y 1,0 -1/3,1/3 0,-1/9").passed());
    assert_eq!(judge(third(), "x,y 1,0 0,333/1000").failed_rows, 1);
}

#[test]
fn a_tolerance_reaches_into_windows_and_cases() {
    let alarm = || guaranteeing(&["held(x > 1, 1) => y = 1", "y = if(prev(x, 0) > 1, 1, 0)"]);
    let rows = "x,y 1.05,0 1.05,0 2,0 2,0.95";
    assert_eq!(judge(alarm(), rows).failed_rows, 3);
    assert!(judge_within(alarm(), rows, "0.1").passed());
    let found = judge_within(alarm(), "x,y 2,0 2,0.5", "0.1");
    assert_eq!(found.findings[0].worst.excess, Some(number("0.5")));
}

#[test]
fn premises_that_never_held_are_listed() {
    let terms = ["prev(x) > 1 => (x > 3 => y = 1)", "responds(x = 2, y = 0, 1)", "at(7, y = 0)", "y <= delay(x, 9)"];
    let untried = |rows| -> Vec<String> {
        let found = judge(guaranteeing(&terms), rows);
        assert!(found.passed());
        found.unexercised.into_iter().map(|one| one.premise.unwrap_or_else(|| one.term.term.to_string())).collect()
    };
    assert_eq!(untried("x,y 0,0 2,0"), ["prev(x) > 1", "x = 2", "at(7, …)", "y <= delay(x, 9)"]);
    assert_eq!(untried("x,y 2,0 2,0"), ["x > 3", "at(7, …)", "y <= delay(x, 9)"]);
}

#[test]
fn a_filter_whose_exact_value_outgrows_memory_is_still_judged() {
    let mut watch = Monitor::new(item("mean"), &Options::default()).unwrap().watch(&["x", "y"]).unwrap();
    let mut mean = 0.0;
    for step in 0..4000 {
        let x = f64::from(step % 7);
        mean = 0.9 * mean + 0.1 * x;
        let is_wrong = step == 3500;
        assert_eq!(watch.push([x, if is_wrong { mean + 0.002 } else { mean }]).unwrap(), !is_wrong, "{step}");
    }
}
