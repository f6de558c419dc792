//! Writing a tree over time as a static one over wires and streams.
//!
//! Each function over time is split into what the present step gives and what a memory does: `once(p, n)` is
//! `p or` "`p` held at one of the last n steps". Gaps then spread by the three-valued logic of any formula.

use std::collections::VecDeque;
use std::ops::Range;

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::time::TimedContract;
use pacti_core::{Rational, Sort, Var};
use rustc_hash::FxHashMap;

use super::streams::{Recall, Sightings, Streams};
use crate::tools::monitor::reading::Reading;
use crate::tools::monitor::tolerance::{eased, modes_of, normal};

/// The most `if`s in a comparison that is split into their cases, of which there may be two for each.
const MOST_CHOICES: usize = 8;

/// Which way a comparison goes when it is within the tolerance of going either way.
///
/// Every function over time is monotone in its conditions. So a term is as easy to meet as it can be if each
/// comparison leans to true, but for those under a negation or in a premise, which lean to false.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Lean {
    Neither,
    To(bool),
}

impl Lean {
    fn flipped(self) -> Self {
        match self {
            Self::Neither => self,
            Self::To(truth) => Self::To(!truth),
        }
    }
}

/// Lowers the trees of one contract. It must be [finished](Self::finish).
pub(super) struct Lowering<'a> {
    pub(super) streams: &'a mut Streams,
    tolerance: &'a Rational,
    defined: FxHashMap<(Var, Lean), Var>,
    /// The stream of each tree that has one, by its text.
    known: FxHashMap<(String, Lean), Var>,
    /// Memories, each with what it is to record. That waits, since it may read a definition that comes later.
    unconnected: Vec<(usize, Expr, Lean)>,
}

fn variable(var: Var) -> Expr {
    Node::Var(var).into()
}

pub(super) fn not(condition: Expr) -> Expr {
    Node::Not(condition.into()).into()
}

fn implies(premise: Expr, conclusion: Expr) -> Expr {
    Node::Implies(premise.into(), conclusion.into()).into()
}

/// A nameless variable for a stream of truth values.
fn flag() -> Var {
    Var::with_sort("", Sort::Bool)
}

/// A number that is made of integers alone is one too, as far as the tolerance goes.
fn sort_of(tree: &Expr) -> Sort {
    match tree.is_formula() {
        true => Sort::Bool,
        false if tree.vars().iter().any(|var| var.sort() == Sort::Real) && !is_choice_of_integers(tree) => Sort::Real,
        false => Sort::Int,
    }
}

/// Whether `number` only chooses among whole constants, as `if(x > 1, sleep, run)` does once it is parsed.
pub(super) fn is_choice_of_integers(number: &Expr) -> bool {
    match &number.node {
        Node::Number(constant) => constant.is_integer(),
        Node::If(operands) => operands[1..].iter().all(is_choice_of_integers),
        Node::Time(Temporal::Delay(_), operands) => operands.iter().all(is_choice_of_integers),
        _ => false,
    }
}

/// A variable of `sort` that has the modes or the unit of `tree`. Its name means nothing.
fn like(tree: &Expr, sort: Sort) -> Var {
    if tree.is_plain() || tree.is_formula() { Var::with_sort("", sort) } else { tree.as_variable(sort) }
}

/// The two sides of `responds(trigger, response, steps)`: that a response is due, and that it has come.
pub(super) fn due_and_done(trigger: &Expr, response: &Expr, steps: u32) -> [Expr; 2] {
    if steps == 0 {
        return [trigger.clone(), response.clone()];
    }
    let due = Node::Time(Temporal::Delay(steps), [trigger.clone(), Node::Bool(false).into()].into());
    [due.into(), Node::Time(Temporal::Once(Some(steps)), [response.clone()].into()).into()]
}

impl<'a> Lowering<'a> {
    /// Starts by giving each definition of `contract` its streams.
    pub(super) fn new(contract: &TimedContract, tolerance: &'a Rational, streams: &'a mut Streams) -> Self {
        let (defined, known) = Default::default();
        let mut lowering = Self { streams, tolerance, defined, known, unconnected: Vec::new() };
        for definition in contract.definitions() {
            let sort = definition.var.sort();
            let may_lean = sort == Sort::Bool && !tolerance.is_zero();
            let leans = [Lean::Neither, Lean::To(true), Lean::To(false)];
            for &lean in if may_lean { &leans[..] } else { &leans[..1] } {
                let tree = lowering.lower(&definition.tree, lean);
                let stream = lowering.streams.compute(tree, &definition.var);
                lowering.defined.insert((definition.var.clone(), lean), stream);
            }
        }
        lowering
    }

