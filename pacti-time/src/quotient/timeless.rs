//! The quotient of operands in which time plays no part, which is the static one.

use pacti_core::syntax::{Expr, Node};
use pacti_core::theory::Round;
use pacti_core::time::TimedContract;
use pacti_core::{Assembly, Budget, Cited, Contract, Failure, Operand, Portable, Role, Theory, Undecided, Var};
use rustc_hash::FxHashMap;

use super::{Draft, Hole};
use crate::{System, window};

/// A contract in a theory, and for each list the position of the conjunct that each of its terms came from.
struct Lowered<T: Theory> {
    contract: Contract<T>,
    conjuncts: [Vec<usize>; 2],
}

pub(super) fn quotient<T: Round>(
    system: &System,
    specification: &TimedContract,
    hole: &Hole,
    digits: Option<u32>,
    budget: &Budget,
) -> Result<Draft, Failure> {
    let known = system.parts.iter().map(lowered::<T>).collect::<Result<Vec<_>, _>>()?;
    let top = lowered::<T>(specification)?;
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

fn lowered<T: Theory>(timed: &TimedContract) -> Result<Lowered<T>, Failure> {
    let mut defined = FxHashMap::default();
    for definition in timed.definitions() {
        defined.insert(&definition.var, written_out(&definition.tree, &defined));
    }
    let mut lists: [Vec<T::Term>; 2] = Default::default();
    let mut conjuncts: [Vec<usize>; 2] = Default::default();
    for role in [Role::Assumption, Role::Guarantee] {
        let terms = &mut lists[role as usize];
        for (position, conjunct) in timed.conjuncts(role).iter().enumerate() {
            let formula = written_out(&conjunct.tree, &defined).to_static();
            terms.extend(window::lower::<T>(&[formula.map_err(|error| Undecided::Unknown(error.to_string()))?])?);
            conjuncts[role as usize].resize(terms.len(), position);
        }
    }
    let [assumptions, guarantees] = lists;
    let contract = Contract::new(timed.inputs().to_vec(), timed.outputs().to_vec(), assumptions, guarantees)?;
    Ok(Lowered { contract, conjuncts })
}

fn written_out(tree: &Expr, defined: &FxHashMap<&Var, Expr>) -> Expr {
    match &tree.node {
        Node::Var(var) => defined.get(var).unwrap_or(tree).clone(),
        _ => tree.map_operands(|operand| written_out(operand, defined)),
    }
}

fn citations(failure: &mut Failure) -> Vec<&mut Cited> {
    match failure {
        Failure::Unmet(violation) => violation.closest.iter_mut().chain([&mut violation.term]).collect(),
        Failure::Conflict(conflict) => conflict.terms.iter_mut().collect(),
        Failure::Circular(circle) => circle.steps.iter_mut().map(|(cited, _)| cited).collect(),
        _ => Vec::new(),
    }
}
