//! Proving the assumptions of parts with no wire forgotten.
//!
//! Forgetting wires keeps a chain cheap, but multiplies modes, and the terms round a long sum. A netlist that has those
//! is first verified on its flat terms, by their [structure](crate::structure). That gives up after a counted amount
//! of work, and the verification then starts again with forgetting.

use super::context::{Context, Reach};
use crate::structure::{KnownRanges, Shortcuts};
use crate::{Budget, Rational, Theory, Undecided};

/// How often, on average, each term may be looked at in proofs that need all that is known.
const MOST_PASSES: usize = 64;

/// Proves goals from the ranges of the wires, and from the structure of all that is known.
pub(super) struct FlatProver<T: Theory> {
    shortcuts: Shortcuts<T>,
    ranges: KnownRanges,
    /// How many terms there are in all, and how many the proofs so far have looked at.
    size: usize,
    looked_at: usize,
}

impl<T: Theory> FlatProver<T> {
    /// None unless `given` and `guarantees` together have a structure.
    pub(super) fn new<'t>(given: &[T::Term], guarantees: impl Iterator<Item = &'t T::Term>) -> Option<Self> {
        let shortcuts = T::SHORTCUTS?;
        let mut all = given.to_vec();
        all.extend(guarantees.cloned());
        if !(shortcuts.has_structure)(&all) {
            return None;
        }
        let mut ranges = KnownRanges::default();
        ranges.learn(given);
        Some(Self { shortcuts, ranges, size: all.len(), looked_at: 0 })
    }

    pub(super) fn learn(&mut self, guarantees: &[T::Term]) {
        self.ranges.learn(guarantees);
    }

    /// Whether the ranges of the wires are enough to prove `goal`.
    pub(super) fn is_plain(&self, goal: &T::Term) -> bool {
        self.ranges.prove(goal)
    }

    /// Whether `goals` follow from what is `known` within `reach`.
    pub(super) fn follows(
        &mut self,
        goals: &[T::Term],
        known: &Context<T>,
        reach: Reach,
        budget: &Budget,
    ) -> Result<bool, Undecided> {
        let open: Vec<T::Term> = goals.iter().filter(|goal| !self.is_plain(goal)).cloned().collect();
        if open.is_empty() {
            return Ok(true);
        }
        if reach != Reach::ALL {
            // Each goal gets its own surroundings, since a part may assume something of a thousand wires.
            for goal in open.chunks(1) {
                let premises = known.around(goal, reach);
                if !premises.contains(&goal[0]) && (self.shortcuts.follows)(&premises, goal, budget)? != Some(true) {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        let premises = known.around(&open, reach);
        self.looked_at += premises.len();
        let limit = MOST_PASSES * self.size;
        let gave_up = Undecided::Limit { unit: "terms looked at", limit };
        if self.looked_at > limit {
            return Err(gave_up);
        }
        (self.shortcuts.follows)(&premises, &open, budget)?.ok_or(gave_up)
    }

    /// The least margins of those `goals` whose worst cases lie at the ends of ranges.
    pub(super) fn margins(
        &self,
        goals: &[T::Term],
        known: &Context<T>,
        budget: &Budget,
    ) -> Result<Vec<Option<Rational>>, Undecided> {
        (self.shortcuts.margins)(&known.to_vec(), goals, budget)
    }
}
