//! Rounding and overriding mean what the same edit of the file does.

use pacti_system::Reader;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::{contract, design};

fn runner() -> TestRunner {
    TestRunner::new_with_rng(Config::with_cases(150), TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

/// A number of five digits in one of the forms that the grammar has, and the same to two digits.
fn measurement() -> impl Strategy<Value = (String, String)> {
    let no_tie = (0..1000u32).prop_filter("a tie", |tail| *tail != 500);
    (10..100u32, no_tie, 0..7).prop_map(|(head, tail, form)| {
        let (written, power) = match form {
            0 => (format!("{head}{tail:03}"), 3),
            1 => (format!("{head}_{tail:03}."), 3),
            2 => (format!("{head}.{tail:03}"), 0),
            3 => (format!(".{head}_{tail:03}"), -2),
            4 => (format!("{head}.{tail:03}E+1"), 1),
            5 => (format!("{head}_{tail:03}e−4"), -1),
            _ => (format!("0{head}.{tail:03}e-0_2"), -2),
        };
        (written, format!("{}e{power}", head + u32::from(tail > 500)))
    })
}

#[test]
fn rounding_agrees_with_editing_the_measurements() {
    let counts = ["2^(1 + 122)", "2**-123", "mod(1234, 789)", "div(98765, 432)", "2^|1 - 124|", "2^max(1, 123)"];
    let file = |count: &str, bits: u32, [gain, bound, given]: [&String; 3]| {
        format!(
            r#"[contract.c]
inputs = ["x[123]"]
outputs = ["y"]
params = {{ gain = "{gain}", bits = 1, step = "2^-bits", offset = 0 }}
guarantee = ["y <= gain*x[123] + {bound}*{count} + step + offset"]
[system.s]
params = {{ width = {bits} }}
parts.a = {{ use = "c", params = {{ bits = "width + 101", offset = "-{given}" }} }}"#
        )
    };
    let cases = (select(counts.to_vec()), 101..200u32, [measurement(), measurement(), measurement()]);
    let agrees = |(count, bits, numbers): (&str, u32, [(String, String); 3])| {
        let written = file(count, bits, numbers.each_ref().map(|(written, _)| written));
        let by_hand = file(count, bits, numbers.each_ref().map(|(_, short)| short));
        let rounded = Reader::new().with_round(2).parse(&written, "design").unwrap();
        prop_assert_eq!(contract(&rounded, "s"), contract(&design(&by_hand), "s"));
        Ok(())
    };
    runner().run(&cases, agrees).unwrap();
}

#[test]
fn overriding_agrees_with_editing_the_values_and_warns_if_that_changes_nothing() {
    let file = |values: &[String; 6]| {
        let [gain, offset, spare, scale, own, inner] = values;
        format!(
            r#"[contract.amp]
inputs = ["i"]
outputs = ["o"]
params = {{ gain = "{gain}", offset = "{offset}", spare = "{spare}", shift = "2*offset" }}
guarantee = ["o = gain*i + shift"]
[system.pair]
params = {{ scale = "{scale}" }}
parts.a = {{ use = "amp", wires = {{ o = "m" }}, params = {{ gain = "{own}" }} }}
parts.b = {{ use = "amp", wires = {{ i = "m" }}, params = {{ gain = "3*scale" }} }}
[system.top]
parts.p = {{ use = "pair", params = {{ "a.gain" = "{inner}" }} }}"#
        )
    };
    let defaults = ["2", "3", "5", "7", "11", "13"].map(String::from);
    let names = [
        ("gain", 0),
        ("amp.gain", 0),
        ("offset", 1),
        ("spare", 2),
        ("scale", 3),
        ("pair.scale", 3),
        ("pair.a.gain", 4),
        ("top.p.a.gain", 5),
    ];
    let values = ["1_7", "2^-3", "1/3", "0.5 + 19", "2.5e1", "(23)"];
    let cases = (select(names.to_vec()), select(values.to_vec()), select(vec!["amp", "pair", "top"]));
    let agrees = |((name, slot), value, root): ((&str, usize), &str, &str)| {
        let mut edited = defaults.clone();
        edited[slot] = value.to_owned();
        let original = design(&file(&defaults));
        let mut overridden = original.clone();
        overridden.set(name, value).unwrap();
        let found = contract(&overridden, root);
        prop_assert_eq!(&found, &contract(&design(&file(&edited)), root));
        let unused = overridden.unused_overrides(&[overridden.entry(root).unwrap()]);
        prop_assert_eq!(unused.len(), usize::from(found == contract(&original, root)));
        Ok(())
    };
    runner().run(&cases, agrees).unwrap();
}
