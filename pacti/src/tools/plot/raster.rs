//! Regions that are not linear, drawn by testing the nodes of a grid.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::{Behaviour, Budget, Rational, Sort, Undecided, Value, Var};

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
        Sort::Int => {
            // An even step would see only the even numbers, or only the odd.
            let step = Rational::from(half(&width).floor()) * Rational::from(2) + Rational::ONE;
            (low.ceil().into(), step.clone(), half(&step))
        }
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
            let gap = |at: Behaviour| Some((left.value(&at)? - right.value(&at)?, at));
            let mut gaps: Vec<_> = corners().into_iter().filter_map(gap).collect();
            gaps.sort_by(|one, other| one.0.cmp(&other.0));
            match &gaps[..] {
                _ if gaps.iter().any(|(gap, _)| gap.is_zero()) => true,
                [low, .., high] if low.0.is_negative() && high.0.is_positive() => {
                    has_root([low.clone(), high.clone()], gap)
                }
                _ => false,
            }
        }
        _ => formula.holds(node) == Some(true),
    }
}

/// Whether a gap closes between two points at which it has opposite signs. At a pole or a jump it does not.
fn has_root(mut ends: [(Rational, Behaviour); 2], gap: impl Fn(Behaviour) -> Option<(Rational, Behaviour)>) -> bool {
    let first = &ends[1].0 - &ends[0].0;
    for _ in 0..6 {
        let middle = |(var, value): (&Var, &Value)| {
            Some((var.clone(), (value.number()? + ends[1].1.number(var)?) / Rational::from(2)))
        };
        match gap(ends[0].1.iter().filter_map(middle).collect()) {
            Some(middle) if middle.0.is_zero() => return true,
            Some(middle) => {
                let side = usize::from(middle.0.is_positive());
                ends[side] = middle;
            }
            None => return false,
        }
    }
    (&ends[1].0 - &ends[0].0) * Rational::from(4) < first
}

pub(super) fn layer(
    constraints: &[Expr],
    axes: &[Var; 2],
    frame: &[[Rational; 2]; 2],
    budget: &Budget,
) -> Result<Layer, Undecided> {
    let [(xs, wide), (ys, high)] = [0, 1].map(|at| nodes(&axes[at], &frame[at]));
    let point = |x: Rational, y: Rational| Behaviour::from_iter([(axes[0].clone(), x), (axes[1].clone(), y)]);
    let holds = |x: &Rational, y: &Rational| {
        let sides = |axis: usize, node: &Rational, reach: &Rational| {
            [node - reach, node + reach]
                .map(|side| if axes[axis].sort() == Sort::Int { side.floor().into() } else { side })
        };
        let corners =
            || sides(0, x, &wide).iter().flat_map(|x| sides(1, y, &high).map(|y| point(x.clone(), y))).collect();
        let node = point(x.clone(), y.clone());
        constraints.iter().all(|constraint| touches(constraint, &node, &corners))
    };
    let mut inside = Vec::new();
    for y in &ys {
        budget.check()?;
        inside.extend(xs.iter().map(|x| holds(x, y)));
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
    let sides = [(true, true), (true, false), (false, true), (false, false)];
    let stretch = |upright: bool, ahead: bool, level: f64, along: [f64; 2], boundary| {
        let mut ends = along.map(|end| if upright { [level, end] } else { [end, level] });
        ends.rotate_left(usize::from(upright != ahead));
        Edge { from: ends[0], to: ends[1], boundary, is_line: false }
    };
    // Dots and lines have no outline, so the nodes just beyond the frame say where they go on.
    for (upright, ahead) in sides.into_iter().filter(|_| wide.is_zero() || high.is_zero()) {
        let (across, along) = if upright { ((&xs, &wide), (&ys, &high)) } else { ((&ys, &high), (&xs, &wide)) };
        let Some(last) = (if ahead { across.0.last() } else { across.0.first() }) else { continue };
        let half = |reach: &Rational| if reach.is_zero() { Rational::new(1, 2) } else { reach.clone() };
        let beyond = last + half(across.1) * Rational::from(if ahead { 2 } else { -2 });
        let has = |level, other: usize| if upright { holds(level, &ys[other]) } else { holds(&xs[other], level) };
        let level = frame[usize::from(!upright)][usize::from(ahead)].to_f64();
        for run in runs(along.0.len(), &|other| has(last, other) && has(&beyond, other)) {
            layer.edges.push(stretch(upright, ahead, level, span(along.0, &half(along.1), &run), Boundary::Frame));
        }
    }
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
    for (upright, ahead) in sides {
        let (across, along) = if upright { ((&xs, &wide), (&ys, &high)) } else { ((&ys, &high), (&xs, &wide)) };
        let cell = |at: usize, other: usize| if upright { is_inside(at, other) } else { is_inside(other, at) };
        for at in 0..across.0.len() {
            let next = if ahead { Some(at + 1).filter(|next| *next < across.0.len()) } else { at.checked_sub(1) };
            let level = span(across.0, across.1, &[at])[usize::from(ahead)];
            for run in runs(along.0.len(), &|other| cell(at, other) && !next.is_some_and(|next| cell(next, other))) {
                let boundary = if next.is_some() { Boundary::Included } else { Boundary::Frame };
                layer.edges.push(stretch(upright, ahead, level, span(along.0, along.1, &run), boundary));
            }
        }
    }
    Ok(layer)
}
