//! TOML text to a tree, built straight from the parser's events so that a large netlist is held once.

use std::borrow::Cow;
use std::mem::take;
use std::ops::Range;

use toml_parser::decoder::ScalarKind;
use toml_parser::parser::{Event, EventKind, RecursionGuard, ValidateWhitespace, parse_document};
use toml_parser::{Expected, ParseError, Raw};

use super::tree::{Key, Made, Node, Source, Table, Value};
use crate::Error;
use crate::limits::TABLE_DEPTH;

pub(super) fn parse(source: Source<'_>) -> Result<Node<'_>, Error> {
    let text = toml_parser::Source::new(&source.0.text);
    let root = Table::new(Made::ByHeader);
    let mut builder = Builder { source, root, header: Vec::new(), keys: Vec::new(), open: Vec::new() };
    // The first complaint of the builder, and the first of the parser.
    let mut fault = None;
    let mut malformed = None::<ParseError>;
    let mut receive = |event| {
        if fault.is_none() {
            fault = builder.receive(event).err();
        }
    };
    let mut validated = ValidateWhitespace::new(&mut receive, text);
    // The builder names the limit; this guard, a little beyond it, stops the parser's own recursion.
    let mut guarded = RecursionGuard::new(&mut validated, 2 * TABLE_DEPTH as u32);
    parse_document(&text.lex().into_vec(), &mut guarded, &mut malformed);
    let offset = |error: &Error| error.place().map(crate::Place::offset);
    // The parser recovers by making up events, so on a tie its own complaint is the real one.
    match malformed.map(|error| describe(&error, source)).into_iter().chain(fault).min_by_key(offset) {
        Some(error) => Err(error),
        None => Ok(Node { span: 0..0, value: Value::Table(builder.root) }),
    }
}

fn describe(error: &ParseError, source: Source) -> Error {
    let span = error.unexpected().or(error.context()).map_or(0..0, |span| span.start()..span.end());
    let at_fault = source.0.text.get(span.start..).unwrap_or_default();
    let ends_key = source.0.text.get(..span.start).is_some_and(|before| before.ends_with(char::is_alphanumeric));
    let needs_quotes = at_fault.starts_with(|c: char| c.is_alphabetic() && !c.is_ascii())
        || (ends_key && at_fault.starts_with(['\'', '[']));
    if needs_quotes && error.description().contains("key") {
        let message = "a key needs quotes, as in \"x'\" = …, unless it has only ASCII letters, digits, `_` and `-`";
        return source.error(&span, message);
    }
    let expected = error.expected().unwrap_or_default().iter().filter_map(|expected| match expected {
        Expected::Literal("\n") => Some("a new line".to_owned()),
        Expected::Literal(literal) => Some(format!("`{literal}`")),
        Expected::Description(description) => Some((*description).to_owned()),
        _ => None,
    });
    let expected = expected.collect::<Vec<_>>().join(" or ");
    let joint = if expected.is_empty() { "" } else { "; expected " };
    source.malformed(span, format!("this is not TOML: {}{joint}{expected}", error.description()))
}

struct Builder<'a> {
    source: Source<'a>,
    root: Table<'a>,
    /// The positions that lead from the root to the table of the last header.
    header: Vec<usize>,
    /// The parts of the dotted key that is being read.
    keys: Vec<Key<'a>>,
    /// The lists and inline tables that are not yet closed, each with the key that it will have.
    open: Vec<(Vec<Key<'a>>, Node<'a>)>,
}

impl<'a> Builder<'a> {
    fn receive(&mut self, event: Event) -> Result<(), Error> {
        let span = event.span().start()..event.span().end();
        match event.kind() {
            EventKind::SimpleKey => {
                self.check_depth(&span)?;
                let (name, ()) = self.decode(event, |raw, name, error| raw.decode_key(name, error))?;
                self.keys.push(Key { name, span });
            }
            EventKind::Scalar => {
                let value = self.scalar(event)?;
                self.add(Node { span, value })?;
            }
            EventKind::ArrayOpen | EventKind::InlineTableOpen => {
                self.check_depth(&span)?;
                let is_list = event.kind() == EventKind::ArrayOpen;
                let value = if is_list { Value::List(Vec::new()) } else { Value::Table(Table::default()) };
                self.open.push((take(&mut self.keys), Node { span, value }));
            }
            EventKind::ArrayClose | EventKind::InlineTableClose => {
                if let Some((keys, mut node)) = self.open.pop() {
                    node.span.end = span.end;
                    self.keys = keys;
                    self.add(node)?;
                }
            }
            EventKind::StdTableOpen => self.header.clear(),
            EventKind::StdTableClose => self.enter_header()?,
            EventKind::ArrayTableOpen => {
                let message = "a design has no lists of tables; name each table, as in `[contract.amp]`";
                return Err(self.source.error(&span, message));
            }
            _ => {}
        }
        Ok(())
    }

