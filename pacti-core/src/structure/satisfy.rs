//! The search for a point that meets some facts.

use std::rc::Rc;

use super::fact::{Fact, Facts, find_multiplied};
use super::groups::{Groups, Split};
use super::interval::{End, Interval};
use super::maximize::Best;
use super::search::{Halt, Point, Search, point_of};
use crate::syntax::Comparison;
use crate::{Rational, Var};

/// How many boxes one attempt to settle products by halving may look at.
const MOST_BOXES: usize = 40;

/// What a method found that need not find anything.
enum Attempt {
    Point(Point),
    NoPoint,
    Open,
}

impl Search<'_> {
    /// A point in the box that meets `facts`, if there is one. The ranges are left narrowed.
    pub(super) fn satisfy(&mut self, facts: &[Rc<Fact>]) -> Result<Option<Point>, Halt> {
        let Some(left) = self.tighten(facts)? else { return Ok(None) };
        let mut found = self.satisfy_tightened(&left)?;
        found.iter_mut().for_each(|point| self.complete(point, facts));
        Ok(found)
    }

    pub(super) fn satisfy_tightened(&mut self, facts: &[Rc<Fact>]) -> Result<Option<Point>, Halt> {
        if let Some(point) = self.guess(facts)? {
            return Ok(Some(point));
        }
        let groups = Groups::new(facts, |var| self.ranges.fixed(var).is_none());
        if groups.members.len() > 1 {
            return self.satisfy_each(&groups.members);
        }
        if let Some(Split { var, cases }) = Split::choose(facts, |_| true) {
            for case in &cases {
                let found = self.aside(|search| match search.ranges.restrict(&var, case) {
                    Ok(()) => search.satisfy(facts),
                    Err(_) => Ok(None),
                })?;
                if found.is_some() {
                    return Ok(found);
                }
            }
            return Ok(None);
        }
        let attempt = match self.reach_for_widest_row(facts)? {
            Attempt::Open => self.halve_factors(facts, 0, &mut { MOST_BOXES })?,
            decided => decided,
        };
        match attempt {
            Attempt::Point(point) => Ok(Some(point)),
            Attempt::NoPoint => Ok(None),
            Attempt::Open => {
                let found = self.hand_over(facts, std::iter::empty(), |solver, formulas| solver.satisfy(formulas))?;
                Ok(found.as_ref().map(point_of))
            }
        }
    }

    fn satisfy_each(&mut self, groups: &[Facts]) -> Result<Option<Point>, Halt> {
        let mut whole = Point::default();
        for group in groups {
            let Some(point) = self.aside(|search| search.satisfy_tightened(group))? else { return Ok(None) };
            whole.extend(point);
        }
        Ok(Some(whole))
    }

    /// A sum over many parts ties them all together, yet whether it can be met is a question about an optimum, and
    /// that splits into one for each part.
    fn reach_for_widest_row(&mut self, facts: &[Rc<Fact>]) -> Result<Attempt, Halt> {
        let rows = facts.iter().filter(|fact| fact.is_wide()).filter_map(|fact| Some((fact, fact.row()?)));
        let Some((widest, row)) = rows.max_by_key(|(fact, _)| fact.vars.len()) else { return Ok(Attempt::Open) };
        let others: Facts = facts.iter().filter(|fact| !Rc::ptr_eq(fact, widest)).cloned().collect();
        // The row needs minus its sum to reach zero, and an equation needs the sum itself to as well.
        let enough = Interval::starting_at(End { value: Rational::ZERO, is_open: row.comparison == Comparison::Less });
        let mut sides = vec![row.sum.negated()];
        if row.comparison == Comparison::Equal {
            sides.push(row.sum.clone());
        }
        let mut extremes = Vec::new();
        for side in sides {
            let may_optimize_products = std::mem::replace(&mut self.may_optimize_products, false);
            let best = self.aside(|search| search.maximize_tightened(&others, &side, &enough));
            self.may_optimize_products = may_optimize_products;
            match best {
                Ok(best) if !best.reaches(&enough) => return Ok(Attempt::NoPoint),
                Ok(Best::Attained(value, mut point)) if value.is_zero() || row.comparison != Comparison::Equal => {
                    self.complete(&mut point, facts);
                    return Ok(Attempt::Point(point));
                }
                Ok(Best::Attained(_, point)) => extremes.push(point),
                Ok(_) | Err(Halt::Abandoned) => {}
                Err(stop) => return Err(stop),
            }
        }
        let Ok(extremes) = extremes.try_into() else { return Ok(Attempt::Open) };
        Ok(self.mix(facts, &others, &row.sum, &extremes)?.map_or(Attempt::Open, Attempt::Point))
    }

    /// Ranges overstate a product whose factors depend on each other, and less so in a smaller box.
    fn halve_factors(&mut self, facts: &[Rc<Fact>], depth: usize, boxes_left: &mut usize) -> Result<Attempt, Halt> {
        let mut factors: Vec<&Var> = Vec::new();
        facts.iter().for_each(|fact| find_multiplied(&fact.formula, &mut factors));
        factors.retain(|var| self.ranges.fixed(var).is_none() && self.ranges.of(var).middle().is_some());
        factors.sort_unstable();
        factors.dedup();
        let Some(&var) = factors.get(depth % factors.len().max(1)) else { return Ok(Attempt::Open) };
        let middle = self.ranges.of(var).middle().unwrap_or_default();
        for half in [Interval::starting_at(End::open(middle.clone())), Interval::up_to(End::closed(middle))] {
            let Some(fewer) = boxes_left.checked_sub(1) else { return Ok(Attempt::Open) };
            *boxes_left = fewer;
            let attempt = self.aside(|search| {
                if search.ranges.restrict(var, &half).is_err() {
                    return Ok(Attempt::NoPoint);
                }
                let Some(left) = search.tighten(facts)? else { return Ok(Attempt::NoPoint) };
                let mut attempt = match search.guess(&left)? {
                    Some(point) => Attempt::Point(point),
                    None => search.halve_factors(&left, depth + 1, boxes_left)?,
                };
                if let Attempt::Point(point) = &mut attempt {
                    search.complete(point, facts);
                }
                Ok(attempt)
            })?;
            if !matches!(attempt, Attempt::NoPoint) {
                return Ok(attempt);
            }
        }
        Ok(Attempt::NoPoint)
    }
}
