//! What the command says of repeated parts and constraints, and of the units on their wires.

use crate::scratch::Scratch;

const BOARD: &str = r#"
table.loads = "loads.csv"

[contract.load]
inputs = ["v"]
outputs = ["i"]
units = { v = "V", i = "mA" }
params = { most = "1 mA", rating = "5 V" }
assume = ["v <= rating"]
guarantee = ["0 <= i <= most"]

[contract.spec]
inputs = ["v"]
outputs = ["i[1..count(loads)]"]
units = { v = "mV", i = "A" }
params = { supply = "3 V", limit = "1 A" }
assume = ["v <= supply"]
guarantee = ["i[k] <= limit for k in 1..count(loads)"]

[system.board]
refines = "spec"

[system.board.parts.load]
use = "load"
for = "k in 1..count(loads)"
wires = { i = "i[k]" }
params = { most = "loads.most[k]", rating = "loads.rating[k]" }
"#;

fn board(design: &str) -> Scratch {
    Scratch::with("d.toml", design).and("loads.csv", "name,most [mA],rating [V]\nprocessor,120,5\nradio,350,3.6\n")
}

#[test]
fn a_failure_names_the_row_of_its_part_and_the_index_of_its_constraint() {
    let scratch = board(BOARD);
    assert_eq!(scratch.run("check d.toml:board --strict").status, 0);
    let cited = |set: &str| {
        let ran = scratch.run(&format!("check d.toml:board --set {set} --format json"));
        ran.json()["checks"][0]["violation"].clone()
    };

    let rating = cited("supply=4[V]");
    assert!(rating["message"].as_str().unwrap().contains("of `load[2]` (radio) can be broken"), "{rating}");
    assert_eq!([&rating["term"]["part"], &rating["term"]["row"]], ["load[2]", "radio"]);

    let limit = cited("limit=0.2[A]");
    assert!(limit["message"].as_str().unwrap().contains("(at k = 2)"), "{limit}");
    assert_eq!(limit["term"]["indices"], "k = 2");
}

#[test]
fn a_constraint_over_time_is_cited_with_its_index() {
    let ran =
        board(&BOARD.replace("i[k] <= limit", "prev(i[k]) <= limit")).run("check d.toml:board --set limit=0.2[A]");
    assert!(ran.status == 1 && ran.stdout.contains("(at k = 2)"), "{}", ran.stdout);
}

#[test]
fn a_port_with_no_unit_is_warned_of_once_and_fails_a_strict_check() {
    let scratch = board(&format!("{BOARD}[system.board.parts.probe]\nuse = 'probe'\n[contract.probe]\ninputs = ['v']"));
    for (command, status) in [("check", 0), ("check --strict", 1), ("compose", 0)] {
        let ran = scratch.run(&format!("{command} d.toml:board"));
        let warnings = (ran.stdout + &ran.stderr).matches("the port `v` of `probe` has no unit").count();
        assert_eq!((ran.status, warnings), (status, 1), "{command}");
    }
}
