//! A contract whose theory is known to the compiler.

use std::sync::Arc;

use pacti_core::syntax::{Scope, SyntaxError, is_name};
use pacti_core::theory::Notation;
use pacti_core::{InterfaceError, Role, Theory, Var};

use super::Contract;
use super::label::{Carried, Label, Texts};
use crate::backend::Backend;
use crate::model::Error;

pub(crate) struct Typed<T: Theory> {
    pub(crate) contract: pacti_core::Contract<T>,
    pub(crate) label: Label,
}

/// Why texts are not a contract.
enum Refusal {
    /// The text at this position among those of its role cannot be read.
    Syntax(Role, usize, SyntaxError),
    Interface(InterfaceError),
}

impl<T: Backend> Typed<T> {
    pub(crate) fn parse<S: AsRef<str>>(
        inputs: Vec<Var>,
        outputs: Vec<Var>,
        assumptions: &[S],
        guarantees: &[S],
    ) -> Result<Self, Error> {
        inputs.iter().chain(&outputs).try_for_each(|var| check_name(var.name()))?;
        match read(inputs, outputs, [assumptions, guarantees]) {
            Ok((contract, texts)) => Ok(Self { contract, label: Label::new(None, texts) }),
            Err(Refusal::Interface(error)) => Err(Error::invalid(error.to_string())),
            Err(Refusal::Syntax(role, position, error)) => {
                Err(Error::syntax([assumptions, guarantees][role as usize][position].as_ref(), &error))
            }
        }
    }

    /// `original` in this theory. All theories share one grammar, so text carries a term from any to any.
    pub(crate) fn of(original: &Contract) -> Result<Self, Error> {
        let label = original.label.clone();
        if let Some(contract) = original.terms.as_any().downcast_ref::<pacti_core::Contract<T>>() {
            return Ok(Self { contract: contract.clone(), label });
        }
        let lists = [Role::Assumption, Role::Guarantee].map(|role| original.terms.write(role, Notation::Exact));
        match read(original.inputs().to_vec(), original.outputs().to_vec(), [&lists[0], &lists[1]]) {
            Ok((contract, texts)) => {
                // There is one text for each original term, and each entry has where its terms end.
                let (assumed, guaranteed) = texts.entries.split_at(lists[0].len());
                let moved = |role: Role, index: usize| {
                    [assumed, guaranteed][role as usize].iter().take(index).next_back().map_or(0, |entry| entry.1)
                };
                let written = original.terms.written_as_text().read::<T>(&Scope::new(contract.vars()), &moved);
                let contract = contract.with_written(written);
                Ok(Self { contract, label: Label::new(label.name.clone(), Carried(texts, label)) })
            }
            Err(Refusal::Interface(error)) => Err(Error::invalid(error.to_string())),
            Err(Refusal::Syntax(role, index, error)) => {
                let place = label.source(role, index).and_then(|source| source.place);
                Err(Error::syntax(&lists[role as usize][index], &error).at(place))
            }
        }
    }

    pub(crate) fn all<'a>(originals: impl IntoIterator<Item = &'a Contract>) -> Result<Vec<Self>, Error> {
        originals.into_iter().map(Self::of).collect()
    }

    pub(crate) fn erase(self) -> Contract {
        Contract { terms: Arc::new(self.contract), label: self.label }
    }
}

impl<T: Theory> From<pacti_core::Contract<T>> for Typed<T> {
    fn from(contract: pacti_core::Contract<T>) -> Self {
        Self { contract, label: Label::default() }
    }
}

pub(super) fn check_name(name: &str) -> Result<(), Error> {
    let rule = "a name starts with a letter or `_`, goes on with letters, digits, `_` and `.`, and is not a keyword";
    if is_name(name) { Ok(()) } else { Err(Error::invalid(format!("`{name}` cannot be a variable; {rule}"))) }
}

fn read<T: Theory, S: AsRef<str>>(
    inputs: Vec<Var>,
    outputs: Vec<Var>,
    lists: [&[S]; 2],
) -> Result<(pacti_core::Contract<T>, Texts), Refusal> {
    let scope = Scope::new(inputs.iter().chain(&outputs));
    let joined = String::with_capacity(lists.iter().copied().flatten().map(|text| text.as_ref().len()).sum());
    let mut texts = Texts { joined, entries: Vec::with_capacity(lists[0].len() + lists[1].len()) };
    let mut written = pacti_core::Written::default();
    let mut read = |role: Role| {
        let mut terms = Vec::with_capacity(lists[role as usize].len());
        for (position, text) in lists[role as usize].iter().map(S::as_ref).enumerate() {
            let first = terms.len();
            T::parse(text, &scope, &mut terms).map_err(|error| Refusal::Syntax(role, position, error))?;
            written.note::<T>(role, first..terms.len(), text, &scope);
            let start = texts.joined.len();
            texts.joined.push_str(text);
            texts.entries.push((role, terms.len(), start..texts.joined.len()));
        }
        Ok(terms)
    };
    let (assumptions, guarantees) = (read(Role::Assumption)?, read(Role::Guarantee)?);
    let contract = pacti_core::Contract::new(inputs, outputs, assumptions, guarantees).map_err(Refusal::Interface)?;
    Ok((contract.with_written(written), texts))
}
