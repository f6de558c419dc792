//! Whether a part still assumes all that it did, however that is written.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use crate::backend::Contract;
use crate::design::Design;
use crate::model::Options;
use crate::operations::refines;

/// The parts of the old and the new version of a system. They are read only if a question is asked.
pub(super) struct Assumptions<'a> {
    /// Each design, and the system's name there.
    systems: [(&'a Design, &'a str); 2],
    options: &'a Options,
    /// On each side, what each part assumes, by its path.
    parts: OnceCell<[FxHashMap<String, Contract>; 2]>,
    answers: RefCell<FxHashMap<String, bool>>,
}

impl<'a> Assumptions<'a> {
    pub(super) fn new(systems: [(&'a Design, &'a str); 2], options: &'a Options) -> Self {
        Self { systems, options, parts: OnceCell::new(), answers: RefCell::default() }
    }

    /// Whether it is proved that the assumptions of the part at `new_path` imply those of the one at `old_path`.
    pub(super) fn are_kept(&self, old_path: &str, new_path: &str) -> bool {
        let prove = || {
            let [old, new] = self.parts.get_or_init(|| self.systems.map(|system| self.parts_of(system)));
            let options = self.options.clone().with_implementability(false).with_compliance(false);
            // Neither guarantees anything, so the one that assumes less refines the other.
            let verdict = old.get(old_path).zip(new.get(new_path)).map(|(old, new)| refines(old, new, &options));
            matches!(verdict, Some(Ok(verdict)) if verdict.holds())
        };
        *self.answers.borrow_mut().entry(old_path.to_owned()).or_insert_with(prove)
    }

    fn parts_of(&self, (design, name): (&Design, &str)) -> FxHashMap<String, Contract> {
        let parts = design.system(name).and_then(|system| system.assumptions_of_parts(self.options));
        parts.into_iter().flatten().collect()
    }
}
