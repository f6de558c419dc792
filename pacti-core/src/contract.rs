//! A contract: its ports, its assumptions and its guarantees. The operations on it are in `algebra`.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::substitution::check_alike;
use crate::syntax::{Scope, SyntaxError};
use crate::theory::{Term, Theory};
use crate::{InterfaceError, Role, Var, Written};

/// What a component assumes of its inputs, and what it then guarantees of its inputs and outputs.
///
/// A contract is immutable and cheap to clone. Two are equal when their lists are, term by term;
/// [`refines`](Self::refines) compares meanings.
pub struct Contract<T: Theory>(Arc<Shared<T::Term>>);

struct Shared<Term> {
    lists: Lists<Term>,
    written: Written<Term>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Lists<Term> {
    inputs: Vec<Var>,
    outputs: Vec<Var>,
    assumptions: Vec<Term>,
    guarantees: Vec<Term>,
}

/// Why [`Contract::parse`] has no result.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// This constraint cannot be read.
    #[error("in `{0}`: {1}")]
    Syntax(String, SyntaxError),
    /// The constraints do not fit the inputs and outputs.
    #[error(transparent)]
    Interface(#[from] InterfaceError),
}

impl<T: Theory> Contract<T> {
    /// A contract with these terms, as they are.
    pub fn new(
        inputs: Vec<Var>,
        outputs: Vec<Var>,
        assumptions: Vec<T::Term>,
        guarantees: Vec<T::Term>,
    ) -> Result<Self, InterfaceError> {
        let mut is_input = FxHashMap::with_capacity_and_hasher(inputs.len() + outputs.len(), Default::default());
        for (position, var) in inputs.iter().chain(&outputs).enumerate() {
            if is_input.insert(var, position < inputs.len()).is_some() {
                return Err(InterfaceError::Repeated(var.clone()));
            }
        }
        for (index, term) in assumptions.iter().chain(&guarantees).enumerate() {
            for var in term.vars() {
                let Some((port, &is_input)) = is_input.get_key_value(var) else {
                    return Err(InterfaceError::Undeclared(var.clone()));
                };
                check_alike(port, var)?;
                if !is_input && index < assumptions.len() {
                    return Err(InterfaceError::AssumesOutput(var.clone(), index));
                }
            }
        }
        Ok(Self::trusted(inputs, outputs, assumptions, guarantees))
    }

    /// A contract whose terms are known to fit its interface.
    pub(crate) fn trusted(
        inputs: Vec<Var>,
        outputs: Vec<Var>,
        assumptions: Vec<T::Term>,
        guarantees: Vec<T::Term>,
    ) -> Self {
        let lists = Lists { inputs, outputs, assumptions, guarantees };
        Self(Arc::new(Shared { lists, written: Written::default() }))
    }

    /// This with a record of how its terms were written.
    #[doc(hidden)]
    pub fn with_written(mut self, written: Written<T::Term>) -> Self {
        match Arc::get_mut(&mut self.0) {
            Some(shared) => shared.written = written,
            None => self.0 = Arc::new(Shared { lists: self.0.lists.clone(), written }),
        }
        self
    }

    /// How its terms were written, as far as that is known.
    #[doc(hidden)]
    pub fn written(&self) -> &Written<T::Term> {
        &self.0.written
    }

    /// A contract over real variables, from text.
    pub fn parse(
        inputs: &[&str],
        outputs: &[&str],
        assumptions: &[&str],
        guarantees: &[&str],
    ) -> Result<Self, ParseError> {
        let [inputs, outputs] =
            [inputs, outputs].map(|names| names.iter().map(|name| Var::new(name)).collect::<Vec<_>>());
        let scope = Scope::new(inputs.iter().chain(&outputs));
        let mut written = Written::default();
        let mut read = |role, texts: &[&str]| {
            let mut terms = Vec::new();
            for &text in texts {
                let start = terms.len();
                T::parse(text, &scope, &mut terms).map_err(|error| ParseError::Syntax(text.into(), error))?;
                written.note::<T>(role, start..terms.len(), text, &scope);
            }
            Ok::<_, ParseError>(terms)
        };
        let assumptions = read(Role::Assumption, assumptions)?;
        let guarantees = read(Role::Guarantee, guarantees)?;
        Ok(Self::new(inputs, outputs, assumptions, guarantees)?.with_written(written))
    }

    /// The variables that the environment sets.
    pub fn inputs(&self) -> &[Var] {
        &self.0.lists.inputs
    }

    /// The variables that the component sets.
    pub fn outputs(&self) -> &[Var] {
        &self.0.lists.outputs
    }

    /// The inputs, then the outputs.
    pub fn vars(&self) -> impl Iterator<Item = &Var> + Clone {
        self.inputs().iter().chain(self.outputs())
    }

    /// What the environment must meet.
    pub fn assumptions(&self) -> &[T::Term] {
        &self.0.lists.assumptions
    }

    /// What the component meets whenever the assumptions hold.
    pub fn guarantees(&self) -> &[T::Term] {
        &self.0.lists.guarantees
    }

    /// The assumptions or the guarantees.
    pub fn terms(&self, role: Role) -> &[T::Term] {
        match role {
            Role::Assumption => self.assumptions(),
            Role::Guarantee => self.guarantees(),
        }
    }

    /// This with the variables of `pairs` renamed, all at once, so that two names can be swapped.
    ///
    /// Each keeps its sort, its unit and its modes, and each term its position. Two inputs may become one if a number
    /// means the same in both; an output may not become one with anything else.
    pub fn rename(&self, pairs: &[(Var, Var)]) -> Result<Self, InterfaceError> {
        let mut names: FxHashMap<&Var, Var> = self.vars().map(|var| (var, var.clone())).collect();
        for (old, new) in pairs {
            let name = names.get_mut(old).ok_or_else(|| InterfaceError::Undeclared(old.clone()))?;
            let is_alike = new.sort() == name.sort() && new.unit() == name.unit() && new.modes() == name.modes();
            *name = if is_alike { new.clone() } else { name.renamed(new.name()) };
        }
        let mut taken: FxHashSet<&Var> = FxHashSet::default();
        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        let mut joins_units = false;
        for var in self.inputs().iter().map(|input| &names[input]) {
            let Some(&earlier) = taken.get(var) else {
                taken.insert(var);
                inputs.push(var.clone());
                continue;
            };
            check_alike(earlier, var)?;
            joins_units |= earlier.unit() != var.unit();
            if earlier.unit().is_none() {
                taken.replace(var);
            }
        }
        for var in self.outputs().iter().map(|output| &names[output]) {
            if !taken.insert(var) {
                return Err(InterfaceError::Repeated(var.clone()));
            }
            outputs.push(var.clone());
        }
        // Inputs that become one take the first unit among them, in every term.
        let joined = |var: &Var| if joins_units { taken.get(var).map_or(var, |it| it).clone() } else { var.clone() };
        inputs.iter_mut().filter(|_| joins_units).for_each(|input| *input = joined(input));
        let new_name = |var: &Var| joined(names.get(var).unwrap_or(var));
        let renamed = |terms: &[T::Term]| terms.iter().map(|term| term.rename(&new_name)).collect();
        let contract = Self::trusted(inputs, outputs, renamed(self.assumptions()), renamed(self.guarantees()));
        Ok(contract.with_written(self.written().rename(&new_name)))
    }
}

impl<T: Theory> Clone for Contract<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T: Theory> PartialEq for Contract<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.lists == other.0.lists
    }
}

impl<T: Theory> Eq for Contract<T> {}

impl<T: Theory> std::hash::Hash for Contract<T> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.lists.hash(state);
    }
}
