//! The wires of one level of a system: each has one sort, one dimension and at most one driver.

use std::cell::LazyCell;

use pacti_core::syntax::{Scope, has_index, is_name};
use pacti_core::{Sort, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ports::names_to_suggest;
use super::{Ports, check_name};
use crate::error::suggest;
use crate::faults::Faults;
use crate::netlist::natural_order;
use crate::place::Text;
use crate::stage::expand::{self, Member};
use crate::{Error, ErrorKind, Part, System};

/// The wire that a port is on.
pub(crate) struct PortWire<'p> {
    /// It has the port's sort, unit and modes.
    pub(crate) wire: Var,
    /// The text that names it. There is none for a port that is left on the wire of its own name.
    pub(crate) named_at: Option<&'p Text>,
}

/// The wire that `part` puts each of `ports` on. Its indices are in terms of `scope`.
pub(crate) fn port_wires<'p>(part: &'p Part, ports: &Ports, scope: &Scope, faults: &mut Faults) -> Vec<PortWire<'p>> {
    let mut wires: Vec<_> = ports.vars.iter().map(|port| PortWire { wire: port.clone(), named_at: None }).collect();
    for (port, wire) in &part.wires {
        let mut join = |position: usize, name: &str, faults: &mut Faults| {
            let var = &ports.vars[position];
            if !is_name(name) {
                faults.take(check_name(&wire.standing_for(name)));
            }
            if wires[position].named_at.is_some() {
                faults.report(Error::invalid(port, format!("the port `{var}` of `{}` is wired twice", part.uses)));
            }
            wires[position] = PortWire { wire: var.renamed(name), named_at: Some(wire) };
        };
        match ports.position(port.as_str()) {
            Some(position) if !has_index(wire.as_str()) => join(position, wire.as_str(), faults),
            _ => {
                for (position, name) in pairs(part, ports, [port, wire], scope, faults).unwrap_or_default() {
                    join(position, &name, faults);
                }
            }
        }
    }
    wires
}

/// What `port = wire` says, where either side may be an array: the position of each port, and the name of its wire.
fn pairs(
    part: &Part,
    ports: &Ports,
    [port, wire]: [&Text; 2],
    scope: &Scope,
    faults: &mut Faults,
) -> Option<Vec<(usize, String)>> {
    let port_names = faults.take(expand::name(port, scope))?;
    let mut positions = Vec::new();
    for name in &port_names {
        let named = ports.named(name);
        if named.is_empty() {
            faults
                .report_missing(part.uses.as_str(), name, || unknown_port(part, ports, &port.standing_for(name), wire));
            return None;
        }
        positions.extend(named);
    }
    let wire_names = faults.take(expand::name(wire, scope))?;
    if let ([stem], [wire_stem]) = (&port_names[..], &wire_names[..])
        && !wire.as_str().contains("..")
    {
        // Each element of an array keeps its index. A single port has nothing after its stem.
        let element = |position: usize| format!("{wire_stem}{}", &ports.vars[position].name()[stem.len()..]);
        return Some(positions.into_iter().map(|position| (position, element(position))).collect());
    }
    if positions.len() != wire_names.len() {
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let [ports, wires] = [counted(positions.len(), "port"), counted(wire_names.len(), "wire")];
        let message = format!("`{port}` is {ports} of `{}`, and `{wire}` is {wires}", part.uses);
        faults.report(Error::invalid(wire, message));
        return None;
    }
    Some(positions.into_iter().zip(wire_names).collect())
}

fn unknown_port(part: &Part, ports: &Ports, port: &Text, wire: &Text) -> Error {
    let hint = match ports.position(wire.as_str()) {
        Some(_) => format!("; the port comes first, as in `{wire} = \"{port}\"`"),
        None => suggest(port.as_str(), names_to_suggest(&ports.vars, port.as_str())),
    };
    Error::invalid(port, format!("`{}` has no port `{port}`{hint}", part.uses))
}

/// Whether `wire`, which has no unit from its driver, is to take that of `port`. Among readers the unit that is first
/// by its spelling wins, so that the order of the parts has no say.
pub(crate) fn names_the_unit(port: &Var, drives: bool, wire: &Var) -> bool {
    match (port.unit(), wire.unit()) {
        (None, _) => false,
        (Some(own), Some(other)) if !drives => own != other && own.to_string() < other.to_string(),
        (Some(_), _) => true,
    }
}

/// A port of a part.
#[derive(Clone, Copy)]
struct End<'s> {
    /// The position of the part, in the order connected.
    part: usize,
    /// The text that put it on its wire, unless that is the wire of its own name.
    named_at: Option<&'s Text>,
}

