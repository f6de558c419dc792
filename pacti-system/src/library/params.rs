//! The values of parameters.

use std::cell::OnceCell;
use std::sync::Arc;

use pacti_core::Rational;
use pacti_core::syntax::{self, Scope};
use rustc_hash::FxHashMap;

use super::check_name;
use crate::error::suggest;
use crate::instance::Values;
use crate::place::Text;
use crate::{Entry, Error, Part};

/// The value of a constant expression.
pub(crate) fn evaluate(expression: &Text, scope: &Scope) -> Result<Rational, Error> {
    syntax::evaluate(expression.as_str(), scope).map_err(|error| Error::syntax(expression, &error))
}

/// `scope`, with `values` as its parameters.
pub(super) fn with_values<'a>(mut scope: Scope<'a>, values: &'a Values) -> Scope<'a> {
    for (name, value) in values {
        scope.define(name, value);
    }
    scope
}

/// The parameters of `entry`: as `part` sets them in terms of `outer`, and otherwise at their defaults.
pub(super) fn values(entry: &Entry, part: &Part, outer: &Scope) -> Result<Values, Error> {
    let declared = entry.body.params();
    let mut given = FxHashMap::default();
    for (name, expression) in &part.params {
        given.insert(name.as_str(), evaluate(expression, outer)?);
    }
    // Each default may use those before it, so the scope borrows cells that are filled as it grows.
    let cells = vec![OnceCell::new(); declared.len()];
    let mut earlier = Scope::default();
    for ((name, default), cell) in declared.iter().zip(&cells) {
        check_name(name)?;
        let value = given.remove(name.as_str()).map_or_else(|| evaluate(default, &earlier), Ok)?;
        earlier.define(name.as_str(), cell.get_or_init(|| value));
    }
    if let Some((name, _)) = part.params.iter().find(|(name, _)| given.contains_key(name.as_str())) {
        let hint = suggest(name.as_str(), declared.iter().map(|(declared, _)| declared.as_str()));
        let error = Error::invalid(name, format!("`{}` has no parameter `{name}`{hint}", entry.name));
        return Err(error.with_note(format!("`{}` is defined here", entry.name), entry.place()));
    }
    let names = declared.iter().map(|(name, _)| Arc::clone(&name.value));
    Ok(names.zip(cells.into_iter().filter_map(OnceCell::into_inner)).collect())
}
