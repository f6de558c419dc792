//! The greatest fixed point: the moves after which the missing part can keep every goal for ever.
//!
//! The *moves* of a step are terms over what the missing part knows and sets there. Its *entry* is what must hold on
//! reaching the step for there to be a move: the moves with the outputs [relaxed](Theory::relax) away. The moves of
//! the step before must then secure that entry, whatever the others do in between, which is
//! [`refine`](Theory::refine). All late steps are alike, so there the two take turns until neither adds a term. Each
//! of the first steps then follows from the one after it.

use pacti_core::theory::{Round, Rounding};
use pacti_core::{Budget, Term, Theory, Undecided, Var};

use super::arena::{Arena, Goal, Step, Terms, moved, never, within_run};
use crate::window::unstamp;

/// The limit on choices, divided by this, is how many steps ahead the fixed point may look.
const CHOICES_PER_ROUND: usize = 20;
/// The limit on rows, divided by this, is how many terms it may have.
const ROWS_PER_TERM: usize = 10;
/// Numbers grow this long where the fixed point is a limit that no round reaches.
const LONGEST_NUMBER: usize = 60;

/// What the missing part knows of the past.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sight {
    /// Every wire. No real part can do better, the more so as this one owes nothing early.
    Everything,
    /// Its own ports, and what the facts of so many earlier steps make of them. If it `recalls_goals`, the goals
    /// that it kept at those steps count as facts.
    Ports { memory: u32, recalls_goals: bool },
}

/// When a goal is owed.
#[derive(Clone, Copy)]
enum Owed {
    /// While the specification's assumptions hold.
    Assuming,
    /// Also at the step at which they first fail.
    Early,
}

/// What the missing part may do at one step.
pub(super) struct Position<T: Theory> {
    pub(super) moves: Terms<T>,
    /// Where these hold, there is a move.
    pub(super) entry: Terms<T>,
    /// What it must keep to even where its assumptions fail. Where they hold, this follows from the moves.
    pub(super) early: Terms<T>,
}

impl<T: Theory> Clone for Position<T> {
    fn clone(&self) -> Self {
        Self { moves: self.moves.clone(), entry: self.entry.clone(), early: self.early.clone() }
    }
}

impl<T: Theory> Position<T> {
    fn free() -> Self {
        Self { moves: Vec::new(), entry: Vec::new(), early: Vec::new() }
    }

    pub(super) fn moved(&self, from: u32, to: u32) -> Self {
        Self {
            moves: moved(&self.moves, from, to),
            entry: moved(&self.entry, from, to),
            early: moved(&self.early, from, to),
        }
    }
}

/// A position for each step from 0. The last stands for all later steps too.
pub(super) struct Strategy<T: Theory>(pub(super) Vec<Position<T>>);

impl<T: Theory> Strategy<T> {
    pub(super) fn last_step(&self) -> u32 {
        self.0.len() as u32 - 1
    }

    pub(super) fn at(&self, now: u32) -> Position<T> {
        let like = now.min(self.last_step());
        self.0[like as usize].moved(like, now)
    }
}

/// The positions at a late step from which the goals can be kept for no more steps, for one more, and so on.
pub(super) struct Rounds<T: Theory> {
    pub(super) positions: Vec<Position<T>>,
    /// The limit that was reached, if the last of them is not the fixed point.
    pub(super) cut_short: Option<Undecided>,
}

pub(super) struct Game<'a, T: Theory> {
    pub(super) arena: &'a Arena<'a, T>,
    sight: Sight,
    /// How many significant digits each new term is rounded to, inward.
    digits: Option<u32>,
    pub(super) budget: &'a Budget,
    /// Whether a safe move may have been left out, as the theory could not hold all ways to secure a goal.
    pub(super) has_chosen: bool,
}

impl<'a, T: Round> Game<'a, T> {
    pub(super) fn new(arena: &'a Arena<'a, T>, sight: Sight, digits: Option<u32>, budget: &'a Budget) -> Self {
        Self { arena, sight, digits, budget, has_chosen: false }
    }

    fn memory(&self) -> u32 {
        match self.sight {
            Sight::Everything => 0,
            Sight::Ports { memory, .. } => memory,
        }
    }

    /// The first step that is like all after it, in what it remembers too.
    pub(super) fn late_step(&self) -> u32 {
        self.arena.settled.saturating_add(self.memory())
    }

