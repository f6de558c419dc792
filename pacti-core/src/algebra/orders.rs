//! The orders in which waiting parts can take their turns to ask.
//!
//! The order matters only if a part can tell something about wires that it does not drive: one that is not
//! implementable, or that is on a loop. Otherwise one order is tried. A small system goes through the orders one by
//! one. A large one starts again only after a refusal, with the part that was refused first in line. Where an untried
//! order might do better, a result is not known to be the tightest, and a refusal is not known to be needed.

use std::collections::BTreeSet;

use super::fold::Fold;
use super::replay::Scene;
use super::wiring::Wiring;
use super::{Assembly, Derived};
use crate::{Budget, Contract, Failure, Operand, Partition, Theory, Undecided};

/// How many orders are tried of a small system, and of a large one.
const MOST_ORDERS: [usize; 2] = [120, 8];

/// Which waiting part asks next.
#[derive(Clone, Default)]
pub(super) struct Order {
    /// In a small system, for each time that several parts could ask: which to take, and of how many.
    turns: Vec<(usize, usize)>,
    turns_taken: usize,
    /// In a large one, the parts that go before the rest, the last of them first.
    favoured: Vec<usize>,
}

impl Order {
    /// Takes the next of the `waiting` parts, of which there are several.
    pub(super) fn take(&mut self, waiting: &mut BTreeSet<usize>, is_large: bool) -> Option<usize> {
        self.turns_taken += 1;
        if is_large {
            return self.favoured.iter().rev().find_map(|part| waiting.take(part)).or_else(|| waiting.pop_first());
        }
        if self.turns_taken > self.turns.len() {
            self.turns.push((0, waiting.len()));
        }
        let position = *waiting.iter().nth(self.turns[self.turns_taken - 1].0)?;
        waiting.take(&position)
    }

    /// Whether another order was possible.
    pub(super) fn had_turns(&self) -> bool {
        self.turns_taken > 0
    }

    /// The order after this in a small system; none if this is the last.
    fn successor(&self) -> Option<Self> {
        let mut turns = self.turns.clone();
        while turns.pop_if(|(taken, of)| *taken + 1 == *of).is_some() {}
        turns.last_mut()?.0 += 1;
        Some(Self { turns, ..Self::default() })
    }

    /// This with the part that `refusal` blames in front, unless it has been already.
    fn favouring(&self, refusal: &Failure) -> Option<Self> {
        let Failure::Unmet(violation) = refusal else { return None };
        let Operand::Part(part) = violation.term.operand else { return None };
        let favoured = (!self.favoured.contains(&part)).then(|| [&self.favoured[..], &[part]].concat())?;
        Some(Self { favoured, ..Self::default() })
    }
}

impl<T: Theory> Fold<'_, T> {
    /// Whether a part asked while another that is joined to it was ready to. Parts that share nothing but variables
    /// that may be asked of, as the viewpoints of a schedule share durations, cannot spare each other a request.
    pub(super) fn was_contested(&self) -> bool {
        let (parts, Some(hidden)) = (self.assembly.parts, self.hidden.filter(|_| self.order.had_turns())) else {
            return false;
        };
        let mut joined = Partition::new(parts.len() + 1);
        // The specification's assumptions can tie together any of the hidden inputs, so they count as one.
        for (position, part) in parts.iter().enumerate() {
            for var in part.inputs() {
                if let Some(driver) = self.wiring.driver(var).or(hidden(var).then_some(parts.len())) {
                    joined.join(position, driver);
                }
            }
        }
        let mut last_asked = vec![None; parts.len() + 1];
        let left_out = (0..parts.len()).filter(|&at| !self.is_admitted[at]).map(|at| (at, self.admitted.len() as u32));
        self.askers.iter().copied().chain(left_out).any(|(position, step)| {
            let earlier = last_asked[joined.root(position)].replace(step);
            earlier.is_some_and(|earlier| self.ready_at[position] <= earlier)
        })
    }
}

pub(super) struct Orders<'a, T: Theory> {
    assembly: &'a Assembly<'a, T>,
    wiring: &'a Wiring<'a>,
    next: Option<Order>,
    tried: usize,
    /// Whether an order that might have done better was left untried.
    is_cut_short: bool,
    /// The first refusal, and if that blames a term, where its fold stood.
    refusal: Option<Failure>,
    scene: Option<Scene<T>>,
}

