//! Contracts over time: traces, files, jobs and the review page.

mod compose;
mod language;

use serde_json::{Value, json};

use crate::scratch::Scratch;

/// `y` is 1, 2, 3, … while `x` is 1, so `total` fails at step `limit`.
const COUNTER: &str = r#"[contract.counter]
inputs = ["x"]
outputs = ["y", "odd"]
sorts = { odd = "bool" }
define = { sum = "prev(sum, 0) + x", flip = "not prev(flip, false)" }
guarantee = ["y = sum", "odd = flip"]

[contract.spec]
inputs = ["x"]
outputs = ["y", "odd"]
sorts = { odd = "bool" }
params = { limit = 2, step = 1 }
assume = ["x = step"]
guarantee = ["y <= limit"]

[system.total]
refines = "spec"
parts.counter = "counter"
"#;

const RUN: &str = "odd,x,y\ntrue,1,1\nfalse,1,2\ntrue,1,3\n";

fn example(name: &str) -> Scratch {
    let file = |name| std::fs::read(format!("{}/../examples/over-time/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    Scratch::with("d.toml", file(name)).and("loads.csv", file("loads.csv"))
}

#[test]
fn a_trace_is_written_and_no_earlier_one_is_left() {
    let scratch = Scratch::with("d.toml", COUNTER);
    for command in ["check d.toml", "refines d.toml:counter d.toml:spec"] {
        for (ending, status) in [("--set step=0", 0), ("--set absent=1", 2), ("--timeout never", 2)] {
            assert_eq!(scratch.run(&format!("{command} --trace run.csv")).status, 1);
            assert_eq!(scratch.read("run.csv"), RUN);
            assert_eq!(scratch.run(&format!("{command} --trace run.csv {ending}")).status, status);
            assert_eq!(scratch.read("run.csv"), "", "{command} {ending}");
        }
    }
}

#[test]
fn a_trace_replaces_no_input_and_no_other_result() {
    let scratch = Scratch::with("d.toml", COUNTER).and("top.toml", "include = ['d.toml']");
    let scratch = scratch.and("broken.toml", "include = ['d.toml']\n[");
    for arguments in [
        "d.toml --trace d.toml",
        "top.toml --trace d.toml",
        "broken.toml --trace d.toml",
        "d.toml --trace out -o ./out",
        "d.toml --trace out --certificate out",
        "d.toml --trace -",
    ] {
        assert_eq!(scratch.run(&format!("check {arguments}")).status, 2, "{arguments}");
        assert_eq!(scratch.read("d.toml"), COUNTER);
        assert!(!scratch.path("out").exists());
    }
}

#[test]
fn the_monitor_finds_in_a_trace_what_the_check_did() {
    let scratch = example("watchdog.toml");
    assert_eq!(scratch.run("check d.toml --set lag=3 --trace run.csv").status, 1);
    let replayed = scratch.run("monitor d.toml:guard run.csv --set lag=3");
    assert_eq!(replayed.status, 1);
    assert!(
        replayed.stdout.contains("`protection`") && replayed.stdout.contains("6 passed, 1 failed"),
        "{}",
        replayed.stdout
    );
}

#[test]
fn a_static_term_is_shown_over_time_as_it_is_elsewhere() {
    let parts = [("a", "y = prev(x, 0)"), ("b", "y >= 2*x + 1")];
    let scratch =
        Scratch::with("d.toml", parts.map(|(name, says)| crate::scratch::contract(name, "x", "y", "", says)).concat());
    assert_eq!(scratch.run("refines d.toml --format json").json()["violation"]["term"]["term"], "y >= 2*x + 1");
    assert_eq!(scratch.run("merge d.toml --format json").json()["contract"]["guarantees"][1], "y >= 2*x + 1");
    for command in ["merge", "conjoin", "show"] {
        let refusal = scratch.run(&format!("{command} d.toml --digits 3"));
        assert!(refusal.status == 2 && refusal.stderr.contains("--> d.toml:1:"), "{}", refusal.stderr);
    }
}

#[test]
fn a_static_failure_is_a_run_of_one_step() {
    let design =
        [("a", "y = 2*x"), ("b", "y <= 1")].map(|(name, says)| crate::scratch::contract(name, "x", "y", "x = 1", says));
    let scratch = Scratch::with("d.toml", design.concat());
    assert_eq!(scratch.run("refines d.toml --trace run.csv").status, 1);
    assert_eq!(scratch.read("run.csv"), "x,y\n1,2\n");
}

#[test]
fn junit_has_the_trace_or_the_proof() {
    let scratch = Scratch::with("d.toml", COUNTER);
    let failed = scratch.run("check d.toml --format junit").stdout;
    assert!(failed.contains("<failure") && failed.contains("at step   2"), "{failed}");
    assert!(scratch.run("check d.toml --format junit --set step=0").stdout.contains("proved for all steps"));
}

#[test]
fn a_contract_reads_back_the_same_from_each_format_that_can_hold_it() {
    let scratch = example("orbit.toml");
    for name in ["orbit", "battery"] {
        let original = scratch.run(&format!("show d.toml:{name} --format json")).json();
        assert!(original["contract"]["define"].is_object() || original["contract"]["delayed"].is_array());
        for (format, extension) in [("toml", "toml"), ("design-json", "json"), ("json", "json")] {
            assert_eq!(scratch.run(&format!("show d.toml:{name} --format {format} -o {name}.{extension}")).status, 0);
            assert_eq!(scratch.run(&format!("show {name}.{extension} --format json")).json(), original, "{format}");
        }
        for format in ["smtlib", "python-pacti"] {
            let ran = scratch.run(&format!("show d.toml:{name} --format {format} -o out"));
            assert_eq!(ran.status, 2);
            assert!(
                ran.stderr.contains("know nothing of time") && ran.stderr.contains("--> d.toml:"),
                "{}",
                ran.stderr
            );
            assert!(!scratch.path("out").exists());
        }
    }
}

fn answer(job: &Value) -> Value {
    Scratch::with("job", job.to_string()).run("batch job").json()
}

fn over_x_and_y(assumptions: &[&str], guarantees: &[&str], more: Value) -> Value {
    let mut contract =
        json!({"input_vars": ["x"], "output_vars": ["y"], "assumptions": assumptions, "guarantees": guarantees});
    contract.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    contract
}

#[test]
fn a_job_gets_a_trace_or_an_invariant() {
    let store = over_x_and_y(&[], &["y = kept"], json!({"define": {"kept": "0.5*prev(kept, 0) + x"}}));
    let refines = |part: &Value, limit| {
        answer(&json!({"op": "refines", "contracts": [part, over_x_and_y(&["x = 1"], &[limit], json!({}))]}))
    };
    let trace = json!([{"x": "1", "y": "1"}, {"x": "1", "y": "1.5"}]);
    assert_eq!(refines(&store, "y <= 1.2")["trace"], trace);
    assert_eq!(refines(&over_x_and_y(&[], &["y = 0.5*prev(y, 0) + x"], json!({})), "y <= 1.2")["trace"], trace);
    let proved = refines(&store, "y <= 2");
    assert!(proved["holds"] == true && proved["invariant"]["terms"].is_array(), "{proved}");
}

#[test]
fn a_job_keeps_definitions_over_time_and_writes_out_static_ones() {
    let merged = |contract: Value| answer(&json!({"op": "merge", "contracts": [contract]}));
    let more = json!({"define": {"up": "rose(x > 0)"}, "sorts": {"up": "bool"}, "delayed": ["y"]});
    let timed = over_x_and_y(&[], &["up => y = 1"], more);
    assert_eq!(merged(timed.clone())["contract"], timed);
    let plain = merged(over_x_and_y(&[], &["y = twice"], json!({"define": {"twice": "2*x"}})));
    assert_eq!(plain["contract"], over_x_and_y(&[], &["y = 2*x"], json!({})));

    for (more, cause) in [
        (json!({"define": {"x": "1"}}), "both a definition and a port"),
        (json!({"define": {"a": "a + 1"}}), "its own present value"),
        (json!({"define": {"a": "prev(x)"}}), "needs a first value"),
        (json!({"define": ["a"]}), "an expression for each name"),
        (json!({"delayed": ["x"]}), "there is no output `x`"),
        (json!({"delayed": ["y", "y"]}), "listed twice"),
    ] {
        let refusal = merged(over_x_and_y(&[], &[], more));
        assert!(refusal["error"]["message"].as_str().is_some_and(|message| message.contains(cause)), "{refusal}");
    }
}

#[test]
fn the_page_draws_a_trace_or_gives_the_proof() {
    let scratch = Scratch::with("d.toml", COUNTER);
    let page = scratch.run("report d.toml").stdout;
    let count = |piece| page.matches(piece).count();
    assert_eq!([count("class='level'"), count("class='line'"), count("class='fault'")], [1, 2, 1]);
    assert!(page.contains("Red marks step 2,") && page.contains("<title>step 1: 2</title>"));
    assert!(page.contains("<code>sum = prev(sum, 0) + x</code>") && page.contains("aria-label='netlist'"));

    let page = scratch.run("report d.toml --set step=0").stdout;
    assert!(page.contains("proved for all steps") && !page.contains("aria-label='timing diagram'"));
}

#[test]
fn a_part_with_delayed_outputs_is_drawn_and_listed_once() {
    let scratch = example("power-tree.toml");
    let page = scratch.run("report d.toml --set growth=30%").stdout;
    assert_eq!(page.matches("class='part").count(), 6);
    assert_eq!(page.matches("<tr><td>converter <span class='badge fail'>").count(), 1);
    assert_eq!(page.matches("<tr><td>battery").count(), 1);
    assert!(!page.contains("2 parts"));
    assert_eq!(scratch.run("graph d.toml").stdout.matches("(converter)").count(), 1);
}

#[test]
fn each_example_passes_and_fails_as_it_says() {
    for (name, change, part) in [
        ("power-tree.toml", "tree --set growth=30%", "converter"),
        ("cruise.toml", "cruise --set gain=0.2", "steady"),
        ("cruise.toml", "cruise --set gain=1.5", "car"),
        ("watchdog.toml", "guard --set lag=3", "protection"),
        ("orbit.toml", "satellite --set reserve=40Wh", "survival"),
    ] {
        let scratch = example(name);
        let ran = scratch.run("check d.toml");
        assert_eq!(ran.status, 0, "{}{}", ran.stdout, ran.stderr);
        let found = scratch.run(&format!("check d.toml:{change} --format json")).json();
        assert_eq!(found["checks"][0]["violation"]["term"]["part"], part, "{found}");
    }
}
