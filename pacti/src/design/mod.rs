//! Named contracts and systems, each used in the simplest theory that can hold it.

mod check;
mod netlist;
mod ranges;
pub mod solve;
mod time;
mod warnings;

use std::fmt::Display;
use std::sync::Arc;

use pacti_system::{Definition, Entry, Part};

pub use check::{Check, Report};
pub use netlist::Netlist;

pub use crate::model::Outcome;

use crate::backend::{Backend, Contract, Timed, Typed, each_in_simplest, needs, simplest_for_design, theories, within};
use crate::model::{Error, Options, Remark, Theory};

/// Named contracts and systems, from files or built in Rust. It is cheap to clone.
///
/// ```
/// use pacti::{Component, Design, Options, Part, System};
///
/// let amp = Component::new().inputs(["i"]).outputs(["o"]).assume("|i| <= 2").guarantee("o = 2*i");
/// let chain = System::new().part("first", Part::of("amp").wire("o", "m")).part("second", Part::of("amp").wire("i", "m"));
/// let mut design = Design::new();
/// design.define("amp", amp)?.define("chain", chain)?;
///
/// let whole = design.system("chain")?.compose(&[], &Options::default())?.contract;
/// assert_eq!(whole.guarantees(), ["o = 4*i"]);
/// # Ok::<(), pacti::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Design {
    pub(crate) definitions: Arc<pacti_system::Design>,
    /// The remarks on the SMT-LIB script that it was read from, if it was.
    pub(crate) script_remarks: Vec<Remark>,
}

/// What a name in a [`Design`] stands for.
#[derive(Debug, Clone)]
pub enum Item {
    /// A contract.
    Contract(Contract),
    /// A system of parts.
    System(Netlist),
}

impl Item {
    /// Its name.
    pub fn name(&self) -> &str {
        match self {
            Self::Contract(contract) => contract.name().unwrap_or_default(),
            Self::System(system) => system.name(),
        }
    }
}

impl From<Contract> for Item {
    fn from(contract: Contract) -> Self {
        Self::Contract(contract)
    }
}

impl From<Netlist> for Item {
    fn from(system: Netlist) -> Self {
        Self::System(system)
    }
}

impl Design {
    /// A design with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a [`Contract`], a [`Component`](crate::Component), a [`System`](crate::System) or an
    /// [`Operation`](crate::Operation) under a name that is not yet taken.
    pub fn define(&mut self, name: &str, definition: impl Into<Definition>) -> Result<&mut Self, Error> {
        Arc::make_mut(&mut self.definitions).define(name, definition)?;
        Ok(self)
    }

    /// Has `system` refine the definition `specification`, in place of any that it names. This is for our own crates.
    #[doc(hidden)]
    pub fn specify(&mut self, system: &str, specification: &str) -> Result<&mut Self, Error> {
        Arc::make_mut(&mut self.definitions).specify(system, specification)?;
        Ok(self)
    }

    /// Declares a parameter that every definition can use, or gives it another value: an entry of `[params]`. The value
    /// is a number, a quantity such as `120 mA`, an expression or a list, and is checked when the design is used.
    pub fn param(&mut self, name: &str, value: impl Display) -> &mut Self {
        Arc::make_mut(&mut self.definitions).param(name, value);
        self
    }

    /// Defines a unit by a quantity, such as `9.80665 [m/s^2]`: an entry of `[units]`. It is checked when the design is used.
    pub fn define_unit(&mut self, symbol: &str, quantity: impl Display) -> &mut Self {
        Arc::make_mut(&mut self.definitions).define_unit(symbol, quantity);
        self
    }

    /// Adds a table, or replaces the one of that name: an entry of `[table]`. Each column is a heading, which may give a
    /// unit, and its cells.
    pub fn set_table<H: AsRef<str>, C: IntoIterator<Item: ToString>>(
        &mut self,
        name: &str,
        columns: impl IntoIterator<Item = (H, C)>,
    ) -> Result<&mut Self, Error> {
        Arc::make_mut(&mut self.definitions).set_table(name, columns)?;
        Ok(self)
    }

