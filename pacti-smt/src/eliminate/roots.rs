//! Eliminating a real variable from products, by virtual substitution (Weispfenning).
//!
//! Z3's elimination does not finish on these. The idea: if some `x` satisfies a formula in negation
//! normal form, move it right until one of the comparisons would stop holding. So it is enough to try
//! `+∞` and the right ends of the comparisons' solutions: a root, or just short of one where the comparison is
//! strict. Up to degree two a root is `(a + b√c)/d`, and a comparison at such a point can be said with
//! polynomials alone. If the formula has an equation in `x` as a conjunct, its roots are enough.

use std::cmp::Ordering;

use pacti_core::number::Integer;
use pacti_core::{Rational, Var};

use crate::formula::{Formula, Relation};
use crate::polynomial::{Factor, Polynomial};

/// `(rational + surd*√radicand) / divisor`, where the divisor is positive.
#[derive(Clone, PartialEq)]
struct Root {
    rational: Polynomial,
    surd: Rational,
    radicand: Polynomial,
    divisor: Polynomial,
}

#[derive(Clone, PartialEq)]
enum Point {
    At(Root),
    /// Below the root, by less than any positive number.
    Before(Root),
    Infinity,
    /// Any value, for an equation all of whose coefficients vanish: this conjunct is dropped.
    Unsolved(Formula),
}

/// A value to try, where `guard` holds.
#[derive(Clone, PartialEq)]
pub(super) struct Trial {
    pub(super) guard: Formula,
    point: Point,
}

/// The rational whose square is `number`, if there is a short one.
fn square_root(number: &Rational) -> Option<Rational> {
    let root = |whole: &Integer| Rational::from_f64(whole.to_f64().sqrt().round());
    Some(root(number.numerator())? / root(number.denominator())?).filter(|root| root * root == *number)
}

/// A linear factor of a nonlinear `polynomial`, and the rest: a variable that divides all its terms, or a rational
/// root of a quadratic in one variable.
fn linear_factor(polynomial: &Polynomial) -> Option<(Polynomial, Polynomial)> {
    let first = polynomial.varying().next().filter(|_| polynomial.degree() > 1)?.0;
    first.iter().find_map(|(factor, _)| {
        let powers = polynomial.in_powers_of(factor);
        let factor = Polynomial::from(factor.clone());
        if powers[0].is_zero() {
            let rest =
                powers[1..].iter().rev().try_fold(Polynomial::default(), |sum, it| Some(sum.times(&factor)?.plus(it)));
            return Some((factor, rest?));
        }
        let [c, b, a] = &powers.iter().map(Polynomial::as_constant).collect::<Option<Vec<_>>>()?[..] else {
            return None;
        };
        let spread = square_root(&(b * b - a * c * Rational::from(4)))?;
        let linear = |spread: &Rational| factor.plus_constant(&((b + spread) / (a + a)));
        Some((linear(&spread), linear(&-&spread).scaled(a)))
    })
}

/// `polynomial` related to zero, by the signs of its factors where it has some, which lowers the degree.
fn sign(polynomial: &Polynomial, relation: Relation) -> Formula {
    let Some((factor, rest)) = linear_factor(polynomial) else { return Formula::normal(polynomial, relation) };
    let both =
        |one: &Polynomial, other: &Polynomial| Formula::all([Formula::normal(one, relation), sign(other, relation)]);
    match relation {
        Relation::Equal => Formula::any([Formula::normal(&factor, relation), sign(&rest, relation)]),
        Relation::Unequal => both(&factor, &rest),
        _ => Formula::any([both(&factor, &rest.negated()), both(&factor.negated(), &rest)]),
    }
}

fn positive(polynomial: &Polynomial) -> Formula {
    sign(&polynomial.negated(), Relation::Less)
}

fn all_zero(coefficients: &[Polynomial]) -> Formula {
    Formula::all(coefficients.iter().map(|coefficient| sign(coefficient, Relation::Equal)))
}

