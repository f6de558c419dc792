//! Turning a refusal into the terms at fault and a behaviour that shows it.
//!
//! This works from the operands' own terms, so what it cites was written by the user.

use super::fold::{Fold, Stall};
use super::operands::TermRef;
use super::requests::Goal;
use crate::theory::{Breach, Entailment};
use crate::{
    Behaviour, Budget, Circularity, Conflict, Contract, Failure, Operand, Role, Term, Theory, Undecided, Var,
    Violation, WorstCase,
};

/// How many terms are cited as coming closest to securing a goal.
const MOST_CLOSEST: usize = 8;

/// One list of terms of one operand.
pub(super) type TermList<'a, T> = (Operand, &'a Contract<T>, Role);

/// Both lists of each of `parts`.
pub(super) fn lists_of<T: Theory>(parts: &[Contract<T>]) -> impl Iterator<Item = TermList<'_, T>> {
    let both = |(position, part)| [Role::Assumption, Role::Guarantee].map(|role| (Operand::Part(position), part, role));
    parts.iter().enumerate().flat_map(both)
}

/// How `behaviour` breaks `goal`, a term of `contract`.
pub(super) fn measured<T: Theory>(
    goal: &T::Term,
    contract: &Contract<T>,
    behaviour: Behaviour,
    worst_case: WorstCase,
) -> Breach {
    let excess = goal.as_shown(contract.outputs()).excess(&behaviour, contract.outputs());
    Breach::new(behaviour, excess, worst_case)
}

/// The worst breach under `premises` of `goal`, a term of `contract`, or else the one `found` already.
///
/// The verdict is known by now, so the search gets only a share of the budget, and running out of it is no failure.
pub(super) fn worst_breach<T: Theory>(
    premises: &[T::Term],
    goal: &T::Term,
    contract: &Contract<T>,
    found: Behaviour,
    budget: &Budget,
) -> Result<Breach, Undecided> {
    let mut share = budget.clone().with_max_choices(budget.max_choices() / 4);
    if let Some(left) = budget.remaining() {
        share = share.with_timeout(left / 4);
    }
    let outputs = contract.outputs();
    match T::worst_breach(premises, &goal.as_shown(outputs), outputs, &found, &share) {
        Ok(Some(mut worst)) => {
            worst.behaviour.fill(found.iter().map(|(var, _)| var));
            Ok(worst)
        }
        Err(Undecided::Cancelled) => Err(Undecided::Cancelled),
        Ok(None) | Err(_) => Ok(measured(goal, contract, found, WorstCase::Unknown)),
    }
}

/// Reports that `breach` breaks the term at `index` of the given list, though it meets the `known` ones.
pub(super) fn violation<'a, T: Theory>(
    (operand, contract, role): TermList<T>,
    index: usize,
    known: impl IntoIterator<Item = TermList<'a, T>>,
    breach: Breach,
) -> Box<Violation> {
    let term = &contract.terms(role)[index];
    let mut involved: Vec<Var> = term.vars().cloned().collect();
    // `involved` grows below, but only the variables of the broken term make another term close to it.
    let own_vars = involved.len();
    let mut closest = Vec::new();
    for (operand, contract, role) in known {
        for (index, other) in contract.terms(role).iter().enumerate() {
            if closest.len() < MOST_CLOSEST && other.vars().any(|var| involved[..own_vars].contains(var)) {
                closest.push(contract.cite(operand, role, index));
                let new: Vec<Var> = other.vars().filter(|var| !involved.contains(var)).cloned().collect();
                involved.extend(new);
            }
        }
    }
    let Breach { behaviour, excess, worst_case } = breach;
    Box::new(Violation {
        term: contract.cite(operand, role, index),
        closest,
        behaviour,
        involved,
        excess,
        worst_case,
        trace: Vec::new(),
    })
}

/// A minimal conflict among the terms of `lists`, if they have no behaviour.
pub(super) fn conflict<'a, T: Theory>(
    lists: impl IntoIterator<Item = TermList<'a, T>>,
    budget: &Budget,
) -> Result<Option<Conflict>, Undecided> {
    let mut places = Vec::new();
    let mut terms = Vec::new();
    for list @ (_, contract, role) in lists {
        places.extend((0..contract.terms(role).len()).map(|index| (list, index)));
        terms.extend_from_slice(contract.terms(role));
    }
    conflict_among::<T>(&terms, |at| places.get(at).copied(), budget)
}