impl<'a, T: Theory> Orders<'a, T> {
    pub(super) fn new(assembly: &'a Assembly<'a, T>, wiring: &'a Wiring<'a>) -> Self {
        Self {
            assembly,
            wiring,
            next: Some(Order::default()),
            tried: 0,
            is_cut_short: false,
            refusal: None,
            scene: None,
        }
    }

    pub(super) fn next(&mut self) -> Option<Order> {
        self.next.take()
    }

    /// Moves on from the order that `fold` took, and gives back what came of it unless that is a refusal.
    pub(super) fn step<R>(
        &mut self,
        fold: &Fold<T>,
        outcome: Result<R, Failure>,
        budget: &Budget,
    ) -> Result<Option<R>, Undecided> {
        self.tried += 1;
        let (is_large, was_contested) = (self.assembly.is_large(), fold.was_contested());
        let (next, has_more) = match &outcome {
            Err(Failure::Undecided(stop)) => return Err(stop.clone()),
            // Terms that contradict each other do so in any order.
            Err(Failure::Conflict(_)) => (None, false),
            Err(refusal) if is_large => (fold.order.favouring(refusal), was_contested),
            Ok(_) if is_large => (None, was_contested),
            _ => fold.order.successor().map_or((None, false), |next| (Some(next), true)),
        };
        self.is_cut_short = false;
        if has_more
            && (self.tried > 1 || self.matter(budget)?)
            && !(outcome.is_err() && fold.is_blocked_in_any_order()?)
        {
            self.next = next.filter(|_| self.tried < MOST_ORDERS[usize::from(is_large)]);
            self.is_cut_short = self.next.is_none() && was_contested;
        }
        if let (Err(Failure::Unmet(violation)), None) = (&outcome, &self.refusal) {
            self.scene = Some(fold.scene_of(violation));
        }
        Ok(outcome.map_err(|refusal| _ = self.refusal.get_or_insert(refusal)).ok())
    }

    /// Whether every order that could do better than those so far has been tried.
    pub(super) fn are_exhausted(&self) -> bool {
        self.next.is_none() && !self.is_cut_short
    }

    fn matter(&self, budget: &Budget) -> Result<bool, Undecided> {
        for (position, part) in self.assembly.parts.iter().enumerate() {
            let reads_a_later_part = part.inputs().iter().any(|var| self.wiring.driver(var) > Some(position));
            if reads_a_later_part || !part.is_surely_implementable(budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The failure, once no order has served.
    ///
    /// If some were left untried, a refusal stands only where `operation` also refuses with every guarantee known
    /// from the start, which no order can better. Otherwise the outcome is undecided.
    pub(super) fn refusal(
        self,
        budget: &Budget,
        operation: impl Fn(&Assembly<T>, &Wiring) -> Result<Derived<T>, Failure>,
    ) -> Failure {
        let is_final = || {
            let all =
                |terms: fn(&Contract<T>) -> &[T::Term]| self.assembly.parts.iter().flat_map(terms).cloned().collect();
            let [inputs, wires] =
                [false, true].map(|driven| self.wiring.select(|var| self.wiring.is_driven(var) == driven));
            let reader =
                Contract::trusted([&inputs[..], &wires].concat(), Vec::new(), all(Contract::assumptions), Vec::new());
            let parts = [Contract::trusted(inputs, wires, Vec::new(), all(Contract::guarantees)), reader];
            let found = Wiring::new(&parts).map(|wiring| operation(&Assembly::new(&parts), &wiring));
            matches!(found, Ok(Err(Failure::Unmet(_) | Failure::Conflict(_))))
        };
        let stands = |refusal: &Failure| !(self.is_cut_short && matches!(refusal, Failure::Unmet(_))) || is_final();
        let undecided = || {
            let reason =
                format!("no result was found in {} orders of the parts, and another order may give one", self.tried);
            Undecided::Unknown(reason).into()
        };
        let Some(refusal) = self.refusal.clone().filter(stands) else { return undecided() };
        let Some(scene) = &self.scene else { return refusal };
        scene.replay(self.assembly, self.wiring, budget).map_or_else(|failure| failure, Failure::Unmet)
    }
}
