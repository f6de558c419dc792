//! What the signs of the coefficients alone can settle. It works on [bands](Band), by three rules:
//!
//! - A row that follows from others is a sum of them with positive multipliers. So if no other constraint has one of
//!   its columns with the same sign, it does not follow.
//! - A band that is alone in some column can be met, or broken, by moving that column, whatever the others are. So it
//!   is needed, constrains nothing else, and can be set aside, which may leave another band alone.
//! - A row can also be set aside if moving one of its columns meets it, harms no constraint and bears on no question.
//!
//! Most real systems dissolve entirely this way. The second rule needs only a tally for each column, so it unravels a
//! chain of any length in one pass.

use super::parallel::Band;
use super::row::Row;
use super::sift::{Sieve, Status};

/// Passes that also settle rows by sign are repeated while they achieve something, up to this often.
const PASSES: usize = 6;

/// How the bands that are not yet set aside mention one column.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// How many constraints have the column with a positive, and with a negative sign.
    signs: [u32; 2],
    /// How many open rows and probes mention it.
    questions: u32,
    /// How many bands mention it.
    bands: u32,
    /// The exclusive or of the positions of those bands. When one is left, this is its position, with no list kept.
    positions: u32,
}

struct Tallies {
    columns: Vec<Tally>,
    /// Columns that are down to one band.
    lonely: Vec<u32>,
}

impl Tallies {
    /// Counts the rows of a band in, or with `step` at minus one, out.
    fn count(&mut self, position: u32, band: Band, rows: &[Row], status: &[Status], step: i32) {
        let row = &rows[band.first as usize];
        let own = status[band.first as usize];
        let constrains = step * i32::from(!matches!(own, Status::Probe | Status::Unimplied));
        // An equation, or a band with two sides, has each column with both signs.
        let opposite = constrains * i32::from(row.is_equation() || band.second.is_some());
        let questions = step * band.rows().filter(|&at| status[at].is_question()).count() as i32;
        for (column, value) in &row.entries {
            let tally = &mut self.columns[*column as usize];
            let sign = usize::from(value.is_negative());
            tally.signs[sign] = tally.signs[sign].wrapping_add_signed(constrains);
            tally.signs[1 - sign] = tally.signs[1 - sign].wrapping_add_signed(opposite);
            tally.questions = tally.questions.wrapping_add_signed(questions);
            tally.bands = tally.bands.wrapping_add_signed(step);
            tally.positions ^= position;
            if step < 0 && tally.bands == 1 {
                self.lonely.push(*column);
            }
        }
    }

    /// Whether one of the signs that `row` needs is supplied by no other constraint. `own` is what the row itself adds
    /// to the tallies: one for a constraint, and zero for a probe.
    fn lacks_support(&self, row: &Row, own: u32) -> bool {
        row.entries.iter().any(|(column, value)| {
            let signs = self.columns[*column as usize].signs;
            let sign = usize::from(value.is_negative());
            signs[sign] == own || (row.is_equation() && signs[1 - sign] == own)
        })
    }

    /// Whether moving one column always meets `row`, harms no other constraint and bears on no question.
    fn is_idle(&self, row: &Row) -> bool {
        row.entries.iter().any(|(column, value)| {
            let tally = &self.columns[*column as usize];
            tally.questions == 0 && tally.signs[usize::from(!value.is_negative())] == 0
        })
    }
}

impl Sieve<'_> {
    /// Settles what signs can, and returns the rows that are still entangled.
    pub(super) fn peel(&mut self, bands: &[Band]) -> Vec<usize> {
        let rows = &*self.rows;
        let status = &mut *self.status;
        let mut tallies = Tallies { columns: vec![Tally::default(); self.columns], lonely: Vec::new() };
        for (position, &band) in (0..).zip(bands) {
            tallies.count(position, band, rows, status, 1);
        }
        let mut alive = vec![true; bands.len()];
        let mut left = bands.len();
        let alone =
            |tallies: &Tallies, row: &Row| row.columns().any(|column| tallies.columns[column as usize].bands == 1);
        for _ in 0..PASSES {
            let before = left;
            let mut cursor = (0..bands.len() as u32).rev();
            while left > 0 {
                // A band that has just been left alone goes before the next in the sweep.
                let lonely = tallies.lonely.pop().map(|column| tallies.columns[column as usize]);
                let position = match lonely {
                    Some(tally) if tally.bands == 1 => tally.positions,
                    Some(_) => continue,
                    None => match cursor.next() {
                        Some(position) if alive[position as usize] => position,
                        Some(_) => continue,
                        None => break,
                    },
                };
                let band = bands[position as usize];
                let first = &rows[band.first as usize];
                let is_probe = status[band.first as usize] == Status::Probe;
                let mut removable =
                    lonely.is_some() || alone(&tallies, first) || (is_probe && tallies.lacks_support(first, 0));
                if !removable && !is_probe {
                    for at in band.rows() {
                        // An equation and a bound that touches it are left to the tests that follow.
                        let touching = band.second.is_some() && rows[at].is_equation();
                        if status[at] == Status::Open && !touching && tallies.lacks_support(&rows[at], 1) {
                            status[at] = Status::Kept;
                            first.columns().for_each(|column| tallies.columns[column as usize].questions -= 1);
                        }
                    }
                    removable = tallies.is_idle(first);
                }
                if removable {
                    tallies.count(position, band, rows, status, -1);
                    band.rows().for_each(|at| status[at] = status[at].when_not_implied());
                    alive[position as usize] = false;
                    left -= 1;
                }
            }
            if left == 0 || left == before {
                break;
            }
        }
        let mut core = Vec::with_capacity(2 * left);
        core.extend(bands.iter().zip(alive).filter(|&(_, alive)| alive).flat_map(|(band, _)| band.rows()));
        core
    }
}
