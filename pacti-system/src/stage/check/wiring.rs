//! The wires of one level of a system: each has one sort, and at most one driver.

use pacti_core::Var;
use pacti_core::syntax::Scope;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Ports, check_name};
use crate::error::suggest;
use crate::faults::Faults;
use crate::netlist::natural_order;
use crate::place::Text;
use crate::{Error, ErrorKind, Part, System};

/// The wire that a port is on.
pub(crate) struct PortWire<'p> {
    pub(crate) wire: Var,
    /// The text that names it. There is none for a port that is left on the wire of its own name.
    pub(crate) named_at: Option<&'p Text>,
}

/// The wire that `part` puts each of `ports` on.
pub(crate) fn port_wires<'p>(part: &'p Part, ports: &Ports, faults: &mut Faults) -> Vec<PortWire<'p>> {
    let mut wires: Vec<_> = ports.vars.iter().map(|port| PortWire { wire: port.clone(), named_at: None }).collect();
    for (port, wire) in &part.wires {
        let Some(position) = ports.position(port.as_str()) else {
            faults.report_missing(part.uses.as_str(), port.as_str(), || unknown_port(part, ports, port, wire));
            continue;
        };
        faults.take(check_name(wire));
        if wires[position].named_at.is_some() {
            faults.report(Error::invalid(port, format!("the port `{port}` of `{}` is wired twice", part.uses)));
        }
        let sort = ports.vars[position].sort();
        wires[position] = PortWire { wire: Var::with_sort(wire.as_str(), sort), named_at: Some(wire) };
    }
    wires
}

fn unknown_port(part: &Part, ports: &Ports, port: &Text, wire: &Text) -> Error {
    let hint = match ports.position(wire.as_str()) {
        Some(_) => format!("; the port comes first, as in `{wire} = \"{port}\"`"),
        None => suggest(port.as_str(), ports.vars.iter().map(Var::name)),
    };
    Error::invalid(port, format!("`{}` has no port `{port}`{hint}", part.uses))
}

/// A port of a part, by the part's name and the text that put it on its wire.
#[derive(Clone, Copy)]
struct End<'s> {
    part: &'s Text,
    joined_at: &'s Text,
}

/// What is on one wire.
struct Net<'s> {
    /// The port that was joined first, and so gave the wire its sort.
    first: End<'s>,
    driver: Option<End<'s>>,
    is_read: bool,
    /// Whether a clash on it has been reported. Further ones are likely the same mistake.
    has_clash: bool,
}

/// The wires of a system, as its parts are connected. A wire is known by its position in `wires`.
#[derive(Default)]
pub(crate) struct Nets<'s> {
    pub(crate) wires: Vec<Var>,
    nets: Vec<Net<'s>>,
    positions: FxHashMap<Var, usize>,
}

/// How a system looks from outside.
pub(crate) struct Boundary {
    pub(crate) ports: Ports,
    /// The wire on each port.
    pub(crate) port_wires: Vec<usize>,
    /// The driven wires that no part of this level reads.
    pub(crate) unread: Vec<usize>,
    /// The error for the first output that nothing drives. It is no error in the known part of a quotient.
    undriven: Option<Error>,
}

impl Boundary {
    /// Fails if the system lists an output that nothing drives.
    pub(crate) fn check_outputs(&self) -> Result<(), Error> {
        self.undriven.clone().map_or(Ok(()), Err)
    }
}

impl<'s> Nets<'s> {
    /// Connects the part `name`, and returns the wire on each of its `ports`; none if its `wires` are at fault.
    pub(crate) fn connect(&mut self, name: &'s Text, part: &'s Part, ports: &Ports, faults: &mut Faults) -> Vec<usize> {
        let faults_before = faults.count();
        let wires = port_wires(part, ports, faults);
        // A misspelt port would stay on the wire of its own name, and clash there through no fault of the user's.
        if faults.count() > faults_before {
            return Vec::new();
        }
        let mut positions = Vec::with_capacity(wires.len());
        for (port, PortWire { wire, named_at }) in wires.into_iter().enumerate() {
            let end = End { part: name, joined_at: named_at.unwrap_or(name) };
            let position = self.position_or_add(&wire, end);
            let drives = port >= ports.input_count;
            if let Err(clash) = self.join(position, &wire, end, drives)
                && !std::mem::replace(&mut self.nets[position].has_clash, true)
            {
                faults.report(clash);
            }
            positions.push(position);
        }
        positions
    }

