//! A good whole point, from a floating-point solver. Nothing that it says is trusted.

use std::collections::BTreeMap;
use std::time::Duration;

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, Variable, WithTimeLimit, variable};
use pacti_core::{Behaviour, Budget, Rational, Term, Var};
use rustc_hash::FxHashSet;

use crate::{Linear, LinearExpr, Relation};

/// How long the solver may take. On an unbounded region with no whole point it would never stop.
const PATIENCE: Duration = Duration::from_secs(1);
/// Beyond this a float cannot tell one whole number from the next.
const LARGEST: f64 = 1e15;
/// How far inside a strict bound the solver is sent, which is well over its tolerance.
const CLEARANCE: f64 = 1e-5;

/// Values for the `whole` variables that may meet `terms` and maximise `gain`, if the solver finds any.
pub(super) fn point(
    terms: &[Linear],
    gain: &LinearExpr,
    whole: &FxHashSet<&Var>,
    budget: &Budget,
) -> Option<Behaviour> {
    let mut problem = ProblemVariables::new();
    let mut columns: BTreeMap<&Var, Variable> = BTreeMap::new();
    for var in terms.iter().flat_map(Term::vars).chain(gain.coefficients().map(|(var, _)| var)) {
        columns
            .entry(var)
            .or_insert_with(|| problem.add(if whole.contains(var) { variable().integer() } else { variable() }));
    }
    if !columns.keys().any(|var| whole.contains(var)) {
        return None;
    }
    let approximate = |exact: &LinearExpr| {
        let float = |number: &Rational| Some(number.to_f64()).filter(|float| float.abs() < LARGEST);
        let mut sum = Expression::from(float(exact.constant())?);
        for (var, coefficient) in exact.coefficients() {
            sum.add_mul(float(coefficient)?, columns[var]);
        }
        Some(sum)
    };
    let problem = problem.maximise(approximate(gain)?);

    #[cfg(feature = "cbc")]
    let model = {
        let mut model = problem.using(good_lp::coin_cbc);
        model.set_log_level(0);
        model
    };
    #[cfg(not(feature = "cbc"))]
    let model = problem.using(good_lp::microlp);

    let patience = budget.remaining().map_or(PATIENCE, |left| PATIENCE.min(left / 2));
    let mut model = model.with_time_limit(patience.as_secs_f64());
    for term in terms {
        let sum = approximate(&term.expression())?;
        model.add_constraint(match term.relation() {
            Relation::Equal => sum.eq(0),
            Relation::AtMost => sum.leq(0),
            Relation::Less => sum.leq(-CLEARANCE),
        });
    }
    let solution = model.solve().ok()?;
    let values = columns.iter().filter(|(var, _)| whole.contains(*var));
    values.map(|(var, column)| Some(((*var).clone(), Rational::from_f64(solution.value(*column).round())?))).collect()
}
