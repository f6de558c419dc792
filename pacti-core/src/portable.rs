//! A contract on its way from one theory to another.

use crate::syntax::{Expr, SyntaxError};
use crate::{Contract, Role, Theory, Var, Written};

/// A contract with each term as a tree of the one grammar, which any theory can lower. It is for our own crates.
pub struct Portable {
    inputs: Vec<Var>,
    outputs: Vec<Var>,
    assumptions: Vec<Expr>,
    guarantees: Vec<Expr>,
    written: Written<Expr>,
}

/// A tree that a theory cannot hold.
pub struct Refusal {
    /// The list that it is in.
    pub role: Role,
    /// Its position in that list.
    pub index: usize,
    /// Why not. The span is empty, since the tree came from no text.
    pub error: SyntaxError,
}

/// Where the terms that came of each tree are in a lowered contract. One tree may give several terms, or none.
pub struct Positions {
    /// For each role and each tree, the position after its last term.
    ends: [Vec<usize>; 2],
}

impl Positions {
    /// The position of the tree that gave the term at `index`.
    pub fn tree_of(&self, role: Role, index: usize) -> usize {
        self.ends[role as usize].partition_point(|&end| end <= index)
    }

    /// How many terms came of the trees before the one at `index`.
    fn terms_before(&self, role: Role, index: usize) -> usize {
        self.ends[role as usize].iter().take(index).next_back().copied().unwrap_or(0)
    }
}

impl Portable {
    /// None if a term of `contract` [has no tree](crate::Term::to_expr).
    pub fn of<T: Theory>(contract: &Contract<T>) -> Option<Self> {
        Some(Self {
            inputs: contract.inputs().to_vec(),
            outputs: contract.outputs().to_vec(),
            assumptions: T::raise(contract.assumptions(), contract.outputs())?,
            guarantees: T::raise(contract.guarantees(), contract.outputs())?,
            written: contract.written().raise::<T>(),
        })
    }

    /// The inputs and the outputs.
    pub(crate) fn ports(&self) -> [Vec<Var>; 2] {
        [self.inputs.clone(), self.outputs.clone()]
    }

    /// A tree for each assumption, or for each guarantee.
    pub fn trees(&self, role: Role) -> &[Expr] {
        match role {
            Role::Assumption => &self.assumptions,
            Role::Guarantee => &self.guarantees,
        }
    }

    /// The contract in the theory `T`.
    pub fn lower<T: Theory>(self) -> Result<(Contract<T>, Positions), Refusal> {
        let mut positions = Positions { ends: Default::default() };
        let mut lower = |role: Role| {
            let mut terms = Vec::new();
            for (index, tree) in self.trees(role).iter().enumerate() {
                terms.extend(T::lower(tree).map_err(|error| Refusal { role, index, error })?);
                positions.ends[role as usize].push(terms.len());
            }
            Ok(terms)
        };
        let assumptions = lower(Role::Assumption)?;
        let guarantees = lower(Role::Guarantee)?;
        let written = self.written.lower::<T>(&|role, index| positions.terms_before(role, index));
        // The trees mention no variable that the original terms did not, so they fit the same ports.
        let contract = Contract::trusted(self.inputs, self.outputs, assumptions, guarantees);
        Ok((contract.with_written(written), positions))
    }
}
