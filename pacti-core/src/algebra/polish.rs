//! Making each choice once more, with all the others known, so that none asks more than it must.
//!
//! The search takes a candidate for one goal without knowing what later goals will ask. Here each goal's *pick* is
//! withdrawn in turn, to see which goals need it. It is then put back with its bounds moved out as far as those allow,
//! or is swapped for a candidate that asks less. Every goal stays secured after every turn, so work can stop at any.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::choose::Preference;
use super::context::{Context, Reach};
use super::requests::Goal;
use crate::{Budget, Theory, Undecided};

/// Taking another candidate can make a bound movable that was settled before, so there are rounds.
const ROUNDS: usize = 4;
/// With more goals than this, the picks are indexed by variable.
const FEW_GOALS: usize = 16;
/// How many checks of a goal count as one choice against the budget.
const CHECKS_PER_CHOICE: usize = 50;
/// How many of the goals that need a pick offer their candidates in its place.
const MOST_OFFERING: usize = 4;

pub(super) struct Polisher<'a, T: Theory> {
    pub(super) goals: &'a [&'a Goal<T>],
    /// What is asked whatever is chosen.
    pub(super) forced: &'a Context<T>,
    /// The system's behaviours under `forced`.
    pub(super) behaviours: &'a Context<T>,
    pub(super) preference: Option<Preference<'a, T>>,
    pub(super) budget: &'a Budget,
}

impl<T: Theory> Polisher<'_, T> {
    /// Improves `picks`, one for each goal. False if the work limit came first.
    pub(super) fn polish(&self, picks: &mut [Vec<T::Term>]) -> Result<bool, Undecided> {
        let indexed = self.goals.len() > FEW_GOALS;
        if indexed {
            self.drop_overtaken(picks)?;
        }
        let mut chosen = Context::<T>::new(indexed);
        let mut slots: Vec<_> = picks.iter().map(|pick| chosen.extend(pick.iter().cloned())).collect();
        // A goal that holds one of its own candidates is safe whatever the others hold. The rest lean on them.
        let mut leaning: BTreeSet<usize> =
            (0..picks.len()).filter(|&at| !self.goals[at].candidates.contains(&picks[at])).collect();
        let mut work = 0;
        for round in 1..=ROUNDS {
            let mut switched = false;
            for at in 0..picks.len() {
                if picks[at].is_empty() {
                    continue;
                }
                work += leaning.len();
                if work > self.budget.max_choices().saturating_mul(CHECKS_PER_CHOICE) {
                    return Ok(false);
                }
                chosen.remove(slots[at].clone());
                let at_risk = leaning.iter().copied().filter(|&other| other != at).chain([at]);
                let needy = self.needy(at_risk, &chosen)?;
                let mut best = loosened(&picks[at], &needy, self.budget)?;
                // The last round only loosens, so that no swap is left without a round to follow it up.
                if round < ROUNDS
                    && !best.is_empty()
                    && let Some(better) = self.better(&best, &needy, &chosen)?
                {
                    best = better;
                    switched = true;
                }
                if best != picks[at] {
                    leaning.insert(at);
                }
                slots[at] = chosen.extend(best.iter().cloned());
                picks[at] = best;
            }
            if !switched || picks.len() == 1 {
                break;
            }
        }
        Ok(true)
    }

    /// Drops the terms that other picks imply. Along a chain each choice overtakes the one before, and dropping those
    /// at once saves a turn each.
    fn drop_overtaken(&self, picks: &mut [Vec<T::Term>]) -> Result<(), Undecided> {
        let kept = T::reduce(&picks.concat(), &[], self.budget)?.unwrap_or_default();
        let mut unclaimed: FxHashSet<&T::Term> = kept.iter().collect();
        let mut slim: Vec<Vec<_>> =
            picks.iter().map(|pick| pick.iter().filter(|term| unclaimed.remove(term)).cloned().collect()).collect();
        // A reduction may also rewrite terms. Those belong to no pick, and without them the rest would not be enough.
        if unclaimed.is_empty() && !kept.is_empty() {
            picks.swap_with_slice(&mut slim);
        }
        Ok(())
    }

    /// Those of the goals at `positions` that `chosen` and what is forced do not secure.
    fn needy(
        &self,
        positions: impl Iterator<Item = usize>,
        chosen: &Context<T>,
    ) -> Result<Vec<Needy<'_, T>>, Undecided> {
        let mut needy = Vec::new();
        for position in positions {
            let goal = self.goals[position];
            let mut others = chosen.around(&goal.context, Reach::ALL);
            self.forced.gather(&goal.context, &|_| false, Reach::FAR, &mut others);
            if !goal.is_secured_by(&others, self.budget)? {
                needy.push(Needy { goal, others });
            }
        }
        Ok(needy)
    }

    /// A candidate that secures all the `needy` goals too, and admits more behaviours than `current`.
    fn better(
        &self,
        current: &[T::Term],
        needy: &[Needy<T>],
        chosen: &Context<T>,
    ) -> Result<Option<Vec<T::Term>>, Undecided> {
        let mut best = None;
        'candidates: for candidate in needy.iter().rev().take(MOST_OFFERING).flat_map(|needy| &needy.goal.candidates) {
            let current = best.as_deref().unwrap_or(current);
            if candidate == current {
                continue;
            }
            for Needy { goal, others } in needy.iter().filter(|needy| !needy.goal.candidates.contains(candidate)) {
                if !goal.is_secured_by(&[&others[..], candidate].concat(), self.budget)? {
                    continue 'candidates;
                }
            }
            let rival = loosened(candidate, needy, self.budget)?;
            let seeds = [current, &rival].concat();
            let region = [self.behaviours.around(&seeds, Reach::FAR), chosen.around(&seeds, Reach::FAR)].concat();
            if !asks_less::<T>(&rival, current, &region, self.budget)? {
                continue;
            }
            // Asking less is not worth the loss of a preferred result, such as one that can be implemented.
            if let Some(prefers) = self.preference {
                let with = |terms: &[T::Term]| [&self.forced.to_vec(), &chosen.to_vec(), terms].concat();
                if !prefers(&with(&rival))? && prefers(&with(current))? {
                    continue;
                }
            }
            best = Some(rival);
        }
        Ok(best)
    }
}

