//! How a new contract stands to an old one.

use pacti_core::{Role, Sort, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Change, Impact, Kind, Relation};
use crate::backend::Contract;
use crate::model::{Error, ErrorKind, Options, Violation};
use crate::operations::refines;

/// A contract of one side, or why that side has none.
pub(super) type Found = Result<Contract, Error>;

pub(super) struct Comparison {
    relation: Relation,
    /// What it comes to for a specification, which the new contract must be able to stand in for.
    pub(super) impact_as_specification: Impact,
    lost: Option<Violation>,
    gained: Option<Violation>,
    ports: Vec<String>,
    /// Why there is no answer.
    obstacle: Option<Error>,
}

impl Comparison {
    pub(super) fn new(old: &Found, new: &Found, options: &Options) -> Self {
        let (old, new) = match (old, new) {
            (Ok(old), Ok(new)) => (old, new),
            (_, Err(error)) | (Err(error), _) => {
                return Self { obstacle: Some(error.clone()), ..Self::bare(Relation::Undecided, Impact::Undecided) };
            }
        };
        if are_identical(old, new) {
            return Self::bare(Relation::Same, Impact::None);
        }
        let ports = port_changes(old, new);
        // Each side's own check has looked for an input that it cannot answer.
        let options = &options.clone().with_implementability(false);
        let lost = refines(new, old, options).map(|verdict| verdict.violation);
        let gained = refines(old, new, options).map(|verdict| verdict.violation);

        let obstacle = lost.as_ref().err().or(gained.as_ref().err()).cloned();
        let is_of_ports = |error: &Error| !ports.is_empty() && error.kind() != ErrorKind::Undecided;
        if obstacle.as_ref().is_some_and(is_of_ports) {
            return Self { ports, ..Self::bare(Relation::PortsChanged, Impact::Regression) };
        }
        let relation = match (&lost, &gained) {
            (Ok(None), Ok(None)) => Relation::Same,
            (Ok(None), Ok(Some(_))) => Relation::Stronger,
            (Ok(Some(_)), Ok(None)) => Relation::Weaker,
            (Ok(Some(_)), Ok(Some(_))) => Relation::Neither,
            (Err(_), _) | (_, Err(_)) => Relation::Undecided,
        };
        // One direction settles this, whatever is known of the other.
        let impact_as_specification = match &lost {
            Ok(None) => Impact::None,
            Ok(Some(_)) => Impact::Regression,
            Err(_) => Impact::Undecided,
        };
        Self {
            relation,
            impact_as_specification,
            lost: lost.ok().flatten(),
            gained: gained.ok().flatten(),
            ports,
            obstacle,
        }
    }

    fn bare(relation: Relation, impact_as_specification: Impact) -> Self {
        Self { relation, impact_as_specification, lost: None, gained: None, ports: Vec::new(), obstacle: None }
    }

    /// Writes this into `change`, whose summary stays as it is if nothing differs.
    pub(super) fn record(self, change: &mut Change) {
        let words = match self.relation {
            Relation::Same if self.ports.is_empty() => None,
            Relation::Same => Some("the same, with other ports"),
            Relation::Neither => Some("neither stronger nor weaker"),
            Relation::PortsChanged => Some("its ports changed, so the two cannot be compared"),
            Relation::Undecided => Some("it is not known how the two compare"),
            relation => Some(relation.name()),
        };
        if let Some(words) = words {
            let impact = if change.kind == Kind::Specification { self.impact_as_specification } else { Impact::None };
            change.note(impact, words);
        }
        change.relation = Some(self.relation);
        change.lost = self.lost;
        change.gained = self.gained;
        change.details.extend(self.ports);
        change.details.extend(self.obstacle.as_ref().map(Error::to_string));
    }
}

/// Whether the two have the same ports and the same text, so that no solver need be asked.
pub(super) fn are_identical(one: &Contract, other: &Contract) -> bool {
    port_changes(one, other).is_empty() && format!("{one:#}") == format!("{other:#}")
}

/// A sentence for each port that only one side has, or that the two declare differently.
fn port_changes(old: &Contract, new: &Contract) -> Vec<String> {
    let old_ports = declared_ports(old);
    let new_ports = declared_ports(new);
    let in_new: FxHashMap<&str, &String> = new_ports.iter().map(|(name, declared)| (*name, declared)).collect();
    let mut changes = Vec::new();
    for (name, before) in &old_ports {
        match in_new.get(name) {
            None => changes.push(format!("`{name}`, {before}, is removed")),
            Some(&after) if after != before => changes.push(format!("`{name}` was {before}, and is {after}")),
            Some(_) => {}
        }
    }
    let in_old: FxHashSet<&str> = old_ports.iter().map(|(name, _)| *name).collect();
    let added = new_ports.iter().filter(|(name, _)| !in_old.contains(name));
    changes.extend(added.map(|(name, after)| format!("`{name}`, {after}, is added")));
    changes
}

/// Each port's name, and all else that is declared of it in words: `an output in mA`.
fn declared_ports(contract: &Contract) -> Vec<(&str, String)> {
    let delayed: FxHashSet<&Var> = contract.delayed().iter().collect();
    let inputs = contract.inputs().iter().map(|port| (port, "an input"));
    let direction = |port| if delayed.contains(port) { "a delayed output" } else { "an output" };
    let outputs = contract.outputs().iter().map(|port| (port, direction(port)));
    inputs.chain(outputs).map(|(port, direction)| (port.name(), format!("{direction}{}", values_of(port)))).collect()
}

fn values_of(port: &Var) -> String {
    let mut words = String::new();
    if port.sort() != Sort::Real {
        words += &format!(" of sort {}", port.sort());
    }
    if let Some(modes) = port.modes() {
        let mut names: Vec<&str> = modes.names().collect();
        names.sort_unstable();
        words += &format!(" with the modes {}", names.join(", "));
    }
    if let Some(unit) = port.unit() {
        words += &format!(" in {unit}");
        // The same symbol may have been given another meaning.
        words.extend(unit.definitions().into_iter().map(|(symbol, meaning)| format!(" ({symbol} = {meaning})")));
    }
    words
}

/// `witness` in words. It shows that the contract of one side cannot stand in for that of the `other`.
pub(super) fn in_words(witness: &Violation, [side, other]: [&str; 2], exact: bool) -> String {
    let cited = &witness.term;
    let term = cited.after_id(if exact { cited.term.exact() } else { cited.term.as_str() });
    let claim = match cited.role {
        Role::Guarantee => format!("the {side} can break the {other} guarantee {term}"),
        Role::Assumption => format!("the {side} assumes {term}, which the {other} does not"),
    };
    if witness.trace.len() > 1 {
        let table = crate::model::trace_table(&witness.trace, &witness.focus, exact).replace('\n', "\n  ");
        return format!("{claim}, as at the end of this run\n  {table}");
    }
    if witness.behaviour.is_empty() {
        return claim;
    }
    format!("{claim}, as when {}", crate::model::values(&witness.behaviour, &witness.focus, exact))
}
