//! Why an operation has no result, as data.

use std::fmt;

use crate::{Behaviour, Rational, Sort, Undecided, Var};

/// Which of a contract's two lists a term is in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    /// The assumptions.
    Assumption,
    /// The guarantees.
    Guarantee,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Assumption => "assumption",
            Self::Guarantee => "guarantee",
        })
    }
}

/// One of the contracts that an operation was given.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    /// The contract at this position among those composed, merged, conjoined or verified. The known
    /// part of a quotient and the left side of a refinement are at position zero.
    Part(usize),
    /// The top level of a quotient, the right side of a refinement, or what is verified against.
    Specification,
}

/// A term of an operand.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cited {
    /// The contract that has it.
    pub operand: Operand,
    /// The list that it is in.
    pub role: Role,
    /// Its position in that list.
    pub index: usize,
    /// The term, written for a person.
    pub text: String,
    /// The same with every number in full, if `text` cuts one short or has units.
    pub exact: Option<String>,
    /// What its margin is in. For Pacti's own crates.
    #[doc(hidden)]
    pub margin_in: crate::syntax::MarginUnit,
    /// What the amount is in by which it fails. For Pacti's own crates.
    #[doc(hidden)]
    pub excess_in: crate::syntax::MarginUnit,
    pub(crate) tree: crate::cited_tree::CitedTree,
}

/// A term that does not follow from what is known, and a behaviour that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The term that can be broken.
    pub term: Cited,
    /// The known terms about the same variables, which come closest to securing it.
    pub closest: Vec<Cited>,
    /// A behaviour that meets what is known and breaks the term.
    pub behaviour: Behaviour,
    /// The variables of the term and of the closest ones: the part of the behaviour to show first.
    pub involved: Vec<Var>,
    /// By how much the behaviour breaks the term, in a theory that measures that.
    pub excess: Option<Rational>,
    /// Whether another behaviour breaks it by more.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    pub worst_case: WorstCase,
    /// Over time, the run that ends in the behaviour, from step 0. It is empty for a static violation.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    pub trace: Vec<Behaviour>,
}

/// For Pacti's own crates. It is not part of the stable interface.
#[doc(hidden)]
impl Violation {
    /// `term` is broken at the last step of `trace`, by an amount that is not known.
    pub fn over_time(term: Cited, trace: Vec<Behaviour>, involved: Vec<Var>) -> Self {
        let behaviour = trace.last().cloned().unwrap_or_default();
        Self { term, closest: Vec::new(), behaviour, involved, excess: None, worst_case: WorstCase::Unknown, trace }
    }
}

/// How the amount by which one behaviour breaks a term stands to the most by which any does.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum WorstCase {
    /// No behaviour breaks the term by more.
    Attained,
    /// Behaviours come as close to this amount as one likes, and none reaches it.
    Approached(Rational),
    /// Behaviours break the term by any amount.
    Unbounded,
    /// The most was not found: it is irrational, or would take too long, or the theory does not look for it.
    Unknown,
}

impl WorstCase {
    /// Its name in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Attained => "attained",
            Self::Approached(_) => "approached",
            Self::Unbounded => "unbounded",
            Self::Unknown => "unknown",
        }
    }
}

/// Terms that cannot hold together, though they can without any one of them.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The terms.
    pub terms: Vec<Cited>,
    /// A behaviour that meets all but the last of them.
    pub behaviour: Behaviour,
    /// The least by which such a behaviour breaks the last, in a theory that measures that.
    pub excess: Option<Rational>,
}

/// For Pacti's own crates. It is not part of the stable interface.
#[doc(hidden)]
impl Conflict {
    /// `terms` cannot hold together at every step, which no one behaviour shows.
    pub fn over_time(terms: Vec<Cited>) -> Self {
        Self { terms, behaviour: Behaviour::new(), excess: None }
    }
}

/// Parts that each assume something of the next one's output, round a loop.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Circularity {
    /// Each assumption, and a wire that it depends on, perhaps through other parts, and that the part of the next
    /// assumption drives or bounds.
    pub steps: Vec<(Cited, Var)>,
}

/// For Pacti's own crates. It is not part of the stable interface.
#[doc(hidden)]
impl Circularity {
    /// The loop of these steps.
    pub fn new(steps: Vec<(Cited, Var)>) -> Self {
        Self { steps }
    }
}

/// Inputs and outputs that do not fit together.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InterfaceError {
    /// A contract lists a variable twice, as inputs, as outputs or as one of each.
    #[error("`{0}` is listed twice among the inputs and outputs")]
    Repeated(Var),
    /// A variable is not among a contract's inputs and outputs.
    #[error("`{0}` is neither an input nor an output")]
    Undeclared(Var),
    /// The assumption at this index mentions an output.
    #[error("an assumption mentions the output `{0}`; assumptions are about inputs only")]
    AssumesOutput(Var, usize),
    /// Two parts drive one wire.
    #[error("`{0}` is an output of two parts")]
    TwoDrivers(Var, Operand, Operand),
    /// A variable is an input of the first operand and an output of the second, where they must agree.
    #[error("`{0}` is an input of one contract and an output of another")]
    Direction(Var, Operand, Operand),
    /// A variable has two sorts.
    #[error("`{0}` is {1} in one contract and {2} in another")]
    Sorts(Var, Sort, Sort),
    /// Two variables of one name differ in their units or in their modes.
    #[error("{}", crate::substitution::misfit([.0, .1], ["one contract", "another"]))]
    Units(Var, Var),
    /// A wire to keep is no part's output.
    #[error("`{0}` cannot be kept, since no part has it as an output")]
    NotDriven(Var),
    /// An input to add to a quotient is neither a top-level input nor an output of a known part.
    #[error("`{0}` cannot be added as an input: it is neither a top-level input nor an output of a known part")]
    NotAvailable(Var),
    /// A behaviour lacks a value that is needed.
    #[error("no value is given for `{0}`")]
    NoValue(Var),
}

/// Why an operation has no result.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The operation is not defined for these interfaces.
    #[error(transparent)]
    Interface(#[from] InterfaceError),
    /// No result that has a behaviour can secure a term.
    #[error("{0}")]
    Unmet(Box<Violation>),
    /// The operands' terms contradict each other.
    #[error("{0}")]
    Conflict(Box<Conflict>),
    /// The argument would be circular.
    #[error("{0}")]
    Circular(Circularity),
    /// Work stopped before the answer was known.
    #[error("undecided: {0}")]
    Undecided(#[from] Undecided),
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} `{}` can be broken", self.term.role, self.term.text)?;
        let values = self.involved.iter().filter_map(|var| Some((var, self.behaviour.get(var)?)));
        for (position, (var, value)) in values.enumerate() {
            write!(f, "{} {var} = {}", if position == 0 { ", as when" } else { "," }, var.show(value))?;
        }
        Ok(())
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("these terms cannot hold together:")?;
        for (position, term) in self.terms.iter().enumerate() {
            write!(f, "{} `{}`", if position == 0 { "" } else { "," }, term.text)?;
        }
        Ok(())
    }
}

impl fmt::Display for Circularity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the argument is circular:")?;
        for (position, (term, wire)) in self.steps.iter().enumerate() {
            write!(
                f,
                "{} `{}` waits for the part that settles `{wire}`",
                if position == 0 { "" } else { ", whose" },
                term.text
            )?;
        }
        Ok(())
    }
}
