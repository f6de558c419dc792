//! What became of one contract, system or obligation.

use crate::model::{Obligation, Outcome, Remark, Violation};

/// What became of one contract or system.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Change {
    /// Its name in the new design, or in the old if it was removed.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// For a specification as one system uses it, with wires or parameters or in place of another, that system.
    pub system: Option<String>,
    /// Whether it counts against the new design.
    pub impact: Impact,
    /// How the new one stands to the old. None for a system that names a specification, whose obligations say that,
    /// and where neither side has a contract.
    pub relation: Option<Relation>,
    /// The outcome of its check in the old design.
    pub before: Option<Outcome>,
    /// The outcome of its check in the new design.
    pub after: Option<Outcome>,
    /// What happened to it, in a few words.
    pub summary: String,
    /// More of that, for a person: each port that differs, and why a check or the comparison has no answer.
    pub details: Vec<String>,
    /// Why the new one cannot stand in for the old: it can break an old guarantee, or assumes what the old did not.
    pub lost: Option<Violation>,
    /// Why the old one cannot stand in for the new.
    pub gained: Option<Violation>,
    /// For a system that has begun to fail, a behaviour that shows it.
    pub violation: Option<Violation>,
    /// The obligations of a system that differ or are undecided, the regressions first.
    pub obligations: Vec<ObligationChange>,
    /// The warnings of each kind that it has more of than before.
    pub warnings: Vec<Remark>,
}

/// What a [`Change`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A contract that may get weaker.
    Contract,
    /// A contract that may not: a system `refines` it, or nothing uses it and a guarantee of it has an id.
    Specification,
    /// A system.
    System,
}

/// How a new contract stands to the old one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// Each refines the other.
    Same,
    /// Only the new refines the old: it assumes less, or guarantees more.
    Stronger,
    /// Only the old refines the new.
    Weaker,
    /// Neither refines the other.
    Neither,
    /// Only the new design has it.
    Added,
    /// Only the old design has it.
    Removed,
    /// A port has another direction, sort, dimension or set of modes, so the two cannot be compared.
    PortsChanged,
    /// A limit came before the answer, or one side has no contract.
    Undecided,
}

/// Whether a change counts against the new design. Of several, the greatest is that of the whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Impact {
    /// It does not.
    None,
    /// It may.
    Undecided,
    /// It does.
    Regression,
}

/// What became of one obligation of a system. Each side is in its own unit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ObligationChange {
    /// None if it was added.
    pub before: Option<Obligation>,
    /// None if it is gone.
    pub after: Option<Obligation>,
    /// Whether it counts against the new design.
    pub impact: Impact,
}

impl Change {
    pub(super) fn new(name: &str, kind: Kind) -> Self {
        Self {
            name: name.to_owned(),
            kind,
            system: None,
            impact: Impact::None,
            relation: None,
            before: None,
            after: None,
            summary: String::new(),
            details: Vec::new(),
            lost: None,
            gained: None,
            violation: None,
            obligations: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Adds `words` to its summary, and raises its impact to at least `impact`.
    pub(super) fn note(&mut self, impact: Impact, words: &str) {
        self.impact = self.impact.max(impact);
        if !self.summary.is_empty() {
            self.summary += "; ";
        }
        self.summary += words;
    }
}

impl Kind {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Contract => "contract",
            Self::Specification => "specification",
            Self::System => "system",
        }
    }
}

impl Relation {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Stronger => "stronger",
            Self::Weaker => "weaker",
            Self::Neither => "neither",
            Self::Added => "added",
            Self::Removed => "removed",
            Self::PortsChanged => "ports_changed",
            Self::Undecided => "undecided",
        }
    }
}

impl Impact {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Undecided => "undecided",
            Self::Regression => "regression",
        }
    }

    /// That of coming out `after`, for what came out `before` or was not there. What failed already cannot regress.
    pub(super) fn of_outcomes(before: Option<Outcome>, after: Outcome) -> Self {
        match (before, after) {
            (Some(Outcome::Fail), _) | (_, Outcome::Pass) => Self::None,
            (_, Outcome::Undecided) => Self::Undecided,
            (_, Outcome::Fail) => Self::Regression,
        }
    }
}

impl ObligationChange {
    /// What happened, as JSON names it: `newly_fails`, `gone`, `vacuous`, `undecided`, `conditional`, `fixed`, `added`,
    /// `reworded` or `changed`.
    pub fn name(&self) -> &'static str {
        let Some(after) = &self.after else {
            return if self.impact == Impact::None { "reworded" } else { "gone" };
        };
        match (self.impact, self.before.as_ref().map(|before| before.outcome), after.outcome) {
            (Impact::Regression, _, Outcome::Fail) => "newly_fails",
            (Impact::Regression, ..) => "vacuous",
            (_, _, Outcome::Undecided) => "undecided",
            (Impact::Undecided, ..) => "conditional",
            (_, None, _) => "added",
            (_, Some(Outcome::Fail), Outcome::Pass) => "fixed",
            _ => "changed",
        }
    }

    /// The new obligation, or the old one if that is gone.
    pub(super) fn latest(&self) -> &Obligation {
        self.after.as_ref().or(self.before.as_ref()).expect("a change has a side")
    }
}
