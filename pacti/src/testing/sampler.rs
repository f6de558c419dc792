//! Seeded points that meet a list of terms exactly.

use std::sync::Arc;

use pacti_core::syntax::{Expr, Scope, parse_constraint};
use pacti_core::{Behaviour, Budget, Sort, Term, Theory as _, Undecided, Var};
use pacti_poly::{Poly, Union};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::pick::{Dice, Range};
use super::shape::{Convex, Shape, Solved};
use crate::contract::Typed;
use crate::error::{Cast, Operands};
use crate::theory::{Backend, simplest};
use crate::{Contract, Error, Options};

/// How many points are drawn in search of one whose decimals end.
const ATTEMPTS: usize = 48;

/// A source of points that meet a contract's terms exactly. It is cheap to clone.
///
/// Of every four samples one is a corner, one is on a face, and two are inside. Values are short
/// decimals wherever the terms leave a choice. A strict bound is approached to about a millionth of
/// the range, and an unbounded side is followed to millions. Each piece of a union is equally likely.
#[derive(Clone)]
pub struct Sampler {
    pub(super) blocks: Arc<[Block]>,
    pub(super) budget: Budget,
    pub(super) seed: u64,
}

/// Variables that terms tie together, and the sets whose union they range over. One that no term mentions has none.
pub(super) struct Block {
    pub(super) vars: Vec<Var>,
    pub(super) shapes: Vec<Box<dyn Shape>>,
    /// The terms that may divide. A point at which one has no value is passed over, since a log of it would have a gap.
    dividing: Vec<Expr>,
    /// Whether points whose decimals end can be had.
    has_decimals: bool,
}

impl Sampler {
    /// Samples of the inputs that meet the assumptions. If there are none, the error is a minimal conflict.
    pub fn of_inputs(contract: &Contract, options: &Options) -> Result<Self, Error> {
        Self::new(contract, false, options)
    }

    /// Samples of the inputs and outputs that meet both the assumptions and the guarantees.
    pub fn of_behaviours(contract: &Contract, options: &Options) -> Result<Self, Error> {
        Self::new(contract, true, options)
    }

    fn new(contract: &Contract, whole: bool, options: &Options) -> Result<Self, Error> {
        let budget = options.budget();
        let blocks = simplest!(contract.theory(), options, T => {
            let mut typed = [Typed::<T>::of(contract)?];
            if !whole {
                let (inputs, assumptions) = (contract.inputs().to_vec(), typed[0].contract.assumptions().to_vec());
                let assumed = pacti_core::Contract::new(inputs, Vec::new(), assumptions, Vec::new());
                typed[0].contract = assumed.map_err(|error| Error::invalid(error.to_string()))?;
            }
            match typed[0].contract.conflict(budget)? {
                Some(conflict) => Err(Operands::parts(&typed).conflict(conflict)),
                None => Ok(blocks(&typed[0].contract, budget)?),
            }
        })?;
        Ok(Self { blocks: blocks.into(), budget: budget.clone(), seed: 0 })
    }

    /// Gives other samples. The seed is zero at first.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The sample at `index`, which depends on nothing but the contract and the seed.
    pub fn sample(&self, index: u64) -> Result<Behaviour, Error> {
        let (mut dice, mut values) = (Dice::new(self.seed, index), Vec::new());
        for block in self.blocks.iter() {
            let point = block.draw(index, &mut dice, &self.budget)?;
            values.extend(point.iter().map(|(var, value)| (var.clone(), value.clone())));
        }
        Ok(values.into_iter().collect())
    }
}

impl std::fmt::Debug for Sampler {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sampler").field("seed", &self.seed).finish_non_exhaustive()
    }
}

fn blocks<T: Backend>(contract: &pacti_core::Contract<T>, budget: &Budget) -> Result<Vec<Block>, Undecided> {
    let positions: FxHashMap<&Var, usize> = contract.vars().zip(0..).collect();
    let terms = || contract.assumptions().iter().chain(contract.guarantees());
    let mut tied = UnionFind::new(positions.len());
    for term in terms() {
        for (one, other) in term.vars().zip(term.vars().skip(1)) {
            tied.union(positions[one], positions[other]);
        }
    }
    let mut sets = vec![(Vec::new(), Vec::new()); positions.len()];
    contract.vars().for_each(|var| sets[tied.find_mut(positions[var])].0.push(var.clone()));
    for (var, term) in terms().filter_map(|term| Some((term.vars().next()?, term))) {
        sets[tied.find_mut(positions[var])].1.push(term.clone());
    }
    let block = |(vars, terms): (Vec<Var>, Vec<T::Term>)| {
        let texts = terms.iter().filter(|_| T::THEORY == crate::Theory::Smt).map(ToString::to_string);
        let dividing = texts.filter_map(|text| parse_constraint(&text, &Scope::new(&vars)).ok()).collect();
        let mut block = Block { shapes: shapes::<T>(terms, &vars, budget)?, vars, dividing, has_decimals: true };
        // Where decimals cannot be had, as under `3*x = 1`, they are not sought again for every sample.
        block.has_decimals = is_decimal(&block.draw(2, &mut Dice::new(0, 0), budget)?);
        Ok(block)
    };
    sets.into_iter().filter(|(vars, _)| !vars.is_empty()).map(block).collect()
}

fn shapes<T: Backend>(terms: Vec<T::Term>, vars: &[Var], budget: &Budget) -> Result<Vec<Box<dyn Shape>>, Undecided> {
    if terms.is_empty() {
        return Ok(Vec::new());
    }
    let (scope, mut linear) = (Scope::new(vars), Vec::new());
    let is_linear = vars.iter().all(|var| var.sort() == Sort::Real)
        && terms.iter().all(|term| Union::parse(&term.to_string(), &scope, &mut linear).is_ok());
    // Too many pieces to list are left to the solver.
    let Some(pieces) = is_linear.then(|| Union::pieces(&linear, budget).ok()).flatten() else {
        return Ok(vec![Box::new(Solved::<T>::new(terms, vars, budget)?)]);
    };
    let mut shapes: Vec<Box<dyn Shape>> = Vec::new();
    for piece in pieces {
        if Poly::satisfiable(&piece, budget)? {
            shapes.push(Box::new(Convex(piece)));
        }
    }
    Ok(shapes)
}

pub(super) fn is_decimal(point: &Behaviour) -> bool {
    point.iter().all(|(_, value)| value.number().is_none_or(|number| number.decimal_places().is_some()))
}

impl Block {
    fn draw(&self, index: u64, dice: &mut Dice, budget: &Budget) -> Result<Behaviour, Undecided> {
        let shape = self.shapes.get(dice.roll(self.shapes.len().max(1)));
        let mut point = Behaviour::new();
        for attempt in 0..ATTEMPTS {
            let mut left: Vec<&Var> = self.vars.iter().collect();
            point = Behaviour::new();
            while !left.is_empty() {
                let var = left.swap_remove(dice.roll(left.len()));
                // A corner that is no decimal gives way to points that may be.
                let extreme = attempt < ATTEMPTS / 6
                    && match index % 4 {
                        0 => true,
                        1 => dice.one_in(if left.is_empty() && self.vars.len() > 1 { 1 } else { 3 }),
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
