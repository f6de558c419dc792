//! The outline of a union of convex sets.
//!
//! Each piece is clipped to the frame and its edges are cut wherever a side of any piece crosses them. Between two
//! cuts nothing changes, so one exact test at the middle says what the whole stretch is to the union.

use pacti_core::{Budget, Rational, Undecided};

use super::geometry::{Piece, Vector, floats, minus, moved, right_of};
use super::{Boundary, Edge, Frame, Layer, Point};

/// The direction in which a step stays at its point.
const STILL: &Vector = &[Rational::ZERO, Rational::ZERO];

/// The union of `pieces` within `frame`.
pub(super) fn layer(pieces: &[Piece], frame: &Frame, budget: &Budget) -> Result<Layer, Undecided> {
    let corners = pieces.iter().map(|piece| piece.corners(frame)).collect();
    let union = Clipped { pieces, corners, frame };
    let mut layer = Layer { is_empty: pieces.is_empty(), ..Layer::default() };
    let mut holes = Vec::new();
    for (position, (piece, corners)) in pieces.iter().zip(&union.corners).enumerate() {
        budget.check()?;
        match &corners[..] {
            [only] if piece.has(only, STILL) && !union.is_in_area(only) => {
                layer.points.push(Point { at: floats(only), boundary: Boundary::Included });
            }
            [from, to] if piece.has(from, &minus(to, from)) => union.draw_line(from, to, &mut layer),
            [] | [_] | [_, _] => {}
            corners => {
                layer.polygons.push(corners.iter().map(floats).collect());
                for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    layer.edges.extend(union.outline_on(from, to, position));
                    holes.extend(union.holes_on(from, to));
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

/// A union of pieces within a frame.
struct Clipped<'a> {
    pieces: &'a [Piece],
    /// The [corners](Piece::corners) of each.
    corners: Vec<Vec<Vector>>,
    frame: &'a Frame,
}

impl Clipped<'_> {
    /// As [`Piece::has`], of any piece.
    fn has(&self, point: &Vector, direction: &Vector) -> bool {
        self.pieces.iter().any(|piece| piece.has(point, direction))
    }

    /// Those of the first `count` pieces that have an area.
    fn areas(&self, count: usize) -> impl Iterator<Item = &Piece> {
        let first = self.pieces.iter().zip(&self.corners).take(count);
        first.filter(|(_, corners)| corners.len() > 2).map(|(piece, _)| piece)
    }

    fn is_in_area(&self, point: &Vector) -> bool {
        self.areas(self.pieces.len()).any(|piece| piece.has(point, STILL))
    }

    fn leaves_frame(&self, point: &Vector, direction: &Vector) -> bool {
        let end_ahead = |at: usize| &self.frame[at][usize::from(direction[at].is_positive())];
        (0..2).any(|at| !direction[at].is_zero() && point[at] == *end_ahead(at))
    }

    /// What `point` is, given that a clipped piece ends there in `direction`. None if another piece takes over.
    fn boundary(&self, point: &Vector, direction: &Vector) -> Option<Boundary> {
        if !self.has(point, STILL) {
            Some(Boundary::Excluded)
        } else if !self.has(point, direction) {
            Some(Boundary::Included)
        } else {
            self.leaves_frame(point, direction).then_some(Boundary::Frame)
        }
    }

    /// Draws what no area covers of a piece that is a line.
    fn draw_line(&self, from: &Vector, to: &Vector, layer: &mut Layer) {
        let uncovered = self.stretches(from, to, |middle| (!self.is_in_area(middle)).then_some(Boundary::Included));
        layer.edges.extend(uncovered.into_iter().map(|edge| Edge { is_line: true, ..edge }));
        for (end, other) in [(from, to), (to, from)] {
            if !self.is_in_area(end)
                && let Some(boundary) = self.boundary(end, &minus(end, other))
            {
                layer.points.push(Point { at: floats(end), boundary });
            }
        }
    }

    /// The parts of an edge of the piece at `position` that bound the whole union.
    fn outline_on(&self, from: &Vector, to: &Vector, position: usize) -> Vec<Edge> {
        let outward = right_of(&minus(to, from));
        let inward = right_of(&minus(from, to));
        // An edge that pieces share, from one side or across a slit, is left to the first of them.
        let is_drawn = |middle: &Vector| {
            self.areas(position).any(|earlier| earlier.has(middle, &inward) || earlier.has(middle, &outward))
        };
        self.stretches(from, to, |middle| self.boundary(middle, &outward).filter(|_| !is_drawn(middle)))
    }

    /// The points of an edge that the union lacks, though it has the edge next to them.
    fn holes_on(&self, from: &Vector, to: &Vector) -> Vec<Vector> {
        let along = minus(to, from);
        let back = minus(from, to);
        let cuts = self.cuts(from, &along).into_iter().map(|share| moved(from, &share, &along));
        cuts.filter(|cut| !self.has(cut, STILL) && (self.has(cut, &along) || self.has(cut, &back))).collect()
    }

    /// How far along a segment its ends are, and its crossings with the sides of the pieces, in order.
    fn cuts(&self, from: &Vector, direction: &Vector) -> Vec<Rational> {
        let crossings = self.pieces.iter().flat_map(|piece| piece.crossings(from, direction));
        let mut cuts: Vec<Rational> = crossings.filter(|along| along.is_positive() && *along < Rational::ONE).collect();
        cuts.extend([Rational::ZERO, Rational::ONE]);
        cuts.sort_unstable();
        cuts.dedup();
        cuts
    }

    /// The longest stretches of a segment to whose points `boundary_at` gives one boundary.
    fn stretches(&self, from: &Vector, to: &Vector, boundary_at: impl Fn(&Vector) -> Option<Boundary>) -> Vec<Edge> {
        let direction = minus(to, from);
        let point = |along: &Rational| moved(from, along, &direction);
        let mut edges: Vec<Edge> = Vec::new();
        let mut previous = None;
        for ends in self.cuts(from, &direction).windows(2) {
            let present = boundary_at(&point(&((&ends[0] + &ends[1]) / Rational::from(2))));
            if let Some(boundary) = present {
                let end = floats(&point(&ends[1]));
                match edges.last_mut() {
                    Some(last) if previous == present => last.to = end,
                    _ => edges.push(Edge { from: floats(&point(&ends[0])), to: end, boundary, is_line: false }),
                }
            }
            previous = present;
        }
        edges
    }
}
