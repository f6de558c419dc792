//! The search for a point in a conjunction of unions.
//!
//! The simplex finds a point that meets the plain constraints. If a union is broken there, one of its
//! pieces is imposed as well, and so on until none is broken. Unions that the point happens to meet
//! cost nothing. At a dead end the simplex names the bounds to blame, and the search goes back to the choice that
//! imposed the latest of those, so it never retries choices that had no part in the failure.
//!
//! A long search also learns. Bounds that lead to a dead end together cannot all hold, which is one more union: that
//! of their negations. It keeps the search out of the same dead end, whatever other choices lead there. If there are
//! Booleans or modes, a long search is handed over to [one that is made for them](super::clauses).

use std::collections::BTreeSet;

use pacti_core::{Budget, Undecided, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::clauses::Clauses;
use super::disjunction::{Disjunction, Piece};
use crate::Linear;
use crate::kernel::{Bound, Column, Entries, Row, Trail};

/// A search that has met no more dead ends than this learns nothing, since most are over by then.
const FEW_DEAD_ENDS: usize = 16;
/// A lesson about more bounds than this seldom applies again.
const LONGEST_LESSON: usize = 10;
/// How many lessons are kept. Each is looked at before every choice.
const MOST_LESSONS: usize = 1000;

/// Why a bound is imposed: zero if a term demands it outright, and else its place among those chosen, from one.
type Reason = usize;

/// A piece, as bounds that all hold.
pub(super) type Bounds = SmallVec<[Bound; 1]>;

/// Fails if one search may not meet `count` dead ends.
pub(super) fn allow_dead_ends(count: usize, budget: &Budget) -> Result<(), Undecided> {
    let limit = budget.max_choices().saturating_mul(10);
    if count > limit { Err(Undecided::Limit { unit: "dead ends in a search among unions", limit }) } else { Ok(()) }
}

/// A term as the search holds it. While it is active, one of its pieces must hold.
struct Clause {
    pieces: Vec<Bounds>,
    active: bool,
}

/// Terms, of which some are in force, and the point where the last search among them ended.
pub(super) struct Region<'a> {
    trail: Trail,
    columns: FxHashMap<Var, Column>,
    terms: Vec<Clause>,
    /// The bounds that say what a Boolean is.
    flags: BTreeSet<Bound>,
    /// Whether some bound says what a Boolean is, or a mode.
    has_conditions: bool,
    /// The bounds that the choices of the present search impose, in order.
    chosen: Vec<Bound>,
    /// The unions that the present search has learnt, and not yet added to its terms.
    lessons: Vec<Clause>,
    /// How many pieces all searches so far have looked at, counted once for each choice.
    work: usize,
    budget: &'a Budget,
}

/// A union of which the search has taken a piece.
struct Choice {
    term: usize,
    /// The pieces not yet given up. The last is the one being tried.
    left: SmallVec<[usize; 4]>,
    /// The first reason that is this choice's.
    first_reason: Reason,
    /// Where the trail was before the piece that is being tried, and how many bounds were chosen by then.
    mark: usize,
    chosen_before: usize,
    /// The bounds of earlier choices that helped to rule out the other pieces.
    culprits: BTreeSet<Reason>,
}

