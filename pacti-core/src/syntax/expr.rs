use crate::{Rational, Var};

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
    /// `div(a, b)` of integers, such that `a = b*div(a, b) + mod(a, b)`.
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
}
