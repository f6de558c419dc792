//! What a monitor finds, as data and in words.

use std::fmt::{self, Display, Formatter};

use pacti_core::{Behaviour, Rational, Role, Undecided, Unit, Var, show_amount};
use pacti_system::OneLine;
use pacti_system::csv::Skipped;

use crate::design::Outcome;
use crate::model::{Citation, values};

/// Who is at fault for a broken term. Causes are ordered before consequences.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Blame {
    /// The term's part broke a guarantee while its assumptions held.
    Component,
    /// One of several parts did, and the log lacks the wires that would tell which.
    Group,
    /// The environment broke an assumption.
    Environment,
    /// The specification's assumptions held and every part upstream kept its contract, so the design is at fault.
    Design,
    /// The design is right, and every part upstream is within the tolerance; but what that allowed has added up.
    Tolerance,
    /// A gap in the row, or a wire that the log lacks, hides what went wrong first.
    Unknown,
    /// Nobody new: this follows from another breach in the same row, or over time in an earlier one.
    Upstream,
}

impl Blame {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Component => "component",
            Self::Group => "group",
            Self::Environment => "environment",
            Self::Design => "design",
            Self::Tolerance => "tolerance",
            Self::Unknown => "unknown",
            Self::Upstream => "upstream",
        }
    }
}

/// One term, broken in one row.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Breach {
    /// The row, counted from one. In CSV it is the line of the file.
    pub row: u64,
    /// Who is at fault.
    pub blame: Blame,
    /// The term.
    pub term: Citation,
    /// By how much, in the units in which the term is cited, and with no tolerance taken off. None for truth values,
    /// for modes, and for a term with a wire that the log lacks.
    pub excess: Option<Rational>,
    /// The unit of the excess, if the variables have units.
    pub unit: Option<Unit>,
    /// The values of its variables. If the log lacks one, those of some wires nearby. Over time it also has
    /// those of its definitions and look-backs, under names such as `prev(x)`.
    pub values: Behaviour,
    /// The parts that the log cannot tell apart, if the blame is on several.
    pub suspects: Vec<String>,
    /// The missing wire that would best tell who is at fault, if that is in doubt for lack of one.
    pub wire_to_log: Option<Var>,
    /// Whether the term has no value on the row, and is cited since no values of the missing wires explain that.
    pub(super) is_inferred: bool,
    pub(super) is_over_time: bool,
}

/// A cell with no usable value, a term that has none, or a group of parts that cannot be judged. Its row does not pass.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// The row, numbered as that of a [`Breach`].
    pub row: u64,
    /// The variable, the term, or the group.
    pub name: String,
    /// What is wrong, such as `is empty`.
    pub problem: String,
    /// Over time, the wire that the term needs and the log lacks.
    pub wire_to_log: Option<Var>,
    /// Whether it is a solver that gave up.
    pub(crate) is_undecided: bool,
    /// Whether it is a term that needs an earlier gap, or a wire that is not logged.
    pub(crate) is_open: bool,
}

/// One thing that is wrong with a row.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Event {
    /// A term is broken.
    Breach(Box<Breach>),
    /// A value is missing.
    Gap(Gap),
}

/// All the breaches of one term that have the same blame.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Finding {
    /// In how many rows.
    pub count: u64,
    /// The first few.
    pub first: Vec<Breach>,
    /// The first with the greatest excess.
    pub worst: Breach,
    /// The row of the last.
    pub last_row: u64,
}

/// A guarantee over time that was not put to the test, in whole or in part.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Unexercised {
    /// The guarantee.
    pub term: Citation,
    /// The condition that never held while it was owed: the left side of a `=>`, the trigger of a `responds`, or a case
    /// of an `if`. None if the guarantee was never in force, owed and with a value at once.
    pub premise: Option<String>,
}

