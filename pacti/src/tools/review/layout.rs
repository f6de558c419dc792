//! A layered drawing, left to right, after Sugiyama, Tagawa and Toda.
//!
//! Each box goes in the column after its last driver. A wire that passes a column holds a place in it,
//! so that it crosses no box. Columns are sorted by the mean height of their neighbours, to and fro.
//! A wire that leads back runs under the drawing.

use crate::formats::markup::put;

pub(super) struct Shape {
    pub(super) width: f64,
    pub(super) is_terminal: bool,
}

/// One driver and its readers. Boxes are numbered so that most nets lead forward.
pub(super) struct Net {
    pub(super) driver: usize,
    pub(super) readers: Vec<usize>,
    /// The width of the text at its start.
    pub(super) label: f64,
}

#[derive(Default)]
pub(super) struct Route {
    /// In the syntax of SVG.
    pub(super) path: String,
    pub(super) start: [f64; 2],
    /// Where it meets its readers.
    pub(super) tips: Vec<[f64; 2]>,
}

pub(super) struct Layout {
    pub(super) size: [f64; 2],
    /// The left, top, width and height of each shape.
    pub(super) frames: Vec<[f64; 4]>,
    pub(super) routes: Vec<Route>,
}

/// The distances between two ports, two boxes, two columns, and from the edge.
const PITCH: f64 = 19.0;
const GAP: f64 = 16.0;
const BEND: f64 = 40.0;
const MARGIN: f64 = 28.0;

/// A shape, or the place that a passing wire holds.
#[derive(Default)]
struct Cell {
    column: usize,
    width: f64,
    height: f64,
    /// Its middle.
    y: f64,
    /// The nets at its left and at its right, each with the cell at the other end.
    sides: [Vec<(usize, usize)>; 2],
}

impl Cell {
    fn ports(&self, side: usize) -> usize {
        let mut nets: Vec<usize> = self.sides[side].iter().map(|(net, _)| *net).collect();
        nets.dedup();
        nets.len()
    }
}

fn columns(shapes: &[Shape], nets: &[Net]) -> Vec<usize> {
    let mut columns = vec![1; shapes.len()];
    let mut inner: Vec<&Net> = nets.iter().filter(|net| !shapes[net.driver].is_terminal).collect();
    inner.sort_by_key(|net| net.driver);
    for net in inner {
        for &reader in net.readers.iter().filter(|&&reader| reader > net.driver) {
            columns[reader] = columns[reader].max(columns[net.driver] + 1);
        }
    }
    for net in nets.iter().filter(|net| shapes[net.driver].is_terminal) {
        columns[net.driver] = net.readers.iter().map(|&reader| columns[reader] - 1).min().unwrap_or(0);
    }
    columns
}

/// Sorts a column by where its cells want to be, and puts each as near to there as the others allow.
fn settle(column: &mut [usize], cells: &mut [Cell], side: usize) {
    let wish = |at: usize| {
        let next_door = |side: usize| {
            let is_near = |other: &&Cell| other.column + 1 == cells[at].column + 2 * side;
            cells[at].sides[side]
                .iter()
                .map(|(_, other)| &cells[*other])
                .filter(is_near)
                .map(|other| other.y)
                .collect::<Vec<_>>()
        };
        let heights = [next_door(side), next_door(1 - side)].into_iter().find(|heights| !heights.is_empty());
        heights.map_or(cells[at].y, |heights| heights.iter().sum::<f64>() / heights.len() as f64)
    };
    let mut wishes: Vec<(f64, usize)> = column.iter().map(|&at| (wish(at), at)).collect();
    wishes.sort_by(|one, other| one.0.total_cmp(&other.0));
    // Cells that would overlap move as one run, to the mean of their wishes: its sum, and its count.
    let (mut runs, mut offsets, mut stacked) = (Vec::<(f64, usize)>::new(), Vec::new(), 0.0);
    for &(wish, at) in &wishes {
        offsets.push(stacked + cells[at].height / 2.0);
        let mut run = (wish - stacked - cells[at].height / 2.0, 1);
        while let Some(above) = runs.pop_if(|above| above.0 / above.1 as f64 > run.0 / run.1 as f64) {
            run = (above.0 + run.0, above.1 + run.1);
        }
        runs.push(run);
        stacked += cells[at].height + GAP;
    }
    let tops = runs.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    for (position, top) in tops.enumerate() {
        column[position] = wishes[position].1;
        cells[column[position]].y = top + offsets[position];
    }
}

