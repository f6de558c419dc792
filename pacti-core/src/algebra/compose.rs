//! Composition.

use rustc_hash::FxHashSet;

use super::choose::Asked;
use super::fold::{Fold, Goal};
use super::polish::{Needy, asks_less, loosened};
use super::wiring::Wiring;
use super::{Approximation, Assembly, Derived};
use crate::{Budget, Contract, Failure, InterfaceError, Term, Theory, Undecided, Var};

/// How many orders of a small system's parts are tried.
const MOST_ORDERS: usize = 120;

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
        self.derive(Approximation::Abstraction, budget, |parts| parts.compose_wired(&wiring, &outputs, budget))
    }

    /// The contract of the whole, with exactly these outputs.
    pub fn compose_onto(&self, outputs: &[Var], budget: &Budget) -> Result<Derived<T>, Failure> {
        let wiring = Wiring::new(self.parts)?;
        let mut unseen = all_driven(outputs, &wiring)?;
        let outputs = outputs.iter().filter(|var| unseen.remove(var)).filter_map(|var| wiring.find(var)).cloned();
        let outputs: Vec<Var> = outputs.collect();
        self.derive(Approximation::Abstraction, budget, |parts| parts.compose_wired(&wiring, &outputs, budget))
    }

    fn compose_wired(&self, wiring: &Wiring, outputs: &[Var], budget: &Budget) -> Result<Derived<T>, Failure> {
        let is_wire = |var: &Var| wiring.is_driven(var);
        let mut orders = Orders { assembly: self, turns: Some(Vec::new()), tried: 0 };
        let mut plans: Vec<(Fold<T>, Asked<T>)> = Vec::new();
        let mut refusal = None;
        while let Some(turns) = orders.turns.take() {
            let mut fold = Fold::new(self, wiring, None, &is_wire, budget);
            fold.hidden = Some(&is_wire);
            fold.turns = turns;
            fold.hoist(&is_wire);
            let asked = match fold.run()? {
                Some(stall) => Err(fold.blame(stall)),
                None => fold.choose(None),
            };
            orders.step(&fold, budget)?;
            match asked {
                Ok(asked) if orders.tried == 1 && orders.turns.is_none() => plans.push((fold, asked)),
                Ok(asked)
                    if T::satisfiable(&fold.behaviours().chain(&asked.terms).cloned().collect::<Vec<_>>(), budget)? =>
                {
                    plans.push((fold, asked));
                }
                Ok(_) => drop(refusal.get_or_insert_with(|| fold.blame_vacuity(None))),
                Err(Failure::Undecided(stop)) => return Err(stop.into()),
                Err(failure) => drop(refusal.get_or_insert(failure)),
            }
        }
        if let Some(refusal) = refusal.filter(|_| plans.is_empty()) {
            return Err(refusal);
        }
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

/// The orders in which the waiting parts of a small system can take their turns to ask.
///
/// The order matters only if a part can tell something about wires that it does not drive: one that
/// is not implementable, or that is on a loop. Otherwise one order is tried.
struct Orders<'a, T: Theory> {
    assembly: &'a Assembly<'a, T>,
    turns: Option<Vec<(usize, usize)>>,
    tried: usize,
}

impl<T: Theory> Orders<'_, T> {
    /// Moves on from the order that `fold` took.
    fn step(&mut self, fold: &Fold<T>, budget: &Budget) -> Result<(), Undecided> {
        self.tried += 1;
        let mut turns = fold.turns.clone();
        while turns.pop_if(|(taken, of)| *taken + 1 == *of).is_some() {}
        let Some((taken, _)) = turns.last_mut() else { return Ok(()) };
        *taken += 1;
        if self.tried < MOST_ORDERS && (self.tried > 1 || self.matter(fold.wiring, budget)?) {
            self.turns = Some(turns);
        }
        Ok(())
    }

    fn matter(&self, wiring: &Wiring, budget: &Budget) -> Result<bool, Undecided> {
        for (position, part) in self.assembly.parts.iter().enumerate() {
            let reads_a_later_part = part.inputs().iter().any(|var| wiring.driver(var) > Some(position));
            if reads_a_later_part || !part.is_surely_implementable(budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The plan that asks least, with each bound moved out as far as the proof of any plan allows.
fn weakest<'a, T: Theory>(
    mut plans: Vec<(Fold<'a, T>, Asked<T>)>,
    budget: &Budget,
) -> Result<(Fold<'a, T>, Asked<T>), Undecided> {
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
    let (fold, asked) = plans.swap_remove(best);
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
