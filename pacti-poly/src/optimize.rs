//! Ranges of linear expressions.

use pacti_core::structure::{self, Direct, Query};
use pacti_core::syntax::{Expr, SyntaxError};
use pacti_core::theory::{Optimize, Optimum, Sense};
use pacti_core::{Behaviour, Budget, Rational, Undecided};

use crate::kernel::{Entries, Peak, Program, Row};
use crate::space::Space;
use crate::{Linear, LinearExpr, Poly};

/// The program of `rows` in which `objectives` can be maximised; none if the rows have no point.
fn program<'a>(
    rows: Vec<Row>,
    objectives: &[Entries],
    space: &Space,
    budget: &'a Budget,
) -> Result<Option<Program<'a>>, Undecided> {
    let mut protected = vec![false; space.len()];
    objectives.iter().flatten().for_each(|(column, _)| protected[*column as usize] = true);
    Program::new(rows, &protected, budget)
}

/// For each of `terms`, the least upper bound of its left side over `region`, in its whole coefficients; none for one
/// that has no bound. None at all if the region is empty.
pub(crate) fn peaks(
    region: &[Linear],
    terms: &[Linear],
    budget: &Budget,
) -> Result<Option<Vec<Option<Peak>>>, Undecided> {
    if Poly::has_structure(region) {
        return peaks_by_structure(region, terms, budget);
    }
    let (mut space, rows) = Space::of(&[region]);
    let objectives: Vec<Entries> = terms.iter().map(|term| space.entries(term.whole_coefficients())).collect();
    let Some(mut program) = program(rows, &objectives, &space, budget)? else { return Ok(None) };
    objectives.iter().map(|objective| program.maximize(objective)).collect::<Result<_, _>>().map(Some)
}

fn peaks_by_structure(
    region: &[Linear],
    terms: &[Linear],
    budget: &Budget,
) -> Result<Option<Vec<Option<Peak>>>, Undecided> {
    let left_side = |term: &Linear| {
        let coefficients = term.whole_coefficients().iter().map(|(var, value)| (var.clone(), value.clone().into()));
        (Sense::Maximize, LinearExpr::new(coefficients, Rational::ZERO))
    };
    let mut peaks = Vec::with_capacity(terms.len());
    for optimum in Poly::optimize(region, &terms.iter().map(left_side).collect::<Vec<_>>(), budget)? {
        peaks.push(match optimum {
            Optimum::Attained(value, _) => Some(Peak { value, attained: true }),
            Optimum::Approached(value) => Some(Peak { value, attained: false }),
            Optimum::Infeasible => return Ok(None),
            _ => None,
        });
    }
    Ok(Some(peaks))
}

/// A behaviour that meets `premises` and breaks `goal` by as much as any does, or by something if there is
/// no most.
pub(crate) fn worst_case(premises: &[Linear], goal: &Linear, budget: &Budget) -> Result<Option<Behaviour>, Undecided> {
    for negation in goal.negation() {
        let (space, rows) = Space::of(&[premises, std::slice::from_ref(&negation)]);
        // The lower the left side of the negation, the further the goal is broken.
        let objective: Entries = rows[premises.len()].entries.iter().map(|(column, value)| (*column, -value)).collect();
        if let Some(mut program) = program(rows, std::slice::from_ref(&objective), &space, budget)? {
            program.maximize(&objective)?;
            return Ok(Some(space.behaviour(program.point())));
        }
    }
    Ok(None)
}

impl Optimize for Poly {
    type Objective = LinearExpr;

    fn objective(expression: &Expr) -> Result<LinearExpr, SyntaxError> {
        expression.try_into()
    }

    fn optimize(
        terms: &[Linear],
        objectives: &[(Sense, LinearExpr)],
        budget: &Budget,
    ) -> Result<Vec<Optimum>, Undecided> {
        if !Self::has_structure(terms) {
            return optima_directly(terms, objectives, budget);
        }
        let trees: Vec<(Sense, Expr)> =
            objectives.iter().map(|(sense, objective)| (*sense, objective.into())).collect();
        let found = Query::<Self>::new(terms, budget).optimize_each(&trees)?;
        structure::complete_optima(found, objectives, |left| optima_directly(terms, left, budget))
    }
}

/// An objective that the search by structure hands back.
pub(crate) fn linear_objective(objective: &Expr) -> Result<LinearExpr, Undecided> {
    Poly::objective(objective).map_err(|error| Undecided::Unknown(error.to_string()))
}

/// The optimum of each objective, from one program.
pub(crate) fn optima_directly(
    terms: &[Linear],
    objectives: &[(Sense, LinearExpr)],
    budget: &Budget,
) -> Result<Vec<Optimum>, Undecided> {
    let sign = |sense: &Sense| Rational::from(if *sense == Sense::Maximize { 1 } else { -1 });
    let primitive: Vec<_> =
        objectives.iter().map(|(sense, objective)| (objective.clone() * &sign(sense)).into_primitive()).collect();
    let (mut space, rows) = Space::of(&[terms]);
    let entries: Vec<Entries> = primitive.iter().map(|(whole, _)| space.entries(whole)).collect();
    let Some(mut program) = program(rows, &entries, &space, budget)? else {
        return Ok(vec![Optimum::Infeasible; objectives.len()]);
    };
    let mut optima = Vec::with_capacity(objectives.len());
    for (((sense, objective), (_, unit)), entries) in objectives.iter().zip(&primitive).zip(&entries) {
        optima.push(match program.maximize(entries)? {
            None => Optimum::Unbounded,
            Some(Peak { value, attained }) => {
                let value = value * unit * sign(sense) + objective.constant();
                if attained {
                    Optimum::Attained(value, space.behaviour(program.point()))
                } else {
                    Optimum::Approached(value)
                }
            }
        });
    }
    Ok(optima)
}
