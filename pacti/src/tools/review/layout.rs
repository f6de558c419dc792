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

/// The two sides of a cell, as indices.
const LEFT: usize = 0;
const RIGHT: usize = 1;

/// A shape, or the place that a passing wire holds.
#[derive(Default)]
struct Cell {
    column: usize,
    width: f64,
    height: f64,
    /// Its middle.
    y: f64,
    /// The links at its left and at its right, in the order of their nets.
    sides: [Vec<Neighbour>; 2],
}

/// The far end of a link.
#[derive(Clone, Copy)]
struct Neighbour {
    net: usize,
    cell: usize,
}

/// A stretch of a net, from one cell to one in the next column, or back to any earlier one.
struct Link {
    net: usize,
    from: usize,
    to: usize,
}

impl Cell {
    /// A neighbour for each net at `side`. The links of one net share a port.
    fn ports(&self, side: usize) -> Vec<Neighbour> {
        let mut ports = self.sides[side].clone();
        ports.dedup_by_key(|neighbour| neighbour.net);
        ports
    }

    /// Whether `other` is in the very next column on `side`.
    fn adjoins(&self, other: &Self, side: usize) -> bool {
        if side == LEFT { other.column + 1 == self.column } else { other.column == self.column + 1 }
    }
}

/// The column of each shape. A terminal that drives is put just before its first reader.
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

/// The cells, the first of which are the shapes, and the links between them.
fn cells_and_links(shapes: &[Shape], nets: &[Net]) -> (Vec<Cell>, Vec<Link>) {
    let cell = |(shape, column): (&Shape, usize)| Cell { column, width: shape.width, ..Cell::default() };
    let mut cells: Vec<Cell> = shapes.iter().zip(columns(shapes, nets)).map(cell).collect();
    let mut links = Vec::new();
    for (net, Net { driver, readers, .. }) in nets.iter().enumerate() {
        // The net has one cell in each column from its driver on, and all its readers branch from those.
        let first = cells[*driver].column;
        let mut chain = vec![*driver];
        for &reader in readers {
            while first + chain.len() < cells[reader].column {
                links.push(Link { net, from: chain[chain.len() - 1], to: cells.len() });
                cells.push(Cell { column: first + chain.len(), ..Cell::default() });
                chain.push(cells.len() - 1);
            }
            links.push(Link { net, from: chain[cells[reader].column.saturating_sub(first + 1)], to: reader });
        }
    }
    for &Link { net, from, to } in &links {
        cells[from].sides[RIGHT].push(Neighbour { net, cell: to });
        cells[to].sides[LEFT].push(Neighbour { net, cell: from });
    }
    for (cell, shape) in cells.iter_mut().zip(shapes) {
        let ports = cell.ports(LEFT).len().max(cell.ports(RIGHT).len()) as f64;
        cell.height = if shape.is_terminal { 24.0 } else { (PITCH * ports + 10.0).max(48.0) };
    }
    (cells, links)
}

/// Gives each cell its height on the page, and lists the cells of each column from the top.
fn arrange(cells: &mut [Cell]) -> Vec<Vec<usize>> {
    let mut columns = vec![Vec::new(); cells.iter().map(|cell| cell.column + 1).max().unwrap_or(0)];
    for (at, cell) in cells.iter().enumerate() {
        columns[cell.column].push(at);
    }
    // Each sweep starts at one side, and lets every column follow the one that has just settled.
    for side in [LEFT, RIGHT, LEFT, RIGHT, LEFT, RIGHT, LEFT] {
        for step in 0..columns.len() {
            let at = if side == LEFT { step } else { columns.len() - 1 - step };
            settle(&mut columns[at], cells, side);
        }
    }
    let top = cells.iter().map(|cell| cell.y - cell.height / 2.0).fold(f64::INFINITY, f64::min);
    for cell in cells {
        cell.y += MARGIN - top;
    }
    columns
}

/// Where `cell` wants to be: at the mean height of its neighbours on `side`, or else of those on the other.
fn wish(cell: &Cell, cells: &[Cell], side: usize) -> f64 {
    for side in [side, 1 - side] {
        let neighbours = cell.sides[side].iter().map(|neighbour| &cells[neighbour.cell]);
        let heights: Vec<f64> = neighbours.filter(|other| cell.adjoins(other, side)).map(|other| other.y).collect();
        if !heights.is_empty() {
            return heights.iter().sum::<f64>() / heights.len() as f64;
        }
    }
    cell.y
}

/// Cells that would overlap, and so move as one. Each has a wish for where the top of the column is.
struct Run {
    sum_of_wishes: f64,
    count: usize,
}

impl Run {
    fn top(&self) -> f64 {
        self.sum_of_wishes / self.count as f64
    }
}

