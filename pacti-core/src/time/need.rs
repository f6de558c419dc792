//! What a contract over time asks of a theory, read off its trees.

use rustc_hash::FxHashSet;

use super::contract::TimedContract;
use crate::syntax::{Comparison, Expr, Node, Temporal};
use crate::{Role, Sort, Var};

/// What it takes to write a contract out over some steps, least first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// Linear constraints over the reals that all hold.
    Convex,
    /// The same with logic, Booleans and modes.
    Cases,
    /// The same with integers.
    Integers,
    /// Products of variables.
    Products,
}

/// Which bounds on a number must be convex.
#[derive(Clone, Copy, PartialEq)]
enum Bounded {
    Above,
    Below,
    Both,
}

impl Bounded {
    fn flipped(self) -> Self {
        match self {
            Self::Above => Self::Below,
            Self::Below => Self::Above,
            Self::Both => Self::Both,
        }
    }
}

impl TimedContract {
    /// The least that holds all of it.
    pub fn need(&self) -> Need {
        let inferred = self.definitions().iter().filter(|definition| !definition.is_sort_given);
        let reader = Reader { inferred: inferred.map(|definition| &definition.var).collect() };
        let defined = self.definitions().iter().map(|definition| match definition.var.modes() {
            Some(_) => reader.any(&definition.tree).max(Need::Cases),
            None => reader.any(&definition.tree),
        });
        let conjuncts = [Role::Assumption, Role::Guarantee].into_iter().flat_map(|role| self.conjuncts(role));
        defined.chain(conjuncts.map(|conjunct| reader.formula(&conjunct.tree))).max().unwrap_or(Need::Convex)
    }
}

impl Need {
    /// The least that holds `tree`, a number or a condition over ports.
    pub fn of(tree: &Expr) -> Self {
        let reader = Reader { inferred: FxHashSet::default() };
        if tree.is_formula() { reader.formula(tree) } else { reader.any(tree) }
    }
}

struct Reader<'a> {
    /// The definitions whose sort was inferred. They are whole by their form, whether or not a theory knows that.
    inferred: FxHashSet<&'a Var>,
}

impl Reader<'_> {
    /// For a condition that must hold.
    fn formula(&self, formula: &Expr) -> Need {
        let compared = |left, comparison, right| {
            let side = match comparison {
                Comparison::Less | Comparison::AtMost => Bounded::Above,
                Comparison::Greater | Comparison::AtLeast => Bounded::Below,
                Comparison::Equal | Comparison::Unequal => Bounded::Both,
            };
            self.number(left, side).max(self.number(right, side.flipped()))
        };
        match &formula.node {
            Node::Bool(_) => Need::Convex,
            Node::And(_) | Node::Time(Temporal::At(_) | Temporal::Delay(_), _) => {
                formula.operands().map(|operand| self.formula(operand)).max().unwrap_or(Need::Convex)
            }
            Node::Compare(left, comparison, right) if *comparison != Comparison::Unequal => {
                compared(left, *comparison, right)
            }
            _ => self.cases(formula),
        }
    }

    fn number(&self, number: &Expr, side: Bounded) -> Need {
        let each = |side| number.operands().map(|operand| self.number(operand, side)).max().unwrap_or(Need::Convex);
        match &number.node {
            Node::Var(var) if var.sort() == Sort::Int && !self.inferred.contains(var) => Need::Integers,
            Node::Var(var) if var.modes().is_some() => Need::Cases,
            Node::Number(_) | Node::Var(_) => Need::Convex,
            Node::Neg(_) => each(side.flipped()),
            Node::Sum(_) | Node::Time(..) => each(side),
            Node::Product(factors) if factors.iter().filter(|factor| factor.constant().is_none()).count() <= 1 => {
                let negatives = factors.iter().filter_map(Expr::constant).filter(|factor| factor.is_negative());
                each(if negatives.count() % 2 == 1 { side.flipped() } else { side })
            }
            Node::Abs(_) if side == Bounded::Above => each(Bounded::Both),
            Node::Max(_) if side == Bounded::Above => each(side),
            Node::Min(_) if side == Bounded::Below => each(side),
            Node::Abs(_) | Node::Max(_) | Node::Min(_) | Node::If(_) => self.cases(number),
            Node::Mod(_, divisor) | Node::Div(_, divisor) if divisor.constant().is_some() => {
                each(Bounded::Both).max(Need::Integers)
            }
            _ => Need::Products,
        }
    }

    /// For a tree that is a choice between cases, whatever its operands are.
    fn cases(&self, tree: &Expr) -> Need {
        tree.operands().map(|operand| self.any(operand)).fold(Need::Cases, Need::max)
    }

    /// For a number or a condition whose exact value matters.
    fn any(&self, tree: &Expr) -> Need {
        if tree.is_formula() { self.cases(tree) } else { self.number(tree, Bounded::Both) }
    }
}
