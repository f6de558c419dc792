//! Variables and their sorts.

mod label;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::{Modes, Unit};

pub use label::ValueError;

/// The values that a variable ranges over.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// The real numbers.
    #[default]
    Real,
    /// The whole numbers.
    Int,
    /// True and false.
    Bool,
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Real => "real",
            Self::Int => "int",
            Self::Bool => "bool",
        })
    }
}

/// A variable: a port of a contract, or a wire of a system.
///
/// Variables are equal, and ordered, by name alone. Clones share one name and its hash. There is no
/// global table of names, so a long run frees those that it is done with, and no order depends on
/// which thread met a name first.
#[derive(Clone)]
pub struct Var(Arc<Named>);

struct Named {
    hash: u64,
    /// The first bytes of the name, padded with zeros, as a number that is ordered as they are.
    head: u64,
    sort: Sort,
    name: Box<str>,
    label: Option<Box<Label>>,
}

/// What a variable's numbers mean to a person. No solver reads it.
#[derive(Clone)]
enum Label {
    Unit(Unit),
    Modes(Modes),
}

fn head_of(name: &str) -> u64 {
    match name.as_bytes().first_chunk() {
        Some(bytes) => u64::from_be_bytes(*bytes),
        None => name.bytes().rev().fold(0, |head, byte| head >> 8 | u64::from(byte) << 56),
    }
}

impl Var {
    /// A real variable.
    pub fn new(name: &str) -> Self {
        Self::with_sort(name, Sort::Real)
    }

    /// A variable of the given sort.
    pub fn with_sort(name: &str, sort: Sort) -> Self {
        Self::labelled(name, sort, None)
    }

    fn labelled(name: &str, sort: Sort, label: Option<Box<Label>>) -> Self {
        let hash = FxBuildHasher.hash_one(name);
        Self(Arc::new(Named { hash, head: head_of(name), sort, name: name.into(), label }))
    }

    /// The name.
    #[inline]
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The sort.
    #[inline]
    pub fn sort(&self) -> Sort {
        self.0.sort
    }
}

impl PartialEq for Var {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.0.name == other.0.name)
    }
}

impl Eq for Var {}

impl Hash for Var {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Var {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // Most names differ early, and most that are equal are clones.
        let of_whole_names =
            || if Arc::ptr_eq(&self.0, &other.0) { Ordering::Equal } else { self.name().cmp(other.name()) };
        self.0.head.cmp(&other.0.head).then_with(of_whole_names)
    }
}

impl PartialOrd for Var {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<&str> for Var {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::Var;

    #[test]
    fn variables_are_ordered_as_their_names_are() {
        let names = ["", "a", "a\0", "ab", "b", "abcdefg", "abcdefgh", "abcdefgh1", "abcdefgh2", "abcdefgi", "θ", "z"];
        for (left, right) in names.iter().flat_map(|left| names.map(|right| (*left, right))) {
            assert_eq!(Var::new(left).cmp(&Var::new(right)), left.cmp(right), "{left:?}, {right:?}");
        }
    }
}
