//! Operations on a whole system.

use std::collections::BTreeSet;
use std::sync::Arc;

use pacti_core::{Budget, Cited, Failure, Operand, Role, Term, Var};
use pacti_system::{Instance, Parameters, Part, Place, Timing};
use rustc_hash::FxHashSet;

use super::Design;
use crate::backend::{
    Attribution, Backend, Contract, Provenance, Source, Timed, TimedSystem, Typed, Wires, needs, simplest_for_design,
};
use crate::model::{Error, Explanation, Options, Remark, Theory, warning_budget, within_share};
use crate::operations::{
    Claim, Derived, Margin, Question, Verdict, compliance, find_vars, naming_ids, remembered, time, with_indices,
};

/// A system of a [`Design`]: parts joined by named wires. Subsystems are flattened into it.
#[derive(Debug, Clone)]
pub struct Netlist {
    pub(super) design: Design,
    name: String,
}

/// The specification that a system `refines`.
pub(crate) struct Specification<T: Backend> {
    /// In its own units, so its terms may not be put beside those of the parts.
    pub(crate) written: Instance<T>,
    /// In the units of the wires.
    pub(crate) converted: Typed<T>,
}

impl Netlist {
    pub(super) fn new(design: &Design, name: &str) -> Self {
        Self { design: design.clone(), name: name.to_owned() }
    }

