//! Which requirements each guarantee of a quotient is for.
//!
//! That is read off the explanation, which has for each goal the few terms that prove it. So it costs nothing where
//! no constraint has an id, and it holds in every theory and over time.

use std::fmt;

use pacti_core::Role;
use pacti_system::OneLine;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Error, Explanation, Fact, Options, Reason, TermText};
use crate::operations::Derived;

/// A guarantee of a quotient, and the requirements that it is there for.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Served {
    /// The guarantee.
    pub term: TermText,
    /// The id of each guarantee of the specification, and each assumption of a known part, whose proof uses it.
    pub ids: Vec<String>,
}

impl fmt::Display for Served {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = if f.alternate() { self.term.exact() } else { self.term.as_str() };
        write!(f, "`{term}` serves {}", OneLine(self.ids.join(", ")))
    }
}

/// The quotient that `divide` gives. If its operands may have ids, its guarantees name those that they serve.
pub(crate) fn naming_ids(
    has_ids: bool,
    options: &Options,
    divide: impl FnOnce(&Options) -> Result<Derived, Error>,
) -> Result<Derived, Error> {
    if !has_ids {
        return divide(options);
    }
    let mut missing = divide(&options.clone().with_explain(true))?;
    missing.serves = missing.explanation.as_ref().map(served).unwrap_or_default();
    missing.explanation = missing.explanation.filter(|_| options.explain());
    if !missing.serves.is_empty() {
        // A rationale is saved with the contract, and is told when a part fails to meet the term.
        let ids: FxHashMap<&str, &[String]> = missing.serves.iter().map(|it| (it.term.exact(), &it.ids[..])).collect();
        let rationale = |term: &TermText| Some(format!("Serves {}", ids.get(term.exact())?.join(", ")));
        missing.contract = missing.contract.with_rationales(rationale);
    }
    Ok(missing)
}

fn served(explanation: &Explanation) -> Vec<Served> {
    let mut lemmas: FxHashMap<&str, Vec<&Reason>> = FxHashMap::default();
    for reason in &explanation.reasons {
        if let Fact::Bound(term) | Fact::Invariant(term) = &reason.conclusion {
            lemmas.entry(term.exact()).or_default().push(reason);
        }
    }
    let mut served: Vec<(usize, Served)> = Vec::new();
    let mut positions = FxHashMap::default();
    let mut known_pairs = FxHashSet::default();
    for reason in &explanation.reasons {
        let goal = reason.secures.as_ref().unwrap_or(&reason.conclusion);
        let Some(id) = goal.source().and_then(|goal| goal.id.as_ref()) else { continue };
        for (index, term) in guarantees_used(reason, &lemmas) {
            let position = *positions.entry(term.exact()).or_insert_with(|| {
                served.push((index, Served { term: term.clone(), ids: Vec::new() }));
                served.len() - 1
            });
            if known_pairs.insert((position, id)) {
                served[position].1.ids.push(id.clone());
            }
        }
    }
    served.sort_by_key(|&(index, _)| index);
    let in_order = |(_, mut served): (usize, Served)| {
        served.ids.sort_by(|one, other| pacti_system::natural_order(one, other));
        served
    };
    served.into_iter().map(in_order).collect()
}

/// The guarantees of the result that `reason` rests on, itself or through `lemmas`, each with its position.
fn guarantees_used<'e>(reason: &'e Reason, lemmas: &FxHashMap<&str, Vec<&'e Reason>>) -> Vec<(usize, &'e TermText)> {
    let mut used = Vec::new();
    let mut followed = FxHashSet::default();
    // Where a reason says what a term secures, that term is its conclusion.
    let mut pending: Vec<&Fact> = reason.premises.iter().chain([&reason.conclusion]).collect();
    while let Some(fact) = pending.pop() {
        match fact {
            Fact::Result { role: Role::Guarantee, index, term } => used.push((*index, term)),
            Fact::Earlier { fact, .. } => pending.push(fact),
            Fact::Bound(term) | Fact::Invariant(term) if followed.insert(term.exact()) => {
                pending.extend(lemmas.get(term.exact()).into_iter().flatten().flat_map(|lemma| &lemma.premises));
            }
            _ => {}
        }
    }
    used
}