impl Layout {
    pub(super) fn new(shapes: &[Shape], nets: &[Net]) -> Self {
        let cell = |(shape, column): (&Shape, usize)| Cell { column, width: shape.width, ..Cell::default() };
        let mut cells: Vec<Cell> = shapes.iter().zip(columns(shapes, nets)).map(cell).collect();
        let mut links = Vec::new();
        for (number, net) in nets.iter().enumerate() {
            let (first, mut chain) = (cells[net.driver].column, vec![net.driver]);
            for &reader in &net.readers {
                while first + chain.len() < cells[reader].column {
                    links.push((number, chain[chain.len() - 1], cells.len()));
                    cells.push(Cell { column: first + chain.len(), ..Cell::default() });
                    chain.push(cells.len() - 1);
                }
                links.push((number, chain[cells[reader].column.saturating_sub(first + 1)], reader));
            }
        }
        for &(net, from, to) in &links {
            cells[from].sides[1].push((net, to));
            cells[to].sides[0].push((net, from));
        }
        for (cell, shape) in cells.iter_mut().zip(shapes) {
            let ports = cell.ports(0).max(cell.ports(1)) as f64;
            cell.height = if shape.is_terminal { 24.0 } else { (PITCH * ports + 10.0).max(48.0) };
        }
        let mut columns = vec![Vec::new(); cells.iter().map(|cell| cell.column + 1).max().unwrap_or(0)];
        cells.iter().enumerate().for_each(|(at, cell)| columns[cell.column].push(at));
        for side in [0, 1, 0, 1, 0, 1, 0] {
            for step in 0..columns.len() {
                let at = if side == 0 { step } else { columns.len() - 1 - step };
                settle(&mut columns[at], &mut cells, side);
            }
        }
        let top = cells.iter().map(|cell| cell.y - cell.height / 2.0).fold(f64::INFINITY, f64::min);
        cells.iter_mut().for_each(|cell| cell.y += MARGIN - top);
        let mut bottom = cells.iter().map(|cell| cell.y + cell.height / 2.0).fold(0.0, f64::max);

        // For each column: where it starts, its width, and where the labels at its right end.
        let (mut spans, mut right) = (Vec::new(), MARGIN);
        for (number, column) in columns.iter().enumerate() {
            let width = column.iter().map(|&at| cells[at].width).fold(0.0, f64::max);
            let labels =
                nets.iter().filter(|net| cells[net.driver].column == number).map(|net| net.label).fold(0.0, f64::max);
            spans.push((right, width, right + width + labels));
            right += if column.is_empty() { 0.0 } else { width + labels + BEND };
        }
        let left = |cell: &Cell| spans[cell.column].0 + (spans[cell.column].1 - cell.width) / 2.0;
        let port = |at: usize, side: usize, net: usize| {
            let cell = &cells[at];
            // Wires that lead back take the lowest ports.
            let leads_back = |other: usize| cells[other].column + 1 != cell.column + 2 * side;
            let mut order = cell.sides[side].clone();
            order.dedup_by_key(|(net, _)| *net);
            order.sort_by(|a, b| leads_back(a.1).cmp(&leads_back(b.1)).then(cells[a.1].y.total_cmp(&cells[b.1].y)));
            let rank = order.iter().position(|(own, _)| *own == net).unwrap_or(0) as f64;
            [left(cell) + side as f64 * cell.width, cell.y + PITCH * (rank - (order.len() - 1) as f64 / 2.0)]
        };
        let mut routes: Vec<Route> = nets.iter().map(|_| Route::default()).collect();
        let mut loops = 0.0;
        for &(net, from, to) in &links {
            let ([x, y], [end, level], route) = (port(from, 1, net), port(to, 0, net), &mut routes[net]);
            let (out, into) = (spans[cells[from].column].2, spans[cells[to].column].0);
            if cells[to].column > cells[from].column {
                let half = (out + into - 8.0) / 2.0;
                put!(
                    route.path,
                    "M{x:.1} {y:.1}H{out:.1}C{half:.1} {y:.1} {half:.1} {level:.1} {:.1} {level:.1}H{end:.1}",
                    into - 8.0
                );
            } else {
                let aside = 14.0 + loops % 4.0 * 4.0;
                (bottom, loops) = (bottom + 12.0, loops + 1.0);
                put!(
                    route.path,
                    "M{x:.1} {y:.1}H{:.1}V{bottom:.1}H{:.1}V{level:.1}H{end:.1}",
                    out + aside,
                    into - aside
                );
            }
            if from == nets[net].driver {
                route.start = [x, y];
            }
            route.tips.extend((to < shapes.len()).then_some([end, level]));
        }
        let frames = cells
            .iter()
            .take(shapes.len())
            .map(|cell| [left(cell), cell.y - cell.height / 2.0, cell.width, cell.height]);
        Self {
            size: [(right - BEND + MARGIN).max(MARGIN).ceil(), (bottom + MARGIN).ceil()],
            frames: frames.collect(),
            routes,
        }
    }
}
