//! Certificates of claims over time.

use pacti_recheck::recheck;
use serde_json::{Value, json};

use crate::said_of;

/// Version 2 of the format. This file must never change.
const VERSION_2: &str = include_str!("version-2.jsonl");

fn fixture(name: &str) -> Value {
    let mut all = VERSION_2.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    all.find(|certificate| certificate["name"] == name).unwrap()
}

#[test]
fn version_2_is_still_accepted() {
    let found = recheck(VERSION_2).map(Result::unwrap);
    let found: Vec<_> = found.map(|proved| format!("{}; {}", proved.summary(), proved.steps())).collect();
    let expected = [
        "the system of `plant`, `control` meets `safe` at all steps; 17",
        "the system of `register` meets the result at all steps; 2",
        "the result, beside `register`, meets `top` at all steps; 3",
    ];
    assert_eq!(found, expected);
    let shown = said_of(fixture("loop"), &[]);
    assert!(shown.contains("delayed    x\n    define     e = 0.5*prev(e, 0) + prev(u, 0)\n"), "{shown}");
}

#[test]
fn every_fault_is_rejected_for_its_own_reason() {
    let sum_is_wrong = "do not add up to it";
    let unknown = "is used, but is not known by then";
    let unsettled = "is not yet the same at every step";
    // Where to put what in the loop (null removes), and what the checker must say.
    let faults = [
        // A changed sum.
        ("/base/0/steps/1/sum/0/1", json!("2"), "at step 0, spec.g0, `x <= 3`, is not proved"),
        ("/base/1/steps/0/sum/1/1", json!("0.4"), "at step 1, i0"),
        ("/induction/steps/0/sum/1/1", json!("0.4"), "in the induction, i0"),
        ("/induction/steps/0/sum/1/1", json!("-0.5"), "must be positive"),
        ("/induction/steps/0/sum/1/1", json!("half"), "is not a number"),
        ("/induction/steps/0/sum/0/0", json!("p0.d0#1"), sum_is_wrong),
        ("/induction/steps/0/sum/0/0", json!("p0.d0#2"), unknown),
        ("/induction/steps/0/goal", json!("i0#1"), "is due, and is left out"),
        ("/induction/steps/4", Value::Null, "spec.g2#0 is due"),
        ("/base/0/steps/3", Value::Null, "spec.g1#1 is due"),
        ("/specification/guarantees/2", Value::Null, "nothing is left to prove"),
        // A premise from a step at which it is not known.
        ("/induction/steps/0/sum/1/0", json!("i0#0"), unknown),
        ("/induction/steps/0/sum/1/0", json!("i0#0@2"), unknown),
        ("/induction/steps/0/sum/1/0", json!("i0#0@-1"), unknown),
        ("/base/0/steps/0/sum/0/0", json!("p0.d0#0@1"), unknown),
        ("/induction/steps/3/sum", json!([["p0.a0#0", "1"]]), unknown),
        // An early guarantee of the specification leans on a present assumption.
        ("/induction/steps/1/sum/0/0", json!("spec.a0#0"), unknown),
        // Guarantees that are not early.
        ("/parts/0/delayed", Value::Null, unknown),
        ("/parts/0/guarantees/0", json!("x = e + u - u"), unknown),
        ("/parts/0/define/0/1", json!("0.5*prev(e, 0) + prev(u, u)"), sum_is_wrong),
        ("/specification/delayed", json!(["x", "u"]), "spec.g2#0 is due"),
        ("/parts/0/delayed/0", json!("u"), "is no output"),
        // The order.
        ("/induction/order/3", Value::Null, "leaves out `p0`"),
        ("/induction/order/3", json!("p1"), "has `p1` twice"),
        ("/induction/order", json!(["i0", "spec", "p0", "p1"]), "p0.a0#0 is due"),
        ("/invariant", json!(["e <= 2", "e <= -5"]), "at step 1, the `order` leaves out `i1`"),
        // Changed contracts.
        ("/invariant/0", json!("e <= 1.9"), sum_is_wrong),
        ("/invariant/0", json!("e <= 2.1"), sum_is_wrong),
        ("/parts/0/define/0/1", json!("0.5*prev(e, 1) + prev(u, 0)"), sum_is_wrong),
        ("/parts/0/define/0/1", json!("0.6*prev(e, 0) + prev(u, 0)"), sum_is_wrong),
        ("/parts/0/assumptions/0", json!("u < 1"), sum_is_wrong),
        ("/parts/1/guarantees/0", json!("u <= r + 0.01"), sum_is_wrong),
        ("/parts/1/guarantees/0", json!("initially(u <= r)"), "at step 1, p0.a0"),
        ("/parts/1/guarantees/0", json!("u <= r + prev(r) - prev(r)"), "at step 0, p0.a0"),
        ("/specification/assumptions/0", json!("r <= 1.01"), sum_is_wrong),
        ("/specification/guarantees/0", json!("x < 2"), sum_is_wrong),
        ("/specification/guarantees/0", json!("|x| <= 3"), "spec.g0#1 is due"),
        ("/specification/guarantees/0", json!("-|x| <= 3"), "not convex"),
        ("/specification/guarantees/0", json!("min(x, 4) <= 3"), "not convex"),
        ("/specification/guarantees/0", json!("x <= 3 and u <= prev(u)"), "more than one conjunct"),
        ("/specification/guarantees/0", json!("once(x <= 3)"), "other than `prev`"),
        ("/parts/1/guarantees/0", json!("u <= e"), "not a name of `control`"),
        ("/parts/1/assumptions/0", json!("prev(x, u) <= 2"), "the present value of an output"),
        ("/parts/1/output_vars", json!(["u", "e"]), "is also a wire"),
        ("/specification/input_vars", json!(["r", "u"]), "lists `u` twice"),
        // Definitions that would rule runs out.
        ("/parts/0/define/0/1", json!("e + 1"), "the present value of itself"),
        ("/parts/0/define/0/1", json!("prev(u, e + 1)"), "the present value of itself"),
        ("/parts/0/define/0/1", json!("prev(e)"), "at every step"),
        ("/parts/0/define", json!([["e", "0"], ["e", "1"]]), "another definition"),
        // An induction that starts too soon, or has too short a base.
        ("/from_step", json!(0), unsettled),
        ("/specification/guarantees/1", json!("at(9, |x| <= 0)"), unsettled),
        ("/parts/1/guarantees/0", json!("u <= delay(r, 2, 0)"), unsettled),
        ("/invariant/0", json!("prev(prev(e, 0), 0) <= 2"), unsettled),
        ("/from_step", json!(2), "does not have an entry for each"),
        ("/induction_steps", json!(0), "does not have an entry for each"),
        ("/induction_steps", json!(u64::MAX), "does not have an entry for each"),
        ("/base/1", Value::Null, "does not have an entry for each"),
        // Another claim, or another format.
        ("/claim", json!("refinement"), "exactly one part"),
        ("/claim", json!("merge"), "not one over time"),
        ("/version", json!(1), "unreadable: the certificate is malformed"),
        ("/induction", Value::Null, "unreadable: the certificate is malformed"),
    ];
    for (pointer, value, expected) in faults {
        let said = said_of(fixture("loop"), &[(pointer, value.clone())]);
        assert!(said.contains(expected), "{value} at {pointer}\n{said}");
    }
}

#[test]
fn the_induction_knows_only_the_steps_that_it_assumes() {
    let said = said_of(fixture("loop"), &[("/from_step", json!(2)), ("/induction_steps", json!(0))]);
    assert!(said.starts_with("in the induction") && said.contains("i0#0@1 is used, but is not known"), "{said}");
}

#[test]
fn a_result_must_fit_its_parts() {
    for (name, pointer, value, expected) in [
        ("composition", "/result/input_vars", json!(["i", "j"]), "is an input of the result, but not of the system"),
        ("composition", "/result/assumptions/0", json!("max(i, -2*i) <= 1"), "do not add up"),
        ("quotient", "/result/guarantees/0", json!("i <= 2"), "do not add up"),
        ("quotient", "/result/output_vars", json!(["i", "o"]), "two drivers"),
    ] {
        let said = said_of(fixture(name), &[(pointer, value)]);
        assert!(said.contains(expected), "{name} at {pointer}\n{said}");
    }
}

#[test]
fn version_1_has_nothing_of_time() {
    let mut certificate = crate::fixture("composition");
    certificate["parts"][0]["delayed"] = json!([]);
    assert!(said_of(certificate, &[]).contains("has neither `delayed` nor `define`"));
}