    /// The system's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn design(&self) -> &Design {
        &self.design
    }

    /// Those of the system and of its design.
    pub(super) fn parameters(&self) -> Parameters {
        self.design.definitions.parameters_of(&Part::of(&self.name))
    }

    /// The contract of the whole, whose outputs are the system's own and `keep`. That may have ranges and arrays.
    pub fn compose(&self, keep: &[&str], options: &Options) -> Result<Derived, Error> {
        let keep = &with_indices(keep, [&self.parameters()])?;
        if self.is_over_time() {
            return time::compose(&TimedSystem::of_netlist(&self.timed_netlist(None, false, options)?)?, keep, options);
        }
        let whole = simplest_for_design!(self.theory_of_parts(options), options, T => {
            let netlist = T::library(&self.design.definitions, options.budget()).netlist(&self.name)?;
            compose(&rounded(netlist, options), keep, options)
        })?;
        if self.timing() == Timing::Static {
            return Ok(whole);
        }
        time::keeping_delayed(whole, &TimedSystem::of_netlist(&self.timed_netlist(None, false, options)?)?, options)
    }

    /// The contract that the system stands for, as [`Design::contract`] gives it. It is exact, so it can be a specification.
    pub fn to_contract(&self, options: &Options) -> Result<Contract, Error> {
        let exact = self.design.contract(&self.name, options)?;
        if !options.explain() {
            return Ok(exact);
        }
        // Only a composition has an explanation. In the theory that gave the exact contract, it is that contract.
        let plain = Options::default().with_budget(options.budget().clone()).with_theory(exact.theory());
        Ok(self.compose(&[], &plain.with_explain(true))?.contract.named(&self.name))
    }

    /// Whether the parts meet `specification`. This can say yes where the composition would not refine it.
    pub fn verify(&self, specification: &Contract, options: &Options) -> Result<Verdict, Error> {
        if self.is_over_time() || specification.is_over_time() {
            let parts = TimedSystem::of_netlist(&self.timed_netlist(Some(specification), false, options)?)?;
            let warnings = parts.wires().warnings(specification)?;
            return Ok(time::verify(&parts.facing(Timed::of(specification)?)?, options)?.after(warnings));
        }
        simplest_for_design!(self.theory_of_parts(options).max(specification.theory()), options, T => {
            let mut library = T::library(&self.design.definitions, options.budget()).with_reserved(specification.vars());
            let netlist = library.netlist(&self.name)?;
            let warnings = named_wires(&netlist).warnings(specification)?;
            let mut verdict = verify(&netlist, &Typed::of(specification)?, options)?.after(warnings);
            verdict.violation.iter_mut().for_each(|violation| violation.trace_if_delayed(self.timing()));
            Ok(verdict)
        })
    }

    /// The contract of the part that the system lacks to meet `specification`. That part drives the
    /// wires that nothing drives, and reads `additional_inputs` and the wires that nothing reads.
    pub fn quotient(
        &self,
        specification: &Contract,
        additional_inputs: &[&str],
        options: &Options,
    ) -> Result<Derived, Error> {
        let has_ids = self.design.definitions.has_ids() || specification.has_ids();
        let added = with_indices(additional_inputs, [&specification.label().parameters, &self.parameters()])?;
        naming_ids(has_ids, options, |options| self.divide(specification, &added, options))
    }

    fn divide(
        &self,
        specification: &Contract,
        additional_inputs: &[String],
        options: &Options,
    ) -> Result<Derived, Error> {
        if self.is_over_time() || specification.is_over_time() {
            let netlist = self.timed_netlist(Some(specification), true, options)?;
            let known = TimedSystem::of_netlist(&netlist)?.facing(Timed::of(specification)?)?;
            let warnings = known.wires().warnings(specification)?;
            return Ok(time::quotient(&known, Some(&netlist), additional_inputs, options)?.after(warnings));
        }
        simplest_for_design!(self.theory_of_parts(options).max(specification.theory()), options, T => {
            let mut library = T::library(&self.design.definitions, options.budget()).with_reserved(specification.vars());
            let netlist = rounded(library.netlist_with_hole(&self.name)?, options);
            let top = facing(&netlist, &Typed::<T>::of(specification)?)?;
            let added = find_vars(additional_inputs, top.contract.vars().chain(wires(&netlist)))?;
            let attribution = Parts { netlist: &netlist, specification: Some(&top) };
            let missing = netlist.quotient(&top.contract, &added, options.budget());
            let missing = missing.map_err(|no| attribution.error(no))?;
            let warnings = named_wires(&netlist).warnings(specification)?;
            let mut missing = Derived::new(missing, &attribution, options).after(warnings);
            missing.remarks.extend(loose_parts(&netlist));
            missing.remarks.extend(unexposed(&netlist, &top.contract));
            attribution.question().derived(Claim::Quotient, missing, options)
        })
    }

    /// The path of each part, and a contract that has its assumptions and guarantees nothing.
    pub(crate) fn assumptions_of_parts(&self, options: &Options) -> Result<Vec<(String, Contract)>, Error> {
        if self.is_over_time() {
            let assumed = |part: &Instance<_>| {
                Ok((part.path().to_owned(), Timed::of_instance(part.clone())?.without_guarantees().erase()))
            };
            return self.timed_netlist(None, false, options)?.parts().iter().map(assumed).collect();
        }
        simplest_for_design!(self.theory_of_parts(options), options, T => {
            let assumed = |part: &Instance<T>| {
                let whole = part.contract();
                let assumptions = whole.assumptions().to_vec();
                let contract =
                    pacti_core::Contract::<T>::new(whole.inputs().to_vec(), whole.outputs().to_vec(), assumptions, Vec::new());
                let contract = contract.map_err(|error| Error::invalid(error.to_string()))?;
                Ok((part.path().to_owned(), Typed { contract, label: Default::default() }.erase()))
            };
            T::library(&self.design.definitions, options.budget()).netlist(&self.name)?.parts().iter().map(assumed).collect()
        })
    }

    /// The least theory that can hold the parts.
    pub(super) fn theory_of_parts(&self, options: &Options) -> Theory {
        needs(&self.design.definitions, options.budget()).of_part(&Part::of(&self.name)).unwrap_or(Theory::Poly)
    }

    /// The least theory in which to [`flatten`](Self::flatten) it.
    pub(crate) fn least_theory(&self, options: &Options) -> Theory {
        let mut needs = needs(&self.design.definitions, options.budget());
        needs.of_part(&Part::of(&self.name)).max(needs.of_specification(&self.name)).unwrap_or(Theory::Poly)
    }

    /// The parts in one theory, and the specification that the system `refines`, if it names one.
    pub(crate) fn flatten<T: Backend>(
        &self,
        options: &Options,
    ) -> Result<(pacti_system::Netlist<T>, Option<Specification<T>>), Error> {
        let mut library = T::library(&self.design.definitions, options.budget());
        let netlist = library.netlist(&self.name)?;
        let Some(written) = library.specification(&self.name)? else { return Ok((netlist, None)) };
        let converted = facing(&netlist, &written.clone().into())?;
        Ok((netlist, Some(Specification { written, converted })))
    }

    /// The parts and wires for Graphviz.
    pub fn to_dot(&self, options: &Options) -> Result<String, Error> {
        if self.timing() != Timing::Static {
            return Ok(self.timed_netlist(None, true, options)?.to_dot());
        }
        simplest_for_design!(self.theory_of_parts(options), options, T => {
            Ok(T::library(&self.design.definitions, options.budget()).netlist_with_hole(&self.name)?.to_dot())
        })
    }

    /// The parts and wires as a Mermaid flowchart.
    pub fn to_mermaid(&self, options: &Options) -> Result<String, Error> {
        if self.timing() != Timing::Static {
            return Ok(self.timed_netlist(None, true, options)?.to_mermaid());
        }
        simplest_for_design!(self.theory_of_parts(options), options, T => {
            Ok(T::library(&self.design.definitions, options.budget()).netlist_with_hole(&self.name)?.to_mermaid())
        })
    }
}

