//! A constraint taken apart into what has a margin. This is for Pacti's own crates.
//!
//! `mode = run => 1 V <= v <= 2 V` says two things where `mode = run`, and its margin is the lesser of theirs. That
//! cannot be told from the terms that it lowers to, and neither can the unit in which it was written.

use super::{Expr, Node};
use crate::{Unit, Var};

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
}

impl Clause {
    /// The clauses of a bare `constraint`, with no units.
    pub fn all_of(constraint: &Expr) -> Vec<Self> {
        let mut clauses = Vec::new();
        split(constraint, &mut Vec::new(), &mut clauses);
        clauses
    }

    /// The variables of its conditions and its goal. One may come several times.
    pub fn vars(&self) -> impl Iterator<Item = &Var> {
        self.conditions.iter().chain([&self.goal]).flat_map(Expr::vars)
    }

    /// This with each of its trees changed.
    #[must_use]
    pub fn map(&self, change: impl Fn(&Expr) -> Expr) -> Self {
        let conditions = self.conditions.iter().map(&change).collect();
        Self { conditions, goal: change(&self.goal), is_measured: self.is_measured, unit: self.unit.clone() }
    }
}

fn split(tree: &Expr, conditions: &mut Vec<Expr>, clauses: &mut Vec<Clause>) {
    let depth = conditions.len();
    match &tree.node {
        Node::And(operands) if !is_equivalence(operands) => {
            operands.iter().for_each(|operand| split(operand, conditions, clauses));
        }
        Node::Implies(premise, conclusion) => {
            conditions.push(Expr::clone(premise));
            split(conclusion, conditions, clauses);
        }
        // `not on or i <= 5` is `on => i <= 5`.
        Node::Or(cases) if cases.iter().filter(|case| compares_numbers(case)).count() == 1 => {
            let (numeric, others): (Vec<&Expr>, Vec<&Expr>) = cases.iter().partition(|case| compares_numbers(case));
            conditions.extend(others.into_iter().map(|case| Expr::from(Node::Not(case.clone().into()))));
            split(numeric[0], conditions, clauses);
        }
        _ => {
            let is_measured = compares_numbers(tree);
            clauses.push(Clause { conditions: conditions.clone(), goal: tree.clone(), is_measured, unit: None });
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
