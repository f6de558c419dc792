use super::Span;

/// Why text could not be read as terms, and where in it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    kind: SyntaxErrorKind,
    span: Span,
    message: String,
}

/// The kinds of [`SyntaxError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyntaxErrorKind {
    /// The text is wrong for every theory.
    Invalid,
    /// The text has a name that is not in its scope.
    Undeclared,
    /// The text goes past a stated limit.
    Limit,
    /// The text is linear, but needs a theory with disjunction or Booleans.
    NotConvex,
    /// The text needs a theory with products of variables or integers, or has too many Boolean cases to list.
    NotLinear,
    /// The text looks at other steps, where a static constraint is needed.
    OverTime,
}

impl SyntaxError {
    /// An error at `span`. The message gives the cause, and the cure if one is known.
    pub fn new(kind: SyntaxErrorKind, span: Span, message: impl Into<String>) -> Self {
        Self { kind, span, message: message.into() }
    }

    #[cold]
    pub(crate) fn invalid(span: Span, message: impl Into<String>) -> Self {
        Self::new(SyntaxErrorKind::Invalid, span, message)
    }

    /// This for a text that has `offset` more bytes in front.
    pub(crate) fn shifted(self, offset: usize) -> Self {
        Self { span: self.span.start + offset..self.span.end + offset, ..self }
    }

    /// What kind of error this is.
    pub fn kind(&self) -> SyntaxErrorKind {
        self.kind
    }

    /// The bytes at fault.
    pub fn span(&self) -> Span {
        self.span.clone()
    }
}
