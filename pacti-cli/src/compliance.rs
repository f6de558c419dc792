//! The obligations of one system as text.

use pacti::{Obligation, OneLine, Outcome, Role};

use crate::layout::{Look, table};
use crate::output::{BAD, DOUBTFUL, GOOD};

/// How many of the guarantees that hold are shown unless all are asked for, and how many of the assumptions.
/// So many of the undecided are shown too.
const TIGHTEST: usize = 4;

/// An indented table: what fails, what is undecided, and then what holds, with the least relative margin first.
pub(crate) fn lines(compliance: &[Obligation], shows_all: bool, look: Look) -> Vec<String> {
    let with = |outcome| compliance.iter().filter(move |obligation| obligation.outcome == outcome);
    let mut holding: Vec<&Obligation> = with(Outcome::Pass).collect();
    holding.sort_by_key(|obligation| (obligation.relative.is_none(), &obligation.relative));
    // A part often assumes just what the specification does, and such margins of zero must not hide every guarantee.
    let most = if shows_all || holding.len() <= 2 * TIGHTEST { usize::MAX } else { TIGHTEST };
    let mut seen = [0; 2];
    let (holding, hidden): (Vec<&Obligation>, Vec<&Obligation>) = holding.into_iter().partition(|obligation| {
        seen[obligation.role as usize] += 1;
        seen[obligation.role as usize] <= most
    });
    let undecided = with(Outcome::Undecided).take(if shows_all { usize::MAX } else { TIGHTEST });
    let hidden_undecided = with(Outcome::Undecided).count() - undecided.clone().count();
    let shown: Vec<&Obligation> = with(Outcome::Fail).chain(undecided).chain(holding).collect();
    if shown.is_empty() {
        return Vec::new();
    }

    let header = ["outcome", "margin", "id", "part", "requirement"].map(str::to_owned);
    let mut rows: Vec<[String; 5]> = shown.iter().map(|obligation| row(obligation, look)).collect();
    let is_used: [bool; 5] = std::array::from_fn(|column| rows.iter().any(|row| !row[column].is_empty()));
    rows.insert(0, std::array::from_fn(|column| if is_used[column] { header[column].clone() } else { String::new() }));
    let mut lines = table(&rows);

    if hidden_undecided > 0 {
        lines.push(format!("and {hidden_undecided} more undecided"));
    }
    if !hidden.is_empty() {
        let conditional = hidden.iter().filter(|obligation| obligation.is_conditional).count();
        let some = if conditional > 0 { format!(", {conditional} of them conditionally") } else { String::new() };
        lines.push(format!("and {} more that hold{some}; `--all` shows every one", hidden.len()));
    }
    if shown.iter().any(|obligation| obligation.is_conditional) {
        lines.push("* judged as if the assumptions that fail held".to_owned());
    }
    lines.into_iter().map(|line| format!("  {line}")).collect()
}

fn row(obligation: &Obligation, look: Look) -> [String; 5] {
    let (style, word) = match obligation.outcome {
        Outcome::Pass if obligation.is_vacuous => (DOUBTFUL, "vacuous"),
        Outcome::Pass if obligation.is_conditional => (DOUBTFUL, "ok"),
        Outcome::Pass => (GOOD, "ok"),
        Outcome::Fail => (BAD, "FAIL"),
        Outcome::Undecided => (DOUBTFUL, "undecided"),
    };
    let mark = if obligation.is_conditional { "*" } else { "" };
    let verb = if obligation.role == Role::Guarantee { "guarantees" } else { "assumes" };
    [
        look.palette.paint(style, format!("{word}{mark}")),
        obligation.amount(look.exact).unwrap_or_default(),
        OneLine(obligation.id.as_deref().unwrap_or_default()).to_string(),
        OneLine(obligation.label()).to_string(),
        format!("{verb} {}", OneLine(obligation.text())),
    ]
}
