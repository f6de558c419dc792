//! The keys of a design file, from a tree to definitions.
//!
//! A value that is at fault is reported and left out, so that the rest of the file is still read.

use std::sync::Arc;

use pacti_core::Sort;
use pacti_core::syntax::list_items;

use super::Contents;
use super::tree::{Key, Node, Source, Table, Value};
use crate::definition::{Bindings, Body, Operator};
use crate::error::suggest;
use crate::faults::Faults;
use crate::place::Text;
use crate::stage::audit::Gaps;
use crate::{Component, Error, Operation, Part, Place, System};

/// The version of the format that this reads and writes.
pub(super) const FORMAT: &str = "1";

const DESIGN: &str = "a design file";
const DESIGN_KEYS: [&str; 7] = ["format", "include", "contract", "system", "params", "units", "table"];
/// The keys of the top level that hold tables.
pub(super) const SECTIONS: &[&str] = DESIGN_KEYS.split_at(2).1;
/// The keys of a contract of any kind. Those of one that is written out come first.
const CONTRACT_KEYS: [&str; 14] = [
    "description",
    "inputs",
    "outputs",
    "assume",
    "guarantee",
    "params",
    "sorts",
    "units",
    "define",
    "delayed",
    "merge",
    "conjoin",
    "quotient",
    "additional_inputs",
];
const COMPONENT_KEYS: &[&str] = CONTRACT_KEYS.split_at(10).0;
const SYSTEM_KEYS: [&str; 6] = ["parts", "outputs", "params", "assume", "refines", "description"];
const CONSTRAINT_KEYS: [&str; 3] = ["id", "term", "rationale"];
const PART_KEYS: [&str; 4] = ["use", "wires", "params", "for"];
const SORTS: [(&str, Sort); 3] = [("real", Sort::Real), ("int", Sort::Int), ("bool", Sort::Bool)];

pub(super) type Definitions = Vec<(Text, Body)>;

/// Reads the nodes of one file.
pub(super) struct Schema<'f> {
    pub(super) source: Source<'f>,
    pub(super) faults: &'f mut Faults,
}

