//! The values of parameters.

use std::cell::{LazyCell, OnceCell};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use pacti_core::syntax::{Constant, Scope, Shared, SyntaxErrorKind, evaluate_constant, names_in, stem};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check_name;
use super::globals::with_units;
use crate::error::suggest;
use crate::faults::Faults;
use crate::place::{Place, Text};
use crate::stage::expand::{Member, split_index};
use crate::{Design, Entry, Error, Part};

/// Names or paths, each with its value.
type Constants = Vec<(Arc<str>, Constant)>;

/// The value that a use gives to each name; none where its expression is at fault.
type Given<'p> = FxHashMap<&'p str, Option<Constant>>;

/// The values of a definition's parameters in the order declared, and behind them those of its design.
#[derive(Clone, Default)]
pub(crate) struct Values {
    own: Constants,
    shared: Arc<Shared>,
}

impl Values {
    /// Those of a definition of `design` that has no parameters.
    pub(crate) fn of_design(design: &Design) -> Self {
        Self { own: Vec::new(), shared: Arc::clone(&design.globals().shared) }
    }

    /// Those for the text of a ready-made contract, which knows the `units` that it brings and nothing of the design.
    pub(crate) fn of_units(units: &[(Text, Text)]) -> Result<Self, Error> {
        Ok(Self { own: Vec::new(), shared: Arc::new(Faults::first_in(|faults| with_units(units, faults))?) })
    }

    pub(crate) fn shared(&self) -> &Shared {
        &self.shared
    }

    /// Adds one to the definition's own.
    pub(crate) fn push(&mut self, name: &Text, value: Constant) {
        self.own.push((Arc::clone(&name.value), value));
    }

    /// The definition's own.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &Constant)> {
        self.own.iter().map(|(name, value)| (&**name, value))
    }

    /// `scope`, with these as its parameters.
    pub(crate) fn added_to<'a>(&'a self, scope: Scope<'a>) -> Scope<'a> {
        let mut scope = scope.within(&self.shared);
        for (name, value) in &self.own {
            scope.define_constant(name, value);
        }
        scope
    }

    /// A scope with these and no variables.
    pub(crate) fn scope(&self) -> Scope<'_> {
        self.added_to(Scope::default())
    }
}

// Values are compared only within one design, where all have the same behind them.
impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        self.own == other.own
    }
}

impl Eq for Values {}

impl Hash for Values {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.own.hash(state);
    }
}

/// The value of a constant expression.
pub(crate) fn evaluate(expression: &Text, scope: &Scope) -> Result<Constant, Error> {
    evaluate_constant(expression.as_str(), scope).map_err(|error| Error::syntax(expression, &error))
}

/// A part, with the values that it gives and that the users of its system give to it by path.
pub(crate) struct Use<'p> {
    pub(crate) part: &'p Part,
    /// The paths that the part's own expressions set, each with its key and its expression as they are written.
    expressions: Vec<(&'p str, &'p (Text, Text))>,
    /// These stand in place of any expression that the part has for the same parameter.
    passed: Vec<(&'p str, &'p Constant)>,
}

impl<'p> Use<'p> {
    /// `part` as it is written.
    pub(crate) fn of(part: &'p Part) -> Self {
        Self::new(part, &[], None)
    }

    /// `part` with the values that are `passed` to it. If it is repeated, this is the one with that `index`.
    pub(crate) fn new(part: &'p Part, passed: &[(&'p str, &'p Constant)], index: Option<i64>) -> Self {
        let passed = for_index(passed.iter().copied(), index);
        let mut expressions = for_index(part.params.iter().map(|written| (written.0.as_str(), written)), index);
        expressions.retain(|(path, _)| passed.iter().all(|(passed, _)| passed != path));
        Self { part, expressions, passed }
    }

    /// The names and paths of the parameters that it sets.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &'p str> {
        self.expressions.iter().map(|&(path, _)| path).chain(self.passed.iter().map(|&(path, _)| path))
    }

    /// Whether it leaves every parameter at its default.
    pub(crate) fn is_at_defaults(&self) -> bool {
        self.expressions.is_empty() && self.passed.is_empty()
    }

    /// Those of the part's own expressions that count.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &'p Text> {
        self.expressions.iter().map(|(_, (_, expression))| expression)
    }

    /// Where the part sets its parameters.
    pub(crate) fn place(&self) -> Option<&'p Place> {
        let (first, _) = self.part.params.first()?;
        first.place.as_ref()
    }
}

