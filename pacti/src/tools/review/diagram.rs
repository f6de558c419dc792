//! A netlist as boxes and wires, cut down until it can be read.
//!
//! A large system has its subsystems folded into single boxes. If that is not enough, only the boxes nearest to the
//! failure are drawn. What does not fit a page is drawn as several [sheets](super::sheet), as a schematic is.

use std::collections::{BTreeMap, VecDeque};

use pacti_core::Var;
use pacti_system::Wire;
use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::{Mark, Piece};
use super::sheet::Sheet;
use crate::formats::markup::put;

/// With more boxes than this, subsystems are folded.
const UNFOLDED: usize = 40;
/// The most boxes in a drawing.
pub(super) const BOXES: usize = 100;
/// The most that fit the page side by side, and that are shown of a system with too many.
pub(super) const NEAREST: usize = 5;

/// A box: one part, or a subsystem of several.
pub(super) struct Block {
    pub(super) name: String,
    /// That of its first part.
    pub(super) definition: String,
    /// The row of a table that its first part stands for.
    pub(super) row: Option<String>,
    pub(super) parts: usize,
    pub(super) mark: Mark,
}

/// The boxes that a wire joins, by their positions. Wires that have the same course are drawn as one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Course {
    /// None for an input of the system.
    pub(super) driver: Option<usize>,
    pub(super) readers: Vec<usize>,
    pub(super) is_exposed: bool,
    pub(super) is_failing: bool,
}

pub(super) struct Diagram {
    pub(super) blocks: Vec<Block>,
    /// Those that touch a box that is drawn.
    pub(super) wires: BTreeMap<Course, Vec<Var>>,
    /// The positions of the boxes that are drawn, in order.
    drawn: Vec<usize>,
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
    let depth =
        (2..=deepest).take_while(|depth| count(*depth) <= UNFOLDED || count(depth - 1) == 1).last().unwrap_or(1);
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
                row: piece.row.clone(),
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
    /// How `wire` runs, given the box of each piece. None if it stays within one box.
    fn of(wire: &Wire, block_of_piece: &[usize], is_exposed: bool, is_failing: bool) -> Option<Self> {
        let driver = wire.driver().map(|driver| block_of_piece[driver]);
        let readers = wire.readers().iter().map(|&reader| block_of_piece[reader]);
        let mut readers: Vec<usize> = readers.filter(|&reader| Some(reader) != driver).collect();
        readers.sort_unstable();
        readers.dedup();
        let is_exposed = is_exposed && driver.is_some();
        (is_exposed || !readers.is_empty()).then_some(Self { driver, readers, is_exposed, is_failing })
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

        let is_drawn =
            |course: &Course| course.driver.iter().chain(&course.readers).any(|&block| kept.get(block) == Some(&true));
        let mut joined: BTreeMap<Course, Vec<Var>> = BTreeMap::new();
        for wire in wires {
            let course = Course::of(wire, &block_of_piece, exposed.contains(wire.var()), focus.contains(wire.var()));
            if let Some(course) = course.filter(is_drawn) {
                joined.entry(course).or_default().push(wire.var().clone());
            }
        }
        let drawn = (0..blocks.len()).filter(|&block| kept[block]).collect();
        Self { blocks, wires: joined, drawn }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.drawn.len() == self.blocks.len()
    }

    pub(super) fn shown_wires(&self) -> FxHashSet<&Var> {
        self.wires.values().flatten().collect()
    }

    /// The boxes on as many sheets as they need. They are in the order of the flow, so each sheet takes the next ones.
    fn sheets(&self) -> Vec<Sheet<'_>> {
        let mut sheets = Vec::new();
        let mut left = &self.drawn[..];
        while !left.is_empty() {
            // One more box can make a sheet smaller, by taking the place of terminals. So the longest run is tried first.
            let fitting = (2..=left.len()).rev().map(|count| Sheet::new(self, &left[..count])).find(Sheet::fits_a_page);
            let sheet = fitting.unwrap_or_else(|| Sheet::new(self, &left[..1]));
            left = &left[sheet.box_count()..];
            sheets.push(sheet);
        }
        sheets
    }

    /// A figure with its caption. `anchor` gives the number of the section that shows a contract.
    pub(super) fn to_html(&self, anchor: &dyn Fn(&str) -> Option<usize>) -> String {
        let sheets = self.sheets();
        let mut html = "<figure class='netlist'>".to_owned();
        for sheet in &sheets {
            put!(html, "<div class='scroll'>{}</div>", sheet.to_svg(anchor));
        }
        put!(html, "<figcaption>{}</figcaption></figure>\n", self.caption(sheets.len()));
        html
    }

    fn caption(&self, sheet_count: usize) -> String {
        let drawn = || self.drawn.iter().map(|&block| &self.blocks[block]);
        let has = |mark| drawn().any(|block| block.mark == mark);
        let mut sentences = Vec::new();
        if !self.is_whole() {
            sentences.push(format!("{} of {} boxes are drawn.", self.drawn.len(), self.blocks.len()));
        }
        if sheet_count > 1 {
            sentences.push(format!("The drawing takes {sheet_count} sheets."));
        }
        if !self.is_whole() || sheet_count > 1 {
            sentences.push("A wire with a dashed end goes on to a box elsewhere.".to_owned());
        }
        if drawn().any(|block| block.parts > 1) {
            sentences.push("A subsystem is drawn as one box.".to_owned());
        }
        if has(Mark::Failing) || self.wires.keys().any(|course| course.is_failing) {
            sentences.push("Red marks where it fails.".to_owned());
        }
        if has(Mark::Involved) {
            sentences.push("Amber marks the parts whose guarantees come closest.".to_owned());
        }
        sentences.join(" ")
    }
}
