//! Lowering a contract that is written out.

use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::{Contract, InterfaceError, Role, Theory, Written};

use crate::faults::Faults;
use crate::instance::{Lowered, Sources};
use crate::place::Text;
use crate::stage::check::{Values, declared_ports, with_values};
use crate::{Component, Error};

pub(super) fn lower<T: Theory>(name: &Text, written: &Arc<Component>, values: &Values) -> Result<Lowered<T>, Error> {
    let vars = Faults::first_in(|faults| declared_ports(written, faults))?;
    let scope = with_values(Scope::new(&vars), values);
    let assumed = Terms::<T>::parse(&written.assume, &scope)?;
    let guaranteed = Terms::<T>::parse(&written.guarantee, &scope)?;

    let (inputs, outputs) = vars.split_at(written.inputs.len());
    let contract = Contract::new(inputs.to_vec(), outputs.to_vec(), assumed.terms, guaranteed.terms);
    let contract = contract.map_err(|error| match error {
        InterfaceError::AssumesOutput(_, index) => {
            Error::invalid(&written.assume[assumed.positions[index]], error.to_string())
        }
        _ => Error::invalid(name, format!("in `{name}`: {error}")),
    })?;

    let mut record = Written::default();
    note::<T>(&mut record, Role::Assumption, &written.assume, &assumed.positions, &scope);
    note::<T>(&mut record, Role::Guarantee, &written.guarantee, &guaranteed.positions, &scope);
    let sources = Sources::Written(Arc::clone(written), [assumed.positions, guaranteed.positions]);
    Ok(Lowered::new(name, contract.with_written(record), values.clone(), sources))
}

/// The terms that a list of constraints means. One constraint may give any number of them.
pub(super) struct Terms<T: Theory> {
    pub(super) terms: Vec<T::Term>,
    /// For each term, the position of its constraint.
    pub(super) positions: Vec<usize>,
}

impl<T: Theory> Terms<T> {
    /// The theory reads the text itself, so that a sound design is parsed once, and by the theory's fastest path.
    pub(super) fn parse(constraints: &[Text], scope: &Scope) -> Result<Self, Error> {
        let mut terms = Vec::new();
        let mut positions = Vec::new();
        for (position, text) in constraints.iter().enumerate() {
            T::parse(text.as_str(), scope, &mut terms).map_err(|error| Error::syntax(text, &error))?;
            positions.resize(terms.len(), position);
        }
        Ok(Self { terms, positions })
    }
}

/// Notes which terms each of `constraints` gave. `positions` has, for each term, that of its constraint.
fn note<T: Theory>(
    record: &mut Written<T::Term>,
    role: Role,
    constraints: &[Text],
    positions: &[usize],
    scope: &Scope,
) {
    let mut start = 0;
    for together in positions.chunk_by(|left, right| left == right) {
        let end = start + together.len();
        record.note::<T>(role, start..end, constraints[together[0]].as_str(), scope);
        start = end;
    }
}
