//! The algebra on contracts of any theories. Operands of different theories meet in the richer.
//!
//! Each operation first gives every shared name one unit. The functions that end in `_alike` take operands that have that.

use pacti_core::{Assembly, Behaviour, Budget, Failure, Undecided, Var};
use pacti_system::{Lineage, canonical_order};

use crate::backend::{
    Attribution, Backend, Contract, Converted, Label, Operands, Timed, TimedSystem, Typed, richest, simplest, theories,
};
use crate::model::{Error, Options, Remark, Theory, in_sorts};
use crate::operations::{
    Claim, Derived, Question, Verdict, find_vars, implementability, naming_ids, time, with_indices,
};

/// The contract of the system that `parts` form when variables of one name are joined. Wires that
/// some part reads are hidden, apart from those in `keep`. The order of the parts does not matter.
pub fn compose(parts: &[Contract], keep: &[&str], options: &Options) -> Result<Derived, Error> {
    require_operands("compose", parts)?;
    let keep = &with_indices(keep, parts.iter().map(|part| &part.label().parameters))?;
    let Converted { contracts, warnings } = Converted::to_drivers(parts)?;
    Ok(compose_alike(&contracts, keep, options)?.after(warnings))
}

fn compose_alike(parts: &[Contract], keep: &[String], options: &Options) -> Result<Derived, Error> {
    if parts.iter().any(Contract::is_over_time) {
        return time::compose(&TimedSystem::of_contracts(parts)?, keep, options);
    }
    let keep = vars(keep, parts)?;
    simplest!(richest(parts), options, T => {
        let typed = in_wiring_order(Typed::<T>::all(parts)?);
        let attribution = Operands::parts(&typed);
        let parts = unlabelled(&typed);
        let derived = assembly(&parts, options).compose(&keep, options.budget());
        let derived = derived.map_err(|no| attribution.error(no))?;
        let whole = warned(Derived::composed(derived, &parts, &attribution, options), &typed, options);
        let question = Question { attribution: &attribution, parts: &parts, specification: None };
        question.derived(Claim::Composition, whole, options)
    })
}

/// The contract of what `part` needs beside it to meet `top`. The missing part may also read
/// `additional_inputs`, which are inputs of `top` or outputs of `part`.
pub fn quotient(
    top: &Contract,
    part: &Contract,
    additional_inputs: &[&str],
    options: &Options,
) -> Result<Derived, Error> {
    let additional_inputs = &with_indices(additional_inputs, [top, part].map(|operand| &operand.label().parameters))?;
    // Each port of the missing part gets the unit of the port that it faces.
    let faced = part.outputs().iter().chain(top.vars()).chain(part.inputs());
    let operands = [top.clone(), part.clone()];
    let Converted { contracts, warnings } = Converted::to_first(&operands, faced)?;
    let divide = |options: &Options| quotient_alike(&contracts[0], &contracts[1], additional_inputs, options);
    Ok(naming_ids(top.has_ids() || part.has_ids(), options, divide)?.after(warnings))
}

fn quotient_alike(
    top: &Contract,
    part: &Contract,
    additional_inputs: &[String],
    options: &Options,
) -> Result<Derived, Error> {
    if top.is_over_time() || part.is_over_time() {
        let known = TimedSystem::of_contracts([part])?.against(Timed::of(top)?);
        return time::quotient(&known, None, additional_inputs, options);
    }
    let added = vars(additional_inputs, [top, part])?;
    simplest!(richest([top, part]), options, T => {
        let typed = Typed::<T>::all([top, part])?;
        let attribution = Operands::with_specification(&typed, 0);
        let known = unlabelled(&typed[1..]);
        let derived = assembly(&known, options).quotient(&typed[0].contract, &added, options.budget());
        let derived = derived.map_err(|no| attribution.error(no))?;
        let missing = warned(Derived::new(derived, &attribution, options), &typed, options);
        let question = Question { attribution: &attribution, parts: &known, specification: Some(&typed[0].contract) };
        question.derived(Claim::Quotient, missing, options)
    })
}

/// One contract for viewpoints that hold together. If they cannot, the error is a minimal conflict.
pub fn merge(viewpoints: &[Contract], options: &Options) -> Result<Derived, Error> {
    require_operands("merge", viewpoints)?;
    let Converted { contracts, warnings } = Converted::to_drivers(viewpoints)?;
    Ok(merge_alike(&contracts, options)?.after(warnings))
}

