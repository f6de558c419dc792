//! Damaged files are read or refused, and never cause a panic.

use std::cell::Cell;

use pacti_system::Error;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::{design, library, parse};

const PYTHON: &str = r#"[{"name": "m", "type": "PolyhedralIoContract_machine", "data": {"input_vars": ["u"],
"output_vars": ["y"], "assumptions": [], "guarantees": [{"constant": 0.1, "coefficients": {"y": 1.0, "u": -2e-3}}]}},
{"name": "c", "type": "PolyhedralIoContractCompound", "data": {"input_vars": ["u"], "output_vars": [],
"assumptions": [["u <= 0"], ["u \u2265 1"]], "guarantees": [[]]}}]"#;

const SCRAPS: [&str; 30] = [
    "",
    "[",
    "]",
    "{",
    "}",
    "[[",
    "\"",
    "'",
    "\"\"\"",
    "\\",
    "\\u",
    "\\ud800",
    ",",
    ".",
    "=",
    ":",
    "\n",
    "\r",
    "#",
    "/*",
    "é",
    "𝑥",
    "\0",
    "0x",
    "1e",
    "-",
    "1979-05-27T07:32",
    "chain",
    "amp",
    "\u{FEFF}",
];

fn read_all(text: &str) -> Result<(), Error> {
    let design = parse(text)?;
    if let Ok(written) = design.to_toml() {
        assert_eq!(crate::design(&written).to_toml()?, written);
    }
    design.entries().iter().try_for_each(|entry| library(&design).netlist(entry.name()).map(drop))
}

#[test]
fn damaged_files_get_an_error_with_a_place() {
    let toml = include_str!("../../../examples/amplifier-chain.toml").to_owned();
    let samples = vec![design(&toml).to_json().unwrap(), toml, PYTHON.to_owned()];
    let edits = prop::collection::vec((any::<Index>(), 0..6usize, select(&SCRAPS[..])), 1..4);
    let refused = Cell::new(0);
    let mut runner =
        TestRunner::new_with_rng(Config::with_cases(2000), TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let damage = |(sample, edits): (String, Vec<(Index, usize, &str)>)| {
        let mut letters: Vec<char> = sample.chars().collect();
        for (at, length, scrap) in edits {
            let start = at.index(letters.len());
            letters.splice(start..letters.len().min(start + length), scrap.chars());
        }
        if let Err(error) = read_all(&String::from_iter(letters)) {
            prop_assert!(error.place().is_some() && error.to_string().contains('^'), "{error}");
            refused.set(refused.get() + 1);
        }
        Ok(())
    };
    runner.run(&(select(samples), edits), damage).unwrap();
    assert!((1000..2000).contains(&refused.get()), "{} were refused", refused.get());
}
