//! Writing a design as TOML or JSON, through one tree so that the two cannot differ.

use std::fmt::Write;

use pacti_core::Rational;

use super::schema::FORMAT;
use super::tables;
use crate::definition::Body;
use crate::place::Text;
use crate::stage::check::check_name;
use crate::{Component, Design, Error, Part};

/// The column past which a list or table gets a line for each item.
const WIDTH: usize = 100;

/// A value to be written.
pub(super) enum Item {
    /// A number or a string, as it is written in both formats.
    Atom(String),
    List(Vec<Item>),
    Table(Vec<(String, Item)>),
}

impl Item {
    pub(super) fn string(text: &str) -> Self {
        Self::Atom(quoted(text))
    }

    /// Other programs read a bare number as a float, so only a short one is left bare.
    pub(super) fn value(text: &str) -> Self {
        let is_bare = |number: Rational| text.len() <= 15 && !text.contains('/') && number.to_string() == text;
        if text.parse().is_ok_and(is_bare) { Self::Atom(text.into()) } else { Self::string(text) }
    }

    pub(super) fn strings(texts: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self::List(texts.into_iter().map(|text| Self::string(text.as_ref())).collect())
    }

    pub(super) fn table<K: ToString>(entries: impl IntoIterator<Item = (K, Self)>) -> Self {
        Self::Table(entries.into_iter().map(|(key, item)| (key.to_string(), item)).collect())
    }

    /// A table of the entries that are present.
    fn sparse<const N: usize>(entries: [(&str, Option<Self>); N]) -> Self {
        Self::table(entries.into_iter().filter_map(|(key, item)| Some((key, item?))))
    }

    fn unless_empty(self) -> Option<Self> {
        (!self.children().is_empty()).then_some(self)
    }

    fn children(&self) -> Vec<(Option<&str>, &Self)> {
        match self {
            Self::Atom(_) => Vec::new(),
            Self::List(items) => items.iter().map(|item| (None, item)).collect(),
            Self::Table(entries) => entries.iter().map(|(key, item)| (Some(key.as_str()), item)).collect(),
        }
    }

    pub(super) fn to_json(&self) -> String {
        self.layout(Syntax::Json, Some(0)) + "\n"
    }

    /// This on one line if it fits or `indent` is none, and otherwise with a line for each child.
    fn layout(&self, syntax: Syntax, indent: Option<usize>) -> String {
        let (open, close) = match self {
            Self::Atom(text) => return text.clone(),
            Self::List(_) => ("[", "]"),
            Self::Table(_) => ("{", "}"),
        };
        let children = |indent| {
            let line = |(key, item): (Option<&str>, &Self)| {
                key.map_or_else(String::new, |key| syntax.label(key)) + &item.layout(syntax, indent)
            };
            self.children().into_iter().map(line).collect::<Vec<_>>()
        };
        // Before TOML 1.1, an inline table had to be on one line.
        let is_inline_table = syntax == Syntax::Toml && matches!(self, Self::Table(_));
        let flat = children(None).join(", ");
        let pad = if is_inline_table { " " } else { "" };
        match indent {
            Some(indent) if !is_inline_table && indent + flat.len() > WIDTH => {
                let margin = " ".repeat(indent);
                let lines = children(Some(indent + 2)).join(&format!(",\n{margin}  "));
                format!("{open}\n{margin}  {lines}\n{margin}{close}")
            }
            _ => format!("{open}{pad}{flat}{pad}{close}"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Syntax {
    Toml,
    Json,
}

impl Syntax {
    fn label(self, key: &str) -> String {
        match self {
            Self::Toml => toml_key(key) + " = ",
            Self::Json => quoted(key) + ": ",
        }
    }
}

fn toml_key(key: &str) -> String {
    let is_bare = !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    if is_bare { key.to_owned() } else { quoted(key) }
}

/// A string that TOML and JSON read alike.
fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            _ if c.is_control() => out += &format!("\\u{:04X}", u32::from(c)),
            _ => out.push(c),
        }
    }
    out + "\""
}

impl Design {
    /// The design as one TOML file, includes and all, that reads back exactly.
    ///
    /// It fails only for a variable whose name no constraint could spell.
    pub fn to_toml(&self) -> Result<String, Error> {
        let mut out = format!("format = {FORMAT}\n");
        for table in &self.tables {
            let header = format!("table.{}", toml_key(table.name.as_str()));
            write_section(&header, tables::written(table).children(), &mut out);
        }
        for entry in self.entries() {
            let header =
                format!("{}.{}", if entry.is_system() { "system" } else { "contract" }, toml_key(entry.name()));
            let table = body(&entry.body)?;
            // The parts get a section of their own, so that each has a line.
            let (parts, others): (Vec<_>, Vec<_>) =
                table.children().into_iter().partition(|(key, _)| *key == Some("parts"));
            write_section(&header, others, &mut out);
            for (_, parts) in parts {
                write_section(&format!("{header}.parts"), parts.children(), &mut out);
            }
        }
        Ok(out)
    }

