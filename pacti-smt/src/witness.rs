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
    let mut unset = Vec::new();
    let mut prover = session.prover(&facts.iter().map(|fact| formula_at(fact, given)).collect::<Vec<_>>());
    for var in vars_of(facts) {
        match given.get(&var) {
            Some(value) if !fits(&var, value) => return Ok(None),
            Some(Value::Approximate(number)) => {
                // The value stands for an irrational one, which its digits pin down only to their last place.
                let error = Polynomial::apply(Function::Abs, vec![distance(&var, number)]);
                let most = Rational::from_decimal(1, 1 - APPROXIMATE_PLACES);
                prover.assert(&Formula::compare(error.plus_constant(&-most), Relation::AtMost));
            }
            Some(_) => {}
            None => unset.push(var),
        }
    }
    if !prover.decide()? {
        return Ok(None);
    }
    let mut behaviour = prover.behaviour(&unset)?;
    // A user can check a rational value exactly, so try short ones near each irrational value.
    for var in &unset {
        let Some(Value::Approximate(number)) = behaviour.get(var).cloned() else { continue };
        for near in [number.round_down(2), number.round_up(2), number.round_down(8), number.round_up(8)] {
            let pinned = Formula::compare(distance(var, &near), Relation::Equal);
            if prover.assuming(std::slice::from_ref(&pinned), |prover| prover.try_decide())? == Some(true) {
                behaviour = prover.behaviour(&unset)?;
                prover.assert(&pinned);
                break;
            }
        }
    }
    given.iter().for_each(|(var, value)| behaviour.set(var.clone(), value.clone()));
    Ok(Some(behaviour))
}
