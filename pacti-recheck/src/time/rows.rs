//! What a convex constraint over time says at one step, as inequalities. In them, `x@3` is `x` at step 3.

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::{Rational, Var};

use crate::row::{Relation, Row};

/// How many inequalities one comparison may stand for.
const MOST_ROWS: usize = 4096;

pub(super) fn has_other_functions(tree: &Expr) -> bool {
    match tree.node {
        Node::Time(function, _) if !matches!(function, Temporal::Delay(_) | Temporal::At(_)) => true,
        _ => tree.operands().any(has_other_functions),
    }
}

/// The first step at which each look-back with no first value falls inside the run.
pub(super) fn start(tree: &Expr) -> usize {
    let inner = tree.operands().map(start).max().unwrap_or(0);
    match &tree.node {
        Node::Time(Temporal::Delay(steps), operands) if operands.len() == 1 => inner + *steps as usize,
        _ => inner,
    }
}

/// A step from which `tree` is in force, takes no first value and meets no `at`. From then on, what it says at the next
/// step is the same, with every variable one step later.
pub(super) fn settled(tree: &Expr) -> usize {
    let own = match &tree.node {
        Node::Time(Temporal::Delay(steps), operands) => *steps as usize + settled(&operands[0]),
        Node::Time(Temporal::At(step), _) => *step as usize + 1,
        _ => tree.operands().map(settled).max().unwrap_or(0),
    };
    own.max(start(tree))
}

/// The operand that a look-back of so many `steps` stands for at `step`, and the step at which to take it.
fn looked_back(steps: u32, operands: &[Expr], step: usize) -> Result<(&Expr, usize), String> {
    match step.checked_sub(steps as usize) {
        Some(earlier) => Ok((&operands[0], earlier)),
        None => Ok((operands.get(1).ok_or("it looks back to before the first step")?, step)),
    }
}

pub(super) fn of_formula(formula: &Expr, step: usize) -> Result<Vec<Row>, String> {
    let below = |lesser, relation, greater| {
        let mut rows = sums(cases(&Rational::ONE, lesser, step)?, &cases(&-Rational::ONE, greater, step)?)?;
        rows.iter_mut().for_each(|row| row.relation = relation);
        Ok::<_, String>(rows)
    };
    Ok(match &formula.node {
        Node::Bool(true) => Vec::new(),
        Node::Bool(false) => vec![Row::of_constant(Rational::ONE)],
        Node::And(operands) => operands.iter().map(|it| of_formula(it, step)).collect::<Result<Vec<_>, _>>()?.concat(),
        Node::Time(Temporal::At(when), operands) if *when as usize == step => of_formula(&operands[0], step)?,
        Node::Time(Temporal::At(_), _) => Vec::new(),
        Node::Time(Temporal::Delay(steps), operands) => {
            let (operand, step) = looked_back(*steps, operands, step)?;
            of_formula(operand, step)?
        }
        Node::Compare(left, Comparison::AtMost, right) => below(left, Relation::AtMost, right)?,
        Node::Compare(left, Comparison::Less, right) => below(left, Relation::Less, right)?,
        Node::Compare(left, Comparison::AtLeast, right) => below(right, Relation::AtMost, left)?,
        Node::Compare(left, Comparison::Greater, right) => below(right, Relation::Less, left)?,
        Node::Compare(left, Comparison::Equal, right) => {
            [below(left, Relation::AtMost, right)?, below(right, Relation::AtMost, left)?].concat()
        }
        _ => return Err("it is not convex".into()),
    })
}

/// Linear expressions of which the greatest is `factor` times `number`. That is below zero just if each of them is.
fn cases(factor: &Rational, number: &Expr, step: usize) -> Result<Vec<Row>, String> {
    let each = || number.operands().map(|operand| cases(factor, operand, step));
    let joined = || each().collect::<Result<Vec<_>, _>>().map(|lists| lists.concat());
    let rows = match &number.node {
        Node::Number(value) => vec![Row::of_constant(factor * value)],
        Node::Var(var) => vec![Row::of_multiple(factor.clone(), &Var::new(&format!("{var}@{step}")))],
        Node::Time(Temporal::Delay(steps), operands) => {
            let (operand, step) = looked_back(*steps, operands, step)?;
            cases(factor, operand, step)?
        }
        Node::Neg(operand) => cases(&-factor, operand, step)?,
        Node::Sum(_) => each().try_fold(vec![Row::default()], |rows, addend| sums(rows, &addend?))?,
        Node::Product(factors) => {
            let others: Vec<&Expr> = factors.iter().filter(|factor| factor.constant().is_none()).collect();
            let [other] = others[..] else { return Err("it is not linear".into()) };
            let factor = factors.iter().filter_map(Expr::constant).fold(factor.clone(), |product, next| product * next);
            cases(&factor, other, step)?
        }
        Node::Abs(operand) if !factor.is_negative() => {
            [cases(factor, operand, step)?, cases(&-factor, operand, step)?].concat()
        }
        Node::Max(_) if !factor.is_negative() => joined()?,
        Node::Min(_) if !factor.is_positive() => joined()?,
        _ => return Err("it is not convex".into()),
    };
    within_limit(rows.len())?;
    Ok(rows)
}

/// Each sum of one of `rows` and one of `addends`. The addend changes fastest.
fn sums(rows: Vec<Row>, addends: &[Row]) -> Result<Vec<Row>, String> {
    within_limit(rows.len() * addends.len())?;
    let mut sums = Vec::new();
    for row in rows {
        for (mut sum, addend) in std::iter::repeat_n(row, addends.len()).zip(addends) {
            sum.add(&Rational::ONE, addend)?;
            sums.push(sum);
        }
    }
    Ok(sums)
}

fn within_limit(rows: usize) -> Result<(), String> {
    if rows > MOST_ROWS { Err(format!("it stands for more than {MOST_ROWS} inequalities")) } else { Ok(()) }
}
