//! Warnings about how a design is written and overridden, which take no theory to find.

use pacti_system::{Entry, Note};

use super::Design;
use crate::backend::suspects_in;
use crate::model::{Error, Remark};

impl Remark {
    /// The warnings of suspect text in a constraint, an expression or a value that is in no file.
    pub fn of_text(text: &str) -> Vec<Self> {
        suspects_in(text, "").collect()
    }
}

impl Design {
    /// Notes on how its files were read, and warnings of suspect text and of overrides that reach no part.
    pub fn remarks(&self) -> Vec<Remark> {
        let mut remarks = Vec::new();
        for note in self.definitions.notes() {
            remarks.push(Remark::Reading { message: note.message().to_owned(), place: note.place().cloned() });
        }
        // The warnings of a script come below, with those of the contract that it defines.
        remarks.extend(self.script_remarks.iter().filter(|remark| !remark.is_warning()).cloned());
        remarks.extend(self.suspect_params());
        remarks.extend(self.definitions.entries().iter().flat_map(|entry| self.suspects(entry)));
        remarks.extend(self.unused_overrides(&self.definitions.outermost()));
        remarks
    }

    /// The warnings of suspect text in these definitions and in all that they use, and of overrides that reach none.
    pub fn warnings(&self, names: &[&str]) -> Result<Vec<Remark>, Error> {
        let roots = names.iter().map(|name| self.definitions.entry(name)).collect::<Result<Vec<_>, _>>()?;
        let suspects = self.definitions.needed_by(&roots).into_iter().flat_map(|entry| self.suspects(entry));
        Ok(self.suspect_params().chain(suspects).chain(self.unused_overrides(&roots)).collect())
    }

    /// As [`warnings`](Self::warnings), for an operation that ignores what a system `refines`, as composing does.
    /// This is for our own crates.
    #[doc(hidden)]
    pub fn warnings_for_parts(&self, names: &[&str]) -> Result<Vec<Remark>, Error> {
        let roots = names.iter().map(|name| self.definitions.entry(name)).collect::<Result<Vec<_>, _>>()?;
        let suspects = self.definitions.needed_by(&roots).into_iter().flat_map(|entry| self.suspects(entry));
        Ok(self
            .suspect_params()
            .chain(suspects)
            .chain(as_remarks(self.definitions.overrides_unused_by_parts(&roots)))
            .collect())
    }

    /// The warnings about the text and the wires of one definition.
    pub(super) fn suspects(&self, entry: &Entry) -> Vec<Remark> {
        // The contract of an SMT-LIB script is the first definition of its design.
        let is_first = self.definitions.entries().first().is_some_and(|first| first.name() == entry.name());
        let of_script = self.script_remarks.iter().filter(|remark| is_first && remark.is_warning()).cloned();
        let of_text = self.definitions.suspects(entry).into_iter().map(as_suspect);
        let unitless = self.definitions.unitless_ports(entry).into_iter();
        let of_wires =
            unitless.map(|note| Remark::NoUnit { message: note.message().to_owned(), place: note.place().cloned() });
        of_script.chain(of_text).chain(of_wires).collect()
    }

    /// The warnings of suspect text in the parameters of the whole design.
    pub(super) fn suspect_params(&self) -> impl Iterator<Item = Remark> {
        self.definitions.suspect_params().into_iter().map(as_suspect)
    }

    pub(super) fn unused_overrides(&self, roots: &[&Entry]) -> Vec<Remark> {
        as_remarks(self.definitions.unused_overrides(roots))
    }
}

fn as_suspect(note: Note) -> Remark {
    Remark::Suspect { message: note.message().to_owned(), place: note.place().cloned() }
}

fn as_remarks(unused: Vec<(&str, String)>) -> Vec<Remark> {
    unused.into_iter().map(|(name, message)| Remark::UnusedOverride { name: name.to_owned(), message }).collect()
}
