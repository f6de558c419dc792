//! From the errors of design files to this crate's.

use pacti_core::syntax::{Scope, SyntaxErrorKind};
use pacti_core::{Cited, Failure, Operand, Theory as _};
use pacti_poly::{Linear, Poly};
use pacti_system::{ErrorKind, Place};

use crate::backend::{Cast, Source};
use crate::model::{Diagnostic, Error, Theory};

impl From<pacti_system::Error> for Error {
    fn from(error: pacti_system::Error) -> Self {
        let related = error.notes().iter().map(|note| (note.message().to_owned(), note.place().cloned())).collect();
        let is_syntax = error.syntax_kind().is_some_and(|kind| kind != SyntaxErrorKind::Undeclared);
        let diagnostic =
            Diagnostic { place: error.place().cloned(), related, is_syntax, ..Diagnostic::new(error.message()) };
        match (error.kind(), error.failure()) {
            (ErrorKind::Wiring, _) => Self::Wiring(diagnostic.into()),
            (_, Some(Failure::Interface(cause))) if super::cast::mismatched(cause).is_some() => {
                Self::Wiring(diagnostic.into())
            }
            (_, Some(Failure::Interface(_))) => diagnostic.into(),
            (_, Some(failure)) => Definition(&error).error(failure.clone()),
            (ErrorKind::NotConvex, _) => Self::from(diagnostic).needing(Some(Theory::Union)),
            (ErrorKind::NotLinear, _) => Self::from(diagnostic).needing(Some(Theory::Smt)),
            _ => diagnostic.into(),
        }
    }
}

/// The operands of a definition whose operation failed.
struct Definition<'a>(&'a pacti_system::Error);

impl Cast for Definition<'_> {
    type Term = Linear;

    fn part(&self, _: Operand) -> (String, Option<Place>) {
        ("operand".to_owned(), self.0.place().cloned())
    }

    fn source(&self, cited: &Cited) -> Option<Source> {
        self.0.origin(cited).map(Source::from)
    }

    /// The terms are gone by now, but their text is left.
    fn term(&self, cited: &Cited) -> Option<Linear> {
        let mut terms = Vec::new();
        Poly::parse(cited.exact.as_ref().unwrap_or(&cited.text), &Scope::open(), &mut terms).ok()?;
        terms.pop()
    }
}
