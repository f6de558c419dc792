//! The four case studies of the Pacti paper.

mod biology;
#[path = "fixed-point/mod.rs"]
mod fixed_point;
mod perception;
mod robots;

use std::path::{Path, PathBuf};
use std::fs;

use pacti::{Behaviour, Contract, Design, Objective, Options, Rational};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// What a study found.
struct Findings {
    text: String,
    svg: String,
}

fn file(study: &str, name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("0.1.0/rust/studies").join(study).join(name)
}

/// A study's design file. Messages call it by its path from the root of the repository.
fn design(study: &str) -> Result<Design> {
    let text = fs::read_to_string(file(study, "design.toml"))?;
    Ok(Design::parse(&text, format!("examples/{study}/design.toml"))?)
}

/// The least upper bound of `expression` with the values of `at`.
fn most(contract: &Contract, expression: &str, at: Behaviour) -> Result<Rational> {
    let optimum = contract.optimize(&Objective::maximize(expression).at(at), &Options::default())?;
    Ok(optimum.value().ok_or(format!("`{expression}` has no bound"))?.clone())
}

/// The greatest lower bound of `expression` with the values of `at`.
fn least(contract: &Contract, expression: &str, at: Behaviour) -> Result<Rational> {
    Ok(-most(contract, &format!("-({expression})"), at)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    pub(crate) fn number(text: &str) -> Rational {
        pacti::evaluate(text).unwrap()
    }

    /// Asserts that two contracts refine each other.
    pub(crate) fn assert_equivalent(one: &Contract, other: &Contract) {
        for (left, right) in [(one, other), (other, one)] {
            let verdict = pacti::refines(left, right, &Options::default()).unwrap();
            assert!(verdict.holds() && verdict.remarks.is_empty(), "{left}\ndoes not refine\n{right}");
        }
    }

    pub(crate) fn assert_drawn(findings: &Findings) {
        assert!(!findings.text.is_empty() && findings.svg.contains("</svg>"));
    }
}
