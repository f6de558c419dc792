//! Admitting parts one at a time, and recording what that asks of the outside.
//!
//! A part whose assumptions do not yet follow waits while another can be admitted, since that one
//! may supply what it needs. Only when none can does the first waiting part get a closer look, and
//! only then may it ask for something. No guarantee is ever used before its part is admitted, which
//! is why the argument cannot be circular.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::assembly::{Assembly, Knowledge};
use super::context::{Context, Reach};
use super::orders::Order;
use super::wiring::Wiring;
use crate::theory::{Hidden, Refined};
use crate::{Budget, Contract, Operand, Role, Term, Theory, Undecided};

/// Where a term is among the operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Origin {
    pub(super) operand: Operand,
    pub(super) role: Role,
    pub(super) index: usize,
}

/// A term that must hold, what may be used to show it, and the ways to secure it.
pub(super) struct Goal<T: Theory> {
    pub(super) origin: Origin,
    pub(super) term: T::Term,
    /// How many parts had been admitted when it came up.
    pub(super) step: usize,
    pub(super) context: Arc<[T::Term]>,
    pub(super) candidates: Vec<Vec<T::Term>>,
    pub(super) complete: bool,
}

impl<T: Theory> Goal<T> {
    fn needs_nothing(&self) -> bool {
        self.candidates.iter().any(Vec::is_empty)
    }

    /// Whether its context and `asked` entail it.
    pub(super) fn is_secured_by(&self, asked: &[T::Term], budget: &Budget) -> Result<bool, Undecided> {
        T::follows(&[&self.context, asked].concat(), std::slice::from_ref(&self.term), budget)
    }
}

/// Why a fold did not admit every part.
pub(super) enum Stall<T: Theory> {
    /// The assumptions of a part do not follow, and nothing may be asked.
    Unproved,
    /// Nothing can secure this goal.
    Unmet(Goal<T>),
    /// Every waiting part assumes something of a wire that a waiting part drives.
    Circular,
    /// What is known and asked has no behaviour.
    Vacuous,
}

pub(super) struct Fold<'a, T: Theory> {
    pub(super) assembly: &'a Assembly<'a, T>,
    pub(super) wiring: &'a Wiring<'a>,
    pub(super) specification: Option<&'a Contract<T>>,
    pub(super) budget: &'a Budget,
    /// The variables that nothing may be asked of; none while nothing may be asked at all.
    pub(super) hidden: Option<Hidden<'a>>,
    pub(super) known: Knowledge<T>,
    /// What every result must ask.
    pub(super) asked: Context<T>,
    /// The goals that were not hoisted into `asked` as they stand, in the order in which they came up.
    pub(super) goals: Vec<Goal<T>>,
    /// The positions of the admitted parts, in order of admission.
    pub(super) admitted: Vec<usize>,
    pub(super) order: Order,
    /// For each part, how many were in when the drivers of all that it assumes were.
    pub(super) ready_at: Vec<u32>,
    /// The parts that were admitted by asking, each with how many were in before it.
    pub(super) askers: Vec<(usize, u32)>,
    pub(super) is_admitted: Vec<bool>,
    /// The terms that nothing could secure since the last part was admitted.
    pub(super) blocked: Vec<Origin>,
    /// Whether assumptions that mention no hidden variable are in `asked` already.
    hoisted: bool,
    asked_when_reduced: usize,
    /// For each part, how many of the parts that drive what it assumes are still to come.
    missing: Vec<u32>,
    /// For each part, those that assume something of its outputs.
    dependents: Vec<Vec<u32>>,
    /// Parts with none missing, that have not had a glance yet, or wait for a closer look.
    untried: BTreeSet<usize>,
    waiting: BTreeSet<usize>,
    /// For each part, how many were in at its last glance.
    glanced_at: Vec<Option<usize>>,
    /// The last part to have had a glance, and its goals, if nothing has been admitted since.
    glanced: Option<(usize, Vec<Goal<T>>)>,
}

