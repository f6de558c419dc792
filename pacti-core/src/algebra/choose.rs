//! Taking one candidate for each goal, so that the system still has a behaviour.
//!
//! The search is depth first, best candidate first. When a goal has no candidate left, it jumps back
//! to the latest choice that the conflicts involved, so choices that are independent of a failure
//! are not tried again.

use std::collections::BTreeSet;

use super::Choice;
use super::context::{Context, Reach};
use super::fold::Fold;
use super::polish::Polisher;
use super::requests::Goal;
use crate::{Failure, Theory, Undecided};

/// How many complete sets of choices are looked at in search of a preferred one.
const MOST_SETS: usize = 64;

/// Says whether a complete list of what is asked is of the preferred kind.
pub(super) type Preference<'a, T> = &'a dyn Fn(&[<T as Theory>::Term]) -> Result<bool, Undecided>;

/// All that a result asks.
pub(super) struct Asked<T: Theory> {
    pub(super) terms: Vec<T::Term>,
    pub(super) choices: Vec<Choice<T::Term>>,
    pub(super) tightest: bool,
}

/// Levels of the search whose choices, together, leave no behaviour. One of them must change.
type Culprits = BTreeSet<usize>;

/// One goal's place in the search.
#[derive(Default)]
struct Level {
    /// The next candidate to try; the one before it is the one taken, unless `slots` is empty.
    next: usize,
    /// Where the terms of the candidate taken are in [`Search::chosen`].
    slots: std::ops::Range<u32>,
    /// The earlier levels whose choices ruled out candidates of this one.
    culprits: Culprits,
}

impl<T: Theory> Fold<'_, T> {
    /// Settles the goals that have several candidates. Without such goals, it does not check that
    /// what is asked leaves a behaviour.
    pub(super) fn choose(&mut self, preference: Option<Preference<T>>) -> Result<Asked<T>, Failure> {
        let tightest = self.requests.goals.iter().all(|goal| goal.is_complete);
        if self.requests.goals.iter().all(|goal| goal.candidates.len() == 1) {
            return Ok(Asked { terms: self.requests.forced.to_vec(), choices: Vec::new(), tightest });
        }
        let terms = self.operands.behaviours().chain(self.requests.forced.iter()).cloned();
        let mut behaviours = Context::of(terms, self.operands.is_large());
        self.narrow(&mut behaviours)?;
        let open: Vec<&Goal<T>> = self.requests.goals.iter().filter(|goal| goal.candidates.len() > 1).collect();
        let polisher = Polisher {
            goals: &open,
            forced: &self.requests.forced,
            behaviours: &behaviours,
            preference,
            budget: self.budget,
        };
        let mut search = Search::new(self, &open, &behaviours);
        // The first set of choices serves if no preferred one turns up.
        let mut fallback = None;
        for _ in 0..MOST_SETS {
            let mut picks = match search.next_set() {
                Ok(Some(picks)) => picks,
                Err(Undecided::Limit { .. }) | Ok(None) if fallback.is_some() => break,
                Ok(None) => return Err(self.blame_vacuity(open.get(search.deepest).copied())),
                Err(stop) => return Err(stop.into()),
            };
            let finished = polisher.polish(&mut picks)?;
            let terms: Vec<_> = self.requests.forced.iter().chain(picks.iter().flatten()).cloned().collect();
            let preferred = preference.map_or(Ok(true), |prefers| prefers(&terms))?;
            let choices = self.describe(&open, picks);
            let asked = Asked { terms, choices, tightest: tightest && finished };
            if preferred {
                return Ok(asked);
            }
            fallback.get_or_insert(asked);
        }
        fallback.ok_or_else(|| self.blame_vacuity(None))
    }

    /// What was taken and passed over for each of `goals`, apart from those that the others' picks secure.
    fn describe(&self, goals: &[&Goal<T>], picks: Vec<Vec<T::Term>>) -> Vec<Choice<T::Term>> {
        let choice = |(goal, taken): (&&Goal<T>, Vec<T::Term>)| Choice {
            goal: self.operands.cite(goal.source),
            passed_over: goal.candidates.iter().filter(|&candidate| *candidate != taken).cloned().collect(),
            taken,
        };
        goals.iter().zip(picks).filter(|(_, taken)| !taken.is_empty()).map(choice).collect()
    }

    /// Drops the candidates that what must be asked makes needless or that leave no behaviour, and
    /// ranks the rest. A goal that is left with one joins what must be asked.
    fn narrow(&mut self, behaviours: &mut Context<T>) -> Result<(), Failure> {
        let mut goals = std::mem::take(&mut self.requests.goals);
        let mut unmet = None;
        for (at, goal) in goals.iter_mut().enumerate().filter(|(_, goal)| goal.candidates.len() > 1) {
            let seeds = goal.candidates.concat();
            // Later goals may have forced something that makes this one easier.
            let mut forced_since = self.requests.forced.around(&seeds, Reach::FAR);
            forced_since.retain(|term| !goal.context.contains(term));
            if !forced_since.is_empty() {
                goal.context = goal.context.iter().cloned().chain(forced_since).collect();
                goal.refine_again(self.unaskable(), self.budget)?;
            }
            if goal.candidates.len() > 1 {
                let region = behaviours.around(&seeds, Reach::FAR);
                let mut viable = Vec::new();
                for candidate in goal.candidates.drain(..) {
                    if T::satisfiable(&[&region[..], &candidate].concat(), self.budget)? {
                        viable.push(candidate);
                    }
                }
                if viable.len() > 1 {
                    T::rank(&mut viable, &region, self.budget)?;
                }
                goal.candidates = viable;
            }
            match goal.candidates.as_slice() {
                [] => {
                    unmet = Some(at);
                    break;
                }
                [only] => {
                    self.requests.forced.extend(only.iter().cloned());
                    behaviours.extend(only.iter().cloned());
                }
                _ => {}
            }
        }
        self.requests.goals = goals;
        match unmet {
            Some(at) => Err(self.blame_vacuity(Some(&self.requests.goals[at]))),
            None => Ok(()),
        }
    }
}

