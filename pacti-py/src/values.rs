//! Values for variables. What a quantity or the name of a mode means is known only once its variable is.

use std::collections::{BTreeMap, HashMap};

use pacti::{Behaviour, Error, Rational, Value, Var};
use pacti_core::syntax::is_name;
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyString};

use crate::arguments::{Text, extract, items, value};

/// One value, as Python gave it.
pub(crate) enum Given {
    /// A number with no unit, or a truth value.
    Plain(Value),
    /// A quantity, the name of a mode, or a constant expression.
    Text(String),
}

extract!(Given, |object| {
    if let Ok(text) = object.cast::<PyString>() {
        return Ok(Self::Text(text.to_cow()?.into_owned()));
    }
    let is_number = object.is_instance_of::<PyFloat>() || object.is_instance_of::<PyInt>();
    if is_number || !object.hasattr(intern!(object.py(), "magnitude"))? {
        return value(&object).map(Self::Plain);
    }
    object.py().import("pacti._quantities")?.call_method1("quantity_text", (&*object,))?.extract().map(Self::Text)
});

impl Given {
    /// This as a value of `var`, in its unit.
    pub(crate) fn of(&self, var: &Var) -> Result<Value, String> {
        let read = |text: &str| var.read(text).map_err(|error| error.to_string());
        match self {
            // A number must not pass for the mode that it stands for inside.
            Self::Plain(value) if var.modes().is_some() => read(&value.to_string()),
            Self::Plain(value) => Ok(value.clone()),
            Self::Text(text) => match text.as_str() {
                "True" | "true" if var.modes().is_none() => Ok(true.into()),
                "False" | "false" if var.modes().is_none() => Ok(false.into()),
                _ if var.modes().is_none() && is_name(text) => Err(format!("'{text}' is not a finite number")),
                _ => read(text),
            },
        }
    }

    /// The same, where a truth value would not do.
    pub(crate) fn number_of(&self, var: &Var) -> Result<Rational, String> {
        self.of(var)?.number().cloned().ok_or_else(|| "a truth value is not a number".to_owned())
    }

    /// This, said to be in `unit` if it is a number.
    fn in_unit(self, unit: Option<&String>) -> Self {
        match (self, unit) {
            (Self::Plain(Value::Number(number)), Some(unit)) => Self::Text(format!("({number}) [{unit}]")),
            (given, _) => given,
        }
    }
}

/// A mapping from variables or their names to values.
pub(crate) struct Values(Vec<(Text, Given)>);

extract!(Values, |object| {
    let py = object.py();
    // Our own behaviours show floats, and keep the exact values and their units beside them.
    let exact = if object.is_instance_of::<PyDict>() { None } else { object.getattr_opt("exact")? };
    let units: HashMap<String, String> = match exact.as_ref().and_then(|_| object.getattr("units").ok()) {
        Some(units) => items(&units)?.map(|item| item?.extract()).collect::<PyResult<_>>()?,
        None => HashMap::new(),
    };
    let entry = |(name, given): (Text, Bound<PyAny>)| match given.extract::<Given>() {
        Ok(given) => {
            let unit = units.get(name.as_ref());
            Ok((name, given.in_unit(unit)))
        }
        Err(cause) => Err(PyValueError::new_err(format!("for `{}`: {}", name.as_ref(), cause.value(py)))),
    };
    items(exact.as_ref().unwrap_or(&object))?.map(|item| entry(item?.extract()?)).collect::<PyResult<_>>().map(Self)
});

impl Values {
    /// These as values of `vars`.
    pub(crate) fn of<'a>(&self, vars: impl Iterator<Item = &'a Var>) -> Result<Behaviour, Error> {
        let mut behaviour = Behaviour::new();
        if self.0.is_empty() {
            return Ok(behaviour);
        }
        let known: HashMap<&str, &Var> = vars.map(|var| (var.name(), var)).collect();
        for (name, given) in &self.0 {
            let name = name.as_ref();
            let declared = known.get(name).copied();
            let var = declared.cloned().unwrap_or_else(|| Var::new(name));
            let value = match given.of(&var) {
                Ok(value) => value,
                // The operation ignores a name that is no variable, or refuses it, and so never reads this value.
                Err(_) if declared.is_none() && is_name(name) => 0.into(),
                Err(cause) => return Err(Error::invalid(format!("for `{name}`: {cause}"))),
            };
            behaviour.set(var, value);
        }
        Ok(behaviour)
    }
}

/// The values of `behaviour`, as exact text with no units. A mode is given by its name.
pub(crate) fn texts(behaviour: &Behaviour) -> BTreeMap<String, String> {
    let text = |var: &Var, value: &Value| if var.modes().is_some() { var.show(value) } else { value.to_string() };
    behaviour.iter().map(|(var, value)| (var.name().to_owned(), text(var, value))).collect()
}
