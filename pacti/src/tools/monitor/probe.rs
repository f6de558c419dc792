//! Which missing wire to log next.
//!
//! The value of a wire shows whether a fault is upstream of it or not. So, as in a binary search, the best wire is the
//! one that has nearest to half of the suspects upstream.

use pacti_core::Var;
use rustc_hash::{FxHashMap, FxHashSet};

use super::group::Member;

/// The missing wire that best tells `suspects` apart. None if no missing wire joins two of them.
pub(super) fn best_wire(suspects: &[&Member]) -> Option<Var> {
    let mut driver_of = FxHashMap::default();
    for (position, suspect) in suspects.iter().enumerate() {
        driver_of.extend(suspect.missing_outputs.iter().map(|wire| (wire, position)));
    }
    let drivers = |suspect: &&Member| -> Vec<usize> {
        suspect.missing_inputs.iter().filter_map(|wire| driver_of.get(wire).copied()).collect()
    };
    let drivers: Vec<Vec<usize>> = suspects.iter().map(drivers).collect();

    let inputs = || suspects.iter().flat_map(|suspect| &suspect.missing_inputs);
    let imbalance = |driver: usize| (2 * count_upstream(driver, &drivers)).abs_diff(suspects.len());
    let mut seen = FxHashSet::default();
    let driven = inputs().filter_map(|wire| Some((wire, *driver_of.get(wire)?)));
    let best = driven.filter(|&(_, driver)| seen.insert(driver)).min_by_key(|&(_, driver)| imbalance(driver));
    // Suspects may also disagree about a wire that they only read.
    let mut read = FxHashSet::default();
    let wire = best.map(|(wire, _)| wire).or_else(|| inputs().find(|&wire| !read.insert(wire)));
    wire.filter(|_| suspects.len() > 1).cloned()
}

/// How many parts lead to `part`, itself included, given the `drivers` of each.
fn count_upstream(part: usize, drivers: &[Vec<usize>]) -> usize {
    let mut is_reached = vec![false; drivers.len()];
    let mut pending = vec![part];
    let mut count = 0;
    while let Some(part) = pending.pop() {
        if !std::mem::replace(&mut is_reached[part], true) {
            count += 1;
            pending.extend(&drivers[part]);
        }
    }
    count
}
