//! Contracts with short numbers that are still sound.

use super::context::{Context, Reach};
use super::{Assembly, Derived};
use crate::theory::{Round, Rounding};
use crate::{Budget, Contract, Failure, Theory, Undecided, Var};

/// Up to this many parts, only the result is rounded. Numbers cannot grow far, and the thin bands that rounding makes
/// of equations cost far more than they do.
const MOST_PARTS_EXACT: usize = 64;
/// Up to this many parts, a fold that fails with short numbers is redone with exact ones, which may be long.
const MOST_PARTS_REDONE: usize = 1000;

/// How a rounded contract stands to the exact one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Approximation {
    /// The exact contract refines it: assumptions are rounded in and guarantees out. This is sound
    /// for what a component or a composition does.
    Abstraction,
    /// It refines the exact contract: assumptions are rounded out and guarantees in. This is sound for
    /// what a specification or a quotient requires.
    Refinement,
}

/// The result of [`Contract::round`].
#[non_exhaustive]
pub struct Rounded<T: Theory> {
    /// The contract.
    pub contract: Contract<T>,
    /// How many of its terms stay exact, because they have no sound short form.
    pub unrounded: usize,
}

type RoundFn<Term> = fn(&Term, &[Var], u32, Rounding, &[Term], &Budget) -> Result<Option<Vec<Term>>, Undecided>;

/// A theory's rounding at some number of digits, for code that does not otherwise need the theory to round.
pub(super) struct Rounder<T: Theory> {
    digits: u32,
    round: RoundFn<T::Term>,
}

impl<T: Theory> Rounder<T> {
    pub(super) fn new(digits: u32) -> Self
    where
        T: Round,
    {
        Self { digits: digits.max(1), round: T::round }
    }

    pub(super) fn with_more_digits(&self, more: u32) -> Self {
        Self { digits: self.digits.saturating_add(more), round: self.round }
    }

    pub(super) fn round(
        &self,
        term: &T::Term,
        subjects: &[Var],
        rounding: Rounding,
        context: &[T::Term],
        budget: &Budget,
    ) -> Result<Option<Vec<T::Term>>, Undecided> {
        (self.round)(term, subjects, self.digits, rounding, context, budget)
    }

    /// Rounds `exact`. The result keeps a behaviour in common with `known`. A refinement stays implementable if it is.
    fn round_contract(
        &self,
        exact: &Contract<T>,
        approximation: Approximation,
        known: &[T::Term],
        budget: &Budget,
    ) -> Result<Rounded<T>, Undecided> {
        let assumed = exact.assumptions();
        let guaranteed = exact.guarantees();
        let outputs = exact.outputs();
        let mut unrounded = 0;
        let behaviours = [guaranteed, known].concat();
        let mut list = |terms, rounding, given, beside| {
            self.round_list(terms, outputs, rounding, given, beside, &mut unrounded, budget)
        };
        let assumptions;
        let guarantees;
        if approximation == Approximation::Abstraction {
            assumptions = list(assumed, Rounding::Inward, &[], &behaviours)?;
            guarantees = list(guaranteed, Rounding::Outward, &assumptions, &[])?;
        } else {
            assumptions = list(assumed, Rounding::Outward, &[], &[])?;
            guarantees = list(guaranteed, Rounding::Inward, assumed, known)?;
        }
        let guarantees = T::reduce(&guarantees, &assumptions, budget)?.unwrap_or(guarantees);
        let assumptions = T::reduce(&assumptions, &[], budget)?.unwrap_or(assumptions);
        let contract = Contract::trusted(exact.inputs().to_vec(), outputs.to_vec(), assumptions, guarantees);
        // Rounding guarantees inward can leave some input with no output, and then the long numbers are better.
        if approximation == Approximation::Refinement
            && contract != *exact
            && !contract.is_surely_implementable(budget)?
            && exact.is_surely_implementable(budget)?
        {
            let is_long =
                |term: &&T::Term| !(contract.assumptions().contains(term) || contract.guarantees().contains(term));
            unrounded += assumed.iter().chain(guaranteed).filter(is_long).count();
            return Ok(Rounded { contract: exact.clone(), unrounded });
        }
        Ok(Rounded { contract, unrounded })
    }

