//! The parts of a system, each with its own parameter values and the terms that those give.

use std::cmp::Reverse;

use pacti_core::Role;
use pacti_core::syntax::{Constant, names_in, stem};
use pacti_system::{Instance, natural_order};
use rustc_hash::FxHashMap;

use super::{OPEN, Page, ROWS, code, lines};
use crate::backend::{Backend, Contract, Typed};
use crate::formats::markup::{Text, put};
use crate::model::Obligation;

/// The most items of a list that are shown.
const ITEMS: usize = 8;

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
    /// The row of a table that it stands for.
    pub(super) row: Option<String>,
    pub(super) has_params: bool,
    pub(super) mark: Mark,
    /// Whether it is more than a system's `assume`.
    pub(super) is_real: bool,
    /// Whether it is the second of the two pieces that a part with `delayed` outputs is in a static netlist.
    pub(super) is_second_half: bool,
}

/// The pieces of `parts`. `mark` gives that of each position.
pub(super) fn pieces<T: Backend>(parts: &[Instance<T>], mark: impl Fn(usize) -> Mark) -> Vec<Piece> {
    let piece = |(position, part): (usize, &Instance<T>)| Piece {
        mark: mark(position),
        path: part.subsystems().into_iter().chain([part.name()]).map(str::to_owned).collect(),
        definition: part.definition().to_owned(),
        row: part.row().map(str::to_owned),
        has_params: part.constants().next().is_some(),
        is_real: !part.is_system_assumption(),
        is_second_half: false,
    };
    let mut pieces: Vec<Piece> = parts.iter().enumerate().map(piece).collect();
    join_halves(&mut pieces);
    pieces
}

/// Has the two pieces of each part with `delayed` outputs shown as one, with the graver of their marks.
fn join_halves(pieces: &mut [Piece]) {
    let mut first_halves = FxHashMap::default();
    for position in 0..pieces.len() {
        if !pieces[position].is_real {
            continue;
        }
        let first = *first_halves.entry(pieces[position].path.clone()).or_insert(position);
        pieces[position].is_second_half = first != position;
        pieces[first].mark = pieces[first].mark.max(pieces[position].mark);
    }
}

/// A parameter's value in a few characters.
fn readable(value: &Constant) -> String {
    match value {
        Constant::Number(number) => number.readable(),
        Constant::Quantity(quantity) => quantity.readable(),
        Constant::List(items) => {
            let more = (items.len() > ITEMS).then(|| format!("and {} more", items.len() - ITEMS));
            format!("[{}]", items.iter().take(ITEMS).map(readable).chain(more).collect::<Vec<_>>().join(", "))
        }
        other => other.to_string(),
    }
}

/// Each of `constants` as `name = value`.
pub(super) fn assignments<'a>(constants: impl Iterator<Item = (&'a str, &'a Constant)>) -> Vec<String> {
    constants.map(|(name, value)| format!("{name} = {}", readable(value))).collect()
}

/// The parameters of each part that has any, by its path.
pub(super) struct PartValues(FxHashMap<String, Vec<(String, Constant)>>);

impl PartValues {
    pub(super) fn of<T: Backend>(parts: &[Instance<T>]) -> Self {
        let values =
            |part: &Instance<T>| part.constants().map(|(name, value)| (name.to_owned(), value.clone())).collect();
        let with_params = parts.iter().filter(|part| part.constants().next().is_some());
        Self(with_params.map(|part| (part.path(), values(part))).collect())
    }

    /// Those that `obligation` names, each as `name = value`, if it is a part's.
    pub(super) fn used_by(&self, obligation: &Obligation) -> Vec<String> {
        // The operand of a merge has parameters of its own, which may have the same names.
        let is_the_parts_own = obligation.role == Role::Assumption && obligation.source.is_none();
        let Some(values) = self.0.get(&obligation.part).filter(|_| is_the_parts_own) else { return Vec::new() };
        let used = values.iter().filter(|(name, _)| names_in(&obligation.written).any(|used| stem(used) == name));
        assignments(used.map(|(name, value)| (name.as_str(), value)))
    }
}