/// The roots of a polynomial with these coefficients, each with the condition for it. If `rising`, only those at
/// which the polynomial does not fall. None above degree two.
fn roots(coefficients: &[Polynomial], rising: bool) -> Option<Vec<(Formula, Root)>> {
    let mut found = Vec::new();
    // The divisor must be positive, so a root whose divisor may have either sign is listed once for each.
    let mut add = |condition: &Formula, root: Root, either_sign: bool| {
        let Root { rational, surd, radicand, divisor } = root.clone();
        found.push((Formula::all([condition.clone(), positive(&divisor)]), root));
        if either_sign {
            let root = Root { rational: rational.negated(), surd: -surd, radicand, divisor: divisor.negated() };
            found.push((Formula::all([condition.clone(), positive(&root.divisor)]), root));
        }
    };
    let [c, b, higher @ ..] = coefficients else { return Some(Vec::new()) };
    // Of `a*x^2 + b*x + c`: first `-c/b`, for where `a` vanishes, and then `(-b ± √(b^2 - 4ac))/2a`.
    let linear =
        Root { rational: c.negated(), surd: Rational::ZERO, radicand: Polynomial::default(), divisor: b.clone() };
    add(&all_zero(higher), linear, !rising);
    match higher {
        [] => {}
        [a] => {
            let radicand = b.times(b)?.minus(&a.times(c)?.scaled(&4.into()));
            let is_real = sign(&radicand.negated(), Relation::AtMost);
            // The slope at a root is `±√radicand`, so the polynomial rises at the one with the plus.
            let surds: &[i32] = if rising { &[1] } else { &[1, -1] };
            for &surd in surds {
                let root = Root {
                    rational: b.negated(),
                    surd: surd.into(),
                    radicand: radicand.clone(),
                    divisor: a.scaled(&2.into()),
                };
                add(&is_real, root, true);
            }
        }
        _ => return None,
    }
    found.retain(|(guard, _)| guard.as_truth() != Some(false));
    Some(found)
}

/// Values of `var`, one of which satisfies `formula` if any does. None if its degree is too high.
///
/// The variable must be inside no function, and the comparisons that have it multiplied out.
pub(super) fn trials(formula: &Formula, var: &Var) -> Option<Vec<Trial>> {
    let factor = Factor::Var(var.clone());
    let equations = formula.conjuncts().iter().filter_map(|conjunct| match conjunct {
        Formula::Compare(polynomial, Relation::Equal) => Some((conjunct, polynomial.in_powers_of(&factor))),
        _ => None,
    });
    let solvable = equations.filter(|(_, coefficients)| matches!(coefficients.len(), 2 | 3));
    if let Some((equation, coefficients)) = solvable.min_by_key(|(_, coefficients)| coefficients.len()) {
        let solved =
            roots(&coefficients, false)?.into_iter().map(|(guard, root)| Trial { guard, point: Point::At(root) });
        let unsolved = Trial { guard: all_zero(&coefficients), point: Point::Unsolved(equation.clone()) };
        return Some(solved.chain([unsolved]).collect());
    }
    let mut trials = vec![Trial { guard: Formula::truth(true), point: Point::Infinity }];
    for (polynomial, relation) in formula.comparisons() {
        for (guard, root) in roots(&polynomial.in_powers_of(&factor), relation.is_loose())? {
            let point = if relation.admits(Ordering::Equal) { Point::At(root) } else { Point::Before(root) };
            let trial = Trial { guard, point };
            if !trials.contains(&trial) {
                trials.push(trial);
            }
        }
    }
    Some(trials)
}

