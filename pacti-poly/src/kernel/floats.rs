//! Rows in floating point, and the exact facts that can be read from them.
//!
//! Nothing here has a tolerance. A float is a rational number, and each test carries a bound on its own
//! rounding error, as the adaptive predicates of computational geometry do. It reports a sign only when
//! the exact computation must have that sign.

use std::cmp::Ordering;

use pacti_core::Rational;

use super::row::{Column, Row};
use super::tableau::add_multiple;

/// Magnitudes are kept within this factor of one, so that no product overflows or loses digits.
const RANGE: f64 = 1e100;
/// Covers whatever a product loses by underflow.
pub(super) const TINY: f64 = 1e-290;

/// `number` to within three roundings; none if it is too large or too small for that to be sure.
pub(super) fn approximate(number: &Rational) -> Option<f64> {
    let value = number.numerator().to_f64() / number.denominator().to_f64();
    (number.is_zero() || is_in_range(value)).then_some(value)
}

fn is_in_range(value: f64) -> bool {
    (1.0 / RANGE..=RANGE).contains(&value.abs())
}

/// The most that a sum of `count` products errs by, relative to the sum of their magnitudes. Each factor
/// is within four roundings of the exact one, and `EPSILON` is two roundings.
pub(super) fn relative_error(count: usize) -> f64 {
    (count + 8) as f64 * f64::EPSILON
}

/// Rows over columns numbered from zero, each scaled to a largest coefficient of one.
pub(super) struct FloatRows {
    /// The original column of each of these.
    pub(super) columns: Vec<Column>,
    /// Where each row's entries start, and last where they all end.
    starts: Vec<u32>,
    entries: Vec<(u32, f64)>,
    pub(super) bounds: Vec<f64>,
}

impl FloatRows {
    /// None if a row has no entries, or some number is too large or too small to be trusted.
    pub(super) fn new<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> Option<Self> {
        let mut count = 0;
        let mut size = 0;
        let mut low = Column::MAX;
        let mut high = 0;
        for row in rows.clone() {
            count += 1;
            size += row.entries.len();
            low = low.min(row.entries.first()?.0);
            high = high.max(row.entries.last()?.0);
        }
        // The new number of each column from `low` to `high`, once it has been met.
        let mut local = vec![u32::MAX; (high + 1).saturating_sub(low) as usize];
        let mut floats = Self {
            columns: Vec::with_capacity(size.min(local.len())),
            starts: Vec::with_capacity(count + 1),
            entries: Vec::with_capacity(size),
            bounds: Vec::with_capacity(count),
        };
        floats.starts.push(0);

        for row in rows {
            let start = floats.entries.len();
            let mut largest = 0f64;
            for (column, value) in &row.entries {
                let slot = &mut local[(column - low) as usize];
                if *slot == u32::MAX {
                    *slot = floats.columns.len() as u32;
                    floats.columns.push(*column);
                }
                let value = value.to_f64();
                largest = largest.max(value.abs());
                floats.entries.push((*slot, value));
            }
            for (_, value) in &mut floats.entries[start..] {
                *value /= largest;
                if !is_in_range(*value) {
                    return None;
                }
            }
            let bound = row.bound.numerator().to_f64() / row.bound.denominator().to_f64() / largest;
            if !row.bound.is_zero() && !is_in_range(bound) {
                return None;
            }
            floats.bounds.push(bound);
            floats.starts.push(floats.entries.len() as u32);
        }
        Some(floats)
    }

    #[inline]
    pub(super) fn row(&self, at: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    /// The slack of a row at `point`, and the sum of the magnitudes that went into it.
    #[inline(always)]
    pub(super) fn slack(&self, at: usize, point: &[f64]) -> (f64, f64) {
        self.row(at).iter().fold((self.bounds[at], self.bounds[at].abs()), |(slack, size), &(column, value)| {
            let product = value * point[column as usize];
            (slack - product, size + product.abs())
        })
    }

    /// The sign of the exact slack of a row at `point`; equal stands for "too close to tell".
    #[inline(always)]
    pub(super) fn sign(&self, at: usize, point: &[f64]) -> Ordering {
        let (slack, size) = self.slack(at, point);
        let error = relative_error(self.row(at).len()) * size + TINY;
        if slack > error {
            Ordering::Greater
        } else if slack < -error {
            Ordering::Less
        } else {
            Ordering::Equal
        }
    }

    /// For each row and point of `claims`, whether the point certainly breaks that row and is strictly inside
    /// all other `rivals`. Each rival is evaluated at many points at once.
    pub(super) fn break_only(&self, claims: &[(usize, Vec<f64>)], rivals: &[usize]) -> Vec<bool> {
        let count = claims.len();
        let mut holds: Vec<bool> = claims.iter().map(|(at, point)| self.sign(*at, point) == Ordering::Less).collect();
        let coordinates: Vec<f64> =
            (0..self.columns.len()).flat_map(|column| claims.iter().map(move |(_, point)| point[column])).collect();
        let largest = coordinates.iter().fold(0f64, |largest, value| largest.max(value.abs()));
        let mut slacks = vec![0.0; count];
        for &rival in rivals {
            let row = self.row(rival);
            slacks.fill(self.bounds[rival]);
            row.iter().for_each(|&(column, value)| {
                add_multiple(&mut slacks, -value, &coordinates[column as usize * count..][..count])
            });
            // No coefficient exceeds one, so this bounds the error at all the points. The few that it leaves in doubt,
            // or whose slack is not a number, get the sharper test.
            let error = relative_error(row.len()) * (self.bounds[rival].abs() + row.len() as f64 * largest) + TINY;
            for (position, _) in
                slacks.iter().enumerate().filter(|(_, slack)| (**slack).partial_cmp(&error) != Some(Ordering::Greater))
            {
                let (at, point) = &claims[position];
                holds[position] &= *at == rival || self.sign(rival, point) == Ordering::Greater;
            }
        }
        holds
    }
}
