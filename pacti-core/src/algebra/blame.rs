//! Turning a refusal into the terms at fault and a behaviour that shows it.
//!
//! This works from the operands' own terms, so what it cites was written by the user.

use super::fold::{Fold, Goal, Origin, Stall};
use crate::theory::{Breach, Entailment};
use crate::{
    Behaviour, Budget, Circularity, Cited, Conflict, Contract, Failure, Operand, Role, Term, Theory, Undecided, Var,
    Violation, WorstCase,
};

/// How many terms are cited as coming closest to securing a goal.
const MOST_CLOSEST: usize = 8;

/// One list of terms of one operand.
pub(super) type Source<'a, T> = (Operand, &'a Contract<T>, Role);

/// Both lists of each of `parts`.
pub(super) fn sources_of<T: Theory>(parts: &[Contract<T>]) -> impl Iterator<Item = Source<'_, T>> {
    let lists =
        |(position, part)| [Role::Assumption, Role::Guarantee].map(|role| (Operand::Part(position), part, role));
    parts.iter().enumerate().flat_map(lists)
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

/// Reports that `breach` breaks the term at `index` of `source`, though it meets the `known` ones.
pub(super) fn violation<'a, T: Theory>(
    (operand, contract, role): Source<T>,
    index: usize,
    known: impl IntoIterator<Item = Source<'a, T>>,
    breach: Breach,
) -> Box<Violation> {
    let term = &contract.terms(role)[index];
    let mut involved: Vec<Var> = term.vars().cloned().collect();
    let own = involved.len();
    let mut closest = Vec::new();
    for (operand, contract, role) in known {
        for (index, other) in contract.terms(role).iter().enumerate() {
            if closest.len() < MOST_CLOSEST && other.vars().any(|var| involved[..own].contains(var)) {
                closest.push(contract.cite(operand, role, index));
                let new: Vec<Var> = other.vars().filter(|var| !involved.contains(var)).cloned().collect();
                involved.extend(new);
            }
        }
    }
    let Breach { behaviour, excess, worst_case } = breach;
    Box::new(Violation { term: contract.cite(operand, role, index), closest, behaviour, involved, excess, worst_case })
}

/// A minimal conflict among the terms of `sources`, if they have no behaviour.
pub(super) fn conflict<'a, T: Theory>(
    sources: impl IntoIterator<Item = Source<'a, T>>,
    budget: &Budget,
) -> Result<Option<Conflict>, Undecided> {
    let (mut places, mut terms) = (Vec::new(), Vec::new());
    for source @ (_, contract, role) in sources {
        places.extend((0..contract.terms(role).len()).map(|index| (source, index)));
        terms.extend_from_slice(contract.terms(role));
    }
    conflict_among::<T>(&terms, |at| places.get(at).copied(), budget)
}

