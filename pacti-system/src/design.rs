//! A set of named contracts and systems.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use pacti_core::Var;
use rustc_hash::FxHashMap;

use crate::definition::{Bindings, Body, bind};
use crate::error::suggest;
use crate::faults::Faults;
use crate::overrides::Override;
use crate::place::{File, Text};
use crate::stage::check::Globals;
use crate::table::Table;
use crate::{Definition, Error, History, Note, Part, Place, Reader, Timing};

/// Named contracts and systems, from files or built in Rust, with no theory chosen yet.
///
/// Only their shape is checked here. A [`Library`](crate::Library) lowers them to a theory, and
/// finds the errors in those that it is asked for.
#[derive(Debug, Clone, Default)]
pub struct Design {
    pub(crate) entries: Vec<Entry>,
    positions: FxHashMap<Arc<str>, usize>,
    /// Its `[table]`, in the order written. A search copies the design for each row, so the copies share these.
    pub(crate) tables: Vec<Arc<Table>>,
    /// Its `[params]`.
    pub(crate) params: Bindings,
    /// Its `[units]`. Files that are included together may each define the same symbol.
    pub(crate) units: Bindings,
    /// The variables that stand for parameters which are being solved for.
    pub(crate) unknowns: Vec<Var>,
    /// The values of the four above. Whatever changes one of them empties this.
    pub(crate) globals: OnceLock<Globals>,
    /// The same for the units and the tables alone, which outlive a change of parameter.
    pub(crate) units_and_tables: OnceLock<Globals>,
    pub(crate) notes: Vec<Note>,
    pub(crate) included: Vec<PathBuf>,
    /// The files that it was read from, each after those that it includes. Errors are listed in this order.
    pub(crate) files: Vec<Arc<File>>,
    /// Each name that was [set](Self::set).
    pub(crate) overrides: Vec<Override>,
    pub(crate) history: History,
    /// Whether time matters to any definition.
    pub(crate) has_time: bool,
    /// Whether any definition has parts to repeat, or names of ports or wires to work out.
    pub(crate) has_indices: bool,
    /// Whether some constraint has an id or a rationale.
    has_ids: bool,
    /// Whether some port has a unit.
    pub(crate) has_port_with_unit: bool,
    /// Whether some port may be a number that has none.
    pub(crate) has_port_without_unit: bool,
}

/// One named contract or system of a [`Design`].
#[derive(Debug, Clone)]
pub struct Entry {
    pub(crate) name: Text,
    pub(crate) body: Body,
    pub(crate) included: bool,
    /// If it is a ready-made contract, the assumptions and the guarantees that it may have been parsed from.
    pub(crate) parsed_from: Option<std::sync::Arc<[Vec<Text>; 2]>>,
}

impl Entry {
    /// The name.
    pub fn name(&self) -> &str {
        self.name.as_str()
    }

    /// What the design says that it is, for a reader.
    pub fn description(&self) -> Option<&str> {
        self.name.description()
    }

    /// Whether it is a system, and not a contract.
    pub fn is_system(&self) -> bool {
        matches!(self.body, Body::System(_))
    }

    /// Whether it comes from an included file, and not from the one that was opened.
    pub fn is_included(&self) -> bool {
        self.included
    }

    /// The name of the specification, if it is a system that has one.
    pub fn refines(&self) -> Option<&str> {
        self.body.specification().map(|specification| specification.uses.as_str())
    }

    /// Where it is named, if that is in a file.
    pub fn place(&self) -> Option<&Place> {
        self.name.place.as_ref()
    }
}

impl Design {
    /// A design with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a file in any of the formats, and those that it includes. [`Reader`] has the options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Reader::new().open(path)
    }

    /// Adds a contract or a system under a name that is not yet taken.
    pub fn define(&mut self, name: &str, definition: impl Into<Definition>) -> Result<&mut Self, Error> {
        let Definition { body, description, parsed_from } = definition.into();
        Faults::first_in(|faults| body.check_ids(faults))?;
        let name = Text::new(name).with_description(description.as_deref());
        self.insert(Entry { name, body, included: false, parsed_from })?;
        self.history.is_edited = true;
        Ok(self)
    }

    /// Has `system` refine the definition `specification`, in place of any that it names.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn specify(&mut self, system: &str, specification: &str) -> Result<&mut Self, Error> {
        let body = self.position(system).map(|position| &mut self.entries[position].body);
        let Some(Body::System(found)) = body else {
            return Err(Error::invalid(&Text::new(system), format!("no system is named `{system}`")));
        };
        found.refines = Some(Part::of(specification));
        self.history.is_edited = true;
        Ok(self)
    }

    /// Declares a parameter that every definition can use, or gives it another value: an entry of `[params]`.
    ///
    /// The value is as for [`Component::param`](crate::Component::param), and is checked when the design is used.
    pub fn param(&mut self, name: &str, value: impl Display) -> &mut Self {
        bind(&mut self.params, name, Text::new(value.to_string()));
        self.globals.take();
        self.history.is_edited = true;
        self
    }

    /// Defines a unit by a quantity, such as `9.80665 [m/s^2]`: an entry of `[units]`. It is checked when the design is used.
    pub fn define_unit(&mut self, symbol: &str, quantity: impl Display) -> &mut Self {
        self.units.retain(|(defined, _)| defined.as_str() != symbol);
        self.units.push((Text::new(symbol), Text::new(quantity.to_string())));
        self.forget_globals();
        self.history.is_edited = true;
        self
    }

    pub(crate) fn insert(&mut self, entry: Entry) -> Result<(), Error> {
        if let Some(&first) = self.positions.get(entry.name()) {
            let error = Error::invalid(&entry.name, format!("`{}` is defined twice", entry.name));
            return Err(error.with_note("it is first defined here", self.entries[first].place()));
        }
        self.positions.insert(Arc::clone(&entry.name.value), self.entries.len());
        self.has_time = self.has_time || entry.body.own_timing() != Timing::Static;
        self.has_indices = self.has_indices || entry.body.indexed().next().is_some();
        self.has_ids = self.has_ids || entry.body.may_have_ids();
        self.note_units(&entry.body);
        self.entries.push(entry);
        Ok(())
    }

    /// Whether some constraint has an id or a rationale. For Pacti's own crates.
    #[doc(hidden)]
    pub fn has_ids(&self) -> bool {
        self.has_ids
    }

    /// The contracts and systems in the order written, those of included files first.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The contract or system `name`. The error suggests the nearest name.
    pub fn entry(&self, name: &str) -> Result<&Entry, Error> {
        self.find(name).ok_or_else(|| self.unknown(&Text::new(name)))
    }

    pub(crate) fn find(&self, name: &str) -> Option<&Entry> {
        self.position(name).map(|position| &self.entries[position])
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    /// The error for a use of `name`, which nothing defines.
    pub(crate) fn unknown(&self, name: &Text) -> Error {
        let hint = suggest(name.as_str(), self.entries.iter().map(Entry::name));
        Error::invalid(name, format!("no contract or system is named `{name}`{hint}"))
    }

    /// What the user should know about how the files were read, such as numbers that were rounded.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The files that were read because another includes them, or has them as tables.
    pub fn included_files(&self) -> &[PathBuf] {
        &self.included
    }
}