/// A minimal conflict among `terms`, leaving out those that have no `place` among the operands.
pub(super) fn conflict_among<'a, T: Theory>(
    terms: &[T::Term],
    place: impl Fn(usize) -> Option<(TermList<'a, T>, usize)>,
    budget: &Budget,
) -> Result<Option<Conflict>, Undecided> {
    let Some(members) = T::conflict(terms, budget)? else { return Ok(None) };
    let mut rest: Vec<T::Term> = members.iter().map(|&at| terms[at].clone()).collect();
    // The conflict is minimal, so all but its last term have a behaviour, which shows how far off the last one is.
    let Some(last) = rest.pop() else { return Ok(None) };
    let mut behaviour = T::satisfy(&rest, &Behaviour::new(), budget)?.unwrap_or_default();
    behaviour.fill(last.vars());
    let places: Vec<_> = members.into_iter().filter_map(place).collect();
    let subjects = places.last().map_or(&[][..], |((_, contract, _), _)| contract.outputs());
    let excess = T::least_excess(&rest, &last.as_shown(subjects), budget)?;
    let terms = places.into_iter().map(|((operand, contract, role), index)| contract.cite(operand, role, index));
    Ok(Some(Conflict { terms: terms.collect(), behaviour, excess }))
}

/// The failure for terms that a theory called unsatisfiable.
pub(super) fn as_failure(conflict: Result<Option<Conflict>, Undecided>) -> Failure {
    match conflict {
        Ok(Some(conflict)) => Failure::Conflict(Box::new(conflict)),
        Ok(None) => inexact().into(),
        Err(stop) => stop.into(),
    }
}

/// The outcome where a "no" cannot be backed by a counterexample.
pub(super) fn inexact() -> Undecided {
    Undecided::Unknown("the answer would rest on an inexact projection".into())
}