/// Sorts a column by where its cells want to be, and puts each as near to there as the others allow.
fn settle(column: &mut [usize], cells: &mut [Cell], side: usize) {
    let mut wishes: Vec<(f64, usize)> = column.iter().map(|&at| (wish(&cells[at], cells, side), at)).collect();
    wishes.sort_by(|(one, _), (other, _)| one.total_cmp(other));
    let mut runs: Vec<Run> = Vec::new();
    // How far below the top each middle is, if the whole column is stacked tight.
    let mut offsets = Vec::new();
    let mut stacked = 0.0;
    for &(wish, at) in &wishes {
        offsets.push(stacked + cells[at].height / 2.0);
        let mut run = Run { sum_of_wishes: wish - stacked - cells[at].height / 2.0, count: 1 };
        while let Some(above) = runs.pop_if(|above| above.top() > run.top()) {
            run.sum_of_wishes += above.sum_of_wishes;
            run.count += above.count;
        }
        runs.push(run);
        stacked += cells[at].height + GAP;
    }
    let tops = runs.iter().flat_map(|run| std::iter::repeat_n(run.top(), run.count));
    for (position, top) in tops.enumerate() {
        let (_, at) = wishes[position];
        column[position] = at;
        cells[at].y = top + offsets[position];
    }
}

/// Where a column is, from left to right.
struct Span {
    start: f64,
    width: f64,
    /// Where the labels at its right end.
    end: f64,
}

/// Cells that have their places.
struct Sheet {
    cells: Vec<Cell>,
    spans: Vec<Span>,
    width: f64,
    /// The lowest that is drawn so far.
    bottom: f64,
    /// How many links lead back so far.
    loops: usize,
}

impl Sheet {
    fn new(mut cells: Vec<Cell>, nets: &[Net]) -> Self {
        let mut spans = Vec::new();
        let mut start = MARGIN;
        for (number, column) in arrange(&mut cells).iter().enumerate() {
            let width = column.iter().map(|&at| cells[at].width).fold(0.0, f64::max);
            let driven = nets.iter().filter(|net| cells[net.driver].column == number);
            let labels = driven.map(|net| net.label).fold(0.0, f64::max);
            spans.push(Span { start, width, end: start + width + labels });
            if !column.is_empty() {
                start += width + labels + BEND;
            }
        }
        let bottom = cells.iter().map(|cell| cell.y + cell.height / 2.0).fold(0.0, f64::max);
        Self { cells, spans, width: (start - BEND + MARGIN).max(MARGIN), bottom, loops: 0 }
    }

    fn left(&self, cell: &Cell) -> f64 {
        let span = &self.spans[cell.column];
        span.start + (span.width - cell.width) / 2.0
    }

    /// Where `net` meets `side` of `cell`.
    fn port(&self, cell: &Cell, side: usize, net: usize) -> [f64; 2] {
        let mut ports = cell.ports(side);
        ports.sort_by(|one, other| {
            let [one, other] = [one, other].map(|neighbour| &self.cells[neighbour.cell]);
            // Wires that lead back take the lowest ports.
            let leads_back = |far: &Cell| !cell.adjoins(far, side);
            leads_back(one).cmp(&leads_back(other)).then(one.y.total_cmp(&other.y))
        });
        let rank = ports.iter().position(|neighbour| neighbour.net == net).unwrap_or(0) as f64;
        let x = self.left(cell) + if side == RIGHT { cell.width } else { 0.0 };
        [x, cell.y + PITCH * (rank - (ports.len() - 1) as f64 / 2.0)]
    }

    /// Appends `link` to `path`, and gives its two ends.
    fn draw(&mut self, link: &Link, path: &mut String) -> [[f64; 2]; 2] {
        let from = &self.cells[link.from];
        let to = &self.cells[link.to];
        let [x, y] = self.port(from, RIGHT, link.net);
        let [end, level] = self.port(to, LEFT, link.net);
        let out = self.spans[from.column].end;
        let into = self.spans[to.column].start;
        put!(path, "M{x:.1} {y:.1}");
        if to.column > from.column {
            // The last stretch is straight, for the arrowhead.
            let straight = into - 8.0;
            let half = (out + into - 8.0) / 2.0;
            put!(path, "H{out:.1}C{half:.1} {y:.1} {half:.1} {level:.1} {straight:.1} {level:.1}H{end:.1}");
        } else {
            // Each way back has a lane of its own under the drawing, and one of four beside the columns.
            let aside = 14.0 + (self.loops % 4) as f64 * 4.0;
            self.loops += 1;
            self.bottom += 12.0;
            put!(path, "H{:.1}V{:.1}H{:.1}V{level:.1}H{end:.1}", out + aside, self.bottom, into - aside);
        }
        [[x, y], [end, level]]
    }
}

impl Layout {
    pub(super) fn new(shapes: &[Shape], nets: &[Net]) -> Self {
        let (cells, links) = cells_and_links(shapes, nets);
        let mut sheet = Sheet::new(cells, nets);
        let mut routes: Vec<Route> = nets.iter().map(|_| Route::default()).collect();
        for link in &links {
            let route = &mut routes[link.net];
            let [start, end] = sheet.draw(link, &mut route.path);
            if link.from == nets[link.net].driver {
                route.start = start;
            }
            if link.to < shapes.len() {
                route.tips.push(end);
            }
        }
        let frame = |cell: &Cell| [sheet.left(cell), cell.y - cell.height / 2.0, cell.width, cell.height];
        let frames = sheet.cells[..shapes.len()].iter().map(frame).collect();
        Self { size: [sheet.width.ceil(), (sheet.bottom + MARGIN).ceil()], frames, routes }
    }
}
