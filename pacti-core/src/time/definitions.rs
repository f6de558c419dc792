//! Reading a contract's `define`: the sort of each name, and an order in which their values can be found.

use rustc_hash::FxHashMap;

use super::contract::{Definition, present_vars};
use super::read::{Fault, Spot};
use crate::syntax::{Expr, Node, Reading, Scope, SyntaxError, Temporal, is_whole_given, names_in, parse_any};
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
    for position in in_order(written, &written.iter().map(used).collect::<Vec<_>>())? {
        let definition = &written[position];
        let tree = parse_any(definition.text, &scope).map_err(|error| fault(position, error))?;
        check_sort(definition, &tree).map_err(|error| fault(position, error))?;
        scope.define_tree(definition.name, tree);
    }
    Ok(scope)
}

/// The variable of each definition over time, with its sort.
pub(super) fn sorted_vars(written: &[DefinitionText], outer: &Scope) -> Result<Vec<Var>, Vec<Fault>> {
    let given = |definition: &DefinitionText| Var::with_sort(definition.name, definition.sort.unwrap_or_default());
    let provisional: Vec<Var> = written.iter().map(given).collect();
    if written.iter().all(|definition| definition.sort.is_some()) {
        return Ok(provisional);
    }
    let mut scope = outer.clone();
    scope.reading = Reading::Unsorted;
    provisional.iter().for_each(|var| scope.declare(var));
    let mut trees = Vec::with_capacity(written.len());
    let mut faults = Vec::new();
    for (position, definition) in written.iter().enumerate() {
        match definition.sort.is_none().then(|| parse_any(definition.text, &scope)).transpose() {
            Ok(tree) => trees.push(tree),
            Err(error) => faults.push(fault(position, error)),
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    let sorts = infer(written, &trees).map_err(|fault| vec![fault])?;
    Ok(written.iter().zip(sorts).map(|(definition, sort)| Var::with_sort(definition.name, sort)).collect())
}

/// The sort of each definition. `trees` has the unsorted tree of each one whose sort is not given.
fn infer(written: &[DefinitionText], trees: &[Option<Expr>]) -> Result<Vec<Sort>, Fault> {
    let positions = positions(written);
    let position_of = |var: &Var| positions.get(var.name()).copied();
    let sort_of = |var: &Var, sorts: &[Sort]| position_of(var).map_or(var.sort(), |position| sorts[position]);
    let mut sorts: Vec<Sort> = written.iter().map(|definition| definition.sort.unwrap_or(Sort::Int)).collect();

    // A look-back has the sort of its first value, so present values alone tell conditions from numbers.
    let read: Vec<_> =
        trees.iter().map(|tree| tree.iter().flat_map(|tree| read_now(tree, &positions)).collect()).collect();
    for position in in_order(written, &read)? {
        let Some(mut tree) = trees[position].as_ref() else { continue };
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
    let mut users = vec![Vec::new(); written.len()];
    for (user, tree) in trees.iter().enumerate() {
        tree.iter().flat_map(Expr::vars).filter_map(position_of).for_each(|used| users[used].push(user));
    }
    let mut suspects: Vec<usize> = (0..written.len()).collect();
    while let Some(position) = suspects.pop() {
        let Some(tree) = trees[position].as_ref().filter(|_| sorts[position] == Sort::Int) else { continue };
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
        let checked = parse_any(definition.text, scope).and_then(|tree| {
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
