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

/// How many orders of a small system are tried.
const MOST_ORDERS_IF_SMALL: usize = 120;
/// How many orders of a large system are tried.
const MOST_ORDERS_IF_LARGE: usize = 8;

/// Which waiting part asks next.
#[derive(Clone, Default)]
pub(super) struct Order {
    /// In a small system, what to do each time that several parts could ask.
    forks: Vec<Fork>,
    forks_passed: usize,
    /// In a large one, the parts that go before the rest, the last of them first.
    favoured: Vec<usize>,
}

/// A moment at which several parts could ask.
#[derive(Clone)]
struct Fork {
    /// The place in line of the part to take.
    taken: usize,
    /// How many parts are in line.
    width: usize,
}

impl Order {
    /// Takes the next of the `waiting` parts, of which there are several.
    pub(super) fn take(&mut self, waiting: &mut BTreeSet<usize>, is_large: bool) -> Option<usize> {
        let fork = self.forks_passed;
        self.forks_passed += 1;
        if is_large {
            return self.favoured.iter().rev().find_map(|part| waiting.take(part)).or_else(|| waiting.pop_first());
        }
        if fork == self.forks.len() {
            self.forks.push(Fork { taken: 0, width: waiting.len() });
        }
        let position = *waiting.iter().nth(self.forks[fork].taken)?;
        waiting.take(&position)
    }

    /// The order after this in a small system; none if this is the last.
    ///
    /// The forks count up like the digits of a number. Those after the one that changes are dropped, since another
    /// part going first leads to other forks.
    fn successor(&self) -> Option<Self> {
        let mut forks = self.forks.clone();
        while forks.pop_if(|fork| fork.taken + 1 == fork.width).is_some() {}
        forks.last_mut()?.taken += 1;
        Some(Self { forks, ..Self::default() })
    }

    /// This with the part that `refusal` blames in front, unless it has been already.
    fn favouring(&self, refusal: &Failure) -> Option<Self> {
        let Failure::Unmet(violation) = refusal else { return None };
        let Operand::Part(part) = violation.term.operand else { return None };
        if self.favoured.contains(&part) {
            return None;
        }
        Some(Self { favoured: [&self.favoured[..], &[part]].concat(), ..Self::default() })
    }
}

/// The order that one fold follows, and who has asked under it.
pub(super) struct Turns {
    pub(super) order: Order,
    /// The parts that were admitted by asking, each with the step at which it asked.
    askers: Vec<(usize, usize)>,
}

impl Turns {
    pub(super) fn new(order: Order) -> Self {
        Self { order, askers: Vec::new() }
    }

    pub(super) fn note_asker(&mut self, position: usize, step: usize) {
        self.askers.push((position, step));
    }

    /// Whether another order was possible.
    pub(super) fn had_alternatives(&self) -> bool {
        self.order.forks_passed > 0
    }
}

impl<T: Theory> Fold<'_, T> {
    /// Whether a part asked while another that is joined to it was ready to. Parts that share nothing but variables
    /// that may be asked of, as the viewpoints of a schedule share durations, cannot spare each other a request.
    pub(super) fn was_contested(&self) -> bool {
        let Some(hidden) = self.hidden.filter(|_| self.turns.had_alternatives()) else { return false };
        let parts = self.operands.parts();
        // The specification's assumptions can tie together any of the hidden inputs, so one extra part drives them all.
        let environment = parts.len();
        let mut joined = Partition::new(parts.len() + 1);
        for (position, part) in parts.iter().enumerate() {
            for var in part.inputs() {
                if let Some(driver) = self.operands.wiring.driver(var).or(hidden(var).then_some(environment)) {
                    joined.join(position, driver);
                }
            }
        }
        // For each group of joined parts, the step at which one last asked. Those left out count as asking at the end.
        let mut last_asked = vec![None; parts.len() + 1];
        let left_out = self.schedule.left_out().map(|position| (position, self.schedule.step()));
        self.turns.askers.iter().copied().chain(left_out).any(|(position, step)| {
            let earlier = last_asked[joined.root(position)].replace(step);
            earlier.is_some_and(|earlier| self.schedule.was_ready_by(position, earlier))
        })
    }

    /// Whether parts are left out, and nothing could secure any that is ready even if nothing had been asked.
    /// No order can then admit more of them.
    fn is_blocked_in_any_order(&self) -> Result<bool, Undecided> {
        let Some(hidden) = self.hidden.filter(|_| !self.known.is_contradictory) else { return Ok(false) };
        let known: Vec<T::Term> = self.known_at(self.schedule.step()).cloned().collect();
        let mut is_any_ready = false;
        for position in self.schedule.ready() {
            let goals: Vec<T::Term> = self.operands.part(position).assumptions().iter().flat_map(T::split).collect();
            let refined = T::refine(&goals, &known, hidden, self.budget)?;
            if !refined.iter().any(|goal| goal.complete && goal.candidates.is_empty()) {
                return Ok(false);
            }
            is_any_ready = true;
        }
        Ok(is_any_ready)
    }
}

