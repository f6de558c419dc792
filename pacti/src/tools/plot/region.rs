//! From a contract or a system over many variables to a region over two.

use pacti_core::syntax::{Expr, dress_term};
use pacti_core::theory::Relaxed;
use pacti_core::{Assembly, Behaviour, Budget, Rational, Role, Sort, Term, Theory as _, Undecided, Var};
use pacti_poly::{Disjunction, Union};
use rustc_hash::FxHashSet;

use super::geometry::Piece;
use super::strips::Cover;
use super::{Frame, Layer, Plot, Subject, axis, outline, raster, strips};
use crate::backend::Backend;
use crate::model::{Error, Theory, equation, has_value, in_sorts, warning_budget, within_share};
use crate::operations::{FlatTerms, terms_of, unlabelled};

/// A union of cases is not projected through a term with more variables than this. Each step would take a tableau
/// that wide for each pair of cases, and a count of steps does not bound that.
const LONGEST_SUM: usize = 256;

/// A region over the two variables, before there is a frame.
enum Region {
    /// A union of convex sets, which is drawn exactly.
    Pieces(Vec<Piece>),
    /// Boxes round a region that could not be projected.
    Strips(Cover),
    /// Anything else, which is drawn on a grid.
    Curved {
        constraints: Vec<Expr>,
        /// The values that each axis should show.
        marks: [Vec<Rational>; 2],
    },
}

/// What a contract allows of the two variables.
pub(super) struct Projection {
    region: Region,
    /// False if the region may differ from the true projection.
    is_exact: bool,
    /// The variables that were projected away.
    pub(super) hidden: Vec<Var>,
}

impl Projection {
    /// Adds the values that each axis should show of the part that is within `ranges`.
    pub(super) fn mark(&self, ranges: &[Option<[Rational; 2]>; 2], marks: &mut [Vec<Rational>; 2]) {
        match &self.region {
            Region::Pieces(pieces) => pieces.iter().for_each(|piece| piece.within(ranges).mark(marks)),
            Region::Strips(cover) => cover.mark(ranges, marks),
            Region::Curved { marks: own, .. } => {
                marks.iter_mut().zip(own).for_each(|(all, own)| all.extend_from_slice(own));
            }
        }
    }

    /// Whether it would be drawn more closely if it were made for `frame`.
    pub(super) fn is_coarse_in(&self, frame: &Frame) -> bool {
        matches!(&self.region, Region::Strips(cover) if cover.is_coarse_in(frame))
    }

    /// The part of this that is within `frame`, with no label.
    pub(super) fn layer(&self, axes: &[Var; 2], frame: &Frame, budget: &Budget) -> Result<Layer, Undecided> {
        let mut layer = match &self.region {
            Region::Pieces(pieces) => outline::layer(pieces, frame, budget)?,
            Region::Strips(cover) => outline::layer(&cover.pieces, frame, budget)?,
            Region::Curved { constraints, .. } => raster::layer(constraints, axes, frame, budget)?,
        };
        layer.is_approximate |= !self.is_exact;
        Ok(layer)
    }
}

/// Projects contracts onto the axes of a plot.
pub(super) struct Projector<'a> {
    pub(super) plot: &'a Plot,
    pub(super) axes: &'a [Var; 2],
    /// The stretch of each axis that is shown, where that is known.
    pub(super) ranges: &'a [Option<[Rational; 2]>; 2],
    pub(super) budget: &'a Budget,
}

