//! Lowering a system: one level to a template, and a flattened hierarchy to a netlist.

use std::sync::{Arc, OnceLock};

use pacti_core::{Contract, Role, Term, Theory, Var, Written};
use rustc_hash::FxHashSet;

use super::component::Terms;
use super::{Library, Target, Template, timed};
use crate::faults::Faults;
use crate::instance::{Lowered, Sources};
use crate::origin::Constraints;
use crate::place::Text;
use crate::requirements::Statement;
use crate::stage::check::{Nets, Setting, Values};
use crate::stage::expand::Members;
use crate::stage::flatten::{Assumption, Size, Slot, flatten};
use crate::{Error, Instance, Netlist, System};

/// How many parts are connected or renamed between looks at the budget.
const PARTS_PER_CHECK: usize = 256;

impl<T: Theory> Library<'_, T> {
    pub(super) fn template(&mut self, name: &Text, system: &System, setting: &Setting) -> Result<Template<T>, Error> {
        let outer = setting.own.scope();
        let mut nets = Nets::default();
        let mut size = Size::default();
        let mut slots: Vec<Slot<_>> = Vec::with_capacity(system.parts.len());
        let mut part_names = FxHashSet::default();
        for (written_name, part) in &system.parts {
            let members = Members::new(self.design, written_name, part, setting, &outer)?;
            let are_alike = members.are_alike();
            slots.reserve(members.len());
            for (position, member) in members.iter().enumerate() {
                let part_name = &*member.name;
                if !part_names.insert(Arc::clone(&part_name.value)) {
                    return Err(Error::invalid(part_name, format!("`{name}` has two parts named `{part_name}`")));
                }
                let target = match slots.last() {
                    Some(previous) if are_alike && position > 0 => previous.target.clone(),
                    _ => self.member_target(&member)?,
                };
                let ports = match &target {
                    Target::Contract(lowered) => {
                        size.add_contract(lowered.weight);
                        &lowered.ports
                    }
                    Target::System(inner) => {
                        inner.boundary.check_outputs()?;
                        size.add_subsystem(part_name.as_str(), inner.size);
                        &inner.boundary.ports
                    }
                };
                size.check(name)?;
                let wires = Faults::first_in(|faults| nets.connect(&member, part, ports, faults))?;
                slots.push(Slot { name: member.name.into_owned(), target, wires });
                if slots.len().is_multiple_of(PARTS_PER_CHECK) {
                    Error::check_budget(&self.budget, name)?;
                }
            }
        }
        if !system.assume.is_empty() {
            self.design.unknowns.iter().for_each(|unknown| nets.add_input(unknown));
        }
        let boundary = Faults::first_in(|faults| nets.boundary(name, system, &outer, faults))?;
        let assumption = match &self.timed {
            _ if system.assume.is_empty() => None,
            Some(_) => Some(timed::assumption(name, system, &setting.own, &nets)?),
            None => Some(assumption(name, system, &setting.own, &nets)?),
        };
        if let Some(assumption) = &assumption {
            size.add_contract(assumption.contract.weight);
        }
        size.add_wires(&nets.wires);
        Ok(Template {
            name: name.clone(),
            values: setting.own.clone(),
            wires: nets.wires,
            slots,
            assumption,
            boundary,
            size,
            composed: OnceLock::new(),
        })
    }

    /// The netlist of `template`, whose own wires get the names in `wires`.
    pub(super) fn flat_netlist(&self, template: &Template<T>, wires: &[Var]) -> Result<Netlist<T>, Error> {
        let flat = flatten(template, wires, &self.users_names, &self.budget)?;
        let mut parts = Vec::with_capacity(flat.parts.len());
        for (position, part) in flat.parts.into_iter().enumerate() {
            let mut add = |contract, wires, is_delayed_half| {
                let mut instance = Instance::wired(contract, part.name, wires)?;
                instance.parent = part.parent.clone();
                instance.is_system_assumption = part.is_system_assumption;
                instance.is_delayed_half = is_delayed_half;
                parts.push(instance);
                Ok::<_, Error>(())
            };
            match &part.contract.halves {
                None => add(part.contract, part.wires, false)?,
                Some(halves) => {
                    let position = |port: &Var| part.contract.ports.position(port.name());
                    let wire = |port: &Var| position(port).map_or(port, |position| &part.wires[position]).clone();
                    for (half, is_delayed_half) in halves.iter().zip([true, false]) {
                        add(half, half.ports.vars.iter().map(wire).collect(), is_delayed_half)?;
                    }
                }
            }
            if position % PARTS_PER_CHECK == 0 {
                Error::check_budget(&self.budget, &template.name)?;
            }
        }
        let boundary = &template.boundary;
        let named = |positions: &[usize]| positions.iter().map(|&wire| wires[wire].clone()).collect();
        let outputs = named(&boundary.port_wires[boundary.ports.input_count..]);
        Ok(Netlist::of_system(&template.name, parts, outputs, named(&boundary.unread), flat.private))
    }
}

/// The system's `assume` as a contract that reads the wires that it mentions.
fn assumption<T: Theory>(
    name: &Text,
    system: &System,
    values: &Values,
    nets: &Nets,
) -> Result<Assumption<Lowered<T>>, Error> {
    let scope = Faults::first_in(|faults| nets.scope(name, system, faults))?;
    let scope = values.added_to(scope);
    let Terms { terms, constraints } =
        Terms::<T>::parse(Role::Assumption, &system.assume, &scope, &mut Written::default())?;
    let mut wires = Vec::new();
    let mut seen = FxHashSet::default();
    for (index, term) in terms.iter().enumerate() {
        for var in term.vars().filter(|var| seen.insert(*var)) {
            let Some(wire) = nets.position(var) else { continue };
            if let Some(part) = nets.driver(wire) {
                let message =
                    format!("{} drives `{var}`, and a system's `assume` is about its inputs only", part.quoted());
                return Err(constraints.origin(name, index).error(message));
            }
            wires.push(wire);
        }
    }
    let contract = Contract::new(nets.vars(&wires), Vec::new(), terms, Vec::new());
    let contract = contract.map_err(|error| Error::invalid(name, format!("in `{name}`: {error}")))?;
    let lowered = Lowered::new(name, contract, values.clone(), Sources::Written([constraints, Constraints::default()]));
    let statement = Statement::Texts(Arc::new([system.assume.clone(), Vec::new()]), nets.vars(&wires));
    Ok(Assumption { contract: Arc::new(lowered.stating(statement)), wires })
}
