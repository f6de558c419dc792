//! Splitting facts into groups that can be solved apart, and a variable's range into cases.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fact::{Fact, Facts};
use super::interval::{End, Interval};
use super::search::size;
use super::sum::Sum;
use crate::{Partition, Rational, Var};

/// Up to this many facts, going through all their cases is cheap.
pub(super) const FEW_FACTS: usize = 12;

/// Facts in groups, no two of which share a variable that links.
pub(super) struct Groups {
    pub(super) members: Vec<Facts>,
    of_var: FxHashMap<Var, usize>,
    /// How many mentions of variables all the facts have.
    pub(super) size: usize,
}

impl Groups {
    pub(super) fn new(facts: &[Rc<Fact>], links: impl Fn(&Var) -> bool) -> Self {
        let linking = facts.iter().map(|fact| fact.vars.iter().filter(|var| links(var)));
        let mut members: Vec<Facts> = Vec::new();
        let mut of_var = FxHashMap::default();
        for positions in Partition::by_shared_keys(linking).into_groups() {
            let group: Facts = positions.into_iter().map(|position| Rc::clone(&facts[position])).collect();
            for var in group.iter().flat_map(|fact| &fact.vars).filter(|var| links(var)) {
                if !of_var.contains_key(var) {
                    of_var.insert(var.clone(), members.len());
                }
            }
            members.push(group);
        }
        Self { members, of_var, size: size(facts) }
    }

    /// The facts of the groups that have one of `vars`.
    pub(super) fn touching<'v>(&self, vars: impl IntoIterator<Item = &'v Var>) -> Facts {
        let mut groups: Vec<usize> = vars.into_iter().filter_map(|var| self.of_var.get(var).copied()).collect();
        groups.sort_unstable();
        groups.dedup();
        groups.into_iter().flat_map(|group| &self.members[group]).cloned().collect()
    }

    /// Each group with its share of `objective`, less the constant. What is no group's comes last, with no facts.
    pub(super) fn with_shares(self, objective: &Sum) -> Vec<(Facts, Sum)> {
        let mut shares: Vec<(Facts, Sum)> = self.members.into_iter().map(|facts| (facts, Sum::default())).collect();
        let mut unclaimed = Sum::default();
        for (var, coefficient) in &objective.coefficients {
            let share = self.of_var.get(var).map_or(&mut unclaimed, |&group| &mut shares[group].1);
            share.add_var(var, coefficient.clone());
        }
        if !unclaimed.coefficients.is_empty() {
            shares.push((Vec::new(), unclaimed));
        }
        shares
    }
}

/// A variable, and the cases below, at and above one of the constants with which it is compared.
pub(super) struct Split {
    pub(super) var: Var,
    pub(super) cases: [Interval; 3],
}

impl Split {
    /// The split at the middle threshold of the variable that is compared most often, if that is worth making.
    ///
    /// It is where the facts are few, and where the variable selects among many of them, as a shared mode or the
    /// argument of a table does. Elsewhere, splitting would be a poor search that learns nothing from its dead ends.
    pub(super) fn choose(facts: &[Rc<Fact>], is_allowed: impl Fn(&Var) -> bool) -> Option<Self> {
        let mut thresholds: FxHashMap<&Var, Vec<&Rational>> = FxHashMap::default();
        let mut testing_facts: FxHashMap<&Var, usize> = FxHashMap::default();
        for fact in facts {
            for (var, value) in fact.thresholds().iter().filter(|(var, _)| is_allowed(var)) {
                thresholds.entry(var).or_default().push(value);
            }
            for var in fact.vars.iter().filter(|&var| fact.thresholds().iter().any(|(tested, _)| tested == var)) {
                *testing_facts.entry(var).or_default() += 1;
            }
        }
        // Of variables that as many facts compare, an input that selects a case tends to come before an output.
        let candidates =
            facts.iter().flat_map(|fact| fact.thresholds()).map(|(var, _)| var).filter(|var| is_allowed(var));
        let var = candidates.rev().max_by_key(|var| testing_facts[var])?;
        let count = testing_facts[var];
        let facts_with_cases = facts.iter().filter(|fact| fact.has_cases()).count();
        if facts_with_cases > FEW_FACTS / 2 && (count < 4 || 8 * count < facts_with_cases) {
            return None;
        }
        let mut values = thresholds.remove(var)?;
        let middle = values.len() / 2;
        let value = values.select_nth_unstable(middle).1.clone();
        let cases = [
            Interval::up_to(End::open(value.clone())),
            Interval::point(value.clone()),
            Interval::starting_at(End::open(value.clone())),
        ];
        Some(Self { var: var.clone(), cases })
    }
}
