//! Why a design cannot be read or used, as data that points into its files.

use std::fmt;

use pacti_core::syntax::{SyntaxError, SyntaxErrorKind, nearest};
use pacti_core::{Budget, Cited, Failure};
use rustc_hash::FxHashMap;

use crate::place::Text;
use crate::{Origin, Place};

/// How many of a failure's terms get a note. A loop may run through thousands of parts.
const MOST_CITED: usize = 20;

/// Why a design cannot be read, written or lowered.
///
/// It prints as `path:line:column: message`, with the line and carets below, and then its notes. If the design
/// has several errors, it prints [all](Self::all) of them, and its other methods tell of the one that was met first.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
    notes: Vec<Note>,
    failure: Option<Failure>,
    syntax: Option<SyntaxErrorKind>,
    origins: FxHashMap<Cited, Origin>,
    /// This error and those found with it; empty if it is alone.
    all: Vec<Error>,
    is_cut_short: bool,
}

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read.
    Io,
    /// The design is wrong for every theory, or cannot be written in the format asked for.
    Invalid,
    /// The parts do not fit together: a wire has two drivers, two sorts or two dimensions, or is exposed and not driven.
    Wiring,
    /// The design goes past a stated limit.
    Limit,
    /// The design needs a theory with disjunction. Try again with one.
    NotConvex,
    /// The design needs a theory with products of variables or integers, or one that need not list cases. Try again with one.
    NotLinear,
    /// An operation of the algebra has no result, or is undecided. [`Error::failure`] says why.
    Failed,
}

/// A remark about a design, or about an [`Error`] in it.
#[derive(Debug, Clone)]
pub struct Note {
    message: String,
    place: Option<Place>,
}

impl Note {
    pub(crate) fn new(message: impl Into<String>, place: Option<Place>) -> Self {
        Self { message: printable(message.into()), place }
    }

