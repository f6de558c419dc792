//! Work on several threads whose result is that of one.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use pacti_core::{Budget, Undecided};

/// At least what a main thread has.
const STACK: usize = 16 << 20;

/// The result of `work` for each number below `count` in turn, up to the first that `is_last`. There are fewer if
/// `budget` runs out.
///
/// The threads take the numbers in order from one counter, so none starts on a late one while an early one waits. A
/// pool that splits the range in halves would spend half of its threads on the worst half of a catalogue.
pub(super) fn in_order<R: Send>(
    count: usize,
    threads: usize,
    budget: &Budget,
    work: impl Fn(usize, &Budget) -> R + Sync,
    is_last: impl Fn(&R) -> bool + Sync,
) -> Vec<R> {
    let threads = threads.min(count);
    let next = AtomicUsize::new(0);
    // How many results are wanted, as far as is known.
    let wanted = Arc::new(AtomicUsize::new(count));
    let take_turns = || {
        let mut results = Vec::new();
        while budget.check().is_ok() {
            let index = next.fetch_add(1, Relaxed);
            if index >= wanted.load(Relaxed) {
                break;
            }
            let own_budget = if threads > 1 { while_wanted(index, &wanted, budget) } else { budget.clone() };
            let result = work(index, &own_budget);
            if is_last(&result) {
                wanted.fetch_min(index + 1, Relaxed);
            }
            results.push((index, result));
        }
        results
    };
    let mut results = thread::scope(|scope| {
        // If the system has no thread to give, this one does the rest.
        let spawn = |_| thread::Builder::new().stack_size(STACK).spawn_scoped(scope, take_turns).ok();
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut results = take_turns();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().take(wanted.load(Relaxed)).map(|(_, result)| result).collect()
}

/// `budget`, cancelled once the result at `index` is no longer among those that are `wanted`.
fn while_wanted(index: usize, wanted: &Arc<AtomicUsize>, budget: &Budget) -> Budget {
    let wanted = Arc::clone(wanted);
    let whole = budget.clone();
    let is_cancelled = move || whole.is_cancellable() && whole.check() == Err(Undecided::Cancelled);
    budget.clone().with_cancel(move || index >= wanted.load(Relaxed) || is_cancelled())
}
