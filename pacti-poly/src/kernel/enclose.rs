//! Proofs in floating point that a row is implied with room to spare, which spare computing multipliers exactly.
//!
//! Let the target be `t·x <= b`, and let the tableau offer positive multipliers `y` for rows `A x <= c`. They are not
//! exact, so they leave a small *residue* `r = t - yA`. Wherever the rows hold, `t·x <= y·c + r·x`. So the target holds
//! strictly if the *room*, `b - y·c`, is more than `r·x` can be.
//!
//! - In a bounded column, the residue costs at most its size times the column's reach. The room can absorb that, and so
//!   multipliers that are too small for floats to see may be left out.
//! - In an unbounded column any residue is too much, so the multipliers must change to cancel it. That change is not
//!   computed, only enclosed. Let `M` hold the coefficients of those columns, and `R` be an approximate right inverse.
//!   If `‖I - M R‖ ≤ 1/2`, some change of at most `2 ‖R‖` times the residue does it. The proof stands if so small a
//!   change leaves every multiplier positive and some room over.
//!
//! Every quantity carries a bound on its rounding error. A failure proves nothing, and the
//! caller turns to exact arithmetic.

use super::equations::Equations;
use super::floats::{FloatRows, TINY, relative_error};
use super::ranges::Ranges;
use super::row::{Entries, Row, make_primitive};
use super::tableau::add_multiple;
use crate::Relation;

/// A smaller multiplier of a row with an unbounded column is taken for noise.
const FAINT: f64 = 1e-7;

/// How an attempt at the proof ended.
#[derive(PartialEq, Eq)]
enum Attempt {
    Proved,
    TooClose,
    /// There is room, but the rows cannot be shown to cancel any residue in the unbounded columns.
    CannotCancel,
}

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
        match self.attempt() {
            Attempt::Proved => true,
            Attempt::TooClose => false,
            Attempt::CannotCancel => self.waive_dependent_columns(exact) && self.attempt() == Attempt::Proved,
        }
    }

    fn is_unbounded(&self, at: usize) -> bool {
        self.rows.row(at).iter().any(|&(column, _)| self.prices[column as usize].is_none())
    }

    fn attempt(&self) -> Attempt {
        let Self { rows, sum, prices, .. } = self;
        // For each column, the residue and the sum of the magnitudes that went into it.
        let mut residues = vec![(0.0, 0.0); prices.len()];
        let mut room = 0.0;
        let mut size = 0.0;
        for (at, factor) in sum.iter().map(|&(at, multiplier)| (at, -multiplier)).chain([(self.target, 1.0)]) {
            room += factor * rows.bounds[at];
            size += (factor * rows.bounds[at]).abs();
            for &(column, value) in rows.row(at) {
                let (residue, magnitude) = &mut residues[column as usize];
                *residue += factor * value;
                *magnitude = *magnitude + (factor * value).abs() + TINY;
            }
        }
        let error = relative_error(sum.len() + 1);
        // The most that rounding and the residue in bounded columns can take from the room.
        let mut doubt = error * size + TINY;
        // The residue in unbounded columns. Each of those gets a place among the rows of `M`.
        let mut to_cancel = 0.0;
        let mut places = vec![0; prices.len()];
        let mut height = 0;
        for (column, (residue, magnitude)) in residues.iter().enumerate().filter(|(_, (_, size))| *size != 0.0) {
            let most = residue.abs() + error * magnitude;
            match prices[column] {
                Some(price) => doubt += most * price,
                None => {
                    to_cancel += most;
                    places[column] = height;
                    height += 1;
                }
            }
        }
        // Twice the doubt leaves room for the rounding of these bounds.
        if room <= 2.0 * doubt {
            return Attempt::TooClose;
        }

        let cancelling: Vec<_> = sum.iter().filter(|(at, _)| self.is_unbounded(*at)).collect();
        let width = cancelling.len();
        if width < height {
            return Attempt::CannotCancel;
        }
        let mut matrix = vec![0.0; height * width];
        // The most that changing each of those multipliers by one can take from the room.
        let mut effect = 0.0;
        for (position, (at, _)) in cancelling.iter().enumerate() {
            effect += rows.bounds[*at].abs();
            for &(column, value) in rows.row(*at) {
                match prices[column as usize] {
                    Some(price) => effect += value.abs() * price,
                    None => matrix[places[column as usize] * width + position] = value,
                }
            }
        }
        let Some(gain) = gain_of_solving(&matrix, height) else { return Attempt::CannotCancel };
        let change = gain * to_cancel + TINY;
        let stay_positive = cancelling.iter().all(|(_, multiplier)| *multiplier > change);
        if stay_positive && room > 2.0 * (doubt + change * effect) { Attempt::Proved } else { Attempt::TooClose }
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
        // The residue is a combination of those equations, so it is zero everywhere once it is in their solved columns.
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
        // A wide matrix has the right inverse `Mᵀ (M Mᵀ)⁻¹`.
        let transpose: Vec<f64> = (0..matrix.len()).map(|at| matrix[at % height * width + at / height]).collect();
        product(&transpose, &invert(&product(matrix, &transpose, height), height)?, height)
    };
    let mut defect = product(matrix, &inverse, height);
    defect.iter_mut().step_by(height + 1).for_each(|diagonal| *diagonal -= 1.0);
    let norm = |cells: &[f64], width| {
        let mut sums = cells.chunks(width).map(|row| row.iter().map(|value| value.abs()).sum::<f64>());
        sums.try_fold(0f64, |most, sum| sum.is_finite().then(|| most.max(sum)))
    };
    let own = norm(matrix, width)?;
    let gain = norm(&inverse, height)?;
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
    let mut swaps = Vec::with_capacity(size);
    let mut pivot_row = vec![0.0; size];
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
    // Swapping rows of a matrix swaps columns of its inverse.
    for (step, &other) in swaps.iter().enumerate().rev() {
        work.chunks_mut(size).for_each(|row| row.swap(step, other));
    }
    Some(work)
}