fn rounded<T: Backend>(netlist: pacti_system::Netlist<T>, options: &Options) -> pacti_system::Netlist<T> {
    match options.digits() {
        Some(digits) => netlist.rounded(digits),
        None => netlist,
    }
}

pub(super) fn wires<T: Backend>(netlist: &pacti_system::Netlist<T>) -> impl Iterator<Item = &Var> + Clone {
    netlist.contracts().iter().flat_map(pacti_core::Contract::vars)
}

fn named_wires<T: Backend>(netlist: &pacti_system::Netlist<T>) -> Wires<'_, impl Iterator<Item = &Var> + Clone> {
    Wires { system: netlist.name(), vars: wires(netlist) }
}

/// `specification` in the units of the wires of `netlist`.
fn facing<T: Backend>(netlist: &pacti_system::Netlist<T>, specification: &Typed<T>) -> Result<Typed<T>, Error> {
    let Typed { contract, label } = specification;
    Ok(Typed { contract: named_wires(netlist).convert(label, |like| contract.converted(like))?, label: label.clone() })
}

/// A note for each definition among the parts that is not the tightest.
fn loose_parts<T: Backend>(netlist: &pacti_system::Netlist<T>) -> impl Iterator<Item = Remark> {
    let loose = netlist.parts().iter().filter(|part| !part.is_tightest());
    let names: BTreeSet<&str> = loose.map(Instance::definition).collect();
    names.into_iter().map(|name| Remark::LooseDefinition(name.to_owned()))
}

/// A warning if `specification` has wires that the system drives and does not expose. An answer then holds of the
/// parts, but not of the system as a part of another.
fn unexposed<T: Backend>(
    netlist: &pacti_system::Netlist<T>,
    specification: &pacti_core::Contract<T>,
) -> Option<Remark> {
    let wires = netlist.unexposed(specification);
    (!wires.is_empty()).then(|| Remark::Unexposed { system: netlist.name().to_owned(), wires })
}

