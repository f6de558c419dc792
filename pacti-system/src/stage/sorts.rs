//! Which wires of a system are integers or Booleans, found without lowering anything.
//!
//! A wire has one sort, so the ports that are not real can be joined on their own. Most designs have none.

use std::rc::Rc;

use pacti_core::{Sort, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::declared_ports;
use crate::definition::{Body, Operator};
use crate::faults::Faults;
use crate::place::Text;
use crate::{Design, Entry, Part, System};

#[derive(Clone, Copy)]
struct Wire {
    sort: Sort,
    is_driven: bool,
    is_read: bool,
}

/// The wires or ports that are not real, by name.
#[derive(Default)]
pub(super) struct Sorted(FxHashMap<Box<str>, Wire>);

impl Sorted {
    fn of_ports(vars: &[Var], input_count: usize) -> Self {
        let mut sorted = Self::default();
        for (position, var) in vars.iter().enumerate().filter(|(_, var)| var.sort() != Sort::Real) {
            let is_input = position < input_count;
            sorted.join(var.name(), Wire { sort: var.sort(), is_driven: !is_input, is_read: is_input });
        }
        sorted
    }

    fn join(&mut self, name: &str, port: Wire) {
        let wire = self.0.entry(name.into()).or_insert(port);
        wire.is_driven |= port.is_driven;
        wire.is_read |= port.is_read;
    }

    /// Joins `ports` to the wires that `part` puts them on.
    fn connect(&mut self, part: &Part, ports: &Self) {
        if ports.0.is_empty() {
            return;
        }
        let wires: FxHashMap<&str, &str> =
            part.wires.iter().map(|(port, wire)| (port.as_str(), wire.as_str())).collect();
        for (name, &port) in &ports.0 {
            // An output may be read inside its system too, which does not count outside.
            let port = Wire { is_read: port.is_read && !port.is_driven, ..port };
            self.join(wires.get(&**name).copied().unwrap_or(name), port);
        }
    }

    pub(super) fn sort_of(&self, name: &str) -> Sort {
        self.0.get(name).map_or(Sort::Real, |wire| wire.sort)
    }
}

/// Finds the sorts in a design. It is asked only about resolved definitions, so its walk has an end.
pub(super) struct Sorts<'d> {
    design: &'d Design,
    /// The ports of each definition. They do not depend on its parameters.
    ports: FxHashMap<&'d str, Rc<Sorted>>,
}

impl<'d> Sorts<'d> {
    pub(super) fn new(design: &'d Design) -> Self {
        Self { design, ports: FxHashMap::default() }
    }

    /// The wires between the parts of `system`.
    pub(super) fn of_wires(&mut self, system: &System) -> Sorted {
        self.joined(system.parts.iter().map(|(_, part)| part))
    }

    fn joined<'p>(&mut self, parts: impl IntoIterator<Item = &'p Part>) -> Sorted {
        let mut wires = Sorted::default();
        for part in parts {
            let Some(entry) = self.design.find(part.uses.as_str()) else { continue };
            wires.connect(part, &self.ports(entry));
        }
        wires
    }

    fn ports(&mut self, entry: &'d Entry) -> Rc<Sorted> {
        if let Some(ports) = self.ports.get(entry.name()) {
            return Rc::clone(ports);
        }
        let ports = Rc::new(match &entry.body {
            Body::Component(written) => {
                Sorted::of_ports(&declared_ports(written, &mut Faults::default()), written.inputs.len())
            }
            Body::Ready(ready) => {
                let ports = ready.ports();
                Sorted::of_ports(&ports.vars, ports.input_count)
            }
            Body::Timed(timed) => Sorted::of_ports(&Vec::from_iter(timed.ports().cloned()), timed.inputs().len()),
            Body::System(system) => self.exposed(system),
            Body::Operation(operation) if operation.operator == Operator::Quotient => {
                self.of_quotient(&operation.operands)
            }
            Body::Operation(operation) => self.joined(&operation.operands),
        });
        self.ports.insert(entry.name(), Rc::clone(&ports));
        ports
    }

    /// The inputs and the outputs of `system`.
    fn exposed(&mut self, system: &System) -> Sorted {
        let mut wires = self.of_wires(system);
        let listed = system.outputs.as_ref().map(|all| all.iter().map(Text::as_str).collect::<FxHashSet<_>>());
        wires.0.retain(|name, wire| {
            !wire.is_driven || listed.as_ref().map_or(!wire.is_read, |listed| listed.contains(&**name))
        });
        wires
    }

    /// Only the algebra knows the ports of a quotient, so this has every wire that it could take, with no direction.
    /// One too many can at worst call for a richer theory than is needed.
    fn of_quotient(&mut self, operands: &[Part]) -> Sorted {
        let mut wires = self.joined(operands);
        for operand in operands {
            // It may read or drive the inner wires of a known system.
            if let Some(Entry { body: Body::System(system), .. }) = self.design.find(operand.uses.as_str()) {
                wires.connect(operand, &self.of_wires(system));
            }
        }
        for wire in wires.0.values_mut() {
            wire.is_driven = false;
            wire.is_read = false;
        }
        wires
    }
}
