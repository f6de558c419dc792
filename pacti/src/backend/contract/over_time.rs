//! A contract over time, which is held as trees and in no theory.

use std::any::Any;
use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::theory::Notation;
use pacti_core::time::{ContractText, Tag, TimedContract};
use pacti_core::{InterfaceError, Portable, Role, Var};
use pacti_system::Definition;

use super::draft::check_name;
use super::{Contract, Label, Source, Terms};
use crate::backend::{PortsOnly, Timed};
use crate::model::{Error, Theory};

impl Terms for TimedContract {
    fn as_any(&self) -> &dyn Any {
        self
    }

    fn to_portable(&self) -> Option<Portable> {
        None
    }

    fn theory(&self) -> Theory {
        Theory::of_need(self.need())
    }

    fn inputs(&self) -> &[Var] {
        self.inputs()
    }

    fn outputs(&self) -> &[Var] {
        self.outputs()
    }

    fn write(&self, role: Role, notation: Notation) -> Vec<String> {
        self.write(role, notation)
    }

    fn definition(&self) -> Definition {
        self.clone().into()
    }
}

impl Contract {
    /// Whether it looks at earlier steps, or has `delayed` outputs.
    ///
    /// ```
    /// use pacti::Contract;
    ///
    /// assert!(Contract::parse(&["i"], &["o"], &[], &["o = prev(i, 0)"])?.is_over_time());
    /// # Ok::<(), pacti::Error>(())
    /// ```
    pub fn is_over_time(&self) -> bool {
        self.as_timed().is_some()
    }

    /// The outputs that do not react within a step. A [`Component`](crate::Component) can mark them.
    pub fn delayed(&self) -> &[Var] {
        self.as_timed().map_or(&[], TimedContract::delayed)
    }

    /// Each private name of a contract over time, with its expression as exact text. A static contract has its
    /// definitions written out, and so has none.
    pub fn definitions(&self) -> Vec<(Var, String)> {
        let definitions = self.as_timed().into_iter().flat_map(TimedContract::definitions);
        definitions.map(|definition| (definition.var.clone(), definition.tree.to_text())).collect()
    }

    pub(crate) fn as_timed(&self) -> Option<&TimedContract> {
        self.terms.as_any().downcast_ref()
    }

    pub(crate) fn over_time(contract: TimedContract) -> Self {
        Self { terms: Arc::new(contract), label: Label::default() }
    }

    pub(super) fn parse_over_time<S: AsRef<str>>(ports: [Vec<Var>; 2], constraints: [&[S]; 2]) -> Result<Self, Error> {
        ports.iter().flatten().try_for_each(|port| check_name(port.name()))?;
        only_ports(&ports).map_err(invalid)?;
        let tag = |text: &str| Some(Arc::new(Source { text: Some(text.to_owned()), ..Source::default() }) as Tag);
        let constraints = constraints.map(|texts| texts.iter().map(S::as_ref).map(|text| (text, tag(text))).collect());
        let text = ContractText { ports, constraints, ..ContractText::default() };
        match text.parse(&Scope::default()) {
            Ok(contract) => Ok(Timed::tagged(contract, None, None).erase()),
            Err(faults) => Err(Error::syntax(text.text(faults[0].spot), &faults[0].error)),
        }
    }

    /// The error for a request that only a static contract can meet.
    pub(crate) fn not_static(&self) -> Error {
        let name = self.name().map_or("this".to_owned(), |name| format!("`{name}`"));
        Error::invalid(format!("{name} is a contract over time, and only a static one can be used here"))
            .at(self.label.place())
    }
}

/// `contract` with the ports of `pairs` renamed, under the rules for a static one.
pub(super) fn renamed(contract: &TimedContract, pairs: &[(Var, Var)]) -> Result<TimedContract, Error> {
    let ports = only_ports(&[contract.inputs().to_vec(), contract.outputs().to_vec()]);
    ports.and_then(|ports| ports.rename(pairs)).map_err(invalid)?;
    Ok(contract.wired(&|port| match pairs.iter().rfind(|(old, _)| old == port) {
        Some((_, new)) => Var::with_sort(new.name(), port.sort()),
        None => port.clone(),
    }))
}

fn only_ports([inputs, outputs]: &[Vec<Var>; 2]) -> Result<pacti_core::Contract<PortsOnly>, InterfaceError> {
    pacti_core::Contract::new(inputs.clone(), outputs.clone(), Vec::new(), Vec::new())
}

fn invalid(error: InterfaceError) -> Error {
    Error::invalid(error.to_string())
}