/// What is on one wire.
struct Net<'s> {
    /// The port that gave the wire its sort and its unit.
    model: End<'s>,
    has_drivers_unit: bool,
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
    part_names: Vec<Text>,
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
    /// Connects `member`, which is a use of `part`. Returns the wire on each of its `ports`; none if its `wires` are at fault.
    pub(crate) fn connect(
        &mut self,
        member: &Member,
        part: &'s Part,
        ports: &Ports,
        faults: &mut Faults,
    ) -> Vec<usize> {
        let faults_before = faults.count();
        let wires =
            faults.reworded(|error| member.blame(error), |faults| port_wires(part, ports, &member.scope, faults));
        // A misspelt port would stay on the wire of its own name, and clash there through no fault of the user's.
        if faults.count() > faults_before {
            return Vec::new();
        }
        self.part_names.push(Text::clone(&member.name));
        let mut positions = Vec::with_capacity(wires.len());
        for (port, PortWire { wire, named_at }) in wires.into_iter().enumerate() {
            let end = End { part: self.part_names.len() - 1, named_at };
            let position = self.position_or_add(&wire, end);
            let drives = port >= ports.input_count;
            if let Err(clash) = self.join(position, wire, end, drives)
                && !std::mem::replace(&mut self.nets[position].has_clash, true)
            {
                faults.report(clash);
            }
            positions.push(position);
        }
        positions
    }

    /// Adds `wire` as an input of the system, although no part may read it.
    pub(crate) fn add_input(&mut self, wire: &Var) {
        let position = self.position_or_add(wire, End { part: 0, named_at: None });
        self.nets[position].is_read = true;
    }

    fn position_or_add(&mut self, wire: &Var, model: End<'s>) -> usize {
        *self.positions.entry(wire.clone()).or_insert_with(|| {
            self.wires.push(wire.clone());
            self.nets.push(Net { model, has_drivers_unit: false, driver: None, is_read: false, has_clash: false });
            self.nets.len() - 1
        })
    }

    /// Puts a port on the net at `position`. `port` has the name of the wire.
    fn join(&mut self, position: usize, port: Var, end: End<'s>, drives: bool) -> Result<(), Error> {
        let wire = &self.wires[position];
        let net = &self.nets[position];
        let name = |end: End| self.part_names[end.part].quoted();
        if let Some([before, here]) = misfit(wire, &port) {
            let message = format!("the wire `{wire}` is {before} at {} and {here} at {}", name(net.model), name(end));
            return Err(self.clash(message, end, net.model));
        }
        if let Some(other) = net.driver.filter(|_| drives) {
            let message = format!("the wire `{wire}` has two drivers, {} and {}", name(other), name(end));
            return Err(self.clash(message, end, other));
        }
        let net = &mut self.nets[position];
        match drives {
            true => net.driver = Some(end),
            false => net.is_read = true,
        }
        if !net.has_drivers_unit && names_the_unit(&port, drives, wire) {
            net.has_drivers_unit = drives;
            net.model = end;
            self.wires[position] = port;
        }
        Ok(())
    }

    fn clash(&self, message: String, here: End, other: End) -> Error {
        let other_name = &self.part_names[other.part];
        let note = format!("{} is joined to it here", other_name.quoted());
        Error::at(ErrorKind::Wiring, here.named_at.unwrap_or(&self.part_names[here.part]), message)
            .with_note(note, other.named_at.unwrap_or(other_name).place.as_ref())
    }

    pub(crate) fn position(&self, wire: &Var) -> Option<usize> {
        self.positions.get(wire).copied()
    }

    /// The name of the part that drives `wire`.
    pub(crate) fn driver(&self, wire: usize) -> Option<&Text> {
        self.nets[wire].driver.map(|end| &self.part_names[end.part])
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

    /// The boundary of the system `name`, once all its parts are connected. Its indices are in terms of `scope`.
    pub(crate) fn boundary(&self, name: &Text, system: &System, scope: &Scope, faults: &mut Faults) -> Boundary {
        let inputs = self.select(|net| net.driver.is_none());
        let unread = self.select(|net| !net.is_read);
        let input_count = inputs.len();
        let mut port_wires = inputs;
        if system.outputs.is_none() {
            port_wires.extend(&unread);
        }
        let mut undriven = None;
        let mut listed = FxHashSet::default();
        let all_wires = LazyCell::new(|| Ports::new(self.wires.clone(), 0));
        for output in expand::names(system.outputs.as_deref().unwrap_or_default(), scope, faults).iter() {
            let mut wires = match self.position(&Var::new(output.as_str())) {
                Some(wire) => vec![wire],
                None => all_wires.named(output.as_str()),
            };
            // The elements of an array that nothing drives are inputs, as the first wire of a chain is.
            wires.retain(|&wire| self.driver(wire).is_some());
            if wires.is_empty() && undriven.is_none() {
                undriven = Some(self.undriven_output(name, output));
            }
            for wire in wires {
                if listed.insert(wire) {
                    port_wires.push(wire);
                } else {
                    let message = format!("`{}` is listed twice among the outputs", self.wires[wire]);
                    faults.report(Error::invalid(output, message));
                }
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

/// What each of two ports is, in words, if they cannot be on one wire.
fn misfit(one: &Var, other: &Var) -> Option<[String; 2]> {
    if one.sort() != other.sort() && one.modes().is_none() && other.modes().is_none() {
        return Some([one, other].map(|port| port.sort().to_string()));
    }
    one.conversion_to(other).is_err().then(|| [one, other].map(described))
}

fn described(port: &Var) -> String {
    match port.unit() {
        // Whole numbers in one unit are not whole in another, so they do not convert.
        Some(unit) if port.sort() == Sort::Int => format!("a whole number of {unit}"),
        _ => port.kind(),
    }
}
