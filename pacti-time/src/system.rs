//! Parts over time that are wired by name.

use pacti_core::syntax::is_name;
use pacti_core::time::TimedContract;
use pacti_core::{Operand, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Parts that are wired by name: each variable has at most one driver. Failures cite them by their position.
#[derive(Debug, Clone, Default)]
pub struct System {
    /// The contract of each part.
    pub parts: Vec<TimedContract>,
    /// The name of each part.
    pub names: Vec<String>,
}

impl System {
    /// Adds a part.
    pub fn push(&mut self, name: &str, part: TimedContract) {
        self.names.push(name.to_owned());
        self.parts.push(part);
    }

    /// The parts and then `specification`, with no name shared between a definition and a wire or another definition.
    /// A definition that would clash gets its part's name in front, as in `queue.count`.
    pub fn apart(&self, specification: Option<&TimedContract>) -> Vec<TimedContract> {
        let all = || self.parts.iter().chain(specification);
        if all().all(|contract| contract.definitions().is_empty()) {
            return all().cloned().collect();
        }
        let mut uses: FxHashMap<&Var, usize> = all().flat_map(TimedContract::ports).map(|wire| (wire, 1)).collect();
        all()
            .flat_map(TimedContract::definitions)
            .for_each(|definition| *uses.entry(&definition.var).or_default() += 1);
        let mut taken: FxHashSet<Var> = uses.keys().copied().cloned().collect();
        let owners = self.names.iter().map(String::as_str).chain(["spec"]);
        let renamed = all().zip(owners).map(|(contract, owner)| {
            let clashing = contract.definitions().iter().map(|definition| &definition.var).filter(|var| uses[var] > 1);
            let names: FxHashMap<&Var, Var> = clashing.map(|var| (var, qualified(owner, var, &mut taken))).collect();
            if names.is_empty() {
                return contract.clone();
            }
            let ports = [contract.inputs().to_vec(), contract.outputs().to_vec()];
            contract.renamed(ports, &|var| names.get(var).unwrap_or(var).clone())
        });
        renamed.collect()
    }

    /// How a failure names the contract at `position` among the parts and then the specification.
    pub(crate) fn operand(&self, position: usize) -> Operand {
        if position < self.parts.len() { Operand::Part(position) } else { Operand::Specification }
    }
}

/// A name for `var` that starts with that of its `owner` if it can, and that is added to those `taken`.
fn qualified(owner: &str, var: &Var, taken: &mut FxHashSet<Var>) -> Var {
    let owner = if is_name(&format!("{owner}_2.x")) { owner } else { "part" };
    let mut name = var.renamed(&format!("{owner}.{var}"));
    // Numbers only grow, so that many clashes cost no more than a few.
    let mut number = taken.len();
    while !taken.insert(name.clone()) {
        name = var.renamed(&format!("{owner}_{number}.{var}"));
        number += 1;
    }
    name
}
