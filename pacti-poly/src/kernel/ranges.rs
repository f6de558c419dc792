//! A box that certainly holds a block of inequalities.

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

    fn narrow(&mut self, row: &[(u32, f64)], bound: f64) {
        let (mut room, mut size, mut open) = (bound, bound.abs(), 0);
        for &(column, value) in row {
            match self.most(column, -value) {
                f64::INFINITY => open += 1,
                most => (room, size) = (room + most, size + most.abs()),
            }
        }
        let room = room + 2.0 * relative_error(row.len()) * size + TINY;
        for &(column, value) in row {
            let end = match (open, self.most(column, -value)) {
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
