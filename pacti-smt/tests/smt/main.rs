//! The theory's tests, and Z3 as an oracle for the other theories.

mod booleans;
mod eliminate;
mod laws;
mod limits;
mod numbers;
mod oracle;
mod smtlib;
mod structure;
mod text;
mod time;

use pacti_core::syntax::Scope;
use pacti_core::theory::Notation;
use pacti_core::{Sort, Theory, Var};
use pacti_smt::{Constraint, Smt};

/// In all tests, `k`, `m` and `n` are integers, `p`, `q` and `r` are Booleans, and the other letters are reals.
fn var(name: &str) -> Var {
    let sort = match name {
        "k" | "m" | "n" => Sort::Int,
        "p" | "q" | "r" => Sort::Bool,
        _ => Sort::Real,
    };
    Var::with_sort(name, sort)
}

fn vars(names: &str) -> Vec<Var> {
    names.split_whitespace().map(var).collect()
}

fn letters() -> Vec<Var> {
    vars("a b c d h i k m n p q r u v w x y z")
}

/// The terms of constraints that semicolons part.
fn read<T: Theory>(texts: &str) -> Vec<T::Term> {
    let letters = letters();
    let mut terms = Vec::new();
    for text in texts.split(';').filter(|text| !text.trim().is_empty()) {
        T::parse(text, &Scope::new(&letters), &mut terms).unwrap_or_else(|error| panic!("`{text}`: {error}"));
    }
    terms
}

fn terms(texts: &str) -> Vec<Constraint> {
    read::<Smt>(texts)
}

/// The terms as text, which must read back to the same meaning.
fn text(terms: &[Constraint]) -> String {
    let text = Smt::write(terms, &[], Notation::Exact).join("; ");
    assert!(equivalent(&read::<Smt>(&text), terms), "`{text}` does not read back");
    text
}

fn equivalent(one: &[Constraint], other: &[Constraint]) -> bool {
    let follows = |from, to| Smt::follows(from, to, &Default::default()).unwrap();
    follows(one, other) && follows(other, one)
}

/// Fails with every row whose result is not the one expected.
fn table<Row: Copy + std::fmt::Debug>(rows: &[(Row, &str)], result: impl Fn(Row) -> String) {
    let results = rows.iter().map(|&(row, expected)| (row, result(row), expected));
    let wrong = results.filter(|(_, found, expected)| found != expected);
    let wrong: String =
        wrong.map(|(row, found, expected)| format!("{row:?}\n  gives {found}\n    not {expected}\n")).collect();
    assert!(wrong.is_empty(), "\n{wrong}");
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    let asked = Config::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { asked.cases } else { cases };
    let rng_seed = if let RngSeed::Fixed(_) = asked.rng_seed { asked.rng_seed } else { RngSeed::Fixed(0) };
    Config { cases, rng_seed, max_shrink_iters: 100, failure_persistence: None, ..asked }
}
