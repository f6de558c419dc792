//! Intervals, short numbers, negative divisors and time limits.

use crate::scratch::{Scratch, contract};

#[test]
fn an_interval_is_that_of_the_question_asked() {
    // Over whole `k`, the ends are ±√6, at `k = 2`. Over the reals they would be ±√7.
    let scratch = Scratch::with("d.toml", contract("c", "", "k; x", "", "x^2 + |k^2 - 3| <= 7"));
    let rows = [
        ("optimize d.toml --max x --integer k", "between 2.44948974278 and 2.44948974279"),
        ("optimize d.toml --min x --integer k", "between -2.44948974279 and -2.44948974278"),
        ("bounds d.toml x", "for the minimum of `x`, the optimum is between -2.6457"),
    ];
    for (command, expected) in rows {
        let ran = scratch.run(command);
        assert!(ran.status == 3 && ran.stderr.contains(expected), "{command}: {}", ran.stderr);
    }
}

#[test]
fn rounded_numbers_stay_short() {
    let rows = [
        ("(20/9)*y < 1.003", "y < 0.46"),
        ("3*y <= 1", "3*y <= 1"),
        ("8*y <= x + 1.1", "8*y <= x + 1.1"),
        ("7*y <= 1.234; 7*y <= 2", "y <= 0.18"),
        ("x > 0 => 7*y <= 1.234", "x > 0 => y <= 0.18"),
    ];
    for (guarantee, expected) in rows {
        let scratch = Scratch::with("d.toml", contract("c", "x", "y", "", guarantee));
        let shown = scratch.run("show d.toml --theory smt --digits 2").stdout;
        assert!(shown.ends_with(&format!("guarantee  {expected}\n")), "{guarantee}: {shown}");
    }
}

#[test]
fn a_negative_divisor_is_eliminated_exactly() {
    for (guarantee, expected) in [("r = mod(n, -7)", "0 <= r <= 6"), ("r = div(n, -3); 0 <= n <= 10", "-3 <= r <= 0")] {
        let source = contract("source", "", "r; n", "", guarantee) + "sorts = { r = 'int', n = 'int' }\n";
        let sink = contract("sink", "n", "", "", "") + "sorts = { n = 'int' }\n";
        let ran = Scratch::with("d.toml", source + &sink).run("compose d.toml");
        assert!(ran.stdout.ends_with(&format!("guarantee  {expected}\n")), "{}", ran.stdout);
        assert_eq!(ran.stderr, "");
    }
}

/// Without checks of the budget, these jobs would run for many minutes.
#[test]
fn the_library_stops_within_long_products_and_long_numbers() {
    let job = |op: &str, names: &[String], guarantees: Vec<String>| {
        let contract =
            serde_json::json!({ "input_vars": [], "assumptions": [], "output_vars": names, "guarantees": guarantees });
        serde_json::json!({ "op": op, "objective": "y", "contracts": [contract] }).to_string() + "\n"
    };
    let mut names: Vec<String> = (0..26).map(|at| format!("p{at}")).collect();
    let factors: Vec<String> = names.iter().map(|name| format!("(1 - {name})")).collect();
    let mut product: Vec<String> = names.iter().map(|name| format!("0 <= {name} <= 0.02")).collect();
    product.push(format!("y = {}", factors.join("*")));
    names.push("y".into());
    let long = |seed: u64| (1..=150_000).map(|at| (at * at * seed % 999_983).to_string()).collect::<String>();
    let fractions = (1..=3).map(|at| format!("{}*y <= {}*p0", long(at), long(at + 7))).collect();
    let jobs = job("minimize", &names, product) + &job("maximize", &names, fractions);
    let answers = Scratch::with("jobs", jobs).run("batch jobs --timeout 0.3").stdout;
    assert_eq!(answers.matches(r#""kind":"undecided""#).count(), 2, "{answers}");
}