/// What was found in a whole log. It prints as a report; `{:#}` leaves no number short.
#[derive(Debug, Clone, Default)]
#[must_use]
#[non_exhaustive]
pub struct Summary {
    /// How many rows were judged.
    pub rows: u64,
    /// How many of them break a term.
    pub failed_rows: u64,
    /// How many others have a gap.
    pub incomplete_rows: u64,
    /// How many of those others a solver gave up on, as it sought values for the wires that the log lacks.
    pub undecided_rows: u64,
    /// How many rows of a file were not judged, besides its header. They are not among [`rows`](Self::rows).
    pub skipped_rows: u64,
    /// Those rows, by reason.
    pub skipped: Vec<Skipped>,
    /// Why the log was not read to its end, if it was not.
    pub stopped: Option<Undecided>,
    /// The broken terms, causes first.
    pub findings: Vec<Finding>,
    /// For each variable that has gaps, the first, and how many there are.
    pub gaps: Vec<(Gap, u64)>,
    /// How the log was read, where that is not plain: parts judged together, columns matched loosely.
    pub notes: Vec<String>,
    /// Over time, what the log did not test. That does not keep it from passing.
    pub unexercised: Vec<Unexercised>,
    pub(super) is_over_time: bool,
}

impl Summary {
    /// A failure if a term is broken; otherwise undecided if there is a gap, or the log was not read to its end.
    pub fn outcome(&self) -> Outcome {
        match (self.failed_rows, self.incomplete_rows) {
            (0, 0) if self.stopped.is_none() => Outcome::Pass,
            (0, _) => Outcome::Undecided,
            _ => Outcome::Fail,
        }
    }

    /// Whether every row is complete and breaks nothing.
    pub fn passed(&self) -> bool {
        self.outcome() == Outcome::Pass
    }
}

impl Breach {
    /// Who did what.
    fn headline(&self) -> String {
        let Citation { role, term, .. } = &self.term;
        let part = self.term.quoted_owner();
        let broken = self.term.in_full();
        match (self.blame, role) {
            (Blame::Component, _) if self.is_inferred => {
                format!("{part} broke its contract, whatever the missing wires were")
            }
            (Blame::Group, _) if self.is_inferred => {
                format!("one of {part} is at fault: no values of the missing wires let them all keep their contracts")
            }
            (Blame::Unknown, _) if !self.suspects.is_empty() => {
                format!("an assumption or a guarantee of {part} is broken, and the search for it gave up")
            }
            (Blame::Unknown, _) if self.is_inferred => format!("either {broken} is broken, or a part is at fault"),
            (Blame::Component, _) => format!("{part} broke its guarantee {}", self.term.after_id(term)),
            (Blame::Group, _) => format!("one of {part} is at fault: together they guarantee `{term}`"),
            (Blame::Environment, _) => format!("the environment broke {broken}"),
            (Blame::Design, Role::Assumption) => {
                format!("the design is at fault: nothing upstream went wrong, yet {broken} is broken")
            }
            (Blame::Design, _) => {
                format!("the design is at fault: its parts kept their contracts, yet {broken} is broken")
            }
            (Blame::Tolerance, _) => format!("errors that are each within the tolerance together break {broken}"),
            (Blame::Unknown, _) if self.wire_to_log.is_some() => {
                format!("{broken} is broken, and a wire that is not logged hides by whom")
            }
            (Blame::Unknown, _) => format!("{broken} is broken, and a gap hides by whom"),
            // What went wrong may be long past, and so need not be the cause.
            (Blame::Upstream, _) if self.is_over_time => format!("after a breach upstream, {broken} is broken"),
            (Blame::Upstream, _) => format!("as a consequence, {broken} is broken"),
        }
    }

    /// By how much, and with which values.
    fn measure(&self, exact: bool) -> String {
        let amount = match &self.excess {
            None => String::new(),
            Some(amount) if amount.is_zero() => "on a strict bound, ".to_owned(),
            Some(amount) => format!("by {}, ", show_amount(amount, self.unit.as_ref(), exact)),
        };
        if self.values.is_empty() {
            "whatever the values".to_owned()
        } else {
            format!("{amount}with {}", values(&self.values, &[], exact))
        }
    }

