//! Eliminating columns: by substitution where there is an equation, and otherwise by Fourier-Motzkin,
//! cheapest column first. Parallel rows merge as they appear. Before a step that would make the system
//! grow, the rows that follow from the others are dropped.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use pacti_core::Budget;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Stop;
use super::history::Histories;
use super::parallel::{Side, gap};
use super::row::{Column, Row};
use super::screen::screen;
use super::sift::{Status, sift};
use crate::Relation;

/// A step may add this many rows before it counts as growth.
const SLACK: usize = 6;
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
    row: Option<Row>,
    direction: u64,
    parents: Parents,
    /// Whether it descends from a marked row.
    marked: bool,
    /// Whether pruning has looked at it.
    sifted: bool,
}

#[derive(Clone, Default)]
struct Usage {
    hidden: bool,
    /// The slots that mention the column, some of which may have been emptied since.
    slots: SmallVec<[u32; 4]>,
    /// How many inequalities have it with a positive sign, with a negative sign, and how many equations have it.
    counts: [u32; 3],
}

impl Usage {
    /// Substitutions come first, and then the steps that add fewest rows.
    fn cost(&self) -> i64 {
        let [above, below, equations] = self.counts.map(i64::from);
        if equations > 0 { i64::MIN / 2 + above + below + equations } else { above * below - above - below }
    }
}

