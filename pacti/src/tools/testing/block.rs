//! Variables that have to be drawn together, and how a point of them is drawn or moved.

use std::cmp::Ordering;

use pacti_core::syntax::{Expr, Scope};
use pacti_core::{Behaviour, Budget, Contract, Partition, Rational, Sort, Term, Theory as _, Undecided, Value, Var};
use pacti_poly::{Poly, Union};
use rustc_hash::FxHashMap;

use super::modes::{adopt, in_turn};
use super::pick::{Dice, Range};
use super::shape::{Convex, Shape, Solved};
use crate::backend::Backend;
use crate::model::Theory;

/// How many points are drawn in search of one whose decimals end.
const ATTEMPTS: usize = 48;

/// What the first three of every four samples are. The last is an inner point too.
const CORNER: u64 = 0;
const FACE: u64 = 1;
const INNER: u64 = 2;

/// Variables that terms tie together, and the sets whose union they range over. One that no term mentions has none.
pub(super) struct Block {
    pub(super) vars: Vec<Var>,
    pub(super) shapes: Vec<Box<dyn Shape>>,
    /// The terms that may divide. A point at which one has no value is passed over, since a log of it would have a gap.
    dividing: Vec<Expr>,
    /// Whether points whose decimals end can be had.
    has_decimals: bool,
}

/// The variables of `contract`, in blocks that share no term.
pub(super) fn blocks<T: Backend>(contract: &Contract<T>, budget: &Budget) -> Result<Vec<Block>, Undecided> {
    let positions: FxHashMap<&Var, usize> = contract.vars().zip(0..).collect();
    let terms = || contract.assumptions().iter().chain(contract.guarantees());
    let ties = terms().flat_map(|term| term.vars().zip(term.vars().skip(1)));
    let leaders = leaders(positions.len(), ties.map(|(one, other)| [positions[one], positions[other]]));

    let mut vars_of = vec![Vec::new(); positions.len()];
    for (var, &leader) in contract.vars().zip(&leaders) {
        vars_of[leader].push(var.clone());
    }
    let mut terms_of = vec![Vec::new(); positions.len()];
    for term in terms() {
        if let Some(var) = term.vars().next() {
            terms_of[leaders[positions[var]]].push(term.clone());
        }
    }
    let filled = vars_of.into_iter().zip(terms_of).filter(|(vars, _)| !vars.is_empty());
    filled.map(|(vars, terms)| Block::new::<T>(vars, terms, budget)).collect()
}

/// For each of `count` variables, the one that leads its block.
///
/// Blocks are drawn in the order of their leaders, so what a seed gives depends on the rule here: the leader of the
/// higher rank stays, or else the first.
fn leaders(count: usize, ties: impl Iterator<Item = [usize; 2]>) -> Vec<usize> {
    let mut tied = Partition::new(count);
    let mut ranks = vec![0_u32; count];
    for tie in ties {
        let [first, second] = tie.map(|position| tied.root(position));
        match ranks[first].cmp(&ranks[second]) {
            Ordering::Less => _ = tied.join(second, first),
            Ordering::Greater => _ = tied.join(first, second),
            Ordering::Equal => ranks[first] += u32::from(tied.join(first, second)),
        }
    }
    tied.into_roots()
}

fn shapes<T: Backend>(terms: Vec<T::Term>, vars: &[Var], budget: &Budget) -> Result<Vec<Box<dyn Shape>>, Undecided> {
    if terms.is_empty() {
        return Ok(Vec::new());
    }
    match pieces::<T>(&terms, vars, budget)? {
        Some(pieces) => Ok(pieces),
        None => Ok(vec![Box::new(Solved::<T>::new(terms, vars, budget)?)]),
    }
}

/// The polyhedra whose union is `terms`. None if they are not linear, or have too many pieces to list.
pub(super) fn pieces<T: Backend>(
    terms: &[T::Term],
    vars: &[Var],
    budget: &Budget,
) -> Result<Option<Vec<Box<dyn Shape>>>, Undecided> {
    if vars.iter().any(|var| var.sort() != Sort::Real) {
        return Ok(None);
    }
    // A seed picks a piece by its position. The text has `x != y` and `y != x` in one order, which the tree has not.
    let scope = Scope::bare(vars);
    let mut unions = Vec::new();
    if terms.iter().any(|term| Union::parse(&term.to_string(), &scope, &mut unions).is_err()) {
        return Ok(None);
    }
    let Ok(pieces) = Union::pieces(&unions, budget) else { return Ok(None) };
    let mut shapes: Vec<Box<dyn Shape>> = Vec::new();
    for piece in pieces {
        if Poly::satisfiable(&piece, budget)? {
            shapes.push(Box::new(Convex(piece)));
        }
    }
    Ok(Some(shapes))
}

