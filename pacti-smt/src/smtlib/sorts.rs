//! Reading SMT-LIB's sorts, and the names that `define-sort` gives them.

use pacti_core::Sort;
use rustc_hash::FxHashMap;

use super::sexpr::{Fault, Tree};

/// What a name for a sort stands for.
#[derive(Clone, Copy)]
enum Alias {
    Sort(Sort),
    /// Whatever it is given as its parameter at this position.
    Parameter(usize),
    /// A sort that no variable can have.
    Foreign,
}

pub(super) struct Sorts<'a> {
    tree: &'a Tree<'a>,
    aliases: FxHashMap<&'a str, Alias>,
    /// Their names, in the order in which they were defined.
    defined: Vec<&'a str>,
}

impl<'a> Sorts<'a> {
    pub(super) fn new(tree: &'a Tree<'a>) -> Self {
        let built_in = [("Real", Sort::Real), ("Int", Sort::Int), ("Bool", Sort::Bool)];
        let aliases = built_in.into_iter().map(|(name, sort)| (name, Alias::Sort(sort))).collect();
        Self { tree, aliases, defined: Vec::new() }
    }

    /// The sort that is written at `at`.
    pub(super) fn sort(&self, at: usize) -> Result<Sort, Fault> {
        match self.resolve(at, &[]) {
            Alias::Sort(sort) => Ok(sort),
            _ => Err(self.tree[at].fault("the sort must be `Real`, `Int` or `Bool`")),
        }
    }

    fn resolve(&self, mut at: usize, parameters: &[&str]) -> Alias {
        loop {
            let without_arguments = self.tree[at].symbol().map(|name| (name, &[][..]));
            let Some((name, arguments)) = without_arguments.or_else(|| self.tree.call(at)) else {
                return Alias::Foreign;
            };
            if let Some(position) = parameters.iter().position(|parameter| *parameter == name) {
                return Alias::Parameter(position);
            }
            match self.aliases.get(name) {
                Some(Alias::Sort(sort)) => return Alias::Sort(*sort),
                Some(&Alias::Parameter(position)) if position < arguments.len() => at = arguments[position],
                _ => return Alias::Foreign,
            }
        }
    }

    pub(super) fn define(&mut self, at: usize, parameters: usize, body: usize) -> Result<(), Fault> {
        let name = self.tree.symbol(at)?;
        let parameters = self.tree.list(parameters)?.iter().map(|&parameter| self.tree.symbol(parameter));
        let alias = self.resolve(body, &parameters.collect::<Result<Vec<_>, _>>()?);
        if self.aliases.insert(name, alias).is_some() {
            return Err(self.tree[at].fault(format!("the sort `{name}` is defined twice")));
        }
        self.defined.push(name);
        Ok(())
    }

    pub(super) fn definition_count(&self) -> usize {
        self.defined.len()
    }

    /// Forgets all but the first `count` definitions.
    pub(super) fn keep_definitions(&mut self, count: usize) {
        for name in self.defined.drain(count..) {
            self.aliases.remove(name);
        }
    }
}
