//! Covering a region that is too hard to project.
//!
//! One axis is cut into narrow strips, and the exact range of the other is asked for in each. That takes optima and no
//! elimination, so it works for any system whose ranges can be found. The boxes hold every point of the region, and
//! more: they fill its gaps along a strip, and turn a slope into steps.

use pacti_core::syntax::Expr;
use pacti_core::theory::{Optimum, Sense};
use pacti_core::{Behaviour, Budget, Rational, Term, Var};
use pacti_poly::{Linear, LinearExpr, Relation};

use super::geometry::Piece;
use super::{Frame, axis};
use crate::backend::Backend;
use crate::model::Error;

/// Each strip is a question about all the terms. This is how many terms the strips together should look at.
const WORK: usize = 100_000;
const FEWEST_STRIPS: usize = 20;
const MOST_STRIPS: usize = 100;

/// The least and the greatest value of a variable; none for an end that it lacks.
type Span = [Option<Rational>; 2];

/// Boxes that hold every point of a region.
#[derive(Default)]
pub(super) struct Cover {
    pub(super) pieces: Vec<Piece>,
    /// Where the strips are narrow, if the region goes on beyond that.
    window: Option<Window>,
}

/// The stretch of one axis that has narrow strips. Beyond it, one wide strip on each side covers all the rest.
struct Window {
    axis: usize,
    range: [Rational; 2],
    /// The values to which the range was fitted.
    marks: Vec<Rational>,
}

impl Cover {
    /// Adds the values that each axis should show of the part that is within `ranges`.
    pub(super) fn mark(&self, ranges: &[Option<[Rational; 2]>; 2], marks: &mut [Vec<Rational>; 2]) {
        let mut ranges = ranges.clone();
        if let Some(window) = &self.window {
            ranges[window.axis] = Some(window.range.clone());
        }
        let mut own = [Vec::new(), Vec::new()];
        self.pieces.iter().for_each(|piece| piece.within(&ranges).mark(&mut own));
        // A frame has room around its marks, so with the corners of the narrow strips it would show the wide ones.
        if let Some(window) = &self.window {
            own[window.axis].clone_from(&window.marks);
        }
        marks.iter_mut().zip(own).for_each(|(all, own)| all.extend(own));
    }

    /// Whether `frame` shows more than the stretch that has narrow strips.
    pub(super) fn is_coarse_in(&self, frame: &Frame) -> bool {
        self.window.as_ref().is_some_and(|Window { axis, range: [low, high], .. }| {
            let [first, last] = &frame[*axis];
            first < low || high < last
        })
    }
}

/// Boxes that hold every pair of values that `terms` allow the `axes`. They are narrowest within `ranges`.
pub(super) fn cover<T: Backend>(
    terms: &[T::Term],
    axes: &[Var; 2],
    ranges: &[Option<[Rational; 2]>; 2],
    budget: &Budget,
) -> Result<Cover, Error> {
    // To bound a cause leaves an easy question about its effect. To bound a sum ties all its summands together.
    let first_mention = |axis: &Var| terms.iter().position(|term| term.vars().any(|var| var == axis));
    let cut = usize::from(first_mention(&axes[1]) < first_mention(&axes[0]));
    let cut_axis = &axes[cut];
    let other_axis = &axes[1 - cut];

    let Some(whole) = span::<T>(terms, cut_axis, budget)? else { return Ok(Cover::default()) };
    let mut window = None;
    let in_view = match (&ranges[cut], &whole) {
        (Some(range), _) => range.clone(),
        (None, [Some(low), Some(high)]) => [low.clone(), high.clone()],
        (None, _) => {
            let witness = T::satisfy(terms, &Behaviour::new(), budget)?.unwrap_or_default();
            let marks = axis::marks::<T>(terms, cut_axis, &witness, budget);
            let range = axis::fit(&marks);
            window = Some(Window { axis: cut, range: range.clone(), marks });
            range
        }
    };
    let count = (WORK / terms.len().max(1)).clamp(FEWEST_STRIPS, MOST_STRIPS);

    let mut pieces = Vec::new();
    for ends in cuts(whole, in_view, count).windows(2) {
        let mut sides = sides_of(cut_axis, [ends[0].clone(), ends[1].clone()]);
        let mut within = terms.to_vec();
        for side in &sides {
            within.extend(T::lower(&Expr::from(side)).map_err(|error| Error::invalid(error.to_string()))?);
        }
        if let Some(span) = span::<T>(&within, other_axis, budget)? {
            sides.extend(sides_of(other_axis, span));
            pieces.push(Piece::new(&sides, axes));
        }
    }
    Ok(Cover { pieces, window })
}

/// The edges, ascending, of strips that cover `whole`, where `count` of them would cover what is `in_view`.
fn cuts([first, last]: Span, [low, high]: [Rational; 2], count: usize) -> Vec<Option<Rational>> {
    let count = count as i32;
    let width = (high - &low) / Rational::from(count);
    // The first and the last strip reach one step out of view. That keeps the wide strips which cover the rest from
    // touching the frame, and the region is seen to go on there.
    let all =
        (-1..=count + 1).filter(|&step| step != 0 && step != count).map(|step| &low + &width * Rational::from(step));
    let is_inside =
        |cut: &Rational| first.as_ref().is_none_or(|first| first < cut) && last.as_ref().is_none_or(|last| cut < last);
    let inside: Vec<Option<Rational>> = all.filter(is_inside).map(Some).collect();
    [vec![first], inside, vec![last]].concat()
}

/// The span of `var`; none if `terms` have no behaviour.
fn span<T: Backend>(terms: &[T::Term], var: &Var, budget: &Budget) -> Result<Option<Span>, Error> {
    let objective = T::variable(var).ok_or_else(|| Error::invalid(format!("`{var}` cannot be plotted")))?;
    let optima = T::optimize(terms, &[(Sense::Minimize, objective.clone()), (Sense::Maximize, objective)], budget)?;
    let mut span = Span::default();
    for (end, optimum) in span.iter_mut().zip(optima) {
        match optimum {
            Optimum::Attained(value, _) | Optimum::Approached(value) => *end = Some(value),
            Optimum::Unbounded => {}
            _ => return Ok(None),
        }
    }
    Ok(Some(span))
}

/// The inequalities that keep `var` within `span`.
pub(super) fn sides_of(var: &Var, [low, high]: Span) -> Vec<Linear> {
    let side = |sign: i32, end: Rational| {
        let sign = Rational::from(sign);
        Linear::new(LinearExpr::new([(var.clone(), sign.clone())], -sign * end), Relation::AtMost)
    };
    low.map(|low| side(-1, low)).into_iter().chain(high.map(|high| side(1, high))).collect()
}
