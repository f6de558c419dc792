//! Proofs in floating point that a row is implied with room to spare, which spare computing multipliers exactly.
//!
//! Multipliers from a tableau leave a small residue in every column. Over a bounded column that residue has a
//! bounded effect, which the room can absorb. So multipliers that are too small for floats to see may be left out.
//! Over the other columns it must vanish, and the change of multipliers that makes it so is enclosed: where
//! `M` holds the rows that have those columns and `‖I - M R‖ ≤ 1/2`, it is at most `2 ‖R‖` times the residue.

use super::equations::Equations;
use super::floats::{FloatRows, TINY, relative_error};
use super::ranges::Ranges;
use super::row::{Entries, Row, make_primitive};
use super::tableau::add_multiple;
use crate::Relation;

/// A smaller multiplier of a row with an unbounded column is taken for noise.
const FAINT: f64 = 1e-7;

/// A row, and rows that seem to imply it.
pub(super) struct Enclosure<'a> {
    rows: &'a FloatRows,
    target: usize,
    /// The rows, each with a positive guess at its multiplier.
    sum: Vec<(usize, f64)>,
    /// For each column, the most that a unit of residue in it can cost. None where the residue must be cancelled.
    prices: Vec<Option<f64>>,
}

impl<'a> Enclosure<'a> {
    pub(super) fn new(rows: &'a FloatRows, ranges: Option<&Ranges>, target: usize, mut sum: Vec<(usize, f64)>) -> Self {
        let prices: Vec<_> = (0..rows.columns.len() as u32).map(|column| ranges?.reach(column)).collect();
        let is_bounded = |at| rows.row(at).iter().all(|&(column, _)| prices[column as usize].is_some());
        sum.retain(|&(at, multiplier)| multiplier > FAINT || (multiplier > 0.0 && is_bounded(at)));
        Self { rows, target, sum, prices }
    }

    /// Whether the target certainly holds with room to spare, wherever the rows and the ranges do. `exact` gives
    /// a row as it really is.
    pub(super) fn holds<'r>(mut self, exact: impl Fn(usize) -> &'r Row) -> bool {
        self.has_room().unwrap_or_else(|| self.waive_dependent_columns(exact) && self.has_room() == Some(true))
    }

    fn is_unbounded(&self, at: usize) -> bool {
        self.rows.row(at).iter().any(|&(column, _)| self.prices[column as usize].is_none())
    }

    /// None if there is room, but the rows cannot be shown to cancel any residue in the unbounded columns.
    fn has_room(&self) -> Option<bool> {
        let Self { rows, sum, prices, .. } = self;
        // For each column, the residue and the sum of the magnitudes that went into it.
        let mut residues = vec![(0.0, 0.0); prices.len()];
        let (mut room, mut size) = (0.0, 0.0);
        for (at, factor) in sum.iter().map(|&(at, multiplier)| (at, -multiplier)).chain([(self.target, 1.0)]) {
            (room, size) = (room + factor * rows.bounds[at], size + (factor * rows.bounds[at]).abs());
            for &(column, value) in rows.row(at) {
                let (residue, magnitude) = &mut residues[column as usize];
                (*residue, *magnitude) = (*residue + factor * value, *magnitude + (factor * value).abs() + TINY);
            }
        }
        let error = relative_error(sum.len() + 1);
        let (mut doubt, mut to_cancel) = (error * size + TINY, 0.0);
        let (mut places, mut height) = (vec![0; prices.len()], 0);
        for (column, (residue, magnitude)) in residues.iter().enumerate().filter(|(_, (_, size))| *size != 0.0) {
            let most = residue.abs() + error * magnitude;
            match prices[column] {
                Some(price) => doubt += most * price,
                None => (to_cancel, places[column], height) = (to_cancel + most, height, height + 1),
            }
        }
        // Twice the doubt leaves room for the rounding of these bounds.
        if room <= 2.0 * doubt {
            return Some(false);
        }

        let cancelling: Vec<_> = sum.iter().filter(|(at, _)| self.is_unbounded(*at)).collect();
        let width = Some(cancelling.len()).filter(|&width| width >= height)?;
        let (mut matrix, mut effect) = (vec![0.0; height * width], 0.0);
        for (position, (at, _)) in cancelling.iter().enumerate() {
            effect += rows.bounds[*at].abs();
            for &(column, value) in rows.row(*at) {
                match prices[column as usize] {
                    Some(price) => effect += value.abs() * price,
                    None => matrix[places[column as usize] * width + position] = value,
                }
            }
        }
        let change = gain_of_solving(&matrix, height)? * to_cancel + TINY;
        Some(cancelling.iter().all(|(_, multiplier)| *multiplier > change) && room > 2.0 * (doubt + change * effect))
    }

    /// Finds unbounded columns whose residue vanishes whenever that of the others does, as one does in a chain of
    /// differences. False if the rows cannot cancel the target there at all.
    fn waive_dependent_columns<'r>(&mut self, exact: impl Fn(usize) -> &'r Row) -> bool {
        let unbounded_part = |at: usize| {
            let both = self.rows.row(at).iter().zip(&exact(at).entries);
            let unbounded = both.filter(|((column, _), _)| self.prices[*column as usize].is_none());
            let mut entries: Entries = unbounded.map(|(&(column, _), (_, value))| (column, value.clone())).collect();
            entries.sort_unstable_by_key(|&(column, _)| column);
            make_primitive(&mut entries);
            Row { entries, bound: 0.into(), relation: Relation::Equal }
        };
        let mut equations = Equations::new(self.prices.len());
        for &(at, _) in &self.sum {
            equations.add(&unbounded_part(at), |_| Some(0));
        }
        if !equations.apply(&unbounded_part(self.target)).entries.is_empty() {
            return false;
        }
        for (column, price) in (0..).zip(&mut self.prices) {
            *price = price.or((!equations.solves(column)).then_some(0.0));
        }
        true
    }
}

