//! A contract over time, which is held as trees and in no theory.

use std::any::Any;
use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::theory::Notation;
use pacti_core::time::{ContractText, Tag, TimedContract};
use pacti_core::{InterfaceError, Portable, Role, Sort, Var};
use pacti_system::{Constraint, Definition};

use super::{Contract, Label, Terms, requirements};
use crate::backend::PortsOnly;
use crate::model::{Error, Options, TermText, Theory};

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

    fn each_term(&self, role: Role) -> Vec<TermText> {
        self.conjuncts(role).iter().map(|conjunct| TermText::of_tree(&conjunct.tree)).collect()
    }

    fn constraints(&self, label: &Label) -> [Vec<Constraint>; 2] {
        Constraint::of_timed(&requirements::tagged(self, label))
    }

    fn definition(&self) -> Definition {
        self.clone().into()
    }

    fn converted(&self, like: &dyn Fn(&Var) -> Option<Var>) -> Result<Arc<dyn Terms>, InterfaceError> {
        Ok(Arc::new(self.converted(like)?))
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

    /// The outputs that do not react within a step. A [`Component`](crate::Component) can mark them, and can name
    /// expressions:
    ///
    /// ```
    /// use pacti::{Component, Contract, Design, Options};
    ///
    /// let store = Component::new().inputs(["x"]).outputs(["y"]).delayed(["y"]).assume("0 <= x <= 1");
    /// let store = store.define("kept", "0.5*prev(kept, 0) + prev(x, 0)").guarantee("y = kept");
    /// let options = Options::default();
    /// let store = Design::new().define("store", store)?.contract("store", &options)?;
    /// assert_eq!(store.delayed(), store.outputs());
    ///
    /// let at_most = |limit| Contract::parse(&["x"], &["y"], &["0 <= x <= 1"], &[limit]);
    /// assert!(pacti::refines(&store, &at_most("y <= 2")?, &options)?.invariant.is_some());
    /// let failure = pacti::refines(&store, &at_most("y <= 1.6")?, &options)?.violation;
    /// assert_eq!(failure.map(|failure| failure.trace.len()), Some(4));
    /// # Ok::<(), pacti::Error>(())
    /// ```
    pub fn delayed(&self) -> &[Var] {
        self.as_timed().map_or(&[], TimedContract::delayed)
    }

    /// Each private name of a contract over time, with its expression as exact text. A static contract has its
    /// definitions written out, and so has none.
    pub fn definitions(&self) -> Vec<(Var, String)> {
        let definitions = self.as_timed().into_iter().flat_map(TimedContract::definitions);
        definitions.map(|definition| (definition.var.clone(), definition.write(Notation::Exact))).collect()
    }

    /// The ports and definitions whose sort its text has to state. This is for our own crates.
    #[doc(hidden)]
    pub fn stated_sorts(&self) -> Vec<&Var> {
        match self.as_timed() {
            Some(timed) => timed.stated_sorts().collect(),
            None => self.vars().filter(|var| var.sort() != Sort::Real).collect(),
        }
    }

    pub(crate) fn as_timed(&self) -> Option<&TimedContract> {
        self.terms.as_any().downcast_ref()
    }

    pub(crate) fn over_time(contract: TimedContract) -> Self {
        Self { terms: Arc::new(contract), label: Label::default() }
    }

    /// Refuses to save a contract over time in a kind of `files` that cannot hold one.
    pub(crate) fn require_static(&self, files: &str) -> Result<(), Error> {
        match self.is_over_time() {
            true => Err(self.not_static().with_help(format!("{files} know nothing of time; save it as a design file"))),
            false => Ok(()),
        }
    }

    /// Refuses to round this, which is over time, if `options` ask for that.
    pub(crate) fn refuse_digits(&self, options: &Options) -> Result<(), Error> {
        const REASON: &str = "the error of a rounded number can grow from step to step, so ask for no digits";
        options.digits().map_or(Ok(()), |_| Err(self.not_static().with_help(REASON.to_owned())))
    }

    /// This, which is static, as a contract that holds at each step. Its terms keep the form in which they are printed,
    /// since failures and joins show them. None if that passes a limit of the parser.
    pub(crate) fn at_each_step(&self, tag: impl Fn(Role, usize) -> Option<Tag>) -> Option<TimedContract> {
        let roles = [Role::Assumption, Role::Guarantee];
        let printed = roles.map(|role| self.terms.write(role, Notation::Exact));
        let tagged = |role: Role| {
            let terms = printed[role as usize].iter().enumerate();
            terms.map(|(index, term)| (term.as_str(), tag(role, index))).collect()
        };
        let ports = [self.inputs().to_vec(), self.outputs().to_vec()];
        ContractText { ports, constraints: roles.map(tagged), ..ContractText::default() }.parse(&Scope::default()).ok()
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
        Some((_, new)) => port.renamed(new.name()),
        None => port.clone(),
    }))
}

pub(super) fn only_ports([inputs, outputs]: &[Vec<Var>; 2]) -> Result<pacti_core::Contract<PortsOnly>, InterfaceError> {
    pacti_core::Contract::new(inputs.clone(), outputs.clone(), Vec::new(), Vec::new())
}

pub(super) fn invalid(error: InterfaceError) -> Error {
    Error::invalid(error.to_string())
}