/// Those of `paths` that are for the repeated part with this `index`. `[3].gain` is `gain` there, in place of any other.
fn for_index<'p, V>(paths: impl Iterator<Item = (&'p str, V)>, index: Option<i64>) -> Vec<(&'p str, V)> {
    if index.is_none() {
        return paths.collect();
    }
    let mut for_all = Vec::new();
    let mut for_this = Vec::new();
    for (path, value) in paths {
        match split_index(path) {
            (None, _) => for_all.push((path, value)),
            (named, rest) if named == index => for_this.push((rest, value)),
            _ => {}
        }
    }
    for_all.retain(|(path, _)| for_this.iter().all(|(own, _)| own != path));
    for_all.append(&mut for_this);
    for_all
}

/// All that one use of a definition sets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Setting {
    /// Its own parameters, less any that a fault leaves without a value.
    pub(crate) own: Values,
    /// For a system, values for parameters of its parts, each under its path.
    inner: Constants,
}

impl Setting {
    /// The parameters of `entry`: as `used` sets them in terms of `outer`, and otherwise at their defaults.
    pub(crate) fn new(design: &Design, entry: &Entry, used: &Use, outer: &Scope, faults: &mut Faults) -> Self {
        let mut given = Given::default();
        for (path, (_, expression)) in &used.expressions {
            given.insert(path, faults.take(evaluate(expression, outer)));
        }
        given.extend(used.passed.iter().map(|&(path, value)| (path, Some(value.clone()))));
        let own = own_values(design, entry.body.params(), &mut given, faults);

        // What is left over is no parameter of `entry` itself, so it must be a path to one of a part.
        let mut inner = Constants::new();
        for path in used.paths() {
            let Some(value) = given.remove(path) else { continue };
            let is_lost = |(name, _): &(Text, Text)| {
                [path, stem(path)].contains(&name.as_str()) && own.iter().all(|(known, _)| known != name.as_str())
            };
            if faults.count() > 0 && entry.body.params().iter().any(is_lost) {
                continue;
            }
            if design.has_inner_param(entry, path) {
                inner.extend(value.map(|value| (path.into(), value)));
            } else {
                faults.report_missing(entry.name(), path, || unknown_parameter(design, entry, used, path));
            }
        }
        Self { own, inner }
    }

    /// The parameters of `entry` at their defaults.
    pub(crate) fn at_defaults(design: &Design, entry: &Entry, faults: &mut Faults) -> Self {
        Self::new(design, entry, &Use::of(&Part::of(entry.name())), &Scope::default(), faults)
    }

    /// As much of what `member` sets as decides the ports and the parts of `entry`. Faults are left to be found later.
    pub(crate) fn for_shape(design: &Design, entry: &Entry, member: &Member) -> Self {
        match design.has_varying_shape(entry) {
            true => Self::new(design, entry, &member.used, &member.scope, &mut Faults::ignored()),
            false => Self { own: Values::of_design(design), inner: Vec::new() },
        }
    }

    /// The values that were given for the part `name` of the system, each under its path there.
    pub(crate) fn passed_to(&self, design: &Design, name: &str, part: &Part) -> Vec<(&str, &Constant)> {
        self.inner.iter().filter_map(|(path, value)| Some((design.param_within(name, part, path)?, value))).collect()
    }
}

fn unknown_parameter(design: &Design, entry: &Entry, used: &Use, path: &str) -> Error {
    let key = used.expressions.iter().find(|(own, _)| *own == path).map_or(&used.part.uses, |(_, (key, _))| key);
    let list = stem(path);
    let hint = match entry.body.params().iter().any(|(name, _)| name.as_str() == list) {
        true => format!("; `{list}` has no such item"),
        false => suggest(path, design.params_near(entry, path).iter().map(String::as_str)),
    };
    Error::invalid(key, format!("`{}` has no parameter `{path}`{hint}", entry.name))
        .with_note(format!("`{}` is defined here", entry.name), entry.place())
}

