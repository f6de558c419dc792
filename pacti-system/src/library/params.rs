//! The values of parameters.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::Arc;

use pacti_core::Rational;
use pacti_core::syntax::{self, Scope, names_in};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::check_name;
use crate::definition::bind;
use crate::error::suggest;
use crate::instance::Values;
use crate::place::Text;
use crate::{Design, Entry, Error, Part};

/// The value of a constant expression.
pub(crate) fn evaluate(expression: &Text, scope: &Scope) -> Result<Rational, Error> {
    syntax::evaluate(expression.as_str(), scope).map_err(|error| Error::syntax(expression, &error))
}

/// `scope`, with `values` as its parameters.
pub(crate) fn with_values<'a>(mut scope: Scope<'a>, values: &'a Values) -> Scope<'a> {
    for (name, value) in values {
        scope.define(name, value);
    }
    scope
}

/// All that one use of a definition sets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Setting {
    pub(super) own: Values,
    /// For a system, values for parameters of its parts, each under its path.
    inner: Values,
}

impl Setting {
    /// The part `name` of the system, with the values that were given for it in place of its own.
    pub(super) fn apply<'p>(&self, design: &Design, name: &str, part: &'p Part) -> Cow<'p, Part> {
        let mut part = Cow::Borrowed(part);
        for (path, value) in &self.inner {
            if let Some(param) = design.param_within(name, &part, path) {
                bind(&mut part.to_mut().params, param, Text::new(value.to_string()));
            }
        }
        part
    }
}

/// The parameters of `entry` at their defaults.
pub(crate) fn defaults(design: &Design, entry: &Entry) -> Result<Values, Error> {
    Ok(setting(design, entry, &Part::of(entry.name()), &Scope::default())?.own)
}

/// The parameters of `entry`: as `part` sets them in terms of `outer`, and otherwise at their defaults.
pub(super) fn setting(design: &Design, entry: &Entry, part: &Part, outer: &Scope) -> Result<Setting, Error> {
    let declared = entry.body.params();
    let mut given = FxHashMap::default();
    for (name, expression) in &part.params {
        given.insert(name.as_str(), evaluate(expression, outer)?);
    }
    // A default may use other parameters, so the scope borrows cells that are filled as it grows.
    let cells = vec![OnceCell::new(); declared.len()];
    let mut known = Scope::default();
    for position in evaluation_order(declared)? {
        let (name, default) = &declared[position];
        check_name(name)?;
        let value = given.remove(name.as_str()).map_or_else(|| evaluate(default, &known), Ok)?;
        known.define(name.as_str(), cells[position].get_or_init(|| value));
    }
    let mut inner = Values::new();
    for (name, _) in &part.params {
        let Some(value) = given.remove(name.as_str()) else { continue };
        if !design.has_param(entry, name.as_str()) {
            let hint = suggest(name.as_str(), design.params_near(entry, name.as_str()).iter().map(String::as_str));
            let error = Error::invalid(name, format!("`{}` has no parameter `{name}`{hint}", entry.name));
            return Err(error.with_note(format!("`{}` is defined here", entry.name), entry.place()));
        }
        inner.push((Arc::clone(&name.value), value));
    }
    let names = declared.iter().map(|(name, _)| Arc::clone(&name.value));
    Ok(Setting { own: names.zip(cells.into_iter().filter_map(OnceCell::into_inner)).collect(), inner })
}

/// The positions of `declared`, each after those that its default uses. The keys of a table have no order of their own.
fn evaluation_order(declared: &[(Text, Text)]) -> Result<Vec<usize>, Error> {
    let mut names = Vec::new();
    for (user, (_, default)) in declared.iter().enumerate() {
        names.extend(names_in(default.as_str()).map(|name| (user, name)));
    }
    if names.is_empty() {
        return Ok((0..declared.len()).collect());
    }
    let mut uses = DiGraph::<(), ()>::new();
    let nodes: FxHashMap<&str, NodeIndex> =
        declared.iter().map(|(name, _)| (name.as_str(), uses.add_node(()))).collect();
    uses.extend_with_edges(names.iter().filter_map(|&(user, name)| Some((NodeIndex::new(user), *nodes.get(name)?))));
    let order = kosaraju_scc(&uses).into_iter().map(|group| match group[..] {
        [node] if !uses.contains_edge(node, node) => Ok(node.index()),
        _ => {
            let (name, default) = &declared[group[0].index()];
            Err(Error::invalid(default, format!("the default of `{name}` depends on itself")))
        }
    });
    order.collect()
}
