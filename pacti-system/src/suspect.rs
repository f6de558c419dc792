//! Finding a design's suspect text.

use pacti_core::syntax::suspects;
use rustc_hash::FxHashSet;

use crate::stage::check::{defaults, with_values};
use crate::{Design, Entry, Note};

impl Design {
    /// A note for each stretch of `entry`'s own text that is legal, and almost surely not what was meant.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn suspects(&self, entry: &Entry) -> Vec<Note> {
        // Defaults that cannot be evaluated are an error of their own, when the definition is used.
        let values = defaults(self, entry).unwrap_or_default();
        let parameters = with_values(Default::default(), &values);
        let mut notes = Vec::new();
        for text in entry.body.expressions() {
            let written = text.unrounded.as_deref().unwrap_or(text.as_str());
            notes.extend(suspects(written, &parameters).iter().map(|suspect| match &text.place {
                Some(place) => Note::new(suspect.to_string(), Some(place.within(written, suspect.span()))),
                None => Note::new(format!("in `{written}` of `{}`: {suspect}", entry.name), None),
            }));
        }
        notes
    }

    /// `roots`, their specifications, and every definition that those use at any depth, in the order written.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn needed_by(&self, roots: &[&Entry]) -> Vec<&Entry> {
        let mut needed = FxHashSet::default();
        let mut pending: Vec<&str> = roots.iter().flat_map(|root| root.refines()).collect();
        pending.extend(roots.iter().map(|root| root.name()));
        while let Some(name) = pending.pop() {
            if let Some(entry) = self.find(name)
                && needed.insert(name)
            {
                pending.extend(entry.body.parts().iter().map(|part| part.uses.as_str()));
            }
        }
        self.entries.iter().filter(|entry| needed.contains(entry.name())).collect()
    }
}
