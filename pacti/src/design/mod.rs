//! Named contracts and systems, each used in the simplest theory that can hold it.

mod check;
mod netlist;
mod read;
mod save;
mod warnings;

use std::fmt::Display;
use std::sync::Arc;

use pacti_core::Role;
use pacti_system::{Definition, Entry, Instance, Part, Place};

pub use check::{Check, Outcome, Report};
pub use netlist::Netlist;
pub use read::ReadOptions;
pub use save::{FileFormat, write_contracts};

use crate::backend::{Backend, Contract, Label, Origin, Source, Typed, escalate_each, simplest, theories};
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
pub struct Design(
    Arc<pacti_system::Design>,
    /// The remarks on the SMT-LIB script that it was read from, if it was.
    Vec<Remark>,
);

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
        Arc::make_mut(&mut self.0).define(name, definition)?;
        Ok(self)
    }

    /// Overrides a parameter with a number or a constant expression. `gain` names every parameter that
    /// is so called, `amp.gain` that of one definition, and `chain.second.gain` that of one part.
    /// [`remarks`](Self::remarks) and [`check`](Self::check) warn of one that reaches no part.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<&mut Self, Error> {
        Arc::make_mut(&mut self.0).set(name, value)?;
        Ok(self)
    }

    /// The names of all its contracts and systems, those of included files first.
    pub fn all_names(&self) -> impl Iterator<Item = &str> {
        self.0.entries().iter().map(Entry::name)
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
        let own = self.0.entries().iter().filter(|entry| !entry.is_included() && entry.is_system() == systems);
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
        simplest!(Theory::Poly, options, T => {
            Ok(Typed::from(T::library(&self.0, options.budget()).instance(part)?).erase())
        })
    }

    fn contracts(&self, names: &[&str], options: &Options) -> Result<Vec<Contract>, Error> {
        let each = escalate_each(names, options.theory(), |theory, names| {
            theories!(theory, T => {
                let mut library = T::library(&self.0, options.budget());
                Ok(names.iter().map(|name| Ok(Typed::from(library.contract(name)?).erase())).collect())
            })
        });
        each?.into_iter().collect()
    }

    /// The system `name`.
    pub fn system(&self, name: &str) -> Result<Netlist, Error> {
        if !self.0.entry(name)?.is_system() {
            return Err(Error::invalid(format!("`{name}` is a contract, not a system")));
        }
        Ok(Netlist::new(self, name))
    }

    /// What each of `names` stands for.
    pub fn items(&self, names: &[&str], options: &Options) -> Result<Vec<Item>, Error> {
        let entries = names.iter().map(|name| self.0.entry(name)).collect::<Result<Vec<_>, _>>()?;
        let plain: Vec<&str> = entries.iter().filter(|entry| !entry.is_system()).map(|entry| entry.name()).collect();
        let mut contracts = self.contracts(&plain, options)?.into_iter().map(Item::Contract);
        let item = |entry: &&Entry| match entry.is_system() {
            true => Some(Item::System(Netlist::new(self, entry.name()))),
            false => contracts.next(),
        };
        Ok(entries.iter().filter_map(item).collect())
    }
}

impl<T: Backend> From<Instance<T>> for Typed<T> {
    fn from(instance: Instance<T>) -> Self {
        Self { contract: instance.contract().clone(), label: Label::new(Some(instance.name().into()), instance) }
    }
}

impl<T: Backend> Origin for Instance<T> {
    fn source(&self, role: Role, index: usize) -> Option<Source> {
        self.origin(role, index).as_ref().map(Source::from)
    }

    fn place(&self) -> Option<Place> {
        self.place().cloned()
    }

    fn is_tightest(&self) -> bool {
        self.is_tightest()
    }

    fn unexposed(&self) -> Option<crate::model::Remark> {
        let (system, wires) = self.unexposed()?;
        Some(crate::model::Remark::Unexposed { system: system.to_owned(), wires: wires.to_vec() })
    }
}

impl From<&pacti_system::Origin> for Source {
    fn from(origin: &pacti_system::Origin) -> Self {
        Self {
            part: Some(origin.path().to_owned()),
            operand: origin.source().map(str::to_owned),
            text: origin.written().map(str::to_owned),
            place: origin.place().cloned(),
        }
    }
}
