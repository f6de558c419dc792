//! Questions about contracts that have a yes or a no for an answer.

use super::Verdict;
use super::blame::{TermList, conflict, inexact, lists_of, measured, violation, worst_breach};
use super::wiring::Wiring;
use super::worst;
use crate::structure::stuck_input_by_projection;
use crate::theory::{Entailment, Relaxed};
use crate::{
    Behaviour, Budget, Conflict, Contract, Failure, InterfaceError, Operand, Role, Term, Theory, Undecided, WorstCase,
};

const SELF: Operand = Operand::Part(0);

impl<T: Theory> Contract<T> {
    /// Whether this can stand in for `other`: it assumes no more, and under the assumptions of `other`
    /// it guarantees no less. The interfaces may differ, as long as no variable changes direction.
    ///
    /// A counterexample has a value for every variable of both.
    pub fn refines(&self, other: &Self, budget: &Budget) -> Result<Verdict, Failure> {
        Wiring::new(std::slice::from_ref(self))?.can_refine(other)?;
        let assumed = (Operand::Specification, other, Role::Assumption);
        let mut verdict = verdict_on((SELF, self, Role::Assumption), other.assumptions(), &[assumed], budget)?;
        if verdict.holds() {
            let premises = [other.assumptions(), self.guarantees()].concat();
            let known = [(SELF, self, Role::Guarantee), assumed];
            verdict = verdict_on((Operand::Specification, other, Role::Guarantee), &premises, &known, budget)?;
        }
        if let Verdict::Fails(violation) = &mut verdict {
            violation.behaviour.fill(self.vars().chain(other.vars()));
        }
        Ok(verdict)
    }

    /// Terms of this contract that cannot hold together, if there are any. With none, it is consistent.
    pub fn conflict(&self, budget: &Budget) -> Result<Option<Conflict>, Undecided> {
        conflict(lists_of(std::slice::from_ref(self)), budget)
    }

    /// Values of the inputs that meet the assumptions and for which no output meets the guarantees,
    /// if there are any. With none, the contract is implementable.
    pub fn stuck_input(&self, budget: &Budget) -> Result<Option<Behaviour>, Undecided> {
        let outputs: rustc_hash::FxHashSet<_> = self.outputs().iter().collect();
        let find = T::SHORTCUTS.map_or(stuck_input_by_projection::<T> as _, |shortcuts| shortcuts.stuck_input);
        let mut stuck = find(self.assumptions(), self.guarantees(), &|var| outputs.contains(var), budget)?;
        if let Some(input) = &mut stuck {
            input.fill(self.inputs());
        }
        Ok(stuck)
    }

    /// Whether this is implementable, where a work limit reads as no: for preferences, never verdicts.
    pub(super) fn is_surely_implementable(&self, budget: &Budget) -> Result<bool, Undecided> {
        match self.stuck_input(budget) {
            Err(Undecided::Limit { .. } | Undecided::Unknown(_)) => Ok(false),
            stuck => Ok(stuck?.is_none()),
        }
    }

    /// Whether `behaviour` meets the assumptions and the guarantees; if not, the first term that it
    /// breaks. The role of that term says whether the environment or the component is at fault.
    pub fn check_behaviour(&self, behaviour: &Behaviour) -> Result<Verdict, Failure> {
        for role in [Role::Assumption, Role::Guarantee] {
            for (index, term) in self.terms(role).iter().enumerate() {
                match (term.holds(behaviour), term.vars().find(|var| behaviour.get(var).is_none())) {
                    (Some(true), _) => {}
                    (Some(false), _) => {
                        let breach = measured(term, self, behaviour.clone(), WorstCase::Attained);
                        return Ok(Verdict::Fails(violation((SELF, self, role), index, [], breach)));
                    }
                    (None, Some(var)) => return Err(InterfaceError::NoValue(var.clone()).into()),
                    (None, None) => {
                        let term = crate::syntax::dress_term(term);
                        return Err(Undecided::Unknown(format!("`{term}` cannot be evaluated on these values")).into());
                    }
                }
            }
        }
        Ok(Verdict::Holds)
    }

    /// Whether an environment that meets `environment` always meets the assumptions.
    pub fn check_environment(&self, environment: &[T::Term], budget: &Budget) -> Result<Verdict, Undecided> {
        verdict_on((SELF, self, Role::Assumption), environment, &[], budget)
    }

    /// Whether a component that meets `implementation` meets the guarantees whenever the assumptions hold.
    pub fn check_implementation(&self, implementation: &[T::Term], budget: &Budget) -> Result<Verdict, Undecided> {
        verdict_on((SELF, self, Role::Guarantee), &[self.assumptions(), implementation].concat(), &[], budget)
    }
}

/// Whether the terms of `goals` follow from `premises`, which are those of `known`.
fn verdict_on<T: Theory>(
    goals @ (_, contract, role): TermList<T>,
    premises: &[T::Term],
    known: &[TermList<T>],
    budget: &Budget,
) -> Result<Verdict, Undecided> {
    Ok(match T::entails(premises, contract.terms(role), budget)? {
        Entailment::Holds => Verdict::Holds,
        Entailment::Broken(index, behaviour) => {
            let breach = worst_breach(premises, &contract.terms(role)[index], contract, behaviour, budget)?;
            let mut search = |condition: &[T::Term], goal: &T::Term| {
                let premises = [premises, condition].concat();
                match T::entails(&premises, std::slice::from_ref(goal), budget)? {
                    Entailment::Holds => Ok(None),
                    Entailment::Broken(_, found) => worst_breach(&premises, goal, contract, found, budget).map(Some),
                }
            };
            let (index, breach) = worst::of_constraint(goals, index, breach, &|_| true, &mut search)?;
            Verdict::Fails(violation(goals, index, known.iter().copied(), breach))
        }
    })
}

/// A behaviour that meets `assumptions` and lies outside `possible`, the inputs that have an output.
pub(crate) fn stuck_under<T: Theory>(
    assumptions: &[T::Term],
    possible: Option<Relaxed<T::Term>>,
    budget: &Budget,
) -> Result<Option<Behaviour>, Undecided> {
    let Some(possible) = possible else { return T::satisfy(assumptions, &Behaviour::new(), budget) };
    match T::entails(assumptions, &possible.terms, budget)? {
        Entailment::Broken(_, input) => Ok(Some(input)),
        Entailment::Holds if possible.exact => Ok(None),
        Entailment::Holds => Err(inexact()),
    }
}