    fn check_depth(&self, span: &Range<usize>) -> Result<(), Error> {
        let open: usize = self.open.iter().map(|(keys, _)| keys.len().max(1)).sum();
        if self.header.len() + open + self.keys.len() < TABLE_DEPTH { Ok(()) } else { Err(self.source.too_deep(span)) }
    }

    /// The text of a key or a scalar with its quotes and escapes worked out by `decode`, and what that returns.
    fn decode<R>(
        &self,
        event: Event,
        decode: impl FnOnce(Raw<'a>, &mut Cow<'a, str>, &mut Option<ParseError>) -> R,
    ) -> Result<(Cow<'a, str>, R), Error> {
        let written = self.source.0.text.get(event.span().start()..event.span().end()).unwrap_or_default();
        let mut decoded = Cow::Borrowed("");
        let mut error = None;
        let result = decode(Raw::new_unchecked(written, event.encoding(), event.span()), &mut decoded, &mut error);
        error.map_or(Ok((decoded, result)), |error| Err(describe(&error, self.source)))
    }

    fn scalar(&self, event: Event) -> Result<Value<'a>, Error> {
        let (text, kind) = self.decode(event, |raw, text, error| raw.decode_scalar(text, error))?;
        Ok(match kind {
            ScalarKind::String => Value::String(text),
            ScalarKind::Boolean(_) => Value::Other("a Boolean"),
            ScalarKind::DateTime => Value::Other("a date"),
            // These are `inf` and `nan`.
            ScalarKind::Float if text.ends_with(['f', 'n']) => Value::Other("a number that is not finite"),
            ScalarKind::Integer(radix) if radix.value() != 10 => match u128::from_str_radix(&text, radix.value()) {
                Ok(number) => Value::Number(number.to_string().into()),
                Err(_) => Value::Other("an integer of over 128 bits that is not in decimal"),
            },
            ScalarKind::Float | ScalarKind::Integer(_) => Value::Number(text),
        })
    }

    /// Puts a finished value in the innermost open list, or under the key that came before it.
    fn add(&mut self, node: Node<'a>) -> Result<(), Error> {
        let mut table = match self.open.last_mut().map(|(_, open)| &mut open.value) {
            Some(Value::List(items)) => {
                items.push(node);
                return Ok(());
            }
            Some(Value::Table(table)) => table,
            _ => self.header.iter().fold(&mut self.root, |table, &position| child(table, position)),
        };
        let Some(last) = self.keys.pop() else { return Ok(()) };
        for key in self.keys.drain(..) {
            let position = enter(table, key, Made::ByDottedKey, self.source)?;
            table = child(table, position);
        }
        table.insert(last, node, self.source).map(drop)
    }

    fn enter_header(&mut self) -> Result<(), Error> {
        let depth = self.keys.len();
        let mut table = &mut self.root;
        for key in self.keys.drain(..) {
            let made = if self.header.len() + 1 == depth { Made::ByHeader } else { Made::AboveHeader };
            let position = enter(table, key, made, self.source)?;
            self.header.push(position);
            table = child(table, position);
        }
        Ok(())
    }
}

/// The position of the table under `key`, made now if it is new, unless TOML forbids adding to it in this way.
fn enter<'a>(table: &mut Table<'a>, key: Key<'a>, how: Made, source: Source) -> Result<usize, Error> {
    let Some(position) = table.position(&key.name) else {
        let node = Node { span: key.span.clone(), value: Value::Table(Table::new(how)) };
        return table.insert(key, node, source);
    };
    let (first, node) = &mut table.entries[position];
    let Value::Table(inner) = &mut node.value else { return Err(source.repeated(&key, first)) };
    match (inner.made, how) {
        (Made::AboveHeader, _) => inner.made = how,
        (Made::ByHeader | Made::ByDottedKey, Made::AboveHeader) | (Made::ByDottedKey, Made::ByDottedKey) => {}
        _ => return Err(source.repeated(&key, first)),
    }
    Ok(position)
}

fn child<'t, 'a>(table: &'t mut Table<'a>, position: usize) -> &'t mut Table<'a> {
    match &mut table.entries[position].1.value {
        Value::Table(inner) => inner,
        _ => unreachable!("`enter` returns only the positions of tables"),
    }
}
