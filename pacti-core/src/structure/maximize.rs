//! The search for the greatest value of a linear sum.
//!
//! Each shortcut gives a bound from a problem that allows more, and counts only if a behaviour of the real problem
//! is then found at that bound. So a shortcut that does not fit the problem costs time, and never the answer.

use std::rc::Rc;

use super::fact::{Fact, Facts};
use super::groups::{FEW_FACTS, Groups, Split};
use super::interval::{End, Interval};
use super::propagate::Network;
use super::search::{Halt, Point, Search, exact_number, point_of, size};
use super::sum::Sum;
use super::upstream::Upstream;
use crate::theory::Optimum;
use crate::{Rational, Var};

/// A variable that this many facts mention, as they do the voltage of a rail, may be all that joins them.
const SHARED_BY: usize = 8;

/// The least upper bound of an objective.
pub(super) enum Best {
    /// There is no behaviour, or none in which the objective has a value that is wanted.
    Nothing,
    Approached(Rational),
    Attained(Rational, Point),
    Unbounded,
}

impl Best {
    /// Whether the objective takes a value in `wanted`, which has no upper end.
    pub(super) fn reaches(&self, wanted: &Interval) -> bool {
        match self {
            Self::Nothing => false,
            Self::Approached(value) => Interval::up_to(End::open(value.clone())).meets(wanted),
            Self::Attained(value, _) => wanted.contains(value),
            Self::Unbounded => true,
        }
    }

    /// The best of the sum of two objectives that have nothing to do with each other.
    fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, _) | (_, Self::Nothing) => Self::Nothing,
            (Self::Unbounded, _) | (_, Self::Unbounded) => Self::Unbounded,
            (Self::Attained(a, mut point), Self::Attained(b, rest)) => {
                point.extend(rest);
                Self::Attained(a + b, point)
            }
            (Self::Attained(a, _) | Self::Approached(a), Self::Attained(b, _) | Self::Approached(b)) => {
                Self::Approached(a + b)
            }
        }
    }
}

