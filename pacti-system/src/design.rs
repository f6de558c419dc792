//! A set of named contracts and systems.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use pacti_core::syntax::Scope;
use rustc_hash::FxHashMap;

use crate::definition::{Body, bind};
use crate::error::suggest;
use crate::library::evaluate;
use crate::place::Text;
use crate::{Definition, Error, Note, Place, Reader};

/// Named contracts and systems, from files or built in Rust, with no theory chosen yet.
///
/// Only their shape is checked here. A [`Library`](crate::Library) lowers them to a theory, and
/// finds the errors in those that it is asked for.
#[derive(Debug, Clone, Default)]
pub struct Design {
    pub(crate) entries: Vec<Entry>,
    positions: FxHashMap<Arc<str>, usize>,
    pub(crate) notes: Vec<Note>,
}

/// One named contract or system of a [`Design`].
#[derive(Debug, Clone)]
pub struct Entry {
    pub(crate) name: Text,
    pub(crate) body: Body,
    pub(crate) included: bool,
}

impl Entry {
    /// The name.
    pub fn name(&self) -> &str {
        self.name.as_str()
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
        let Body::System(system) = &self.body else { return None };
        system.refines.as_ref().map(|specification| specification.uses.as_str())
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
        self.insert(Entry { name: Text::new(name), body: definition.into().0, included: false })?;
        Ok(self)
    }

    pub(crate) fn insert(&mut self, entry: Entry) -> Result<(), Error> {
        if let Some(&first) = self.positions.get(entry.name()) {
            let error = Error::invalid(&entry.name, format!("`{}` is defined twice", entry.name));
            return Err(error.with_note("it is first defined here", self.entries[first].place()));
        }
        self.positions.insert(Arc::clone(&entry.name.value), self.entries.len());
        self.entries.push(entry);
        Ok(())
    }

    /// The contracts and systems in the order written, those of included files first.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The contract or system `name`. The error suggests the nearest name.
    pub fn entry(&self, name: &str) -> Result<&Entry, Error> {
        Ok(&self.entries[self.position(&Text::new(name))?])
    }

    pub(crate) fn position(&self, name: &Text) -> Result<usize, Error> {
        self.positions.get(name.as_str()).copied().ok_or_else(|| {
            let hint = suggest(name.as_str(), self.entries.iter().map(Entry::name));
            Error::invalid(name, format!("no contract or system is named `{name}`{hint}"))
        })
    }

    /// What the user should know about how the files were read, such as numbers that were rounded.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Overrides a parameter with a number or a constant expression.
    ///
    /// `gain` sets the default of every parameter of that name, and `amp.gain` that of one contract or
    /// system. A part that gives its own value keeps it, unless it is named, as in `chain.second.gain`.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<&mut Self, Error> {
        let value = Text::new(value.to_string());
        evaluate(&value, &Scope::default())?;
        let mut found = false;
        for position in 0..self.entries.len() {
            found |= self.set_default(position, name, &value) | self.set_in_parts(position, name, &value);
        }
        if found {
            return Ok(self);
        }
        let mut known = Vec::new();
        for entry in &self.entries {
            for (param, _) in entry.body.params() {
                known.push(if name.contains('.') { format!("{}.{param}", entry.name) } else { param.to_string() });
            }
        }
        known.sort_unstable();
        known.dedup();
        let hint = suggest(name, known.iter().map(String::as_str));
        Err(Error::invalid(&value, format!("no parameter is named `{name}`{hint}")))
    }

    fn set_default(&mut self, position: usize, name: &str, value: &Text) -> bool {
        let entry = &mut self.entries[position];
        let own = after(name, entry.name.as_str());
        let mut found = false;
        for (param, default) in entry.body.params_mut().into_iter().flatten() {
            if param.as_str() == name || Some(param.as_str()) == own {
                *default = value.clone();
                found = true;
            }
        }
        found
    }

    fn set_in_parts(&mut self, position: usize, name: &str, value: &Text) -> bool {
        let entry = &self.entries[position];
        let (Body::System(system), Some(rest)) = (&entry.body, after(name, entry.name())) else { return false };
        let target = system.parts.iter().enumerate().find_map(|(index, (part_name, part))| {
            let param = after(rest, part_name.as_str())?;
            let used = &self.entries[*self.positions.get(part.uses.as_str())?];
            used.body.params().iter().any(|(declared, _)| declared.as_str() == param).then_some((index, param))
        });
        let (Some((index, param)), Body::System(system)) = (target, &mut self.entries[position].body) else {
            return false;
        };
        bind(&mut system.parts[index].1.params, param, value.clone());
        true
    }
}

/// What follows `owner` and a dot in `name`.
fn after<'a>(name: &'a str, owner: &str) -> Option<&'a str> {
    name.strip_prefix(owner)?.strip_prefix('.')
}
