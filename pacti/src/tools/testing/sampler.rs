//! Seeded points that meet a list of terms exactly.

use std::sync::Arc;

use pacti_core::syntax::{Expr, Scope, parse_constraint};
use pacti_core::{Behaviour, Budget, Sort, Term, Theory as _, Undecided, Value, Var};
use pacti_poly::{Poly, Union};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::aim::{Target, aimed, cases_for, targets};
use super::pick::{Dice, Range};
use super::shape::{Convex, Shape, Solved};
use super::threshold::thresholds;
use crate::backend::{Attribution, Backend, Contract, Operands, Typed, richest, simplest, theories};
use crate::model::{Error, Options};

/// How many points are drawn in search of one whose decimals end.
const ATTEMPTS: usize = 48;

/// A source of points that meet a contract's terms exactly. It is cheap to clone.
///
/// Of every four samples one is a corner, one is on a face, and two are inside. Values are short
/// decimals wherever the terms leave a choice. A strict bound is approached to about a millionth of
/// the range, and an unbounded side is followed to millions. Each piece of a union is equally likely.
///
/// A quarter of the samples, or up to three quarters if there are many thresholds, are then moved onto a threshold
/// or just beside it. A threshold is a comparison of inputs in an assumption or a guarantee, such as `h >= 695.3`,
/// or the bend of an `abs`, a `min` or a `max`.
#[derive(Clone)]
pub struct Sampler {
    pub(super) blocks: Arc<[Block]>,
    targets: Arc<[Target]>,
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
        Self::new(contract, false, &[], options)
    }

    /// Samples of the inputs and outputs that meet both the assumptions and the guarantees.
    pub fn of_behaviours(contract: &Contract, options: &Options) -> Result<Self, Error> {
        Self::new(contract, true, &[], options)
    }

    /// The thresholds in `others` are aimed at too.
    pub(super) fn new(contract: &Contract, whole: bool, others: &[Contract], options: &Options) -> Result<Self, Error> {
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
        let sources: Vec<&Contract> = std::iter::once(contract).chain(others).collect();
        let thresholds = thresholds(&sources, contract.inputs(), !whole);
        let theory = richest(sources).max(crate::model::Theory::Union);
        let targets = theories!(theory, T => {
            let typed = Typed::<T>::of(contract)?.contract;
            let guarantees = if whole { typed.guarantees() } else { &[] };
            Ok::<_, Error>(targets::<T>(thresholds, &[typed.assumptions(), guarantees].concat(), &blocks))
        })?;
        Ok(Self { blocks: blocks.into(), targets: targets.into(), budget: budget.clone(), seed: 0 })
    }

    /// How many samples, from the first, it takes to try every threshold. Up to 50 thresholds take at most 200.
    /// This is for our own crates.
    #[doc(hidden)]
    pub fn cases_for_thresholds(&self) -> u64 {
        cases_for(self.targets.len())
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
        let point = values.into_iter().collect();
        Ok(aimed(&self.targets, &self.blocks, index, &point, &mut dice, &self.budget)?.unwrap_or(point))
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
        let texts = terms.iter().filter(|_| T::THEORY == crate::model::Theory::Smt).map(ToString::to_string);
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
    let (scope, mut linear) = (Scope::new(vars), Vec::new());
    let is_linear = vars.iter().all(|var| var.sort() == Sort::Real)
        && terms.iter().all(|term| Union::parse(&term.to_string(), &scope, &mut linear).is_ok());
    let Some(pieces) = is_linear.then(|| Union::pieces(&linear, budget).ok()).flatten() else { return Ok(None) };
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

impl Block {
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
        found.iter().for_each(|(var, value)| point.set(var.clone(), value.clone()));
        Ok(Some(point))
    }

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
