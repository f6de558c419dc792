//! A test's report as JUnit XML.

use std::path::Path;

use super::TestReport;
use crate::formats::junit::{class_name, suite};
use crate::formats::markup::Text;

impl TestReport {
    /// The test of `subject`, from the design `file`, as JUnit XML with `details` as its text. This is for our own crates.
    ///
    /// It has one test case. A test ends at its first failure, so it says nothing of the guarantees that had held so far.
    #[doc(hidden)]
    pub fn to_junit(&self, subject: &str, file: &Path, details: &str) -> String {
        let body = match &self.failure {
            None => format!("<system-out>{}</system-out>", Text(details)),
            Some(failure) => {
                let fault = failure.fault.to_string();
                let message = Text(fault.lines().next().unwrap_or_default());
                format!(r#"<failure message="{message}" type="{}">{}</failure>"#, failure.fault.kind(), Text(details))
            }
        };
        let attributes = format!(
            r#"classname="{}" name="test {}" file="{}""#,
            Text(class_name(file)),
            Text(subject),
            Text(file.display())
        );
        suite("test", &[format!("    <testcase {attributes}>{body}</testcase>\n")], usize::from(!self.passed()), 0)
    }
}
