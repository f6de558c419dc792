//! What an argument knows so far, and ways to pick from it the terms that may bear on a goal.

use std::collections::VecDeque;

use pacti_core::structure::{Cone, Trace, Traced};
use pacti_core::{Budget, Term, Undecided, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::prover::{Ground, Party};

/// How many of the terms that bound a variable on its own are always among those nearest to a goal.
const BOUNDS: usize = 6;

/// Terms with their grounds, indexed by variable.
pub(crate) struct Known<Term, Ground> {
    pub(crate) terms: Vec<(Ground, Term)>,
    pub(crate) positions: FxHashMap<Term, usize>,
    mentions: FxHashMap<Var, Mentions>,
    /// Terms that contradict each other, once a goal has followed from nothing nearer.
    pub(crate) contradiction: Option<Vec<usize>>,
    /// These two take in the terms only when they are asked, which in a small system is never.
    trace: Trace,
    cone: Cone,
}

/// The positions of the known terms that mention one variable.
#[derive(Default)]
struct Mentions {
    alone: Vec<usize>,
    beside_others: Vec<usize>,
}

impl<T: Term, G> Known<T, G> {
    pub(crate) fn new() -> Self {
        Self {
            terms: Vec::new(),
            positions: FxHashMap::default(),
            mentions: FxHashMap::default(),
            contradiction: None,
            trace: Trace::default(),
            cone: Cone::default(),
        }
    }

    pub(crate) fn add(&mut self, ground: G, term: &T) {
        let position = self.terms.len();
        let is_new = *self.positions.entry(term.clone()).or_insert(position) == position;
        if !is_new {
            return;
        }
        let has_one_var = term.vars().nth(1).is_none();
        for var in term.vars() {
            let mentions = self.mentions.entry(var.clone()).or_default();
            if has_one_var {
                mentions.alone.push(position);
            } else {
                mentions.beside_others.push(position);
            }
        }
        self.terms.push((ground, term.clone()));
    }

    /// The positions, ascending, of the `most` terms nearest to `goal`, or of all that are connected to it.
    pub(crate) fn around(&self, goal: &T, most: usize) -> Vec<usize> {
        let mut queue: VecDeque<&Var> = goal.vars().collect();
        let mut seen: FxHashSet<&Var> = goal.vars().collect();
        let mut taken = FxHashSet::default();
        while let Some(var) = queue.pop_front().filter(|_| taken.len() < most) {
            let Some(Mentions { alone, beside_others }) = self.mentions.get(var) else { continue };
            // Later terms come first, since they include the lemmas that sum up the earlier ones.
            let (older, newest) = alone.split_at(alone.len().saturating_sub(BOUNDS));
            for &position in newest.iter().chain(beside_others.iter().rev()).chain(older.iter().rev()) {
                if taken.len() == most {
                    break;
                }
                if taken.insert(position) {
                    queue.extend(self.terms[position].1.vars().filter(|&var| seen.insert(var)));
                }
            }
        }
        let mut positions: Vec<usize> = taken.into_iter().collect();
        positions.sort_unstable();
        positions
    }

    pub(crate) fn at(&self, positions: &[usize]) -> Vec<T> {
        positions.iter().map(|&at| self.terms[at].1.clone()).collect()
    }
}

impl<T: Term> Known<T, Ground> {
    /// The terms whose ranges prove `goal`, if ranges do.
    pub(super) fn traced(&mut self, goal: &T, budget: &Budget) -> Result<Option<Traced>, Undecided> {
        for (_, term) in &self.terms[self.trace.terms()..] {
            budget.check()?;
            self.trace.add(term);
        }
        Ok(self.trace.support(goal))
    }

    /// The positions, ascending, of the terms upstream of `goal` that push its wires the right way. `outputs` are the
    /// wires that each party drives.
    pub(super) fn upstream(&mut self, goal: &T, outputs: &FxHashSet<(Party, &Var)>) -> Vec<usize> {
        for (ground, term) in &self.terms[self.cone.terms()..] {
            self.cone.add(term, |var| matches!(ground, Ground::Term(own) if outputs.contains(&(own.party, var))));
        }
        self.cone.of(goal)
    }
}
