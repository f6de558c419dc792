//! Ids, rationales and descriptions, from a design file to each kind of answer.

use serde_json::{Value, json};

use crate::scratch::{Scratch, contract};

const LINK: &str = r#"[contract.spec]
description = "The \"radio\" link,\non two lines"
outputs = ["latency"]
guarantee = [
  { id = "REQ-1", term = "2*latency <= 200", rationale = "Hazard H-7" },
  { id = "REQ-2", term = "latency >= 10" },
]

[contract.modem]
inputs = ["wait"]
outputs = ["latency"]
assume = [{ id = "ICD-4", term = "wait >= 5" }]
guarantee = [{ id = "DS-1", term = "latency = wait + 30" }]

[contract.queue]
outputs = ["wait"]
params = { most = 50 }
guarantee = [{ term = "5 <= wait <= most", rationale = "Measured" }]

[contract.cells]
outputs = ["v[1..3]"]
units = { v = "V" }
guarantee = [{ id = "CELL", term = "v[k] <= 4200 mV for k in 1..3" }]

[contract.smooth]
outputs = ["latency"]
guarantee = [{ id = "REQ-3", term = "|latency - prev(latency)| <= 1" }]

[contract.both]
description = "All that is asked"
merge = ["spec", "cells"]

[system.link]
description = "Queue and modem"
refines = "spec"
parts = { queue = "queue", modem = "modem" }
"#;

fn link() -> Scratch {
    Scratch::with("d.toml", LINK)
}

/// The ids of the contract that `command` gives.
fn ids(scratch: &Scratch, command: &str) -> Vec<String> {
    let answer = scratch.run(&format!("{command} --format json")).json();
    let requirements = answer["contract"]["requirements"].as_array().cloned().unwrap_or_default();
    let mut ids: Vec<String> = requirements.iter().filter_map(|it| Some(it["id"].as_str()?.to_owned())).collect();
    ids.sort();
    ids
}

fn broken_term(scratch: &Scratch, command: &str) -> Value {
    let answer = scratch.run(&format!("{command} --format json")).json();
    answer.get("checks").map_or(&answer, |checks| &checks[0])["violation"]["term"].clone()
}

#[test]
fn a_failure_names_the_requirement_and_its_rationale() {
    let scratch = link();
    let text = scratch.run("refines d.toml:link d.toml:spec --set most=80").stdout;
    assert!(text.contains("the guarantee REQ-1 `latency <= 100` of `spec`"), "{text}");
    assert!(text.contains("rationale Hazard H-7"), "{text}");
    let term = broken_term(&scratch, "check d.toml:link --set most=80");
    assert_eq!([&term["id"], &term["rationale"]], ["REQ-1", "Hazard H-7"]);
    assert_eq!(scratch.run("check d.toml:link --format json").json()["checks"][0]["description"], "Queue and modem");
}

#[test]
fn an_id_follows_its_term_through_a_merge_and_over_time() {
    let scratch = link().and("slow.toml", contract("slow", "", "latency", "", "20 <= latency <= 150"));
    assert_eq!(broken_term(&scratch, "refines d.toml:spec d.toml:both")["id"], "CELL");
    assert_eq!(broken_term(&scratch, "refines slow.toml d.toml:smooth")["id"], "REQ-3");
    assert_eq!(ids(&scratch, "show d.toml:both"), ["CELL", "REQ-1", "REQ-2"]);
    assert_eq!(ids(&scratch, "merge d.toml:spec d.toml:cells"), ["CELL", "REQ-1", "REQ-2"]);
    assert_eq!(ids(&scratch, "merge d.toml:spec d.toml:smooth"), ["REQ-1", "REQ-2", "REQ-3"]);
}

#[test]
fn an_id_follows_its_term_through_a_conjunction() {
    let mode = |name: &str, when: &str, then: &str| {
        format!(
            "[contract.{name}]\ninputs = ['x']\noutputs = ['y']\nassume = ['{when}']\n\
             guarantee = [{{ id = '{name}', term = '{then}' }}]\n"
        )
    };
    let scratch = Scratch::with("d.toml", mode("low", "x <= 0", "y <= 1") + &mode("high", "x >= 1", "y >= 2"));
    assert_eq!(ids(&scratch, "conjoin d.toml"), ["high", "low"]);
}

