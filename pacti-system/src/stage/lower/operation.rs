//! Contracts that an operation defines, and systems that stand for contracts.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::units::{Common, common};
use pacti_core::{Cited, Contract, Operand, Theory, Var};
use rustc_hash::FxHashSet;

use super::{Library, Target, Template, timed};
use crate::definition::Operator;
use crate::faults::Faults;
use crate::instance::{Lowered, Sources, wire_like};
use crate::place::Text;
use crate::requirements::Statement;
use crate::stage::check::{Ports, Setting, Use, Values, port_wires};
use crate::stage::expand::{self, Members};
use crate::{Error, ErrorKind, Instance, Lineage, Netlist, Operation, Part};

impl<T: Theory> Library<'_, T> {
    /// The contract itself, or the composition of a system.
    pub(super) fn as_contract(&self, target: Target<T>) -> Result<Arc<Lowered<T>>, Error> {
        let template = match target {
            Target::Contract(lowered) if lowered.halves.is_some() => return Err(timed::not_static(&lowered.name)),
            Target::Contract(lowered) => return Ok(lowered),
            Target::System(template) => template,
        };
        if let Some(composed) = template.composed.get() {
            return Ok(Arc::clone(composed));
        }
        let composed = Arc::new(self.compose(&template)?);
        Ok(Arc::clone(template.composed.get_or_init(|| composed)))
    }

    /// The composition of a system. It may serve as a specification, so anything short of exact is refused.
    fn compose(&self, template: &Template<T>) -> Result<Lowered<T>, Error> {
        let name = &template.name;
        template.boundary.check_outputs()?;
        let netlist = self.flat_netlist(template, &template.wires)?;
        if let Some(algebra) = &self.timed {
            let (whole, is_exact) = (algebra.compose)(&netlist, &self.budget).map_err(|no| netlist.locate(no, None))?;
            if !is_exact {
                return Err(netlist.not_exact());
            }
            return Lowered::over_time(name, whole, &template.values);
        }
        let composed = netlist.compose(&[], &self.budget).map_err(|failure| netlist.locate(failure, None))?;
        netlist.require_exact(&composed)?;
        let sources = Sources::inherited(composed.contract(), netlist.parts(), |part, role, index| {
            // The system's own `assume` is named after the system, and a path should not have that name twice.
            let is_own_assumption = part.definition() == name.as_str();
            if is_own_assumption { part.inner_origin(role, index) } else { part.origin(role, index) }
        });
        let mut lowered = Lowered::new(name, composed.into_contract(), template.values.clone(), sources);
        lowered.is_tightest = netlist.parts().iter().all(Instance::is_tightest);
        Ok(lowered)
    }

    /// What `part` uses, as one contract on the wires that it names.
    pub(super) fn operand(&mut self, part: &Part, outer: &Scope) -> Result<Instance<T>, Error> {
        part.check_single()?;
        let target = self.target(&Use::of(part), outer)?;
        wired_as(&self.as_contract(target)?, &part.uses, part, outer)
    }

    /// The operands of a merge or a conjunction, with each name that they share in one unit.
    fn operands(&mut self, name: &Text, operation: &Operation, setting: &Setting) -> Result<Vec<Instance<T>>, Error> {
        let outer = setting.own.scope();
        let mut operands = Vec::new();
        for part in &operation.operands {
            for member in Members::new(self.design, &part.uses, part, setting, &outer)?.iter() {
                let target = self.member_target(&member)?;
                let operand = wired_as(&self.as_contract(target)?, &member.name, part, &member.scope);
                operands.push(operand.map_err(|error| member.blame(error))?);
            }
        }
        if operands.is_empty() {
            return Err(of_nothing(name, operation.operator));
        }
        let units = common(operands.iter().map(|operand| [operand.contract().inputs(), operand.contract().outputs()]));
        if units.is_empty() {
            return Ok(operands);
        }
        operands.iter().map(|operand| operand.converted(&|wire| units.like(wire))).collect()
    }

    pub(super) fn operation(
        &mut self,
        name: &Text,
        operation: &Operation,
        setting: &Setting,
    ) -> Result<Lowered<T>, Error> {
        let values = &setting.own;
        let conjoin = match (operation.operator, &operation.operands[..]) {
            (Operator::Quotient, [top, known]) => {
                return self.quotient(name, top, known, &operation.additional_inputs, values);
            }
            (Operator::Merge, [_, ..]) => None,
            (Operator::Conjoin, [_, ..]) if self.timed.is_some() => None,
            (Operator::Conjoin, [_, ..]) if self.conjoin.is_some() => self.conjoin,
            (Operator::Conjoin, [_, ..]) => {
                let message = format!("`{name}` is defined by `conjoin`, which needs a theory with disjunction");
                return Err(Error::at(ErrorKind::NotConvex, name, message));
            }
            (operator, _) => return Err(of_nothing(name, operator)),
        };
        let operands = self.operands(name, operation, setting)?;
        if self.timed.is_some() {
            return timed::join(name, operation.operator, &operands, values);
        }
        let contracts: Vec<_> = operands.iter().map(|operand| operand.contract().clone()).collect();

        let combine = conjoin.unwrap_or(Contract::merge_all);
        let origin = |term: &Cited| match term.operand {
            Operand::Part(position) => operands.get(position)?.origin(term.role, term.index),
            Operand::Specification => None,
        };
        let contract = combine(&contracts, &self.budget).map_err(|failure| Error::failed(name, failure, origin))?;

        let is_tightest = operands.iter().all(Instance::is_tightest);
        let statement = if conjoin.is_some() { Statement::Conjoin } else { Statement::Merge }(operands.clone(), None);
        let lineage = Lineage::new(contract.clone(), contracts, conjoin, &self.budget);
        let sources = Sources::Joined(AssertUnwindSafe(Box::new(move |role, index| {
            let (position, index) = lineage.source(role, index)?;
            operands[position].origin_as_operand(role, index)
        })));
        let mut lowered = Lowered::new(name, contract, values.clone(), sources).stating(statement);
        lowered.is_tightest = is_tightest;
        Ok(lowered)
    }

    /// The part that `known` lacks to meet `top`.
    fn quotient(
        &mut self,
        name: &Text,
        top: &Part,
        known: &Part,
        additional_inputs: &[Text],
        values: &Values,
    ) -> Result<Lowered<T>, Error> {
        let outer = values.scope();
        let top = self.operand(top, &outer)?;
        known.check_single()?;
        let target = self.target(&Use::of(known), &outer)?;
        // A wire has the unit that the known part gives it, or else that of the top level.
        let netlist = match &target {
            Target::Contract(_) => {
                let known = self.operand(known, &outer)?;
                let units = Common::default().or(known.contract().vars()).or(top.contract().vars());
                Netlist::new([known.converted(&|wire| units.like(wire))?])
            }
            Target::System(template) => {
                let wires = wires_as(template, known, &outer)?;
                let units = Common::default().or(&wires).or(top.contract().vars());
                self.flat_netlist(template, &in_units(&wires, &units))?
            }
        };
        let units = Common::default().or(netlist.contracts().iter().flat_map(Contract::vars));
        let top = top.converted(&|wire| units.like(wire))?;
        let wires = netlist.contracts().iter().chain([top.contract()]).flat_map(Contract::vars);
        // The missing part would be one that serves every value, and not the one for each.
        if wires.clone().any(|wire| self.design.unknowns.contains(wire)) {
            return Err(Error::invalid(
                name,
                format!("the quotient `{name}` depends on a parameter that is solved for"),
            ));
        }
        let additional_inputs = wires_named(additional_inputs, wires, &outer)?;
        let failed = |failure| Error::failed(name, failure, |term| netlist.origin(term, Some(&top)));
        let (mut missing, is_exact) = match (&self.timed, top.timed()) {
            (Some(algebra), Some(top)) => {
                let (missing, is_exact) =
                    (algebra.quotient)(&netlist, &top, &additional_inputs, &self.budget).map_err(failed)?;
                (Lowered::over_time(name, missing, values)?, is_exact)
            }
            _ => {
                let derived = netlist.quotient(top.contract(), &additional_inputs, &self.budget).map_err(failed)?;
                let is_exact = derived.is_tightest() && derived.choices().is_empty();
                (Lowered::new(name, derived.into_contract(), values.clone(), Sources::Unknown), is_exact)
            }
        };
        missing.is_tightest = is_exact && top.is_tightest() && netlist.parts().iter().all(Instance::is_tightest);
        let unexposed = netlist.unexposed(top.contract());
        if matches!(target, Target::System(_)) && !unexposed.is_empty() {
            missing.unexposed = Some((netlist.name().to_owned(), unexposed));
        }
        Ok(missing)
    }
}

