//! Lowering a contract that is written out.

use std::sync::Arc;

use pacti_core::syntax::{KEYWORDS, Scope, is_name};
use pacti_core::{Contract, InterfaceError, Role, Sort, Theory, Var, Written};
use rustc_hash::FxHashMap;

use super::params::with_values;
use crate::error::suggest;
use crate::instance::{Lowered, Sources, Values};
use crate::place::Text;
use crate::{Component, Error};

/// Fails unless a constraint could spell `name`.
pub(crate) fn check_name(name: &Text) -> Result<(), Error> {
    if is_name(name.as_str()) {
        return Ok(());
    }
    let cause = match KEYWORDS.contains(&name.as_str()) {
        true => "it is a word of the constraint language",
        false => "a name is a letter or `_`, then letters, digits, `_`, `.` or `[0]`, and may end in `'`",
    };
    Err(Error::invalid(name, format!("`{name}` cannot be a name: {cause}")))
}

pub(super) fn lower<T: Theory>(
    name: &Text,
    written: &Arc<Component>,
    values: &Values,
) -> Result<Arc<Lowered<T>>, Error> {
    let vars = ports(written)?;
    let scope = with_values(Scope::new(&vars), values);
    let (assumptions, assumed_in) = terms::<T>(&written.assume, &scope)?;
    let (guarantees, guaranteed_in) = terms::<T>(&written.guarantee, &scope)?;
    let (inputs, outputs) = vars.split_at(written.inputs.len());
    let contract =
        Contract::new(inputs.to_vec(), outputs.to_vec(), assumptions, guarantees).map_err(|error| match error {
            InterfaceError::AssumesOutput(_, index) => {
                Error::invalid(&written.assume[assumed_in[index]], error.to_string())
            }
            _ => Error::invalid(name, format!("in `{name}`: {error}")),
        })?;
    let mut record = Written::default();
    note::<T>(&mut record, Role::Assumption, &written.assume, &assumed_in, &scope);
    note::<T>(&mut record, Role::Guarantee, &written.guarantee, &guaranteed_in, &scope);
    let contract = contract.with_written(record);
    Ok(Lowered::new(name, contract, values.clone(), Sources::Written(Arc::clone(written), [assumed_in, guaranteed_in])))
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

/// The terms that `constraints` mean, and for each the position of its constraint.
pub(super) fn terms<T: Theory>(constraints: &[Text], scope: &Scope) -> Result<(Vec<T::Term>, Vec<usize>), Error> {
    let (mut terms, mut positions) = (Vec::new(), Vec::new());
    for (position, text) in constraints.iter().enumerate() {
        T::parse(text.as_str(), scope, &mut terms).map_err(|error| Error::syntax(text, &error))?;
        positions.resize(terms.len(), position);
    }
    Ok((terms, positions))
}

/// The inputs and then the outputs, each with its sort.
pub(super) fn ports(written: &Component) -> Result<Vec<Var>, Error> {
    let names = || written.inputs.iter().chain(&written.outputs);
    let mut declared: FxHashMap<&str, (&Text, Sort)> = FxHashMap::default();
    for name in names() {
        check_name(name)?;
        if let Some((first, _)) = declared.insert(name.as_str(), (name, Sort::Real)) {
            let error = Error::invalid(name, InterfaceError::Repeated(name.as_str().into()).to_string());
            return Err(error.with_note("it is first listed here", first.place.as_ref()));
        }
    }
    for (name, sort) in &written.sorts {
        let Some((_, declared)) = declared.get_mut(name.as_str()) else {
            let hint = suggest(name.as_str(), names().map(Text::as_str));
            return Err(Error::invalid(name, format!("`{name}` is neither an input nor an output{hint}")));
        };
        *declared = *sort;
    }
    if let Some((name, _)) = written.params.iter().find(|(name, _)| declared.contains_key(name.as_str())) {
        return Err(Error::invalid(name, format!("`{name}` is both a parameter and a port")));
    }
    Ok(names().map(|name| Var::with_sort(name.as_str(), declared[name.as_str()].1)).collect())
}
