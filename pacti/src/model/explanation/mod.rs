//! Why an answer holds, as data.

mod wording;

use std::sync::Arc;

use pacti_core::Role;

use crate::model::{Citation, TermText};

/// Why an answer holds. It prints as text for a person, with long lists cut; `{:#}` leaves nothing out.
///
/// ```
/// use pacti::{Contract, Options};
///
/// let source = Contract::parse(&["i"], &["o"], &[], &["o <= i", "o >= 0"])?.named("source");
/// let load = Contract::parse(&["o"], &[], &["o <= 1"], &[])?.named("load");
/// let whole = pacti::compose(&[source, load], &[], &Options::default().with_explain(true))?;
///
/// let reason = &whole.explanation.unwrap().reasons[0];
/// assert_eq!(reason.conclusion.to_string(), "the result assumes `i <= 1`");
/// assert_eq!(reason.secures.as_ref().unwrap().to_string(), "`load` assumes `o <= 1`");
/// assert_eq!(reason.premises[0].to_string(), "`source` guarantees `o <= i`");
/// # Ok::<(), pacti::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Explanation {
    /// The terms of the answer in order, then each other term that had to be shown.
    pub reasons: Vec<Reason>,
    /// The goals that could have been secured in more than one way.
    pub choices: Vec<Choice>,
    /// The terms that no reason cites. The answer holds without them.
    pub unused: Vec<Fact>,
    /// For each operand that is the composition of a system, its name and how it was composed.
    pub systems: Vec<(String, Arc<Explanation>)>,
}

/// Why one term holds, or why the result asks for it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reason {
    /// The term.
    pub conclusion: Fact,
    /// For a term that the result asks for, the goal that it is for; of several, the one with least room.
    /// That goal follows from the term and the premises.
    pub secures: Option<Fact>,
    /// What the term follows from, or leans on to secure its goal.
    pub premises: Vec<Fact>,
    /// Whether the premises contradict each other, so that anything would follow.
    pub is_vacuous: bool,
    /// Whether some of the premises may not be needed, since there were too many to try without each.
    pub is_unpruned: bool,
    /// Over time, the step that it is for, if it is for one of the first steps and not for all the later ones.
    pub step: Option<usize>,
}

/// A term in an explanation.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Fact {
    /// A term of an operand.
    Source(Arc<Citation>),
    /// A term of the result.
    #[non_exhaustive]
    Result {
        /// Whether it is assumed or guaranteed.
        role: Role,
        /// Its position among those of its role.
        index: usize,
        /// The term.
        term: TermText,
    },
    /// A term of a merge or a conjunction as that was before it was rounded.
    #[non_exhaustive]
    Unrounded {
        /// Whether it is assumed or guaranteed.
        role: Role,
        /// The term.
        term: TermText,
    },
    /// A bound that has a reason of its own: one that was asked for, or a step on the way through a large system.
    Bound(TermText),
    /// A term of the invariant of a proof over time. It has a reason of its own.
    Invariant(TermText),
    /// An entry of `define` in a contract over time, as an equation.
    #[non_exhaustive]
    Definition {
        /// The contract's name, or the part's path in its system; none for the result.
        part: Option<String>,
        /// The equation.
        term: TermText,
    },
    /// A premise that is taken at earlier steps than its conclusion.
    #[non_exhaustive]
    Earlier {
        /// The premise, which is of another kind than this.
        fact: Box<Fact>,
        /// How many steps earlier, in ascending order.
        steps_ago: Vec<usize>,
    },
}

/// A goal that could have been secured in more than one way.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Choice {
    /// The goal.
    pub goal: Citation,
    /// What the result asks for its sake.
    pub taken: TermText,
    /// What it could have asked instead.
    pub passed_over: Vec<TermText>,
}

impl Fact {
    /// The term.
    pub fn term(&self) -> &TermText {
        match self {
            Self::Source(cited) => &cited.term,
            Self::Result { term, .. } | Self::Unrounded { term, .. } | Self::Bound(term) => term,
            Self::Invariant(term) | Self::Definition { term, .. } => term,
            Self::Earlier { fact, .. } => fact.term(),
        }
    }

    /// The part, the file and the line, if it is a term of an operand.
    pub fn source(&self) -> Option<&Citation> {
        match self {
            Self::Source(cited) => Some(cited),
            Self::Earlier { fact, .. } => fact.source(),
            _ => None,
        }
    }
}