pub(super) fn compose<T: Backend>(
    netlist: &pacti_system::Netlist<T>,
    keep: &[String],
    options: &Options,
) -> Result<Derived, Error> {
    let keep = find_vars(keep, wires(netlist))?;
    let attribution = Parts { netlist, specification: None };
    let whole = netlist.compose(&keep, options.budget()).map_err(|no| attribution.error(no))?;
    let mut whole =
        Derived::composed(whole, netlist.contracts(), &attribution, options).standing_for(Some(netlist.name()));
    whole.remarks.extend(loose_parts(netlist));
    attribution.question().derived(Claim::Composition, whole, options).map(remembered)
}

pub(super) fn verify<T: Backend>(
    netlist: &pacti_system::Netlist<T>,
    specification: &Typed<T>,
    options: &Options,
) -> Result<Verdict, Error> {
    let specification = &facing(netlist, specification)?;
    let wanted = &specification.contract;
    let attribution = Parts { netlist, specification: Some(specification) };
    let found = netlist.verify(wanted, options.budget()).map_err(|no| attribution.error(no))?;
    let mut verdict = Verdict::new(found.verdict.clone(), &attribution);
    let margin = |(index, least)| {
        Margin::new(attribution.cite(&wanted.cite(Operand::Specification, Role::Guarantee, index)), least, None)
    };
    verdict.margins = found.margins.iter().cloned().enumerate().map(margin).collect();
    verdict.remarks.extend(loose_parts(netlist));

    let driven: FxHashSet<&Var> = netlist.contracts().iter().flat_map(pacti_core::Contract::outputs).collect();
    let (specification_name, _) = attribution.part(Operand::Specification);
    let system_side = (netlist.name().to_owned(), ports(netlist, &driven, wanted));
    let specification_side = (specification_name, wanted.vars().collect());
    verdict.remarks.extend(Remark::of_interfaces([system_side, specification_side]));
    verdict.remarks.extend(unexposed(netlist, wanted));

    // The search through the whole system for an input with no behaviour is costly, so a quick test goes first.
    let budget = options.budget();
    if verdict.holds() && options.implementability() && !is_plainly_live(netlist, &found.admitted, &driven, budget) {
        verdict.remarks.extend(vacuity(netlist, wanted, budget).map_err(|no| attribution.error(no))?);
    }
    if verdict.holds() && options.implementability() && has_no_environment(wanted, budget) {
        let (specification, _) = attribution.part(Operand::Specification);
        verdict.remarks.push(Remark::NoEnvironment { specification });
    }
    let mut verdict = attribution.question().verdict(Claim::Verification(found.admitted.clone()), verdict, options)?;
    if options.compliance() {
        compliance::judge(&mut verdict, netlist, specification, &found, budget)?;
    }
    Ok(verdict)
}

/// Why the parts need `assumptions`, a contract that guarantees nothing.
pub(super) fn explain_assumptions<T: Backend>(
    netlist: &pacti_system::Netlist<T>,
    assumptions: pacti_core::Derived<T>,
    options: &Options,
) -> Result<Option<Explanation>, Error> {
    let options = Options::default().with_budget(options.budget().clone()).with_explain(true);
    let attribution = Parts { netlist, specification: None };
    let derived = Derived::new(assumptions, &attribution, &options);
    let explanation = attribution.question().derived(Claim::Composition, derived, &options)?.explanation;
    // A guarantee that no assumption needs may well play a role in the answer that this goes with.
    Ok(explanation.map(|explanation| Explanation { unused: Vec::new(), ..explanation }))
}

/// The system's inputs and outputs, each once, for comparison with those of `specification`.
fn ports<'a, T: Backend>(
    netlist: &'a pacti_system::Netlist<T>,
    driven: &FxHashSet<&Var>,
    specification: &'a pacti_core::Contract<T>,
) -> Vec<&'a Var> {
    let inputs = wires(netlist).filter(|wire| !driven.contains(wire));
    // These count even if the system does not expose them, since that has a warning of its own.
    let specified = specification.vars().filter(|var| driven.contains(var));
    let mut seen = FxHashSet::default();
    inputs.chain(netlist.outputs()).chain(specified).filter(|port| seen.insert(*port)).collect()
}

