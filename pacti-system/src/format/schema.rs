//! The keys of a design file, from a tree to definitions.

use std::sync::Arc;

use pacti_core::Sort;

use super::tree::{Node, Source, Value};
use crate::definition::{Bindings, Body, Operator};
use crate::error::suggest;
use crate::place::Text;
use crate::{Component, Error, Operation, Part, Place, System};

/// The version of the format that this reads and writes.
pub(super) const FORMAT: &str = "1";

const SORTS: [(&str, Sort); 3] = [("real", Sort::Real), ("int", Sort::Int), ("bool", Sort::Bool)];
const CONTRACT_KEYS: [&str; 10] = [
    "inputs",
    "outputs",
    "assume",
    "guarantee",
    "params",
    "sorts",
    "merge",
    "conjoin",
    "quotient",
    "additional_inputs",
];

pub(super) type Definitions = Vec<(Text, Body)>;

/// The files that a design includes, and its definitions in the order written.
pub(super) fn read(root: &Node, source: Source) -> Result<(Vec<Text>, Definitions), Error> {
    // A later format may have keys that this one lacks, so the version is checked first.
    if let Ok(format) = source.required(root, "a design file", "format") {
        let Value::Number(version) = &format.value else { return Err(source.expected("the number 1", format)) };
        if version.strip_suffix(".0").unwrap_or(version) != FORMAT {
            let message = format!("this file is in format {version}, and this version of Pacti reads format {FORMAT}");
            return Err(source.error(&format.span, message));
        }
    }
    let table = source.table(root, "a design file", &["format", "include", "contract", "system"])?;
    let schema = Schema { source };
    let mut definitions = Vec::new();
    for (name, node) in source.entries(table.get("contract"), "contracts by name")? {
        definitions.push((source.key(name), schema.contract(node)?));
    }
    for (name, node) in source.entries(table.get("system"), "systems by name")? {
        definitions.push((source.key(name), Body::System(schema.system(node)?)));
    }
    definitions.sort_by_key(|(name, _)| name.place.as_ref().map(Place::offset));
    Ok((source.strings(table.get("include"), "file name")?, definitions))
}

pub(super) struct Schema<'f> {
    pub(super) source: Source<'f>,
}

impl Schema<'_> {
    fn contract(&self, node: &Node) -> Result<Body, Error> {
        let source = self.source;
        let table = source.table(node, "a contract", &CONTRACT_KEYS)?;
        let params = self.params(table.get("params"))?;
        let operation = Operator::ALL.into_iter().find_map(|operator| Some((operator, table.get(operator.key())?)));
        let Some((operator, operands)) = operation else {
            source.table(node, "a contract that is not a quotient", &CONTRACT_KEYS[..6])?;
            return Ok(Body::Component(Arc::new(Component {
                inputs: source.strings(table.get("inputs"), "name")?,
                outputs: source.strings(table.get("outputs"), "name")?,
                sorts: self.sorts(table.get("sorts"))?,
                params,
                assume: self.constraints(table.get("assume"))?,
                guarantee: self.constraints(table.get("guarantee"))?,
            })));
        };
        let keys = [operator.key(), "params", "additional_inputs"];
        let keys = if operator == Operator::Quotient { &keys[..] } else { &keys[..2] };
        source.table(node, &format!("a contract defined by `{}`", operator.key()), keys)?;
        let items = source.list(operands, "contract")?;
        if operator == Operator::Quotient && items.len() != 2 {
            return Err(source.error(&operands.span, "`quotient` takes two operands: the top level and the known part"));
        }
        Ok(Body::Operation(Operation {
            operator,
            operands: items.iter().map(|item| self.part(item)).collect::<Result<_, _>>()?,
            params,
            additional_inputs: source.strings(table.get("additional_inputs"), "name")?,
        }))
    }

    fn system(&self, node: &Node) -> Result<System, Error> {
        let source = self.source;
        let table = source.table(node, "a system", &["parts", "outputs", "params", "assume", "refines"])?;
        let parts = source.entries(table.get("parts"), "parts by name")?;
        Ok(System {
            params: self.params(table.get("params"))?,
            outputs: table.get("outputs").map(|outputs| source.strings(Some(outputs), "name")).transpose()?,
            assume: self.constraints(table.get("assume"))?,
            refines: table.get("refines").map(|specification| self.part(specification)).transpose()?,
            parts: parts
                .iter()
                .map(|(name, part)| Ok((source.key(name), self.part(part)?)))
                .collect::<Result<_, _>>()?,
        })
    }

    fn part(&self, node: &Node) -> Result<Part, Error> {
        let source = self.source;
        if !matches!(node.value, Value::Table(_)) {
            return Ok(Part::named(source.string(node, "a table with `use`, or the name of a contract")?));
        }
        let table = source.table(node, "a part", &["use", "wires", "params"])?;
        let wires = source.entries(table.get("wires"), "wires by port")?.iter();
        let wires = wires.map(|(port, wire)| Ok((source.key(port), source.string(wire, "the name of a wire")?)));
        Ok(Part {
            uses: source.string(source.required(node, "a part", "use")?, "the name of a contract")?,
            wires: wires.collect::<Result<_, _>>()?,
            params: self.params(table.get("params"))?,
        })
    }

    pub(super) fn constraints(&self, node: Option<&Node>) -> Result<Vec<Text>, Error> {
        self.source.strings(node, "constraint")
    }

    fn params(&self, node: Option<&Node>) -> Result<Bindings, Error> {
        let source = self.source;
        let params = source.entries(node, "parameters")?.iter().map(|(name, node)| match &node.value {
            Value::Number(value) | Value::String(value) => Ok((source.key(name), source.text(value, &node.span))),
            _ => Err(source.expected("a number, or an expression in quotes", node)),
        });
        params.collect()
    }

    pub(super) fn sorts(&self, node: Option<&Node>) -> Result<Vec<(Text, Sort)>, Error> {
        let sorts = self.source.entries(node, "sorts by variable")?.iter().map(|(port, node)| {
            let written = self.source.string(node, "a sort")?;
            let Some(&(_, sort)) = SORTS.iter().find(|(name, _)| *name == written.as_str()) else {
                let hint = suggest(written.as_str(), SORTS.map(|(name, _)| name));
                return Err(Error::invalid(&written, format!("no sort is named `{written}`{hint}")));
            };
            Ok((self.source.key(port), sort))
        });
        sorts.collect()
    }
}
