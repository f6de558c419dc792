//! A netlist as boxes and wires, cut down until it can be read.
//!
//! A large system has its subsystems folded into single boxes. If that is not enough, only the boxes
//! nearest to the failure are drawn. Wires that join the same boxes are drawn as one.

use std::collections::{BTreeMap, VecDeque};

use pacti_core::Var;
use pacti_system::Wire;
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{Layout, Net, Shape};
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
}

enum Node {
    /// A part, or a subsystem of so many.
    Block { name: String, definition: String, parts: usize, mark: Mark },
    /// Where the wires of this net enter or leave the drawing.
    Terminal(usize),
}

struct Bundle {
    wires: Vec<Var>,
    is_failing: bool,
}

pub(super) struct Diagram {
    nodes: Vec<Node>,
    nets: Vec<Net>,
    bundles: Vec<Bundle>,
    shown: FxHashSet<Var>,
    /// How many boxes there would be if all were drawn.
    boxes: usize,
}

/// The box of each piece, and the boxes, at the greatest depth of the hierarchy that has few enough.
fn fold(pieces: &[Piece]) -> (Vec<usize>, Vec<Node>) {
    fn start(piece: &Piece, depth: usize) -> &[String] {
        &piece.path[..depth.min(piece.path.len())]
    }
    let real = || pieces.iter().enumerate().filter(|(_, piece)| piece.is_real);
    let deepest = real().map(|(_, piece)| piece.path.len()).max().unwrap_or(1);
    let count = |depth| real().map(|(_, piece)| start(piece, depth)).collect::<FxHashSet<_>>().len();
    let depth = (2..=deepest).take_while(|depth| count(*depth) <= BOXES || count(depth - 1) == 1).last().unwrap_or(1);
    let (mut boxes, mut nodes, mut known) = (vec![0; pieces.len()], Vec::new(), FxHashMap::default());
    for (position, piece) in real() {
        boxes[position] = *known.entry(start(piece, depth)).or_insert_with(|| {
            let (name, definition) = (start(piece, depth).join("."), piece.definition.clone());
            nodes.push(Node::Block { name, definition, parts: 0, mark: Mark::Plain });
            nodes.len() - 1
        });
        if let Node::Block { parts, mark, .. } = &mut nodes[boxes[position]] {
            (*parts, *mark) = (*parts + 1, piece.mark.max(*mark));
        }
    }
    (boxes, nodes)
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
    let (mut kept, mut pending, mut left) = (vec![false; count], VecDeque::from([centre]), NEAREST);
    while let Some(next) = pending.pop_front().or_else(|| kept.iter().position(|kept| !kept)).filter(|_| left > 0) {
        if !std::mem::replace(&mut kept[next], true) {
            pending.extend(&neighbours[next]);
            left -= 1;
        }
    }
    kept
}

impl Diagram {
    /// `focus` has the wires of the term that fails. With more than `most` boxes, only the nearest are drawn.
    pub(super) fn new(pieces: &[Piece], wires: &[Wire], exposed: &FxHashSet<&Var>, focus: &[Var], most: usize) -> Self {
        let (boxes, blocks) = fold(pieces);
        let failing = pieces.iter().position(|piece| piece.is_real && piece.mark == Mark::Failing);
        let centre =
            failing.or_else(|| wires.iter().filter(|wire| focus.contains(wire.var())).filter_map(Wire::driver).max());
        let links = wires
            .iter()
            .flat_map(|wire| wire.readers().iter().filter_map(|reader| Some((boxes[wire.driver()?], boxes[*reader]))));
        let kept = nearest(blocks.len(), most, centre.map_or(0, |centre| boxes[centre]), links);
        let numbers: FxHashMap<usize, usize> = (0..blocks.len()).filter(|&block| kept[block]).zip(0..).collect();
        let mut nodes: Vec<Node> =
            blocks.into_iter().zip(&kept).filter(|(_, kept)| **kept).map(|(block, _)| block).collect();

        let mut joined: BTreeMap<_, Vec<Var>> = BTreeMap::new();
        for wire in wires {
            let node = |piece: &usize| numbers.get(&boxes[*piece]).copied();
            let driver = wire.driver().as_ref().and_then(node);
            let mut readers: Vec<usize> =
                wire.readers().iter().filter_map(node).filter(|reader| Some(*reader) != driver).collect();
            readers.sort_unstable();
            readers.dedup();
            let leaves = driver.is_some()
                && (exposed.contains(wire.var()) || wire.readers().iter().any(|reader| node(reader).is_none()));
            if leaves || !readers.is_empty() {
                joined
                    .entry((driver, readers, leaves, focus.contains(wire.var())))
                    .or_default()
                    .push(wire.var().clone());
            }
        }
        let shown = joined.values().flatten().cloned().collect();
        let (mut nets, mut bundles) = (Vec::new(), Vec::new());
        for ((driver, mut readers, leaves, is_failing), wires) in joined {
            let mut terminal = || {
                nodes.push(Node::Terminal(nets.len()));
                nodes.len() - 1
            };
            let bundle = Bundle { wires, is_failing };
            // A net that has a terminal is named there.
            let label = if driver.is_none() || leaves { 0.0 } else { width(&bundle.label()) };
            let driver = driver.unwrap_or_else(&mut terminal);
            readers.extend(leaves.then(terminal));
            nets.push(Net { driver, readers, label });
            bundles.push(bundle);
        }
        Self { nodes, nets, bundles, shown, boxes: kept.len() }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.nodes.iter().filter(|node| matches!(node, Node::Block { .. })).count() == self.boxes
    }

