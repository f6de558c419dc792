//! What the names in a constraint stand for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Constant, Expr, Shared};
use crate::units::{UnitError, Units};
use crate::{Modes, Rational, Unit, Var};

/// What a name stands for.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Meaning<'a> {
    /// A variable.
    Var(&'a Var),
    /// A parameter with this value.
    Constant(&'a Rational),
}

/// The names that a constraint may use.
#[derive(Debug, Clone, Default)]
pub struct Scope<'a> {
    names: FxHashMap<&'a str, Meaning<'a>>,
    /// The definitions of a static contract, which are written out where they are used.
    trees: FxHashMap<&'a str, Arc<Expr>>,
    /// The parameters that are no plain numbers.
    constants: FxHashMap<&'a str, &'a Constant>,
    /// What the whole design declares. The names above hide its own.
    shared: Option<&'a Shared>,
    /// Each set of modes that a variable has.
    modes: Vec<Modes>,
    /// The symbols in the variables' units that are not built in. Text about those variables may use them anywhere.
    own_units: Units,
    has_units: bool,
    is_bare: bool,
    open: bool,
    pub(crate) reading: Reading,
}

/// What kind of tree the parser makes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Reading {
    /// One that a theory can lower.
    #[default]
    Static,
    /// One that may look at other steps. It keeps every operand that was written, since what a conjunct mentions
    /// decides when it is in force.
    OverTime,
    /// The same with no sort checked, for finding the sorts of definitions.
    Unsorted,
}

impl<'a> Scope<'a> {
    /// A scope that declares `vars` and nothing else.
    pub fn new(vars: impl IntoIterator<Item = &'a Var>) -> Self {
        let mut scope = Self::default();
        let labelled = vars.into_iter().inspect(|var| scope.note_label(var));
        let names = labelled.map(|var| (var.name(), Meaning::Var(var))).collect();
        Self { names, ..scope }
    }

    /// A scope in which every name is a real variable.
    pub fn open() -> Self {
        Self { open: true, ..Self::default() }
    }

    /// Declares a parameter.
    pub fn define(&mut self, name: &'a str, value: &'a Rational) {
        self.names.insert(name, Meaning::Constant(value));
    }

    pub(crate) fn declare(&mut self, var: &'a Var) {
        self.note_label(var);
        self.names.insert(var.name(), Meaning::Var(var));
    }

    /// Lets the text use units without brackets if `var` has one, and the names of its modes.
    #[inline]
    pub(crate) fn note_label(&mut self, var: &Var) {
        if let Some(unit) = var.unit() {
            self.has_units = true;
            self.own_units.adopt(unit);
        }
        if let Some(modes) = var.modes().filter(|modes| !self.modes.contains(modes)) {
            self.modes.push(modes.clone());
        }
    }

    pub(super) fn known_modes(&self) -> &[Modes] {
        &self.modes
    }

    pub(super) fn unit(&self, text: &str) -> Result<Unit, UnitError> {
        let with_own = || Unit::parse(text, &self.own_units);
        match self.shared {
            Some(shared) => Unit::parse(text, &shared.units).or_else(|error| with_own().map_err(|_| error)),
            None => with_own(),
        }
    }

    /// Whether `name` is a variable, a definition or a parameter here, and not just one of the whole design.
    pub(super) fn declares_itself(&self, name: &str) -> bool {
        self.names.contains_key(name) || self.trees.contains_key(name) || self.constants.contains_key(name)
    }

    pub(crate) fn define_tree(&mut self, name: &'a str, tree: Expr) {
        self.trees.insert(name, Arc::new(tree));
    }

    pub(super) fn tree(&self, name: &str) -> Option<&Expr> {
        self.trees.get(name).map(Arc::as_ref)
    }

    pub(super) fn unknowns(&self) -> &'a [Var] {
        self.shared.map_or(&[], |shared| &shared.unknowns)
    }

    pub(super) fn is_open(&self) -> bool {
        self.open
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'a str> {
        let shared = self.shared.into_iter().flat_map(|shared| shared.constants.keys().map(AsRef::as_ref));
        self.names.keys().chain(self.trees.keys()).chain(self.constants.keys()).copied().chain(shared)
    }

    /// Whether there are no [names](Self::names). Each text of each job asks, so no iterator is built.
    pub(super) fn has_no_names(&self) -> bool {
        let shares_none = self.shared.is_none_or(|shared| shared.constants.is_empty());
        self.names.is_empty() && self.trees.is_empty() && self.constants.is_empty() && shares_none
    }

    /// What `name` was declared as.
    #[inline]
    pub fn get(&self, name: &str) -> Option<Meaning<'a>> {
        self.names.get(name).copied()
    }
}

/// For Pacti's own crates. These are not part of the stable interface.
#[doc(hidden)]
impl<'a> Scope<'a> {
    /// A scope for a theory's own text, in which a variable stands for its number whatever its unit or its modes.
    pub fn bare(vars: impl IntoIterator<Item = &'a Var>) -> Self {
        Self { modes: Vec::new(), has_units: false, is_bare: true, ..Self::new(vars) }
    }

    pub fn is_bare(&self) -> bool {
        self.is_bare
    }

    /// Whether a variable has a unit, so that a unit's symbol needs no brackets.
    pub fn has_units(&self) -> bool {
        self.has_units
    }

    /// This inside a design that declares `shared`.
    #[must_use]
    pub fn within(self, shared: &'a Shared) -> Self {
        Self { shared: Some(shared), ..self }
    }

    /// Declares a parameter.
    pub fn define_constant(&mut self, name: &'a str, value: &'a Constant) {
        if let Constant::Number(number) = value {
            self.define(name, number);
        } else {
            self.names.remove(name);
            self.constants.insert(name, value);
        }
    }

    /// Whether `name` stands for anything.
    pub fn declares(&self, name: &str) -> bool {
        self.declares_itself(name) || self.shared.is_some_and(|shared| shared.constants.contains_key(name))
    }

    /// The parameter `name` or the item of one that it names, unless [`get`](Self::get) knows it.
    /// The error says why a list that is known has no such item.
    pub fn constant(&self, name: &str) -> Result<Option<&'a Constant>, String> {
        let whole = |name: &str| {
            let shared = || self.shared?.constants.get(name).filter(|_| !self.declares_itself(name));
            self.constants.get(name).copied().or_else(shared)
        };
        if let Some(found) = whole(name) {
            return Ok(Some(found));
        }
        let list = super::stem(name);
        let Some(mut found) = whole(list) else { return Ok(None) };
        let mut rest = &name[list.len()..];
        while !rest.is_empty() {
            let outer = &name[..name.len() - rest.len()];
            let Some((index, after)) = rest.strip_prefix('[').and_then(|rest| rest.split_once(']')) else {
                return Ok(None);
            };
            let items = match found {
                Constant::List(items) => items,
                Constant::Table { .. } => {
                    return Err(format!("`{outer}` is a table; name a column, as in `{outer}.column[{index}]`"));
                }
                _ => return Err(format!("`{outer}` is one value, and takes no index")),
            };
            let item = index.parse::<usize>().ok().and_then(|index| items.get(index.checked_sub(1)?));
            found = item.ok_or_else(|| format!("`{outer}` has no item {index}; its items are 1 to {}", items.len()))?;
            rest = after;
        }
        Ok(Some(found))
    }
}