impl<'a, T: Theory> Fold<'a, T> {
    /// A fold that starts from the assumptions of `specification`, and may forget `forgettable` variables.
    pub(super) fn new(
        assembly: &'a Assembly<'a, T>,
        wiring: &'a Wiring<'a>,
        specification: Option<&'a Contract<T>>,
        forgettable: Hidden,
        budget: &'a Budget,
    ) -> Self {
        let parts = assembly.parts;
        let (mut missing, mut dependents) = (vec![0; parts.len()], vec![Vec::new(); parts.len()]);
        for (position, part) in (0u32..).zip(parts) {
            for driver in part.assumptions().iter().flat_map(Term::vars).filter_map(|var| wiring.driver(var)) {
                if dependents[driver].last() != Some(&position) {
                    dependents[driver].push(position);
                    missing[position as usize] += 1;
                }
            }
        }
        let base = specification.map_or(&[][..], Contract::assumptions);
        Self {
            assembly,
            wiring,
            specification,
            budget,
            hidden: None,
            known: Knowledge::new(assembly, base, parts.iter(), forgettable),
            asked: Context::new(assembly.is_large()),
            goals: Vec::new(),
            admitted: Vec::with_capacity(parts.len()),
            order: Order::default(),
            ready_at: missing.iter().map(|&count| if count == 0 { 0 } else { u32::MAX }).collect(),
            askers: Vec::new(),
            is_admitted: vec![false; parts.len()],
            blocked: Vec::new(),
            hoisted: false,
            asked_when_reduced: 0,
            untried: (0..parts.len()).filter(|&position| missing[position] == 0).collect(),
            waiting: BTreeSet::new(),
            missing,
            dependents,
            glanced_at: vec![None; parts.len()],
            glanced: None,
        }
    }

    /// Asks outright for every assumption that mentions no hidden variable.
    pub(super) fn hoist(&mut self, hidden: Hidden) {
        let assumptions = self.assembly.parts.iter().flat_map(Contract::assumptions);
        self.asked.extend(assumptions.filter(|term| !term.vars().any(hidden)).cloned());
        self.asked_when_reduced = self.asked.len();
        self.hoisted = true;
    }

    /// Admits all the parts that it can. It can be run again once more may be asked.
    pub(super) fn run(&mut self) -> Result<Option<Stall<T>>, Undecided> {
        let mut stall = None;
        // How many parts were in when the first of those now blocked was looked at.
        let mut blocked_at = None;
        while self.admitted.len() < self.assembly.parts.len() {
            if self.known.contradictory && self.hidden.is_some() {
                return Ok(Some(Stall::Vacuous));
            }
            if let Some(position) = self.untried.pop_first() {
                if !self.glance(position)? {
                    self.waiting.insert(position);
                }
                continue;
            }
            if !self.assembly.is_large() && self.glance_at_all()? {
                continue;
            }
            if let Some(position) = self.next_turn() {
                let blocked = self.look_closely(position)?;
                blocked_at = blocked_at.or(blocked.as_ref().map(|_| self.admitted.len()));
                stall = stall.or(blocked);
                continue;
            }
            // Those that were blocked get another look if anything has been admitted since.
            let stuck = blocked_at.is_none_or(|count| count == self.admitted.len())
                && !(self.assembly.is_large() && self.prove_any()?);
            let left = (0..self.is_admitted.len()).filter(|&at| !self.is_admitted[at] && self.missing[at] == 0);
            self.waiting = left.filter(|position| !self.untried.contains(position)).collect();
            if stuck {
                return Ok(Some(stall.unwrap_or(Stall::Circular)));
            }
            (stall, blocked_at) = (None, None);
        }
        Ok(None)
    }

    fn next_turn(&mut self) -> Option<usize> {
        if self.hidden.is_none() || self.waiting.len() < 2 {
            return self.waiting.pop_first();
        }
        self.order.take(&mut self.waiting, self.assembly.is_large())
    }

    /// Admits the part if its assumptions follow from what is near them.
    fn glance(&mut self, position: usize) -> Result<bool, Undecided> {
        self.glanced_at[position] = Some(self.admitted.len());
        if self.hidden.is_none() {
            return self.prove(position, Reach::NEAR);
        }
        let goals = self.assumptions_as_goals(position, Reach::NEAR)?;
        let follows = goals.iter().all(Goal::needs_nothing);
        if follows {
            self.record(goals)?;
            self.admit(position)?;
        } else {
            self.glanced = Some((position, goals));
        }
        Ok(follows)
    }