    /// The remark.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What it is about, if that is in a file.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>, place: Option<Place>) -> Self {
        let message = printable(message.into());
        Self(Box::new(Details {
            kind,
            message,
            place,
            notes: Vec::new(),
            failure: None,
            syntax: None,
            origins: FxHashMap::default(),
            all: Vec::new(),
            is_cut_short: false,
        }))
    }

    pub(crate) fn at(kind: ErrorKind, text: &Text, message: impl Into<String>) -> Self {
        Self::new(kind, message, text.place.clone())
    }

    pub(crate) fn invalid(text: &Text, message: impl Into<String>) -> Self {
        Self::at(ErrorKind::Invalid, text, message)
    }

    /// An error in the constraint or expression `text`.
    pub(crate) fn syntax(text: &Text, error: &SyntaxError) -> Self {
        let kind = match error.kind() {
            SyntaxErrorKind::Limit => ErrorKind::Limit,
            SyntaxErrorKind::NotConvex => ErrorKind::NotConvex,
            SyntaxErrorKind::NotLinear => ErrorKind::NotLinear,
            _ => ErrorKind::Invalid,
        };
        let mut located = match text.place_of(error.span()) {
            Some(place) => Self::new(kind, error.to_string(), Some(place)),
            None => Self::new(kind, format!("in `{text}`: {error}"), None),
        };
        located.0.syntax = Some(error.kind());
        located
    }

    /// Why a constraint or an expression cannot be read, if that is the fault.
    pub fn syntax_kind(&self) -> Option<SyntaxErrorKind> {
        self.0.syntax
    }

    /// The failure of an operation on what `name` defines, with the origin of each term that it cites.
    pub(crate) fn failed(name: &Text, failure: Failure, origin: impl Fn(&Cited) -> Option<Origin>) -> Self {
        let cited: Vec<&Cited> = match &failure {
            Failure::Unmet(violation) => std::iter::once(&violation.term).chain(&violation.closest).collect(),
            Failure::Conflict(conflict) => conflict.terms.iter().collect(),
            Failure::Circular(circle) => circle.steps.iter().map(|(term, _)| term).collect(),
            _ => Vec::new(),
        };
        let mut error = Self::at(ErrorKind::Failed, name, format!("in `{name}`: {failure}"));
        for term in cited {
            let Some(origin) = origin(term) else { continue };
            if error.0.notes.len() < MOST_CITED {
                let remark = format!("`{}` is among the {}s of `{}`", term.text, term.role, origin.path());
                error.0.notes.push(Note::new(remark, origin.place().cloned()));
            }
            error.0.origins.insert(term.clone(), origin);
        }
        error.0.failure = Some(failure);
        error
    }

    #[must_use]
    pub(crate) fn with_note(mut self, message: impl Into<String>, place: Option<&Place>) -> Self {
        if place.is_some() {
            self.0.notes.push(Note::new(message, place.cloned()));
        }
        self
    }

    /// This with `ending` after its message.
    #[must_use]
    pub(crate) fn ending_in(mut self, ending: &str) -> Self {
        self.0.message += &printable(ending.to_owned());
        self
    }

    /// This about a constraint at some `indices` of its `for`, if it has one.
    #[must_use]
    pub(crate) fn at_indices(self, indices: Option<&str>) -> Self {
        match indices {
            Some(indices) => self.ending_in(&format!(" (at {indices})")),
            None => self,
        }
    }

    /// Fails if `budget` has run out during work on what `name` defines.
    pub(crate) fn check_budget(budget: &Budget, name: &Text) -> Result<(), Self> {
        budget.check().map_err(|stop| Self::failed(name, stop.into(), |_| None))
    }

    /// This as one of the errors in `all`.
    pub(crate) fn among(mut self, all: Vec<Self>, is_cut_short: bool) -> Self {
        if all.len() > 1 {
            self.0.all = all;
            self.0.is_cut_short = is_cut_short;
        }
        self
    }

    /// Whether both point at the same text or, having no place, say the same.
    pub(crate) fn is_same_fault(&self, other: &Self) -> bool {
        match (self.place(), other.place()) {
            (Some(place), Some(other)) => place.is_same(other),
            (None, None) => self.message() == other.message(),
            _ => false,
        }
    }

    /// This error and those that were found with it, each on its own, and at most 20. They are in the order of
    /// the text, with an included file before the one that includes it.
    pub fn all(&self) -> &[Self] {
        if self.0.all.is_empty() { std::slice::from_ref(self) } else { &self.0.all }
    }

    /// Whether the design has more errors than [`all`](Self::all) lists.
    pub fn is_cut_short(&self) -> bool {
        self.0.is_cut_short
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, and the cure if one is known, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What is at fault, if that is in a file.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// Other places that bear on it, such as the first of two drivers.
    pub fn notes(&self) -> &[Note] {
        &self.0.notes
    }

    /// The algebra's reason, if the kind is [`ErrorKind::Failed`].
    pub fn failure(&self) -> Option<&Failure> {
        self.0.failure.as_ref()
    }

    /// Where a term that the [`failure`](Self::failure) cites came from.
    pub fn origin(&self, term: &Cited) -> Option<&Origin> {
        self.0.origins.get(term)
    }
}

/// The end of a message about the unknown `name`: the nearest of `known`, or else a short list of them.
pub(crate) fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    match (nearest(name, known.iter().copied()), known.len()) {
        (Some(near), _) => format!("; did you mean `{near}`?"),
        (None, 1) => format!("; there is only `{}`", known[0]),
        (None, 2..=12) => format!("; there are `{}`", known.join("`, `")),
        (None, _) => String::new(),
    }
}

/// `message` with the control characters that users' names may hold spelt out, so that a terminal shows them.
fn printable(message: String) -> String {
    if !message.contains(char::is_control) {
        return message;
    }
    message.chars().map(|c| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() }).collect()
}

fn write_at(f: &mut fmt::Formatter<'_>, message: &str, place: Option<&Place>) -> fmt::Result {
    match place {
        Some(place) => write!(f, "{place}: {message}\n{}", place.excerpt()),
        None => f.write_str(message),
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_at(f, self.message(), self.place())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, error) in self.all().iter().enumerate() {
            if position > 0 {
                f.write_str("\n\n")?;
            }
            write_at(f, error.message(), error.place())?;
            for note in error.notes() {
                write!(f, "\n{note}")?;
            }
        }
        if self.is_cut_short() {
            write!(f, "\n\nthere are more errors than these {}", self.all().len())?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