/// The search through the orders of one operation: take the [`next`](Self::next), fold, and [`report`](Self::report).
pub(super) struct Orders<'a, T: Theory> {
    assembly: &'a Assembly<'a, T>,
    wiring: &'a Wiring<'a>,
    next: Option<Order>,
    tried: usize,
    /// Whether an order that might have done better was left untried.
    is_cut_short: bool,
    first_refusal: Option<Failure>,
    /// Where the fold of the first refusal stood, if that blames a term.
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
            first_refusal: None,
            scene: None,
        }
    }

    pub(super) fn next(&mut self) -> Option<Order> {
        self.next.take()
    }

    /// Moves on from the order that `fold` took, and gives back what came of it unless that is a refusal.
    pub(super) fn report<R>(
        &mut self,
        fold: &Fold<T>,
        outcome: Result<R, Failure>,
        budget: &Budget,
    ) -> Result<Option<R>, Undecided> {
        if let Err(Failure::Undecided(stop)) = outcome {
            return Err(stop);
        }
        self.tried += 1;
        self.plan_next(fold, outcome.as_ref().err(), budget)?;
        match outcome {
            Ok(result) => return Ok(Some(result)),
            Err(_) if self.first_refusal.is_some() => {}
            Err(refusal) => {
                if let Failure::Unmet(violation) = &refusal {
                    self.scene = Some(fold.scene_of(violation));
                }
                self.first_refusal = Some(refusal);
            }
        }
        Ok(None)
    }

    /// Picks the order to try after that of `fold`, if another could do better.
    fn plan_next(&mut self, fold: &Fold<T>, refusal: Option<&Failure>, budget: &Budget) -> Result<(), Undecided> {
        self.is_cut_short = false;
        // Terms that contradict each other do so in any order.
        if matches!(refusal, Some(Failure::Conflict(_))) {
            return Ok(());
        }
        let is_large = self.assembly.is_large();
        let was_contested = fold.was_contested();
        let order = &fold.turns.order;
        let next = if is_large { refusal.and_then(|refusal| order.favouring(refusal)) } else { order.successor() };
        let has_rivals = if is_large { was_contested } else { next.is_some() };
        // Whether orders can matter depends on the parts alone, so it is asked only the first time.
        if !has_rivals || (self.tried == 1 && !self.can_matter(budget)?) {
            return Ok(());
        }
        if refusal.is_some() && fold.is_blocked_in_any_order()? {
            return Ok(());
        }
        let most = if is_large { MOST_ORDERS_IF_LARGE } else { MOST_ORDERS_IF_SMALL };
        self.next = next.filter(|_| self.tried < most);
        self.is_cut_short = self.next.is_none() && was_contested;
        Ok(())
    }

    /// Whether every order that could do better than those so far has been tried.
    pub(super) fn are_exhausted(&self) -> bool {
        self.next.is_none() && !self.is_cut_short
    }

    /// Whether some part may tell something about wires that it does not drive.
    fn can_matter(&self, budget: &Budget) -> Result<bool, Undecided> {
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
        mut self,
        budget: &Budget,
        operation: impl Fn(&Assembly<T>, &Wiring) -> Result<Derived<T>, Failure>,
    ) -> Failure {
        let Some(refusal) = self.first_refusal.take() else { return self.undecided() };
        let is_in_doubt = self.is_cut_short && matches!(refusal, Failure::Unmet(_));
        if is_in_doubt && !self.is_refused_knowing_all(operation) {
            return self.undecided();
        }
        let Some(scene) = &self.scene else { return refusal };
        match scene.replay(self.assembly, self.wiring, budget) {
            Ok(violation) => Failure::Unmet(violation),
            Err(failure) => failure,
        }
    }

    /// Whether `operation` refuses two parts: one that makes every guarantee, and one that makes every assumption.
    fn is_refused_knowing_all(&self, operation: impl Fn(&Assembly<T>, &Wiring) -> Result<Derived<T>, Failure>) -> bool {
        let assumptions = self.assembly.parts.iter().flat_map(Contract::assumptions).cloned().collect();
        let guarantees = self.assembly.parts.iter().flat_map(Contract::guarantees).cloned().collect();
        let inputs = self.wiring.select(|var| !self.wiring.is_driven(var));
        let wires = self.wiring.select(|var| self.wiring.is_driven(var));
        let reader = Contract::trusted([&inputs[..], &wires].concat(), Vec::new(), assumptions, Vec::new());
        let driver = Contract::trusted(inputs, wires, Vec::new(), guarantees);
        let parts = [driver, reader];
        let Ok(wiring) = Wiring::new(&parts) else { return false };
        matches!(operation(&Assembly::new(&parts), &wiring), Err(Failure::Unmet(_) | Failure::Conflict(_)))
    }

    fn undecided(&self) -> Failure {
        let tried = self.tried;
        let reason = format!("no result was found in {tried} orders of the parts, and another order may give one");
        Undecided::Unknown(reason).into()
    }
}
