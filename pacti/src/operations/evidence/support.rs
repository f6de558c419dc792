//! Finding the few known terms that one goal follows from.
//!
//! The search starts near the goal and widens, so that it costs what it touches. The theory then picks a minimal set,
//! which with cases takes a question for each premise, and with a long sum fills a tableau. So in a netlist the
//! structure proposes the premises, one question confirms them, and only a counted amount of work goes to pruning.

use std::slice;

use pacti_core::structure::{Pruned, meet_in_a_hub, prune};
use pacti_core::{Budget, Rational, Role, Undecided, Var};
use pacti_poly::{Linear, Poly};
use rustc_hash::FxHashSet;

use super::Roster;
use super::certificate::linear;
use super::explain::unless_limited;
use super::known::Known;
use super::prover::{Ground, Party};
use crate::backend::Backend;
use crate::model::Theory;

/// How many known terms the first search for a goal's premises takes.
const NEAR: usize = 32;
/// The same in a netlist with cases, where most goals are ratings that follow from the part next door.
const NEXT_DOOR: usize = 4;
/// Up to this many terms among the operands, the theory picks every support.
const FEW_TERMS: usize = 64;
/// For each row that the budget allows, how many terms all the searches together may take.
const TERMS_PER_ROW: usize = 1000;
/// With cases a term costs far more, so there each term of the operands may be taken once for this many such rows.
const ROWS_PER_PASS: usize = 100;
/// How many terms pruning may look at to begin with, and how many more with each goal.
const FIRST_PRUNING: usize = 8_000;
const PRUNING_PER_GOAL: usize = 256;
/// No more proposed premises than this are pruned.
const MOST_PRUNED: usize = 48;
/// How often pruning may look at each term of a list that was not picked for the goal, and so is mostly of no use.
const BLIND_PASSES: usize = 16;
/// A trace this long is kept whole for its lemma. Otherwise each next goal of a chain would trace it again.
const LONG_TRACE: usize = 16;

/// Known terms that entail a goal.
pub(super) struct Support {
    /// Their positions, ascending.
    pub(super) positions: Vec<usize>,
    /// Whether it is known that none of them can be spared.
    pub(super) is_minimal: bool,
    /// Some room that they leave the goal, if that was found on the way.
    pub(super) margin: Option<Rational>,
}

impl Support {
    pub(super) fn minimal(positions: Vec<usize>) -> Self {
        Self { positions, is_minimal: true, margin: None }
    }

    fn unpruned(positions: Vec<usize>) -> Self {
        Self { positions, is_minimal: false, margin: None }
    }
}

/// The searches of one argument, and the work that is left for them.
pub(super) struct Searcher<'a, T: Backend> {
    roster: &'a Roster<'a, T>,
    budget: &'a Budget,
    /// Whether the operands are many and may have cases, so that the theory is never left to pick.
    is_netlist_with_cases: bool,
    /// The wires that each part drives, once they have been needed.
    outputs: Option<FxHashSet<(Party, &'a Var)>>,
    /// How many terms all the searches have taken so far, and how many they may.
    searched: usize,
    most_searched: usize,
    pruning_left: usize,
}

type Found = Result<Option<Support>, Undecided>;

impl<'a, T: Backend> Searcher<'a, T> {
    pub(super) fn new(roster: &'a Roster<'a, T>, budget: &'a Budget) -> Self {
        let size = |party| roster.terms(party, Role::Assumption).len() + roster.terms(party, Role::Guarantee).len();
        let terms: usize = roster.parts().chain([Party::Specification]).map(size).sum();
        let is_netlist_with_cases = T::THEORY != Theory::Poly && terms > FEW_TERMS;
        let rows = budget.max_rows().max(1);
        let most_searched = match is_netlist_with_cases {
            true => {
                let results = size(Party::Result);
                rows.div_ceil(ROWS_PER_PASS).saturating_mul(terms + results + TERMS_PER_ROW)
            }
            false => rows.saturating_mul(TERMS_PER_ROW),
        };
        let pruning_left = FIRST_PRUNING;
        Self { roster, budget, is_netlist_with_cases, outputs: None, searched: 0, most_searched, pruning_left }
    }

    /// Terms of `known` that entail `goal`; none if all of them do not.
    pub(super) fn support(
        &mut self,
        known: &mut Known<T::Term, Ground>,
        goal: &T::Term,
        may_leave_lemma: bool,
    ) -> Found {
        self.pruning_left += PRUNING_PER_GOAL;
        if self.is_netlist_with_cases {
            if let Some(support) = self.confirmed(known, known.around(goal, NEXT_DOOR), goal)? {
                return Ok(Some(support));
            }
            if let Some(support) = self.by_ranges(known, goal, may_leave_lemma)? {
                return Ok(Some(support));
            }
        }
        let mut has_tried_structure = false;
        let mut most = NEAR;
        loop {
            let near = known.around(goal, most);
            let is_costly = match self.is_netlist_with_cases {
                true => most > NEAR,
                false => meet_in_a_hub(near.iter().map(|&at| &known.terms[at].1)),
            };
            if is_costly && !has_tried_structure {
                has_tried_structure = true;
                if let Some(support) = self.by_structure(known, goal)? {
                    return Ok(Some(support));
                }
            }
            if let Some(support) = self.among(known, &near, goal)? {
                return Ok(Some(support));
            }
            if let Some(contradiction) = known.contradiction.clone() {
                return self.among(known, &contradiction, goal);
            }
            if near.len() < most {
                // No term that is connected to the goal is left, so only a contradiction elsewhere can give it.
                let all: Vec<usize> = (0..known.terms.len()).collect();
                let support = self.among(known, &all, goal)?;
                known.contradiction = support.as_ref().map(|support| support.positions.clone());
                return Ok(support);
            }
            most *= 4;
        }
    }

