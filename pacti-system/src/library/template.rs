//! One level of a system, with its wiring checked and its interface known.

use std::sync::{Arc, OnceLock};

use pacti_core::syntax::Scope;
use pacti_core::{Contract, Term, Theory, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::params::{Setting, with_values};
use super::{Library, Resolved, check_name, component};
use crate::error::suggest;
use crate::instance::{Lowered, Ports, Sources, Values};
use crate::netlist::natural;
use crate::place::Text;
use crate::{Component, Error, ErrorKind, Part, System};

/// A system with its parameters' values fixed. Wires are known by their positions in `wires`.
pub(super) struct Template<T: Theory> {
    pub(super) name: Text,
    pub(super) values: Values,
    pub(super) wires: Vec<Var>,
    pub(super) slots: Vec<Slot<T>>,
    /// The system's `assume`, as a contract, and the wire on each of its ports.
    pub(super) assumption: Option<(Arc<Lowered<T>>, Vec<usize>)>,
    pub(super) ports: Ports,
    pub(super) port_wires: Vec<usize>,
    /// The driven wires that no part of this level reads.
    pub(super) unread: Vec<usize>,
    /// The fault, unless the system has a hole, of an output that nothing drives.
    undriven: Option<Error>,
    /// How many wires it has when flattened, and how many ports, coefficients and words of names.
    flat_wires: u64,
    pub(super) weight: u64,
    pub(super) composed: OnceLock<Arc<Lowered<T>>>,
}

/// A part, and the wire on each of its ports.
pub(super) struct Slot<T: Theory> {
    pub(super) name: Text,
    pub(super) target: Resolved<T>,
    pub(super) wires: Vec<usize>,
}

impl<T: Theory> Template<T> {
    pub(super) fn check_outputs(&self) -> Result<(), Error> {
        self.undriven.clone().map_or(Ok(()), Err)
    }

    /// Its wires, with those on its ports named as `part` has them.
    pub(super) fn wires_as(&self, part: &Part) -> Result<Vec<Var>, Error> {
        let mut wires = self.wires.clone();
        let private: FxHashSet<&Var> =
            self.wires.iter().filter(|wire| self.ports.position(wire.name()).is_none()).collect();
        for (&position, (wire, text)) in self.port_wires.iter().zip(port_wires(part, &self.ports)?) {
            if let Some(text) = text.filter(|_| private.contains(&wire)) {
                return Err(Error::at(
                    ErrorKind::Wiring,
                    text,
                    format!("`{}` has a wire `{wire}` of its own", self.name),
                ));
            }
            wires[position] = wire;
        }
        Ok(wires)
    }
}

/// A port of a part, by the part's name and the text that put it on its wire.
#[derive(Clone, Copy)]
struct End<'s> {
    part: &'s Text,
    joined_at: &'s Text,
}

struct Net<'s> {
    first: End<'s>,
    driver: Option<End<'s>>,
    is_read: bool,
}

#[derive(Default)]
struct Nets<'s> {
    vars: Vec<Var>,
    nets: Vec<Net<'s>>,
    positions: FxHashMap<Var, usize>,
}

impl<'s> Nets<'s> {
    /// Puts a port on `wire`, and returns the wire's position.
    fn join(&mut self, wire: Var, end: End<'s>, drives: bool) -> Result<usize, Error> {
        let position = *self.positions.entry(wire.clone()).or_insert_with(|| {
            self.vars.push(wire.clone());
            self.nets.push(Net { first: end, driver: None, is_read: false });
            self.nets.len() - 1
        });
        let (net, sort) = (&mut self.nets[position], self.vars[position].sort());
        let clash = |message: String, other: End| {
            Error::at(ErrorKind::Wiring, end.joined_at, message)
                .with_note(format!("`{}` is joined to it here", other.part), other.joined_at.place.as_ref())
        };
        if sort != wire.sort() {
            let message =
                format!("the wire `{wire}` is {sort} at `{}` and {} at `{}`", net.first.part, wire.sort(), end.part);
            return Err(clash(message, net.first));
        }
        net.is_read |= !drives;
        match net.driver.filter(|_| drives) {
            Some(other) => {
                Err(clash(format!("the wire `{wire}` has two drivers, `{}` and `{}`", other.part, end.part), other))
            }
            None => {
                net.driver = net.driver.or(drives.then_some(end));
                Ok(position)
            }
        }
    }

    /// The wires that `wanted` accepts, in order of name, so that the order of the parts has no say.
    fn select(&self, wanted: impl Fn(&Net) -> bool) -> Vec<usize> {
        let mut chosen: Vec<usize> = (0..self.nets.len()).filter(|&wire| wanted(&self.nets[wire])).collect();
        chosen.sort_unstable_by(|&a, &b| natural(self.vars[a].name(), self.vars[b].name()));
        chosen
    }

    fn vars(&self, wires: &[usize]) -> Vec<Var> {
        wires.iter().map(|&wire| self.vars[wire].clone()).collect()
    }

    /// The driven wires among `listed`, and the fault of the first that is not driven.
    fn outputs(&self, system: &Text, listed: &[Text]) -> Result<(Vec<usize>, Option<Error>), Error> {
        let (mut outputs, mut undriven, mut seen) = (Vec::new(), None, FxHashSet::default());
        for name in listed {
            if !seen.insert(name.as_str()) {
                return Err(Error::invalid(name, format!("`{name}` is listed twice among the outputs")));
            }
            match self.positions.get(&Var::new(name.as_str())).filter(|&&wire| self.nets[wire].driver.is_some()) {
                Some(&wire) => outputs.push(wire),
                None if undriven.is_some() => {}
                None => {
                    let driven = self.select(|net| net.driver.is_some());
                    let hint = suggest(name.as_str(), driven.iter().map(|&wire| self.vars[wire].name()));
                    let message = format!("`{system}` exposes `{name}`, but no part drives a wire of that name{hint}");
                    undriven = Some(Error::at(ErrorKind::Wiring, name, message));
                }
            }
        }
        Ok((outputs, undriven))
    }
}

