//! A contract's `define` and `delayed`, and its constraints over time.

use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::time::{ContractText, DefinitionText, Fault, Spot, Tag, TimedContract, write_out};
use pacti_core::{Role, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Values, check_name, with_values};
use crate::error::suggest;
use crate::faults::Faults;
use crate::place::Text;
use crate::{Component, Error, Origin};

/// Checks the names in `define` and `delayed`.
pub(super) fn check_names(written: &Component, faults: &mut Faults) {
    if !written.define.is_empty() {
        let ports = written.inputs.iter().chain(&written.outputs).map(|port| (port.as_str(), "a port"));
        let parameters = written.params.iter().map(|(name, _)| (name.as_str(), "a parameter"));
        let taken: FxHashMap<&str, &str> = ports.chain(parameters).collect();
        for (name, _) in &written.define {
            faults.take(check_name(name));
            if let Some(other) = taken.get(name.as_str()) {
                faults.report(Error::invalid(name, format!("`{name}` is both a definition and {other}")));
            }
        }
    }
    if written.delayed.is_empty() {
        return;
    }
    let outputs: FxHashSet<&str> = written.outputs.iter().map(Text::as_str).collect();
    let mut listed = FxHashSet::default();
    for name in &written.delayed {
        if !outputs.contains(name.as_str()) {
            let error = || {
                let hint = suggest(name.as_str(), written.outputs.iter().map(Text::as_str));
                Error::invalid(name, format!("only an output can be delayed, and `{name}` is none{hint}"))
            };
            faults.report_missing("delayed", name.as_str(), error);
        } else if !listed.insert(name.as_str()) {
            faults.report(Error::invalid(name, format!("`{name}` is listed twice as delayed")));
        }
    }
}

fn definitions(written: &Component) -> Vec<DefinitionText<'_>> {
    if written.define.is_empty() {
        return Vec::new();
    }
    let sorts: FxHashMap<&str, _> = written.sorts.iter().map(|(name, sort)| (name.as_str(), *sort)).collect();
    let each = written.define.iter().map(|(name, text)| DefinitionText {
        like: None,
        name: name.as_str(),
        sort: sorts.get(name.as_str()).copied(),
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
    ports: &'a [Var],
    values: &'a Values,
) -> Result<Scope<'a>, Error> {
    let scope = with_values(Scope::new(ports), values);
    if written.define.is_empty() {
        return Ok(scope);
    }
    write_out(&definitions(written), scope).map_err(|fault| located(written, &fault))
}

/// `written`, which is called `name` and has these `ports`, as a contract over time. Each tag is an [`Origin`].
pub(crate) fn over_time(
    name: &Text,
    written: &Component,
    ports: &[Var],
    values: &Values,
    faults: &mut Faults,
) -> Option<TimedContract> {
    let (inputs, outputs) = ports.split_at(written.inputs.len());
    let delayed: FxHashSet<&str> = written.delayed.iter().map(Text::as_str).collect();
    let tagged = |role| {
        let tag = |text| Some(Arc::new(Origin::of_text(name, text)) as Tag);
        written.constraints(role).iter().map(|text| (text.as_str(), tag(text))).collect()
    };
    let text = ContractText {
        ports: [inputs.to_vec(), outputs.to_vec()],
        delayed: outputs.iter().filter(|output| delayed.contains(output.name())).cloned().collect(),
        definitions: definitions(written),
        constraints: [Role::Assumption, Role::Guarantee].map(tagged),
    };
    let parsed = text.parse(&with_values(Scope::default(), values));
    parsed.map_err(|found| found.iter().for_each(|fault| faults.report(located(written, fault)))).ok()
}
