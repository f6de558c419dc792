//! A contract's `define`, and its constraints over time.

use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::time::{ContractText, DefinitionText, Fault, Spot, Tag, TimedContract, write_out};
use pacti_core::{Role, Sort};
use rustc_hash::FxHashMap;

use super::{Declared, Values};
use crate::faults::Faults;
use crate::place::Text;
use crate::{Component, Error, Origin};

fn definitions<'a>(written: &'a Component, declared: &'a Declared) -> Vec<DefinitionText<'a>> {
    if written.define.is_empty() {
        return Vec::new();
    }
    let sorts: FxHashMap<&str, _> = written.sorts.iter().map(|(name, sort)| (name.as_str(), *sort)).collect();
    let each = written.define.iter().zip(&declared.defined).map(|((name, text), var)| DefinitionText {
        name: name.as_str(),
        // That a definition is real must be said of it by name, or else its sort is inferred.
        sort: (var.sort() != Sort::Real || sorts.contains_key(name.as_str())).then(|| var.sort()),
        like: (var.unit().is_some() || var.modes().is_some()).then_some(var),
        text: text.as_str(),
    });
    each.collect()
}

fn located(written: &Component, fault: &Fault) -> Error {
    let text = match fault.spot {
        Spot::Definition(position) => &written.define[position].1,
        Spot::Constraint(role, position) => &written.constraints(role)[position],
    };
    Error::syntax(text, &fault.error)
}

/// The names that the constraints of a static contract may use.
pub(crate) fn static_scope<'a>(
    written: &'a Component,
    declared: &'a Declared,
    values: &'a Values,
) -> Result<Scope<'a>, Error> {
    let scope = values.added_to(Scope::new(&declared.ports.vars));
    if written.define.is_empty() {
        return Ok(scope);
    }
    write_out(&definitions(written, declared), scope).map_err(|fault| located(written, &fault))
}

/// `written`, which is called `name` and has `declared` these variables, as a contract over time. Each tag is an [`Origin`].
pub(crate) fn over_time(
    name: &Text,
    written: &Component,
    declared: &Declared,
    values: &Values,
    faults: &mut Faults,
) -> Option<TimedContract> {
    let untagged = |role| written.constraints(role).iter().map(|text| (text.as_str(), None)).collect();
    let text = ContractText {
        ports: [declared.ports.inputs().to_vec(), declared.ports.outputs().to_vec()],
        delayed: declared.delayed.clone(),
        definitions: definitions(written, declared),
        constraints: [Role::Assumption, Role::Guarantee].map(untagged),
    };
    let parsed = text.parse_tagging(&values.scope(), |role, position, indices| {
        Some(Arc::new(Origin::of_text(name, &written.constraints(role)[position], indices)) as Tag)
    });
    parsed.map_err(|found| found.iter().for_each(|fault| faults.report(located(written, fault)))).ok()
}
