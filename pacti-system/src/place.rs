//! Where in a file something was written.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use pacti_core::syntax::list_items;

use crate::Underlined;

/// How many characters an excerpt shows on each side of the start of its span.
const EXCERPT_REACH: usize = 100;

/// A file that has been read.
pub(crate) struct File {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl File {
    pub(crate) fn new(path: &Path, text: String) -> Arc<Self> {
        Arc::new(Self { path: path.to_owned(), text, line_starts: OnceLock::new() })
    }

    /// The place of these bytes, widened to whole characters.
    pub(crate) fn place(self: &Arc<Self>, span: Range<usize>) -> Place {
        let mut start = span.start.min(self.text.len());
        let mut end = span.end.clamp(start, self.text.len());
        while !self.text.is_char_boundary(start) {
            start -= 1;
        }
        while !self.text.is_char_boundary(end) {
            end += 1;
        }
        // The limit on a file's size keeps offsets within 32 bits.
        Place { file: Arc::clone(self), start: start as u32, end: end as u32 }
    }
}

impl fmt::Debug for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.path, f)
    }
}

/// A stretch of a design file. It prints as `path:line:column`.
#[derive(Clone)]
pub struct Place {
    file: Arc<File>,
    start: u32,
    end: u32,
}

impl Place {
    /// The file, as it was named when opened or included.
    pub fn file(&self) -> &Path {
        &self.file.path
    }

    /// The line on which it starts, counted from one.
    pub fn line(&self) -> usize {
        self.line_starts().partition_point(|&start| start <= self.offset())
    }

    /// The character of that line at which it starts, counted from one.
    pub fn column(&self) -> usize {
        self.source_line()[..self.span().start].chars().count() + 1
    }

    /// The text of that line, without its ending.
    pub fn source_line(&self) -> &str {
        let starts = self.line_starts();
        let line = self.line();
        let end = starts.get(line).map_or(self.file.text.len(), |next_start| next_start - 1);
        &self.file.text[starts[line - 1]..end]
    }

    /// The bytes of [`source_line`](Self::source_line) that it covers.
    pub fn span(&self) -> Range<usize> {
        let line_start = self.line_starts()[self.line() - 1];
        self.offset() - line_start..(self.end as usize - line_start).min(self.source_line().len())
    }

    /// The line and, under it, carets at the span. A long line is cut, and control characters are blanked.
    pub fn excerpt(&self) -> String {
        let Underlined { line, carets } = Underlined::new(self.source_line(), self.span(), EXCERPT_REACH);
        let number = self.line().to_string();
        let gutter = " ".repeat(number.len());
        format!("{number} | {line}\n{gutter} | {carets}")
    }

    pub(crate) fn is_in(&self, file: &Arc<File>) -> bool {
        Arc::ptr_eq(&self.file, file)
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.is_in(&other.file) && self.start == other.start && self.end == other.end
    }

    pub(crate) fn offset(&self) -> usize {
        self.start as usize
    }

    fn line_starts(&self) -> &[usize] {
        let text = &self.file.text;
        self.file
            .line_starts
            .get_or_init(|| std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect())
    }

    /// Where the bytes `span` of `value` stand, given that this place is a string with that value.
    pub(crate) fn within(&self, value: &str, span: Range<usize>) -> Self {
        let literal = &self.file.text[self.offset()..self.end as usize];
        match (offset_in_literal(literal, value, span.start), offset_in_literal(literal, value, span.end)) {
            (Some(start), Some(end)) => self.file.place(self.offset() + start..self.offset() + end),
            _ => self.clone(),
        }
    }
}

