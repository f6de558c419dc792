//! From a search that has succeeded to a proof: leaving out the lemmas that play no part, and having the theory confirm it.

use pacti_core::syntax::{Expr, Node};
use pacti_core::{Budget, Undecided};

use super::{Knowledge, Lemma, within_share};
use crate::circuit::{Allowance, Bit, Constraints, Prover, Stop};
use crate::machine::{Machine, Run, Start};
use crate::{Proof, Reasoner};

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
    kept.sort_by_key(|lemma| lemma.holds.index());
    Ok(Some(kept))
}

/// Has the theory confirm `argument`, and that each of `claims` holds at every step that passes.
///
/// The methods that found it are many and intricate. After this, a yes rests only on the machine and on the theory.
pub(crate) fn confirm(
    machine: &Machine,
    argument: &Argument,
    claims: &[Bit],
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<(), Undecided> {
    let Argument { lemmas, from, depth } = argument;
    // That the step is wrong: it fails, or it passes and breaks a claim, or a lemma if it is late enough for those.
    let is_wrong = |run: &mut Run, step: usize, is_late: bool| {
        let owed = lemmas.iter().filter(|_| is_late).map(|lemma| lemma.holds).chain(claims.iter().copied());
        let broken: Vec<Bit> = owed.map(|holds| !run.bit(machine, step, holds)).collect();
        let breaks = [run.circuit.any(broken), run.bit(machine, step, machine.passes)];
        let cases = [run.circuit.all(breaks), run.bit(machine, step, machine.fails)];
        run.circuit.any(cases)
    };

    let mut base = Run::new(Start::First);
    let mut goes_wrong = Bit::FALSE;
    for step in (0..from + depth).rev() {
        let goes_on = [base.bit(machine, step, machine.passes), goes_wrong];
        let cases = [is_wrong(&mut base, step, step >= *from), base.circuit.all(goes_on)];
        goes_wrong = base.circuit.any(cases);
    }

    let mut late = Run::new(if *from >= machine.horizon { Start::Late } else { Start::Any });
    let mut counterexample = vec![is_wrong(&mut late, *depth, true)];
    for step in 0..*depth {
        let held = lemmas.iter().map(|lemma| lemma.holds).chain([machine.passes]);
        counterexample.extend(held.map(|holds| late.bit(machine, step, holds)));
    }
    let counterexample = late.circuit.all(counterexample);

    for (run, impossible) in [(&late, counterexample), (&base, goes_wrong)] {
        if impossible == Bit::FALSE {
            continue;
        }
        let mut constraints = Constraints::new(&run.circuit);
        constraints.require(impossible);
        if !(reasoner.entails)(&constraints.finish(), &Expr::from(Node::Bool(false)), budget)? {
            return Err(Undecided::Unknown("an invariant was found, and the theory did not confirm it".to_owned()));
        }
    }
    Ok(())
}
