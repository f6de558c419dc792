//! The ranges of wires as parts are taken in one after another.

use super::fact::facts_of;
use super::ranges::Ranges;
use super::search::tighten;
use crate::Term;

/// What the terms so far say of each wire on its own. Most assumptions are ratings and windows, which this proves at
/// a cost that does not grow with the system.
#[derive(Default)]
pub(crate) struct KnownRanges {
    ranges: Ranges,
    /// Ranges that were being narrowed when a contradiction came up are still implied, but would prove little by chance.
    is_contradictory: bool,
}

impl KnownRanges {
    pub(crate) fn learn(&mut self, terms: &[impl Term]) {
        if let Some(facts) = facts_of(terms, Term::to_expr) {
            self.is_contradictory |= tighten(&facts, &mut self.ranges).0.is_none();
            self.ranges.commit();
        }
    }

    /// Whether `goal` holds throughout the ranges. If not, it may still follow from the terms.
    pub(crate) fn prove(&self, goal: &impl Term) -> bool {
        let holds_throughout =
            |facts: super::fact::Facts| facts.iter().all(|fact| self.ranges.truth(&fact.formula) == Some(true));
        !self.is_contradictory && facts_of(std::slice::from_ref(goal), Term::to_expr).is_some_and(holds_throughout)
    }
}