    /// The design as one JSON file, as [`to_toml`](Self::to_toml) writes it but with the contracts first.
    pub fn to_json(&self) -> Result<String, Error> {
        let group = |systems: bool| {
            let entries = self.entries().iter().filter(|entry| entry.is_system() == systems);
            let entries = entries.map(|entry| Ok((entry.name(), body(&entry.body)?)));
            Ok::<_, Error>(Item::table(entries.collect::<Result<Vec<_>, Error>>()?).unless_empty())
        };
        let tables = Item::table(self.tables.iter().map(|table| (&table.name, tables::written(table)))).unless_empty();
        let format = Some(Item::Atom(FORMAT.to_owned()));
        Ok(Item::sparse([("format", format), ("table", tables), ("contract", group(false)?), ("system", group(true)?)])
            .to_json())
    }
}

fn write_section(header: &str, entries: Vec<(Option<&str>, &Item)>, out: &mut String) {
    let _ = writeln!(out, "\n[{header}]");
    for (key, item) in entries {
        let _ = writeln!(out, "{}{}", Syntax::Toml.label(key.unwrap_or_default()), item.layout(Syntax::Toml, Some(0)));
    }
}

fn texts(texts: &[Text]) -> Item {
    Item::strings(texts.iter().map(Text::as_str))
}

fn params(params: &[(Text, Text)]) -> Option<Item> {
    Item::table(params.iter().map(|(name, text)| (name, Item::value(text.as_str())))).unless_empty()
}

fn part(part: &Part) -> Item {
    let wires = Item::table(part.wires.iter().map(|(port, wire)| (port, Item::string(wire.as_str()))));
    match (Item::string(part.uses.as_str()), wires.unless_empty(), params(&part.params)) {
        (name, None, None) => name,
        (name, wires, params) => Item::sparse([("use", Some(name)), ("wires", wires), ("params", params)]),
    }
}

fn component(component: &Component) -> Result<Item, Error> {
    component.inputs.iter().chain(&component.outputs).try_for_each(check_name)?;
    let sorts = Item::table(component.sorts.iter().map(|(port, sort)| (port, Item::string(&sort.to_string()))));
    let define = Item::table(component.define.iter().map(|(name, text)| (name, Item::string(text.as_str()))));
    Ok(Item::sparse([
        ("inputs", Some(texts(&component.inputs))),
        ("outputs", Some(texts(&component.outputs))),
        ("delayed", texts(&component.delayed).unless_empty()),
        ("sorts", sorts.unless_empty()),
        ("params", params(&component.params)),
        ("define", define.unless_empty()),
        ("assume", Some(texts(&component.assume))),
        ("guarantee", Some(texts(&component.guarantee))),
    ]))
}

fn body(body: &Body) -> Result<Item, Error> {
    Ok(match body {
        Body::Component(written) => component(written)?,
        Body::Ready(contract) => component(&contract.to_component())?,
        Body::Timed(contract) => component(&Component::of_timed(contract))?,
        Body::Operation(operation) => Item::sparse([
            ("params", params(&operation.params)),
            (operation.operator.key(), Some(Item::List(operation.operands.iter().map(part).collect()))),
            ("additional_inputs", texts(&operation.additional_inputs).unless_empty()),
        ]),
        Body::System(system) => Item::sparse([
            ("params", params(&system.params)),
            ("outputs", system.outputs.as_deref().map(texts)),
            ("assume", texts(&system.assume).unless_empty()),
            ("refines", system.refines.as_ref().map(part)),
            ("parts", Some(Item::table(system.parts.iter().map(|(name, used)| (name, part(used)))))),
        ]),
    })
}
