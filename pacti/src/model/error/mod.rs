//! Why there is no result, as data. [`wording`] turns it into text.

mod trace;
mod wording;

use std::collections::HashSet;
use std::ops::Range;

use pacti_core::syntax::{SyntaxError, SyntaxErrorKind, nearest};
use pacti_core::{Behaviour, InterfaceError, Rational, Role, Undecided, Unit, Var, WorstCase};
use pacti_system::Place;
pub(crate) use trace::table as trace_table;

pub(crate) use wording::{counted, list, values, verb};

use crate::model::{Advice, TermText, Theory};

/// Why there is no result. It prints as a message of one or more lines, with all that is known;
/// `{:#}` leaves no number short.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Error {
    /// The input cannot be read, or the request makes no sense.
    Invalid(Box<Diagnostic>),
    /// The operation is not defined for these inputs and outputs.
    Interface(Box<Mismatch>),
    /// The parts of a design do not fit together, as when a wire has two drivers.
    Wiring(Box<Diagnostic>),
    /// No result that has a behaviour can secure a term.
    Unmet(Box<Violation>),
    /// Terms contradict each other.
    Conflict(Box<Conflict>),
    /// There are behaviours, but none in which all of these variables are whole.
    NoWholePoint(Vec<Var>),
    /// The argument would be circular: each assumption depends on a wire that the next one's part drives or bounds.
    Circular(Vec<(Citation, Var)>),
    /// Work stopped before the answer was known. This never means yes or no.
    Undecided(Undecided),
}

/// The kinds of [`Error`], without their data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input cannot be read, or the request makes no sense.
    Invalid,
    /// Inputs, outputs or wires do not fit together.
    Interface,
    /// A term cannot be secured.
    Unmet,
    /// There is no behaviour.
    Conflict,
    /// The argument would be circular.
    Circular,
    /// Work stopped before the answer was known.
    Undecided,
}

/// A term, and where it came from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Citation {
    /// The contract's name, or a part's path in its system. One without a name is `contracts[0]` and so on.
    pub part: String,
    /// If that part is a merge or a conjunction, the operand that the term came from, by its path through any others.
    pub source: Option<String>,
    /// If that part stands for a row of a table, what the column `name` calls the row.
    pub row: Option<String>,
    /// Whether it is assumed or guaranteed.
    pub role: Role,
    /// The term, over the wires that its part is joined to.
    pub term: TermText,
    /// The constraint that it came from, as that was written.
    pub written: Option<String>,
    /// The id of that constraint, if it has one.
    pub id: Option<String>,
    /// Why that constraint is required, if the design says.
    pub rationale: Option<String>,
    /// If that constraint ends in `for`, the values of its indices that gave the term, as in `k = 3`.
    pub indices: Option<String>,
    /// Where that was.
    pub place: Option<Place>,
    /// Which operand has it. Names would not tell, since two operands may share one.
    pub(crate) operand: pacti_core::Operand,
    /// What its margin is in.
    pub(crate) margin_in: pacti_core::syntax::MarginUnit,
    /// What the amount is in by which it fails.
    pub(crate) excess_in: pacti_core::syntax::MarginUnit,
}

/// A fault in what was written, and where it is.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The cause.
    pub message: String,
    /// Where in a file the fault is.
    pub place: Option<Place>,
    /// Text from outside any file that has the fault, and the bytes of it that are at fault.
    pub excerpt: Option<(String, Range<usize>)>,
    /// Other places that bear on it, each with the reason.
    pub related: Vec<(String, Option<Place>)>,
    /// What to do about it.
    pub help: Option<String>,
    /// Whether a constraint or an expression cannot be read, for another reason than a name that is not declared.
    pub is_syntax: bool,
    /// The theory that might hold what was refused.
    pub(crate) needs: Option<Theory>,
    /// The change of settings that the message or its help advises.
    pub(crate) advice: Option<Advice>,
    /// This error and the others that were found in its design; empty if it is alone.
    pub(crate) all: Vec<Error>,
    /// Whether the design has more errors than those.
    pub(crate) is_cut_short: bool,
}

