//! Farkas multipliers: how a goal is a sum of the premises that it follows from.
//!
//! Premises that entail an inequality, and would not without any one of them, are either linearly
//! independent or contradict each other through their one dependency. Either way the multipliers are
//! the only solution of some equations, one for each variable, so no linear program is needed.

use std::collections::{BTreeMap, BTreeSet};

use pacti_core::{Budget, Rational, Undecided, Var};
use rustc_hash::FxHashMap;

use crate::{Linear, LinearExpr, Poly, Relation};

/// For each row that the budget allows, how many machine words of numbers one elimination may compute.
const WORDS_PER_ROW: usize = 1000;

impl Poly {
    /// A multiplier for each of `premises` that proves the inequality `goal`.
    ///
    /// Multiply the [expression](Linear::expression) of each premise by its multiplier, which only for
    /// an equation can be negative, and add them up. The sum is the goal's expression with a constant
    /// that is at least as tight, or else it is a constant that shows the premises to have no behaviour.
    ///
    /// There is an answer whenever `premises` are a minimal [support](pacti_core::Theory::support) of `goal`.
    pub fn multipliers(
        premises: &[Linear],
        goal: &Linear,
        budget: &Budget,
    ) -> Result<Option<Vec<Rational>>, Undecided> {
        if goal.relation() == Relation::Equal {
            return Ok(None);
        }
        let expressions: Vec<LinearExpr> = premises.iter().map(Linear::expression).collect();
        let proves = |multipliers: &[Rational], goal| proves(premises, &expressions, multipliers, goal);
        let direct = solve(&expressions, &goal.expression(), budget)?;
        if proves(&direct, goal) {
            return Ok(Some(direct));
        }
        let Some((last, others)) = expressions.split_last() else { return Ok(None) };
        let mut cancelling = solve(others, &-last.clone(), budget)?;
        cancelling.push(Rational::ONE);
        let negated = cancelling.iter().map(|multiplier| -multiplier).collect();
        let never = Linear::truth(false);
        Ok([cancelling, negated].into_iter().find(|multipliers| proves(multipliers, &never)))
    }
}

fn proves(premises: &[Linear], expressions: &[LinearExpr], multipliers: &[Rational], goal: &Linear) -> bool {
    let used = || premises.iter().map(Linear::relation).zip(multipliers);
    if used().any(|(relation, multiplier)| relation != Relation::Equal && multiplier.is_negative()) {
        return false;
    }
    let is_strict = used().any(|(relation, multiplier)| relation == Relation::Less && multiplier.is_positive());
    let sum: LinearExpr = expressions.iter().zip(multipliers).map(|(addend, factor)| addend.clone() * factor).sum();
    let wanted = goal.expression();
    if sum.coefficients().len() == 0 && (sum.constant().is_positive() || (is_strict && sum.constant().is_zero())) {
        return true;
    }
    sum.coefficients().eq(wanted.coefficients())
        && (sum.constant(), is_strict) >= (wanted.constant(), goal.relation() == Relation::Less)
}

/// What the multipliers must meet for one variable to come out right.
#[derive(Default)]
struct Equation {
    /// The coefficient of each multiplier, by the position of its premise.
    entries: BTreeMap<usize, Rational>,
    value: Rational,
}

/// Multipliers that make `expressions` add up to `target` but for a constant, if there are any.
///
/// The shortest equation goes first, and is solved for the multiplier that the fewest others mention.
/// That unravels a chain or a tree with no fill, in time that follows its size.
fn solve(expressions: &[LinearExpr], target: &LinearExpr, budget: &Budget) -> Result<Vec<Rational>, Undecided> {
    let mut positions: FxHashMap<&Var, usize> = FxHashMap::default();
    let mut equations: Vec<Equation> = Vec::new();
    let mut mentions = vec![BTreeSet::new(); expressions.len()];
    for (unknown, expression) in expressions.iter().enumerate() {
        for (var, coefficient) in expression.coefficients() {
            let at = *positions.entry(var).or_insert_with(|| {
                equations.push(Equation::default());
                equations.len() - 1
            });
            equations[at].entries.insert(unknown, coefficient.clone());
            mentions[unknown].insert(at);
        }
    }
    for (var, coefficient) in target.coefficients() {
        if let Some(&at) = positions.get(var) {
            equations[at].value = coefficient.clone();
        }
    }

    let (limit, mut words) = (budget.max_rows().max(1).saturating_mul(WORDS_PER_ROW), 0);
    let mut charge = |number: &Rational| {
        words += 1 + (number.numerator().bits() + number.denominator().bits()) / 64;
        if words > limit { Err(Undecided::Limit { unit: "words of multipliers", limit }) } else { budget.check() }
    };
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

    let mut multipliers = vec![Rational::ZERO; expressions.len()];
    for (unknown, lead, equation) in solved.into_iter().rev() {
        let rest: Rational = equation.entries.iter().map(|(&other, entry)| entry * &multipliers[other]).sum();
        multipliers[unknown] = (equation.value - rest) / lead;
        charge(&multipliers[unknown])?;
    }
    Ok(multipliers)
}

#[cfg(test)]
mod tests {
    use pacti_core::Theory;
    use pacti_core::syntax::Scope;

    use super::*;

    fn found(premises: &str, goal: &str, budget: &Budget) -> Result<Option<String>, Undecided> {
        let mut terms = Vec::new();
        for text in std::iter::once(goal).chain(premises.split_terminator(';')) {
            Poly::parse(text, &Scope::open(), &mut terms).unwrap();
        }
        Ok(Poly::multipliers(&terms[1..], &terms[0], budget)?.map(|multipliers| format!("{multipliers:?}")))
    }

    #[test]
    fn multipliers_are_found_exactly_when_the_premises_prove_the_goal() {
        for (premises, goal, wanted) in [
            ("3*p <= o; o <= 1", "p <= 1", Some("[1/3, 1/3]")),
            ("x + y <= 4; x - y <= 2", "x <= 3", Some("[0.5, 0.5]")),
            ("a = b; a <= 1", "b <= 1", Some("[-1, 1]")),
            ("x < y; y <= 1", "x < 1", Some("[1, 1]")),
            ("x <= y; y <= 1", "x < 1", None),
            ("x >= 1", "x <= 1", None),
            ("x <= 0; 2*x >= 1", "z <= 0", Some("[2, 1]")),
            ("x <= 0; x > 0", "x <= -1", Some("[1, 1]")),
            ("x = 1; x = 2", "z <= 0", Some("[-1, 1]")),
            ("x = 2; x = 1", "z <= 0", Some("[1, -1]")),
            ("", "x <= 0", None),
        ] {
            assert_eq!(found(premises, goal, &Budget::default()).unwrap().as_deref(), wanted, "{premises} |- {goal}");
        }
    }

    #[test]
    fn a_long_chain_is_unravelled_unless_the_limit_comes_first() {
        let chain: String = (0..3000).map(|at| format!("x{} <= x{at};", at + 1)).collect();
        let ones = format!("{:?}", vec![1; 3000]);
        assert_eq!(found(&chain, "x3000 <= x0", &Budget::default()), Ok(Some(ones)));
        let stopped = found(&chain, "x3000 <= x0", &Budget::default().with_max_rows(1));
        assert_eq!(stopped, Err(Undecided::Limit { unit: "words of multipliers", limit: 1000 }));
    }
}
