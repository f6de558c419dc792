//! Giving a value to a column that was eliminated, once the others have theirs.

use std::cmp::Ordering;

use pacti_core::Rational;
use pacti_core::number::Integer;

use super::row::{Column, Row};

/// The denominators of a row with more entries than this are not simply multiplied, which would make them long.
const SHORT_ROW: usize = 4;

/// How far a row lets a column move from zero. Most limits are only compared, so they are not put in lowest terms,
/// which takes ten times as long as the rest.
struct Limit {
    numerator: Integer,
    /// Positive.
    denominator: Integer,
    is_reached: bool,
}

impl Limit {
    /// The slack of `row` at `point`, over the size of its `entry` for the column.
    fn of(row: &Row, entry: &Integer, point: &[Rational]) -> Self {
        let is_short = row.entries.len() <= SHORT_ROW;
        let start = if is_short { row.bound.clone() } else { row.slack(point) };
        let mut numerator = start.numerator().clone();
        let mut denominator = start.denominator().clone();
        for (column, factor) in row.entries.iter().filter(|_| is_short) {
            let value = &point[*column as usize];
            if value.is_zero() {
                continue;
            }
            let used = factor * value.numerator();
            if *value.denominator() == denominator {
                numerator = numerator - used;
            } else {
                numerator = Integer::combine(&numerator, value.denominator(), &-used, &denominator);
                denominator = denominator * value.denominator();
            }
        }
        Self { numerator, denominator: denominator * entry.abs(), is_reached: !row.is_strict() }
    }

    fn is_tighter_than(&self, other: &Self) -> bool {
        let order = (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator));
        order.then(self.is_reached.cmp(&other.is_reached)) == Ordering::Less
    }

    fn rules_out_zero(&self) -> bool {
        self.numerator.is_negative() || (self.numerator.is_zero() && !self.is_reached)
    }

    fn value(&self) -> Rational {
        Rational::new(self.numerator.clone(), self.denominator.clone())
    }
}

/// A value for `column`, which is zero in `point`, that meets `rows`: zero if it can be, or else close to zero.
pub(super) fn value_within<'a>(rows: impl Iterator<Item = &'a Row>, column: Column, point: &[Rational]) -> Rational {
    // The least upper bound of the value, and of minus the value.
    let mut limits: [Option<Limit>; 2] = [None, None];
    for row in rows {
        let Some(entry) = row.get(column) else { continue };
        if row.is_equation() {
            return &row.slack(point) / entry;
        }
        let limit = &mut limits[usize::from(entry.is_negative())];
        let new = Limit::of(row, entry, point);
        if limit.as_ref().is_none_or(|old| new.is_tighter_than(old)) {
            *limit = Some(new);
        }
    }
    // If one limit rules zero out, the value is that limit, or a round step inside it where it is not reached.
    for side in 0..2 {
        let Some(limit) = limits[side].as_ref().filter(|limit| limit.rules_out_zero()) else { continue };
        let mut value = limit.value();
        if !limit.is_reached {
            let half_the_room = |other: &Limit| ((&value + other.value()) / Rational::from(2)).min(Rational::ONE);
            let room = limits[1 - side].as_ref().map_or(Rational::ONE, half_the_room);
            value = value - Rational::from_decimal(1, room.magnitude());
        }
        return if side == 0 { value } else { -value };
    }
    Rational::ZERO
}
