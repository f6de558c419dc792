//! Margins, ranges and dead ends over time, as the command gives them.

use serde_json::json;

use crate::scratch::{Scratch, contract};

fn filter() -> String {
    contract("filter", "x", "y", "0 <= x <= 1", "y = 0.5*prev(y, 0) + x")
}

#[test]
fn a_margin_is_the_least_only_where_a_run_attains_it() {
    let design = filter() + &contract("spec", "x", "y", "0 <= x <= 1", "y >= -1; y <= 5");
    let answer = Scratch::with("d.toml", design).run("refines d.toml:filter d.toml:spec --format json").json();
    let margins =
        answer["margins"].as_array().unwrap().iter().map(|margin| json!([margin["least"], margin["at_least"]]));
    assert_eq!(margins.collect::<Vec<_>>(), [json!(["1", null]), json!([null, "3"])]);
}

#[test]
fn a_job_gives_the_ranges_that_the_command_does() {
    let filter_in_json = json!({"input_vars": ["x"], "output_vars": ["y"],
        "assumptions": ["0 <= x <= 1"], "guarantees": ["y = 0.5*prev(y, 0) + x"]});
    let job = json!({"op": "bounds", "contracts": [filter_in_json], "expressions": ["y"], "steps": 2});
    let scratch = Scratch::with("d.toml", filter()).and("jobs.jsonl", job.to_string());
    let ranges = scratch.run("bounds d.toml y --steps 2 --format json").json()["ranges"].clone();
    assert_eq!(ranges[0]["max"], json!({"value": "2", "tightest": true, "attained_at": null}));
    assert_eq!(ranges[0]["steps"][1]["max"], json!({"value": "1.5", "tightest": true, "attained_at": 1}));
    assert_eq!(scratch.run("batch jobs.jsonl").json()["ranges"], ranges);
}

#[test]
fn a_range_warns_of_the_runs_that_it_leaves_out() {
    let design = filter()
        + &contract("sink", "y", "z", "y <= 1.6", "z = y")
        + "[system.chain]\nparts = { a = 'filter', b = 'sink' }\n";
    let answer = Scratch::with("d.toml", design).run("bounds d.toml:chain z --format json").json();
    assert_eq!(answer["ranges"][0]["max"]["value"], "1.6");
    assert_eq!(answer["warnings"][0]["kind"], "runs_cut_short");
    assert!(answer["warnings"][0]["message"].as_str().unwrap().contains("`y <= 1.6` of `b` can be broken at step 2"));
}

#[test]
fn questions_about_one_step_are_refused() {
    let scratch = Scratch::with("d.toml", filter());
    for (command, reason) in [
        ("optimize d.toml --max y", "bounds over time"),
        ("bounds d.toml y --at x=1", "--at fixes one step"),
        ("bounds d.toml y --steps 10001", "up to 10000 steps"),
        ("bounds d.toml y>1", "is a condition"),
        ("plot d.toml --steps 1", "two steps or more"),
    ] {
        let refused = scratch.run(command);
        assert!(refused.status == 2 && refused.stderr.contains(reason), "{command}: {}", refused.stderr);
    }
}

#[test]
fn a_contract_is_warned_of_only_if_it_cannot_avoid_its_dead_ends() {
    let design = contract("total", "x", "y", "0 <= x <= 1", "y = prev(y, 0) + x; y <= 2.5")
        + &contract("careful", "x", "y", "0 <= x <= 1", "y >= prev(y, 0) + x - 1; y <= 2.5; prev(y, 0) <= 1")
        + &contract("never", "x", "y", "", "initially(y = 1); y >= x; y <= 0");
    let scratch = Scratch::with("d.toml", design);
    let checks = scratch.run("check d.toml --format json").json()["checks"].clone();
    assert_eq!(checks[0]["warnings"][0]["kind"], "unimplementable");
    assert_eq!(checks[0]["warnings"][0]["trace"].as_array().unwrap().len(), 3);
    assert_eq!(json!([checks[1]["outcome"], checks[1]["warnings"]]), json!(["pass", null]));
    assert_eq!(checks[2]["error"]["terms"].as_array().unwrap().len(), 2);
    assert!(scratch.run("merge d.toml:total d.toml:careful").stderr.contains("`total` cannot be implemented"));
}

#[cfg(feature = "smt")]
#[test]
fn a_divisor_that_can_reach_zero_is_warned_of_unless_it_is_guarded() {
    let countdown = |name, law| contract(name, "", "n; y", "", &format!("n = prev(n, 3) - 1; {law}"));
    let design = countdown("bare", "y = 1/n") + &countdown("guarded", "y = if(n > 0, 1/n, 0)");
    let checks = Scratch::with("d.toml", design).run("check d.toml --format json").json()["checks"].clone();
    assert_eq!(checks[0]["warnings"][0]["kind"], "zero_divisor");
    assert_eq!(checks[0]["warnings"][0]["trace"].as_array().unwrap().len(), 3);
    assert_eq!(checks[1]["warnings"], json!(null));
}