/// For each port, its wire, and the text that names that wire if `part` has one.
pub(super) fn port_wires<'p>(part: &'p Part, ports: &Ports) -> Result<Vec<(Var, Option<&'p Text>)>, Error> {
    let mut wires: Vec<(Var, Option<&Text>)> = ports.vars.iter().map(|port| (port.clone(), None)).collect();
    for (port, wire) in &part.wires {
        let Some(position) = ports.position(port.as_str()) else {
            let hint = match ports.position(wire.as_str()) {
                Some(_) => format!("; the port comes first, as in `{wire} = \"{port}\"`"),
                None => suggest(port.as_str(), ports.vars.iter().map(Var::name)),
            };
            return Err(Error::invalid(port, format!("`{}` has no port `{port}`{hint}", part.uses)));
        };
        check_name(wire)?;
        let joined = (Var::with_sort(wire.as_str(), ports.vars[position].sort()), Some(wire));
        if std::mem::replace(&mut wires[position], joined).1.is_some() {
            return Err(Error::invalid(port, format!("the port `{port}` of `{}` is wired twice", part.uses)));
        }
    }
    Ok(wires)
}

impl<T: Theory> Library<'_, T> {
    pub(super) fn template(&mut self, name: &Text, system: &System, setting: &Setting) -> Result<Template<T>, Error> {
        let values = &setting.own;
        let (mut nets, mut slots, mut names) = (Nets::default(), Vec::new(), FxHashSet::default());
        let (mut flat_wires, mut weight) = (0u64, 0u64);
        let outer = with_values(Scope::default(), values);
        for (part_name, part) in &system.parts {
            if !names.insert(part_name.as_str()) {
                return Err(Error::invalid(part_name, format!("`{name}` has two parts named `{part_name}`")));
            }
            let target = self.resolve(&setting.apply(self.design, part_name.as_str(), part), &outer)?;
            weight = weight.saturating_add(match &target {
                Resolved::Contract(lowered) => lowered.weight,
                Resolved::System(inner) => {
                    inner.check_outputs()?;
                    flat_wires = flat_wires.saturating_add(inner.flat_wires);
                    inner.weight.saturating_add((1 + inner.flat_wires).saturating_mul(words(part_name.as_str())))
                }
            });
            super::flatten::check_weight(name, weight)?;
            let ports = target.ports();
            let wires = port_wires(part, ports)?.into_iter().enumerate().map(|(port, (wire, text))| {
                nets.join(wire, End { part: part_name, joined_at: text.unwrap_or(part_name) }, port >= ports.inputs)
            });
            slots.push(Slot { name: part_name.clone(), wires: wires.collect::<Result<_, _>>()?, target });
        }
        let inputs = nets.select(|net| net.driver.is_none());
        let unread = nets.select(|net| !net.is_read);
        let (outputs, undriven) = match &system.outputs {
            Some(listed) => nets.outputs(name, listed)?,
            None => (unread.clone(), None),
        };
        let assumption = (!system.assume.is_empty()).then(|| assumption(name, system, values, &nets)).transpose()?;
        weight += nets.vars.iter().map(|wire| words(wire.name())).sum::<u64>();
        weight += assumption.as_ref().map_or(0, |(lowered, _)| lowered.weight);
        let port_wires = [&inputs[..], &outputs].concat();
        Ok(Template {
            name: name.clone(),
            values: values.clone(),
            slots,
            assumption,
            ports: Ports::new(nets.vars(&port_wires), inputs.len()),
            port_wires,
            unread,
            undriven,
            flat_wires: flat_wires + nets.vars.len() as u64,
            weight,
            composed: OnceLock::new(),
            wires: nets.vars,
        })
    }
}

/// The room that a name takes, in units of about one coefficient.
fn words(name: &str) -> u64 {
    name.len() as u64 / 32
}

/// A system's `assume` as a contract that reads the wires that it mentions, and those wires.
fn assumption<T: Theory>(
    name: &Text,
    system: &System,
    values: &Values,
    nets: &Nets,
) -> Result<(Arc<Lowered<T>>, Vec<usize>), Error> {
    let scope = Scope::new(&nets.vars);
    if let Some((param, _)) = system.params.iter().find(|(param, _)| scope.get(param.as_str()).is_some()) {
        return Err(Error::invalid(param, format!("`{param}` is both a parameter and a wire of `{name}`")));
    }
    let (terms, positions) = component::terms::<T>(&system.assume, &with_values(scope, values))?;
    let (mut wires, mut seen) = (Vec::new(), FxHashSet::default());
    for (term, &position) in terms.iter().zip(&positions) {
        for &wire in term.vars().filter(|var| seen.insert(*var)).filter_map(|var| nets.positions.get(var)) {
            if let Some(driver) = nets.nets[wire].driver {
                let (wire, part) = (&nets.vars[wire], driver.part);
                let message = format!("`{part}` drives `{wire}`, and a system's `assume` is about its inputs only");
                return Err(Error::invalid(&system.assume[position], message));
            }
            wires.push(wire);
        }
    }
    let contract = Contract::new(nets.vars(&wires), Vec::new(), terms, Vec::new());
    let contract = contract.map_err(|error| Error::invalid(name, format!("in `{name}`: {error}")))?;
    let written = Arc::new(Component { assume: system.assume.clone(), ..Component::new() });
    Ok((Lowered::new(name, contract, values.clone(), Sources::Written(written, [positions, Vec::new()])), wires))
}
