//! A contract in whichever theory holds it.

mod declarations;
mod draft;
mod label;
mod over_time;
mod requirements;
mod text;
mod typed;

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use pacti_core::syntax::looks_back;
use pacti_core::theory::Notation;
use pacti_core::units::Common;
use pacti_core::{Behaviour, InterfaceError, Portable, Role, Var};
use pacti_system::{Constraint, Definition};
use rustc_hash::FxHashMap;

pub use declarations::Declarations;
pub(crate) use declarations::{expanded, is_range};
pub(crate) use draft::Draft;
pub(crate) use label::{Label, Provenance, Requirement, Source, suspects_in};
pub(crate) use typed::Typed;

use crate::backend::{Attribution, Backend, Operands, TimedSystem, simplest, theories};
use crate::model::{Error, Options, Remark, TermText, Theory};

/// What a component assumes of its inputs, and what it then guarantees of its inputs and outputs.
///
/// It is held in the simplest [`Theory`] that can express it, and remembers how each term was
/// written, so that errors can quote it. It is immutable and cheap to clone.
///
/// It may be [over time](Self::is_over_time). The methods that are about one behaviour refuse such a contract.
#[derive(Clone)]
pub struct Contract {
    terms: Arc<dyn Terms>,
    label: Label,
}

/// What can be asked of a contract without knowing its theory.
trait Terms: fmt::Display + fmt::Debug + Send + Sync {
    fn as_any(&self) -> &dyn Any;
    fn to_portable(&self) -> Option<Portable>;
    fn theory(&self) -> Theory;
    fn inputs(&self) -> &[Var];
    fn outputs(&self) -> &[Var];
    fn write(&self, role: Role, notation: Notation) -> Vec<String>;
    /// Each term that a label has a source for.
    fn each_term(&self, role: Role) -> Vec<TermText>;
    fn constraints(&self, label: &Label) -> [Vec<Constraint>; 2];
    fn definition(&self) -> Definition;
    fn converted(&self, like: &dyn Fn(&Var) -> Option<Var>) -> Result<Arc<dyn Terms>, InterfaceError>;
}

impl<T: Backend> Terms for pacti_core::Contract<T> {
    fn to_portable(&self) -> Option<Portable> {
        Portable::of(self)
    }

    fn as_any(&self) -> &dyn Any {
        self
    }

    fn theory(&self) -> Theory {
        T::THEORY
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
        self.terms(role).chunks(1).map(|term| TermText::of_terms::<T>(term, self.outputs())).collect()
    }

    fn constraints(&self, label: &Label) -> [Vec<Constraint>; 2] {
        requirements::constraints(self, label)
    }

    fn definition(&self) -> Definition {
        self.clone().into()
    }

    fn converted(&self, like: &dyn Fn(&Var) -> Option<Var>) -> Result<Arc<dyn Terms>, InterfaceError> {
        Ok(Arc::new(self.converted(like)?))
    }
}

impl Contract {
    /// A contract over real variables, from text.
    pub fn parse(inputs: &[&str], outputs: &[&str], assumptions: &[&str], guarantees: &[&str]) -> Result<Self, Error> {
        let reals = |names: &[&str]| names.iter().copied().map(Var::new).collect::<Vec<_>>();
        Self::parse_over(&reals(inputs), &reals(outputs), assumptions, guarantees)
    }

    /// A contract over variables of any [`Sort`](crate::Sort), from text.
    pub fn parse_over<S: AsRef<str>>(
        inputs: &[Var],
        outputs: &[Var],
        assumptions: &[S],
        guarantees: &[S],
    ) -> Result<Self, Error> {
        let has_own_symbols = |port: &Var| port.unit().is_some_and(|unit| !unit.definitions().is_empty());
        if inputs.iter().chain(outputs).any(has_own_symbols)
            || assumptions.iter().chain(guarantees).any(|text| looks_back(text.as_ref()))
        {
            return Self::parse_in_full([inputs.to_vec(), outputs.to_vec()], [assumptions, guarantees], &[], &[]);
        }
        Draft::parse(inputs.to_vec(), outputs.to_vec(), assumptions, guarantees).into_contract()
    }

    /// This with a name, by which errors and files call it.
    #[must_use]
    pub fn named(mut self, name: &str) -> Self {
        self.label.name = Some(name.into());
        self
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.label.name.as_deref()
    }

    /// A warning for each stretch of the text that it was [parsed](Self::parse) from that is almost surely not what
    /// was meant, such as `3.3 +- 0.1`. For a contract of a design, ask [`Design::warnings`](crate::Design::warnings).
    pub fn warnings(&self) -> Vec<Remark> {
        self.label.suspects()
    }

    /// A note, if a [`Design`](crate::Design) derived it from a quotient that may be stricter than it need be.
    pub fn remarks(&self) -> Vec<Remark> {
        self.label.notes()
    }

    /// The theory that holds it.
    pub fn theory(&self) -> Theory {
        self.terms.theory()
    }

    /// The same contract held in `theory`, if that can express it.
    pub fn in_theory(&self, theory: Theory) -> Result<Self, Error> {
        if self.is_over_time() {
            // It is held as trees, so the theory only has to be able to express it.
            TimedSystem::of_contracts([self])?.theory(&Options::default().with_theory(theory))?;
            return Ok(self.clone());
        }
        simplest!(theory, &Options::default().with_theory(theory), T => Typed::<T>::of(self).map(Typed::erase))
    }

    /// The variables that the environment sets.
    pub fn inputs(&self) -> &[Var] {
        self.terms.inputs()
    }

