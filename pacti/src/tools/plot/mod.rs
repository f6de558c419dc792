//! Pictures of contracts and systems over two variables.
//!
//! A region is projected and clipped exactly, and becomes floats only as corners of a [`Figure`]. So an
//! equation is a line and not a sliver, and an edge is known to be included, excluded, or only the frame.
//! A figure is data, for any plotting library, and can draw itself as SVG.
//!
//! ```
//! use pacti::plot::Plot;
//! use pacti::{Contract, Options};
//!
//! let amp = Contract::parse(&["i"], &["o"], &["0 <= i <= 2"], &["i <= o <= 2*i"])?.named("amp");
//! let figure = Plot::new("i", "o").with_contract(&amp).figure(&Options::default())?;
//! assert_eq!(figure.layers[0].polygons[0].len(), 3);
//! assert!(figure.to_svg().starts_with("<svg"));
//! # Ok::<(), pacti::Error>(())
//! ```

mod axis;
mod geometry;
mod late;
mod outline;
mod raster;
mod region;
mod solution;
mod steps;
mod strips;
mod svg;

use pacti_core::{Behaviour, Rational, Sort, Var};

pub use axis::Axis;
pub use steps::TimePlot;

use crate::backend::{Contract, simplest};
use crate::design::{Item, Netlist};
use crate::model::{Error, Options};
use crate::operations::FlatTerms;
use region::{Projection, Projector};

/// What to draw.
#[derive(Debug, Clone)]
pub struct Plot {
    names: [String; 2],
    ranges: [Option<[Rational; 2]>; 2],
    at: Behaviour,
    subjects: Vec<Subject>,
    title: Option<String>,
}

/// What one layer shows.
#[derive(Debug, Clone)]
struct Subject {
    terms: FlatTerms,
    with_guarantees: bool,
}

/// The least and the greatest value on each of the two axes.
type Frame = [[Rational; 2]; 2];

/// A picture as data, in the units of its two variables.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// What stands above it.
    pub title: Option<String>,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// One for each region, in order.
    pub layers: Vec<Layer>,
    /// The variables that are held fixed.
    pub at: Behaviour,
    /// The inputs and outputs that are projected away: a point is drawn if some values of these allow it.
    pub projected: Vec<Var>,
}

/// The part of one region that is within the axes.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// Its name in the legend.
    pub label: String,
    /// Convex polygons, anticlockwise, whose union is its area. They may overlap.
    pub polygons: Vec<Vec<[f64; 2]>>,
    /// Its outline, with the area on the left of each edge, and its parts that are lines.
    pub edges: Vec<Edge>,
    /// Its parts that are points, and the ends of its lines.
    pub points: Vec<Point>,
    /// Whether the region has no point at all, within the axes or beyond.
    pub is_empty: bool,
    /// Whether the picture is only near the region: a nonlinear one is drawn on a grid, and a projection may stop at a limit.
    /// A system that cannot be projected is covered with strips.
    pub is_approximate: bool,
}

/// A straight stretch of an outline, or a line.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// One end.
    pub from: [f64; 2],
    /// The other.
    pub to: [f64; 2],
    /// What it is to the region.
    pub boundary: Boundary,
    /// Whether it is a part with no area, as an equation gives.
    pub is_line: bool,
}

/// A single point, or the end of a line.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Where it is.
    pub at: [f64; 2],
    /// What it is to the region.
    pub boundary: Boundary,
}

/// What an edge or a point is to its region.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Boundary {
    /// It belongs to the region.
    Included,
    /// It does not, as on a strict bound.
    Excluded,
    /// It is only where the picture ends: the region goes on.
    Frame,
}

impl Subject {
    /// Its name in the legend, where it has this `position`.
    fn label(&self, position: usize) -> String {
        let name = self.terms.outside.name().map_or_else(|| format!("contract {}", position + 1), str::to_owned);
        if self.with_guarantees { name } else { format!("{name}, assumptions") }
    }
}

impl Plot {
    /// An empty plot of `y` against `x`.
    pub fn new(x: &str, y: &str) -> Self {
        Self {
            names: [x, y].map(str::to_owned),
            ranges: [None, None],
            at: Behaviour::new(),
            subjects: Vec::new(),
            title: None,
        }
    }

    /// Adds the behaviours that meet both the assumptions and the guarantees of `contract`.
    #[must_use]
    pub fn with_contract(self, contract: &Contract) -> Self {
        self.with_terms(contract.into(), true)
    }

    /// Adds the inputs that meet the assumptions of `contract`.
    #[must_use]
    pub fn with_assumptions(self, contract: &Contract) -> Self {
        self.with_terms(contract.into(), false)
    }

    /// Adds the behaviours of `system`, which is not composed for that. Its inner wires can be axes, or be fixed.
    pub fn with_system(self, system: &Netlist, options: &Options) -> Result<Self, Error> {
        Ok(self.with_terms(Item::System(system.clone()).flat_terms_to_draw(options)?, true))
    }

    /// Adds the behaviours that meet `terms`, or only the assumptions among them. For Pacti's own fronts.
    #[doc(hidden)]
    #[must_use]
    pub fn with_terms(mut self, terms: FlatTerms, with_guarantees: bool) -> Self {
        self.subjects.push(Subject { terms, with_guarantees });
        self
    }

    /// Fixes some variables at these values. All others are projected away.
    #[must_use]
    pub fn at(self, at: Behaviour) -> Self {
        Self { at, ..self }
    }

