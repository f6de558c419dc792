//! The contracts that an operation was given, and how to point at one of their terms.

use super::Assembly;
use super::wiring::Wiring;
use crate::{Budget, Cited, Contract, Operand, Role, Theory, Undecided};

/// Where a term is among the operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct TermRef {
    pub(super) operand: Operand,
    pub(super) role: Role,
    pub(super) index: usize,
}

/// What a fold works on, and never changes.
pub(super) struct Operands<'a, T: Theory> {
    pub(super) assembly: &'a Assembly<'a, T>,
    pub(super) wiring: &'a Wiring<'a>,
    /// The top level of a quotient or a verification. A composition has none.
    pub(super) specification: Option<&'a Contract<T>>,
}

impl<'a, T: Theory> Operands<'a, T> {
    pub(super) fn parts(&self) -> &'a [Contract<T>] {
        self.assembly.parts
    }

    pub(super) fn part(&self, position: usize) -> &'a Contract<T> {
        &self.assembly.parts[position]
    }

    pub(super) fn is_large(&self) -> bool {
        self.assembly.is_large()
    }

    pub(super) fn contract(&self, operand: Operand) -> &'a Contract<T> {
        match operand {
            Operand::Part(position) => self.part(position),
            Operand::Specification => self.specification.expect("only a fold with a specification cites one"),
        }
    }

    pub(super) fn cite(&self, term: TermRef) -> Cited {
        self.contract(term.operand).cite(term.operand, term.role, term.index)
    }

    /// What is known before any part is admitted: the assumptions of the specification.
    pub(super) fn given(&self) -> &'a [T::Term] {
        self.specification.map_or(&[], Contract::assumptions)
    }

    /// What is given, and then the guarantees of the parts at `positions`.
    pub(super) fn known_with(&self, positions: &[usize]) -> impl Iterator<Item = &'a T::Term> {
        self.given().iter().chain(positions.iter().flat_map(|&position| self.part(position).guarantees()))
    }

    /// The terms that every behaviour of the finished system meets, whatever is asked.
    pub(super) fn behaviours(&self) -> impl Iterator<Item = &'a T::Term> + use<'a, T> {
        self.given().iter().chain(self.parts().iter().flat_map(Contract::guarantees))
    }

    /// Whether the finished system has a behaviour that meets `asked`.
    pub(super) fn can_meet(&self, asked: &[T::Term], budget: &Budget) -> Result<bool, Undecided> {
        let mut terms: Vec<T::Term> = self.behaviours().cloned().collect();
        terms.extend_from_slice(asked);
        T::satisfiable(&terms, budget)
    }
}
