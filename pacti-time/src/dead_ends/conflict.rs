//! Conjuncts that leave no first step at all.

use pacti_core::time::TimedContract;
use pacti_core::{Behaviour, Budget, Cited, Role, Undecided};

use super::moves::decided;
use crate::circuit::{Allowance, Bit, Prover};
use crate::machine::{Machine, Run, Start};
use crate::observe::no_specification;
use crate::search::work_limit;
use crate::{Reasoner, System};

impl System {
    /// Conjuncts of the parts and of `environment` that cannot hold together at step 0, though any fewer of them can,
    /// with a step that meets all but the last. None if there is a first step.
    pub fn conflict(
        &self,
        environment: Option<&TimedContract>,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Option<(Vec<Cited>, Behaviour)>, Undecided> {
        let contracts = self.apart(Some(&environment.cloned().unwrap_or_else(no_specification)));
        let mut origins = Vec::new();
        let mut trees = Vec::new();
        for (position, contract) in contracts.iter().enumerate() {
            for role in [Role::Assumption, Role::Guarantee] {
                for (index, conjunct) in contract.conjuncts(role).iter().enumerate().filter(|(_, it)| it.start == 0) {
                    origins.push((position, role, index));
                    trees.push(conjunct.tree.clone());
                }
            }
        }
        let machine = Machine::new(&contracts.iter().collect::<Vec<_>>(), &trees, reasoner, budget)?;
        let mut run = Run::new(Start::First);
        let holds: Vec<Bit> = machine.watched.iter().map(|signal| run.bit(&machine, 0, signal.bit())).collect();
        let mut prover = Prover::new(reasoner);
        let share = Allowance::new(work_limit(budget), budget);
        let can_hold = |prover: &mut Prover, chosen: &[usize]| {
            let bits: Vec<Bit> = chosen.iter().map(|&position| holds[position]).collect();
            decided(prover.solve(&run.circuit, &bits, &share), budget)
        };

        let mut core: Vec<usize> = (0..holds.len()).collect();
        if can_hold(&mut prover, &core)? {
            return Ok(None);
        }
        let blamed: rustc_hash::FxHashSet<Bit> = prover.blamed().iter().copied().collect();
        core.retain(|&position| blamed.contains(&holds[position]) || holds[position] == Bit::FALSE);
        for position in (0..core.len()).rev() {
            let left_out = core.remove(position);
            if can_hold(&mut prover, &core)? {
                core.insert(position, left_out);
            }
        }
        can_hold(&mut prover, &core[..core.len().saturating_sub(1)])?;
        let step = machine.trace(&run, &prover.model(&run.circuit, run.circuit.len()), 0).swap_remove(0);
        let cite = |&conjunct: &usize| {
            let (position, role, index) = origins[conjunct];
            Some(self.parts.get(position).or(environment)?.cite(self.operand(position), role, index))
        };
        Ok(Some((core.iter().filter_map(cite).collect(), step)))
    }
}