fn merge_alike(viewpoints: &[Contract], options: &Options) -> Result<Derived, Error> {
    if viewpoints.iter().any(Contract::is_over_time) {
        return time::merge(viewpoints, options);
    }
    simplest!(richest(viewpoints), options, T => {
        let typed = Typed::<T>::all(viewpoints)?;
        let parts = unlabelled(&typed);
        joined(pacti_core::Contract::merge_all(&parts, options.budget()), Claim::Merge, &typed, &parts, options)
    })
}

/// One contract for modes that hold each in its own case. It needs a theory with disjunction.
pub fn conjoin(modes: &[Contract], options: &Options) -> Result<Derived, Error> {
    require_operands("conjoin", modes)?;
    let Converted { contracts, warnings } = Converted::to_drivers(modes)?;
    Ok(conjoin_alike(&contracts, options)?.after(warnings))
}

fn conjoin_alike(modes: &[Contract], options: &Options) -> Result<Derived, Error> {
    if modes.iter().any(Contract::is_over_time) {
        return time::conjoin(modes, options);
    }
    simplest!(richest(modes).max(Theory::Union), options, T => {
        let typed = Typed::<T>::all(modes)?;
        let refusal = || Error::invalid("`conjoin` needs a theory with disjunction").needing(Some(Theory::Union));
        let parts = unlabelled(&typed);
        joined(T::conjoin(&parts, options.budget()).ok_or_else(refusal)?, Claim::Conjunction, &typed, &parts, options)
    })
}

/// Whether `left` can stand in for `right`: it assumes no more, and guarantees no less. A counterexample is in the
/// units of `left`.
pub fn refines(left: &Contract, right: &Contract, options: &Options) -> Result<Verdict, Error> {
    let operands = [left.clone(), right.clone()];
    let Converted { contracts, warnings } = Converted::to_first(&operands, left.vars().chain(right.vars()))?;
    Ok(refines_alike(&contracts[0], &contracts[1], options)?.after(warnings))
}

fn refines_alike(left: &Contract, right: &Contract, options: &Options) -> Result<Verdict, Error> {
    if left.is_over_time() || right.is_over_time() {
        // A dead end of one contract is that contract's own warning.
        let unwarned = options.clone().with_implementability(false).with_compliance(false);
        let mut verdict = time::verify(&TimedSystem::of_contracts([left])?.against(Timed::of(right)?), &unwarned)?;
        verdict.remarks.extend(time::implementability([left, right], None, options)?);
        return Ok(verdict);
    }
    simplest!(richest([left, right]), options, T => {
        let typed = Typed::<T>::all([left, right])?;
        let attribution = Operands::with_specification(&typed, 1);
        let verdict = typed[0].contract.refines(&typed[1].contract, options.budget());
        let verdict = verdict.map_err(|no| attribution.error(no))?;
        let mut verdict = Verdict::new(verdict, &attribution);
        if !left.vars().eq(right.vars()) {
            let side = |at: usize| (typed[at].label.name_at(at), typed[at].contract.vars().collect());
            verdict.remarks.extend(Remark::of_interfaces([side(0), side(1)]));
        }
        verdict.remarks.extend(operand_warnings(&typed, options));
        let parts = std::slice::from_ref(&typed[0].contract);
        let specification = Some(&typed[1].contract);
        Question { attribution: &attribution, parts, specification }.verdict(Claim::Refinement, verdict, options)
    })
}

impl Contract {
    /// Whether `behaviour` meets every term. If not, the role of the first that it breaks says whether the
    /// environment or the component is at fault.
    pub fn check_behaviour(&self, behaviour: &Behaviour) -> Result<Verdict, Error> {
        let behaviour = &in_sorts(behaviour, self.vars())?;
        theories!(self.theory(), T => {
            let typed = [Typed::<T>::of(self)?];
            let attribution = Operands::parts(&typed);
            let verdict = typed[0].contract.check_behaviour(behaviour).map_err(|no| attribution.error(no))?;
            Ok(Verdict::new(verdict, &attribution))
        })
    }

    /// This with the short numbers that `options` ask for: assumptions rounded in and guarantees out,
    /// so that whatever implements this implements the result. That weakens a specification, so give the digits
    /// of a quotient to [`quotient`] itself, which rounds the other way.
    pub fn round(&self, options: &Options) -> Result<Derived, Error> {
        if self.is_over_time() {
            self.refuse_digits(options)?;
            return Ok(Derived::plain(self.clone(), Vec::new()));
        }
        if self.is_over_time() {
            return time::round(self, options);
        }
        let short = simplest!(self.theory(), options, T => {
            let Typed { contract, label } = Typed::<T>::of(self)?;
            let mut short = Derived::rounded(contract, options)?;
            // A term that has been rounded no longer says what its requirement does.
            if options.digits().is_none() && label.has_ids {
                short.contract = short.contract.labelled(label);
            } else if let Some(description) = self.description() {
                short.contract = short.contract.with_description(description);
            }
            Ok(short)
        })?;
        Ok(short.standing_for(self.name()))
    }
}

