//! Composition.

use rustc_hash::FxHashSet;

use super::blame::{as_failure, conflict, lists_of};
use super::choose::Asked;
use super::fold::Fold;
use super::operands::Operands;
use super::orders::Orders;
use super::polish::{Needy, asks_less, loosened};
use super::requests::Goal;
use super::wiring::Wiring;
use super::{Assembly, Derived};
use crate::theory::{Hidden, Relaxed};
use crate::{Budget, Conflict, Contract, Failure, InterfaceError, Term, Theory, Undecided, Var};

/// A term with more variables than this is a long sum.
const LONG_SUM: usize = 8;

/// A finished fold, and what it asks.
struct Plan<'a, T: Theory> {
    fold: Fold<'a, T>,
    asked: Asked<T>,
}

impl<T: Theory> Contract<T> {
    /// The contract of the system that this and `other` form when variables of one name are joined.
    ///
    /// Wires between the two are hidden, apart from those in `keep`. There may be feedback, as long as
    /// only one side assumes something of it.
    pub fn compose(&self, other: &Self, keep: &[Var], budget: &Budget) -> Result<Derived<T>, Failure> {
        Assembly::new(&[self.clone(), other.clone()]).compose(keep, budget)
    }
}

impl<T: Theory> Assembly<'_, T> {
    /// The contract of the whole. Its outputs are the wires that no part reads, and those in `keep`.
    pub fn compose(&self, keep: &[Var], budget: &Budget) -> Result<Derived<T>, Failure> {
        let wiring = Wiring::new(self.parts)?;
        let kept = all_driven(keep, &wiring)?;
        let outputs = wiring.select(|var| wiring.is_driven(var) && (!wiring.is_read(var) || kept.contains(var)));
        self.derive(None, budget, |parts| parts.compose_wired(&wiring, &outputs, budget))
    }

    /// The contract of the whole, with exactly these outputs.
    pub fn compose_onto(&self, outputs: &[Var], budget: &Budget) -> Result<Derived<T>, Failure> {
        let wiring = Wiring::new(self.parts)?;
        let mut unseen = all_driven(outputs, &wiring)?;
        let outputs = outputs.iter().filter(|var| unseen.remove(var)).filter_map(|var| wiring.find(var)).cloned();
        let outputs: Vec<Var> = outputs.collect();
        self.derive(None, budget, |parts| parts.compose_wired(&wiring, &outputs, budget))
    }

    /// The contract of the whole with no output and no guarantee: what a composition assumes, or its refusal.
    ///
    /// Those assumptions and the guarantees of the parts have the behaviours of the composition, and can be
    /// exponentially fewer than its terms. For Pacti's own crates.
    #[doc(hidden)]
    pub fn assumptions(&self, budget: &Budget) -> Result<Derived<T>, Failure> {
        let wiring = Wiring::new(self.parts)?;
        let inputs = wiring.select(|var| !wiring.is_driven(var));
        let assuming = |terms| Contract::trusted(inputs.clone(), Vec::new(), terms, Vec::new());
        let is_wire = |var: &Var| wiring.is_driven(var);
        let operands = Operands { assembly: self, wiring: &wiring, specification: None };
        // The question that is asked next finds out for itself what a solver cannot tell here.
        let lacks_behaviour = |asked: &[T::Term]| unless_limited(operands.can_meet(asked, budget).map(|can| !can));

        // Mostly, what the parts assume of the inputs secures all else. To show that takes no elimination.
        let all = self.parts.iter().flat_map(Contract::assumptions);
        let of_inputs = assuming(all.filter(|term| !term.vars().any(is_wire)).cloned().collect());
        let secures_all = match self.admitted_under(&of_inputs, budget) {
            Ok(admitted) => admitted.len() == self.parts.len(),
            Err(Failure::Undecided(reason)) => unless_limited(Err(reason))?,
            Err(failure) => return Err(failure),
        };
        if secures_all {
            if lacks_behaviour(of_inputs.assumptions())? {
                return Err(as_failure(self.conflict(budget)));
            }
            return Ok(Derived { contract: of_inputs, tightest: true, choices: Vec::new(), unrounded: 0 });
        }

        let summands = self.summands();
        let forgettable = |var: &Var| is_wire(var) && !summands.contains(var);
        let Plan { fold, asked } = weakest(self.plans(&wiring, &is_wire, &forgettable, budget)?, budget)?;
        let vacuous = || fold.blame_vacuity(None);
        let assumptions = T::reduce(&asked.terms, &[], budget)?.ok_or_else(vacuous)?;
        if lacks_behaviour(&assumptions)? {
            return Err(vacuous());
        }
        Ok(Derived { contract: assuming(assumptions), tightest: asked.tightest, choices: asked.choices, unrounded: 0 })
    }

    /// What `given` and the guarantees of the parts say of the variables that are not hidden; none if they have no
    /// behaviour. It is found one part at a time, as the guarantees of a composition are.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn shadow(
        &self,
        given: &[T::Term],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Option<Relaxed<T::Term>>, Undecided> {
        let (base, context): (Vec<_>, Vec<_>) = given.iter().cloned().partition(|term| term.vars().any(hidden));
        let all: Vec<usize> = (0..self.parts.len()).collect();
        let mut shadow = self.project(&base, &all, &context, hidden, budget)?;
        if let Some(shadow) = &mut shadow {
            shadow.terms.extend(context);
        }
        Ok(shadow)
    }

    /// Terms of the parts that cannot hold together, if there are any. The parts need not be wired soundly.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn conflict(&self, budget: &Budget) -> Result<Option<Conflict>, Undecided> {
        conflict(lists_of(self.parts), budget)
    }

    /// The variables of the long guarantees. To forget the wires of a long sum makes a term for each way to bound them
    /// all, where an assumption about the sum needs only one of those.
    pub(super) fn summands(&self) -> FxHashSet<&Var> {
        let guarantees = self.parts.iter().flat_map(Contract::guarantees);
        guarantees.filter(|term| term.vars().count() > LONG_SUM).flat_map(Term::vars).collect()
    }

    /// A fold for each order that secures every assumption. There is at least one.
    fn plans<'f>(
        &'f self,
        wiring: &'f Wiring,
        is_wire: Hidden<'f>,
        forgettable: Hidden,
        budget: &'f Budget,
    ) -> Result<Vec<Plan<'f, T>>, Failure> {
        let mut orders = Orders::new(self, wiring);
        let mut plans = Vec::new();
        while let Some(order) = orders.next() {
            let operands = Operands { assembly: self, wiring, specification: None };
            let mut fold = Fold::new(operands, order, forgettable, budget);
            fold.allow_asking(is_wire);
            fold.requests.hoist(self.parts, is_wire);
            let mut asked = match fold.run()? {
                Some(stall) => Err(fold.blame(stall)),
                None => fold.choose(None),
            };
            // An order that leaves no behaviour must give way to the next. With no other order to turn to, the check
            // is spared, since the projection that follows finds this out.
            if let Ok(found) = &asked
                && fold.turns.had_alternatives()
                && !fold.operands.can_meet(&found.terms, budget)?
            {
                asked = Err(fold.blame_vacuity(None));
            }
            if let Some(asked) = orders.report(&fold, asked, budget)? {
                plans.push(Plan { fold, asked });
            }
        }
        if plans.is_empty() {
            return Err(orders.refusal(budget, |parts, wiring| parts.compose_wired(wiring, &[], budget)));
        }
        for plan in &mut plans {
            plan.asked.tightest &= orders.are_exhausted();
        }
        Ok(plans)
    }

    fn compose_wired(&self, wiring: &Wiring, outputs: &[Var], budget: &Budget) -> Result<Derived<T>, Failure> {
        let is_wire = |var: &Var| wiring.is_driven(var);
        let plans = self.plans(wiring, &is_wire, &is_wire, budget)?;
        let Plan { fold, asked } = weakest(plans, budget)?;
        let vacuous = || fold.blame_vacuity(None);
        let assumptions = T::reduce(&asked.terms, &[], budget)?.ok_or_else(vacuous)?;
        let shown: FxHashSet<&Var> = outputs.iter().collect();
        let hidden = |var: &Var| wiring.is_driven(var) && !shown.contains(var);
        let all: Vec<usize> = (0..self.parts.len()).collect();
        let guarantees = self.project(&[], &all, &assumptions, &hidden, budget)?.ok_or_else(vacuous)?;
        // An inexact projection may have behaviours where the parts have none.
        if !guarantees.exact && !fold.operands.can_meet(&assumptions, budget)? {
            return Err(vacuous());
        }
        let inputs = wiring.select(|var| !wiring.is_driven(var));
        let tightest = asked.tightest && guarantees.exact;
        let contract = Contract::trusted(inputs, outputs.to_vec(), assumptions, guarantees.terms);
        Ok(Derived { contract, tightest, choices: asked.choices, unrounded: 0 })
    }
}

