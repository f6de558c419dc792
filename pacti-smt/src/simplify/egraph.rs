//! The shortest way to write a formula, by equality saturation.
//!
//! Operators take any number of operands, kept in order, so that no nodes are spent on their being associative
//! and commutative. One law does most of the work, in logic and in arithmetic alike: a common part can be
//! taken out, as in `(a or b) and (a or c) = a or (b and c)` and `a*b + a*c = a*(b + c)`. Which part to take
//! out first decides what can follow, and the e-graph keeps all the choices. The limits count nodes and rounds,
//! never time, so the result is always the same.

use std::collections::BTreeMap;

use egg::{CostFunction, EGraph, Extractor, Id, Language, RecExpr};
use pacti_core::{Budget, Rational, Undecided};

use super::fold::fold;
use crate::formula::{Connective, Formula};
use crate::polynomial::Polynomial;

const MAX_NODES: usize = 600;
const MAX_ROUNDS: usize = 6;
/// The most operands among which pairs and common parts are sought.
const MAX_OPERANDS: usize = 64;
/// How often saturation starts again from its best result, which gets deeper than one e-graph of this size does.
const MAX_RESTARTS: usize = 8;

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Operator {
    Join(Connective),
    Literal(Formula),
    Sum,
    Product,
    /// A number, or one factor of a monomial.
    Atom(Polynomial),
}

