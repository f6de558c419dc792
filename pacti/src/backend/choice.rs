//! Running work in one theory: the one that the options force, or else the [least](super::least) that holds the input.

use std::collections::BTreeMap;

use pacti_core::Budget;

use crate::model::{Advice, Error, Options, Theory};

/// Evaluates `$body` once, with `$T` standing for the theory that `$options` force, or else for `$least`.
macro_rules! simplest {
    ($least:expr, $options:expr, $T:ident => $body:expr) => {
        $crate::backend::in_simplest(|| $least, $options, |theory| $crate::backend::theories!(theory, $T => $body))
    };
}
pub(crate) use simplest;

/// As [`simplest`], for work on the definitions of a design, which may have a [hidden need](hidden_need).
macro_rules! simplest_for_design {
    ($least:expr, $options:expr, $T:ident => $body:expr) => {
        $crate::backend::in_simplest_for_design(|| $least, $options, |theory| {
            $crate::backend::theories!(theory, $T => $body)
        })
    };
}
pub(crate) use simplest_for_design;

/// Runs `work` so that `budget` bounds its arithmetic on very long numbers too.
pub(crate) fn within<R>(budget: &Budget, work: impl FnOnce() -> Result<R, Error>) -> Result<R, Error> {
    budget.enforce(work)?
}

pub(crate) fn in_simplest<R>(
    least: impl FnOnce() -> Theory,
    options: &Options,
    work: impl FnOnce(Theory) -> Result<R, Error>,
) -> Result<R, Error> {
    within(options.budget(), || {
        let theory = chosen(least, options);
        work(theory).map_err(|error| with_cure(error, theory, options))
    })
}

pub(crate) fn in_simplest_for_design<R>(
    least: impl FnOnce() -> Theory,
    options: &Options,
    mut work: impl FnMut(Theory) -> Result<R, Error>,
) -> Result<R, Error> {
    within(options.budget(), || {
        let mut theory = chosen(least, options);
        loop {
            let result = work(theory);
            match hidden_need(&result, theory, options) {
                Some(richer) => theory = richer,
                None => return result.map_err(|error| with_cure(error, theory, options)),
            }
        }
    })
}

/// The result for each of `definitions` in its own least theory. `work` gets all that are due in one theory
/// together, so that they can share what they use.
pub(crate) fn each_in_simplest<D: Copy, R>(
    definitions: &[D],
    mut least: impl FnMut(D) -> Option<Theory>,
    options: &Options,
    mut work: impl FnMut(Theory, Vec<D>) -> Result<Vec<Result<R, Error>>, Error>,
) -> Result<Vec<Result<R, Error>>, Error> {
    let mut due = BTreeMap::<Theory, Vec<usize>>::new();
    for (position, &definition) in definitions.iter().enumerate() {
        // If the budget runs out here, the work itself says so for each definition.
        let read_off = || options.budget().enforce(|| least(definition)).ok().flatten().unwrap_or(Theory::Poly);
        due.entry(chosen(read_off, options)).or_default().push(position);
    }
    let mut results = BTreeMap::new();
    while let Some((theory, positions)) = due.pop_first() {
        let found = work(theory, positions.iter().map(|&position| definitions[position]).collect())?;
        for (position, result) in positions.into_iter().zip(found) {
            if let Some(richer) = hidden_need(&result, theory, options) {
                due.entry(richer).or_default().push(position);
            } else {
                results.insert(position, result.map_err(|error| with_cure(error, theory, options)));
            }
        }
    }
    Ok(results.into_values().collect())
}

/// The theory to work in. If this build lacks the least, it is the richest that the build has: that one refuses
/// just the term which needs more, and so the error can point at it.
fn chosen(least: impl FnOnce() -> Theory, options: &Options) -> Theory {
    options.theory().unwrap_or_else(|| {
        let least = least();
        let built = Theory::ALL.iter().copied().filter(|theory| theory.is_built());
        Theory::richest(built.filter(|&theory| theory <= least))
    })
}

/// The richer theory that work on a design turned out to need, if it may move there.
///
/// Some needs show in no constraint, only once the parts are joined: a system that stands for a contract may compose
/// to assumptions that are not convex, and a system's own `assume` may mention an integer wire that no term of a part
/// does.
fn hidden_need<R>(result: &Result<R, Error>, theory: Theory, options: &Options) -> Option<Theory> {
    let needed = result.as_ref().err()?.needs()?;
    (needed > theory && needed.is_built() && options.theory().is_none()).then_some(needed)
}

/// `error`, with the reason why no richer theory was used if it asks for one.
fn with_cure(error: Error, theory: Theory, options: &Options) -> Error {
    match error.needs().filter(|&needed| needed > theory) {
        Some(needed) if !needed.is_built() => error.with_help(needed.missing()).advising(Advice::BuildWith(needed)),
        Some(needed) if options.theory().is_some() => {
            error.with_help(format!("the theory `{theory}` was asked for, and this needs `{needed}`"))
        }
        _ => error,
    }
}
