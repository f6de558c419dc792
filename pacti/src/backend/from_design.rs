//! From the errors and the contracts of design files to this crate's.

use pacti_core::syntax::SyntaxErrorKind;
use pacti_core::{Cited, Failure, Operand, Role, Theory as _};
use pacti_system::{ErrorKind, Instance, Place};

use crate::backend::{Attribution, Backend, Label, Provenance, Requirement, Richest, Source, Typed};
use crate::model::{Diagnostic, Error, Remark, Theory};

impl From<pacti_system::Error> for Error {
    fn from(error: pacti_system::Error) -> Self {
        let related = error.notes().iter().map(|note| (note.message().to_owned(), note.place().cloned())).collect();
        let is_syntax = error.syntax_kind().is_some_and(|kind| kind != SyntaxErrorKind::Undeclared);
        let mut diagnostic =
            Diagnostic { place: error.place().cloned(), related, is_syntax, ..Diagnostic::new(error.message()) };
        if error.all().len() > 1 {
            diagnostic.all = error.all().iter().cloned().map(Self::from).collect();
            diagnostic.is_cut_short = error.is_cut_short();
        }
        match (error.kind(), error.failure()) {
            (ErrorKind::Wiring, _) => Self::Wiring(diagnostic.into()),
            (_, Some(Failure::Interface(cause))) if super::attribution::mismatched(cause).is_some() => {
                Self::Wiring(diagnostic.into())
            }
            (_, Some(Failure::Interface(_))) => diagnostic.into(),
            (_, Some(failure)) => FailedDefinition(&error).error(failure.clone()),
            (ErrorKind::NotConvex, _) => Self::from(diagnostic).needing(Some(Theory::Union)),
            (ErrorKind::NotLinear, _) => Self::from(diagnostic).needing(Some(Theory::Smt)),
            _ => diagnostic.into(),
        }
    }
}

/// The operands of a definition whose operation failed.
struct FailedDefinition<'a>(&'a pacti_system::Error);

impl Attribution for FailedDefinition<'_> {
    type Term = <Richest as pacti_core::Theory>::Term;

    fn part(&self, _: Operand) -> (String, Option<Place>) {
        ("operand".to_owned(), self.0.place().cloned())
    }

    fn source(&self, cited: &Cited) -> Option<Source> {
        self.0.origin(cited).map(Source::from)
    }

    /// The error does not say in which theory the operation ran, and the richest can measure a term of any.
    fn term(&self, cited: &Cited) -> Option<Self::Term> {
        Richest::lower(&cited.to_expr()?).ok()?.pop()
    }
}

impl<T: Backend> From<Instance<T>> for Typed<T> {
    fn from(instance: Instance<T>) -> Self {
        Self { contract: instance.contract().clone(), label: Label::new(Some(instance.name().into()), instance) }
    }
}

impl<T: Backend> Provenance for Instance<T> {
    fn source(&self, role: Role, index: usize) -> Option<Source> {
        self.origin(role, index).as_ref().map(Source::from)
    }

    fn requirements(&self, role: Role, _: &[pacti_core::Var]) -> Option<Vec<Requirement>> {
        let requirement =
            |pacti_system::Requirement { origin, clauses }| Requirement { source: (&origin).into(), clauses };
        Some(self.requirements(role)?.into_iter().map(requirement).collect())
    }

    fn place(&self) -> Option<Place> {
        self.place().cloned()
    }

    fn is_tightest(&self) -> bool {
        self.is_tightest()
    }

    fn unexposed(&self) -> Option<Remark> {
        let (system, wires) = self.unexposed()?;
        Some(Remark::Unexposed { system: system.to_owned(), wires: wires.to_vec() })
    }
}

impl From<&pacti_system::Origin> for Source {
    fn from(origin: &pacti_system::Origin) -> Self {
        Self {
            part: Some(origin.path().to_owned()),
            operand: origin.source().map(str::to_owned),
            row: origin.row().map(str::to_owned),
            text: origin.written().map(str::to_owned),
            id: origin.id().map(str::to_owned),
            rationale: origin.rationale().map(str::to_owned),
            indices: origin.indices().map(str::to_owned),
            place: origin.place().cloned(),
            position: None,
        }
    }
}