impl Trial {
    /// The guard, and `formula` with this value for `var`. None if that is too large.
    pub(super) fn apply(&self, formula: &Formula, var: &Var) -> Option<Formula> {
        let factor = Factor::Var(var.clone());
        let mut compare = |polynomial: &Polynomial, relation: Relation| {
            let coefficients = polynomial.in_powers_of(&factor);
            let negated = || coefficients.iter().map(Polynomial::negated).collect::<Vec<_>>();
            match (&self.point, relation) {
                _ if coefficients.len() == 1 => Some(Formula::compare(polynomial.clone(), relation)),
                (Point::At(root), _) => root.compare(&coefficients, relation),
                // Just before a root, and at infinity, only the zero polynomial is zero.
                (_, Relation::Equal) => Some(all_zero(&coefficients)),
                (_, Relation::Unequal) => Some(all_zero(&coefficients).not()),
                (_, Relation::Less) => self.is_negative(&coefficients),
                (_, Relation::AtMost) => Some(self.is_negative(&negated())?.not()),
            }
        };
        let value = match &self.point {
            Point::Unsolved(equation) => Formula::all(formula.conjuncts().iter().filter(|c| *c != equation).cloned()),
            _ => formula.try_map_comparisons(&mut compare)?,
        };
        Some(Formula::all([self.guard.clone(), value]))
    }

    /// Whether a polynomial is negative just before a root, or at infinity: the first sign that is not zero decides.
    fn is_negative(&self, coefficients: &[Polynomial]) -> Option<Formula> {
        let Some((leading, lower)) = coefficients.split_last() else { return Some(Formula::truth(false)) };
        let (below, zero, next) = match &self.point {
            Point::Before(root) => {
                // Where it is zero at the root, it is negative just before if its negated derivative is.
                let falling = (1..).zip(&coefficients[1..]).map(|(power, it): (i32, _)| it.scaled(&(-power).into()));
                let at = |relation| root.compare(coefficients, relation);
                (at(Relation::Less)?, at(Relation::Equal)?, falling.collect())
            }
            _ => (sign(leading, Relation::Less), sign(leading, Relation::Equal), lower.to_vec()),
        };
        Some(Formula::any([below, Formula::all([zero, self.is_negative(&next)?])]))
    }
}

impl Root {
    /// The polynomial with these coefficients, at this root, related to zero.
    fn compare(&self, coefficients: &[Polynomial], relation: Relation) -> Option<Formula> {
        // By Horner's rule, `a + b√radicand` is its value times a power of the divisor.
        let mut a = Polynomial::default();
        let mut b = Polynomial::default();
        let mut scale = Polynomial::from(Rational::ONE);
        for (power, coefficient) in coefficients.iter().enumerate().rev() {
            let carried = b.times(&self.radicand)?.scaled(&self.surd);
            b = b.times(&self.rational)?.plus(&a.scaled(&self.surd));
            a = Polynomial::sum([a.times(&self.rational)?, carried, coefficient.times(&scale)?]);
            if power > 0 {
                scale = scale.times(&self.divisor)?;
            }
        }
        if b.is_zero() {
            return Some(sign(&a, relation));
        }
        // The sign of `a + b√radicand` is that of its larger part, and `lead` is positive where that is `a`.
        let lead = a.times(&a)?.minus(&b.times(&b)?.times(&self.radicand)?);
        let at_most = |polynomial: &Polynomial| sign(polynomial, Relation::AtMost);
        let less = |polynomial: &Polynomial| sign(polynomial, Relation::Less);
        let zero = || Some(Formula::all([at_most(&a.times(&b)?), sign(&lead, Relation::Equal)]));
        Some(match relation {
            Relation::Equal => zero()?,
            Relation::Unequal => zero()?.not(),
            Relation::AtMost => Formula::any([
                Formula::all([at_most(&a), at_most(&lead.negated())]),
                Formula::all([at_most(&b), at_most(&lead)]),
            ]),
            Relation::Less => Formula::any([
                Formula::all([less(&a), positive(&lead)]),
                Formula::all([at_most(&b), Formula::any([less(&a), less(&lead)])]),
            ]),
        })
    }
}