/// The sets of choices that leave a behaviour, one after another.
struct Search<'a, T: Theory> {
    fold: &'a Fold<'a, T>,
    /// The goals that have several candidates.
    goals: &'a [&'a Goal<T>],
    /// The system's behaviours under what is forced.
    behaviours: &'a Context<T>,
    /// The terms of the candidates taken so far.
    chosen: Context<T>,
    /// One for each goal reached so far.
    levels: Vec<Level>,
    /// The deepest goal that ran out of candidates.
    deepest: usize,
    /// How many candidates have been given up.
    retries: usize,
    started: bool,
}

impl<'a, T: Theory> Search<'a, T> {
    fn new(fold: &'a Fold<'a, T>, goals: &'a [&'a Goal<T>], behaviours: &'a Context<T>) -> Self {
        let chosen = Context::new(fold.operands.is_large());
        Self { fold, goals, behaviours, chosen, levels: Vec::new(), deepest: 0, retries: 0, started: false }
    }

    fn taken(&self, level: usize) -> &'a [T::Term] {
        let Level { next, slots, .. } = &self.levels[level];
        if slots.is_empty() { &[] } else { &self.goals[level].candidates[next - 1] }
    }

    /// The next set of choices that leaves a behaviour. A goal that the others secure gets no terms.
    fn next_set(&mut self) -> Result<Option<Vec<Vec<T::Term>>>, Undecided> {
        // To get past the set that was given last, treat it as a conflict among all its choices.
        let mut culprits =
            self.started.then(|| (0..self.levels.len()).filter(|&at| !self.taken(at).is_empty()).collect());
        self.started = true;
        loop {
            if let Some(blamed) = culprits.take() {
                if !self.jump_back(blamed)? {
                    return Ok(None);
                }
                culprits = self.advance()?;
            } else if let Some(goal) = self.goals.get(self.levels.len()) {
                self.levels.push(Level::default());
                let others = self.chosen.around(&goal.context, Reach::FAR);
                // A goal that earlier choices secure takes no candidate, and so can never be a culprit.
                if others.is_empty() || !goal.is_secured_by(&others, self.fold.budget)? {
                    culprits = self.advance()?;
                }
            } else {
                // In a large system each candidate was checked against its surroundings only.
                culprits = if self.fold.operands.is_large() { self.conflict(self.behaviours.to_vec())? } else { None };
                if culprits.is_none() {
                    return Ok(Some((0..self.levels.len()).map(|level| self.taken(level).to_vec()).collect()));
                }
            }
        }
    }

    /// Undoes every choice from the latest of `blamed` on. False if there is none to undo.
    fn jump_back(&mut self, mut blamed: Culprits) -> Result<bool, Undecided> {
        let Some(target) = blamed.pop_last() else { return Ok(false) };
        self.retries += 1;
        if self.retries > self.fold.budget.max_choices() {
            return Err(Undecided::Limit { unit: "choices tried", limit: self.fold.budget.max_choices() });
        }
        for level in &mut self.levels[target..] {
            self.chosen.remove(std::mem::take(&mut level.slots));
        }
        self.levels.truncate(target + 1);
        // If the target runs out of candidates too, the search goes on to the other culprits.
        self.levels[target].culprits.extend(blamed);
        Ok(true)
    }

    /// Takes the next candidate of the last level that fits; if none does, returns the levels to blame.
    fn advance(&mut self) -> Result<Option<Culprits>, Undecided> {
        let at = self.levels.len() - 1;
        while let Some(candidate) = self.goals[at].candidates.get(self.levels[at].next) {
            self.fold.budget.check()?;
            self.levels[at].next += 1;
            self.levels[at].slots = self.chosen.extend(candidate.iter().cloned());
            if self.is_first_check_enough() {
                return Ok(None);
            }
            let blamed = self.conflict(self.behaviours.around(candidate, Reach::FAR))?;
            let Some(mut blamed) = blamed else { return Ok(None) };
            blamed.remove(&at);
            let level = &mut self.levels[at];
            level.culprits.extend(blamed);
            self.chosen.remove(std::mem::take(&mut level.slots));
        }
        self.deepest = self.deepest.max(at);
        Ok(Some(std::mem::take(&mut self.levels[at].culprits)))
    }

    /// Whether [`Fold::narrow`] has shown already that each candidate leaves a behaviour. It has if only one goal is
    /// open and that came last, since nothing was forced after its candidates were checked.
    fn is_first_check_enough(&self) -> bool {
        let [only] = self.goals else { return false };
        self.fold.requests.goals.last().is_some_and(|last| std::ptr::eq(last, *only))
    }

    /// The levels whose choices conflict with `region`, or none if together they have a behaviour.
    fn conflict(&self, mut region: Vec<T::Term>) -> Result<Option<Culprits>, Undecided> {
        // The terms from here on are choices. Those before cannot be changed, so they blame no level.
        let first_choice = region.len();
        let last = self.levels.len().checked_sub(1).map_or(&[][..], |level| self.taken(level));
        let chosen = self.chosen.around(&[&region, last].concat(), Reach::ALL);
        region.extend(chosen);
        let Some(conflict) = T::conflict(&region, self.fold.budget)? else { return Ok(None) };
        let involved: Vec<&T::Term> =
            conflict.into_iter().filter(|&at| at >= first_choice).map(|at| &region[at]).collect();
        let is_involved = |level: &usize| self.taken(*level).iter().any(|term| involved.contains(&term));
        Ok(Some((0..self.levels.len()).filter(is_involved).collect()))
    }
}
