//! Exact geometry in the plane: from half-planes to polygons and the outline of their union.

use pacti_core::{Budget, Rational, Undecided, Var};
use pacti_poly::{Linear, Relation};

use super::{Boundary, Edge, Layer, Point};

type Vector = [Rational; 2];

fn dot(a: &Vector, b: &Vector) -> Rational {
    &a[0] * &b[0] + &a[1] * &b[1]
}

fn minus(a: &Vector, b: &Vector) -> Vector {
    [&a[0] - &b[0], &a[1] - &b[1]]
}

/// `from + along * direction`.
fn moved(from: &Vector, along: &Rational, direction: &Vector) -> Vector {
    [0, 1].map(|at| &from[at] + along * &direction[at])
}

/// A quarter turn clockwise.
fn right_of(direction: &Vector) -> Vector {
    [direction[1].clone(), -&direction[0]]
}

fn floats(point: &Vector) -> [f64; 2] {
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
    fn has(&self, point: &Vector, direction: &Vector) -> bool {
        self.0.iter().all(|side| {
            let sign =
                side.at(point).cmp(&Rational::ZERO).then_with(|| dot(&side.normal, direction).cmp(&Rational::ZERO));
            sign.is_lt() || (sign.is_eq() && !side.strict)
        })
    }

    /// Adds, for each axis, the values that a picture of this should show: its corners, and a stretch of each endless edge.
    pub(super) fn mark(&self, marks: &mut [Vec<Rational>; 2]) {
        for side in self.0.iter().filter(|side| side.normal != Vector::default()) {
            let foot = moved(&Vector::default(), &(-&side.constant / dot(&side.normal, &side.normal)), &side.normal);
            let direction = right_of(&side.normal);
            let crossings = |forward: bool| {
                let facing = self.0.iter().filter(|other| dot(&other.normal, &direction).is_positive() == forward);
                facing.filter_map(|other| other.crossing(&foot, &direction)).collect::<Vec<_>>().into_iter()
            };
            let (first, last) = (crossings(false).max(), crossings(true).min());
            let anchor = moved(&foot, first.as_ref().or(last.as_ref()).unwrap_or(&Rational::ZERO), &direction);
            if self.0.iter().any(|other| other.at(&anchor).is_positive()) {
                continue;
            }
            let stretch =
                anchor[0].abs().max(anchor[1].abs()).max(Rational::ONE) / direction[0].abs().max(direction[1].abs());
            let ends = match (first, last) {
                (Some(first), Some(last)) => [first, last],
                (Some(first), None) => [&first + stretch, first],
                (None, Some(last)) => [&last - stretch, last],
                (None, None) => [-&stretch, stretch],
            };
            // An edge along an axis looks the same at any scale, so only its corners count.
            let is_level = direction.iter().any(Rational::is_zero);
            let [first, last] = ends.map(|along| moved(&foot, &along, &direction));
            let is_corner = |point: &Vector| {
                self.0.iter().any(|other| other.crossing(point, &direction).is_some_and(|along| along.is_zero()))
            };
            for point in [&first, &last] {
                for at in (0..2).filter(|&at| !is_level || direction[at].is_zero() || is_corner(point)) {
                    marks[at].push(point[at].clone());
                }
            }
        }
    }

    /// The corners of its closure within the frame, anticlockwise: none, one, two, or a polygon's.
    fn corners(&self, [x, y]: &[[Rational; 2]; 2]) -> Vec<Vector> {
        let mut corners: Vec<Vector> =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| [x[i].clone(), y[j].clone()]).into();
        for side in &self.0 {
            let mut kept = Vec::new();
            for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let (here, there) = (side.at(from), side.at(to));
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

/// The union of `pieces` within `frame`.
pub(super) fn layer(pieces: &[Piece], frame: &[[Rational; 2]; 2], budget: &Budget) -> Result<Layer, Undecided> {
    let still = Vector::default();
    let has = |point: &Vector, direction: &Vector| pieces.iter().any(|piece| piece.has(point, direction));
    let own = |point: &Vector| if has(point, &still) { Boundary::Included } else { Boundary::Excluded };
    let leaves = |point: &Vector, direction: &Vector| {
        (0..2).any(|at| !direction[at].is_zero() && point[at] == frame[at][usize::from(direction[at].is_positive())])
    };
    // What `point` is, given that the piece ends there in `direction`; none if another takes over.
    let boundary = |point: &Vector, direction: &Vector| match (has(point, direction), own(point)) {
        (true, Boundary::Included) => leaves(point, direction).then_some(Boundary::Frame),
        (_, own) => Some(own),
    };
    let outlines: Vec<Vec<Vector>> = pieces.iter().map(|piece| piece.corners(frame)).collect();
    let areas = |count: usize| {
        pieces.iter().zip(&outlines).take(count).filter(|(_, corners)| corners.len() > 2).map(|(piece, _)| piece)
    };
    let is_in_area = |point: &Vector| areas(pieces.len()).any(|piece| piece.has(point, &still));
    let mut layer = Layer { is_empty: pieces.is_empty(), ..Layer::default() };
    let mut holes = Vec::new();
    for (position, (piece, corners)) in pieces.iter().zip(&outlines).enumerate() {
        budget.check()?;
        match &corners[..] {
            [only] if piece.has(only, &still) && !is_in_area(only) => {
                layer.points.push(Point { at: floats(only), boundary: Boundary::Included });
            }
            [from, to] if piece.has(from, &minus(to, from)) => {
                let runs = stretches(from, to, pieces, |middle| (!is_in_area(middle)).then_some(Boundary::Included));
                layer.edges.extend(runs.into_iter().map(|edge| Edge { is_line: true, ..edge }));
                for (end, other) in [(from, to), (to, from)].into_iter().filter(|(end, _)| !is_in_area(end)) {
                    layer
                        .points
                        .extend(boundary(end, &minus(end, other)).map(|boundary| Point { at: floats(end), boundary }));
                }
            }
            [] | [_] | [_, _] => {}
            corners => {
                layer.polygons.push(corners.iter().map(floats).collect());
                for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    let [outward, inward] = [minus(to, from), minus(from, to)].map(|along| right_of(&along));
                    // An edge that pieces share, from one side or across a slit, is left to the first of them.
                    let is_drawn = |middle: &Vector| {
                        areas(position).any(|earlier| earlier.has(middle, &inward) || earlier.has(middle, &outward))
                    };
                    layer.edges.extend(stretches(from, to, pieces, |middle| {
                        boundary(middle, &outward).filter(|_| !is_drawn(middle))
                    }));
                    let (along, back) = (minus(to, from), minus(from, to));
                    let cuts = cuts(from, &along, pieces).into_iter().map(|share| moved(from, &share, &along));
                    holes.extend(cuts.filter(|cut| !has(cut, &still) && (has(cut, &along) || has(cut, &back))));
                }
            }
        }
    }
    // The end of a dashed edge needs no mark of its own.
    for at in holes.iter().map(floats) {
        let hole = Point { at, boundary: Boundary::Excluded };
        let is_dashed = |edge: &Edge| edge.boundary == Boundary::Excluded && [edge.from, edge.to].contains(&at);
        if !layer.edges.iter().any(is_dashed) && !layer.points.contains(&hole) {
            layer.points.push(hole);
        }
    }
    Ok(layer)
}

/// How far along a segment its ends are, and its crossings with the sides of `pieces`, in order.
fn cuts(from: &Vector, direction: &Vector, pieces: &[Piece]) -> Vec<Rational> {
    let crossings = pieces.iter().flat_map(|piece| &piece.0).filter_map(|side| side.crossing(from, direction));
    let mut cuts: Vec<Rational> = crossings.filter(|along| along.is_positive() && *along < Rational::ONE).collect();
    cuts.extend([Rational::ZERO, Rational::ONE]);
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

/// The longest stretches of a segment to which `kind` gives one boundary. That can change only where the segment
/// crosses a side of some piece, so one point is asked between each two crossings.
fn stretches(from: &Vector, to: &Vector, pieces: &[Piece], kind: impl Fn(&Vector) -> Option<Boundary>) -> Vec<Edge> {
    let direction = minus(to, from);
    let cuts = cuts(from, &direction, pieces);
    let each = |ends: &[Rational]| kind(&moved(from, &((&ends[0] + &ends[1]) / Rational::from(2)), &direction));
    let kinds: Vec<_> = cuts.windows(2).map(|ends| (ends, each(ends))).collect();
    let edge = |run: &[(&[Rational], Option<Boundary>)]| {
        let [from, to] = [&run[0].0[0], &run[run.len() - 1].0[1]].map(|along| floats(&moved(from, along, &direction)));
        Some(Edge { from, to, boundary: run[0].1?, is_line: false })
    };
    kinds.chunk_by(|one, next| one.1 == next.1).filter_map(edge).collect()
}
