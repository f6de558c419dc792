//! Joining several contracts of one component: viewpoints that hold together, or modes that hold in turn.

use super::blame::{as_failure, conflict, conflict_among, lists_of};
use super::wiring::Wiring;
use crate::theory::Logic;
use crate::{Budget, Contract, Failure, Operand, Role, Theory};

impl<T: Theory> Contract<T> {
    /// The contract that assumes what both assume and guarantees what both guarantee.
    pub fn merge(&self, other: &Self, budget: &Budget) -> Result<Self, Failure> {
        Self::merge_all(&[self.clone(), other.clone()], budget)
    }

    /// The merge of any number of viewpoints, over the union of their interfaces. If their terms
    /// cannot all hold, it is refused with a minimal conflict.
    pub fn merge_all(viewpoints: &[Self], budget: &Budget) -> Result<Self, Failure> {
        let wiring = Wiring::of_viewpoints(viewpoints)?;
        let [assumptions, guarantees] = [Role::Assumption, Role::Guarantee].map(|role| {
            let mut terms = Vec::with_capacity(viewpoints.iter().map(|part| part.terms(role).len()).sum());
            viewpoints.iter().for_each(|part| terms.extend_from_slice(part.terms(role)));
            terms
        });
        Self::joined(&wiring, &assumptions, &guarantees, budget)?
            .ok_or_else(|| as_failure(conflict(lists_of(viewpoints), budget)))
    }

    /// The same contract with no term that follows from the others. If its terms cannot all hold, it
    /// is refused with a minimal conflict.
    pub fn reduce(&self, budget: &Budget) -> Result<Self, Failure> {
        Self::merge_all(std::slice::from_ref(self), budget)
    }

    /// The contract with these terms, reduced. None if they have no behaviour.
    fn joined(
        wiring: &Wiring,
        assumptions: &[T::Term],
        guarantees: &[T::Term],
        budget: &Budget,
    ) -> Result<Option<Self>, Failure> {
        let Some(assumptions) = T::reduce(assumptions, &[], budget)? else { return Ok(None) };
        let Some(guarantees) = T::reduce(guarantees, &assumptions, budget)? else { return Ok(None) };
        let inputs = wiring.select(|var| !wiring.is_driven(var));
        let outputs = wiring.select(|var| wiring.is_driven(var));
        Ok(Some(Self::trusted(inputs, outputs, assumptions, guarantees)))
    }
}

impl<T: Logic> Contract<T> {
    /// The contract that assumes what either assumes, and keeps the promise of each in its own case.
    pub fn conjoin(&self, other: &Self, budget: &Budget) -> Result<Self, Failure> {
        Self::conjoin_all(&[self.clone(), other.clone()], budget)
    }

    /// The conjunction of any number of modes, over the union of their interfaces.
    pub fn conjoin_all(modes: &[Self], budget: &Budget) -> Result<Self, Failure> {
        let wiring = Wiring::of_viewpoints(modes)?;
        let cases: Vec<Vec<T::Term>> = modes.iter().map(|mode| mode.assumptions().to_vec()).collect();
        let assumptions = T::any(&cases, budget)?;
        // Each promise says that a mode does not apply, or else that one of its guarantees holds.
        let mut promises = Vec::new();
        // For each promise, the position of that mode and the index of that guarantee.
        let mut origins = Vec::new();
        for (position, mode) in modes.iter().enumerate() {
            let otherwise = T::not(mode.assumptions(), budget)?;
            for (index, guarantee) in mode.guarantees().iter().enumerate() {
                promises.extend(T::any(&[otherwise.clone(), vec![guarantee.clone()]], budget)?);
                origins.resize(promises.len(), (position, index));
            }
        }
        Self::joined(&wiring, &assumptions, &promises, budget)?.ok_or_else(|| {
            let place = |at: usize| {
                let (position, index) = origins[at.checked_sub(assumptions.len())?];
                Some(((Operand::Part(position), &modes[position], Role::Guarantee), index))
            };
            // If no mode can ever apply, the first one's assumptions show why.
            match conflict_among::<T>(&[&assumptions[..], &promises].concat(), place, budget) {
                Ok(Some(found)) if found.terms.is_empty() && !modes.is_empty() => {
                    as_failure(conflict(lists_of(&modes[..1]), budget))
                }
                found => as_failure(found),
            }
        })
    }
}
