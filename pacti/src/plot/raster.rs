//! Regions that are not linear, drawn by testing the nodes of a grid.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::{Behaviour, Budget, Rational, Sort, Undecided, Var};

use super::{Boundary, Edge, Layer, Point};

/// How many cells the grid has along an axis.
const CELLS: i32 = 250;
/// The most whole values of an integer axis that are shown one by one.
const WHOLE: i32 = 60;

/// The values at which an axis is tested, and half the width of a cell, which is zero if they are all there are.
fn nodes(var: &Var, [low, high]: &[Rational; 2]) -> (Vec<Rational>, Rational) {
    let width = (high - low) / Rational::from(CELLS);
    let half = |step: &Rational| step / Rational::from(2);
    let (first, step, reach) = match var.sort() {
        Sort::Int if high - low <= WHOLE.into() => (low.ceil().into(), Rational::ONE, Rational::ZERO),
        Sort::Int => (low.ceil().into(), width.ceil().into(), half(&width.ceil().into())),
        _ => (low + half(&width), width.clone(), half(&width)),
    };
    (std::iter::successors(Some(first), |node| Some(node + &step)).take_while(|node| node <= high).collect(), reach)
}

/// Whether `formula` holds at `node`, where an equation counts if its sides cross between the `corners` of the cell.
fn touches(formula: &Expr, node: &Behaviour, corners: &dyn Fn() -> Vec<Behaviour>) -> bool {
    match &formula.node {
        Node::And(all) => all.iter().all(|part| touches(part, node, corners)),
        Node::Or(all) => all.iter().any(|part| touches(part, node, corners)),
        Node::Implies(premise, conclusion) => premise.holds(node) == Some(false) || touches(conclusion, node, corners),
        Node::Compare(left, Comparison::Equal, right) => {
            let signs: Vec<_> =
                corners().iter().filter_map(|at| Some(left.value(at)?.cmp(&right.value(at)?))).collect();
            signs.iter().any(|sign| sign.is_le()) && signs.iter().any(|sign| sign.is_ge())
        }
        _ => formula.holds(node) == Some(true),
    }
}

pub(super) fn layer(
    constraints: &[Expr],
    axes: &[Var; 2],
    frame: &[[Rational; 2]; 2],
    budget: &Budget,
) -> Result<Layer, Undecided> {
    let [(xs, wide), (ys, high)] = [0, 1].map(|at| nodes(&axes[at], &frame[at]));
    let point = |x: Rational, y: Rational| Behaviour::from_iter([(axes[0].clone(), x), (axes[1].clone(), y)]);
    let mut inside = Vec::new();
    for y in &ys {
        budget.check()?;
        inside.extend(xs.iter().map(|x| {
            let corners = || {
                [x - &wide, x + &wide]
                    .iter()
                    .flat_map(|x| [y - &high, y + &high].map(|y| point(x.clone(), y)))
                    .collect()
            };
            let node = point(x.clone(), y.clone());
            constraints.iter().all(|constraint| touches(constraint, &node, &corners))
        }));
    }
    let is_inside = |i: usize, j: usize| inside[j * xs.len() + i];
    let span = |nodes: &[Rational], reach: &Rational, run: &[usize]| {
        [(&nodes[run[0]] - reach).to_f64(), (&nodes[run[run.len() - 1]] + reach).to_f64()]
    };
    let runs = |count: usize, test: &dyn Fn(usize) -> bool| {
        let found: Vec<usize> = (0..count).filter(|&at| test(at)).collect();
        found
            .chunk_by(|one, next| one + 1 == *next && count > WHOLE as usize + 1)
            .map(<[usize]>::to_vec)
            .collect::<Vec<_>>()
    };
    let mut layer = Layer { is_approximate: !(wide.is_zero() && high.is_zero()), ..Layer::default() };
    let line = |from, to| Edge { from, to, boundary: Boundary::Included, is_line: true };
    if wide.is_zero() && !high.is_zero() {
        for (i, x) in xs.iter().map(Rational::to_f64).enumerate() {
            let spans = runs(ys.len(), &|j| is_inside(i, j)).into_iter().map(|run| span(&ys, &high, &run));
            layer.edges.extend(spans.map(|[bottom, top]| line([x, bottom], [x, top])));
        }
        return Ok(layer);
    }
    for j in 0..ys.len() {
        let [bottom, top] = span(&ys, &high, &[j]);
        for [left, right] in runs(xs.len(), &|i| is_inside(i, j)).iter().map(|run| span(&xs, &wide, run)) {
            match (wide.is_zero(), high.is_zero()) {
                (true, _) => layer.points.push(Point { at: [left, top], boundary: Boundary::Included }),
                (_, true) => layer.edges.push(line([left, top], [right, top])),
                _ => layer.polygons.push(vec![[left, bottom], [right, bottom], [right, top], [left, top]]),
            }
        }
    }
    if layer.polygons.is_empty() {
        return Ok(layer);
    }
    // The outline is where a cell that is inside has a neighbour that is not, or none.
    for (upright, ahead) in [(true, true), (true, false), (false, true), (false, false)] {
        let (across, along) = if upright { ((&xs, &wide), (&ys, &high)) } else { ((&ys, &high), (&xs, &wide)) };
        let cell = |at: usize, other: usize| if upright { is_inside(at, other) } else { is_inside(other, at) };
        for at in 0..across.0.len() {
            let next = if ahead { Some(at + 1).filter(|next| *next < across.0.len()) } else { at.checked_sub(1) };
            let level = span(across.0, across.1, &[at])[usize::from(ahead)];
            for run in runs(along.0.len(), &|other| cell(at, other) && !next.is_some_and(|next| cell(next, other))) {
                let mut ends =
                    span(along.0, along.1, &run).map(|end| if upright { [level, end] } else { [end, level] });
                ends.rotate_left(usize::from(upright != ahead));
                let boundary = if next.is_some() { Boundary::Included } else { Boundary::Frame };
                layer.edges.push(Edge { from: ends[0], to: ends[1], boundary, is_line: false });
            }
        }
    }
    Ok(layer)
}
