//! A saved answer of `--format json`, read as a design of one contract.

use std::sync::Arc;

use super::Contents;
use super::schema::Schema;
use super::tree::{Node, Source, Value};
use crate::definition::Body;
use crate::faults::Faults;
use crate::place::Text;
use crate::{Component, Error};

const CONTRACT: &str = "the contract of an answer";
/// The keys that mark the answers with no contract.
const OTHER_ANSWERS: [&str; 5] = ["error", "holds", "value", "bounds", "checks"];

/// A design may have a contract that is named `input_vars`, but that is a table and not a list.
fn contract<'n, 'a>(root: &'n Node<'a>) -> Option<&'n Node<'a>> {
    let is_list = |node: &Node| matches!(node.value, Value::List(_));
    root.get("contract").filter(|contract| contract.get("input_vars").is_some_and(is_list))
}

pub(super) fn is_answer(root: &Node) -> bool {
    let defines = ["contract", "system", "include"].iter().any(|key| root.get(key).is_some());
    contract(root).is_some() || (!defines && OTHER_ANSWERS.iter().any(|key| root.get(key).is_some()))
}

/// The answer's contract, named after the file. The answer's other keys are remarks on it, and are passed over.
pub(super) fn read(root: &Node, source: Source) -> Result<Contents, Error> {
    let Some(node) = contract(root) else {
        return Err(source.error(&root.span, "this is a saved answer that holds no contract, and not a design"));
    };
    let keys = [
        "name",
        "description",
        "input_vars",
        "output_vars",
        "assumptions",
        "guarantees",
        "requirements",
        "sorts",
        "units",
        "unit_definitions",
        "define",
        "delayed",
    ];
    let table = source.table(node, CONTRACT, &keys)?;
    let required = |key| source.required(node, CONTRACT, key).map(Some);
    let mut component = Component {
        inputs: source.strings(required("input_vars")?, "name")?,
        outputs: source.strings(required("output_vars")?, "name")?,
        delayed: source.strings(table.get("delayed"), "name")?,
        define: Faults::first_in(|faults| {
            Schema { source, faults }.expressions(table.get("define"), "expressions by name")
        })?,
        assume: source.strings(required("assumptions")?, "constraint")?,
        guarantee: source.strings(required("guarantees")?, "constraint")?,
        ..Faults::first_in(|faults| Schema { source, faults }.sorts_and_units(table))?
    };
    if let Some(requirements) = table.get("requirements") {
        source.list(requirements, "requirement")?.iter().try_for_each(|node| identify(&mut component, node, source))?;
    }
    let body = Body::Component(Arc::new(component));
    Faults::first_in(|faults| body.check_ids(faults))?;
    let units = Faults::first_in(|faults| {
        Schema { source, faults }.expressions(table.get("unit_definitions"), "quantities by the symbols of units")
    })?;
    let name = source.0.path.file_stem().unwrap_or_default().to_string_lossy();
    let description = table.get("description").map(|text| source.string(text, "a description")).transpose()?;
    let name = source.text(&name, &node.span).with_description(description.as_ref().map(Text::as_str));
    Ok(Contents { units, definitions: vec![(name, body)], ..Contents::default() })
}

/// Gives the id and the rationale of `requirement` to the first constraint that has its text and has neither yet.
fn identify(component: &mut Component, requirement: &Node, source: Source) -> Result<(), Error> {
    const WHAT: &str = "a requirement";
    let table = source.table(requirement, WHAT, &["role", "id", "term", "rationale"])?;
    let role = source.string(source.required(requirement, WHAT, "role")?, "a role")?;
    let term = source.string(source.required(requirement, WHAT, "term")?, "a constraint")?;
    let id = table.get("id").map(|id| source.string(id, "an id")).transpose()?;
    let rationale = table.get("rationale").map(|rationale| source.string(rationale, "a rationale")).transpose()?;
    let constraints = match role.as_str() {
        "assumption" => &mut component.assume,
        "guarantee" => &mut component.guarantee,
        _ => return Err(Error::invalid(&role, "a role is `assumption` or `guarantee`")),
    };
    let listed = constraints.iter_mut().find(|listed| listed.as_str() == term.as_str() && !listed.is_requirement());
    let listed =
        listed.ok_or_else(|| Error::invalid(&term, format!("`requirements` has `{term}`, which is no {role}")))?;
    *listed = listed.clone().stating(id.as_ref().map(Text::as_str), rationale.as_ref().map(Text::as_str));
    Ok(())
}
