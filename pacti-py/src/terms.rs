//! From the text of terms to the forms in which Python's term classes show them, and back.

use std::collections::BTreeMap;

use pacti::{Error, Var};
use pacti_core::syntax::{Scope, SyntaxErrorKind, is_name, parse_expression, suspects};
use pacti_core::{Term, Theory};
use pacti_poly::{Linear, LinearExpr, Poly, Relation, Union};
use pacti_smt::{Smt, smtlib};
use pyo3::prelude::*;

use crate::arguments::{Digits, Texts};
use crate::declared::Sorts;
use crate::errors::{guard, quick, raise_as, warn_of_input};
use crate::run::run;
use crate::written::{Sides, symbol};

/// The coefficients by name, the comparison, and the right side.
type Row = (Vec<(String, String)>, &'static str, String);
/// The sort of each variable by name.
type Ports = BTreeMap<String, String>;

fn parse<T: Theory>(texts: &[&str], scope: &Scope) -> PyResult<Vec<T::Term>> {
    let mut terms = Vec::new();
    for text in texts {
        T::parse(text, scope, &mut terms).map_err(|error| {
            let convex = error.kind() == SyntaxErrorKind::NotConvex;
            let class = if convex { "PolyhedralSyntaxConvexException" } else { "PolyhedralSyntaxException" };
            raise_as(class, &Error::syntax(text, &error))
        })?;
        warn_of_input(suspects(text, scope).iter().map(|suspect| format!("in `{text}`: {suspect}")))?;
    }
    Ok(terms)
}

/// Whether an expression is plainly linear, so that no question about it needs Z3.
pub(crate) fn is_linear(expression: &str) -> bool {
    // Most questions are about one variable, which needs no parsing.
    is_name(expression)
        || parse_expression(expression, &Scope::open()).is_ok_and(|tree| LinearExpr::try_from(&tree).is_ok())
}

fn row(term: &Linear, sides: &Sides) -> Row {
    let expression = sides.oriented(term).expression();
    let coefficients = expression.coefficients().map(|(var, value)| (var.name().to_owned(), value.to_string()));
    (coefficients.collect(), symbol(term.relation()), (-expression.constant()).to_string())
}

fn ports<'a>(vars: impl IntoIterator<Item = &'a Var>) -> Ports {
    vars.into_iter().map(|var| (var.name().to_owned(), var.sort().to_string())).collect()
}

/// The rows of convex, linear constraints.
#[pyfunction]
pub(crate) fn rows(texts: Texts) -> PyResult<Vec<Row>> {
    let rows = |text: &str| {
        let terms = parse::<Poly>(&[text], &Scope::open())?;
        // Only an equation forgets its sides, so other text is not parsed a second time.
        let has_equation = terms.iter().any(|term| term.relation() == Relation::Equal);
        let sides = Sides::of(has_equation.then_some(text).as_slice());
        Ok(terms.iter().map(|term| row(term, &sides)).collect::<Vec<_>>())
    };
    guard(|| Ok(texts.strs().into_iter().map(rows).collect::<PyResult<Vec<_>>>()?.concat()))
}

/// Polyhedra whose union is the conjunction of linear constraints with logic.
#[pyfunction]
pub(crate) fn cases(py: Python, texts: Texts) -> PyResult<Vec<Vec<Row>>> {
    let terms = guard(|| parse::<Union>(&texts.strs(), &Scope::open()))?;
    let sides = guard(|| Ok(Sides::of(&texts.strs())))?;
    run(py, None, Some(pacti::Theory::Union), move |options| {
        let cases = Union::pieces(&terms, options.budget())?;
        Ok(cases.iter().map(|case| case.iter().map(|term| row(term, &sides)).collect()).collect())
    })
}

/// The variables that a script declares, and the constraints that it asserts.
#[pyfunction]
pub(crate) fn from_smtlib(script: &str) -> PyResult<(Ports, Vec<String>)> {
    quick(|| {
        let (vars, terms) = smtlib::read_terms(script).map_err(|error| Error::invalid(error.to_string()))?;
        Ok((ports(&vars), terms.iter().map(ToString::to_string).collect()))
    })
}

/// For each term of the constraints: its text, its variables, and a script that asserts it.
#[pyfunction]
pub(crate) fn to_smtlib(texts: Texts, names: Texts, sorts: Sorts) -> PyResult<Vec<(String, Ports, String)>> {
    let vars = sorts.vars(&names);
    let terms = guard(|| parse::<Smt>(&texts.strs(), &Scope::new(&vars)))?;
    let written = |term: &pacti_smt::Constraint| {
        let script =
            smtlib::write_terms(std::slice::from_ref(term)).map_err(|error| Error::invalid(error.to_string()))?;
        Ok((term.to_string(), ports(term.vars()), script))
    };
    quick(|| terms.iter().map(written).collect())
}

/// The constraints with every number in them rounded to `digits` significant digits.
#[pyfunction]
pub(crate) fn round_numbers(texts: Texts, digits: Digits) -> PyResult<Vec<String>> {
    quick(|| Ok(texts.strs().into_iter().map(|text| pacti_system::round_numbers(text, digits.0).into()).collect()))
}
