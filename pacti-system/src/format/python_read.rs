//! Python Pacti's files, from a tree to definitions.

use std::ops::Range;
use std::sync::Arc;

use pacti_core::syntax::{Scope, parse_constraint};
use pacti_core::{Rational, Var};
use rustc_hash::FxHashMap;

use super::Reader;
use super::python_write::{COMPOUND, PLAIN, write_sum};
use super::schema::Definitions;
use super::tree::{Node, Source, Value};
use crate::definition::Body;
use crate::error::suggest;
use crate::place::Text;
use crate::{Component, Error, Note};

const MACHINE: &str = "PolyhedralIoContract_machine";
const ENTRY: &str = "an entry of a Python Pacti file";
const DATA: &str = "the `data` of an entry";
const ROW: &str = "a term of a `_machine` entry";

/// The digits that a float keeps after a little arithmetic. Beyond them, the two halves of an equation can disagree.
const MACHINE_DIGITS: u32 = 12;

pub(super) fn read(
    items: &[Node],
    source: Source,
    reader: Reader,
    notes: &mut Vec<Note>,
) -> Result<Definitions, Error> {
    let mut entries = Entries { source, reader, rounded: Vec::new() };
    let (mut definitions, mut uses) = (Vec::new(), FxHashMap::default());
    for item in items {
        source.table(item, ENTRY, &["name", "type", "data"])?;
        let mut name = source.string(source.required(item, ENTRY, "name")?, "a name")?;
        let count: &mut usize = uses.entry(Arc::clone(&name.value)).or_default();
        *count += 1;
        if *count > 1 {
            let message = format!("an earlier entry is also named `{name}`, so this one is read as `{name}#{count}`");
            notes.push(Note::new(message, name.place.clone()));
            name.value = format!("{name}#{count}").into();
        }
        definitions.push((name, Body::Component(Arc::new(entries.component(item)?))));
    }
    if let Some((span, short)) = entries.rounded.first() {
        let others = match entries.rounded.len() - 1 {
            0 => String::new(),
            1 => ", and 1 other number changed".to_owned(),
            more => format!(", and {more} other numbers changed"),
        };
        let written = &source.0.text[span.clone()];
        let message = format!(
            "`_machine` entries are read to {MACHINE_DIGITS} significant digits: {written} became {short}{others}"
        );
        notes.push(Note::new(message, Some(source.0.place(span.clone()))));
    }
    Ok(definitions)
}

struct Entries<'f> {
    source: Source<'f>,
    reader: Reader,
    /// The numbers that were changed without the user's asking, and what they became.
    rounded: Vec<(Range<usize>, Rational)>,
}

impl Entries<'_> {
    fn component(&mut self, item: &Node) -> Result<Component, Error> {
        let source = self.source;
        let kind = source.string(source.required(item, ENTRY, "type")?, "a type")?;
        let data = source.required(item, ENTRY, "data")?;
        source.table(data, DATA, &["input_vars", "output_vars", "assumptions", "guarantees"])?;
        let names = |key| source.strings(Some(source.required(data, DATA, key)?), "name");
        let (inputs, outputs) = (names("input_vars")?, names("output_vars")?);
        let ports: Vec<Var> = inputs.iter().chain(&outputs).map(|name| Var::new(name.as_str())).collect();
        let scope = Scope::new(&ports);
        let mut constraints = |key| {
            let list = source.required(data, DATA, key)?;
            match kind.as_str() {
                PLAIN => self.strings(list),
                MACHINE => source.list(list, "term")?.iter().map(|row| self.row(row, &scope, &ports)).collect(),
                // This is how Python Pacti saves the merge of guarantees that exclude each other.
                COMPOUND if key == "guarantees" && source.list(list, "case")?.is_empty() => {
                    Ok(vec![source.text("false", &list.span)])
                }
                COMPOUND => self.cases(list, &scope),
                other => {
                    let hint = suggest(other, [PLAIN, MACHINE, COMPOUND]);
                    Err(Error::invalid(&kind, format!("no type of entry is named `{other}`{hint}")))
                }
            }
        };
        let (assume, guarantee) = (constraints("assumptions")?, constraints("guarantees")?);
        Ok(Component { inputs, outputs, assume, guarantee, ..Component::new() })
    }

    fn strings(&self, list: &Node) -> Result<Vec<Text>, Error> {
        self.source.strings(Some(list), "constraint")
    }

    /// The constraints that mean a union of cases. Assumptions with no case are `true`, as Python Pacti prints them.
    fn cases(&self, list: &Node, scope: &Scope) -> Result<Vec<Text>, Error> {
        let cases = self.source.list(list, "case")?.iter().map(|case| self.strings(case));
        let mut cases = cases.collect::<Result<Vec<_>, _>>()?;
        if cases.len() <= 1 {
            return Ok(cases.pop().unwrap_or_default());
        }
        let mut alternatives = Vec::new();
        for case in &cases {
            // The joined text is in no file, so an error in it could not be pointed at later.
            for text in case {
                parse_constraint(text.as_str(), scope).map_err(|error| Error::syntax(text, &error))?;
            }
            let all: Vec<String> = case.iter().map(|text| format!("({text})")).collect();
            alternatives.push(if all.is_empty() { "true".to_owned() } else { all.join(" and ") });
        }
        Ok(vec![self.source.text(&alternatives.join(" or "), &list.span)])
    }

    /// The constraint that a table of coefficients and a constant means.
    fn row(&mut self, row: &Node, scope: &Scope, ports: &[Var]) -> Result<Text, Error> {
        let source = self.source;
        source.table(row, ROW, &["coefficients", "constant"])?;
        let constant = self.number(source.required(row, ROW, "constant")?)?;
        let mut sum = Vec::new();
        for (key, coefficient) in source.entries(Some(source.required(row, ROW, "coefficients")?), "coefficients")? {
            if scope.get(&key.name).is_none() {
                let hint = suggest(&key.name, ports.iter().map(Var::name));
                return Err(source.error(&key.span, format!("`{}` is neither an input nor an output{hint}", key.name)));
            }
            sum.push((&*key.name, self.number(coefficient)?));
        }
        let sum = write_sum(sum.iter().map(|(name, coefficient)| (*name, coefficient)));
        Ok(source.text(&format!("{sum} <= {constant}"), &row.span))
    }

    fn number(&mut self, node: &Node) -> Result<Rational, Error> {
        let (Value::Number(written) | Value::String(written)) = &node.value else {
            return Err(self.source.expected("a number", node));
        };
        let number = written.parse::<Rational>().map_err(|error| self.source.error(&node.span, error.to_string()))?;
        Ok(match self.reader.digits {
            Some(digits) => number.round_nearest(digits),
            None if self.reader.exact => number,
            None => {
                let short = number.round_nearest(MACHINE_DIGITS);
                if short != number {
                    self.rounded.push((node.span.clone(), short.clone()));
                }
                short
            }
        })
    }
}
