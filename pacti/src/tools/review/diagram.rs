//! A netlist as boxes and wires, cut down until it can be read.
//!
//! A large system has its subsystems folded into single boxes. If that is not enough, only the boxes
//! nearest to the failure are drawn. Wires that join the same boxes are drawn as one.

use std::collections::{BTreeMap, VecDeque};

use pacti_core::Var;
use pacti_system::Wire;
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{Layout, Net, Route, Shape};
use crate::formats::markup::{Text, put, shortened};

/// The most boxes in a drawing.
pub(super) const BOXES: usize = 40;
/// The most that fit the page side by side, and that are shown of a system with too many.
pub(super) const NEAREST: usize = 7;
/// About the width of a character.
const LETTER: f64 = 7.6;

/// What a part has to do with a failure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Plain,
    Involved,
    Failing,
}

/// A part of a flat netlist.
pub(super) struct Piece {
    pub(super) path: Vec<String>,
    pub(super) definition: String,
    pub(super) params: Vec<String>,
    pub(super) mark: Mark,
    /// Whether it is more than a system's `assume`.
    pub(super) is_real: bool,
    /// Whether it is the second of the two pieces that a part with `delayed` outputs is in a static netlist.
    pub(super) is_second_half: bool,
}

/// A box: one part, or a subsystem of several.
struct Block {
    name: String,
    /// That of its first part.
    definition: String,
    parts: usize,
    mark: Mark,
}

enum Node {
    Block(Block),
    /// Where the wires of this net enter or leave the drawing.
    Terminal(usize),
}

/// What wires must have in common to be drawn as one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Course {
    /// None if they come from outside the drawing.
    driver: Option<usize>,
    readers: Vec<usize>,
    /// Whether they go on to the outside.
    leaves: bool,
    is_failing: bool,
}

/// Wires that are drawn as one.
struct Bundle {
    wires: Vec<Var>,
    is_failing: bool,
}

pub(super) struct Diagram {
    nodes: Vec<Node>,
    nets: Vec<Net>,
    /// For each net.
    bundles: Vec<Bundle>,
    shown: FxHashSet<Var>,
    /// How many boxes there would be if all were drawn.
    boxes: usize,
}

/// The box of each piece, and the boxes, at the greatest depth of the hierarchy that has few enough.
fn fold(pieces: &[Piece]) -> (Vec<usize>, Vec<Block>) {
    fn start(piece: &Piece, depth: usize) -> &[String] {
        &piece.path[..depth.min(piece.path.len())]
    }
    let real = || pieces.iter().enumerate().filter(|(_, piece)| piece.is_real);
    let deepest = real().map(|(_, piece)| piece.path.len()).max().unwrap_or(1);
    let count = |depth| real().map(|(_, piece)| start(piece, depth)).collect::<FxHashSet<_>>().len();
    // One box alone shows nothing, so it is opened however much it holds.
    let depth = (2..=deepest).take_while(|depth| count(*depth) <= BOXES || count(depth - 1) == 1).last().unwrap_or(1);
    let mut block_of_piece = vec![0; pieces.len()];
    let mut blocks = Vec::new();
    let mut known = FxHashMap::default();
    for (position, piece) in real() {
        let path = start(piece, depth);
        let at = *known.entry(path).or_insert(blocks.len());
        if at == blocks.len() {
            blocks.push(Block {
                name: path.join("."),
                definition: piece.definition.clone(),
                parts: 0,
                mark: Mark::Plain,
            });
        }
        blocks[at].parts += usize::from(!piece.is_second_half);
        blocks[at].mark = blocks[at].mark.max(piece.mark);
        block_of_piece[position] = at;
    }
    (block_of_piece, blocks)
}

/// Which boxes are drawn: all, or those that are fewest wires from `centre`.
fn nearest(count: usize, most: usize, centre: usize, links: impl Iterator<Item = (usize, usize)>) -> Vec<bool> {
    if count <= most {
        return vec![true; count];
    }
    let mut neighbours = vec![Vec::new(); count];
    for (one, other) in links {
        neighbours[one].push(other);
        neighbours[other].push(one);
    }
    let mut kept = vec![false; count];
    let mut pending = VecDeque::from([centre]);
    let mut left = NEAREST;
    while left > 0 {
        // When all that is wired to the centre is in, the search starts again from any other box.
        let Some(next) = pending.pop_front().or_else(|| kept.iter().position(|kept| !kept)) else { break };
        if !std::mem::replace(&mut kept[next], true) {
            pending.extend(&neighbours[next]);
            left -= 1;
        }
    }
    kept
}

/// The piece to draw the others around: the first that fails, or else the last that drives a wire of `focus`.
fn centre(pieces: &[Piece], wires: &[Wire], focus: &[Var]) -> Option<usize> {
    let failing = pieces.iter().position(|piece| piece.is_real && piece.mark == Mark::Failing);
    failing.or_else(|| wires.iter().filter(|wire| focus.contains(wire.var())).filter_map(Wire::driver).max())
}

