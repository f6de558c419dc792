//! What the names in a constraint stand for.

use rustc_hash::FxHashMap;

use crate::{Rational, Var};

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
    open: bool,
}

impl<'a> Scope<'a> {
    /// A scope that declares `vars` and nothing else.
    pub fn new(vars: impl IntoIterator<Item = &'a Var>) -> Self {
        Self { names: vars.into_iter().map(|var| (var.name(), Meaning::Var(var))).collect(), open: false }
    }

    /// A scope in which every name is a real variable.
    pub fn open() -> Self {
        Self { open: true, ..Self::default() }
    }

    /// Declares a parameter.
    pub fn define(&mut self, name: &'a str, value: &'a Rational) {
        self.names.insert(name, Meaning::Constant(value));
    }

    pub(super) fn is_open(&self) -> bool {
        self.open
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.names.keys().copied()
    }

    /// What `name` was declared as.
    #[inline]
    pub fn get(&self, name: &str) -> Option<Meaning<'a>> {
        self.names.get(name).copied()
    }
}
