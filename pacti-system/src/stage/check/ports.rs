//! The ports of a definition, and their sorts.

use pacti_core::{Contract, InterfaceError, Sort, Theory, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check_name;
use crate::error::suggest;
use crate::faults::Faults;
use crate::place::Text;
use crate::{Component, Error};

/// The inputs and then the outputs of a contract or a system.
pub(crate) struct Ports {
    pub(crate) vars: Vec<Var>,
    pub(crate) input_count: usize,
    positions: FxHashMap<Box<str>, usize>,
}

impl Ports {
    pub(crate) fn new(vars: Vec<Var>, input_count: usize) -> Self {
        let positions = vars.iter().enumerate().map(|(position, var)| (var.name().into(), position)).collect();
        Self { vars, input_count, positions }
    }

    pub(crate) fn of<T: Theory>(contract: &Contract<T>) -> Self {
        Self::new(contract.vars().cloned().collect(), contract.inputs().len())
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }
}

struct Declaration<'c> {
    name: &'c Text,
    sort: Sort,
}

/// The inputs and then the outputs of `written`, each with its sort.
pub(crate) fn declared_ports(written: &Component, faults: &mut Faults) -> Vec<Var> {
    let names = || written.inputs.iter().chain(&written.outputs);
    let mut declared: FxHashMap<&str, Declaration> = FxHashMap::default();
    let mut has_bad_name = false;
    for name in names() {
        has_bad_name |= faults.take(check_name(name)).is_none();
        if let Some(first) = declared.insert(name.as_str(), Declaration { name, sort: Sort::Real }) {
            let error = Error::invalid(name, InterfaceError::Repeated(name.as_str().into()).to_string());
            faults.report(error.with_note("it is first listed here", first.name.place.as_ref()));
        }
    }
    let defined: FxHashSet<&str> = written.define.iter().map(|(name, _)| name.as_str()).collect();
    for (name, sort) in written.sorts.iter().filter(|(name, _)| !defined.contains(name.as_str())) {
        match declared.get_mut(name.as_str()) {
            Some(declaration) => declaration.sort = *sort,
            // The port that is meant may be the one whose name was refused.
            None if has_bad_name || faults.is_full() => {}
            None => {
                let hint = suggest(name.as_str(), names().map(Text::as_str));
                faults.report(Error::invalid(name, format!("`{name}` is neither an input nor an output{hint}")));
            }
        }
    }
    for (name, _) in &written.params {
        if declared.contains_key(name.as_str()) {
            faults.report(Error::invalid(name, format!("`{name}` is both a parameter and a port")));
        }
    }
    super::timed::check_names(written, faults);
    names().map(|name| Var::with_sort(name.as_str(), declared[name.as_str()].sort)).collect()
}
