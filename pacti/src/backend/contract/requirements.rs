//! The ids and rationales of a contract's constraints, and its description.
//!
//! They are kept in the label, beside where each term was written, so no theory knows of them.

use std::sync::Arc;

use pacti_core::syntax::{Scope, write_terms};
use pacti_core::theory::Notation;
use pacti_core::time::{Tag, TimedContract};
use pacti_core::{Role, Var};
use pacti_system::{Constraint, Definition};
use rustc_hash::FxHashMap;

use super::{Contract, Label, Source};
use crate::backend::Backend;
use crate::model::{Error, TermText};

const ROLES: [Role; 2] = [Role::Assumption, Role::Guarantee];

impl Contract {
    /// What it is, for a reader, if that was said.
    pub fn description(&self) -> Option<&str> {
        self.label.description.as_deref()
    }

    /// This with a description, which a design file keeps.
    #[must_use]
    pub fn with_description(mut self, description: &str) -> Self {
        self.label.description = Some(description.into());
        self
    }

    /// Its assumptions and its guarantees as exact text that parses back, with their ids and rationales. All the terms
    /// of one id are one constraint.
    ///
    /// ```
    /// use pacti::{Component, Constraint, Design, Options};
    ///
    /// let spec = Component::new().outputs(["y"]).guarantee(Constraint::new("y <= 1").with_id("REQ-1"));
    /// let spec = Design::new().define("spec", spec)?.contract("spec", &Options::default())?;
    /// let [_, guarantees] = spec.rename(&[("y", "z")])?.constraints();
    /// assert_eq!((guarantees[0].id(), guarantees[0].term()), (Some("REQ-1"), "z <= 1"));
    /// # Ok::<(), pacti::Error>(())
    /// ```
    pub fn constraints(&self) -> [Vec<Constraint>; 2] {
        if self.has_ids() {
            return self.terms.constraints(&self.label);
        }
        ROLES.map(|role| self.terms.write(role, Notation::Exact).into_iter().map(Constraint::new).collect())
    }

    /// Whether a constraint may have an id or a rationale. For Pacti's own crates.
    #[doc(hidden)]
    pub fn has_ids(&self) -> bool {
        self.label.has_ids
    }

    /// This, which was parsed from the terms of these assumptions and guarantees, with their ids and rationales.
    ///
    /// For Pacti's own crates. A [`Component`](crate::Component) has the same.
    #[doc(hidden)]
    pub fn with_ids_of(mut self, constraints: [Vec<Constraint>; 2]) -> Result<Self, Error> {
        Constraint::check_ids([&constraints[0], &constraints[1]])?;
        if constraints.iter().flatten().any(|constraint| constraint.id().or(constraint.rationale()).is_some()) {
            self.label.has_ids = true;
            self.label.parsed_from = Some(Arc::new(constraints));
        }
        Ok(self)
    }

    /// This, which an operation derived, with the rationale that `rationale_of` gives each guarantee.
    pub(crate) fn with_rationales(self, rationale_of: impl Fn(&TermText) -> Option<String>) -> Self {
        let source = |term: TermText| Some(Source { rationale: Some(rationale_of(&term)?), ..Source::default() });
        let guarantees = self.terms.each_term(Role::Guarantee).into_iter().map(source).collect();
        let label = Label { name: self.label.name.clone(), ..Label::of_sources([Vec::new(), guarantees]) };
        self.labelled(label)
    }
}

impl From<Contract> for Definition {
    fn from(contract: Contract) -> Self {
        let definition = match contract.as_timed() {
            _ if !contract.has_ids() => contract.terms.definition(),
            Some(timed) => tagged(timed, &contract.label).into(),
            None => contract.terms.definition().stated_as(contract.constraints()),
        };
        definition.with_description(contract.description()).parsed_from(contract.label.constraints())
    }
}

/// `contract` with each conjunct that has an id or a rationale tagged with its constraint, as a design reads them.
pub(super) fn tagged(contract: &TimedContract, label: &Label) -> TimedContract {
    contract.retagged(|role, index, conjunct| {
        let Source { text, id, rationale, .. } = label.source(role, index).filter(Source::is_requirement)?;
        let text = text.unwrap_or_else(|| conjunct.tree.to_text());
        Some(Arc::new(Constraint::stating(&text, id.as_deref(), rationale.as_deref())) as Tag)
    })
}

/// The terms that are saved together: those of one id, or neighbours that have none and agree in their rationale.
struct Group<T: Backend> {
    source: Source,
    terms: Vec<T::Term>,
}

/// The constraints of `contract`, whose ids `label` has.
pub(super) fn constraints<T: Backend>(contract: &pacti_core::Contract<T>, label: &Label) -> [Vec<Constraint>; 2] {
    Constraint::one_for_each_id(ROLES.map(|role| {
        let mut constraints = Vec::new();
        for group in groups(contract, label, role) {
            let Source { id, rationale, .. } = &group.source;
            let lines = lines(&group, contract).into_iter();
            constraints.extend(lines.map(|line| Constraint::stating(&line, id.as_deref(), rationale.as_deref())));
        }
        constraints
    }))
}

fn groups<T: Backend>(contract: &pacti_core::Contract<T>, label: &Label, role: Role) -> Vec<Group<T>> {
    let mut groups: Vec<Group<T>> = Vec::new();
    let mut position_of_id = FxHashMap::default();
    for (index, term) in contract.terms(role).iter().enumerate() {
        let source = label.source(role, index).unwrap_or_default();
        let position = match (&source.id, groups.last()) {
            (Some(id), _) => *position_of_id.entry(id.clone()).or_insert(groups.len()),
            (None, Some(last)) if last.source.id.is_none() && last.source.rationale == source.rationale => {
                groups.len() - 1
            }
            (None, _) => groups.len(),
        };
        match groups.get_mut(position) {
            Some(group) => group.terms.push(term.clone()),
            None => groups.push(Group { source, terms: vec![term.clone()] }),
        }
    }
    groups
}

/// The text of `group`. A requirement stays as it was written if that still reads as its terms, which it does not
/// after a renaming, or with a parameter in it.
fn lines<T: Backend>(group: &Group<T>, contract: &pacti_core::Contract<T>) -> Vec<String> {
    let reads_back = |text: &&String| {
        let mut terms = Vec::new();
        T::parse(text, &Scope::new(contract.vars()), &mut terms).is_ok() && terms == group.terms
    };
    // A unit that has no brackets could be taken for a parameter of the design that the text is put into.
    let may_keep = group.source.is_requirement() && contract.vars().all(Var::is_plain);
    match group.source.text.as_ref().filter(|_| may_keep).filter(reads_back) {
        Some(written) => vec![written.clone()],
        None => write_terms::<T>(&group.terms, contract.outputs(), Notation::Exact),
    }
}
