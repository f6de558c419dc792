//! A diff as Markdown, for a comment on a pull request.

use super::text::HEADER;
use super::{Change, Diff, Impact};
use crate::formats::table::{markdown_code, markdown_table, markdown_text};

impl Diff {
    /// What it prints as, in Markdown. Names and constraints are escaped, so they show as they were written.
    pub fn to_markdown(&self) -> String {
        let mut blocks = vec![format!("## Pacti: {}", self.headline()), plain_sentence(&self.counts())];
        blocks.extend(self.caveats.iter().map(|caveat| format!("**Warning:** {}", with_code(caveat))));
        for change in &self.changes {
            blocks.extend(self.section(change));
        }
        blocks.join("\n\n") + "\n"
    }

    fn section(&self, change: &Change) -> Vec<String> {
        let verdict = match change.impact {
            Impact::Regression => "Regressed",
            Impact::Undecided => "Undecided",
            Impact::None => "Changed",
        };
        let mut blocks = vec![format!("### {verdict}: {}", markdown_text(&change.title()))];
        blocks.push(plain_sentence(&change.summary));
        let (rows, left_out) = self.rows(change, false);
        if !rows.is_empty() {
            let cells = |[change, part, obligation, before, after]: [String; 5]| {
                [
                    change,
                    markdown_text(&part),
                    markdown_code(&obligation),
                    markdown_text(&before),
                    markdown_text(&after),
                ]
            };
            blocks.push(markdown_table(&HEADER, rows.into_iter().map(cells)).trim_end().to_owned());
        }
        blocks.extend(left_out);
        let evidence = self.evidence(change, false);
        if !evidence.is_empty() {
            blocks.push(fenced(&evidence.join("\n")));
        }
        blocks
    }
}

/// `words`, which start with one of ours, as a paragraph.
fn plain_sentence(words: &str) -> String {
    let mut sentence = with_code(words) + ".";
    if let Some(first) = sentence.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    sentence
}

/// `message`, with what it has in backticks as code. A name may have a backtick of its own, so every piece is escaped.
fn with_code(message: &str) -> String {
    let piece = |(position, piece): (usize, &str)| {
        // Escaping trims, and a bar needs no backslash outside a table.
        let is_code = position % 2 == 1 && !piece.contains('|');
        let escaped = if is_code { markdown_code(piece) } else { markdown_text(piece) };
        let space = |has_one| if has_one { " " } else { "" };
        format!("{}{escaped}{}", space(piece.starts_with(' ')), space(piece.ends_with(' ')))
    };
    message.split('`').enumerate().map(piece).collect()
}

/// `text` as a block of code, whose fence is longer than any row of backticks in it.
fn fenced(text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat((longest + 1).max(3));
    format!("{fence}text\n{text}\n{fence}")
}