    /// In a small system, admits any part at all whose assumptions follow.
    fn glance_at_all(&mut self) -> Result<bool, Undecided> {
        for position in 0..self.is_admitted.len() {
            if !self.is_admitted[position]
                && self.glanced_at[position] != Some(self.admitted.len())
                && self.glance(position)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// As a last resort, admits parts that wait for a driver, yet whose assumptions follow without it.
    fn prove_any(&mut self) -> Result<bool, Undecided> {
        let before = self.admitted.len();
        for position in 0..self.is_admitted.len() {
            if !self.is_admitted[position] && self.missing[position] > 0 {
                self.prove(position, Reach::ALL)?;
            }
        }
        Ok(self.admitted.len() > before)
    }

    fn prove(&mut self, position: usize, reach: Reach) -> Result<bool, Undecided> {
        let goals = self.assembly.parts[position].assumptions();
        let follows = goals.is_empty()
            || self.known.contradictory
            || T::follows(&self.premises(goals, reach), goals, self.budget)?;
        if follows {
            self.admit(position)?;
        }
        Ok(follows)
    }

    /// Admits the part by any means that are allowed, or says why not.
    fn look_closely(&mut self, position: usize) -> Result<Option<Stall<T>>, Undecided> {
        if self.hidden.is_none() {
            let proved = self.assembly.is_large() && self.prove(position, Reach::ALL)?;
            return Ok((!proved).then_some(Stall::Unproved));
        }
        let goals = match self.glanced.take_if(|(glanced, _)| *glanced == position) {
            Some((_, goals)) => goals,
            None => self.assumptions_as_goals(position, Reach::NEAR)?,
        };
        let stall = self.secure(goals)?;
        if stall.is_none() {
            self.askers.push((position, self.admitted.len() as u32));
            self.admit(position)?;
        }
        Ok(stall)
    }

    /// Secures the guarantees of the specification, once every part is in.
    pub(super) fn conclude(&mut self, specification: &Contract<T>) -> Result<Option<Stall<T>>, Undecided> {
        let terms = specification.guarantees().iter().enumerate();
        let goals = self.goals_of(Operand::Specification, Role::Guarantee, terms, Reach::NEAR)?;
        self.secure(goals)
    }

    /// Records `goals` if each has a candidate.
    fn secure(&mut self, mut goals: Vec<Goal<T>>) -> Result<Option<Stall<T>>, Undecided> {
        if self.assembly.is_large() {
            // A wider view often leaves one candidate of several, and must be taken before refusing.
            for goal in goals.iter_mut().filter(|goal| goal.candidates.len() != 1) {
                let reach = if goal.candidates.is_empty() { Reach::ALL } else { Reach::FAR };
                goal.context = self.premises(std::slice::from_ref(&goal.term), reach).into();
                self.refine_again(goal)?;
            }
        }
        let unmet = goals.iter().filter(|goal| goal.complete && goal.candidates.is_empty());
        self.blocked.extend(unmet.map(|goal| goal.origin));
        match goals.iter().position(|goal| goal.candidates.is_empty()) {
            Some(unmet) => Ok(Some(Stall::Unmet(goals.swap_remove(unmet)))),
            None => self.record(goals).map(|()| None),
        }
    }

    /// Finds the candidates of `goal` anew, from its context.
    pub(super) fn refine_again(&self, goal: &mut Goal<T>) -> Result<(), Undecided> {
        let hidden = self.hidden.unwrap_or(&|_| true);
        if let Some(refined) = T::refine(std::slice::from_ref(&goal.term), &goal.context, hidden, self.budget)?.pop() {
            (goal.candidates, goal.complete) = (refined.candidates, refined.complete);
        }
        Ok(())
    }

    fn record(&mut self, goals: Vec<Goal<T>>) -> Result<(), Undecided> {
        for mut goal in goals {
            if goal.needs_nothing() {
                (goal.candidates, goal.complete) = (vec![Vec::new()], true);
            }
            if let [only] = goal.candidates.as_slice() {
                self.asked.extend(only.iter().cloned());
                if self.assembly.is_large() {
                    if only.is_empty() {
                        continue;
                    }
                    goal.context = Arc::default();
                }
            }
            self.goals.push(goal);
        }
        if self.assembly.is_large() && self.asked.len() > 2 * self.asked_when_reduced + 8 {
            self.known.contradictory |= !self.asked.reduce(self.budget)?;
            self.asked_when_reduced = self.asked.len();
        }
        Ok(())
    }

    fn admit(&mut self, position: usize) -> Result<(), Undecided> {
        self.is_admitted[position] = true;
        self.admitted.push(position);
        self.untried.remove(&position);
        self.waiting.remove(&position);
        self.glanced = None;
        self.blocked.clear();
        for &dependent in &self.dependents[position] {
            let dependent = dependent as usize;
            self.missing[dependent] -= 1;
            if self.missing[dependent] == 0 && !self.is_admitted[dependent] {
                self.untried.insert(dependent);
                self.ready_at[dependent] = self.admitted.len() as u32;
            }
        }
        if self.specification.is_none() && self.admitted.len() == self.is_admitted.len() {
            return Ok(());
        }
        self.known.learn(&self.assembly.parts[position], &self.asked, self.budget)
    }

    /// What is known and asked that bears on `goals`.
    pub(super) fn premises(&self, goals: &[T::Term], reach: Reach) -> Vec<T::Term> {
        let mut terms = Vec::new();
        let is_wire = |var: &_| self.wiring.is_driven(var);
        self.known.terms.gather(goals, self.hidden.unwrap_or(&is_wire), reach, &mut terms);
        if self.asked.len() > 0 {
            let seeds = if self.assembly.is_large() { [goals, &terms].concat() } else { Vec::new() };
            self.asked.gather(&seeds, &|_| false, reach, &mut terms);
        }
        terms
    }

    fn assumptions_as_goals(&self, position: usize, reach: Reach) -> Result<Vec<Goal<T>>, Undecided> {
        let is_open = |term: &T::Term| !self.hoisted || self.hidden.is_some_and(|hidden| term.vars().any(hidden));
        let terms = self.assembly.parts[position].assumptions().iter().enumerate().filter(|(_, term)| is_open(term));
        self.goals_of(Operand::Part(position), Role::Assumption, terms, reach)
    }

    fn goals_of<'t>(
        &self,
        operand: Operand,
        role: Role,
        terms: impl Iterator<Item = (usize, &'t T::Term)>,
        reach: Reach,
    ) -> Result<Vec<Goal<T>>, Undecided> {
        let (indices, terms): (Vec<usize>, Vec<T::Term>) =
            terms.flat_map(|(index, term)| T::split(term).into_iter().map(move |piece| (index, piece))).unzip();
        if terms.is_empty() {
            return Ok(Vec::new());
        }
        let context: Arc<[T::Term]> = self.premises(&terms, reach).into();
        let refined = T::refine(&terms, &context, self.hidden.unwrap_or(&|_| true), self.budget)?;
        let goal = |((index, term), Refined { candidates, complete })| Goal {
            origin: Origin { operand, role, index },
            term,
            step: self.admitted.len(),
            context: Arc::clone(&context),
            candidates,
            complete,
        };
        Ok(indices.into_iter().zip(terms).zip(refined).map(goal).collect())
    }

    /// The terms that keep a verification from passing: the assumptions of the waiting parts that are ready, or with
    /// none waiting the guarantees of the specification, that do not follow. Only the first `most` are looked for.
    pub(super) fn unproved(&self, most: usize) -> Result<Vec<Origin>, Undecided> {
        let ready = (0..self.is_admitted.len()).filter(|&at| !self.is_admitted[at] && self.missing[at] == 0);
        let assumed = ready.map(|at| (Operand::Part(at), &self.assembly.parts[at], Role::Assumption));
        let top = self.specification.filter(|_| self.admitted.len() == self.is_admitted.len());
        let mut unproved = Vec::new();
        for (operand, contract, role) in assumed.chain(top.map(|top| (Operand::Specification, top, Role::Guarantee))) {
            for (index, term) in contract.terms(role).iter().enumerate() {
                let goal = std::slice::from_ref(term);
                match T::follows(&self.premises(goal, Reach::ALL), goal, self.budget) {
                    Ok(true) => {}
                    Ok(false) => unproved.push(Origin { operand, role, index }),
                    // One term that is known to fail is enough for a verdict.
                    Err(Undecided::Unknown(_) | Undecided::Limit { .. }) if !unproved.is_empty() => {}
                    Err(stop) => return Err(stop),
                }
                if unproved.len() == most {
                    return Ok(unproved);
                }
            }
        }
        Ok(unproved)
    }

    /// The assumptions of the specification, and the guarantees of the first `step` admitted parts.
    pub(super) fn known_at(&self, step: usize) -> impl Iterator<Item = &T::Term> {
        let base = self.specification.into_iter().flat_map(Contract::assumptions);
        base.chain(self.admitted[..step].iter().flat_map(|&position| self.assembly.parts[position].guarantees()))
    }

    /// Whether parts are left out, and nothing could secure any that is ready even if nothing had been asked.
    /// No order can then admit more of them.
    pub(super) fn is_blocked_in_any_order(&self) -> Result<bool, Undecided> {
        let Some(hidden) = self.hidden.filter(|_| !self.known.contradictory) else { return Ok(false) };
        let known: Vec<T::Term> = self.known_at(self.admitted.len()).cloned().collect();
        let mut is_blocked = false;
        for at in (0..self.is_admitted.len()).filter(|&at| !self.is_admitted[at] && self.missing[at] == 0) {
            let goals: Vec<T::Term> = self.assembly.parts[at].assumptions().iter().flat_map(T::split).collect();
            let refined = T::refine(&goals, &known, hidden, self.budget)?;
            is_blocked = refined.iter().any(|goal| goal.complete && goal.candidates.is_empty());
            if !is_blocked {
                break;
            }
        }
        Ok(is_blocked)
    }

    /// Takes what was asked out of each goal's context, so that the goals can judge any other request.
    pub(super) fn strip_contexts(&mut self) {
        for at in 0..self.goals.len() {
            self.goals[at].context = self.known_at(self.goals[at].step).cloned().collect();
        }
    }

    /// The terms that every behaviour of the finished system meets, whatever is asked.
    pub(super) fn behaviours(&self) -> impl Iterator<Item = &T::Term> {
        let base = self.specification.into_iter().flat_map(Contract::assumptions);
        base.chain(self.assembly.parts.iter().flat_map(Contract::guarantees))
    }
}
