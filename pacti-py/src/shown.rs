//! Results as CSV, Markdown and HTML. Few are ever asked for so, and they are written only then.

use std::sync::Arc;

use pacti::{Check, Design, Report, Verdict};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyType};

use crate::errors::guard;

const FORMS: [&str; 3] = ["csv", "markdown", "html"];

type Entries = Vec<(&'static str, String)>;

/// The text of a result in each of the [`FORMS`], which Python looks up as in a dictionary.
#[pyclass(frozen, module = "pacti._native")]
pub(crate) struct Shown(Found);

enum Found {
    /// The checks of a design, or only the one at a position.
    Checks { design: Design, report: Arc<Report>, only: Option<usize> },
    /// A verdict on contracts, which has no table of compliance.
    Verdict(Box<Verdict>),
}

impl Shown {
    pub(crate) fn of_checks(design: &Design, report: &Arc<Report>, only: Option<usize>) -> Self {
        Self(Found::Checks { design: design.clone(), report: Arc::clone(report), only })
    }

    pub(crate) fn of_verdict(verdict: Verdict) -> Self {
        Self(Found::Verdict(verdict.into()))
    }

    fn checks(&self) -> &[Check] {
        match &self.0 {
            Found::Checks { report, only: None, .. } => &report.checks,
            Found::Checks { report, only: Some(position), .. } => &report.checks[*position..=*position],
            Found::Verdict(_) => &[],
        }
    }

    fn report(&self) -> Report {
        let mut report = Report::default();
        report.checks.extend_from_slice(self.checks());
        report
    }
}

#[pymethods]
impl Shown {
    fn __getitem__(&self, form: &str) -> PyResult<String> {
        guard(|| match (form, &self.0) {
            ("csv", _) => Ok(self.report().to_csv()),
            ("markdown", _) => Ok(self.report().to_markdown()),
            ("html", Found::Checks { design, .. }) => Ok(design.checks_to_html(self.checks())),
            ("html", Found::Verdict(verdict)) => Ok(verdict.to_html()),
            _ => Err(PyKeyError::new_err(form.to_owned())),
        })
    }

    /// A pickle holds a plain dictionary of the texts, which any release can read.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Entries,))> {
        let entries = FORMS.into_iter().map(|form| Ok((form, self.__getitem__(form)?)));
        Ok((py.get_type::<PyDict>(), (entries.collect::<PyResult<_>>()?,)))
    }
}
