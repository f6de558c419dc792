use serde_json::{Value, json};

fn answer(job: &Value) -> Value {
    let mut line = Vec::new();
    pacti::jobs::Runner::default().answer(job.to_string().as_bytes(), 1, &mut line);
    serde_json::from_slice(&line).unwrap()
}

fn cells() -> Value {
    json!({"input_vars": ["v[1..3]", "mode"], "output_vars": ["total"],
        "units": {"v": "cell", "total": "V"}, "unit_definitions": {"cell": "1500 mV"}, "sorts": {"mode": ["on", "off"]},
        "assumptions": ["0 V <= v[k] <= 1 [cell] for k in 1..3"],
        "guarantees": ["mode = on => total = sum(v[k] for k in 1..3)", "mode = off => total = 0 V"]})
}

#[test]
fn the_contract_of_an_answer_is_the_operand_of_the_next_job() {
    let meter =
        json!({"input_vars": ["total"], "output_vars": ["shown"], "assumptions": [], "guarantees": ["shown = total"]});
    let first =
        answer(&json!({"op": "compose", "units": {"total": "mV", "shown": "mV"}, "contracts": [cells(), meter]}));
    let most = |at: Value| {
        answer(&json!({"op": "maximize", "objective": "shown", "at": at, "contracts": [first["contract"]]}))["value"]
            .clone()
    };
    assert_eq!(most(json!({})), "4500", "{first}");
    assert_eq!(most(json!({"mode": "off"})), "0");
    assert_eq!(most(json!({"v[1]": "0.5 V", "v[2]": 0.5})), "2750");
}

#[test]
fn a_faulty_declaration_is_refused_with_its_cause() {
    let cases = [
        (json!({"units": {"w": "V"}}), "`units`"),
        (json!({"units": {"mode": "V"}}), "`mode` is not a number"),
        (json!({"units": {"total": "parsecs"}}), "the unit of `total`"),
        (json!({"sorts": {"mode": ["on", "on"]}}), "the modes of `mode`"),
        (json!({"sorts": {"mode": 3}}), "a list of modes"),
        (json!({"unit_definitions": {"a": "[1, 2]"}}), "`unit_definitions`"),
        (json!({"at": {"mode": "idle"}}), "idle"),
        (json!({"at": {"total": "3 A"}}), "`at`"),
    ];
    for (mut job, cause) in cases {
        job["op"] = "bounds".into();
        job["contracts"] = json!([cells()]);
        let error = &answer(&job)["error"];
        assert!(error["kind"] == "invalid" && error["message"].as_str().unwrap().contains(cause), "{job}: {error}");
    }
}

#[test]
fn one_symbol_may_not_have_two_meanings() {
    let in_cells = |name: &str, cell: &str| {
        json!({"input_vars": [name], "output_vars": [], "units": {name: "cell"}, "unit_definitions": {"cell": cell},
            "assumptions": [], "guarantees": []})
    };
    let merged = answer(&json!({"op": "merge", "contracts": [in_cells("a", "2 V"), in_cells("b", "3 V")]}));
    assert!(merged["error"]["message"].as_str().unwrap().contains("the unit `cell`"), "{merged}");
}
