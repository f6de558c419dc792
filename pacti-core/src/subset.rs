//! Finding the few terms that matter.

use crate::Undecided;

/// The indices of a minimal sublist of `items` that is `enough`, or none if the whole list is not.
///
/// `enough` must stay true as items are added. Runs of items are dropped in halving lengths, so the
/// number of calls follows the size of the answer and only the logarithm of the size of the list.
pub(crate) fn minimal<T: Clone>(
    items: &[T],
    mut enough: impl FnMut(&[T]) -> Result<bool, Undecided>,
) -> Result<Option<Vec<usize>>, Undecided> {
    if !enough(items)? {
        return Ok(None);
    }
    let mut kept: Vec<usize> = (0..items.len()).collect();
    let mut run = items.len();
    loop {
        run = run.div_ceil(2);
        let mut end = kept.len();
        while end > 0 {
            let start = end.saturating_sub(run);
            let rest: Vec<T> = kept[..start].iter().chain(&kept[end..]).map(|&at| items[at].clone()).collect();
            if enough(&rest)? {
                kept.drain(start..end);
            }
            end = start;
        }
        if run <= 1 {
            return Ok(Some(kept));
        }
    }
}
