//! The contract of a whole system over time.

use pacti_core::time::TimedContract;
use pacti_core::{Budget, Failure, Role, Undecided, Var};
use pacti_system::{Netlist, TimedResult};
use pacti_time::{Composition, Proof, Rounded, Verification};

use super::evidence::{Claim, evidence};
use super::quotient::plainest;
use crate::backend::{Attribution, Contract, Label, PortsOnly, Timed, TimedSystem, theories, within};
use crate::model::{Error, Options, Remark, Theory};
use crate::operations::{Derived, find_vars};

/// The contract of the whole, whose outputs are the system's own and `keep`.
pub(crate) fn compose(system: &TimedSystem, keep: &[String], options: &Options) -> Result<Derived, Error> {
    let keep = find_vars(keep, system.system.parts.iter().flat_map(TimedContract::ports))?;
    let outputs = [&system.outputs[..], &keep].concat();
    within(options.budget(), || {
        let whole = composition(system, &outputs, system.theory(options)?, options)?.map_err(|no| system.error(no))?;
        let short = shortened(system, whole.contract, options)?;
        let mut derived = as_result(&short, whole.is_tightest)?;
        if !options.explain() && !options.certificate() {
            return Ok(derived);
        }
        // The evidence is for the contract that is given, so one that was rounded needs a proof of its own.
        let mut proof = whole.proof;
        if !short.is_exact {
            let found = system.system.verify(&short.contract, &system.reasoner(options)?, options.budget());
            proof = match found.map_err(|no| system.error(no))? {
                Verification::Holds(proof) => proof,
                Verification::Fails(violation) => return Err(system.error(Failure::Unmet(violation))),
            };
        }
        add_evidence(&mut derived, system, short.contract, &proof, options)?;
        Ok(derived)
    })
}

/// Gives `derived` what `options` ask for of the `proof` that `system` meets `whole`.
fn add_evidence(
    derived: &mut Derived,
    system: &TimedSystem,
    whole: TimedContract,
    proof: &Proof,
    options: &Options,
) -> Result<(), Error> {
    let checked = system.clone().against(Timed { contract: whole, label: Label::default() });
    let found = evidence(&checked, proof, Claim::Composition, options)?;
    derived.explanation = found.explanation;
    derived.certificate = found.certificate;
    derived.remarks.extend(found.remarks);
    Ok(())
}

/// The contract that a system stands for in a design.
pub(super) fn defined(netlist: &Netlist<PortsOnly>, budget: &Budget) -> TimedResult {
    let undecided = |error: Error| match error {
        Error::Undecided(reason) => reason,
        other => Undecided::Unknown(other.to_string()),
    };
    let options = Options::default().with_budget(budget.clone());
    let system = TimedSystem::of_netlist(netlist).map_err(undecided)?;
    let theory = system.theory(&options).map_err(undecided)?;
    let mut whole = composition(&system, &system.outputs, theory, &options).map_err(undecided)??;
    // Convex parts can need an assumption that is a choice between cases.
    if !whole.is_tightest && theory == Theory::Poly {
        whole = composition(&system, &system.outputs, Theory::Union, &options).map_err(undecided)??;
    }
    Ok((whole.contract, whole.is_tightest))
}

/// The outer error is for parts that `theory` cannot hold.
fn composition(
    system: &TimedSystem,
    outputs: &[Var],
    theory: Theory,
    options: &Options,
) -> Result<Result<Composition, Failure>, Error> {
    let reasoner = system.reasoner(options)?;
    theories!(theory, T => Ok(system.system.compose::<T>(outputs, options.window(), &reasoner, options.budget())))
}

/// `contract`, which is over time, with the short numbers that `options` ask for.
pub(crate) fn round(contract: &Contract, options: &Options) -> Result<Derived, Error> {
    let alone = TimedSystem::of_contracts([contract])?;
    within(options.budget(), || as_result(&shortened(&alone, alone.system.parts[0].clone(), options)?, true))
}

/// `whole`, which `system` meets, rounded if `options` ask for that.
fn shortened(system: &TimedSystem, whole: TimedContract, options: &Options) -> Result<Rounded, Error> {
    Ok(match options.digits() {
        None => Rounded { contract: whole, is_exact: true, unrounded: 0 },
        Some(digits) => {
            let theory = system.theory(options)?.max(Theory::of_need(whole.need()));
            let reasoner = system.reasoner(options)?;
            let round = theories!(theory, T => Ok(pacti_time::round::<T>(&whole, digits, &reasoner, options.budget())));
            round?.map_err(|no| system.error(no))?
        }
    })
}

fn as_result(short: &Rounded, is_tightest: bool) -> Result<Derived, Error> {
    let mut remarks = Vec::new();
    if !is_tightest || !short.is_exact {
        remarks.push(Remark::NotTightest);
    }
    if short.unrounded > 0 {
        remarks.push(Remark::Unrounded(short.unrounded));
    }
    Ok(Derived::plain(plainest(short.contract.clone())?, remarks))
}

/// `whole`, the static composition of `system`, with the outputs `delayed` that are so in their parts, if that is proved.
pub(crate) fn keeping_delayed(mut whole: Derived, system: &TimedSystem, options: &Options) -> Result<Derived, Error> {
    let marked = system.system.parts.iter().flat_map(TimedContract::delayed);
    let delayed: Vec<Var> = marked.filter(|wire| whole.contract.outputs().contains(wire)).cloned().collect();
    if delayed.is_empty() {
        return Ok(whole);
    }
    let plain = Timed::of(&whole.contract)?.contract;
    let constraints = [Role::Assumption, Role::Guarantee].map(|role| {
        let conjuncts = plain.conjuncts(role).iter();
        let lines = conjuncts.map(|conjunct| pacti_time::window::laid_out(&conjunct.tree, plain.outputs()));
        pacti_time::window::joined(lines.collect()).into_iter().map(Into::into).collect()
    });
    let marked =
        TimedContract::new([plain.inputs().to_vec(), plain.outputs().to_vec()], delayed, Vec::new(), constraints);
    let reasoner = system.reasoner(options)?;
    let budget = options.budget();
    match within(budget, || Ok(system.system.verify(&marked, &reasoner, budget)))? {
        Ok(Verification::Holds(proof)) => {
            whole.contract = Contract::over_time(marked.clone());
            whole.remarks.retain(|remark| !matches!(remark, Remark::Uncertified(_) | Remark::Unexplained(_)));
            add_evidence(&mut whole, system, marked, &proof, options)?;
        }
        // The static result stands, and says less than the parts do.
        _ => budget.check()?,
    }
    Ok(whole)
}
