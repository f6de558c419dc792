//! From errors and panics to Python's exceptions, and from the library's advice to keywords.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pacti::{Advice, Error, ToJson, Wording};
use pyo3::prelude::*;

pub(crate) const KEYWORDS: Wording = Wording { advice, fixed_values: "at=", ..Wording::PLAIN };

fn advice(advice: Advice) -> Option<String> {
    let clause = match advice {
        Advice::MoreTime => "allow more time with `timeout=`",
        Advice::MoreWork => "`max_rows=` and `max_choices=` raise the work limits",
        Advice::RoundInput => "try `round=12` where the contracts are made or read",
        Advice::AllowTolerance => "allow for it with `tolerance=1e-9`",
        Advice::UseUnion => "`theory=\"union\"` keeps every way",
        // No keyword says how to read a file, but a log may be given as a data frame.
        Advice::NameColumn => "to rename them, read the log into a data frame",
        Advice::NameDecimalMark => "read the log into a data frame, saying which mark is the decimal one",
        _ => return None,
    };
    Some(clause.to_owned())
}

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
