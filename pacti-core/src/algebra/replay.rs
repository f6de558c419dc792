//! Counterexamples that every part's contract allows.
//!
//! A fold knows only the guarantees of the parts that it has admitted, so a behaviour that stalls it may break the
//! contract of one that still waits. Here the stall is replayed with all the parts. Those that feed the broken term
//! must meet their assumptions and their guarantees, or else the fault would be theirs. Any other must meet its
//! guarantees if its assumptions hold. If no term can be broken so, the parts wait for each other round a loop.

use rustc_hash::FxHashSet;

use super::Assembly;
use super::blame::{violation, worst_breach};
use super::fold::Fold;
use super::operands::{Operands, TermRef};
use super::standstill::Standstill;
use super::wiring::Wiring;
use super::worst::{self, severity};
use crate::theory::{Breach, Entailment};
use crate::{Behaviour, Budget, Contract, Failure, Operand, Role, Term, Theory, Undecided, Var, Violation, WorstCase};

/// How many terms are tried in turn as the one to blame.
pub(super) const MOST_SUSPECTS: usize = 32;
/// How many regions are searched for a breach of one term.
const MOST_REGIONS: usize = 256;
/// How many more assumptions are tried before a loop is blamed.
const MOST_LOOP_TERMS: usize = 256;

/// Where a fold stood when it stalled. It outlives the fold, since other orders are tried before it is replayed.
pub(super) struct Scene<T: Theory> {
    specification: Option<Contract<T>>,
    /// The parts whose guarantees were known, in order.
    admitted: Vec<usize>,
    /// What had been asked of the outside, which a counterexample meets if it can.
    asked: Vec<T::Term>,
    /// The terms that stood in the way.
    suspects: Vec<TermRef>,
    /// Whether the operation may ask something of the outside, as a verification may not.
    may_ask: bool,
    /// The behaviour of a refusal's draft. The first search mostly asks what the draft did, and need not solve it again.
    draft: Option<Behaviour>,
}

impl<T: Theory> Fold<'_, T> {
    /// The scene of a verification that could not show `suspects`.
    pub(super) fn scene(&self, suspects: Vec<TermRef>) -> Scene<T> {
        Scene {
            specification: self.operands.specification.cloned(),
            admitted: self.schedule.admitted().to_vec(),
            asked: Vec::new(),
            suspects,
            may_ask: self.may_ask(),
            draft: None,
        }
    }

    /// The scene of a refusal, as it was when the term of `violation` came up.
    pub(super) fn scene_of(&self, violation: &Violation) -> Scene<T> {
        let term = &violation.term;
        let blamed = TermRef { operand: term.operand, role: term.role, index: term.index };
        let mut scene = self.scene(vec![blamed]);
        match scene.admitted.iter().position(|&position| Operand::Part(position) == blamed.operand) {
            // The part was admitted for a request that later left no behaviour, so go back to before that.
            Some(step) => scene.admitted.truncate(step),
            None => scene.suspects.extend(self.attempts.blocked().iter().filter(|&&other| other != blamed)),
        }
        // If the counterexample had to break a request, only the parts' own assumptions that it meets are kept.
        let is_met = |term: &T::Term| term.holds(&violation.behaviour) == Some(true);
        scene.asked = self.requests.forced.to_vec();
        if !scene.asked.iter().all(is_met) {
            let assumed: FxHashSet<_> = self.operands.parts().iter().flat_map(Contract::assumptions).collect();
            scene.asked.retain(|term| assumed.contains(term) && is_met(term));
        }
        scene.draft = Some(violation.behaviour.clone());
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
        let operands = &Operands { assembly, wiring, specification: self.specification.as_ref() };
        let standstill = &Standstill::new(operands, &self.admitted);
        let is_exhaustive = self.suspects.len() < MOST_SUSPECTS;
        let mut replay = Replay { scene: self, operands, standstill, budget, is_exhaustive };

        // A counterexample that meets all else that was asked shows one fault alone, so it is sought first.
        let requests: &[&[T::Term]] = if self.asked.is_empty() { &[&[]] } else { &[&self.asked, &[]] };
        for asked in requests {
            for &suspect in self.suspects.iter().take(MOST_SUSPECTS) {
                if let Some(violation) = replay.violation(suspect, asked)? {
                    return Ok(violation);
                }
            }
        }
        if let Some(violation) = replay.violation_behind_loop()? {
            return Ok(violation);
        }

        let mut found = standstill.loop_of_wires();
        // The looser kind of loop is blamed only when it is certain that there is no counterexample.
        if found.is_none() && replay.is_exhaustive {
            found = standstill.loop_of_guarantees();
        }
        Err(match found {
            Some(circularity) => Failure::Circular(circularity),
            None => Undecided::Unknown("a term does not follow, but no behaviour of the parts shows it".into()).into(),
        })
    }
}

struct Replay<'a, T: Theory> {
    scene: &'a Scene<T>,
    operands: &'a Operands<'a, T>,
    standstill: &'a Standstill<'a, T>,
    budget: &'a Budget,
    /// False once a suspect or a region has been left untried.
    is_exhaustive: bool,
}