    /// On several lines, without the row.
    pub(crate) fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline())?;
        self.source(f)?;
        write!(f, "\n  {}", self.measure(f.alternate()))
    }

    fn source(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Where whole contracts are broken, the term is only one of theirs, and is not worth quoting.
        let is_of_contracts = self.is_inferred && self.term.role == Role::Guarantee;
        let written = self.term.written_otherwise().filter(|_| !is_of_contracts).map(OneLine);
        match (&self.term.place, written) {
            (Some(place), Some(written)) => write!(f, "\n  --> {place}: {written}")?,
            (Some(place), None) => write!(f, "\n  --> {place}")?,
            (None, Some(written)) => write!(f, "\n  written as {written}")?,
            (None, None) => {}
        }
        self.wire_to_log.iter().try_for_each(|wire| write!(f, "\n  to narrow it down, log `{wire}`"))
    }
}

impl Display for Breach {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "row {}: {}, {}", self.row, self.headline(), self.measure(f.alternate()))?;
        self.term.place.iter().try_for_each(|place| write!(f, " (at {place})"))
    }
}

impl Display for Gap {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "row {}: `{}` {}", self.row, self.name, self.problem)
    }
}

impl Display for Unexercised {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("never exercised: ")?;
        self.premise.iter().try_for_each(|premise| write!(f, "the premise `{premise}` in "))?;
        write!(f, "the guarantee {} of {}", self.term.after_id(&self.term.term), self.term.quoted_owner())
    }
}

impl Display for Event {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Breach(breach) => breach.fmt(f),
            Self::Gap(gap) => gap.fmt(f),
        }
    }
}

fn rows(count: u64) -> String {
    format!("{count} row{}", if count == 1 { "" } else { "s" })
}

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let worst = &self.worst;
        let exact = f.alternate();
        write!(f, "{} in {}", worst.headline(), rows(self.count))?;
        worst.source(f)?;
        // A consequence is not worth more than one example.
        let shown = if worst.blame == Blame::Upstream { &self.first[..1] } else { &self.first };
        for breach in shown {
            write!(f, "\n  row {}: {}", breach.row, breach.measure(exact))?;
        }
        if self.count > shown.len() as u64 {
            write!(f, "\n  and {} more, up to row {}", self.count - shown.len() as u64, self.last_row)?;
        }
        if shown.iter().all(|breach| breach.row != worst.row) {
            write!(f, "\n  worst is row {}: {}", worst.row, worst.measure(exact))?;
        }
        Ok(())
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for finding in &self.findings {
            finding.fmt(f)?;
            f.write_str("\n\n")?;
        }
        for (gap, count) in &self.gaps {
            write!(f, "{gap}")?;
            if *count > 1 {
                let how = if gap.is_undecided { "is undecided" } else { "has no value" };
                write!(f, "; it {how} in {} in all", rows(*count))?;
            }
            f.write_str("\n")?;
        }
        for skipped in &self.skipped {
            writeln!(f, "{skipped}")?;
        }
        for unexercised in &self.unexercised {
            writeln!(f, "{unexercised}")?;
        }
        if !self.gaps.is_empty() || !self.skipped.is_empty() || !self.unexercised.is_empty() {
            f.write_str("\n")?;
        }
        let passed = self.rows - self.failed_rows - self.incomplete_rows;
        let counts = [
            (passed, "passed"),
            (self.failed_rows, "failed"),
            (self.incomplete_rows - self.undecided_rows, "incomplete"),
            (self.undecided_rows, "undecided"),
        ];
        let counts: Vec<String> =
            counts.iter().filter(|(count, _)| *count > 0).map(|(count, how)| format!("{count} {how}")).collect();
        f.write_str(&rows(self.rows))?;
        if !counts.is_empty() {
            write!(f, ": {}", counts.join(", "))?;
        }
        if self.skipped_rows > 0 {
            write!(f, "; {} more skipped", self.skipped_rows)?;
        }
        self.stopped.iter().try_for_each(|reason| write!(f, "\nthe rest of the log is undecided: {reason}"))
    }
}
