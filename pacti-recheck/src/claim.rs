//! What each claim obliges a certificate to show.

use std::collections::{BTreeMap, BTreeSet};

use crate::argument::{Checker, Party};
use crate::format::{Certificate, Claim, Contract};

type Names<'a> = BTreeSet<&'a str>;

/// Checks the claim of `certificate`, and returns how many of its steps are vacuous.
pub(crate) fn check(certificate: &Certificate) -> Result<usize, String> {
    let parts = certificate.parts.iter().enumerate().map(|(at, part)| Party::new(format!("p{at}"), part));
    let parts = parts.collect::<Result<Vec<_>, _>>()?;
    let parts: Vec<&Party> = parts.iter().collect();
    let specification = party("spec", &certificate.specification)?;
    let result = party("result", &certificate.result)?;
    let order = &certificate.order[..];
    let mut checker = Checker::new(&certificate.steps);

    // Every claim says that some parts meet an outer contract. In a system each part is a stage of its own.
    match (certificate.claim, &specification, &result) {
        (Claim::Composition, None, Some(whole)) => {
            let Wiring { free, driven } = wiring(&parts)?;
            check_within(&free, &whole.inputs, "is read and not driven, but is no input of the result")?;
            check_within(&whole.inputs, &free, "is an input of the result, but not of the system")?;
            check_within(&whole.outputs, &driven, "is an output of the result, but no part drives it")?;
            checker.argue(&[whole], ordered(&parts, order)?.chunks(1))?;
        }
        (Claim::Quotient, Some(top), Some(missing)) => {
            let all = [&parts[..], &[missing]].concat();
            let Wiring { free, driven } = wiring(&all)?;
            check_directions(top, &free, &driven)?;
            check_within(&free, &top.inputs, "is read, but is neither driven nor an input of the specification")?;
            check_within(&top.outputs, &driven, "is an output of the specification, but no part drives it")?;
            checker.argue(&[top], ordered(&all, order)?.chunks(1))?;
        }
        (Claim::Refinement, ..) if parts.len() != 1 => return Err("a refinement has exactly one part".into()),
        (Claim::Refinement | Claim::Verification, Some(top), None) => {
            let Wiring { free, driven } = wiring(&parts)?;
            check_directions(top, &free, &driven)?;
            checker.argue(&[top], ordered(&parts, order)?.chunks(1))?;
        }
        (Claim::Merge | Claim::RoundedMerge, None, Some(merged)) if order.is_empty() => {
            let inputs: Names = parts.iter().flat_map(|part| &part.inputs).copied().collect();
            let outputs: Names = parts.iter().flat_map(|part| &part.outputs).copied().collect();
            if (&inputs, &outputs) != (&merged.inputs, &merged.outputs) {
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

/// The variables of some parts.
struct Wiring<'a> {
    /// Those that are read and not driven.
    free: Names<'a>,
    driven: Names<'a>,
}

/// Refuses a wire that has two drivers.
fn wiring<'a>(parts: &[&Party<'a>]) -> Result<Wiring<'a>, String> {
    let mut driven = Names::new();
    if let Some(wire) = parts.iter().flat_map(|part| &part.outputs).find(|wire| !driven.insert(wire)) {
        return Err(format!("`{wire}` has two drivers"));
    }
    let read = parts.iter().flat_map(|part| &part.inputs).copied();
    let free = read.filter(|wire| !driven.contains(wire)).collect();
    Ok(Wiring { free, driven })
}

fn check_directions(top: &Party, free: &Names, driven: &Names) -> Result<(), String> {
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
