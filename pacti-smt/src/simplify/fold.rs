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

/// One literal that means `one or other`. It may bring in a `min` or a `max` only if `allow_extremes`.
fn either(one: &Formula, other: &Formula, allow_extremes: bool) -> Option<Formula> {
    let (Formula::Compare(p, p_relation), Formula::Compare(q, q_relation)) = (one, other) else {
        return (*one == other.not()).then(|| Formula::truth(true));
    };
    // Bring `q` to the scale of `p`, so that what they share shows as equal terms.
    let (first, in_p) = p.varying().next()?;
    let in_q = q.coefficient(first);
    let ratio = if in_q.is_zero() { Rational::ONE } else { in_q / in_p };
    let q = q.scaled(&ratio.abs().recip());
    if **p == q {
        return Some(with_signs(p, |sign| p_relation.admits(sign) || q_relation.admits(sign)));
    }
    if **p == q.negated() {
        return Some(with_signs(p, |sign| p_relation.admits(sign) || q_relation.admits(sign.reverse())));
    }
    if p_relation != q_relation || !p_relation.is_loose() {
        return None;
    }
    // One of the two is below zero if their least is.
    Some(Formula::compare(least(p, &q, allow_extremes)?, *p_relation))
}

/// The literal which says that `polynomial` has a sign that `admits` accepts. It must accept at least one.
fn with_signs(polynomial: &Polynomial, admits: impl Fn(Ordering) -> bool) -> Formula {
    match [Ordering::Less, Ordering::Equal, Ordering::Greater].map(admits) {
        [true, true, true] => Formula::truth(true),
        [true, false, true] => Formula::compare(polynomial.clone(), Relation::Unequal),
        [false, true, false] => Formula::compare(polynomial.clone(), Relation::Equal),
        [below, zero, _] => {
            let side = if below { polynomial.clone() } else { polynomial.negated() };
            Formula::compare(side, if zero { Relation::AtMost } else { Relation::Less })
        }
    }
}

/// `min(p, q)`, with their common terms outside the `min`. None if that reads no better than the two apart.
fn least(p: &Polynomial, q: &Polynomial, allow_extremes: bool) -> Option<Polynomial> {
    let agrees = |(monomial, coefficient): &(&Monomial, &Rational)| q.coefficient(monomial) == **coefficient;
    let common: Polynomial = p.terms().filter(agrees).map(|(monomial, it)| (monomial.clone(), it.clone())).collect();
    let a = p.minus(&common);
    let b = q.minus(&common);
    // No `min` is left of two numbers, and that of `a` and `-a` is `-|a|`.
    let vanishes = (a.as_constant().is_some() && b.as_constant().is_some()) || a == b.negated();
    let rest = if vanishes {
        Polynomial::apply(Function::Min, vec![a, b])
    } else if !allow_extremes || common.as_constant().is_some() || a.terms().len() > 1 || b.terms().len() > 1 {
        return None;
    } else if [&a, &b].iter().all(|side| side.leads_negative() || side.as_constant().is_some()) {
        Polynomial::apply(Function::Max, vec![a.negated(), b.negated()]).negated()
    } else {
        Polynomial::apply(Function::Min, vec![a, b])
    };
    Some(common.plus(&rest))
}
