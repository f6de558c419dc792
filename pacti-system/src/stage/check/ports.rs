//! The ports of a definition, with their sorts, units and modes.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use pacti_core::syntax::{Constant, Scope, stem};
use pacti_core::time::TimedContract;
use pacti_core::{Contract, InterfaceError, Modes, Sort, Theory, Unit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Values, check_name};
use crate::error::suggest;
use crate::faults::Faults;
use crate::netlist::natural_order;
use crate::place::Text;
use crate::stage::expand;
use crate::{Component, Error};

/// More ports than this get an index by name.
const SCANNED_PORTS: usize = 8;

/// The inputs and then the outputs of a contract or a system.
pub(crate) struct Ports {
    pub(crate) vars: Vec<Var>,
    pub(crate) input_count: usize,
    positions: OnceLock<FxHashMap<Box<str>, usize>>,
    /// For each stem, the positions of the ports that have an index after it, in order of index.
    arrays: OnceLock<FxHashMap<Box<str>, Vec<usize>>>,
}

impl Ports {
    pub(crate) fn new(vars: Vec<Var>, input_count: usize) -> Self {
        Self { vars, input_count, positions: OnceLock::new(), arrays: OnceLock::new() }
    }

    pub(crate) fn of<T: Theory>(contract: &Contract<T>) -> Self {
        Self::new(contract.vars().cloned().collect(), contract.inputs().len())
    }

    pub(crate) fn of_timed(contract: &TimedContract) -> Self {
        Self::new(contract.ports().cloned().collect(), contract.inputs().len())
    }

    /// The position of the first port of this name.
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        if self.vars.len() <= SCANNED_PORTS {
            return self.vars.iter().position(|var| var.name() == name);
        }
        let by_name = || self.vars.iter().enumerate().rev().map(|(at, var)| (var.name().into(), at)).collect();
        self.positions.get_or_init(by_name).get(name).copied()
    }

    /// The position of the port `name` or, if there is none, those of the elements of the array `name`.
    pub(crate) fn named(&self, name: &str) -> Vec<usize> {
        if let Some(position) = self.position(name) {
            return vec![position];
        }
        let with_stem = self.arrays.get_or_init(|| self.by_stem()).get(stem(name)).into_iter().flatten();
        // `m[1]` names one row of the array `m`.
        let is_element = |at: &usize| self.vars[*at].name().strip_prefix(name).is_some_and(|it| it.starts_with('['));
        with_stem.copied().filter(is_element).collect()
    }

    fn by_stem(&self) -> FxHashMap<Box<str>, Vec<usize>> {
        let mut elements: Vec<usize> = (0..self.vars.len()).filter(|&at| self.vars[at].name().contains('[')).collect();
        elements.sort_by(|&a, &b| natural_order(self.vars[a].name(), self.vars[b].name()));
        let mut arrays: FxHashMap<Box<str>, Vec<usize>> = FxHashMap::default();
        for position in elements {
            arrays.entry(stem(self.vars[position].name()).into()).or_default().push(position);
        }
        arrays
    }

    pub(crate) fn inputs(&self) -> &[Var] {
        &self.vars[..self.input_count]
    }

    pub(crate) fn outputs(&self) -> &[Var] {
        &self.vars[self.input_count..]
    }
}

/// The variables of a contract that is written out, for one set of parameter values.
pub(crate) struct Declared {
    pub(crate) ports: Ports,
    pub(crate) delayed: Vec<Var>,
    /// For each entry of `define`, a variable with the unit or the modes that it is given.
    pub(crate) defined: Vec<Var>,
}

impl Declared {
    /// Those of a contract that only reads `wires`.
    pub(crate) fn reading(wires: &[Var]) -> Self {
        Self { ports: Ports::new(wires.to_vec(), wires.len()), delayed: Vec::new(), defined: Vec::new() }
    }

    pub(crate) fn new(written: &Component, values: &Values, faults: &mut Faults) -> Self {
        let scope = values.scope();
        let faults_before = faults.count();
        let inputs = expand::names(&written.inputs, &scope, faults);
        let outputs = expand::names(&written.outputs, &scope, faults);
        let names: Vec<&Text> = inputs.iter().chain(outputs.iter()).collect();
        for name in &names {
            faults.take(check_name(name));
        }
        let has_bad_name = faults.count() > faults_before;

        let ports = Ports::new(names.iter().map(|name| Var::new(name.as_str())).collect(), inputs.len());
        for (position, name) in names.iter().enumerate() {
            if let Some(first) = ports.position(name.as_str()).filter(|&first| first != position) {
                let error = Error::invalid(name, InterfaceError::Repeated(name.as_str().into()).to_string());
                faults.report(error.with_note("it is first listed here", names[first].place.as_ref()));
            }
        }
        let defined = written.define.iter().map(|(name, _)| Var::new(name.as_str())).collect();
        let mut declared = Self { ports, delayed: Vec::new(), defined };
        // With a port's name refused, a key that names no port may well mean that one.
        if !has_bad_name {
            declared.label(written, values, &scope, faults);
        }
        declared.check_other_names(written, values, faults);
        declared.find_delayed(written, &scope, faults);
        declared
    }

