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
    let (specification, result) = (party("spec", &certificate.specification)?, party("result", &certificate.result)?);
    let (order, mut checker) = (&certificate.order[..], Checker::new(&certificate.steps));

    match (certificate.claim, &specification, &result) {
        (Claim::Composition, None, Some(whole)) => {
            let (free, driven) = wiring(&parts)?;
            within(&free, &whole.inputs, "is read and not driven, but is no input of the result")?;
            within(&whole.inputs, &free, "is an input of the result, but not of the system")?;
            within(&whole.outputs, &driven, "is an output of the result, but no part drives it")?;
            checker.argue(&[whole], ordered(&parts, order)?.chunks(1))?;
        }
        (Claim::Quotient, Some(top), Some(missing)) => {
            let all = [&parts[..], &[missing]].concat();
            let (free, driven) = wiring(&all)?;
            directions(top, &free, &driven)?;
            within(&free, &top.inputs, "is read, but is neither driven nor an input of the specification")?;
            within(&top.outputs, &driven, "is an output of the specification, but no part drives it")?;
            checker.argue(&[top], ordered(&all, order)?.chunks(1))?;
        }
        (Claim::Refinement, ..) if parts.len() != 1 => return Err("a refinement has exactly one part".into()),
        (Claim::Refinement | Claim::Verification, Some(top), None) => {
            let (free, driven) = wiring(&parts)?;
            directions(top, &free, &driven)?;
            checker.argue(&[top], ordered(&parts, order)?.chunks(1))?;
        }
        (Claim::Merge | Claim::RoundedMerge, None, Some(merged)) if order.is_empty() => {
            let inputs: Names = parts.iter().flat_map(|part| &part.inputs).copied().collect();
            let outputs: Names = parts.iter().flat_map(|part| &part.outputs).copied().collect();
            if (&inputs, &outputs) != (&merged.inputs, &merged.outputs) {
                return Err("the result does not have exactly the inputs and the outputs of the viewpoints".into());
            }
            checker.argue(&[merged], [&parts[..]])?;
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

/// The variables that `parts` read and do not drive, and those that they drive, each of which has one driver.
fn wiring<'a>(parts: &[&Party<'a>]) -> Result<(Names<'a>, Names<'a>), String> {
    let mut driven = Names::new();
    if let Some(wire) = parts.iter().flat_map(|part| &part.outputs).find(|wire| !driven.insert(wire)) {
        return Err(format!("`{wire}` has two drivers"));
    }
    let read = parts.iter().flat_map(|part| &part.inputs).copied();
    Ok((read.filter(|wire| !driven.contains(wire)).collect(), driven))
}

fn directions(top: &Party, free: &Names, driven: &Names) -> Result<(), String> {
    match top.inputs.intersection(driven).chain(top.outputs.intersection(free)).next() {
        Some(var) => Err(format!("`{var}` has one direction in the specification and the other in the parts")),
        None => Ok(()),
    }
}

fn within(some: &Names, all: &Names, fault: &str) -> Result<(), String> {
    some.difference(all).next().map_or(Ok(()), |var| Err(format!("`{var}` {fault}")))
}

/// `parties` in `order`, which must name each of them once.
fn ordered<'p, 'a>(parties: &[&'p Party<'a>], order: &[String]) -> Result<Vec<&'p Party<'a>>, String> {
    let mut left: BTreeMap<&str, &Party> = parties.iter().map(|&party| (party.label.as_str(), party)).collect();
    let taken: Option<Vec<_>> = order.iter().map(|label| left.remove(label.as_str())).collect();
    taken.filter(|_| left.is_empty()).ok_or_else(|| "the `order` does not name each part exactly once".into())
}