fn of_nothing(name: &Text, operator: Operator) -> Error {
    Error::invalid(name, format!("`{name}` is defined by `{}` of nothing", operator.key()))
}

/// `lowered` under `name`, on the wires that `part` names in terms of `scope`.
fn wired_as<T: Theory>(
    lowered: &Arc<Lowered<T>>,
    name: &Text,
    part: &Part,
    scope: &Scope,
) -> Result<Instance<T>, Error> {
    let ports = Faults::first_in(|faults| port_wires(part, &lowered.ports, scope, faults))?;
    let wires: Vec<Var> = ports.into_iter().map(|port| port.wire).collect();
    // Two ports in different units may be on one wire.
    let (inputs, outputs) = wires.split_at(lowered.ports.input_count);
    Instance::wired(lowered, name, in_units(&wires, &common([[inputs, outputs]])))
}

/// `wires`, each in the unit that `units` has for its name.
fn in_units(wires: &[Var], units: &Common) -> Vec<Var> {
    wires.iter().map(|wire| wire_like(wire, units.like(wire))).collect()
}

/// The `wires` that are `listed`, singly or as arrays. A name that is not among them is left for the algebra to refuse.
fn wires_named<'w>(listed: &[Text], wires: impl Iterator<Item = &'w Var>, scope: &Scope) -> Result<Vec<Var>, Error> {
    if listed.is_empty() {
        return Ok(Vec::new());
    }
    let mut seen = FxHashSet::default();
    let wires = Ports::new(wires.filter(|wire| seen.insert(*wire)).cloned().collect(), 0);
    let mut named = Vec::new();
    for name in Faults::first_in(|faults| expand::names(listed, scope, faults))?.iter() {
        match &wires.named(name.as_str())[..] {
            [] => named.push(Var::new(name.as_str())),
            positions => named.extend(positions.iter().map(|&position| wires.vars[position].clone())),
        }
    }
    Ok(named)
}

/// The wires of `template`, with those on its ports named as `part` has them.
fn wires_as<T: Theory>(template: &Template<T>, part: &Part, scope: &Scope) -> Result<Vec<Var>, Error> {
    let ports = &template.boundary.ports;
    let renamed = Faults::first_in(|faults| port_wires(part, ports, scope, faults))?;
    let private: FxHashSet<&Var> = template.wires.iter().filter(|wire| ports.position(wire.name()).is_none()).collect();
    let mut wires = template.wires.clone();
    for (&position, port) in template.boundary.port_wires.iter().zip(renamed) {
        // The inner wires keep their names here, so a port that took one would be joined to it.
        if let Some(text) = port.named_at
            && private.contains(&port.wire)
        {
            let message = format!("`{}` has a wire `{}` of its own", template.name, port.wire);
            return Err(Error::at(ErrorKind::Wiring, text, message));
        }
        wires[position] = port.wire;
    }
    Ok(wires)
}
