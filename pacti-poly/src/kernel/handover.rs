//! Bounds that one short row hands over from its other columns, as `y <= x` and `x <= 100` give `y <= 100`.
//!
//! Most bounds on the states of a long chain are of this kind. A tableau would find each of them implied too, but only
//! after going all the way to where its state is greatest, which takes a pivot for every earlier link.
//!
//! The block must have a point strictly inside all its constraints. A bound that is a sum of rows in other directions is
//! then no facet, and the facets imply it. So a bound that has been dropped may still serve in the proof of another.

use rustc_hash::FxHashMap;

use super::proof;
use super::row::Column;
use super::sift::{Sieve, Status};

/// A longer row seldom hands anything over, and costs a proof for each of its columns.
const SHORT_ROW: usize = 4;

impl Sieve<'_> {
    /// Settles those bounds on single columns that a short constraint of `block` and its other columns' bounds imply.
    pub(super) fn settle_handed_over(&mut self, block: &[usize]) {
        let rows = &*self.rows;
        let constraints: Vec<usize> = block.iter().copied().filter(|&at| self.status[at].constrains()).collect();
        // For a column, and whether from below, the constraint that bounds it.
        let mut bounds: FxHashMap<(Column, bool), usize> = FxHashMap::default();
        for &at in &constraints {
            if let [(column, value)] = rows[at].entries.as_slice() {
                bounds.insert((*column, value.is_negative()), at);
            }
        }
        let links = constraints.iter().map(|&at| &rows[at]).filter(|row| (2..=SHORT_ROW).contains(&row.entries.len()));
        for link in links {
            for (column, value) in &link.entries {
                let Some(&target) = bounds.get(&(*column, value.is_negative())) else { continue };
                // A strict bound can be needed though it is no facet, to take away a corner.
                if self.status[target] != Status::Open || rows[target].is_strict() {
                    continue;
                }
                let others = link.entries.iter().filter(|(other, _)| other != column);
                let opposite = others.map(|(other, value)| Some(&rows[*bounds.get(&(*other, !value.is_negative()))?]));
                let Some(support) = opposite.collect::<Option<Vec<_>>>() else { continue };
                if let Some(strictly) = proof::implied(&rows[target], support.into_iter().chain([link]), self.columns) {
                    self.status[target] = Status::Implied { strictly };
                }
            }
        }
    }
}
