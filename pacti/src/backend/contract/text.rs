//! Contracts from text that is in no design, with all that one may have.

use std::sync::Arc;

use pacti_core::syntax::{Scope, Shared, looks_back};
use pacti_core::time::{ContractText, DefinitionText, Fault, Spot, Tag, write_out};
use pacti_core::{Role, Var};
use rustc_hash::FxHashSet;

use super::declarations::shared_of;
use super::draft::check_name;
use super::over_time::{invalid, only_ports};
use super::{Contract, Draft, Label, Provenance, Requirement, Source, suspects_in};
use crate::backend::Timed;
use crate::model::{Error, Remark};

impl Contract {
    /// As [`parse_over`](Self::parse_over), with `definitions` and the names of the `delayed` outputs.
    ///
    /// This is for our own crates. A [`Component`](crate::Component) has the same.
    #[doc(hidden)]
    pub fn parse_in_full<S: AsRef<str>>(
        ports: [Vec<Var>; 2],
        constraints: [&[S]; 2],
        definitions: &[DefinitionText],
        delayed: &[&str],
    ) -> Result<Self, Error> {
        let shared =
            shared_of(ports.iter().flatten().chain(definitions.iter().filter_map(|definition| definition.like)))?;
        Self::parse_within(&shared, ports, constraints, definitions, delayed)
    }

    /// The same, where the text may use the units of `shared`.
    pub(super) fn parse_within<S: AsRef<str>>(
        shared: &Shared,
        ports: [Vec<Var>; 2],
        constraints: [&[S]; 2],
        definitions: &[DefinitionText],
        delayed: &[&str],
    ) -> Result<Self, Error> {
        ports.iter().flatten().try_for_each(|port| check_name(port.name()))?;
        only_ports(&ports).map_err(invalid)?;
        check_defined_names(definitions, &ports)?;
        let delayed = delayed_outputs(delayed, &ports[1])?;
        let defined = definitions.iter().map(|definition| definition.text);
        let texts: Vec<&str> = defined.chain(constraints.into_iter().flatten().map(S::as_ref)).collect();

        let contract = if delayed.is_empty() && !texts.iter().any(|text| looks_back(text)) {
            parse_static(shared, &ports, constraints, definitions)?
        } else {
            let constraints = constraints.map(|all| all.iter().map(S::as_ref).enumerate().map(tagged).collect());
            let written = ContractText { ports, delayed, definitions: definitions.to_vec(), constraints };
            match written.parse(&Scope::default().within(shared)) {
                Ok(contract) => Timed::parsed(contract).erase(),
                Err(faults) => return Err(Error::syntax(written.text(faults[0].spot), &faults[0].error)),
            }
        };
        let suspects = texts.iter().flat_map(|text| suspects_in(text, "")).collect();
        let needs_only_ports = definitions.is_empty() && shared.constants.is_empty();
        let label = Label::new(None, Parsed { sources: contract.label.clone(), suspects, needs_only_ports });
        Ok(contract.labelled(label))
    }
}

/// The constraint `text`, which is at `position` among those of its role, with a tag that says so.
fn tagged((position, text): (usize, &str)) -> (&str, Option<Tag>) {
    (text, Some(Arc::new(Source { text: Some(text.to_owned()), position: Some(position), ..Source::default() })))
}

fn parse_static<S: AsRef<str>>(
    shared: &Shared,
    ports: &[Vec<Var>; 2],
    constraints: [&[S]; 2],
    definitions: &[DefinitionText],
) -> Result<Contract, Error> {
    let scope = write_out(definitions, Scope::new(ports.iter().flatten()).within(shared)).map_err(
        |Fault { spot, error }| {
            let Spot::Definition(position) = spot else { unreachable!("only definitions were read") };
            Error::syntax(definitions[position].text, &error)
        },
    )?;
    Draft::parse_in(&scope, constraints).with_ports(ports.clone()).into_contract()
}

fn check_defined_names(definitions: &[DefinitionText], ports: &[Vec<Var>; 2]) -> Result<(), Error> {
    let ports: FxHashSet<&str> = ports.iter().flatten().map(Var::name).collect();
    let mut defined = FxHashSet::default();
    for DefinitionText { name, .. } in definitions {
        check_name(name)?;
        if ports.contains(name) {
            return Err(Error::invalid(format!("`{name}` is both a definition and a port")));
        }
        if !defined.insert(name) {
            return Err(Error::invalid(format!("`{name}` is defined twice")));
        }
    }
    Ok(())
}

/// Those of `outputs` that have these `names`.
fn delayed_outputs(names: &[&str], outputs: &[Var]) -> Result<Vec<Var>, Error> {
    let known: FxHashSet<&str> = outputs.iter().map(Var::name).collect();
    let mut listed = FxHashSet::default();
    for name in names {
        if !known.contains(name) {
            return Err(Error::unknown("output", name, outputs.iter().map(Var::name)).within("`delayed`"));
        }
        if !listed.insert(*name) {
            return Err(Error::invalid(format!("`{name}` is listed twice as delayed")));
        }
    }
    Ok(outputs.iter().filter(|output| listed.contains(output.name())).cloned().collect())
}

/// Where the terms came from, and the warnings about all of the text, since a definition is the source of no term.
struct Parsed {
    sources: Label,
    suspects: Vec<Remark>,
    /// Whether its constraints can be read again with no names but its ports'.
    needs_only_ports: bool,
}

impl Provenance for Parsed {
    fn source(&self, role: Role, index: usize) -> Option<Source> {
        self.sources.source(role, index)
    }

    fn requirements(&self, role: Role, ports: &[Var]) -> Option<Vec<Requirement>> {
        self.needs_only_ports.then(|| self.sources.requirements(role, ports))?
    }

    fn texts(&self, role: Role) -> Option<Vec<&str>> {
        self.needs_only_ports.then(|| self.sources.texts(role))?
    }

    fn suspects(&self) -> Vec<Remark> {
        self.suspects.clone()
    }
}
