//! Other ways to write a conjunct, which mean the same at late steps.

use pacti_core::Rational;
use pacti_core::syntax::{Expr, Node, Temporal};
use pacti_core::time::TimedContract;

use crate::window::Sum;

/// How many numbers are tried as a first value.
const MOST_FIRST_VALUES: usize = 6;
/// From this size on, a whole coefficient reads worse than a decimal.
const LARGE: i32 = 1000;

/// What a look-back gives before the run.
pub(super) struct FirstValue {
    number: Rational,
    truth: bool,
}

/// The first values that are worth a try in a result: the plainest, and those that its `operands` have.
pub(super) fn first_values(operands: &[TimedContract]) -> Vec<FirstValue> {
    let mut numbers = vec![Rational::ZERO];
    let mut pending: Vec<&Expr> = operands.iter().flat_map(TimedContract::trees).collect();
    while let Some(tree) = pending.pop().filter(|_| numbers.len() < MOST_FIRST_VALUES) {
        if let Node::Time(Temporal::Delay(_), operands) = &tree.node
            && let Some(first) = operands.get(1).and_then(Expr::constant)
            && !numbers.contains(first)
        {
            numbers.push(first.clone());
        }
        pending.extend(tree.operands());
    }
    let with_true = FirstValue { number: Rational::ZERO, truth: true };
    numbers.into_iter().map(|number| FirstValue { number, truth: false }).chain([with_true]).collect()
}

/// `tree` with `first` for each of its look-backs, none of which has a first value.
pub(super) fn with_first_values(tree: &Expr, first: &FirstValue) -> Expr {
    let Node::Time(function @ Temporal::Delay(_), operands) = &tree.node else {
        return tree.map_operands(|operand| with_first_values(operand, first));
    };
    let value = match tree.modes() {
        Some(modes) => Node::Number(modes.whole(&first.number)),
        None if tree.is_formula() => Node::Bool(first.truth),
        None => Node::Number(first.number.clone()),
    };
    Node::Time(*function, [operands[0].clone(), value.into()].into()).into()
}

/// `tree` with `once` for `q or prev(q) or …`, and with `responds` where that is all that it says.
pub(super) fn with_windows(tree: &Expr) -> Expr {
    let mut alternatives = Vec::new();
    collect_alternatives(tree, true, &mut alternatives);
    let count = alternatives.len();
    let mut position = 0;
    while position < alternatives.len() {
        position = fold_window(&mut alternatives, position) + 1;
    }
    if alternatives.len() == count {
        return tree.clone();
    }
    let (premises, options): (Vec<_>, Vec<_>) =
        alternatives.into_iter().partition(|alternative| !alternative.is_positive);
    if let ([premise], [option]) = (&premises[..], &options[..])
        && let Node::Time(Temporal::Once(Some(steps)), response) = &option.tree.node
        && let (trigger, ago) = looked_back(&premise.tree)
        && ago == *steps
    {
        return Node::Time(Temporal::Responds(ago), [trigger.clone(), response[0].clone()].into()).into();
    }
    let conclusion = Expr::any(options.into_iter().map(|option| option.tree));
    match Expr::all(premises.into_iter().map(|premise| premise.tree)) {
        Expr { node: Node::Bool(true), .. } => conclusion,
        premise => Node::Implies(premise.into(), conclusion.into()).into(),
    }
}

/// A formula or its negation, as one way for a conjunct to hold.
struct Alternative {
    tree: Expr,
    is_positive: bool,
}

fn collect_alternatives(tree: &Expr, is_positive: bool, found: &mut Vec<Alternative>) {
    match (&tree.node, is_positive) {
        (Node::Or(all), true) | (Node::And(all), false) => {
            all.iter().for_each(|operand| collect_alternatives(operand, is_positive, found));
        }
        (Node::Implies(premise, conclusion), true) => {
            collect_alternatives(premise, false, found);
            collect_alternatives(conclusion, true, found);
        }
        (Node::Not(operand), _) => collect_alternatives(operand, !is_positive, found),
        _ => found.push(Alternative { tree: tree.clone(), is_positive }),
    }
}

/// If the alternative at `position` is a present Boolean, and its values at the steps just before are alternatives
/// too, makes one `once` of them. Returns where that alternative then is.
fn fold_window(alternatives: &mut Vec<Alternative>, mut position: usize) -> usize {
    let Alternative { tree: present @ Expr { node: Node::Var(_), .. }, is_positive: true } = &alternatives[position]
    else {
        return position;
    };
    let present = present.clone();
    let is_earlier = |alternative: &Alternative, steps: u32| {
        let (operand, ago) = looked_back(&alternative.tree);
        alternative.is_positive && ago == steps && operand.is_same(&present)
    };
    let mut steps = 0;
    while let Some(earlier) = alternatives.iter().position(|alternative| is_earlier(alternative, steps + 1)) {
        alternatives.remove(earlier);
        position -= usize::from(earlier < position);
        steps += 1;
    }
    if steps > 0 {
        alternatives[position].tree = Node::Time(Temporal::Once(Some(steps)), [present].into()).into();
    }
    position
}

/// What `tree` looks back to, and by how many steps.
fn looked_back(tree: &Expr) -> (&Expr, u32) {
    match &tree.node {
        Node::Time(Temporal::Delay(steps), operands) => (&operands[0], *steps),
        _ => (tree, 0),
    }
}

/// Whether `tree` has a number with more than so many significant digits.
pub(super) fn has_long_number(tree: &Expr, digits: u32) -> bool {
    let is_long = |number: &Rational| number.round_nearest(digits) != *number;
    tree.constant().is_some_and(is_long)
        || (!tree.is_cut() && tree.operands().any(|operand| has_long_number(operand, digits)))
}

/// `tree` with each bound on a sum in a scale in which its numbers have at most `digits` digits, and are not large, as
/// far as there is one.
pub(super) fn rescaled(tree: &Expr, digits: Option<u32>) -> Expr {
    let Node::Compare(left, comparison, right) = &tree.node else {
        return tree.map_operands(|operand| rescaled(operand, digits));
    };
    let mut sum = Sum::default();
    sum.add(&Rational::ONE, left);
    let sizes = || sum.addends.iter().map(|(coefficient, _)| coefficient.abs());
    let (Some(bound), Some(largest)) = (right.constant(), sizes().max()) else { return tree.clone() };

    let scaled = |factor: &Rational| {
        Expr::compare(sum.times(factor).to_expr(), *comparison, Node::Number(bound * factor).into())
    };
    let keeps_decimals = |factor: &Rational| sizes().all(|size| (size * factor).decimal_places().is_some());
    let units = sizes().map(|size| size.recip()).filter(keeps_decimals);
    let factors = [Rational::ONE].into_iter().chain(units).chain([Rational::from_decimal(1, -largest.magnitude())]);
    let faults = |factor: &Rational| {
        let is_long = digits.is_some_and(|digits| has_long_number(&scaled(factor), digits));
        (is_long, &largest * factor >= Rational::from(LARGE))
    };
    factors.min_by_key(faults).map_or_else(|| tree.clone(), |factor| scaled(&factor))
}
