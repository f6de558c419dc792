//! Optima: exact where they can be proved, and otherwise undecided.

use pacti_core::theory::{Optimum, Sense};
use pacti_core::{Behaviour, Rational, Sort, Undecided, Var};

use crate::eliminate::project;
use crate::formula::{Formula, Relation, connected, vars_of};
use crate::polynomial::{Factor, Polynomial};
use crate::search::{Bound, Effort, upper_bound};
use crate::solver::Session;
use crate::unfold::unfold;
use crate::{kernel, witness};

/// A number for [`Smt`](crate::Smt) to optimise.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Objective(pub(crate) Polynomial);

/// The least upper bound of a number.
enum Supremum {
    Infinite,
    Finite(Rational),
}

/// The greatest value of `objective` under `facts`, which are satisfiable. The result is multiplied by `sign`, which
/// is -1 if the caller negated its objective to find a minimum.
pub(crate) fn maximize(
    session: &Session,
    facts: &[Formula],
    objective: &Polynomial,
    sign: &Rational,
) -> Result<Optimum, Undecided> {
    let equals = |value: Polynomial| Formula::compare(objective.minus(&value), Relation::Equal);
    let level = Var::with_sort(" level", if objective.is_integer() { Sort::Int } else { Sort::Real });
    let definition = equals(level.clone().into());
    // The facts are satisfiable, so those that share no variable with the objective cannot limit it.
    let region = Formula::all(connected(&definition, facts, &|_| true));
    let graph = Formula::all([region.clone(), definition]);
    let is_linear = |graph: &Formula| graph.comparisons().all(|(polynomial, _)| kernel::is_linear(polynomial));
    let supremum = match (objective.as_constant(), unfold(&graph, &|_| true).filter(is_linear)) {
        (Some(constant), _) => Supremum::Finite(constant),
        (None, Some(linear)) => climb(session, &linear.sided(), &level.into())?,
        (None, None) => prove(session, &region, objective, &level, sign)?,
    };
    let Supremum::Finite(value) = supremum else { return Ok(Optimum::Unbounded) };
    let at_best = [facts, &[equals(value.clone().into())]].concat();
    Ok(match witness::find(session, &at_best, &Behaviour::new())? {
        Some(behaviour) => Optimum::Attained(value * sign, behaviour),
        None => Optimum::Approached(value * sign),
    })
}

/// For linear real formulas: Z3 finds a convex case that beats the best so far, and the kernel finds its top.
fn climb(session: &Session, graph: &Formula, level: &Polynomial) -> Result<Supremum, Undecided> {
    let mut prover = session.prover([graph]);
    let objective = [(Sense::Maximize, Objective(level.clone()))];
    let mut best = Rational::ZERO;
    while prover.decide()? {
        let mut case = prover.implicant(graph)?;
        case.retain(|literal| !matches!(literal, Formula::Flag(..)));
        let top = match kernel::optimize(&case, &objective, session.budget())?.and_then(|mut optima| optima.pop()) {
            Some(Optimum::Attained(top, _) | Optimum::Approached(top)) => top,
            Some(Optimum::Unbounded) => return Ok(Supremum::Infinite),
            _ => return Err(Undecided::Unknown("Z3 and the polyhedral kernel disagree on a linear case".into())),
        };
        prover.assert(&Formula::compare(level.negated().plus_constant(&top), Relation::Less));
        best = top;
    }
    Ok(Supremum::Finite(best))
}

/// For any other formula. A bound that some behaviour reaches is the supremum. Failing that, eliminating all but
/// `level` from `level < objective` gives the levels that are passed, and the supremum is where those end.
fn prove(
    session: &Session,
    region: &Formula,
    objective: &Polynomial,
    level: &Var,
    sign: &Rational,
) -> Result<Supremum, Undecided> {
    let bound = upper_bound(&mut session.prover([region]), objective, Effort::Fine)?;
    if let Some(Bound { value, reached: Some(true), .. }) = bound {
        return Ok(Supremum::Finite(value));
    }
    let below = |value: &Polynomial| Formula::compare(Polynomial::from(level.clone()).minus(value), Relation::Less);
    let conjuncts = [region.clone(), below(objective)];
    let hidden = vars_of(&conjuncts).into_iter().filter(|var| var != level).collect();
    let projection = project(session, &conjuncts, &[], &hidden)?;
    if projection.exact {
        let passed = Formula::all(projection.conjuncts);
        let mut prover = session.prover([]);
        if prover.refutes(&[passed.not()])? {
            return Ok(Supremum::Infinite);
        }
        let root = |(polynomial, _): (&Polynomial, _)| match &polynomial.in_powers_of(&Factor::Var(level.clone()))[..] {
            [rest, slope] => Some(-rest.as_constant()? / slope.as_constant()?),
            _ => None,
        };
        // Guess the end from the linear comparisons and from the search, and have Z3 confirm the guess.
        for value in passed.comparisons().filter_map(root).chain(bound.as_ref().map(|bound| bound.value.clone())) {
            let expected = below(&value.clone().into());
            if prover.refutes(&[passed.clone(), expected.not()])? && prover.refutes(&[passed.not(), expected])? {
                return Ok(Supremum::Finite(value));
            }
        }
    }
    Err(Undecided::Unknown(match bound {
        Some(Bound { value, passed: Some(passed), .. }) => {
            let mut ends = [value * sign, passed * sign];
            ends.sort();
            let least = ends[0].round_down(12);
            let most = ends[1].round_up(12);
            format!("the optimum is between {least} and {most}, but no exact value is proved: it may be irrational")
        }
        _ => "Z3 proved neither a bound on the objective nor that there is none".into(),
    }))
}