/// The values of the parameters `declared`. Each is taken out of `given` if it is there, and else is its default.
fn own_values(design: &Design, declared: &[(Text, Text)], given: &mut Given, faults: &mut Faults) -> Values {
    let shared = &design.globals().shared;
    // A default may use other parameters, so the scope borrows cells that are filled as it grows.
    let cells = vec![OnceCell::new(); declared.len()];
    let mut known = Scope::default().within(shared);
    // This is needed only once there has been a fault.
    let positions = LazyCell::new(|| declared.iter().map(|(name, _)| name.as_str()).zip(0..).collect());
    for position in evaluation_order(declared, |text| names_in(text).collect(), faults) {
        let (name, default) = &declared[position];
        faults.take(check_name(name));
        // All that a default uses has had its turn, so another parameter with no value yet was lost to a fault.
        let is_lost = |used: &str| {
            let used = find_parameter::<usize>(&positions, used);
            used.is_some_and(|used| used != position && cells[used].get().is_none())
        };
        let value = match given.remove(name.as_str()) {
            Some(value) => value,
            None if faults.count() > 0 && names_in(default.as_str()).any(is_lost) => None,
            None => faults.take(evaluate(default, &known).map_err(|error| blame_circle(name, default, error))),
        };
        if let Some(mut value) = value {
            set_items(name.as_str(), &mut value, given);
            known.define_constant(name.as_str(), cells[position].get_or_init(|| value));
        }
    }
    let names = declared.iter().map(|(name, _)| Arc::clone(&name.value));
    let own = names.zip(cells).filter_map(|(name, cell)| Some((name, cell.into_inner()?))).collect();
    Values { own, shared: Arc::clone(shared) }
}

/// Takes from `given` the values for single items of `list`, which is called `name`, and puts them in.
fn set_items(name: &str, list: &mut Constant, given: &mut Given) {
    let Constant::List(items) = list else { return };
    if !given.keys().any(|path| stem(path) == stem(name)) {
        return;
    }
    for (item, index) in Arc::make_mut(items).iter_mut().zip(1..) {
        let item_name = format!("{name}[{index}]");
        if let Some(Some(value)) = given.remove(item_name.as_str()) {
            *item = value;
        }
        set_items(&item_name, item, given);
    }
}

/// What `declared` has for the parameter that a mention of `name` reads: that of this name, or else its list.
fn find_parameter<V: Copy>(declared: &FxHashMap<&str, V>, name: &str) -> Option<V> {
    declared.get(name).or_else(|| declared.get(stem(name))).copied()
}

/// Whether `text` mentions one of `names`, or an item of one.
pub(crate) fn mentions_any(text: &Text, names: &FxHashSet<&str>) -> bool {
    !names.is_empty() && names_in(text.as_str()).any(|name| names.contains(name) || names.contains(stem(name)))
}

/// `error`, of the `default` of `name`, in better words if it is there that `name` is unknown.
pub(super) fn blame_circle(name: &Text, default: &Text, error: Error) -> Error {
    let is_circle = error.syntax_kind() == Some(SyntaxErrorKind::Undeclared)
        && names_in(default.as_str()).any(|used| used == name.as_str())
        && error.message().contains(&format!("`{name}` is not"));
    if is_circle { circle(name, default) } else { error }
}

fn circle(name: &Text, default: &Text) -> Error {
    Error::invalid(default, format!("the default of `{name}` depends on itself"))
}

/// The positions of `declared`, each after those that its value `mentions`, less those whose values form a circle.
/// The keys of a table have no order of their own.
pub(super) fn evaluation_order(
    declared: &[(Text, Text)],
    mentions: impl Fn(&str) -> Vec<&str>,
    faults: &mut Faults,
) -> Vec<usize> {
    let mut mentioned = Vec::new();
    for (user, (_, default)) in declared.iter().enumerate() {
        mentioned.extend(mentions(default.as_str()).into_iter().map(|name| (NodeIndex::new(user), name)));
    }
    if mentioned.is_empty() {
        return (0..declared.len()).collect();
    }
    let mut uses = DiGraph::<(), ()>::new();
    let nodes: FxHashMap<&str, NodeIndex> =
        declared.iter().map(|(name, _)| (name.as_str(), uses.add_node(()))).collect();
    for (user, name) in mentioned {
        if let Some(used) = find_parameter(&nodes, name) {
            uses.add_edge(user, used, ());
        }
    }
    // The groups come with what is used before its users, and a group of several is a circle. A name in its own value
    // is none: it means a parameter of the whole design, a unit, or the index of a sum.
    let mut order = Vec::with_capacity(declared.len());
    for group in kosaraju_scc(&uses) {
        match group[..] {
            [node] => order.push(node.index()),
            _ => {
                let (name, default) = &declared[group[0].index()];
                faults.report(circle(name, default));
            }
        }
    }
    order
}
