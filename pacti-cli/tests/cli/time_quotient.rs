//! The missing part of a system over time, as a file and as a part.

use serde_json::json;

use crate::scratch::{Scratch, contract};

fn pipeline() -> String {
    contract("register", "m", "y", "|m| <= 10", "y = prev(m, 0)")
        + &contract("latency", "x", "y", "|x| <= 10", "y = delay(x, 3, 0)")
}

#[test]
fn a_quotient_is_saved_and_then_completes_the_system() {
    let completed = "include = ['known.toml', 'front.toml']\n\
                     [system.whole]\nrefines = 'latency'\nparts = { front = 'result', back = 'register' }\n";
    let scratch = Scratch::with("known.toml", pipeline()).and("whole.toml", completed);
    assert_eq!(scratch.run("quotient known.toml:latency known.toml:register -o front.toml").status, 0);
    assert!(scratch.read("front.toml").contains("m = delay(x, 2, 0)"));
    let checked = scratch.run("check whole.toml --strict");
    assert_eq!(checked.status, 0, "{}{}", checked.stdout, checked.stderr);
}

#[test]
fn a_static_quotient_is_the_same_within_a_design_over_time() {
    let design = contract("top", "i", "y", "i <= 1", "y <= 2*i + 1")
        + &contract("known", "i", "o", "i <= 2", "o <= 2*i")
        + &contract("register", "y", "z", "", "z = prev(y, 0)")
        + &contract("bounded", "i", "z", "i <= 1", "z <= 3")
        + "[contract.missing]\nquotient = ['top', 'known']\n\
           [system.whole]\nrefines = 'bounded'\nparts = { a = 'known', b = 'missing', c = 'register' }\n";
    assert_eq!(Scratch::with("d.toml", &design).run("check d.toml").status, 0);
    assert_eq!(Scratch::with("d.toml", design.replace("z <= 3", "z <= 2.99")).run("check d.toml").status, 1);
}

#[test]
fn a_subsystem_keeps_its_wires_from_the_missing_part() {
    let design = pipeline()
        + &contract("tapped", "m", "y; tap", "", "y = prev(m, 0); tap = m")
        + "[system.inner]\noutputs = ['y']\nparts.a = 'tapped'\n[system.open]\nparts.inner = 'inner'\n";
    let answer = Scratch::with("d.toml", design).run("quotient d.toml:latency d.toml:open --format json").json();
    let expected = json!({
        "input_vars": ["x"], "output_vars": ["m"], "assumptions": ["|x| <= 10"], "guarantees": ["m = delay(x, 2, 0)"]
    });
    assert_eq!(answer, json!({ "contract": expected }));
}

#[test]
fn convex_parts_get_a_union_unless_a_theory_is_asked_for() {
    let design = contract("supply", "u", "y", "", "y = prev(u, 0)")
        + &contract("covered", "w", "y", "0 <= w <= 5; w <= prev(w, -1) + 1", "y >= w");
    let scratch = Scratch::with("d.toml", design);
    let is_tightest = |flags: &str| {
        let ran = scratch.run(&format!("quotient d.toml:covered d.toml:supply --format json {flags}"));
        assert_eq!(ran.status, 0, "{}", ran.stdout);
        !ran.stdout.contains("not_tightest")
    };
    assert!(is_tightest("") && !is_tightest("--theory poly"));
}

#[test]
fn an_output_that_the_specification_delays_does_not_react_at_once() {
    let top = contract("top", "x", "y; m", "|x| <= 1", "y = delay(x, 2, 0); |m| <= 3") + "delayed = ['m']\n";
    let ran = Scratch::with("d.toml", pipeline() + &top).run("quotient d.toml:top d.toml:register");
    let expected = "inputs     x\noutputs    m\ndelayed    m\nassume     |x| <= 1\nguarantee  m = prev(x, 0)\n";
    assert_eq!(ran.stdout, expected);
}

#[test]
fn a_quotient_is_explained_and_certified() {
    let scratch = Scratch::with("d.toml", pipeline());
    let ran = scratch.run("quotient d.toml:latency d.toml:register --explain --certificate proof.json");
    assert!(ran.status == 0 && ran.stdout.contains("y = prev(m, 0)"), "{}{}", ran.stdout, ran.stderr);
    assert_eq!(scratch.run("recheck proof.json").status, 0);
}

#[test]
fn a_refusal_has_its_trace_in_json() {
    let design = pipeline().replace("delay(x, 3, 0)", "x");
    let ran = Scratch::with("d.toml", design).run("quotient d.toml:latency d.toml:register --format json");
    assert_eq!(ran.status, 1);
    assert!(ran.stdout.contains(r#""trace":[{"#), "{}", ran.stdout);
}
