//! Eliminating columns: by substitution where there is an equation, and otherwise by Fourier-Motzkin,
//! cheapest column first. Parallel rows merge as they appear. Before a step that would make the system
//! grow, the rows that follow from the others are dropped.
//!
//! A Fourier-Motzkin step adds each row that bounds the column from above to each that bounds it from below, scaled
//! so that the column cancels. Some value of the column fits exactly when every lower bound is below every upper
//! one, so the sums say just what the old rows said of the other columns. The danger is their number, which can
//! square at each step. This file takes single steps, and [`project`] decides when to prune between them.
//!
//! Each row lives in a numbered *slot*, which is never reused. A row that leaves the system leaves its slot empty but
//! for a note of its parents, so that a contradiction can be traced back to the rows that were given.

mod project;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use pacti_core::Budget;
use pacti_core::number::Integer;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Stop;
use super::history::Histories;
use super::parallel::{Side, gap};
use super::row::{Column, Row};
use crate::Relation;

/// After a step that took more rows than this, costing every column afresh is cheaper than queueing each mention.
const MANY_ROWS: usize = 16;
/// Towards the work limit, a row counts once for each so many of its entries.
const ENTRIES_PER_ROW: usize = 25;

/// Where a row came from.
#[derive(Clone, Copy)]
enum Parents {
    Given,
    /// It is a sum of the rows in these slots. A slot's flag says that its row, an equation, is negated in the sum.
    Sum([(u32, bool); 2]),
    /// It is an equation: the inequality in the first slot is one half, and that in the second the other.
    Halves([u32; 2]),
}

struct Slot {
    /// None once the row has left the system.
    row: Option<Row>,
    /// The row's [`Row::direction`].
    direction: u64,
    parents: Parents,
    /// Whether it descends from a row that the caller marked, to learn which results depend on that row.
    marked: bool,
    /// Whether pruning has looked at it.
    sifted: bool,
}

/// How the rows of the system mention a column. Only a hidden column is tracked.
#[derive(Clone, Default)]
struct Usage {
    hidden: bool,
    /// The slots that mention the column, some of which may have been emptied since.
    slots: SmallVec<[u32; 4]>,
    /// How many inequalities have it with a positive sign, with a negative sign, and how many equations have it.
    counts: [u32; 3],
}

impl Usage {
    /// The count that `row` belongs to, in which this column has the coefficient `value`.
    fn count_for(&mut self, row: &Row, value: &Integer) -> &mut u32 {
        &mut self.counts[if row.is_equation() { 2 } else { usize::from(value.is_negative()) }]
    }

    fn is_mentioned(&self) -> bool {
        self.counts != [0; 3]
    }

    /// By how many rows eliminating the column would grow the system. A substitution adds none and loses nothing,
    /// so it is put below every such number.
    fn cost(&self) -> i64 {
        let [above, below, equations] = self.counts.map(i64::from);
        if equations > 0 { i64::MIN / 2 + above + below + equations } else { above * below - above - below }
    }
}

/// A parallel row that bounds the same side as one that is entering the system.
#[derive(Clone, Copy)]
struct Rival {
    slot: u32,
    is_equation: bool,
    /// Less if the entering row is the tighter.
    order: Ordering,
    levels_differ: bool,
}

/// Eliminated columns, in order, each with the rows that mentioned it and their slots.
pub(super) type Steps = Vec<(Column, Vec<(u32, Row)>)>;

/// A row that is left after elimination.
pub(crate) struct Survivor {
    pub(crate) row: Row,
    /// Its position among the rows that were added, if it is one of them. Otherwise a later position.
    pub(crate) slot: usize,
    pub(crate) marked: bool,
    /// Whether it is known not to follow from the others and the context.
    pub(crate) needed: bool,
}

pub(crate) struct Projection {
    pub(crate) rows: Vec<Survivor>,
    /// False if the work limit made it leave out some consequences.
    pub(crate) exact: bool,
}

pub(crate) struct Eliminator<'a> {
    slots: Vec<Slot>,
    usage: Vec<Usage>,
    /// For each direction, the slots of its upper and its lower bound.
    directions: FxHashMap<u64, [Option<u32>; 2]>,
    /// Hidden columns by cost. An entry may be out of date, and is put right when it comes to the front.
    queue: BinaryHeap<Reverse<(i64, Column)>>,
    /// None while Imbert's rule may not be used. Pruning starts them again.
    histories: Option<Histories>,
    /// The system as it was before it first grew.
    source: Vec<Row>,
    /// Rows without hidden columns, which help to prune and are not part of the result.
    context: &'a [Row],
    /// The slot of the contradiction, once one is found.
    contradiction: Option<u32>,
    exact: bool,
    budget: &'a Budget,
}

