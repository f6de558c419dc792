//! The terms upstream of a goal that push its wires the right way.
//!
//! A ceiling on `y` has no use for `y >= 0`, nor for what reads `y`. So the walk goes from each end that is wanted to
//! the terms that limit it, and on to the ends that those need. It is a guess, which the theory has to confirm, for
//! goals that take cases or relations between wires and that ranges therefore cannot prove.

use std::slice;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fact::{Row, facts_of, normal};
use super::trace::Side;
use crate::syntax::{Comparison, Expr, Node};
use crate::{Term, Var};

/// One end of the range of a variable.
type Limit = (Var, Side);

/// Terms, indexed by the ends that they limit.
#[derive(Default)]
pub struct Cone {
    /// Each term in negation normal form.
    formulas: Vec<Expr>,
    limiting: FxHashMap<Limit, Vec<usize>>,
}

impl Cone {
    /// How many terms have been added.
    pub fn terms(&self) -> usize {
        self.formulas.len()
    }

    /// Adds one more term. If it mentions outputs of its part, it is taken to limit only those.
    pub fn add(&mut self, term: &impl Term, is_output: impl Fn(&Var) -> bool) {
        let formula = term.to_expr().map_or_else(|| Node::Bool(true).into(), |tree| normal(tree, true));
        let has_output = term.vars().any(&is_output);
        for limit in limits(&formula).into_iter().filter(|(var, _)| !has_output || is_output(var)) {
            self.limiting.entry(limit).or_default().push(self.formulas.len());
        }
        self.formulas.push(formula);
    }

    /// The positions, ascending, of the terms that `goal` is likely to rest on.
    pub fn of(&self, goal: &impl Term) -> Vec<usize> {
        let wanted = facts_of(slice::from_ref(goal), Term::to_expr).unwrap_or_default();
        let mut due: Vec<Limit> = wanted.iter().flat_map(|fact| limits(&fact.formula)).collect();
        let mut seen = FxHashSet::default();
        let mut entries: FxHashMap<usize, u8> = FxHashMap::default();
        while let Some(limit) = due.pop() {
            if !seen.insert(limit.clone()) {
                continue;
            }
            for &position in self.limiting.get(&limit).into_iter().flatten() {
                let count = entries.entry(position).or_default();
                // A term is followed for both ends of a wire, but a wide one not once for each of its wires.
                if *count < 2 {
                    *count += 1;
                    add_needs(&self.formulas[position], &limit, &mut due);
                }
            }
        }
        let mut positions: Vec<usize> = entries.into_keys().collect();
        positions.sort_unstable();
        positions
    }
}

/// The ends that `formula` can limit. One may come several times.
fn limits(formula: &Expr) -> Vec<Limit> {
    if let Node::And(operands) | Node::Or(operands) = &formula.node {
        return operands.iter().flat_map(limits).collect();
    }
    match Row::of(formula).filter(|row| row.comparison != Comparison::Equal) {
        Some(row) => row.sum.coefficients.into_iter().map(|(var, factor)| (var, Side::High.through(&factor))).collect(),
        None => formula.vars().into_iter().flat_map(|var| Side::BOTH.map(|side| (var.clone(), side))).collect(),
    }
}

/// Appends the ends that `formula` needs in order to limit `wanted`.
fn add_needs(formula: &Expr, wanted: &Limit, needs: &mut Vec<Limit>) {
    let (var, side) = wanted;
    let own_limits = limits(formula);
    if !own_limits.contains(wanted) {
        // This is a case that does not help, so it has to be ruled out.
        needs.extend(own_limits.into_iter().map(|(other, side)| (other, side.opposite())));
        return;
    }
    match (&formula.node, Row::of(formula)) {
        (Node::Or(cases), _) => cases.iter().for_each(|case| add_needs(case, wanted, needs)),
        (Node::And(conjuncts), _) => {
            // The other half of a band is of no use.
            let is_of_use = |conjunct: &&Expr| !conjunct.vars().contains(&var) || limits(conjunct).contains(wanted);
            conjuncts.iter().filter(is_of_use).for_each(|conjunct| add_needs(conjunct, wanted, needs));
        }
        (_, Some(Row { mut sum, .. })) => {
            let Some(own) = sum.coefficients.remove(var) else { return };
            let side_of_others = side.through(&own).opposite();
            needs.extend(sum.coefficients.into_iter().map(|(other, factor)| (other, side_of_others.through(&factor))));
        }
        (_, None) => needs.extend(own_limits.into_iter().filter(|(other, _)| other != var)),
    }
}
