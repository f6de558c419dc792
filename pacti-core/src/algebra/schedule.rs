//! Which parts of a fold are admitted, and which are in line. It looks at wires, and never at what a term means.
//!
//! A part is *ready* once every part that drives a wire in its assumptions is admitted. It is then *untried* until it
//! has had a glance, and after that *waiting* for a closer look. A *step* is a count of admitted parts.

use std::collections::BTreeSet;

use super::wiring::Wiring;
use crate::{Contract, Term, Theory};

/// The step at which a part became ready, if it has not.
const NEVER: u32 = u32::MAX;

pub(super) struct Schedule {
    /// The positions of the admitted parts, in order of admission.
    admitted: Vec<usize>,
    is_admitted: Vec<bool>,
    /// For each part, how many of the parts that drive what it assumes are still to come.
    missing_drivers: Vec<u32>,
    /// For each part, those that assume something of its outputs.
    dependents: Vec<Vec<u32>>,
    /// For each part, the step at which it became ready.
    ready_at: Vec<u32>,
    untried: BTreeSet<usize>,
    waiting: BTreeSet<usize>,
}

impl Schedule {
    pub(super) fn new<T: Theory>(parts: &[Contract<T>], wiring: &Wiring) -> Self {
        let mut missing_drivers = vec![0; parts.len()];
        let mut dependents = vec![Vec::new(); parts.len()];
        for (position, part) in (0u32..).zip(parts) {
            for driver in part.assumptions().iter().flat_map(Term::vars).filter_map(|var| wiring.driver(var)) {
                // Parts come in order, so a driver that was counted for this one has it last.
                if dependents[driver].last() != Some(&position) {
                    dependents[driver].push(position);
                    missing_drivers[position as usize] += 1;
                }
            }
        }
        Self {
            admitted: Vec::with_capacity(parts.len()),
            is_admitted: vec![false; parts.len()],
            ready_at: missing_drivers.iter().map(|&count| if count == 0 { 0 } else { NEVER }).collect(),
            untried: (0..parts.len()).filter(|&position| missing_drivers[position] == 0).collect(),
            waiting: BTreeSet::new(),
            missing_drivers,
            dependents,
        }
    }

    /// The positions of the admitted parts, in order of admission.
    pub(super) fn admitted(&self) -> &[usize] {
        &self.admitted
    }

    pub(super) fn step(&self) -> usize {
        self.admitted.len()
    }

    pub(super) fn is_finished(&self) -> bool {
        self.admitted.len() == self.is_admitted.len()
    }

    pub(super) fn is_admitted(&self, position: usize) -> bool {
        self.is_admitted[position]
    }

    pub(super) fn is_ready(&self, position: usize) -> bool {
        self.missing_drivers[position] == 0
    }

    pub(super) fn was_ready_by(&self, position: usize, step: usize) -> bool {
        self.ready_at[position] as usize <= step
    }

    /// The parts that are not admitted.
    pub(super) fn left_out(&self) -> impl Iterator<Item = usize> {
        (0..self.is_admitted.len()).filter(|&position| !self.is_admitted[position])
    }

    /// The parts that are ready, but not admitted.
    pub(super) fn ready(&self) -> impl Iterator<Item = usize> {
        self.left_out().filter(|&position| self.is_ready(position))
    }

    pub(super) fn take_untried(&mut self) -> Option<usize> {
        self.untried.pop_first()
    }

    /// The parts in line for a closer look.
    pub(super) fn waiting(&mut self) -> &mut BTreeSet<usize> {
        &mut self.waiting
    }

    /// Puts back in line the parts that a closer look did not admit.
    pub(super) fn requeue(&mut self) {
        self.waiting = self.ready().filter(|position| !self.untried.contains(position)).collect();
    }

    pub(super) fn admit(&mut self, position: usize) {
        self.is_admitted[position] = true;
        self.admitted.push(position);
        self.untried.remove(&position);
        self.waiting.remove(&position);
        for &dependent in &self.dependents[position] {
            let dependent = dependent as usize;
            self.missing_drivers[dependent] -= 1;
            if self.missing_drivers[dependent] == 0 && !self.is_admitted[dependent] {
                self.untried.insert(dependent);
                self.ready_at[dependent] = self.admitted.len() as u32;
            }
        }
    }
}
