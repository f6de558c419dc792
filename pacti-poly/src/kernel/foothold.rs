//! A quick guess at a point inside a wide block.
//!
//! The guide's own search raises the least slack of all rows together. Each bound on a single column, such as `t >= 0`,
//! then costs a pivot that touches the whole tableau. Here every column starts a small margin inside its bounds and
//! stays so, and only the other rows are raised. Most columns never move.

use pacti_core::{Budget, Undecided};

use super::floats::FloatRows;
use super::tableau::{Descent, Tableau};

/// A point that seems to be strictly inside each row that `constrains`, whose bounds are of about this `scale`. None
/// shows nothing, since the block may be narrower than the margin.
pub(super) fn foothold(
    rows: &FloatRows,
    constrains: &[bool],
    scale: f64,
    budget: &Budget,
) -> Result<Option<Vec<f64>>, Undecided> {
    let height = constrains.len();
    let width = rows.columns.len();
    let (bounds, others): (Vec<usize>, Vec<usize>) =
        (0..height).filter(|&at| constrains[at]).partition(|&at| rows.row(at).len() == 1);
    // A row that adds up all the columns must have room for all their margins.
    let margin = 1e-2 * scale / width as f64;
    let mut point = vec![0.0; width];
    for &at in &bounds {
        let (column, sign) = rows.row(at)[0];
        let shortfall = margin - rows.slack(at, &point).0;
        point[column as usize] -= sign * shortfall.max(0.0);
    }
    let slacks: Vec<f64> = (0..height).map(|at| rows.slack(at, &point).0).collect();
    if bounds.is_empty() || bounds.iter().any(|&at| slacks[at] < 0.5 * margin) {
        return Ok(None);
    }
    let least = others.iter().map(|&at| slacks[at]).fold(f64::INFINITY, f64::min);
    if least >= margin {
        return Ok(Some(point));
    }

    // As in the guide's search, the last column raises the least slack, and the last row is minus that slack.
    let mut tableau = Tableau::new(height + 1, width + 1);
    let raise = (width as u32, 1.0);
    for &at in &bounds {
        tableau.define(at, (slacks[at] - margin).max(0.0), rows.row(at).iter().copied(), true);
    }
    for &at in &others {
        tableau.define(at, slacks[at] - least, rows.row(at).iter().copied().chain([raise]), true);
    }
    tableau.define(height, -least, std::iter::once(raise), false);
    let Descent::Below(column, step) = tableau.descend(height, -0.1 * margin, -scale, budget)? else { return Ok(None) };
    for (coordinate, value) in point.iter_mut().enumerate() {
        *value += tableau.coordinate(coordinate, column, step);
    }
    Ok(Some(point))
}
