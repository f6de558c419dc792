//! What the steps so far leave of the assumptions at the next one, as static constraints on its inputs.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::time::TimedContract;
use pacti_core::{Behaviour, Operand, Rational, Role, Value, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lower::{Lean, Lowering};
use super::reach::span;
use super::streams::Streams;
use crate::backend::TimedSystem;
use crate::tools::monitor::formula::Row;
use crate::tools::monitor::reading::Reading;
use crate::tools::monitor::tolerance::is_cut;

/// The most nodes that a stream may have when it is written out. Definitions that share others could double it often.
const LARGEST: usize = 400;

/// Follows a run of a system, to tell what it may be given next.
#[derive(Clone)]
pub(crate) struct Outlook {
    /// The wires that no part drives.
    pub(crate) inputs: Vec<Var>,
    /// The step by which every window has filled.
    pub(crate) span: u64,
    streams: Streams,
    row: Row,
    /// The ports. Their slots are the first.
    wires: Vec<Var>,
    /// The assumptions that the inputs are to keep, each with the first step at which it is in force.
    assumptions: Vec<(u64, Expr)>,
    /// Every comparison in the system, lowered.
    comparisons: Vec<Expr>,
}

/// Static trees for the next step.
pub(crate) struct Prospect {
    /// What its inputs must meet. An assumption that needs an unknown value is left out.
    pub(crate) assumptions: Vec<Expr>,
    /// The comparisons that they bear on, now or later.
    pub(crate) comparisons: Vec<Expr>,
}

impl Outlook {
    /// The inputs keep the assumptions of the specification. If there is none, they keep those of the parts.
    pub(crate) fn new(system: &TimedSystem) -> Self {
        let contracts = || system.operands().map(|(_, contract)| contract);
        let mut seen = FxHashSet::default();
        let wires: Vec<Var> =
            contracts().flat_map(TimedContract::ports).filter(|&var| seen.insert(var)).cloned().collect();
        let driven: FxHashSet<&Var> = contracts().flat_map(TimedContract::outputs).collect();
        let inputs = wires.iter().filter(|wire| !driven.contains(wire)).cloned().collect();

        let mut streams = Streams::after(wires.iter().cloned());
        let mut assumptions = Vec::new();
        let mut comparisons = Vec::new();
        let no_tolerance = Rational::ZERO;
        for (operand, contract) in system.operands() {
            let mut lowering = Lowering::new(contract, &no_tolerance, &mut streams);
            if operand == Operand::Specification || system.specification.is_none() {
                for conjunct in contract.conjuncts(Role::Assumption) {
                    assumptions.push((conjunct.start.into(), lowering.lower(&conjunct.tree, Lean::Neither)));
                }
            }
            let mut written = Vec::new();
            contract.trees().for_each(|tree| find_comparisons(tree, &mut written));
            for comparison in &written {
                comparisons.push(lowering.lower(comparison, Lean::Neither));
                // An input meets the threshold of `prev(x) > 5` a step before that is read.
                let undelayed = undelayed(comparison);
                if !undelayed.is_same(comparison) && undelayed.vars().len() == count_vars(&undelayed) {
                    comparisons.push(lowering.lower(&undelayed, Lean::Neither));
                }
            }
            lowering.finish();
        }
        let span = contracts().map(span).max().unwrap_or(0);
        Self { inputs, span, row: Row::new(streams.width()), streams, wires, assumptions, comparisons }
    }

    /// Goes back to before step 0.
    pub(crate) fn restart(&mut self) {
        self.streams.restart();
    }

    /// Goes past a step with these values. A wire that has none is a gap.
    pub(crate) fn advance(&mut self, values: &Behaviour) {
        self.streams.recall(&mut self.row);
        for (slot, wire) in self.wires.iter().enumerate() {
            self.row.set(slot, Reading::from(values.get(wire).cloned()).of_sort(wire.sort()));
        }
        self.streams.evaluate(&mut self.row);
        self.streams.advance(&self.row);
    }

    pub(crate) fn prospect(&mut self) -> Prospect {
        self.streams.recall(&mut self.row);
        let mut known: FxHashMap<&Var, Option<Expr>> = FxHashMap::default();
        known.extend(self.wires.iter().map(|wire| (wire, None)));
        known.extend(self.inputs.iter().map(|input| (input, Some(Node::Var(input.clone()).into()))));
        for computed in &self.streams.computed {
            let tree = self.written_out(&computed.tree, &known).filter(|tree| size(tree) <= LARGEST);
            known.insert(&computed.var, tree);
        }
        let in_force = self.assumptions.iter().filter(|(start, _)| *start <= self.streams.step());
        let comparisons = self.comparisons.iter().filter_map(|tree| self.written_out(tree, &known));
        Prospect {
            assumptions: in_force.filter_map(|(_, tree)| self.written_out(tree, &known)).collect(),
            comparisons: comparisons.filter(|tree| !tree.vars().is_empty()).collect(),
        }
    }

    /// `tree` over the inputs alone, given the tree of each wire and computed stream that has one.
    fn written_out(&self, tree: &Expr, known: &FxHashMap<&Var, Option<Expr>>) -> Option<Expr> {
        if let Node::Var(var) = &tree.node {
            let remembered = || match self.row.cells[self.streams.slots[var]].value()? {
                Value::Bool(truth) => Some(Node::Bool(truth).into()),
                number => Some(Node::Number(number.number()?.clone()).into()),
            };
            return known.get(var).map_or_else(remembered, Clone::clone);
        }
        let mut is_complete = true;
        let mut written = tree.map_operands(|operand| {
            let written = self.written_out(operand, known);
            is_complete &= written.is_some();
            written.unwrap_or_else(|| operand.clone())
        });
        // What is settled is folded, so that steps with the same prospect have the same text.
        let nothing = Behaviour::new();
        if let Some(truth) = written.holds(&nothing) {
            return Some(Node::Bool(truth).into());
        }
        if let Some(number) = written.value(&nothing) {
            written.node = Node::Number(number);
            return Some(written);
        }
        is_complete.then_some(written)
    }
}

fn size(tree: &Expr) -> usize {
    1 + tree.operands().map(size).sum::<usize>()
}

/// How many times a variable stands in `tree`.
fn count_vars(tree: &Expr) -> usize {
    usize::from(matches!(tree.node, Node::Var(_))) + tree.operands().map(count_vars).sum::<usize>()
}

/// Adds the comparisons of numbers in `tree`, and those that an `abs`, a `min` or a `max` makes.
fn find_comparisons(tree: &Expr, found: &mut Vec<Expr>) {
    let bend = |one: &Expr, other: &Expr| Expr::compare(one.clone(), Comparison::AtMost, other.clone());
    match &tree.node {
        Node::Compare(left, _, right) if is_cut(left, right) => {}
        Node::Compare(..) => found.push(tree.clone()),
        Node::Abs(inner) => found.push(bend(inner, &Node::Number(Rational::ZERO).into())),
        Node::Min(options) | Node::Max(options) => {
            found.extend(options.windows(2).map(|pair| bend(&pair[0], &pair[1])))
        }
        _ => {}
    }
    tree.operands().for_each(|operand| find_comparisons(operand, found));
}

/// `number` with the present value in place of each earlier one.
fn undelayed(number: &Expr) -> Expr {
    match &number.node {
        Node::Time(_, operands) if !number.is_formula() => undelayed(&operands[0]),
        _ => number.map_operands(undelayed),
    }
}
