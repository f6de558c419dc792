//! Reading a contract's `define`: the sort of each name, and an order in which their values can be found.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::contract::{Definition, present_vars};
use super::read::{Fault, Spot};
use crate::syntax::{
    Expr, Node, Reading, Scope, SyntaxError, Temporal, infer_label, is_whole_given, names_in, parse_definition,
    parse_to_write_out, parse_unchecked,
};
use crate::{Sort, Var};

/// How many names of a circle a message lists.
const LISTED: usize = 8;

/// One entry of `define`. Its name is neither a port's, a parameter's nor another entry's.
#[derive(Debug, Clone, Copy)]
pub struct DefinitionText<'a> {
    /// The name.
    pub name: &'a str,
    /// The sort, if one is given.
    pub sort: Option<Sort>,
    /// A variable with the unit or the modes that are given for it, if any are.
    pub like: Option<&'a Var>,
    /// The expression.
    pub text: &'a str,
}

fn fault(position: usize, error: SyntaxError) -> Fault {
    Fault { spot: Spot::Definition(position), error }
}

fn positions<'a>(written: &[DefinitionText<'a>]) -> FxHashMap<&'a str, usize> {
    written.iter().enumerate().map(|(position, definition)| (definition.name, position)).collect()
}

/// `scope` with the definitions of a static contract, which the parser writes out wherever they are used.
pub fn write_out<'a>(written: &[DefinitionText<'a>], mut scope: Scope<'a>) -> Result<Scope<'a>, Fault> {
    let positions = positions(written);
    let used = |definition: &DefinitionText| -> Vec<usize> {
        names_in(definition.text).filter_map(|name| positions.get(name).copied()).collect()
    };
    written.iter().filter_map(|definition| definition.like).for_each(|like| scope.note_label(like));
    for position in in_order(written, &written.iter().map(used).collect::<Vec<_>>())? {
        let definition = &written[position];
        let tree =
            parse_to_write_out(definition.text, &scope, definition.like).map_err(|error| fault(position, error))?;
        check_sort(definition, &tree).map_err(|error| fault(position, error))?;
        scope.define_tree(definition.name, tree);
    }
    Ok(scope)
}

