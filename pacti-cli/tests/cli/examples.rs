use serde_json::json;

use crate::scratch::Scratch;

pub(crate) fn example(name: &str) -> Scratch {
    let path = format!("{}/../examples/{name}", env!("CARGO_MANIFEST_DIR"));
    Scratch::with(name, std::fs::read(path).unwrap())
}

#[test]
fn the_readme_shows_the_design_that_it_checks() {
    let file = example("radio-board.toml").read("radio-board.toml");
    let (_, design) = file.split_once("\n\n").unwrap();
    assert!(include_str!("../../../README.md").contains(&format!("```toml\n{design}```")));
}

#[test]
fn the_papers_composition() {
    let answer = example("paper-composition.toml").run("compose paper-composition.toml --format json").json();
    let expected =
        json!({"input_vars": ["i"], "output_vars": ["o'"], "assumptions": ["i <= 1"], "guarantees": ["o' <= i"]});
    assert_eq!(answer, json!({ "contract": expected }));
}

#[test]
fn the_papers_quotient_and_that_it_composes_back() {
    let scratch = example("paper-quotient.toml");
    let answer = scratch.run("quotient paper-quotient.toml:top paper-quotient.toml:known --format json").json();
    let expected =
        json!({"input_vars": ["o"], "output_vars": ["o'"], "assumptions": ["o <= 2"], "guarantees": ["o' <= o + 1"]});
    assert_eq!(answer, json!({ "contract": expected }));
    assert_eq!(scratch.run("check paper-quotient.toml --strict").status, 0);
}

#[test]
fn a_sensors_modes_stay_readable_through_its_load() {
    let scratch = example("sensor-modes.toml");
    let expected = "\
inputs     light [lx]
outputs    reading [lx], status {dark, valid, blinded}
assume     light >= 0
guarantee  -1 lx <= reading <= 101 lx
           light <= 10 lx => status = dark and reading <= 11 lx
           10 lx < light <= 90 lx => light - 1 lx <= reading <= light + 1 lx and status = valid
           light > 90 lx => status = blinded and reading >= 89 lx
";
    assert_eq!(scratch.run("compose sensor-modes.toml:gauge").stdout, expected);
    assert_eq!(scratch.run("check sensor-modes.toml --strict").status, 0);
}
