//! The contract of a whole system over time, over its ports alone.
//!
//! The assumptions and the guarantees are derived apart, by methods that are exact where they can be. None of them is
//! trusted: the parts are verified against the result before it is returned.

mod assumptions;
mod body;
mod delayed;
pub(crate) mod functions;
mod guarantees;
mod lasting;
mod proof;
mod round;
mod secure;
mod steps;
mod stream;
#[cfg(test)]
mod tests;
mod timeless;

use pacti_core::syntax::{Expr, Node};
use pacti_core::time::{Constraint, Need, TimedContract};
use pacti_core::{Budget, Conflict, Failure, InterfaceError, Role, Theory, Undecided, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use self::assumptions::Assumed;
use self::body::Body;
use self::functions::{Function, functions};
use self::lasting::Lasting;
pub use self::round::{Rounded, round};
use self::steps::without_repeats;
use crate::window::{Clock, Memories, at, joined, lower, settled};
use crate::{Proof, Reasoner, System, Verification};

/// A result must allow a run of so many steps after its first ones, or it counts as vacuous.
const SHORTEST_RUN: u32 = 12;
/// The same where a failing run led to an assumption, which must also be shown to [last](lasting).
const SHORTEST_RUN_IF_DERIVED: u32 = 64;

/// The result of [`System::compose`].
#[derive(Debug, Clone)]
pub struct Composition {
    /// The contract of the whole.
    pub contract: TimedContract,
    /// Whether it is known to assume no more of the inputs, and to guarantee no less, than the parts do.
    pub is_tightest: bool,
    /// Why the parts meet it.
    pub proof: Proof,
}

/// One composition.
struct Composer<'a> {
    system: &'a System,
    /// The parts, with no name shared between definitions.
    parts: Vec<TimedContract>,
    functions: Vec<Function>,
    /// The position of the part that drives each wire.
    drivers: FxHashMap<Var, usize>,
    inputs: Vec<Var>,
    outputs: Vec<Var>,
    /// The inputs and the outputs.
    ports: FxHashSet<Var>,
    window: Option<u32>,
    reasoner: &'a Reasoner,
    budget: &'a Budget,
}

impl System {
    /// The contract of the whole, with these `outputs`. `T` must hold every part. `window` is how many earlier values
    /// of a hidden wire are taken into account, where the guarantees only bound it.
    pub fn compose<T: Theory>(
        &self,
        outputs: &[Var],
        window: Option<u32>,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Composition, Failure> {
        TimedContract::check_wiring(&self.parts, None)?;
        Composer::new(self, outputs, window, reasoner, budget)?.compose::<T>()
    }
}

impl<'a> Composer<'a> {
    fn new(
        system: &'a System,
        outputs: &[Var],
        window: Option<u32>,
        reasoner: &'a Reasoner,
        budget: &'a Budget,
    ) -> Result<Self, InterfaceError> {
        let parts = system.apart(None);
        let mut drivers = FxHashMap::default();
        for (position, part) in parts.iter().enumerate() {
            drivers.extend(part.outputs().iter().map(|wire| (wire.clone(), position)));
        }
        if let Some(undriven) = outputs.iter().find(|wire| !drivers.contains_key(wire)) {
            return Err(InterfaceError::NotDriven(undriven.clone()));
        }
        let mut ports = FxHashSet::default();
        let undriven = parts.iter().flat_map(TimedContract::inputs).filter(|wire| !drivers.contains_key(wire));
        let inputs = undriven.filter(|wire| ports.insert((*wire).clone())).cloned().collect();
        let outputs = outputs.iter().filter(|wire| ports.insert((*wire).clone())).cloned().collect();
        let functions = functions(&parts);
        Ok(Self { system, parts, functions, drivers, inputs, outputs, ports, window, reasoner, budget })
    }

    fn compose<T: Theory>(&self) -> Result<Composition, Failure> {
        let mut lemmas = Vec::new();
        let ([mut whole, guaranteed], mut is_tightest) = match self.timeless::<T>() {
            Some(found) => found,
            None => {
                let assumed = self.assumptions::<T>()?;
                self.require_a_run::<T>(&assumed)?;
                let (guaranteed, is_exact) = self.guarantees::<T>(&mut lemmas)?;
                ([assumed.body, guaranteed], assumed.is_weakest && is_exact)
            }
        };
        let guarantees = whole.adopt(guaranteed, &self.ports);
        whole.conjuncts = without_repeats::<T>(whole.conjuncts, &[], self.budget)?;
        if let Some(delayed) = self.with_delayed::<T>(&whole, &guarantees, &lemmas, &mut is_tightest)? {
            return Ok(delayed);
        }
        let guarantees = without_repeats::<T>(guarantees, &whole.conjuncts, self.budget)?;
        let contract = self.contract(&whole, guarantees, Vec::new());
        match self.verify(&contract, &lemmas)? {
            Verification::Holds(proof) => Ok(Composition { contract, is_tightest, proof }),
            Verification::Fails(violation) => {
                let reason = format!("the contract that was derived does not hold of the parts: {violation}");
                Err(Undecided::Unknown(reason).into())
            }
        }
    }

