//! `monitor` and `test` for ports that have units or modes.

use serde_json::json;

use crate::scratch::Scratch;

/// The specification has other units than the wires.
const DESIGN: &str = r#"[contract.thermostat]
inputs = ["t"]
outputs = ["mode"]
sorts = { mode = ["sleep", "run"] }
units = { t = "degC" }
guarantee = ["mode = prev(if(t < 18 degC, run, sleep), sleep)"]

[contract.spec]
inputs = ["t"]
outputs = ["mode"]
sorts = { mode = ["sleep", "run"] }
units = { t = "K" }
assume = ["280 K <= t <= 300 K"]
guarantee = ["mode = run => t <= 292 K"]

[system.room]
refines = "spec"
parts = { thermostat = "thermostat" }

[contract.load]
inputs = ["mode", "v"]
outputs = ["i"]
sorts = { mode = ["off", "été"] }
units = { v = "V", i = "mA" }
assume = ["0 <= v <= 5 V"]
guarantee = ["mode = été and v >= 3 V => i <= 100 mA"]
"#;

const LOAD: &str = r#"import json, sys
for line in sys.stdin:
    print(json.dumps({"i": "0.25 A" if json.loads(line)["mode"] == "été" else 0}), flush=True)
"#;

#[test]
fn a_trace_replays_as_a_log() {
    let scratch = Scratch::with("d.toml", DESIGN);
    assert_eq!(scratch.run("check d.toml:room --trace run.csv").status, 1);
    let summary = scratch.run("monitor d.toml:room run.csv --format json").json();
    assert_eq!(summary["findings"].as_array().unwrap().len(), 1);
    assert_eq!([&summary["findings"][0]["blame"], &summary["incomplete_rows"]], [&json!("design"), &json!(0)]);
}

#[test]
fn a_tolerance_may_be_a_quantity_where_there_is_one_unit() {
    let scratch = Scratch::with("d.toml", DESIGN).and("log.csv", "t,mode,v,i\n293,run,1,1\n");
    let monitor = |name: &str, by: &str| scratch.run(&format!("monitor d.toml:{name} log.csv --tolerance '{by}'"));
    assert_eq!([monitor("spec", "1000 mK").status, monitor("spec", "999 mK").status], [0, 1]);
    assert!(monitor("spec", "1 degC").stderr.contains("a point on a scale"));
    assert!(monitor("spec", "5 %").stderr.contains("`5 %` is in %, but `tolerance` is in K"));
    assert!(monitor("load", "1 mA").stderr.contains("several units"));
}

#[test]
fn a_wrong_mode_is_shown_by_name_and_fails_by_no_amount() {
    let scratch = Scratch::with("d.toml", DESIGN).and("log.csv", "t,mode\n10,sleep\n10,sleep\n");
    let shown = scratch.run("monitor d.toml:thermostat log.csv").stdout;
    assert!(shown.contains("`mode = sleep => mode = prev(if(t < 18 degC, run, sleep), sleep)`"), "{shown}");
    assert!(shown.contains("mode = sleep, prev(if(t < 18 [degC], run, sleep), sleep) = run"), "{shown}");
    assert!(!shown.contains("by ") && !shown.contains("strict"), "{shown}");
}

#[test]
fn a_finding_names_its_units_and_modes_and_a_choice_of_modes_has_no_tolerance() {
    let scratch = Scratch::with("d.toml", DESIGN).and("log.csv", "t [K],mode\n285,sleep\n295,run\n");
    let summary = scratch.run("monitor d.toml:room log.csv --tolerance 2 --format json").json();
    let values = json!({"mode": "run", "t": "21.85"});
    let worst = json!({"row": 3, "excess": "3", "unit": "K", "values": values, "units": {"t": "degC"}});
    assert_eq!(summary["findings"][0]["worst"], worst);

    let scratch = scratch.and("log.csv", "t,mode\n10,run\n10,sleep\n");
    assert_eq!(scratch.run("monitor d.toml:thermostat log.csv --tolerance 2 --format json").json()["failed_rows"], 2);
}

#[test]
fn a_program_gets_the_names_of_modes_and_its_failure_replays() {
    let scratch = Scratch::with("d.toml", DESIGN).and("load.py", LOAD);
    let test = |flags: &str| scratch.run(&format!("test d.toml:load {flags} -- python3 -X utf8 load.py"));
    let failure = &test("--format json").json()["failure"];
    assert_eq!(failure["input"], json!({"mode": "été", "v": "3"}));
    assert_eq!([&failure["output"], &failure["units"]], [&json!({"i": "250"}), &json!({"i": "mA", "v": "V"})]);
    assert!(test("").stdout.contains("--replay mode=été,v=3"));
    let replays = ["mode=été,v=3", "mode=été,v=2999mV", "mode=off,v=3", "mode=1,v=3"];
    assert_eq!(replays.map(|input| test(&format!("--replay {input}")).status), [1, 0, 0, 2]);
}
