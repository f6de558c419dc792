//! What a contract is called, and where its terms were written.

use std::ops::Range;
use std::sync::Arc;

use pacti_core::Role;

use crate::{Explanation, Place, Remark};

/// A constraint as it was written.
#[derive(Default)]
pub(crate) struct Source {
    /// The path of the part that has it, where that says more than the contract's name.
    pub(crate) part: Option<String>,
    pub(crate) text: Option<String>,
    pub(crate) place: Option<Place>,
}

/// Knows where a contract came from. It is asked only when there is something to report.
pub(crate) trait Origin: Send + Sync {
    /// The constraint that gave the term at `index`.
    fn source(&self, role: Role, index: usize) -> Option<Source>;

    /// Where the contract is defined.
    fn place(&self) -> Option<Place> {
        None
    }

    /// How it was composed, if it is the composition of a system and that was explained.
    fn explanation(&self) -> Option<Arc<Explanation>> {
        None
    }

    /// False if it rests on a quotient of a design that may be stricter than it need be.
    fn is_tightest(&self) -> bool {
        true
    }

    /// A warning, if it is a quotient that counts on a wire which the known system does not expose.
    fn unexposed(&self) -> Option<Remark> {
        None
    }
}

#[derive(Clone, Default)]
pub(crate) struct Label {
    pub(crate) name: Option<Arc<str>>,
    pub(crate) origin: Option<Arc<dyn Origin>>,
    /// Its position among the operands as they were given, if they have been reordered since.
    pub(crate) position: Option<usize>,
}

impl Label {
    pub(crate) fn new(name: Option<Arc<str>>, origin: impl Origin + 'static) -> Self {
        Self { name, origin: Some(Arc::new(origin)), position: None }
    }

    /// The name, or one made from the contract's position among the operands.
    pub(crate) fn name_at(&self, position: usize) -> String {
        self.name.as_deref().map_or_else(|| format!("contracts[{}]", self.position.unwrap_or(position)), str::to_owned)
    }

    pub(crate) fn source(&self, role: Role, index: usize) -> Option<Source> {
        self.origin.as_ref()?.source(role, index)
    }

    pub(crate) fn place(&self) -> Option<Place> {
        self.origin.as_ref()?.place()
    }

    pub(crate) fn explanation(&self) -> Option<Arc<Explanation>> {
        self.origin.as_ref()?.explanation()
    }

    fn is_tightest(&self) -> bool {
        self.origin.as_ref().is_none_or(|origin| origin.is_tightest())
    }

    fn unexposed(&self) -> Option<Remark> {
        self.origin.as_ref()?.unexposed()
    }

    pub(crate) fn notes(&self) -> Vec<Remark> {
        Vec::from_iter((!self.is_tightest()).then(|| Remark::LooseDefinition(self.name_at(0))))
    }

    /// The notes, and the warnings that a check of the definition gives.
    pub(crate) fn remarks(&self) -> Vec<Remark> {
        self.notes().into_iter().chain(self.unexposed()).collect()
    }
}

/// The texts that a contract was parsed from.
pub(super) struct Texts {
    /// All of them, end to end.
    pub(super) joined: String,
    /// For each, its role, how many terms of that role there were once it was read, and its bytes.
    pub(super) entries: Vec<(Role, usize, Range<usize>)>,
}

impl Texts {
    /// Which text, among those of its role, gave the term at `index`; and that text.
    fn find(&self, role: Role, index: usize) -> Option<(usize, &str)> {
        let mut entries = self.entries.iter().filter(|entry| entry.0 == role).enumerate();
        entries.find(|(_, entry)| index < entry.1).map(|(position, entry)| (position, &self.joined[entry.2.clone()]))
    }
}

impl Origin for Texts {
    fn source(&self, role: Role, index: usize) -> Option<Source> {
        self.find(role, index).map(|(_, text)| Source { text: Some(text.to_owned()), ..Source::default() })
    }
}

/// A contract that was carried into another theory, one text for each of the terms that it had.
pub(super) struct Carried(pub(super) Texts, pub(super) Label);

impl Origin for Carried {
    fn source(&self, role: Role, index: usize) -> Option<Source> {
        self.1.source(role, self.0.find(role, index)?.0)
    }

    fn place(&self) -> Option<Place> {
        self.1.place()
    }

    fn explanation(&self) -> Option<Arc<Explanation>> {
        self.1.explanation()
    }

    fn is_tightest(&self) -> bool {
        self.1.is_tightest()
    }

    fn unexposed(&self) -> Option<Remark> {
        self.1.unexposed()
    }
}
