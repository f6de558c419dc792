//! What must hold of each parser, whatever it is given. `scripts/fuzz` looks for an input on which it does not.
//!
//! No input may cause a panic, and every refusal must be printable. Where an input is accepted, its reading is also
//! compared with a second one, since a silent misreading does more harm than a crash. Each function returns whether
//! its input was accepted, so that a test can see that the seeds reach those comparisons.

mod units;

use std::time::Duration;

use pacti::monitor::{CsvFormat, Monitor};
use pacti::{Behaviour, Budget, Contract, Design, FileFormat, Options, Rational, ToJson, Var};
use pacti_core::syntax::{Expr, Scope, SyntaxErrorKind, parse_constraint};
use pacti_core::time::parse_over_time;
use pacti_core::{Term, Theory};
use pacti_poly::{Poly, Union};

pub use units::units;

/// Limits that keep the time in the parsers and out of the solver.
fn brief_options() -> Options {
    let budget = Budget::default().with_max_rows(50).with_max_choices(20).with_timeout(Duration::from_millis(50));
    Options::default().with_budget(budget)
}

/// Words a refusal, as a front would, and gives back what was accepted.
fn accepted<T>(result: Result<T, pacti::Error>) -> Option<T> {
    result.inspect_err(|error| assert!(!error.to_string().is_empty() && is_json(&error.to_json()))).ok()
}

fn is_json(text: &str) -> bool {
    serde_json::from_str::<serde_json::Value>(text).is_ok()
}

/// A constraint means the same as its tree, as its terms in each linear theory, and as those terms printed.
/// One over time can be read again once it is printed.
pub fn constraint(input: &[u8]) -> bool {
    let Ok(text) = str::from_utf8(input) else { return false };
    let vars = ["x", "y", "z"].map(Var::new);
    let scope = Scope::new(&vars);
    let is_read_over_time = reads_back_over_time(text, &scope);
    let tree = match parse_constraint(text, &scope) {
        Ok(tree) => tree,
        Err(error) => {
            assert!(text.get(error.span()).is_some(), "the error points outside the text");
            assert!(Poly::parse(text, &scope, &mut Vec::new()).is_err(), "only `poly` accepts this");
            return is_read_over_time;
        }
    };

    // Printing a power of thousands of digits would take up the fuzzer's time, and tests no parser.
    if has_long_number(&tree) {
        return true;
    }

    // No number is written with more digits than the text has bytes, so rounding to those must change nothing.
    let rounded = pacti_system::round_numbers(text, text.len() as u32);
    let rounded_tree = parse_constraint(&rounded, &scope).expect("rounding keeps a constraint readable");

    for values in [[0, 0, 0], [2, -2, 1], [1, 3, -5], [-7, 20, 200]] {
        let halves = values.map(|value| Rational::from(value) / Rational::from(2));
        let behaviour: Behaviour = vars.iter().cloned().zip(halves).collect();
        let Some(truth) = tree.holds(&behaviour) else { continue };
        assert_eq!(rounded_tree.holds(&behaviour), Some(truth), "rounded to `{rounded}`, when {behaviour}");
        terms_agree::<Poly>(text, &scope, &behaviour, truth);
        terms_agree::<Union>(text, &scope, &behaviour, truth);
    }
    true
}

/// Whether `text` can be read over time. Its printed form can then be read too, and is in force from the same step.
fn reads_back_over_time(text: &str, scope: &Scope) -> bool {
    let tree = match parse_over_time(text, scope) {
        Ok(tree) => tree,
        Err(error) => {
            assert!(text.get(error.span()).is_some(), "the error points outside the text");
            return false;
        }
    };
    if has_long_number(&tree) {
        return true;
    }
    let printed = tree.to_text();
    match parse_over_time(&printed, scope) {
        Ok(reread) => assert_eq!(reread.start(), tree.start(), "printed as `{printed}`"),
        // Printing may add brackets, and so pass the limit on nesting.
        Err(error) => assert_eq!(error.kind(), SyntaxErrorKind::Limit, "`{printed}` does not read back: {error}"),
    }
    true
}

fn has_long_number(tree: &Expr) -> bool {
    let is_long = |number: &Rational| number.numerator().bits() + number.denominator().bits() > 1000;
    tree.constant().is_some_and(is_long) || tree.operands().any(has_long_number)
}

/// If `T` can hold `text`, its terms have this `truth` in `behaviour`, and keep theirs when printed and read again.
fn terms_agree<T: Theory>(text: &str, scope: &Scope, behaviour: &Behaviour, truth: bool) {
    let all_hold = |text: &str| {
        let mut terms = Vec::new();
        T::parse(text, scope, &mut terms).ok()?;
        Some((terms.iter().all(|term| term.holds(behaviour) == Some(true)), terms))
    };
    let Some((found, terms)) = all_hold(text) else { return };
    assert_eq!(found, truth, "in `{}`, when {behaviour}", T::NAME);
    for term in terms {
        let reread = all_hold(&term.to_string()).map(|(found, _)| found);
        assert_eq!(reread, term.holds(behaviour), "`{term}` does not read back in `{}`", T::NAME);
    }
}