/// A minimal conflict among `terms`, leaving out those that have no `place` among the operands.
pub(super) fn conflict_among<'a, T: Theory>(
    terms: &[T::Term],
    place: impl Fn(usize) -> Option<(Source<'a, T>, usize)>,
    budget: &Budget,
) -> Result<Option<Conflict>, Undecided> {
    let Some(members) = T::conflict(terms, budget)? else { return Ok(None) };
    let mut rest: Vec<T::Term> = members.iter().map(|&at| terms[at].clone()).collect();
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

pub(super) fn inexact() -> Undecided {
    Undecided::Unknown("the answer would rest on an inexact projection".into())
}

impl<'a, T: Theory> Fold<'a, T> {
    fn operand(&self, operand: Operand) -> &'a Contract<T> {
        match (operand, self.specification) {
            (Operand::Part(position), _) => &self.assembly.parts[position],
            (Operand::Specification, specification) => {
                specification.expect("only a fold with a specification cites one")
            }
        }
    }

    pub(super) fn cite(&self, origin: Origin) -> Cited {
        self.operand(origin.operand).cite(origin.operand, origin.role, origin.index)
    }

    /// A violation of `goal` under what was known when it came up, and `asked`. Another order of the parts may yet
    /// succeed, so this is only a draft: a refusal that stands is [replayed](super::replay).
    fn violation(&self, goal: &Goal<T>, asked: &[T::Term]) -> Result<Box<Violation>, Undecided> {
        let Origin { operand, role, index } = goal.origin;
        let contract = self.operand(operand);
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
        if !goal.complete || self.assembly.rounder.is_some() {
            return Err(inexact());
        }
        match self.violation(goal, asked) {
            Err(Undecided::Unknown(_)) if !asked.is_empty() => self.violation(goal, &[]),
            found => found,
        }
    }

    pub(super) fn blame(&self, stall: Stall<T>) -> Failure {
        let found = match stall {
            Stall::Unmet(goal) => self.unmet(&goal, &self.asked.to_vec()),
            Stall::Unproved => Err(inexact()),
            Stall::Circular => return self.blame_loop(),
            Stall::Vacuous => return self.blame_vacuity(None),
        };
        match found {
            Ok(violation) => Failure::Unmet(violation),
            Err(Undecided::Unknown(_)) => self.blame_vacuity(None),
            Err(stop) => stop.into(),
        }
    }

    /// The refusal of parts that wait for each other: a mismatch between them if there is one, or else the loop.
    fn blame_loop(&self) -> Failure {
        if self.assembly.rounder.is_none() {
            match self.scene(Vec::new()).replay(self.assembly, self.wiring, self.budget) {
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
            .specification
            .into_iter()
            .flat_map(|top| [Role::Assumption, Role::Guarantee].map(|role| (Operand::Specification, top, role)));
        match conflict(top.chain(sources_of(self.assembly.parts)), self.budget) {
            Ok(None) => self.blame_a_goal(suspect).map_or_else(Failure::from, Failure::Unmet),
            found => as_failure(found),
        }
    }

    fn blame_a_goal(&self, suspect: Option<&Goal<T>>) -> Result<Box<Violation>, Undecided> {
        if self.goals.iter().any(|goal| !goal.complete) {
            return Err(inexact());
        }
        let visible =
            |term: &&T::Term| self.specification.is_none() && !term.vars().any(|var| self.wiring.is_driven(var));
        let hoisted: Vec<T::Term> =
            self.assembly.parts.iter().flat_map(Contract::assumptions).filter(visible).cloned().collect();
        let mut terms: Vec<T::Term> = self.behaviours().chain(&hoisted).cloned().collect();
        let mut owners = vec![None; terms.len()];
        for goal in self.goals.iter().filter(|goal| goal.candidates.len() == 1) {
            terms.extend_from_slice(&goal.candidates[0]);
            owners.resize(terms.len(), Some(goal));
        }
        let latest = T::conflict(&terms, self.budget)?.and_then(|members| owners[*members.last()?]);
        self.unmet(latest.or(suspect).ok_or_else(inexact)?, &hoisted)
    }

    /// A loop among the parts that wait, each of which assumes something of another's output.
    fn circularity(&self) -> Circularity {
        let parts = self.assembly.parts;
        let mut visited = vec![None; parts.len()];
        let mut steps = Vec::new();
        let mut next = self.is_admitted.iter().position(|admitted| !admitted);
        while let Some(position) = next.take() {
            if let Some(start) = visited[position].replace(steps.len()) {
                steps.drain(..start);
                break;
            }
            let mentions = parts[position].assumptions().iter().enumerate();
            let mut wires = mentions.flat_map(|(index, term)| term.vars().map(move |var| (index, var)));
            let awaited = |var| self.wiring.driver(var).filter(|&driver| !self.is_admitted[driver]);
            if let Some((index, var, driver)) = wires.find_map(|(index, var)| Some((index, var, awaited(var)?))) {
                steps.push((position, index, var));
                next = Some(driver);
            }
        }
        let cite = |(at, index, var): (usize, usize, &Var)| {
            (parts[at].cite(Operand::Part(at), Role::Assumption, index), var.clone())
        };
        Circularity { steps: steps.into_iter().map(cite).collect() }
    }
}
