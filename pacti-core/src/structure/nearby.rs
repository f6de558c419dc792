//! The few facts round some variables. What follows from those follows from all, at a cost that does not grow with the
//! netlist.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fact::{Fact, Facts};
use crate::Var;

/// How many facts are taken.
pub(super) const NEARBY_FACTS: usize = 32;

/// The narrow facts, by their variables.
pub(super) struct Surroundings {
    mentions: FxHashMap<Var, Facts>,
}

impl Surroundings {
    pub(super) fn new(facts: &[Rc<Fact>]) -> Self {
        let mut mentions: FxHashMap<Var, Facts> = FxHashMap::default();
        for fact in facts.iter().filter(|fact| !fact.is_wide()) {
            for var in &fact.vars {
                mentions.entry(var.clone()).or_default().push(Rc::clone(fact));
            }
        }
        Self { mentions }
    }

    /// The facts nearest to `vars`. A wire that very many facts share, such as a rail, leads to none of them.
    pub(super) fn of<'v>(&'v self, vars: impl IntoIterator<Item = &'v Var>) -> Facts {
        let mut seen = FxHashSet::default();
        let mut due: VecDeque<&Var> = vars.into_iter().filter(|&var| seen.insert(var)).collect();
        let mut taken: Facts = Vec::new();
        while let Some(var) = due.pop_front() {
            for fact in self.mentions.get(var).filter(|facts| facts.len() <= NEARBY_FACTS).into_iter().flatten() {
                if taken.len() == NEARBY_FACTS {
                    return taken;
                }
                if !taken.iter().any(|other| Rc::ptr_eq(other, fact)) {
                    taken.push(Rc::clone(fact));
                    due.extend(fact.vars.iter().filter(|&var| seen.insert(var)));
                }
            }
        }
        taken
    }
}