    fn by_structure(&mut self, known: &mut Known<T::Term, Ground>, goal: &T::Term) -> Found {
        // With cases, the ranges have been tried already.
        if !self.is_netlist_with_cases
            && let Some(support) = self.by_ranges(known, goal, false)?
        {
            return Ok(Some(support));
        }
        let parts = self.roster.question.parts.iter().enumerate();
        let driven = parts.flat_map(|(at, part)| part.outputs().iter().map(move |wire| (Party::Part(at), wire)));
        let upstream = known.upstream(goal, self.outputs.get_or_insert_with(|| driven.collect()));
        self.confirmed(known, upstream, goal)
    }

    fn by_ranges(&mut self, known: &mut Known<T::Term, Ground>, goal: &T::Term, may_leave_lemma: bool) -> Found {
        let Some(traced) = known.traced(goal, self.budget)? else { return Ok(None) };
        let Some(support) = self.confirmed(known, traced.terms.clone(), goal)? else { return Ok(None) };
        if support.positions.len() == traced.terms.len() {
            return Ok(Some(Support { margin: traced.margin, ..support }));
        }
        let is_kept_whole = may_leave_lemma && traced.terms.len() >= LONG_TRACE;
        Ok(Some(if is_kept_whole {
            Support { margin: traced.margin, ..Support::unpruned(traced.terms) }
        } else {
            support
        }))
    }

    /// The terms at `proposed`, less those that are soon found to be of no use, if they entail `goal`.
    fn confirmed(&mut self, known: &Known<T::Term, Ground>, proposed: Vec<usize>, goal: &T::Term) -> Found {
        let premises = self.take(known, &proposed)?;
        if let Some(needed) = self.summands(&premises, goal)? {
            return Ok(Some(Support::minimal(picked(&proposed, needed))));
        }
        if unless_limited(T::follows(&premises, slice::from_ref(goal), self.budget))? != Some(true) {
            return Ok(None);
        }
        if !self.is_netlist_with_cases {
            // A certificate needs a minimal set.
            return self.among(known, &proposed, goal);
        }
        // Most of what was proposed is needed, and to show that takes two questions for each premise.
        if premises.len() > MOST_PRUNED {
            return Ok(Some(Support::unpruned(proposed)));
        }
        self.pruned(&proposed, &premises, goal).map(Some)
    }

    /// The indices of linear `premises` that add up to `goal`, if solving for their multipliers finds such.
    ///
    /// Those are linearly independent unless they contradict each other. So no other multipliers would do, and the
    /// set is minimal.
    fn summands(&self, premises: &[T::Term], goal: &T::Term) -> Result<Option<Vec<usize>>, Undecided> {
        let row = |term: &T::Term| linear(term).or_else(|| T::as_linear(term).cloned());
        let Some(goal) = row(goal) else { return Ok(None) };
        let Some(rows) = premises.iter().map(row).collect::<Option<Vec<Linear>>>() else { return Ok(None) };
        let Some(multipliers) = unless_limited(Poly::multipliers(&rows, &goal, self.budget))?.flatten() else {
            return Ok(None);
        };
        let used: Vec<usize> = (0..rows.len()).filter(|&at| !multipliers[at].is_zero()).collect();
        let summands: Vec<T::Term> = used.iter().map(|&at| premises[at].clone()).collect();
        Ok(T::satisfiable(&summands, self.budget)?.then_some(used))
    }

    /// Those of the terms at `positions` that `goal` needs, if they entail it.
    fn among(&mut self, known: &Known<T::Term, Ground>, positions: &[usize], goal: &T::Term) -> Found {
        let premises = self.take(known, positions)?;
        if !self.is_netlist_with_cases {
            let needed = T::support(&premises, goal, self.budget)?;
            return Ok(needed.map(|needed| Support::minimal(picked(positions, needed))));
        }
        if !T::follows(&premises, slice::from_ref(goal), self.budget)? {
            return Ok(None);
        }
        self.pruning_left += BLIND_PASSES * premises.len();
        self.pruned(positions, &premises, goal).map(Some)
    }

    /// `premises`, which are at `positions` and entail `goal`, pruned as far as the work that is left allows.
    fn pruned(&mut self, positions: &[usize], premises: &[T::Term], goal: &T::Term) -> Result<Support, Undecided> {
        let Pruned { kept, is_minimal } = prune::<T>(premises, goal, &mut self.pruning_left, self.budget)?;
        Ok(Support { positions: picked(positions, kept), is_minimal, margin: None })
    }

    /// The terms at `positions`, which are counted.
    fn take(&mut self, known: &Known<T::Term, Ground>, positions: &[usize]) -> Result<Vec<T::Term>, Undecided> {
        self.searched += positions.len();
        if self.searched > self.most_searched {
            return Err(Undecided::Limit { unit: "terms searched for a proof", limit: self.most_searched });
        }
        Ok(known.at(positions))
    }
}

fn picked(positions: &[usize], indices: Vec<usize>) -> Vec<usize> {
    indices.into_iter().map(|at| positions[at]).collect()
}
