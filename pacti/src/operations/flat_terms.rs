//! The terms that ranges, optima and plots are asked of.

use pacti_core::syntax::Scope;
use pacti_core::{Behaviour, Role, Var};
use pacti_system::Parameters;

use crate::backend::{Backend, Contract, Typed};
use crate::model::{Error, Remark, Theory};
use crate::operations::{find_vars, with_indices};

/// The terms whose behaviours are those of a contract, or of a system with its inner wires left in.
///
/// It is for Pacti's own fronts, which ask several questions of one system and flatten it once.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct FlatTerms {
    /// The contract. Of a system, it has the name, the ports, and what is assumed of the inputs for the sake of inner wires.
    pub(crate) outside: Contract,
    /// The parts of a system, less their assumptions on wires that parts drive: those follow from the other terms.
    pub(crate) parts: Vec<Contract>,
    /// The parts with all their terms.
    pub(crate) whole_parts: Vec<Contract>,
    /// The wires that are no ports.
    pub(crate) inner: Vec<Var>,
    /// The exact composition of a small system, if explanations were asked for. One about its ports then takes two
    /// short steps: from the composition, and to it from the parts.
    pub(crate) composition: Option<Contract>,
    /// Those that an expression may use.
    pub(crate) parameters: Parameters,
    /// False if a system may assume more here than it needs to. Only a picture makes do with that.
    pub(crate) is_exact: bool,
}

impl From<&Contract> for FlatTerms {
    fn from(contract: &Contract) -> Self {
        Self {
            outside: contract.clone(),
            parts: Vec::new(),
            whole_parts: Vec::new(),
            inner: Vec::new(),
            composition: None,
            parameters: contract.label().parameters.clone(),
            is_exact: true,
        }
    }
}

impl FlatTerms {
    /// The variables that the environment sets.
    pub fn inputs(&self) -> &[Var] {
        self.outside.inputs()
    }

    /// The inputs, then the outputs.
    pub fn ports(&self) -> impl Iterator<Item = &Var> + Clone {
        self.outside.vars()
    }

    /// As [`Contract::remarks`].
    pub fn remarks(&self) -> Vec<Remark> {
        self.outside.remarks()
    }

    /// The ports, then the inner wires.
    pub fn vars(&self) -> impl Iterator<Item = &Var> + Clone {
        self.ports().chain(&self.inner)
    }

    pub(crate) fn var(&self, name: &str) -> Result<&Var, Error> {
        let found = self.vars().find(|var| var.name() == name);
        found.ok_or_else(|| Error::unknown("variable", name, self.vars().map(Var::name)))
    }

    /// The variables that `names` stand for, which may be ranges and arrays.
    pub(crate) fn vars_named(&self, names: &[&str]) -> Result<Vec<Var>, Error> {
        find_vars(&with_indices(names, [&self.parameters])?, self.vars())
    }

    /// What the names in an expression stand for.
    pub(crate) fn scope(&self) -> Scope<'_> {
        self.parameters.scope(self.vars())
    }

    /// These with each variable in the unit of the one that `like` gives for it.
    pub(crate) fn converted(&self, like: &dyn Fn(&Var) -> Option<Var>) -> Result<Self, Error> {
        let one = |contract: &Contract| contract.converted(like).map_err(|cause| Error::invalid(cause.to_string()));
        let all = |contracts: &[Contract]| contracts.iter().map(one).collect::<Result<_, _>>();
        Ok(Self {
            outside: one(&self.outside)?,
            parts: all(&self.parts)?,
            whole_parts: all(&self.whole_parts)?,
            inner: self.inner.iter().map(|wire| like(wire).unwrap_or_else(|| wire.clone())).collect(),
            composition: self.composition.as_ref().map(one).transpose()?,
            parameters: self.parameters.clone(),
            is_exact: self.is_exact,
        })
    }

    /// The least theory that can hold these with the variables of `at` fixed.
    pub(crate) fn theory_at(&self, at: &Behaviour) -> Theory {
        let fixed = self.inner.iter().filter(|var| at.get(var).is_some());
        Theory::richest(fixed.map(Theory::of_var)).max(self.outside.theory_at(at))
    }

    /// The outside and then the parts, in the theory `T`.
    pub(crate) fn operands<T: Backend>(&self) -> Result<Vec<Typed<T>>, Error> {
        Typed::all([&self.outside].into_iter().chain(&self.parts))
    }
}

/// The terms of each of `operands` that have one of these `roles`.
pub(crate) fn terms_of<T: Backend>(operands: &[Typed<T>], roles: &[Role]) -> Vec<T::Term> {
    operands.iter().flat_map(|typed| roles.iter().flat_map(|&role| typed.contract.terms(role))).cloned().collect()
}
