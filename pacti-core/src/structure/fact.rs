//! A formula that must hold, with what the search needs to know of its form.

use std::cell::OnceCell;
use std::rc::Rc;

use super::ranges::{Contradiction, Ranges};
use super::sum::Sum;
use crate::syntax::{Comparison, Expr, Node};
use crate::{Rational, Sort, Var};

/// From this many variables on, a fact costs so much to visit that visits are saved up.
const WIDE: usize = 16;

/// Facts that all hold. Cases of one problem share those that they leave as they are.
pub(super) type Facts = Vec<Rc<Fact>>;

/// A formula in [negation normal form](normal) that is no conjunction.
pub(super) struct Fact {
    pub(super) formula: Expr,
    pub(super) vars: Vec<Var>,
    row: OnceCell<Option<Row>>,
    thresholds: OnceCell<Vec<(Var, Rational)>>,
}

/// A linear fact: `sum` is zero, or is at most zero, or is less.
pub(super) struct Row {
    pub(super) sum: Sum,
    /// One of `Equal`, `AtMost` and `Less`.
    pub(super) comparison: Comparison,
}

impl Row {
    pub(super) fn of(formula: &Expr) -> Option<Self> {
        let Node::Compare(left, comparison, right) = &formula.node else { return None };
        let (sum, comparison) = match comparison {
            Comparison::Unequal => return None,
            Comparison::AtLeast => (Sum::difference(right, left)?, Comparison::AtMost),
            Comparison::Greater => (Sum::difference(right, left)?, Comparison::Less),
            same => (Sum::difference(left, right)?, *same),
        };
        Some(Self { sum, comparison })
    }

    /// Whether it can stop `var` from moving in the direction of the sign of `direction`.
    pub(super) fn limits(&self, var: &Var, direction: &Rational) -> bool {
        self.sum.coefficients.get(var).is_some_and(|coefficient| {
            self.comparison == Comparison::Equal || coefficient.is_positive() == direction.is_positive()
        })
    }
}

impl Fact {
    /// Appends a fact for each conjunct of `formula`, which is in negation normal form.
    pub(super) fn add(formula: Expr, facts: &mut Facts) {
        match formula.node {
            Node::Bool(true) => {}
            Node::And(conjuncts) => conjuncts.into_iter().for_each(|conjunct| Self::add(conjunct, facts)),
            _ => {
                let vars = formula.vars().into_iter().cloned().collect();
                facts.push(Rc::new(Self { formula, vars, row: OnceCell::new(), thresholds: OnceCell::new() }));
            }
        }
    }

    pub(super) fn is_wide(&self) -> bool {
        self.vars.len() >= WIDE
    }

    pub(super) fn has_cases(&self) -> bool {
        matches!(self.formula.node, Node::Or(_))
    }

    pub(super) fn row(&self) -> Option<&Row> {
        self.row.get_or_init(|| Row::of(&self.formula)).as_ref()
    }

    /// Each variable that one of its cases compares with a constant, and that constant. A Boolean is compared with 0.
    pub(super) fn thresholds(&self) -> &[(Var, Rational)] {
        self.thresholds.get_or_init(|| {
            let mut found = Vec::new();
            if self.has_cases() {
                find_thresholds(&self.formula, &mut found);
            }
            found
        })
    }

    /// Whether it is linear in pieces, over reals and Booleans. Optimising over any other may have no exact answer.
    pub(super) fn is_piecewise_linear(&self) -> bool {
        let mut multiplied = Vec::new();
        find_multiplied(&self.formula, &mut multiplied);
        multiplied.is_empty() && self.vars.iter().all(|var| var.sort() != Sort::Int)
    }
}

/// The facts that mean `terms`. None if one of them has no tree.
pub(super) fn facts_of<T>(terms: &[T], to_tree: fn(&T) -> Option<Expr>) -> Option<Facts> {
    let mut facts = Vec::new();
    for term in terms {
        Fact::add(normal(to_tree(term)?, true), &mut facts);
    }
    Some(facts)
}

fn find_thresholds(formula: &Expr, found: &mut Vec<(Var, Rational)>) {
    match &formula.node {
        Node::Var(flag) => found.push((flag.clone(), Rational::ZERO)),
        Node::Compare(left, _, right) => {
            if let Some(Sum { mut coefficients, constant }) = Sum::difference(left, right)
                && let Some((var, coefficient)) = coefficients.pop_first()
                && coefficients.is_empty()
            {
                found.push((var, -constant / coefficient));
            }
        }
        _ => formula.operands().for_each(|operand| find_thresholds(operand, found)),
    }
}

/// Appends the variables that stand in a product of variables, a power or a division.
pub(super) fn find_multiplied<'e>(expr: &'e Expr, found: &mut Vec<&'e Var>) {
    match &expr.node {
        Node::Product(factors) if factors.iter().filter(|factor| factor.constant().is_none()).count() > 1 => {
            found.extend(expr.vars());
        }
        Node::Ratio(..) | Node::Power(..) | Node::Mod(..) | Node::Div(..) => found.extend(expr.vars()),
        _ => expr.operands().for_each(|operand| find_multiplied(operand, found)),
    }
}

/// The formula that holds when `formula` is `wanted`, with no `=>`, and with `not` only before a Boolean variable.
pub(super) fn normal(formula: Expr, wanted: bool) -> Expr {
    let join = |operands: Vec<Expr>, is_all: bool| if is_all { Expr::all(operands) } else { Expr::any(operands) };
    let each = |operands: Vec<Expr>| operands.into_iter().map(|operand| normal(operand, wanted)).collect();
    match formula.node {
        Node::Bool(truth) => Node::Bool(truth == wanted).into(),
        Node::Not(operand) => normal(*operand, !wanted),
        Node::And(operands) => join(each(operands), wanted),
        Node::Or(operands) => join(each(operands), !wanted),
        Node::Implies(premise, conclusion) => {
            join(vec![normal(*premise, !wanted), normal(*conclusion, wanted)], !wanted)
        }
        _ if wanted => formula,
        Node::Compare(left, comparison, right) => Node::Compare(left, opposite(comparison), right).into(),
        _ => Node::Not(formula.into()).into(),
    }
}

fn opposite(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::AtLeast,
        Comparison::AtMost => Comparison::Greater,
        Comparison::Equal => Comparison::Unequal,
        Comparison::Unequal => Comparison::Equal,
        Comparison::AtLeast => Comparison::Less,
        Comparison::Greater => Comparison::AtMost,
    }
}

/// What is left of `facts` once the ranges have decided all that they can. Within the box it means the same.
pub(super) fn settled(facts: &[Rc<Fact>], ranges: &Ranges) -> Result<Facts, Contradiction> {
    let mut left = Vec::new();
    for fact in facts {
        match ranges.settle(&fact.formula) {
            None => left.push(Rc::clone(fact)),
            Some(Expr { node: Node::Bool(false), .. }) => return Err(Contradiction),
            Some(shorter) => Fact::add(shorter, &mut left),
        }
    }
    Ok(left)
}
