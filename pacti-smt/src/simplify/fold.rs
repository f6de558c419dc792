//! Two literals that can be said as one.

use std::cmp::Ordering;

use pacti_core::Rational;

use crate::formula::{Connective, Formula, Relation};
use crate::polynomial::{Function, Monomial, Polynomial};

/// What a conjunct must share with another for the two to be shorter together.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// A comparison of these monomials, which may fold with another.
    Comparison(Vec<Monomial>),
    /// A case of a disjunction, which may be factored out.
    Case(Formula),
}

pub(super) fn shapes(conjunct: &Formula) -> Vec<Shape> {
    match conjunct {
        Formula::Compare(polynomial, _) => {
            vec![Shape::Comparison(polynomial.varying().map(|(monomial, _)| monomial.clone()).collect())]
        }
        _ => conjunct.parts(Connective::Or).iter().cloned().map(Shape::Case).collect(),
    }
}

/// One literal, or a truth value, that means `one` and `other` joined by `connective`.
pub(super) fn fold(connective: Connective, one: &Formula, other: &Formula) -> Option<Formula> {
    if connective == Connective::And {
        // Nothing is gained by making one long bound of two that share only a side.
        return either(&one.not(), &other.not(), false).map(|either| either.not());
    }
    either(one, other, true)
}

fn either(one: &Formula, other: &Formula, extremes: bool) -> Option<Formula> {
    let (Formula::Compare(p, one), Formula::Compare(q, other)) = (one, other) else {
        return (*one == other.not()).then(|| Formula::truth(true));
    };
    let (first, coefficient) = p.varying().next()?;
    let ratio = Some(q.coefficient(first)).filter(|it| !it.is_zero()).map_or(Rational::ONE, |it| it / coefficient);
    let q = q.scaled(&ratio.abs().recip());
    if **p == q || **p == q.negated() {
        let turned = |sign: Ordering| if **p == q { sign } else { sign.reverse() };
        let admitted =
            [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|it| one.admits(it) || other.admits(turned(it)));
        return Some(match admitted {
            [true, true, true] => Formula::truth(true),
            [true, false, true] => Formula::compare((**p).clone(), Relation::Unequal),
            [false, true, false] => Formula::compare((**p).clone(), Relation::Equal),
            [below, zero, _] => {
                let side = if below { (**p).clone() } else { p.negated() };
                Formula::compare(side, if zero { Relation::AtMost } else { Relation::Less })
            }
        });
    }
    if one != other || !one.is_bound() {
        return None;
    }
    // Either is below zero if their least is. What they have in common stays outside the `min`.
    let agrees = |(monomial, coefficient): &(&Monomial, &Rational)| q.coefficient(monomial) == **coefficient;
    let common: Polynomial = p.terms().filter(agrees).map(|(monomial, it)| (monomial.clone(), it.clone())).collect();
    let (a, b) = (p.minus(&common), q.minus(&common));
    let least = if a.as_constant().is_some() && b.as_constant().is_some() || a == b.negated() {
        Polynomial::apply(Function::Min, vec![a, b])
    } else if !extremes || common.as_constant().is_some() || a.terms().len() > 1 || b.terms().len() > 1 {
        return None;
    } else if [&a, &b].iter().all(|side| side.leads_negative() || side.as_constant().is_some()) {
        Polynomial::apply(Function::Max, vec![a.negated(), b.negated()]).negated()
    } else {
        Polynomial::apply(Function::Min, vec![a, b])
    };
    Some(Formula::compare(common.plus(&least), *one))
}