impl<'a> Eliminator<'a> {
    /// An eliminator of the columns for which `hidden` says so, with no rows yet.
    pub(crate) fn new(
        hidden: impl Iterator<Item = bool>,
        capacity: usize,
        context: &'a [Row],
        budget: &'a Budget,
    ) -> Self {
        Self {
            slots: Vec::with_capacity(2 * capacity),
            usage: hidden.map(|hidden| Usage { hidden, ..Usage::default() }).collect(),
            directions: FxHashMap::with_capacity_and_hasher(2 * capacity, Default::default()),
            queue: BinaryHeap::new(),
            histories: None,
            source: Vec::new(),
            context,
            contradiction: None,
            exact: true,
            budget,
        }
    }

    /// Adds `rows`, each with whether it is marked. They take the slots from zero on.
    pub(crate) fn load(&mut self, rows: impl Iterator<Item = (Row, bool)>) -> Result<(), Stop> {
        self.slots.extend(rows.map(|(row, marked)| Slot {
            direction: row.direction(),
            row: Some(row),
            parents: Parents::Given,
            marked,
            sifted: false,
        }));
        (0..self.slots.len() as u32).try_for_each(|slot| self.enter(slot))?;
        let used = (0..).zip(&self.usage).filter(|(_, usage)| !usage.slots.is_empty());
        self.queue = used.map(|(column, usage)| Reverse((usage.cost(), column))).collect();
        Ok(())
    }

    fn alive(&self) -> impl Iterator<Item = (usize, &Row)> + Clone {
        self.slots.iter().enumerate().filter_map(|(at, slot)| Some((at, slot.row.as_ref()?)))
    }

    /// Adds a row that follows from its `parents`.
    fn derive(&mut self, row: Row, parents: Parents) -> Result<(), Stop> {
        let (Parents::Sum([(a, _), (b, _)]) | Parents::Halves([a, b])) = parents else { return Ok(()) };
        if row.truth() == Some(true) {
            return Ok(());
        }
        let slot = self.slots.len();
        if let Some(histories) = &mut self.histories {
            histories.add(slot, a as usize, b as usize);
        }
        let marked = self.slots[a as usize].marked || self.slots[b as usize].marked;
        self.slots.push(Slot { direction: row.direction(), row: Some(row), parents, marked, sifted: false });
        self.enter(slot as u32)
    }

    /// Notes that the sum of these rows is false.
    fn contradict(&mut self, addends: [(u32, bool); 2]) -> Stop {
        self.contradiction = Some(self.slots.len() as u32);
        self.slots.push(Slot { row: None, direction: 0, parents: Parents::Sum(addends), marked: false, sifted: true });
        Stop::Empty
    }

    /// Makes the row in `slot` part of the system, unless a parallel one says as much.
    fn enter(&mut self, slot: u32) -> Result<(), Stop> {
        let Some(row) = self.slots[slot as usize].row.take() else { return Ok(()) };
        if let Some(truth) = row.truth() {
            return if truth { Ok(()) } else { Err(self.contradict([(slot, row.bound.is_positive()); 2])) };
        }
        // The system holds one row at most for each side of a direction, so only two can be parallel to this one.
        let direction = self.slots[slot as usize].direction;
        let held = self.directions.get(&direction).copied().unwrap_or_default();
        let parallel_on = |side: Side| {
            let other = held[side as usize]?;
            Some((other, self.slots[other as usize].row.as_ref().filter(|other| other.is_parallel_to(&row))?))
        };
        let mut touched = None;
        let mut rivals = [None; 2];
        for (side, far_side) in [(Side::Upper, Side::Lower), (Side::Lower, Side::Upper)] {
            if !row.bounds(side) {
                continue;
            }
            // A bound from the far side may contradict this one, or meet it in an equation.
            if let Some((other, far)) = parallel_on(far_side) {
                match if side == Side::Upper { gap(&row, far) } else { gap(far, &row) } {
                    Ordering::Less => {
                        let is_negated = |row: &Row, side| row.is_flipped() != (side == Side::Lower);
                        let addends = [(slot, is_negated(&row, side)), (other, is_negated(far, far_side))];
                        return Err(self.contradict(addends));
                    }
                    Ordering::Equal if !row.is_equation() && !far.is_equation() => touched = Some((other, far.clone())),
                    _ => {}
                }
            }
            if let Some((other, near)) = parallel_on(side) {
                let (order, levels_differ) = row.compare_on(near, side);
                rivals[side as usize] =
                    Some(Rival { slot: other, is_equation: near.is_equation(), order, levels_differ });
            }
        }
        for rival in rivals.into_iter().flatten() {
            // Nothing here is contradictory, so an equation says all that a parallel row does.
            let rival_stays = rival.is_equation || (!row.is_equation() && rival.order.is_ge());
            let (kept, dropped) = if rival_stays { (rival.slot, slot) } else { (slot, rival.slot) };
            if !rival.levels_differ
                && let Some(histories) = &mut self.histories
            {
                histories.absorb(kept as usize, dropped as usize);
            }
            if rival_stays {
                return Ok(());
            }
            self.remove(rival.slot);
        }
        if let Some((other, far)) = touched {
            // An equation can be substituted, which is far cheaper than pairing its halves.
            // Histories cannot follow that.
            self.remove(other);
            self.histories = None;
            return self.derive(Row { relation: Relation::Equal, ..far }, Parents::Halves([other, slot]));
        }
        self.insert(slot, row);
        Ok(())
    }