/// The variable of each definition over time, with its sort and its unit or modes.
pub(super) fn sorted_vars(written: &[DefinitionText], outer: &Scope) -> Result<Vec<Var>, Vec<Fault>> {
    let given = |definition: &DefinitionText| {
        labelled_like(Var::with_sort(definition.name, definition.sort.unwrap_or_default()), definition.like)
    };
    let provisional: Vec<Var> = written.iter().map(given).collect();
    let mut scope = outer.clone();
    scope.reading = Reading::Unsorted;
    provisional.iter().for_each(|var| scope.declare(var));
    let mut trees = Vec::with_capacity(written.len());
    let mut faults = Vec::new();
    for (position, definition) in written.iter().enumerate() {
        let is_known = definition.like.is_some() || definition.sort == Some(Sort::Bool);
        match (!is_known).then(|| parse_unchecked(definition.text, &scope)).transpose() {
            Ok(tree) => trees.push(tree),
            Err(error) => faults.push(fault(position, error)),
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    let sorts = infer(written, &trees, outer.is_bare()).map_err(|fault| vec![fault])?;
    let sorted = |(definition, sort): (&DefinitionText, _)| {
        labelled_like(Var::with_sort(definition.name, sort), definition.like)
    };
    let vars = written.iter().zip(sorts).map(sorted).collect();
    if outer.is_bare() || !trees.iter().flatten().any(Expr::is_labelled) {
        return Ok(vars);
    }
    with_labels(written, &trees, vars, &scope).map_err(|fault| vec![fault])
}

/// `var` with the unit or the modes of `like`.
fn labelled_like(var: Var, like: Option<&Var>) -> Var {
    match (like.and_then(Var::unit), like.and_then(Var::modes)) {
        (Some(unit), _) => var.with_unit(unit.clone()),
        (_, Some(modes)) => var.with_modes(modes.clone()),
        _ => var,
    }
}

/// `vars` with the units and the modes that their `trees` give them.
fn with_labels(
    written: &[DefinitionText],
    trees: &[Option<Expr>],
    mut vars: Vec<Var>,
    scope: &Scope,
) -> Result<Vec<Var>, Fault> {
    let positions = positions(written);
    let users = users(trees, &positions);
    let mut is_known: Vec<bool> =
        trees.iter().zip(&vars).map(|(tree, var)| tree.is_none() || var.sort() == Sort::Bool).collect();
    let mut errors = vec![None; written.len()];
    // Each is tried after those whose present value it reads, and again whenever one that it uses becomes known.
    let mut pending = VecDeque::from(in_order(written, &reads(trees, &positions))?);
    while let Some(position) = pending.pop_front() {
        let Some(tree) = trees[position].as_ref().filter(|_| !is_known[position]) else { continue };
        let known = |var: &Var| match positions.get(var.name()) {
            Some(&other) => is_known[other].then(|| vars[other].clone()),
            None => Some(var.clone()),
        };
        match infer_label(&vars[position], (written[position].text, tree), scope, &known) {
            Ok(Some(var)) => {
                vars[position] = var;
                is_known[position] = true;
                pending.extend(&users[position]);
            }
            // A fault may come of a zero that stands in for what is not known yet.
            outcome => errors[position] = outcome.err(),
        }
    }
    let is_settled = |tree: &Expr, own: usize| {
        tree.vars().iter().filter_map(|var| positions.get(var.name())).all(|&used| used == own || is_known[used])
    };
    let lasting = errors.into_iter().enumerate().find_map(|(position, error)| {
        let is_own_fault = !is_known[position] && is_settled(trees[position].as_ref()?, position);
        Some(fault(position, error.filter(|_| is_own_fault)?))
    });
    lasting.map_or(Ok(vars), Err)
}

/// For each definition, those that use it.
fn users(trees: &[Option<Expr>], positions: &FxHashMap<&str, usize>) -> Vec<Vec<usize>> {
    let mut users = vec![Vec::new(); trees.len()];
    for (user, tree) in trees.iter().enumerate() {
        let used = tree.iter().flat_map(Expr::vars).filter_map(|var| positions.get(var.name()));
        used.for_each(|&used| users[used].push(user));
    }
    users
}

/// For each definition, those whose present value it reads.
fn reads(trees: &[Option<Expr>], positions: &FxHashMap<&str, usize>) -> Vec<Vec<usize>> {
    trees.iter().map(|tree| tree.iter().flat_map(|tree| read_now(tree, positions)).collect()).collect()
}

/// Whether a value of the number `tree` has a unit or is a mode, whatever the conditions in it have.
fn has_labelled_value(tree: &Expr) -> bool {
    match &tree.node {
        Node::If(operands) => operands[1..].iter().any(has_labelled_value),
        _ if tree.operands().next().is_none() => tree.is_labelled(),
        _ => tree.operands().any(has_labelled_value),
    }
}

/// The sort of each definition. `trees` has the unsorted tree of each one of which something is not given.
fn infer(written: &[DefinitionText], trees: &[Option<Expr>], is_bare: bool) -> Result<Vec<Sort>, Fault> {
    let positions = positions(written);
    let position_of = |var: &Var| positions.get(var.name()).copied();
    let sort_of = |var: &Var, sorts: &[Sort]| position_of(var).map_or(var.sort(), |position| sorts[position]);
    let unsorted = |position: usize| trees[position].as_ref().filter(|_| written[position].sort.is_none());
    let start = |position: usize| match unsorted(position) {
        // Whether a quantity is whole depends on its unit.
        Some(tree) if is_bare || !has_labelled_value(tree) => Sort::Int,
        _ => written[position].sort.unwrap_or_default(),
    };
    let mut sorts: Vec<Sort> = (0..written.len()).map(start).collect();

    // A look-back has the sort of its first value, so present values alone tell conditions from numbers.
    for position in in_order(written, &reads(trees, &positions))? {
        let Some(mut tree) = unsorted(position) else { continue };
        while let Node::If(_) | Node::Time(Temporal::Delay(_), _) = tree.node {
            tree = tree.operands().next_back().unwrap_or(tree);
        }
        let is_condition = match &tree.node {
            Node::Var(var) => sort_of(var, &sorts) == Sort::Bool,
            _ => tree.is_formula(),
        };
        if is_condition {
            sorts[position] = Sort::Bool;
        }
    }

    // Every other one starts as whole. One that is not makes those that use it suspect in turn.
    let mut users = users(trees, &positions);
    let mut suspects: Vec<usize> = (0..written.len()).collect();
    while let Some(position) = suspects.pop() {
        let Some(tree) = unsorted(position).filter(|_| sorts[position] == Sort::Int) else { continue };
        if !is_whole_given(tree, &|var| sort_of(var, &sorts) == Sort::Int) {
            sorts[position] = Sort::Real;
            suspects.append(&mut users[position]);
        }
    }
    Ok(sorts)
}

/// The definitions over time, each after those whose present value it reads. `scope` declares their `vars`.
pub(super) fn parse(written: &[DefinitionText], vars: &[Var], scope: &Scope) -> Result<Vec<Definition>, Vec<Fault>> {
    let mut definitions = Vec::with_capacity(written.len());
    let mut faults = Vec::new();
    for (position, (definition, var)) in written.iter().zip(vars).enumerate() {
        let checked = parse_definition(definition.text, scope, var).and_then(|tree| {
            tree.require_first_values("in a definition")?;
            check_sort(definition, &tree)?;
            Ok(tree)
        });
        match checked {
            Ok(tree) => {
                definitions.push(Definition { var: var.clone(), tree, is_sort_given: definition.sort.is_some() })
            }
            Err(error) => faults.push(fault(position, error)),
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    let positions = positions(written);
    let read: Vec<_> = definitions.iter().map(|definition| read_now(&definition.tree, &positions)).collect();
    let order = in_order(written, &read).map_err(|fault| vec![fault])?;
    let mut unplaced: Vec<_> = definitions.into_iter().map(Some).collect();
    Ok(order.into_iter().filter_map(|position| unplaced[position].take()).collect())
}

/// The positions of the definitions whose present value `tree` reads.
fn read_now(tree: &Expr, positions: &FxHashMap<&str, usize>) -> Vec<usize> {
    let mut read = Vec::new();
    present_vars(tree, &mut |var| read.extend(positions.get(var.name())));
    read
}

fn check_sort(definition: &DefinitionText, tree: &Expr) -> Result<(), SyntaxError> {
    let Some(sort) = definition.sort else { return Ok(()) };
    let found = match (sort, tree.is_formula()) {
        (Sort::Bool, true) | (Sort::Real, false) => return Ok(()),
        (Sort::Bool, false) => "is a number",
        (_, true) => "is true or false",
        _ if is_whole_given(tree, &|var| var.sort() == Sort::Int) => return Ok(()),
        _ => "need not be whole",
    };
    Err(SyntaxError::invalid(
        tree.span.clone(),
        format!("`{}` has the sort `{sort}`, but this {found}", definition.name),
    ))
}

/// The positions in an order in which each comes after those that it `reads`, and otherwise as written.
fn in_order(written: &[DefinitionText], reads: &[Vec<usize>]) -> Result<Vec<usize>, Fault> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Due,
        Open,
        Done,
    }
    let mut visits = vec![Visit::Due; written.len()];
    let mut order = Vec::with_capacity(written.len());
    for root in 0..written.len() {
        // The open definitions, each with those that it reads and that have not been looked at.
        let mut path = Vec::new();
        if visits[root] == Visit::Due {
            visits[root] = Visit::Open;
            path.push((root, reads[root].iter()));
        }
        while let Some((position, rest)) = path.last_mut() {
            match rest.next().map(|&next| (next, visits[next])) {
                Some((_, Visit::Done)) => {}
                Some((next, Visit::Due)) => {
                    visits[next] = Visit::Open;
                    path.push((next, reads[next].iter()));
                }
                Some((next, Visit::Open)) => {
                    let circle = path.iter().map(|(open, _)| *open).skip_while(|open| *open != next);
                    return Err(circular(written, next, circle));
                }
                None => {
                    visits[*position] = Visit::Done;
                    order.push(*position);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}

fn circular(written: &[DefinitionText], first: usize, circle: impl Iterator<Item = usize>) -> Fault {
    let DefinitionText { name, text, .. } = written[first];
    let others: Vec<&str> = circle.skip(1).take(LISTED).map(|position| written[position].name).collect();
    let through = if others.is_empty() { String::new() } else { format!(", through `{}`", others.join("`, `")) };
    let message = format!(
        "`{name}` is defined by its own present value{through}; a circle must pass through a look-back, \
         as in `prev({name}, 0)`"
    );
    fault(first, SyntaxError::invalid(0..text.len(), message))
}
