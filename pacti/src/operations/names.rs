//! The variables that a question names: one by one, as a range such as `v[1..n]`, or as a whole array.

use std::collections::BTreeMap;
use std::ops::Bound;

use pacti_core::Var;
use pacti_core::syntax::{MAX_REPEATS, Meaning, Scope, expand_name, has_index, is_name};
use pacti_system::Parameters;

use crate::model::Error;

/// `names`, with their indices and ranges worked out from the `parameters` of any operand that has those that they use.
pub(crate) fn with_indices<'p>(
    names: &[&str],
    parameters: impl IntoIterator<Item = &'p Parameters, IntoIter: Clone>,
) -> Result<Vec<String>, Error> {
    let parameters = parameters.into_iter();
    let mut all = Vec::with_capacity(names.len());
    for &name in names {
        if !has_index(name) {
            all.push(name.to_owned());
            continue;
        }
        let readings = parameters.clone().map(|of_operand| expanded(name, &of_operand.scope([])));
        let mut readable = readings.clone().flatten();
        let Some(first) = readable.next() else {
            return Err(readings
                .filter_map(Result::err)
                .next()
                .unwrap_or_else(|| Error::unknown("variable", name, std::iter::empty())));
        };
        if readable.any(|other| other != first) {
            let message = format!("the operands differ on the parameters in `{name}`; write its indices as numbers");
            return Err(Error::invalid(message));
        }
        all.extend(first);
        require_few(all.len(), names.len())?;
    }
    Ok(all)
}

/// The variables among `known` that have these names, or else are the elements of arrays that do.
pub(crate) fn find_vars<'a>(
    names: &[impl AsRef<str>],
    known: impl Iterator<Item = &'a Var> + Clone,
) -> Result<Vec<Var>, Error> {
    if names.is_empty() {
        return Ok(Vec::new());
    }
    let directory = Directory::new(known.clone());
    let mut found = Vec::with_capacity(names.len());
    for name in names.iter().map(AsRef::as_ref) {
        let named = directory.named(name);
        if named.is_empty() {
            return Err(Error::unknown("variable", name, known.map(Var::name)));
        }
        found.extend(named.into_iter().cloned());
        require_few(found.len(), names.len())?;
    }
    Ok(found)
}

/// `expressions`, with each that is a range or an array of `vars` as its elements. The others stay as they were given.
pub(crate) fn each_expression<'a>(
    expressions: &[&str],
    vars: impl Iterator<Item = &'a Var> + Clone,
    scope: &Scope,
) -> Result<Vec<String>, Error> {
    let directory = std::cell::LazyCell::new(|| Directory::new(vars));
    let mut all = Vec::with_capacity(expressions.len());
    for &given in expressions {
        let text = given.trim();
        if matches!(scope.get(text), Some(Meaning::Var(_))) || !is_one_name(text) {
            all.push(given.to_owned());
            continue;
        }
        for name in expanded(text, scope)? {
            let elements = directory.elements(&name);
            if elements.is_empty() || directory.0.contains_key(name.as_str()) {
                all.push(if text.contains("..") { name } else { given.to_owned() });
            } else {
                all.extend(elements.iter().map(|element| element.name().to_owned()));
            }
            require_few(all.len(), expressions.len())?;
        }
    }
    Ok(all)
}

fn expanded(name: &str, scope: &Scope) -> Result<Vec<String>, Error> {
    expand_name(name, scope).map_err(|error| Error::syntax(name, &error))
}

/// Each range has a limit of its own, which a long list of them would get round.
fn require_few(count: usize, given: usize) -> Result<(), Error> {
    if count > given.max(MAX_REPEATS) {
        return Err(Error::invalid(format!("ranges and arrays may stand for at most {MAX_REPEATS} names")));
    }
    Ok(())
}

/// Whether `text` is a name but for what it has in brackets.
fn is_one_name(text: &str) -> bool {
    let mut depth = 0;
    let is_outside = |character: &char| {
        depth += i32::from(*character == '[');
        let is_outside = depth == 0;
        depth -= i32::from(*character == ']');
        is_outside
    };
    is_name(&text.chars().filter(is_outside).collect::<String>())
}

/// Variables in the order of their names, in which the elements of an array stand together.
struct Directory<'a>(BTreeMap<&'a str, &'a Var>);

impl<'a> Directory<'a> {
    fn new(vars: impl Iterator<Item = &'a Var>) -> Self {
        Self(vars.map(|var| (var.name(), var)).collect())
    }

    /// The variable `name` or, if there is none, the elements of the array `name` in order of index.
    fn named(&self, name: &str) -> Vec<&'a Var> {
        self.0.get(name).map_or_else(|| self.elements(name), |&var| vec![var])
    }

    fn elements(&self, name: &str) -> Vec<&'a Var> {
        let prefix = format!("{name}[");
        let from_prefix = self.0.range::<str, _>((Bound::Included(prefix.as_str()), Bound::Unbounded));
        // `cell[1].v` has no indices in this sense: it is a wire inside a repeated part, and no element of `cell`.
        let indices = |rest: &str| -> Option<Vec<u64>> {
            rest.strip_suffix(']')?.split("][").map(|index| index.parse().ok()).collect()
        };
        let with_prefix = from_prefix.map_while(|(own, var)| Some((own.strip_prefix(&prefix)?, *var)));
        let mut elements: Vec<_> = with_prefix.filter_map(|(rest, var)| Some((indices(rest)?, var))).collect();
        elements.sort_by(|(one, _), (other, _)| one.cmp(other));
        elements.into_iter().map(|(_, var)| var).collect()
    }
}
