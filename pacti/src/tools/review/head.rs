//! The top of a page: what was found, and exactly which design it was found of.

use std::path::Path;

use pacti_system::{History, SourceFile};
use sha2::{Digest, Sha256};

use super::parts::assignments;
use super::standing::Standing;
use super::{CONTENT_STYLE, Page, ROWS, code, fields};
use crate::design::{Check, Design};
use crate::formats::markup::{Text, put};

/// With more files than this, their list starts folded.
const OPEN_FILES: usize = 6;

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The line that `sha256sum` prints for `file` when it is run in `folder`.
fn checksum_line(file: &SourceFile, folder: &Path) -> String {
    let name = file.path.strip_prefix(folder).unwrap_or(&file.path).to_string_lossy();
    let escaped = name.replace('\\', r"\\").replace('\n', r"\n").replace('\r', r"\r");
    // A backslash at the start says that the name has escapes.
    let mark = if escaped == name { "" } else { "\\" };
    format!("{mark}{}  {escaped}\n", sha256(&file.bytes))
}

/// The hash of each file, in a form that `sha256sum -c` reads in the folder of the first.
fn files(history: &History) -> Option<String> {
    let folder = history.files.first()?.path.parent().unwrap_or(Path::new(""));
    let lines: String = history.files.iter().map(|file| checksum_line(file, folder)).collect();
    let list = format!("<pre class='sums'>{}</pre>", Text(lines));
    Some(match history.files.len() {
        ..=OPEN_FILES => list,
        count => format!("<details><summary>{count} files</summary>{list}</details>"),
    })
}

/// For a design that its files do not describe, the hash of the one file that does.
fn in_memory(design: &Design) -> Option<String> {
    let history = design.definitions.history();
    if !history.is_edited {
        return None;
    }
    let how = if history.files.is_empty() { "was made in memory" } else { "differs from these files" };
    let Ok(saved) = design.definitions.to_toml() else { return Some(format!("The design {how}.")) };
    let sum = sha256(saved.as_bytes());
    Some(format!("The design {how}. Saved as one TOML file, it has the SHA-256<pre class='sums'>{sum}</pre>"))
}

/// How numbers were read, unless that was as usual.
fn reading(history: &History) -> Option<String> {
    match history.digits() {
        Some(digits) => Some(format!("Every number is rounded to {digits} significant digits.")),
        None => history.is_exact().then(|| "Python Pacti's floats are taken exactly.".to_owned()),
    }
}

/// `assignments` side by side. None if there are none.
fn settings(assignments: &[String], most: usize) -> Option<String> {
    let more = (assignments.len() > most).then(|| format!("<small>and {} more</small>", assignments.len() - most));
    let shown: Vec<String> = assignments.iter().take(most).map(code).chain(more).collect();
    (!shown.is_empty()).then(|| format!("<div class='settings'>{}</div>", shown.join(" ")))
}

/// All that a reader needs to make the page again.
fn record(design: &Design) -> String {
    let history = design.definitions.history();
    let overrides: Vec<String> = history.overrides.iter().map(|(name, value)| format!("{name}={value}")).collect();
    let all = [
        ("Checked by", Some(format!("Pacti {}", env!("CARGO_PKG_VERSION")))),
        ("Files, SHA-256", files(history)),
        ("In memory", in_memory(design)),
        ("Numbers", reading(history)),
        ("Overridden", Some(settings(&overrides, usize::MAX).unwrap_or_else(|| "<small>nothing</small>".to_owned()))),
        ("Parameters", settings(&assignments(design.definitions.constants()), ROWS)),
    ];
    fields(all.into_iter().filter_map(|(name, content)| Some((name, content?))))
}

/// What is said of `count` checks that have this standing. None if the others say it already.
fn tally(standing: Standing, count: usize) -> Option<String> {
    let [one, several] = match standing {
        Standing::Fails => ["check fails", "checks fail"],
        Standing::Undecided => ["check is undecided", "checks are undecided"],
        Standing::InDoubt => ["proof is in doubt", "proofs are in doubt"],
        Standing::Warned => ["check has a warning", "checks have warnings"],
        Standing::Meets => ["system meets its specification", "systems meet their specifications"],
        Standing::Composes => ["system has no specification", "systems have no specification"],
        Standing::Unmet | Standing::Unproved | Standing::Consistent => return None,
    };
    let said = if count == 1 { one } else { several };
    Some(format!("<span class='badge {}'>{count} {said}</span> ", standing.class()))
}

impl Page<'_> {
    pub(super) fn head(&mut self, title: &str, design: &Design, checks: &[&Check]) {
        let mut standings: Vec<Standing> = checks.iter().map(|check| self.context.own_standing(check)).collect();
        standings.sort_unstable();
        let mut tallies: String = standings.chunk_by(Standing::eq).filter_map(|run| tally(run[0], run.len())).collect();
        if !checks.iter().any(|check| check.is_system) {
            tallies.push_str("<span class='badge neutral'>no system is checked against a specification</span>");
        }
        put!(
            self.html,
            "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n\
             <meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <meta name='viewport' content='width=device-width, initial-scale=1'>\n\
             <title>{0}</title>\n<style>\n{CONTENT_STYLE}{1}</style>\n</head>\n<body>\n<main class='review'>\n\
             <header><p>Design review</p><h1>{0}</h1><div class='tallies'>{tallies}</div>{2}</header>\n",
            Text(title),
            include_str!("page.css"),
            record(design)
        );
    }
}
