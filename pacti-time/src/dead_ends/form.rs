//! Guarantees that can be met whatever has happened, as their form alone shows.
//!
//! An output is *settled* if it has a value that meets the guarantees which read it, whatever the other wires are: it
//! is a function of them, or lies in a band round one, or is bounded on one side only. It can be chosen last, so those
//! guarantees are closed, and that may settle the wires upstream. If none stays open, there is no dead end.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::time::{Conjunct, Form, TimedContract, is_whole, present_vars};
use pacti_core::{Budget, Rational, Role, Sort, Undecided, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// An output is left to the solver if it has more bounds than this, since each pair of them is compared.
const MOST_BOUNDS: usize = 128;

/// For each definition of a part, the driven wires whose present value it reads.
type Reads<'a> = FxHashMap<&'a Var, Vec<&'a Var>>;

/// A conjunct of a part's guarantees.
pub(super) struct Guarantee<'a> {
    pub(super) part: usize,
    /// Its position among the conjuncts of the part.
    pub(super) index: usize,
    pub(super) conjunct: &'a Conjunct,
    /// The driven wires whose present value it reads.
    pub(super) wires: Vec<&'a Var>,
    is_open: bool,
}

/// A wire that a part drives.
struct Driven {
    driver: usize,
    /// The guarantees of its driver that read it.
    own_readers: Vec<usize>,
    /// How many open guarantees of other parts read it.
    other_readers: usize,
    is_due: bool,
}

/// The guarantees of some parts, of which those are open that may yet allow nothing.
pub(super) struct Guarantees<'a> {
    parts: &'a [TimedContract],
    all: Vec<Guarantee<'a>>,
    /// Where those of each part start among all, and then where they end.
    starts: Vec<usize>,
    reads: Vec<Reads<'a>>,
    wires: FxHashMap<&'a Var, Driven>,
    /// The wires that may have become settled, and the parts that may have become last.
    due: VecDeque<&'a Var>,
    candidates: Vec<usize>,
    was_last: Vec<bool>,
}

fn wires_read<'a>(tree: &'a Expr, reads: &Reads<'a>, is_driven: impl Fn(&Var) -> bool) -> Vec<&'a Var> {
    let mut wires = Vec::new();
    present_vars(tree, &mut |var| match reads.get(var) {
        Some(through) => wires.extend(through),
        None => wires.extend(is_driven(var).then_some(var)),
    });
    if wires.len() > 1 {
        let mut seen = FxHashSet::default();
        wires.retain(|wire| seen.insert(*wire));
    }
    wires
}

impl<'a> Guarantees<'a> {
    /// Those of `parts`, with all closed that their form allows.
    pub(super) fn new(parts: &'a [TimedContract], budget: &Budget) -> Result<Self, Undecided> {
        let mut wires = FxHashMap::default();
        for (driver, part) in parts.iter().enumerate() {
            let unread = || Driven { driver, own_readers: Vec::new(), other_readers: 0, is_due: true };
            wires.extend(part.outputs().iter().map(|wire| (wire, unread())));
        }
        let mut all = Vec::new();
        let mut starts = vec![0];
        let mut every_reads = Vec::with_capacity(parts.len());
        for (position, part) in parts.iter().enumerate() {
            budget.check()?;
            let mut reads = Reads::default();
            for definition in part.definitions() {
                let read = wires_read(&definition.tree, &reads, |var| wires.contains_key(var));
                reads.insert(&definition.var, read);
            }
            for (index, conjunct) in part.conjuncts(Role::Guarantee).iter().enumerate() {
                let read = wires_read(&conjunct.tree, &reads, |var| wires.contains_key(var));
                for wire in &read {
                    match wires.get_mut(wire) {
                        Some(wire) if wire.driver == position => wire.own_readers.push(all.len()),
                        Some(wire) => wire.other_readers += 1,
                        None => {}
                    }
                }
                all.push(Guarantee { part: position, index, conjunct, wires: read, is_open: true });
            }
            starts.push(all.len());
            every_reads.push(reads);
        }
        let mut guarantees = Self {
            parts,
            all,
            starts,
            reads: every_reads,
            wires,
            due: parts.iter().flat_map(TimedContract::outputs).collect(),
            candidates: (0..parts.len()).collect(),
            was_last: vec![false; parts.len()],
        };
        guarantees.settle(budget)?;
        Ok(guarantees)
    }

