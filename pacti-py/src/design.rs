//! Designs, and the operations on the systems in them.

use std::num::NonZero;
use std::path::PathBuf;

use pacti::{Component, Definition, Error, Item, Netlist, Options, Part, ReadOptions, Remark, System, ToJson};
use pyo3::prelude::*;

use crate::answer::{Answer, Checked};
use crate::arguments::{Digits, Pairs, Settings, Text, Texts};
use crate::contract::{Contract, file_format};
use crate::declared::Sorts;
use crate::errors::{guard, quick, raise_as, warn_of_input};
use crate::ranges::{self, objective};
use crate::requirements::{Fields, constraint};
use crate::run::run;
use crate::solve::{Sought, problem};
use crate::values::Values;

/// Named contracts and systems. Python changes one only while it is building it.
#[pyclass(module = "pacti._native")]
pub(crate) struct Design(pacti::Design);

impl Design {
    fn define(&mut self, name: &str, definition: impl Into<Definition>) -> PyResult<()> {
        quick(|| self.0.define(name, definition).map(drop))
    }

    fn run<T: Send + 'static>(
        &self,
        py: Python,
        settings: Option<Settings>,
        work: impl FnOnce(&pacti::Design, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let design = self.0.clone();
        run(py, settings, None, move |options| work(&design, options))
    }

    pub(crate) fn system(&self, name: &str) -> PyResult<Netlist> {
        quick(|| self.0.system(name))
    }

    pub(crate) fn on_system<T: Send + 'static>(
        &self,
        py: Python,
        name: String,
        settings: Option<Settings>,
        work: impl FnOnce(&Netlist, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.run(py, settings, move |design, options| work(&design.system(&name)?, options))
    }
}

fn flat_terms(system: &Netlist, options: &Options) -> Result<pacti::FlatTerms, Error> {
    Item::System(system.clone()).flat_terms(options)
}

fn read(py: Python, work: impl FnOnce() -> Result<pacti::Design, Error> + Send) -> PyResult<Design> {
    guard(|| py.detach(work).map(Design).map_err(|error| raise_as("ContractFormatError", &error)))
}

#[pymethods]
impl Design {
    #[new]
    fn new() -> Self {
        Self(pacti::Design::new())
    }

    #[staticmethod]
    fn open(py: Python, path: PathBuf, exact: bool, round: Option<Digits>) -> PyResult<Self> {
        let round = round.map(|Digits(digits)| digits);
        read(py, || pacti::Design::open_with(path, &ReadOptions::default().with_exact(exact).with_round(round)))
    }

    #[staticmethod]
    fn parse(py: Python, text: &str, path: PathBuf) -> PyResult<Self> {
        read(py, || pacti::Design::parse(text, path))
    }

    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn set(&mut self, name: &str, value: &str) -> PyResult<()> {
        quick(|| self.0.set(name, value).map(drop))
    }

    fn define_param(&mut self, name: &str, value: &str) {
        self.0.param(name, value);
    }

    fn define_unit(&mut self, symbol: &str, quantity: &str) {
        self.0.define_unit(symbol, quantity);
    }

    fn set_table(&mut self, name: &str, columns: Vec<(String, Vec<String>)>) -> PyResult<()> {
        quick(|| self.0.set_table(name, columns).map(drop))
    }

    fn define_contract(&mut self, name: &str, contract: &Contract) -> PyResult<()> {
        self.define(name, contract.inner.clone())
    }

    #[expect(clippy::too_many_arguments, reason = "they are the keys of a contract")]
    fn define_component(
        &mut self,
        name: &str,
        description: Option<&str>,
        lists: [Texts; 3],
        constraints: [Vec<Fields>; 2],
        params: Pairs,
        sorts: Sorts,
        define: Pairs,
        units: Pairs,
    ) -> PyResult<()> {
        let [inputs, outputs, delayed] = lists;
        let [assumptions, guarantees] = constraints;
        let mut component = Component::new().inputs(inputs.0).outputs(outputs.0).delayed(delayed.0);
        for (defined, expression) in &define {
            component = component.define(defined, expression);
        }
        for assumption in &assumptions {
            component = component.assume(constraint(assumption));
        }
        for guarantee in &guarantees {
            component = component.guarantee(constraint(guarantee));
        }
        for (param, default) in &params {
            component = component.param(param, default);
        }
        for (port, sort) in &sorts.named {
            component = component.sort(port, *sort);
        }
        for (port, modes) in &sorts.modes {
            component = component.modes(port, &modes.0);
        }
        for (port, unit) in &units {
            component = component.unit(port, unit);
        }
        self.define(name, Definition::from(component).with_description(description))
    }

