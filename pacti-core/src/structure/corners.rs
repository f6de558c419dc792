//! Many optima at once. The worst cases of different wires are mostly met together, so a few behaviours show them all.

use std::rc::Rc;

use super::fact::{Fact, Facts};
use super::interval::{End, Interval};
use super::maximize::Best;
use super::nearby::{NEARBY_FACTS, Surroundings};
use super::propagate::{Extent, Network};
use super::search::{Halt, Point, Search, WORK_PER_MENTION, exact_number, size};
use super::sum::Sum;
use crate::syntax::{Comparison, Expr, Node};
use crate::{Rational, Var};

/// A behaviour in which several objectives are at their greatest.
pub(super) struct SharedCorner {
    pub(super) point: Point,
    pub(super) optima: Reached,
}

/// The position of each objective that is at its greatest, and its value.
pub(super) type Reached = Vec<(usize, Rational)>;

/// The values at which one objective reaches a bound that it cannot pass.
struct Corner<'s> {
    position: usize,
    bound: Rational,
    values: Vec<(&'s Var, Rational)>,
    /// Facts that hold wherever it is at the bound, if other values may do as well.
    at_bound: Facts,
}

impl Search<'_> {
    /// Behaviours for as many of `objectives` as the work that is left will find.
    pub(super) fn share_corners(
        &mut self,
        facts: &[Rc<Fact>],
        objectives: &[(usize, Sum)],
    ) -> Result<Vec<SharedCorner>, Halt> {
        let surroundings = Surroundings::new(facts);
        let mut pending = Vec::new();
        for (position, objective) in objectives {
            let nearby = match objective.coefficients.len() {
                1..=NEARBY_FACTS => self.corner_nearby(*position, objective, &surroundings)?,
                _ => None,
            };
            pending.extend(nearby.or_else(|| self.corner_of(*position, objective)));
        }
        let mut network = Network::new(facts);
        let mut shared = Vec::new();
        let mut most_at_once = pending.len();
        while !pending.is_empty() {
            let mut is_taken = vec![false; pending.len()];
            let guessed = self.aside(|search| {
                let mut count = 0;
                for (corner, is_taken) in pending.iter().zip(&mut is_taken) {
                    *is_taken = count < most_at_once && search.go_to(corner, &mut network)?;
                    count += usize::from(*is_taken);
                }
                search.spend(std::mem::take(&mut network.work) + pending.len())?;
                let mut found = search.guess(facts)?;
                if let Some(point) = &mut found {
                    search.complete_vars(point, pending.iter().flat_map(|corner| &corner.values).map(|(var, _)| *var));
                }
                Ok(found)
            });
            let count = is_taken.iter().filter(|is_taken| **is_taken).count();
            let point = match guessed {
                Ok(_) if count == 0 => break,
                Ok(None) if count > 1 => {
                    most_at_once = count / 2;
                    continue;
                }
                Ok(point) => point,
                Err(Halt::Abandoned) => break,
                Err(stop) => return Err(stop),
            };
            // A corner that fails on its own is given up too.
            let mut is_taken = is_taken.into_iter();
            let taken = pending.extract_if(.., |_| is_taken.next() == Some(true));
            let optima = taken.map(|corner| (corner.position, corner.bound)).collect();
            shared.extend(point.map(|point| SharedCorner { point, optima }));
            most_at_once = pending.len();
        }
        Ok(shared)
    }

    fn corner_of<'s>(&self, position: usize, objective: &'s Sum) -> Option<Corner<'s>> {
        let Some(End { value: bound, is_open: false }) = objective.range(self.ranges).high else { return None };
        let mut values = Vec::new();
        for (var, coefficient) in &objective.coefficients {
            let range = self.ranges.of(var);
            values.push((var, if coefficient.is_positive() { range.highest()? } else { range.lowest()? }));
        }
        Some(Corner { position, bound, values, at_bound: Vec::new() })
    }

    /// The ranges overstate a difference of wires that depend on each other, and a wire whose modes are in separate
    /// facts. The facts round them may not.
    fn corner_nearby<'s>(
        &mut self,
        position: usize,
        objective: &'s Sum,
        surroundings: &Surroundings,
    ) -> Result<Option<Corner<'s>>, Halt> {
        let nearby = surroundings.of(objective.vars());
        if objective.coefficients.len() == 1 && !nearby.iter().any(|fact| fact.has_cases()) {
            return Ok(None);
        }
        let work_left = std::mem::replace(&mut self.work_left, WORK_PER_MENTION * (size(&nearby) + NEARBY_FACTS));
        let best = self.aside(|search| search.maximize_tightened(&nearby, objective, &Interval::default()));
        self.work_left = work_left;
        match best {
            Ok(Best::Attained(bound, point)) => {
                let values = objective.vars().map(|var| Some((var, exact_number(point.get(var)?)?)));
                let mut at_bound = nearby;
                let level = Node::Number(bound.clone()).into();
                Fact::add(Expr::compare(objective.to_expr(), Comparison::Equal, level), &mut at_bound);
                Ok(values.collect::<Option<_>>().map(|values| Corner { position, bound, values, at_bound }))
            }
            Ok(_) | Err(Halt::Abandoned) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// Puts the objective of `corner` at its bound, unless the facts near it refuse that.
    fn go_to(&mut self, corner: &Corner, network: &mut Network) -> Result<bool, Halt> {
        if self.fix_values(&corner.values, network) {
            return Ok(true);
        }
        // Corners that came before have fixed an input that this one reads. It may be worst there too.
        if corner.at_bound.is_empty() {
            return Ok(false);
        }
        let Some(point) = self.guess(&corner.at_bound)? else { return Ok(false) };
        let values = corner.values.iter().map(|&(var, _)| Some((var, exact_number(point.get(var)?)?)));
        Ok(values.collect::<Option<Vec<_>>>().is_some_and(|values| self.fix_values(&values, network)))
    }

    /// Fixes `values`, unless the facts near them refuse that.
    fn fix_values(&mut self, values: &[(&Var, Rational)], network: &mut Network) -> bool {
        let before = self.ranges.mark();
        let mut fits = values.iter().all(|(var, value)| self.ranges.fix(var, value.clone()).is_ok());
        if fits {
            let readers: Vec<usize> =
                self.ranges.narrowed_since(before).flat_map(|var| network.mentions(var)).copied().collect();
            let extent = Extent::near(readers.len(), false);
            fits = network.propagate(readers, self.ranges, extent).is_ok();
        }
        if !fits {
            self.ranges.undo(before);
        }
        fits
    }
}
