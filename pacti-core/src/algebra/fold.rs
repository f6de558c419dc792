//! Admitting parts one at a time, and recording what that asks of the outside.
//!
//! A part whose assumptions do not yet follow waits while another can be admitted, since that one
//! may supply what it needs. Only when none can does the first waiting part get a closer look, and
//! only then may it ask for something. No guarantee is ever used before its part is admitted, which
//! is why the argument cannot be circular.

use std::sync::Arc;

use super::attempts::Attempts;
use super::context::Reach;
use super::flat::FlatProver;
use super::knowledge::Knowledge;
use super::operands::{Operands, TermRef};
use super::orders::{Order, Turns};
use super::requests::{Goal, Requests};
use super::schedule::Schedule;
use crate::theory::{Hidden, Refined};
use crate::{Budget, Contract, Operand, Role, Theory, Undecided, Var};

/// Up to this many terms asked, it costs little to look at them all.
const FEW_REQUESTS: usize = 128;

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
    pub(super) operands: Operands<'a, T>,
    pub(super) budget: &'a Budget,
    /// The variables that nothing may be asked of; none while nothing may be asked at all.
    pub(super) hidden: Option<Hidden<'a>>,
    pub(super) known: Knowledge<T>,
    /// How assumptions are proved, in a verification that forgets nothing.
    pub(super) flat: Option<FlatProver<T>>,
    pub(super) requests: Requests<T>,
    pub(super) schedule: Schedule,
    pub(super) turns: Turns,
    pub(super) attempts: Attempts<T>,
}

impl<'a, T: Theory> Fold<'a, T> {
    /// A fold that may ask nothing as yet, and may forget `forgettable` variables.
    pub(super) fn new(operands: Operands<'a, T>, order: Order, forgettable: Hidden, budget: &'a Budget) -> Self {
        let parts = operands.parts();
        Self {
            budget,
            hidden: None,
            known: Knowledge::new(operands.assembly, operands.given(), parts.iter(), forgettable),
            flat: None,
            requests: Requests::new(operands.is_large()),
            schedule: Schedule::new(parts, operands.wiring),
            turns: Turns::new(order),
            attempts: Attempts::new(parts.len()),
            operands,
        }
    }

    /// From here on, parts may ask for anything that mentions no `hidden` variable.
    pub(super) fn allow_asking(&mut self, hidden: Hidden<'a>) {
        self.hidden = Some(hidden);
    }

    pub(super) fn may_ask(&self) -> bool {
        self.hidden.is_some()
    }

