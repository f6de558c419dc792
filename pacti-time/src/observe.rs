//! Machines for questions about the steps that pass, and reading a run off a solver.

use pacti_core::syntax::{Expr, Node, Temporal};
use pacti_core::time::TimedContract;
use pacti_core::{Behaviour, Budget, Undecided, Value};

use crate::circuit::{Bit, Model, Signal};
use crate::machine::{Machine, Run};
use crate::search::{Knowledge, Outcome, Unrolling, confirm, search};
use crate::{Proof, Reasoner};

/// The condition that this is step `step` or a later one.
pub(crate) fn has_reached(step: u32) -> Expr {
    match step {
        0 => Node::Bool(true).into(),
        _ => Node::Time(Temporal::Delay(step), [true, false].map(|truth| Node::Bool(truth).into()).into()).into(),
    }
}

/// The condition that `tree` holds, unless this is before step `start`.
pub(crate) fn from_step(start: u32, tree: &Expr) -> Expr {
    if start == 0 { tree.clone() } else { Node::Implies(has_reached(start).into(), tree.clone().into()).into() }
}

/// A specification that asks and assumes nothing.
pub(crate) fn no_specification() -> TimedContract {
    TimedContract::new(Default::default(), Vec::new(), Vec::new(), Default::default())
}

impl Proof {
    /// The invariant, as conditions that hold at every step that passes.
    pub(crate) fn facts(&self) -> impl Iterator<Item = Expr> {
        self.invariant.iter().map(|term| from_step(self.from as u32, term))
    }
}

impl Machine {
    /// As [`new`](Self::new), but no step fails, and one passes only if it meets the `facts`. Those have been proved,
    /// so they exclude no run, and spare a method from finding them again.
    pub(crate) fn observing(
        contracts: &[&TimedContract],
        facts: impl IntoIterator<Item = Expr>,
        mut watched: Vec<Expr>,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Self, Undecided> {
        let count = watched.len();
        watched.extend(facts);
        let mut machine = Self::new(contracts, &watched, reasoner, budget)?;
        let facts = machine.watched.split_off(count);
        machine.passes = machine.circuit.all(facts.iter().map(Signal::bit).chain([machine.passes]));
        machine.fails = Bit::FALSE;
        Ok(machine)
    }

    /// A shortest run whose last step meets `wanted`, after steps that pass. None once the theory has confirmed that
    /// there is no such run.
    pub(crate) fn reach(
        &mut self,
        wanted: Bit,
        work: u64,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Option<Box<Unrolling>>, Undecided> {
        if wanted == Bit::FALSE {
            return Ok(None);
        }
        // Only the first such step matters, so an induction may assume that there has been none.
        let passes = self.passes;
        self.passes = self.circuit.all([passes, !wanted]);
        self.fails = wanted;
        let outcome = search(&mut Knowledge { machine: self, reasoner, lemmas: Vec::new() }, work, budget);
        let found = outcome.and_then(|outcome| match outcome {
            Outcome::Holds(argument) => confirm(self, &argument, &[], reasoner, budget).map(|()| None),
            Outcome::Fails(unrolling) => Ok(Some(unrolling)),
        });
        self.passes = passes;
        self.fails = Bit::FALSE;
        // That no run fails in so many steps is about another question than the user's.
        found.map_err(|reason| if let Undecided::Unproved { cause, .. } = reason { *cause } else { reason })
    }

    /// The wires at each step up to `last`, in a `model` of `run`.
    pub(crate) fn trace(&self, run: &Run, model: &Model, last: usize) -> Vec<Behaviour> {
        let row = |step: usize| {
            let known =
                self.wires.iter().filter_map(|(wire, gate)| Some((wire.clone(), run.value(model, step, *gate)?)));
            let mut values: Behaviour = known.collect();
            // A wire that nothing constrains at this step may have any value.
            values.fill(self.wires.iter().map(|(wire, _)| wire));
            values
        };
        (0..=last).map(row).collect()
    }
}

impl Run {
    /// The value in `model` of a machine's `gate` at `step`, if anything has asked for it.
    pub(crate) fn value(&self, model: &Model, step: usize, gate: u32) -> Option<Value> {
        self.get(step, gate).filter(|signal| model.has(signal)).map(|signal| model.of(signal))
    }
}

impl Unrolling {
    /// The run that has just been found.
    pub(crate) fn trace(&self, machine: &Machine) -> Vec<Behaviour> {
        let circuit = &self.run.circuit;
        machine.trace(&self.run, &self.prover.model(circuit, circuit.len()), self.safe_steps())
    }
}
