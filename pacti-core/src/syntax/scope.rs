//! What the names in a constraint stand for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Expr;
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
    /// The definitions of a static contract, which are written out where they are used.
    trees: FxHashMap<&'a str, Arc<Expr>>,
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
        Self { names: vars.into_iter().map(|var| (var.name(), Meaning::Var(var))).collect(), ..Self::default() }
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
        self.names.insert(var.name(), Meaning::Var(var));
    }

    pub(crate) fn define_tree(&mut self, name: &'a str, tree: Expr) {
        self.trees.insert(name, Arc::new(tree));
    }

    pub(super) fn tree(&self, name: &str) -> Option<&Expr> {
        self.trees.get(name).map(Arc::as_ref)
    }

    pub(super) fn is_open(&self) -> bool {
        self.open
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.names.keys().chain(self.trees.keys()).copied()
    }

    /// What `name` was declared as.
    #[inline]
    pub fn get(&self, name: &str) -> Option<Meaning<'a>> {
        self.names.get(name).copied()
    }
}