    /// Each part is its name, the name of what it uses, its wires, its parameters, and its `for` if it has one.
    fn define_system(
        &mut self,
        name: &str,
        description: Option<&str>,
        parts: Vec<(String, String, Pairs, Pairs, Option<String>)>,
        outputs: Option<Texts>,
        assumptions: Vec<Fields>,
        params: Pairs,
    ) -> PyResult<()> {
        let mut system = System::new();
        if let Some(wires) = outputs {
            system = system.outputs(wires.0);
        }
        for assumption in &assumptions {
            system = system.assume(constraint(assumption));
        }
        for (param, default) in &params {
            system = system.param(param, default);
        }
        for (part_name, uses, wires, values, repeat) in parts {
            let mut part = Part::of(&uses);
            if let Some(range) = repeat {
                part = part.for_each(range);
            }
            for (port, wire) in &wires {
                part = part.wire(port, wire);
            }
            for (param, value) in &values {
                part = part.param(param, value);
            }
            system = system.part(part_name, part);
        }
        self.define(name, Definition::from(system).with_description(description))
    }

    /// Every name that is taken, here or in an included file.
    fn names(&self) -> Vec<&str> {
        self.0.all_names().collect()
    }

    fn contract_names(&self) -> Vec<&str> {
        self.0.contract_names()
    }

    fn system_names(&self) -> Vec<&str> {
        self.0.system_names()
    }

    /// The kind of each remark, its message, and whether it is a warning.
    fn remarks(&self) -> PyResult<Vec<(&'static str, String, bool)>> {
        let fields = |remark: &Remark| (remark.kind(), remark.to_string(), remark.is_warning());
        quick(|| Ok(self.0.remarks().iter().map(fields).collect()))
    }

    fn description(&self, name: &str) -> Option<&str> {
        self.0.description(name)
    }

    fn require_system(&self, name: &str) -> PyResult<()> {
        self.system(name).map(drop)
    }

    fn specify(&mut self, system: &str, specification: &str) -> PyResult<()> {
        quick(|| self.0.specify(system, specification).map(drop))
    }

    /// The contracts of these names. A system is composed exactly.
    fn contracts(&self, py: Python, names: Texts, settings: Option<Settings>) -> PyResult<Vec<Contract>> {
        self.run(py, settings, move |design, options| {
            let contract = |item| match item {
                Item::Contract(contract) => Ok(contract.into()),
                Item::System(system) => Ok(system.to_contract(options)?.into()),
            };
            design.items(&names.strs(), options)?.into_iter().map(contract).collect()
        })
    }

    fn write(&self, py: Python, format: String) -> PyResult<String> {
        self.run(py, None, move |design, options| design.write(file_format(&format)?, options))
    }

    /// The report on `name`, or on everything.
    fn check(&self, py: Python, name: Option<String>, strict: bool, settings: Option<Settings>) -> PyResult<Checked> {
        self.run(py, settings, move |design, options| {
            let report = match name {
                Some(name) => design.check_one(&name, options)?,
                None => design.check(options)?,
            };
            let report = if strict { report.strict() } else { report };
            Ok(Checked::new(design, report))
        })
    }

    /// The same report, and its page.
    fn html_report(
        &self,
        py: Python,
        title: String,
        name: Option<String>,
        settings: Option<Settings>,
    ) -> PyResult<(Checked, String)> {
        self.run(py, settings, move |design, options| {
            let page = design.html_report(&title, name.as_deref(), options)?;
            Ok((Checked::new(design, page.report), page.html))
        })
    }