    pub(super) fn is_hidden(&self, stamped: &Var, now: u32) -> bool {
        let is_past = || unstamp(stamped).is_some_and(|(_, step)| step < i64::from(now));
        !(self.arena.sees(stamped, now) || (self.sight == Sight::Everything && is_past()))
    }

    /// What is known at step `now` of the steps before it.
    fn remembered(&self, now: u32) -> Result<Terms<T>, Undecided> {
        let mut known = self.arena.past(now, self.memory())?;
        if let Sight::Ports { memory, recalls_goals: true } = self.sight {
            known.extend(self.arena.past_goals(now, memory)?);
        }
        Ok(known)
    }

    /// What is known when the missing part acts at step `now`.
    fn known_before(&self, now: u32) -> Result<Terms<T>, Undecided> {
        Ok([&self.remembered(now)?, self.arena.step(now)?.facts_before()].concat())
    }

    /// Looks one step further ahead in each round, until that changes nothing.
    pub(super) fn rounds(&mut self) -> Result<Rounds<T>, Undecided> {
        let most_rounds = self.budget.max_choices().div_ceil(CHOICES_PER_ROUND);
        let too_far = Undecided::Limit { unit: "steps that a quotient looks ahead or back", limit: most_rounds };
        let now = self.late_step();
        if now as usize > most_rounds {
            return Err(too_far);
        }
        let next = self.arena.step(now + 1)?;
        let mut position = self.position(now, Vec::new(), None)?;
        let mut positions = vec![position.clone()];
        let mut unsecured = position.entry.clone();
        loop {
            self.budget.check()?;
            let entry = [Goal { terms: moved(&unsecured, now, now + 1), known: next.before, conjunct: None }];
            let prior_goals = if positions.len() == 1 { &next.prior_goals[..] } else { &[] };
            let needed = self.secure_next(now, prior_goals.iter().chain(&entry), &position.moves)?;
            if !self.restrict(now, &mut position.moves, &needed)? {
                return Ok(Rounds { positions, cut_short: None });
            }
            unsecured = self.narrow_entry(now, &mut position)?;
            positions.push(position.clone());
            let cut_short =
                if positions.len() > most_rounds { Some(too_far.clone()) } else { self.outgrown(&position) };
            if cut_short.is_some() {
                return Ok(Rounds { positions, cut_short });
            }
        }
    }

    fn outgrown(&self, position: &Position<T>) -> Option<Undecided> {
        let most_terms = self.budget.max_rows().div_ceil(ROWS_PER_TERM);
        if position.moves.len() > most_terms {
            return Some(Undecided::Limit { unit: "terms in a quotient over time", limit: most_terms });
        }
        // The newest terms come last, and have the longest numbers.
        let newest = position.moves.last()?.to_string();
        let is_long = newest.split(|character: char| !character.is_ascii_digit()).any(|run| run.len() > LONGEST_NUMBER);
        is_long.then_some(Undecided::Limit { unit: "digits in a quotient over time", limit: LONGEST_NUMBER })
    }

    /// The strategy that goes on as `late` does, if the missing part can win with it.
    pub(super) fn strategy(&mut self, late: &Position<T>) -> Result<Option<Strategy<T>>, Undecided> {
        // What was rounded or chosen for the late steps should serve the first ones too, for a shorter contract.
        if self.digits.is_some() || self.has_chosen {
            let uniform = self.leading_to(late.clone(), self.late_step(), true)?;
            if self.can_start(&uniform[0])? {
                return Ok(Some(Strategy(uniform)));
            }
        }
        let positions = self.leading_to(late.clone(), self.late_step(), false)?;
        Ok(self.can_start(&positions[0])?.then_some(Strategy(positions)))
    }

    /// The positions of the steps up to `last_step`, which has `last`. If `is_uniform`, each keeps to the moves of that too.
    pub(super) fn leading_to(
        &mut self,
        last: Position<T>,
        last_step: u32,
        is_uniform: bool,
    ) -> Result<Vec<Position<T>>, Undecided> {
        let mut backwards = vec![last];
        for now in (0..last_step).rev() {
            let kept = if is_uniform { within_run(moved(&backwards[0].moves, last_step, now)) } else { Vec::new() };
            backwards.push(self.position(now, kept, backwards.last())?);
        }
        backwards.reverse();
        Ok(backwards)
    }