/// A goal that needs the terms in question.
pub(super) struct Needy<'a, T: Theory> {
    pub(super) goal: &'a Goal<T>,
    /// What is asked besides those terms, which does not secure it.
    pub(super) others: Vec<T::Term>,
}

/// Whether, within `region`, `rival` admits all that `current` does, and more.
pub(super) fn asks_less<T: Theory>(
    rival: &[T::Term],
    current: &[T::Term],
    region: &[T::Term],
    budget: &Budget,
) -> Result<bool, Undecided> {
    Ok(T::follows(&[region, current].concat(), rival, budget)?
        && !T::follows(&[region, rival].concat(), current, budget)?)
}

/// `terms`, which secure the `needy` goals, with each bound moved out as far as those allow.
pub(super) fn loosened<T: Theory>(
    terms: &[T::Term],
    needy: &[Needy<T>],
    budget: &Budget,
) -> Result<Vec<T::Term>, Undecided> {
    let mut loose = Vec::new();
    for (at, term) in terms.iter().enumerate() {
        let mut bounds = Vec::new();
        for Needy { goal, others } in needy {
            // Earlier terms count as they were loosened, or two could each give way on the strength of the other.
            let context = [&goal.context, &others[..], &loose, &terms[at + 1..]].concat();
            bounds.extend(T::loosen(term, &goal.term, &context, budget)?);
        }
        // Each goal gave its own bound, and only the tightest matter.
        if bounds.len() > 1 {
            bounds = T::reduce(&bounds, &[], budget)?.unwrap_or(bounds);
        }
        loose.extend(bounds);
    }
    Ok(loose)
}
