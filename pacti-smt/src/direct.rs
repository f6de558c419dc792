//! Questions as the solvers answer them, with no use of a netlist's structure. Convex linear real ones go to the
//! kernel, and the rest to Z3.

use pacti_core::structure::{self, Direct};
use pacti_core::syntax::Expr;
use pacti_core::theory::{Notation, Optimum, Sense};
use pacti_core::{Behaviour, Budget, Rational, Term, Theory, Undecided, Var};
use pacti_poly::Poly;

use crate::constraint::{Constraint, formulas};
use crate::formula::{Formula, vars_of};
use crate::optimize::{Objective, maximize};
use crate::print::Printer;
use crate::solver::{self, Prover};
use crate::unfold::unfold;
use crate::{Smt, kernel, lower, raise, witness};

impl Direct for Smt {
    fn are_linear(terms: &[Constraint]) -> bool {
        terms.iter().all(|term| kernel::rows(std::slice::from_ref(term.formula())).is_some())
    }

    fn has_structure(terms: &[Constraint]) -> bool {
        structure::are_many(terms) && (structure::meet_in_a_hub(terms) || !Self::are_linear(terms))
    }

    fn is_slow_to_decide(terms: &[Constraint]) -> bool {
        terms.iter().any(|term| term.formula().degree() > 1 || term.vars().any(Var::is_finite))
    }

    fn satisfy_directly(
        terms: &[Constraint],
        given: &Behaviour,
        budget: &Budget,
    ) -> Result<Option<Behaviour>, Undecided> {
        let facts = formulas(terms);
        let is_exact = given.iter().all(|(_, value)| matches!(value, pacti_core::Value::Number(_)));
        let mut found = match kernel::rows(&facts).filter(|_| is_exact) {
            Some(rows) => Poly::satisfy(&rows, given, budget)?,
            None => solver::isolated(budget, |session| witness::find(session, &facts, given))?,
        };
        if let Some(behaviour) = &mut found {
            behaviour.fill(&vars_of(&facts));
        }
        Ok(found)
    }

    fn satisfiable_directly(terms: &[Constraint], budget: &Budget) -> Result<bool, Undecided> {
        let facts = formulas(terms);
        match kernel::rows(&facts) {
            Some(rows) => Poly::satisfiable(&rows, budget),
            // As one fact they take one scope of the solver, and not one each.
            None => solver::shared(budget, |session| session.prover([&Formula::all(facts.iter().cloned())]).decide()),
        }
    }

    fn follows_directly(premises: &[Constraint], goals: &[Constraint], budget: &Budget) -> Result<bool, Undecided> {
        let premises = formulas(premises);
        let goals = formulas(goals);
        match kernel::rows(&premises).zip(kernel::rows(&goals)) {
            Some((premises, goals)) => Poly::follows(&premises, &goals, budget),
            None => Ok(first_broken(&premises, &goals, budget)?.is_none()),
        }
    }

    fn optimize_directly(
        terms: &[Constraint],
        sense: Sense,
        objective: &Expr,
        budget: &Budget,
    ) -> Result<Optimum, Undecided> {
        let number = lower::number(objective).map_err(|error| Undecided::Unknown(error.to_string()))?;
        Ok(optima_directly(terms, &[(sense, Objective(number))], false, budget)?.swap_remove(0))
    }

    /// A division stays as it is: ranges take a quotient better than the product that it unfolds to.
    fn to_cases(term: &Constraint) -> Option<Expr> {
        let formula = term.formula();
        let has_functions =
            formula.degree() <= 1 && formula.comparisons().any(|(polynomial, _)| polynomial.depth() > 0);
        let unfolded = if has_functions { unfold(formula, &|_| true) } else { None };
        Some(raise::formula(unfolded.as_ref().unwrap_or(formula)))
    }
}

/// The position of the first goal that does not follow.
fn first_broken(premises: &[Formula], goals: &[Formula], budget: &Budget) -> Result<Option<usize>, Undecided> {
    solver::shared(budget, |session| {
        let mut prover = session.prover(premises);
        for (at, goal) in goals.iter().enumerate() {
            if !premises.contains(goal) && prover.assuming(&[goal.not()], Prover::decide)? {
                return Ok(Some(at));
            }
        }
        Ok(None)
    })
}

/// The optimum of each objective. Where the user asked for several, a reason to give up says which it is about.
pub(crate) fn optima_directly(
    terms: &[Constraint],
    objectives: &[(Sense, Objective)],
    is_one_of_several: bool,
    budget: &Budget,
) -> Result<Vec<Optimum>, Undecided> {
    let facts = formulas(terms);
    if let Some(optima) = kernel::optimize(&facts, objectives, budget)? {
        return Ok(optima);
    }
    if !Smt::satisfiable_directly(terms, budget)? {
        return Ok(vec![Optimum::Infeasible; objectives.len()]);
    }
    solver::isolated(budget, |session| {
        let optimum = |(sense, Objective(objective)): &(Sense, Objective)| {
            let sign = if *sense == Sense::Maximize { Rational::ONE } else { -Rational::ONE };
            maximize(session, &facts, &objective.scaled(&sign), &sign).map_err(|reason| match reason {
                // The reason may give an interval, which must not be taken for that of another objective.
                Undecided::Unknown(why) if is_one_of_several => {
                    let end = if *sense == Sense::Maximize { "maximum" } else { "minimum" };
                    let printer = Printer { subjects: &[], notation: Notation::Readable, may_scale: false };
                    Undecided::Unknown(format!("for the {end} of `{}`, {why}", printer.sum(objective)))
                }
                reason => reason,
            })
        };
        objectives.iter().map(optimum).collect()
    })
}
