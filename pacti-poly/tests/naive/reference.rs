//! Fourier-Motzkin elimination with no cleverness at all. It shares only the numbers with the kernel.

use std::collections::BTreeMap;

use pacti_core::{Rational, Var};
use pacti_poly::{Linear, LinearExpr, Relation};

/// `coefficients · x + constant` is below zero, or at most zero.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Inequality {
    coefficients: BTreeMap<Var, Rational>,
    constant: Rational,
    strict: bool,
}

impl Inequality {
    fn times(&self, factor: &Rational) -> Self {
        let coefficients = self.coefficients.iter().map(|(var, value)| (var.clone(), value * factor)).collect();
        Self { coefficients, constant: &self.constant * factor, strict: self.strict }
    }

    fn plus(mut self, other: &Self) -> Self {
        for (var, value) in &other.coefficients {
            let sum = self.coefficients.remove(var).unwrap_or_default() + value;
            self.coefficients.extend((!sum.is_zero()).then(|| (var.clone(), sum)));
        }
        let sum = Self { constant: self.constant + &other.constant, strict: self.strict || other.strict, ..self };
        sum.coefficients.values().next().map_or(sum.clone(), |first| sum.times(&first.abs().recip()))
    }
}

fn inequalities(terms: &[Linear]) -> Vec<Inequality> {
    let mut rows = Vec::new();
    for term in terms {
        let expression = term.expression();
        let row = Inequality {
            coefficients: expression.coefficients().map(|(var, value)| (var.clone(), value.clone())).collect(),
            constant: expression.constant().clone(),
            strict: term.relation() == Relation::Less,
        };
        rows.extend((term.relation() == Relation::Equal).then(|| row.times(&-Rational::ONE)));
        rows.push(row);
    }
    rows
}

fn eliminate(mut rows: Vec<Inequality>, hidden: impl Fn(&Var) -> bool) -> Vec<Inequality> {
    loop {
        let with_sign = |var: &Var, negative: bool| {
            let scaled = |row: &Inequality| {
                let value = row.coefficients.get(var).filter(|value| value.is_negative() == negative)?;
                Some(row.times(&value.abs().recip()))
            };
            rows.iter().filter_map(scaled).collect::<Vec<_>>()
        };
        let vars: std::collections::BTreeSet<&Var> = rows.iter().flat_map(|row| row.coefficients.keys()).collect();
        let sides = vars
            .into_iter()
            .filter(|var| hidden(var))
            .map(|var| (var.clone(), with_sign(var, false), with_sign(var, true)));
        let Some((var, above, below)) = sides.min_by_key(|(_, above, below)| above.len() * below.len()) else {
            return rows;
        };
        rows.retain(|row| !row.coefficients.contains_key(&var));
        rows.extend(above.iter().flat_map(|a| below.iter().map(|b| a.clone().plus(b))));
        // Of rows with one left side, only the tightest matters.
        rows.sort_by(|a, b| b.cmp(a));
        rows.dedup_by(|later, earlier| later.coefficients == earlier.coefficients);
    }
}

pub(crate) fn project(terms: &[Linear], hidden: impl Fn(&Var) -> bool) -> Vec<Linear> {
    let term = |row: Inequality| {
        Linear::new(
            LinearExpr::new(row.coefficients, row.constant),
            if row.strict { Relation::Less } else { Relation::AtMost },
        )
    };
    eliminate(inequalities(terms), hidden).into_iter().map(term).collect()
}

pub(crate) fn satisfiable(terms: &[Linear]) -> bool {
    eliminate(inequalities(terms), |_| true)
        .iter()
        .all(|row| row.constant.is_negative() || (row.constant.is_zero() && !row.strict))
}

pub(crate) fn follows(premises: &[Linear], goals: &[Linear]) -> bool {
    goals.iter().flat_map(Linear::negation).all(|negation| !satisfiable(&[premises, &[negation]].concat()))
}
