//! The search for a point in a conjunction of unions.
//!
//! The simplex finds a point that meets the plain constraints. If a union is broken there, one of its
//! pieces is imposed as well, and so on until none is broken. Unions that the point happens to meet
//! cost nothing. At a dead end the simplex names the choices to blame, and the search goes back to
//! the latest of those, so it never retries choices that had no part in the failure.

use std::collections::BTreeSet;

use pacti_core::{Budget, Undecided, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::disjunction::{Disjunction, Piece};
use crate::Linear;
use crate::kernel::{Bound, Column, Entries, Row, Trail};

/// A piece, as bounds that all hold.
type Bounds = SmallVec<[Bound; 1]>;

/// Terms, of which some are in force, and the point where the last search among them ended.
pub(super) struct Region<'a> {
    trail: Trail,
    columns: FxHashMap<Var, Column>,
    /// The pieces of each term, and whether it is in force.
    terms: Vec<(Vec<Bounds>, bool)>,
    /// How many pieces all searches so far have looked at, counted once for each choice.
    work: usize,
    budget: &'a Budget,
}

/// A union of which the search has taken a piece. Its bounds are imposed for the reason of its
/// depth, which counts from one; zero is the reason for what is not a choice.
struct Choice {
    term: usize,
    /// The pieces not yet given up, with the one that is taken last.
    left: SmallVec<[usize; 4]>,
    /// Where the trail was before that piece.
    mark: usize,
    /// The depths of the choices that helped to rule out the others.
    culprits: BTreeSet<usize>,
}

