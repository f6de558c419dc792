//! Regions that are not linear, drawn by testing the nodes of a grid.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::{Behaviour, Budget, Rational, Sort, Undecided, Value, Var};

use super::{Boundary, Edge, Frame, Layer, Point};

/// How many cells the grid has along an axis.
const CELLS: i32 = 250;
/// The most whole values of an integer axis that are shown one by one.
const WHOLE: i32 = 60;
/// How many times a cell is halved in search of the root of an equation.
const HALVINGS: usize = 6;

/// The values at which one axis is tested.
struct Nodes<'a> {
    var: &'a Var,
    values: Vec<Rational>,
    /// Half the width of a cell. It is zero if the values are all that the axis has.
    reach: Rational,
}

/// The positions of the first and the last of some neighbouring nodes.
type Run = [usize; 2];

impl<'a> Nodes<'a> {
    fn new(var: &'a Var, [low, high]: &[Rational; 2]) -> Self {
        let width = (high - low) / Rational::from(CELLS);
        let half = |step: &Rational| step / Rational::from(2);
        let spaced = |first: Rational, step: &Rational, reach: Rational| {
            let values = std::iter::successors(Some(first), |node| Some(node + step));
            Self { var, values: values.take_while(|node| node <= high).collect(), reach }
        };
        match var.sort() {
            Sort::Int if high - low <= WHOLE.into() => spaced(low.ceil().into(), &Rational::ONE, Rational::ZERO),
            Sort::Int => {
                // An even step would see only the even numbers, or only the odd.
                let step = Rational::from(half(&width).floor()) * Rational::from(2) + Rational::ONE;
                spaced(low.ceil().into(), &step, half(&step))
            }
            _ => spaced(low + half(&width), &width, half(&width)),
        }
    }

    fn is_discrete(&self) -> bool {
        self.reach.is_zero()
    }

    /// Half the distance between two nodes.
    fn half_step(&self) -> Rational {
        if self.is_discrete() { Rational::new(1, 2) } else { self.reach.clone() }
    }

    /// The two sides of the cell around `node`.
    fn sides(&self, node: &Rational) -> [Rational; 2] {
        let sides = [node - &self.reach, node + &self.reach];
        if self.var.sort() == Sort::Int { sides.map(|side| side.floor().into()) } else { sides }
    }

    /// The runs of nodes that `test` accepts. Whole values that are shown one by one are not joined.
    fn runs(&self, test: impl Fn(usize) -> bool) -> Vec<Run> {
        let may_join = self.values.len() > WHOLE as usize + 1;
        let mut runs: Vec<Run> = Vec::new();
        for at in (0..self.values.len()).filter(|&at| test(at)) {
            match runs.last_mut() {
                Some([_, last]) if may_join && *last + 1 == at => *last = at,
                _ => runs.push([at, at]),
            }
        }
        runs
    }

    /// The stretch that the cells of `run` cover.
    fn span(&self, run: Run) -> [f64; 2] {
        self.span_with(run, &self.reach)
    }

    fn span_with(&self, [first, last]: Run, reach: &Rational) -> [f64; 2] {
        [(&self.values[first] - reach).to_f64(), (&self.values[last] + reach).to_f64()]
    }
}

/// A side of a cell or of the frame.
#[derive(Clone, Copy)]
struct Side {
    /// The axis along which one crosses it: 0 for the left and the right side, 1 for the bottom and the top.
    axis: usize,
    /// Whether it is where the values of that axis are greatest.
    is_upper: bool,
}

const SIDES: [Side; 4] = [
    Side { axis: 0, is_upper: true },
    Side { axis: 0, is_upper: false },
    Side { axis: 1, is_upper: true },
    Side { axis: 1, is_upper: false },
];

impl Side {
    /// Two coordinates in the order x, y, given the one across this side and the one along it.
    fn ordered<T>(self, across: T, along: T) -> [T; 2] {
        if self.axis == 0 { [across, along] } else { [along, across] }
    }

    /// The edge at `level` that covers `span`, directed so that the area is on its left.
    fn edge(self, level: f64, span: [f64; 2], boundary: Boundary) -> Edge {
        let [low, high] = span.map(|end| self.ordered(level, end));
        let [from, to] = if (self.axis == 0) == self.is_upper { [low, high] } else { [high, low] };
        Edge { from, to, boundary, is_line: false }
    }
}

