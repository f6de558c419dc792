//! Contracts that an operation defines, and systems that stand for contracts.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::{Cited, Contract, Operand, Theory, Undecided, Var};

use super::params::with_values;
use super::template::port_wires;
use super::{Library, Resolved};
use crate::definition::Operator;
use crate::instance::{Lowered, Sources, Values};
use crate::place::Text;
use crate::{Error, ErrorKind, Instance, Lineage, Netlist, Operation, Part};

impl<T: Theory> Library<'_, T> {
    /// The contract itself, or the composition of a system. That may be a specification, so it must be exact.
    pub(super) fn as_contract(&self, resolved: Resolved<T>) -> Result<Arc<Lowered<T>>, Error> {
        let template = match resolved {
            Resolved::Contract(lowered) => return Ok(lowered),
            Resolved::System(template) => template,
        };
        if let Some(composed) = template.composed.get() {
            return Ok(Arc::clone(composed));
        }
        template.check_outputs()?;
        let netlist = self.flatten(&template, &template.wires)?;
        let composed = netlist.compose(&[], &self.budget).map_err(|failure| netlist.locate(failure, None))?;
        let name = &template.name;
        if !composed.is_tightest() {
            let reason = format!(
                "`{name}` stands for a contract here, and its composition is only an approximation; to use that, compose it first"
            );
            return Err(Error::failed(name, Undecided::Unknown(reason).into(), |_| None));
        }
        if !composed.choices().is_empty() {
            let message = format!("`{name}` stands for a contract here, and what it assumes is not convex");
            return Err(Error::at(ErrorKind::NotConvex, name, message));
        }
        let sources = Sources::inherited(composed.contract(), netlist.parts(), |part, role, index| {
            let is_own_assumption = part.definition() == template.name.as_str();
            if is_own_assumption { part.inner_origin(role, index) } else { part.origin(role, index) }
        });
        let is_tightest = netlist.parts().iter().all(Instance::is_tightest);
        let lowered = Arc::new(Lowered::derived(
            &template.name,
            composed.into_contract(),
            template.values.clone(),
            sources,
            is_tightest,
        ));
        Ok(Arc::clone(template.composed.get_or_init(|| lowered)))
    }

    /// What `part` uses, as one contract on the wires that it names.
    pub(super) fn operand(&mut self, part: &Part, outer: &Scope) -> Result<Instance<T>, Error> {
        let resolved = self.resolve(part, outer)?;
        let lowered = self.as_contract(resolved)?;
        let wires = port_wires(part, &lowered.ports)?.into_iter().map(|(wire, _)| wire).collect();
        Instance::wired(&lowered, &part.uses, wires)
    }

    pub(super) fn operation(
        &mut self,
        name: &Text,
        operation: &Operation,
        values: &Values,
    ) -> Result<Arc<Lowered<T>>, Error> {
        let outer = with_values(Scope::default(), values);
        let combine = match (operation.operator, &operation.operands[..], self.conjoin) {
            (Operator::Quotient, [top, known], _) => {
                return self.quotient(name, top, known, &operation.additional_inputs, values).map(Arc::new);
            }
            (Operator::Merge, [_, ..], _) => Contract::merge_all,
            (Operator::Conjoin, [_, ..], Some(conjoin)) => conjoin,
            (Operator::Conjoin, [_, ..], None) => {
                let message = format!("`{name}` is defined by `conjoin`, which needs a theory with disjunction");
                return Err(Error::at(ErrorKind::NotConvex, name, message));
            }
            (operator, ..) => {
                return Err(Error::invalid(name, format!("`{name}` is defined by `{}` of nothing", operator.key())));
            }
        };
        let operands = operation.operands.iter().map(|part| self.operand(part, &outer));
        let operands = operands.collect::<Result<Vec<_>, _>>()?;
        let contracts: Vec<_> = operands.iter().map(|operand| operand.contract().clone()).collect();
        let origin = |term: &Cited| match term.operand {
            Operand::Part(position) => operands.get(position)?.origin(term.role, term.index),
            Operand::Specification => None,
        };
        let contract = combine(&contracts, &self.budget).map_err(|failure| Error::failed(name, failure, origin))?;
        let is_tightest = operands.iter().all(Instance::is_tightest);
        let conjoin = self.conjoin.filter(|_| operation.operator == Operator::Conjoin);
        let lineage = Lineage::new(contract.clone(), contracts, conjoin, &self.budget);
        let sources = Sources::Joined(AssertUnwindSafe(Box::new(move |role, index| {
            let (position, index) = lineage.source(role, index)?;
            operands[position].origin_as_operand(role, index)
        })));
        Ok(Arc::new(Lowered::derived(name, contract, values.clone(), sources, is_tightest)))
    }

    /// The missing part.
    fn quotient(
        &mut self,
        name: &Text,
        top: &Part,
        known: &Part,
        added: &[Text],
        values: &Values,
    ) -> Result<Lowered<T>, Error> {
        let outer = &with_values(Scope::default(), values);
        let top = self.operand(top, outer)?;
        let resolved = self.resolve(known, outer)?;
        let is_system = matches!(resolved, Resolved::System(_));
        let netlist = match resolved {
            Resolved::Contract(_) => Netlist::new([self.operand(known, outer)?]),
            Resolved::System(template) => self.flatten(&template, &template.wires_as(known)?)?,
        };
        let added: Vec<Var> = added.iter().map(|input| Var::new(input.as_str())).collect();
        match netlist.quotient(top.contract(), &added, &self.budget) {
            Ok(derived) => {
                let is_tightest = derived.is_tightest()
                    && derived.choices().is_empty()
                    && netlist.parts().iter().chain([&top]).all(Instance::is_tightest);
                let mut missing =
                    Lowered::derived(name, derived.into_contract(), values.clone(), Sources::Unknown, is_tightest);
                let wires = netlist.unexposed(top.contract());
                missing.unexposed = (is_system && !wires.is_empty()).then(|| (netlist.name().to_owned(), wires));
                Ok(missing)
            }
            Err(failure) => Err(Error::failed(name, failure, |term| netlist.origin(term, Some(&top)))),
        }
    }
}