impl<'a> Region<'a> {
    /// The region of `terms`, which are numbered from zero.
    pub(super) fn new<'t>(terms: impl IntoIterator<Item = &'t Disjunction>, budget: &'a Budget) -> Self {
        let mut region =
            Self { trail: Trail::new(), columns: FxHashMap::default(), terms: Vec::new(), work: 0, budget };
        terms.into_iter().for_each(|term| region.add(term));
        region
    }

    pub(super) fn add(&mut self, term: &Disjunction) {
        let pieces = term.pieces().map(|piece| self.bounds(piece)).collect();
        self.terms.push((pieces, true));
    }

    /// Puts a term in force, or out of it.
    pub(super) fn set_active(&mut self, term: usize, active: bool) {
        self.terms[term].1 = active;
    }

    fn bounds(&mut self, piece: &[Linear]) -> Bounds {
        let mut bounds = Bounds::new();
        for atom in piece {
            let mut entries = Entries::with_capacity(atom.whole().len());
            for (var, value) in atom.whole() {
                let next = self.columns.len() as Column;
                entries.push((*self.columns.entry(var.clone()).or_insert(next), value.clone()));
            }
            entries.sort_unstable_by_key(|&(column, _)| column);
            let row = Row { entries, bound: atom.bound().clone(), relation: atom.relation() };
            bounds.extend(row.into_halves().map(|half| self.trail.bound(half)));
        }
        bounds
    }

    /// Whether the region has a point that is in the polyhedron `inside` and in none of those `outside`.
    pub(super) fn has<'p>(
        &mut self,
        inside: &[Linear],
        outside: impl IntoIterator<Item = &'p [Linear]>,
    ) -> Result<bool, Undecided> {
        let (count, inside) = (self.terms.len(), self.bounds(inside));
        self.terms.push((vec![inside], true));
        for piece in outside {
            let ways_out = self.bounds(piece).iter().map(|bound| Bounds::from_buf([bound.negated()])).collect();
            self.terms.push((ways_out, true));
        }
        let found = self.search();
        self.trail.undo(0);
        self.terms.truncate(count);
        found
    }

    /// Whether the point that was last found meets `piece`.
    pub(super) fn meets(&mut self, piece: &[Linear]) -> bool {
        self.bounds(piece).iter().all(|bound| self.trail.meets(bound))
    }

    /// A polyhedron round the point that was last found, made of one piece of each of `terms`.
    pub(super) fn polyhedron(&mut self, terms: &[Disjunction]) -> Piece {
        let met = |term: &'_ Disjunction| {
            term.pieces().filter(|piece| self.meets(piece)).min_by_key(|piece| piece.len()).map(<[Linear]>::to_vec)
        };
        terms.iter().filter_map(met).flatten().collect()
    }

    fn search(&mut self) -> Result<bool, Undecided> {
        for (pieces, _) in self.terms.iter().filter(|(pieces, active)| *active && pieces.len() == 1) {
            if pieces[0].iter().any(|bound| self.trail.impose(bound, 0).is_some()) {
                return Ok(false);
            }
        }
        if self.trail.check(self.budget)?.is_some() {
            return Ok(false);
        }
        let (mut choices, mut dead_ends) = (Vec::new(), 0);
        let size: usize = self.terms.iter().map(|(pieces, _)| pieces.len()).sum();
        while let Some(choice) = self.next_choice() {
            self.work = self.work.saturating_add(size);
            let limit = self.budget.max_choices().saturating_mul(10_000);
            if self.work > limit {
                return Err(Undecided::Limit { unit: "pieces looked at in one step", limit });
            }
            choices.push(choice);
            while let Some(mut blamed) = self.take(&mut choices)? {
                dead_ends += 1;
                let limit = self.budget.max_choices().saturating_mul(10);
                if dead_ends > limit {
                    return Err(Undecided::Limit { unit: "dead ends in a search among unions", limit });
                }
                // The latest choice to blame gives up its piece. If that was a single bound, its
                // opposite now holds, which keeps the search from covering the same ground twice.
                loop {
                    let Some(depth) = blamed.pop_last().filter(|depth| *depth > 0) else { return Ok(false) };
                    choices.truncate(depth);
                    let choice = &mut choices[depth - 1];
                    self.trail.undo(choice.mark);
                    choice.culprits.append(&mut blamed);
                    let failed = choice.left.pop().map(|piece| self.terms[choice.term].0[piece].as_slice());
                    let refuted =
                        if let Some([bound]) = failed { self.trail.impose(&bound.negated(), depth) } else { None };
                    choice.mark = self.trail.mark();
                    if refuted.is_none() && !choice.left.is_empty() {
                        break;
                    }
                    blamed = std::mem::take(&mut choice.culprits);
                    blamed.extend(refuted.filter(|reason| *reason < depth));
                }
            }
        }
        Ok(true)
    }

    /// Of the unions that the point breaks, the one with the fewest pieces that are not plainly
    /// impossible. The piece that the point comes closest to meeting will be tried first, and of
    /// those one on a free variable: setting a mode's output ends a search, where leaving the mode enters the next.
    fn next_choice(&self) -> Option<Choice> {
        let effort = |piece: &Bounds| {
            let broken = piece.iter().filter(|bound| !self.trail.meets(bound));
            broken.map(|bound| 2 + usize::from(!self.trail.is_free(bound))).sum::<usize>()
        };
        let refuted = |piece: &Bounds| piece.iter().filter_map(|bound| self.trail.refutes(bound)).min();
        let mut best: Option<(usize, usize)> = None;
        for (term, (pieces, active)) in self.terms.iter().enumerate().rev() {
            let met = |piece: &Bounds| piece.iter().all(|bound| self.trail.meets(bound));
            if !active || pieces.len() == 1 || pieces.iter().any(met) {
                continue;
            }
            let open = pieces.iter().filter(|piece| refuted(piece).is_none()).count();
            if best.is_none_or(|(fewest, _)| open < fewest) {
                best = Some((open, term));
            }
            if open <= 1 {
                break;
            }
        }
        let (_, term) = best?;
        let pieces = &self.terms[term].0;
        let mut left: SmallVec<_> = (0..pieces.len()).rev().filter(|&at| refuted(&pieces[at]).is_none()).collect();
        left.sort_by_key(|&at| std::cmp::Reverse(effort(&pieces[at])));
        Some(Choice { term, left, mark: self.trail.mark(), culprits: pieces.iter().filter_map(refuted).collect() })
    }

    /// Imposes the piece that the last choice is at. If no point is left, returns the depths to blame.
    fn take(&mut self, choices: &mut [Choice]) -> Result<Option<BTreeSet<usize>>, Undecided> {
        let depth = choices.len();
        let choice = &mut choices[depth - 1];
        let Some(&piece) = choice.left.last() else { return Ok(Some(std::mem::take(&mut choice.culprits))) };
        if let Some(reason) = self.terms[choice.term].0[piece].iter().find_map(|bound| self.trail.impose(bound, depth))
        {
            return Ok(Some([reason, depth].into()));
        }
        Ok(self.trail.check(self.budget)?.map(BTreeSet::from_iter))
    }
}
