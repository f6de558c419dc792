//! Values that a user gives for variables.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::{Behaviour, Rational, Sort, Value, Var};

use crate::model::Error;

/// `given`, with the value of each of `vars` in that variable's sort. Zero and one are also false and true.
pub(crate) fn in_sorts<'a>(given: &Behaviour, vars: impl IntoIterator<Item = &'a Var>) -> Result<Behaviour, Error> {
    let mut values = given.clone();
    for var in vars {
        let Some(value) = given.get(var) else { continue };
        let refusal = |wanted| Err(Error::invalid(format!("`{var}` must be {wanted}, not {}", value.readable())));
        match (var.sort(), value) {
            (Sort::Bool, Value::Bool(_)) => {}
            (Sort::Bool, Value::Number(number)) if number.is_zero() || *number == Rational::ONE => {
                values.set(var.clone(), !number.is_zero());
            }
            (Sort::Bool, _) => return refusal("true or false"),
            (_, Value::Bool(truth)) => values.set(var.clone(), i32::from(*truth)),
            (Sort::Int, _) if !value.number().is_some_and(Rational::is_integer) => return refusal("a whole number"),
            _ => {}
        }
    }
    Ok(values)
}

/// The constraint that holds `var` at `value`.
pub(crate) fn equation(var: &Var, value: &Value) -> String {
    match value {
        Value::Bool(truth) => format!("{}{var}", if *truth { "" } else { "not " }),
        _ => format!("{var} = {value}"),
    }
}

/// The tree of [`equation`], in which an error points at the variable.
pub(crate) fn has_value(var: &Var, value: &Value) -> Result<Expr, Error> {
    let itself = |start: usize| Expr { node: Node::Var(var.clone()), span: start..start + var.name().len() };
    match value {
        Value::Bool(true) => Ok(itself(0)),
        Value::Bool(false) => Ok(Node::Not(itself("not ".len()).into()).into()),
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