impl Course {
    /// How `wire` runs, given the node of each piece that is drawn. None if nothing of it would be seen.
    fn of(wire: &Wire, node: impl Fn(usize) -> Option<usize>, is_exposed: bool, is_failing: bool) -> Option<Self> {
        let driver = wire.driver().and_then(&node);
        let reading = || wire.readers().iter().map(|reader| node(*reader));
        let mut readers: Vec<usize> = reading().filter(|reader| *reader != driver).flatten().collect();
        readers.sort_unstable();
        readers.dedup();
        let leaves = driver.is_some() && (is_exposed || reading().any(|reader| reader.is_none()));
        (leaves || !readers.is_empty()).then_some(Self { driver, readers, leaves, is_failing })
    }
}

impl Diagram {
    /// `focus` has the wires of the term that fails. With more than `most` boxes, only the nearest are drawn.
    pub(super) fn new(pieces: &[Piece], wires: &[Wire], exposed: &FxHashSet<&Var>, focus: &[Var], most: usize) -> Self {
        let (block_of_piece, blocks) = fold(pieces);
        let centre = centre(pieces, wires, focus).map_or(0, |piece| block_of_piece[piece]);
        let link = |wire: &Wire, reader: usize| Some((block_of_piece[wire.driver()?], block_of_piece[reader]));
        let links = wires.iter().flat_map(|wire| wire.readers().iter().filter_map(move |reader| link(wire, *reader)));
        let kept = nearest(blocks.len(), most, centre, links);

        let mut nodes = Vec::new();
        let mut node_of_block = FxHashMap::default();
        for (position, block) in blocks.into_iter().enumerate().filter(|(position, _)| kept[*position]) {
            node_of_block.insert(position, nodes.len());
            nodes.push(Node::Block(block));
        }

        let node = |piece: usize| node_of_block.get(&block_of_piece[piece]).copied();
        let mut joined: BTreeMap<Course, Vec<Var>> = BTreeMap::new();
        for wire in wires {
            if let Some(course) = Course::of(wire, node, exposed.contains(wire.var()), focus.contains(wire.var())) {
                joined.entry(course).or_default().push(wire.var().clone());
            }
        }
        let shown = joined.values().flatten().cloned().collect();
        let mut diagram = Self { nodes, nets: Vec::new(), bundles: Vec::new(), shown, boxes: kept.len() };
        for (course, wires) in joined {
            diagram.add_net(course, wires);
        }
        diagram
    }

    fn add_net(&mut self, course: Course, wires: Vec<Var>) {
        let Course { driver, mut readers, leaves, is_failing } = course;
        let bundle = Bundle { wires, is_failing };
        // A net that has a terminal is named there.
        let label = if driver.is_none() || leaves { 0.0 } else { width(&bundle.label()) };
        let driver = driver.unwrap_or_else(|| self.add_terminal());
        if leaves {
            readers.push(self.add_terminal());
        }
        self.nets.push(Net { driver, readers, label });
        self.bundles.push(bundle);
    }

    /// Adds a terminal for the net that is added next.
    fn add_terminal(&mut self) -> usize {
        self.nodes.push(Node::Terminal(self.nets.len()));
        self.nodes.len() - 1
    }

    fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.nodes.iter().filter_map(|node| if let Node::Block(block) = node { Some(block) } else { None })
    }

    pub(super) fn is_whole(&self) -> bool {
        self.blocks().count() == self.boxes
    }

    pub(super) fn shows(&self, wire: &Var) -> bool {
        self.shown.contains(wire)
    }

    pub(super) fn caption(&self) -> String {
        let has = |mark| self.blocks().any(|block| block.mark == mark);
        let drawn = self.blocks().count();
        let cut = format!("{drawn} of {} boxes are drawn; wires to the others end at the edge.", self.boxes);
        let mut sentences = Vec::new();
        if !self.is_whole() {
            sentences.push(cut.as_str());
        }
        if self.blocks().any(|block| block.parts > 1) {
            sentences.push("A subsystem is drawn as one box.");
        }
        if has(Mark::Failing) || self.bundles.iter().any(|bundle| bundle.is_failing) {
            sentences.push("Red marks where it fails.");
        }
        if has(Mark::Involved) {
            sentences.push("Amber marks the parts whose guarantees come closest.");
        }
        sentences.join(" ")
    }

    /// The two lines of text in a node.
    fn lines(&self, node: &Node) -> [String; 2] {
        match node {
            Node::Block(block) => [shortened(&block.name, 26), block.detail()],
            Node::Terminal(net) => [self.bundles[*net].label(), String::new()],
        }
    }

    fn shape(&self, node: &Node) -> Shape {
        let [first, second] = self.lines(node).map(|line| width(&line));
        match node {
            Node::Block(_) => Shape { width: ((1.1 * first).max(second).max(48.0) + 24.0).ceil(), is_terminal: false },
            Node::Terminal(_) => Shape { width: (first + 20.0).ceil(), is_terminal: true },
        }
    }

    /// `anchor` gives the number of the section that shows a contract.
    pub(super) fn to_svg(&self, anchor: &dyn Fn(&str) -> Option<usize>) -> String {
        let shapes: Vec<Shape> = self.nodes.iter().map(|node| self.shape(node)).collect();
        let Layout { size: [wide, high], frames, routes } = Layout::new(&shapes, &self.nets);
        // It shrinks a little to fit the page, and scrolls from there on.
        let least = (wide * 0.7).round();
        let mut svg = format!(
            "<svg width='{wide}' viewBox='0 0 {wide} {high}' style='min-width:{least}px' role='img' aria-label='netlist'>\n"
        );
        for (net, route) in routes.iter().enumerate() {
            self.draw_net(net, route, &mut svg);
        }
        for (node, frame) in self.nodes.iter().zip(frames) {
            let link = match node {
                Node::Block(Block { definition, parts: 1, .. }) => anchor(definition),
                _ => None,
            };
            let content = self.node_content(node, frame);
            let class = self.class(node);
            match link {
                Some(anchor) => put!(svg, "<a class='{class}' href='#s{anchor}'>{content}</a>\n"),
                None => put!(svg, "<g class='{class}'>{content}</g>\n"),
            }
        }
        svg + "</svg>"
    }

    fn draw_net(&self, net: usize, route: &Route, svg: &mut String) {
        let bundle = &self.bundles[net];
        let class = if bundle.is_failing { "wire failing" } else { "wire" };
        put!(svg, "<g class='{class}'><title>{}</title><path d='{}'/>", Text(bundle.title()), route.path);
        for [x, y] in &route.tips {
            put!(svg, "<path class='tip' d='M{x:.1} {y:.1}l-8 -4v8z'/>");
        }
        if self.nets[net].label > 0.0 {
            let [x, y] = route.start;
            put!(svg, "<text x='{:.1}' y='{:.1}'>{}</text>", x + 7.0, y - 5.0, Text(bundle.label()));
        }
        svg.push_str("</g>\n");
    }

    /// Its class in the page's style sheet.
    fn class(&self, node: &Node) -> &'static str {
        match node {
            Node::Block(Block { mark: Mark::Plain, .. }) => "part",
            Node::Block(Block { mark: Mark::Involved, .. }) => "part involved",
            Node::Block(Block { mark: Mark::Failing, .. }) => "part failing",
            Node::Terminal(net) if self.bundles[*net].is_failing => "terminal failing",
            Node::Terminal(_) => "terminal",
        }
    }

    /// The title, the outline and the text of a node.
    fn node_content(&self, node: &Node, [x, y, width, height]: [f64; 4]) -> String {
        let (title, radius) = match node {
            Node::Block(block) => (block.name.clone(), 7.0),
            Node::Terminal(net) => (self.bundles[*net].title(), height / 2.0),
        };
        let [first, second] = self.lines(node);
        let middle = x + width / 2.0;
        let centre = y + height / 2.0;
        let baseline = centre + if second.is_empty() { 4.5 } else { -3.0 };
        let mut svg = format!("<title>{}</title>", Text(title));
        put!(svg, "<rect x='{x:.1}' y='{y:.1}' width='{width}' height='{height}' rx='{radius}'/>");
        put!(svg, "<text x='{middle:.1}' y='{baseline:.1}'>{}</text>", Text(first));
        put!(svg, "<text class='detail' x='{middle:.1}' y='{:.1}'>{}</text>", centre + 14.0, Text(second));
        svg
    }
}

impl Block {
    /// What stands under its name.
    fn detail(&self) -> String {
        if self.parts > 1 {
            format!("{} parts", self.parts)
        } else if self.name == self.definition {
            String::new()
        } else {
            shortened(&self.definition, 26)
        }
    }
}

fn width(text: &str) -> f64 {
    text.chars().count() as f64 * LETTER
}

impl Bundle {
    fn label(&self) -> String {
        let names: Vec<&str> = self.wires.iter().take(4).map(Var::name).collect();
        match names.join(", ") {
            all if names.len() == self.wires.len() && (names.len() == 1 || all.len() <= 16) => shortened(&all, 22),
            _ => format!("{} +{}", shortened(names[0], 18), self.wires.len() - 1),
        }
    }

    fn title(&self) -> String {
        crate::model::list(self.wires.iter().map(Var::name)).replace('`', "")
    }
}