/// Whether `formula` holds at `node`, where an equation counts if its sides cross between the `corners` of the cell.
fn touches(formula: &Expr, node: &Behaviour, corners: &dyn Fn() -> Vec<Behaviour>) -> bool {
    match &formula.node {
        Node::And(all) => all.iter().all(|part| touches(part, node, corners)),
        Node::Or(all) => all.iter().any(|part| touches(part, node, corners)),
        Node::Implies(premise, conclusion) => premise.holds(node) == Some(false) || touches(conclusion, node, corners),
        Node::Compare(left, Comparison::Equal, right) => Equation { left, right }.is_met_between(corners()),
        _ => formula.holds(node) == Some(true),
    }
}

/// A curve has no area, and would miss nearly every node.
struct Equation<'a> {
    left: &'a Expr,
    right: &'a Expr,
}

/// A point, and by how much the left side of an equation exceeds the right there.
#[derive(Clone)]
struct Probe {
    point: Behaviour,
    gap: Rational,
}

impl Equation<'_> {
    fn probe(&self, point: Behaviour) -> Option<Probe> {
        Some(Probe { gap: self.left.value(&point)? - self.right.value(&point)?, point })
    }

    fn is_met_between(&self, corners: Vec<Behaviour>) -> bool {
        let mut probes: Vec<Probe> = corners.into_iter().filter_map(|corner| self.probe(corner)).collect();
        if probes.iter().any(|probe| probe.gap.is_zero()) {
            return true;
        }
        probes.sort_by(|one, other| one.gap.cmp(&other.gap));
        match &probes[..] {
            [low, .., high] if low.gap.is_negative() && high.gap.is_positive() => {
                self.has_root(low.clone(), high.clone())
            }
            _ => false,
        }
    }

    /// Whether the gap closes between two points at which it has opposite signs. At a pole or a jump it does not.
    fn has_root(&self, mut below: Probe, mut above: Probe) -> bool {
        let first_rise = &above.gap - &below.gap;
        for _ in 0..HALVINGS {
            let mean = |(var, value): (&Var, &Value)| {
                Some((var.clone(), (value.number()? + above.point.number(var)?) / Rational::from(2)))
            };
            match self.probe(below.point.iter().filter_map(mean).collect()) {
                Some(middle) if middle.gap.is_zero() => return true,
                Some(middle) if middle.gap.is_positive() => above = middle,
                Some(middle) => below = middle,
                None => return false,
            }
        }
        (&above.gap - &below.gap) * Rational::from(4) < first_rise
    }
}

/// The part within `frame` of the region where all of `constraints` hold.
pub(super) fn layer(constraints: &[Expr], axes: &[Var; 2], frame: &Frame, budget: &Budget) -> Result<Layer, Undecided> {
    let grid = Grid::new(constraints, [0, 1].map(|at| Nodes::new(&axes[at], &frame[at])), budget)?;
    let mut layer = Layer { is_approximate: !grid.nodes.iter().all(Nodes::is_discrete), ..Layer::default() };
    if grid.nodes.iter().any(Nodes::is_discrete) {
        layer.edges.extend(SIDES.into_iter().flat_map(|side| grid.continuations(side, frame)));
    }
    match grid.nodes.each_ref().map(Nodes::is_discrete) {
        [true, false] => layer.edges.extend(grid.upright_lines()),
        [true, true] => {
            let dot = |[[left, _], [_, top]]: Strip| Point { at: [left, top], boundary: Boundary::Included };
            layer.points.extend(grid.strips().map(dot));
        }
        [false, true] => {
            layer.edges.extend(grid.strips().map(|[[left, right], [_, top]]| line([left, top], [right, top])));
        }
        [false, false] => {
            for [[left, right], [bottom, top]] in grid.strips() {
                layer.polygons.push(vec![[left, bottom], [right, bottom], [right, top], [left, top]]);
            }
            layer.edges.extend(SIDES.into_iter().flat_map(|side| grid.outline(side)));
        }
    }
    Ok(layer)
}

fn line(from: [f64; 2], to: [f64; 2]) -> Edge {
    Edge { from, to, boundary: Boundary::Included, is_line: true }
}

