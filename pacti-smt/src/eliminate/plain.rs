//! The eliminations that need no solver.

use pacti_core::{Behaviour, Rational, Sort, Var};

use crate::constraint::formula_at;
use crate::formula::{Formula, Relation};
use crate::polynomial::{Factor, Function, MAX_DEGREE, Polynomial};

/// The largest formula that putting in a definition may make.
const MAX_SIZE: usize = 10_000;
/// The most pairs of a lower and an upper bound from which an integer is eliminated directly.
const MAX_PAIRS: usize = 16;

/// The number `a` and the rest `b`, if `polynomial` is `a*var + b`, and `b` is free of `var`.
pub(super) fn linear_in(polynomial: &Polynomial, var: &Var) -> Option<(Rational, Polynomial)> {
    let [rest, slope] = <[Polynomial; 2]>::try_from(polynomial.in_powers_of(&Factor::Var(var.clone()))).ok()?;
    Some((slope.as_constant()?, rest)).filter(|(_, rest)| !rest.mentions(&mut |known| known == var))
}

/// Replaces each hidden variable that a conjunct defines by its value. Whether there was one.
pub(super) fn define(conjuncts: &mut Vec<Formula>, hidden: &dyn Fn(&Var) -> bool) -> bool {
    let mut defined = false;
    let mut at = 0;
    while at < conjuncts.len() {
        let Some(changes) = definition(conjuncts, at, hidden) else {
            at += 1;
            continue;
        };
        for (position, formula) in changes {
            conjuncts[position] = formula;
        }
        defined = true;
    }
    *conjuncts = conjuncts.iter().flat_map(Formula::conjuncts).cloned().collect();
    defined
}

/// If the conjunct `at` defines a hidden variable: the position and the new form of each conjunct that has that
/// variable. None if it defines none, or if a new form would be too large.
fn definition(conjuncts: &[Formula], at: usize, hidden: &dyn Fn(&Var) -> bool) -> Option<Vec<(usize, Formula)>> {
    let users = |var: &Var| conjuncts.iter().enumerate().filter(|(_, user)| user.has(var)).collect::<Vec<_>>();
    let polynomial = match &conjuncts[at] {
        Formula::Flag(var, value) if hidden(var) => {
            let behaviour = Behaviour::from_iter([(var.clone(), *value)]);
            return Some(
                users(var).into_iter().map(|(user, formula)| (user, formula_at(formula, &behaviour))).collect(),
            );
        }
        Formula::Compare(polynomial, Relation::Equal) => polynomial,
        _ => return None,
    };
    let solutions = polynomial.factors().filter_map(|factor| match factor {
        Factor::Var(var) if hidden(var) => {
            linear_in(polynomial, var).map(|(slope, rest)| (var, rest.scaled(&-slope.recip())))
        }
        _ => None,
    });
    // An integer's value must be whole, and saying so must not bury another hidden variable in `mod`.
    let needs_no_condition = |(var, value): &(&Var, Polynomial)| var.sort() == Sort::Real || value.is_integer();
    let usable =
        solutions.filter(|solution| needs_no_condition(solution) || !solution.1.mentions(&mut |var| hidden(var)));
    // If no variable can be solved for, a step of Euclid's brings that nearer. The equation then stays.
    let (var, value, is_solution) = match usable.min_by_key(|solution| !needs_no_condition(solution)) {
        Some((var, value)) => (var, value, true),
        None => euclid(polynomial, hidden).map(|(var, value)| (var, value, false))?,
    };
    let degree = value.degree();
    let size = value.size();
    let change = |(user, formula): (usize, &Formula)| {
        if user == at && is_solution {
            return Some((at, if var.sort() == Sort::Int { is_whole(&value) } else { Formula::truth(true) }));
        }
        if formula.degree().saturating_mul(degree) > MAX_DEGREE || size > MAX_SIZE {
            return None;
        }
        let formula = formula.substitute(&|known| (known == var).then(|| value.clone())).normalized();
        (formula.size() <= MAX_SIZE && formula.depth() <= super::MAX_DEPTH).then_some((user, formula))
    };
    users(var).into_iter().map(change).collect()
}

/// A change of one hidden integer for itself less a multiple of another, which makes the other's coefficient in
/// `polynomial` smaller. Repeated, this is Euclid's algorithm, and leaves only one of them in the equation.
fn euclid<'p>(polynomial: &'p Polynomial, hidden: &dyn Fn(&Var) -> bool) -> Option<(&'p Var, Polynomial)> {
    let mut integers = polynomial.factors().filter_map(|factor| match factor {
        Factor::Var(var) if hidden(var) && var.sort() == Sort::Int => Some((var, linear_in(polynomial, var)?.0)),
        _ => None,
    });
    let mut pair = [integers.next()?, integers.next()?];
    pair.sort_by_key(|(_, slope)| slope.abs());
    let [(var, small), (other, large)] = pair;
    let times = Rational::from((large / small).floor());
    Some((var, Polynomial::from(var.clone()).minus(&Polynomial::from(other.clone()).scaled(&times))))
}

/// The formula that says that `value` is a whole number.
pub(crate) fn is_whole(value: &Polynomial) -> Formula {
    if !value.is_discrete() {
        return Formula::normal(&value.minus(&value.floor()), Relation::Equal);
    }
    let divisor = Rational::from(value.content().denominator().clone());
    let multiple = value.scaled(&divisor);
    if !multiple.is_integer() {
        return Formula::truth(false);
    }
    Formula::normal(&Polynomial::apply(Function::Mod, vec![multiple, divisor.into()]), Relation::Equal)
}

/// `conjuncts` without the integer `var`, if all are plain bounds on it: a whole number lies between each lower
/// bound and each upper one. None if that would round a hidden variable, or make many terms.
pub(super) fn between(conjuncts: &[Formula], var: &Var, hidden: &dyn Fn(&Var) -> bool) -> Option<Formula> {
    // `var <= most` for each upper bound, and `-var <= most` for each lower one.
    let mut uppers = Vec::new();
    let mut lowers = Vec::new();
    for conjunct in conjuncts {
        let Formula::Compare(polynomial, relation @ (Relation::AtMost | Relation::Less)) = conjunct else {
            return None;
        };
        let (slope, rest) = linear_in(polynomial, var)?;
        let most = (rest.scaled(&-slope.abs().recip()), *relation);
        let side = if slope.is_positive() { &mut uppers } else { &mut lowers };
        side.push(most);
    }
    if uppers.len() * lowers.len() > MAX_PAIRS {
        return None;
    }
    // The greatest whole number that meets a bound: `floor(most)`, or `ceil(most) - 1` if the bound is strict.
    let greatest_whole = |(most, relation): &(Polynomial, Relation)| {
        let value = match relation {
            Relation::AtMost => most.floor(),
            _ => most.negated().floor().negated().plus_constant(&-Rational::ONE),
        };
        (!value.buries(hidden)).then_some(value)
    };
    // It is enough to round one bound of a pair, and to ask whether that whole number meets the other.
    let meets = |one: &(Polynomial, Relation), (other, relation): &(Polynomial, Relation)| {
        Some(Formula::normal(&greatest_whole(one)?.plus(other).negated(), *relation))
    };
    let mut conditions = Vec::new();
    for upper in &uppers {
        for lower in &lowers {
            let ways = [meets(upper, lower), meets(lower, upper)];
            conditions.push(ways.into_iter().flatten().min_by_key(Formula::size)?);
        }
    }
    Some(Formula::all(conditions))
}