    /// The contract that assumes the conjuncts of `assumed`, which also has the definitions that `guarantees` read.
    fn contract(&self, assumed: &Body, guarantees: Vec<Expr>, delayed: Vec<Var>) -> TimedContract {
        let read = Body::reading([&assumed.conjuncts[..], &guarantees].concat(), assumed.definitions.iter());
        let lines = |conjuncts: Vec<Expr>| joined(conjuncts).into_iter().map(Constraint::from).collect();
        let constraints = [assumed.conjuncts.clone(), guarantees].map(lines);
        TimedContract::new([self.inputs.clone(), self.outputs.clone()], delayed, read.definitions, constraints)
    }

    /// Fails unless the parts can run for a while under what is `assumed`, and what was derived can be kept for ever.
    fn require_a_run<T: Theory>(&self, assumed: &Assumed) -> Result<(), Failure> {
        let whole = self.contract(&assumed.body, Vec::new(), Vec::new());
        let first_steps = self.parts.iter().flat_map(TimedContract::trees).map(settled).max().unwrap_or(0);
        let mut steps = match &assumed.failure {
            Some(failure) => SHORTEST_RUN_IF_DERIVED.max(2 * failure.trace.len() as u32),
            None => SHORTEST_RUN + first_steps.min(SHORTEST_RUN_IF_DERIVED),
        };
        if has_run::<T>(self.system, &whole, steps, self.reasoner, self.budget)? {
            if !assumed.is_derived {
                return Ok(());
            }
            match self.lasting(&whole)? {
                Lasting::ForEver => return Ok(()),
                Lasting::EndsWithin(end) => steps = end as u32,
                Lasting::Unknown => {
                    let subject = assumed.failure.as_ref().map(|failure| format!("`{}`", failure.term.text));
                    let reason = format!(
                        "no inputs were found that keep {} for ever, though some do for {steps} steps",
                        subject.as_deref().unwrap_or("the assumptions of the parts"),
                    );
                    return Err(Undecided::Unknown(reason).into());
                }
            }
        }
        let reason = match &assumed.failure {
            Some(failure) if assumed.is_weakest => return Err(Failure::Unmet(failure.clone())),
            Some(failure) => format!("what was found to secure `{}` leaves no run of {steps} steps", failure.term.text),
            None => match self.conflict::<T>(steps)? {
                Some(conflict) => return Err(Failure::Conflict(conflict.into())),
                None => format!("the parts have no run of {steps} steps"),
            },
        };
        Err(Undecided::Unknown(reason).into())
    }

    /// Conjuncts of the parts that cannot hold together over the first `steps` steps, if there are any.
    fn conflict<T: Theory>(&self, steps: u32) -> Result<Option<Conflict>, Undecided> {
        let mut memories = Memories::new(&self.parts);
        let parts: Vec<TimedContract> = self.parts.iter().map(|part| memories.bounded(part)).collect();
        let mut terms = Vec::new();
        let mut origins = Vec::new();
        for step in 0..=i64::from(steps) {
            for (position, part) in parts.iter().enumerate() {
                terms.extend(lower::<T>(&Clock::FromStart.definitions(part, step)?)?);
                origins.resize(terms.len(), None);
                for role in [Role::Assumption, Role::Guarantee] {
                    for (index, formula) in Clock::FromStart.conjuncts(part, role, step)?.into_iter().enumerate() {
                        terms.extend(lower::<T>(&[formula])?);
                        origins.resize(terms.len(), Some((position, role, index)));
                    }
                }
            }
            if let Some(conflicting) = T::conflict(&terms, self.budget)? {
                let mut seen = FxHashSet::default();
                let origins = conflicting.into_iter().filter_map(|term| origins[term]).filter(|one| seen.insert(*one));
                let cite = |(part, role, index)| {
                    let written: &TimedContract = &self.system.parts[part];
                    written.cite(self.system.operand(part), role, index)
                };
                return Ok(Some(Conflict::over_time(origins.map(cite).collect())));
            }
        }
        Ok(None)
    }
}

/// Whether some run of `system` keeps the assumptions of `whole` up to the step `last`.
fn has_run<T: Theory>(
    system: &System,
    whole: &TimedContract,
    last: u32,
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<bool, Failure> {
    let all = system.apart(Some(whole));
    if all.iter().all(|contract| contract.need() == Need::Convex) {
        let mut formulas = Vec::new();
        for step in 0..=i64::from(last) {
            budget.check()?;
            for contract in &all {
                formulas.extend(Clock::FromStart.definitions(contract, step)?);
                formulas.extend(Clock::FromStart.conjuncts(contract, Role::Assumption, step)?);
                formulas.extend(Clock::FromStart.conjuncts(contract, Role::Guarantee, step)?);
            }
        }
        return Ok(T::satisfiable(&lower::<T>(&formulas)?, budget)?);
    }
    // Such a run is one that breaks the promise never to get there.
    let constraints = [whole.constraints(Role::Assumption), vec![at(last, Node::Bool(false).into()).into()]];
    let ports = [whole.inputs().to_vec(), whole.outputs().to_vec()];
    let never = TimedContract::new(ports, Vec::new(), whole.definitions().to_vec(), constraints);
    Ok(matches!(system.verify(&never, reasoner, budget)?, Verification::Fails(_)))
}