/// The stretches of x and of y that a run of cells in one row covers.
type Strip = [[f64; 2]; 2];

struct Grid<'a> {
    constraints: &'a [Expr],
    nodes: [Nodes<'a>; 2],
    /// For each cell, row by row, whether the region touches it.
    inside: Vec<bool>,
}

impl<'a> Grid<'a> {
    fn new(constraints: &'a [Expr], nodes: [Nodes<'a>; 2], budget: &Budget) -> Result<Self, Undecided> {
        let grid = Self { constraints, nodes, inside: Vec::new() };
        let mut inside = Vec::new();
        for y in &grid.nodes[1].values {
            budget.check()?;
            inside.extend(grid.nodes[0].values.iter().map(|x| grid.holds([x, y])));
        }
        Ok(Self { inside, ..grid })
    }

    /// Whether the region touches the cell around a point.
    fn holds(&self, [x, y]: [&Rational; 2]) -> bool {
        let [xs, ys] = &self.nodes;
        let point = |x: Rational, y: Rational| Behaviour::from_iter([(xs.var.clone(), x), (ys.var.clone(), y)]);
        let corners = || xs.sides(x).iter().flat_map(|x| ys.sides(y).map(|y| point(x.clone(), y))).collect();
        let node = point(x.clone(), y.clone());
        self.constraints.iter().all(|constraint| touches(constraint, &node, &corners))
    }

    fn is_inside(&self, [column, row]: [usize; 2]) -> bool {
        self.inside[row * self.nodes[0].values.len() + column]
    }

    fn strips(&self) -> impl Iterator<Item = Strip> {
        let [xs, ys] = &self.nodes;
        (0..ys.values.len()).flat_map(move |row| {
            let runs = xs.runs(|column| self.is_inside([column, row]));
            runs.into_iter().map(move |run| [xs.span(run), ys.span([row, row])])
        })
    }

    /// The region as lines at the whole values of x.
    fn upright_lines(&self) -> Vec<Edge> {
        let [xs, ys] = &self.nodes;
        let mut lines = Vec::new();
        for (column, x) in xs.values.iter().map(Rational::to_f64).enumerate() {
            for run in ys.runs(|row| self.is_inside([column, row])) {
                let [bottom, top] = ys.span(run);
                lines.push(line([x, bottom], [x, top]));
            }
        }
        lines
    }

    /// Where the region goes on beyond a side of the frame. Dots and lines have no outline to say that, so the
    /// nodes just outside are tested.
    fn continuations(&self, side: Side, frame: &Frame) -> Vec<Edge> {
        let across = &self.nodes[side.axis];
        let along = &self.nodes[1 - side.axis];
        let outermost = if side.is_upper { across.values.last() } else { across.values.first() };
        let Some(outermost) = outermost else { return Vec::new() };
        let beyond = outermost + across.half_step() * Rational::from(if side.is_upper { 2 } else { -2 });
        let goes_on = |at: usize| {
            [outermost, &beyond].into_iter().all(|level| self.holds(side.ordered(level, &along.values[at])))
        };
        let level = frame[side.axis][usize::from(side.is_upper)].to_f64();
        let edge = |run| side.edge(level, along.span_with(run, &along.half_step()), Boundary::Frame);
        along.runs(goes_on).into_iter().map(edge).collect()
    }

    /// The edges at which a cell that is inside has, on `side`, a neighbour that is not, or none.
    fn outline(&self, side: Side) -> Vec<Edge> {
        let across = &self.nodes[side.axis];
        let along = &self.nodes[1 - side.axis];
        let mut edges = Vec::new();
        for at in 0..across.values.len() {
            let next = if side.is_upper { Some(at + 1) } else { at.checked_sub(1) };
            let next = next.filter(|next| *next < across.values.len());
            let is_outermost = |other: usize| {
                self.is_inside(side.ordered(at, other))
                    && !next.is_some_and(|next| self.is_inside(side.ordered(next, other)))
            };
            let level = across.span([at, at])[usize::from(side.is_upper)];
            let boundary = if next.is_some() { Boundary::Included } else { Boundary::Frame };
            edges.extend(along.runs(is_outermost).into_iter().map(|run| side.edge(level, along.span(run), boundary)));
        }
        edges
    }
}