    /// How `new` differs from this, as JSON, as text and as Markdown. With a `name`, only that is compared.
    fn diff(&self, py: Python, new: &Self, name: Option<String>, settings: Option<Settings>) -> PyResult<[String; 3]> {
        let new = new.0.clone();
        self.run(py, settings, move |old, options| {
            let diff = match &name {
                Some(name) => pacti::diff::Diff::between_named((old, name), (&new, name), options)?,
                None => pacti::diff::Diff::between(old, &new, options)?,
            };
            Ok([diff.to_json(), diff.to_string(), diff.to_markdown()])
        })
    }

    fn compose(&self, py: Python, name: String, keep: Texts, settings: Option<Settings>) -> PyResult<Contract> {
        self.on_system(py, name, settings, move |system, options| {
            system.compose(&keep.strs(), options).map(Contract::from)
        })
    }

    fn verify(&self, py: Python, name: String, wanted: &Contract, settings: Option<Settings>) -> PyResult<Answer> {
        let wanted = wanted.inner.clone();
        self.run(py, settings, move |design, options| {
            let verdict = design.system(&name)?.verify(&wanted, options)?;
            Answer::of_system(design, &name, wanted.name().unwrap_or("specification"), verdict)
        })
    }

    fn quotient(
        &self,
        py: Python,
        name: String,
        wanted: &Contract,
        added: Texts,
        settings: Option<Settings>,
    ) -> PyResult<Contract> {
        let wanted = wanted.inner.clone();
        self.on_system(py, name, settings, move |system, options| {
            system.quotient(&wanted, &added.strs(), options).map(Contract::from)
        })
    }

    fn bounds(
        &self,
        py: Python,
        name: String,
        expressions: Texts,
        at: Values,
        settings: Settings,
    ) -> PyResult<Vec<Answer>> {
        let explain = settings.explain;
        warn_of_input(expressions.strs().into_iter().flat_map(Remark::of_text))?;
        self.on_system(py, name, Some(settings), move |system, options| {
            ranges::bounds(&flat_terms(system, options)?, &expressions, &at, explain, options)
        })
    }

    fn bounds_over_time(
        &self,
        py: Python,
        name: String,
        expressions: Texts,
        steps: usize,
        settings: Settings,
    ) -> PyResult<Answer> {
        warn_of_input(expressions.strs().into_iter().flat_map(Remark::of_text))?;
        self.on_system(py, name, Some(settings), move |system, options| {
            Ok(system.bounds_over_time(&expressions.strs(), steps, options)?.into())
        })
    }

    /// `goal` is the expression, and whether to maximise it.
    fn optimize(
        &self,
        py: Python,
        name: String,
        goal: (Text, bool),
        integers: Texts,
        at: Values,
        settings: Settings,
    ) -> PyResult<Answer> {
        let (expression, maximize) = goal;
        let explain = settings.explain;
        warn_of_input(Remark::of_text(expression.as_ref()))?;
        self.on_system(py, name, Some(settings), move |system, options| {
            let objective = objective(&expression, maximize);
            ranges::optimize(&flat_terms(system, options)?, objective, &integers, at, explain, options)
        })
    }

    /// The solution as JSON, and in words.
    fn solve(
        &self,
        py: Python,
        name: String,
        unknowns: Vec<Sought>,
        goal: Option<(String, bool)>,
        jobs: Option<NonZero<usize>>,
        settings: Settings,
    ) -> PyResult<(String, String)> {
        warn_of_input(goal.iter().flat_map(|(expression, _)| Remark::of_text(expression)))?;
        let problem = problem(unknowns, goal, jobs);
        self.on_system(py, name, Some(settings), move |system, options| {
            system.solve(&problem, options).map(|solution| (solution.to_json(), solution.to_string()))
        })
    }

    fn to_dot(&self, py: Python, name: String) -> PyResult<String> {
        self.on_system(py, name, None, Netlist::to_dot)
    }

    fn to_html(&self, py: Python, name: String, settings: Option<Settings>) -> PyResult<String> {
        self.on_system(py, name, settings, Netlist::to_html)
    }

    fn to_mermaid(&self, py: Python, name: String) -> PyResult<String> {
        self.on_system(py, name, None, Netlist::to_mermaid)
    }
}
