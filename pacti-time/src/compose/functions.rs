//! The wires whose value the guarantees fix, read as definitions.

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::time::{Conjunct, Definition, Need, TimedContract, present_vars};
use pacti_core::{Rational, Role, Sort, Var};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::window::Sum;

/// A definition of a part, or a wire that one could stand for.
pub(crate) struct Function {
    pub(crate) definition: Definition,
    /// The guarantees that say the same, each as the position of its part and its own. A part's definition has none.
    pub(super) guarantees: Vec<(usize, usize)>,
}

/// The functions of `parts`, each after those whose present value it reads. Wires on a loop within a step are left out.
pub(crate) fn functions(parts: &[TimedContract]) -> Vec<Function> {
    let mut found = Vec::new();
    for (position, part) in parts.iter().enumerate() {
        let own = part.definitions().iter().cloned();
        found.extend(own.map(|definition| Function { definition, guarantees: Vec::new() }));
        let mut spent = FxHashSet::default();
        for wire in part.outputs() {
            let Some((tree, used)) = fixed_value(part, wire, &spent) else { continue };
            spent.extend(used.iter().copied());
            let definition = Definition { var: wire.clone(), tree, is_sort_given: wire.sort() != Sort::Real };
            found.push(Function { definition, guarantees: used.into_iter().map(|index| (position, index)).collect() });
        }
    }

    let mut graph = DiGraph::<(), ()>::new();
    let nodes: FxHashMap<&Var, NodeIndex> =
        found.iter().map(|function| (&function.definition.var, graph.add_node(()))).collect();
    for Function { definition, .. } in &found {
        present_vars(&definition.tree, &mut |var| {
            graph.extend_with_edges(nodes.get(var).map(|read| (nodes[&definition.var], *read)));
        });
    }
    let mut unplaced: Vec<Option<Function>> = found.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    for mut group in petgraph::algo::kosaraju_scc(&graph) {
        // The definitions of one part are in order already.
        group.sort();
        let members = group.iter().filter_map(|node| unplaced[node.index()].take());
        ordered.extend(members.filter(|function| group.len() == 1 || function.guarantees.is_empty()));
    }
    ordered
}

/// The value of `wire` at every step, and the guarantees of `part` that give it. Those that are `spent` are passed over.
fn fixed_value(part: &TimedContract, wire: &Var, spent: &FxHashSet<usize>) -> Option<(Expr, Vec<usize>)> {
    let guarantees = || part.conjuncts(Role::Guarantee).iter().enumerate().filter(|(index, _)| !spent.contains(index));
    if wire.modes().is_some() {
        return fixed_mode(wire, guarantees());
    }
    let starting = |start: u32| {
        let mut candidates = guarantees().filter(|(_, guarantee)| guarantee.start == start);
        candidates.find_map(|(index, guarantee)| Some((index, solved(&guarantee.tree, wire)?)))
    };
    if let Some((index, value)) = starting(0).filter(|(_, value)| value.start() == 0) {
        return Some((value, vec![index]));
    }
    let (index, later) = starting(1)?;
    guarantees().find_map(|(initial, guarantee)| {
        let Node::Time(Temporal::At(0), operands) = &guarantee.tree.node else { return None };
        // A guarantee that gives other first values too is still needed for those.
        let (first, used) = match &operands[0].node {
            Node::And(all) => (all.iter().find_map(|one| solved(one, wire))?, vec![index]),
            _ => (solved(&operands[0], wire)?, vec![index, initial]),
        };
        Some((first_then(first, &later), used))
    })
}

/// The same for a `wire` with modes, which takes one of `guarantees` for each mode.
fn fixed_mode<'a>(wire: &Var, guarantees: impl Iterator<Item = (usize, &'a Conjunct)>) -> Option<(Expr, Vec<usize>)> {
    let is_wire = |tree: &Expr| matches!(&tree.node, Node::Var(var) if var == wire);
    let mut cases = Vec::new();
    for (index, guarantee) in guarantees.filter(|(_, guarantee)| guarantee.start == 0) {
        match guarantee.tree.as_same_mode() {
            Some(([own, value] | [value, own], number)) if is_wire(own) => cases.push((value, number, index)),
            _ => {}
        }
    }
    let &(value, ..) = cases.first()?;
    let index_for = |wanted: Rational| {
        cases.iter().find(|(other, number, _)| *number == wanted && other.is_same(value)).map(|(.., index)| *index)
    };
    let used = [Rational::ZERO].into_iter().chain(wire.modes()?.cuts()).map(index_for).collect::<Option<_>>()?;
    (!reads_now(value, wire)).then(|| (value.clone(), used))
}

