//! For which states and inputs some guarantees allow a move, and whether a part can keep to those.

use pacti_core::time::TimedContract;
use pacti_core::{Behaviour, Budget, Partition, Role, Undecided, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::form::Guarantee;
use crate::Reasoner;
use crate::circuit::{Allowance, Atom, Bit, Circuit, Model, Prover, Stop, project};
use crate::machine::{Machine, Run, Start};
use crate::observe::from_step;
use crate::search::within_share;

/// A step of some parts, in which the environment sets the inputs and the parts then choose their outputs.
pub(super) struct Step<'a> {
    machine: Machine,
    reasoner: &'a Reasoner,
    /// What the environment keeps to.
    assumed: Bit,
    /// The open guarantees, in sets that share no output.
    owed: Vec<Bit>,
    outputs: FxHashSet<Var>,
    /// The gates of those.
    chosen: FxHashSet<u32>,
}

/// The result, with the end of its share of work as a reason why there is none.
pub(super) fn decided<R>(result: Result<R, Stop>, budget: &Budget) -> Result<R, Undecided> {
    within_share(result)?.ok_or(Undecided::Limit { unit: "choices in a search over time", limit: budget.max_choices() })
}

fn conjunction(circuit: &mut Circuit, atoms: &[Atom]) -> Bit {
    let bits: Vec<Bit> = atoms.iter().map(|atom| atom.now(circuit)).collect();
    circuit.all(bits)
}

impl<'a> Step<'a> {
    /// The last of `contracts` is the specification. Each of the `open` guarantees comes with its contract.
    pub(super) fn new(
        contracts: &[&TimedContract],
        open: &[(&TimedContract, &Guarantee)],
        facts: impl IntoIterator<Item = pacti_core::syntax::Expr>,
        reasoner: &'a Reasoner,
        budget: &Budget,
    ) -> Result<Self, Undecided> {
        let in_force = open.iter().map(|(contract, guarantee)| {
            let conjunct = &contract.conjuncts(Role::Guarantee)[guarantee.index];
            from_step(conjunct.start, &conjunct.tree)
        });
        let mut machine = Machine::observing(contracts, facts, in_force.collect(), reasoner, budget)?;
        if !machine.circuit.is_linear() {
            let reason = "it multiplies or divides variables, and not every output is a function or a band round one";
            return Err(Undecided::Unknown(reason.to_owned()));
        }
        let parts = &contracts[..contracts.len() - 1];
        let outputs: FxHashSet<Var> = parts.iter().flat_map(|part| part.outputs()).cloned().collect();
        let chosen = machine.wires.iter().filter(|(wire, _)| outputs.contains(wire)).map(|(_, gate)| *gate).collect();

        // The cases of independent guarantees would multiply if they were listed together.
        let mut tied = Partition::new(open.len());
        let mut first_readers: FxHashMap<&Var, usize> = FxHashMap::default();
        for (position, (_, guarantee)) in open.iter().enumerate() {
            for wire in guarantee.wires.iter().filter(|wire| outputs.contains(**wire)) {
                tied.join(position, *first_readers.entry(wire).or_insert(position));
            }
        }
        let mut sets = vec![Vec::new(); open.len()];
        machine.watched.iter().enumerate().for_each(|(position, holds)| sets[tied.root(position)].push(holds.bit()));
        let owed = sets.into_iter().filter(|set| !set.is_empty()).map(|set| machine.circuit.all(set)).collect();
        Ok(Self { assumed: machine.assumed, machine, reasoner, owed, outputs, chosen })
    }

    /// Has the environment keep the assumptions of the parts too.
    pub(super) fn granting_assumptions(mut self) -> Self {
        let assumptions = self.machine.goals.iter().filter(|goal| goal.role == Role::Assumption);
        self.assumed = self.machine.circuit.all(assumptions.map(|goal| goal.holds).chain([self.assumed]));
        self
    }

    /// Cases over the gates that are `kept`. Wherever `context` holds, one of them does just if `formula` can.
    fn cases(
        &mut self,
        formula: Bit,
        context: Bit,
        kept: &FxHashSet<u32>,
        share: &Allowance,
    ) -> Result<Vec<Vec<Atom>>, Stop> {
        let circuit = &mut self.machine.circuit;
        let mut prover = Prover::new(self.reasoner);
        prover.require(circuit, formula);
        prover.require(circuit, context);
        let mut cases = Vec::new();
        while prover.solve(circuit, &[], share)? {
            share.spend(10 * circuit.len() as u64);
            let model = prover.model(circuit, circuit.len());
            let (atoms, _) = circuit.implicant(&model, &[formula], &[]);
            let case = project(circuit, &model, atoms, |gate| kept.contains(&gate));
            let holds = conjunction(circuit, &case);
            prover.require(circuit, !holds);
            cases.push(case);
        }
        Ok(cases)
    }

