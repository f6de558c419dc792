//! Samples, monitors and pictures.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;

use pacti::monitor::{CsvFormat, Monitor, Reading, Summary};
use pacti::plot::{Boundary, Plot};
use pacti::testing::Sampler;
use pacti::{Error, Item, Options, ToJson};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arguments::{Natural, Number, Settings, Text, Texts, Values};
use crate::contract::{Contract, texts};
use crate::design::Design;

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

/// The columns by name, or the path of a file in CSV.
#[derive(FromPyObject)]
pub(crate) enum Log {
    Columns(Vec<(String, Column)>),
    File(PathBuf),
}

/// The memory of an array of doubles, or the text of each cell.
#[derive(FromPyObject)]
pub(crate) enum Column {
    Doubles(PyBackedBytes),
    Cells(Texts),
}

impl Column {
    fn len(&self) -> usize {
        match self {
            Self::Doubles(bytes) => bytes.len() / size_of::<f64>(),
            Self::Cells(cells) => cells.0.len(),
        }
    }

    fn reading(&self, row: usize) -> Reading {
        match self {
            Self::Doubles(bytes) => f64::from_ne_bytes(bytes.as_chunks().0[row]).into(),
            Self::Cells(cells) => Reading::parse(cells.0[row].as_ref()),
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
                let mut watch = monitor.watch(&columns.iter().map(|(name, _)| name).collect::<Vec<_>>())?;
                let rows = columns.first().map_or(0, |(_, first)| first.len());
                if let Some((name, other)) = columns.iter().find(|(_, column)| column.len() != rows) {
                    let first = &columns[0].0;
                    let count = other.len();
                    return Err(Error::invalid(format!("`{first}` has {rows} values, but `{name}` has {count}")));
                }
                for row in 0..rows {
                    watch.push(columns.iter().map(|(_, column)| column.reading(row)))?;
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
    tolerance: Number,
    settings: Option<Settings>,
) -> PyResult<(String, String)> {
    let judge = move |subject: Item, options: &Options| {
        let summary = log.judge(&Monitor::new(subject, options)?.with_tolerance(tolerance.0)?)?;
        Ok((summary.to_json(), summary.to_string()))
    };
    match subject {
        Subject::Contract(contract) => {
            contract.get().run(py, settings, |contract, options| judge(contract.clone().into(), options))
        }
        Subject::System(design, name) => {
            design.borrow().on_system(py, name, settings, |system, options| judge(system.clone().into(), options))
        }
    }
}

type Point = [f64; 2];

/// The part of a region that is within the axes.
#[derive(IntoPyObject)]
pub(crate) struct Region {
    limits: [Point; 2],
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
    limits: [Option<[Number; 2]>; 2],
) -> PyResult<Region> {
    contract.run(py, None, move |contract, options| {
        let mut plot = Plot::new(axes[0].as_ref(), axes[1].as_ref()).at(at.0);
        plot = if assumed { plot.with_assumptions(contract) } else { plot.with_contract(contract) };
        let [x_limits, y_limits] = limits;
        if let Some([min, max]) = x_limits {
            plot = plot.with_x_range(min.0, max.0);
        }
        if let Some([min, max]) = y_limits {
            plot = plot.with_y_range(min.0, max.0);
        }
        let mut figure = plot.figure(options)?;
        let layer = figure.layers.swap_remove(0);
        let included = |boundary| (boundary != Boundary::Frame).then_some(boundary == Boundary::Included);
        Ok(Region {
            limits: [figure.x, figure.y].map(|axis| [axis.min, axis.max]),
            polygons: layer.polygons,
            edges: layer.edges.iter().map(|edge| (edge.from, edge.to, included(edge.boundary))).collect(),
            points: layer.points.iter().map(|point| (point.at, included(point.boundary))).collect(),
        })
    })
}
