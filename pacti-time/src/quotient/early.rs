//! What the `delayed` guarantees of a specification rest on within a step.
//!
//! They are owed even at the step at which the specification's assumptions first fail. So are then the assumptions of
//! each part that they pass through, and the missing part must secure all of these with moves that it owes as early.

use pacti_core::time::TimedContract;
use pacti_core::{Role, Var};
use rustc_hash::FxHashSet;

use super::Hole;

/// The ways from the missing part's present outputs to the early guarantees of the specification.
#[derive(Default)]
pub(super) struct EarlyPaths {
    /// The positions of the guarantees that it reaches.
    pub(super) guarantees: Vec<usize>,
    /// The known parts whose reaction those need.
    pub(super) parts: FxHashSet<usize>,
    /// Its outputs that matter to them.
    pub(super) outputs: FxHashSet<Var>,
}

impl EarlyPaths {
    pub(super) fn new(parts: &[TimedContract], specification: &TimedContract, hole: &Hole) -> Self {
        let mut paths = Self::default();
        // With no assumption that could fail, an early guarantee is like any other.
        if specification.conjuncts(Role::Assumption).is_empty() {
            return paths;
        }
        let guarantees = specification.conjuncts(Role::Guarantee).iter().enumerate();
        for (index, guarantee) in guarantees.filter(|(_, guarantee)| guarantee.is_early) {
            let (reacting, wires) = cone(parts, specification.ports_read(&guarantee.tree, true));
            let outputs: Vec<Var> = hole.outputs.iter().filter(|output| wires.contains(output)).cloned().collect();
            if !outputs.is_empty() {
                paths.guarantees.push(index);
                paths.parts.extend(reacting);
                paths.outputs.extend(outputs);
            }
        }
        paths
    }

    pub(super) fn is_empty(&self) -> bool {
        self.guarantees.is_empty()
    }
}

/// The parts and the wires on which the `pending` wires depend within a step.
fn cone<'a>(parts: &'a [TimedContract], mut pending: Vec<&'a Var>) -> (FxHashSet<usize>, FxHashSet<&'a Var>) {
    let mut reacting = FxHashSet::default();
    let mut wires = FxHashSet::default();
    while let Some(wire) = pending.pop() {
        if !wires.insert(wire) {
            continue;
        }
        let Some(position) = parts.iter().position(|part| part.outputs().contains(wire)) else { continue };
        let part = &parts[position];
        let is_reaction = |tree| part.ports_read(tree, true).contains(&wire);
        let mut guarantees = part.conjuncts(Role::Guarantee).iter();
        if guarantees.any(|guarantee| !guarantee.is_early && is_reaction(&guarantee.tree)) && reacting.insert(position)
        {
            let conjuncts = part.conjuncts(Role::Assumption).iter().chain(part.conjuncts(Role::Guarantee));
            pending.extend(conjuncts.flat_map(|conjunct| part.ports_read(&conjunct.tree, true)));
        }
    }
    (reacting, wires)
}
