//! Lowering a contract that is written out.

use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::{Contract, InterfaceError, Role, Term, Theory, Var, Written};

use crate::faults::Faults;
use crate::instance::{Lowered, Sources};
use crate::place::Text;
use crate::stage::check::{Values, declared_ports, static_scope};
use crate::{Component, Error};

pub(super) fn lower<T: Theory>(name: &Text, written: &Arc<Component>, values: &Values) -> Result<Lowered<T>, Error> {
    let vars = Faults::first_in(|faults| declared_ports(written, faults))?;
    let scope = static_scope(written, &vars, values)?;
    let assumed = Terms::<T>::parse(&written.assume, &scope)?;
    let guaranteed = Terms::<T>::parse(&written.guarantee, &scope)?;

    let (inputs, outputs) = vars.split_at(written.inputs.len());
    let mut whole =
        assemble(name, written, [inputs.to_vec(), outputs.to_vec()], [assumed, guaranteed], &scope, values)?;
    if !written.delayed.is_empty() {
        whole.halves = Some(halves(name, written, &scope, values)?);
    }
    Ok(whole)
}

/// A contract with `delayed` outputs and no look-back as two static parts. The first assumes nothing, and gives the
/// guarantees that are owed before the present assumptions are known to hold. The second has the rest.
fn halves<T: Theory>(
    name: &Text,
    written: &Arc<Component>,
    scope: &Scope,
    values: &Values,
) -> Result<[Arc<Lowered<T>>; 2], Error> {
    let timed = super::timed::component(name, written, values)?;
    let mut early = Terms::<T>::parse(&[], scope)?;
    let mut late = Terms::<T>::parse(&[], scope)?;
    // Whole conjuncts go to one side: in `max(v, i) <= 1`, the term `v <= 1` is not early although `v` is delayed.
    for conjunct in timed.conjuncts(Role::Guarantee) {
        let half = if conjunct.is_early { &mut early } else { &mut late };
        let text = Text::new(&written.guarantee[conjunct.constraint].as_str()[conjunct.tree.span.clone()]);
        half.terms.extend(Terms::<T>::parse(&[text], scope)?.terms);
        half.positions.resize(half.terms.len(), conjunct.constraint);
    }
    let delayed = timed.delayed();
    let is_read = |output: &&Var| late.terms.iter().any(|term| term.vars().any(|var| var == *output));
    let inputs = timed.inputs().iter().chain(delayed.iter().filter(is_read)).cloned().collect();
    let outputs = timed.outputs().iter().filter(|output| !delayed.contains(output)).cloned().collect();
    let first = [Terms::parse(&[], scope)?, early];
    let second = [Terms::parse(&written.assume, scope)?, late];
    Ok([
        Arc::new(assemble(name, written, [Vec::new(), delayed.to_vec()], first, scope, values)?),
        Arc::new(assemble(name, written, [inputs, outputs], second, scope, values)?),
    ])
}

/// The contract with these ports, assumptions and guarantees, which came of the constraints of `written`.
fn assemble<T: Theory>(
    name: &Text,
    written: &Arc<Component>,
    [inputs, outputs]: [Vec<Var>; 2],
    [assumed, guaranteed]: [Terms<T>; 2],
    scope: &Scope,
    values: &Values,
) -> Result<Lowered<T>, Error> {
    let contract = Contract::new(inputs, outputs, assumed.terms, guaranteed.terms);
    let contract = contract.map_err(|error| match error {
        InterfaceError::AssumesOutput(_, index) => {
            Error::invalid(&written.assume[assumed.positions[index]], error.to_string())
        }
        _ => Error::invalid(name, format!("in `{name}`: {error}")),
    })?;

    let mut record = Written::default();
    note::<T>(&mut record, Role::Assumption, &written.assume, &assumed.positions, scope);
    note::<T>(&mut record, Role::Guarantee, &written.guarantee, &guaranteed.positions, scope);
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
