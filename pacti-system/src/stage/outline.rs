//! The wires of a system with their sorts, units and modes, found without lowering anything.
//!
//! It passes over faults, which are found when the system is lowered.

use std::rc::Rc;

use pacti_core::Var;
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::{Declared, PortWire, Ports, Setting, names_the_unit, port_wires};
use super::expand::{self, Member, Members};
use crate::definition::{Body, Operator};
use crate::faults::Faults;
use crate::place::Text;
use crate::{Design, Entry, System};

/// How a port is joined to its wire.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Reads,
    Drives,
    /// It is a wire that a quotient could take. Only the algebra knows whether it does.
    Unknown,
}

/// The ports of a definition.
struct Outside {
    ports: Ports,
    directions: Vec<Direction>,
}

impl Outside {
    fn of_contract(ports: Ports) -> Self {
        let direction = |position| if position < ports.input_count { Direction::Reads } else { Direction::Drives };
        Self { directions: (0..ports.vars.len()).map(direction).collect(), ports }
    }
}

/// One port of a part, on its wire.
pub(crate) struct End<'a> {
    pub(crate) part: &'a Text,
    pub(crate) port: &'a Var,
    pub(crate) joined: PortWire<'a>,
    pub(crate) direction: Direction,
}

#[derive(Clone, Copy, Default)]
struct Traffic {
    is_driven: bool,
    is_read: bool,
    has_drivers_unit: bool,
}

/// The wires between some parts.
#[derive(Default)]
pub(crate) struct Wires {
    pub(crate) vars: Vec<Var>,
    traffic: Vec<Traffic>,
    positions: FxHashMap<Var, usize>,
}

impl Wires {
    pub(crate) fn get(&self, wire: &Var) -> Option<&Var> {
        self.positions.get(wire).map(|&position| &self.vars[position])
    }

    fn join(&mut self, End { joined: PortWire { wire, .. }, direction, .. }: End) {
        let position = *self.positions.entry(wire.clone()).or_insert_with(|| {
            self.vars.push(wire.clone());
            self.traffic.push(Traffic::default());
            self.vars.len() - 1
        });
        let traffic = &mut self.traffic[position];
        let drives = direction == Direction::Drives;
        traffic.is_driven |= drives;
        traffic.is_read |= direction == Direction::Reads;
        if !traffic.has_drivers_unit && names_the_unit(&wire, drives, &self.vars[position]) {
            traffic.has_drivers_unit = drives;
            self.vars[position] = wire;
        }
    }

    /// Those that are `wanted`, as ports.
    fn into_outside(self, wanted: impl Fn(&Var, Traffic) -> bool) -> Outside {
        let mut vars = Vec::new();
        let mut directions = Vec::new();
        for (var, traffic) in self.vars.into_iter().zip(self.traffic).filter(|(var, it)| wanted(var, *it)) {
            vars.push(var);
            directions.push(match traffic {
                Traffic { is_driven: true, .. } => Direction::Drives,
                Traffic { is_read: true, .. } => Direction::Reads,
                _ => Direction::Unknown,
            });
        }
        Outside { ports: Ports::new(vars, 0), directions }
    }
}

/// Finds the wires in a design. It is asked only about definitions that are resolved and counted, so its walk has an end.
pub(crate) struct Outline<'d> {
    design: &'d Design,
    outsides: FxHashMap<(&'d str, Option<Setting>), Rc<Outside>>,
}

impl<'d> Outline<'d> {
    pub(crate) fn new(design: &'d Design) -> Self {
        Self { design, outsides: FxHashMap::default() }
    }

    /// The wires between the parts or the operands of `body`.
    pub(crate) fn wires(&mut self, body: &Body, setting: &Setting) -> Wires {
        let mut wires = Wires::default();
        self.each_end(body, setting, &mut |end| wires.join(end));
        wires
    }

    /// Gives `visit` every port of each part or operand of `body`.
    pub(crate) fn each_end(&mut self, body: &Body, setting: &Setting, visit: &mut dyn FnMut(End)) {
        self.each_member(body, setting, &mut |outline, entry, member| {
            let outside = outline.outside(entry, &Setting::for_shape(outline.design, entry, member));
            visit_ends(member, &outside, visit);
        });
    }

    fn each_member(&mut self, body: &Body, setting: &Setting, visit: &mut dyn FnMut(&mut Self, &'d Entry, &Member)) {
        let outer = setting.own.scope();
        for (name, part) in body.named_parts() {
            let Some(entry) = self.design.find(part.uses.as_str()) else { continue };
            let Ok(members) = Members::new(self.design, name, part, setting, &outer) else { continue };
            members.iter().for_each(|member| visit(self, entry, &member));
        }
    }

    fn outside(&mut self, entry: &'d Entry, setting: &Setting) -> Rc<Outside> {
        let key = self.design.shape_of(entry, setting);
        if let Some(outside) = self.outsides.get(&key) {
            return Rc::clone(outside);
        }
        let outside = Rc::new(match &entry.body {
            Body::Component(written) => {
                Outside::of_contract(Declared::new(written, &setting.own, &mut Faults::ignored()).ports)
            }
            Body::Ready(ready) => Outside::of_contract(ready.ports()),
            Body::Timed(timed) => Outside::of_contract(Ports::of_timed(timed)),
            Body::System(system) => exposed(system, self.wires(&entry.body, setting), setting),
            Body::Operation(operation) if operation.operator == Operator::Quotient => self.of_quotient(entry, setting),
            Body::Operation(_) => self.wires(&entry.body, setting).into_outside(|_, _| true),
        });
        self.outsides.insert(key, Rc::clone(&outside));
        outside
    }

    /// Every wire that the quotient could take. One too many can at worst call for a richer theory than is needed.
    fn of_quotient(&mut self, entry: &Entry, setting: &Setting) -> Outside {
        let mut wires = self.wires(&entry.body, setting);
        self.each_member(&entry.body, setting, &mut |outline, operand, member| {
            // It may read or drive the inner wires of a known system.
            if operand.is_system() {
                let inner = outline.wires(&operand.body, &Setting::for_shape(outline.design, operand, member));
                visit_ends(member, &inner.into_outside(|_, _| true), &mut |end| wires.join(end));
            }
        });
        Outside { directions: vec![Direction::Unknown; wires.vars.len()], ports: Ports::new(wires.vars, 0) }
    }
}

fn visit_ends(member: &Member, outside: &Outside, visit: &mut dyn FnMut(End)) {
    let wires = port_wires(member.used.part, &outside.ports, &member.scope, &mut Faults::ignored());
    for ((joined, port), &direction) in wires.into_iter().zip(&outside.ports.vars).zip(&outside.directions) {
        visit(End { part: &member.name, port, joined, direction });
    }
}

/// The inputs and the outputs among the `wires` of `system`.
fn exposed(system: &System, wires: Wires, setting: &Setting) -> Outside {
    let listed = system.outputs.as_ref().map(|outputs| {
        let all = Ports::new(wires.vars.clone(), 0);
        let names = expand::names(outputs, &setting.own.scope(), &mut Faults::ignored());
        let positions = names.iter().flat_map(|name| all.named(name.as_str()));
        positions.map(|position| all.vars[position].clone()).collect::<FxHashSet<Var>>()
    });
    wires.into_outside(|wire, traffic| {
        !traffic.is_driven || listed.as_ref().map_or(!traffic.is_read, |listed| listed.contains(wire))
    })
}
