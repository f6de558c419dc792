//! The values of parameters.

use std::cell::{LazyCell, OnceCell};
use std::sync::Arc;

use pacti_core::Rational;
use pacti_core::syntax::{self, Scope, names_in};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check_name;
use crate::error::suggest;
use crate::faults::Faults;
use crate::place::{Place, Text};
use crate::{Design, Entry, Error, Part};

/// The values of a definition's parameters, in the order declared.
pub(crate) type Values = Vec<(Arc<str>, Rational)>;

/// The value that a use gives to each name; none where its expression is at fault.
type Given<'p> = FxHashMap<&'p str, Option<Rational>>;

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

/// The parameters of `entry` at their defaults.
pub(crate) fn defaults(design: &Design, entry: &Entry) -> Result<Values, Error> {
    let part = Part::of(entry.name());
    Faults::first_in(|faults| Setting::new(design, entry, &Use::of(&part), &Scope::default(), faults).own)
}

/// A part, with the values that the users of its system give to its parameters by path.
pub(crate) struct Use<'p> {
    pub(crate) part: &'p Part,
    /// These stand in place of any expression that the part has for the same parameter.
    passed: Vec<(&'p str, &'p Rational)>,
}

impl<'p> Use<'p> {
    /// `part` as it is written.
    pub(crate) fn of(part: &'p Part) -> Self {
        Self { part, passed: Vec::new() }
    }

    /// The names and paths of the parameters that it sets.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &'p str> {
        let written = self.expressions().map(|(path, _)| path.as_str());
        written.chain(self.passed.iter().map(|&(path, _)| path))
    }

    /// Whether it leaves every parameter at its default.
    pub(crate) fn is_at_defaults(&self) -> bool {
        self.part.params.is_empty() && self.passed.is_empty()
    }

    /// The parameters that the part's own expressions set, each with its expression.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &'p (Text, Text)> {
        self.part.params.iter().filter(|(path, _)| self.passed.iter().all(|&(passed, _)| passed != path.as_str()))
    }

    /// Where the part sets its parameters.
    pub(crate) fn place(&self) -> Option<&'p Place> {
        let (first, _) = self.part.params.first()?;
        first.place.as_ref()
    }
}

/// All that one use of a definition sets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Setting {
    /// Its own parameters, less any that a fault leaves without a value.
    pub(crate) own: Values,
    /// For a system, values for parameters of its parts, each under its path.
    inner: Values,
}

impl Setting {
    /// The parameters of `entry`: as `used` sets them in terms of `outer`, and otherwise at their defaults.
    pub(crate) fn new(design: &Design, entry: &Entry, used: &Use, outer: &Scope, faults: &mut Faults) -> Self {
        let mut given = Given::default();
        for (name, expression) in used.expressions() {
            given.insert(name.as_str(), faults.take(evaluate(expression, outer)));
        }
        given.extend(used.passed.iter().map(|&(path, value)| (path, Some(value.clone()))));
        let own = own_values(entry.body.params(), &mut given, faults);

        // What is left over is no parameter of `entry` itself, so it must be a path to one of a part.
        let mut inner = Values::new();
        for (path, _) in used.expressions() {
            let Some(value) = given.remove(path.as_str()) else { continue };
            if design.has_param(entry, path.as_str()) {
                inner.extend(value.map(|value| (Arc::clone(&path.value), value)));
            } else {
                faults.report_missing(entry.name(), path.as_str(), || unknown_parameter(design, entry, path));
            }
        }
        // A path that was passed down has been seen to lead to a parameter.
        inner.extend(used.passed.iter().filter_map(|&(path, _)| Some((path.into(), given.remove(path)??))));
        Self { own, inner }
    }

    /// The part `name` of the system, with the values that were given for it in place of its own.
    pub(crate) fn apply<'p>(&'p self, design: &Design, name: &str, part: &'p Part) -> Use<'p> {
        let within = |(path, value): &'p (Arc<str>, Rational)| Some((design.param_within(name, part, path)?, value));
        Use { part, passed: self.inner.iter().filter_map(within).collect() }
    }
}

fn unknown_parameter(design: &Design, entry: &Entry, path: &Text) -> Error {
    let hint = suggest(path.as_str(), design.params_near(entry, path.as_str()).iter().map(String::as_str));
    Error::invalid(path, format!("`{}` has no parameter `{path}`{hint}", entry.name))
        .with_note(format!("`{}` is defined here", entry.name), entry.place())
}

/// The values of the parameters `declared`. Each is taken out of `given` if it is there, and else is its default.
fn own_values(declared: &[(Text, Text)], given: &mut Given, faults: &mut Faults) -> Values {
    // A default may use other parameters, so the scope borrows cells that are filled as it grows.
    let cells = vec![OnceCell::new(); declared.len()];
    let mut known = Scope::default();
    // This is needed only once there has been a fault.
    let declared_names = LazyCell::new(|| declared.iter().map(|(name, _)| name.as_str()).collect::<FxHashSet<_>>());
    for position in evaluation_order(declared, faults) {
        let (name, default) = &declared[position];
        faults.take(check_name(name));
        // All that a default uses has had its turn, so a parameter with no value yet was lost to a fault.
        let is_lost = |used: &str| known.get(used).is_none() && declared_names.contains(used);
        let value = match given.remove(name.as_str()) {
            Some(value) => value,
            None if faults.count() > 0 && names_in(default.as_str()).any(is_lost) => None,
            None => faults.take(evaluate(default, &known)),
        };
        if let Some(value) = value {
            known.define(name.as_str(), cells[position].get_or_init(|| value));
        }
    }
    let names = declared.iter().map(|(name, _)| Arc::clone(&name.value));
    names.zip(cells).filter_map(|(name, cell)| Some((name, cell.into_inner()?))).collect()
}

/// The positions of `declared`, each after those that its default uses, less those whose defaults form a circle.
/// The keys of a table have no order of their own.
fn evaluation_order(declared: &[(Text, Text)], faults: &mut Faults) -> Vec<usize> {
    let mut mentions = Vec::new();
    for (user, (_, default)) in declared.iter().enumerate() {
        mentions.extend(names_in(default.as_str()).map(|name| (user, name)));
    }
    if mentions.is_empty() {
        return (0..declared.len()).collect();
    }
    let mut uses = DiGraph::<(), ()>::new();
    let nodes: FxHashMap<&str, NodeIndex> =
        declared.iter().map(|(name, _)| (name.as_str(), uses.add_node(()))).collect();
    for (user, name) in mentions {
        if let Some(&used) = nodes.get(name) {
            uses.add_edge(NodeIndex::new(user), used, ());
        }
    }
    // The groups come with what is used before its users, and a group of several is a circle.
    let mut order = Vec::with_capacity(declared.len());
    for group in kosaraju_scc(&uses) {
        match group[..] {
            [node] if !uses.contains_edge(node, node) => order.push(node.index()),
            _ => {
                let (name, default) = &declared[group[0].index()];
                faults.report(Error::invalid(default, format!("the default of `{name}` depends on itself")));
            }
        }
    }
    order
}
