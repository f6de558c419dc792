//! The theory: each operation is its definition, tried on every behaviour.

use pacti_core::syntax::{Expr, SyntaxError, SyntaxErrorKind};
use pacti_core::theory::{Entailment, Hidden, Logic, Refined, Relaxed};
use pacti_core::{Behaviour, Budget, Sort, Term, Theory, Undecided, Var};

use crate::v0_1_0::truth_tables::table::{Table, behaviours};

pub(crate) struct Tables;

fn vars(terms: &[Table]) -> impl Iterator<Item = &Var> {
    terms.iter().flat_map(Term::vars)
}

fn all_hold(terms: &[Table], behaviour: &Behaviour) -> bool {
    terms.iter().all(|term| term.holds(behaviour) == Some(true))
}

/// The behaviours that extend `given` and meet `terms`.
fn solutions(terms: &[Table], given: &Behaviour, budget: &Budget) -> Result<Vec<Behaviour>, Undecided> {
    budget.check()?;
    let mut found = behaviours(vars(terms).filter(|var| given.get(var).is_none()))?;
    for behaviour in &mut found {
        given.iter().for_each(|(var, value)| behaviour.set(var.clone(), value.clone()));
    }
    found.retain(|behaviour| all_hold(terms, behaviour));
    Ok(found)
}

/// The table of "some values of the hidden variables meet `terms`".
fn project(terms: &[Table], hidden: Hidden, budget: &Budget) -> Result<Table, Undecided> {
    let mut found = solutions(terms, &Behaviour::new(), budget)?;
    found.iter_mut().for_each(|behaviour| behaviour.retain(|var| !hidden(var)));
    Table::of(vars(terms).filter(|var| !hidden(var)), |behaviour| found.contains(behaviour))
}

impl Theory for Tables {
    type Term = Table;

    const NAME: &'static str = "tables";

    fn lower(constraint: &Expr) -> Result<Vec<Table>, SyntaxError> {
        let refuse = |kind, message: String| SyntaxError::new(kind, constraint.span.clone(), message);
        let vars = constraint.vars();
        if let Some(var) = vars.iter().find(|var| var.sort() != Sort::Bool) {
            return Err(refuse(SyntaxErrorKind::Invalid, format!("a truth table cannot hold the number `{var}`")));
        }
        match Table::of(vars, |behaviour| constraint.holds(behaviour) == Some(true)) {
            Ok(table) => Ok(vec![table]),
            Err(limit) => Err(refuse(SyntaxErrorKind::Limit, limit.to_string())),
        }
    }

    fn satisfy(terms: &[Table], given: &Behaviour, budget: &Budget) -> Result<Option<Behaviour>, Undecided> {
        Ok(solutions(terms, given, budget)?.into_iter().next())
    }

    fn entails(premises: &[Table], goals: &[Table], budget: &Budget) -> Result<Entailment, Undecided> {
        for (at, goal) in goals.chunks(1).enumerate() {
            let broken = [premises, &Self::not(goal, budget)?].concat();
            if let Some(mut behaviour) = Self::satisfy(&broken, &Behaviour::new(), budget)? {
                behaviour.fill(vars(goals));
                return Ok(Entailment::Broken(at, behaviour));
            }
        }
        Ok(Entailment::Holds)
    }

    fn reduce(terms: &[Table], context: &[Table], budget: &Budget) -> Result<Option<Vec<Table>>, Undecided> {
        if !Self::satisfiable(&[terms, context].concat(), budget)? {
            return Ok(None);
        }
        let mut kept = terms.to_vec();
        for at in (0..terms.len()).rev() {
            if Self::follows(&[&kept[..at], &kept[at + 1..], context].concat(), &kept[at..=at], budget)? {
                kept.remove(at);
            }
        }
        Ok(Some(kept))
    }

    fn relax(
        terms: &[Table],
        context: &[Table],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Option<Relaxed<Table>>, Undecided> {
        let reduced = Self::reduce(&[project(terms, hidden, budget)?], context, budget)?;
        Ok(reduced.map(|terms| Relaxed::new(terms, true)))
    }

    fn refine(
        goals: &[Table],
        context: &[Table],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Vec<Refined<Table>>, Undecided> {
        let weakest = |goal: &[Table]| {
            let unsafe_values = project(&[context, &Self::not(goal, budget)?].concat(), hidden, budget)?;
            let safe = Self::reduce(&Self::not(&[unsafe_values], budget)?, context, budget)?;
            let candidates = if Self::follows(context, goal, budget)? { vec![vec![]] } else { Vec::from_iter(safe) };
            Ok(Refined::new(candidates, true))
        };
        goals.chunks(1).map(weakest).collect()
    }
}

impl Logic for Tables {
    fn not(terms: &[Table], _: &Budget) -> Result<Vec<Table>, Undecided> {
        Ok(vec![Table::of(vars(terms), |behaviour| !all_hold(terms, behaviour))?])
    }

    fn any(cases: &[Vec<Table>], _: &Budget) -> Result<Vec<Table>, Undecided> {
        let vars = cases.iter().flat_map(|case| vars(case));
        Ok(vec![Table::of(vars, |behaviour| cases.iter().any(|case| all_hold(case, behaviour)))?])
    }
}