impl Projector<'_> {
    pub(super) fn project<T: Backend>(&self, subject: &Subject) -> Result<Projection, Error> {
        let flat = &subject.terms;
        let operands = flat.operands::<T>()?;
        let assumptions = terms_of(&operands, &[Role::Assumption]);
        let guarantees = terms_of(&operands, if subject.with_guarantees { &[Role::Guarantee] } else { &[] });
        let ports: FxHashSet<&Var> = flat.ports().collect();
        let is_free = |var: &&Var| ports.contains(var) && !self.axes.contains(var) && self.plot.at.get(var).is_none();
        let hidden = assumptions.iter().chain(&guarantees).flat_map(Term::vars).filter(is_free).cloned().collect();

        let fixed = self.fixed_values::<T>(flat)?;
        let terms = [&assumptions[..], &guarantees, &fixed].concat();
        let is_hidden = |var: &Var| !self.axes.contains(var);
        let (region, is_exact) = if flat.parts.is_empty() || !subject.with_guarantees {
            self.region_of_shadow::<T>(T::relax(&terms, &[], &is_hidden, self.budget)?)?
        } else if T::THEORY == Theory::Union && terms.iter().any(|term| term.vars().count() > LONGEST_SUM) {
            (Region::Strips(strips::cover::<T>(&terms, self.axes, self.ranges, self.budget)?), false)
        } else {
            let parts = unlabelled(&operands);
            let given = [assumptions, fixed].concat();
            // There is another way to draw a system, so this one gets few steps, though each may be as large as ever.
            let shadow = within_share(&warning_budget(self.budget), &parts, |share| {
                let share =
                    share.clone().with_max_rows(self.budget.max_rows()).with_max_choices(self.budget.max_choices());
                Assembly::new(&parts).shadow(&given, &is_hidden, &share)
            });
            self.region_of_system::<T>(shadow, &terms)?
        };
        Ok(Projection { region, is_exact: is_exact && flat.is_exact, hidden })
    }

    /// The terms that hold the variables of `flat` at the values that the plot gives them, and modes in their bands.
    fn fixed_values<T: Backend>(&self, flat: &FlatTerms) -> Result<Vec<T::Term>, Error> {
        let mut terms = Vec::new();
        for (fixed, value) in in_sorts(&self.plot.at, flat.vars())?.iter() {
            // Only the subject's own variable has the right sort.
            let Some(var) = flat.vars().find(|var| var.name() == fixed.name()) else { continue };
            let lowered = T::lower(&has_value(var, value)?);
            terms.extend(lowered.map_err(|error| Error::syntax(&equation(var, value), &error))?);
        }
        // The first and the last mode reach to infinity, but their bands must not seem to go on.
        for (var, modes) in self.axes.iter().filter_map(|var| Some((var, var.modes()?))) {
            for side in strips::sides_of(var, axis::bands(modes).map(Some)) {
                terms.extend(T::lower(&Expr::from(&side)).map_err(|error| Error::invalid(error.to_string()))?);
            }
        }
        Ok(terms)
    }

    /// The region of a system with these `terms`, and whether it is exact. Where a limit has stopped or blurred its
    /// `shadow` on the axes, optima still tell where it lies.
    fn region_of_system<T: Backend>(
        &self,
        shadow: Result<Option<Relaxed<T::Term>>, Undecided>,
        terms: &[T::Term],
    ) -> Result<(Region, bool), Error> {
        let projected = shadow.map_err(Error::from).and_then(|shadow| self.region_of_shadow::<T>(shadow));
        if !matches!(projected, Ok((_, false)) | Err(Error::Undecided(_))) {
            return projected;
        }
        match strips::cover::<T>(terms, self.axes, self.ranges, self.budget) {
            Ok(cover) => Ok((Region::Strips(cover), false)),
            Err(Error::Undecided(_)) if projected.is_ok() => projected,
            Err(error) => Err(error),
        }
    }

    /// The region of a projection onto the axes, and whether it is exact.
    fn region_of_shadow<T: Backend>(&self, shadow: Option<Relaxed<T::Term>>) -> Result<(Region, bool), Error> {
        match shadow {
            Some(shadow) => Ok((self.region::<T>(&shadow.terms)?, shadow.exact)),
            None => Ok((Region::Pieces(Vec::new()), true)),
        }
    }

    /// The region of `terms`, which mention only the axes.
    fn region<T: Backend>(&self, terms: &[T::Term]) -> Result<Region, Error> {
        let tree = |term: &T::Term| {
            term.to_expr().ok_or_else(|| Error::invalid(format!("`{}` cannot be plotted", dress_term(term))))
        };
        let constraints = terms.iter().map(tree).collect::<Result<Vec<Expr>, Error>>()?;
        Ok(match self.as_unions(&constraints) {
            Some(unions) => {
                let pieces = Union::pieces(&unions, self.budget)?;
                Region::Pieces(pieces.iter().map(|piece| Piece::new(piece, self.axes)).collect())
            }
            None => Region::Curved { constraints, marks: self.marks::<T>(terms) },
        })
    }

    /// `constraints` as unions of polygons, if they are linear and both axes are real.
    fn as_unions(&self, constraints: &[Expr]) -> Option<Vec<Disjunction>> {
        if self.axes.iter().any(|var| var.sort() != Sort::Real) {
            return None;
        }
        let mut unions = Vec::new();
        for constraint in constraints {
            unions.extend(Union::lower(constraint).ok()?);
        }
        Some(unions)
    }

    /// The values that each axis should show of a curved region. They only place the frame, so a solver that gives
    /// up costs a mark and not the plot.
    fn marks<T: Backend>(&self, terms: &[T::Term]) -> [Vec<Rational>; 2] {
        let point_with = |given: &Behaviour| T::satisfy(terms, given, self.budget).ok().flatten();
        let witness = point_with(&Behaviour::new()).unwrap_or_default();
        let mut marks = [0, 1].map(|at| match self.ranges[at] {
            None => axis::marks::<T>(terms, &self.axes[at], &witness, self.budget),
            Some(_) => Vec::new(),
        });
        // Each end of an integer axis should have something to show.
        for at in (0..2).filter(|&at| self.axes[at].sort() == Sort::Int) {
            let other = 1 - at;
            for end in marks[at].clone() {
                let point = point_with(&Behaviour::from_iter([(self.axes[at].clone(), end)]));
                marks[other].extend(point.and_then(|point| point.number(&self.axes[other]).cloned()));
            }
        }
        marks
    }
}
