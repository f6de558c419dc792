//! The contracts and the values that a job gives.

use std::collections::BTreeSet;

use pacti_core::syntax::stem;
use pacti_core::{Behaviour, Var};

use super::read::{Job, Op, Sorts, Text, Units, Values, Written};
use crate::backend::{Contract, Declarations, Draft, expanded, is_range, simplest, within};
use crate::model::{Error, Options, Theory};

impl Job<'_> {
    /// The contracts, in the theory of the operation where they are plain, which spares carrying them into it.
    pub(super) fn operands(&self, options: &Options) -> Result<Vec<Contract>, Error> {
        let in_full = || {
            let names = self.contracts.iter().flat_map(Written::names).collect();
            let each = self.contracts.iter().enumerate();
            within(options.budget(), || {
                each.map(|(position, written)| self.in_full(position, written, &names)).collect()
            })
        };
        if !self.is_plain() {
            return in_full();
        }
        let (drafts, of_operands) = within(options.budget(), || {
            let drafts: Vec<Draft> = self.contracts.iter().map(|written| self.draft(written)).collect();
            let least = Theory::richest(drafts.iter().map(Draft::least_theory));
            Ok((drafts, least))
        })?;
        if drafts.iter().any(Draft::looks_back) {
            return in_full();
        }
        let of_operation = if self.op == Op::Conjoin { Theory::Union } else { Theory::Poly };
        simplest!(of_operands.max(of_operation), options, T => {
            let mut operands = Vec::with_capacity(drafts.len());
            for (position, (draft, written)) in drafts.into_iter().zip(&self.contracts).enumerate() {
                let mut typed = draft.lower::<T>().map_err(|error| error.within(format_args!("`contracts[{position}]`")))?;
                typed.label.name = written.name.as_ref().map(|name| name.as_ref().into());
                operands.push(typed.erase());
            }
            Ok(operands)
        })
    }

    /// Whether the contracts have only ports that are named one by one, their sorts, and constraints.
    fn is_plain(&self) -> bool {
        let has_modes = |sorts: &Sorts| sorts.values().any(|values| matches!(values, Values::Modes(_)));
        let is_plain = |written: &Written| {
            let has_sort = |name: &str| written.sorts.contains_key(name) || self.sorts.contains_key(name);
            let is_array = |port: &str| is_range(port) || (port.ends_with(']') && has_sort(stem(port)));
            written.define.is_empty()
                && written.delayed.is_empty()
                && !written.has_ids_or_description()
                && written.units.is_empty()
                && written.unit_definitions.is_empty()
                && !has_modes(&written.sorts)
                && !written.ports().any(is_array)
        };
        self.units.is_empty()
            && self.unit_definitions.is_empty()
            && !has_modes(&self.sorts)
            && self.contracts.iter().all(is_plain)
    }

    fn draft<'w>(&self, written: &'w Written) -> Draft<'w> {
        let var = |name: &Text| match written.sorts.get(name).or_else(|| self.sorts.get(name)) {
            Some(Values::Sort(sort)) => Var::with_sort(name.as_ref(), *sort),
            _ => Var::new(name.as_ref()),
        };
        let inputs = written.input_vars.iter().map(var).collect();
        let outputs = written.output_vars.iter().map(var).collect();
        Draft::parse(inputs, outputs, &written.assumptions, &written.guarantees)
    }

    /// The contract at `position`, with all that one may have.
    fn in_full(&self, position: usize, written: &Written, all_names: &BTreeSet<&str>) -> Result<Contract, Error> {
        let ports = [&written.input_vars[..], &written.output_vars[..]];
        let constraints = [&written.assumptions[..], &written.guarantees[..]];
        let definitions: Vec<_> = written.define.iter().map(|(name, text)| (name.as_ref(), text.as_ref())).collect();
        let contract = self
            .declarations(written, all_names)
            .and_then(|declared| declared.contract(ports, constraints, &definitions, &written.delayed))
            .and_then(|contract| written.described(contract))
            .map_err(|error| error.within(format_args!("`contracts[{position}]`")))?;
        Ok(match &written.name {
            Some(name) => contract.named(name.as_ref()),
            None => contract,
        })
    }

    /// What `written` declares, over what the job does. `all_names` are those of every contract of the job.
    fn declarations(&self, written: &Written, all_names: &BTreeSet<&str>) -> Result<Declarations, Error> {
        let mut declared = Declarations::default();
        for (symbol, text) in self.unit_definitions.iter().chain(&written.unit_definitions) {
            declared.define_unit(symbol.as_ref(), text.as_ref()).map_err(|error| error.within("`unit_definitions`"))?;
        }
        // What the job says of one contract's port is not meant for an array of that name in another.
        let own: BTreeSet<&str> = written.names().collect();
        let applies = |name: &Text| own.contains(name.as_ref()) || !all_names.contains(name.as_ref());
        for (name, values) in self.sorts.iter().filter(|(name, _)| applies(name)).chain(&written.sorts) {
            match values {
                Values::Sort(sort) => declared.set_sort(name.as_ref(), *sort),
                Values::Modes(modes) => {
                    declared.set_modes(name.as_ref(), &modes.iter().map(String::as_str).collect::<Vec<_>>())?;
                }
            }
        }
        for (name, unit) in self.units.iter().filter(|(name, _)| applies(name)).chain(&written.units) {
            declared.set_unit(name.as_ref(), unit.as_ref())?;
        }
        Ok(declared)
    }

    /// Refuses a sort or a unit for a variable that no contract has.
    pub(super) fn check_declared_names(&self) -> Result<(), Error> {
        check_names(&self.sorts, &self.units, &self.contracts)?;
        self.contracts.iter().try_for_each(|one| check_names(&one.sorts, &one.units, std::slice::from_ref(one)))
    }

    /// The values that `at` gives to variables of `contract`.
    pub(super) fn fixed_values(&self, contract: &Contract) -> Result<Behaviour, Error> {
        let mut values = Behaviour::new();
        for (name, json) in &self.at {
            let var = contract.var(name.as_ref()).map_err(|error| error.within("`at`"))?;
            // A number is read from its digits, which no float could hold.
            let text = serde_json::from_str(json.get()).unwrap_or_else(|_| json.get().to_owned());
            let value = var.read(&text).map_err(|cause| Error::invalid(cause.to_string()).within("`at`"))?;
            values.set(var.clone(), value);
        }
        Ok(values)
    }
}

impl Written<'_> {
    fn ports(&self) -> impl Iterator<Item = &str> {
        self.input_vars.iter().chain(&self.output_vars).map(Text::as_ref)
    }

    /// The ports, and then the definitions.
    fn names(&self) -> impl Iterator<Item = &str> {
        self.ports().chain(self.define.iter().map(|(name, _)| name.as_ref()))
    }
}

fn check_names(sorts: &Sorts, units: &Units, contracts: &[Written]) -> Result<(), Error> {
    if sorts.is_empty() && units.is_empty() {
        return Ok(());
    }
    let names = expanded(&contracts.iter().flat_map(Written::names).collect::<Vec<_>>())?;
    let known: BTreeSet<&str> = names.iter().flat_map(|name| [name.as_str(), stem(name)]).collect();
    let keys = sorts.keys().map(|name| (name, "`sorts`")).chain(units.keys().map(|name| (name, "`units`")));
    for (name, key) in keys {
        if !known.contains(name.as_ref()) {
            return Err(Error::unknown("variable", name.as_ref(), known.iter().copied()).within(key));
        }
    }
    Ok(())
}