    fn state(&self) -> FxHashSet<u32> {
        self.machine.registers.iter().map(|register| register.gate).collect()
    }

    /// That the inputs are allowed, and that for one of `wanted` no outputs make it hold.
    fn is_stuck(&mut self, wanted: &[Bit], share: &Allowance) -> Result<Bit, Stop> {
        let mut given = self.state();
        given.extend(self.machine.wires.iter().map(|(_, gate)| *gate).filter(|gate| !self.chosen.contains(gate)));
        let mut has_no_move = Vec::new();
        for &formula in wanted {
            let cases = self.cases(formula, self.assumed, &given, share)?;
            let circuit = &mut self.machine.circuit;
            let cases: Vec<Bit> = cases.iter().map(|case| conjunction(circuit, case)).collect();
            has_no_move.push(!circuit.any(cases));
        }
        let has_no_move = self.machine.circuit.any(has_no_move);
        Ok(self.machine.circuit.all([self.assumed, has_no_move]))
    }

    /// `trace` with only the inputs at its last step, at which the outputs can have no value.
    fn cut_short(&self, mut trace: Vec<Behaviour>) -> Vec<Behaviour> {
        trace.last_mut().into_iter().for_each(|last| last.retain(|wire| !self.outputs.contains(wire)));
        trace
    }

    /// A shortest run to a dead end, if the parts can choose their way into one.
    pub(super) fn dead_end(&mut self, work: u64, budget: &Budget) -> Result<Option<Vec<Behaviour>>, Undecided> {
        let is_stuck = decided(self.is_stuck(&self.owed.clone(), &Allowance::new(work, budget)), budget)?;
        let found = self.machine.reach(is_stuck, work, self.reasoner, budget)?;
        Ok(found.map(|unrolling| self.cut_short(unrolling.trace(&self.machine))))
    }

    /// A run to a dead end, if the environment can force one. In it the parts hold out for as long as they can.
    ///
    /// A state is lost if some input leaves no move but to a state that is lost. Each round adds those that are lost
    /// one step sooner, until step 0 is among them or there are no more.
    pub(super) fn forced_dead_end(&mut self, share: &Allowance) -> Result<Option<Vec<Behaviour>>, Stop> {
        let state = self.state();
        let mut is_lost = Bit::FALSE;
        let mut leads_to_loss = Bit::FALSE;
        // For each round, that the state and the input leave no move but to what was lost before it.
        let mut threats = Vec::new();
        loop {
            let is_safe_move = self.machine.circuit.all([self.machine.passes, !leads_to_loss]);
            let threat = self.is_stuck(&[is_safe_move], share)?;
            threats.push(threat);
            let newly_lost = self.cases(threat, !is_lost, &state, share)?;
            if newly_lost.is_empty() {
                return Ok(None);
            }
            for case in &newly_lost {
                let next: Vec<Atom> = case.iter().map(|atom| atom.next(&self.machine)).collect();
                let circuit = &mut self.machine.circuit;
                let [now, next] = [case, &next].map(|atoms| conjunction(circuit, atoms));
                is_lost = circuit.any([is_lost, now]);
                leads_to_loss = circuit.any([leads_to_loss, next]);
            }
            // Every register starts at zero, which is what a model gives a gate that has no value.
            let circuit = &self.machine.circuit;
            if Model::new(circuit, circuit.len(), |_| None).holds(is_lost) {
                return self.play(&threats, share).map(Some);
            }
        }
    }

    /// A run in which the environment carries out `threats`, from the last to the first.
    fn play(&self, threats: &[Bit], share: &Allowance) -> Result<Vec<Behaviour>, Stop> {
        let machine = &self.machine;
        let last = threats.len() - 1;
        let mut run = Run::new(Start::First);
        let mut conditions: Vec<Bit> = (0..last).map(|step| run.bit(machine, step, machine.passes)).collect();
        conditions.extend(threats.iter().rev().enumerate().map(|(step, &threat)| run.bit(machine, step, threat)));
        let mut prover = Prover::new(self.reasoner);
        if !prover.solve(&run.circuit, &conditions, share)? {
            return Err(Undecided::Unknown("a dead end seems forced, but no run to it was found".to_owned()).into());
        }
        Ok(self.cut_short(machine.trace(&run, &prover.model(&run.circuit, run.circuit.len()), last)))
    }
}
