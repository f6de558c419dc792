//! The few parts of a large system that are nearest to some wires, with what has been proved of their wires.

use pacti_core::syntax::Expr;
use pacti_core::time::TimedContract;
use pacti_core::{Budget, Role, Undecided, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::{Quantity, Survey};
use crate::observe::from_step;
use crate::{Proof, Reasoner};

/// A system of at most so many parts is surveyed whole.
pub(super) const FEW_PARTS: usize = 12;
/// Parts upstream are added to those that drive the wires until there are so many.
const NEAREST: usize = 3;

pub(super) struct Nearby<'a> {
    parts: &'a [TimedContract],
    specification: &'a TimedContract,
    /// Just the definitions of that.
    definitions: TimedContract,
    drivers: FxHashMap<&'a Var, usize>,
    /// The invariant and the specification's assumptions, each with the step from which it holds.
    facts: Vec<(u32, &'a Expr)>,
    /// For each name, the positions of the facts that mention it.
    mentions: FxHashMap<&'a Var, Vec<usize>>,
}

impl<'a> Nearby<'a> {
    /// The last of `contracts` is the specification.
    pub(super) fn new(contracts: &'a [TimedContract], proof: &'a Proof) -> Self {
        let parts = &contracts[..contracts.len() - 1];
        let specification = &contracts[parts.len()];
        let driven = parts.iter().enumerate().flat_map(|(at, part)| part.outputs().iter().map(move |wire| (wire, at)));
        let assumptions = specification.conjuncts(Role::Assumption).iter().map(|it| (it.start, &it.tree));
        let facts: Vec<_> = proof.invariant.iter().map(|term| (proof.from as u32, term)).chain(assumptions).collect();
        let mut mentions: FxHashMap<&Var, Vec<usize>> = FxHashMap::default();
        for (position, (_, fact)) in facts.iter().enumerate() {
            fact.vars().into_iter().for_each(|var| mentions.entry(var).or_default().push(position));
        }
        let definitions = specification.definitions().to_vec();
        let definitions = TimedContract::new(Default::default(), Vec::new(), definitions, Default::default());
        Self { parts, specification, definitions, drivers: driven.collect(), facts, mentions }
    }

    /// A survey of the parts nearest to `quantities`. Its bounds hold of the whole system, but its runs need not be
    /// runs of that.
    pub(super) fn survey<'r>(
        &self,
        quantities: &[Quantity],
        reasoner: &'r Reasoner,
        budget: &Budget,
    ) -> Result<Survey<'r>, Undecided> {
        let read = quantities.iter().flat_map(|quantity| self.specification.ports_read(&quantity.tree, false));
        let mut names: Vec<&Var> = read.collect();
        let own = names.len();
        let mut members = Vec::new();
        let mut taken = FxHashSet::default();
        let mut next = 0;
        while next < own || (next < names.len() && members.len() < NEAREST) {
            if let Some(&driver) = self.drivers.get(names[next]).filter(|&&driver| taken.insert(driver)) {
                let part = &self.parts[driver];
                names.extend(part.ports().chain(part.definitions().iter().map(|definition| &definition.var)));
                members.push(part);
            }
            next += 1;
        }
        members.push(&self.definitions);
        let mut facts: Vec<usize> =
            names.iter().filter_map(|name| self.mentions.get(name)).flatten().copied().collect();
        facts.sort_unstable();
        facts.dedup();
        let facts = facts.into_iter().map(|position| from_step(self.facts[position].0, self.facts[position].1));
        Survey::new(&members, facts, quantities, reasoner, budget)
    }
}
