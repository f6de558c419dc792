//! Writing a design as TOML or JSON, through one tree so that the two cannot differ.

use std::fmt::Write;

use pacti_core::Rational;
use pacti_core::syntax::{has_index, list_items};
use rustc_hash::FxHashSet;

use super::schema::FORMAT;
use super::tables;
use crate::definition::{Bindings, Body};
use crate::faults::Faults;
use crate::place::Text;
use crate::ready::{timed_vars, units_needed};
use crate::stage::check::{check_name, with_units};
use crate::{Component, Design, Entry, Error, Part};

/// The column past which a list or table gets a line for each item.
const WIDTH: usize = 100;
/// How many lists of values are written inside each other. Deeper ones are written as strings.
const DEEPEST_LIST: usize = 4;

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
            '\n' => out += "\\n",
            _ if c.is_control() => out += &format!("\\u{:04X}", u32::from(c)),
            _ => out.push(c),
        }
    }
    out + "\""
}

impl Design {
    /// The design as one TOML file, includes and all, that reads back exactly.
    ///
    /// It fails only for a variable whose name no constraint could spell, or a unit that has two meanings.
    pub fn to_toml(&self) -> Result<String, Error> {
        let mut out = format!("format = {FORMAT}\n");
        for (header, table) in [("units", bindings(&self.units_to_write()?)), ("params", params(&self.params))] {
            table.iter().for_each(|table| write_section(header, table.children(), &mut out));
        }
        for table in &self.tables {
            let header = format!("table.{}", toml_key(table.name.as_str()));
            write_section(&header, tables::written(table).children(), &mut out);
        }
        for entry in self.entries() {
            let header =
                format!("{}.{}", if entry.is_system() { "system" } else { "contract" }, toml_key(entry.name()));
            let table = described(entry)?;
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
            let entries = entries.map(|entry| Ok((entry.name(), described(entry)?)));
            Ok::<_, Error>(Item::table(entries.collect::<Result<Vec<_>, Error>>()?).unless_empty())
        };
        let tables = Item::table(self.tables.iter().map(|table| (&table.name, tables::written(table)))).unless_empty();
        let format = Some(Item::Atom(FORMAT.to_owned()));
        let design = Item::sparse([
            ("format", format),
            ("units", bindings(&self.units_to_write()?)),
            ("params", params(&self.params)),
            ("table", tables),
            ("contract", group(false)?),
            ("system", group(true)?),
        ]);
        Ok(design.to_json())
    }

    /// Its own `[units]` and those that its ready-made contracts bring, each symbol once.
    fn units_to_write(&self) -> Result<Bindings, Error> {
        let vars = self.entries.iter().flat_map(|entry| match &entry.body {
            Body::Ready(contract) => contract.vars(),
            Body::Timed(contract) => timed_vars(contract).collect(),
            _ => Vec::new(),
        });
        let mut units = [self.units.clone(), units_needed(vars)].concat();
        let written = units.clone();
        let mut seen = FxHashSet::default();
        units.retain(|(symbol, _)| seen.insert(symbol.to_string()));
        if units.len() < written.len() {
            // To keep only the first is right only if the others mean the same.
            Faults::first_in(|faults| with_units(&written, faults))?;
        }
        Ok(units)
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

fn constraints(constraints: &[Text]) -> Item {
    let constraint = |text: &Text| {
        let term = Item::string(text.as_str());
        if !text.is_requirement() {
            return term;
        }
        let id = text.id().map(Item::string);
        Item::sparse([("id", id), ("term", Some(term)), ("rationale", text.rationale().map(Item::string))])
    };
    Item::List(constraints.iter().map(constraint).collect())
}

/// A table of names, each with a text; none if it is empty.
fn bindings(bindings: &[(Text, Text)]) -> Option<Item> {
    Item::table(bindings.iter().map(|(name, text)| (name, Item::string(text.as_str())))).unless_empty()
}

fn params(params: &[(Text, Text)]) -> Option<Item> {
    Item::table(params.iter().map(|(name, text)| (name, value(text.as_str(), 0)))).unless_empty()
}

/// A parameter's value that is inside `depth` lists.
fn value(text: &str, depth: usize) -> Item {
    if let Some(items) = list_items(text).filter(|_| depth < DEEPEST_LIST) {
        return Item::List(items.into_iter().map(|item| value(text[item].trim(), depth + 1)).collect());
    }
    Item::value(text)
}

fn part(part: &Part) -> Item {
    let repeat = part.repeat.as_ref().map(|range| Item::string(range.as_str()));
    match (Item::string(part.uses.as_str()), repeat, bindings(&part.wires), params(&part.params)) {
        (name, None, None, None) => name,
        (name, repeat, wires, params) => {
            Item::sparse([("use", Some(name)), ("for", repeat), ("wires", wires), ("params", params)])
        }
    }
}

fn component(component: &Component) -> Result<Item, Error> {
    let ports = component.inputs.iter().chain(&component.outputs);
    ports.filter(|port| !has_index(port.as_str())).try_for_each(check_name)?;
    let sorts = component.sorts.iter().map(|(port, sort)| (port, Item::string(&sort.to_string())));
    let sorts = Item::table(sorts.chain(component.modes.iter().map(|(port, names)| (port, Item::strings(names)))));
    Ok(Item::sparse([
        ("inputs", Some(texts(&component.inputs))),
        ("outputs", Some(texts(&component.outputs))),
        ("delayed", texts(&component.delayed).unless_empty()),
        ("sorts", sorts.unless_empty()),
        ("units", bindings(&component.units)),
        ("params", params(&component.params)),
        ("define", bindings(&component.define)),
        ("assume", Some(constraints(&component.assume))),
        ("guarantee", Some(constraints(&component.guarantee))),
    ]))
}

/// The table of `entry`, with its description first.
fn described(entry: &Entry) -> Result<Item, Error> {
    let mut table = body(&entry.body)?;
    if let (Item::Table(keys), Some(description)) = (&mut table, entry.description()) {
        keys.insert(0, ("description".to_owned(), Item::string(description)));
    }
    Ok(table)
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
            ("assume", constraints(&system.assume).unless_empty()),
            ("refines", system.refines.as_ref().map(part)),
            ("parts", Some(Item::table(system.parts.iter().map(|(name, used)| (name, part(used)))))),
        ]),
    })
}