/// Whether the assumptions of `specification` are found to contradict each other.
fn has_no_environment<T: Backend>(specification: &pacti_core::Contract<T>, budget: &Budget) -> bool {
    let search = |share: &Budget| T::satisfiable(specification.assumptions(), share);
    within_share(budget, std::slice::from_ref(specification), search) == Ok(false)
}

/// A warning if the parts have no behaviour for some input that `specification` allows, or if that is not known.
fn vacuity<T: Backend>(
    netlist: &pacti_system::Netlist<T>,
    specification: &pacti_core::Contract<T>,
    budget: &Budget,
) -> Result<Option<Remark>, Failure> {
    let few_cases = budget.clone().with_max_choices(warning_budget(budget).max_choices());
    match within_share(&few_cases, netlist.contracts(), |share| netlist.stuck_input(specification, share)) {
        Ok(stuck) => Ok(stuck.map(|behaviour| Remark::Vacuous { behaviour, trace: Vec::new() })),
        Err(Failure::Undecided(reason)) => {
            Ok(Some(Remark::Unchecked { contract: Some(netlist.name().to_owned()), reason }))
        }
        Err(failure) => Err(failure),
    }
}

/// Whether each part, in the order in which a proof `admitted` it, reads no wire of a later one and can be implemented.
/// The parts can then answer any allowed input one after another, so the proof is not vacuous.
fn is_plainly_live<T: Backend>(
    netlist: &pacti_system::Netlist<T>,
    admitted: &[usize],
    driven: &FxHashSet<&Var>,
    budget: &Budget,
) -> bool {
    let budget = warning_budget(budget);
    let mut awaited = driven.clone();
    admitted.iter().map(|&position| &netlist.contracts()[position]).all(|part| {
        let is_ready = !part.inputs().iter().any(|wire| awaited.contains(wire));
        for wire in part.outputs() {
            awaited.remove(wire);
        }
        is_ready && matches!(part.stuck_input(&budget), Ok(None))
    })
}

/// The parts of a netlist, and the specification that it is held against.
struct Parts<'a, T: Backend> {
    netlist: &'a pacti_system::Netlist<T>,
    specification: Option<&'a Typed<T>>,
}

impl<T: Backend> Parts<'_, T> {
    fn question(&self) -> Question<'_, T> {
        Question {
            attribution: self,
            parts: self.netlist.contracts(),
            specification: self.specification.map(|top| &top.contract),
        }
    }
}

impl<T: Backend> Attribution for Parts<'_, T> {
    type Term = T::Term;

    fn part(&self, operand: Operand) -> (String, Option<Place>) {
        let found = match operand {
            Operand::Part(position) => {
                self.netlist.parts().get(position).map(|part| (part.path(), Provenance::place(part)))
            }
            Operand::Specification => {
                self.specification.and_then(|top| Some((top.label.name.as_deref()?.to_owned(), top.label.place())))
            }
        };
        found.unwrap_or_else(|| ("specification".to_owned(), None))
    }

    fn source(&self, cited: &Cited) -> Option<Source> {
        match cited.operand {
            Operand::Part(position) => self.netlist.parts().get(position)?.source(cited.role, cited.index),
            Operand::Specification => self.specification?.label.source(cited.role, cited.index),
        }
    }

    fn is_delayed_half(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Part(position) if self.netlist.parts()[position].is_delayed_half())
    }

    fn explanation(&self, operand: Operand) -> Option<Arc<Explanation>> {
        self.specification.filter(|_| operand == Operand::Specification)?.label.explanation()
    }

    fn term(&self, cited: &Cited) -> Option<T::Term> {
        let contract = match cited.operand {
            Operand::Part(position) => self.netlist.contracts().get(position)?,
            Operand::Specification => &self.specification?.contract,
        };
        Some(contract.terms(cited.role).get(cited.index)?.as_shown(contract.outputs()))
    }
}