fn require_operands(operation: &str, operands: &[Contract]) -> Result<(), Error> {
    if operands.is_empty() { Err(Error::invalid(format!("`{operation}` needs at least one contract"))) } else { Ok(()) }
}

/// The variables of `contracts` that have these names.
fn vars<'a>(
    names: &[impl AsRef<str>],
    contracts: impl IntoIterator<Item = &'a Contract, IntoIter: Clone>,
) -> Result<Vec<Var>, Error> {
    find_vars(names, contracts.into_iter().flat_map(Contract::vars))
}

/// The contracts as the algebra takes them, without their names and sources.
pub(crate) fn unlabelled<T: Backend>(typed: &[Typed<T>]) -> Vec<pacti_core::Contract<T>> {
    typed.iter().map(|typed| typed.contract.clone()).collect()
}

fn assembly<'a, T: Backend>(parts: &'a [pacti_core::Contract<T>], options: &Options) -> Assembly<'a, T> {
    match options.digits() {
        Some(digits) => Assembly::new(parts).rounded(digits),
        None => Assembly::new(parts),
    }
}

/// The parts in an order in which they can be folded, each still named after its first position.
fn in_wiring_order<T: Backend>(parts: Vec<Typed<T>>) -> Vec<Typed<T>> {
    if let [first, second] = &parts[..] {
        // Two parts are the common case, and are already in order unless the second feeds the first.
        let inputs = first.contract.inputs();
        let outputs = second.contract.outputs();
        let is_quick_to_compare = inputs.len() * outputs.len() <= 4096;
        if is_quick_to_compare && !inputs.iter().any(|input| outputs.contains(input)) {
            return parts;
        }
    }
    let placed = |position: usize| {
        let Typed { contract, label } = &parts[position];
        Typed { contract: contract.clone(), label: Label { position: Some(position), ..label.clone() } }
    };
    canonical_order(&unlabelled(&parts)).into_iter().map(placed).collect()
}

/// Finishes a merge or a conjunction: rounds `result`, and adds its warnings, its label and its evidence.
fn joined<T: Backend>(
    result: Result<pacti_core::Contract<T>, Failure>,
    claim: fn(pacti_core::Contract<T>) -> Claim<T>,
    operands: &[Typed<T>],
    parts: &[pacti_core::Contract<T>],
    options: &Options,
) -> Result<Derived, Error> {
    let attribution = Operands::parts(operands);
    let exact = result.map_err(|no| attribution.error(no))?;
    let mut derived = warned(Derived::rounded(exact.clone(), options)?, operands, options);
    let claim = claim(exact);
    // Later errors can cite a term by the operand that it came from, unless rounding has changed it.
    if let Claim::Merge(exact) | Claim::Conjunction(exact) = &claim
        && options.digits().is_none()
        && operands.iter().any(|operand| operand.label.names_a_source())
    {
        let conjoin = matches!(claim, Claim::Conjunction(_)).then_some(conjoin_modes::<T> as _);
        let lineage = Lineage::new(exact.clone(), parts.to_vec(), conjoin, options.budget());
        derived.contract = derived.contract.labelled(Label::of_join(exact, operands, &lineage));
    }
    Question { attribution: &attribution, parts, specification: None }.derived(claim, derived, options)
}

fn conjoin_modes<T: Backend>(
    modes: &[pacti_core::Contract<T>],
    budget: &Budget,
) -> Result<pacti_core::Contract<T>, Failure> {
    let no_disjunction = || Err(Undecided::Unknown("the theory has no disjunction".to_owned()).into());
    T::conjoin(modes, budget).unwrap_or_else(no_disjunction)
}

/// `derived`, with a warning first for each operand that cannot be implemented, if `options` ask to be told.
fn warned<T: Backend>(mut derived: Derived, operands: &[Typed<T>], options: &Options) -> Derived {
    if options.implementability() {
        derived.remarks.splice(..0, operand_warnings(operands, options));
    }
    derived
}

fn operand_warnings<'a, T: Backend>(
    operands: &'a [Typed<T>],
    options: &'a Options,
) -> impl Iterator<Item = Remark> + 'a {
    let each = operands.iter().enumerate();
    each.filter_map(|(at, typed)| implementability(&typed.contract, || Some(typed.label.name_at(at)), options))
}
