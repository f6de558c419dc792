//! From a search that has succeeded to a proof, without the lemmas that play no part.

use pacti_core::syntax::Node;
use pacti_core::{Budget, Undecided};

use super::{Knowledge, Lemma, within_share};
use crate::Proof;
use crate::circuit::{Allowance, Bit, Prover, Stop};
use crate::machine::{Machine, Run, Start};

/// The least work that may go into leaving lemmas out.
const WORK_TO_SHORTEN: u64 = 500_000;

/// A [`Proof`], in the terms of a machine.
pub(crate) struct Argument {
    pub(crate) lemmas: Vec<Lemma>,
    pub(crate) from: usize,
    pub(crate) depth: usize,
}

impl Argument {
    /// The argument that no run fails because none passes `steps` steps.
    pub(super) fn no_run_passes(steps: usize, machine: &Machine) -> Self {
        let never = Lemma { holds: Bit::FALSE, tree: Node::Bool(false).into(), depth: 1, state: None };
        Self { lemmas: vec![never], from: steps.saturating_sub(1).max(machine.horizon), depth: 1 }
    }

    pub(crate) fn to_proof(&self) -> Proof {
        Proof {
            invariant: self.lemmas.iter().map(|lemma| lemma.tree.clone()).collect(),
            from: self.from,
            depth: self.depth,
        }
    }
}

/// An argument with few lemmas, given that with all of them an induction over `depth` steps holds.
pub(super) fn shortest(known: &Knowledge, depth: usize, work: u64, budget: &Budget) -> Result<Argument, Undecided> {
    let from = known.machine.horizon;
    let mut depths: Vec<usize> = known.lemmas.iter().map(|lemma| lemma.depth.max(depth)).collect();
    depths.sort_unstable();
    depths.dedup();
    let share = Allowance::new(work.saturating_mul(2).max(WORK_TO_SHORTEN), budget);
    for &depth in &depths {
        if let Some(Some(lemmas)) = within_share(needed(known, depth, &share))? {
            return Ok(Argument { lemmas, from, depth });
        }
    }
    Ok(Argument { lemmas: known.lemmas.clone(), from, depth: depths.last().copied().unwrap_or(depth) })
}

/// Lemmas that exclude a failure and that are inductive together, over `depth` steps. None if there are no such.
fn needed(known: &Knowledge, depth: usize, share: &Allowance) -> Result<Option<Vec<Lemma>>, Stop> {
    let machine = &*known.machine;
    let mut run = Run::new(Start::Late);
    let mut prover = Prover::new(known.reasoner);
    for step in 0..depth {
        let passes = run.bit(machine, step, machine.passes);
        prover.require(&run.circuit, passes);
    }
    // Each lemma that is not yet known to be needed, with the condition that it held at the steps before the last.
    let mut spare: Vec<(&Lemma, Bit)> = Vec::new();
    for lemma in known.lemmas.iter().filter(|lemma| lemma.depth <= depth) {
        let held: Vec<Bit> = (0..depth).map(|step| run.bit(machine, step, lemma.holds)).collect();
        spare.push((lemma, run.circuit.all(held)));
    }
    let passes = run.bit(machine, depth, machine.passes);
    let mut excluded = vec![vec![run.bit(machine, depth, machine.fails)]];
    let mut kept = Vec::new();
    while let Some(mut assumptions) = excluded.pop() {
        if !prover.solve(&run.circuit, &assumptions, share)? {
            continue;
        }
        assumptions.extend(spare.iter().map(|(_, held)| *held));
        if prover.solve(&run.circuit, &assumptions, share)? {
            return Ok(None);
        }
        let blamed = prover.blamed().to_vec();
        for (lemma, held) in spare.extract_if(.., |(_, held)| blamed.contains(held)) {
            prover.require(&run.circuit, held);
            excluded.push(vec![passes, !run.bit(machine, depth, lemma.holds)]);
            kept.push(lemma.clone());
        }
    }
    kept.sort_by_key(|lemma| (lemma.holds.index(), lemma.holds));
    kept.dedup_by_key(|lemma| lemma.holds);
    Ok(Some(kept))
}
