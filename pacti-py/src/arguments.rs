//! From Python's values to ours.

use std::time::Duration;

use pacti::{Budget, Options, Rational, Theory, Value, Var};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyDict, PyFloat, PyIterator, PyString};

use crate::errors::{quick, raise};
use crate::values::Given;

/// Names with their values, as text.
pub(crate) type Pairs = Vec<(String, String)>;

/// Implements `FromPyObject` with a body that sees the object.
macro_rules! extract {
    ($type:ty, |$object:ident| $body:expr) => {
        impl<'py> FromPyObject<'_, 'py> for $type {
            type Error = PyErr;

            fn extract($object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
                $body
            }
        }
    };
}

pub(crate) use extract;

/// A string, or the name of a `Var`.
pub(crate) struct Text(PyBackedStr);

extract!(Text, |object| {
    if object.is_instance_of::<PyString>() {
        return Ok(Self(object.extract()?));
    }
    match object.getattr("name").and_then(|name| name.extract()) {
        Ok(name) => Ok(Self(name)),
        Err(_) => Err(PyTypeError::new_err(format!("expected a string, not {}", object.repr()?))),
    }
});

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

/// Any iterable of strings or `Var`s, except a lone string, whose letters would be taken one by one.
#[derive(Default)]
pub(crate) struct Texts(pub(crate) Vec<Text>);

extract!(Texts, |object| {
    if object.is_instance_of::<PyString>() {
        return Err(PyTypeError::new_err(format!("expected a list, not the string {}", object.repr()?)));
    }
    object.try_iter()?.map(|item| item?.extract()).collect::<PyResult<_>>().map(Self)
});

impl Texts {
    pub(crate) fn strs(&self) -> Vec<&str> {
        self.0.iter().map(Text::as_ref).collect()
    }
}

/// The pairs of a mapping.
pub(crate) fn items<'py>(mapping: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyIterator>> {
    match mapping.getattr_opt("items")? {
        Some(items) => items.call0()?.try_iter(),
        None => Err(PyTypeError::new_err(format!("expected a dictionary, not {}", mapping.repr()?))),
    }
}

/// A number of any type, which means what it prints as; or a truth value.
pub(crate) fn value(object: &Bound<PyAny>) -> PyResult<Value> {
    let number = match object.cast::<PyFloat>() {
        Ok(float) => Rational::from_f64(float.value()),
        Err(_) => match &*spelling(object)?.to_cow()? {
            "True" => return Ok(true.into()),
            "False" => return Ok(false.into()),
            text => quick(|| Ok(pacti::evaluate(text).ok()))?,
        },
    };
    number.map(Value::from).ok_or_else(|| PyValueError::new_err(format!("{object:?} is not a finite number")))
}

/// What `object` prints as.
fn spelling<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyString>> {
    // Python refuses to print a whole number of more than a few thousand digits.
    let at_any_length = || object.py().import("pacti._numbers")?.call_method1("spell", (object,))?.str();
    object.str().or_else(|refusal| at_any_length().map_err(|_| refusal))
}

/// A number of any of Python's types, read as by [`value`].
pub(crate) struct Number(pub(crate) Rational);

extract!(Number, |object| match value(&object)? {
    Value::Number(number) => Ok(Self(number)),
    _ => Err(PyValueError::new_err("a truth value is not a number")),
});

/// How many significant digits to keep.
#[derive(Clone, Copy)]
pub(crate) struct Digits(pub(crate) u32);

extract!(Digits, |object| {
    let digits = object.extract::<u32>().ok().filter(|digits| (1..=1000).contains(digits));
    digits.map(Self).ok_or_else(|| PyValueError::new_err(format!("digits must be from 1 to 1000, not {:?}", &*object)))
});

/// A count or a seed.
pub(crate) struct Natural(pub(crate) u64);

extract!(Natural, |object| object.extract().map(Self).map_err(|cause: PyErr| {
    match cause.is_instance_of::<PyTypeError>(object.py()) {
        true => cause,
        false => PyValueError::new_err(format!("expected a whole number from 0 to 2^64 - 1, not {:?}", &*object)),
    }
}));

/// A number of seconds, or a quantity of time.
fn duration(given: &Bound<PyAny>) -> Option<Duration> {
    let seconds = match given.hasattr("magnitude").ok()? {
        true => {
            let timeout = Var::new("timeout").with_unit("s".parse().ok()?);
            given.extract::<Given>().ok()?.number_of(&timeout).ok()?.to_f64()
        }
        false => given.extract().ok()?,
    };
    Duration::try_from_secs_f64(seconds).ok()
}

/// The keyword arguments that every operation takes.
#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) options: Options,
    pub(crate) budget: Budget,
    pub(crate) theory: Option<Theory>,
    pub(crate) explain: bool,
}

extract!(Settings, |object| {
    let Self { mut options, mut budget, mut theory, mut explain } = Self::default();
    // `None` stands for the default of any option.
    for (key, given) in object.cast::<PyDict>()?.iter().filter(|(_, given)| !given.is_none()) {
        let refusal = |wanted| PyValueError::new_err(format!("`{key}` must be {wanted}, not {given:?}"));
        let count = || given.extract::<usize>().map_err(|_| refusal("a whole number that is not negative"));
        match &*key.extract::<PyBackedStr>()? {
            "theory" => theory = Some(given.extract::<PyBackedStr>()?.parse().map_err(raise)?),
            "timeout" => budget = budget.with_timeout(duration(&given).ok_or_else(|| refusal("a number of seconds"))?),
            "max_rows" => budget = budget.with_max_rows(count()?),
            "max_choices" => budget = budget.with_max_choices(count()?),
            "digits" => {
                let Digits(digits) = given.extract().map_err(|_| refusal("from 1 to 1000"))?;
                options = options.with_digits(digits);
            }
            "window" => options = options.with_window(u32::try_from(count()?).unwrap_or(u32::MAX)),
            "explain" => explain = given.is_truthy()?,
            "certificate" => options = options.with_certificate(given.is_truthy()?),
            "implementability" => options = options.with_implementability(given.is_truthy()?),
            _ => return Err(PyTypeError::new_err(format!("unexpected keyword argument {key:?}"))),
        }
    }
    Ok(Self { options: options.with_theory(theory).with_explain(explain), budget, theory, explain })
});