/// Eliminated columns, in order, each with the rows that mentioned it and their slots.
pub(super) type Trail = Vec<(Column, Vec<(u32, Row)>)>;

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
    queue: BinaryHeap<Reverse<(i64, Column)>>,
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
        let direction = self.slots[slot as usize].direction;
        let held = self.directions.get(&direction).copied().unwrap_or_default();
        let rival = |side: Side| {
            let other = held[side as usize]?;
            Some((other, self.slots[other as usize].row.as_ref().filter(|other| other.is_parallel_to(&row))?))
        };
        let (mut touched, mut beaten) = (None, [None; 2]);
        for (side, far_side) in
            [(Side::Upper, Side::Lower), (Side::Lower, Side::Upper)].into_iter().filter(|&(side, _)| row.bounds(side))
        {
            if let Some((other, far)) = rival(far_side) {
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
            beaten[side as usize] =
                rival(side).map(|(other, near)| (other, near.is_equation(), row.compare_on(near, side)));
        }
        for (other, is_equation, (order, apart)) in beaten.into_iter().flatten() {
            let stays = is_equation || (!row.is_equation() && order.is_ge());
            let (kept, dropped) = if stays { (other, slot) } else { (slot, other) };
            if let Some(histories) = self.histories.as_mut().filter(|_| !apart) {
                histories.absorb(kept as usize, dropped as usize);
            }
            if stays {
                return Ok(());
            }
            self.remove(other);
        }
        if let Some((other, far)) = touched {
            self.remove(other);
            self.histories = None;
            return self.derive(Row { relation: Relation::Equal, ..far }, Parents::Halves([other, slot]));
        }
        let held = self.directions.entry(direction).or_default();
        [Side::Upper, Side::Lower]
            .into_iter()
            .filter(|&side| row.bounds(side))
            .for_each(|side| held[side as usize] = Some(slot));
        for (column, value) in &row.entries {
            let usage = &mut self.usage[*column as usize];
            if usage.hidden {
                usage.slots.push(slot);
                usage.counts[if row.is_equation() { 2 } else { usize::from(value.is_negative()) }] += 1;
            }
        }
        self.slots[slot as usize].row = Some(row);
        Ok(())
    }

    fn remove(&mut self, slot: u32) -> Option<Row> {
        let row = self.slots[slot as usize].row.take()?;
        for (column, value) in &row.entries {
            let usage = &mut self.usage[*column as usize];
            if usage.hidden {
                usage.counts[if row.is_equation() { 2 } else { usize::from(value.is_negative()) }] -= 1;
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
            if usage.counts == [0; 3] {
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
                let ((a, upper), (b, lower)) = (&above[a], &below[b]);
                self.derive(upper.cancel(lower, column), Parents::Sum([(*a, false), (*b, false)]))?;
            }
        }
        for column in taken.iter().flat_map(|(_, row)| row.columns()) {
            let usage = &self.usage[column as usize];
            if usage.counts != [0; 3] && taken.len() <= 16 {
                self.queue.push(Reverse((usage.cost(), column)));
            }
        }
        if taken.len() > 16 {
            self.requeue();
        }
        Ok(taken)
    }

    fn requeue(&mut self) {
        let mut columns: Vec<Column> = self.queue.drain().map(|Reverse((_, column))| column).collect();
        columns.sort_unstable();
        columns.dedup();
        self.queue.extend(columns.into_iter().map(|column| Reverse((self.usage[column as usize].cost(), column))));
    }

    /// The pairs of rows to add up. Past the work limit, each row is paired only with the shortest opposite one.
    fn pairs(
        &mut self,
        above: &[(u32, Row)],
        below: &[(u32, Row)],
        column: Column,
    ) -> Result<SmallVec<[(usize, usize); 8]>, Stop> {
        if let Some(histories) = &mut self.histories {
            histories.eliminate(column);
        }
        let (mut pairs, mut weight) = (SmallVec::new(), 0);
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
                (self.exact, self.histories) = (false, None);
                let shortest =
                    |rows: &[(u32, Row)]| (0..rows.len()).min_by_key(|&at| rows[at].1.entries.len()).unwrap_or(0);
                let (best_above, best_below) = (shortest(above), shortest(below));
                let with_best_below = (0..above.len()).filter(|&a| a != best_above).map(|a| (a, best_below));
                return Ok((0..below.len()).map(|b| (best_above, b)).chain(with_best_below).collect());
            }
        }
        Ok(pairs)
    }

    /// The status of the rows in `slots`, as far as the system before it grew can tell for those that are open.
    fn screened(&self, slots: &[usize], is_open: impl Fn(&Slot) -> bool) -> Result<Vec<Status>, Stop> {
        let mut status: Vec<Status> =
            slots.iter().map(|&slot| if is_open(&self.slots[slot]) { Status::Open } else { Status::Kept }).collect();
        if self.has_grown(slots.len()) {
            let rows: Vec<&Row> = self.alive().map(|(_, row)| row).collect();
            screen(&self.source, self.context, &rows, &mut status, self.usage.len(), self.budget)?;
        }
        Ok(status)
    }

    fn has_grown(&self, rows: usize) -> bool {
        self.exact && !self.source.is_empty() && 2 * rows > 3 * self.source.len() + 8
    }

    /// Drops the new rows that follow from the others. False if there were no new rows to look at.
    fn prune(&mut self) -> Result<bool, Stop> {
        let slots: Vec<usize> = self.alive().map(|(slot, _)| slot).collect();
        if slots.iter().all(|&slot| self.slots[slot].sifted) {
            return Ok(false);
        }
        let mut status = self.screened(&slots, |slot| !slot.sifted)?;
        if status.contains(&Status::Open) {
            let mut rows: Vec<Row> = self.alive().map(|(_, row)| row).chain(self.context).cloned().collect();
            status.resize(rows.len(), Status::Kept);
            sift(&mut rows, &mut status, self.usage.len(), false, self.budget)?;
        }

        let count = |wanted: Status| status[..slots.len()].iter().filter(|&&status| status == wanted).count();
        let touching = count(Status::Implied { strictly: false });
        let restart = self.histories.is_none() || 2 * touching > count(Status::Kept);
        for (&slot, &status) in slots.iter().zip(&status) {
            self.slots[slot].sifted = true;
            if matches!(status, Status::Implied { strictly } if strictly || restart) {
                self.remove(slot as u32);
            }
        }
        if restart {
            self.histories = Histories::new(self.alive(), |column| self.usage[column as usize].hidden);
        }
        if self.source.is_empty() && self.alive().all(|(_, row)| !row.is_equation()) {
            self.source = self.alive().map(|(_, row)| row.clone()).collect();
        }
        self.requeue();
        Ok(true)
    }

    /// Eliminates every hidden column. The result may have rows that follow from the others.
    pub(crate) fn project(mut self) -> Result<Projection, Stop> {
        // Small steps are let through until together they have doubled the system, so that a long sparse
        // system is not pruned as a whole at each of them.
        let mut allowance = self.slots.len() as i64 / 2;
        while let Some((growth, column)) = self.cheapest() {
            if growth > 0 && self.exact {
                allowance -= growth;
                let is_large = growth > (SLACK + self.slots.len() / 64) as i64;
                if (is_large || allowance < -(SLACK as i64)) && self.prune()? {
                    allowance = self.alive().count() as i64 / 2;
                    continue;
                }
            }
            self.step(column)?;
        }
        if !self.has_grown(self.alive().count()) {
            return Ok(self.finish());
        }
        let slots: Vec<usize> = self.alive().map(|(slot, _)| slot).collect();
        let status = self.screened(&slots, |_| true)?;
        let judged = self.finish().rows.into_iter().zip(status).filter(|(_, status)| status.constrains());
        let rows = judged.map(|(survivor, status)| Survivor { needed: status == Status::Kept, ..survivor });
        Ok(Projection { rows: rows.collect(), exact: true })
    }

    /// Eliminates the hidden columns that cost nothing, or next to nothing. Returns each with the rows
    /// that mentioned it, from which a value for it can be found.
    pub(super) fn shrink(&mut self, most_growth: i64) -> Result<Trail, Stop> {
        let mut trail = Vec::new();
        while let Some((_, column)) = self.cheapest().filter(|&(growth, _)| growth <= most_growth) {
            trail.push((column, self.step(column)?));
        }
        Ok(trail)
    }

    /// The positions of the added rows from which the inequalities in `slots` and any contradiction follow.
    pub(super) fn sources(&self, slots: impl Iterator<Item = usize>) -> Vec<usize> {
        // Whether each row is needed as it stands, and whether negated.
        let mut wanted = vec![[false; 2]; self.slots.len()];
        slots.chain(self.contradiction.map(|slot| slot as usize)).for_each(|slot| wanted[slot][0] = true);
        let mut sources = Vec::new();
        for slot in (0..self.slots.len()).rev() {
            let signs = wanted[slot];
            for sign in (0..2).filter(|&sign| signs[sign]) {
                match self.slots[slot].parents {
                    Parents::Given => sources.push(slot),
                    Parents::Sum(addends) => addends
                        .into_iter()
                        .for_each(|(at, negated)| wanted[at as usize][sign ^ usize::from(negated)] = true),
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
