//! Behaviours that meet formulas.

use pacti_core::{Behaviour, Rational, Undecided, Value, Var};

use crate::constraint::{fits, formula_at};
use crate::formula::{Formula, Relation, vars_of};
use crate::polynomial::{Function, Polynomial};
use crate::solver::{APPROXIMATE_PLACES, Session};

fn distance(var: &Var, number: &Rational) -> Polynomial {
    Polynomial::from(var.clone()).plus_constant(&-number)
}

/// A behaviour that extends `given` and meets `facts`, with rational values where nearby ones will do.
pub(crate) fn find(session: &Session, facts: &[Formula], given: &Behaviour) -> Result<Option<Behaviour>, Undecided> {
    let mut open = Vec::new();
    let mut prover = session.prover(&facts.iter().map(|fact| formula_at(fact, given)).collect::<Vec<_>>());
    for var in vars_of(facts) {
        match given.get(&var) {
            Some(value) if !fits(&var, value) => return Ok(None),
            Some(Value::Approximate(number)) => {
                let error = Polynomial::apply(Function::Abs, vec![distance(&var, number)]);
                let most = Rational::from_decimal(1, 1 - APPROXIMATE_PLACES);
                prover.assert(&Formula::compare(error.plus_constant(&-most), Relation::AtMost));
            }
            Some(_) => {}
            None => open.push(var),
        }
    }
    if !prover.decide()? {
        return Ok(None);
    }
    let mut behaviour = prover.behaviour(&open)?;
    for var in &open {
        let Some(Value::Approximate(number)) = behaviour.get(var).cloned() else { continue };
        for near in [number.round_down(2), number.round_up(2), number.round_down(8), number.round_up(8)] {
            let pinned = Formula::compare(distance(var, &near), Relation::Equal);
            if prover.assuming(std::slice::from_ref(&pinned), |prover| prover.try_decide())? == Some(true) {
                behaviour = prover.behaviour(&open)?;
                prover.assert(&pinned);
                break;
            }
        }
    }
    given.iter().for_each(|(var, value)| behaviour.set(var.clone(), value.clone()));
    Ok(Some(behaviour))
}
