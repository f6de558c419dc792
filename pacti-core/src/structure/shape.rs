//! Telling from some terms whether their structure is worth finding.

use rustc_hash::FxHashMap;

use crate::{Term, Var};

/// A solver is done with fewer terms than this before their ranges would be known.
const MANY_TERMS: usize = 24;
/// The same for linear terms with no cases.
const MANY_ROWS: usize = 160;
/// A sum of this many wires, or a wire in this many terms, fills a tableau and multiplies a projection.
const HUB: usize = 40;
/// Terms that have more variables than this on average are those of a composition, and not of a netlist.
const SPARSE: usize = 4;

/// Whether `terms` are so many that it pays to find their structure, given that they have cases or products.
pub fn are_many(terms: &[impl Term]) -> bool {
    terms.len() >= MANY_TERMS
}

/// Whether `terms` are many and short, and meet in a long sum or in a wire that many of them share.
///
/// Chains and trees of linear terms are left to elimination, which takes them in linear time too.
pub fn meet_in_a_hub<'t, T: Term>(terms: impl IntoIterator<Item = &'t T, IntoIter: ExactSizeIterator + Clone>) -> bool {
    let terms = terms.into_iter();
    if terms.len() < MANY_ROWS {
        return false;
    }
    let widths = terms.clone().map(|term| term.vars().count());
    if widths.clone().sum::<usize>() > SPARSE * terms.len() {
        return false;
    }
    if widths.clone().any(|width| width >= HUB) {
        return true;
    }
    let mut mentions: FxHashMap<&Var, usize> = FxHashMap::default();
    terms.flat_map(Term::vars).any(|var| {
        let count = mentions.entry(var).or_default();
        *count += 1;
        *count >= HUB
    })
}