/// Inputs and outputs that do not fit together.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mismatch {
    /// The variable that has two drivers, two directions, two sorts, or units or modes that do not fit.
    pub variable: Var,
    /// Its two drivers, or its reader and then its driver, and where each is defined. For units and modes, the two
    /// that disagree, if they are known. Empty for two sorts.
    pub parts: Vec<(String, Option<Place>)>,
    pub(crate) cause: InterfaceError,
}

/// By how much a behaviour breaks a term.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Excess {
    /// The amount, in the units in which the term is cited.
    pub amount: Rational,
    /// The unit of the amount, if it has one.
    pub unit: Option<Unit>,
    /// Whether that is under a billionth of the quantities in the term, as floating-point noise is.
    pub is_tiny: bool,
    /// In a violation, whether another behaviour breaks the term by more. None in a conflict, whose amount is the least.
    pub worst_case: Option<WorstCase>,
}

/// A term that does not follow from what is known, and a behaviour that shows it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Violation {
    /// The term that can be broken.
    pub term: Citation,
    /// The known terms that come closest to securing it.
    pub closest: Vec<Citation>,
    /// A behaviour that meets what is known and breaks the term.
    pub behaviour: Behaviour,
    /// By how much, in a theory that measures that.
    pub excess: Option<Excess>,
    /// Over time, a shortest run that fails: the wires at each step from 0, of which the last is the behaviour. It is
    /// empty for a static design.
    pub trace: Vec<Behaviour>,
    /// Whether the term is a guarantee about delayed outputs, and so is owed even where the present assumptions fail.
    pub(crate) is_early: bool,
    /// The variables of the term, which a message shows first.
    pub(crate) focus: Vec<Var>,
}

/// Terms that cannot hold together, though they can without any one of them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Conflict {
    /// The terms.
    pub terms: Vec<Citation>,
    /// A behaviour that meets all but the last of them.
    pub behaviour: Behaviour,
    /// The least by which such a behaviour breaks the last, in a theory that measures that.
    pub excess: Option<Excess>,
    /// The variables of the last term, which a message shows first.
    pub(crate) focus: Vec<Var>,
}

impl Error {
    /// An error of the kind [`Invalid`](ErrorKind::Invalid).
    pub fn invalid(message: impl Into<String>) -> Self {
        Diagnostic::new(message).into()
    }

    /// This error and the others that were found in the same design, each on its own, in the order of the text.
    /// The message shows them all, while the kind and the fields are those of the one that was met first.
    pub fn all(&self) -> &[Self] {
        match self {
            Self::Invalid(diagnostic) | Self::Wiring(diagnostic) if !diagnostic.all.is_empty() => &diagnostic.all,
            _ => std::slice::from_ref(self),
        }
    }

