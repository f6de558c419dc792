//! Puts the names of modes in place of the cuts that stand for them.
//!
//! A *subject* is something whose value is a mode: a variable, `prev(m, sleep)` or `if(p, m, run)`. A condition on one
//! subject alone is decided at the position of each mode, so it need not have the form that the parser gives it.

use rustc_hash::FxHashMap;

use super::{connected, formula};
use crate::syntax::{Comparison, Expr, Node, Temporal};
use crate::{Behaviour, Modes, Rational};

/// The operands that the value of `number` is one of, if it is a choice or a look-back.
fn alternatives(number: &Expr) -> Option<&[Expr]> {
    match &number.node {
        Node::If(operands) => Some(&operands[1..]),
        Node::Time(Temporal::Delay(_), operands) => Some(operands),
        _ => None,
    }
}

/// The modes of `number`, if it is a subject.
pub(super) fn of_value(number: &Expr) -> Option<&Modes> {
    number.modes().filter(|modes| is_one_of(number, modes))
}

/// Whether each value that `number` can take stands for one of `modes`.
fn is_one_of(number: &Expr, modes: &Modes) -> bool {
    match &number.node {
        Node::Number(position) => modes.number_of(modes.name_at(position)).as_ref() == Some(position),
        Node::Var(var) => var.modes() == Some(modes),
        _ => alternatives(number).is_some_and(|all| all.iter().all(|one| is_one_of(one, modes))),
    }
}

/// `number`, whose value stands for one of `modes`, with their names.
pub(super) fn value(number: &Expr, modes: &Modes) -> Expr {
    match &number.node {
        Node::Number(position) => named(modes.name_at(position)),
        _ => number.map_operands(|operand| if operand.is_formula() { formula(operand) } else { value(operand, modes) }),
    }
}

fn named(name: &str) -> Expr {
    Node::Mode(name.into()).into()
}

/// Each name with its position, in the order in which they were declared.
fn positions(modes: &Modes) -> impl Iterator<Item = (&str, Rational)> {
    modes.names().filter_map(|name| Some((name, modes.number_of(name)?)))
}

/// The position of `subject` as a plain number, for where it is mixed with numbers.
pub(super) fn position(subject: &Expr, modes: &Modes) -> Expr {
    let mut all = positions(modes);
    let otherwise = Node::Number(all.next().map(|(_, position)| position).unwrap_or_default()).into();
    all.fold(otherwise, |otherwise, (name, position)| {
        let is_it = Node::Compare(Box::new(subject.clone()), Comparison::Equal, Box::new(named(name)));
        Node::If(Box::new([is_it.into(), Node::Number(position).into(), otherwise])).into()
    })
}

/// Whether every variable of `tree` is within a subject, and there is one.
pub(super) fn is_about_modes(tree: &Expr) -> bool {
    let mut subjects = Vec::new();
    find_subjects(tree, &mut subjects) && !subjects.is_empty()
}

/// Adds the subjects of `tree`, and says whether it has no variable outside them.
fn find_subjects<'e>(tree: &'e Expr, subjects: &mut Vec<&'e Expr>) -> bool {
    if of_value(tree).is_some() {
        subjects.push(tree);
        return true;
    }
    !matches!(tree.node, Node::Var(_)) && tree.operands().all(|operand| find_subjects(operand, subjects))
}

/// A condition on one subject, as the modes that meet it and those that do not.
pub(super) struct Test<'e> {
    subject: &'e Expr,
    modes: &'e Modes,
    allowed: Vec<&'e str>,
    barred: Vec<&'e str>,
}

impl<'e> Test<'e> {
    /// `condition` as a test, if it is about one subject and nothing else.
    pub(super) fn of(condition: &'e Expr) -> Option<Self> {
        let mut subjects = Vec::new();
        let is_closed = find_subjects(condition, &mut subjects);
        let subject = *subjects.first().filter(|first| is_closed && subjects.iter().all(|it| it.is_same(first)))?;
        let modes = of_value(subject)?;
        let mut test = Self { subject, modes, allowed: Vec::new(), barred: Vec::new() };
        for (name, position) in positions(modes) {
            let holds = replaced(condition, subject, &position).holds(&Behaviour::new())?;
            if holds { &mut test.allowed } else { &mut test.barred }.push(name);
        }
        Some(test)
    }

    pub(super) fn allowed_count(&self) -> usize {
        self.allowed.len()
    }

    fn is_constant(&self) -> bool {
        self.allowed.is_empty() || self.barred.is_empty()
    }

    fn dressed(&self) -> Expr {
        let subject = value(self.subject, self.modes);
        let atom = |comparison, name: &str| -> Expr {
            Node::Compare(Box::new(subject.clone()), comparison, Box::new(named(name))).into()
        };
        // Over time, what a conjunct mentions decides when it is in force, so `true` would not mean the same.
        let either_way = |name| vec![atom(Comparison::Equal, name), atom(Comparison::Unequal, name)];
        match (&self.allowed[..], &self.barred[..]) {
            ([], [first, ..]) => Node::And(either_way(first)).into(),
            ([first, ..], []) => Node::Or(either_way(first)).into(),
            (allowed, barred) if allowed.len() <= barred.len() => {
                connected(Node::Or, allowed.iter().map(|name| atom(Comparison::Equal, name)).collect())
            }
            (_, barred) => connected(Node::And, barred.iter().map(|name| atom(Comparison::Unequal, name)).collect()),
        }
    }
}

