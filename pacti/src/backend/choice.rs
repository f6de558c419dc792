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

/// As [`simplest`], for work on the definitions of a design, where a system may [call for `union`](calls_for_union).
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
        let theory = chosen(least, options);
        let result = work(theory);
        if calls_for_union(&result, theory, options) {
            return work(Theory::Union).map_err(|error| with_cure(error, Theory::Union, options));
        }
        result.map_err(|error| with_cure(error, theory, options))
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
            if calls_for_union(&result, theory, options) {
                due.entry(Theory::Union).or_default().push(position);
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

/// Whether work in `poly` found that a system which must be exact assumes something that is not convex, and may move
/// to `union` for that.
///
/// This is the one need that cannot be read off the terms. With `m <= x` and `m <= y` from one part, and `m <= 5`
/// assumed by the next, every term is convex and the whole assumes `x <= 5 or y <= 5`. Whether there is such a choice
/// depends on the numbers, and to find out is to compose. To start in `union` would slow every system that has none.
fn calls_for_union<R>(result: &Result<R, Error>, theory: Theory, options: &Options) -> bool {
    let is_not_convex = result.as_ref().is_err_and(|error| error.needs() == Some(Theory::Union));
    is_not_convex && theory == Theory::Poly && options.theory().is_none()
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