    pub(super) fn finish(mut self) {
        while let Some((memory, recorded, lean)) = self.unconnected.pop() {
            let source = self.stream(&recorded, lean);
            self.streams.connect(memory, &source);
        }
    }

    /// A variable that has the value of `tree`.
    pub(super) fn stream(&mut self, tree: &Expr, lean: Lean) -> Var {
        if let Node::Var(var) = &tree.node {
            let stream = self.defined.get(&(var.clone(), lean)).unwrap_or(var).clone();
            self.streams.slot(&stream);
            return stream;
        }
        let key = (tree.to_bare_text(), lean);
        if let Some(stream) = self.known.get(&key) {
            return stream.clone();
        }
        let lowered = match &tree.node {
            Node::Time(function, operands) => self.temporal(*function, operands, lean),
            _ => self.lower(tree, lean),
        };
        let stream = match lowered.node {
            Node::Var(stream) => stream,
            _ => self.streams.compute(lowered, &like(tree, sort_of(tree))),
        };
        self.known.insert(key, stream.clone());
        stream
    }

    /// The same as a tree, for a condition that is needed twice and so must not be copied.
    fn shared(&mut self, tree: &Expr, lean: Lean) -> Expr {
        variable(self.stream(tree, lean))
    }

    /// `tree` with no function over time, no definition, no `=` of conditions, and no `if` but those of numbers.
    pub(super) fn lower(&mut self, tree: &Expr, lean: Lean) -> Expr {
        match &tree.node {
            // These two stay in the tree, so that a breach is measured by the comparison inside.
            Node::Time(function @ (Temporal::At(_) | Temporal::Responds(_)), operands) => {
                self.temporal(*function, operands, lean)
            }
            Node::Var(_) | Node::Time(..) => self.shared(tree, lean),
            Node::Not(condition) => not(self.lower(condition, lean.flipped())),
            Node::Implies(premise, conclusion) => {
                implies(self.lower(premise, lean.flipped()), self.lower(conclusion, lean))
            }
            Node::Iff(left, right) => {
                let mut one_way = |from, to| implies(self.shared(from, lean.flipped()), self.shared(to, lean));
                Expr::all([one_way(left, right), one_way(right, left)])
            }
            Node::If(operands) if tree.is_formula() => self.cases(&operands[0], &operands[1], &operands[2], lean),
            Node::Compare(..) => self.comparison(tree, lean),
            _ => tree.map_operands(|operand| self.lower(operand, lean)),
        }
    }

    fn cases(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr, lean: Lean) -> Expr {
        let if_so = implies(self.shared(condition, lean.flipped()), self.lower(then, lean));
        let if_not = implies(not(self.shared(condition, lean)), self.lower(otherwise, lean));
        Expr::all([if_so, if_not])
    }

    fn comparison(&mut self, tree: &Expr, lean: Lean) -> Expr {
        let Lean::To(wanted) = lean else {
            return unfolded(tree.map_operands(|side| self.lower(side, Lean::Neither)));
        };
        // As in a static term, the condition of an `if` has the tolerance too.
        if let choices @ [outermost, ..] = &choices(tree)[..]
            && choices.len() <= MOST_CHOICES
        {
            let [then, otherwise] = [1, 2].map(|branch| taken(tree, outermost, branch));
            return self.cases(&outermost[0], &then, &otherwise, lean);
        }
        let exact = self.comparison(tree, Lean::Neither);
        let loose = eased(&normal(&exact, wanted), self.tolerance, &|_| false);
        if wanted { loose } else { not(loose) }
    }

