//! Exact proofs from a few rows that the guide has named: the sum of them in which every column cancels.
//!
//! By Farkas' lemma, rows have no point exactly when such a sum, with no inequality negated, is false. A row is implied
//! when its negation and its support have no point. The guide's rows are independent, so there is at most one way to
//! cancel, and finding it takes equations and no search. The multipliers that are forced come first, since they cost
//! least; Gaussian elimination finds the others; and bounds on single columns mop up what is left.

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

/// Proves that the inequalities of `support` imply `target`, and returns whether they do so with room to spare.
/// None if there is no proof, which does not show that the target is not implied.
pub(super) fn implied<'a>(target: &Row, support: impl Iterator<Item = &'a Row>, columns: usize) -> Option<bool> {
    cancel_all(target.negated(), support, columns).filter(Sum::is_contradiction).map(|sum| sum.bound.is_negative())
}

/// How the rows that are not yet in a sum mention a column.
#[derive(Clone, Copy, Default)]
struct Mentions<'a> {
    count: u32,
    /// The exclusive or of their positions, which names the last one left.
    positions: usize,
    /// A row with no other column, which is not counted. It cancels whatever is left of the column at the end.
    bound: Option<&'a Row>,
}

impl Mentions<'_> {
    /// Whether only one row can cancel the column, so that its multiplier is forced.
    fn is_forced(&self) -> bool {
        self.count == 1 && self.bound.is_none()
    }
}

/// The sum of `rest` and some of `support` in which every column cancels, if there is one.
pub(super) fn cancel_all<'a>(mut rest: Row, support: impl Iterator<Item = &'a Row>, columns: usize) -> Option<Sum> {
    let mut support: Vec<Option<&Row>> = support.map(Some).collect();
    let mut mentions: FxHashMap<Column, Mentions> =
        FxHashMap::with_capacity_and_hasher(2 * support.len(), Default::default());
    let mut unused = support.len();
    for (at, slot) in support.iter_mut().enumerate() {
        let row = (*slot)?;
        for column in row.columns() {
            let seen = mentions.entry(column).or_default();
            if row.entries.len() == 1 && seen.bound.is_none() {
                seen.bound = slot.take();
            } else {
                seen.count += 1;
                seen.positions ^= at;
            }
        }
    }
    // A column that only one row mentions fixes that row's multiplier. Using the row up may leave another such column.
    let mut forced: Vec<Column> =
        support.iter().flatten().flat_map(|row| row.columns()).filter(|column| mentions[column].is_forced()).collect();
    while let Some(column) = forced.pop() {
        let Mentions { count: 1, positions: at, .. } = mentions[&column] else { continue };
        let row = support[at].take()?;
        if let Some((own, theirs)) = rest.get(column).zip(row.get(column)) {
            // With equal signs the multiplier would be negative, which only an equation allows.
            if own.is_negative() == theirs.is_negative() && !row.is_equation() {
                return None;
            }
            rest = rest.cancel(row, column);
            unused -= 1;
        }
        for other in row.columns() {
            let seen = mentions.get_mut(&other)?;
            seen.count -= 1;
            seen.positions ^= at;
            forced.extend(seen.is_forced().then_some(other));
        }
    }
    let bound_of = |column: Column| mentions.get(&column).and_then(|seen| seen.bound);
    let mut tangled: Vec<&Row> = support.into_iter().flatten().collect();
    if rest.columns().any(|column| bound_of(column).is_none()) {
        tangled.sort_by_key(|row| row.entries.len());
        let cost = |column| mentions.get(&column).filter(|seen| seen.bound.is_none()).map(|seen| seen.count);
        rest = solve(&rest, &tangled, columns, cost);
    }
    // Each entry that is left is a tangled row's multiplier, or is a column that its own bound must cancel.
    let mut sum = Sum { strict: rest.is_strict(), bound: rest.bound, minimal: false };
    for (column, value) in &rest.entries {
        let is_slack = *column as usize >= columns;
        let row = if is_slack { tangled[*column as usize - columns] } else { bound_of(*column)? };
        // The one entry of a row is one or minus one.
        let multiplier = if is_slack { value.clone() } else { -(value * &row.entries[0].1) };
        if multiplier.is_negative() && !row.is_equation() {
            return None;
        }
        if !is_slack && !row.bound.is_zero() {
            sum.bound = sum.bound + &row.bound * &multiplier;
        }
        sum.strict |= row.is_strict();
    }
    // Each row was solved for a column of its own, so they are independent if all took part.
    Some(Sum { minimal: unused == rest.entries.len(), ..sum })
}

/// Cancels the columns of `rest` that have a `cost` by Gaussian elimination, as far as `support` can. Each row gets a
/// column for its slack, from `columns` on, and the coefficients of those in the result are the multipliers.
fn solve(rest: &Row, support: &[&Row], columns: usize, cost: impl Fn(Column) -> Option<u32>) -> Row {
    let mut equations = Equations::new(columns + support.len());
    for (slack, &row) in (columns as Column..).zip(support) {
        let mut equation = Row { relation: Relation::Equal, ..row.clone() };
        equation.entries.push((slack, Integer::ONE));
        equations.add(&equation, &cost);
    }
    equations.apply(rest)
}

/// The sum of all of `rows` in which every column cancels, if there is one.
pub(super) fn cancel_together<'a>(rows: impl Iterator<Item = &'a Row> + Clone, columns: usize) -> Option<Sum> {
    let (first, inequality) = rows.clone().enumerate().find(|(_, row)| !row.is_equation())?;
    cancel_all(inequality.clone(), rows.enumerate().filter(|&(at, _)| at != first).map(|(_, row)| row), columns)
}