/// `answer`, where a solver that gave up has shown nothing.
fn unless_limited(answer: Result<bool, Undecided>) -> Result<bool, Undecided> {
    match answer {
        Err(Undecided::Limit { .. } | Undecided::Unknown(_)) => Ok(false),
        answer => answer,
    }
}

fn all_driven<'v>(vars: &'v [Var], wiring: &Wiring) -> Result<FxHashSet<&'v Var>, InterfaceError> {
    vars.iter()
        .map(|var| if wiring.is_driven(var) { Ok(var) } else { Err(InterfaceError::NotDriven(var.clone())) })
        .collect()
}

/// The plan that asks least, with each bound moved out as far as the proof of any plan allows.
fn weakest<'a, T: Theory>(mut plans: Vec<Plan<'a, T>>, budget: &Budget) -> Result<Plan<'a, T>, Undecided> {
    if plans.len() == 1 {
        return Ok(plans.swap_remove(0));
    }
    for plan in &mut plans {
        plan.strip_contexts();
    }
    let behaviours: Vec<T::Term> = plans[0].fold.operands.behaviours().cloned().collect();
    let mut best = 0;
    for at in 1..plans.len() {
        if asks_less::<T>(&plans[at].asked.terms, &plans[best].asked.terms, &behaviours, budget)? {
            best = at;
        }
    }
    let terms = loosened_by_all(&plans[best], &plans, budget)?;
    let Plan { fold, mut asked } = plans.swap_remove(best);
    // Another order may serve where this one does not. Where there was a choice, the result says that already.
    if asked.choices.is_empty() {
        for other in &plans {
            asked.tightest =
                asked.tightest && T::follows(&[&behaviours[..], &other.asked.terms].concat(), &terms, budget)?;
        }
    }
    Ok(Plan { fold, asked: Asked { terms, ..asked } })
}