/// The behaviours that meet `terms`, among which a breach is sought.
struct Region<T: Theory> {
    terms: Vec<T::Term>,
    /// The waiting parts whose contracts such a behaviour may still break.
    unchecked: Vec<usize>,
}

impl<'a, T: Theory> Replay<'a, T> {
    /// The worst violation of `suspect` for which no other waiting part is to blame.
    fn violation(&mut self, suspect: TermRef, asked: &[T::Term]) -> Result<Option<Box<Violation>>, Undecided> {
        let Self { scene, operands, .. } = *self;
        let contract = operands.contract(suspect.operand);
        let owner = match suspect.operand {
            Operand::Part(position) => Some(position),
            Operand::Specification => None,
        };
        let mut search = |condition: &'a [T::Term], goal: &'a T::Term| {
            let whole = self.region(condition, goal, owner, asked);
            self.search(whole, goal, contract, owner)
        };
        let terms = contract.terms(suspect.role);
        let Some(first) = search(&[], &terms[suspect.index])? else { return Ok(None) };

        // Where something may be asked of the outside, a term that can be secured so is not at fault.
        let is_at_fault =
            |index| !scene.may_ask || index == suspect.index || scene.suspects.contains(&TermRef { index, ..suspect });
        let list = (suspect.operand, contract, suspect.role);
        let (index, mut breach) = worst::of_constraint(list, suspect.index, first, &is_at_fault, &mut search)?;
        breach.behaviour.fill(operands.parts().iter().chain(operands.specification).flat_map(Contract::vars));

        // Only a few known terms are cited, and the parts that came last are the nearest to the broken one.
        let feeders = self.standstill.feeders([&terms[index]], owner);
        let trusted = scene.admitted.iter().chain(&feeders);
        let guaranteed = trusted.rev().map(|&at| (Operand::Part(at), operands.part(at), Role::Guarantee));
        let assumed = operands.specification.map(|top| (Operand::Specification, top, Role::Assumption));
        Ok(Some(violation(list, index, guaranteed.chain(assumed), breach)))
    }

    /// The behaviours that meet `condition` and `asked`, and in which the parts that feed `condition` or `goal` are
    /// within their assumptions. `owner` is the part that `goal` belongs to.
    fn region(
        &self,
        condition: &'a [T::Term],
        goal: &'a T::Term,
        owner: Option<usize>,
        asked: &[T::Term],
    ) -> Region<T> {
        let feeders = self.standstill.feeders(condition.iter().chain([goal]), owner);
        let trusted = [&self.scene.admitted[..], &feeders].concat();
        let mut terms: Vec<T::Term> = self.operands.known_with(&trusted).cloned().collect();
        terms.extend(feeders.iter().flat_map(|&position| self.operands.part(position).assumptions()).cloned());
        terms.extend_from_slice(asked);
        terms.extend_from_slice(condition);
        let feeders: FxHashSet<usize> = feeders.into_iter().collect();
        Region { terms, unchecked: self.standstill.waiting().filter(|part| !feeders.contains(part)).collect() }
    }

    /// A behaviour that meets `terms` and breaks `goal`, if there is one.
    fn any_breach(&self, terms: &[T::Term], goal: &T::Term) -> Result<Option<Behaviour>, Undecided> {
        if let Some(draft) = &self.scene.draft
            && goal.holds(draft) == Some(false)
            && terms
                .iter()
                .all(|term| term.holds(draft) == Some(true) && term.vars().all(|var| draft.get(var).is_some()))
        {
            return Ok(Some(draft.clone()));
        }
        Ok(match T::entails(terms, std::slice::from_ref(goal), self.budget)? {
            Entailment::Broken(_, found) => Some(found),
            Entailment::Holds => None,
        })
    }

