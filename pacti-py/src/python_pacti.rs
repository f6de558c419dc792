//! Python Pacti's files and dictionaries, as `pacti-system` reads them.

use std::path::PathBuf;

use pacti::Rational;
use pacti_system::{PythonEntry, PythonKind, PythonRow, PythonTerms, Reader};
use pyo3::prelude::*;
use pyo3::types::PyBool;

use crate::arguments::{Digits, Number, Texts};
use crate::errors::{guard, quick, raise_as};

/// What Python needs to make the contract of an entry. It arrives as a dictionary.
#[derive(IntoPyObject)]
pub(crate) struct Entry {
    name: String,
    is_compound: bool,
    is_machine: bool,
    inputs: Vec<String>,
    outputs: Vec<String>,
    assumptions: Vec<String>,
    guarantees: Vec<String>,
    digits: Option<u32>,
    simplify: bool,
}

impl Entry {
    fn new(entry: PythonEntry) -> PyResult<Self> {
        Ok(Self {
            name: entry.name,
            is_compound: entry.kind == PythonKind::Compound,
            is_machine: entry.kind == PythonKind::Machine,
            inputs: entry.inputs,
            outputs: entry.outputs,
            assumptions: constraints(entry.assumptions)?,
            guarantees: constraints(entry.guarantees)?,
            digits: entry.digits,
            simplify: entry.simplify,
        })
    }
}

fn constraints(terms: PythonTerms) -> PyResult<Vec<String>> {
    quick(|| Ok(terms.into_constraints()?))
}

/// The entries of a file of Python Pacti's. None for a file of another kind.
#[pyfunction]
pub(crate) fn read_entries(
    py: Python,
    path: PathBuf,
    exact: bool,
    round: Option<Digits>,
) -> PyResult<Option<Vec<Entry>>> {
    let reader = Reader::new().with_exact(exact).with_round(round.map(|Digits(digits)| digits));
    let entries = guard(|| {
        let read = py.detach(|| PythonEntry::read_all(&path, reader));
        read.map_err(|error| raise_as("ContractFormatError", &error.into()))
    })?;
    entries.map(|entries| entries.into_iter().map(Entry::new).collect()).transpose()
}

/// A term of a dictionary: its coefficients by name, its constant, and whether it is strict.
#[derive(FromPyObject)]
pub(crate) struct Row<'py>(Vec<(String, Bound<'py, PyAny>)>, Bound<'py, PyAny>, bool);

/// In Python's arithmetic `True` is one, so it may stand as a coefficient.
fn number(object: &Bound<PyAny>) -> PyResult<Rational> {
    match object.cast::<PyBool>() {
        Ok(truth) => Ok(i64::from(truth.is_true()).into()),
        Err(_) => object.extract().map(|Number(number)| number),
    }
}

/// The constraints that the terms of `to_machine_dict` mean.
#[pyfunction]
pub(crate) fn constraints_of_rows(rows: Vec<Row>) -> PyResult<Vec<String>> {
    let mut exact_rows = Vec::new();
    for Row(given, constant, is_strict) in rows {
        let mut coefficients = Vec::new();
        for (name, value) in given {
            coefficients.push((name, number(&value)?));
        }
        exact_rows.push(PythonRow::new(coefficients, number(&constant)?, is_strict));
    }
    constraints(PythonTerms::Rows(exact_rows))
}

/// The constraints that a union of cases means.
#[pyfunction]
pub(crate) fn constraints_of_cases(cases: Vec<Texts>) -> PyResult<Vec<String>> {
    let owned = |case: &Texts| case.strs().into_iter().map(str::to_owned).collect();
    constraints(PythonTerms::Cases(cases.iter().map(owned).collect()))
}

/// Whether Python Pacti's parser can read `name`.
#[pyfunction]
pub(crate) fn is_python_name(name: &str) -> bool {
    pacti_system::is_python_name(name)
}
