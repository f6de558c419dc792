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
        changes.into_iter().for_each(|(position, formula)| conjuncts[position] = formula);
        defined = true;
    }
    *conjuncts = conjuncts.iter().flat_map(Formula::conjuncts).cloned().collect();
    defined
}

/// What becomes of the conjuncts that have a hidden variable which the one `at` defines, if it defines one.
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
    let is_free = |(var, value): &(&Var, Polynomial)| var.sort() == Sort::Real || value.is_integer();
    let usable = solutions.filter(|solution| is_free(solution) || !solution.1.mentions(&mut |var| hidden(var)));
    let (var, value, is_solution) = match usable.min_by_key(|solution| !is_free(solution)) {
        Some((var, value)) => (var, value, true),
        None => euclid(polynomial, hidden).map(|(var, value)| (var, value, false))?,
    };
    let (degree, size) = (value.degree(), value.size());
    let change = |(user, formula): (usize, &Formula)| {
        if user == at && is_solution {
            return Some((at, if var.sort() == Sort::Int { is_whole(&value) } else { Formula::truth(true) }));
        }
        let small = formula.degree().saturating_mul(degree) <= MAX_DEGREE && size <= MAX_SIZE;
        let formula = small.then(|| formula.substitute(&|known| (known == var).then(|| value.clone())).normalized())?;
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
    let (mut uppers, mut lowers) = (Vec::new(), Vec::new());
    for conjunct in conjuncts {
        let Formula::Compare(polynomial, relation @ (Relation::AtMost | Relation::Less)) = conjunct else {
            return None;
        };
        let (slope, rest) = linear_in(polynomial, var)?;
        let most = (rest.scaled(&-slope.abs().recip()), *relation);
        if slope.is_positive() { &mut uppers } else { &mut lowers }.push(most);
    }
    let whole = |(most, relation): &(Polynomial, Relation)| {
        let value = match relation {
            Relation::AtMost => most.floor(),
            _ => most.negated().floor().negated().plus_constant(&-Rational::ONE),
        };
        let buries = |factor: &Factor| !factor.arguments().is_empty() && factor.mentions(&mut |var| hidden(var));
        let buried = value.factors().any(buries);
        (!buried).then_some(value)
    };
    // One side is rounded; the other is then met or not by a whole number, as it stands.
    let meets = |one: &(Polynomial, Relation), (other, relation): &(Polynomial, Relation)| {
        Some(Formula::normal(&whole(one)?.plus(other).negated(), *relation))
    };
    let pairs = uppers.iter().flat_map(|upper| lowers.iter().map(move |lower| (upper, lower)));
    let pairs = pairs
        .map(|(upper, lower)| meets(upper, lower).into_iter().chain(meets(lower, upper)).min_by_key(Formula::size));
    (uppers.len() * lowers.len() <= MAX_PAIRS).then(|| pairs.collect::<Option<Vec<_>>>().map(Formula::all))?
}