/// A factor such that, for any `r`, the exact `matrix` of this `height` has some `y` with `M y = r` and `‖y‖` at most
/// that factor times `‖r‖`; none if that cannot be shown.
fn gain_of_solving(matrix: &[f64], height: usize) -> Option<f64> {
    let Some(width) = matrix.len().checked_div(height) else { return Some(0.0) };
    let inverse = if width == height {
        invert(matrix, height)?
    } else {
        let transpose: Vec<f64> = (0..matrix.len()).map(|at| matrix[at % height * width + at / height]).collect();
        product(&transpose, &invert(&product(matrix, &transpose, height), height)?, height)
    };
    let mut defect = product(matrix, &inverse, height);
    defect.iter_mut().step_by(height + 1).for_each(|diagonal| *diagonal -= 1.0);
    let norm = |cells: &[f64], width| {
        let mut sums = cells.chunks(width).map(|row| row.iter().map(|value| value.abs()).sum::<f64>());
        sums.try_fold(0f64, |most, sum| sum.is_finite().then(|| most.max(sum)))
    };
    let (own, gain) = (norm(matrix, width)?, norm(&inverse, height)?);
    // A quarter, against the half that is needed, leaves room for the rounding of these bounds.
    (norm(&defect, height)? + relative_error(width) * (1.0 + own * gain) <= 0.25).then_some(3.0 * gain)
}

/// The product of two matrices, of which the `right` has this `width`.
fn product(left: &[f64], right: &[f64], width: usize) -> Vec<f64> {
    let inner = right.len() / width;
    let mut cells = vec![0.0; left.len() / inner * width];
    for (target, factors) in cells.chunks_mut(width).zip(left.chunks(inner)) {
        let used = factors.iter().zip(right.chunks(width)).filter(|(factor, _)| **factor != 0.0);
        used.for_each(|(&factor, row)| add_multiple(target, factor, row));
    }
    cells
}

/// An approximate inverse, by Gauss-Jordan elimination in place with partial pivoting.
fn invert(matrix: &[f64], size: usize) -> Option<Vec<f64>> {
    let mut work = matrix.to_vec();
    let (mut swaps, mut pivot_row) = (Vec::with_capacity(size), vec![0.0; size]);
    for step in 0..size {
        let best = (step..size).max_by(|&a, &b| work[a * size + step].abs().total_cmp(&work[b * size + step].abs()))?;
        let scale = 1.0 / work[best * size + step];
        if !scale.is_finite() {
            return None;
        }
        (0..size).for_each(|column| work.swap(step * size + column, best * size + column));
        swaps.push(best);
        work[step * size + step] = 1.0;
        work[step * size..][..size].iter_mut().for_each(|value| *value *= scale);
        pivot_row.copy_from_slice(&work[step * size..][..size]);
        for (_, row) in work.chunks_mut(size).enumerate().filter(|(at, row)| *at != step && row[step] != 0.0) {
            let factor = -std::mem::take(&mut row[step]);
            add_multiple(row, factor, &pivot_row);
        }
    }
    for (step, &other) in swaps.iter().enumerate().rev() {
        work.chunks_mut(size).for_each(|row| row.swap(step, other));
    }
    Some(work)
}
