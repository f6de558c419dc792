//! Seeded points that meet a list of terms exactly.

use std::sync::Arc;

use pacti_core::{Behaviour, Budget};

use super::aim::{Target, aimed, cases_for, targets};
use super::block::{Block, blocks};
use super::pick::Dice;
use super::threshold::thresholds;
use crate::backend::{Attribution, Contract, Operands, Typed, richest, simplest, theories};
use crate::model::{Error, Options};

/// A source of points that meet a contract's terms exactly. It is cheap to clone.
///
/// Of every four samples one is a corner, one is on a face, and two are inside. Values are short
/// decimals wherever the terms leave a choice. A strict bound is approached to about a millionth of
/// the range, and an unbounded side is followed to millions. Each piece of a union is equally likely, and the
/// modes of a variable take turns.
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

/// What a sample has values for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// The inputs, which meet the assumptions.
    Inputs,
    /// The outputs too, which meet the guarantees.
    Behaviours,
}

impl Sampler {
    /// Samples of the inputs that meet the assumptions. If there are none, the error is a minimal conflict.
    pub fn of_inputs(contract: &Contract, options: &Options) -> Result<Self, Error> {
        Self::new(contract, Extent::Inputs, &[], options)
    }

    /// Samples of the inputs and outputs that meet both the assumptions and the guarantees.
    pub fn of_behaviours(contract: &Contract, options: &Options) -> Result<Self, Error> {
        Self::new(contract, Extent::Behaviours, &[], options)
    }

    /// The thresholds in `others` are aimed at too.
    pub(super) fn new(
        contract: &Contract,
        extent: Extent,
        others: &[Contract],
        options: &Options,
    ) -> Result<Self, Error> {
        let budget = options.budget();
        let blocks = simplest!(contract.theory(), options, T => {
            let mut typed = [Typed::<T>::of(contract)?];
            if extent == Extent::Inputs {
                let inputs = contract.inputs().to_vec();
                let assumptions = typed[0].contract.assumptions().to_vec();
                let assumed = pacti_core::Contract::new(inputs, Vec::new(), assumptions, Vec::new());
                typed[0].contract = assumed.map_err(|error| Error::invalid(error.to_string()))?;
            }
            match typed[0].contract.conflict(budget)? {
                Some(conflict) => Err(Operands::parts(&typed).conflict(conflict)),
                None => Ok(blocks(&typed[0].contract, budget)?),
            }
        })?;
        let sources: Vec<&Contract> = std::iter::once(contract).chain(others).collect();
        let thresholds = thresholds(&sources, contract.inputs(), extent == Extent::Inputs);
        // The conditions under which a threshold decides are negations, which a polyhedron cannot hold.
        let theory = richest(sources).max(crate::model::Theory::Union);
        let targets = theories!(theory, T => {
            let typed = Typed::<T>::of(contract)?.contract;
            let guarantees = if extent == Extent::Behaviours { typed.guarantees() } else { &[] };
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
        let mut dice = Dice::new(self.seed, index);
        let mut values = Vec::new();
        for block in self.blocks.iter() {
            let point = block.draw(self.seed, index, &mut dice, &self.budget)?;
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
