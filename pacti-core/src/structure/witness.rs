//! Guessing a behaviour one variable at a time, with each choice handed on through the ranges.
//!
//! A choice is never taken back once it has been handed on, so the guess takes about linear time, and failing proves
//! nothing. A success is exact: every fact has been evaluated at the point.

use std::rc::Rc;

use super::fact::Fact;
use super::propagate::{Extent, Network};
use super::ranges::Ranges;
use super::search::{Halt, Point, Search};
use crate::{Rational, Var};

impl Search<'_> {
    /// A point in the box that meets `facts`, if one is found at once.
    pub(super) fn guess(&mut self, facts: &[Rc<Fact>]) -> Result<Option<Point>, Halt> {
        self.aside(|search| {
            let mut network = Network::new(facts);
            let is_found = search.fix_all(facts, &mut network)?
                && facts.iter().all(|fact| search.ranges.truth(&fact.formula) == Some(true));
            search.spend(network.work)?;
            Ok(is_found.then(|| network.vars.iter().map(|&var| (var.clone(), search.value(var))).collect()))
        })
    }

    /// Visiting a sum of a thousand wires after each choice would take quadratic time. So choices are made in runs
    /// without the wide facts, and a run that these refuse is made again at half the length.
    fn fix_all(&mut self, facts: &[Rc<Fact>], network: &mut Network) -> Result<bool, Halt> {
        let wide: Vec<usize> = (0..facts.len()).filter(|&position| facts[position].is_wide()).collect();
        if network.propagate(0..facts.len(), self.ranges, Extent::FULL).is_err() {
            return Ok(false);
        }
        let vars = network.vars.clone();
        let mut left = &vars[..];
        let mut run_length = vars.len();
        while !left.is_empty() {
            self.spend(std::mem::take(&mut network.work))?;
            let (run, rest) = left.split_at(run_length.min(left.len()));
            let before = self.ranges.mark();
            if run.iter().all(|var| fix_one(var, facts, network, self.ranges, run.len() == 1))
                && network.propagate(wide.iter().copied(), self.ranges, Extent::FULL).is_ok()
            {
                left = rest;
                run_length = 2 * run.len();
            } else if wide.is_empty() || run.len() == 1 {
                return Ok(false);
            } else {
                self.ranges.undo(before);
                run_length = run.len() / 2;
            }
        }
        Ok(true)
    }
}

/// Gives `var` the first of a few values that the facts near it do not refuse. False if they refuse all.
fn fix_one(var: &Var, facts: &[Rc<Fact>], network: &mut Network, ranges: &mut Ranges, visits_wide_facts: bool) -> bool {
    let readers = network.mentions(var).to_vec();
    let extent = Extent::near(readers.len(), visits_wide_facts);
    let range = ranges.of(var);
    let thresholds = readers.iter().flat_map(|&position| facts[position].thresholds());
    let around_thresholds = thresholds
        .filter(|(tested, _)| tested == var)
        .take(3)
        .flat_map(|(_, value)| [value.clone(), value + Rational::ONE, value - Rational::ONE]);
    let others = std::iter::once_with(|| [range.lowest(), range.highest(), range.middle()]).flatten().flatten();

    let mut tried = Vec::new();
    for value in std::iter::once(range.plainest()).chain(others).chain(around_thresholds) {
        if tried.contains(&value) {
            continue;
        }
        tried.push(value.clone());
        let before = ranges.mark();
        if ranges.fix(var, value).is_ok() && network.propagate(readers.iter().copied(), ranges, extent).is_ok() {
            return true;
        }
        ranges.undo(before);
    }
    false
}
