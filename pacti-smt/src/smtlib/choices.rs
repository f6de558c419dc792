//! Variables for the values of numeric `ite`s. Written out, each `ite` that uses an earlier one multiplies its cases.

use pacti_core::{Sort, Var};

use super::limits::within_limits;
use super::names::Namer;
use super::operators::{Meaning, apply};
use crate::formula::Formula;

/// How to read a numeric `ite`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ites {
    WrittenOut,
    Named,
}

/// A variable that stands for an `ite`.
pub(super) struct Choice {
    /// The position of its term.
    pub(super) at: usize,
    pub(super) var: Var,
    /// What gives the variable its one value.
    pub(super) definition: Formula,
}

impl Choice {
    pub(super) fn new(at: usize, value: Meaning, namer: &mut Namer) -> Result<Self, String> {
        let sort = if value.check_sort(Sort::Int).is_ok() { Sort::Int } else { Sort::Real };
        let var = Var::with_sort(&namer.made_up("choice"), sort);
        let definition = within_limits(apply("=", &[Meaning::of(&var), value])?)?.formula()?;
        Ok(Self { at, var, definition })
    }
}