    /// A violation of an assumption of any waiting part, even one whose drivers wait too. A fold never looks closely
    /// at such a part, so a loop may hide a plain mismatch, which is the more useful thing to report.
    fn violation_behind_loop(&mut self) -> Result<Option<Box<Violation>>, Undecided> {
        let mut untried = Vec::new();
        for position in self.standstill.waiting() {
            for index in 0..self.operands.part(position).assumptions().len() {
                let assumption = TermRef { operand: Operand::Part(position), role: Role::Assumption, index };
                if !self.scene.suspects.contains(&assumption) {
                    untried.push((position, assumption));
                }
            }
        }
        for (position, assumption) in untried.into_iter().take(MOST_LOOP_TERMS) {
            let found = match self.can_be_secured(position, assumption.index) {
                Ok(true) => continue,
                Ok(false) => self.violation(assumption, &[]),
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
        let goal = &self.operands.part(position).assumptions()[index];
        let known = self.region(&[], goal, Some(position), &[]).terms;
        let refined = T::refine(&T::split(goal), &known, &|var| self.operands.wiring.is_driven(var), self.budget)?;
        Ok(!refined.iter().any(|piece| piece.complete && piece.candidates.is_empty()))
    }

    /// The worst breach of `goal`, a term of `contract`, within `whole`, that the unchecked parts allow.
    ///
    /// This is branch and bound. Splitting on every part beforehand would make exponentially many regions, so a
    /// region is split only on a part that forbids its worst breach.
    fn search(
        &mut self,
        whole: Region<T>,
        goal: &T::Term,
        contract: &Contract<T>,
        owner: Option<usize>,
    ) -> Result<Option<Breach>, Undecided> {
        let mut worst: Option<Breach> = None;
        let mut is_proved_worst = true;
        let mut regions = vec![whole];
        for _ in 0..MOST_REGIONS {
            let Some(region) = regions.pop() else { break };
            let Some(found) = self.any_breach(&region.terms, goal)? else { continue };
            let mut breach = worst_breach(&region.terms, goal, contract, found, self.budget)?;
            is_proved_worst &= breach.worst_case != WorstCase::Unknown;
            // No piece of this region can do worse than the whole of it.
            if worst.as_ref().is_some_and(|worst| severity(&breach) <= severity(worst)) {
                continue;
            }
            if let Some(objector) = self.extend_or_find_objector(&mut breach.behaviour, &region, goal, owner)? {
                let is_covered = self.split(&region, objector, &mut regions)?;
                self.is_exhaustive &= is_covered;
                is_proved_worst &= is_covered;
                continue;
            }
            // One behaviour that the unchecked parts allow does not show that they allow worse and worse ones.
            let is_a_limit = matches!(breach.worst_case, WorstCase::Unbounded | WorstCase::Approached(_));
            if is_a_limit && region.unchecked.iter().any(|&position| Some(position) != owner) {
                is_proved_worst &= self.operands.assembly.is_plainly_live(self.budget)?;
            }
            worst = Some(breach);
        }
        self.is_exhaustive &= regions.is_empty();
        is_proved_worst &= regions.is_empty();
        if !is_proved_worst && let Some(worst) = &mut worst {
            worst.worst_case = WorstCase::Unknown;
        }
        Ok(worst)
    }

    /// Adds to `pieces` those of `region` that the contract of `objector` allows: where one of its assumptions is
    /// broken, and where it keeps its guarantees. False if some are missing, because the theory cannot negate a term.
    fn split(&self, region: &Region<T>, objector: usize, pieces: &mut Vec<Region<T>>) -> Result<bool, Undecided> {
        let unchecked: Vec<usize> = region.unchecked.iter().copied().filter(|&other| other != objector).collect();
        let piece = |more: &[T::Term]| Region { terms: [&region.terms, more].concat(), unchecked: unchecked.clone() };
        let part = self.operands.part(objector);
        let mut is_covered = true;
        for assumption in part.assumptions() {
            match T::negation(assumption, self.budget)? {
                Some(ways) => pieces.extend(ways.iter().map(|way| piece(way))),
                None => is_covered = false,
            }
        }
        // The last piece is searched first, and a part that works as promised makes the plainer counterexample.
        pieces.push(piece(part.guarantees()));
        Ok(is_covered)
    }

    /// Makes `behaviour` one that the unchecked parts allow too, with the same values in `goal`. Failing that, it
    /// names a part that objects.
    fn extend_or_find_objector(
        &self,
        behaviour: &mut Behaviour,
        region: &Region<T>,
        goal: &T::Term,
        owner: Option<usize>,
    ) -> Result<Option<usize>, Undecided> {
        for &position in &region.unchecked {
            // The owner has a broken assumption, and so allows anything.
            if self.extend_to(position, behaviour)? || Some(position) == owner {
                continue;
            }
            // The values that it objects to may have been arbitrary, so solve once for all the parts together.
            let others = region.unchecked.iter().filter(|&&other| Some(other) != owner);
            let promised = others.flat_map(|&other| self.operands.part(other).guarantees());
            let terms: Vec<T::Term> = region.terms.iter().chain(promised).cloned().collect();
            let Some(whole) = T::satisfy(&terms, &values_of(goal.vars(), behaviour), self.budget)? else {
                return Ok(Some(position));
            };
            *behaviour = whole;
            break;
        }
        Ok(None)
    }

    /// Gives values to the ports of a part, that meet its guarantees if any do. True if its contract allows them.
    fn extend_to(&self, position: usize, behaviour: &mut Behaviour) -> Result<bool, Undecided> {
        let part = self.operands.part(position);
        match T::satisfy(part.guarantees(), &values_of(part.vars(), behaviour), self.budget) {
            Ok(Some(ports)) => {
                for (var, value) in ports.iter() {
                    behaviour.set(var.clone(), value.clone());
                }
                Ok(true)
            }
            Ok(None) | Err(Undecided::Unknown(_) | Undecided::Limit { .. }) => {
                // Only a broken assumption can excuse it. Other wires are left to the waiting parts that drive them.
                behaviour.fill(part.assumptions().iter().flat_map(Term::vars));
                Ok(part.assumptions().iter().any(|term| term.holds(behaviour) == Some(false)))
            }
            Err(stop) => Err(stop),
        }
    }
}

fn values_of<'v>(vars: impl Iterator<Item = &'v Var>, behaviour: &Behaviour) -> Behaviour {
    vars.filter_map(|var| Some((var.clone(), behaviour.get(var)?.clone()))).collect()
}
