//! Farkas multipliers: how a goal is a sum of the premises that it follows from.
//!
//! Premises that entail an inequality, and would not without any one of them, are either linearly
//! independent or contradict each other through their one dependency. Either way the multipliers are
//! the only solution of some equations, one for each variable, so no linear program is needed.

use pacti_core::{Budget, Rational, Undecided, Var};

use crate::kernel::combination;
use crate::{Linear, LinearExpr, Poly, Relation};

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
        // The premises may contradict each other instead. Their one dependency is known only up to a factor, so the
        // last multiplier is set to one, and both signs are tried.
        let Some((last, others)) = expressions.split_last() else { return Ok(None) };
        let mut cancelling = solve(others, &-last.clone(), budget)?;
        cancelling.push(Rational::ONE);
        let negated = cancelling.iter().map(|multiplier| -multiplier).collect();
        let never = Linear::truth(false);
        Ok([cancelling, negated].into_iter().find(|multipliers| proves(multipliers, &never)))
    }
}

fn solve(expressions: &[LinearExpr], target: &LinearExpr, budget: &Budget) -> Result<Vec<Rational>, Undecided> {
    fn vector(expression: &LinearExpr) -> impl Iterator<Item = (&Var, Rational)> {
        expression.coefficients().map(|(var, value)| (var, value.clone()))
    }
    combination(expressions.iter().map(vector), vector(target), budget)
}

/// Whether the sum of `premises`, whose `expressions` these are, with `multipliers` is false or is as tight as `goal`.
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
            ("x = 1; x = 2", "z <= 0", Some("[1, -1]")),
            ("x = 2; x = 1", "z <= 0", Some("[-1, 1]")),
            ("", "x <= 0", None),
        ] {
            assert_eq!(found(premises, goal, &Budget::default()).unwrap().as_deref(), wanted, "{premises} |- {goal}");
        }
    }

    #[test]
    fn the_support_of_a_long_ladder_is_all_its_rungs_and_nothing_else() {
        let rung = |k: usize| format!("a{k} <= x{k} and b{k} <= x{k} and 2*x{} = a{k} + b{k} and a{k} >= -1", k + 1);
        let mut terms = Vec::new();
        for text in (0..100).map(rung).chain(["x100 <= x0".to_owned()]) {
            Poly::parse(&text, &Scope::open(), &mut terms).unwrap();
        }
        let support = Poly::support(&terms[..400], &terms[400], &Budget::default());
        assert_eq!(support, Ok(Some((0..400).filter(|at| at % 4 != 3).collect())));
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
