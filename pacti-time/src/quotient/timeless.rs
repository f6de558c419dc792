//! The quotient of operands in which time plays no part, which is the static one.

use pacti_core::theory::Round;
use pacti_core::time::TimedContract;
use pacti_core::{Assembly, Budget, Cited, Contract, Failure, Operand, Portable, Undecided, Var};

use super::{Draft, Hole};
use crate::System;
use crate::timeless::Static;

pub(super) fn quotient<T: Round>(
    system: &System,
    specification: &TimedContract,
    hole: &Hole,
    digits: Option<u32>,
    budget: &Budget,
) -> Result<Draft, Failure> {
    let known = system.parts.iter().map(Static::<T>::of).collect::<Result<Vec<_>, _>>()?;
    let top = Static::<T>::of(specification)?;
    let mut parts: Vec<Contract<T>> = known.iter().map(|part| part.contract.clone()).collect();

    // The static quotient reads every wire that nothing else does, so one more part reads those that it may not.
    let is_taken = |wire: &Var| {
        let is_read = system.parts.iter().any(|part| part.inputs().contains(wire));
        is_read || hole.inputs.contains(wire) || specification.outputs().contains(wire)
    };
    let driven = system.parts.iter().flat_map(TimedContract::outputs);
    let private: Vec<Var> = driven.filter(|wire| !is_taken(wire)).cloned().collect();
    if !private.is_empty() {
        parts.push(Contract::new(private, Vec::new(), Vec::new(), Vec::new())?);
    }

    let assembly = Assembly::new(&parts);
    let assembly = if let Some(digits) = digits { assembly.rounded(digits) } else { assembly };
    let derived = assembly.quotient(&top.contract, &hole.inputs, budget).map_err(|mut failure| {
        for cited in citations(&mut failure) {
            let operand = if let Operand::Part(position) = cited.operand { &known[position] } else { &top };
            cited.index = operand.conjuncts[cited.role as usize][cited.index];
        }
        failure
    })?;
    let too_large = || Undecided::Unknown("a term of the result is too large to write".to_owned());
    let trees = Portable::of(derived.contract()).ok_or_else(too_large)?;
    Ok(Draft {
        contract: TimedContract::of_static(&trees, |_, _| None),
        is_tightest: derived.is_tightest() && derived.choices().is_empty(),
        has_chosen: false,
        unrounded: derived.unrounded(),
    })
}

fn citations(failure: &mut Failure) -> Vec<&mut Cited> {
    match failure {
        Failure::Unmet(violation) => violation.closest.iter_mut().chain([&mut violation.term]).collect(),
        Failure::Conflict(conflict) => conflict.terms.iter_mut().collect(),
        Failure::Circular(circle) => circle.steps.iter_mut().map(|(cited, _)| cited).collect(),
        _ => Vec::new(),
    }
}
