//! What to tell the user where a contract differs from its script.

use std::fmt;

use super::read::Script;
use super::sexpr::Tree;
use super::{place, printable};

/// How many symbols a note lists.
const LISTED: usize = 8;

/// Something to know about how a script was read. It prints with its line and column. For our own crates.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    line: usize,
    column: usize,
    message: String,
    is_warning: bool,
}

impl Note {
    /// Whether an answer about the contract may differ from a solver's about the script.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.message)
    }
}

fn list(entries: impl ExactSizeIterator<Item = String>) -> String {
    let more = entries.len().saturating_sub(LISTED);
    let listed = entries.take(LISTED).collect::<Vec<_>>().join(", ");
    if more == 0 { listed } else { format!("{listed} and {more} more") }
}

/// The notes on `script`, which is read from `tree`, which is parsed from `text`.
pub(super) fn of(text: &str, tree: &Tree, script: &Script, loses_behaviours: bool) -> Vec<Note> {
    let symbol = |at: usize| tree[at].symbol().unwrap_or_default();
    let note = |at: usize, message: &str| {
        let (line, column) = place(text, tree[at].span.start);
        Note { line, column, message: printable(message), is_warning: false }
    };
    let warning = |at: usize, message: &str| Note { is_warning: true, ..note(at, message) };

    let mut notes = Vec::new();
    if let Some(&(first, _)) = script.renamed.first() {
        let names = list(script.renamed.iter().map(|(at, var)| format!("`{}` is `{var}`", symbol(*at))));
        notes.push(note(first, &format!("symbols that cannot be names are renamed: {names}")));
    }
    if let Some(&(first, _)) = script.foreign.first() {
        let symbols = list(script.foreign.iter().map(|(at, _)| format!("`{}`", symbol(*at))));
        notes.push(note(first, &format!("what no constraint can hold, and none uses, is left out: {symbols}")));
    }
    if let Some(&(first, _)) = script.choices.first() {
        let names = list(script.choices.iter().map(|(_, var)| format!("`{var}`")));
        let message =
            format!("the `ite`s are too large to write out, so each is an output that a guarantee defines: {names}");
        notes.push(note(first, &message));
    }
    if let Some(at) = script.other_question {
        let message = "the contract is what is asserted at the end of the script, so it lacks what this last check \
                       assumes, or what is popped or reset after it";
        notes.push(warning(at, message));
    }
    if let Some(at) = script.quotient.filter(|_| loses_behaviours) {
        let message = "a divisor here or further on may be zero. SMT-LIB leaves the result open, but the contract has \
                       x/0 = 0, div(n, 0) = 0 and mod(n, 0) = n; assert that the divisor is not zero";
        notes.push(warning(at, message));
    }
    if let Some(at) = script.quotient.filter(|_| !script.by_zero.is_empty()) {
        let names = list(script.by_zero.iter().map(|var| format!("`{var}`")));
        let message = format!(
            "the assertions can hold only where a divisor is zero. SMT-LIB leaves the result open, so the contract \
             has a variable for it: {names}"
        );
        notes.push(warning(at, &message));
    }
    notes
}
