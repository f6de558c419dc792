//! The examples that need Z3, and SMT-LIB on the command line.

mod answers;
mod divisors;

use insta::assert_snapshot;

use crate::examples::example;
use crate::scratch::Scratch;

/// What the commands at the head of an example print.
fn as_documented(name: &str) -> String {
    let scratch = example(name);
    let text = scratch.read(name).replace("examples/", "");
    let commands = text.lines().filter_map(|line| line.strip_prefix("#     pacti ")?.split('#').next());
    scratch.transcript(&commands.map(str::trim).collect::<Vec<_>>())
}

#[test]
fn the_multiplier() {
    assert_snapshot!(as_documented("multiply-accumulate.toml"));
}

#[test]
fn the_power_budget() {
    assert_snapshot!(as_documented("power-budget.toml"));
}

#[test]
fn the_interlock() {
    assert_snapshot!(as_documented("interlock.toml"));
}

#[test]
fn the_buffer() {
    assert_snapshot!(as_documented("packet-buffer.toml"));
}

#[test]
fn scripts_go_in_and_out() {
    let root = "\u{feff}(declare-const v Real)\r\n(assert (= (* v v) 2))\r\n";
    let scratch = example("power-budget.toml").and("root.smt2", root).and("bad.smt2", "\n(assert (< v 1))");
    assert_snapshot!(scratch.transcript(&[
        "compose power-budget.toml:cooled --format smtlib",
        "show power-budget.toml:cooled -o cooled.smt2",
        "show cooled.smt2",
        "refines root.smt2 power-budget.toml:rail",
        "bounds root.smt2",
        "show bad.smt2",
        "show power-budget.toml --format smtlib",
    ]));
}

#[test]
fn answers_are_the_same_on_any_number_of_threads() {
    let job = |k: usize| {
        let source = format!(
            r#"{{"input_vars":["n","x"],"output_vars":["h"],"guarantees":["h <= {k}*x or h = n","h*x <= {k}"],"assumptions":["x > 0"]}}"#
        );
        let sink = r#"{"input_vars":["h"],"output_vars":["y"],"assumptions":["h <= 3"],"guarantees":["y <= h"]}"#;
        let (op, first) =
            if k.is_multiple_of(2) { ("compose", source.clone()) } else { ("refines", source.replace("h*x", "h")) };
        let second = if k.is_multiple_of(2) { sink } else { &source };
        format!(r#"{{"id":{k},"op":"{op}","sorts":{{"n":"int"}},"contracts":[{first},{second}]}}"#) + "\n"
    };
    let scratch = Scratch::with("jobs", (1..=8).map(job).collect::<String>());
    let [one, four] = [1, 4].map(|jobs| scratch.run(&format!("batch jobs --jobs {jobs}")).stdout);
    assert_eq!((one.matches("\"contract\"").count(), one.matches("counterexample").count()), (4, 4), "{one}");
    assert_eq!(one, four);
}

#[test]
fn an_integer_objective_can_be_proved_to_have_no_bound() {
    let design = "[contract.c]\noutputs = ['n', 'x']\nsorts.n = 'int'\nguarantee = ['n >= 0', 'x >= n + 0.5']";
    let scratch = Scratch::with("d.toml", design);
    let value = |goal| {
        let ran = scratch.run(&format!("optimize d.toml {goal} --integer n,x --max-choices 20 --format json"));
        (ran.status, ran.json()["value"].to_string())
    };
    assert_eq!(
        ["--max n", "--max x", "--min x"].map(value),
        [(0, "null"), (0, "null"), (0, "\"1\"")].map(|(status, value)| (status, value.to_owned()))
    );
}
