//! A constraint taken apart into what has a margin. This is for Pacti's own crates.
//!
//! `mode = run => 1 V <= v <= 2 V` says two things where `mode = run`, and its margin is the lesser of theirs. That
//! cannot be told from the terms that it lowers to, and neither can the unit in which it was written.

use super::{Comparison, Expr, MarginUnit, Node, Temporal};
use crate::{Rational, Substitution, Unit, Var};

/// That `goal` holds wherever all of `conditions` do. Its trees are bare.
#[derive(Debug, Clone)]
pub struct Clause {
    /// The premises of the implications that it stands in, and the like.
    pub conditions: Vec<Expr>,
    /// Whether one of those was written as a premise, so that it is a slip if they can never hold.
    pub has_premise: bool,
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
        Surroundings::default().split(constraint, &mut clauses);
        clauses
    }

    /// The clauses of a bare `constraint`, each in the unit in which it is printed.
    pub fn of_bare(constraint: &Expr) -> Vec<Self> {
        let with_unit = |clause: Self| match clause.goal.margin_unit() {
            MarginUnit::Plain => clause,
            MarginUnit::In(unit) => Self { unit: Some(unit), ..clause },
            MarginUnit::Nothing => Self { is_measured: false, ..clause },
        };
        let mut clauses: Vec<Self> = Self::all_of(constraint).into_iter().map(with_unit).collect();
        Self::in_one_unit(&mut clauses);
        clauses
    }

    /// Puts the `clauses` of each dimension in the unit of the last of them, so that their margins compare.
    pub(super) fn in_one_unit(clauses: &mut [Self]) {
        if clauses.iter().all(|clause| clause.unit.is_none()) {
            return;
        }
        let mut units: Vec<Unit> = Vec::new();
        for clause in clauses.iter_mut().rev().filter(|clause| clause.is_measured) {
            let own = clause.unit.clone().unwrap_or_else(Unit::one);
            match units.iter().find_map(|unit| Some((unit, own.conversion_to(unit)?))) {
                Some((unit, conversion)) => {
                    clause.goal = scaled(&clause.goal, &conversion.scale);
                    clause.unit = Some(unit.clone()).filter(|unit| !unit.is_one());
                }
                None => units.push(own),
            }
        }
    }

    /// Its comparison, if it says nothing but how two numbers compare.
    pub fn numbers(&self) -> Option<(&Rational, Comparison, &Rational)> {
        let Node::Compare(left, comparison, right) = &self.goal.node else { return None };
        self.conditions.is_empty().then_some((left.constant()?, *comparison, right.constant()?))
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

/// `formula` with both sides of each comparison multiplied by `scale`, which is positive.
fn scaled(formula: &Expr, scale: &Rational) -> Expr {
    match &formula.node {
        _ if *scale == Rational::ONE => formula.clone(),
        Node::Compare(..) => formula.map_operands(|side| match side.constant() {
            Some(number) => Node::Number(number * scale).into(),
            None => Expr::weighted_sum([(scale.clone(), side.clone())], Rational::ZERO),
        }),
        _ => formula.map_operands(|operand| scaled(operand, scale)),
    }
}

/// What a part of a constraint stands in.
#[derive(Clone, Default)]
struct Surroundings {
    conditions: Vec<Expr>,
    has_premise: bool,
    /// Comparisons that would do in its place.
    alternatives: Vec<Expr>,
    /// The first step at which its conjunct is in force. None for a conjunct itself.
    start: Option<u32>,
}

impl Surroundings {
    /// Adds the clauses of `tree`.
    fn split(&self, tree: &Expr, clauses: &mut Vec<Clause>) {
        let start = || self.start.unwrap_or_else(|| tree.start());
        let within = || Self { start: Some(start()), ..self.clone() };
        let negated = |formula: &Expr| Expr::from(Node::Not(formula.clone().into()));
        let is_mixed = |formula: &&Expr| !compares_numbers(formula) && !is_logical(formula);
        match &tree.node {
            Node::And(operands) if !is_equivalence(operands) => {
                operands.iter().for_each(|operand| self.split(operand, clauses));
            }
            Node::Implies(premise, conclusion) => {
                // A premise on parameters alone is a switch, which is meant to be off at times.
                let mut inner = Self { has_premise: self.has_premise || !premise.vars().is_empty(), ..within() };
                inner.conditions.push(Expr::clone(premise));
                inner.split(conclusion, clauses);
            }
            // `at(k, false)` is false at that step alone.
            Node::Time(at @ Temporal::At(_), operands) if compares_numbers(&operands[0]) => {
                let mut inner = within();
                inner.conditions.push(negated(&Node::Time(*at, [Node::Bool(false).into()].into()).into()));
                inner.split(&operands[0], clauses);
            }
            // `not on or i <= 5` is `on => i <= 5`.
            Node::Or(cases) if !is_logical(tree) && cases.iter().filter(is_mixed).count() <= 1 => {
                let mut inner = within();
                inner.conditions.extend(cases.iter().filter(|case| is_logical(case)).map(negated));
                inner.alternatives.extend(cases.iter().filter(|case| compares_numbers(case)).cloned());
                match cases.iter().find(is_mixed) {
                    Some(mixed) => inner.split(mixed, clauses),
                    None => clauses.push(inner.clause(None, start())),
                }
            }
            _ => clauses.push(self.clause(Some(tree), start())),
        }
    }

    fn clause(&self, goal: Option<&Expr>, start: u32) -> Clause {
        let goal = Expr::any(self.alternatives.iter().chain(goal).cloned());
        let Self { conditions, has_premise, .. } = self;
        let is_measured = compares_numbers(&goal);
        Clause { conditions: conditions.clone(), has_premise: *has_premise, goal, is_measured, unit: None, start }
    }
}

/// Whether `formula` has no comparison of numbers that could give it a margin.
fn is_logical(formula: &Expr) -> bool {
    match &formula.node {
        Node::And(operands) if is_equivalence(operands) => true,
        Node::Not(_) | Node::And(_) | Node::Or(_) | Node::Implies(..) => formula.operands().all(is_logical),
        _ => !compares_numbers(formula),
    }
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