    pub(super) fn open(&self) -> impl Iterator<Item = &Guarantee<'a>> {
        self.all.iter().filter(|guarantee| guarantee.is_open)
    }

    pub(super) fn open_of(&self, part: usize) -> impl Iterator<Item = &Guarantee<'a>> {
        self.all[self.starts[part]..self.starts[part + 1]].iter().filter(|guarantee| guarantee.is_open)
    }

    pub(super) fn driver(&self, wire: &Var) -> Option<usize> {
        self.wires.get(wire).map(|wire| wire.driver)
    }

    /// A part with open guarantees that can act last, since no open guarantee of another reads its outputs. No part
    /// is given twice.
    pub(super) fn next_last_part(&mut self) -> Option<usize> {
        while let Some(part) = self.candidates.pop() {
            let is_unread = |wire: &Var| self.wires[wire].other_readers == 0;
            if !self.was_last[part]
                && self.open_of(part).next().is_some()
                && self.parts[part].outputs().iter().all(is_unread)
            {
                self.was_last[part] = true;
                return Some(part);
            }
        }
        None
    }

    /// Closes the guarantees of `part`, which is last and always has a move, and all that this settles.
    pub(super) fn close_part(&mut self, part: usize, budget: &Budget) -> Result<(), Undecided> {
        (self.starts[part]..self.starts[part + 1]).for_each(|position| self.close(position));
        self.settle(budget)
    }

    fn close(&mut self, position: usize) {
        let guarantee = &mut self.all[position];
        if !std::mem::replace(&mut guarantee.is_open, false) {
            return;
        }
        for &name in &guarantee.wires {
            let Some(wire) = self.wires.get_mut(name) else { continue };
            wire.other_readers -= usize::from(wire.driver != guarantee.part);
            if wire.other_readers == 0 && !std::mem::replace(&mut wire.is_due, true) {
                self.due.push_back(name);
                self.candidates.push(wire.driver);
            }
        }
    }

    fn settle(&mut self, budget: &Budget) -> Result<(), Undecided> {
        while let Some(name) = self.due.pop_front() {
            budget.check()?;
            let Some(wire) = self.wires.get_mut(name) else { continue };
            wire.is_due = false;
            wire.own_readers.retain(|&reader| self.all[reader].is_open);
            if wire.other_readers > 0 {
                continue;
            }
            let mut bounds =
                Bounds { wire: name, reads: &self.reads[wire.driver], others: Vec::new(), found: Vec::new() };
            let mut conjuncts = wire.own_readers.iter().map(|&reader| self.all[reader].conjunct);
            if conjuncts.all(|conjunct| bounds.add(&conjunct.tree, conjunct.start..=u32::MAX).is_some())
                && bounds.leave_room()
            {
                std::mem::take(&mut wire.own_readers).into_iter().for_each(|reader| self.close(reader));
            }
        }
        Ok(())
    }
}

/// A bound on a wire. A Boolean counts as 0 or 1.
struct Bound {
    /// In terms of the [other](Bounds::others) expressions.
    limit: Form,
    is_upper: bool,
    is_strict: bool,
    /// When it is in force.
    steps: RangeInclusive<u32>,
}

/// Bounds on one wire that are enough for the guarantees that read it.
struct Bounds<'a, 'r> {
    wire: &'a Var,
    reads: &'r Reads<'a>,
    /// The expressions that do not read the wire and are not taken apart. Unknown 0 is the wire, and these follow.
    others: Vec<&'a Expr>,
    found: Vec<Bound>,
}

