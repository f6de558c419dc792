//! Samples, monitors and pictures.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;

use pacti::monitor::{CsvFormat, Monitor, Reading, Summary};
use pacti::plot::{Boundary, Plot};
use pacti::testing::Sampler;
use pacti::{Error, Item, Options, ToJson, Var};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arguments::{Natural, Settings, Text, Texts};
use crate::contract::Contract;
use crate::design::Design;
use crate::values::{Given, Values, texts};

const MOST_SAMPLES: u64 = 10_000_000;

/// Samples of the behaviours of `contract`, or of its inputs alone.
#[pyfunction]
pub(crate) fn samples(
    py: Python,
    contract: &Contract,
    count: Natural,
    seed: Natural,
    inputs_only: bool,
    settings: Option<Settings>,
) -> PyResult<Vec<BTreeMap<String, String>>> {
    let Natural(count) = count;
    let Natural(seed) = seed;
    contract.run(py, settings, move |contract, options| {
        if count > MOST_SAMPLES {
            return Err(Error::invalid(format!(
                "at most {MOST_SAMPLES} samples are given at once; vary `seed` for more"
            )));
        }
        let sampler =
            if inputs_only { Sampler::of_inputs(contract, options) } else { Sampler::of_behaviours(contract, options) };
        let sampler = sampler?.with_seed(seed);
        let sample = |index| {
            options.budget().check()?;
            Ok(texts(&sampler.sample(index)?))
        };
        (0..count).map(sample).collect()
    })
}

/// A contract, or a design and the name of a system in it.
#[derive(FromPyObject)]
pub(crate) enum Subject<'py> {
    Contract(Bound<'py, Contract>),
    System(Bound<'py, Design>, String),
}

impl Subject<'_> {
    pub(crate) fn item(&self) -> PyResult<Item> {
        match self {
            Self::Contract(contract) => Ok(contract.get().inner.clone().into()),
            Self::System(design, name) => design.borrow().system(name).map(Item::from),
        }
    }
}

/// The columns, or the path of a file in CSV.
#[derive(FromPyObject)]
pub(crate) enum Log {
    Columns(Vec<Column>),
    File(PathBuf),
}

/// A name, a unit or the empty text, and the cells.
#[derive(FromPyObject)]
pub(crate) struct Column(String, String, Cells);

/// The memory of an array of doubles, or the text of each cell.
#[derive(FromPyObject)]
enum Cells {
    Doubles(PyBackedBytes),
    Texts(Texts),
}

impl Cells {
    fn len(&self) -> usize {
        match self {
            Self::Doubles(bytes) => bytes.len() / size_of::<f64>(),
            Self::Texts(cells) => cells.0.len(),
        }
    }

    fn reading(&self, row: usize) -> Reading {
        match self {
            Self::Doubles(bytes) => f64::from_ne_bytes(bytes.as_chunks().0[row]).into(),
            Self::Texts(cells) => Reading::parse(cells.0[row].as_ref()),
        }
    }
}

fn wires(monitor: &Monitor) -> impl Iterator<Item = &Var> {
    monitor.required().iter().chain(monitor.optional())
}

impl Column {
    /// What a file would have above it.
    fn heading(&self, monitor: &Monitor) -> Result<String, Error> {
        let Self(name, unit, _) = self;
        if unit.is_empty() {
            return Ok(name.clone());
        }
        let refusal = |cause| Error::invalid(format!("the column `{name}` is in {unit}: {cause}"));
        match wires(monitor).find(|wire| wire.name() == name) {
            Some(wire) if wire.unit().is_none() => Err(refusal(format!("`{wire}` is {}", wire.kind()))),
            Some(wire) => {
                wire.read(&format!("1 [{unit}]")).map_err(|cause| refusal(cause.to_string()))?;
                Ok(format!("{name} [{unit}]"))
            }
            // A name such as `v [mV]` would have the numbers taken in a second unit. With no name it is ignored.
            None => Ok(String::new()),
        }
    }
}

