//! Rows that differ only in their bounds.
//!
//! Such rows bound one *direction*, their common left side, from above or below. Only the tightest on each side can
//! matter, and comparing bounds finds it. What is left of a direction is a [`Band`].

use std::cmp::Ordering;

use super::Stop;
use super::row::Row;
use super::sift::{Sieve, Status};
use crate::Relation;

/// Which side of its direction a row bounds. An equation bounds both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Upper = 0,
    Lower = 1,
}

impl Row {
    pub(super) fn bounds(&self, side: Side) -> bool {
        self.is_equation() || self.is_flipped() == (side == Side::Lower)
    }

    /// How this row's bound compares with that of a parallel row, measured along their direction.
    pub(super) fn compare_levels(&self, other: &Self) -> Ordering {
        match (self.is_flipped(), other.is_flipped()) {
            (false, false) => self.bound.cmp(&other.bound),
            (true, true) => other.bound.cmp(&self.bound),
            (false, true) => self.bound.cmp(&-&other.bound),
            (true, false) => (-&self.bound).cmp(&other.bound),
        }
    }

    /// Less if this bounds `side` more tightly than the parallel row `other`, and whether their levels differ.
    pub(super) fn compare_on(&self, other: &Self, side: Side) -> (Ordering, bool) {
        let levels = self.compare_levels(other);
        let levels = if side == Side::Upper { levels } else { levels.reverse() };
        (levels.then(other.is_strict().cmp(&self.is_strict())), levels.is_ne())
    }
}

/// Greater if parallel rows that bound the two sides leave a gap, equal if they just touch, and less if they
/// contradict each other.
pub(super) fn gap(upper: &Row, lower: &Row) -> Ordering {
    match upper.compare_levels(lower) {
        Ordering::Equal if upper.is_strict() || lower.is_strict() => Ordering::Less,
        levels => levels,
    }
}

/// The one or two rows that bound a direction, or one probe.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub(super) first: u32,
    pub(super) second: Option<u32>,
}

impl Band {
    pub(super) fn rows(self) -> impl Iterator<Item = usize> + Clone {
        std::iter::once(self.first).chain(self.second).map(|row| row as usize)
    }
}

impl Sieve<'_> {
    /// Settles the rows that have no entries or that a parallel row implies, and returns the rest.
    /// With `join`, two open rows that just touch become one equation.
    pub(super) fn bands(&mut self, join: bool) -> Result<Vec<Band>, Stop> {
        let mut keyed = Vec::with_capacity(self.rows.len());
        for (at, row) in self.rows.iter().enumerate() {
            match (row.truth(), self.status[at]) {
                (_, Status::Implied { .. } | Status::Unimplied) => {}
                (None, _) => keyed.push((row.direction(), at as u32)),
                (Some(false), Status::Probe) => self.status[at] = Status::Unimplied,
                (Some(false), _) => return Err(Stop::Empty),
                (Some(true), Status::Kept) => self.flat[at] |= row.bound.is_zero(),
                (Some(true), _) => self.status[at] = Status::Implied { strictly: !row.bound.is_zero() },
            }
        }
        keyed.sort_unstable();
        let mut bands = Vec::with_capacity(keyed.len());
        for mut run in keyed.chunk_by_mut(|a, b| a.0 == b.0) {
            while let [(_, first), rest @ ..] = run {
                // Unequal directions can share a hash, so the rows that are truly parallel to
                // the first are moved up to it.
                let first = *first;
                let mut count = 0;
                for at in 0..rest.len() {
                    if self.rows[rest[at].1 as usize].is_parallel_to(&self.rows[first as usize]) {
                        rest.swap(count, at);
                        count += 1;
                    }
                }
                let (group, others) = run.split_at_mut(count + 1);
                if count == 0 {
                    bands.push(Band { first, second: None });
                } else {
                    self.settle_group(group.iter().map(|&(_, at)| at as usize), join, &mut bands)?;
                }
                run = others;
            }
        }
        bands.sort_unstable_by_key(|band| band.first);
        Ok(bands)
    }

    /// Settles a `group` of parallel rows against its tightest, and adds to `bands` those and the probes that are left.
    fn settle_group(
        &mut self,
        group: impl Iterator<Item = usize> + Clone,
        join: bool,
        bands: &mut Vec<Band>,
    ) -> Result<(), Stop> {
        let rows = &mut *self.rows;
        let status = &mut *self.status;
        // Of equal bounds, one that is kept anyway wins, then an equation, then the first.
        let tightest = |side| {
            let rank = |at: usize| (status[at] != Status::Kept, !rows[at].is_equation());
            let rivals = group.clone().filter(|&at| status[at] != Status::Probe && rows[at].bounds(side));
            rivals.min_by(|&a, &b| rows[a].compare_on(&rows[b], side).0.then_with(|| rank(a).cmp(&rank(b))))
        };
        let mut best = [tightest(Side::Upper), tightest(Side::Lower)];
        if let [Some(upper), Some(lower)] = best {
            let gap = if upper == lower { Ordering::Greater } else { gap(&rows[upper], &rows[lower]) };
            if gap.is_lt() {
                return Err(Stop::Empty);
            }
            if gap.is_eq() {
                let may_join = status[upper] == status[lower] && (join || status[upper] == Status::Kept);
                if may_join {
                    rows[upper.min(lower)].relation = Relation::Equal;
                    best = [Some(upper.min(lower)); 2];
                }
                // With `join`, the caller gets the equation. Otherwise these rows may be copies, whose originals
                // are still two inequalities, and the sieve that holds those must learn that they are flat.
                let flat = !(may_join && join);
                self.flat[upper] |= flat;
                self.flat[lower] |= flat;
            }
        }
        for at in group.filter(|&at| !best.contains(&Some(at))) {
            let side = if rows[at].is_flipped() { Side::Lower } else { Side::Upper };
            match best[side as usize].map(|best| rows[best].compare_on(&rows[at], side)) {
                Some((order, strictly)) if order.is_le() && status[at] != Status::Kept => {
                    status[at] = Status::Implied { strictly }
                }
                _ if status[at] == Status::Probe => bands.push(Band { first: at as u32, second: None }),
                _ => self.shadowed.push(at),
            }
        }
        match best.map(|at| at.map(|at| at as u32)) {
            [Some(a), Some(b)] if a != b => bands.push(Band { first: a.min(b), second: Some(a.max(b)) }),
            [Some(only), _] | [_, Some(only)] => bands.push(Band { first: only, second: None }),
            [None, None] => {}
        }
        Ok(())
    }
}
