//! A line of users' text with carets under a part of it. Every message that has carets gets them here.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::is_steering;

/// Two rows, to be printed one above the other after margins of the same width.
#[derive(Debug, Clone)]
pub struct Underlined {
    /// The text, with `…` where it was cut, and a space for each tab or other [steering](is_steering) character.
    pub line: String,
    /// Spaces, and then at least one caret.
    pub carets: String,
}

impl Underlined {
    /// Marks the bytes `span` of `text`, and shows at most `reach` characters on each side of their start.
    pub fn new(text: &str, span: Range<usize>, reach: usize) -> Self {
        let (before, rest) = text.split_at_checked(span.start).unwrap_or((text, ""));
        let shown_before = last_characters(before, reach);
        let shown_rest = first_characters(rest, reach);
        let (marked, after) = shown_rest.split_at_checked(span.len()).unwrap_or((shown_rest, ""));

        // A terminal gives a character two columns, one or none, so the carets are placed by width.
        let mut line = String::new();
        if shown_before.len() < before.len() {
            line.push('…');
        }
        line.extend(blanked(shown_before));
        let mut start = line.width();
        line.extend(blanked(marked));
        let end = line.width();
        line.extend(blanked(after));
        if shown_rest.len() < rest.len() {
            line.push('…');
        }

        // A combining mark has no column of its own: it is drawn on the character before it.
        if end <= start && !marked.is_empty() {
            start = start.saturating_sub(1);
        }
        let carets = " ".repeat(start) + &"^".repeat(end.saturating_sub(start).max(1));
        Self { line, carets }
    }
}

fn first_characters(text: &str, count: usize) -> &str {
    let end = text.char_indices().nth(count).map_or(text.len(), |(at, _)| at);
    &text[..end]
}

fn last_characters(text: &str, count: usize) -> &str {
    let start = text.char_indices().rev().take(count).last().map_or(text.len(), |(at, _)| at);
    &text[start..]
}

fn blanked(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|character| if is_steering(character) { ' ' } else { character })
}
