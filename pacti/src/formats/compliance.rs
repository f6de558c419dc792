//! The compliance table of a report, as CSV and as Markdown.

use pacti_core::Rational;

use super::markup::put;
use super::table::{csv_text, markdown_code, markdown_table, markdown_text};
use crate::design::{Check, Report};
use crate::model::{Obligation, Outcome};

/// A spreadsheet keeps no more significant digits than this.
const DIGITS: u32 = 15;

impl Report {
    /// The compliance table as CSV, with a row for each obligation. So that nothing is lost, a check that does not pass
    /// for another reason has a row too, and so has each warning.
    pub fn to_csv(&self) -> String {
        let mut csv = "check,part,role,id,written,indices,outcome,margin,unit,note,rationale,place\n".to_owned();
        for check in &self.checks {
            let name = csv_text(&check.name);
            for obligation in &check.compliance {
                put!(csv, "{name},{}\n", csv_row(obligation));
            }
            let place = csv_text(&check.place.as_ref().map(ToString::to_string).unwrap_or_default());
            if let Some(reason) = unlisted_fault(check) {
                put!(csv, "{name},,,,,,{},,,{},,{place}\n", check.outcome().name(), csv_text(&reason));
            }
            for warning in check.remarks.iter().filter(|remark| remark.is_warning()) {
                put!(csv, "{name},,,,,,warning,,,{},,{place}\n", csv_text(&warning.to_string()));
            }
        }
        csv
    }

    /// The compliance table of each system as Markdown, with every warning and every check that does not pass.
    pub fn to_markdown(&self) -> String {
        let has_news = |check: &&Check| {
            check.is_system
                || check.outcome() != Outcome::Pass
                || check.remarks.iter().any(|remark| remark.is_warning())
        };
        let sections: Vec<String> = self.checks.iter().filter(has_news).map(section).collect();
        if sections.is_empty() {
            return "Every contract is consistent. No system was held against a specification.\n".to_owned();
        }
        sections.join("\n")
    }
}

/// Why `check` does not pass, unless one of its obligations says so.
fn unlisted_fault(check: &Check) -> Option<String> {
    let outcome = check.outcome();
    if outcome == Outcome::Pass || check.compliance.iter().any(|obligation| obligation.outcome == outcome) {
        return None;
    }
    Some(match (&check.error, &check.violation) {
        (Some(error), _) => error.to_string(),
        (None, Some(violation)) => violation.to_string(),
        (None, None) => "its warnings count against it".to_owned(),
    })
}

fn csv_row(obligation: &Obligation) -> String {
    let optional = |text: &Option<String>| csv_text(text.as_deref().unwrap_or_default());
    let about_margin = match (obligation.is_unbounded, obligation.is_loose, obligation.outcome) {
        (true, ..) => Some("fails by more than any amount"),
        (_, true, Outcome::Fail) => Some("the margin may be worse"),
        (_, true, _) => Some("the margin may be greater"),
        _ => None,
    };
    let notes: Vec<&str> = obligation.caveat().into_iter().chain(about_margin).collect();
    let cells = [
        csv_text(&obligation.label()),
        obligation.role.to_string(),
        optional(&obligation.id),
        csv_text(&obligation.written),
        optional(&obligation.indices),
        obligation.outcome.name().to_owned(),
        obligation.margin.as_ref().map(decimal).unwrap_or_default(),
        optional(&obligation.unit.as_ref().map(ToString::to_string)),
        csv_text(&notes.join("; ")),
        optional(&obligation.rationale),
        optional(&obligation.place.as_ref().map(ToString::to_string)),
    ];
    cells.join(",")
}

/// A spreadsheet would read `1/3` as a date. The digits are cut downwards, so that the room is never overstated.
fn decimal(margin: &Rational) -> String {
    let mut text = String::new();
    margin.round_down(DIGITS).write_decimal(&mut text);
    text
}

fn section(check: &Check) -> String {
    // A summary has a name in backticks, which may be any text.
    let summary = markdown_text(&check.summary().replace('`', ""));
    let mut section = format!("### {}: {} {summary}\n", word(check.outcome()), markdown_text(&check.name));
    if let Some(description) = &check.description {
        put!(section, "\n> {}\n", markdown_text(description));
    }
    if !check.compliance.is_empty() {
        let header = ["Outcome", "Margin", "Id", "Part", "Role", "Requirement", "Rationale", "Note"];
        put!(section, "\n{}", markdown_table(&header, check.compliance.iter().map(markdown_row)));
    }
    let warnings = check.remarks.iter().filter(|remark| remark.is_warning());
    let items: Vec<String> =
        unlisted_fault(check).into_iter().chain(warnings.map(|it| format!("warning: {it}"))).collect();
    if !items.is_empty() {
        section.push('\n');
        items.iter().for_each(|item| put!(section, "- {}\n", markdown_text(item)));
    }
    section
}

fn word(outcome: Outcome) -> &'static str {
    if outcome == Outcome::Fail { "**FAIL**" } else { outcome.name() }
}

fn markdown_row(obligation: &Obligation) -> [String; 8] {
    let optional = |text: Option<&str>| markdown_text(text.unwrap_or_default());
    let condition = if obligation.is_conditional { ", conditionally" } else { "" };
    [
        format!("{}{condition}", word(obligation.outcome)),
        optional(obligation.amount(false).as_deref()),
        optional(obligation.id.as_deref()),
        markdown_text(&obligation.label()),
        obligation.role.to_string(),
        markdown_code(&obligation.text()),
        optional(obligation.rationale.as_deref()),
        optional(obligation.caveat()),
    ]
}
