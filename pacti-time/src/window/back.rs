//! From a theory's terms over stamped variables to trees over time that a person can read.

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::{Rational, Theory, Undecided, Var};

use super::{laid_out, unstamp};

/// A tree over time for each of `terms`, as seen from the step `now`, which no stamp may pass. An equation is solved
/// for the present value of one of `subjects`: of several, the one that is listed last.
pub fn raise<T: Theory>(terms: &[T::Term], subjects: &[Var], now: i64) -> Result<Vec<Expr>, Undecided> {
    let too_large = || Undecided::Unknown("a term of the result is too large to write".to_owned());
    let trees = T::raise(terms, &[]).ok_or_else(too_large)?;
    Ok(trees.iter().map(|tree| laid_out(&over_time(tree, now), subjects)).collect())
}

/// `tree` with each stamped variable as a look-back from the step `now`.
pub fn over_time(tree: &Expr, now: i64) -> Expr {
    let Node::Var(stamped) = &tree.node else { return tree.map_operands(|operand| over_time(operand, now)) };
    let Some((name, step)) = unstamp(stamped) else { return tree.clone() };
    let var = Expr::from(Node::Var(stamped.renamed(name)));
    match u32::try_from(now - step) {
        Ok(steps @ 1..) => Node::Time(Temporal::Delay(steps), [var].into()).into(),
        _ => var,
    }
}

/// The constraint that asks for `formula` at `step` alone.
pub fn at(step: u32, formula: Expr) -> Expr {
    Node::Time(Temporal::At(step), [formula].into()).into()
}

/// The conjunct that asks for `formula` from `step` on, or from its own start if that is later.
pub fn from_step(step: u32, formula: Expr) -> Expr {
    if formula.start() >= step {
        return formula;
    }
    // A look-back with no first value keeps a conjunct out of force. As a zero addend, it leaves a convex one convex.
    let look_back = |node: Node| Expr::from(Node::Time(Temporal::Delay(step), [node.into()].into()));
    let is_cut = formula.is_cut();
    let (left, comparison, right) = match formula.node {
        Node::Compare(left, comparison, right) if !is_cut => (left, comparison, right),
        _ => return Node::Implies(look_back(Node::Bool(true)).into(), formula.into()).into(),
    };
    let mut addends = match right.node {
        Node::Sum(addends) => addends,
        _ => vec![*right],
    };
    addends.push(look_back(Node::Number(Rational::ZERO)));
    Node::Compare(left, comparison, Expr::from(Node::Sum(addends)).into()).into()
}

/// `conjuncts` with each pair of constant bounds on one number as one line: `0 <= x <= 5`, or `|x| <= 5`. So are
/// the cases of an equation between modes.
pub fn joined(conjuncts: Vec<Expr>) -> Vec<Expr> {
    let mut lines: Vec<Expr> = Vec::with_capacity(conjuncts.len());
    for conjunct in conjuncts {
        let pair = |line: &Expr| {
            range(line, &conjunct).or_else(|| range(&conjunct, line)).or_else(|| with_case(line, &conjunct))
        };
        match lines.iter().enumerate().find_map(|(position, line)| Some((position, pair(line)?))) {
            Some((position, both)) => lines[position] = both,
            None => lines.push(conjunct),
        }
    }
    lines
}

/// `line` and then `case`, if they are cases of one equation between modes.
fn with_case(line: &Expr, case: &Expr) -> Option<Expr> {
    let ([left, right], _) = case.as_same_mode()?;
    let cases = if let Node::And(cases) = &line.node { &cases[..] } else { std::slice::from_ref(line) };
    let ([same_left, same_right], _) = cases.first()?.as_same_mode()?;
    (left.is_same(same_left) && right.is_same(same_right)).then(|| Expr::all(cases.iter().chain([case]).cloned()))
}

/// The line that says both, if they are a lower and an upper bound on one number.
fn range(lower: &Expr, upper: &Expr) -> Option<Expr> {
    let (Node::Compare(left, above, right), Node::Compare(same, below, most)) = (&lower.node, &upper.node) else {
        return None;
    };
    let (least, above, number) = match above {
        Comparison::AtLeast => (right, Comparison::AtMost, left),
        Comparison::Greater => (right, Comparison::Less, left),
        Comparison::AtMost | Comparison::Less => (left, *above, right),
        _ => return None,
    };
    if !matches!(below, Comparison::AtMost | Comparison::Less) || !number.is_same(same) {
        return None;
    }
    let is_centred = (least.constant()? + most.constant()?).is_zero();
    if is_centred && above == *below {
        return Some(Expr::compare(Node::Abs(number.clone()).into(), above, (**most).clone()));
    }
    Some(Expr::all([Node::Compare(least.clone(), above, number.clone()).into(), upper.clone()]))
}