    /// Shows this stretch of `x`, and not one that holds every corner.
    #[must_use]
    pub fn with_x_range(mut self, min: Rational, max: Rational) -> Self {
        self.ranges[0] = Some([min, max]);
        self
    }

    /// Shows this stretch of `y`, and not one that holds every corner.
    #[must_use]
    pub fn with_y_range(mut self, min: Rational, max: Rational) -> Self {
        self.ranges[1] = Some([min, max]);
        self
    }

    /// Gives it a title.
    #[must_use]
    pub fn with_title(self, title: &str) -> Self {
        Self { title: Some(title.to_owned()), ..self }
    }

    /// Works out the picture. A contract that lacks one of the two variables leaves it free.
    ///
    /// A contract over time is drawn at a late step, where a look-back such as `prev(x)` can be an axis or be fixed.
    pub fn figure(&self, options: &Options) -> Result<Figure, Error> {
        if let Some(late) = self.at_a_late_step(options)? {
            return late.figure(options);
        }
        if let Some(converted) = self.in_common_units()? {
            return converted.figure(options);
        }
        let axes = self.axes()?;
        let ranges = [0, 1].map(|at| axes[at].modes().map(axis::bands).or_else(|| self.ranges[at].clone()));
        let project = |subject: &Subject, ranges: &[Option<[Rational; 2]>; 2]| {
            let projector = Projector { plot: self, axes: &axes, ranges, budget: options.budget() };
            simplest!(subject.terms.theory_at(&self.at), options, T => projector.project::<T>(subject))
        };
        let projections = self.subjects.iter().map(|subject| project(subject, &ranges));
        let mut projections = projections.collect::<Result<Vec<_>, _>>()?;

        let frame = frame(&projections, &ranges);
        // One layer may widen the frame past the strips of another.
        for (projection, subject) in projections.iter_mut().zip(&self.subjects) {
            if projection.is_coarse_in(&frame) {
                *projection = project(subject, &frame.clone().map(Some))?;
            }
        }
        let [x, y] = [0, 1].map(|at| Axis::new(&axes[at], &frame[at]));
        let mut layers = Vec::new();
        for (position, (projection, subject)) in projections.iter().zip(&self.subjects).enumerate() {
            let layer = projection.layer(&axes, &frame, options.budget())?;
            layers.push(Layer { label: subject.label(position), ..layer });
        }

        let mut projected: Vec<Var> = projections.into_iter().flat_map(|projection| projection.hidden).collect();
        projected.sort_unstable();
        projected.dedup();
        let at = self.at.iter().map(|(fixed, value)| Ok((self.variable(fixed.name())?.clone(), value.clone())));
        let at = at.collect::<Result<_, Error>>()?;
        Ok(Figure { title: self.title.clone(), x: x?, y: y?, layers, at, projected })
    }

    /// This with each axis and each fixed variable in one unit in all layers: the first that it has in any. None if it
    /// is so already.
    fn in_common_units(&self) -> Result<Option<Self>, Error> {
        let is_shown = |var: &&Var| self.names.iter().any(|name| name == var.name()) || self.at.get(var).is_some();
        let shown = || self.subjects.iter().flat_map(|subject| subject.terms.vars()).filter(is_shown);
        let common = |var: &Var| shown().find(|other| *other == var && !other.is_plain()).cloned();
        let differs = |var: &Var| common(var).is_some_and(|it| it.unit() != var.unit() || it.modes() != var.modes());
        if !shown().any(differs) {
            return Ok(None);
        }
        let mut converted = self.clone();
        for subject in &mut converted.subjects {
            subject.terms = subject.terms.converted(&common)?;
        }
        Ok(Some(converted))
    }

    /// The two variables, once the request is seen to make sense.
    fn axes(&self) -> Result<[Var; 2], Error> {
        for (fixed, _) in self.at.iter() {
            self.variable(fixed.name())?;
        }
        let x = self.axis(&self.names[0])?;
        let y = self.axis(&self.names[1])?;
        if self.names[0] == self.names[1] {
            return Err(Error::invalid(format!("`{y}` cannot be both axes")));
        }
        Ok([x, y])
    }

    fn axis(&self, name: &str) -> Result<Var, Error> {
        let var = self.variable(name)?;
        if var.sort() == Sort::Bool {
            return Err(Error::invalid(format!("`{var}` is a Boolean, and cannot be an axis")));
        }
        if self.at.get(var).is_some() {
            return Err(Error::invalid(format!("`{var}` cannot be both an axis and fixed")));
        }
        Ok(var.clone())
    }

    /// The variable of this name, in the first contract that has one.
    fn variable(&self, name: &str) -> Result<&Var, Error> {
        let known = || self.subjects.iter().flat_map(|subject| subject.terms.vars());
        known().find(|var| var.name() == name).ok_or_else(|| Error::unknown("variable", name, known().map(Var::name)))
    }
}

/// The `ranges` that are set, or else ranges that show all of `projections`.
fn frame(projections: &[Projection], ranges: &[Option<[Rational; 2]>; 2]) -> Frame {
    let mut marks = [Vec::new(), Vec::new()];
    for projection in projections {
        projection.mark(ranges, &mut marks);
    }
    [0, 1].map(|at| ranges[at].clone().unwrap_or_else(|| axis::fit(&marks[at])))
}