pub(super) fn is_decimal(point: &Behaviour) -> bool {
    point.iter().all(|(_, value)| value.number().is_none_or(|number| number.decimal_places().is_some()))
}

/// Gives `var` the first of `modes` with which `point` can still be completed in `shape`.
fn give_mode(
    point: &mut Behaviour,
    var: &Var,
    modes: Vec<Rational>,
    shape: Option<&dyn Shape>,
    budget: &Budget,
) -> Result<(), Undecided> {
    for mode in modes {
        point.set(var.clone(), mode);
        let Some(shape) = shape else { return Ok(()) };
        if shape.complete(point, budget)?.is_some() {
            return Ok(());
        }
    }
    Err(Undecided::Unknown(format!("no mode was found for `{var}`")))
}

impl Block {
    fn new<T: Backend>(vars: Vec<Var>, terms: Vec<T::Term>, budget: &Budget) -> Result<Self, Undecided> {
        let may_divide = T::THEORY == Theory::Smt;
        let dividing = if may_divide { terms.iter().filter_map(Term::to_expr).collect() } else { Vec::new() };
        let mut block = Self { shapes: shapes::<T>(terms, &vars, budget)?, vars, dividing, has_decimals: true };
        // Where decimals cannot be had, as under `3*x = 1`, they are not sought again for every sample.
        block.has_decimals = is_decimal(&block.draw(0, INNER, &mut Dice::new(0, 0), budget)?);
        Ok(block)
    }

    /// Whether its values in `point` are as good as those that it draws: rational, decimal if they can be, and such
    /// that no term divides by zero.
    pub(super) fn is_fit(&self, point: &Behaviour) -> bool {
        let is_sendable = |value: &Value| match value {
            Value::Approximate(_) => false,
            Value::Number(number) => !self.has_decimals || number.decimal_places().is_some(),
            _ => true,
        };
        self.vars.iter().filter_map(|var| point.get(var)).all(is_sendable)
            && self.dividing.iter().all(|term| term.holds(point) == Some(true))
    }

    /// `point` with `value` for `var`, and as many other values kept as the terms allow.
    pub(super) fn moved(
        &self,
        point: &Behaviour,
        var: &Var,
        value: Value,
        budget: &Budget,
    ) -> Result<Option<Behaviour>, Undecided> {
        let mut point = point.clone();
        point.set(var.clone(), value);
        let only = |vars: &[Var]| {
            vars.iter().filter_map(|var| Some((var.clone(), point.get(var)?.clone()))).collect::<Behaviour>()
        };
        let complete = |given: &Behaviour| {
            self.shapes.iter().find_map(|shape| shape.complete(given, budget).transpose()).transpose()
        };
        if self.shapes.is_empty() || complete(&only(&self.vars))?.is_some() {
            return Ok(Some(point));
        }
        // The others are pinned to their values one by one, each for as long as the terms allow it.
        let mut kept = vec![var.clone()];
        let Some(mut found) = complete(&only(&kept))? else { return Ok(None) };
        for other in self.vars.iter().filter(|other| *other != var) {
            kept.push(other.clone());
            match complete(&only(&kept))? {
                Some(closer) => found = closer,
                None => drop(kept.pop()),
            }
        }
        // A piece of a union need not mention every variable.
        adopt(&mut point, &found);
        Ok(Some(point))
    }

    /// Its values in the sample at `index`.
    pub(super) fn draw(&self, seed: u64, index: u64, dice: &mut Dice, budget: &Budget) -> Result<Behaviour, Undecided> {
        let shape = self.shapes.get(dice.roll(self.shapes.len().max(1)));
        let mut point = Behaviour::new();
        for attempt in 0..ATTEMPTS {
            let mut left: Vec<&Var> = self.vars.iter().collect();
            point = Behaviour::new();
            while !left.is_empty() {
                let var = left.swap_remove(dice.roll(left.len()));
                if let Some(modes) = in_turn(var, seed, index) {
                    give_mode(&mut point, var, modes, shape.map(|shape| &**shape), budget)?;
                    continue;
                }
                // A corner that is no decimal gives way to points that may be.
                let extreme = attempt < ATTEMPTS / 6
                    && match index % 4 {
                        CORNER => true,
                        // The last of several variables is always at an end, so that the point is on some face.
                        FACE => dice.one_in(if left.is_empty() && self.vars.len() > 1 { 1 } else { 3 }),
                        _ => false,
                    };
                let value = match shape {
                    Some(shape) => shape.choose(var, &point, extreme, dice, budget)?,
                    None if var.sort() == Sort::Bool => dice.one_in(2).into(),
                    None => Range::default().pick(extreme, var.sort(), dice).into(),
                };
                point.set(var.clone(), value);
            }
            let is_defined = self.dividing.iter().all(|term| term.holds(&point).is_some());
            if is_defined && (!self.has_decimals || is_decimal(&point)) {
                break;
            }
        }
        Ok(point)
    }
}
