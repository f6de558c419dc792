//! Composition.

use rustc_hash::FxHashSet;

use super::choose::Asked;
use super::fold::{Fold, Goal};
use super::orders::Orders;
use super::polish::{Needy, asks_less, loosened};
use super::wiring::Wiring;
use super::{Assembly, Derived};
use crate::theory::Hidden;
use crate::{Budget, Contract, Failure, InterfaceError, Term, Theory, Undecided, Var};

/// A finished fold, and what it asks.
type Plan<'a, T> = (Fold<'a, T>, Asked<T>);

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

    /// A fold for each order that secures every assumption. There is at least one.
    fn plans<'f>(
        &'f self,
        wiring: &'f Wiring,
        is_wire: Hidden<'f>,
        budget: &'f Budget,
    ) -> Result<Vec<Plan<'f, T>>, Failure> {
        let (mut orders, mut plans) = (Orders::new(self, wiring), Vec::new());
        while let Some(order) = orders.next() {
            let mut fold = Fold::new(self, wiring, None, is_wire, budget);
            (fold.hidden, fold.order) = (Some(is_wire), order);
            fold.hoist(is_wire);
            let mut asked = match fold.run()? {
                Some(stall) => Err(fold.blame(stall)),
                None => fold.choose(None),
            };
            // With no other order to turn to, the projection that follows finds this out.
            if let (Ok(found), true) = (&asked, fold.order.had_turns())
                && !T::satisfiable(&fold.behaviours().chain(&found.terms).cloned().collect::<Vec<_>>(), budget)?
            {
                asked = Err(fold.blame_vacuity(None));
            }
            let asked = orders.step(&fold, asked, budget)?;
            plans.extend(asked.map(|asked| (fold, asked)));
        }
        if plans.is_empty() {
            return Err(orders.refusal(budget, |parts, wiring| parts.compose_wired(wiring, &[], budget)));
        }
        plans.iter_mut().for_each(|(_, asked)| asked.tightest &= orders.are_exhausted());
        Ok(plans)
    }

    fn compose_wired(&self, wiring: &Wiring, outputs: &[Var], budget: &Budget) -> Result<Derived<T>, Failure> {
        let is_wire = |var: &Var| wiring.is_driven(var);
        let plans = self.plans(wiring, &is_wire, budget)?;
        let (fold, asked) = weakest(plans, budget)?;
        let vacuous = || fold.blame_vacuity(None);
        let assumptions = T::reduce(&asked.terms, &[], budget)?.ok_or_else(vacuous)?;
        let shown: FxHashSet<&Var> = outputs.iter().collect();
        let hidden = |var: &Var| wiring.is_driven(var) && !shown.contains(var);
        let all: Vec<usize> = (0..self.parts.len()).collect();
        let guarantees = self.project(&[], &all, &assumptions, &hidden, budget)?.ok_or_else(vacuous)?;
        if !guarantees.exact
            && !T::satisfiable(&fold.behaviours().chain(&assumptions).cloned().collect::<Vec<_>>(), budget)?
        {
            return Err(vacuous());
        }
        let inputs = wiring.select(|var| !wiring.is_driven(var));
        let tightest = asked.tightest && guarantees.exact;
        let contract = Contract::trusted(inputs, outputs.to_vec(), assumptions, guarantees.terms);
        Ok(Derived { contract, tightest, choices: asked.choices, unrounded: 0 })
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
    for (fold, _) in &mut plans {
        fold.strip_contexts();
    }
    let live: Vec<T::Term> = plans[0].0.behaviours().cloned().collect();
    let mut best = 0;
    for at in 1..plans.len() {
        if asks_less::<T>(&plans[at].1.terms, &plans[best].1.terms, &live, budget)? {
            best = at;
        }
    }
    let (fold, asked) = &plans[best];
    let hoisted = |term: &T::Term| {
        !term.vars().any(|var| fold.wiring.is_driven(var))
            && fold.assembly.parts.iter().any(|part| part.assumptions().contains(term))
    };
    let (mut settled, mut open): (Vec<_>, Vec<_>) = asked.terms.iter().cloned().partition(hoisted);
    open = T::reduce(&open, &settled, budget)?.unwrap_or(open).iter().flat_map(T::split).rev().collect();
    while let Some(term) = open.pop() {
        let others = [&settled[..], &open].concat();
        let mut bound = vec![term];
        for (plan, _) in &plans {
            if let Some(needy) = needy_goals(&plan.goals, &others, &bound, budget)? {
                bound = loosened(&bound, &needy, budget)?;
            }
        }
        settled.extend(bound);
    }
    let (fold, mut asked) = plans.swap_remove(best);
    // Another order may serve where this one does not. Where there was a choice, the result says that already.
    for (_, other) in plans.iter().filter(|_| asked.choices.is_empty()) {
        asked.tightest = asked.tightest && T::follows(&[&live[..], &other.terms].concat(), &settled, budget)?;
    }
    Ok((fold, Asked { terms: settled, ..asked }))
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
            needy.push((goal, others.to_vec()));
        }
    }
    Ok(Some(needy))
}
