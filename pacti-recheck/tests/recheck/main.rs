//! The checker on good certificates, and on each kind of bad one.

mod time;

use pacti_recheck::recheck;
use serde_json::{Value, json};

/// Every claim and every kind of step, in version 1 of the format. This file must never change.
const VERSION_1: &str = include_str!("version-1.jsonl");

fn fixture(name: &str) -> Value {
    let mut all = VERSION_1.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    all.find(|certificate| certificate["name"] == name).unwrap()
}

/// What the checker says of `certificate` with each value put at its pointer. Null removes.
fn said_of(mut certificate: Value, edits: &[(&str, Value)]) -> String {
    for (pointer, value) in edits {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match (certificate.pointer_mut(parent).unwrap(), value) {
            (Value::Array(items), Value::Null) => drop(items.remove(key.parse().unwrap())),
            (Value::Object(entries), Value::Null) => drop(entries.remove(key)),
            _ => *certificate.pointer_mut(pointer).unwrap() = value.clone(),
        }
    }
    match recheck(&certificate.to_string()).next().unwrap() {
        Ok(proved) => format!("accepted: {proved}"),
        Err(rejection) if rejection.is_unreadable() => format!("unreadable: {rejection}"),
        Err(rejection) => rejection.to_string(),
    }
}

#[test]
fn version_1_is_still_accepted() {
    let found = recheck(VERSION_1).map(Result::unwrap);
    let found: Vec<_> =
        found.map(|proved| format!("{}; {}, {}", proved.summary(), proved.steps(), proved.vacuous_steps())).collect();
    let expected = [
        "the system of `source`, `load` meets the result; 4, 0",
        "the result, beside `known`, meets `top`; 3, 0",
        "the result is equivalent to the merge of `power`, `thermal`; 6, 0",
        "the merge of `third` refines the result; 2, 0",
        "`broken` refines `wanted`; 2, 2",
        "the system of `plant`, `control` meets `safe`; 3, 0",
    ];
    assert_eq!(found, expected);
}