    fn temporal(&mut self, function: Temporal, operands: &[Expr], lean: Lean) -> Expr {
        let operand = &operands[0];
        let opposite = || not(operand.clone());
        match function {
            Temporal::Delay(steps) => self.delayed(operand, steps, operands.get(1), lean),
            Temporal::At(step) => implies(self.during(step.into()..u64::from(step) + 1), self.lower(operand, lean)),
            Temporal::Once(steps) => self.lately(operand, steps.map_or(u64::MAX, u64::from), lean),
            Temporal::Historically => not(self.lately(&opposite(), u64::MAX, lean.flipped())),
            Temporal::Held(steps) => {
                let has_lapsed = self.lately(&opposite(), steps.into(), lean.flipped());
                Expr::all([self.during(steps.into()..u64::MAX), not(has_lapsed)])
            }
            Temporal::Rose => Expr::all([self.shared(operand, lean), self.recently(&opposite(), 1, lean)]),
            Temporal::Fell => Expr::all([self.shared(&opposite(), lean), self.recently(operand, 1, lean)]),
            Temporal::Since => {
                let last_step = Recall::Recently { steps: 1, sightings: Sightings::default() };
                let (held_before, memory) = self.streams.remember(last_step, &flag());
                let goes_on = Expr::all([self.lower(operand, lean), variable(held_before)]);
                let holds = Expr::any([self.lower(&operands[1], lean), goes_on]);
                let stream = self.streams.compute(holds, &flag());
                self.streams.connect(memory, &stream);
                variable(stream)
            }
            Temporal::Responds(steps) => {
                let [due, done] = due_and_done(operand, &operands[1], steps);
                self.lower(&implies(due, done), lean)
            }
        }
    }

    fn delayed(&mut self, operand: &Expr, steps: u32, first: Option<&Expr>, lean: Lean) -> Expr {
        let sort = if first.map(sort_of) == Some(Sort::Real) { Sort::Real } else { sort_of(operand) };
        // Unless the first value is a constant, no term that is in force reads what stands in for it here.
        let (constant, varying) = match first.map(|first| &first.node) {
            Some(Node::Number(number)) => (Reading::from(number.clone()), None),
            Some(Node::Bool(truth)) => (Reading::from(*truth), None),
            _ => (Reading::from(0).of_sort(sort), first),
        };
        let recall = Recall::Delayed { steps: steps as usize, first: constant, past: VecDeque::new() };
        let kind = like(first.filter(|first| modes_of(first).is_some()).unwrap_or(operand), sort);
        let earlier = self.memory(recall, &kind, operand, lean);
        let Some(first) = varying else { return earlier };
        let is_too_soon = self.during(0..steps.into());
        let first = self.lower(first, lean);
        if sort == Sort::Bool {
            Expr::all([implies(is_too_soon.clone(), first), Expr::any([is_too_soon, earlier])])
        } else {
            Node::If(Box::new([is_too_soon, first, earlier])).into()
        }
    }

    /// That `condition` holds now, or held at one of so many `steps` before.
    fn lately(&mut self, condition: &Expr, steps: u64, lean: Lean) -> Expr {
        Expr::any([self.shared(condition, lean), self.recently(condition, steps, lean)])
    }

    fn recently(&mut self, condition: &Expr, steps: u64, lean: Lean) -> Expr {
        self.memory(Recall::Recently { steps, sightings: Sightings::default() }, &flag(), condition, lean)
    }

    fn memory(&mut self, recall: Recall, like: &Var, recorded: &Expr, lean: Lean) -> Expr {
        let (var, memory) = self.streams.remember(recall, like);
        self.unconnected.push((memory, recorded.clone(), lean));
        variable(var)
    }

    /// That the present step is one of `steps`.
    pub(super) fn during(&mut self, steps: Range<u64>) -> Expr {
        variable(self.streams.remember(Recall::During(steps), &flag()).0)
    }
}

/// `|e| <= b` as two bounds on `e`, which floats can decide. Any other comparison stays.
fn unfolded(comparison: Expr) -> Expr {
    let Node::Compare(left, bound @ (Comparison::Less | Comparison::AtMost), right) = &comparison.node else {
        return comparison;
    };
    match &left.node {
        Node::Abs(inner) if choices(&comparison).is_empty() => {
            let sides = [(**inner).clone(), Node::Neg(inner.clone()).into()];
            Expr::all(sides.map(|side| Expr::compare(side, *bound, (**right).clone())))
        }
        _ => comparison,
    }
}

/// The `if`s between numbers in `tree` that are in no condition and no look-back, outermost first.
pub(super) fn choices(tree: &Expr) -> Vec<&[Expr; 3]> {
    match &tree.node {
        Node::If(operands) => [vec![&**operands], choices(&operands[1]), choices(&operands[2])].concat(),
        Node::Time(..) => Vec::new(),
        _ => tree.operands().flat_map(choices).collect(),
    }
}

/// `tree` with `choice`, which is one of its own nodes, replaced by the operand at `branch`.
pub(super) fn taken(tree: &Expr, choice: &[Expr; 3], branch: usize) -> Expr {
    match &tree.node {
        Node::If(operands) if std::ptr::eq(&**operands, choice) => choice[branch].clone(),
        _ => tree.map_operands(|operand| taken(operand, choice, branch)),
    }
}
