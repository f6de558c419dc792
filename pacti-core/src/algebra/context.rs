//! A growing list of terms from which a step of a fold takes only those that it needs.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::theory::Hidden;
use crate::{Budget, Term, Theory, Undecided, Var};

/// How much of the surroundings of a goal to take, counted in mentions of variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Reach(usize);

impl Reach {
    /// A few short terms, at a cost that does not depend on the size of the system.
    pub(super) const NEAR: Self = Self(48);
    /// Enough for all of a system of some hundred parts.
    pub(super) const FAR: Self = Self(50_000);
    /// Everything that is connected.
    pub(super) const ALL: Self = Self(usize::MAX);
}

/// A conjunction of terms. A small one is always taken whole; a large one is indexed by variable.
pub(super) struct Context<T: Theory> {
    /// A term that is removed leaves its slot empty, so that the others keep their numbers.
    slots: Vec<Option<T::Term>>,
    /// The slots that mention each variable, some of which may have been emptied since.
    index: Option<FxHashMap<Var, Vec<u32>>>,
    len: usize,
}

impl<T: Theory> Context<T> {
    pub(super) fn new(indexed: bool) -> Self {
        Self { slots: Vec::new(), index: indexed.then(FxHashMap::default), len: 0 }
    }

    pub(super) fn of(terms: impl IntoIterator<Item = T::Term>, indexed: bool) -> Self {
        let mut context = Self::new(indexed);
        context.extend(terms);
        context
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T::Term> {
        self.slots.iter().flatten()
    }

    pub(super) fn to_vec(&self) -> Vec<T::Term> {
        let mut terms = Vec::with_capacity(self.len);
        terms.extend(self.iter().cloned());
        terms
    }

    /// Adds `terms`, and returns the slots that they took.
    pub(super) fn extend(&mut self, terms: impl IntoIterator<Item = T::Term>) -> std::ops::Range<u32> {
        let start = self.slots.len() as u32;
        let terms = terms.into_iter();
        self.slots.reserve(terms.size_hint().0);
        for term in terms {
            if let Some(index) = &mut self.index {
                for var in term.vars() {
                    index.entry(var.clone()).or_default().push(self.slots.len() as u32);
                }
            }
            self.slots.push(Some(term));
            self.len += 1;
        }
        start..self.slots.len() as u32
    }

    /// Empties these slots.
    pub(super) fn remove(&mut self, slots: impl IntoIterator<Item = u32>) {
        for slot in slots {
            let Some(term) = self.slots[slot as usize].take() else { continue };
            self.len -= 1;
            let Some(index) = &mut self.index else { continue };
            for var in term.vars() {
                let Some(mentions) = index.get_mut(var) else { continue };
                // Searches start from the newest mention. Sweeping the whole list only at doubling
                // lengths keeps the cost of a removal constant on average.
                while mentions.last().is_some_and(|&last| self.slots[last as usize].is_none()) {
                    mentions.pop();
                }
                if mentions.len() <= 16 || mentions.len() > 2 * self.len {
                    mentions.retain(|&mention| self.slots[mention as usize].is_some());
                }
                if mentions.is_empty() {
                    index.remove(var);
                }
            }
        }
    }

    /// The slots and terms that mention `var`, newest first.
    fn mentions<'a>(&'a self, var: &Var) -> impl DoubleEndedIterator<Item = (u32, &'a T::Term)> + use<'a, T> {
        let slots = self.index.as_ref().and_then(|index| index.get(var)).into_iter().flatten().rev();
        slots.filter_map(|&slot| Some((slot, self.slots[slot as usize].as_ref()?)))
    }

    /// The slots and terms, oldest first, that mention one of `vars`, in an indexed context.
    pub(super) fn mentioning(&self, vars: &[Var]) -> (Vec<u32>, Vec<T::Term>) {
        let mut found: Vec<_> = vars.iter().flat_map(|var| self.mentions(var)).collect();
        found.sort_unstable_by_key(|&(slot, _)| slot);
        found.dedup_by_key(|&mut (slot, _)| slot);
        found.into_iter().map(|(slot, term)| (slot, term.clone())).unzip()
    }

    /// Appends every term that is connected to `seeds` through variables that `through` accepts, and
    /// then the nearest of those that are connected in any other way, as far as `reach` goes.
    pub(super) fn gather(&self, seeds: &[T::Term], through: Hidden, reach: Reach, out: &mut Vec<T::Term>) {
        if self.index.is_none() {
            out.reserve(self.len);
            return out.extend(self.iter().cloned());
        }
        let mut seen_vars = FxHashSet::default();
        let mut taken = FxHashSet::default();
        // Variables whose terms are all taken.
        let mut close = Vec::new();
        // Variables whose terms are taken while the reach lasts, nearest first.
        let mut distant = VecDeque::new();
        let mut fresh: Vec<&T::Term> = seeds.iter().collect();
        let mut reach_left = reach.0;
        loop {
            for var in fresh.drain(..).flat_map(Term::vars).filter(|&var| seen_vars.insert(var)) {
                if through(var) { close.push(var) } else { distant.push_back(var) }
            }
            if let Some(var) = close.pop() {
                fresh.extend(self.mentions(var).filter(|&(slot, _)| taken.insert(slot)).map(|(_, term)| term));
            } else if let Some(var) = distant.pop_front().filter(|_| reach_left > 0) {
                for (slot, term) in self.mentions(var) {
                    let size = term.vars().take(reach_left.saturating_add(1)).count();
                    let fits = size <= reach_left && taken.insert(slot);
                    // A term that is passed over costs something too, or a variable that every part reads would be slow.
                    reach_left -= if fits { size } else { 1 };
                    fresh.extend(fits.then_some(term));
                    if reach_left == 0 {
                        break;
                    }
                }
                // Only what was connected through accepted variables alone is taken without limit.
                for var in fresh.drain(..).flat_map(Term::vars).filter(|&var| seen_vars.insert(var)) {
                    distant.push_back(var);
                }
            } else {
                break;
            }
        }
        let mut slots: Vec<u32> = taken.into_iter().collect();
        // The order of the terms must not depend on that of a hash set.
        slots.sort_unstable();
        out.extend(slots.into_iter().filter_map(|slot| self.slots[slot as usize].clone()));
    }

    /// The terms around `seeds`, as far as `reach` goes.
    pub(super) fn around(&self, seeds: &[T::Term], reach: Reach) -> Vec<T::Term> {
        let mut terms = Vec::new();
        self.gather(seeds, &|_| false, reach, &mut terms);
        terms
    }

    /// For each variable of `seeds`, the bounds on it that came first, and the few newest terms that mention it,
    /// however long. Along a chain those are the sums that the last steps added, which overtake the earlier ones.
    pub(super) fn bounds_and_latest(&self, seeds: &[T::Term]) -> Vec<T::Term> {
        const FEW: usize = 8;
        let vars: FxHashSet<&Var> = seeds.iter().flat_map(Term::vars).collect();
        let mut found = Vec::new();
        for var in vars {
            found.extend(self.mentions(var).take(FEW));
            found.extend(self.mentions(var).rev().take(FEW).filter(|(_, term)| term.vars().nth(1).is_none()));
        }
        found.sort_unstable_by_key(|&(slot, _)| slot);
        found.dedup_by_key(|&mut (slot, _)| slot);
        found.into_iter().map(|(_, term)| term.clone()).collect()
    }

    /// Drops the terms that follow from the others. False if the terms have no behaviour.
    pub(super) fn reduce(&mut self, budget: &Budget) -> Result<bool, Undecided> {
        let Some(terms) = T::reduce(&self.to_vec(), &[], budget)? else { return Ok(false) };
        *self = Self::of(terms, self.index.is_some());
        Ok(true)
    }
}
