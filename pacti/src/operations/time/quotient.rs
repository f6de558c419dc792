//! The contract of the part that a system over time lacks.

use pacti_core::time::TimedContract;
use pacti_core::{Assembly, Budget, Failure, Role, Undecided, Var};
use pacti_system::{Netlist, TimedResult};
use pacti_time::{Hole, Quotient, System, window};

use super::evidence::{Claim, Evidence, evidence};
use crate::backend::{Attribution, Backend, Contract, Label, PortsOnly, Timed, TimedSystem, Typed, theories, within};
use crate::model::{Error, Options, Remark, Theory, within_steps};
use crate::operations::{Derived, find_vars};

/// How many steps of work a second attempt, with disjunction, may take for each alternative that the budget allows.
const STEPS_PER_CHOICE: usize = 20;

/// The contract of what the parts of `system` need beside them to meet its specification. If they are those of a
/// `netlist`, that says which wires are private.
pub(crate) fn quotient(
    system: &TimedSystem,
    netlist: Option<&Netlist<PortsOnly>>,
    added: &[String],
    options: &Options,
) -> Result<Derived, Error> {
    let Some(specification) = &system.specification else {
        return Err(Error::invalid(format!("`{}` has no specification to meet", system.name)));
    };
    let top = &specification.contract;
    let added = find_vars(added, top.ports().chain(system.system.parts.iter().flat_map(TimedContract::ports)))?;
    within(options.budget(), || {
        let hole = hole(system, netlist, top, &added, options.budget()).map_err(|no| system.error(no))?;
        let missing = divide(system, top, &hole, options)?.map_err(|no| system.error(no))?;

        let mut remarks = Vec::new();
        if !missing.is_tightest {
            remarks.push(Remark::NotTightest);
        }
        if missing.unrounded > 0 {
            remarks.push(Remark::Unrounded(missing.unrounded));
        }
        if let Some(netlist) = netlist {
            let wires = netlist.unexposed(&ports_of(top).map_err(|no| system.error(no))?);
            remarks.extend((!wires.is_empty()).then(|| Remark::Unexposed { system: system.name.clone(), wires }));
        }
        let whole = completed(system, &missing.contract);
        let Evidence { explanation, certificate, remarks: notes } =
            evidence(&whole, &missing.proof, Claim::Quotient, options)?;
        remarks.extend(notes);
        Ok(Derived { explanation, certificate, ..Derived::plain(plainest(missing.contract)?, remarks) })
    })
}

/// `known` with the `missing` part last, as its proof has them.
fn completed(known: &TimedSystem, missing: &TimedContract) -> TimedSystem {
    let mut system = known.system.clone();
    system.push(System::MISSING_PART, missing.clone());
    TimedSystem {
        name: known.name.clone(),
        system,
        labels: known.labels.iter().cloned().chain([Label::default()]).collect(),
        outputs: known.outputs.clone(),
        specification: known.specification.clone(),
    }
}

/// A contract that a design defines by `quotient`.
pub(super) fn defined(known: &Netlist<PortsOnly>, top: &TimedContract, added: &[Var], budget: &Budget) -> TimedResult {
    let undecided = |error: Error| match error {
        Error::Undecided(reason) => reason,
        other => Undecided::Unknown(other.to_string()),
    };
    let specification = Timed { contract: top.clone(), label: Label::default() };
    let system = TimedSystem::of_netlist(known).map_err(undecided)?.against(specification);
    let hole = hole(&system, Some(known), top, added, budget)?;
    let missing = divide(&system, top, &hole, &Options::default().with_budget(budget.clone())).map_err(undecided)??;
    Ok((missing.contract, missing.is_tightest))
}

/// The ports of the missing part. They are those of the static quotient, which depend on no term.
fn hole(
    system: &TimedSystem,
    netlist: Option<&Netlist<PortsOnly>>,
    top: &TimedContract,
    added: &[Var],
    budget: &Budget,
) -> Result<Hole, Failure> {
    let top = ports_of(top)?;
    let missing = match netlist {
        Some(netlist) => netlist.quotient(&top, added, budget)?,
        None => {
            let parts = system.system.parts.iter().map(ports_of).collect::<Result<Vec<_>, _>>()?;
            Assembly::new(&parts).quotient(&top, added, budget)?
        }
    };
    Ok(Hole { inputs: missing.contract().inputs().to_vec(), outputs: missing.contract().outputs().to_vec() })
}

fn ports_of(timed: &TimedContract) -> Result<pacti_core::Contract<PortsOnly>, Failure> {
    Ok(pacti_core::Contract::new(timed.inputs().to_vec(), timed.outputs().to_vec(), Vec::new(), Vec::new())?)
}

/// The quotient in the least theory that holds it. The outer error is for operands that no theory in use can hold.
fn divide(
    system: &TimedSystem,
    top: &TimedContract,
    hole: &Hole,
    options: &Options,
) -> Result<Result<Quotient, Failure>, Error> {
    let reasoner = system.reasoner(options)?;
    let divide_in = |theory: Theory, budget: &Budget| theories!(theory, T => Ok(system.system.quotient::<T>(top, hole, options.digits(), &reasoner, budget)));
    let theory = system.theory(options)?;
    let budget = options.budget();
    let convex = divide_in(theory, budget)?;
    let may_need_cases = match &convex {
        Ok(missing) => missing.has_chosen,
        Err(failure) => matches!(failure, Failure::Undecided(Undecided::Unknown(_))),
    };
    if !may_need_cases || theory != Theory::Poly || options.theory().is_some() {
        return Ok(convex);
    }
    // The safe moves of convex parts need not be convex. Their cases can multiply, so the attempt gets a share of the work.
    let steps = budget.max_choices().saturating_mul(STEPS_PER_CHOICE);
    Ok(match within_steps(budget, Some(steps), |share| divide_in(Theory::Union, share)) {
        Ok(Ok(missing)) if missing.is_tightest || convex.is_err() => Ok(missing),
        Ok(Err(refusal @ Failure::Unmet(_))) if convex.is_err() => Err(refusal),
        _ if budget.check() == Err(Undecided::Cancelled) => Err(Undecided::Cancelled.into()),
        _ => convex,
    })
}

/// `timed` as a static contract if time plays no part in it, which is also how it reads back from a file.
pub(super) fn plainest(timed: TimedContract) -> Result<Contract, Error> {
    if timed.looks_back() || !timed.delayed().is_empty() || !timed.definitions().is_empty() {
        return Ok(Contract::over_time(timed));
    }
    theories!(Theory::of_need(timed.need()), T => in_theory::<T>(&timed))
}

fn in_theory<T: Backend>(timed: &TimedContract) -> Result<Contract, Error> {
    let terms = |role| {
        let trees = timed.conjuncts(role).iter().map(|conjunct| conjunct.tree.to_static());
        let trees = trees.collect::<Result<Vec<_>, _>>().map_err(|error| Undecided::Unknown(error.to_string()))?;
        window::lower::<T>(&trees)
    };
    let assumptions = terms(Role::Assumption)?;
    let guarantees = terms(Role::Guarantee)?;
    let contract =
        pacti_core::Contract::<T>::new(timed.inputs().to_vec(), timed.outputs().to_vec(), assumptions, guarantees);
    Ok(Typed::from(contract.map_err(|error| Error::invalid(error.to_string()))?).erase())
}