    /// Which kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Invalid(_) => ErrorKind::Invalid,
            Self::Interface(_) | Self::Wiring(_) => ErrorKind::Interface,
            Self::Unmet(_) => ErrorKind::Unmet,
            Self::Conflict(_) | Self::NoWholePoint(_) => ErrorKind::Conflict,
            Self::Circular(_) => ErrorKind::Circular,
            Self::Undecided(_) => ErrorKind::Undecided,
        }
    }

    /// The change of settings that its message advises, if any.
    pub fn advice(&self) -> Option<Advice> {
        match self {
            Self::Invalid(diagnostic) | Self::Wiring(diagnostic) => diagnostic.advice,
            Self::Unmet(violation) => violation.excess.as_ref()?.advice(),
            Self::Conflict(conflict) => conflict.excess.as_ref()?.advice(),
            Self::Undecided(Undecided::Unproved { cause, .. }) => Self::Undecided((**cause).clone()).advice(),
            Self::Undecided(Undecided::Timeout) => Some(Advice::MoreTime),
            Self::Undecided(Undecided::Limit { .. }) => Some(Advice::MoreWork),
            Self::Undecided(_) | Self::Interface(_) | Self::NoWholePoint(_) | Self::Circular(_) => None,
        }
    }

    /// `typed` is not a `what`; the message suggests the nearest that is, or lists the first few.
    pub(crate) fn unknown<'a>(what: &str, typed: &str, known: impl Iterator<Item = &'a str> + Clone) -> Self {
        let cure = if let Some(near) = nearest(typed, known.clone()) {
            format!("did you mean `{near}`?")
        } else {
            let mut seen = HashSet::new();
            let choices = list(known.filter(|name| seen.insert(*name)));
            if choices.is_empty() { "there are none".to_owned() } else { format!("the choices are {choices}") }
        };
        Self::invalid(format!("there is no {what} `{typed}`; {cure}"))
    }

    /// `text`, which is in no file, cannot be read. This is for our own crates.
    #[doc(hidden)]
    pub fn syntax(text: &str, error: &SyntaxError) -> Self {
        Diagnostic {
            excerpt: Some((text.to_owned(), error.span())),
            needs: Theory::needed_for(error.kind()),
            is_syntax: error.kind() != SyntaxErrorKind::Undeclared,
            ..Diagnostic::new(error.to_string())
        }
        .into()
    }

    /// The theory that might hold what was refused.
    pub(crate) fn needs(&self) -> Option<Theory> {
        if let Self::Invalid(invalid) = self { invalid.needs } else { None }
    }

    pub(crate) fn needing(self, theory: Option<Theory>) -> Self {
        self.amend(|invalid| invalid.needs = theory)
    }

    pub(crate) fn with_help(self, help: String) -> Self {
        self.amend(|invalid| invalid.help = Some(help))
    }

    /// Records the advice that its message or its help gives in words.
    pub(crate) fn advising(self, advice: Advice) -> Self {
        self.amend(|invalid| invalid.advice = Some(advice))
    }

    pub(crate) fn at(self, place: Option<Place>) -> Self {
        self.amend(|invalid| invalid.place = place)
    }

    /// Says which of several inputs is at fault.
    pub(crate) fn within(self, what: impl std::fmt::Display) -> Self {
        self.amend(|invalid| invalid.message = format!("in {what}: {}", invalid.message))
    }

    /// Changes an error of invalid input. The other kinds carry their own places and help, and stay as they are.
    fn amend(mut self, change: impl FnOnce(&mut Diagnostic)) -> Self {
        if let Self::Invalid(invalid) = &mut self {
            change(invalid);
        }
        self
    }
}

impl ErrorKind {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Invalid => "invalid",
            Self::Interface => "interface",
            Self::Unmet => "unmet",
            Self::Conflict => "conflict",
            Self::Circular => "circular",
            Self::Undecided => "undecided",
        }
    }
}

impl Citation {
    /// The unit of an amount by which the term fails, if it has one. It is a unit of differences: `K` for `degC`.
    pub fn unit(&self) -> Option<&Unit> {
        self.excess_in.unit()
    }
}

impl Excess {
    fn advice(&self) -> Option<Advice> {
        self.is_tiny.then_some(Advice::RoundInput)
    }
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            place: None,
            excerpt: None,
            related: Vec::new(),
            help: None,
            is_syntax: false,
            needs: None,
            advice: None,
            all: Vec::new(),
            is_cut_short: false,
        }
    }
}

impl From<Diagnostic> for Error {
    fn from(invalid: Diagnostic) -> Self {
        Self::Invalid(invalid.into())
    }
}

impl From<Undecided> for Error {
    fn from(reason: Undecided) -> Self {
        Self::Undecided(reason)
    }
}

impl std::error::Error for Error {}