    /// Gives the variables what `sorts` and `units` say.
    fn label(&mut self, written: &Component, values: &Values, scope: &Scope, faults: &mut Faults) {
        let mut labels: Vec<(&Text, Label)> = Vec::new();
        labels.extend(written.sorts.iter().map(|(key, sort)| (key, Label::Sort(*sort))));
        for (key, names) in &written.modes {
            let modes = Modes::new(names).map_err(|cause| Error::invalid(key, cause.to_string()));
            labels.extend(faults.take(modes).map(|modes| (key, Label::Modes(modes))));
        }
        for (key, text) in &written.units {
            let unit = Unit::parse(text.as_str(), &values.shared().units);
            let unit = unit.map_err(|error| Error::invalid(text, error.to_string()));
            labels.extend(faults.take(unit).map(|unit| (key, Label::Unit(unit))));
        }
        if labels.is_empty() {
            return;
        }
        // A unit must fit the sort, so it comes last. And what is said of an element wins over what is said of its array.
        labels.sort_by_key(|(key, label)| {
            (matches!(label, Label::Unit(_)), key.as_str().matches('[').count(), !key.as_str().contains(".."))
        });
        let definitions = Ports::new(self.defined.clone(), 0);
        for (key, label) in labels {
            for name in faults.take(expand::name(key, scope)).unwrap_or_default() {
                let ports = if definitions.position(&name).is_some() { Vec::new() } else { self.ports.named(&name) };
                let (vars, positions) = match ports.is_empty() {
                    true => (&mut self.defined, definitions.named(&name)),
                    false => (&mut self.ports.vars, ports),
                };
                let labelled = positions.iter().try_for_each(|&position| label.put_on(&mut vars[position], key));
                faults.take(labelled);
                if positions.is_empty() && !is_empty_array(written, &name) && !faults.is_full() {
                    let hint = suggest(&name, names_to_suggest(&self.ports.vars, &name));
                    faults.report(Error::invalid(key, format!("`{name}` is neither an input nor an output{hint}")));
                }
            }
        }
    }

    /// Checks that no parameter or definition has the name of something else.
    fn check_other_names(&self, written: &Component, values: &Values, faults: &mut Faults) {
        for (name, _) in &written.params {
            if self.ports.position(name.as_str()).is_some() {
                faults.report(Error::invalid(name, format!("`{name}` is both a parameter and a port")));
            }
        }
        for (list, _) in values.iter().filter(|(_, value)| matches!(value, Constant::List(_))) {
            let declared = written.params.iter().find(|(name, _)| name.as_str() == list);
            if let Some((name, _)) = declared.filter(|_| !self.ports.named(list).is_empty()) {
                faults.report(Error::invalid(name, format!("`{name}` is both a list of values and an array of ports")));
            }
        }
        if written.define.is_empty() {
            return;
        }
        let parameters: FxHashSet<&str> = written.params.iter().map(|(name, _)| name.as_str()).collect();
        for (name, _) in &written.define {
            faults.take(check_name(name));
            if parameters.contains(name.as_str()) {
                faults.report(Error::invalid(name, format!("`{name}` is both a definition and a parameter")));
            } else if self.ports.position(name.as_str()).is_some() {
                faults.report(Error::invalid(name, format!("`{name}` is both a definition and a port")));
            }
        }
    }

    fn find_delayed(&mut self, written: &Component, scope: &Scope, faults: &mut Faults) {
        let ports = &self.ports;
        let mut listed = BTreeSet::new();
        for name in expand::names(&written.delayed, scope, faults).iter() {
            let mut outputs = ports.named(name.as_str());
            outputs.retain(|&position| position >= ports.input_count);
            if outputs.is_empty() {
                faults.report_missing("delayed", name.as_str(), || {
                    let hint = suggest(name.as_str(), names_to_suggest(ports.outputs(), name.as_str()));
                    Error::invalid(name, format!("only an output can be delayed, and `{name}` is none{hint}"))
                });
            }
            for position in outputs.into_iter().filter(|&position| !listed.insert(position)) {
                faults.report(Error::invalid(name, format!("`{}` is listed twice as delayed", ports.vars[position])));
            }
        }
        self.delayed = listed.into_iter().map(|position| ports.vars[position].clone()).collect();
    }
}

/// What `sorts` or `units` says of a variable.
enum Label {
    Sort(Sort),
    Modes(Modes),
    Unit(Unit),
}

impl Label {
    /// Says this of `var`, which `key` names.
    fn put_on(&self, var: &mut Var, key: &Text) -> Result<(), Error> {
        *var = match self {
            Self::Sort(sort) => Var::with_sort(var.name(), *sort),
            Self::Modes(modes) => var.with_modes(modes.clone()),
            Self::Unit(_) if var.sort() == Sort::Bool || var.modes().is_some() => {
                return Err(Error::invalid(key, format!("`{var}` is no number, so it cannot have a unit")));
            }
            Self::Unit(unit) => var.with_unit(unit.clone()),
        };
        Ok(())
    }
}

/// Whether `name`, which names no port, is that of an array that is declared and has no elements.
fn is_empty_array(written: &Component, name: &str) -> bool {
    written.inputs.iter().chain(&written.outputs).any(|port| stem(port.as_str()) == name)
}

/// The names of `vars` that `typed` may be a slip for. An array counts once, unless an element was asked for.
pub(super) fn names_to_suggest<'v>(vars: &'v [Var], typed: &str) -> Vec<&'v str> {
    let mut names: Vec<&str> = vars.iter().map(Var::name).collect();
    if !typed.contains('[') {
        let mut seen = FxHashSet::default();
        names = names.into_iter().map(stem).filter(|stem| seen.insert(*stem)).collect();
    }
    names
}