impl Log {
    fn judge(&self, monitor: &Monitor) -> Result<Summary, Error> {
        match self {
            Self::File(path) => {
                let name = path.to_string_lossy();
                let file =
                    File::open(path).map_err(|cause| Error::invalid(format!("cannot read `{name}`: {cause}")))?;
                monitor.read_csv(file, &name, &CsvFormat::default())?.finish()
            }
            Self::Columns(columns) => {
                let headings = columns.iter().map(|column| column.heading(monitor)).collect::<Result<Vec<_>, _>>()?;
                let mut watch = monitor.watch(&headings)?;
                let rows = columns.first().map_or(0, |Column(_, _, first)| first.len());
                if let Some(Column(name, _, other)) = columns.iter().find(|Column(_, _, cells)| cells.len() != rows) {
                    let first = &columns[0].0;
                    let count = other.len();
                    return Err(Error::invalid(format!("`{first}` has {rows} values, but `{name}` has {count}")));
                }
                for row in 0..rows {
                    watch.push(columns.iter().map(|Column(_, _, cells)| cells.reading(row)))?;
                }
                watch.finish()
            }
        }
    }
}

/// The summary of `log`, as JSON and in words.
#[pyfunction]
pub(crate) fn monitor(
    py: Python,
    subject: Subject,
    log: Log,
    tolerance: Given,
    settings: Option<Settings>,
) -> PyResult<(String, String)> {
    let judge = move |subject: Item, options: &Options| {
        let monitor = Monitor::new(subject, options)?;
        let monitor = match &tolerance {
            Given::Text(text) => monitor.with_written_tolerance(text)?,
            plain => monitor.with_tolerance(plain.number_of(&Var::new("tolerance")).map_err(Error::invalid)?)?,
        };
        let summary = log.judge(&monitor)?;
        Ok((summary.to_json(), summary.to_string()))
    };
    match subject {
        Subject::Contract(contract) => {
            contract.get().run(py, settings, move |contract, options| judge(contract.clone().into(), options))
        }
        Subject::System(design, name) => {
            design.borrow().on_system(py, name, settings, move |system, options| judge(system.clone().into(), options))
        }
    }
}

type Point = [f64; 2];

/// The part of a region that is within the axes.
#[derive(IntoPyObject)]
pub(crate) struct Region {
    limits: [Point; 2],
    /// For each axis, some of its values with their labels.
    ticks: [Vec<(f64, String)>; 2],
    polygons: Vec<Vec<Point>>,
    /// The two ends of each, and whether the region includes it. None where the picture ends and the region goes on.
    edges: Vec<(Point, Point, Option<bool>)>,
    points: Vec<(Point, Option<bool>)>,
}

/// The behaviours of `contract`, or the inputs that it assumes, over two variables.
#[pyfunction]
pub(crate) fn region(
    py: Python,
    contract: &Contract,
    assumed: bool,
    axes: [Text; 2],
    at: Values,
    limits: [Option<[Given; 2]>; 2],
) -> PyResult<Region> {
    contract.run(py, None, move |contract, options| {
        let mut plot = Plot::new(axes[0].as_ref(), axes[1].as_ref()).at(at.of(contract.vars())?);
        plot = if assumed { plot.with_assumptions(contract) } else { plot.with_contract(contract) };
        let limit = |axis: &Text, end: &Given| {
            let var = contract.vars().find(|var| var.name() == axis.as_ref());
            end.number_of(var.unwrap_or(&Var::new(axis.as_ref()))).map_err(Error::invalid)
        };
        let [x_limits, y_limits] = limits;
        if let Some([min, max]) = x_limits {
            plot = plot.with_x_range(limit(&axes[0], &min)?, limit(&axes[0], &max)?);
        }
        if let Some([min, max]) = y_limits {
            plot = plot.with_y_range(limit(&axes[1], &min)?, limit(&axes[1], &max)?);
        }
        let mut figure = plot.figure(options)?;
        let layer = figure.layers.swap_remove(0);
        let included = |boundary| (boundary != Boundary::Frame).then_some(boundary == Boundary::Included);
        Ok(Region {
            limits: [&figure.x, &figure.y].map(|axis| [axis.min, axis.max]),
            ticks: [figure.x.ticks, figure.y.ticks],
            polygons: layer.polygons,
            edges: layer.edges.iter().map(|edge| (edge.from, edge.to, included(edge.boundary))).collect(),
            points: layer.points.iter().map(|point| (point.at, included(point.boundary))).collect(),
        })
    })
}