    /// The variables that the component sets.
    pub fn outputs(&self) -> &[Var] {
        self.terms.outputs()
    }

    /// The inputs, then the outputs.
    pub fn vars(&self) -> impl Iterator<Item = &Var> + Clone {
        self.inputs().iter().chain(self.outputs())
    }

    /// What the environment must meet, as exact text that parses back.
    pub fn assumptions(&self) -> Vec<String> {
        self.terms.write(Role::Assumption, Notation::Exact)
    }

    /// What the component meets whenever the assumptions hold, as exact text that parses back.
    pub fn guarantees(&self) -> Vec<String> {
        self.terms.write(Role::Guarantee, Notation::Exact)
    }

    /// This with each old name replaced by its new one, all at once. Inputs that become one take the unit of the one
    /// that keeps its name, or else the first among them.
    pub fn rename(&self, pairs: &[(&str, &str)]) -> Result<Self, Error> {
        pairs.iter().try_for_each(|(_, new)| draft::check_name(new))?;
        let pairs = pairs.iter().map(|(old, new)| Ok((self.var(old)?.clone(), Var::new(new))));
        let pairs = pairs.collect::<Result<Vec<_>, Error>>()?;
        let alike = self.converted_for_renaming(&pairs).map_err(over_time::invalid)?;
        let renamed = |label| Label { is_renamed: true, ..label };
        if let Some(timed) = alike.as_timed() {
            return Ok(Self::over_time(over_time::renamed(timed, &pairs)?).labelled(renamed(self.label.clone())));
        }
        theories!(self.theory(), T => {
            let Typed { contract, label } = Typed::<T>::of(&alike)?;
            let contract = contract.rename(&pairs).map_err(over_time::invalid)?;
            Ok(Typed { contract, label: renamed(label) }.erase())
        })
    }

    /// This with one unit for the inputs to which `pairs` give one name.
    fn converted_for_renaming(&self, pairs: &[(Var, Var)]) -> Result<Self, InterfaceError> {
        if self.inputs().iter().all(Var::is_plain) {
            return Ok(self.clone());
        }
        let names: FxHashMap<&Var, &Var> = pairs.iter().map(|(old, new)| (old, new)).collect();
        let renamed = |input: &Var| names.get(input).map_or_else(|| input.clone(), |new| input.renamed(new.name()));
        let inputs: FxHashMap<&Var, Var> = self.inputs().iter().map(|input| (input, renamed(input))).collect();
        let kept = self.inputs().iter().filter(|input| !names.contains_key(input));
        let units = Common::default().or(kept).or(self.inputs().iter().map(|input| &inputs[input]));
        self.converted(&|port| units.like(inputs.get(port)?))
    }

    /// Fails with a minimal [`Error::Conflict`] unless some behaviour meets all the terms.
    pub fn check_consistent(&self, options: &Options) -> Result<(), Error> {
        simplest!(self.theory(), options, T => {
            let typed = [Typed::<T>::of(self)?];
            match typed[0].contract.conflict(options.budget())? {
                Some(conflict) => Err(Operands::parts(&typed).conflict(conflict)),
                None => Ok(()),
            }
        })
    }

    /// This with no term that follows from the others. If they cannot all hold, the error is a minimal conflict.
    pub fn simplify(&self, options: &Options) -> Result<Self, Error> {
        simplest!(self.theory(), options, T => {
            let typed = [Typed::<T>::of(self)?];
            let contract = typed[0].contract.reduce(options.budget()).map_err(|no| Operands::parts(&typed).error(no))?;
            let [Typed { contract: original, label }] = typed;
            // A label finds what was written by the position of a term, so it must change with the terms.
            let label = if contract == original { label } else { label.simplified(original, &contract, options.budget()) };
            Ok(Typed { contract, label }.erase())
        })
    }

    /// An input that meets the assumptions and for which no output meets the guarantees. The
    /// contract can be implemented exactly when there is none.
    pub fn stuck_input(&self, options: &Options) -> Result<Option<Behaviour>, Error> {
        simplest!(self.theory(), options, T => Ok(Typed::<T>::of(self)?.contract.stuck_input(options.budget())?))
    }

    /// The assumptions and the guarantees, for a person.
    pub(crate) fn readable(&self) -> [Vec<String>; 2] {
        [Role::Assumption, Role::Guarantee].map(|role| self.terms.write(role, Notation::Readable))
    }

    pub(crate) fn var(&self, name: &str) -> Result<&Var, Error> {
        let found = self.vars().find(|var| var.name() == name);
        found.ok_or_else(|| Error::unknown("variable", name, self.vars().map(Var::name)))
    }

    /// Its terms as trees, if it is static and none is too large.
    pub(crate) fn to_portable(&self) -> Option<Portable> {
        self.terms.to_portable()
    }

    /// This with each port in the unit of the variable that `like` gives for it. Its terms are cited as before.
    pub(crate) fn converted(&self, like: &dyn Fn(&Var) -> Option<Var>) -> Result<Self, InterfaceError> {
        Ok(Self { terms: self.terms.converted(like)?, label: self.label.clone() })
    }

    pub(crate) fn labelled(self, label: Label) -> Self {
        Self { label, ..self }
    }

    pub(crate) fn label(&self) -> &Label {
        &self.label
    }
}

/// For a person: long numbers are cut and marked `≈`. `{:#}` is exact.
impl fmt::Display for Contract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.terms, f)
    }
}

impl fmt::Debug for Contract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.terms, f)
    }
}
