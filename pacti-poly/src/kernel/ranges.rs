//! A box that certainly holds a block of inequalities.
//!
//! A row `a*x + rest <= b` bounds `a*x` by `b` less the least that `rest` can be, in the box so far. Sweeping over the
//! rows passes such bounds along. Every result is moved outwards by more than its rounding error, so the box may be
//! too large and is never too small.

use super::floats::{FloatRows, TINY, relative_error};

/// How often the rows are swept, in alternating directions.
const SWEEPS: usize = 6;
/// An end beyond this is of no use, and could overflow.
const FARTHEST: f64 = 1e50;

/// For each column, a number that it certainly stays below and one that its negation does. Either may be infinite.
pub(super) struct Ranges(Vec<[f64; 2]>);

impl Ranges {
    /// What the `constraints` say of each column, one at a time.
    pub(super) fn of(rows: &FloatRows, constraints: &[usize]) -> Self {
        let mut ranges = Self(vec![[f64::INFINITY; 2]; rows.columns.len()]);
        for sweep in 0..SWEEPS {
            for turn in 0..constraints.len() {
                let at = constraints[if sweep % 2 == 0 { turn } else { constraints.len() - 1 - turn }];
                ranges.narrow(rows.row(at), rows.bounds[at]);
            }
        }
        ranges
    }

    /// The greatest value of `factor` times a column. The factor is not zero.
    fn most(&self, column: u32, factor: f64) -> f64 {
        factor.abs() * self.0[column as usize][usize::from(factor < 0.0)]
    }

    /// Tightens the range of each column of one row, from the ranges of its other columns.
    fn narrow(&mut self, row: &[(u32, f64)], bound: f64) {
        // The bound less the least of every addend that has a least, and the magnitudes that went into that.
        let mut room = bound;
        let mut size = bound.abs();
        let mut unbounded_addends = 0;
        for &(column, value) in row {
            match self.most(column, -value) {
                f64::INFINITY => unbounded_addends += 1,
                most => {
                    room += most;
                    size += most.abs();
                }
            }
        }
        let room = room + 2.0 * relative_error(row.len()) * size + TINY;
        for &(column, value) in row {
            // A column gets an end only if all the other addends have a least value.
            let end = match (unbounded_addends, self.most(column, -value)) {
                (0, own) => (room - own) / value.abs(),
                (1, f64::INFINITY) => room / value.abs(),
                _ => continue,
            };
            // Moved out, it covers the rounding of the division, and stays clear of underflow.
            let end = end + relative_error(0) * end.abs() + 1e-100;
            let old = &mut self.0[column as usize][usize::from(value < 0.0)];
            if end.abs() < FARTHEST && end < *old {
                *old = end;
            }
        }
    }

    /// A number that the magnitude of a column certainly stays below, if one is known.
    pub(super) fn reach(&self, column: u32) -> Option<f64> {
        let [high, low] = self.0[column as usize];
        Some(high.abs().max(low.abs())).filter(|reach| reach.is_finite())
    }
}
