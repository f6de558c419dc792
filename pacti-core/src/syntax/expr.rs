//! The tree of a constraint or an expression.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::Temporal;
use crate::{Rational, Sort, Var};

/// A range of bytes in the text of one constraint.
pub type Span = std::ops::Range<usize>;

/// A parsed constraint or arithmetic expression, its names resolved and its sorts checked.
///
/// The parser folds constants, so a subtree without variables is one `Number` or `Bool`, and it
/// bounds the depth, so that a walk may recurse.
#[derive(Debug, Clone)]
pub struct Expr {
    /// What this is.
    pub node: Node,
    /// Where it was written.
    pub span: Span,
}

/// An expression that was written nowhere, and so has an empty span.
impl From<Node> for Expr {
    fn from(node: Node) -> Self {
        Self { node, span: 0..0 }
    }
}

/// Ways to build a tree, for Pacti's own crates. They are not part of the stable interface.
#[doc(hidden)]
impl Expr {
    /// The formula that compares two numbers.
    pub fn compare(left: Self, comparison: Comparison, right: Self) -> Self {
        match (left.constant(), right.constant()) {
            (Some(left), Some(right)) => Node::Bool(comparison.accepts(left.cmp(right))).into(),
            _ => Node::Compare(left.into(), comparison, right.into()).into(),
        }
    }

    /// The formula that holds when all of `formulas` do.
    pub fn all(formulas: impl IntoIterator<Item = Self>) -> Self {
        super::build::and(formulas.into_iter().collect(), 0..0)
    }

    /// The formula that holds when one of `formulas` does.
    pub fn any(formulas: impl IntoIterator<Item = Self>) -> Self {
        super::build::or(formulas.into_iter().collect(), 0..0)
    }

    /// `constant` plus each number of `summands` times its coefficient. Those numbers have variables.
    pub fn weighted_sum(summands: impl IntoIterator<Item = (Rational, Self)>, constant: Rational) -> Self {
        let weighted = |(coefficient, number): (Rational, Self)| {
            if coefficient == Rational::ONE {
                number
            } else {
                Node::Product(vec![Node::Number(coefficient).into(), number]).into()
            }
        };
        let mut summands: Vec<Self> = summands.into_iter().map(weighted).collect();
        if summands.is_empty() || !constant.is_zero() {
            summands.push(Node::Number(constant).into());
        }
        if summands.len() == 1 { summands.swap_remove(0) } else { Node::Sum(summands).into() }
    }

    /// This with each of its operands changed.
    pub fn map_operands(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        use Node::*;
        let mut boxed = |operand: &Self| Box::new(change(operand));
        let node = match &self.node {
            Number(_) | Bool(_) | Var(_) | Quantity(_) | Mode(_) => self.node.clone(),
            Neg(a) => Neg(boxed(a)),
            Power(a, exponent) => Power(boxed(a), *exponent),
            Abs(a) => Abs(boxed(a)),
            Not(a) => Not(boxed(a)),
            Ratio(a, b) => Ratio(boxed(a), boxed(b)),
            Mod(a, b) => Mod(boxed(a), boxed(b)),
            Div(a, b) => Div(boxed(a), boxed(b)),
            Compare(a, comparison, b) => Compare(boxed(a), *comparison, boxed(b)),
            Implies(a, b) => Implies(boxed(a), boxed(b)),
            Iff(a, b) => Iff(boxed(a), boxed(b)),
            Sum(all) => Sum(all.iter().map(change).collect()),
            Product(all) => Product(all.iter().map(change).collect()),
            Min(all) => Min(all.iter().map(change).collect()),
            Max(all) => Max(all.iter().map(change).collect()),
            And(all) => And(all.iter().map(change).collect()),
            Or(all) => Or(all.iter().map(change).collect()),
            If(all) => If(Box::new(all.each_ref().map(change))),
            Time(function, all) => Time(*function, all.iter().map(change).collect()),
        };
        Self { node, span: self.span.clone() }
    }

    /// This with each of its operands changed, unless a change fails.
    pub fn try_map_operands<E>(&self, mut change: impl FnMut(&Self) -> Result<Self, E>) -> Result<Self, E> {
        let mut failure = None;
        let changed = self.map_operands(|operand| match failure.is_none().then(|| change(operand)) {
            Some(Ok(changed)) => changed,
            failed => {
                failure = failure.take().or(failed.and_then(Result::err));
                Node::Bool(false).into()
            }
        });
        failure.map_or(Ok(changed), Err)
    }

    /// This with every variable replaced at once.
    pub fn rename(&self, new_name: &dyn Fn(&crate::Var) -> crate::Var) -> Self {
        match &self.node {
            Node::Var(var) => Self { node: Node::Var(new_name(var)), span: self.span.clone() },
            _ => self.map_operands(|operand| operand.rename(new_name)),
        }
    }

