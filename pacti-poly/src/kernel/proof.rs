//! Exact proofs from a few rows that the guide has named: the sum of them in which every column cancels.

use pacti_core::Rational;
use pacti_core::number::Integer;
use rustc_hash::FxHashMap;

use super::equations::Equations;
use super::row::{Column, Row};
use crate::Relation;

/// `0 relation bound`, as a sum of rows in which every inequality has a positive multiplier.
pub(super) struct Sum {
    pub(super) bound: Rational,
    pub(super) strict: bool,
    /// Whether every row that was offered is in it, and no fewer would cancel.
    pub(super) minimal: bool,
}

impl Sum {
    pub(super) fn is_contradiction(&self) -> bool {
        self.bound.is_negative() || (self.strict && self.bound.is_zero())
    }
}

/// Whether the inequalities of `support` imply `target` with room to spare, or just; none if they do
/// not in the one way in which linearly independent rows could.
pub(super) fn implied<'a>(target: &Row, support: impl Iterator<Item = &'a Row>, columns: usize) -> Option<bool> {
    cancel_all(target.negated(), support, columns).filter(Sum::is_contradiction).map(|sum| sum.bound.is_negative())
}

/// The sum of `rest` and some of `support` in which every column cancels, if there is one.
pub(super) fn cancel_all<'a>(mut rest: Row, support: impl Iterator<Item = &'a Row>, columns: usize) -> Option<Sum> {
    let mut support: Vec<Option<&Row>> = support.map(Some).collect();
    // For each column, how many unused rows mention it, and the exclusive or of their positions.
    let mut mentions: FxHashMap<Column, (u32, usize)> =
        FxHashMap::with_capacity_and_hasher(2 * support.len(), Default::default());
    for (at, row) in support.iter().flatten().enumerate() {
        for column in row.columns() {
            let (count, positions) = mentions.entry(column).or_default();
            (*count, *positions) = (*count + 1, *positions ^ at);
        }
    }
    // While some column can be cancelled by only one row, that row's multiplier is forced.
    let mut forced: Vec<Column> =
        support.iter().flatten().flat_map(|row| row.columns()).filter(|column| mentions[column].0 == 1).collect();
    let mut minimal = true;
    while let Some(column) = forced.pop() {
        let (1, at) = mentions[&column] else { continue };
        let row = support[at].take()?;
        match rest.get(column).zip(row.get(column)) {
            Some((own, theirs)) if own.is_negative() == theirs.is_negative() && !row.is_equation() => return None,
            Some(_) => rest = rest.cancel(row, column),
            None => minimal = false,
        }
        for other in row.columns() {
            let (count, positions) = mentions.get_mut(&other)?;
            (*count, *positions) = (*count - 1, *positions ^ at);
            forced.extend((*count == 1).then_some(other));
        }
    }
    let tangled: Vec<&Row> = support.into_iter().flatten().collect();
    if rest.entries.is_empty() {
        return Some(Sum { strict: rest.is_strict(), bound: rest.bound, minimal: minimal && tangled.is_empty() });
    }
    solve(&rest, &tangled, columns).map(|sum| Sum { minimal: minimal && sum.minimal, ..sum })
}

/// The same by Gaussian elimination. Each row gets a column for its slack, and `rest` is rewritten in
/// those, whose coefficients are then the multipliers.
fn solve(rest: &Row, support: &[&Row], columns: usize) -> Option<Sum> {
    let first_slack = columns as Column;
    let mut equations = Equations::new(columns + support.len());
    let mut independent = true;
    for (slack, &row) in (first_slack..).zip(support) {
        let mut equation = Row { relation: Relation::Equal, ..row.clone() };
        equation.entries.push((slack, Integer::ONE));
        independent &= equations.add(&equation, |column| (column < first_slack).then_some(0)).is_none();
    }
    let rest = equations.apply(rest);
    let is_usable = |(column, value): &(Column, Integer)| {
        column.checked_sub(first_slack).is_some_and(|at| value.is_positive() || support[at as usize].is_equation())
    };
    if !rest.entries.iter().all(is_usable) {
        return None;
    }
    let strict = rest.is_strict() || rest.columns().any(|slack| support[(slack - first_slack) as usize].is_strict());
    Some(Sum { strict, minimal: independent && rest.entries.len() == support.len(), bound: rest.bound })
}

/// The sum of all of `rows` in which every column cancels, if there is one.
pub(super) fn cancel_together<'a>(rows: impl Iterator<Item = &'a Row> + Clone, columns: usize) -> Option<Sum> {
    let (first, inequality) = rows.clone().enumerate().find(|(_, row)| !row.is_equation())?;
    cancel_all(inequality.clone(), rows.enumerate().filter(|&(at, _)| at != first).map(|(_, row)| row), columns)
}
