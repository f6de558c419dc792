//! The way to the polyhedral kernel and back, for conjunctions of linear constraints over the reals.

use pacti_core::theory::{Hidden, Optimize, Optimum, Sense};
use pacti_core::{Budget, Rational, Sort, Theory, Undecided};
use pacti_poly::{Linear, LinearExpr, Poly};

use crate::eliminate::Projection;
use crate::formula::{Formula, Relation, vars_of};
use crate::optimize::Objective;
use crate::polynomial::{Factor, Monomial, Polynomial};
use crate::unfold::unfold;

/// `polynomial` as the kernel has it, if it is linear in real variables.
fn expression(polynomial: &Polynomial) -> Option<LinearExpr> {
    let term = |(monomial, coefficient): (&Monomial, &Rational)| match &monomial[..] {
        [(Factor::Var(var), 1)] if var.sort() == Sort::Real => Some((var.clone(), coefficient.clone())),
        _ => None,
    };
    Some(LinearExpr::new(polynomial.varying().map(term).collect::<Option<Vec<_>>>()?, polynomial.constant()))
}

pub(crate) fn is_linear(polynomial: &Polynomial) -> bool {
    expression(polynomial).is_some()
}

fn add_rows(formula: &Formula, rows: &mut Vec<Linear>) -> Option<()> {
    for conjunct in formula.conjuncts() {
        let Formula::Compare(polynomial, relation) = conjunct else { return None };
        let relation = match relation {
            Relation::AtMost => pacti_poly::Relation::AtMost,
            Relation::Less => pacti_poly::Relation::Less,
            Relation::Equal => pacti_poly::Relation::Equal,
            Relation::Unequal => return None,
        };
        rows.push(Linear::new(expression(polynomial)?, relation));
    }
    Some(())
}

/// The kernel's terms that mean `formulas`, if those are linear over the reals and convex by their form.
pub(crate) fn rows(formulas: &[Formula]) -> Option<Vec<Linear>> {
    let mut rows = Vec::new();
    for conjunct in formulas.iter().flat_map(Formula::conjuncts) {
        match conjunct {
            Formula::Compare(polynomial, _) if polynomial.degree() > 1 => return None,
            // A function may unfold into rows alone, as in `|x| <= 1`.
            Formula::Compare(polynomial, _) if polynomial.depth() > 0 => {
                add_rows(&unfold(conjunct, &|_| true)?, &mut rows)?
            }
            _ => add_rows(conjunct, &mut rows)?,
        }
    }
    Some(rows)
}

fn formula(row: &Linear) -> Formula {
    let expression = row.expression();
    let terms = expression.coefficients().map(|(var, number)| (vec![(Factor::Var(var.clone()), 1)], number.clone()));
    let relation = match row.relation() {
        pacti_poly::Relation::AtMost => Relation::AtMost,
        pacti_poly::Relation::Less => Relation::Less,
        pacti_poly::Relation::Equal => Relation::Equal,
    };
    Formula::compare(terms.chain([(Monomial::new(), expression.constant().clone())]).collect(), relation)
}

pub(crate) fn reduce(rows: &[Linear], context: &[Linear], budget: &Budget) -> Result<Option<Vec<Formula>>, Undecided> {
    Ok(Poly::reduce(rows, context, budget)?.map(|rows| rows.iter().map(formula).collect()))
}

pub(crate) fn relax(
    rows: &[Linear],
    context: &[Linear],
    hidden: Hidden,
    budget: &Budget,
) -> Result<Option<Projection>, Undecided> {
    let relaxed = Poly::relax(rows, context, hidden, budget)?;
    Ok(relaxed.map(|it| Projection {
        conjuncts: it.terms.iter().map(|row| formula(row).normalized()).collect(),
        exact: it.exact,
    }))
}

/// A condition on the shown variables under which a goal holds, whatever the hidden ones are.
pub(crate) struct Secured {
    pub(crate) condition: Formula,
    /// Whether it is the weakest such condition.
    pub(crate) complete: bool,
}

/// What secures each goal under `context`. None if the kernel cannot hold all of the formulas.
pub(crate) fn refine(
    goals: &[Formula],
    context: &[Formula],
    hidden: Hidden,
    budget: &Budget,
) -> Result<Option<Vec<Secured>>, Undecided> {
    let pieces = |goal| Some(rows(std::slice::from_ref(goal))?.iter().flat_map(Poly::split).collect());
    let pieces: Option<Vec<Vec<Linear>>> = goals.iter().map(pieces).collect();
    let Some((pieces, context)) = pieces.zip(rows(context)) else { return Ok(None) };
    // All the pieces go to the kernel in one call, and each goal then takes back the results for its own.
    let mut refined = Poly::refine(&pieces.concat(), &context, hidden, budget)?.into_iter();
    let secured = |pieces: &Vec<Linear>| {
        let refined: Vec<_> = refined.by_ref().take(pieces.len()).collect();
        let way = |rows: &Vec<Linear>| Formula::all(rows.iter().map(formula));
        let safe = Formula::all(refined.iter().map(|piece| Formula::any(piece.candidates.iter().map(way))));
        Secured { condition: safe.normalized(), complete: refined.iter().all(|piece| piece.complete) }
    };
    Ok(Some(pieces.iter().map(secured).collect()))
}

/// The optima; none if the kernel cannot hold the facts and the objectives.
pub(crate) fn optimize(
    facts: &[Formula],
    objectives: &[(Sense, Objective)],
    budget: &Budget,
) -> Result<Option<Vec<Optimum>>, Undecided> {
    let linear = |(sense, Objective(number)): &(Sense, Objective)| Some((*sense, expression(number)?));
    let linear: Option<Vec<_>> = objectives.iter().map(linear).collect();
    let Some((rows, linear)) = rows(facts).zip(linear) else { return Ok(None) };
    let mut optima = Poly::optimize(&rows, &linear, budget)?;
    for optimum in &mut optima {
        if let Optimum::Attained(_, behaviour) = optimum {
            behaviour.fill(&vars_of(facts));
        }
    }
    Ok(Some(optima))
}