/// Where byte `offset` of `value` stands in the TOML or JSON string `literal`. None if the two differ before it.
fn offset_in_literal(literal: &str, value: &str, offset: usize) -> Option<usize> {
    let quote =
        ["\"\"\"\n", "'''\n", "\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| literal.starts_with(quote))?;
    let has_escapes = quote.starts_with('"');
    let mut rest = &literal[quote.len()..];
    let mut wanted = value.get(..offset)?.chars();
    // Each character of the value is passed in the literal, where it stands as itself or as an escape.
    loop {
        // In TOML, a backslash at the end of a line swallows the white space after it.
        while has_escapes && rest.starts_with('\\') && rest[1..].starts_with([' ', '\t', '\n']) {
            rest = rest[1..].trim_start_matches([' ', '\t', '\n']);
        }
        let Some(next) = wanted.next() else { return Some(literal.len() - rest.len()) };
        rest = match rest.strip_prefix('\\') {
            Some(escape) if has_escapes => rest.get(escape_length(escape.chars().next()?, next)..)?,
            _ => rest.strip_prefix(next)?,
        };
    }
}

/// The length in bytes of the escape that has `letter` after its backslash, and stands for `character`.
fn escape_length(letter: char, character: char) -> usize {
    match letter {
        // JSON spells a character beyond 16 bits as two such escapes.
        'u' => r"\u0000".len() * character.len_utf16(),
        'U' => r"\U00000000".len(),
        'x' => r"\x00".len(),
        _ => 2,
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", crate::OneLine(self.file().display()), self.line(), self.column())
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A name, a constraint or an expression, and where it was written if that was in a file.
#[derive(Debug, Clone)]
pub(crate) struct Text {
    pub(crate) value: Arc<str>,
    pub(crate) place: Option<Place>,
    /// What was written, if rounding has changed it.
    pub(crate) unrounded: Option<Arc<str>>,
    detail: Option<Arc<Detail>>,
}

/// What few texts have.
#[derive(Debug)]
enum Detail {
    /// It is a list of values, which a file gave as these items.
    Items(Vec<Text>),
    /// It is the name of a part that stands for the row of a table with this label.
    Row(Box<str>),
    /// It is a constraint that has an id, a rationale or both.
    Requirement { id: Option<Box<str>>, rationale: Option<Box<str>> },
    /// It is the name of a definition that has this description.
    Description(Box<str>),
}

impl Text {
    pub(crate) fn new(value: impl AsRef<str>) -> Self {
        Self::at(value.as_ref(), None)
    }

    pub(crate) fn at(value: &str, place: Option<Place>) -> Self {
        Self { value: value.into(), place, unrounded: None, detail: None }
    }

    /// The list `[a, b]` of `items`, each of which keeps its own place.
    pub(crate) fn list(items: Vec<Self>, place: Place) -> Self {
        let value = format!("[{}]", items.iter().map(Self::as_str).collect::<Vec<_>>().join(", "));
        Self { detail: Some(Arc::new(Detail::Items(items))), ..Self::at(&value, Some(place)) }
    }

    /// One of the names that this is the short form of.
    pub(crate) fn standing_for(&self, name: &str) -> Self {
        Self::at(name, self.place.clone())
    }

    pub(crate) fn with_row(self, label: Option<&str>) -> Self {
        Self { detail: label.map(|label| Arc::new(Detail::Row(label.into()))), ..self }
    }

    /// The label of the row of a table that the part of this name stands for.
    pub(crate) fn row(&self) -> Option<&str> {
        if let Detail::Row(label) = self.detail.as_deref()? { Some(label) } else { None }
    }

    /// This constraint with the id and the rationale of the requirement that it states.
    pub(crate) fn stating(self, id: Option<&str>, rationale: Option<&str>) -> Self {
        let detail = || Arc::new(Detail::Requirement { id: id.map(Box::from), rationale: rationale.map(Box::from) });
        Self { detail: (id.is_some() || rationale.is_some()).then(detail), ..self }
    }

    /// Whether it is a constraint with an id or a rationale.
    pub(crate) fn is_requirement(&self) -> bool {
        matches!(self.detail.as_deref(), Some(Detail::Requirement { .. }))
    }

    pub(crate) fn id(&self) -> Option<&str> {
        if let Detail::Requirement { id, .. } = self.detail.as_deref()? { id.as_deref() } else { None }
    }

    pub(crate) fn rationale(&self) -> Option<&str> {
        if let Detail::Requirement { rationale, .. } = self.detail.as_deref()? { rationale.as_deref() } else { None }
    }

    pub(crate) fn with_description(self, description: Option<&str>) -> Self {
        Self { detail: description.map(|description| Arc::new(Detail::Description(description.into()))), ..self }
    }

    /// The description of the definition of this name.
    pub(crate) fn description(&self) -> Option<&str> {
        if let Detail::Description(description) = self.detail.as_deref()? { Some(description) } else { None }
    }

    /// This name as a message gives it: in backticks, and with its row.
    pub(crate) fn quoted(&self) -> String {
        self.row().map_or_else(|| format!("`{self}`"), |label| format!("`{self}` ({label})"))
    }

    /// Where these bytes of it stand in its file.
    pub(crate) fn place_of(&self, span: Range<usize>) -> Option<Place> {
        self.place_in(self.as_str(), span)
    }

    /// Where the bytes `span` of `value` stand, which is this text before or after rounding.
    pub(crate) fn place_in(&self, value: &str, span: Range<usize>) -> Option<Place> {
        let place = self.place.as_ref()?;
        let Some(Detail::Items(items)) = self.detail.as_deref() else { return Some(place.within(value, span)) };
        let mut items = items.iter().zip(list_items(value).unwrap_or_default());
        match items.find(|(_, extent)| extent.start <= span.start && span.start <= extent.end) {
            Some((item, extent)) => {
                let inside = span.start - extent.start..span.end.min(extent.end) - extent.start;
                item.place_in(&value[extent], inside)
            }
            None => Some(place.clone()),
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.value
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.value)
    }
}

/// The bytes of `text` that are its slice `piece`.
pub(crate) fn span_in(text: &str, piece: &str) -> Range<usize> {
    let start = piece.as_ptr().addr() - text.as_ptr().addr();
    start..start + piece.len()
}