fn reads_now(tree: &Expr, wire: &Var) -> bool {
    let mut is_read = false;
    present_vars(tree, &mut |var| is_read |= var == wire);
    is_read
}

/// The value that `formula` gives `wire`, if that is all that it says.
fn solved(formula: &Expr, wire: &Var) -> Option<Expr> {
    let is_wire = |tree: &Expr| matches!(&tree.node, Node::Var(var) if var == wire);
    let value = match &formula.node {
        Node::Var(_) if is_wire(formula) => Node::Bool(true).into(),
        Node::Not(operand) if is_wire(operand) => Node::Bool(false).into(),
        Node::Iff(left, right) | Node::Compare(left, Comparison::Equal, right) if is_wire(left) => (**right).clone(),
        Node::Iff(left, right) if is_wire(right) => (**left).clone(),
        Node::Compare(left, Comparison::Equal, right) => {
            let mut sum = Sum::of_difference(left, right);
            let (coefficient, _) = sum.addends.remove(sum.addends.iter().position(|(_, tree)| is_wire(tree))?);
            sum.times(&-coefficient.recip()).to_expr()
        }
        _ => return None,
    };
    // That a wire is whole is a constraint of its own, unless the form of its value shows it.
    (!reads_now(&value, wire) && (wire.sort() != Sort::Int || is_whole(&value))).then_some(value)
}

fn is_whole(number: &Expr) -> bool {
    match &number.node {
        Node::Number(number) => number.is_integer(),
        Node::Var(var) => var.sort() == Sort::Int,
        Node::Mod(..) | Node::Div(..) => true,
        Node::Ratio(..) | Node::Power(_, ..0) => false,
        _ => number.operands().all(|operand| operand.is_formula() || is_whole(operand)),
    }
}

/// The tree that is `first` at step 0, and then `later`, which starts at step 1.
fn first_then(first: Expr, later: &Expr) -> Expr {
    let prev = |value: Expr, first: Expr| Expr::from(Node::Time(Temporal::Delay(1), [value, first].into()));
    if let Some(value) = one_step_earlier(later) {
        return prev(value, first);
    }
    let later = with_first_values(later);
    if Need::of(&later) == Need::Convex && !later.is_formula() {
        // A correction at step 0 keeps it convex, where an `if` would not.
        let correction = prev(Node::Number(Rational::ZERO).into(), Sum::of_difference(&first, &later).to_expr());
        return Node::Sum(vec![later, correction]).into();
    }
    let has_begun = prev(Node::Bool(true).into(), Node::Bool(false).into());
    Node::If(Box::new([has_begun, later, first])).into()
}

/// The tree of which `tree` is the last value, if it reads nothing but through `prev`.
fn one_step_earlier(tree: &Expr) -> Option<Expr> {
    match &tree.node {
        Node::Time(Temporal::Delay(1), operands) => Some(operands[0].clone()),
        Node::Time(..) | Node::Var(_) => None,
        _ => tree.try_map_operands(|operand| one_step_earlier(operand).ok_or(())).ok(),
    }
}

/// `tree` with zero or false as the first value of each look-back that has none.
pub(super) fn with_first_values(tree: &Expr) -> Expr {
    let tree = tree.map_operands(with_first_values);
    match &tree.node {
        Node::Time(delay @ Temporal::Delay(_), operands) if operands.len() == 1 => {
            let first = if tree.is_formula() { Node::Bool(false) } else { Node::Number(Rational::ZERO) };
            Node::Time(*delay, [operands[0].clone(), first.into()].into()).into()
        }
        _ => tree,
    }
}