    /// The variables that nothing may be asked of, which are all of them while nothing may be asked.
    pub(super) fn unaskable(&self) -> Hidden<'a> {
        self.hidden.unwrap_or(&|_| true)
    }

    /// Admits all the parts that it can. It can be run again once more may be asked.
    pub(super) fn run(&mut self) -> Result<Option<Stall<T>>, Undecided> {
        let is_large = self.operands.is_large();
        // Why the first part to fail its closer look did so, and at which step.
        let mut first_stall: Option<(Stall<T>, usize)> = None;
        while !self.schedule.is_finished() {
            if self.known.is_contradictory && self.may_ask() {
                return Ok(Some(Stall::Vacuous));
            }
            if let Some(position) = self.schedule.take_untried() {
                if !self.glance(position)? {
                    self.schedule.waiting().insert(position);
                }
                continue;
            }
            if !is_large && self.glance_at_all()? {
                continue;
            }
            if let Some(position) = self.next_turn() {
                if let Some(stall) = self.look_closely(position)? {
                    first_stall.get_or_insert((stall, self.schedule.step()));
                }
                continue;
            }
            // No part is in line. Those that stalled get another look if anything has been admitted since.
            let has_advanced = first_stall.as_ref().is_some_and(|(_, step)| *step < self.schedule.step());
            let can_go_on = has_advanced || (is_large && self.prove_unready()?);
            self.schedule.requeue();
            if !can_go_on {
                return Ok(Some(first_stall.map_or(Stall::Circular, |(stall, _)| stall)));
            }
            first_stall = None;
        }
        Ok(None)
    }

    /// Secures the guarantees of the specification, once every part is in.
    pub(super) fn conclude(&mut self, specification: &Contract<T>) -> Result<Option<Stall<T>>, Undecided> {
        let terms = specification.guarantees().iter().enumerate();
        let goals = self.goals_of(Operand::Specification, Role::Guarantee, terms)?;
        self.secure(goals)
    }

    fn next_turn(&mut self) -> Option<usize> {
        let may_ask = self.may_ask();
        let waiting = self.schedule.waiting();
        // Where nothing is asked, the order cannot change the outcome.
        if !may_ask || waiting.len() < 2 {
            return waiting.pop_first();
        }
        self.turns.order.take(waiting, self.operands.is_large())
    }

    /// Admits the part if its assumptions follow from what is near them.
    fn glance(&mut self, position: usize) -> Result<bool, Undecided> {
        self.attempts.note_glance(position, self.schedule.step());
        if !self.may_ask() {
            return self.prove(position, Reach::NEAR);
        }
        let goals = self.assumptions_as_goals(position)?;
        let follows = goals.iter().all(Goal::needs_nothing);
        if follows {
            self.record(goals)?;
            self.admit(position)?;
        } else {
            self.attempts.keep_goals(position, goals);
        }
        Ok(follows)
    }

    /// Admits any one part whose assumptions follow, ready or not. Only a small system can afford this at each step.
    fn glance_at_all(&mut self) -> Result<bool, Undecided> {
        for position in 0..self.operands.parts().len() {
            if !self.schedule.is_admitted(position)
                && !self.attempts.has_glanced(position, self.schedule.step())
                && self.glance(position)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// As a last resort, admits parts that wait for a driver, yet whose assumptions follow without it.
    fn prove_unready(&mut self) -> Result<bool, Undecided> {
        let before = self.schedule.step();
        for position in 0..self.operands.parts().len() {
            if !self.schedule.is_admitted(position) && !self.schedule.is_ready(position) {
                self.prove(position, Reach::ALL)?;
            }
        }
        Ok(self.schedule.step() > before)
    }

    /// Admits the part if its assumptions follow from what is within `reach`, with nothing more asked.
    fn prove(&mut self, position: usize, reach: Reach) -> Result<bool, Undecided> {
        let goals = self.operands.part(position).assumptions();
        let follows = goals.is_empty() || self.known.is_contradictory || self.follows(goals, reach)?;
        if follows {
            self.admit(position)?;
        }
        Ok(follows)
    }

    /// Whether `goals` follow from what is known and asked within `reach`.
    pub(super) fn follows(&mut self, goals: &[T::Term], reach: Reach) -> Result<bool, Undecided> {
        match &mut self.flat {
            Some(flat) => flat.follows(goals, &self.known.terms, reach, self.budget),
            None => T::follows(&self.premises(goals, reach), goals, self.budget),
        }
    }

    /// Admits the part by any means that are allowed, or says why not.
    fn look_closely(&mut self, position: usize) -> Result<Option<Stall<T>>, Undecided> {
        if !self.may_ask() {
            // In a small system the glance saw all that there is to see.
            let is_proved = self.operands.is_large() && self.prove(position, Reach::ALL)?;
            return Ok((!is_proved).then_some(Stall::Unproved));
        }
        let goals = match self.attempts.take_goals(position) {
            Some(goals) => goals,
            None => self.assumptions_as_goals(position)?,
        };
        let stall = self.secure(goals)?;
        if stall.is_none() {
            self.turns.note_asker(position, self.schedule.step());
            self.admit(position)?;
        }
        Ok(stall)
    }

    /// Records `goals` if each has a candidate.
    fn secure(&mut self, mut goals: Vec<Goal<T>>) -> Result<Option<Stall<T>>, Undecided> {
        if self.operands.is_large() {
            // A wider view often leaves one candidate of several, and must be taken before refusing.
            for goal in goals.iter_mut().filter(|goal| goal.candidates.len() != 1) {
                if self.is_settled_by_latest(goal)? {
                    continue;
                }
                let reach = if goal.candidates.is_empty() { Reach::ALL } else { Reach::FAR };
                goal.context = self.premises(std::slice::from_ref(&goal.term), reach).into();
                goal.refine_again(self.unaskable(), self.budget)?;
            }
        }
        self.requests.check_complete(&goals, self.budget)?;
        self.attempts.note_blocked(&goals);
        if let Some(unmet) = goals.iter().position(|goal| goal.candidates.is_empty()) {
            return Ok(Some(Stall::Unmet(goals.swap_remove(unmet))));
        }
        self.record(goals)?;
        Ok(None)
    }

    /// Whether the latest requests leave `goal` one candidate of several. Along a chain they mostly do, and that spares
    /// each step a look at all that the earlier ones asked.
    fn is_settled_by_latest(&self, goal: &mut Goal<T>) -> Result<bool, Undecided> {
        let forced = &self.requests.forced;
        if goal.candidates.is_empty() || forced.len() <= FEW_REQUESTS {
            return Ok(false);
        }
        goal.context = goal.context.iter().cloned().chain(forced.bounds_and_latest(&goal.context)).collect();
        goal.refine_again(self.unaskable(), self.budget)?;
        Ok(goal.candidates.len() == 1 && goal.is_complete)
    }

    fn record(&mut self, goals: Vec<Goal<T>>) -> Result<(), Undecided> {
        for goal in goals {
            self.requests.record(goal);
        }
        self.known.is_contradictory |= !self.requests.reduce_if_grown(self.budget)?;
        Ok(())
    }

    fn admit(&mut self, position: usize) -> Result<(), Undecided> {
        self.schedule.admit(position);
        self.attempts.expire();
        // After the last part of a composition, no goal is left that could use its guarantees.
        if self.operands.specification.is_none() && self.schedule.is_finished() {
            return Ok(());
        }
        let part = self.operands.part(position);
        if let Some(flat) = &mut self.flat {
            flat.learn(part.guarantees());
        }
        self.known.learn(part, &self.requests.forced, self.budget)
    }

    /// What is known and asked that bears on `goals`.
    pub(super) fn premises(&self, goals: &[T::Term], reach: Reach) -> Vec<T::Term> {
        let mut terms = Vec::new();
        // A hidden variable can be eliminated only with all that is known of it, so those are followed without limit.
        let is_wire = |var: &Var| self.operands.wiring.is_driven(var);
        self.known.terms.gather(goals, self.hidden.unwrap_or(&is_wire), reach, &mut terms);
        let forced = &self.requests.forced;
        if forced.len() > 0 {
            // A small system takes all that is asked, and so needs no seeds.
            let seeds = if self.operands.is_large() { [goals, &terms].concat() } else { Vec::new() };
            forced.gather(&seeds, &|_| false, reach, &mut terms);
        }
        terms
    }

    /// What is given, and the guarantees of the first `step` admitted parts, with nothing forgotten.
    pub(super) fn known_at(&self, step: usize) -> impl Iterator<Item = &T::Term> {
        self.operands.known_with(&self.schedule.admitted()[..step]).map(|term| -> &T::Term { term })
    }

    fn assumptions_as_goals(&self, position: usize) -> Result<Vec<Goal<T>>, Undecided> {
        let assumptions = self.operands.part(position).assumptions().iter().enumerate();
        let open = assumptions.filter(|(_, term)| !self.requests.is_hoisted(term, self.unaskable()));
        self.goals_of(Operand::Part(position), Role::Assumption, open)
    }

    /// The goals for `terms`, each given with its index in its list. They share one context, of what is near them.
    fn goals_of<'t>(
        &self,
        operand: Operand,
        role: Role,
        terms: impl Iterator<Item = (usize, &'t T::Term)>,
    ) -> Result<Vec<Goal<T>>, Undecided> {
        let (indices, pieces): (Vec<usize>, Vec<T::Term>) =
            terms.flat_map(|(index, term)| T::split(term).into_iter().map(move |piece| (index, piece))).unzip();
        if pieces.is_empty() {
            return Ok(Vec::new());
        }
        let context: Arc<[T::Term]> = self.premises(&pieces, Reach::NEAR).into();
        let refined = T::refine(&pieces, &context, self.unaskable(), self.budget)?;
        let goal = |((index, term), Refined { candidates, complete })| Goal {
            source: TermRef { operand, role, index },
            term,
            step: self.schedule.step(),
            context: Arc::clone(&context),
            candidates,
            is_complete: complete,
        };
        Ok(indices.into_iter().zip(pieces).zip(refined).map(goal).collect())
    }
}
