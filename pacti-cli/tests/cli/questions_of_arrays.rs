//! Parameters, tables, ranges and arrays in what a command is asked.

use crate::scratch::{Ran, Scratch};

const PACK: &str = r#"[params]
n = 3
gain = 100
spare = 7
total = 50

[table]
cells = "cells.csv"

[contract.cell]
inputs = ["x"]
outputs = ["v"]
params = { gain = 1 }
define = { spare = "gain*x" }
assume = ["0 <= x <= 1"]
guarantee = ["v = spare"]

[contract.stack]
inputs = ["v[1..n]"]
outputs = ["total"]
guarantee = ["total = sum(v[k] for k in 1..n)"]

[contract.source]
outputs = ["v[1..n]"]
guarantee = ["0 <= v[k] <= k + 0.5 for k in 1..n"]

[contract.memory]
inputs = ["v[1..n]"]
outputs = ["held"]
guarantee = ["held = prev(v[1], 0)"]

[contract.top]
inputs = ["v[1..n]"]
outputs = ["y"]
guarantee = ["y <= sum(v[k] for k in 1..n)"]

[system.pack]
parts.cell = { use = "cell", for = "k in 1..n", wires = { v = "v[k]" }, params = { gain = "k" } }
parts.stack = "stack"

[system.logger]
parts = { source = "source", memory = "memory" }
"#;

fn run(command: &str) -> Ran {
    Scratch::with("p.toml", PACK).and("cells.csv", "cost\n5\n3\n2\n").run(command)
}

#[track_caller]
fn answer(command: &str) -> String {
    let ran = run(command);
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran.stdout
}

#[track_caller]
fn assert_refused(command: &str, cause: &str) {
    let ran = run(command);
    assert!(ran.status == 2 && ran.stderr.contains(cause), "{}{}", ran.stdout, ran.stderr);
}

#[test]
fn an_expression_may_use_parameters_and_tables() {
    let cost = "'sum(cells.cost[k]*v[k] for k in 1..n)'";
    assert!(answer(&format!("optimize p.toml:pack --max {cost} --explain")).contains(" is 17, at"));
    assert!(answer(&format!("optimize p.toml:pack --max {cost} --set n=2")).contains(" is 11, at"));
    assert!(answer(&format!("optimize p.toml:source --max {cost} --integer v --explain")).contains(" is 17, at"));
    assert!(answer(&format!("bounds p.toml:logger {cost}")).contains(" <= 22 at all steps"));
    assert_eq!(answer("bounds p.toml:pack v[n]"), "0 <= v[n] <= 3\n");
}

#[test]
fn a_name_means_what_it_does_in_the_operand() {
    assert_eq!(answer("bounds p.toml:cell gain*x"), "0 <= gain*x <= 1\n");
    assert_eq!(answer("bounds p.toml:pack gain*x total"), "0 <= gain*x <= 100\n0 <= total <= 6\n");
    assert_refused("bounds p.toml:cell spare", "`spare` is in `define`");
}

#[test]
fn a_range_or_an_array_has_the_bounds_of_each_element() {
    for (operand, short) in [("pack", "v"), ("pack", "v[1..n]"), ("source", "v[1..3]"), ("logger", "v")] {
        let written_out = answer(&format!("bounds p.toml:{operand} v[1] v[2] v[3]"));
        assert_eq!(answer(&format!("bounds p.toml:{operand} {short}")), written_out);
    }
    assert_eq!(answer("bounds p.toml:pack v --set n=10").lines().last(), Some("0 <= v[10] <= 10"));
    assert_refused("bounds p.toml:pack v[1..4]", "`v[4]`");
    assert_refused("bounds p.toml:pack v[1..m]", "`m` is not declared");
    assert_refused("plot p.toml:logger -y v -o p.svg", "`v` is not one number");
}

#[test]
fn a_range_or_an_array_may_be_kept_or_added() {
    let commands = [
        "compose p.toml:pack --keep",
        "compose p.toml:logger --keep",
        "compose p.toml:source p.toml:stack --keep",
        "quotient p.toml:top p.toml:stack --add-input",
    ];
    for command in commands {
        let written_out = answer(&format!("{command} v[1],v[2],v[3]"));
        assert_ne!(answer(&format!("{command} v[1]")), written_out);
        for short in ["v", "v[1..n]", "v[1..2],v[n]"] {
            assert_eq!(answer(&format!("{command} {short}")), written_out);
        }
        assert_refused(&format!("{command} v[2..4]"), "`v[4]`");
    }
}

#[test]
fn operands_must_agree_on_a_range() {
    let files = Scratch::with("p.toml", PACK).and("q.toml", PACK.replace("n = 3", "n = 2"));
    let ran = files.and("cells.csv", "cost\n1\n").run("compose p.toml:source q.toml:stack --keep v[1..n]");
    assert!(ran.status == 2 && ran.stderr.contains("the operands differ"), "{}", ran.stderr);
}
