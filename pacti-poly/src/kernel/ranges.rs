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
/// Against an end beyond this, a small rounding error can use up the room of a proof.
const DISTANT: f64 = 1e6;

/// For each column, a number that it certainly stays below and one that its negation does. Either may be infinite.
pub(super) struct Ranges(Vec<[f64; 2]>);

impl Ranges {
    /// What the `constraints` say of each column, one at a time.
    pub(super) fn of(rows: &FloatRows, constraints: &[usize]) -> Self {
        let mut ranges = Self(vec![[f64::INFINITY; 2]; rows.columns.len()]);
        ranges.sweep(rows, constraints);
        ranges
    }

    /// Passes the ends along the `constraints`.
    pub(super) fn sweep(&mut self, rows: &FloatRows, constraints: &[usize]) {
        for sweep in 0..SWEEPS {
            for turn in 0..constraints.len() {
                let at = constraints[if sweep % 2 == 0 { turn } else { constraints.len() - 1 - turn }];
                self.narrow(rows.row(at), rows.bounds[at]);
            }
        }
    }

    /// The columns that have one near end, and a distant other end or none. Each comes with the sign that leads there.
    pub(super) fn loose_directions(&self) -> Vec<(u32, f64)> {
        let direction = |(column, &[above, below]): (u32, &[f64; 2])| {
            let is_loose = above.min(below) < DISTANT && above.max(below) >= DISTANT;
            is_loose.then_some((column, if above > below { 1.0 } else { -1.0 }))
        };
        (0..).zip(&self.0).filter_map(direction).collect()
    }

    /// Tightens the ranges by a `sum` of constraints, each with a positive multiplier.
    ///
    /// The coefficients of the sum are known only up to rounding. Each is replaced by a number on the safe side: over a
    /// range with a lower end, `a*x` is at least `a'*x + (a - a')*low` for any `a'` below `a`, and likewise for an upper
    /// end. The result is a row that certainly holds.
    pub(super) fn narrow_by_sum(&mut self, rows: &FloatRows, sum: &[(usize, f64)]) {
        // For each column, its coefficient and the sum of the magnitudes that went into it.
        let mut coefficients = vec![(0.0, 0.0); self.0.len()];
        let mut bound = 0.0;
        let mut size = 0.0;
        for &(at, multiplier) in sum {
            bound += multiplier * rows.bounds[at];
            size += (multiplier * rows.bounds[at]).abs();
            for &(column, value) in rows.row(at) {
                let (coefficient, magnitude) = &mut coefficients[column as usize];
                *coefficient += multiplier * value;
                *magnitude += (multiplier * value).abs();
            }
        }
        let error = relative_error(sum.len() + self.0.len());
        let mut row = Vec::new();
        for (column, (coefficient, magnitude)) in (0..).zip(coefficients).filter(|(_, (_, size))| *size != 0.0) {
            let [above, below] = self.0[column as usize];
            let doubt = 2.0 * error * magnitude;
            let safe = if below <= above { coefficient - doubt } else { coefficient + doubt };
            // The true coefficient is within twice the doubt of the safe one.
            let allowance = 2.0 * doubt * above.min(below).abs();
            bound += allowance;
            size += allowance;
            if safe != 0.0 {
                row.push((column, safe));
            }
        }
        let bound = bound + 2.0 * error * size + TINY;
        // A column with no end at all, or a multiplier that is out of all proportion, leaves nothing certain.
        if bound.abs() < FARTHEST && sum.iter().all(|(_, multiplier)| (1.0 / FARTHEST..FARTHEST).contains(multiplier)) {
            self.narrow(&row, bound);
        }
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