    /// Whether the two are one tree, wherever each was written.
    pub fn is_same(&self, other: &Self) -> bool {
        let is_same_level = match (&self.node, &other.node) {
            (Node::Number(own), Node::Number(theirs)) => own == theirs,
            (Node::Bool(own), Node::Bool(theirs)) => own == theirs,
            (Node::Quantity(own), Node::Quantity(theirs)) => own == theirs,
            (Node::Mode(own), Node::Mode(theirs)) => own == theirs,
            (Node::Var(own), Node::Var(theirs)) => own == theirs,
            (Node::Power(_, own), Node::Power(_, theirs)) => own == theirs,
            (Node::Compare(_, own, _), Node::Compare(_, theirs, _)) => own == theirs,
            (Node::Time(own, _), Node::Time(theirs, _)) => own == theirs,
            (own, theirs) => std::mem::discriminant(own) == std::mem::discriminant(theirs),
        };
        is_same_level
            && self.operands().count() == other.operands().count()
            && self.operands().zip(other.operands()).all(|(own, theirs)| own.is_same(theirs))
    }
}

impl Expr {
    /// Whether this is true or false, rather than a number.
    #[inline]
    pub fn is_formula(&self) -> bool {
        match &self.node {
            Node::Var(var) => var.sort() == Sort::Bool,
            Node::Bool(_) | Node::Compare(..) | Node::Not(_) | Node::And(_) | Node::Or(_) | Node::Implies(..) => true,
            Node::Iff(..) => true,
            Node::If(operands) => operands[1].is_formula(),
            Node::Time(Temporal::Delay(_), operands) => operands[0].is_formula(),
            Node::Time(..) => true,
            _ => false,
        }
    }

    /// The number that this is, if it is one without variables.
    #[inline]
    pub fn constant(&self) -> Option<&Rational> {
        if let Node::Number(number) = &self.node { Some(number) } else { None }
    }

    /// The expressions one level down, from left to right.
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = &Expr> {
        use Node::*;
        let (most, last): (&[Expr], Option<&Expr>) = match &self.node {
            Number(_) | Bool(_) | Var(_) | Quantity(_) | Mode(_) => (&[], None),
            Neg(a) | Power(a, _) | Abs(a) | Not(a) => (&[], Some(a)),
            Ratio(a, b) | Mod(a, b) | Div(a, b) | Compare(a, _, b) | Implies(a, b) | Iff(a, b) => {
                (std::slice::from_ref(a), Some(b))
            }
            Sum(all) | Product(all) | Min(all) | Max(all) | And(all) | Or(all) => (all, None),
            If(all) => (&all[..], None),
            Time(_, all) => (all, None),
        };
        most.iter().chain(last)
    }

    /// The variables, each once, in the order in which they first appear.
    pub fn vars(&self) -> Vec<&Var> {
        let mut vars = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            match &expr.node {
                Node::Var(var) if seen.insert(var) => vars.push(var),
                _ => pending.extend(expr.operands().rev()),
            }
        }
        vars
    }
}

/// How two numbers compare.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `=`
    Equal,
    /// `!=`
    Unequal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

impl Comparison {
    /// Whether it holds when the left side is ordered so against the right.
    pub fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::AtLeast => ordering.is_ge(),
            Self::Greater => ordering.is_gt(),
        }
    }
}

/// One level of an [`Expr`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Node {
    /// A number.
    Number(Rational),
    /// `true` or `false`.
    Bool(bool),
    /// A variable, which is a formula if its sort is Boolean.
    Var(Var),
    /// `-a`. A difference is a sum with one of these.
    Neg(Box<Expr>),
    /// `a + b + …`
    Sum(Vec<Expr>),
    /// `a * b * …`. Division by a constant is a product with its reciprocal.
    Product(Vec<Expr>),
    /// `a / b`, where `b` has variables.
    Ratio(Box<Expr>, Box<Expr>),
    /// `a ^ n`
    Power(Box<Expr>, i32),
    /// `|a|`
    Abs(Box<Expr>),
    /// `min(a, b, …)`
    Min(Vec<Expr>),
    /// `max(a, b, …)`
    Max(Vec<Expr>),
    /// `mod(a, b)` of integers, which is never negative.
    Mod(Box<Expr>, Box<Expr>),
    /// `div(a, b)` of integers, such that `a = b*div(a, b) + mod(a, b)`; or `div(a, 1)` of any number, its floor.
    Div(Box<Expr>, Box<Expr>),
    /// A comparison of two numbers. A chain is an `And` of its links.
    Compare(Box<Expr>, Comparison, Box<Expr>),
    /// `not a`
    Not(Box<Expr>),
    /// `a and b and …`
    And(Vec<Expr>),
    /// `a or b or …`
    Or(Vec<Expr>),
    /// `a => b`
    Implies(Box<Expr>, Box<Expr>),
    /// `a = b` of conditions. Only a tree over time has this and the nodes below, so no theory meets them.
    #[doc(hidden)]
    Iff(Box<Expr>, Box<Expr>),
    /// `if(p, a, b)`
    #[doc(hidden)]
    If(Box<[Expr; 3]>),
    /// A function over time.
    #[doc(hidden)]
    Time(Temporal, Box<[Expr]>),
    /// A number with a unit. Only the parser and the printer have this and the node below, so no theory meets them.
    #[doc(hidden)]
    Quantity(Box<crate::units::Quantity>),
    /// The name of a mode.
    #[doc(hidden)]
    Mode(std::sync::Arc<str>),
}
