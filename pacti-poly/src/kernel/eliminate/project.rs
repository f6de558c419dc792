//! Eliminating every hidden column, and pruning on the way.
//!
//! Most rows that Fourier-Motzkin elimination makes are redundant, and each would breed more at the next step. But
//! pruning costs a linear program a row. So it waits until a step is about to make the system grow by much, and looks
//! only at the rows that it has not seen before.

use super::{Eliminator, Projection, Slot, Survivor};
use crate::kernel::history::Histories;
use crate::kernel::screen::screen;
use crate::kernel::{Row, Status, Stop, sift};

/// A step may add this many rows before it counts as growth.
const FREE_ROWS: usize = 6;

impl Eliminator<'_> {
    /// The status of the rows in `slots`, which are all that are alive. Those that are open are judged against the
    /// system as it was before it grew, as far as that can tell.
    fn screened(&self, slots: &[usize], is_open: impl Fn(&Slot) -> bool) -> Result<Vec<Status>, Stop> {
        let mut status: Vec<Status> =
            slots.iter().map(|&slot| if is_open(&self.slots[slot]) { Status::Open } else { Status::Kept }).collect();
        if self.has_grown(slots.len()) {
            let rows: Vec<&Row> = self.alive().map(|(_, row)| row).collect();
            screen(&self.source, self.context, &rows, &mut status, self.usage.len(), self.budget)?;
        }
        Ok(status)
    }

    /// Whether a system of this many rows is so much larger than its source that judging rows there pays.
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
        // Dropping a redundant row that touches the system spoils the histories. So a few such rows are kept, and
        // only when they are many is it worth starting the histories again.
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
                let is_large = growth > (FREE_ROWS + self.slots.len() / 64) as i64;
                if (is_large || allowance < -(FREE_ROWS as i64)) && self.prune()? {
                    allowance = self.alive().count() as i64 / 2;
                    continue;
                }
            }
            self.step(column)?;
        }
        // The caller will sift the result. For a grown one, the source tells more cheaply which rows are needed.
        if !self.has_grown(self.alive().count()) {
            return Ok(self.finish());
        }
        let slots: Vec<usize> = self.alive().map(|(slot, _)| slot).collect();
        let status = self.screened(&slots, |_| true)?;
        let judged = self.finish().rows.into_iter().zip(status).filter(|(_, status)| status.constrains());
        let rows = judged.map(|(survivor, status)| Survivor { needed: status == Status::Kept, ..survivor });
        Ok(Projection { rows: rows.collect(), exact: true })
    }
}
