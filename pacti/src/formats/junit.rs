//! A report as JUnit XML, which CI services show as a list of tests.

use std::path::{Component, Path};

use crate::design::{Check, Outcome, Report};
use crate::formats::markup::Text;
use crate::model::{Error, Obligation};

impl Report {
    /// The report as JUnit XML, with a test case for each check and for each id among a system's obligations. One that
    /// is undecided is an error.
    pub fn to_junit(&self) -> String {
        let mut cases = Vec::new();
        let mut outcomes = Vec::new();
        for check in &self.checks {
            cases.push(case(check));
            outcomes.push(check.outcome());
            for (id, obligations) in by_id(&check.compliance) {
                let (outcome, case) = case_of_id(check, id, &obligations);
                cases.push(case);
                outcomes.push(outcome);
            }
        }
        let count = |wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count();
        suite("check", &cases, count(Outcome::Fail), count(Outcome::Undecided))
    }
}

impl Error {
    /// JUnit XML for a run of `command` that this kept from giving a report: one test case, which is an error.
    /// This is for our own crates.
    #[doc(hidden)]
    pub fn to_junit(&self, command: &str) -> String {
        let details = format!("{self:#}");
        let message = Text(details.lines().next().unwrap_or_default());
        let error = format!(r#"<error message="{message}">{}</error>"#, Text(&details));
        suite(command, &[format!("    <testcase classname=\"pacti\" name=\"{command}\">{error}</testcase>\n")], 0, 1)
    }
}

pub(crate) fn suite(command: &str, cases: &[String], failures: usize, errors: usize) -> String {
    let counts = format!(r#"name="pacti {command}" tests="{}" failures="{failures}" errors="{errors}""#, cases.len());
    let cases = cases.concat();
    let declaration = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
    format!("{declaration}\n<testsuites {counts}>\n  <testsuite {counts}>\n{cases}  </testsuite>\n</testsuites>\n")
}

/// `designs/amp.toml` as `pacti.designs.amp`. Jenkins takes what follows the last point for the class, and the rest
/// for its package.
pub(crate) fn class_name(file: &Path) -> String {
    let mut class = "pacti".to_owned();
    for component in file.with_extension("").components() {
        if let Component::Normal(name) = component {
            class.extend([".", &name.to_string_lossy().replace('.', "_")]);
        }
    }
    class
}

/// The test case `name` of `check`, which is about what is written at `place`.
fn test_case(check: &Check, name: &str, place: Option<&pacti_system::Place>, body: &str) -> String {
    let class = check.place.as_ref().map_or_else(|| "pacti".to_owned(), |place| class_name(place.file()));
    let at = place.map(|place| format!(r#" file="{}" line="{}""#, Text(place.file().display()), place.line()));
    let attributes = format!(r#"classname="{}" name="{}"{}"#, Text(class), Text(name), at.unwrap_or_default());
    format!("    <testcase {attributes}>{body}</testcase>\n")
}

/// The obligations that have each id, in the order in which the ids first come.
fn by_id(compliance: &[Obligation]) -> Vec<(&str, Vec<&Obligation>)> {
    let mut groups: Vec<(&str, Vec<&Obligation>)> = Vec::new();
    let mut positions = rustc_hash::FxHashMap::default();
    for obligation in compliance {
        let Some(id) = obligation.id.as_deref() else { continue };
        let position = *positions.entry(id).or_insert(groups.len());
        if position == groups.len() {
            groups.push((id, Vec::new()));
        }
        groups[position].1.push(obligation);
    }
    groups
}

/// The case of `obligations`, which share an `id`, and how it counts. One that is only conditional is skipped.
fn case_of_id(check: &Check, id: &str, obligations: &[&Obligation]) -> (Outcome, String) {
    let first_with = |outcome| obligations.iter().find(|obligation| obligation.outcome == outcome);
    let conditional = || obligations.iter().find(|obligation| obligation.is_conditional);
    let worst =
        first_with(Outcome::Fail).or(first_with(Outcome::Undecided)).or_else(conditional).unwrap_or(&obligations[0]);
    let details = Text(obligations.iter().map(|obligation| format!("{obligation:#}")).collect::<Vec<_>>().join("\n"));
    let message = Text(worst);
    let body = match worst.outcome {
        Outcome::Pass if worst.is_conditional => format!(r#"<skipped message="{message}"/>"#),
        Outcome::Pass => format!("<system-out>{details}</system-out>"),
        Outcome::Fail => format!(r#"<failure message="{message}">{details}</failure>"#),
        Outcome::Undecided => format!(r#"<error message="{message}">{details}</error>"#),
    };
    (worst.outcome, test_case(check, &format!("{id} in {}", check.name), worst.place.as_ref(), &body))
}

fn case(check: &Check) -> String {
    let details = Text(details(check));
    let message = Text(format!("`{}` {}", check.name, check.summary()));
    let body = match check.outcome() {
        Outcome::Pass if details.0.is_empty() => String::new(),
        Outcome::Pass => format!("<system-out>{details}</system-out>"),
        Outcome::Fail => format!(r#"<failure message="{message}">{details}</failure>"#),
        Outcome::Undecided => format!(r#"<error message="{message}">{details}</error>"#),
    };
    test_case(check, &format!("{} {}", check.kind(), check.name), check.place.as_ref(), &body)
}

/// All that was found, with every number in full.
fn details(check: &Check) -> String {
    let mut lines = Vec::new();
    lines.extend(check.violation.iter().map(|violation| format!("{violation:#}")));
    lines.extend(check.error.iter().map(|error| format!("{error:#}")));
    let unmet = check.compliance.iter().filter(|obligation| obligation.outcome != Outcome::Pass);
    lines.extend(unmet.map(|obligation| format!("{obligation:#}")));
    for margin in &check.margins {
        if let Some(amount) = margin.amount(true) {
            lines.push(format!("margin {amount} on {}", margin.term.term));
        }
    }
    lines.extend(check.invariant.iter().map(|invariant| format!("{invariant:#}")));
    for remark in &check.remarks {
        lines.push(format!("{}: {remark:#}", remark.label()));
        lines.extend(remark.trace_table(true));
    }
    lines.extend(check.explanation.iter().map(|explanation| format!("{explanation:#}")));
    lines.join("\n")
}
