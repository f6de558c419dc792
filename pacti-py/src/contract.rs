//! Contracts, and the operations on them.

use std::collections::{BTreeMap, BTreeSet};

use pacti::{Derived, Error, FileFormat, Options, Remark, Role, Theory, Unit, Var};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::arguments::{Pairs, Settings, Text, Texts};
use crate::declared::{Declared, Sorts};
use crate::errors::{quick, warn_of_input};
use crate::ranges::{self, objective};
use crate::requirements::{Fields, constraint, fields};
use crate::run::run;
use crate::terms::is_linear;
use crate::values::{Values, texts};
use crate::written::{Written, new_name};

/// A contract, with what the operation that gave it had to say.
#[pyclass(frozen, module = "pacti._native")]
#[derive(Clone)]
pub(crate) struct Contract {
    pub(crate) inner: pacti::Contract,
    /// The remarks and evidence of the operation that gave it, if one did.
    derived: Option<Derived>,
    /// The text that it was made from, if it was.
    written: Option<Written>,
    /// The ports whose sort nobody has stated. They are held as real, and no term mentions them.
    unsorted: Vec<String>,
}

impl From<pacti::Contract> for Contract {
    fn from(inner: pacti::Contract) -> Self {
        Self { inner, derived: None, written: None, unsorted: Vec::new() }
    }
}

impl From<Derived> for Contract {
    fn from(derived: Derived) -> Self {
        Self { inner: derived.contract.clone(), derived: Some(derived), written: None, unsorted: Vec::new() }
    }
}

impl Contract {
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python,
        settings: Option<Settings>,
        work: impl FnOnce(&pacti::Contract, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.run_query(py, settings, true, work)
    }

    /// As `run`, for a question about expressions. If one is not linear the work may need Z3, whatever the contract's
    /// theory.
    fn run_query<T: Send + 'static>(
        &self,
        py: Python,
        settings: Option<Settings>,
        are_linear: bool,
        work: impl FnOnce(&pacti::Contract, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let contract = self.inner.clone();
        run(py, settings, richest([&contract]).filter(|_| are_linear), move |options| work(&contract, options))
    }

    /// This with `inner`, which means the same, in place of its own. The written text still applies; the remarks do not.
    fn with_equivalent(&self, inner: pacti::Contract) -> Self {
        Self { inner, derived: None, written: self.written.clone(), unsorted: self.unsorted.clone() }
    }

    fn renamed(&self, pairs: &[(&str, &str)]) -> PyResult<Self> {
        let inner = quick(|| self.inner.rename(pairs))?;
        let mut unsorted: Vec<_> = self.unsorted.iter().map(|name| new_name(pairs, name).to_owned()).collect();
        // A port that is merged with one of known sort takes that sort.
        unsorted.retain(|name| self.sorted_ports().all(|port| new_name(pairs, port) != name));
        Ok(Self {
            inner,
            derived: None,
            written: self.written.as_ref().map(|written| written.renamed(pairs)),
            unsorted,
        })
    }

    fn derived_remarks(&self) -> impl Iterator<Item = &Remark> {
        self.derived.iter().flat_map(|derived| &derived.remarks)
    }

    /// The ports and the definitions that have a unit or modes.
    fn labelled_vars(&self) -> Vec<Var> {
        let defined = self.inner.definitions().into_iter().map(|(var, _)| var);
        self.inner.vars().cloned().chain(defined).filter(|var| !var.is_plain()).collect()
    }

    fn sorted_ports(&self) -> impl Iterator<Item = &str> {
        self.inner.vars().map(Var::name).filter(|port| self.unsorted.iter().all(|name| name != port))
    }
}

