//! Taking one candidate for each goal, so that the system still has a behaviour.
//!
//! The search is depth first, best candidate first. When a goal has no candidate left, it jumps back
//! to the latest choice that the conflicts involved, so choices that are independent of a failure
//! are not tried again.

use std::collections::BTreeSet;

use super::Choice;
use super::context::{Context, Reach};
use super::fold::{Fold, Goal};
use super::polish::Polisher;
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

/// One goal's place in the search.
#[derive(Default)]
struct Level {
    /// The next candidate to try; the one before it is the one taken, unless `slots` is empty.
    next: usize,
    slots: std::ops::Range<u32>,
    /// The earlier levels whose choices ruled out candidates of this one.
    culprits: BTreeSet<usize>,
}

impl<T: Theory> Fold<'_, T> {
    /// Settles the goals that have several candidates. Without such goals, it does not check that
    /// what is asked leaves a behaviour.
    pub(super) fn choose(&mut self, preference: Option<Preference<T>>) -> Result<Asked<T>, Failure> {
        let tightest = self.goals.iter().all(|goal| goal.complete);
        if self.goals.iter().all(|goal| goal.candidates.len() == 1) {
            return Ok(Asked { terms: self.asked.to_vec(), choices: Vec::new(), tightest });
        }
        let mut live = Context::of(self.behaviours().chain(self.asked.iter()).cloned(), self.assembly.is_large());
        self.narrow(&mut live)?;
        let open: Vec<&Goal<T>> = self.goals.iter().filter(|goal| goal.candidates.len() > 1).collect();
        let polisher = Polisher { goals: &open, forced: &self.asked, live: &live, preference, budget: self.budget };
        let mut search = Search::new(self, &open, &live);
        let mut first = None;
        for _ in 0..MOST_SETS {
            let mut picks = match search.next_set() {
                Ok(Some(picks)) => picks,
                Err(Undecided::Limit { .. }) | Ok(None) if first.is_some() => break,
                Ok(None) => return Err(self.blame_vacuity(open.get(search.deepest).copied())),
                Err(stop) => return Err(stop.into()),
            };
            let finished = polisher.polish(&mut picks)?;
            let terms: Vec<_> = self.asked.iter().chain(picks.iter().flatten()).cloned().collect();
            let preferred = preference.map_or(Ok(true), |prefers| prefers(&terms))?;
            let choices = open.iter().zip(picks).filter(|(_, taken)| !taken.is_empty()).map(|(goal, taken)| Choice {
                goal: self.cite(goal.origin),
                passed_over: goal.candidates.iter().filter(|&candidate| *candidate != taken).cloned().collect(),
                taken,
            });
            let asked = Asked { terms, choices: choices.collect(), tightest: tightest && finished };
            if preferred {
                return Ok(asked);
            }
            first.get_or_insert(asked);
        }
        first.ok_or_else(|| self.blame_vacuity(None))
    }

    /// Drops the candidates that what must be asked makes needless or that leave no behaviour, and
    /// ranks the rest. A goal that is left with one joins what must be asked.
    fn narrow(&mut self, live: &mut Context<T>) -> Result<(), Failure> {
        let mut goals = std::mem::take(&mut self.goals);
        let mut unmet = None;
        for (at, goal) in goals.iter_mut().enumerate().filter(|(_, goal)| goal.candidates.len() > 1) {
            let seeds = goal.candidates.concat();
            let mut news = self.asked.around(&seeds, Reach::FAR);
            news.retain(|term| !goal.context.contains(term));
            if !news.is_empty() {
                goal.context = goal.context.iter().cloned().chain(news).collect();
                self.refine_again(goal)?;
            }
            if goal.candidates.len() > 1 {
                let region = live.around(&seeds, Reach::FAR);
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
                    self.asked.extend(only.iter().cloned());
                    live.extend(only.iter().cloned());
                }
                _ => {}
            }
        }
        self.goals = goals;
        unmet.map_or(Ok(()), |at| Err(self.blame_vacuity(Some(&self.goals[at]))))
    }
}