/// A design in TOML or JSON, or a file of Python Pacti's, can be checked, and reads back the same once it is saved.
pub fn design(input: &[u8]) -> bool {
    let Ok(text) = str::from_utf8(input) else { return false };
    // An include would read whichever file the fuzzer happens to name.
    if text.contains("include") {
        return false;
    }
    let Some(design) = accepted(Design::parse(text, "fuzz/design")) else { return false };
    design.remarks().iter().for_each(|remark| assert!(!remark.to_string().is_empty()));
    for format in [FileFormat::Toml, FileFormat::DesignJson] {
        let Some(saved) = accepted(design.write(format, &brief_options())) else { continue };
        let reread = Design::parse(&saved, "fuzz/saved").expect("a saved design opens");
        assert_eq!(reread.write(format, &brief_options()).ok(), Some(saved));
    }
    if let Some(report) = accepted(design.check(&brief_options().with_theory(pacti::Theory::Union))) {
        assert!(is_json(&report.to_json()));
    }
    true
}

/// Every line of a file of jobs gets one line of JSON for an answer.
pub fn job(input: &[u8]) -> bool {
    let runner = pacti::jobs::Runner::new(brief_options().with_theory(pacti::Theory::Union));
    let line = input.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let mut answer = Vec::new();
    let error = runner.answer(line, 1, &mut answer);
    let answer = String::from_utf8(answer).expect("an answer is UTF-8");
    assert_eq!(answer.find('\n'), Some(answer.len() - 1), "an answer is one line");
    // The job's `id` is copied as it is, and may be a number that no float holds.
    assert!(serde_json::from_str::<&serde_json::value::RawValue>(&answer).is_ok(), "{answer}");
    error.is_none()
}

/// The contract in an SMT-LIB script can be written as a script that reads back with the same ports.
pub fn smtlib(input: &[u8]) -> bool {
    let Ok(script) = str::from_utf8(input) else { return false };
    let Some(contract) = accepted(Contract::from_smtlib(script)) else { return false };
    if let Some(saved) = accepted(contract.to_smtlib()) {
        let reread = Contract::from_smtlib(&saved).expect("a saved script opens");
        assert_eq!(reread.inputs(), contract.inputs());
        assert_eq!(reread.outputs(), contract.outputs());
    }
    true
}

/// The summary of a log counts exactly the rows that were judged.
pub fn csv(input: &[u8]) -> bool {
    let gain = Contract::parse(&["x"], &["y"], &["0 <= x <= 10"], &["|y - 2*x| <= 0.5"]).expect("this is a contract");
    let monitor = Monitor::new(gain, &Options::default()).expect("a linear contract can be monitored");
    let Some(mut log) = accepted(monitor.read_csv(input, "log", &CsvFormat::default())) else { return false };
    let mut verdicts = Vec::new();
    loop {
        match accepted(log.next_row()) {
            Some(Some(passed)) => verdicts.push(passed),
            Some(None) => break,
            None => return false,
        }
    }
    let Some(summary) = accepted(log.finish()) else { return false };
    assert_eq!(summary.rows, verdicts.len() as u64);
    assert_eq!(
        summary.failed_rows + summary.incomplete_rows,
        verdicts.iter().filter(|&&passed| !passed).count() as u64
    );
    assert!(!summary.to_string().is_empty() && is_json(&summary.to_json()));
    true
}

/// A refinement that `recheck` accepts is one that the solver finds true.
pub fn certificate(input: &[u8]) -> bool {
    let Ok(text) = str::from_utf8(input) else { return false };
    let found: Vec<_> = pacti::recheck(text).take(4).collect();
    assert!(is_json(&found.to_json()));
    if !matches!(found[..], [Ok(_)]) {
        return false;
    }
    if let Some([part, specification]) = claimed_refinement(text) {
        let verdict = accepted(pacti::refines(&part, &specification, &brief_options()));
        assert!(verdict.is_none_or(|verdict| verdict.holds()), "a false refinement was accepted");
    }
    true
}

/// The two sides of the refinement that a certificate claims, if that is its claim.
fn claimed_refinement(text: &str) -> Option<[Contract; 2]> {
    let certificate: serde_json::Value = serde_json::from_str(text).ok()?;
    if certificate["claim"] != "refinement" {
        return None;
    }
    let contract = |written: &serde_json::Value| {
        let list = |key: &str| written[key].as_array()?.iter().map(|item| item.as_str()).collect::<Option<Vec<_>>>();
        Contract::parse(&list("input_vars")?, &list("output_vars")?, &list("assumptions")?, &list("guarantees")?).ok()
    };
    Some([contract(&certificate["parts"][0])?, contract(&certificate["specification"])?])
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    type Check = fn(&[u8]) -> bool;

    /// A seed that is named `refused-…` is an input that once caused a fault, and must be refused cleanly.
    #[test]
    fn every_seed_passes_its_check() {
        let checks: [(&str, Check); 7] = [
            ("constraint", super::constraint),
            ("units", super::units),
            ("design", super::design),
            ("job", super::job),
            ("smtlib", super::smtlib),
            ("csv", super::csv),
            ("certificate", super::certificate),
        ];
        for (target, check) in checks {
            for seed in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds").join(target)).unwrap() {
                let seed = seed.unwrap();
                let is_valid = !seed.file_name().to_string_lossy().starts_with("refused-");
                assert_eq!(check(&fs::read(seed.path()).unwrap()), is_valid, "{}", seed.path().display());
            }
        }
    }
}