#[pymethods]
impl Contract {
    #[new]
    #[pyo3(signature = (
        inputs, outputs, assumptions, guarantees, sorts = None, define = Vec::new(), delayed = Texts::default(),
        units = Vec::new(), unit_definitions = Vec::new(),
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are the keys of a contract")]
    fn new(
        inputs: Texts,
        outputs: Texts,
        assumptions: Texts,
        guarantees: Texts,
        sorts: Option<Sorts>,
        define: Pairs,
        delayed: Texts,
        units: Pairs,
        unit_definitions: Pairs,
    ) -> PyResult<Self> {
        let declared = Declared { sorts: sorts.unwrap_or_default(), define, delayed, units, unit_definitions };
        let inner = quick(|| declared.contract([&inputs, &outputs], [&assumptions, &guarantees]))?;
        warn_of_input(inner.warnings())?;
        let contract = Self::from(inner);
        // The text is kept for Python's term classes, which show neither time, units nor modes.
        let has_terms = !contract.inner.is_over_time() && contract.is_plain();
        Ok(Self { written: has_terms.then(|| Written::new(assumptions, guarantees)), ..contract })
    }

    #[getter]
    fn name(&self) -> Option<&str> {
        self.inner.name()
    }

    #[getter]
    fn theory<'py>(&self, py: Python<'py>) -> Bound<'py, pyo3::types::PyString> {
        match self.inner.theory() {
            // Python asks this of every operand and result, so the commonest answer is made only once.
            Theory::Poly => pyo3::intern!(py, "poly").clone(),
            other => pyo3::types::PyString::new(py, other.name()),
        }
    }

    /// What picks its Python class: `time`, or else its theory.
    #[getter]
    fn family<'py>(&self, py: Python<'py>) -> Bound<'py, pyo3::types::PyString> {
        if self.inner.is_over_time() { pyo3::intern!(py, "time").clone() } else { self.theory(py) }
    }

    fn delayed(&self) -> Vec<&str> {
        self.inner.delayed().iter().map(Var::name).collect()
    }

    fn definitions(&self) -> PyResult<Vec<(String, String)>> {
        quick(|| Ok(self.inner.definitions().into_iter().map(|(var, text)| (var.to_string(), text)).collect()))
    }

    fn inputs(&self) -> Vec<&str> {
        self.inner.inputs().iter().map(Var::name).collect()
    }

    fn outputs(&self) -> Vec<&str> {
        self.inner.outputs().iter().map(Var::name).collect()
    }

    #[getter]
    fn port_count(&self) -> usize {
        self.inner.inputs().len() + self.inner.outputs().len()
    }

    fn unsorted(&self) -> Vec<&str> {
        self.unsorted.iter().map(String::as_str).collect()
    }

    fn with_unsorted(&self, unsorted: Vec<String>) -> Self {
        Self { unsorted, ..self.clone() }
    }

    fn sorts(&self) -> BTreeMap<&str, String> {
        let stated = self.inner.stated_sorts().into_iter().filter(|var| var.modes().is_none());
        stated.map(|var| (var.name(), var.sort().to_string())).collect()
    }

    /// Whether no port has a unit or modes.
    #[getter]
    fn is_plain(&self) -> bool {
        self.inner.vars().all(Var::is_plain)
    }

    fn modes(&self) -> Vec<(String, Vec<String>)> {
        let entry = |var: &Var| Some((var.name().to_owned(), var.modes()?.names().map(str::to_owned).collect()));
        self.labelled_vars().iter().filter_map(entry).collect()
    }

    fn units(&self) -> Pairs {
        self.labelled_vars().iter().filter_map(|var| Some((var.name().to_owned(), var.unit()?.to_string()))).collect()
    }

    /// The value of each symbol in its units that is not built in.
    fn unit_definitions(&self) -> Pairs {
        let vars = self.labelled_vars();
        let symbols: BTreeMap<_, _> = vars.iter().filter_map(Var::unit).flat_map(Unit::definitions).collect();
        symbols.into_iter().map(|(symbol, quantity)| (symbol.to_owned(), quantity.to_owned())).collect()
    }

    fn assumptions(&self) -> PyResult<Vec<String>> {
        quick(|| Ok(self.inner.assumptions()))
    }

    fn guarantees(&self) -> PyResult<Vec<String>> {
        quick(|| Ok(self.inner.guarantees()))
    }

    /// The assumptions or else the guarantees, with the user's own terms as they were written.
    fn written(&self, assumed: bool) -> PyResult<Vec<String>> {
        let role = if assumed { Role::Assumption } else { Role::Guarantee };
        let printed = if assumed { self.assumptions()? } else { self.guarantees()? };
        let Some(written) = &self.written else { return Ok(printed) };
        quick(|| Ok(written.restore(role, self.inner.theory(), printed)))
    }

    fn with_written(&self, assumptions: Texts, guarantees: Texts) -> Self {
        Self { written: Some(Written::new(assumptions, guarantees)), ..self.clone() }
    }

    /// False if a limit or a nonlinear term may have kept a tighter result from the operation that gave it.
    #[getter]
    fn is_tightest(&self) -> bool {
        let is_loose = |remark: &Remark| matches!(remark, Remark::NotTightest | Remark::LooseDefinition(_));
        self.inner.remarks().is_empty() && !self.derived_remarks().any(is_loose)
    }

    /// Whether the operation that gave it took one of several ways to secure a term.
    #[getter]
    fn rests_on_choice(&self) -> bool {
        self.derived_remarks().any(|remark| matches!(remark, Remark::Choice(_)))
    }

    fn readable(&self) -> PyResult<String> {
        quick(|| Ok(self.inner.to_string()))
    }

    /// The answer of the operation that gave it.
    fn answer(&self) -> PyResult<Option<Answer>> {
        quick(|| Ok(self.derived.as_ref().map(Answer::from)))
    }

    fn named(&self, name: &str) -> Self {
        Self { inner: self.inner.clone().named(name), ..self.clone() }
    }

    #[getter]
    fn description(&self) -> Option<&str> {
        self.inner.description()
    }

    fn with_description(&self, description: &str) -> Self {
        Self { inner: self.inner.clone().with_description(description), ..self.clone() }
    }

    #[getter]
    fn has_ids(&self) -> bool {
        self.inner.has_ids()
    }

    /// The assumptions and the guarantees, with their ids and rationales.
    fn constraints(&self) -> PyResult<[Vec<Fields>; 2]> {
        quick(|| Ok(self.inner.constraints().map(|list| list.iter().map(fields).collect())))
    }

    /// This, which was made from the terms of these assumptions and guarantees, with their ids and rationales.
    fn with_ids_of(&self, lists: [Vec<Fields>; 2]) -> PyResult<Self> {
        let inner = quick(|| self.inner.clone().with_ids_of(lists.map(|list| list.iter().map(constraint).collect())))?;
        Ok(Self { inner, ..self.clone() })
    }

    fn in_theory(&self, theory: &str) -> PyResult<Self> {
        quick(|| self.inner.in_theory(theory.parse()?)).map(|inner| self.with_equivalent(inner))
    }

    fn rename(&self, pairs: Vec<[Text; 2]>) -> PyResult<Self> {
        let pairs: Vec<_> = pairs.iter().map(|[old, new]| (old.as_ref(), new.as_ref())).collect();
        self.renamed(&pairs)
    }

    /// Applies each pair to the result of those before it, and skips a name that is not there.
    fn rename_in_turn(&self, pairs: &Bound<PyAny>) -> PyResult<Self> {
        let pairs = pairs.try_iter()?.map(|pair| pair?.extract()).collect::<PyResult<Vec<[Text; 2]>>>()?;
        let mut changes = Vec::new();
        for first in self.inner.vars().map(Var::name) {
            let mut last = first;
            for [old, new] in &pairs {
                if last == old.as_ref() {
                    last = new.as_ref();
                }
            }
            if last != first {
                changes.push((first, last));
            }
        }
        self.renamed(&changes)
    }

    #[pyo3(signature = (settings = None))]
    fn simplify(&self, py: Python, settings: Option<Settings>) -> PyResult<Self> {
        self.run(py, settings, pacti::Contract::simplify).map(|inner| self.with_equivalent(inner))
    }

    fn round(&self, py: Python, settings: Option<Settings>) -> PyResult<Self> {
        let rounded = self.run(py, settings, pacti::Contract::round)?;
        Ok(Self { unsorted: self.unsorted.clone(), ..rounded.into() })
    }

    fn check_consistent(&self, py: Python, settings: Option<Settings>) -> PyResult<()> {
        self.run(py, settings, pacti::Contract::check_consistent)
    }

    fn stuck_input(&self, py: Python, settings: Option<Settings>) -> PyResult<Option<BTreeMap<String, String>>> {
        self.run(py, settings, |contract, options| Ok(contract.stuck_input(options)?.as_ref().map(texts)))
    }

    fn contains(&self, values: Values) -> PyResult<bool> {
        quick(|| Ok(self.inner.check_behaviour(&values.of(self.inner.vars())?)?.holds()))
    }

    fn check_behaviour(&self, values: Values) -> PyResult<Answer> {
        quick(|| self.inner.check_behaviour(&values.of(self.inner.vars())?).map(Answer::from))
    }

    /// An answer for each expression.
    fn bounds(&self, py: Python, expressions: Texts, at: Values, settings: Settings) -> PyResult<Vec<Answer>> {
        let explain = settings.explain;
        warn_of_input(expressions.strs().into_iter().flat_map(Remark::of_text))?;
        let are_linear = expressions.strs().into_iter().all(is_linear);
        self.run_query(py, Some(settings), are_linear, move |contract, options| {
            ranges::bounds(&contract.into(), &expressions, &at, explain, options)
        })
    }

    fn bounds_over_time(&self, py: Python, expressions: Texts, steps: usize, settings: Settings) -> PyResult<Answer> {
        warn_of_input(expressions.strs().into_iter().flat_map(Remark::of_text))?;
        self.run_query(py, Some(settings), false, move |contract, options| {
            Ok(contract.bounds_over_time(&expressions.strs(), steps, options)?.into())
        })
    }

    /// The least and the greatest value of `expression`, for callers who want no more than floats.
    fn range(&self, py: Python, expression: Text, settings: Option<Settings>) -> PyResult<(Option<f64>, Option<f64>)> {
        warn_of_input(Remark::of_text(expression.as_ref()))?;
        self.run_query(py, settings, is_linear(expression.as_ref()), move |contract, options| {
            let text: &str = expression.as_ref();
            match &contract.bounds(&[text], &Default::default(), options)?[..] {
                [found] => Ok((float(&found.min), float(&found.max))),
                _ => {
                    Err(Error::invalid(format!("`{text}` is not one number; `bounds` gives the range of each element")))
                }
            }
        })
    }

    /// The optimum of `expression`, likewise.
    fn extreme(
        &self,
        py: Python,
        expression: Text,
        maximize: bool,
        settings: Option<Settings>,
    ) -> PyResult<Option<f64>> {
        warn_of_input(Remark::of_text(expression.as_ref()))?;
        self.run_query(py, settings, is_linear(expression.as_ref()), move |contract, options| {
            Ok(float(&contract.optimize(&objective(&expression, maximize), options)?))
        })
    }

    fn optimize(
        &self,
        py: Python,
        expression: Text,
        maximize: bool,
        integers: Texts,
        at: Values,
        settings: Settings,
    ) -> PyResult<Answer> {
        let explain = settings.explain;
        warn_of_input(Remark::of_text(expression.as_ref()))?;
        self.run_query(py, Some(settings), is_linear(expression.as_ref()), move |contract, options| {
            ranges::optimize(&contract.into(), objective(&expression, maximize), &integers, at, explain, options)
        })
    }
}

