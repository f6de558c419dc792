//! A contract whose theory is known to the compiler.

use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::theory::Notation;
use pacti_core::{Refusal, Theory};

use super::Contract;
use super::label::Label;
use crate::backend::Backend;
use crate::model::Error;

pub(crate) struct Typed<T: Theory> {
    pub(crate) contract: pacti_core::Contract<T>,
    pub(crate) label: Label,
}

impl<T: Backend> Typed<T> {
    /// `original` in this theory.
    pub(crate) fn of(original: &Contract) -> Result<Self, Error> {
        let label = original.label.clone();
        if let Some(contract) = original.terms.as_any().downcast_ref::<pacti_core::Contract<T>>() {
            return Ok(Self { contract: contract.clone(), label });
        }
        if original.is_over_time() {
            return Err(original.not_static());
        }
        let Some(portable) = original.terms.to_portable() else {
            return Err(Error::invalid(format!("a term is too large to carry into the theory `{}`", T::THEORY)));
        };
        let (contract, positions) = portable.lower().map_err(|refusal| Self::refused(original, refusal))?;
        Ok(Self { contract, label: label.carried(positions) })
    }

    /// The error for a term of `original` that this theory cannot hold.
    fn refused(original: &Contract, Refusal { role, index, error }: Refusal) -> Error {
        let text = original.terms.write(role, Notation::Exact).swap_remove(index);
        // The message quotes the term with carets under the part at fault, and only text has places for those.
        let located = T::parse(&text, &Scope::new(original.vars()), &mut Vec::new()).err();
        let place = original.label.source(role, index).and_then(|source| source.place);
        Error::syntax(&text, &located.unwrap_or(error)).at(place)
    }

    pub(crate) fn all<'a>(originals: impl IntoIterator<Item = &'a Contract>) -> Result<Vec<Self>, Error> {
        originals.into_iter().map(Self::of).collect()
    }

    /// The same contract, with its theory known only at run time.
    pub(crate) fn erase(self) -> Contract {
        Contract { terms: Arc::new(self.contract), label: self.label }
    }
}

impl<T: Theory> From<pacti_core::Contract<T>> for Typed<T> {
    fn from(contract: pacti_core::Contract<T>) -> Self {
        Self { contract, label: Label::default() }
    }
}