impl<'a> Bounds<'a, '_> {
    fn is_wire(&self, tree: &Expr) -> bool {
        matches!(&tree.node, Node::Var(var) if var == self.wire)
    }

    fn is_read_by(&self, tree: &Expr) -> bool {
        let mut is_read = false;
        present_vars(tree, &mut |var| {
            is_read |= self.reads.get(var).map_or(var == self.wire, |wires| wires.contains(&self.wire));
        });
        is_read
    }

    /// Adds bounds under which `tree` holds at `steps`. None if its form gives none.
    fn add(&mut self, tree: &'a Expr, steps: RangeInclusive<u32>) -> Option<()> {
        // Two modes are the same if their numbers are equal.
        if let Some(([left, right], _)) = tree.as_same_mode() {
            return self.equate(left, right, steps);
        }
        let wire = Form::unknown(0);
        match &tree.node {
            Node::Var(_) if self.is_wire(tree) => self.at_most(&(&Form::from(Rational::ONE) - &wire), false, steps),
            Node::Not(operand) if self.is_wire(operand) => self.at_most(&wire, false, steps),
            Node::Implies(premise, _) if self.is_wire(premise) => self.at_most(&wire, false, steps),
            Node::Implies(_, conclusion) => self.add(conclusion, steps),
            Node::Time(Temporal::Responds(_), operands) => self.add(&operands[1], steps),
            Node::Time(Temporal::At(step), operands) if steps.contains(step) => self.add(&operands[0], *step..=*step),
            Node::And(operands) => operands.iter().try_for_each(|operand| self.add(operand, steps.clone())),
            Node::Or(operands) => self.add(operands.iter().find(|operand| self.is_read_by(operand))?, steps),
            Node::Iff(left, right) | Node::Compare(left, Comparison::Equal, right) => self.equate(left, right, steps),
            Node::Compare(low, how @ (Comparison::Less | Comparison::AtMost), high)
            | Node::Compare(high, how @ (Comparison::Greater | Comparison::AtLeast), low) => {
                let is_strict = matches!(how, Comparison::Less | Comparison::Greater);
                let high = self.linear(high)?;
                match &low.node {
                    Node::Abs(operand) if self.is_read_by(operand) => {
                        let value = self.linear(operand)?;
                        self.at_most(&(&value - &high), is_strict, steps.clone())?;
                        self.at_most(&(&-&value - &high), is_strict, steps)
                    }
                    _ => self.linear(low).and_then(|low| self.at_most(&(&low - &high), is_strict, steps)),
                }
            }
            _ => None,
        }
    }

    fn equate(&mut self, left: &'a Expr, right: &'a Expr, steps: RangeInclusive<u32>) -> Option<()> {
        let difference = &self.linear(left)? - &self.linear(right)?;
        self.at_most(&difference, false, steps.clone())?;
        self.at_most(&-&difference, false, steps)
    }

    /// Adds the bound that makes `excess` at most zero.
    fn at_most(&mut self, excess: &Form, is_strict: bool, steps: RangeInclusive<u32>) -> Option<()> {
        let coefficient = excess.coefficient(0)?;
        let limit = &Form::unknown(0) - &(excess * &coefficient.recip());
        self.found.push(Bound { limit, is_upper: coefficient.is_positive(), is_strict, steps });
        (self.found.len() <= MOST_BOUNDS).then_some(())
    }

    /// `tree` as a multiple of the wire and of other expressions. None if it reads the wire in any other way.
    fn linear(&mut self, tree: &'a Expr) -> Option<Form> {
        match &tree.node {
            _ if self.is_wire(tree) => Some(Form::unknown(0)),
            Node::Number(number) => Some(number.clone().into()),
            Node::Neg(operand) => Some(-&self.linear(operand)?),
            Node::Sum(addends) => {
                let addends = addends.iter().map(|addend| self.linear(addend)).collect::<Option<Vec<_>>>()?;
                let constant = addends.iter().map(|addend| addend.constant.clone()).sum();
                Some(Form::new(addends.iter().flat_map(|addend| addend.terms().iter().cloned()), constant))
            }
            Node::Product(factors) if factors.len() == 2 && factors.iter().any(|it| it.constant().is_some()) => {
                let position = usize::from(factors[0].constant().is_none());
                Some(&self.linear(&factors[1 - position])? * factors[position].constant()?)
            }
            _ if self.is_read_by(tree) => None,
            _ => {
                let position = self.others.iter().position(|other| other.is_same(tree)).unwrap_or(self.others.len());
                self.others.extend((position == self.others.len()).then_some(tree));
                Some(Form::unknown(position as u32 + 1))
            }
        }
    }

    /// Whether there is a value of the wire's sort between each two bounds that are in force together.
    fn leave_room(&self) -> bool {
        let other = |unknown: u32| self.others[unknown as usize - 1];
        let is_of_sort = |bound: &Bound| {
            let is_whole_term = |(unknown, weight): &(u32, Rational)| weight.is_integer() && is_whole(other(*unknown));
            let Bound { limit, is_strict, .. } = bound;
            self.wire.sort() != Sort::Int
                || (!is_strict && limit.constant.is_integer() && limit.terms().iter().all(is_whole_term))
        };
        let has_room = |lower: &Bound, upper: &Bound| {
            if lower.steps.start().max(upper.steps.start()) > lower.steps.end().min(upper.steps.end()) {
                return true;
            }
            let width = &upper.limit - &lower.limit;
            // A band may widen with the size of something, as a relative tolerance does.
            let widens = |(unknown, weight): &(u32, Rational)| {
                weight.is_positive() && matches!(other(*unknown).node, Node::Abs(_))
            };
            let is_closed = !lower.is_strict && !upper.is_strict;
            width.terms().iter().all(widens)
                && (width.constant.is_positive() || (width.constant.is_zero() && is_closed))
                && is_of_sort(lower)
                && is_of_sort(upper)
        };
        let side = |is_upper: bool| self.found.iter().filter(move |bound| bound.is_upper == is_upper);
        side(false).all(|lower| side(true).all(|upper| has_room(lower, upper)))
    }
}