fn float(optimum: &pacti::Optimum) -> Option<f64> {
    optimum.value().map(pacti::Rational::to_f64)
}

/// The theory of an operation on `operands`. None over time, where the work may be spread over threads.
fn richest<'a>(operands: impl IntoIterator<Item = &'a pacti::Contract>) -> Option<Theory> {
    let mut operands = operands.into_iter();
    operands.try_fold(Theory::Poly, |so_far, operand| (!operand.is_over_time()).then(|| so_far.max(operand.theory())))
}

type Operands<'py> = Vec<Bound<'py, Contract>>;

/// Runs an operation on several contracts, in the richest of their theories.
fn operate<T: Send + 'static>(
    py: Python,
    operands: &[Bound<Contract>],
    settings: Option<Settings>,
    work: impl FnOnce(&[pacti::Contract], &Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let operands: Vec<_> = operands.iter().map(|operand| operand.get().inner.clone()).collect();
    run(py, settings, richest(&operands), move |options| work(&operands, options))
}

/// Runs an operation that gives a contract. A port of the result stays without a sort unless some operand gives it one.
fn derive(
    py: Python,
    operands: &[Bound<Contract>],
    settings: Option<Settings>,
    work: impl FnOnce(&[pacti::Contract], &Options) -> Result<Derived, Error> + Send + 'static,
) -> PyResult<Contract> {
    let mut result = Contract::from(operate(py, operands, settings, work)?);
    let operands = operands.iter().map(Bound::get);
    let stays_unsorted = |name: &&String| {
        result.inner.vars().any(|var| var.name() == *name)
            && operands.clone().flat_map(Contract::sorted_ports).all(|port| port != *name)
    };
    let unsorted: BTreeSet<_> = operands.clone().flat_map(|operand| &operand.unsorted).filter(stays_unsorted).collect();
    result.unsorted = unsorted.into_iter().cloned().collect();
    Ok(result)
}