struct Search<'a, T: Theory> {
    fold: &'a Fold<'a, T>,
    goals: &'a [&'a Goal<T>],
    live: &'a Context<T>,
    chosen: Context<T>,
    levels: Vec<Level>,
    /// The deepest goal that ran out of candidates.
    deepest: usize,
    /// How many candidates have been given up.
    retries: usize,
    started: bool,
}

impl<'a, T: Theory> Search<'a, T> {
    fn new(fold: &'a Fold<'a, T>, goals: &'a [&'a Goal<T>], live: &'a Context<T>) -> Self {
        let chosen = Context::new(fold.assembly.is_large());
        Self { fold, goals, live, chosen, levels: Vec::new(), deepest: 0, retries: 0, started: false }
    }

    fn taken(&self, level: usize) -> &'a [T::Term] {
        let Level { next, slots, .. } = &self.levels[level];
        if slots.is_empty() { &[] } else { &self.goals[level].candidates[next - 1] }
    }

    /// The next set of choices that leaves a behaviour. A goal that the others secure gets no terms.
    fn next_set(&mut self) -> Result<Option<Vec<Vec<T::Term>>>, Undecided> {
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
                if others.is_empty() || !goal.is_secured_by(&others, self.fold.budget)? {
                    culprits = self.advance()?;
                }
            } else {
                // In a large system each candidate was checked against its surroundings only.
                culprits = if self.fold.assembly.is_large() { self.conflict(self.live.to_vec())? } else { None };
                if culprits.is_none() {
                    return Ok(Some((0..self.levels.len()).map(|level| self.taken(level).to_vec()).collect()));
                }
            }
        }
    }

    /// Undoes every choice from the latest of `blamed` on. False if there is none to undo.
    fn jump_back(&mut self, mut blamed: BTreeSet<usize>) -> Result<bool, Undecided> {
        let Some(target) = blamed.pop_last() else { return Ok(false) };
        self.retries += 1;
        if self.retries > self.fold.budget.max_choices() {
            return Err(Undecided::Limit { unit: "choices tried", limit: self.fold.budget.max_choices() });
        }
        for level in &mut self.levels[target..] {
            self.chosen.remove(std::mem::take(&mut level.slots));
        }
        self.levels.truncate(target + 1);
        self.levels[target].culprits.extend(blamed);
        Ok(true)
    }

    /// Takes the next candidate of the last level that fits; if none does, returns the levels to blame.
    fn advance(&mut self) -> Result<Option<BTreeSet<usize>>, Undecided> {
        let at = self.levels.len() - 1;
        while let Some(candidate) = self.goals[at].candidates.get(self.levels[at].next) {
            self.fold.budget.check()?;
            self.levels[at].next += 1;
            self.levels[at].slots = self.chosen.extend(candidate.iter().cloned());
            // The only open goal's candidates are known to leave a behaviour.
            let alone =
                self.goals.len() == 1 && self.fold.goals.last().is_some_and(|last| std::ptr::eq(last, self.goals[0]));
            let blamed = if alone { None } else { self.conflict(self.live.around(candidate, Reach::FAR))? };
            let Some(mut blamed) = blamed else { return Ok(None) };
            blamed.remove(&at);
            let level = &mut self.levels[at];
            level.culprits.extend(blamed);
            self.chosen.remove(std::mem::take(&mut level.slots));
        }
        self.deepest = self.deepest.max(at);
        Ok(Some(std::mem::take(&mut self.levels[at].culprits)))
    }

    /// The levels whose choices conflict with `region`, or none if together they have a behaviour.
    fn conflict(&self, mut region: Vec<T::Term>) -> Result<Option<BTreeSet<usize>>, Undecided> {
        let fixed = region.len();
        let last = self.levels.len().checked_sub(1).map_or(&[][..], |level| self.taken(level));
        let chosen = self.chosen.around(&[&region, last].concat(), Reach::ALL);
        region.extend(chosen);
        let Some(conflict) = T::conflict(&region, self.fold.budget)? else { return Ok(None) };
        let involved: Vec<&T::Term> = conflict.into_iter().filter(|&at| at >= fixed).map(|at| &region[at]).collect();
        let is_involved = |level: &usize| self.taken(*level).iter().any(|term| involved.contains(&term));
        Ok(Some((0..self.levels.len()).filter(is_involved).collect()))
    }
}
