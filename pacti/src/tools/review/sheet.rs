//! Some boxes of a [`Diagram`] in one picture. A wire to any other box ends in a terminal that has its name.

use std::collections::BTreeMap;

use pacti_core::Var;

use super::diagram::{Block, Course, Diagram};
use super::layout::{Layout, Net, Route, Shape};
use super::parts::Mark;
use crate::formats::markup::{Text, put, shortened};
use crate::model::list;

/// The greatest width and height at which the text can still be read on a printed page.
const PAGE: [f64; 2] = [1150.0, 1350.0];
/// About the width of a character.
const LETTER: f64 = 7.6;

enum Node<'a> {
    Block(&'a Block),
    /// Where the wires of a net enter or leave the sheet.
    Terminal {
        net: usize,
        beyond: Beyond,
    },
}

/// What a wire meets outside the sheet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Beyond {
    /// The surroundings of the system.
    Environment,
    OtherBox,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Start {
    Outside(Beyond),
    Node(usize),
}

/// What wires must have in common to be drawn as one on a sheet.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Stretch {
    start: Start,
    readers: Vec<usize>,
    /// Where they go on to, if they leave the sheet.
    exit: Option<Beyond>,
    is_failing: bool,
}

impl Stretch {
    /// What is seen of `course` on the sheet of the boxes `members`, which are in order. None if nothing is.
    fn of(course: &Course, members: &[usize]) -> Option<Self> {
        let node = |block: &usize| members.binary_search(block).ok();
        let is_read = |node: &usize| course.readers.binary_search(&members[*node]).is_ok();
        let readers: Vec<usize> = (0..members.len()).filter(is_read).collect();
        let start = match &course.driver {
            None => Start::Outside(Beyond::Environment),
            Some(driver) => node(driver).map_or(Start::Outside(Beyond::OtherBox), Start::Node),
        };
        let exit = match start {
            Start::Node(_) if readers.len() < course.readers.len() => Some(Beyond::OtherBox),
            Start::Node(_) if course.is_exposed => Some(Beyond::Environment),
            _ => None,
        };
        (exit.is_some() || !readers.is_empty()).then_some(Self { start, readers, exit, is_failing: course.is_failing })
    }
}

/// Wires that are drawn as one.
struct Bundle<'a> {
    /// Those of each course.
    wires: Vec<&'a [Var]>,
    is_failing: bool,
}

pub(super) struct Sheet<'a> {
    nodes: Vec<Node<'a>>,
    nets: Vec<Net>,
    /// For each net.
    bundles: Vec<Bundle<'a>>,
}

impl<'a> Sheet<'a> {
    /// The sheet of the boxes at the positions `members`, which are in order.
    pub(super) fn new(diagram: &'a Diagram, members: &[usize]) -> Self {
        let mut joined: BTreeMap<Stretch, Vec<&[Var]>> = BTreeMap::new();
        for (course, wires) in &diagram.wires {
            if let Some(stretch) = Stretch::of(course, members) {
                joined.entry(stretch).or_default().push(wires);
            }
        }
        let nodes = members.iter().map(|&block| Node::Block(&diagram.blocks[block])).collect();
        let mut sheet = Self { nodes, nets: Vec::new(), bundles: Vec::new() };
        for (stretch, wires) in joined {
            sheet.add_net(stretch, wires);
        }
        sheet
    }

    fn add_net(&mut self, stretch: Stretch, wires: Vec<&'a [Var]>) {
        let Stretch { start, mut readers, exit, is_failing } = stretch;
        let bundle = Bundle { wires, is_failing };
        // A net that has a terminal is named there.
        let label = if matches!(start, Start::Outside(_)) || exit.is_some() { 0.0 } else { width(&bundle.label()) };
        let driver = match start {
            Start::Node(driver) => driver,
            Start::Outside(beyond) => self.add_terminal(beyond),
        };
        readers.extend(exit.map(|beyond| self.add_terminal(beyond)));
        self.nets.push(Net { driver, readers, label });
        self.bundles.push(bundle);
    }

    /// Adds a terminal for the net that is added next.
    fn add_terminal(&mut self, beyond: Beyond) -> usize {
        self.nodes.push(Node::Terminal { net: self.nets.len(), beyond });
        self.nodes.len() - 1
    }

    pub(super) fn box_count(&self) -> usize {
        self.nodes.iter().filter(|node| matches!(node, Node::Block(_))).count()
    }

    fn layout(&self) -> Layout {
        let shapes: Vec<Shape> = self.nodes.iter().map(|node| self.shape(node)).collect();
        Layout::new(&shapes, &self.nets)
    }

    pub(super) fn fits_a_page(&self) -> bool {
        // A page has no room for so many, and to lay them out would be slow.
        const CROWD: usize = 400;
        if self.nets.iter().map(|net| net.readers.len()).sum::<usize>() > CROWD {
            return false;
        }
        let [wide, high] = self.layout().size;
        wide <= PAGE[0] && high <= PAGE[1]
    }

    /// The two lines of text in a node.
    fn lines(&self, node: &Node) -> [String; 2] {
        match node {
            Node::Block(block) => [shortened(&block.name, 26), shortened(&detail(block), 26)],
            Node::Terminal { net, .. } => [self.bundles[*net].label(), String::new()],
        }
    }

    fn shape(&self, node: &Node) -> Shape {
        let [first, second] = self.lines(node).map(|line| width(&line));
        match node {
            Node::Block(_) => Shape { width: ((1.1 * first).max(second).max(48.0) + 24.0).ceil(), is_terminal: false },
            Node::Terminal { .. } => Shape { width: (first + 20.0).ceil(), is_terminal: true },
        }
    }

    /// `anchor` gives the number of the section that shows a contract.
    pub(super) fn to_svg(&self, anchor: &dyn Fn(&str) -> Option<usize>) -> String {
        let Layout { size: [wide, high], frames, routes } = self.layout();
        // On a narrow screen it shrinks a little, and scrolls from there on.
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
            Node::Terminal { net, beyond } => match (beyond, self.bundles[*net].is_failing) {
                (Beyond::Environment, false) => "terminal",
                (Beyond::Environment, true) => "terminal failing",
                (Beyond::OtherBox, false) => "terminal onward",
                (Beyond::OtherBox, true) => "terminal onward failing",
            },
        }
    }

    /// The title, the outline and the text of a node.
    fn node_content(&self, node: &Node, [x, y, width, height]: [f64; 4]) -> String {
        let (title, radius) = match node {
            Node::Block(block) => (block.name.clone(), 7.0),
            Node::Terminal { net, .. } => (self.bundles[*net].title(), height / 2.0),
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

/// What stands under the name of a box.
fn detail(block: &Block) -> String {
    match &block.row {
        _ if block.parts > 1 => format!("{} parts", block.parts),
        Some(row) => row.clone(),
        None if block.name == block.definition => String::new(),
        None => block.definition.clone(),
    }
}

fn width(text: &str) -> f64 {
    text.chars().count() as f64 * LETTER
}

impl Bundle<'_> {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.wires.iter().copied().flatten().map(Var::name)
    }

    fn label(&self) -> String {
        let count: usize = self.wires.iter().map(|wires| wires.len()).sum();
        let names: Vec<&str> = self.names().take(4).collect();
        match names.join(", ") {
            all if names.len() == count && (count == 1 || all.len() <= 16) => shortened(&all, 22),
            _ => format!("{} +{}", shortened(names[0], 18), count - 1),
        }
    }

    fn title(&self) -> String {
        list(self.names()).replace('`', "")
    }
}