impl<'a> Region<'a> {
    /// The region of `terms`, which are numbered from zero.
    pub(super) fn new<'t>(terms: impl IntoIterator<Item = &'t Disjunction>, budget: &'a Budget) -> Self {
        let mut region = Self {
            trail: Trail::new(),
            columns: FxHashMap::default(),
            terms: Vec::new(),
            flags: BTreeSet::new(),
            has_conditions: false,
            chosen: Vec::new(),
            lessons: Vec::new(),
            work: 0,
            budget,
        };
        terms.into_iter().for_each(|term| region.add(term));
        region
    }

    pub(super) fn add(&mut self, term: &Disjunction) {
        let pieces = term.pieces().map(|piece| self.bounds(piece)).collect();
        self.terms.push(Clause { pieces, active: true });
    }

    /// Puts a term in force, or out of it.
    pub(super) fn set_active(&mut self, term: usize, active: bool) {
        self.terms[term].active = active;
    }

    fn bounds(&mut self, piece: &[Linear]) -> Bounds {
        let mut bounds = Bounds::new();
        for atom in piece {
            let mut entries = Entries::with_capacity(atom.whole_coefficients().len());
            for (var, value) in atom.whole_coefficients() {
                let next = self.columns.len() as Column;
                entries.push((*self.columns.entry(var.clone()).or_insert(next), value.clone()));
            }
            entries.sort_unstable_by_key(|&(column, _)| column);
            let row = Row { entries, bound: atom.bound().clone(), relation: atom.relation() };
            bounds.extend(row.into_halves().map(|half| self.trail.bound(half)));
            self.has_conditions |= atom.is_condition();
            if atom.is_flag() {
                self.flags.extend(bounds.last().cloned());
            }
        }
        bounds
    }

    /// Whether the region has a point that is in the polyhedron `inside` and in none of those `outside`.
    pub(super) fn has<'p>(
        &mut self,
        inside: &[Linear],
        outside: impl IntoIterator<Item = &'p [Linear]>,
    ) -> Result<bool, Undecided> {
        // The question is put as more terms, which are taken off again with all that was learnt from them. To be outside a piece
        // is to break one of its bounds.
        let count = self.terms.len();
        let inside = self.bounds(inside);
        self.terms.push(Clause { pieces: vec![inside], active: true });
        for piece in outside {
            let ways_out = self.bounds(piece).iter().map(|bound| Bounds::from_buf([bound.negated()])).collect();
            self.terms.push(Clause { pieces: ways_out, active: true });
        }
        let found = self.search();
        self.trail.undo(0);
        self.chosen.clear();
        self.lessons.clear();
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

    /// Whether some point meets all active terms. It leaves bounds on the trail, for the caller to undo.
    fn search(&mut self) -> Result<bool, Undecided> {
        for term in self.terms.iter().filter(|term| term.active && term.pieces.len() == 1) {
            if term.pieces[0].iter().any(|bound| self.trail.impose(bound, 0).is_some()) {
                return Ok(false);
            }
        }
        if self.trail.check(self.budget)?.is_some() {
            return Ok(false);
        }
        let mut choices = Vec::new();
        let mut dead_ends = 0;
        let given = self.terms.len();
        let size: usize = self.terms.iter().map(|term| term.pieces.len()).sum();
        while let Some(choice) = self.next_choice(given) {
            self.work = self.work.saturating_add(size);
            let limit = self.budget.max_choices().saturating_mul(10_000);
            if self.work > limit {
                return Err(Undecided::Limit { unit: "pieces looked at in one step", limit });
            }
            choices.push(choice);
            while let Some(blamed) = self.take(&mut choices)? {
                dead_ends += 1;
                allow_dead_ends(dead_ends, self.budget)?;
                if dead_ends > FEW_DEAD_ENDS && self.has_conditions {
                    return self.search_by_clauses();
                }
                let learns = dead_ends > FEW_DEAD_ENDS && self.terms.len() < given + MOST_LESSONS;
                if !self.back_up(&mut choices, blamed, learns) {
                    return Ok(false);
                }
                self.terms.append(&mut self.lessons);
            }
        }
        Ok(true)
    }

    /// As [`search`](Self::search), from the start.
    fn search_by_clauses(&mut self) -> Result<bool, Undecided> {
        self.trail.undo(0);
        let unions = self.terms.iter().filter(|term| term.active).map(|term| term.pieces.as_slice());
        Clauses::new(unions, &self.flags, &mut self.trail, self.budget).solve()
    }

    /// Goes back to the latest choice that imposed one of the `blamed` bounds and has another piece to try. False if
    /// there is none, so that the dead end is the fault of the terms themselves.
    fn back_up(&mut self, choices: &mut Vec<Choice>, mut blamed: BTreeSet<Reason>, learns: bool) -> bool {
        while let Some(&latest) = blamed.last().filter(|reason| **reason > 0) {
            if learns {
                self.learn(&blamed);
            }
            choices.truncate(choices.partition_point(|choice| choice.first_reason <= latest));
            let Some(choice) = choices.last_mut() else { break };
            self.trail.undo(choice.mark);
            self.chosen.truncate(choice.chosen_before);
            choice.culprits.extend(blamed.range(..choice.first_reason));
            // If the piece that is given up was a single bound, its opposite holds from here on. That keeps the
            // search from covering the same ground twice.
            let failed = choice.left.pop().map(|piece| self.terms[choice.term].pieces[piece].as_slice());
            let refuted = match failed {
                Some([bound]) => {
                    self.chosen.push(bound.negated());
                    self.trail.impose(&bound.negated(), self.chosen.len())
                }
                _ => None,
            };
            choice.mark = self.trail.mark();
            choice.chosen_before = self.chosen.len();
            if refuted.is_none() && !choice.left.is_empty() {
                return true;
            }
            // This union has no piece left, so the blame passes to the bounds that ruled its pieces out.
            blamed = std::mem::take(&mut choice.culprits);
            blamed.extend(refuted.filter(|reason| *reason < choice.first_reason));
        }
        false
    }

    /// Notes that the `blamed` bounds cannot all hold with the terms.
    fn learn(&mut self, blamed: &BTreeSet<Reason>) {
        let chosen = blamed.range(1..).map(|reason| &self.chosen[reason - 1]);
        if chosen.clone().count() <= LONGEST_LESSON {
            let pieces = chosen.map(|bound| Bounds::from_buf([bound.negated()])).collect();
            self.lessons.push(Clause { pieces, active: true });
        }
    }

    /// The union to choose from next, or none if the point meets them all. Of those that it breaks, this is the one
    /// with the fewest pieces that are not plainly impossible, since that fails soonest if it is going to.
    ///
    /// The piece that the point comes closest to meeting will be tried first. A bound on a free variable counts as
    /// closer than another: in `mode => y = 2`, setting `y` ends the search, where leaving the mode only enters the
    /// next. The terms after the first `given` are lessons.
    fn next_choice(&self, given: usize) -> Option<Choice> {
        let effort = |piece: &Bounds| {
            let broken = piece.iter().filter(|bound| !self.trail.meets(bound));
            broken.map(|bound| 2 + usize::from(!self.trail.is_free(bound))).sum::<usize>()
        };
        let refuted = |piece: &Bounds| piece.iter().filter_map(|bound| self.trail.refutes(bound)).min();
        let mut best: Option<(usize, usize)> = None;
        for (term, Clause { pieces, active }) in self.terms.iter().enumerate().rev() {
            let met = |piece: &Bounds| piece.iter().all(|bound| self.trail.meets(bound));
            // A term of one piece is imposed from the start, but a lesson of one is not.
            let is_imposed = pieces.len() == 1 && term < given;
            if !active || is_imposed || pieces.iter().any(met) {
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
        let pieces = &self.terms[term].pieces;
        let mut left: SmallVec<_> = (0..pieces.len()).rev().filter(|&at| refuted(&pieces[at]).is_none()).collect();
        left.sort_by_key(|&at| std::cmp::Reverse(effort(&pieces[at])));
        Some(Choice {
            term,
            left,
            first_reason: self.chosen.len() + 1,
            mark: self.trail.mark(),
            chosen_before: self.chosen.len(),
            culprits: pieces.iter().filter_map(refuted).collect(),
        })
    }

    /// Imposes the piece that the last choice is at. If no point is left, returns the bounds to blame.
    fn take(&mut self, choices: &mut [Choice]) -> Result<Option<BTreeSet<Reason>>, Undecided> {
        let Some(choice) = choices.last_mut() else { return Ok(None) };
        let Some(&piece) = choice.left.last() else { return Ok(Some(std::mem::take(&mut choice.culprits))) };
        for bound in &self.terms[choice.term].pieces[piece] {
            self.chosen.push(bound.clone());
            if let Some(opposed) = self.trail.impose(bound, self.chosen.len()) {
                return Ok(Some([opposed, self.chosen.len()].into()));
            }
        }
        Ok(self.trail.check(self.budget)?.map(BTreeSet::from_iter))
    }
}