    fn position_or_add(&mut self, wire: &Var, first: End<'s>) -> usize {
        *self.positions.entry(wire.clone()).or_insert_with(|| {
            self.wires.push(wire.clone());
            self.nets.push(Net { first, driver: None, is_read: false, has_clash: false });
            self.nets.len() - 1
        })
    }

    /// Puts a port on the net at `position`. `wire` has the port's sort.
    fn join(&mut self, position: usize, wire: &Var, end: End<'s>, drives: bool) -> Result<(), Error> {
        let net = &mut self.nets[position];
        let clash = |message: String, other: End| {
            Error::at(ErrorKind::Wiring, end.joined_at, message)
                .with_note(format!("`{}` is joined to it here", other.part), other.joined_at.place.as_ref())
        };
        let sort = self.wires[position].sort();
        if sort != wire.sort() {
            let message =
                format!("the wire `{wire}` is {sort} at `{}` and {} at `{}`", net.first.part, wire.sort(), end.part);
            return Err(clash(message, net.first));
        }
        if !drives {
            net.is_read = true;
        } else if let Some(other) = net.driver {
            let message = format!("the wire `{wire}` has two drivers, `{}` and `{}`", other.part, end.part);
            return Err(clash(message, other));
        } else {
            net.driver = Some(end);
        }
        Ok(())
    }

    pub(crate) fn position(&self, wire: &Var) -> Option<usize> {
        self.positions.get(wire).copied()
    }

    /// The name of the part that drives `wire`.
    pub(crate) fn driver(&self, wire: usize) -> Option<&Text> {
        self.nets[wire].driver.map(|end| end.part)
    }

    pub(crate) fn vars(&self, wires: &[usize]) -> Vec<Var> {
        wires.iter().map(|&wire| self.wires[wire].clone()).collect()
    }

    /// The wires, as the variables that the `assume` of the system `name` may use.
    pub(crate) fn scope(&self, name: &Text, system: &System, faults: &mut Faults) -> Scope<'_> {
        let scope = Scope::new(&self.wires);
        for (param, _) in &system.params {
            if scope.get(param.as_str()).is_some() {
                faults.report(Error::invalid(param, format!("`{param}` is both a parameter and a wire of `{name}`")));
            }
        }
        scope
    }

    /// The boundary of the system `name`, once all its parts are connected.
    pub(crate) fn boundary(&self, name: &Text, system: &System, faults: &mut Faults) -> Boundary {
        let inputs = self.select(|net| net.driver.is_none());
        let unread = self.select(|net| !net.is_read);
        let input_count = inputs.len();
        let mut port_wires = inputs;
        if system.outputs.is_none() {
            port_wires.extend(&unread);
        }
        let mut undriven = None;
        let mut listed = FxHashSet::default();
        for output in system.outputs.iter().flatten() {
            if !listed.insert(output.as_str()) {
                faults.report(Error::invalid(output, format!("`{output}` is listed twice among the outputs")));
                continue;
            }
            match self.position(&Var::new(output.as_str())) {
                Some(wire) if self.driver(wire).is_some() => port_wires.push(wire),
                _ if undriven.is_none() => undriven = Some(self.undriven_output(name, output)),
                _ => {}
            }
        }
        Boundary { ports: Ports::new(self.vars(&port_wires), input_count), port_wires, unread, undriven }
    }

    fn undriven_output(&self, system: &Text, output: &Text) -> Error {
        let driven = self.select(|net| net.driver.is_some());
        let hint = suggest(output.as_str(), driven.iter().map(|&wire| self.wires[wire].name()));
        let message = format!("`{system}` exposes `{output}`, but no part drives a wire of that name{hint}");
        Error::at(ErrorKind::Wiring, output, message)
    }

    /// The wires that `wanted` accepts, in order of name, so that the order of the parts has no say.
    fn select(&self, wanted: impl Fn(&Net) -> bool) -> Vec<usize> {
        let mut chosen: Vec<usize> = (0..self.nets.len()).filter(|&wire| wanted(&self.nets[wire])).collect();
        chosen.sort_unstable_by(|&a, &b| natural_order(self.wires[a].name(), self.wires[b].name()));
        chosen
    }
}