    /// Whether step 0, with this position, has a move however the run starts.
    pub(super) fn can_start(&self, first: &Position<T>) -> Result<bool, Undecided> {
        let step = self.arena.step(0)?;
        for goal in step.prior_goals.iter().chain([&entry_goal(&step, first)]) {
            if !T::follows(&step.facts[..goal.known], &goal.terms, self.budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The position whose moves are those within `moves` that keep the goals of step `now`, and lead into `next`.
    pub(super) fn position(
        &mut self,
        now: u32,
        moves: Terms<T>,
        next: Option<&Position<T>>,
    ) -> Result<Position<T>, Undecided> {
        self.budget.check()?;
        let mut position = Position::<T> { moves, ..Position::free() };
        let step = self.arena.step(now)?;
        if self.sight != Sight::Everything && !step.early_goals.is_empty() {
            position.early = self.secure_early(now)?;
            self.restrict(now, &mut position.moves, &position.early)?;
            // The terms that read no output are for the earlier moves to secure, by way of the entry.
            position.early.retain(|term| term.vars().any(|var| self.arena.sets(var, now)));
        }
        // Goals that rest on the same facts are secured together, which shares the solver's work.
        for alike in step.goals.chunk_by(|one, other| one.known == other.known) {
            let terms = alike.iter().flat_map(|goal| &goal.terms).cloned().collect();
            let needed = self.secure_now(now, &Goal { terms, ..alike[0] }, &position.moves)?;
            self.restrict(now, &mut position.moves, &needed)?;
        }
        if let Some(next) = next {
            let step = self.arena.step(now + 1)?;
            let entry = entry_goal(&step, next);
            let needed = self.secure_next(now, step.prior_goals.iter().chain([&entry]), &position.moves)?;
            self.restrict(now, &mut position.moves, &needed)?;
        }
        self.narrow_entry(now, &mut position)?;
        Ok(position)
    }

    /// What a move among `moves` must also meet to secure `goal`, which is of the same step.
    pub(super) fn secure_now(&mut self, now: u32, goal: &Goal<T>, moves: &[T::Term]) -> Result<Terms<T>, Undecided> {
        let context = [&self.remembered(now)?, &self.arena.step(now)?.facts[..goal.known]].concat();
        self.secure(now, Owed::Assuming, &goal.terms, &context, moves)
    }

    /// What a move must meet to secure the early goals of step `now`.
    fn secure_early(&mut self, now: u32) -> Result<Terms<T>, Undecided> {
        let step = self.arena.step(now)?;
        let remembered = self.remembered(now)?;
        let mut needed = Vec::new();
        for goal in &step.early_goals {
            let context = [&remembered, &step.early_facts[..goal.known]].concat();
            needed.extend(self.secure(now, Owed::Early, &goal.terms, &context, &needed)?);
        }
        Ok(needed)
    }

    /// What a move among `moves` must also meet to secure `goals`, which are of the step after.
    fn secure_next<'g>(
        &mut self,
        now: u32,
        goals: impl Iterator<Item = &'g Goal<T>>,
        moves: &[T::Term],
    ) -> Result<Terms<T>, Undecided> {
        let so_far = [self.remembered(now)?, self.arena.past(now + 1, 1)?].concat();
        let next = self.arena.step(now + 1)?;
        let mut needed = Vec::new();
        for goal in goals.filter(|goal| !goal.terms.is_empty()) {
            needed.extend(self.secure(
                now,
                Owed::Assuming,
                &goal.terms,
                &[&so_far, &next.facts[..goal.known]].concat(),
                moves,
            )?);
        }
        Ok(needed)
    }

    fn secure(
        &mut self,
        now: u32,
        owed: Owed,
        goals: &[T::Term],
        context: &[T::Term],
        moves: &[T::Term],
    ) -> Result<Terms<T>, Undecided> {
        let budget = self.budget;
        let goals: Terms<T> = goals.iter().flat_map(T::split).collect();
        let is_hidden = |var: &Var| match owed {
            Owed::Assuming => self.is_hidden(var, now),
            Owed::Early => !self.arena.sees_early(var, now),
        };
        let refined = T::refine(&goals, context, &is_hidden, budget)?;
        self.has_chosen |= refined.iter().any(|ways| !ways.complete);

        // The goals with one way go first, as they may settle the choice for the others.
        let (plain, open): (Vec<_>, Vec<_>) =
            goals.iter().zip(refined).partition(|(_, ways)| ways.candidates.len() == 1);
        let mut needed: Terms<T> = plain.into_iter().flat_map(|(_, ways)| ways.candidates).flatten().collect();
        for (goal, ways) in open {
            let region = [context, moves, &needed].concat();
            if T::follows(&region, std::slice::from_ref(goal), budget)? {
                continue;
            }
            let mut possible = Vec::new();
            for candidate in ways.candidates {
                if T::satisfiable(&[&region[..], &candidate].concat(), budget)? {
                    possible.push(candidate);
                }
            }
            self.has_chosen |= possible.len() > 1;
            T::rank(&mut possible, &region, budget)?;
            match possible.into_iter().next() {
                Some(best) => needed.extend(best),
                None => return never::<T>(),
            }
        }
        Ok(needed)
    }

    /// Adds `needed` to `moves`, and returns whether that rules out a move.
    fn restrict(&self, now: u32, moves: &mut Terms<T>, needed: &[T::Term]) -> Result<bool, Undecided> {
        let known = self.known_before(now)?;
        let region = [&known[..], moves].concat();
        let restricted = match T::reduce(needed, &region, self.budget)? {
            Some(new) if new.is_empty() => return Ok(false),
            Some(new) => {
                let new = self.rounded(now, new, &region)?;
                T::reduce(&[&moves[..], &new].concat(), &known, self.budget)?
            }
            None if !T::satisfiable(&region, self.budget)? => return Ok(false),
            None => None,
        };
        *moves = restricted.map_or_else(never::<T>, Ok)?;
        Ok(true)
    }

    /// Brings the entry of `position` up to date with its moves, and returns the terms that this adds.
    fn narrow_entry(&self, now: u32, position: &mut Position<T>) -> Result<Terms<T>, Undecided> {
        let Some(new) = having_a_move(self.arena, now, &position.moves, &position.entry, self.budget)? else {
            position.entry = never::<T>()?;
            return never::<T>();
        };
        let new = self.rounded(now, new, &position.entry)?;
        let entry = T::reduce(&[&position.entry[..], &new].concat(), &[], self.budget)?;
        position.entry = entry.map_or_else(never::<T>, Ok)?;
        Ok(new)
    }

    /// Terms with short numbers that entail `exact` within `region`. A term that has no such form stays.
    fn rounded(&self, now: u32, mut exact: Terms<T>, region: &[T::Term]) -> Result<Terms<T>, Undecided> {
        let Some(digits) = self.digits else { return Ok(exact) };
        let subjects = self.arena.outputs_at(now);
        let mut short = Vec::new();
        exact.reverse();
        while let Some(term) = exact.pop() {
            // A term leans on the others only as they stand, so each step strengthens the whole list.
            let context = [region, &short, &exact].concat();
            let found = T::round(&term, &subjects, digits, Rounding::Inward, &context, self.budget)?;
            short.extend(found.unwrap_or_else(|| vec![term]));
        }
        Ok(short)
    }

    /// Whether `own` allows every move that `other` does, in the runs that keep to `other`.
    pub(super) fn covers(&self, own: &Strategy<T>, other: &Strategy<T>) -> Result<bool, Undecided> {
        let count = self.memory() + 1;
        for now in 0..=self.late_step() + 1 {
            let mut premises = [&self.arena.past(now, count)?, self.arena.step(now)?.facts_before()].concat();
            premises.extend((now.saturating_sub(count)..=now).flat_map(|step| other.at(step).moves));
            if !T::follows(&premises, &own.at(now).moves, self.budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `strategy` reads only what the missing part can.
    pub(super) fn is_playable(&self, strategy: &Strategy<T>) -> bool {
        let mut positions = (0..).zip(&strategy.0);
        positions.all(|(now, Position { moves, entry, .. })| {
            moves.iter().chain(entry).flat_map(Term::vars).all(|var| self.arena.sees(var, now))
        })
    }
}

/// The entry of `position`, as a goal of its `step`.
pub(super) fn entry_goal<T: Theory>(step: &Step<T>, position: &Position<T>) -> Goal<T> {
    Goal { terms: position.entry.clone(), known: step.before, conjunct: None }
}

/// Where, within `context`, some outputs meet `moves`. None if nowhere.
pub(super) fn having_a_move<T: Theory>(
    arena: &Arena<T>,
    now: u32,
    moves: &[T::Term],
    context: &[T::Term],
    budget: &Budget,
) -> Result<Option<Terms<T>>, Undecided> {
    match T::relax(moves, context, &|var| arena.sets(var, now), budget)? {
        // A projection that is too large would let in a state with no move.
        Some(found) if !found.exact => Err(Undecided::Limit { unit: "rows in a projection", limit: budget.max_rows() }),
        found => Ok(found.map(|found| found.terms)),
    }
}