#[test]
fn every_fault_is_rejected_for_its_own_reason() {
    let sum_is_wrong = "do not add up to it";
    let step = |goal: &str, premise: &str| json!({"goal": goal, "sum": [[premise, "1"]]});
    // A fixture, what to put where in it (null removes), and what the checker must say.
    let faults = [
        // A changed multiplier.
        ("composition", vec![("/steps/1/sum/0/1", json!("3"))], sum_is_wrong),
        ("composition", vec![("/steps/2/sum/0/1", json!("-1"))], sum_is_wrong),
        ("composition", vec![("/steps/0/sum/0/1", json!("one"))], "`one` is not a number"),
        ("composition", vec![("/steps/0/sum/0/1", json!("1/0"))], "`1/0` is not a number"),
        ("composition", vec![("/steps/0/sum/0/1", json!("1e999999999"))], "is not a number"),
        (
            "composition",
            vec![("/parts/0/assumptions/0", json!("1 <= i")), ("/steps/0/sum/0/1", json!("-1"))],
            "must be positive",
        ),
        // Nothing times a strict inequality would be the contradiction `0 < 0`.
        ("composition", vec![("/steps/0/sum/0/1", json!("0"))], "must be positive"),
        // A changed result.
        ("composition", vec![("/result/guarantees/0", json!("3*p = i + 1"))], sum_is_wrong),
        ("composition", vec![("/result/assumptions/0", json!("i < 1.0000000000000000000001"))], sum_is_wrong),
        ("composition", vec![("/result/assumptions/0", json!("i <= 1"))], sum_is_wrong),
        ("quotient", vec![("/result/guarantees/0", json!("y <= m + 2"))], sum_is_wrong),
        ("quotient", vec![("/result/assumptions/0", json!("m < 2"))], sum_is_wrong),
        ("merge", vec![("/result/guarantees/0", json!("heat <= load + 1"))], sum_is_wrong),
        ("rounded", vec![("/claim", json!("merge"))], "is left out"),
        ("vacuous", vec![("/parts/0/guarantees/0", json!("u <= 0"))], sum_is_wrong),
        // An obligation that is left out.
        (
            "composition",
            vec![("/steps/1", Value::Null)],
            "p1.a0, `2*o < 2` of `load`, is not proved: it is due at step 1",
        ),
        ("composition", vec![("/steps/3", Value::Null)], "-result.g0"),
        ("composition", vec![("/order/1", Value::Null), ("/steps/1", Value::Null)], "each part exactly once"),
        ("composition", vec![("/order/1", json!("p0"))], "each part exactly once"),
        ("quotient", vec![("/order/1", Value::Null)], "each part exactly once"),
        ("merge", vec![("/steps/5", Value::Null)], "is left out"),
        ("composition", vec![("/result/guarantees/0", Value::Null)], "nothing is left to prove"),
        // A circular argument.
        (
            "loop",
            vec![("/order", json!(["p1", "p0"])), ("/steps/0", step("p1.a0", "p0.g0"))],
            "p0.g0 is used, but is not known",
        ),
        ("loop", vec![("/steps/0", step("p0.a0", "p1.g0"))], "p1.g0 is used, but is not known"),
        ("loop", vec![("/steps/0", step("p0.a0", "p0.a0"))], "p0.a0 is used, but is not known"),
        ("loop", vec![("/steps/0", step("p0.a0", "s0"))], "s0 is used, but is not known"),
        ("loop", vec![("/steps/2", step("spec.g0", "spec.g0"))], "spec.g0 is used, but is not known"),
        ("quotient", vec![("/steps/1", step("result.a0", "result.g0"))], "result.g0 is used, but is not known"),
        ("merge", vec![("/steps/3", step("result.a0", "result.a0"))], "result.a0 is used, but is not known"),
        ("merge", vec![("/steps/3", step("result.a0", "s0"))], "s0 is used, but is not known"),
        // Interfaces that do not fit.
        ("composition", vec![("/parts/1/output_vars", json!(["p", "i"]))], "`i` is an input of the result, but not"),
        ("composition", vec![("/parts/0/output_vars", json!(["o", "p"]))], "`p` has two drivers"),
        ("composition", vec![("/parts/1/input_vars", json!(["o", "j"]))], "`j` is read and not driven"),
        ("composition", vec![("/result/output_vars", json!(["p", "q"]))], "no part drives it"),
        ("composition", vec![("/result/assumptions/0", json!("p < 1"))], "`p` is not declared"),
        ("composition", vec![("/result/output_vars", json!(["p", "i"]))], "lists `i` twice"),
        ("quotient", vec![("/result/input_vars", json!(["m", "k"]))], "`k` is read, but is neither"),
        ("quotient", vec![("/result/output_vars", json!(["y", "x"]))], "`x` has one direction"),
        ("quotient", vec![("/specification/output_vars", json!(["y", "k"]))], "no part drives it"),
        (
            "loop",
            vec![("/specification/output_vars", json!(["y", "k"])), ("/parts/0/input_vars", json!(["r", "u", "k"]))],
            "`k` has one direction",
        ),
        ("merge", vec![("/result/input_vars", json!(["load", "k"]))], "exactly the inputs and the outputs"),
        ("loop", vec![("/claim", json!("refinement"))], "exactly one part"),
        ("loop", vec![("/claim", json!("composition"))], "do not fit its `claim`"),
        // Terms outside the format.
        ("composition", vec![("/parts/0/guarantees/0", json!("o = i*i"))], "not linear"),
        ("composition", vec![("/parts/0/guarantees/0", json!("o != i"))], "must compare with"),
        ("composition", vec![("/parts/0/guarantees/0", json!("o = i or o = 0"))], "not one comparison"),
        // Files that are not of this format.
        (
            "composition",
            vec![("/version", json!(3)), ("/steps", json!("anything"))],
            "unreadable: the certificate has version 3",
        ),
        ("composition", vec![("/version", Value::Null)], "unreadable: this is not a certificate"),
        ("composition", vec![("/format", json!("other"))], "unreadable: this is not a certificate"),
        ("composition", vec![("/claim", json!("conjunction"))], "unreadable: the certificate is malformed"),
    ];
    for (name, edits, expected) in faults {
        let said = said_of(fixture(name), &edits);
        assert!(said.contains(expected), "{name} with {edits:?}\n{said}");
    }
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_unreadable() {
    let line = VERSION_1.lines().next().unwrap();
    for end in 1..line.len() {
        let found: Vec<bool> = recheck(&line[..end]).map(|found| found.is_err_and(|no| no.is_unreadable())).collect();
        assert_eq!(found, [true], "{}", &line[..end]);
    }
}

#[test]
fn a_name_cannot_add_lines_to_what_is_printed() {
    let mut certificate = fixture("composition");
    certificate["parts"][0]["name"] = json!("a\nproved\u{1b}[2K");
    let proved = recheck(&certificate.to_string()).next().unwrap().unwrap();
    assert_eq!(proved.summary(), r"the system of `a\nproved\u{1b}[2K`, `load` meets the result");
}