    pub(super) fn shows(&self, wire: &Var) -> bool {
        self.shown.contains(wire)
    }

    pub(super) fn caption(&self) -> String {
        let blocks = || {
            self.nodes.iter().filter_map(|node| {
                if let Node::Block { parts, mark, .. } = node { Some((*parts, *mark)) } else { None }
            })
        };
        let has = |wanted| blocks().any(|(_, mark)| mark == wanted);
        let cut =
            format!("{} of {} boxes are drawn; wires to the others end at the edge.", blocks().count(), self.boxes);
        let sentences = [
            (!self.is_whole(), cut.as_str()),
            (blocks().any(|(parts, _)| parts > 1), "A subsystem is drawn as one box."),
            (has(Mark::Failing) || self.bundles.iter().any(|bundle| bundle.is_failing), "Red marks where it fails."),
            (has(Mark::Involved), "Amber marks the parts whose guarantees come closest."),
        ];
        sentences.iter().filter(|sentence| sentence.0).map(|sentence| sentence.1).collect::<Vec<_>>().join(" ")
    }

    /// The two lines of text in a node.
    fn lines(&self, node: &Node) -> [String; 2] {
        match node {
            Node::Block { name, parts: parts @ 2.., .. } => [shortened(name, 26), format!("{parts} parts")],
            Node::Block { name, definition, .. } if name == definition => [shortened(name, 26), String::new()],
            Node::Block { name, definition, .. } => [name, definition].map(|text| shortened(text, 26)),
            Node::Terminal(net) => [self.bundles[*net].label(), String::new()],
        }
    }

    /// `anchor` gives the number of the section that shows a contract.
    pub(super) fn to_svg(&self, anchor: &dyn Fn(&str) -> Option<usize>) -> String {
        let shape = |node: &Node| {
            let [first, second] = self.lines(node);
            let is_terminal = matches!(node, Node::Terminal(_));
            let width = if is_terminal {
                width(&first) + 20.0
            } else {
                (1.1 * width(&first)).max(width(&second)).max(48.0) + 24.0
            };
            Shape { width: width.ceil(), is_terminal }
        };
        let Layout { size: [wide, high], frames, routes } =
            Layout::new(&self.nodes.iter().map(shape).collect::<Vec<_>>(), &self.nets);
        // It shrinks a little to fit the page, and scrolls from there on.
        let least = (wide * 0.7).round();
        let mut svg = format!(
            "<svg width='{wide}' viewBox='0 0 {wide} {high}' style='min-width:{least}px' role='img' aria-label='netlist'>\n"
        );
        for ((route, bundle), net) in routes.iter().zip(&self.bundles).zip(&self.nets) {
            let class = if bundle.is_failing { "wire failing" } else { "wire" };
            put!(svg, "<g class='{class}'><title>{}</title><path d='{}'/>", Text(bundle.title()), route.path);
            route.tips.iter().for_each(|[x, y]| put!(svg, "<path class='tip' d='M{x:.1} {y:.1}l-8 -4v8z'/>"));
            if net.label > 0.0 {
                put!(
                    svg,
                    "<text x='{:.1}' y='{:.1}'>{}</text>",
                    route.start[0] + 7.0,
                    route.start[1] - 5.0,
                    Text(bundle.label())
                );
            }
            svg.push_str("</g>\n");
        }
        for (node, [x, y, width, height]) in self.nodes.iter().zip(frames) {
            let (class, title, link, radius) = match node {
                Node::Block { name, definition, parts, mark } => {
                    let class = ["part", "part involved", "part failing"][*mark as usize];
                    (class, name.clone(), anchor(definition).filter(|_| *parts == 1), 7.0)
                }
                Node::Terminal(net) => {
                    let bundle = &self.bundles[*net];
                    (
                        if bundle.is_failing { "terminal failing" } else { "terminal" },
                        bundle.title(),
                        None,
                        height / 2.0,
                    )
                }
            };
            let ([first, second], middle, centre) = (self.lines(node), x + width / 2.0, y + height / 2.0);
            let (tag, href) = link.map_or(("g", String::new()), |anchor| ("a", format!(" href='#s{anchor}'")));
            put!(svg, "<{tag} class='{class}'{href}><title>{}</title>", Text(title));
            put!(svg, "<rect x='{x:.1}' y='{y:.1}' width='{width}' height='{height}' rx='{radius}'/>");
            put!(
                svg,
                "<text x='{middle:.1}' y='{:.1}'>{}</text>",
                centre + if second.is_empty() { 4.5 } else { -3.0 },
                Text(first)
            );
            put!(
                svg,
                "<text class='detail' x='{middle:.1}' y='{:.1}'>{}</text></{tag}>\n",
                centre + 14.0,
                Text(second)
            );
        }
        svg + "</svg>"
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
