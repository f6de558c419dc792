//! Pictures of contracts over two variables.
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
mod raster;
mod svg;

use pacti_core::syntax::{Expr, Scope, parse_constraint};
use pacti_core::{Behaviour, Rational, Sort, Term, Theory as _, Var};
use pacti_poly::Union;

pub use axis::Axis;

use crate::backend::{Backend, Contract, simplest};
use crate::model::{Error, Options, equation, in_sorts};
use geometry::Piece;

/// What to draw.
#[derive(Debug, Clone)]
pub struct Plot {
    names: [String; 2],
    ranges: [Option<[Rational; 2]>; 2],
    at: Behaviour,
    /// Each contract, and whether its guarantees count.
    regions: Vec<(Contract, bool)>,
    title: Option<String>,
}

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
    /// The variables that are projected away: a point is drawn if some values of these allow it.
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

/// A region over the two variables, before there is a frame.
enum Region {
    Pieces(Vec<Piece>),
    /// Constraints that are not linear, and values that each axis should show.
    Curved(Vec<Expr>, [Vec<Rational>; 2]),
}

impl Plot {
    /// An empty plot of `y` against `x`.
    pub fn new(x: &str, y: &str) -> Self {
        Self {
            names: [x, y].map(str::to_owned),
            ranges: [None, None],
            at: Behaviour::new(),
            regions: Vec::new(),
            title: None,
        }
    }

    /// Adds the behaviours that meet both the assumptions and the guarantees of `contract`.
    #[must_use]
    pub fn with_contract(mut self, contract: &Contract) -> Self {
        self.regions.push((contract.clone(), true));
        self
    }

    /// Adds the inputs that meet the assumptions of `contract`.
    #[must_use]
    pub fn with_assumptions(mut self, contract: &Contract) -> Self {
        self.regions.push((contract.clone(), false));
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
    pub fn figure(&self, options: &Options) -> Result<Figure, Error> {
        let axes = self.axes()?;
        let (mut regions, mut projected, mut marks) = (Vec::new(), Vec::new(), [Vec::new(), Vec::new()]);
        for (contract, whole) in &self.regions {
            let (region, exact) = simplest!(contract.theory_at(&self.at), options, T => self.region::<T>(contract, *whole, &axes, &mut projected, options))?;
            match &region {
                Region::Pieces(pieces) => pieces.iter().for_each(|piece| piece.within(&self.ranges).mark(&mut marks)),
                Region::Curved(_, own) => marks.iter_mut().zip(own).for_each(|(all, own)| all.extend_from_slice(own)),
            }
            regions.push((region, exact));
        }
        let frame = [0, 1].map(|at| self.ranges[at].clone().unwrap_or_else(|| axis::fit(&marks[at])));
        let [x, y] = [0, 1].map(|at| Axis::new(&axes[at], &frame[at]));
        let mut layers = Vec::new();
        for (position, ((region, exact), (contract, whole))) in regions.into_iter().zip(&self.regions).enumerate() {
            let layer = match region {
                Region::Pieces(pieces) => geometry::layer(&pieces, &frame, options.budget())?,
                Region::Curved(constraints, _) => raster::layer(&constraints, &axes, &frame, options.budget())?,
            };
            let name = contract.name().map_or_else(|| format!("contract {}", position + 1), str::to_owned);
            let label = if *whole { name } else { format!("{name}, assumptions") };
            layers.push(Layer { label, is_approximate: layer.is_approximate || !exact, ..layer });
        }
        projected.sort_unstable();
        projected.dedup();
        Ok(Figure { title: self.title.clone(), x: x?, y: y?, layers, at: self.at.clone(), projected })
    }

    /// The two variables, once the request is seen to make sense.
    fn axes(&self) -> Result<[Var; 2], Error> {
        let known = || self.regions.iter().flat_map(|(contract, _)| contract.vars());
        let find = |name: &str| {
            known()
                .find(|var| var.name() == name)
                .ok_or_else(|| Error::unknown("variable", name, known().map(Var::name)))
        };
        self.at.iter().try_for_each(|(var, _)| find(var.name()).map(drop))?;
        let axis = |at: usize| match find(&self.names[at])? {
            var if var.sort() == Sort::Bool => {
                Err(Error::invalid(format!("`{var}` is a Boolean, and cannot be an axis")))
            }
            var if self.at.get(var).is_some() => {
                Err(Error::invalid(format!("`{var}` cannot be both an axis and fixed")))
            }
            var if at == 1 && self.names[0] == self.names[1] => {
                Err(Error::invalid(format!("`{var}` cannot be both axes")))
            }
            var => Ok(var.clone()),
        };
        Ok([axis(0)?, axis(1)?])
    }

    /// The projection onto `axes`, and whether it is exact. The variables that it hides are added to `projected`.
    fn region<T: Backend>(
        &self,
        contract: &Contract,
        whole: bool,
        axes: &[Var; 2],
        projected: &mut Vec<Var>,
        options: &Options,
    ) -> Result<(Region, bool), Error> {
        let (typed, budget) = (crate::backend::Typed::<T>::of(contract)?.contract, options.budget());
        let mut terms = [typed.assumptions(), if whole { typed.guarantees() } else { &[] }].concat();
        let mentioned = terms.iter().flat_map(Term::vars);
        projected.extend(mentioned.filter(|var| !axes.contains(var) && self.at.get(var).is_none()).cloned());
        let scope = Scope::new(contract.vars());
        for (var, value) in
            in_sorts(&self.at, contract.vars())?.iter().filter(|(var, _)| scope.get(var.name()).is_some())
        {
            let text = equation(var, value);
            T::parse(&text, &scope, &mut terms).map_err(|error| Error::syntax(&text, &error))?;
        }
        let Some(shadow) = T::relax(&terms, &[], &|var| !axes.contains(var), budget)? else {
            return Ok((Region::Pieces(Vec::new()), true));
        };
        let (scope, mut linear) = (Scope::new(axes), Vec::new());
        let texts: Vec<String> = shadow.terms.iter().map(ToString::to_string).collect();
        if axes.iter().all(|var| var.sort() == Sort::Real)
            && texts.iter().all(|text| Union::parse(text, &scope, &mut linear).is_ok())
        {
            let pieces = Union::pieces(&linear, budget)?.iter().map(|piece| Piece::new(piece, axes)).collect();
            return Ok((Region::Pieces(pieces), shadow.exact));
        }
        let parse = |text: &String| parse_constraint(text, &scope).map_err(|error| Error::syntax(text, &error));
        let witness = T::satisfy(&shadow.terms, &Behaviour::new(), budget).ok().flatten().unwrap_or_default();
        let mut marks = [0, 1].map(|at| match self.ranges[at] {
            None => axis::marks::<T>(&shadow.terms, &axes[at], &witness, budget),
            Some(_) => Vec::new(),
        });
        // Each end of an integer axis should have something to show.
        for at in (0..2).filter(|&at| axes[at].sort() == Sort::Int) {
            for end in marks[at].clone() {
                let beside = T::satisfy(&shadow.terms, &Behaviour::from_iter([(axes[at].clone(), end)]), budget);
                marks[1 - at].extend(beside.ok().flatten().and_then(|point| point.number(&axes[1 - at]).cloned()));
            }
        }
        Ok((Region::Curved(texts.iter().map(parse).collect::<Result<_, _>>()?, marks), shadow.exact))
    }
}
