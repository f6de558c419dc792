//! A term as text, for a person and exactly.

use std::fmt;
use std::ops::Deref;

use pacti_core::syntax::{Expr, write_terms};
use pacti_core::theory::Notation;
use pacti_core::{Cited, Term, Theory, Var};

/// The text of a term. As a `str` it is for a person, with long numbers cut and marked `≈`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TermText {
    readable: String,
    /// None if it would be the same.
    exact: Option<String>,
}

impl TermText {
    /// What `write` gives in each notation. Numbers in full can be very long, so exact text is asked for only if a
    /// number was cut, or if there are units, which it has in brackets.
    pub(crate) fn written(is_plain: bool, write: impl Fn(Notation) -> String) -> Self {
        let readable = write(Notation::Readable);
        let differs = !is_plain || (!readable.is_ascii() && readable.contains('≈'));
        Self { readable, exact: differs.then(|| write(Notation::Exact)) }
    }

    /// All of `terms`, solved for `subjects`.
    pub(crate) fn of_terms<T: Theory>(terms: &[T::Term], subjects: &[Var]) -> Self {
        Self::written(terms.iter().flat_map(Term::vars).all(Var::is_plain), |notation| match terms {
            [] => "true".to_owned(),
            _ => write_terms::<T>(terms, subjects, notation).join(" and "),
        })
    }

    pub(crate) fn of_tree(tree: &Expr) -> Self {
        Self::written(tree.is_plain(), |notation| tree.write(None, notation))
    }

    pub(crate) fn cited(cited: &Cited) -> Self {
        Self { readable: cited.text.clone(), exact: cited.exact.clone() }
    }

    /// This with `change` made to its text in each notation.
    pub(crate) fn rewritten(&self, change: impl Fn(&str) -> String) -> Self {
        Self { readable: change(&self.readable), exact: self.exact.as_deref().map(change) }
    }

    /// The text for a person.
    pub fn as_str(&self) -> &str {
        &self.readable
    }

    /// The text with every number in full, which parses back.
    pub fn exact(&self) -> &str {
        self.exact.as_deref().unwrap_or(&self.readable)
    }
}

impl Deref for TermText {
    type Target = str;

    fn deref(&self) -> &str {
        &self.readable
    }
}

impl PartialEq<&str> for TermText {
    fn eq(&self, other: &&str) -> bool {
        self.readable == *other
    }
}

impl fmt::Display for TermText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.readable)
    }
}
