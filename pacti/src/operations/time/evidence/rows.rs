//! A convex formula as inequalities, in the order and the scale in which a certificate numbers them.
//!
//! The theory's own lowering will not do, as it is free to drop, scale and reorder them.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::time::Need;
use pacti_core::{Rational, Sort, Undecided, Var};
use pacti_poly::{Linear, LinearExpr, Relation};

/// How many inequalities one comparison may stand for. Each `|…|` in a sum doubles them.
const MOST_ROWS: usize = 4096;

/// Whether `lemma` is convex. In a convex design, only a definition that is whole by its form is not real.
pub(super) fn is_convex(lemma: &Expr) -> bool {
    let as_real = |var: &Var| if var.sort() == Sort::Int { Var::new(var.name()) } else { var.clone() };
    Need::of(&lemma.rename(&as_real)) == Need::Convex
}

/// The inequalities that together mean the static `formula`.
pub(super) fn lower(formula: &Expr) -> Result<Vec<Linear>, Undecided> {
    match &formula.node {
        Node::Bool(true) => Ok(Vec::new()),
        Node::Bool(false) => Ok(vec![Linear::truth(false)]),
        Node::And(operands) => Ok(operands.iter().map(lower).collect::<Result<Vec<_>, _>>()?.concat()),
        Node::Compare(left, comparison, right) => match comparison {
            Comparison::AtMost => below(left, Relation::AtMost, right),
            Comparison::Less => below(left, Relation::Less, right),
            Comparison::AtLeast => below(right, Relation::AtMost, left),
            Comparison::Greater => below(right, Relation::Less, left),
            Comparison::Equal => {
                Ok([below(left, Relation::AtMost, right)?, below(right, Relation::AtMost, left)?].concat())
            }
            Comparison::Unequal => Err(not_convex(formula)),
        },
        _ => Err(not_convex(formula)),
    }
}

fn below(lesser: &Expr, relation: Relation, greater: &Expr) -> Result<Vec<Linear>, Undecided> {
    let differences = sums([cases(&Rational::ONE, lesser)?, cases(&-Rational::ONE, greater)?])?;
    Ok(differences.into_iter().map(|difference| Linear::new(difference, relation)).collect())
}

/// Linear expressions of which the greatest is `factor` times `number`.
fn cases(factor: &Rational, number: &Expr) -> Result<Vec<LinearExpr>, Undecided> {
    let each = || number.operands().map(|operand| cases(factor, operand)).collect::<Result<Vec<_>, _>>();
    Ok(match &number.node {
        Node::Number(value) => vec![(factor * value).into()],
        Node::Var(var) => vec![LinearExpr::new([(Var::new(var.name()), factor.clone())], Rational::ZERO)],
        Node::Neg(operand) => cases(&-factor, operand)?,
        Node::Sum(_) => sums(each()?)?,
        Node::Product(factors) => {
            let product =
                factors.iter().filter_map(Expr::constant).fold(factor.clone(), |product, next| product * next);
            match factors.iter().filter(|factor| factor.constant().is_none()).collect::<Vec<_>>()[..] {
                // A first value has taken the place of the variable.
                [] => vec![product.into()],
                [other] => cases(&product, other)?,
                _ => return Err(not_convex(number)),
            }
        }
        Node::Abs(operand) if !factor.is_negative() => [cases(factor, operand)?, cases(&-factor, operand)?].concat(),
        Node::Max(_) if !factor.is_negative() => each()?.concat(),
        Node::Min(_) if !factor.is_positive() => each()?.concat(),
        _ => return Err(not_convex(number)),
    })
}

/// Each sum of one case of each of `addends`. The case of the last changes fastest.
fn sums(addends: impl IntoIterator<Item = Vec<LinearExpr>>) -> Result<Vec<LinearExpr>, Undecided> {
    let (plain, branching): (Vec<_>, Vec<_>) = addends.into_iter().partition(|cases| cases.len() == 1);
    let mut sums: Vec<LinearExpr> = vec![plain.into_iter().flatten().sum()];
    for cases in branching {
        if sums.len() * cases.len() > MOST_ROWS {
            return Err(Undecided::Unknown(format!("a comparison stands for more than {MOST_ROWS} inequalities")));
        }
        sums = sums.iter().flat_map(|sum| cases.iter().map(move |case| sum.clone() + case.clone())).collect();
    }
    Ok(sums)
}

fn not_convex(tree: &Expr) -> Undecided {
    Undecided::Unknown(format!("`{}` is not convex", tree.to_readable()))
}
