//! Counterexamples that every part's contract allows.
//!
//! A fold knows only the guarantees of the parts that it has admitted, so a behaviour that stalls it may break the
//! contract of one that still waits. Here the stall is replayed with all the parts. Those that feed the broken term
//! must meet their assumptions and their guarantees, or else the fault would be theirs. Any other must meet its
//! guarantees if its assumptions hold. If no term can be broken so, the parts wait for each other round a loop.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Assembly;
use super::blame::{violation, worst_breach};
use super::fold::{Fold, Origin};
use super::wiring::Wiring;
use super::worst::{self, severity};
use crate::theory::{Breach, Entailment};
use crate::{
    Behaviour, Budget, Circularity, Contract, Failure, Operand, Role, Term, Theory, Undecided, Var, Violation,
    WorstCase,
};

/// How many terms are tried in turn as the one to blame.
pub(super) const MOST_SUSPECTS: usize = 32;
/// How many cases are tried for one term, in each of which some parts are within their assumptions and some are not.
const MOST_CASES: usize = 256;

/// How many more assumptions are tried before a loop is blamed.
const MOST_LOOP_TERMS: usize = 256;

/// Where a fold stood when it stalled.
pub(super) struct Scene<T: Theory> {
    specification: Option<Contract<T>>,
    /// The parts whose guarantees were known, in order.
    admitted: Vec<usize>,
    /// What had been asked of the outside, which a counterexample meets if it can.
    asked: Vec<T::Term>,
    /// The terms that stood in the way.
    suspects: Vec<Origin>,
    /// Whether the operation may ask something of the outside, as a verification may not.
    may_ask: bool,
}

impl<T: Theory> Fold<'_, T> {
    /// The scene of a verification that could not show `suspects`.
    pub(super) fn scene(&self, suspects: Vec<Origin>) -> Scene<T> {
        Scene {
            specification: self.specification.cloned(),
            admitted: self.admitted.clone(),
            asked: Vec::new(),
            suspects,
            may_ask: self.hidden.is_some(),
        }
    }

    /// The scene of a refusal, as it was when the term of `violation` came up.
    pub(super) fn scene_of(&self, violation: &Violation) -> Scene<T> {
        let term = &violation.term;
        let blamed = Origin { operand: term.operand, role: term.role, index: term.index };
        let mut scene = self.scene(vec![blamed]);
        match self.admitted.iter().position(|&position| Operand::Part(position) == blamed.operand) {
            Some(step) => scene.admitted.truncate(step),
            None => scene.suspects.extend(self.blocked.iter().filter(|&&other| other != blamed)),
        }
        let is_met = |term: &T::Term| term.holds(&violation.behaviour) == Some(true);
        scene.asked = self.asked.to_vec();
        if !scene.asked.iter().all(is_met) {
            let assumed: FxHashSet<_> = self.assembly.parts.iter().flat_map(Contract::assumptions).collect();
            scene.asked.retain(|term| assumed.contains(term) && is_met(term));
        }
        scene
    }
}

impl<T: Theory> Scene<T> {
    /// A violation that every part allows. Without one, the failure is the loop.
    pub(super) fn replay(
        &self,
        assembly: &Assembly<T>,
        wiring: &Wiring,
        budget: &Budget,
    ) -> Result<Box<Violation>, Failure> {
        let mut is_waiting = vec![true; assembly.parts.len()];
        self.admitted.iter().for_each(|&position| is_waiting[position] = false);
        let is_exhaustive = self.suspects.len() < MOST_SUSPECTS;
        let mut replay = Replay { scene: self, assembly, wiring, budget, is_waiting, is_exhaustive };
        let requests: &[&[T::Term]] = if self.asked.is_empty() { &[&[]] } else { &[&self.asked, &[]] };
        for asked in requests {
            for &suspect in self.suspects.iter().take(MOST_SUSPECTS) {
                if let Some(violation) = replay.violation(suspect, asked)? {
                    return Ok(violation);
                }
            }
        }
        if let Some(violation) = replay.mismatch()? {
            return Ok(violation);
        }
        let unknown = || Undecided::Unknown("a term does not follow, but no behaviour of the parts shows it".into());
        Err(replay.circularity().map_or_else(|| unknown().into(), Failure::Circular))
    }
}

struct Replay<'a, T: Theory> {
    scene: &'a Scene<T>,
    assembly: &'a Assembly<'a, T>,
    wiring: &'a Wiring<'a>,
    budget: &'a Budget,
    is_waiting: Vec<bool>,
    /// False once a suspect or a case has been left untried.
    is_exhaustive: bool,
}

