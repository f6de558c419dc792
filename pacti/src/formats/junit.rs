//! A report as JUnit XML, which CI services show as a list of tests.

use std::path::{Component, Path};

use crate::design::{Check, Outcome, Report};
use crate::formats::markup::Text;
use crate::model::Error;

impl Report {
    /// The report as JUnit XML, with a test case for each check. One that is undecided is an error.
    pub fn to_junit(&self) -> String {
        let cases: Vec<String> = self.checks.iter().map(case).collect();
        suite(&cases, self.count(Outcome::Fail), self.count(Outcome::Undecided))
    }
}

impl Error {
    /// JUnit XML for a run that this kept from giving a [`Report`]: one test case, which is an error.
    /// This is for our own crates.
    #[doc(hidden)]
    pub fn to_junit(&self) -> String {
        let details = format!("{self:#}");
        let message = Text(details.lines().next().unwrap_or_default());
        let error = format!(r#"<error message="{message}">{}</error>"#, Text(&details));
        suite(&[format!("    <testcase classname=\"pacti\" name=\"check\">{error}</testcase>\n")], 0, 1)
    }
}

fn suite(cases: &[String], failures: usize, errors: usize) -> String {
    let counts = format!(r#"name="pacti check" tests="{}" failures="{failures}" errors="{errors}""#, cases.len());
    let cases = cases.concat();
    let declaration = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
    format!("{declaration}\n<testsuites {counts}>\n  <testsuite {counts}>\n{cases}  </testsuite>\n</testsuites>\n")
}

/// `designs/amp.toml` as `pacti.designs.amp`. Jenkins takes what follows the last point for the class, and the rest
/// for its package.
fn class_name(file: &Path) -> String {
    let mut class = "pacti".to_owned();
    for component in file.with_extension("").components() {
        if let Component::Normal(name) = component {
            class.extend([".", &name.to_string_lossy().replace('.', "_")]);
        }
    }
    class
}

fn case(check: &Check) -> String {
    let mut class = "pacti".to_owned();
    let mut at = String::new();
    if let Some(place) = &check.place {
        class = class_name(place.file());
        at = format!(r#" file="{}" line="{}""#, Text(place.file().display()), place.line());
    }
    let details = Text(details(check));
    let message = Text(format!("`{}` {}", check.name, check.summary()));
    let body = match check.outcome() {
        Outcome::Pass if details.0.is_empty() => String::new(),
        Outcome::Pass => format!("<system-out>{details}</system-out>"),
        Outcome::Fail => format!(r#"<failure message="{message}">{details}</failure>"#),
        Outcome::Undecided => format!(r#"<error message="{message}">{details}</error>"#),
    };
    let attributes = format!(r#"classname="{}" name="{} {}"{at}"#, Text(class), check.kind(), Text(&check.name));
    format!("    <testcase {attributes}>{body}</testcase>\n")
}

/// All that was found, with every number in full.
fn details(check: &Check) -> String {
    let mut lines = Vec::new();
    lines.extend(check.violation.iter().map(|violation| format!("{violation:#}")));
    lines.extend(check.error.iter().map(|error| format!("{error:#}")));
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