    /// Rounds `terms` under `given`. Rounding inward never takes the last behaviour that they share
    /// with `given` and `beside`.
    ///
    /// Outward, every exact term may bound the variables of another. Inward, a term may lean only on
    /// the others as they stand at that moment, which makes each step a strengthening of the whole list.
    #[expect(clippy::too_many_arguments)]
    fn round_list(
        &self,
        terms: &[T::Term],
        subjects: &[Var],
        rounding: Rounding,
        given: &[T::Term],
        beside: &[T::Term],
        unrounded: &mut usize,
        budget: &Budget,
    ) -> Result<Vec<T::Term>, Undecided> {
        let indexed = terms.len() + given.len() + beside.len() > 64;
        let mut context = Context::<T>::of(terms.iter().chain(given).cloned(), indexed);
        let beside = Context::<T>::of(beside.iter().cloned(), indexed);
        let mut result = Vec::new();
        for (slot, term) in (0..).zip(terms) {
            let seed = std::slice::from_ref(term);
            if rounding == Rounding::Inward {
                context.remove([slot]);
            }
            let others = context.around(seed, Reach::FAR);
            let mut short = self.round(term, subjects, rounding, &others, budget)?;
            if let Some(new) = short.as_deref().filter(|&new| rounding == Rounding::Inward && new != seed) {
                let region = [&others, new].concat();
                if !T::satisfiable(&[beside.around(&region, Reach::ALL), region].concat(), budget)? {
                    short = None;
                }
            }
            *unrounded += usize::from(short.is_none());
            let short = short.unwrap_or_else(|| seed.to_vec());
            if rounding == Rounding::Inward {
                context.extend(short.iter().cloned());
            }
            result.extend(short);
        }
        Ok(result)
    }
}

impl<T: Round> Contract<T> {
    /// A sound approximation of this whose numbers have at most `digits` significant digits.
    /// Coefficients are rounded too, where the ranges of their variables allow.
    pub fn round(&self, digits: u32, approximation: Approximation, budget: &Budget) -> Result<Rounded<T>, Undecided> {
        Rounder::new(digits).round_contract(self, approximation, &[], budget)
    }
}

impl<T: Theory> Assembly<'_, T> {
    /// What `operation` gives, rounded if that was asked for: as a quotient if there is a `specification`.
    pub(super) fn derive(
        &self,
        specification: Option<&Contract<T>>,
        budget: &Budget,
        operation: impl Fn(&Self) -> Result<Derived<T>, Failure>,
    ) -> Result<Derived<T>, Failure> {
        let exactly = || operation(&Self::new(self.parts));
        let Some(rounder) = &self.rounder else { return exactly() };
        let guaranteed = || self.parts.iter().flat_map(Contract::guarantees).cloned();
        // What the result must share a behaviour with, where its own guarantees do not see to that.
        let known = |may_be_loose: bool| -> Result<Vec<T::Term>, Undecided> {
            Ok(match specification {
                Some(top) => top.assumptions().iter().cloned().chain(guaranteed()).collect(),
                None if may_be_loose && !self.is_plainly_live(budget)? => guaranteed().collect(),
                None => Vec::new(),
            })
        };
        let approximation = specification.map_or(Approximation::Abstraction, |_| Approximation::Refinement);
        let shorten = |long: Derived<T>, known: &[T::Term]| {
            let Rounded { contract, unrounded } =
                rounder.round_contract(&long.contract, approximation, known, budget)?;
            let tightest = long.tightest && contract == long.contract;
            Ok(Derived { contract, tightest, unrounded, choices: long.choices })
        };
        if self.parts.len() > MOST_PARTS_EXACT {
            match operation(self) {
                Ok(early) => {
                    // Rounding outward makes up behaviours, which may be the only ones. A quotient has been held
                    // against the exact terms already.
                    let known = known(true)?;
                    if specification.is_some()
                        || T::satisfiable(&[&known, early.contract.assumptions()].concat(), budget)?
                    {
                        return shorten(Derived { tightest: false, ..early }, &known);
                    }
                }
                // A refusal cannot rest on what was rounded during the fold.
                Err(Failure::Undecided(Undecided::Unknown(_)) | Failure::Circular(_)) => {}
                Err(failure) => return Err(failure),
            }
            if self.parts.len() > MOST_PARTS_REDONE {
                let reason = "there is no result with short numbers; try it unrounded";
                return Err(Undecided::Unknown(reason.into()).into());
            }
        }
        let exact = exactly()?;
        let known = known(!exact.tightest)?;
        shorten(exact, &known)
    }
}
