//! Dead ends: steps at which the guarantees allow nothing, so that a proof holds vacuously from there on.
//!
//! Most guarantees can be met by their [form] alone. Of the others, a solver lists the states and inputs that have a
//! [move](moves), and the search that proves a specification then asks whether a run can leave those.

mod conflict;
mod divisors;
mod form;
mod moves;
#[cfg(test)]
mod tests;

pub use divisors::{Division, ZeroDivisor};
use pacti_core::time::TimedContract;
use pacti_core::{Behaviour, Budget, Undecided};
use petgraph::graph::DiGraph;

use crate::circuit::Allowance;
use crate::groups::attempt;
use crate::observe::no_specification;
use crate::{Proof, Reasoner, System};
use form::Guarantees;
use moves::{Step, decided};

/// The work that the search for a warning may do, for each choice that the budget allows.
const WORK_PER_CHOICE: u64 = 300;
/// One part alone gets this fraction of that.
const PARTS_TO_A_WHOLE: u64 = 30;

fn work_limit(budget: &Budget) -> u64 {
    WORK_PER_CHOICE.saturating_mul(budget.max_choices() as u64)
}

/// A step of `part` alone, which owes its open guarantees. It is at `position` among those of `guarantees`.
fn step_alone<'r>(
    part: &TimedContract,
    position: usize,
    guarantees: &Guarantees,
    reasoner: &'r Reasoner,
    budget: &Budget,
) -> Result<Step<'r>, Undecided> {
    let open: Vec<_> = guarantees.open_of(position).map(|guarantee| (part, guarantee)).collect();
    Step::new(&[part, &no_specification()], &open, [], reasoner, budget)
}

/// A run that shows that no way of choosing the outputs of `contract`, from the past and the present inputs, goes on
/// for ever. Its last step has only the inputs. None if there is such a way.
pub fn forced_dead_end(
    contract: &TimedContract,
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<Option<Vec<Behaviour>>, Undecided> {
    let guarantees = Guarantees::new(std::slice::from_ref(contract), budget)?;
    if guarantees.open().next().is_none() {
        return Ok(None);
    }
    let mut step = step_alone(contract, 0, &guarantees, reasoner, budget)?.granting_assumptions();
    let work = work_limit(budget);
    // If no run reaches a dead end then any choice will do, which is far cheaper to show than a way round them.
    if let Some(None) = attempt(step.dead_end(work, budget))? {
        return Ok(None);
    }
    decided(step.forced_dead_end(&Allowance::new(work, budget)), budget)
}

impl System {
    /// A shortest run to a step at which the assumptions of `specification` hold and the parts allow nothing. That
    /// step has only the inputs. `proof` must be why the parts meet `specification`.
    pub fn dead_end(
        &self,
        specification: &TimedContract,
        proof: &Proof,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Option<Vec<Behaviour>>, Undecided> {
        let mut guarantees = Guarantees::new(&self.parts, budget)?;
        self.close_live_parts(&mut guarantees, reasoner, budget)?;
        if guarantees.open().next().is_none() {
            return Ok(None);
        }
        let contracts = self.apart(Some(specification));
        let open: Vec<_> = guarantees.open().map(|guarantee| (&contracts[guarantee.part], guarantee)).collect();
        let search = |members: &[usize]| {
            let members = members.iter().copied().chain([self.parts.len()]).map(|position| &contracts[position]);
            let mut step = Step::new(&members.collect::<Vec<_>>(), &open, proof.facts(), reasoner, budget)?;
            step.dead_end(work_limit(budget), budget)
        };
        // Only the parts upstream can keep a run from a dead end, but a trace needs them all.
        let upstream = self.upstream_of_open(&guarantees);
        match search(&upstream)? {
            Some(_) if upstream.len() < self.parts.len() => search(&Vec::from_iter(0..self.parts.len())),
            found => Ok(found),
        }
    }

    /// Closes the guarantees of each part that can act last and has a move whatever the others do.
    fn close_live_parts(
        &self,
        guarantees: &mut Guarantees,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<(), Undecided> {
        let mut on_loops = None;
        while let Some(position) = guarantees.next_last_part() {
            let alone = step_alone(&self.parts[position], position, guarantees, reasoner, budget);
            let Some(mut step) = attempt(alone)? else { continue };
            // On a loop, what a part assumes of its inputs may depend on the very outputs that it is to choose.
            let is_on_loop = on_loops.get_or_insert_with(|| self.on_loops(guarantees))[position];
            if !is_on_loop && !guarantees.open_of(position).any(|guarantee| guarantee.conjunct.is_early) {
                step = step.granting_assumptions();
            }
            if let Some(None) = attempt(step.dead_end(work_limit(budget) / PARTS_TO_A_WHOLE, budget))? {
                guarantees.close_part(position, budget)?;
            }
        }
        Ok(())
    }

    /// Whether each part is on a loop with others.
    fn on_loops(&self, guarantees: &Guarantees) -> Vec<bool> {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = self.parts.iter().map(|_| graph.add_node(())).collect();
        for (part, node) in self.parts.iter().zip(&nodes) {
            let drivers = part.inputs().iter().filter_map(|wire| guarantees.driver(wire));
            graph.extend_with_edges(drivers.map(|driver| (nodes[driver], *node)));
        }
        let mut on_loops = vec![false; self.parts.len()];
        let loops = petgraph::algo::kosaraju_scc(&graph).into_iter().filter(|group| group.len() > 1);
        loops.flatten().for_each(|node| on_loops[node.index()] = true);
        on_loops
    }

    /// The positions of the parts that have open guarantees, and of all that those depend on.
    fn upstream_of_open(&self, guarantees: &Guarantees) -> Vec<usize> {
        let mut is_taken = vec![false; self.parts.len()];
        let mut due: Vec<usize> = guarantees.open().map(|guarantee| guarantee.part).collect();
        while let Some(position) = due.pop() {
            if !std::mem::replace(&mut is_taken[position], true) {
                due.extend(self.parts[position].inputs().iter().filter_map(|wire| guarantees.driver(wire)));
            }
        }
        (0..self.parts.len()).filter(|&position| is_taken[position]).collect()
    }
}
