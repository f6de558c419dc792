//! Handing ranges on from fact to fact, until little more is to be had.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fact::Fact;
use super::ranges::{Contradiction, Mark, Ranges};
use crate::Var;

/// How often one propagation may visit a fact. Round a loop, ranges can go on shrinking for ever.
const MOST_VISITS: u8 = 8;

/// Facts, indexed by their variables.
pub(super) struct Network<'f> {
    facts: &'f [Rc<Fact>],
    mentions: FxHashMap<&'f Var, Vec<usize>>,
    /// The variables in order of first mention, which in a netlist follows the flow.
    pub(super) vars: Vec<&'f Var>,
    /// The narrow facts that are due a visit, and the wide ones, which wait until no narrow one is.
    due: VecDeque<usize>,
    due_wide: VecDeque<usize>,
    is_due: Vec<bool>,
    /// How often the present propagation has visited each fact, and the facts that it has visited.
    visits: Vec<u8>,
    visited: Vec<usize>,
    /// How many mentions of variables all visits so far have looked at.
    pub(super) work: usize,
}

/// How far a propagation goes.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) most_visits: usize,
    pub(super) visits_wide_facts: bool,
}

impl Extent {
    pub(super) const FULL: Self = Self { most_visits: usize::MAX, visits_wide_facts: true };

    /// Little further than the `readers` of a variable that has been fixed. In a chain each choice narrows all that is
    /// downstream, where the choices to come will get anyway.
    pub(super) fn near(readers: usize, visits_wide_facts: bool) -> Self {
        Self { most_visits: 3 * readers + 16, visits_wide_facts }
    }
}

impl<'f> Network<'f> {
    pub(super) fn new(facts: &'f [Rc<Fact>]) -> Self {
        let mut mentions: FxHashMap<&Var, Vec<usize>> = FxHashMap::default();
        let mut vars = Vec::new();
        for (position, fact) in facts.iter().enumerate() {
            for var in &fact.vars {
                let positions = mentions.entry(var).or_default();
                if positions.is_empty() {
                    vars.push(var);
                }
                positions.push(position);
            }
        }
        Self {
            facts,
            mentions,
            vars,
            due: VecDeque::new(),
            due_wide: VecDeque::new(),
            is_due: vec![false; facts.len()],
            visits: vec![0; facts.len()],
            visited: Vec::new(),
            work: 0,
        }
    }

    /// The positions of the facts that mention `var`.
    pub(super) fn mentions(&self, var: &Var) -> &[usize] {
        self.mentions.get(var).map_or(&[], Vec::as_slice)
    }

    /// Narrows `ranges` by the facts at `positions`, and then by each fact whose variables that narrows.
    pub(super) fn propagate(
        &mut self,
        positions: impl IntoIterator<Item = usize>,
        ranges: &mut Ranges,
        extent: Extent,
    ) -> Result<(), Contradiction> {
        positions.into_iter().for_each(|position| self.make_due(position, extent));
        let outcome = self.visit_due(ranges, extent);
        for position in self.due.drain(..).chain(self.due_wide.drain(..)) {
            self.is_due[position] = false;
        }
        for position in self.visited.drain(..) {
            self.visits[position] = 0;
        }
        outcome
    }

    fn visit_due(&mut self, ranges: &mut Ranges, extent: Extent) -> Result<(), Contradiction> {
        while self.visited.len() < extent.most_visits
            && let Some(position) = self.due.pop_front().or_else(|| self.due_wide.pop_front())
        {
            let fact = &self.facts[position];
            self.visits[position] += 1;
            self.visited.push(position);
            self.work += fact.vars.len();
            let before = ranges.mark();
            let outcome = ranges.assume(&fact.formula);
            // A second visit straight after the first teaches a linear fact nothing, but may teach another.
            let is_linear = fact.row().is_some();
            self.is_due[position] = is_linear;
            self.make_readers_due(ranges, before, extent);
            if is_linear {
                self.is_due[position] = false;
            }
            outcome?;
        }
        Ok(())
    }

    fn make_readers_due(&mut self, ranges: &Ranges, since: Mark, extent: Extent) {
        for var in ranges.narrowed_since(since) {
            let count = self.mentions(var).len();
            self.work += count / 16;
            for at in 0..count {
                self.make_due(self.mentions(var)[at], extent);
            }
        }
    }

    fn make_due(&mut self, position: usize, extent: Extent) {
        if self.is_due[position] || self.visits[position] >= MOST_VISITS {
            return;
        }
        match self.facts[position].is_wide() {
            false => self.due.push_back(position),
            true if extent.visits_wide_facts => self.due_wide.push_back(position),
            true => return,
        }
        self.is_due[position] = true;
    }
}
