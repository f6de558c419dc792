//! What each claim obliges a certificate to show.

use std::collections::{BTreeMap, BTreeSet};

use pacti_core::syntax::is_name;

use crate::argument::{Checker, Party};
use crate::format::{Certificate, Claim, Contract, Moment};

type Names<'a> = BTreeSet<&'a str>;

/// The inputs and the outputs of a contract.
pub(crate) struct Ports<'a> {
    pub(crate) inputs: Names<'a>,
    pub(crate) outputs: Names<'a>,
}

impl<'a> Ports<'a> {
    /// Refuses a port that is listed twice.
    pub(crate) fn new(contract: &'a Contract) -> Result<Self, String> {
        let mut seen = BTreeSet::new();
        let mut ports = contract.input_vars.iter().chain(&contract.output_vars);
        if let Some(port) = ports.find(|&port| !is_name(port) || !seen.insert(port)) {
            return Err(format!("`{}` lists `{port}` twice, or that is not a name", contract.name));
        }
        let names = |ports: &'a [String]| ports.iter().map(String::as_str).collect();
        Ok(Self { inputs: names(&contract.input_vars), outputs: names(&contract.output_vars) })
    }
}

/// Checks the static claim of `certificate`, and returns how many of its steps are vacuous.
pub(crate) fn check(certificate: &Certificate, argument: &Moment) -> Result<usize, String> {
    let parts = certificate.parts.iter().enumerate().map(|(at, part)| Party::new(format!("p{at}"), part));
    let parts = parts.collect::<Result<Vec<_>, _>>()?;
    let parts: Vec<&Party> = parts.iter().collect();
    let specification = party("spec", &certificate.specification)?;
    let result = party("result", &certificate.result)?;
    let order = &argument.order[..];
    let mut checker = Checker::new(&argument.steps);
    let mut check_meets = |parts: &[&Party], outer: &Party| {
        let ports: Vec<&Ports> = parts.iter().map(|part| &part.ports).collect();
        check_system(certificate.claim, &ports, &outer.ports)?;
        checker.argue(&[outer], ordered(parts, order)?.chunks(1))
    };

    // Every claim says that some parts meet an outer contract. In a system each part is a stage of its own.
    match (certificate.claim, &specification, &result) {
        (Claim::Composition, None, Some(whole)) => check_meets(&parts, whole)?,
        (Claim::Quotient, Some(top), Some(missing)) => check_meets(&[&parts[..], &[missing]].concat(), top)?,
        (Claim::Refinement | Claim::Verification, Some(top), None) => check_meets(&parts, top)?,
        (Claim::Merge | Claim::RoundedMerge, None, Some(merged)) if order.is_empty() => {
            let inputs: Names = parts.iter().flat_map(|part| &part.ports.inputs).copied().collect();
            let outputs: Names = parts.iter().flat_map(|part| &part.ports.outputs).copied().collect();
            if (&inputs, &outputs) != (&merged.ports.inputs, &merged.ports.outputs) {
                return Err("the result does not have exactly the inputs and the outputs of the viewpoints".into());
            }
            // Viewpoints are one stage, so that none may lean on the guarantees of another.
            checker.argue(&[merged], [&parts[..]])?;
            // An exact merge is equivalent to its viewpoints, so it must meet them in turn.
            if certificate.claim == Claim::Merge {
                checker.argue(&parts, [&[merged][..]])?;
            }
        }
        _ => return Err("its `specification`, `result` and `order` do not fit its `claim`".into()),
    }
    checker.finish()
}

fn party<'a>(label: &str, contract: &'a Option<Contract>) -> Result<Option<Party<'a>>, String> {
    contract.as_ref().map(|contract| Party::new(label.to_owned(), contract)).transpose()
}

/// Checks that `parts` are wired to each other and to `outer` as `claim` needs. A quotient is one of the parts.
pub(crate) fn check_system(claim: Claim, parts: &[&Ports], outer: &Ports) -> Result<(), String> {
    if claim == Claim::Refinement && parts.len() != 1 {
        return Err("a refinement has exactly one part".into());
    }
    let Wiring { free, driven } = wiring(parts)?;
    match claim {
        Claim::Composition => {
            check_within(&free, &outer.inputs, "is read and not driven, but is no input of the result")?;
            check_within(&outer.inputs, &free, "is an input of the result, but not of the system")?;
            check_within(&outer.outputs, &driven, "is an output of the result, but no part drives it")
        }
        Claim::Quotient => {
            check_directions(outer, &free, &driven)?;
            check_within(&free, &outer.inputs, "is read, but is neither driven nor an input of the specification")?;
            check_within(&outer.outputs, &driven, "is an output of the specification, but no part drives it")
        }
        _ => check_directions(outer, &free, &driven),
    }
}

/// The variables of some parts.
struct Wiring<'a> {
    /// Those that are read and not driven.
    free: Names<'a>,
    driven: Names<'a>,
}

/// Refuses a wire that has two drivers.
fn wiring<'a>(parts: &[&Ports<'a>]) -> Result<Wiring<'a>, String> {
    let mut driven = Names::new();
    if let Some(wire) = parts.iter().flat_map(|part| &part.outputs).find(|wire| !driven.insert(wire)) {
        return Err(format!("`{wire}` has two drivers"));
    }
    let read = parts.iter().flat_map(|part| &part.inputs).copied();
    let free = read.filter(|wire| !driven.contains(wire)).collect();
    Ok(Wiring { free, driven })
}

fn check_directions(top: &Ports, free: &Names, driven: &Names) -> Result<(), String> {
    match top.inputs.intersection(driven).chain(top.outputs.intersection(free)).next() {
        Some(var) => Err(format!("`{var}` has one direction in the specification and the other in the parts")),
        None => Ok(()),
    }
}

/// Refuses the first of `names` that is not `allowed`, saying `fault` of it.
fn check_within(names: &Names, allowed: &Names, fault: &str) -> Result<(), String> {
    match names.difference(allowed).next() {
        Some(var) => Err(format!("`{var}` {fault}")),
        None => Ok(()),
    }
}

/// `parties` in `order`, which must name each of them once.
fn ordered<'p, 'a>(parties: &[&'p Party<'a>], order: &[String]) -> Result<Vec<&'p Party<'a>>, String> {
    let mut left: BTreeMap<&str, &Party> = parties.iter().map(|&party| (party.label.as_str(), party)).collect();
    let taken: Option<Vec<_>> = order.iter().map(|label| left.remove(label.as_str())).collect();
    taken.filter(|_| left.is_empty()).ok_or_else(|| "the `order` does not name each part exactly once".into())
}
