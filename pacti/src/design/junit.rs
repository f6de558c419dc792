//! A report as JUnit XML, which CI services show as a list of tests.

use std::fmt::Write;

use super::{Check, Outcome, Report};
use crate::markup::Text;

impl Report {
    /// The report as JUnit XML, with a test case for each check. One that is undecided is an error.
    pub fn to_junit(&self) -> String {
        let (tests, failures, errors) = (self.checks.len(), self.count(Outcome::Fail), self.count(Outcome::Undecided));
        let counts = format!(r#"name="pacti check" tests="{tests}" failures="{failures}" errors="{errors}""#);
        let cases: String = self.checks.iter().map(case).collect();
        let declaration = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
        format!("{declaration}\n<testsuites {counts}>\n  <testsuite {counts}>\n{cases}  </testsuite>\n</testsuites>\n")
    }
}

fn case(check: &Check) -> String {
    let file = check.place.as_ref().map(|place| (Text(place.file().display()).to_string(), place.line()));
    let (class, at) = match file {
        Some((file, line)) => (file.clone(), format!(r#" file="{file}" line="{line}""#)),
        None => ("pacti".to_owned(), String::new()),
    };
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