impl<T: Theory> Fold<'_, T> {
    /// A violation of `goal` under what was known when it came up, and `asked`. Another order of the parts may yet
    /// succeed, so this is only a draft: a refusal that stands is [replayed](super::replay).
    fn draft_violation(&self, goal: &Goal<T>, asked: &[T::Term]) -> Result<Box<Violation>, Undecided> {
        let TermRef { operand, role, index } = goal.source;
        let contract = self.operands.contract(operand);
        let premises: Vec<T::Term> = self.known_at(goal.step).chain(asked).cloned().collect();
        let Entailment::Broken(_, behaviour) =
            T::entails(&premises, &contract.terms(role)[index..=index], self.budget)?
        else {
            return Err(inexact());
        };
        Ok(violation((operand, contract, role), index, [], Breach::new(behaviour, None, WorstCase::Unknown)))
    }

    /// The refusal of `goal`, shown if possible by a behaviour that meets all else that is asked.
    fn unmet(&self, goal: &Goal<T>, asked: &[T::Term]) -> Result<Box<Violation>, Undecided> {
        // A candidate may have been missed, or lost to rounding, so a refusal could be wrong.
        if !goal.is_complete || self.operands.assembly.rounder.is_some() {
            return Err(inexact());
        }
        match self.draft_violation(goal, asked) {
            Err(Undecided::Unknown(_)) if !asked.is_empty() => self.draft_violation(goal, &[]),
            found => found,
        }
    }

    /// The failure that `stall` amounts to.
    pub(super) fn blame(&self, stall: Stall<T>) -> Failure {
        let found = match stall {
            Stall::Unmet(goal) => self.unmet(&goal, &self.requests.forced.to_vec()),
            Stall::Unproved => Err(inexact()),
            Stall::Circular => return self.blame_loop(),
            Stall::Vacuous => return self.blame_vacuity(None),
        };
        match found {
            Ok(violation) => Failure::Unmet(violation),
            // No behaviour was found that breaks the goal, which may be because there is no behaviour at all.
            Err(Undecided::Unknown(_)) => self.blame_vacuity(None),
            Err(stop) => stop.into(),
        }
    }

    /// The refusal of parts that wait for each other: a mismatch between them if there is one, or else the loop.
    fn blame_loop(&self) -> Failure {
        // A loop that is met while rounding is never reported, so it is not worth a replay.
        if self.operands.assembly.rounder.is_none() {
            match self.scene(Vec::new()).replay(self.operands.assembly, self.operands.wiring, self.budget) {
                Ok(violation) => return Failure::Unmet(violation),
                Err(stop @ Failure::Undecided(Undecided::Cancelled)) => return stop,
                Err(_) => {}
            }
        }
        Failure::Circular(self.circularity())
    }

    /// The refusal of a result that would have no behaviour. Either the operands contradict each
    /// other, or securing some goal (`suspect`, if given) rules out every behaviour that they share.
    pub(super) fn blame_vacuity(&self, suspect: Option<&Goal<T>>) -> Failure {
        let top = self
            .operands
            .specification
            .into_iter()
            .flat_map(|top| [Role::Assumption, Role::Guarantee].map(|role| (Operand::Specification, top, role)));
        match conflict(top.chain(lists_of(self.operands.parts())), self.budget) {
            Ok(None) => self.blame_a_goal(suspect).map_or_else(Failure::from, Failure::Unmet),
            found => as_failure(found),
        }
    }

    /// The refusal of the latest goal whose forced request leaves no behaviour, or failing that of `suspect`.
    fn blame_a_goal(&self, suspect: Option<&Goal<T>>) -> Result<Box<Violation>, Undecided> {
        if self.requests.goals.iter().any(|goal| !goal.is_complete) {
            return Err(inexact());
        }
        let is_hoisted = |term: &&T::Term| {
            self.operands.specification.is_none() && !term.vars().any(|var| self.operands.wiring.is_driven(var))
        };
        let hoisted: Vec<T::Term> =
            self.operands.parts().iter().flat_map(Contract::assumptions).filter(is_hoisted).cloned().collect();
        let mut terms: Vec<T::Term> = self.operands.behaviours().chain(&hoisted).cloned().collect();
        // For each term, the goal that forced it, if any did.
        let mut owners = vec![None; terms.len()];
        for goal in self.requests.goals.iter().filter(|goal| goal.candidates.len() == 1) {
            terms.extend_from_slice(&goal.candidates[0]);
            owners.resize(terms.len(), Some(goal));
        }
        let latest = T::conflict(&terms, self.budget)?.and_then(|members| owners[*members.last()?]);
        self.unmet(latest.or(suspect).ok_or_else(inexact)?, &hoisted)
    }

    /// A loop among the parts that wait, each of which assumes something of another's output.
    ///
    /// Every such part waits for another, so following the first wait of each must come back to a part already seen.
    fn circularity(&self) -> Circularity {
        // For each part, its place in `steps`.
        let mut visited = vec![None; self.operands.parts().len()];
        let mut steps = Vec::new();
        let mut next = self.schedule.left_out().next();
        while let Some(position) = next {
            if let Some(start) = visited[position].replace(steps.len()) {
                // The steps before that only lead up to the loop.
                steps.drain(..start);
                break;
            }
            let Some((assumption, wire)) = self.first_wait(position) else { break };
            steps.push((assumption, wire));
            next = self.operands.wiring.driver(wire);
        }
        let cited = steps.into_iter().map(|(assumption, wire)| (self.operands.cite(assumption), wire.clone()));
        Circularity { steps: cited.collect() }
    }

    /// The first assumption of a part that mentions a wire whose driver is not admitted, and that wire.
    fn first_wait(&self, position: usize) -> Option<(TermRef, &Var)> {
        let is_awaited =
            |var: &&Var| self.operands.wiring.driver(var).is_some_and(|driver| !self.schedule.is_admitted(driver));
        self.operands.part(position).assumptions().iter().enumerate().find_map(|(index, term)| {
            let wire = term.vars().find(is_awaited)?;
            Some((TermRef { operand: Operand::Part(position), role: Role::Assumption, index }, wire))
        })
    }
}
