//! Parts that a log cannot tell apart, since it lacks the wires between them.

use pacti_core::{Assembly, Budget, Contract, Derived, Failure, Partition, Rational, Role, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::mentioned;
use super::tolerance::{eased, normal_form};
use crate::backend::{Backend, Typed};
use crate::model::{Error, list};

/// The sets of parts that are joined by wires which matter and are not logged, each under its last part.
pub(super) fn groups<T: Backend>(parts: &[Typed<T>], slots: &FxHashMap<Var, usize>) -> FxHashMap<usize, Vec<usize>> {
    let hidden: FxHashSet<&Var> = parts.iter().flat_map(mentioned).filter(|var| !slots.contains_key(var)).collect();
    let hidden_wires = |position: usize| parts[position].contract.vars().filter(|var| hidden.contains(var));
    let mut groups = Partition::by_shared_keys((0..parts.len()).map(hidden_wires)).into_groups();
    // A part whose wires are all logged is alone in its set, and is judged as it is.
    groups.retain(|members| hidden_wires(members[0]).next().is_some());
    groups.into_iter().map(|members| (members[members.len() - 1], members)).collect()
}

/// What `parts` do together, as seen on the wires that are logged, and a note that says so.
///
/// The tolerance is in the result already. A gain between the parts scales it, so it cannot be applied afterwards.
pub(super) fn together<T: Backend>(
    parts: &[&Typed<T>],
    slots: &FxHashMap<Var, usize>,
    tolerance: &Rational,
    budget: &Budget,
) -> Result<(Typed<T>, String), Error> {
    let outputs = parts.iter().flat_map(|part| part.contract.outputs());
    let (logged, hidden): (Vec<Var>, Vec<Var>) = outputs.cloned().partition(|var| slots.contains_key(var));
    let names: Vec<String> = parts.iter().map(|part| part.label.name_at(0)).collect();
    let hidden = list(hidden.iter().map(Var::name));
    let quoted = list(names.iter().map(String::as_str));
    let composed = |role: Role| -> Result<Derived<T>, Error> {
        let contracts = parts.iter().map(|part| with_eased(&part.contract, role, tolerance, slots));
        let whole = Assembly::new(&contracts.collect::<Result<Vec<_>, _>>()?).compose_onto(&logged, budget);
        whole.map_err(|failure| match failure {
            Failure::Undecided(reason) => Error::Undecided(reason),
            other => Error::invalid(format!("{quoted} cannot be judged unless the log has {hidden}: {other}")),
        })
    };
    let assuming = composed(Role::Assumption)?;
    // With no tolerance, one composition serves for both roles.
    let loose = if tolerance.is_zero() { None } else { Some(composed(Role::Guarantee)?) };
    let guaranteeing = loose.as_ref().unwrap_or(&assuming);
    let how = if assuming.is_tightest() && guaranteeing.is_tightest() {
        ""
    } else {
        ", by a contract that may not be the tightest"
    };
    let note = match names.len() {
        1 => format!("the log lacks {hidden}, so {quoted} is judged on its other wires{how}"),
        _ => format!("the log lacks {hidden}, so {quoted} are judged together{how}"),
    };
    let assumed = assuming.contract().assumptions().to_vec();
    let guaranteed = guaranteeing.contract().guarantees().to_vec();
    let mut whole = Typed::from(with_terms(assuming.contract(), assumed, guaranteed)?);
    let name = match &names[..] {
        [first, _, _, _, .., last] => format!("{first} + … + {last}"),
        few => few.join(" + "),
    };
    whole.label.name = Some(name.into());
    Ok((whole, note))
}

/// `part` with its assumptions eased; or with its guarantees eased and no assumptions, which those could not secure.
fn with_eased<T: Backend>(
    part: &Contract<T>,
    role: Role,
    tolerance: &Rational,
    slots: &FxHashMap<Var, usize>,
) -> Result<Contract<T>, Error> {
    if tolerance.is_zero() {
        return Ok(part.clone());
    }
    // Easing the premises of two modes leaves a gap in which neither binds, and a hidden wire could always be in it.
    let is_hidden_premise = |vars: &[&Var]| {
        role == Role::Guarantee
            && vars.iter().any(|&var| !slots.contains_key(var))
            && !vars.iter().any(|var| part.outputs().contains(var))
    };
    let mut terms = Vec::new();
    for term in part.terms(role) {
        let loose = eased(&normal_form(term, part.outputs())?, tolerance, &is_hidden_premise);
        terms.extend(T::lower(&loose).map_err(|error| Error::syntax(&term.to_string(), &error))?);
    }
    match role {
        Role::Assumption => with_terms(part, terms, part.guarantees().to_vec()),
        Role::Guarantee => with_terms(part, Vec::new(), terms),
    }
}

fn with_terms<T: Backend>(
    ports: &Contract<T>,
    assumptions: Vec<T::Term>,
    guarantees: Vec<T::Term>,
) -> Result<Contract<T>, Error> {
    Contract::new(ports.inputs().to_vec(), ports.outputs().to_vec(), assumptions, guarantees)
        .map_err(|error| Error::invalid(error.to_string()))
}