impl<T: Theory> Plan<'_, T> {
    /// Takes what was asked out of each goal's context, so that the goals can judge the requests of another plan.
    fn strip_contexts(&mut self) {
        let Fold { operands, schedule, requests, .. } = &mut self.fold;
        for goal in &mut requests.goals {
            goal.context = operands.known_with(&schedule.admitted()[..goal.step]).cloned().collect();
        }
    }
}

/// What `best` asks, with one bound at a time moved out as far as any of `plans` can still secure its goals.
fn loosened_by_all<T: Theory>(best: &Plan<T>, plans: &[Plan<T>], budget: &Budget) -> Result<Vec<T::Term>, Undecided> {
    let operands = &best.fold.operands;
    // A hoisted assumption is no goal of any plan, so nothing below would hold it in place.
    let is_hoisted = |term: &T::Term| {
        !term.vars().any(|var| operands.wiring.is_driven(var))
            && operands.parts().iter().any(|part| part.assumptions().contains(term))
    };
    let (mut settled, movable): (Vec<_>, Vec<_>) = best.asked.terms.iter().cloned().partition(is_hoisted);
    let movable = T::reduce(&movable, &settled, budget)?.unwrap_or(movable);
    let mut unsettled: Vec<T::Term> = movable.iter().flat_map(T::split).rev().collect();
    while let Some(term) = unsettled.pop() {
        let others = [&settled[..], &unsettled].concat();
        let mut bound = vec![term];
        for plan in plans {
            if let Some(needy) = needy_goals(&plan.fold.requests.goals, &others, &bound, budget)? {
                bound = loosened(&bound, &needy, budget)?;
            }
        }
        settled.extend(bound);
    }
    Ok(settled)
}

/// The `goals` that `others` do not secure; none unless `others` and `bound` together secure them all.
fn needy_goals<'g, T: Theory>(
    goals: &'g [Goal<T>],
    others: &[T::Term],
    bound: &[T::Term],
    budget: &Budget,
) -> Result<Option<Vec<Needy<'g, T>>>, Undecided> {
    let mut needy = Vec::new();
    for goal in goals {
        if !goal.is_secured_by(others, budget)? {
            if !goal.is_secured_by(&[others, bound].concat(), budget)? {
                return Ok(None);
            }
            needy.push(Needy { goal, others: others.to_vec() });
        }
    }
    Ok(Some(needy))
}
