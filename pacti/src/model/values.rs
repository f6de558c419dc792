//! Values that a user gives for variables.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::{Behaviour, Rational, Sort, Value, Var, misfit};
use rustc_hash::FxHashMap;

use crate::model::Error;

/// `given`, with the value of each of `vars` in that variable's sort and unit. Zero and one are also false and true.
pub(crate) fn in_sorts<'a>(given: &Behaviour, vars: impl IntoIterator<Item = &'a Var>) -> Result<Behaviour, Error> {
    if given.is_empty() {
        return Ok(Behaviour::new());
    }
    let mut unclaimed: FxHashMap<&Var, &Value> = given.iter().collect();
    let mut values = Behaviour::new();
    for var in vars {
        if let Some((given, value)) = unclaimed.remove_entry(var) {
            values.set(var.clone(), in_sort(var, &in_unit(given, value, var)?)?);
        }
    }
    unclaimed.into_iter().for_each(|(var, value)| values.set(var.clone(), value.clone()));
    Ok(values)
}

/// The `value` of `given`, which may come of another contract's answer, in the unit of `var`.
fn in_unit(given: &Var, value: &Value, var: &Var) -> Result<Value, Error> {
    if given.is_plain() {
        return Ok(value.clone());
    }
    let misfit = |_| Error::invalid(misfit([given, var], ["the values", "the contract"]));
    Ok(match (given.conversion_to(var).map_err(misfit)?, value) {
        (Some(conversion), Value::Number(number)) => Value::Number(conversion.apply(number)),
        (Some(conversion), Value::Approximate(number)) => Value::Approximate(conversion.apply(number)),
        _ => value.clone(),
    })
}

fn in_sort(var: &Var, value: &Value) -> Result<Value, Error> {
    let refusal = |wanted| Err(Error::invalid(format!("`{var}` must be {wanted}, not {}", value.readable())));
    match (var.sort(), value) {
        (_, Value::Number(number)) if var.modes().is_some_and(|modes| modes.whole(number) == *number) => {
            Ok(value.clone())
        }
        _ if var.modes().is_some() => refusal("one of its modes"),
        (Sort::Bool, Value::Bool(_)) => Ok(value.clone()),
        (Sort::Bool, Value::Number(number)) if number.is_zero() || *number == Rational::ONE => {
            Ok((!number.is_zero()).into())
        }
        (Sort::Bool, _) => refusal("true or false"),
        (_, Value::Bool(truth)) => Ok(i32::from(*truth).into()),
        (Sort::Int, _) if !value.number().is_some_and(Rational::is_integer) => refusal("a whole number"),
        _ => Ok(value.clone()),
    }
}

/// The constraint that holds `var` at `value`.
pub(crate) fn equation(var: &Var, value: &Value) -> String {
    match value {
        Value::Bool(truth) => format!("{}{var}", if *truth { "" } else { "not " }),
        _ if !var.is_plain() => format!("{var} = {}", var.show(value)),
        _ => format!("{var} = {value}"),
    }
}

/// The tree of [`equation`], in which an error points at the variable.
pub(crate) fn has_value(var: &Var, value: &Value) -> Result<Expr, Error> {
    let itself = |start: usize| Expr { node: Node::Var(var.clone()), span: start..start + var.name().len() };
    match value {
        Value::Bool(true) => Ok(itself(0)),
        Value::Bool(false) => Ok(Node::Not(itself("not ".len()).into()).into()),
        Value::Number(number) if var.modes().is_some() => {
            Ok(Expr::all(var.cuts_around(number.clone()..=number.clone())))
        }
        Value::Number(number) => Ok(Expr::compare(itself(0), Comparison::Equal, Node::Number(number.clone()).into())),
        _ => Err(Error::invalid(format!("`{var}` can be fixed only at an exact value, not {}", value.readable()))),
    }
}

/// The constraint that the number `var` is whole: it equals its own floor.
pub(crate) fn is_whole(var: &Var) -> Expr {
    let itself = || Expr::from(Node::Var(var.clone()));
    let floor = Node::Div(itself().into(), Box::new(Node::Number(Rational::ONE).into()));
    Expr::compare(itself(), Comparison::Equal, floor.into())
}