    /// Overrides a parameter with a number, a quantity, a constant expression or a list.
    ///
    /// `gain` names every parameter that
    /// is so called, `amp.gain` that of one definition, and `chain.second.gain` that of one part.
    /// [`remarks`](Self::remarks) and [`check`](Self::check) warn of one that reaches no part.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<&mut Self, Error> {
        Arc::make_mut(&mut self.definitions).set(name, value)?;
        Ok(self)
    }

    /// The names of all its contracts and systems, those of included files first.
    pub fn all_names(&self) -> impl Iterator<Item = &str> {
        self.definitions.entries().iter().map(Entry::name)
    }

    /// What it says that the contract or system `name` is. None if it does not say, or has no such definition.
    pub fn description(&self, name: &str) -> Option<&str> {
        self.definitions.entry(name).ok()?.description()
    }

    /// The names of its contracts in the order written, without those of included files.
    pub fn contract_names(&self) -> Vec<&str> {
        self.names(false)
    }

    /// The names of its systems in the order written, without those of included files.
    pub fn system_names(&self) -> Vec<&str> {
        self.names(true)
    }

    fn names(&self, systems: bool) -> Vec<&str> {
        let own =
            self.definitions.entries().iter().filter(|entry| !entry.is_included() && entry.is_system() == systems);
        own.map(Entry::name).collect()
    }

    /// The contract `name`. A system is composed exactly: in `union` where `poly` would have to choose, and where
    /// no theory is exact the outcome is undecided. [`Netlist::compose`] gives a sound approximation then.
    pub fn contract(&self, name: &str, options: &Options) -> Result<Contract, Error> {
        self.contracts(&[name], options).map(|mut one| one.swap_remove(0))
    }

    /// The contract that `part` uses, with the wires and parameter values that it gives. A system is composed.
    ///
    /// ```
    /// use pacti::{Component, Design, Options, Part};
    ///
    /// let mut design = Design::new();
    /// design.define("amp", Component::new().inputs(["i"]).outputs(["o"]).param("gain", 2).guarantee("o = gain*i"))?;
    /// let triple = design.instance(&Part::of("amp").wire("o", "y").param("gain", 3), &Options::default())?;
    /// assert_eq!(triple.guarantees(), ["y = 3*i"]);
    /// # Ok::<(), pacti::Error>(())
    /// ```
    pub fn instance(&self, part: &Part, options: &Options) -> Result<Contract, Error> {
        if self.definitions.is_timed_contract(part.definition()) {
            return Ok(self.described(self.timed_instance(part, options)?, part));
        }
        let least = || needs(&self.definitions, options.budget()).of_part(part).unwrap_or(Theory::Poly);
        simplest_for_design!(least(), options, T => {
            let instance = T::library(&self.definitions, options.budget()).instance(part)?;
            Ok(self.described(Typed::from(instance).erase(), part))
        })
    }

    /// The specification of the system `name`, with the wires and parameter values that its `refines` gives.
    pub(crate) fn specification_of(&self, name: &str, options: &Options) -> Result<Contract, Error> {
        let missing = || Error::invalid(format!("`{name}` names no specification"));
        if self.definitions.is_timed_contract(self.definitions.entry(name)?.refines().ok_or_else(missing)?) {
            return within(options.budget(), || {
                let instance = self.timed_library(options).specification(name)?.ok_or_else(missing)?;
                Ok(Timed::of_instance(instance)?.erase())
            });
        }
        let least = || needs(&self.definitions, options.budget()).of_specification(name).unwrap_or(Theory::Poly);
        simplest_for_design!(least(), options, T => {
            let instance = T::library(&self.definitions, options.budget()).specification(name)?.ok_or_else(missing)?;
            Ok(Typed::from(instance).erase())
        })
    }

    /// `contract`, which is what `part` uses, with what its label has to know of the design.
    fn described(&self, contract: Contract, part: &Part) -> Contract {
        let mut label = contract.label().clone();
        label.description = self.description(part.definition()).map(Into::into);
        label.parameters = self.definitions.parameters_of(part);
        label.has_ids = self.definitions.has_ids();
        contract.labelled(label)
    }

    pub(crate) fn contracts(&self, names: &[&str], options: &Options) -> Result<Vec<Contract>, Error> {
        self.each_contract(names, options)?.into_iter().collect()
    }

    /// The contract of each name, or why there is none. They share the work on what they have in common.
    pub(crate) fn each_contract(
        &self,
        names: &[&str],
        options: &Options,
    ) -> Result<Vec<Result<Contract, Error>>, Error> {
        let mut needs = needs(&self.definitions, options.budget());
        let least = |name| needs.of_part(&Part::of(name));
        let is_timed = |name: &str| self.definitions.is_timed_contract(name);
        let static_names: Vec<&str> = names.iter().copied().filter(|name| !is_timed(name)).collect();
        let found = each_in_simplest(&static_names, least, options, |theory, names| {
            theories!(theory, T => {
                let mut library = T::library(&self.definitions, options.budget());
                Ok(names.iter().map(|name| Ok(Typed::from(library.contract(name)?).erase())).collect())
            })
        })?;
        let mut found = found.into_iter();
        let contract = |name: &&str| {
            let found = if is_timed(name) { self.timed_contract(name, options) } else { found.next()? };
            Some(found.map(|contract| self.described(contract, &Part::of(name))))
        };
        Ok(names.iter().filter_map(contract).collect())
    }

    /// The system `name`.
    pub fn system(&self, name: &str) -> Result<Netlist, Error> {
        if !self.definitions.entry(name)?.is_system() {
            return Err(Error::invalid(format!("`{name}` is a contract, not a system")));
        }
        Ok(Netlist::new(self, name))
    }

    /// What each of `names` stands for.
    pub fn items(&self, names: &[&str], options: &Options) -> Result<Vec<Item>, Error> {
        let entries = names.iter().map(|name| self.definitions.entry(name)).collect::<Result<Vec<_>, _>>()?;
        // The contracts are derived together, so that they share the work on what they have in common.
        let plain: Vec<&str> = entries.iter().filter(|entry| !entry.is_system()).map(|entry| entry.name()).collect();
        let mut contracts = self.contracts(&plain, options)?.into_iter().map(Item::Contract);
        let item = |entry: &&Entry| {
            if entry.is_system() { Some(Item::System(Netlist::new(self, entry.name()))) } else { contracts.next() }
        };
        Ok(entries.iter().filter_map(item).collect())
    }
}
