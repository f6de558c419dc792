//! What a change to a design does: a regression test for a pull request.
//!
//! Meanings are compared, and not text. Each contract is held against its namesake by refinement, both ways, and each
//! system's obligations are judged on both sides and paired up. The answer is no regression only where that is
//! proved, so whatever cannot be paired or decided counts against it.
//!
//! ```
//! use pacti::diff::{Diff, Relation};
//! use pacti::{Component, Design, Options, Outcome, System};
//!
//! let mut old = Design::new();
//! old.define("source", Component::new().outputs(["y"]).param("most", 1).guarantee("y <= most"))?;
//! old.define("spec", Component::new().outputs(["y"]).guarantee("y <= 2"))?;
//! old.define("whole", System::new().part("source", "source").refines("spec"))?;
//! let mut new = old.clone();
//! new.set("most", 3)?;
//!
//! let diff = Diff::between(&old, &new, &Options::default())?;
//! assert_eq!(diff.outcome(), Outcome::Fail);
//! let source = diff.changes.iter().find(|change| change.name == "source").unwrap();
//! assert_eq!(source.relation, Some(Relation::Weaker));
//! # Ok::<(), pacti::Error>(())
//! ```

mod assumptions;
mod change;
mod contracts;
mod definitions;
mod json;
mod markdown;
mod matching;
mod obligations;
mod text;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

pub use change::{Change, Impact, Kind, ObligationChange, Relation};

use crate::design::Design;
use crate::model::{Error, Options, Outcome};
use definitions::Side;

/// How two designs differ. It prints as text for a person, with long lists cut; `{:#}` gives numbers in full.
#[derive(Debug, Clone, Default)]
#[must_use]
#[non_exhaustive]
pub struct Diff {
    /// What differs or is not known, the regressions first.
    pub changes: Vec<Change>,
    /// How many contracts and systems are not among the changes.
    pub unchanged_definitions: usize,
    /// How many obligations are as they were, margins included.
    pub unchanged_obligations: usize,
    /// The contracts and systems that fail their check on both sides, which is no regression.
    pub still_failing: Vec<String>,
    /// What the comparison could not see.
    pub caveats: Vec<String>,
    is_whole: bool,
}

impl Diff {
    /// Compares each contract and system of `old` with that of its name in `new`, those of included files too.
    ///
    /// What is wrong with a design is in the answer. The error is for one that cannot be read.
    pub fn between(old: &Design, new: &Design, options: &Options) -> Result<Self, Error> {
        let options = &without_evidence(options);
        let new = Side { design: new, checks: new.check(options)?.checks };
        let old = Side { design: old, checks: old.check(options)?.checks };
        Self::of_sides(&old, &new, &definitions::by_name(&old, &new), options)
    }

    /// Compares one contract or system of `old` with one of `new`. Their names may differ.
    pub fn between_named(
        (old, old_name): (&Design, &str),
        (new, new_name): (&Design, &str),
        options: &Options,
    ) -> Result<Self, Error> {
        let options = &without_evidence(options);
        let new = Side { design: new, checks: new.check_one(new_name, options)?.checks };
        let old = Side { design: old, checks: old.check_one(old_name, options)?.checks };
        Self::of_sides(&old, &new, &[[old.checks.first(), new.checks.first()]], options)
    }

    fn of_sides(old: &Side, new: &Side, pairs: &[definitions::Pair], options: &Options) -> Result<Self, Error> {
        let mut diff = definitions::compare(old, new, pairs, options)?;
        diff.changes.sort_by_key(|change| std::cmp::Reverse(change.impact));
        let read_by_both = shared_files(old.design, new.design).into_iter();
        let unseen =
            |file: &Path| format!("both designs read `{}`, so a change to that file is not seen", file.display());
        diff.caveats.extend(read_by_both.map(unseen));
        Ok(diff)
    }

    /// This with no list cut short, in text and in Markdown.
    pub fn in_full(self) -> Self {
        Self { is_whole: true, ..self }
    }

    /// A failure if anything has regressed, or else undecided if something may have.
    pub fn outcome(&self) -> Outcome {
        match self.changes.iter().map(|change| change.impact).max() {
            Some(Impact::Regression) => Outcome::Fail,
            Some(Impact::Undecided) => Outcome::Undecided,
            Some(Impact::None) | None => Outcome::Pass,
        }
    }

    /// Whether it is proved that nothing has regressed.
    pub fn passed(&self) -> bool {
        self.outcome() == Outcome::Pass
    }
}

fn without_evidence(options: &Options) -> Options {
    options.clone().with_explain(false).with_certificate(false)
}

/// The includes and tables that two files both read. An old version that was put beside the new one reads the new
/// one's, and then seems to have changed less than it has.
fn shared_files<'d>(old: &Design, new: &'d Design) -> Vec<&'d Path> {
    let identity = |file: &Path| file.canonicalize().ok();
    let own_file = |design: &Design| {
        let own = design.definitions.entries().iter().find(|entry| !entry.is_included())?;
        identity(own.place()?.file())
    };
    if own_file(old).is_some_and(|file| Some(file) == own_file(new)) {
        return Vec::new();
    }
    let of_old: FxHashSet<PathBuf> = old.included_files().iter().filter_map(|file| identity(file)).collect();
    let of_new = new.included_files().iter().map(PathBuf::as_path);
    of_new.filter(|file| identity(file).is_some_and(|file| of_old.contains(&file))).collect()
}
