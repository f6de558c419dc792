//! A constraint taken apart into what has a margin. This is for Pacti's own crates.
//!
//! `mode = run => 1 V <= v <= 2 V` says two things where `mode = run`, and its margin is the lesser of theirs. That
//! cannot be told from the terms that it lowers to, and neither can the unit in which it was written.

use super::{Expr, MarginUnit, Node};
use crate::{Substitution, Unit, Var};

/// That `goal` holds wherever all of `conditions` do. Its trees are bare.
#[derive(Debug, Clone)]
pub struct Clause {
    /// The premises of the implications that it stands in.
    pub conditions: Vec<Expr>,
    /// What is left once those and all `and`s are taken off, in the scale in which it was written.
    pub goal: Expr,
    /// Whether the goal has a margin: it only compares numbers, and all in one unit.
    pub is_measured: bool,
    /// The unit of that margin.
    pub unit: Option<Unit>,
    /// Over time, the first step at which it is in force. That is the same for all of one conjunct.
    pub start: u32,
}

impl Clause {
    /// The clauses of `constraint`, with no units.
    pub(super) fn all_of(constraint: &Expr) -> Vec<Self> {
        let mut clauses = Vec::new();
        split(constraint, &mut Vec::new(), 0, &mut clauses);
        clauses
    }

    /// The clauses of a bare `constraint`, each in the unit in which it is printed.
    pub fn of_bare(constraint: &Expr) -> Vec<Self> {
        let with_unit = |clause: Self| match clause.goal.margin_unit() {
            MarginUnit::Plain => clause,
            MarginUnit::In(unit) => Self { unit: Some(unit), ..clause },
            MarginUnit::Nothing => Self { is_measured: false, ..clause },
        };
        Self::all_of(constraint).into_iter().map(with_unit).collect()
    }

    /// The formula that it stands for.
    pub fn to_tree(&self) -> Expr {
        if self.conditions.is_empty() {
            return self.goal.clone();
        }
        Node::Implies(Expr::all(self.conditions.iter().cloned()).into(), self.goal.clone().into()).into()
    }

    /// The variables of its conditions and its goal. One may come several times.
    pub fn vars(&self) -> impl Iterator<Item = &Var> {
        self.conditions.iter().chain([&self.goal]).flat_map(Expr::vars)
    }

    /// This over the wire that `wire` gives for each variable. A wire may have another unit, and the margin stays in the
    /// scale and the unit that it had. None if some wire does not fit.
    pub fn wired(&self, wire: &dyn Fn(&Var) -> Var) -> Option<Self> {
        let vars: Vec<Var> = self.vars().cloned().collect();
        let substitution = Substitution::of(&vars, &[], &|var| Some(wire(var))).ok()?.map(Substitution::keeping_scale);
        let wired = |tree: &Expr| match &substitution {
            Some(substitution) => substitution.tree(tree).rename(wire),
            None => tree.rename(wire),
        };
        let conditions = self.conditions.iter().map(wired).collect();
        Some(Self { conditions, goal: wired(&self.goal), unit: self.unit.clone(), ..*self })
    }
}

/// Adds the clauses of `tree`. Under `conditions` it is in force from the step `start`; with none, it is a conjunct.
fn split(tree: &Expr, conditions: &mut Vec<Expr>, start: u32, clauses: &mut Vec<Clause>) {
    let depth = conditions.len();
    let start = if depth == 0 { tree.start() } else { start };
    match &tree.node {
        Node::And(operands) if !is_equivalence(operands) => {
            operands.iter().for_each(|operand| split(operand, conditions, start, clauses));
        }
        Node::Implies(premise, conclusion) => {
            conditions.push(Expr::clone(premise));
            split(conclusion, conditions, start, clauses);
        }
        // `not on or i <= 5` is `on => i <= 5`.
        Node::Or(cases) if cases.iter().filter(|case| compares_numbers(case)).count() == 1 => {
            let (numeric, others): (Vec<&Expr>, Vec<&Expr>) = cases.iter().partition(|case| compares_numbers(case));
            conditions.extend(others.into_iter().map(|case| Expr::from(Node::Not(case.clone().into()))));
            split(numeric[0], conditions, start, clauses);
        }
        _ => {
            let is_measured = compares_numbers(tree);
            clauses.push(Clause { conditions: conditions.clone(), goal: tree.clone(), is_measured, unit: None, start });
        }
    }
    conditions.truncate(depth);
}

/// Whether these are the two halves of `alarm = (t > 90)`. It is always met with nothing to spare, and has no margin.
fn is_equivalence(operands: &[Expr]) -> bool {
    let [first, second] = operands else { return false };
    let (Node::Implies(a, b), Node::Implies(c, d)) = (&first.node, &second.node) else { return false };
    a.is_same(d) && b.is_same(c)
}

/// Whether `formula` is made of comparisons of numbers alone.
fn compares_numbers(formula: &Expr) -> bool {
    match &formula.node {
        Node::Compare(left, _, right) => !left.is_mode() && !right.is_mode(),
        Node::And(operands) if is_equivalence(operands) => false,
        Node::Not(_) | Node::And(_) | Node::Or(_) | Node::Implies(..) => formula.operands().all(compares_numbers),
        _ => false,
    }
}
