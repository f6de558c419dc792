//! Gathering a design's errors, so that one run reports them all.

use rustc_hash::FxHashSet;

use crate::limits::LISTED_ERRORS;
use crate::{Design, Error};

/// The errors found so far, in the order found.
#[derive(Default)]
pub(crate) struct Faults {
    errors: Vec<Error>,
    /// The names that are known to be missing, each after the name of what lacks it.
    missing: FxHashSet<(String, String)>,
    count: usize,
    is_ignored: bool,
}

impl Faults {
    /// For a walk that passes over faults, since a later one will report them.
    pub(crate) fn ignored() -> Self {
        Self { is_ignored: true, ..Self::default() }
    }

    /// The result of `work`, or the first error that it reports.
    pub(crate) fn first_in<R>(work: impl FnOnce(&mut Self) -> R) -> Result<R, Error> {
        let mut faults = Self::default();
        let result = work(&mut faults);
        faults.errors.into_iter().next().map_or(Ok(result), Err)
    }

    /// How many faults there have been, listed or not. A step has failed if this grew during it.
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// Whether there are more errors than will be shown, so that looking further is wasted.
    pub(crate) fn is_full(&self) -> bool {
        self.is_ignored || self.errors.len() > LISTED_ERRORS
    }

    /// Lists `error`, unless its place has one already.
    pub(crate) fn report(&mut self, error: Error) {
        self.count += 1;
        if !self.is_full() && !self.errors.iter().any(|listed| listed.is_same_fault(&error)) {
            self.errors.push(error);
        }
    }

    /// Lists that `owner` has nothing called `name`, the first time only: one misspelt declaration is one error,
    /// however many uses it has. The error is made only if it is listed, as its suggestion takes a search.
    pub(crate) fn report_missing(&mut self, owner: &str, name: &str, error: impl FnOnce() -> Error) {
        if !self.is_full() && self.missing.insert((owner.to_owned(), name.to_owned())) {
            self.report(error());
        } else {
            self.count += 1;
        }
    }

    /// The value of `result`, or none once its error is reported.
    pub(crate) fn take<R>(&mut self, result: Result<R, Error>) -> Option<R> {
        result.map_err(|error| self.report(error)).ok()
    }

    /// The result of `work`. Each error that it lists is put through `reword`.
    pub(crate) fn reworded<R>(&mut self, reword: impl Fn(Error) -> Error, work: impl FnOnce(&mut Self) -> R) -> R {
        let listed = self.errors.len();
        let result = work(self);
        self.errors[listed..].iter_mut().for_each(|error| *error = reword(error.clone()));
        result
    }

    pub(crate) fn into_errors(self) -> Vec<Error> {
        self.errors
    }

    /// The first error found, which carries [all](Error::all) of them in the order of `design`'s files.
    pub(crate) fn into_error(self, design: &Design) -> Option<Error> {
        let is_cut_short = self.is_full();
        let mut all = self.errors;
        let first = all.first()?.clone();
        all.truncate(LISTED_ERRORS);
        // What was built in Rust has no place, and comes last.
        all.sort_by_key(|error| match error.place() {
            Some(place) => (design.files.iter().take_while(|file| !place.is_in(file)).count(), place.offset()),
            None => (usize::MAX, 0),
        });
        Some(first.among(all, is_cut_short))
    }
}
