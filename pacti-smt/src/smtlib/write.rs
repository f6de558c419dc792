//! Formulas as SMT-LIB terms that mean the same to any solver: well sorted, with division by zero spelt out.

use pacti_core::{Rational, Sort, Var};

use super::names::quoted;
use crate::formula::{Connective, Formula, Relation};
use crate::polynomial::{Factor, Function, Polynomial};

pub(super) fn symbol(var: &Var) -> String {
    quoted(var.name())
}

fn call(name: &str, mut operands: Vec<String>) -> String {
    if operands.len() == 1 { operands.swap_remove(0) } else { format!("({name} {})", operands.join(" ")) }
}

pub(super) fn formula(formula: &Formula) -> String {
    match formula {
        Formula::Flag(var, true) => symbol(var),
        Formula::Flag(var, false) => format!("(not {})", symbol(var)),
        Formula::Compare(difference, relation) => {
            let sort = if difference.is_integer() { Sort::Int } else { Sort::Real };
            let left = difference.varying().filter(|(_, coefficient)| coefficient.is_positive());
            let left: Polynomial =
                left.map(|(monomial, coefficient)| (monomial.clone(), coefficient.clone())).collect();
            let name = match relation {
                Relation::AtMost => "<=",
                Relation::Less => "<",
                Relation::Equal => "=",
                Relation::Unequal => "distinct",
            };
            format!("({name} {} {})", polynomial(&left, sort), polynomial(&left.minus(difference), sort))
        }
        Formula::Join(connective, parts) if parts.is_empty() => (*connective == Connective::And).to_string(),
        Formula::Join(connective, parts) => {
            call(if *connective == Connective::And { "and" } else { "or" }, parts.iter().map(self::formula).collect())
        }
    }
}

fn number(number: &Rational, sort: Sort) -> String {
    match sort {
        _ if number.is_negative() => format!("(- {})", self::number(&-number, sort)),
        Sort::Int => number.numerator().to_string(),
        _ if number.is_integer() => format!("{}.0", number.numerator()),
        _ => format!("(/ {}.0 {}.0)", number.numerator(), number.denominator()),
    }
}

fn polynomial(polynomial: &Polynomial, sort: Sort) -> String {
    let term = |(monomial, coefficient): (&Vec<(Factor, u32)>, &Rational)| {
        let factors = monomial.iter().flat_map(|(base, exponent)| vec![factor(base, sort); *exponent as usize]);
        let coefficient = (*coefficient != Rational::ONE || monomial.is_empty()).then(|| number(coefficient, sort));
        call("*", coefficient.into_iter().chain(factors).collect())
    };
    if polynomial.is_zero() { number(&Rational::ZERO, sort) } else { call("+", polynomial.terms().map(term).collect()) }
}

/// Operands that are used twice are bound to names that no variable can have, so that nesting does not double the text.
fn factor(factor: &Factor, sort: Sort) -> String {
    let whole = |text: String| if sort == Sort::Int { text } else { format!("(to_real {text})") };
    let (function, arguments) = match factor {
        Factor::Var(var) if var.sort() == Sort::Int => return whole(symbol(var)),
        Factor::Var(var) => return symbol(var),
        Factor::Apply(function, arguments) => (*function, arguments),
    };
    let argument = |at: usize, sort| polynomial(&arguments[at], sort);
    match function {
        Function::Group => argument(0, sort),
        Function::Abs => {
            format!("(let ((?a {})) (ite (< ?a {}) (- ?a) ?a))", argument(0, sort), number(&Rational::ZERO, sort))
        }
        Function::Min => extreme("<=", arguments, sort),
        Function::Max => extreme(">=", arguments, sort),
        Function::Floor => whole(format!("(to_int {})", argument(0, Sort::Real))),
        Function::Recip => format!("(let ((?a {})) (ite (= ?a 0.0) 0.0 (/ 1.0 ?a)))", argument(0, Sort::Real)),
        Function::Div | Function::Mod => {
            let (name, by_zero) = if function == Function::Div { ("div", "0") } else { ("mod", "?a") };
            let a = argument(0, Sort::Int);
            let b = argument(1, Sort::Int);
            whole(match arguments[1].as_constant() {
                Some(_) => format!("({name} {a} {b})"),
                None => format!("(let ((?a {a}) (?b {b})) (ite (= ?b 0) {by_zero} ({name} ?a ?b)))"),
            })
        }
    }
}

fn extreme(wins: &str, options: &[Polynomial], sort: Sort) -> String {
    match options.split_at(options.len() / 2) {
        ([], only) => polynomial(&only[0], sort),
        (left, right) => {
            let a = extreme(wins, left, sort);
            let b = extreme(wins, right, sort);
            format!("(let ((?a {a}) (?b {b})) (ite ({wins} ?a ?b) ?a ?b))")
        }
    }
}
