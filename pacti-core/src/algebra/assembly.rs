//! Any number of parts that are wired together, and what they guarantee as a whole.

use rustc_hash::FxHashSet;

use super::context::Context;
use super::knowledge::Knowledge;
use super::round::Rounder;
use crate::theory::{Hidden, Relaxed, Round};
use crate::{Budget, Contract, Theory, Undecided, Var};

/// Up to this many parts, every step sees all that is known, and other orders are tried.
const FEW_PARTS: usize = 8;

/// Parts that are wired by name: each variable has at most one driver and any number of readers.
///
/// A part is taken in once its assumptions follow from the parts before it. Where several could be,
/// the order given decides, so give a topological one. The cost of a step then follows the wires
/// that it touches and not the size of the system. What is known of a system's environment is one
/// more part, with assumptions and no outputs.
pub struct Assembly<'a, T: Theory> {
    pub(super) parts: &'a [Contract<T>],
    pub(super) rounder: Option<Rounder<T>>,
}

impl<'a, T: Theory> Assembly<'a, T> {
    /// The assembly of `parts`. Failures cite them by their position here.
    pub fn new(parts: &'a [Contract<T>]) -> Self {
        Self { parts, rounder: None }
    }

    /// Makes compositions and quotients sound approximations whose numbers have at most `digits`
    /// significant digits. In a long fold, rounding starts on the way, so that numbers cannot grow without end.
    #[must_use]
    pub fn rounded(self, digits: u32) -> Self
    where
        T: Round,
    {
        Self { rounder: Some(Rounder::new(digits)), ..self }
    }

    pub(super) fn is_large(&self) -> bool {
        self.parts.len() > FEW_PARTS
    }

    /// Whether each part reads no wire of a later one and can be implemented. The parts can then answer any input, one
    /// after another, each within its contract.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    pub fn is_plainly_live(&self, budget: &Budget) -> Result<bool, Undecided> {
        let mut read: FxHashSet<&Var> = FxHashSet::default();
        for part in self.parts {
            read.extend(part.inputs());
            if part.outputs().iter().any(|wire| read.contains(wire)) || !part.is_surely_implementable(budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What `base` and the guarantees of the parts at `positions` say of the variables that are not
    /// hidden, reduced against `context`.
    pub(super) fn project(
        &self,
        base: &[T::Term],
        positions: &[usize],
        context: &[T::Term],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Option<Relaxed<T::Term>>, Undecided> {
        let parts = || positions.iter().map(|&position| &self.parts[position]);
        if !self.is_large() {
            let mut terms = base.to_vec();
            parts().for_each(|part| terms.extend_from_slice(part.guarantees()));
            return T::relax(&terms, context, hidden, budget);
        }
        // Forgetting each wire as soon as its last part is in keeps every projection small.
        let given = Context::of(context.iter().cloned(), true);
        let mut known = Knowledge::new(self, base, parts(), hidden);
        for part in parts() {
            known.learn(part, &given, budget)?;
        }
        if known.is_contradictory {
            return Ok(None);
        }
        T::relax(&known.terms.to_vec(), context, hidden, budget)
    }
}
