//! The operations on contracts.
//!
//! Composition, verification and the quotient are one procedure. A [`fold`] admits parts one at a
//! time, each once its assumptions follow from what is known or can be secured by asking something
//! of the environment (or of the missing part). What is known never depends on which of several
//! ways of asking is taken, so the fold only records those goals, and [`choose`] settles them all
//! together afterwards. Backtracking therefore never repeats a step of the fold.
//!
//! A fold keeps its state by job: the [`operands`], the [`schedule`] of who is admitted, the [`knowledge`] gained from
//! them, the [`requests`] made for them, its failed [`attempts`], and its turns in one of the [`orders`]. When it
//! stalls, [`blame`] drafts a refusal, and [`replay`] finds a counterexample that every part allows.

mod assembly;
mod attempts;
mod blame;
mod choose;
pub mod compliance;
mod compose;
mod context;
mod flat;
mod fold;
mod knowledge;
mod merge;
mod operands;
mod orders;
mod polish;
mod queries;
mod quotient;
mod replay;
mod requests;
mod round;
mod schedule;
mod standstill;
mod verify;
mod wiring;
mod worst;

pub use assembly::Assembly;
pub(crate) use queries::stuck_under;
pub use round::{Approximation, Rounded};
pub use verify::Verification;
pub(crate) use wiring::{Interface, Wiring};

use rustc_hash::FxHashMap;

use crate::{Cited, Contract, InterfaceError, Operand, Theory, Var, Violation};

/// The contract that an operation derived, and how it was arrived at.
pub struct Derived<T: Theory> {
    contract: Contract<T>,
    tightest: bool,
    choices: Vec<Choice<T::Term>>,
    unrounded: usize,
}

impl<T: Theory> Derived<T> {
    /// The result.
    pub fn contract(&self) -> &Contract<T> {
        &self.contract
    }

    /// The result, without the rest.
    pub fn into_contract(self) -> Contract<T> {
        self.contract
    }

    /// False if a work limit or rounding left the result sound, but perhaps not the best there is.
    pub fn is_tightest(&self) -> bool {
        self.tightest
    }

    /// The goals that could have been secured in more than one way.
    pub fn choices(&self) -> &[Choice<T::Term>] {
        &self.choices
    }

    /// How many terms of a rounded result stay exact, because they have no sound short form.
    pub fn unrounded(&self) -> usize {
        self.unrounded
    }

    /// The composition of groups of parts that share no variable, from the composition of each.
    ///
    /// Each comes with the position of its first part in the whole. `outputs` orders their outputs.
    pub fn side_by_side(groups: Vec<(usize, Self)>, outputs: &[Var]) -> Result<Self, InterfaceError> {
        let mut inputs = Vec::new();
        let mut shown = Vec::new();
        let mut assumptions = Vec::new();
        let mut guarantees = Vec::new();
        let mut tightest = true;
        let mut choices = Vec::new();
        let mut unrounded = 0;
        for (start, group) in groups {
            inputs.extend_from_slice(group.contract.inputs());
            shown.extend_from_slice(group.contract.outputs());
            assumptions.extend_from_slice(group.contract.assumptions());
            guarantees.extend_from_slice(group.contract.guarantees());
            tightest &= group.tightest;
            unrounded += group.unrounded;
            for mut choice in group.choices {
                if let Operand::Part(position) = &mut choice.goal.operand {
                    *position += start;
                }
                choices.push(choice);
            }
        }
        // In reverse, so that an output that is listed twice keeps its first place.
        let places: FxHashMap<&Var, usize> =
            outputs.iter().enumerate().rev().map(|(place, var)| (var, place)).collect();
        shown.sort_by_cached_key(|var| places.get(var));
        Ok(Self { contract: Contract::new(inputs, shown, assumptions, guarantees)?, tightest, choices, unrounded })
    }
}

impl<T: Theory> Clone for Derived<T> {
    fn clone(&self) -> Self {
        Self { contract: self.contract.clone(), choices: self.choices.clone(), ..*self }
    }
}

impl<T: Theory> std::fmt::Debug for Derived<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Derived")
            .field("contract", &self.contract)
            .field("tightest", &self.tightest)
            .field("choices", &self.choices)
            .finish_non_exhaustive()
    }
}

/// A goal that could have been secured in more than one way.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice<Term> {
    /// The term to secure.
    pub goal: Cited,
    /// What the result asks for its sake.
    pub taken: Vec<Term>,
    /// What it could have asked instead.
    pub passed_over: Vec<Vec<Term>>,
}

/// Yes, or no with the reason.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// Yes.
    Holds,
    /// No.
    Fails(Box<Violation>),
}

impl Verdict {
    /// Whether the answer is yes.
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds)
    }

    /// The reason, if the answer is no.
    pub fn violation(&self) -> Option<&Violation> {
        match self {
            Self::Holds => None,
            Self::Fails(violation) => Some(violation),
        }
    }
}