#[test]
fn explanations_and_monitors_give_ids() {
    let scratch = link().and("log.csv", "wait,latency\n10,40\n10,41\n");
    let explained = scratch.run("check d.toml:link --explain").stdout;
    assert!(explained.contains("`modem` guarantees DS-1 `"), "{explained}");
    let watched = scratch.run("monitor d.toml:modem log.csv").stdout;
    assert!(watched.contains("broke its guarantee DS-1 `"), "{watched}");
    assert!(scratch.run("monitor d.toml:modem log.csv --format json").stdout.contains(r#""id":"DS-1""#));
}

#[test]
fn every_way_of_saving_keeps_them() {
    let scratch = link();
    let whole = scratch.run("show d.toml --format toml").stdout;
    assert!(whole.contains(r#"{ id = "CELL", term = "v[k] <= 4200 mV for k in 1..3" }"#), "{whole}");
    assert!(whole.contains(r#"{ term = "5 <= wait <= most", rationale = "Measured" }"#), "{whole}");
    assert_eq!(whole.matches("description = ").count(), 3);
    scratch.run("show d.toml -o whole.json");
    assert_eq!(scratch.run("show whole.json --format toml").stdout, whole);

    for name in ["spec", "cells", "smooth", "both"] {
        let original = scratch.run(&format!("show d.toml:{name} --format json")).json();
        for (format, file) in [("toml", "one.toml".to_owned()), ("json", format!("{name}.json"))] {
            assert_eq!(scratch.run(&format!("show d.toml:{name} --format {format} -o {file}")).status, 0);
            assert_eq!(scratch.run(&format!("show {file} --format json")).json(), original, "{name} as {format}");
        }
    }
}

#[test]
fn a_merge_whose_operands_share_an_id_still_reads_back() {
    let scratch = Scratch::with(
        "d.toml",
        "[contract.a]\ninputs = ['x']\noutputs = ['y']\nguarantee = [{ id = 'R', term = 'x > 0 => y <= 1' }]\n\
         [contract.b]\noutputs = ['z']\nguarantee = [{ id = 'R', term = 'z <= 1' }]\n\
         [contract.c]\ninputs = ['x']\nassume = [{ id = 'R', term = 'x <= 9' }]\n\
         [contract.all]\nmerge = ['a', 'b', 'c']\n",
    );
    scratch.run("show d.toml:all -o saved.toml");
    assert_eq!(ids(&scratch, "show saved.toml"), ["R", "R (assumed)"]);
    assert_eq!(scratch.run("refines saved.toml d.toml:all").status, 0);
    assert_eq!(scratch.run("refines d.toml:all saved.toml").status, 0);
}

#[test]
fn faults_in_a_table_are_placed() {
    let refusal = |guarantees: &str| {
        let design = format!("[contract.c]\noutputs = ['y']\nguarantee = [\n{guarantees}\n]\n");
        let ran = Scratch::with("d.toml", design).run("check d.toml");
        assert_eq!(ran.status, 2, "{guarantees}");
        ran.stderr
    };
    let twice = refusal("{ id = 'R', term = 'y <= 1' },\n{ id = 'R', term = 'y >= 0' }");
    assert!(
        ["two constraints have the id `R`", "d.toml:4:", "d.toml:5:"].iter().all(|it| twice.contains(it)),
        "{twice}"
    );
    assert!(refusal("{ id = 'R' }").contains("needs the key `term`"));
    assert!(refusal("{ id = 'R', text = 'y <= 1' }").contains("`term`"));
    assert!(refusal("{ id = 7, term = 'y <= 1' }").contains("an id in quotes"));
    assert!(refusal("{ id = ' ', term = 'y <= 1' }").contains("is blank"));
    assert!(refusal("{ id = 'R', term = 'z <= 1' }").contains("d.toml:4:21"));
}

#[test]
fn a_quotient_names_the_ids_that_it_serves() {
    let scratch = link().and("slow.toml", contract("slow", "", "wait", "", "wait = 80"));
    let answer = scratch.run("quotient d.toml:spec d.toml:modem --format json").json();
    let served = |term: &str| answer["serves"].as_array().unwrap().iter().find(|it| it["term"] == term).cloned();
    assert_eq!(served("wait <= 70").unwrap()["ids"], json!(["REQ-1"]));
    // The modem's own assumption asks for more than REQ-2 does, so one term is enough for both.
    assert_eq!(served("wait >= 5").unwrap()["ids"], json!(["ICD-4", "REQ-2"]));
    assert!(answer.get("explanation").is_none());

    scratch.run("quotient d.toml:spec d.toml:modem -o missing.toml");
    assert_eq!(broken_term(&scratch, "refines slow.toml missing.toml")["rationale"], "Serves REQ-1");

    let over_time = scratch.run("quotient d.toml:smooth d.toml:modem").stdout;
    assert!(over_time.lines().any(|line| line.contains("prev(wait)") && line.ends_with("serves REQ-3")), "{over_time}");
}

#[test]
fn a_job_takes_ids_and_an_answer_can_be_given_back() {
    let ask = |job: Value| Scratch::with("job.json", job.to_string()).run("batch job.json").json();
    let of_y = |guarantees: Value| json!({"input_vars": [], "output_vars": ["y"], "assumptions": [], "guarantees": guarantees});
    let low = of_y(json!([{"id": "R1", "term": "y <= 1", "rationale": "why"}]));
    let merged = ask(json!({"op": "merge", "contracts": [low, of_y(json!(["y >= 0"]))]}))["contract"].clone();
    assert_eq!(merged["guarantees"], json!(["y <= 1", "y >= 0"]));

    let answer = ask(json!({"op": "refines", "contracts": [of_y(json!(["y = 2"])), merged]}));
    assert_eq!([&answer["violation"]["term"]["id"], &answer["violation"]["term"]["rationale"]], ["R1", "why"]);

    let twice = of_y(json!([{"id": "R", "term": "y <= 1"}, {"id": "R", "term": "y >= 0"}]));
    assert_eq!(ask(json!({"op": "merge", "contracts": [twice]}))["error"]["kind"], "invalid");
}
