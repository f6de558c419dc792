//! Exact geometry in the plane: vectors, half-planes, and the convex sets that those bound.

use pacti_core::{Rational, Var};
use pacti_poly::{Linear, Relation};

use super::Frame;

pub(super) type Vector = [Rational; 2];

fn dot(a: &Vector, b: &Vector) -> Rational {
    &a[0] * &b[0] + &a[1] * &b[1]
}

pub(super) fn minus(a: &Vector, b: &Vector) -> Vector {
    [&a[0] - &b[0], &a[1] - &b[1]]
}

/// `from + along * direction`.
pub(super) fn moved(from: &Vector, along: &Rational, direction: &Vector) -> Vector {
    [0, 1].map(|at| &from[at] + along * &direction[at])
}

/// A quarter turn clockwise.
pub(super) fn right_of(direction: &Vector) -> Vector {
    [direction[1].clone(), -&direction[0]]
}

pub(super) fn floats(point: &Vector) -> [f64; 2] {
    [point[0].to_f64(), point[1].to_f64()]
}

/// `normal · p + constant <= 0`, or `< 0`.
#[derive(Clone)]
struct HalfPlane {
    normal: Vector,
    constant: Rational,
    strict: bool,
}

impl HalfPlane {
    fn at(&self, point: &Vector) -> Rational {
        dot(&self.normal, point) + &self.constant
    }

    /// How many times `direction` leads from `from` to the boundary, unless they are parallel.
    fn crossing(&self, from: &Vector, direction: &Vector) -> Option<Rational> {
        let slope = dot(&self.normal, direction);
        (!slope.is_zero()).then(|| -self.at(from) / slope)
    }
}

/// A convex set.
pub(super) struct Piece(Vec<HalfPlane>);

impl Piece {
    pub(super) fn new(terms: &[Linear], axes: &[Var; 2]) -> Self {
        let mut sides = Vec::new();
        for term in terms {
            // An equation is two half-planes that face each other.
            let mirrored = (term.relation() == Relation::Equal).then(|| -term.expression());
            for side in mirrored.into_iter().chain([term.expression()]) {
                let coefficient =
                    |axis| side.coefficients().find(|(var, _)| *var == axis).map(|(_, value)| value.clone());
                let normal = axes.each_ref().map(|axis| coefficient(axis).unwrap_or_default());
                sides.push(HalfPlane {
                    normal,
                    constant: side.constant().clone(),
                    strict: term.relation() == Relation::Less,
                });
            }
        }
        Self(sides)
    }

    /// The part of this that is within the ranges that are given.
    pub(super) fn within(&self, ranges: &[Option<[Rational; 2]>; 2]) -> Self {
        let mut sides = self.0.clone();
        for (axis, range) in ranges.iter().enumerate() {
            for (end, sign) in range.iter().flatten().zip([-1, 1]) {
                let normal = [0, 1].map(|at| Rational::from(if at == axis { sign } else { 0 }));
                sides.push(HalfPlane { constant: -end * &normal[axis], normal, strict: false });
            }
        }
        Self(sides)
    }

    /// Whether it has the points that are an infinitesimal step from `point` in `direction`.
    pub(super) fn has(&self, point: &Vector, direction: &Vector) -> bool {
        self.0.iter().all(|side| {
            // Only at a point on the side itself does the direction matter.
            let sign =
                side.at(point).cmp(&Rational::ZERO).then_with(|| dot(&side.normal, direction).cmp(&Rational::ZERO));
            sign.is_lt() || (sign.is_eq() && !side.strict)
        })
    }

    /// How many times `direction` leads from `from` to each of its sides that is not parallel.
    pub(super) fn crossings(&self, from: &Vector, direction: &Vector) -> impl Iterator<Item = Rational> {
        self.0.iter().filter_map(|side| side.crossing(from, direction))
    }

    /// The ends of the edge that lies on `side`, if one does. An endless edge is cut off at a length like the size
    /// of its other end.
    fn edge_on(&self, side: &HalfPlane) -> Option<[Vector; 2]> {
        // Places on the side's line are measured from its point nearest to the origin.
        let foot = moved(&Vector::default(), &(-&side.constant / dot(&side.normal, &side.normal)), &side.normal);
        let direction = right_of(&side.normal);
        let crossings = |is_ahead: bool| {
            let facing = self.0.iter().filter(|other| dot(&other.normal, &direction).is_positive() == is_ahead);
            facing.filter_map(|other| other.crossing(&foot, &direction)).collect::<Vec<_>>()
        };
        let first = crossings(false).into_iter().max();
        let last = crossings(true).into_iter().min();
        let anchor = moved(&foot, first.as_ref().or(last.as_ref()).unwrap_or(&Rational::ZERO), &direction);
        if self.0.iter().any(|other| other.at(&anchor).is_positive()) {
            return None;
        }
        let size = |vector: &Vector| vector[0].abs().max(vector[1].abs());
        let stretch = size(&anchor).max(Rational::ONE) / size(&direction);
        let ends = match (first, last) {
            (Some(first), Some(last)) => [first, last],
            (Some(first), None) => [&first + stretch, first],
            (None, Some(last)) => [&last - stretch, last],
            (None, None) => [-&stretch, stretch],
        };
        Some(ends.map(|along| moved(&foot, &along, &direction)))
    }

    /// Adds, for each axis, the values that a picture of this should show: its corners, and a stretch of each endless edge.
    pub(super) fn mark(&self, marks: &mut [Vec<Rational>; 2]) {
        for side in self.0.iter().filter(|side| side.normal != Vector::default()) {
            let Some(ends) = self.edge_on(side) else { continue };
            let direction = right_of(&side.normal);
            // An edge along an axis looks the same at any scale, so only its corners count.
            let is_level = direction.iter().any(Rational::is_zero);
            let is_corner = |point: &Vector| self.crossings(point, &direction).any(|along| along.is_zero());
            for point in &ends {
                for at in (0..2).filter(|&at| !is_level || direction[at].is_zero() || is_corner(point)) {
                    marks[at].push(point[at].clone());
                }
            }
        }
    }

    /// The corners of its closure within the frame, anticlockwise: none, one, two, or a polygon's.
    pub(super) fn corners(&self, [x, y]: &Frame) -> Vec<Vector> {
        // The frame is clipped by each side in turn, after Sutherland and Hodgman.
        let mut corners: Vec<Vector> =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| [x[i].clone(), y[j].clone()]).into();
        for side in &self.0 {
            let mut kept = Vec::new();
            for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let here = side.at(from);
                let there = side.at(to);
                if !here.is_positive() {
                    kept.push(from.clone());
                }
                if (&here * &there).is_negative() {
                    kept.push(moved(from, &(&here / (&here - there)), &minus(to, from)));
                }
            }
            kept.dedup();
            if kept.len() > 1 && kept.first() == kept.last() {
                kept.pop();
            }
            corners = kept;
        }
        corners
    }
}