/// What one use of a contract says, over its wires.
#[derive(Default)]
pub(super) struct Particulars {
    pub(super) params: Vec<String>,
    pub(super) definitions: Vec<String>,
    pub(super) assumptions: Vec<String>,
    guarantees: Vec<String>,
}

impl Particulars {
    pub(super) fn of<T: Backend>(instance: &Instance<T>) -> Self {
        let mut particulars = Self::default();
        particulars.add(instance);
        particulars
    }

    /// Adds the terms of `instance`, which is all of the part or one of its halves.
    fn add<T: Backend>(&mut self, instance: &Instance<T>) {
        let contract = match instance.timed() {
            Some(timed) => Contract::over_time(timed),
            None => Typed::from(instance.contract().clone()).erase(),
        };
        let [assumptions, guarantees] = contract.readable();
        self.params = assignments(instance.constants());
        self.definitions.extend(super::contract::definitions(&contract));
        self.assumptions.extend(assumptions);
        self.guarantees.extend(guarantees);
    }
}

/// The parts that the table has room for.
pub(super) struct PartList {
    /// The position of each among the pieces, and what it says.
    listed: Vec<(usize, Particulars)>,
    /// How many parts the system has.
    count: usize,
}

impl PartList {
    pub(super) fn new<T: Backend>(parts: &[Instance<T>], pieces: &[Piece]) -> Self {
        let mut whole: Vec<usize> =
            (0..pieces.len()).filter(|&at| pieces[at].is_real && !pieces[at].is_second_half).collect();
        let count = whole.len();
        // A long table is for looking up a name, and the parts that fail must not be among those that are cut off.
        if count > OPEN {
            let names: Vec<String> = pieces.iter().map(|piece| piece.path.join(".")).collect();
            whole.sort_by(|&one, &other| natural_order(&names[one], &names[other]));
            whole.sort_by_key(|&at| Reverse(pieces[at].mark));
        }
        whole.truncate(ROWS);
        let mut listed: Vec<_> = whole.iter().map(|&at| (at, Particulars::of(&parts[at]))).collect();
        let row_of_path: FxHashMap<&[String], usize> = whole.iter().map(|&at| &pieces[at].path[..]).zip(0..).collect();
        for (part, piece) in parts.iter().zip(pieces).filter(|(_, piece)| piece.is_second_half) {
            if let Some(&row) = row_of_path.get(&piece.path[..]) {
                listed[row].1.add(part);
            }
        }
        Self { listed, count }
    }
}

impl Page<'_> {
    pub(super) fn parts(&mut self, pieces: &[Piece], list: &PartList) {
        let terms = |terms: &[String]| lines(terms.iter().map(code), OPEN);
        let row = |(position, particulars): &(usize, Particulars)| {
            let piece = &pieces[*position];
            let Particulars { params, definitions, assumptions, guarantees } = particulars;
            let mark = if piece.mark == Mark::Failing { " <span class='badge fail'>fail</span>" } else { "" };
            let label = piece.row.as_ref().map_or(String::new(), |row| format!(" ({row})"));
            let defines = if definitions.is_empty() { "" } else { "<small>where</small>" };
            [
                format!("{}{}{mark}", Text(piece.path.join(".")), Text(label)),
                self.link(&piece.definition),
                terms(params),
                terms(assumptions),
                terms(guarantees) + defines + &terms(definitions),
            ]
        };
        let rows = list.listed.iter().map(row).collect();
        let mut about =
            "Each with its own parameter values, and its terms over the wires that it is joined to.".to_owned();
        if list.listed.len() < list.count {
            put!(about, " Of {} parts, these are the first.", list.count);
        }
        self.table("Parts", &about, ["Part", "Contract", "Parameters", "Assumes", "Guarantees"], rows);
    }
}