    /// Puts `row` in its slot, and in the indexes by direction and by column.
    #[inline]
    fn insert(&mut self, slot: u32, row: Row) {
        let held = self.directions.entry(self.slots[slot as usize].direction).or_default();
        for side in [Side::Upper, Side::Lower] {
            if row.bounds(side) {
                held[side as usize] = Some(slot);
            }
        }
        for (column, value) in &row.entries {
            let usage = &mut self.usage[*column as usize];
            if usage.hidden {
                usage.slots.push(slot);
                *usage.count_for(&row, value) += 1;
            }
        }
        self.slots[slot as usize].row = Some(row);
    }

    /// Takes a row out of the system. The indexes may go on naming its slot, so their readers skip an empty one.
    fn remove(&mut self, slot: u32) -> Option<Row> {
        let row = self.slots[slot as usize].row.take()?;
        for (column, value) in &row.entries {
            let usage = &mut self.usage[*column as usize];
            if usage.hidden {
                *usage.count_for(&row, value) -= 1;
            }
        }
        Some(row)
    }

    /// The column to eliminate next, and its cost. It stays in the queue.
    fn cheapest(&mut self) -> Option<(i64, Column)> {
        loop {
            let mut first = self.queue.peek_mut()?;
            let Reverse((cost, column)) = *first;
            let usage = &self.usage[column as usize];
            if !usage.is_mentioned() {
                std::collections::binary_heap::PeekMut::pop(first);
            } else if usage.cost() == cost {
                return Some((cost, column));
            } else {
                *first = Reverse((usage.cost(), column));
            }
        }
    }

    /// Eliminates `column`, and returns the rows that mentioned it.
    fn step(&mut self, column: Column) -> Result<Vec<(u32, Row)>, Stop> {
        self.budget.check()?;
        let slots = std::mem::take(&mut self.usage[column as usize].slots);
        let mut taken: Vec<(u32, Row)> =
            slots.into_iter().filter_map(|slot| Some((slot, self.remove(slot)?))).collect();
        let is_below = |row: &Row| row.get(column).is_some_and(|value| value.is_negative());
        // The equation is added to every other row, so the one with the fewest and shortest entries spreads least.
        let equations = taken.iter().enumerate().filter(|(_, (_, row))| row.is_equation());
        let simplest =
            equations.min_by_key(|(_, (_, row))| (row.entries.len(), row.get(column).map(|value| value.bits())));
        if let Some((at, (slot, equation))) = simplest {
            self.histories = None;
            for (_, (other, row)) in taken.iter().enumerate().filter(|&(position, _)| position != at) {
                let addends = [(*other, false), (*slot, is_below(row) == is_below(equation))];
                self.derive(row.cancel(equation, column), Parents::Sum(addends))?;
            }
        } else {
            taken.sort_by_key(|(_, row)| is_below(row));
            let (above, below) = taken.split_at(taken.partition_point(|(_, row)| !is_below(row)));
            for (a, b) in self.pairs(above, below, column)? {
                let (upper_slot, upper) = &above[a];
                let (lower_slot, lower) = &below[b];
                self.derive(upper.cancel(lower, column), Parents::Sum([(*upper_slot, false), (*lower_slot, false)]))?;
            }
        }
        // The step has changed the cost of every column in those rows.
        if taken.len() > MANY_ROWS {
            self.requeue();
        } else {
            for column in taken.iter().flat_map(|(_, row)| row.columns()) {
                let usage = &self.usage[column as usize];
                if usage.is_mentioned() {
                    self.queue.push(Reverse((usage.cost(), column)));
                }
            }
        }
        Ok(taken)
    }

