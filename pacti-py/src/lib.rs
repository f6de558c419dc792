//! `pacti._native`, the private module under Pacti's Python package.
//!
//! Contracts and designs cross into Python as opaque handles, so that an operation copies no terms. All else
//! crosses as text: terms in the one grammar, and results in the command line's JSON. Classes for each kind of
//! result would be faster to read, but would be a second format to keep in step with the first.
//!
//! ```python
//! from pacti import _native
//!
//! source = _native.Contract(["i"], ["o"], ["i <= 2"], ["o <= i"])
//! assert source.rename([("o", "p")]).guarantees() == ["p <= i"]
//! ```

mod answer;
mod arguments;
mod contract;
mod declared;
mod design;
mod errors;
mod observe;
mod python_pacti;
mod ranges;
mod requirements;
mod run;
mod shown;
mod solve;
mod terms;
mod testing;
mod values;
mod workers;
mod written;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `pacti` command.
#[pyfunction]
fn command(py: Python, args: Vec<OsString>) -> PyResult<u8> {
    let status = py.detach(|| errors::guard(|| Ok(pacti_cli::run(args))));
    // The command has installed its own wording.
    errors::KEYWORDS.install();
    status
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        command,
        contract::{Contract, compose, conjoin, merge, quotient, refines, write},
        design::Design,
        observe::{monitor, region, samples},
        python_pacti::{constraints_of_cases, constraints_of_rows, is_python_name, read_entries},
        shown::Shown,
        terms::{cases, from_smtlib, round_numbers, rows, to_smtlib},
        testing::test,
        workers::{after_fork, before_fork},
    };

    #[cfg(debug_assertions)]
    #[pymodule_export]
    use super::run::panic;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        super::errors::KEYWORDS.install();
        Ok(())
    }
}
