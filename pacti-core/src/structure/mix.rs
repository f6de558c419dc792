//! Hitting a total that lies between the least and the greatest of a sum over many independent parts.
//!
//! With modes, that is a subset sum, and a solver may try very many. But putting parts at their greatest one by one,
//! from all at their least, comes to within one part of the total. The few parts round that one are then solved
//! exactly. A point that is found so has been checked against every fact, and failing proves nothing.
//!
//! Parts that share a wire, such as a rail, cannot move one by one. They are moved together, along a straight line.

use std::rc::Rc;

use super::fact::Fact;
use super::groups::Groups;
use super::search::{Halt, Point, Search, exact_number};
use super::sum::Sum;
use crate::{Rational, Sort};

/// How many parts are left free to make up the difference.
const FREE_PARTS: usize = 6;
/// How many sets of parts are tried as those.
const ATTEMPTS: usize = 4;

impl Search<'_> {
    /// A point that meets `facts`, which are `others` and that `sum` is zero, if one is found at once. Among the points
    /// that meet `others`, the sum is below zero at `least` and above it at `greatest`.
    pub(super) fn mix(
        &mut self,
        facts: &[Rc<Fact>],
        others: &[Rc<Fact>],
        sum: &Sum,
        [least, greatest]: &[Point; 2],
    ) -> Result<Option<Point>, Halt> {
        let sum = sum.without_fixed(self.ranges);
        let mut parts = Groups::new(others, |var| self.ranges.fixed(var).is_none()).with_shares(&sum);
        parts.retain(|(_, share)| !share.coefficients.is_empty());
        if parts.len() <= FREE_PARTS {
            return self.blend(facts, &sum, least, greatest);
        }
        for _ in 0..ATTEMPTS {
            let shares = parts.iter().map(|(_, share)| share);
            let Some(turn) = turning_part(&sum, shares, least, greatest) else { return Ok(None) };
            let first_free = turn.saturating_sub(FREE_PARTS / 2).min(parts.len() - FREE_PARTS);
            let raised = parts[..first_free].iter().map(|part| (part, greatest));
            let lowered = parts[first_free + FREE_PARTS..].iter().map(|part| (part, least));
            let found = self.aside(|search| {
                for ((own_facts, share), point) in raised.chain(lowered) {
                    for var in own_facts.iter().flat_map(|fact| &fact.vars).chain(share.vars()) {
                        let value = point.get(var).and_then(exact_number);
                        if value.is_some_and(|value| search.ranges.fix(var, value).is_err()) {
                            return Ok(None);
                        }
                    }
                }
                search.satisfy(facts)
            });
            match found {
                Ok(None) => parts.rotate_left(FREE_PARTS),
                Err(Halt::Abandoned) => break,
                found => return found,
            }
        }
        Ok(None)
    }

    /// The point between `least` and `greatest` at which `sum` is zero, if it meets `facts`. It does if they are convex.
    fn blend(&mut self, facts: &[Rc<Fact>], sum: &Sum, least: &Point, greatest: &Point) -> Result<Option<Point>, Halt> {
        let Some((low, high)) = value_at(sum, least).zip(value_at(sum, greatest)).filter(|(low, high)| low < high)
        else {
            return Ok(None);
        };
        let fraction = -&low / (high - &low);
        self.aside(|search| {
            for (var, start) in least.iter().filter(|(var, _)| var.sort() == Sort::Real && !var.is_finite()) {
                let Some((start, end)) = exact_number(start).zip(greatest.get(var).and_then(exact_number)) else {
                    continue;
                };
                if search.ranges.fix(var, (end - &start) * &fraction + start).is_err() {
                    return Ok(None);
                }
            }
            search.guess(facts)
        })
    }
}

/// The position of the share that takes `sum` over zero, as one after another goes from `least` to `greatest`.
fn turning_part<'s>(
    sum: &Sum,
    shares: impl Iterator<Item = &'s Sum>,
    least: &Point,
    greatest: &Point,
) -> Option<usize> {
    let mut total = value_at(sum, least)?;
    for (position, share) in shares.enumerate() {
        total = total + value_at(share, greatest)? - value_at(share, least)?;
        if !total.is_negative() {
            return Some(position);
        }
    }
    None
}

fn value_at(sum: &Sum, point: &Point) -> Option<Rational> {
    let mut total = sum.constant.clone();
    for (var, coefficient) in &sum.coefficients {
        total = total + exact_number(point.get(var)?)? * coefficient;
    }
    Some(total)
}
