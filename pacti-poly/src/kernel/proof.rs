//! Exact proof that a row is a sum of a few others, each taken a positive number of times.

use pacti_core::number::Integer;

use super::equations::Equations;
use super::row::{Column, Row};
use crate::Relation;

/// Whether the inequalities of `support` imply `target` with room to spare, or just; none if they do
/// not in the one way in which linearly independent rows could.
pub(super) fn implied<'a>(target: &Row, support: impl Iterator<Item = &'a Row>, columns: usize) -> Option<bool> {
    // Adding the support to the negated target must end in a contradiction. While some column can be
    // cancelled by only one row, that row's multiplier is forced.
    let mut rest = target.negated();
    let mut support: Vec<&Row> = support.collect();
    let mut mentions: Vec<(Column, u32)> = Vec::new();
    while !rest.entries.is_empty() {
        mentions.clear();
        mentions.extend((0..).zip(&support).flat_map(|(at, row)| row.columns().map(move |column| (column, at))));
        mentions.sort_unstable();
        let mut used = Vec::new();
        for (column, at) in mentions.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() == 1).map(|run| run[0]) {
            let row = support[at as usize];
            if let (Some(own), Some(theirs)) = (rest.get(column), row.get(column)) {
                if own.is_negative() == theirs.is_negative() {
                    return None;
                }
                rest = rest.cancel(row, column);
                used.push(at);
            }
        }
        if used.is_empty() {
            return solve(&rest, &support, columns);
        }
        used.sort_unstable();
        let mut positions = 0..;
        support.retain(|_| positions.next().is_some_and(|at| used.binary_search(&at).is_err()));
    }
    (rest.truth() == Some(false)).then(|| rest.bound.is_negative())
}

/// The same by Gaussian elimination. Each row gets a column for its slack, and `negated` is rewritten
/// in those: it is contradictory if it asks a sum of slacks to be negative.
fn solve(negated: &Row, support: &[&Row], columns: usize) -> Option<bool> {
    let first_slack = columns as Column;
    let mut equations = Equations::new(columns + support.len());
    for (slack, &row) in (first_slack..).zip(support) {
        let mut equation = Row { relation: Relation::Equal, ..row.clone() };
        equation.entries.push((slack, Integer::ONE));
        equations.add(&equation, |column| (column < first_slack).then_some(0));
    }
    let rest = equations.apply(negated);
    if rest.entries.iter().any(|(column, value)| *column < first_slack || value.is_negative()) {
        return None;
    }
    let strict = rest.is_strict() || rest.columns().any(|slack| support[(slack - first_slack) as usize].is_strict());
    (rest.bound.is_negative() || (strict && rest.bound.is_zero())).then(|| rest.bound.is_negative())
}