impl Schema<'_> {
    pub(super) fn design(&mut self, root: &Node, gaps: &mut Gaps) -> Contents {
        let faults_before = self.faults.count();
        let Some(table) = self.top_level(root) else {
            gaps.lacks_definitions = true;
            return Contents::default();
        };
        let contracts = self.entries(table.get("contract"), "contracts by name");
        let systems = self.entries(table.get("system"), "systems by name");
        let includes = self.strings(table.get("include"), "file name");
        let tables = self.tables(table.get("table"));
        // A fault at this level, such as `[contracts.amp]`, may hide any number of definitions.
        gaps.lacks_definitions |= self.faults.count() > faults_before;

        let faults_before = self.faults.count();
        let params = self.params(table.get("params"));
        let units = self.expressions(table.get("units"), "quantities by the symbols of units");
        gaps.lacks_globals |= self.faults.count() > faults_before;

        let mut definitions = Vec::with_capacity(contracts.len() + systems.len());
        for (key, node) in contracts {
            definitions.push(self.definition(key, node, gaps, Self::contract));
        }
        for (key, node) in systems {
            definitions.push(self.definition(key, node, gaps, Self::system));
        }
        definitions.sort_by_key(|(name, _)| name.place.as_ref().map(Place::offset));
        Contents { includes, params, units, tables, definitions }
    }

    /// The outermost table, unless the file is no design in this format.
    fn top_level<'n, 'a>(&mut self, root: &'n Node<'a>) -> Option<&'n Table<'a>> {
        // A later format may have keys that this one lacks, so the version is checked first.
        self.faults.take(check_version(root, self.source))?;
        if DESIGN_KEYS[1..].iter().any(|key| root.get(key).is_some()) {
            self.table(root, DESIGN, &DESIGN_KEYS)
        } else {
            // It is likely some other kind of file, and one error says so as well as an error for each key.
            self.faults.take(self.source.table(root, DESIGN, &DESIGN_KEYS))
        }
    }

    /// The definition that `read` gives. One with a fault is kept too, so that its uses are not errors of their own.
    fn definition(
        &mut self,
        key: &Key,
        node: &Node,
        gaps: &mut Gaps,
        read: fn(&mut Self, &Node) -> Option<Body>,
    ) -> (Text, Body) {
        let description = node.get("description").and_then(|text| self.string(text, "a description"));
        let name = self.source.key(key).with_description(description.as_ref().map(Text::as_str));
        let faults_before = self.faults.count();
        let body = read(self, node);
        if self.faults.count() > faults_before {
            gaps.broken.insert(Arc::clone(&name.value));
        }
        // An id that is at fault leaves the rest of the definition fit to be checked.
        body.iter().for_each(|body| body.check_ids(self.faults));
        (name, body.unwrap_or_else(|| Body::Component(Arc::default())))
    }

    fn contract(&mut self, node: &Node) -> Option<Body> {
        let table = self.table(node, "a contract", &CONTRACT_KEYS)?;
        let params = self.params(table.get("params"));
        if let Some(operator) = Operator::ALL.into_iter().find(|operator| table.get(operator.key()).is_some()) {
            return self.operation(node, operator, params).map(Body::Operation);
        }
        self.check_kind(node, "a contract that is not a quotient", COMPONENT_KEYS);
        Some(Body::Component(Arc::new(Component {
            inputs: self.strings(table.get("inputs"), "name"),
            outputs: self.strings(table.get("outputs"), "name"),
            params,
            delayed: self.strings(table.get("delayed"), "name"),
            define: self.expressions(table.get("define"), "expressions by name"),
            assume: self.constraints(table.get("assume")),
            guarantee: self.constraints(table.get("guarantee")),
            ..self.sorts_and_units(table)
        })))
    }

    fn operation(&mut self, node: &Node, operator: Operator, params: Bindings) -> Option<Operation> {
        let keys: &[&str] = match operator {
            Operator::Quotient => &[operator.key(), "params", "additional_inputs", "description"],
            Operator::Merge | Operator::Conjoin => &[operator.key(), "params", "description"],
        };
        self.check_kind(node, &format!("a contract defined by `{}`", operator.key()), keys);
        let list = node.get(operator.key())?;
        let operands = self.faults.take(self.source.list(list, "contract"))?;
        if operator == Operator::Quotient && operands.len() != 2 {
            let message = "`quotient` takes two operands: the top level and the known part";
            self.faults.report(self.source.error(&list.span, message));
        }
        Some(Operation {
            description: None,
            operator,
            operands: operands.iter().filter_map(|operand| self.part(operand)).collect(),
            params,
            additional_inputs: self.strings(node.get("additional_inputs"), "name"),
        })
    }

    /// Reports the first key that belongs to another kind of contract. To mix two kinds is one mistake.
    fn check_kind(&mut self, node: &Node, what: &str, keys: &[&str]) {
        // With a key misspelt, there is no telling which kind was meant.
        if node.keys_outside(&CONTRACT_KEYS).next().is_none() {
            self.faults.take(self.source.table(node, what, keys));
        }
    }

    fn system(&mut self, node: &Node) -> Option<Body> {
        let table = self.table(node, "a system", &SYSTEM_KEYS)?;
        let parts = self.entries(table.get("parts"), "parts by name");
        Some(Body::System(System {
            description: None,
            params: self.params(table.get("params")),
            outputs: table.get("outputs").map(|outputs| self.strings(Some(outputs), "name")),
            assume: self.constraints(table.get("assume")),
            refines: table.get("refines").and_then(|specification| self.part(specification)),
            parts: parts.iter().filter_map(|(name, part)| Some((self.source.key(name), self.part(part)?))).collect(),
        }))
    }

    /// The constraints of a list; none if there is no list.
    fn constraints(&mut self, node: Option<&Node>) -> Vec<Text> {
        let Some(node) = node else { return Vec::new() };
        let items = self.faults.take(self.source.list(node, "constraint")).unwrap_or_default();
        items.iter().filter_map(|item| self.constraint(item)).collect()
    }

    /// A string, or a table of the term with its id and its rationale.
    fn constraint(&mut self, node: &Node) -> Option<Text> {
        if !matches!(node.value, Value::Table(_)) {
            return self.string(node, "a constraint");
        }
        let table = self.table(node, "a constraint", &CONSTRAINT_KEYS)?;
        let id = table.get("id").and_then(|id| self.string(id, "an id"));
        let rationale = table.get("rationale").and_then(|rationale| self.string(rationale, "a rationale"));
        let term = self.required_string(node, "a constraint", "term", &CONSTRAINT_KEYS, "a constraint")?;
        Some(term.stating(id.as_ref().map(Text::as_str), rationale.as_ref().map(Text::as_str)))
    }

    /// The string, which is `wanted`, under `key` in the table for `what`. That may have only `keys`.
    fn required_string(&mut self, node: &Node, what: &str, key: &str, keys: &[&str], wanted: &str) -> Option<Text> {
        match self.source.required(node, what, key) {
            Ok(value) => self.string(value, wanted),
            // The unknown key, which has been reported, is likely this one misspelt.
            Err(_) if node.keys_outside(keys).next().is_some() => None,
            Err(error) => {
                self.faults.report(error);
                None
            }
        }
    }

    fn part(&mut self, node: &Node) -> Option<Part> {
        if !matches!(node.value, Value::Table(_)) {
            return self.string(node, "a table with `use`, or the name of a contract").map(Part::named);
        }
        let table = self.table(node, "a part", &PART_KEYS)?;
        let written_wires = self.entries(table.get("wires"), "wires by port");
        let uses = self.required_string(node, "a part", "use", &PART_KEYS, "the name of a contract");
        let mut wires = Vec::with_capacity(written_wires.len());
        for (port, wire) in written_wires {
            if let Some(wire) = self.string(wire, "the name of a wire") {
                wires.push((self.source.key(port), wire));
            }
        }
        let params = self.params(table.get("params"));
        let repeat =
            table.get("for").and_then(|range| self.string(range, "an index and its range, such as `k in 1..n`,"));
        Some(Part { uses: uses?, repeat, wires, params })
    }

    fn params(&mut self, node: Option<&Node>) -> Bindings {
        let source = self.source;
        let written = self.entries(node, "parameters");
        written.iter().filter_map(|(name, node)| Some((source.key(name), self.value(node)?))).collect()
    }

    /// A number, an expression, or a list of values, which is kept as the text `[a, b]`.
    fn value(&mut self, node: &Node) -> Option<Text> {
        let Value::List(nodes) = &node.value else { return self.expression(node) };
        let items: Vec<Option<Text>> = nodes.iter().map(|node| self.item(node)).collect();
        Some(Text::list(items.into_iter().collect::<Option<_>>()?, self.source.0.place(node.span.clone())))
    }

    /// One value of a list. It must not run into its neighbours, or fall apart, when the list is read as text.
    fn item(&mut self, node: &Node) -> Option<Text> {
        let item = self.value(node)?;
        if !matches!(node.value, Value::String(_)) {
            return Some(item);
        }
        let probe = format!("[{item}, 0]");
        match list_items(&probe).as_deref() {
            Some([own, _]) if !own.is_empty() && probe[own.clone()].trim() == item.as_str().trim() => Some(item),
            _ => {
                let hint = if item.as_str().contains(',') { "; write a decimal point, and not a comma" } else { "" };
                self.faults.report(Error::invalid(&item, format!("`{item}` is not one value{hint}")));
                None
            }
        }
    }

    fn expression(&mut self, node: &Node) -> Option<Text> {
        self.faults.take(match &node.value {
            Value::Number(value) | Value::String(value) => Ok(self.source.text(value, &node.span)),
            _ => Err(self.source.expected("a number, or an expression in quotes", node)),
        })
    }

    /// A table of names, each with a number or an expression.
    pub(super) fn expressions(&mut self, node: Option<&Node>, wanted: &str) -> Bindings {
        let source = self.source;
        let written = self.entries(node, wanted);
        written.iter().filter_map(|(name, node)| Some((source.key(name), self.expression(node)?))).collect()
    }

    /// A contract that has only the `sorts` and the `units` of `table`.
    pub(super) fn sorts_and_units(&mut self, table: &Table) -> Component {
        let mut component = Component::new();
        for (port, node) in self.entries(table.get("sorts"), "sorts by variable") {
            let port = self.source.key(port);
            if matches!(node.value, Value::List(_)) {
                let names = self.strings(Some(node), "name");
                component.modes.push((port, names.iter().map(Text::to_string).collect()));
            } else if let Some(sort) = self.sort(node) {
                component.sorts.push((port, sort));
            }
        }
        for (port, node) in self.entries(table.get("units"), "units by variable") {
            component.units.extend(self.string(node, "a unit").map(|unit| (self.source.key(port), unit)));
        }
        component
    }

    fn sort(&mut self, node: &Node) -> Option<Sort> {
        let written = self.string(node, "a sort")?;
        let found = SORTS.iter().find(|(name, _)| *name == written.as_str());
        self.faults.take(found.map(|&(_, sort)| sort).ok_or_else(|| {
            let hint = suggest(written.as_str(), SORTS.map(|(name, _)| name));
            Error::invalid(&written, format!("no sort is named `{written}`{hint}"))
        }))
    }

    /// The table for `what`, with each key that is not among `keys` reported.
    fn table<'n, 'a>(&mut self, node: &'n Node<'a>, what: &str, keys: &[&str]) -> Option<&'n Table<'a>> {
        for key in node.keys_outside(keys) {
            self.faults.report(self.source.unknown_key(key, what, keys));
        }
        self.faults.take(self.source.any_table(node, what))
    }

    fn entries<'n, 'a>(&mut self, node: Option<&'n Node<'a>>, wanted: &str) -> &'n [(Key<'a>, Node<'a>)] {
        self.faults.take(self.source.entries(node, wanted)).unwrap_or_default()
    }

    fn string(&mut self, node: &Node, wanted: &str) -> Option<Text> {
        self.faults.take(self.source.string(node, wanted))
    }

    /// The strings of a list, each of which is a `noun`; none if there is no list.
    fn strings(&mut self, node: Option<&Node>, noun: &str) -> Vec<Text> {
        let Some(node) = node else { return Vec::new() };
        let items = self.faults.take(self.source.list(node, noun)).unwrap_or_default();
        let wanted = format!("a {noun}");
        items.iter().filter_map(|item| self.string(item, &wanted)).collect()
    }
}

fn check_version(root: &Node, source: Source) -> Result<(), Error> {
    let Some(format) = root.get("format") else { return Ok(()) };
    let Value::Number(version) = &format.value else { return Err(source.expected("the number 1", format)) };
    if version.strip_suffix(".0").unwrap_or(version) == FORMAT {
        return Ok(());
    }
    let message = format!("this file is in format {version}, and this version of Pacti reads format {FORMAT}");
    Err(source.error(&format.span, message))
}