/// Some of the behaviours of the parts.
struct Case<T: Theory> {
    terms: Vec<T::Term>,
    /// The parts whose contracts `terms` do not see to.
    open: Vec<usize>,
}

impl<'a, T: Theory> Replay<'a, T> {
    fn part(&self, position: usize) -> &'a Contract<T> {
        &self.assembly.parts[position]
    }

    /// The worst violation of the term at `origin` for which no other waiting part is to blame.
    fn violation(&mut self, origin: Origin, asked: &[T::Term]) -> Result<Option<Box<Violation>>, Undecided> {
        let specification = self.scene.specification.as_ref();
        let (owner, contract) = match origin.operand {
            Operand::Part(position) => (Some(position), self.part(position)),
            Operand::Specification => (None, specification.expect("only a fold with a specification cites one")),
        };
        let goal = &contract.terms(origin.role)[origin.index];
        let all = self.case(&[], goal, owner, asked);
        let Some(first) = self.search(all, goal, contract, owner)? else { return Ok(None) };

        // Where something may be asked of the outside, a term that can be secured so is not at fault.
        let scene = self.scene;
        let is_at_fault =
            |index| !scene.may_ask || index == origin.index || scene.suspects.contains(&Origin { index, ..origin });
        let mut search = |condition: &'a [T::Term], goal: &'a T::Term| {
            let all = self.case(condition, goal, owner, asked);
            self.search(all, goal, contract, owner)
        };
        let source = (origin.operand, contract, origin.role);
        let (index, mut breach) = worst::of_constraint(source, origin.index, first, &is_at_fault, &mut search)?;
        breach.behaviour.fill(self.assembly.parts.iter().chain(specification).flat_map(Contract::vars));

        let feeders = self.feeders([&contract.terms(origin.role)[index]], owner);
        let trusted = scene.admitted.iter().chain(&feeders);
        let guaranteed = trusted.rev().map(|&at| (Operand::Part(at), self.part(at), Role::Guarantee));
        let assumed = specification.map(|top| (Operand::Specification, top, Role::Assumption));
        Ok(Some(violation(source, index, guaranteed.chain(assumed), breach)))
    }

    /// The waiting parts, other than `owner`, that feed any of `terms`.
    fn feeders(&self, terms: impl IntoIterator<Item = &'a T::Term>, owner: Option<usize>) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let upstream = terms.into_iter().flat_map(|term| self.upstream(term, owner, true));
        upstream.map(|(feeder, _)| feeder).filter(|&feeder| seen.insert(feeder)).collect()
    }

    /// The behaviours that meet `condition` and `asked`, and in which the parts that feed `condition` or `goal` are
    /// within their assumptions.
    fn case(&self, condition: &'a [T::Term], goal: &'a T::Term, owner: Option<usize>, asked: &[T::Term]) -> Case<T> {
        let feeders = self.feeders(condition.iter().chain([goal]), owner);
        let trusted = self.scene.admitted.iter().chain(&feeders);
        let mut terms = self.scene.specification.as_ref().map_or(Vec::new(), |top| top.assumptions().to_vec());
        terms.extend(trusted.flat_map(|&position| self.part(position).guarantees()).cloned());
        terms.extend(feeders.iter().flat_map(|&position| self.part(position).assumptions()).cloned());
        terms.extend_from_slice(asked);
        terms.extend_from_slice(condition);
        let mut is_open = self.is_waiting.clone();
        feeders.iter().for_each(|&position| is_open[position] = false);
        Case { terms, open: (0..is_open.len()).filter(|&position| is_open[position]).collect() }
    }

    /// A violation of an assumption of any waiting part, even one whose drivers wait too. A loop may hide one.
    fn mismatch(&mut self) -> Result<Option<Box<Violation>>, Undecided> {
        let mut untried = Vec::new();
        for position in (0..self.is_waiting.len()).filter(|&position| self.is_waiting[position]) {
            for index in 0..self.part(position).assumptions().len() {
                let origin = Origin { operand: Operand::Part(position), role: Role::Assumption, index };
                if !self.scene.suspects.contains(&origin) {
                    untried.push((position, origin));
                }
            }
        }
        for (position, origin) in untried.into_iter().take(MOST_LOOP_TERMS) {
            let found = match self.can_be_secured(position, origin.index) {
                Ok(true) => continue,
                Ok(false) => self.violation(origin, &[]),
                Err(stop) => Err(stop),
            };
            match found {
                // The loop is a true answer without this term.
                Ok(None) | Err(Undecided::Unknown(_) | Undecided::Limit { .. }) => {}
                found => return found,
            }
        }
        Ok(None)
    }

    /// Whether asking something of the outside might secure an assumption of the part at `position`.
    fn can_be_secured(&self, position: usize, index: usize) -> Result<bool, Undecided> {
        if !self.scene.may_ask {
            return Ok(false);
        }
        let goal = &self.part(position).assumptions()[index];
        let known = self.case(&[], goal, Some(position), &[]).terms;
        let refined = T::refine(&T::split(goal), &known, &|var| self.wiring.is_driven(var), self.budget)?;
        Ok(!refined.iter().any(|piece| piece.complete && piece.candidates.is_empty()))
    }

    /// The worst breach of `goal`, a term of `contract`, that the open parts allow. It splits `all` only on a part
    /// that forbids the worst of a case: either that part keeps its guarantees, or one of its assumptions is broken.
    fn search(
        &mut self,
        all: Case<T>,
        goal: &T::Term,
        contract: &Contract<T>,
        owner: Option<usize>,
    ) -> Result<Option<Breach>, Undecided> {
        let mut worst: Option<Breach> = None;
        let mut is_proved_worst = true;
        let mut cases = vec![all];
        for _ in 0..MOST_CASES {
            let Some(case) = cases.pop() else { break };
            let Entailment::Broken(_, found) = T::entails(&case.terms, std::slice::from_ref(goal), self.budget)? else {
                continue;
            };
            let mut breach = worst_breach(&case.terms, goal, contract, found, self.budget)?;
            is_proved_worst &= breach.worst_case != WorstCase::Unknown;
            if worst.as_ref().is_some_and(|worst| severity(&breach) <= severity(worst)) {
                continue;
            }
            let Some(objector) = self.complete(&mut breach.behaviour, &case, goal, owner)? else {
                // One behaviour that the open parts allow does not show that they allow worse and worse ones.
                let is_a_limit = matches!(breach.worst_case, WorstCase::Unbounded | WorstCase::Approached(_));
                if is_a_limit && case.open.iter().any(|&position| Some(position) != owner) {
                    is_proved_worst &= self.assembly.is_plainly_live(self.budget)?;
                }
                worst = Some(breach);
                continue;
            };
            let open: Vec<usize> = case.open.iter().copied().filter(|&position| position != objector).collect();
            let narrowed = |more: &[T::Term]| Case { terms: [&case.terms, more].concat(), open: open.clone() };
            for assumption in self.part(objector).assumptions() {
                match T::negation(assumption, self.budget)? {
                    Some(ways) => cases.extend(ways.iter().map(|way| narrowed(way))),
                    None => {
                        self.is_exhaustive = false;
                        is_proved_worst = false;
                    }
                }
            }
            cases.push(narrowed(self.part(objector).guarantees()));
        }
        self.is_exhaustive &= cases.is_empty();
        if let Some(worst) = worst.as_mut().filter(|_| !is_proved_worst || !cases.is_empty()) {
            worst.worst_case = WorstCase::Unknown;
        }
        Ok(worst)
    }

    /// Makes `behaviour` one that the open parts allow too, with the same values in `goal`. Failing that, it names a
    /// part that objects.
    fn complete(
        &self,
        behaviour: &mut Behaviour,
        case: &Case<T>,
        goal: &T::Term,
        owner: Option<usize>,
    ) -> Result<Option<usize>, Undecided> {
        let others = case.open.iter().copied().filter(|&position| Some(position) != owner);
        for &position in &case.open {
            if self.extend(behaviour, position)? || Some(position) == owner {
                continue;
            }
            // The values that it objects to may have been arbitrary.
            let promised = others.flat_map(|other| self.part(other).guarantees());
            let terms: Vec<T::Term> = case.terms.iter().chain(promised).cloned().collect();
            let Some(whole) = T::satisfy(&terms, &values_of(goal.vars(), behaviour), self.budget)? else {
                return Ok(Some(position));
            };
            *behaviour = whole;
            break;
        }
        Ok(None)
    }

    /// Gives values to the ports of a part, that meet its guarantees if any do. True if its contract allows them.
    fn extend(&self, behaviour: &mut Behaviour, position: usize) -> Result<bool, Undecided> {
        let part = self.part(position);
        let kept = match T::satisfy(part.guarantees(), &values_of(part.vars(), behaviour), self.budget) {
            Err(Undecided::Unknown(_) | Undecided::Limit { .. }) => None,
            found => found?,
        };
        for (var, value) in kept.iter().flat_map(Behaviour::iter) {
            behaviour.set(var.clone(), value.clone());
        }
        // A wire that another waiting part drives is left to that part, unless this one's excuse may rest on it.
        if kept.is_none() {
            behaviour.fill(part.assumptions().iter().flat_map(Term::vars));
        }
        Ok(kept.is_some() || part.assumptions().iter().any(|term| term.holds(behaviour) == Some(false)))
    }

    /// The waiting parts, other than `owner`, that feed `term`, nearest first, each with a wire by which it does.
    /// Those behind another waiting part count only if `all` are wanted.
    fn upstream(&self, term: &'a T::Term, owner: Option<usize>, all: bool) -> Vec<(usize, &'a Var)> {
        let mut found = Vec::new();
        let mut seen: FxHashSet<usize> = owner.into_iter().collect();
        let mut wires: VecDeque<&Var> = term.vars().collect();
        while let Some(wire) = wires.pop_front() {
            let Some(driver) = self.wiring.driver(wire).filter(|&driver| seen.insert(driver)) else { continue };
            if self.is_waiting[driver] {
                found.push((driver, wire));
            }
            if all || !self.is_waiting[driver] {
                wires.extend(self.part(driver).inputs());
            }
        }
        found
    }

    /// The waiting parts, other than `owner`, that guarantee something of a variable that is tied to `term`.
    fn beside(&self, term: &'a T::Term, owner: usize) -> Vec<(usize, &'a Var)> {
        let assumed = self.scene.specification.iter().flat_map(Contract::assumptions);
        let guaranteed = self.scene.admitted.iter().flat_map(|&position| self.part(position).guarantees());
        let mut loose: Vec<&T::Term> = assumed.chain(guaranteed).collect();
        let mut tied: FxHashSet<&Var> = term.vars().collect();
        while let Some(at) = loose.iter().position(|known| known.vars().any(|var| tied.contains(var))) {
            tied.extend(loose.swap_remove(at).vars());
        }
        let others = (0..self.is_waiting.len()).filter(|&other| self.is_waiting[other] && other != owner);
        let shared = |other| self.part(other).guarantees().iter().flat_map(Term::vars).find(|var| tied.contains(var));
        others.filter_map(|other| Some((other, shared(other)?))).collect()
    }

    /// A loop of waiting parts. One of wires is preferred to one of guarantees about shared inputs, which counts only
    /// when it is certain that there is no counterexample.
    fn circularity(&self) -> Option<Circularity> {
        let fed = |term, owner| self.upstream(term, Some(owner), false);
        let tied = |term, owner| [fed(term, owner), self.beside(term, owner)].concat();
        self.find_loop(&fed).or_else(|| self.is_exhaustive.then(|| self.find_loop(&tied))?)
    }

    /// A loop, found depth first, in which an assumption of each part has the next part among those `awaited`.
    fn find_loop(&self, awaited: &dyn Fn(&'a T::Term, usize) -> Vec<(usize, &'a Var)>) -> Option<Circularity> {
        // For one part: the index of an assumption, the part that it waits for, and the wire. The last is tried first.
        let waits = |position: usize| {
            let mut waits = Vec::new();
            for (index, term) in self.part(position).assumptions().iter().enumerate() {
                waits.extend(awaited(term, position).into_iter().map(|(next, wire)| (index, next, wire)));
            }
            waits.reverse();
            waits
        };
        let mut is_seen = vec![false; self.is_waiting.len()];
        for start in (0..self.is_waiting.len()).filter(|&position| self.is_waiting[position]) {
            let mut path = Vec::new();
            if !std::mem::replace(&mut is_seen[start], true) {
                path.push((start, waits(start)));
            }
            while let Some((_, untried)) = path.last() {
                let Some(&(_, next, _)) = untried.last() else {
                    path.pop();
                    continue;
                };
                if !std::mem::replace(&mut is_seen[next], true) {
                    path.push((next, waits(next)));
                } else if let Some(first) = path.iter().position(|(position, _)| *position == next) {
                    let steps = path[first..].iter().filter_map(|(position, untried)| {
                        let &(index, _, wire) = untried.last()?;
                        let cited = self.part(*position).cite(Operand::Part(*position), Role::Assumption, index);
                        Some((cited, wire.clone()))
                    });
                    return Some(Circularity { steps: steps.collect() });
                } else {
                    path.last_mut()?.1.pop();
                }
            }
        }
        None
    }
}

fn values_of<'v>(vars: impl Iterator<Item = &'v Var>, behaviour: &Behaviour) -> Behaviour {
    vars.filter_map(|var| Some((var.clone(), behaviour.get(var)?.clone()))).collect()
}
