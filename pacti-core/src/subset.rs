//! Finding the few terms that matter.
//!
//! This module is for Pacti's own crates, and is no part of the stable interface.

use crate::{Budget, Theory, Undecided};

/// What one question to a theory counts as, beside the terms that it is about.
const COST_OF_ASKING: usize = 4;

/// The indices of a minimal sublist of `items` that is `enough`, or none if the whole list is not.
///
/// `enough` must stay true as items are added.
pub fn minimal<T: Clone>(
    items: &[T],
    mut enough: impl FnMut(&[T]) -> Result<bool, Undecided>,
) -> Result<Option<Vec<usize>>, Undecided> {
    if !enough(items)? {
        return Ok(None);
    }
    Ok(Some(shrink(items, |rest| enough(rest).map(Some))?.kept))
}

/// What is left of a list once the items that it can spare have been dropped.
pub struct Pruned {
    /// The indices of the items that are left, ascending.
    pub kept: Vec<usize>,
    /// False if the search stopped early, so that more might be spared.
    pub is_minimal: bool,
}

/// Drops from `premises`, which entail `goal`, those that are not needed, until `work_left` terms have been looked at.
pub fn prune<T: Theory>(
    premises: &[T::Term],
    goal: &T::Term,
    work_left: &mut usize,
    budget: &Budget,
) -> Result<Pruned, Undecided> {
    let goal = std::slice::from_ref(goal);
    shrink(premises, |rest| {
        let Some(left) = work_left.checked_sub(rest.len() + COST_OF_ASKING) else { return Ok(None) };
        *work_left = left;
        // A question that the structure does not settle can cost the solver far more than is counted for it.
        let follows = match T::SHORTCUTS {
            Some(shortcuts) => (shortcuts.follows)(rest, goal, budget),
            None => T::follows(rest, goal, budget).map(Some),
        };
        match follows {
            Err(Undecided::Limit { .. } | Undecided::Unknown(_)) => Ok(None),
            follows => follows,
        }
    })
}

/// Shrinks `items`, which are `enough`, until that gives no answer.
///
/// Runs of items are dropped in halving lengths, so the number of calls follows the size of the answer and only the
/// logarithm of the size of the list.
fn shrink<T: Clone>(
    items: &[T],
    mut enough: impl FnMut(&[T]) -> Result<Option<bool>, Undecided>,
) -> Result<Pruned, Undecided> {
    let mut kept: Vec<usize> = (0..items.len()).collect();
    let mut run = items.len();
    loop {
        run = run.div_ceil(2);
        let mut end = kept.len();
        while end > 0 {
            let start = end.saturating_sub(run);
            let rest: Vec<T> = kept[..start].iter().chain(&kept[end..]).map(|&at| items[at].clone()).collect();
            match enough(&rest)? {
                Some(true) => drop(kept.drain(start..end)),
                Some(false) => {}
                None => return Ok(Pruned { kept, is_minimal: false }),
            }
            end = start;
        }
        if run <= 1 {
            return Ok(Pruned { kept, is_minimal: true });
        }
    }
}