    /// Leaves one entry in the queue for each of its columns, at the present cost.
    fn requeue(&mut self) {
        let mut columns: Vec<Column> = self.queue.drain().map(|Reverse((_, column))| column).collect();
        columns.sort_unstable();
        columns.dedup();
        self.queue.extend(columns.into_iter().map(|column| Reverse((self.usage[column as usize].cost(), column))));
    }

    /// The pairs of rows to add up, as positions in `above` and `below`.
    ///
    /// Past the work limit, each row is paired only with the shortest opposite one. Every sum is still a true
    /// consequence, so the result is sound, but it is marked as not exact.
    fn pairs(
        &mut self,
        above: &[(u32, Row)],
        below: &[(u32, Row)],
        column: Column,
    ) -> Result<SmallVec<[(usize, usize); 8]>, Stop> {
        if let Some(histories) = &mut self.histories {
            histories.eliminate(column);
        }
        let mut pairs = SmallVec::new();
        let mut weight = 0;
        let limit = if self.exact { self.budget.max_rows().saturating_add(above.len() + below.len()) } else { 0 };
        for (a, (upper_slot, upper)) in above.iter().enumerate() {
            self.budget.check()?;
            for (b, (lower_slot, lower)) in below.iter().enumerate() {
                if self
                    .histories
                    .as_ref()
                    .is_none_or(|histories| histories.allows(*upper_slot as usize, *lower_slot as usize))
                {
                    pairs.push((a, b));
                    weight += upper.entries.len().max(lower.entries.len()).div_ceil(ENTRIES_PER_ROW);
                }
            }
            if weight > limit && pairs.len() > above.len() + below.len() {
                self.exact = false;
                self.histories = None;
                let shortest =
                    |rows: &[(u32, Row)]| (0..rows.len()).min_by_key(|&at| rows[at].1.entries.len()).unwrap_or(0);
                let best_above = shortest(above);
                let best_below = shortest(below);
                let with_best_below = (0..above.len()).filter(|&a| a != best_above).map(|a| (a, best_below));
                return Ok((0..below.len()).map(|b| (best_above, b)).chain(with_best_below).collect());
            }
        }
        Ok(pairs)
    }

    /// Eliminates the hidden columns that cost nothing, or next to nothing. Returns each with the rows
    /// that mentioned it, from which a value for it can be found.
    pub(super) fn shrink(&mut self, most_growth: i64) -> Result<Steps, Stop> {
        let mut steps = Vec::new();
        while let Some((_, column)) = self.cheapest().filter(|&(growth, _)| growth <= most_growth) {
            steps.push((column, self.step(column)?));
        }
        Ok(steps)
    }

    /// The positions of the added rows from which the inequalities in `slots` and any contradiction follow.
    pub(super) fn sources(&self, slots: impl Iterator<Item = usize>) -> Vec<usize> {
        // Whether each row is needed as it stands, and whether negated.
        let mut wanted = vec![[false; 2]; self.slots.len()];
        slots.chain(self.contradiction.map(|slot| slot as usize)).for_each(|slot| wanted[slot][0] = true);
        let mut sources = Vec::new();
        // Parents have lower slots than their children, so one pass from the end finds every ancestor.
        for slot in (0..self.slots.len()).rev() {
            let signs = wanted[slot];
            for sign in (0..2).filter(|&sign| signs[sign]) {
                match self.slots[slot].parents {
                    Parents::Given => sources.push(slot),
                    Parents::Sum(addends) => {
                        for (parent, negated) in addends {
                            wanted[parent as usize][sign ^ usize::from(negated)] = true;
                        }
                    }
                    // Only one half of the equation is used with this sign, and a minimal
                    // conflict must not name the other.
                    Parents::Halves(halves) => wanted[halves[sign] as usize][0] = true,
                }
            }
        }
        sources.reverse();
        sources.dedup();
        sources
    }

    /// Takes the rows that are left.
    pub(super) fn finish(&mut self) -> Projection {
        let slots = self.slots.iter_mut().enumerate();
        let rows = slots.filter_map(|(slot, state)| {
            Some(Survivor { row: state.row.take()?, slot, marked: state.marked, needed: false })
        });
        Projection { rows: rows.collect(), exact: self.exact }
    }
}
