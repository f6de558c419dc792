//! The four case studies of the Pacti paper. `cargo run -p case-studies -- NAME` prints one's results
//! and draws its picture, beside its design file.

mod biology;
#[path = "fixed-point/mod.rs"]
mod fixed_point;
mod perception;
mod robots;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use pacti::{Behaviour, Contract, Design, Objective, Options, Rational};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// What a study found.
struct Findings {
    text: String,
    svg: String,
}

type Study = fn() -> Result<Findings>;

const STUDIES: [(&str, Study); 4] = [
    ("perception", perception::run),
    ("robots", robots::run),
    ("biology", biology::run),
    ("fixed-point", fixed_point::run),
];

fn main() -> ExitCode {
    let wanted = env::args().nth(1).unwrap_or_default();
    let Some((name, study)) = STUDIES.into_iter().find(|(name, _)| *name == wanted) else {
        eprintln!("usage: cargo run -p case-studies -- {}", STUDIES.map(|(name, _)| name).join("|"));
        return ExitCode::from(2);
    };
    let shown = study().and_then(|findings| {
        print!("{}", findings.text);
        let picture = file(name, "picture.svg");
        fs::write(&picture, findings.svg).map_err(|error| format!("cannot write {}: {error}", picture.display()))?;
        eprintln!("\nThe picture is {}", picture.display());
        Ok(())
    });
    match shown {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn file(study: &str, name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(study).join(name)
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

    /// The page must show what the study prints, and the picture must be the one that it draws.
    /// `INSTA_UPDATE=always` makes them so.
    pub(crate) fn assert_published(name: &str, findings: &Findings) {
        let page = file(name, "README.md");
        let picture = file(name, "picture.svg");
        let text = fs::read_to_string(&page).unwrap();
        let command = format!("$ cargo run -p case-studies -- {name}\n");
        let (before, rest) = text.split_once(&command).unwrap();
        let (shown, after) = rest.split_once("```").unwrap();
        if env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
            fs::write(page, format!("{before}{command}{}```{after}", findings.text)).unwrap();
            return fs::write(picture, &findings.svg).unwrap();
        }
        assert!(shown == findings.text, "{} is out of date; the study prints\n{}", page.display(), findings.text);
        assert!(fs::read_to_string(&picture).unwrap() == findings.svg, "{} is out of date", picture.display());
    }
}
