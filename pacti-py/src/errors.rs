//! From errors and panics to Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pacti::{Error, ToJson};
use pyo3::prelude::*;

/// The exception that `pacti.utils.errors.<maker>` makes of `text`.
fn exception(maker: &str, text: String) -> PyErr {
    Python::attach(|py| match py.import("pacti.utils.errors").and_then(|errors| errors.call_method1(maker, (text,))) {
        Ok(exception) => PyErr::from_value(exception),
        Err(failure) => failure,
    })
}

/// The exception of the error's kind.
pub(crate) fn raise(error: Error) -> PyErr {
    match &error {
        // An undeclared name is a fault of the interface, as it is in Python Pacti.
        Error::Invalid(fault) if fault.is_syntax => exception("_syntax_from_json", error.to_json()),
        _ => exception("_from_json", error.to_json()),
    }
}

/// An exception of this class, with the error's message.
pub(crate) fn raise_as(class: &str, error: &Error) -> PyErr {
    exception(class, error.to_string())
}

/// Issues a `pacti.InputWarning` for each message. It fails where warnings have been made errors.
pub(crate) fn warn_of_input(messages: impl IntoIterator<Item: ToString>) -> PyResult<()> {
    let messages: Vec<String> = messages.into_iter().map(|message| message.to_string()).collect();
    if messages.is_empty() {
        return Ok(());
    }
    Python::attach(|py| py.import("pacti._input")?.call_method1("warn_of_input", (messages,)).map(drop))
}

/// Runs `work`, and turns a panic into an ordinary exception. PyO3's own would pass through `except Exception`.
pub(crate) fn guard<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let cause = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(exception("InternalError", format!("a bug in Pacti stopped the operation: {}", cause.unwrap_or("a panic"))))
    })
}

/// Runs `work`, which is too short to be worth releasing the GIL for.
pub(crate) fn quick<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    guard(|| work().map_err(raise))
}