impl Operator {
    /// The operator whose operands can be taken out of this one.
    fn inner(&self) -> Option<Self> {
        match self {
            Self::Join(connective) => Some(Self::Join(connective.dual())),
            Self::Sum => Some(Self::Product),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Node {
    operator: Operator,
    operands: Vec<Id>,
}

impl Language for Node {
    type Discriminant = std::mem::Discriminant<Operator>;

    fn discriminant(&self) -> Self::Discriminant {
        std::mem::discriminant(&self.operator)
    }

    fn matches(&self, other: &Self) -> bool {
        self.operator == other.operator && self.operands.len() == other.operands.len()
    }

    fn children(&self) -> &[Id] {
        &self.operands
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.operands
    }
}

struct Length;

impl CostFunction<Node> for Length {
    /// The length, and how deeply operators nest.
    type Cost = (usize, usize);

    fn cost<C: FnMut(Id) -> Self::Cost>(&mut self, node: &Node, mut costs: C) -> Self::Cost {
        let own = match &node.operator {
            Operator::Literal(literal) => 2 * literal.size(),
            Operator::Atom(number) if number.constant().abs() == Rational::ONE => 1,
            Operator::Atom(atom) => 4 * atom.size(),
            Operator::Product if node.operands.is_empty() => 4,
            Operator::Product => 1,
            Operator::Sum => 2,
            Operator::Join(_) => 1 + node.operands.len(),
        };
        let mut length: usize = own;
        let mut depth = 0;
        for &operand in &node.operands {
            let (operand_length, operand_depth) = costs(operand);
            length = length.saturating_add(operand_length);
            depth = depth.max(operand_depth + 1);
        }
        // Cases within cases are hard to read, so they must save a third.
        let is_tangled = node.operator == Operator::Join(Connective::Or) && depth > 2;
        (length.saturating_add(if is_tangled { length / 2 } else { 0 }), depth)
    }
}

#[derive(Default)]
struct Graph(EGraph<Node, ()>);

impl Graph {
    fn add(&mut self, operator: Operator, operands: impl IntoIterator<Item = Id>) -> Id {
        let mut operands: Vec<Id> = operands.into_iter().map(|operand| self.0.find(operand)).collect();
        operands.sort();
        if let Operator::Join(_) = operator {
            operands.dedup();
        }
        if let [only] = operands[..] { only } else { self.0.add(Node { operator, operands }) }
    }

    fn formula(&mut self, formula: &Formula) -> Id {
        let Formula::Join(connective, parts) = formula else { return self.add(Operator::Literal(formula.clone()), []) };
        let parts: Vec<Id> = parts.iter().map(|part| self.formula(part)).collect();
        self.add(Operator::Join(*connective), parts)
    }

    fn polynomial(&mut self, polynomial: &Polynomial) -> Id {
        let mut terms = Vec::new();
        for (monomial, coefficient) in polynomial.terms() {
            let factors = monomial.iter().flat_map(|(it, power)| vec![Polynomial::from(it.clone()); *power as usize]);
            let number = (*coefficient != Rational::ONE).then(|| coefficient.clone().into());
            let factors: Vec<Id> = factors.chain(number).map(|atom| self.add(Operator::Atom(atom), [])).collect();
            terms.push(self.add(Operator::Product, factors));
        }
        self.add(Operator::Sum, terms)
    }

    /// The operands of each way in which the class is written with `operator`.
    fn written_as(&self, class: Id, operator: &Operator) -> impl Iterator<Item = &Vec<Id>> {
        self.0[class].iter().filter(move |node| node.operator == *operator).map(|node| &node.operands)
    }

    /// Other ways to write `node`.
    fn rewrite(&mut self, node: &Node) -> Vec<Id> {
        let mut ways = Vec::new();
        // An operand with the same operator is flattened: `a and (b and c)` is `a and b and c`.
        for (at, &operand) in node.operands.iter().enumerate() {
            let nested = self.written_as(operand, &node.operator).min_by_key(|operands| operands.len());
            if let Some(nested) = nested.filter(|nested| !nested.contains(&operand)).cloned() {
                ways.push(self.replacing(node, &[at], nested));
            }
        }
        if let Some(inner) = node.operator.inner().filter(|_| node.operands.len() <= MAX_OPERANDS) {
            self.take_out(node, &inner, &mut ways);
            self.fold_pairs(node, &mut ways);
        }
        ways
    }

    /// `node` with the operands at `positions` replaced by `new` ones.
    fn replacing(&mut self, node: &Node, positions: &[usize], new: Vec<Id>) -> Id {
        let kept = node.operands.iter().enumerate().filter(|(at, _)| !positions.contains(at));
        self.add(node.operator.clone(), kept.map(|(_, &operand)| operand).chain(new))
    }

    /// Adds to `ways` a form of `node` for each part that several of its operands have in common.
    fn take_out(&mut self, node: &Node, inner: &Operator, ways: &mut Vec<Id>) {
        // For each part, the operands that have it, and what is left of them without it.
        let mut holders = BTreeMap::<Id, BTreeMap<usize, Vec<Id>>>::new();
        for (at, &operand) in node.operands.iter().enumerate() {
            for parts in [&vec![self.0.find(operand)]].into_iter().chain(self.written_as(operand, inner)) {
                for (position, &part) in parts.iter().enumerate() {
                    let rest = || [&parts[..position], &parts[position + 1..]].concat();
                    holders.entry(self.0.find(part)).or_default().entry(at).or_insert_with(rest);
                }
            }
        }
        for (common, holders) in holders.into_iter().filter(|(_, holders)| holders.len() > 1) {
            let is_number = |node: &Node| matches!(&node.operator, Operator::Atom(atom) if atom.degree() == 0);
            if self.0[common].iter().any(is_number) {
                continue;
            }
            let positions: Vec<usize> = holders.keys().copied().collect();
            // In logic, an operand that is only the common part absorbs the rest: `a or (a and b)` is `a`.
            let absorbs = *inner != Operator::Product && holders.values().any(Vec::is_empty);
            let mut parts = vec![common];
            if !absorbs {
                let rests: Vec<Id> = holders.into_values().map(|rest| self.add(inner.clone(), rest)).collect();
                parts.push(self.add(node.operator.clone(), rests));
            }
            let taken = self.add(inner.clone(), parts);
            ways.push(self.replacing(node, &positions, vec![taken]));
        }
    }

    /// Adds to `ways` a form of `node` for each two of its literals that can be said as one.
    fn fold_pairs(&mut self, node: &Node, ways: &mut Vec<Id>) {
        let Operator::Join(connective) = node.operator else { return };
        let literal = |(at, &operand): (usize, &Id)| {
            self.0[operand].iter().find_map(|node| match &node.operator {
                Operator::Literal(literal) => Some((at, literal.clone())),
                _ => None,
            })
        };
        let literals: Vec<(usize, Formula)> = node.operands.iter().enumerate().filter_map(literal).collect();
        for (earlier, (at, one)) in literals.iter().enumerate() {
            for (other_at, other) in &literals[..earlier] {
                if let Some(folded) = fold(connective, one, other) {
                    let folded = self.formula(&folded);
                    ways.push(self.replacing(node, &[*at, *other_at], vec![folded]));
                }
            }
        }
    }

    /// The shortest way to write `root` that saturation finds within its limits.
    fn best(mut self, root: Id, budget: &Budget) -> Result<RecExpr<Node>, Undecided> {
        let limit = self.0.total_size() + MAX_NODES;
        self.0.rebuild();
        for _ in 0..MAX_ROUNDS {
            let nodes = self.0.classes().flat_map(|class| class.iter().map(|node| (class.id, node.clone())));
            let mut nodes: Vec<(Id, Node)> = nodes.filter(|(_, node)| !node.is_leaf()).collect();
            nodes.sort();
            let mut equal = Vec::new();
            for (class, node) in nodes {
                budget.check()?;
                if self.0.total_size() < limit {
                    equal.extend(self.rewrite(&node).into_iter().map(|way| (class, way)));
                }
            }
            let unions = equal.into_iter().filter(|&(class, way)| self.0.union(class, way)).count();
            self.0.rebuild();
            if unions == 0 {
                break;
            }
        }
        Ok(Extractor::new(&self.0, Length).find_best(root).1)
    }
}

fn to_formula(best: &RecExpr<Node>, id: Id) -> Formula {
    match &best[id].operator {
        Operator::Join(connective) => {
            Formula::join(*connective, best[id].operands.iter().map(|&it| to_formula(best, it)))
        }
        Operator::Literal(literal) => literal.clone(),
        _ => unreachable!("formulas and numbers are in separate e-graphs"),
    }
}

fn to_polynomial(best: &RecExpr<Node>, id: Id) -> Polynomial {
    let operands = best[id].operands.iter().map(|&operand| to_polynomial(best, operand));
    match &best[id].operator {
        Operator::Sum => Polynomial::sum(operands),
        Operator::Product => Polynomial::product(operands.map(|operand| (operand, 1))),
        Operator::Atom(atom) => atom.clone(),
        _ => unreachable!("formulas and numbers are in separate e-graphs"),
    }
}

/// A formula that should mean the same as `formula`, and is no longer.
pub(super) fn shortest(formula: &Formula, budget: &Budget) -> Result<Formula, Undecided> {
    let mut short = formula.clone();
    let restarts = if formula.is_literal() { 0 } else { MAX_RESTARTS };
    for _ in 0..restarts {
        let mut graph = Graph::default();
        let root = graph.formula(&short);
        let best = graph.best(root, budget)?;
        match to_formula(&best, best.root()) {
            shorter if shorter.size() < short.size() => short = shorter,
            _ => break,
        }
    }
    let short = short.map_comparisons(&mut |polynomial, relation| {
        Formula::compare(factored(polynomial, budget).unwrap_or_else(|| polynomial.clone()), relation)
    });
    budget.check()?;
    Ok(short)
}

/// A nonlinear `polynomial` with common factors taken out, if that is shorter.
fn factored(polynomial: &Polynomial, budget: &Budget) -> Option<Polynomial> {
    if polynomial.degree() <= 1 {
        return None;
    }
    let mut graph = Graph::default();
    let root = graph.polynomial(&polynomial.expanded()?);
    let best = graph.best(root, budget).ok()?;
    Some(to_polynomial(&best, best.root())).filter(|factored| factored.size() < polynomial.size())
}
