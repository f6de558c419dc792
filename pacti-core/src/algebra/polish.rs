//! Making each choice once more, with all the others known, so that none asks more than it must.

use std::collections::BTreeSet;

use super::choose::Preference;
use super::context::{Context, Reach};
use super::fold::Goal;
use crate::{Budget, Theory, Undecided};

/// Taking another candidate can make a bound movable that was settled before, so there are rounds.
const ROUNDS: usize = 4;

pub(super) struct Polisher<'a, T: Theory> {
    pub(super) goals: &'a [&'a Goal<T>],
    /// What is asked whatever is chosen.
    pub(super) forced: &'a Context<T>,
    /// The system's behaviours under `forced`.
    pub(super) live: &'a Context<T>,
    pub(super) preference: Option<Preference<'a, T>>,
    pub(super) budget: &'a Budget,
}

impl<T: Theory> Polisher<'_, T> {
    /// Improves `picks`, one for each goal. False if the work limit came first.
    pub(super) fn polish(&self, picks: &mut Vec<Vec<T::Term>>) -> Result<bool, Undecided> {
        let indexed = self.goals.len() > 16;
        if indexed {
            // Along a chain each choice overtakes the one before. Dropping those at once saves a step each.
            let kept = T::reduce(&picks.concat(), &[], self.budget)?.unwrap_or_default();
            let mut unclaimed: rustc_hash::FxHashSet<&T::Term> = kept.iter().collect();
            let slim: Vec<Vec<_>> =
                picks.iter().map(|pick| pick.iter().filter(|term| unclaimed.remove(term)).cloned().collect()).collect();
            if unclaimed.is_empty() && !kept.is_empty() {
                *picks = slim;
            }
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
                if work > self.budget.max_choices().saturating_mul(50) {
                    return Ok(false);
                }
                chosen.remove(slots[at].clone());
                let mut needy = Vec::new();
                for &other in leaning.iter().filter(|&&other| other != at).chain([&at]) {
                    let goal = self.goals[other];
                    let others = self.others(&chosen, &goal.context);
                    if !goal.is_secured_by(&others, self.budget)? {
                        needy.push((goal, others));
                    }
                }
                let mut best = loosened(&picks[at], &needy, self.budget)?;
                let may_switch = round < ROUNDS && !best.is_empty();
                if let Some(better) = may_switch.then(|| self.better(&best, &needy, &chosen)).transpose()?.flatten() {
                    (best, switched) = (better, true);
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

    fn others(&self, chosen: &Context<T>, seeds: &[T::Term]) -> Vec<T::Term> {
        let mut others = chosen.around(seeds, Reach::ALL);
        self.forced.gather(seeds, &|_| false, Reach::FAR, &mut others);
        others
    }

    /// A candidate that secures all the `needy` goals too, and admits more behaviours than `current`.
    fn better(
        &self,
        current: &[T::Term],
        needy: &[Needy<T>],
        chosen: &Context<T>,
    ) -> Result<Option<Vec<T::Term>>, Undecided> {
        let mut best = None;
        'candidates: for candidate in needy.iter().rev().take(4).flat_map(|(goal, _)| &goal.candidates) {
            let current = best.as_deref().unwrap_or(current);
            if candidate == current {
                continue;
            }
            for (goal, others) in needy.iter().filter(|(goal, _)| !goal.candidates.contains(candidate)) {
                if !goal.is_secured_by(&[&others[..], candidate].concat(), self.budget)? {
                    continue 'candidates;
                }
            }
            let rival = loosened(candidate, needy, self.budget)?;
            let seeds = [current, &rival].concat();
            let region = [self.live.around(&seeds, Reach::FAR), chosen.around(&seeds, Reach::FAR)].concat();
            if !asks_less::<T>(&rival, current, &region, self.budget)? {
                continue;
            }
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

/// A goal, and what is asked besides the terms in question, which does not secure it.
pub(super) type Needy<'a, T> = (&'a Goal<T>, Vec<<T as Theory>::Term>);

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
    let mut done = Vec::new();
    for (at, term) in terms.iter().enumerate() {
        let mut bounds = Vec::new();
        for (goal, others) in needy {
            let context = [&goal.context, &others[..], &done, &terms[at + 1..]].concat();
            bounds.extend(T::loosen(term, &goal.term, &context, budget)?);
        }
        if bounds.len() > 1 {
            bounds = T::reduce(&bounds, &[], budget)?.unwrap_or(bounds);
        }
        done.extend(bounds);
    }
    Ok(done)
}