#[pyfunction]
pub(crate) fn compose(py: Python, parts: Operands, keep: Texts, settings: Option<Settings>) -> PyResult<Contract> {
    derive(py, &parts, settings, move |parts, options| pacti::compose(parts, &keep.strs(), options))
}

#[pyfunction]
pub(crate) fn merge(py: Python, viewpoints: Operands, settings: Option<Settings>) -> PyResult<Contract> {
    derive(py, &viewpoints, settings, pacti::merge)
}

#[pyfunction]
pub(crate) fn conjoin(py: Python, modes: Operands, settings: Option<Settings>) -> PyResult<Contract> {
    derive(py, &modes, settings, pacti::conjoin)
}

#[pyfunction]
pub(crate) fn quotient(
    py: Python,
    pair: [Bound<Contract>; 2],
    added: Texts,
    settings: Option<Settings>,
) -> PyResult<Contract> {
    derive(py, &pair, settings, move |pair, options| pacti::quotient(&pair[0], &pair[1], &added.strs(), options))
}

#[pyfunction]
pub(crate) fn refines(py: Python, pair: [Bound<Contract>; 2], settings: Option<Settings>) -> PyResult<Answer> {
    operate(py, &pair, settings, |pair, options| pacti::refines(&pair[0], &pair[1], options).map(Answer::from))
}

/// The text of a file with `contracts` in it.
#[pyfunction]
pub(crate) fn write(py: Python, contracts: Operands, format: &str) -> PyResult<String> {
    let format = quick(|| file_format(format))?;
    operate(py, &contracts, None, move |contracts, options| pacti::write_contracts(contracts, format, options))
}

pub(crate) fn file_format(name: &str) -> Result<FileFormat, Error> {
    match name {
        "toml" => Ok(FileFormat::Toml),
        "design-json" => Ok(FileFormat::DesignJson),
        "python-pacti" => Ok(FileFormat::PythonPacti),
        _ => Err(Error::invalid(format!(
            "there is no format `{name}`; the choices are toml, design-json and python-pacti"
        ))),
    }
}