impl Search<'_> {
    /// The best of `objective` over the points of the box that meet `facts`. The ranges are left narrowed.
    ///
    /// `wanted` has no upper end. Where the best does not reach it, the answer may be any that does not.
    pub(super) fn maximize(&mut self, facts: &[Rc<Fact>], objective: &Sum, wanted: &Interval) -> Result<Best, Halt> {
        let Some(left) = self.tighten(facts)? else { return Ok(Best::Nothing) };
        let mut best = self.maximize_tightened(&left, objective, wanted)?;
        if let Best::Attained(_, point) = &mut best {
            self.complete(point, facts);
        }
        Ok(best)
    }

    pub(super) fn maximize_tightened(
        &mut self,
        facts: &[Rc<Fact>],
        objective: &Sum,
        wanted: &Interval,
    ) -> Result<Best, Halt> {
        let mut best = self.maximize_varying(facts, &objective.without_fixed(self.ranges), wanted)?;
        if let Best::Attained(_, point) = &mut best {
            let fixed = objective.vars().filter(|var| self.ranges.fixed(var).is_some());
            point.extend(fixed.map(|var| (var.clone(), self.value(var))));
        }
        Ok(best)
    }

    /// As [`maximize_tightened`](Self::maximize_tightened), for an objective with no variable that is fixed.
    fn maximize_varying(&mut self, facts: &[Rc<Fact>], objective: &Sum, wanted: &Interval) -> Result<Best, Halt> {
        self.spend(objective.coefficients.len())?;
        let range = objective.range(self.ranges);
        if !range.meets(wanted) {
            return Ok(Best::Nothing);
        }
        if objective.coefficients.is_empty() {
            let found = self.satisfy_tightened(facts)?;
            return Ok(found.map_or(Best::Nothing, |point| Best::Attained(objective.constant.clone(), point)));
        }
        match range.high {
            Some(End { value, is_open: false }) => {
                if let Some(point) = self.guess_at_corner(facts, objective)? {
                    return Ok(Best::Attained(value, point));
                }
            }
            Some(End { value, .. }) if facts.is_empty() => return Ok(Best::Approached(value)),
            None if facts.is_empty() => return Ok(Best::Unbounded),
            _ => {}
        }
        let shares = Groups::new(facts, |var| self.ranges.fixed(var).is_none()).with_shares(objective);
        if shares.len() > 1 {
            return self.maximize_each(&shares, &objective.constant);
        }
        let is_large = facts.len() > FEW_FACTS;
        if is_large && let Some(best) = self.maximize_upstream(facts, objective, wanted)? {
            return Ok(best);
        }
        if let Some(split) = Split::choose(facts, |_| true) {
            return self.maximize_by_cases(facts, objective, wanted, &split);
        }
        if is_large && let Some(best) = self.maximize_untied(facts, objective, wanted)? {
            return Ok(best);
        }
        if !self.may_optimize_products && !facts.iter().all(|fact| fact.is_piecewise_linear()) {
            return Err(Halt::Abandoned);
        }
        Ok(match self.hand_over(facts, objective.vars(), |solver, formulas| solver.maximize(formulas, objective))? {
            Optimum::Infeasible => Best::Nothing,
            Optimum::Approached(value) => Best::Approached(value),
            Optimum::Attained(value, behaviour) => {
                let mut point = point_of(&behaviour);
                self.complete(&mut point, facts);
                Best::Attained(value, point)
            }
            Optimum::Unbounded => Best::Unbounded,
        })
    }

    /// A point at which each variable of `objective` is at the better end of its range. Most worst cases are such.
    fn guess_at_corner(&mut self, facts: &[Rc<Fact>], objective: &Sum) -> Result<Option<Point>, Halt> {
        self.aside(|search| {
            for (var, coefficient) in &objective.coefficients {
                let range = search.ranges.of(var);
                let end = if coefficient.is_positive() { range.highest() } else { range.lowest() };
                if end.is_none_or(|end| search.ranges.fix(var, end).is_err()) {
                    return Ok(None);
                }
            }
            let mut found = search.guess(facts)?;
            found
                .iter_mut()
                .for_each(|point| point.extend(objective.vars().map(|var| (var.clone(), search.value(var)))));
            Ok(found)
        })
    }

    /// `constant` plus the best of each group's share.
    fn maximize_each(&mut self, shares: &[(Facts, Sum)], constant: &Rational) -> Result<Best, Halt> {
        let mut total = Best::Attained(constant.clone(), Point::default());
        for (facts, share) in shares {
            total = total.plus(self.aside(|search| search.maximize_tightened(facts, share, &Interval::default()))?);
            if matches!(total, Best::Nothing) {
                break;
            }
        }
        Ok(total)
    }

    fn maximize_by_cases(
        &mut self,
        facts: &[Rc<Fact>],
        objective: &Sum,
        wanted: &Interval,
        split: &Split,
    ) -> Result<Best, Halt> {
        let mut best = Best::Nothing;
        let mut better = wanted.clone();
        for case in &split.cases {
            let found = self.aside(|search| match search.ranges.restrict(&split.var, case) {
                Ok(()) => search.maximize(facts, objective, &better),
                Err(_) => Ok(Best::Nothing),
            })?;
            if !found.reaches(&better) {
                continue;
            }
            better = match &found {
                // To reach a value that was only approached is better too.
                Best::Approached(value) => Interval::starting_at(End::closed(value.clone())),
                Best::Attained(value, _) => Interval::starting_at(End::open(value.clone())),
                Best::Nothing | Best::Unbounded => return Ok(found),
            };
            best = found;
        }
        Ok(best)
    }

    /// The best, if it is that of the objective [moved upstream](Upstream).
    fn maximize_upstream(
        &mut self,
        facts: &[Rc<Fact>],
        objective: &Sum,
        wanted: &Interval,
    ) -> Result<Option<Best>, Halt> {
        self.spend(size(facts))?;
        let Some(upstream) = Upstream::of(facts, objective, self.ranges) else { return Ok(None) };
        let bound = self.aside(|search| search.maximize_tightened(&upstream.facts, &upstream.objective, wanted))?;
        if upstream.is_equivalent && matches!(bound, Best::Approached(_) | Best::Unbounded) {
            return Ok(Some(bound));
        }
        self.confirm(bound, upstream.objective.vars(), &[facts, &upstream.tight].concat(), wanted)
    }

    /// The best, if the groups that shared variables and wide facts tie together can all be at their own best at once.
    fn maximize_untied(
        &mut self,
        facts: &[Rc<Fact>],
        objective: &Sum,
        wanted: &Interval,
    ) -> Result<Option<Best>, Halt> {
        self.spend(size(facts))?;
        let narrow: Facts = facts.iter().filter(|fact| !fact.is_wide()).cloned().collect();
        let network = Network::new(&narrow);
        let links = |var: &Var| network.mentions(var).len() < SHARED_BY && self.ranges.fixed(var).is_none();
        // Each group sees a shared variable anywhere in its range, whatever the others take it to be.
        let mut shares = Groups::new(&narrow, links).with_shares(objective);
        shares.retain(|(_, share)| !share.coefficients.is_empty());
        if shares.len() < 2 {
            return Ok(None);
        }
        let mut total = Best::Attained(objective.constant.clone(), Point::default());
        for (group, share) in &shares {
            let mut best = self.aside(|search| search.maximize_tightened(group, share, &Interval::default()))?;
            if let Best::Attained(_, point) = &mut best {
                point.retain(|var, _| share.coefficients.contains_key(var));
            }
            total = total.plus(best);
        }
        self.confirm(total, objective.vars(), facts, wanted)
    }

    /// The best, if `bound` shows that it is not wanted, or if `facts` allow the values that `bound` has for `vars`.
    fn confirm<'v>(
        &mut self,
        bound: Best,
        mut vars: impl Iterator<Item = &'v Var> + Clone,
        facts: &[Rc<Fact>],
        wanted: &Interval,
    ) -> Result<Option<Best>, Halt> {
        if !bound.reaches(wanted) {
            return Ok(Some(Best::Nothing));
        }
        let Best::Attained(value, at) = bound else { return Ok(None) };
        let found = self.aside(|search| {
            let values: Vec<_> = vars.clone().filter_map(|var| Some((var.clone(), at.get(var)?.clone()))).collect();
            let mut fix =
                |var| at.get(var).and_then(exact_number).is_some_and(|value| search.ranges.fix(var, value).is_ok());
            if !vars.all(&mut fix) {
                return Ok(None);
            }
            let mut found = search.satisfy(facts)?;
            if let Some(point) = &mut found {
                point.extend(values);
            }
            Ok(found)
        })?;
        Ok(found.map(|point| Best::Attained(value, point)))
    }
}
