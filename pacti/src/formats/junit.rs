//! A report as JUnit XML, which CI services show as a list of tests.

use std::fmt::Write;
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
    let class = Text(check.place.as_ref().map_or("pacti".to_owned(), |place| class_name(place.file())));
    let at =
        check.place.iter().map(|place| format!(r#" file="{}" line="{}""#, Text(place.file().display()), place.line()));
    let at: String = at.collect();
    let mut xml = format!(r#"    <testcase classname="{class}" name="{} {}"{at}>"#, check.kind(), Text(&check.name));
    let reasons =
        check.violation.iter().map(|no| format!("{no:#}")).chain(check.error.iter().map(|no| format!("{no:#}")));
    let margins = check
        .margins
        .iter()
        .filter_map(|margin| Some(format!("margin {} on {}", margin.least.as_ref()?, margin.term.term)));
    let remarks = check.remarks.iter().map(|remark| format!("{}: {remark:#}", remark.label()));
    let explanation = check.explanation.iter().map(|why| format!("{why:#}"));
    let details = Text(reasons.chain(margins).chain(remarks).chain(explanation).collect::<Vec<_>>().join("\n"));
    let message = Text(format!("`{}` {}", check.name, check.summary()));
    // Writing to a string cannot fail.
    let _ = match check.outcome() {
        Outcome::Pass if details.0.is_empty() => Ok(()),
        Outcome::Pass => write!(xml, "<system-out>{details}</system-out>"),
        Outcome::Fail => write!(xml, r#"<failure message="{message}">{details}</failure>"#),
        Outcome::Undecided => write!(xml, r#"<error message="{message}">{details}</error>"#),
    };
    xml + "</testcase>\n"
}