fn replaced(tree: &Expr, subject: &Expr, position: &Rational) -> Expr {
    if tree.is_same(subject) {
        return Node::Number(position.clone()).into();
    }
    tree.map_operands(|operand| replaced(operand, subject, position))
}

/// `tree` dressed, if it is a condition on one subject or says that two are equal.
pub(super) fn condition(tree: &Expr) -> Option<Expr> {
    // Conditions that together never hold, or always do, say more when they are left apart.
    let is_atom = matches!(tree.node, Node::Compare(..));
    if let Some(test) = Test::of(tree).filter(|test| is_atom || !test.is_constant()) {
        return Some(test.dressed());
    }
    let Node::Compare(left, comparison @ (Comparison::Equal | Comparison::Unequal), right) = &tree.node else {
        return None;
    };
    compared(left, *comparison, right).map(|(comparison, _)| comparison)
}

/// The comparison of two values by name, and their modes, if they have the same.
fn compared<'e>(left: &'e Expr, comparison: Comparison, right: &'e Expr) -> Option<(Expr, &'e Modes)> {
    let modes = of_value(left).or_else(|| of_value(right))?;
    let are_alike = is_one_of(left, modes) && is_one_of(right, modes);
    are_alike.then(|| (Node::Compare(value(left, modes).into(), comparison, value(right, modes).into()).into(), modes))
}

/// `a = b` or `a != b`, if the first of `conjuncts` are the parser's form of that, and how many it takes. That form
/// says for each mode in turn that if `a` is in it, then `b` is, or is not.
pub(super) fn equation(conjuncts: &[Expr]) -> Option<(Expr, usize)> {
    let Node::Implies(premise, conclusion) = &conjuncts.first()?.node else { return None };
    let (Node::Compare(left, ..), Node::Compare(right, side, _)) = (&premise.node, &conclusion.node) else {
        return None;
    };
    let is_equal = *side == Comparison::Less;
    let (equation, modes) = compared(left, if is_equal { Comparison::Equal } else { Comparison::Unequal }, right)?;
    let is_case = |(position, conjunct): (usize, &Expr)| {
        let premise = in_mode(left, position, modes, true);
        conjunct.is_same(&Node::Implies(premise.into(), in_mode(right, position, modes, is_equal).into()).into())
    };
    conjuncts.get(..modes.len())?.iter().enumerate().all(is_case).then_some((equation, modes.len()))
}

/// One case of an equation whose right side picks among names, as `m = run => m = if(p, run, sleep)`. With no variable
/// beside it, that side could be of any modes that have those names.
pub(super) fn case_of_names(tree: &Expr) -> Option<Expr> {
    let Node::Implies(premise, _) = &tree.node else { return None };
    let ([left, right], _) = tree.as_same_mode().filter(|([_, right], _)| right.modes().is_none())?;
    let (equation, _) = compared(left, Comparison::Equal, right)?;
    Some(Node::Implies(formula(premise).into(), equation.into()).into())
}

/// The cuts that put `number` in the mode at `position`, or else out of it.
fn in_mode(number: &Expr, position: usize, modes: &Modes, is_inside: bool) -> Expr {
    let cuts = [(position, is_inside), (position + 1, !is_inside)];
    let bounds = cuts.into_iter().filter(|(cut, _)| (1..modes.len()).contains(cut)).map(|(cut, is_above)| {
        let side = if is_above { Comparison::AtLeast } else { Comparison::Less };
        Expr::compare(number.clone(), side, Node::Number((cut as i64).into()).into())
    });
    connected(if is_inside { Node::And } else { Node::Or }, bounds.collect())
}

/// The operands of an `and` or an `or`, and of any like it within, with the tests of each subject as one operand.
pub(super) fn gathered(connective: &Expr) -> Vec<Expr> {
    fn flatten<'e>(tree: &'e Expr, like: &Node, operands: &mut Vec<&'e Expr>) {
        if std::mem::discriminant(&tree.node) == std::mem::discriminant(like) {
            tree.operands().for_each(|operand| flatten(operand, like, operands));
        } else {
            operands.push(tree);
        }
    }
    let mut operands = Vec::new();
    flatten(connective, &connective.node, &mut operands);
    gather(if matches!(connective.node, Node::And(_)) { Node::And } else { Node::Or }, operands)
}

/// `operands`, with the tests of each subject joined by `node` where the first of them stood.
pub(super) fn gather<'e>(node: fn(Vec<Expr>) -> Node, operands: impl IntoIterator<Item = &'e Expr>) -> Vec<Expr> {
    let mut groups: Vec<Vec<Expr>> = Vec::new();
    let mut group_of_subject = FxHashMap::default();
    for operand in operands {
        let position = match Test::of(operand) {
            Some(test) => *group_of_subject.entry(test.subject.to_bare_text()).or_insert(groups.len()),
            None => groups.len(),
        };
        groups.resize_with(groups.len().max(position + 1), Vec::new);
        groups[position].push(operand.clone());
    }
    let join = |group: Vec<Expr>| {
        if group.len() == 1 {
            return group;
        }
        let joined = Expr::from(node(group.clone()));
        if Test::of(&joined).is_some_and(|test| !test.is_constant()) { vec![joined] } else { group }
    };
    groups.into_iter().flat_map(join).collect()
}
