//! The share of an operation's budget that a warning or an explanation may spend.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use pacti_core::{Budget, Contract, Theory, Undecided};

/// Among so few terms, the limits on rows and choices bound a search well enough.
const FEW_TERMS: usize = 64;
/// How many steps a search may take for each alternative that the budget allows, and for each term.
const STEPS_PER_CHOICE: usize = 400;
const STEPS_PER_TERM: usize = 32;
/// With more terms than this for each variable, a step counts once more for so many cells of their tableau.
const CROWDED: usize = 8;
const CELLS_PER_STEP: usize = 1024;

/// The small share of `budget` that the search for a warning may spend, so that it never holds up a result for long.
pub(crate) fn warning_budget(budget: &Budget) -> Budget {
    budget.clone().with_max_rows(budget.max_rows() / 20).with_max_choices(budget.max_choices() / 20)
}

/// Runs the `search` for a warning about `contracts`, with half of the time that is left and a counted amount of work.
/// A step is one look at the budget, which every long loop takes, so the count does not depend on the machine's speed.
pub(crate) fn within_share<T: Theory, R, E: From<Undecided>>(
    budget: &Budget,
    contracts: &[Contract<T>],
    search: impl FnOnce(&Budget) -> Result<R, E>,
) -> Result<R, E> {
    within_steps(budget, most_steps(budget, contracts), search)
}

/// Runs `search` with half of the time that is left, and for at most `limit` steps.
pub(crate) fn within_steps<R, E: From<Undecided>>(
    budget: &Budget,
    limit: Option<usize>,
    search: impl FnOnce(&Budget) -> Result<R, E>,
) -> Result<R, E> {
    let mut share = half_of_the_time(budget);
    let steps = Arc::new(AtomicUsize::new(0));
    if let Some(limit) = limit {
        let counter = Arc::clone(&steps);
        let whole = budget.clone();
        share = share.with_cancel(move || {
            counter.fetch_add(1, Ordering::Relaxed) >= limit || whole.check() == Err(Undecided::Cancelled)
        });
    }
    let found = share.enforce(|| search(&share)).unwrap_or_else(|reason| Err(reason.into()));
    match limit {
        Some(limit) if found.is_err() && steps.load(Ordering::Relaxed) > limit => {
            Err(Undecided::Limit { unit: "steps in the search for a warning", limit }.into())
        }
        _ => found,
    }
}

/// How many steps a search among the guarantees of `contracts` may take. None if they are too few to need a count.
pub(crate) fn most_steps<T: Theory>(budget: &Budget, contracts: &[Contract<T>]) -> Option<usize> {
    let terms: usize = contracts.iter().map(|contract| contract.guarantees().len()).sum();
    if terms <= FEW_TERMS {
        return None;
    }
    let steps = budget.max_choices().saturating_mul(STEPS_PER_CHOICE).saturating_add(terms * STEPS_PER_TERM);
    // Where each variable is in many terms, as in a composition with many outputs, a step is a pivot of a full tableau.
    let vars: usize = contracts.iter().map(|contract| contract.vars().count()).sum();
    let cells = if terms > CROWDED * vars { terms.saturating_mul(vars) } else { 0 };
    Some(steps / (1 + cells / CELLS_PER_STEP))
}

/// `budget`, with half of the time that it has left.
pub(crate) fn half_of_the_time(budget: &Budget) -> Budget {
    budget.remaining().map_or_else(|| budget.clone(), |left| budget.clone().with_timeout(left / 2))
}
