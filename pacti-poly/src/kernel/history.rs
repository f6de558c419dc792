//! Imbert's rule: which pairs of rows Fourier-Motzkin elimination need not combine.
//!
//! Every derived row is a sum of rows of some starting system. If it uses more of those than one plus the
//! number of eliminated columns that they mention, it is a sum of other derived rows, and adds nothing.
//!
//! That argument needs those other rows to have been derived, so the rule does not mix freely with
//! pruning. It survives dropping a row that the system meets with room to spare, since no descendant of
//! such a row touches the projection, provided the system has a point. It does not survive dropping a
//! redundant row that touches the system; after that, histories start again from the rows that are left.

use smallvec::SmallVec;

use super::row::{Column, Row};

/// Histories are not kept for a larger starting system, or for more columns than a mask holds.
const MOST_ROWS: usize = 4096;

#[derive(Clone, Default)]
struct History {
    /// The starting rows that were added up, in ascending order.
    rows: SmallVec<[u16; 12]>,
    /// The columns to eliminate that those mention.
    columns: u128,
}

pub(super) struct Histories {
    /// By slot.
    histories: Vec<History>,
    /// The column for each bit of a mask.
    columns: Vec<Column>,
    eliminated: u128,
}

impl Histories {
    /// Histories that start from `rows`, given with their slots. None if there are too many rows or columns.
    pub(super) fn new<'a>(
        rows: impl Iterator<Item = (usize, &'a Row)>,
        is_hidden: impl Fn(Column) -> bool,
    ) -> Option<Self> {
        let mut all = Self { histories: Vec::new(), columns: Vec::new(), eliminated: 0 };
        for (position, (slot, row)) in rows.enumerate() {
            let mut columns = 0;
            for column in row.columns().filter(|&column| is_hidden(column)) {
                let bit = all.columns.iter().position(|&known| known == column).unwrap_or_else(|| {
                    all.columns.push(column);
                    all.columns.len() - 1
                });
                columns |= 1u128.checked_shl(bit as u32).filter(|_| position < MOST_ROWS)?;
            }
            all.set(slot, History { rows: SmallVec::from_slice(&[position as u16]), columns });
        }
        Some(all)
    }

    fn set(&mut self, slot: usize, history: History) {
        if self.histories.len() <= slot {
            self.histories.resize(slot + 1, History::default());
        }
        self.histories[slot] = history;
    }

    /// Notes that `column` is being eliminated.
    pub(super) fn eliminate(&mut self, column: Column) {
        self.eliminated |= self.columns.iter().position(|&known| known == column).map_or(0, |bit| 1 << bit);
    }

    /// Whether the sum of the rows in these slots can be needed.
    pub(super) fn allows(&self, first_slot: usize, second_slot: usize) -> bool {
        let a = &self.histories[first_slot];
        let b = &self.histories[second_slot];
        let most = ((a.columns | b.columns) & self.eliminated).count_ones() as usize + 1;
        // This counts the union of the two lists without building it, for most pairs are turned down.
        let mut room = most.checked_sub(a.rows.len());
        for row in &b.rows {
            room = room.and_then(|room| room.checked_sub(usize::from(!a.rows.contains(row))));
            if room.is_none() {
                break;
            }
        }
        room.is_some()
    }

    /// Notes that `slot` holds the sum of the rows in two others.
    pub(super) fn add(&mut self, slot: usize, first_slot: usize, second_slot: usize) {
        let a = &self.histories[first_slot];
        let b = &self.histories[second_slot];
        let mut sum = History { rows: a.rows.iter().chain(&b.rows).copied().collect(), columns: a.columns | b.columns };
        sum.rows.sort_unstable();
        sum.rows.dedup();
        self.set(slot, sum);
    }

    /// Notes that the row in `kept` stands for an equal one too, and so must be allowed whatever that was.
    pub(super) fn absorb(&mut self, kept: usize, dropped: usize) {
        let dropped = std::mem::take(&mut self.histories[dropped]);
        let kept = &mut self.histories[kept];
        // Fewer rows and more columns both make the rule allow more.
        kept.rows.retain(|row| dropped.rows.contains(row));
        kept.columns |= dropped.columns;
    }
}
