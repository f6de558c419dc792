//! The contract of a whole over time, as a file, a part, a specification and a job.

use serde_json::json;

use crate::scratch::Scratch;

const DESIGN: &str = r#"[contract.counter]
inputs = ["tick"]
outputs = ["count"]
sorts = { tick = "bool" }
guarantee = ["count = if(tick, prev(count, 0) + 1, 0)"]

[contract.alarm]
inputs = ["count"]
outputs = ["late"]
sorts = { late = "bool" }
guarantee = ["late = (count >= 3)"]

[contract.mean]
inputs = ["i"]
outputs = ["o"]
guarantee = ["|2*o - i - prev(i, 0)| <= 1/3"]

[contract.supply]
inputs = ["i"]
outputs = ["v"]
delayed = ["v"]
assume = ["i <= 2"]
guarantee = ["3.2 <= v <= 3.4"]

[contract.load]
inputs = ["v"]
outputs = ["i"]
assume = ["v <= 3.6"]
guarantee = ["i <= 0.5*v"]

[system]
watchdog = { parts = { counter = "counter", alarm = "alarm" } }
smooth.parts.first = { use = "mean", wires = { i = "x", o = "m" } }
smooth.parts.second = { use = "mean", wires = { i = "m", o = "y" } }
board = { outputs = ["v"], parts = { supply = "supply", load = "load" } }
"#;

#[test]
fn an_exact_result_reads_back_and_is_a_specification() {
    let scratch = Scratch::with("d.toml", DESIGN);
    assert_eq!(scratch.run("compose d.toml:watchdog -o whole.toml").status, 0);
    assert!(scratch.read("whole.toml").contains("if(tick, prev(count, 0) + 1, 0)"));
    for command in ["refines d.toml:watchdog whole.toml", "refines whole.toml d.toml:watchdog"] {
        let ran = scratch.run(command);
        assert_eq!(ran.status, 0, "{command}: {}{}", ran.stdout, ran.stderr);
    }
}

#[test]
fn a_wider_window_says_more_and_short_numbers_say_less() {
    let scratch = Scratch::with("d.toml", DESIGN);
    for (file, flags) in [("plain", ""), ("wide", " --window 2"), ("short", " --digits 2")] {
        let ran = scratch.run(&format!("compose d.toml:smooth -o {file}.toml{flags}"));
        assert!(ran.status == 0 && ran.stderr.contains("tightest"), "{}", ran.stderr);
    }
    for [tighter, looser] in [["wide", "plain"], ["plain", "short"]] {
        assert_eq!(scratch.run(&format!("refines {tighter}.toml {looser}.toml")).status, 0);
        assert_eq!(scratch.run(&format!("refines {looser}.toml {tighter}.toml")).status, 1);
    }
}

#[test]
fn a_static_loop_keeps_its_delayed_output() {
    let answer = Scratch::with("d.toml", DESIGN).run("compose d.toml:board --format json").json();
    assert_eq!(answer["contract"]["delayed"], json!(["v"]));
    assert_eq!(answer["contract"]["guarantees"], json!(["3.2 <= v <= 3.4"]));
}

#[test]
fn a_job_takes_a_window() {
    let mean = |from: &str, to: &str| {
        let guarantee = format!("|2*{to} - {from} - prev({from}, 0)| <= 1");
        json!({"input_vars": [from], "output_vars": [to], "assumptions": [], "guarantees": [guarantee]})
    };
    let [narrow, wide] = [1, 2].map(|window| {
        let job = json!({"op": "compose", "window": window, "contracts": [mean("x", "m"), mean("m", "y")]});
        let answer = Scratch::with("jobs.jsonl", job.to_string()).run("batch jobs.jsonl").json();
        answer["contract"]["guarantees"].as_array().unwrap().len()
    });
    assert!(narrow < wide, "{narrow} and {wide}");
}

#[test]
fn a_convex_result_has_a_certificate() {
    let scratch = Scratch::with("d.toml", DESIGN);
    for system in ["smooth", "smooth --digits 2", "board"] {
        assert_eq!(scratch.run(&format!("compose d.toml:{system} --certificate proof.json")).status, 0);
        assert_eq!(scratch.run("recheck proof.json").status, 0, "{system}");
    }
}
