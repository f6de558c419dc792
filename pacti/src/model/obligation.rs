//! What a system must meet, and how that came out.

use std::fmt;

use pacti_core::{Rational, Role, Unit, show_amount};
use pacti_system::{OneLine, Place};

/// The significant digits of a margin that is shown to a person.
const DIGITS: u32 = 6;

/// How a [`Check`](crate::Check) or an [`Obligation`] came out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// All is well, perhaps with warnings.
    Pass,
    /// The design is at fault.
    Fail,
    /// A limit came before the answer.
    Undecided,
}

impl Outcome {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Undecided => "undecided",
        }
    }
}

/// A guarantee of a system's specification or an assumption of one of its parts, with its worst case.
///
/// ```
/// use pacti::{Component, Design, Options, Outcome, Part, System};
///
/// let mut design = Design::new();
/// design.define("load", Component::new().outputs(["i"]).guarantee("0 <= i <= 1"))?;
/// design.define("budget", Component::new().outputs(["i"]).guarantee("12*i <= 15"))?;
/// design.define("board", System::new().part("load", Part::of("load")).refines(Part::of("budget")))?;
///
/// let report = design.check_one("board", &Options::default())?;
/// let power = &report.checks[0].compliance[0];
/// assert_eq!((power.written.as_str(), power.outcome), ("12*i <= 15", Outcome::Pass));
/// assert_eq!(power.margin, Some(3.into()));
/// # Ok::<(), pacti::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Obligation {
    /// The specification's name, or the part's path in its system.
    pub part: String,
    /// If that is a merge or a conjunction, the operand that has the constraint, by its path through any others.
    pub source: Option<String>,
    /// If the part stands for a row of a table, what the column `name` calls the row.
    pub row: Option<String>,
    /// A guarantee of the specification, or an assumption of a part.
    pub role: Role,
    /// The id of the constraint, if it has one.
    pub id: Option<String>,
    /// Why it is required, if the design says.
    pub rationale: Option<String>,
    /// The constraint as it was written. One that an operation derived is given as it is printed.
    pub written: String,
    /// If it ends in `for`, the values of its indices, as in `k = 3`.
    pub indices: Option<String>,
    /// Where it was written.
    pub place: Option<Place>,
    /// Whether it holds.
    pub outcome: Outcome,
    /// The least by which a behaviour is inside it, in the scale in which it is written, and negative where it fails.
    /// None if it compares no numbers, if it [is unbounded](Self::is_unbounded), or if a limit stopped the search.
    pub margin: Option<Rational>,
    /// The unit of the margin. It is a unit of differences: `K` for a constraint in `degC`.
    pub unit: Option<Unit>,
    /// The margin as a share of the number that the constraint compares with. None for an equation that holds.
    pub relative: Option<Rational>,
    /// Whether the worst case may be further from zero than `margin`: it holds, or fails, by at least that much.
    pub is_loose: bool,
    /// Whether it fails by more than any amount.
    pub is_unbounded: bool,
    /// Whether it depends on a part whose assumption fails, and was judged as if that held.
    pub is_conditional: bool,
    /// Whether it holds only because its premise never does.
    pub is_vacuous: bool,
}

impl Obligation {
    /// The margin in words, such as `0.115 A`, `at least 3` or `unbounded`. For Pacti's own fronts.
    #[doc(hidden)]
    pub fn amount(&self, exact: bool) -> Option<String> {
        if self.is_unbounded {
            return Some("unbounded".to_owned());
        }
        let margin = self.margin.as_ref()?;
        // A margin is read beside others, which a fraction makes hard. It is cut downwards, so the room is not overstated.
        let shown = if exact { margin.clone() } else { margin.round_down(DIGITS) };
        let mark = if shown == *margin { "" } else { "≈" };
        let amount = format!("{mark}{}", show_amount(&shown, self.unit.as_ref(), exact));
        Some(match (self.is_loose, self.outcome) {
            (false, _) => amount,
            (true, Outcome::Fail) => format!("{amount} or worse"),
            (true, _) => format!("at least {amount}"),
        })
    }

    /// Whose it is: `load[2] (radio)`, or `spec.thermal` within a merge. For Pacti's own fronts.
    #[doc(hidden)]
    pub fn label(&self) -> String {
        let source = self.source.as_ref().map(|source| format!(".{source}")).unwrap_or_default();
        let row = self.row.as_ref().map(|row| format!(" ({row})")).unwrap_or_default();
        format!("{}{source}{row}", self.part)
    }

    /// The constraint as written, on one line and with its indices. For Pacti's own fronts.
    #[doc(hidden)]
    pub fn text(&self) -> String {
        let text = self.written.split_whitespace().collect::<Vec<_>>().join(" ");
        match &self.indices {
            Some(indices) => format!("{text} (at {indices})"),
            None => text,
        }
    }

    /// What the outcome does not say on its own. For Pacti's own fronts.
    #[doc(hidden)]
    pub fn caveat(&self) -> Option<&'static str> {
        match (self.is_conditional, self.is_vacuous) {
            (true, true) => Some("its premise never holds, if the assumptions that fail are taken to hold"),
            (true, false) => Some("judged as if the assumptions that fail held"),
            (false, true) => Some("its premise never holds"),
            (false, false) => None,
        }
    }

    /// The obligation as the subject of a sentence: ``the guarantee REQ-1 `y <= 1` of `spec` ``.
    pub(crate) fn in_full(&self) -> String {
        let id = self.id.as_ref().map(|id| format!("{id} ")).unwrap_or_default();
        OneLine(format!("the {} {id}`{}` of `{}`", self.role, self.text(), self.label())).to_string()
    }
}

/// One sentence; `{:#}` has every number in full.
impl fmt::Display for Obligation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = match self.outcome {
            Outcome::Pass => "holds",
            Outcome::Fail => "fails",
            Outcome::Undecided => "is undecided",
        };
        write!(f, "{} {found}", self.in_full())?;
        match self.amount(f.alternate()) {
            Some(_) if self.is_unbounded => f.write_str(" by more than any amount")?,
            Some(amount) => write!(f, ", with a margin of {amount}")?,
            None => {}
        }
        self.caveat().map_or(Ok(()), |caveat| write!(f, "; {caveat}"))
    }
}
