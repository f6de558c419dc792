//! The shape that TOML and JSON share, with the span of every key and value, and numbers as text.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use crate::error::suggest;
use crate::limits::TABLE_DEPTH;
use crate::place::{File, Text};
use crate::{Error, ErrorKind};

/// A table with more keys than this gets an index.
const SCANNED_KEYS: usize = 16;

pub(super) struct Node<'a> {
    pub(super) span: Range<usize>,
    pub(super) value: Value<'a>,
}

impl<'a> Node<'a> {
    /// The value under `key`, if this is a table that has it.
    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        if let Value::Table(table) = &self.value { table.get(key) } else { None }
    }

    /// If this is a table, those of its keys that are not among `known`.
    pub(super) fn keys_outside(&self, known: &[&str]) -> impl Iterator<Item = &Key<'a>> {
        let entries = if let Value::Table(table) = &self.value { &table.entries[..] } else { &[] };
        entries.iter().map(|(key, _)| key).filter(move |key| !known.contains(&&*key.name))
    }
}

pub(super) enum Value<'a> {
    String(Cow<'a, str>),
    /// A number in decimal.
    Number(Cow<'a, str>),
    List(Vec<Node<'a>>),
    Table(Table<'a>),
    /// Something that no design has, by its description.
    Other(&'static str),
}

#[derive(Clone)]
pub(super) struct Key<'a> {
    pub(super) name: Cow<'a, str>,
    pub(super) span: Range<usize>,
}

/// How a table came to be, which in TOML decides what may add to it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Made {
    #[default]
    Inline,
    /// As `b` in `[a.b]`.
    ByHeader,
    /// As `a` in `[a.b]`.
    AboveHeader,
    /// As `a` in `a.b = 1`.
    ByDottedKey,
}

#[derive(Default)]
pub(super) struct Table<'a> {
    pub(super) entries: Vec<(Key<'a>, Node<'a>)>,
    pub(super) made: Made,
    #[expect(clippy::box_collection, reason = "few tables have an index, and a box keeps every node small")]
    index: Option<Box<HashMap<Cow<'a, str>, usize>>>,
}

impl<'a> Table<'a> {
    pub(super) fn new(made: Made) -> Self {
        Self { made, ..Self::default() }
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        match &self.index {
            Some(index) => index.get(name).copied(),
            None => self.entries.iter().position(|(key, _)| key.name == name),
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<&Node<'a>> {
        self.position(name).map(|position| &self.entries[position].1)
    }

    /// Adds a key that must be new, and returns its position.
    pub(super) fn insert(&mut self, key: Key<'a>, node: Node<'a>, source: Source) -> Result<usize, Error> {
        if let Some(first) = self.position(&key.name) {
            return Err(source.repeated(&key, &self.entries[first].0));
        }
        self.entries.push((key, node));
        if self.entries.len() > SCANNED_KEYS {
            let index = self.index.get_or_insert_default();
            for (position, (key, _)) in self.entries.iter().enumerate().skip(index.len()) {
                index.insert(key.name.clone(), position);
            }
        }
        Ok(self.entries.len() - 1)
    }
}

/// The file that a tree was read from, which turns its nodes into what is expected or into errors.
#[derive(Clone, Copy)]
pub(super) struct Source<'f>(pub(super) &'f Arc<File>);

impl Source<'_> {
    pub(super) fn error(self, span: &Range<usize>, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Invalid, message, Some(self.0.place(span.clone())))
    }

    pub(super) fn repeated(self, key: &Key, first: &Key) -> Error {
        self.error(&key.span, format!("the key `{}` is given twice", key.name))
            .with_note("it is first given here", Some(&self.0.place(first.span.clone())))
    }

    pub(super) fn too_deep(self, span: &Range<usize>) -> Error {
        let message = format!("tables and lists may be nested at most {TABLE_DEPTH} deep");
        Error::new(ErrorKind::Limit, message, Some(self.0.place(span.clone())))
    }

    /// A fault in the file's own syntax. The slips that people make most get their own words.
    pub(super) fn malformed(self, span: Range<usize>, message: String) -> Error {
        let place = self.0.place(span.clone());
        if let Some(number) = decimal_comma(&self.0.text, place.offset()) {
            let written = &self.0.text[number.clone()];
            return self
                .error(&number, format!("`{written}` has a decimal comma; write `{}`", written.replace(',', ".")));
        }
        let line = place.source_line();
        let hint = match self.0.text[place.offset()..].chars().next() {
            Some('“' | '”' | '„' | '‘' | '’') => "; write straight quotes (\") in place of curly ones",
            _ if line.trim_start().starts_with("```") => "; remove the Markdown fence around the design",
            _ if line.contains(['\u{A0}', '\u{202F}']) => "; this line has a no-break space, so retype its spaces",
            _ => "",
        };
        self.error(&span, message + hint)
    }

    pub(super) fn expected(self, wanted: &str, node: &Node) -> Error {
        let found = match node.value {
            Value::String(_) => "a string",
            Value::Number(_) => "a number",
            Value::List(_) => "a list",
            Value::Table(_) => "a table",
            Value::Other(description) => description,
        };
        self.error(&node.span, format!("expected {wanted}, found {found}"))
    }

    pub(super) fn text(self, value: &str, span: &Range<usize>) -> Text {
        Text::at(value, Some(self.0.place(span.clone())))
    }

    pub(super) fn key(self, key: &Key) -> Text {
        self.text(&key.name, &key.span)
    }

    pub(super) fn string(self, node: &Node, wanted: &str) -> Result<Text, Error> {
        match &node.value {
            Value::String(value) => Ok(self.text(value, &node.span)),
            _ => Err(self.expected(&format!("{wanted} in quotes"), node)),
        }
    }

    pub(super) fn list<'n, 'a>(self, node: &'n Node<'a>, wanted: &str) -> Result<&'n [Node<'a>], Error> {
        match &node.value {
            Value::List(items) => Ok(items),
            _ => Err(self.expected(&format!("a list of {wanted}s in [ ]"), node)),
        }
    }

    /// The strings of a list; none if there is no list.
    pub(super) fn strings(self, node: Option<&Node>, wanted: &str) -> Result<Vec<Text>, Error> {
        let items = node.map_or(Ok(&[][..]), |node| self.list(node, wanted))?;
        items.iter().map(|item| self.string(item, &format!("a {wanted}"))).collect()
    }

    /// The keys and values of a table; none if there is no table.
    pub(super) fn entries<'n, 'a>(
        self,
        node: Option<&'n Node<'a>>,
        wanted: &str,
    ) -> Result<&'n [(Key<'a>, Node<'a>)], Error> {
        match node {
            None => Ok(&[]),
            Some(Node { value: Value::Table(table), .. }) => Ok(&table.entries),
            Some(node) => Err(self.expected(&format!("a table of {wanted}"), node)),
        }
    }

    /// The table for `what`, which has no key but `keys`.
    pub(super) fn table<'n, 'a>(self, node: &'n Node<'a>, what: &str, keys: &[&str]) -> Result<&'n Table<'a>, Error> {
        match node.keys_outside(keys).next() {
            Some(key) => Err(self.unknown_key(key, what, keys)),
            None => self.any_table(node, what),
        }
    }

    /// The table for `what`, whatever its keys.
    pub(super) fn any_table<'n, 'a>(self, node: &'n Node<'a>, what: &str) -> Result<&'n Table<'a>, Error> {
        match &node.value {
            Value::Table(table) => Ok(table),
            _ => Err(self.expected(&format!("a table for {what}"), node)),
        }
    }

    /// The error for `key` in the table for `what`, which may have only `keys`.
    pub(super) fn unknown_key(self, key: &Key, what: &str, keys: &[&str]) -> Error {
        let meant = SYNONYMS.iter().find(|(other, ours)| *other == key.name && keys.contains(ours));
        let hint = suggest(meant.map_or(&key.name, |(_, ours)| ours), keys.iter().copied());
        self.error(&key.span, format!("{what} has no key `{}`{hint}", key.name))
    }

    pub(super) fn required<'n, 'a>(self, node: &'n Node<'a>, what: &str, key: &str) -> Result<&'n Node<'a>, Error> {
        node.get(key).ok_or_else(|| self.error(&node.span, format!("{what} needs the key `{key}`")))
    }
}

/// The number with a decimal comma, such as `0,5`, at which a parser has stopped at `offset`.
fn decimal_comma(text: &str, offset: usize) -> Option<Range<usize>> {
    let is_digit = |c: char| c.is_ascii_digit();
    // The parser stops at the comma, or takes the digits after it for a key and stops at or after those.
    let comma = match text[offset..].starts_with(',') {
        true => offset,
        false => text[..offset].trim_end_matches(' ').trim_end_matches(is_digit).strip_suffix(',')?.len(),
    };
    let start = text[..comma].trim_end_matches(is_digit).len();
    let end = text.len() - text[comma + 1..].trim_start_matches(is_digit).len();
    (start < comma && comma + 1 < end).then_some(start..end)
}

/// Keys that people bring from other formats, too far from ours in spelling to be suggested otherwise.
const SYNONYMS: [(&str, &str); 12] = [
    ("input_vars", "inputs"),
    ("output_vars", "outputs"),
    ("assumptions", "assume"),
    ("parameters", "params"),
    ("contract", "use"),
    ("ports", "wires"),
    ("spec", "refines"),
    ("name", "id"),
    ("text", "term"),
    ("constraint", "term"),
    ("reason", "rationale"),
    ("description", "rationale"),
];
