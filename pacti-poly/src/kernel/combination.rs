//! One sparse vector as a sum of multiples of others, by exact elimination.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

use pacti_core::{Budget, Rational, Undecided};
use rustc_hash::FxHashMap;

/// For each row that the budget allows, how many machine words of numbers one elimination may compute.
const WORDS_PER_ROW: usize = 1000;

/// What the multipliers must meet for one column to come out right.
#[derive(Default)]
struct Equation {
    /// The coefficient of each multiplier, by the position of its vector.
    entries: BTreeMap<usize, Rational>,
    value: Rational,
}

/// Multipliers that make `vectors` add up to `target`, if any do. If the vectors depend on each other, some are zero.
///
/// The shortest equation goes first, and is solved for the multiplier that the fewest others mention.
/// That unravels a chain or a tree with no fill, in time that follows its size.
pub(crate) fn combination<K: Hash + Eq, V: Iterator<Item = (K, Rational)>>(
    vectors: impl ExactSizeIterator<Item = V>,
    target: V,
    budget: &Budget,
) -> Result<Vec<Rational>, Undecided> {
    let mut positions: FxHashMap<K, usize> = FxHashMap::default();
    let mut equations: Vec<Equation> = Vec::new();
    // For each multiplier, the unused equations that mention it.
    let mut mentions = vec![BTreeSet::new(); vectors.len()];
    for (unknown, vector) in vectors.enumerate() {
        for (column, coefficient) in vector {
            let at = *positions.entry(column).or_insert_with(|| {
                equations.push(Equation::default());
                equations.len() - 1
            });
            equations[at].entries.insert(unknown, coefficient);
            mentions[unknown].insert(at);
        }
    }
    for (column, coefficient) in target {
        if let Some(&at) = positions.get(&column) {
            equations[at].value = coefficient;
        }
    }

    let limit = budget.max_rows().max(1).saturating_mul(WORDS_PER_ROW);
    let mut words = 0;
    let mut charge = |number: &Rational| {
        words += 1 + (number.numerator().bits() + number.denominator().bits()) / 64;
        if words > limit { Err(Undecided::Limit { unit: "words of multipliers", limit }) } else { budget.check() }
    };
    // The equations not yet used, as their lengths and positions, so that the first is the shortest.
    let mut open: BTreeSet<(usize, usize)> = equations.iter().map(|equation| equation.entries.len()).zip(0..).collect();
    let mut solved = Vec::new();
    while let Some((_, at)) = open.pop_first() {
        let mut pivot = std::mem::take(&mut equations[at]);
        for &unknown in pivot.entries.keys() {
            mentions[unknown].remove(&at);
        }
        let rarest = pivot.entries.keys().copied().min_by_key(|&unknown| mentions[unknown].len());
        let Some((unknown, lead)) = rarest.and_then(|unknown| pivot.entries.remove_entry(&unknown)) else { continue };
        for other in std::mem::take(&mut mentions[unknown]) {
            let equation = &mut equations[other];
            open.remove(&(equation.entries.len(), other));
            let factor = equation.entries.remove(&unknown).unwrap_or_default() / &lead;
            equation.value = &equation.value - &factor * &pivot.value;
            charge(&equation.value)?;
            for (&rest, coefficient) in &pivot.entries {
                let entry = equation.entries.remove(&rest).unwrap_or_default() - &factor * coefficient;
                charge(&entry)?;
                if entry.is_zero() {
                    mentions[rest].remove(&other);
                } else {
                    mentions[rest].insert(other);
                    equation.entries.insert(rest, entry);
                }
            }
            open.insert((equation.entries.len(), other));
        }
        solved.push((unknown, lead, pivot));
    }

    // Each equation mentions only multipliers that were solved after it, or never, and those are zero.
    let mut multipliers = vec![Rational::ZERO; mentions.len()];
    for (unknown, lead, equation) in solved.into_iter().rev() {
        let rest: Rational = equation.entries.iter().map(|(&other, entry)| entry * &multipliers[other]).sum();
        multipliers[unknown] = (equation.value - rest) / lead;
        charge(&multipliers[unknown])?;
    }
    Ok(multipliers)
}
